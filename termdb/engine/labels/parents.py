"""Find which electrons each parent of a written label belongs to.

NIST's spelling does not say. In `3d6.(5D).4s.4p.(3P*)` the last parent belongs to 4s 4p, and in
`2s.2p.(3P*).3s` it belongs to everything before it. A label that names the parent of every step has
one reading. Any other label has every reading in which its parents exist.

A label is read from left to right. The parts read so far are kept in a tuple, and each parent
replaces the last few of them by one group.
"""

from collections.abc import Iterator
from typing import NamedTuple

from termdb.engine.labels.groups import (
    ElectronGroup,
    GroupParts,
    subshells_of_parts,
    terms_of_parts,
)
from termdb.engine.labels.momenta import TermMomenta
from termdb.engine.labels.schemes import scheme_for_term
from termdb.errors import NotationError
from termdb.notation import Term
from termdb.notation.labels.parts import LabelSubshell, Parentage, QuantumNumbers

_MOST_READINGS = 200
_MOST_OPEN_SUBSHELLS = 100  # Groups nested more deeply would pass Python's limit on recursion.


class ParentReadings(NamedTuple):
    """The outermost parts of a parentage in each reading, the likeliest first.

    If there is no reading, `impossible_parent` is the group that cannot exist.
    """

    readings: list[GroupParts]
    impossible_parent: ElectronGroup | None = None


class _WrittenParent(NamedTuple):
    """A parent, with what stands before it in the label."""

    numbers: QuantumNumbers
    new_subshells: tuple[LabelSubshell, ...]  # Those since the previous parent.
    n_bracketed: int | None  # The number of subshells in the brackets that it belongs to, if any.
    follows_closed_subshell: bool


def read_parents(
    parentage: Parentage, final: QuantumNumbers, strict_parity: bool = False
) -> ParentReadings:
    """Return the readings of a parentage that is followed by the term `final`.

    With `strict_parity`, a parent that is not marked odd must be even.
    """
    parents, last_subshells = _written_parents(parentage)
    reading = _complete_reading(parents, last_subshells, strict_parity)
    if reading is not None:
        return ParentReadings([reading])
    found = _every_reading(parents, last_subshells, final, strict_parity)
    if found.impossible_parent and final.term is None and not last_subshells:
        # With no term after it, a last bracket that cannot be a parent is the level's own term.
        retried = _every_reading(parents, last_subshells, final, strict_parity, last_is_term=True)
        if retried.readings:
            return retried
    return found


def last_parent_as_term(
    parentage: Parentage, final: QuantumNumbers
) -> tuple[Parentage, QuantumNumbers] | None:
    """Return the label with its last bracket as part of the level's own term, if it may be that.

    The bracket may repeat the term, as in `3s.3p3.(3D) 3D`. It may also number the terms that a
    configuration has more than once, as in NIST's `4d3 <2> 2D`.
    """
    last = parentage.items[-1]
    term = final.ls_term
    if not isinstance(last, QuantumNumbers) or term is None:
        return None
    shorter = Parentage(parentage.items[:-1], parentage.total_l)
    if last.term is None:
        if not last.two_j or last != QuantumNumbers(two_j=last.two_j):
            return None
        index, half = divmod(last.two_j, 2)
        occurrences = terms_of_parts(tuple(shorter.subshells)).get(TermMomenta.of(term), 0)
        has_sides = any(subshell.side for subshell in shorter.subshells)
        if half or has_sides or shorter.parents or occurrences < max(2, index):
            return None
        last = QuantumNumbers(term_index=index)
    merged = final.merge(last)
    if merged is None:
        return None
    return shorter, merged


def likeliest_intended(impossible_groups: list[ElectronGroup]) -> ElectronGroup:
    """Return the impossible reading that the writer most likely meant, so that it is explained.

    That is the first whose spin suits its number of electrons, and whose parity is right.
    """
    return max(impossible_groups, key=_plausibility)


def _plausibility(group: ElectronGroup) -> tuple[bool, bool]:
    term = group.numbers.ls_term
    doubled_momentum = term.two_s if term else group.numbers.two_j
    electrons = sum(subshell.occupation for subshell in subshells_of_parts(group.parts))
    suits_electrons = doubled_momentum is None or doubled_momentum % 2 == electrons % 2
    return suits_electrons, group.numbers.odd == group.odd


def _written_parents(parentage: Parentage) -> tuple[list[_WrittenParent], GroupParts]:
    """Return the parents, and the subshells after the last of them.

    A closed subshell is left out, unless no open subshell stands before it.
    """
    parents: list[_WrittenParent] = []
    new_subshells: list[LabelSubshell] = []
    n_open = 0
    n_open_at_brackets: list[int] = []
    n_bracketed: int | None = None  # Only straight after a closing bracket.
    closed_subshell: LabelSubshell | None = None  # The latest subshell, if it is closed.

    for item in parentage.items:
        if isinstance(item, LabelSubshell):
            if item.couples:
                closed_subshell = None
                new_subshells.append(item)
                n_open += 1
            else:
                closed_subshell = item
        elif isinstance(item, QuantumNumbers):
            of_closed_subshell = closed_subshell and n_bracketed is None and _is_singlet_s(item)
            if not of_closed_subshell:
                if closed_subshell and not n_open:
                    new_subshells = [closed_subshell]
                # Brackets round a single subshell do not confine the term that follows them.
                if not n_open or (item.term and n_bracketed in (0, 1)):
                    n_bracketed = None
                follows_closed = closed_subshell is not None
                parent = _WrittenParent(item, tuple(new_subshells), n_bracketed, follows_closed)
                parents.append(parent)
                new_subshells = []
        elif item == "(":
            n_open_at_brackets.append(n_open)
        n_bracketed = n_open - n_open_at_brackets.pop() if item == ")" else None

    if n_open > _MOST_OPEN_SUBSHELLS:
        raise NotationError(
            f"a label has at most {_MOST_OPEN_SUBSHELLS} open subshells, not {n_open}"
        )
    if closed_subshell and not n_open and not parents:
        new_subshells = [closed_subshell]
    return parents, tuple(new_subshells)


