"""Check whether a written label can exist, and count the levels that can have it.

A label is called wrong only if none of its readings can exist.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from termdb.common.wording import option
from termdb.engine.labels.digits import digit_meanings, takes_seniority, term_meanings
from termdb.engine.labels.explanations import (
    explain_impossible_group,
    explain_impossible_j,
    explain_two_js,
)
from termdb.engine.labels.groups import ElectronGroup, GroupParts
from termdb.engine.labels.parents import last_parent_as_term, likeliest_intended, read_parents
from termdb.engine.labels.schemes import scheme_for_term
from termdb.errors import NotationError
from termdb.notation.labels.label import Label
from termdb.notation.labels.parser import read_label, split_term
from termdb.notation.labels.parts import UNSPECIFIED, LabelSubshell, Parentage, QuantumNumbers
from termdb.notation.labels.terms import is_marked_even
from termdb.notation.momentum import Half, doubled


class ParityDialect(NamedTuple):
    """Where a file marks odd parity. Only there does the lack of a mark mean even parity."""

    marks_terms: bool = False
    marks_parents: bool = False


PARITY_OPTIONAL = ParityDialect()


@dataclass(frozen=True)
class CheckedLabel:
    """A parentage and a term, with each reading in which they can exist, the likeliest first.

    If there is no such reading, `impossible_group` has the electrons that are at fault.

    A label such as `3d4 3P2` has several meanings, among which the level's J may decide. The others
    that can exist are in `other_meanings`. `has_seniority` says that a digit is read as one.
    """

    parentage: Parentage
    final: QuantumNumbers
    readings: list[ElectronGroup]
    impossible_group: ElectronGroup | None = None
    other_meanings: "tuple[CheckedLabel, ...]" = ()
    has_seniority: bool = False

    @cached_property
    def key(self) -> str:
        """Text that is equal for labels that differ only in closed subshells, parity marks or J."""
        words = []
        for item in self.parentage.items:
            if isinstance(item, QuantumNumbers):
                words.append(str(item._replace(odd=False)))
            elif not isinstance(item, LabelSubshell) or item.couples:
                words.append(str(item))
        term = self.final._replace(odd=False, two_j=None)
        return f"{' '.join(words)} {self.parentage.total_l} {term}"

    @cached_property
    def names_a_level(self) -> bool:
        """Whether the label has a term or relativistic subshells, which are all some codes give."""
        return bool(self.final.term) or any(subshell.side for subshell in self.parentage.subshells)

    @cached_property
    def is_bare_configuration(self) -> bool:
        """Whether the label gives nothing that could be checked: no term, parent, parity or J."""
        if self.names_a_level or self.impossible_group:
            return False
        return self.final == UNSPECIFIED and not self.parentage.parents

    def has_odd_mark(self, dialect: ParityDialect) -> bool:
        """Return whether odd parity is marked where the dialect marks it."""
        if dialect.marks_terms:
            return self.final.odd
        return any(parent.odd for parent in self.parentage.parents)

    def lacks_odd_mark(self, dialect: ParityDialect) -> bool:
        """Return whether the likeliest reading lacks a mark that the dialect would give it."""
        if not self.readings:
            return False
        if dialect.marks_terms:
            return self.readings[0].odd != self.final.odd
        return _has_unmarked_parent(self.readings[0].parts)

    def meanings_at(self, two_j: int) -> "list[CheckedLabel]":
        """Return the meanings that a level of this J can have, or else just the likeliest one."""
        if not self.other_meanings:
            return [self]
        meanings = (self, *self.other_meanings)
        return [meaning for meaning in meanings if meaning.count_levels(two_j)] or [self]

    def count_levels(self, two_j: int) -> int:
        """Return how many levels of this J can have the label."""
        return max([reading.levels.get(two_j, 0) for reading in self.readings], default=0)

    def problem(self, two_j: int) -> str | None:
        """Say why no level of this J can have the label, or return None if one can."""
        if self.impossible_group:
            return explain_impossible_group(self.impossible_group)
        if self.count_levels(two_j):
            return None
        if self.final.two_j is not None and self.final.two_j != two_j:
            return explain_two_js(self.final.two_j, two_j)
        possible_two_js: set[int] = set()
        for reading in self.readings:
            possible_two_js.update(reading.levels)
        return explain_impossible_j(self.readings[0], two_j, possible_two_js)


def check_written_label(
    parentage_text: str, term_text: str, dialect: ParityDialect = PARITY_OPTIONAL
) -> CheckedLabel:
    """Check a label in the likeliest of its meanings that can exist, if there is one.

    Raises NotationError if the label is not understood.
    """
    parentage, final = read_label(parentage_text, term_text)
    marked_even = "e" in term_text and is_marked_even(term_text)
    strict_term = marked_even or (dialect.marks_terms and final.term is not None)

    meanings = []
    for own_term in term_meanings(parentage, final):
        checked = _check_digits(parentage, parentage_text, own_term, strict_term, dialect)
        if final.term_index and takes_seniority([final], [own_term]):
            checked = replace(checked, has_seniority=True)
        meanings.append(checked)
    merged = last_parent_as_term(parentage, final)
    if merged:
        shorter, own_term = merged
        meanings.append(_check_digits(shorter, parentage_text, own_term, strict_term, dialect))

    possible = [meaning for meaning in meanings if not meaning.impossible_group]
    if len(possible) > 1:
        return replace(possible[0], other_meanings=tuple(possible[1:]))
    if possible:
        return possible[0]
    if _may_begin_with_n(final, parentage):
        raise NotationError(f"{term_text} may begin with n, as 2³S does: write the term alone")
    return meanings[0]


def _check_digits(
    parentage: Parentage,
    parentage_text: str,
    final: QuantumNumbers,
    strict_term: bool,
    dialect: ParityDialect,
) -> CheckedLabel:
    """Check a label in the likeliest meaning of its parents' digits that can exist, if any can."""
    needs_parent_j = scheme_for_term(final.term, parentage.total_l).needs_parent_j
    failed = []
    for meaning in digit_meanings(parentage, parentage_text, needs_parent_j):
        checked = _check(meaning, final, strict_term, dialect.marks_parents)
        if checked.impossible_group:
            failed.append(checked)
        elif meaning != parentage and takes_seniority(parentage.parents, meaning.parents):
            return replace(checked, has_seniority=True)
        else:
            return checked
    return failed[0]


