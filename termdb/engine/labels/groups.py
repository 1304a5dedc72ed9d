"""Groups of electrons with the quantum numbers that a label gives them, and their levels.

`3d6.(5D).4s 6D` is a group with the term 6D and two parts. The first part is a group with the term
5D, whose only part is the subshell 3d6. The second part is the subshell 4s.

The order of coupling changes no count. So a group's levels follow from the terms or the J of its
parts, even where the label leaves out the steps between them.
"""

from collections.abc import Iterable, Mapping
from functools import reduce
from typing import Protocol

from termdb.engine.labels.momenta import (
    TermMomenta,
    couple_levels,
    levels_by_seniority,
    one_electron_term,
    pattern_levels,
    pattern_terms,
    relativistic_levels,
)
from termdb.notation.labels.parts import LabelSubshell, QuantumNumbers
from termdb.notation.subshell import capacity


class TermRule(Protocol):
    """The rule of a coupling scheme whose term has a quantum number of its own, such as K."""

    def levels_of_term(self, group: "ElectronGroup") -> Mapping[int, int]:
        """Return Q(J) of the group's term. It is empty if the parts cannot couple to that term."""

    def explain_impossible_term(self, group: "ElectronGroup") -> str:
        """Say why the group's parts cannot couple to its term."""


class ElectronGroup:
    """Some subshells and smaller groups, with the quantum numbers that they have together.

    `levels` is Q(J) of the levels that have those numbers, and is empty if they are impossible.
    `n_terms` says how often the group's LS term occurs, if it has one.

    With `strict_parity`, a group that is not marked odd must be even. `total_l` is the letter of
    LK coupling. A term that is neither an LS term nor a pair of J needs its scheme's `rule`.
    """

    __slots__ = ("levels", "n_terms", "numbers", "odd", "parts", "rule", "total_l", "wrong_parity")

    def __init__(
        self,
        numbers: QuantumNumbers,
        parts: "GroupParts",
        strict_parity: bool = False,
        total_l: int | None = None,
        rule: TermRule | None = None,
    ) -> None:
        self.numbers = numbers
        self.parts = parts
        self.total_l = total_l
        self.rule = rule
        self.odd: bool = sum([part.odd for part in parts]) % 2 == 1
        self.wrong_parity = numbers.odd != self.odd and (numbers.odd or strict_parity)
        self.n_terms = 0
        self.levels: Mapping[int, int] = {}
        if self.wrong_parity:
            return
        self.n_terms = self._count_ls_terms()
        self.levels = self.levels_at_any_j()
        if numbers.two_j is not None:
            count = self._count_levels_at(numbers.two_j)
            self.levels = {numbers.two_j: count} if count else {}

    @property
    def only_subshell(self) -> LabelSubshell | None:
        """The subshell, if the group consists of one subshell and nothing else."""
        if len(self.parts) == 1 and isinstance(self.parts[0], LabelSubshell):
            return self.parts[0]
        return None

    def levels_at_any_j(self) -> Mapping[int, int]:
        """Return Q(J) of the group's term, whatever J and seniority the label gives it."""
        if self.rule:
            return self.rule.levels_of_term(self)
        term = self.numbers.ls_term
        if term is None:
            return levels_of_parts(self.parts)
        if not self.n_terms:
            return {}
        return dict.fromkeys(term.two_js, self.n_terms)

    def _count_ls_terms(self) -> int:
        term = self.numbers.ls_term
        if term is None:
            return 0
        terms, multiplier = _terms_and_multiplier(self.parts)
        count = terms.get(TermMomenta.of(term), 0) * multiplier
        # Nielson and Koster's index applies only to the terms of one subshell.
        if self.numbers.term_index and self.only_subshell:
            return 1 if self.numbers.term_index <= count else 0
        return count

    def _count_levels_at(self, two_j: int) -> int:
        count = self.levels.get(two_j, 0)
        seniority = self.numbers.seniority
        if seniority is None or not count:
            return count
        subshell = self.only_subshell
        if not subshell or not subshell.side:
            return count
        count = levels_by_seniority(subshell.two_j, subshell.active, two_j).get(seniority, 0)
        if self.numbers.term_index:
            return 1 if self.numbers.term_index <= count else 0
        return count


GroupPart = ElectronGroup | LabelSubshell
GroupParts = tuple[GroupPart, ...]


def subshells_of_parts(parts: Iterable[GroupPart]) -> list[LabelSubshell]:
    """Return all the subshells inside the parts, from left to right."""
    subshells = []
    for part in parts:
        if isinstance(part, ElectronGroup):
            subshells += subshells_of_parts(part.parts)
        else:
            subshells.append(part)
    return subshells


def levels_of_parts(parts: GroupParts) -> Mapping[int, int]:
    """Return Q(J) of the parts together."""
    factors = []
    pattern = []
    for part in parts:
        if isinstance(part, ElectronGroup):
            factors.append(part.levels)
        elif part.side:
            factors.append(relativistic_levels(part.two_j, part.active))
        elif part.active:
            pattern.append((part.l, part.active))
    if pattern or not factors:
        factors.append(pattern_levels(tuple(sorted(pattern))))
    return reduce(couple_levels, factors)


def terms_of_parts(parts: GroupParts) -> dict[TermMomenta, int]:
    """Return Q(L,S) of the parts together."""
    terms, multiplier = _terms_and_multiplier(parts)
    return {term: count * multiplier for term, count in terms.items()}


def _terms_and_multiplier(parts: GroupParts) -> tuple[Mapping[TermMomenta, int], int]:
    """Return Q(L,S) if each parent occurred once, and the product of how often they do occur.

    A J says nothing about L and S. So a group with no LS term counts as its parts, and the
    relativistic subshells of one nℓ count as the whole subshell.
    """
    pattern = []
    parents = []
    multiplier = 1
    relativistic_electrons: dict[tuple[int | None, int], int] = {}
    waiting = list(parts)
    while waiting:
        part = waiting.pop()
        if isinstance(part, ElectronGroup):
            term = part.numbers.ls_term
            if term is None:
                waiting += part.parts
            else:
                parents.append(TermMomenta.of(term))
                multiplier *= part.n_terms
        elif part.side:
            key = (part.n, part.l)
            relativistic_electrons[key] = relativistic_electrons.get(key, 0) + part.occupation
        else:
            active = part.active
            if active == 1:
                parents.append(one_electron_term(part.l))
            elif active:
                pattern.append((part.l, active))
    for (_, l), electrons in relativistic_electrons.items():
        active = min(electrons % capacity(l), -electrons % capacity(l))
        if active:
            pattern.append((l, active))
    return pattern_terms(tuple(sorted(pattern)), tuple(parents)), multiplier


def cuts_from_right(parts: GroupParts) -> list[int]:
    """Return each place where the parts can be cut in two. The usual place, the last, is first."""
    return list(range(len(parts) - 1, 0, -1))


def cut_in_two(numbers: QuantumNumbers, parts: GroupParts, cut: int) -> GroupParts:
    """Return the two groups that a term joins, if the second begins at `parts[cut]`."""
    left, right = numbers.sides
    return ElectronGroup(left, parts[:cut]), ElectronGroup(right, parts[cut:])