def _is_singlet_s(numbers: QuantumNumbers) -> bool:
    """Return whether a parent says only what holds for every closed subshell, as in `3d10.(1S)`."""
    return numbers.term in (None, Term(0, 0)) and not numbers.two_j and not numbers.odd


def _possible_sizes(parent: _WrittenParent, parts: GroupParts) -> list[int]:
    """Return how many of the last parts the parent may belong to, the usual number first."""
    if parent.n_bracketed is not None:
        return [
            size
            for size in range(len(parts) + 1)
            if len(subshells_of_parts(parts[len(parts) - size :])) == parent.n_bracketed
        ]

    last_part = parts[-1]
    last_two = [2] if len(parts) > 1 else []
    more_than_two = list(range(len(parts), 2, -1))
    if isinstance(last_part, ElectronGroup):
        # A second parent of the same electrons makes sense if one gives the term and the other J.
        adds_something = (parent.numbers.term is None) != (last_part.numbers.term is None)
        may_be_of_last_part = adds_something or parent.follows_closed_subshell
    elif last_part.occupation > 1:
        return [1, *more_than_two, *last_two]
    else:
        # Nobody gives one electron's own term while leaving out that of the subshell before it.
        follows_bare_subshell = len(parts) > 1 and isinstance(parts[-2], LabelSubshell)
        may_be_of_last_part = not follows_bare_subshell or parent.numbers.two_j is not None
    if may_be_of_last_part:
        return [*last_two, *more_than_two, 1]
    return [*last_two, *more_than_two]


def _parent_groups(
    parent: _WrittenParent, parts: GroupParts, size: int, strict_parity: bool
) -> Iterator[ElectronGroup]:
    """Yield each group that the parent can make of the last `size` parts."""
    term = parent.numbers.term
    own_parts = parts[len(parts) - size :]
    # A J alone never has a mark of parity.
    strict_parity = strict_parity and term is not None
    return scheme_for_term(term).possible_groups(parent.numbers, own_parts, strict_parity)


def _complete_reading(
    parents: list[_WrittenParent], last_subshells: GroupParts, strict_parity: bool
) -> GroupParts | None:
    """Return the usual reading if its parents exist and leave no step out, or else None."""
    parts: GroupParts = ()
    for parent in parents:
        parts += parent.new_subshells
        sizes = _possible_sizes(parent, parts)
        if not sizes:
            return None
        group = next(_parent_groups(parent, parts, sizes[0], strict_parity), None)
        if not group or not group.levels:
            return None
        parts = (*parts[: len(parts) - sizes[0]], group)
    parts += last_subshells
    if len(parts) == 2 or not parents or len(subshells_of_parts(parts)) == 1:
        return parts
    return None


def _every_reading(
    parents: list[_WrittenParent],
    last_subshells: GroupParts,
    final: QuantumNumbers,
    strict_parity: bool,
    last_is_term: bool = False,
) -> ParentReadings:
    readings: list[GroupParts] = [()]
    impossible_parent = None
    for parent in parents:
        precedes_term = parent is parents[-1] and not last_subshells and not last_is_term
        longer_readings = []
        impossible_groups = []
        for reading in readings:
            parts = reading + parent.new_subshells
            sizes = _possible_sizes(parent, parts)
            if precedes_term and not _may_cover_everything(parent, parts, sizes, final):
                sizes = [size for size in sizes if size < len(parts)]
            for size in sizes:
                for group in _parent_groups(parent, parts, size, strict_parity):
                    if group.levels:
                        longer_readings.append((*parts[: len(parts) - size], group))
                    else:
                        impossible_groups.append(group)

        if impossible_groups:
            impossible_parent = likeliest_intended(impossible_groups)
        if impossible_parent and not longer_readings:
            return ParentReadings([], impossible_parent)
        if not longer_readings or len(longer_readings) > _MOST_READINGS:
            raise NotationError(f"it is unclear which electrons {parent.numbers} belongs to")
        readings = longer_readings
    return ParentReadings([reading + last_subshells for reading in readings])


def _may_cover_everything(
    parent: _WrittenParent, parts: GroupParts, sizes: list[int], final: QuantumNumbers
) -> bool:
    """Return whether a parent just before the term may belong to all the electrons.

    It may if nothing else is possible, or if brackets say so. It also may if it repeats the term,
    unless it would usually be the last subshell's own term.
    """
    if len(parts) < 2 or parent.n_bracketed is not None:
        return True
    repeats_term = parent.numbers.term is None or final.term in (None, parent.numbers.term)
    return repeats_term and sizes[:1] != [1]