def label_problem(label: str | Label, term: str | None, j: Half | None) -> str | None:
    """Say why no level can have a label, whose term and J may be given apart, or return None."""
    if isinstance(label, Label):
        parentage = label.parentage
        two_j = label.two_j
        if j is not None and doubled(j, "J") != two_j:
            raise NotationError(
                f"{label} has J = {label.j}, but {option('j')}{j} is given too: give only one J"
            )
        term = label.term if term is None else _term_of_both(label, term)
    else:
        # Text is checked as it is written, because its spelling can tell what a digit means.
        parentage = label
        if term is None:
            parentage, term = split_term(label)
        two_j = Label.parse(parentage, term, j).two_j
    likeliest = check_written_label(parentage, term).meanings_at(two_j)[0]
    return likeliest.problem(two_j)


def _term_of_both(label: Label, term: str) -> str:
    """Return all that a label and a second spelling of its term say, if they agree."""
    _, own = read_label(label.parentage, label.term)
    _, given = read_label(label.parentage, term)
    merged = own.merge(given)
    if merged is None or given.two_j not in (None, label.two_j):
        raise NotationError(
            f"{label} does not agree with {option('term')}{term!r}: give only one term"
        )
    return str(merged)


def _check(
    parentage: Parentage, final: QuantumNumbers, strict_term: bool, strict_parents: bool
) -> CheckedLabel:
    """Check one meaning of a label. Where a check is strict, no mark of parity means even."""
    parents = read_parents(parentage, final, strict_parents)
    if parents.impossible_parent:
        return CheckedLabel(parentage, final, [], parents.impossible_parent)
    scheme = scheme_for_term(final.term, parentage.total_l)
    groups: list[ElectronGroup] = []
    for parts in parents.readings:
        groups += scheme.possible_groups(final, parts, strict_term, parentage.total_l)
    if not groups:
        raise NotationError(f"it is unclear which electrons {final} belongs to")
    possible = [group for group in groups if group.levels]
    if possible:
        return CheckedLabel(parentage, final, possible)
    return CheckedLabel(parentage, final, [], likeliest_intended(groups))


def _has_unmarked_parent(parts: GroupParts) -> bool:
    """Return whether some parent term among the parts is odd, and is not marked so."""
    for part in parts:
        if isinstance(part, ElectronGroup):
            if part.numbers.term and part.odd != part.numbers.odd:
                return True
            if _has_unmarked_parent(part.parts):
                return True
    return False


def _may_begin_with_n(final: QuantumNumbers, parentage: Parentage) -> bool:
    """Return whether a term may be like helium's 2³S, which becomes 23S in plain text."""
    term = final.ls_term
    return term is not None and term.multiplicity // 10 == parentage.subshells[-1].n
