"""Which electrons each parent of a label speaks of.

NIST's spelling does not say: in `3d6.(5D).4s.4p.(3P*)` the last parent is that of 4s 4p, and in
`2s.2p.(3P*).3s` of all before it. A label that names the parent of every step has one reading.
Any other has every reading in which its parents exist, and is wrong only if all of them fail.
"""

from collections.abc import Iterator
from typing import NamedTuple

from termdb.engine.labels.groups import Group, Parts, groupings, orbitals_of
from termdb.errors import NotationError
from termdb.notation import Term
from termdb.notation.labels.parts import Mark, Orbital, Parentage

_MOST_READINGS = 200
MOST_ORBITALS = 100  # Deeper nests than this would pass Python's limit on recursion.


class Readings(NamedTuple):
    """The outermost parts in each reading, the likeliest first; or else the parent that fails."""

    found: list[Parts]
    failure: Group | None = None


class _Place(NamedTuple):
    """A mark, with the orbitals since the one before it."""

    orbitals: tuple[Orbital, ...]
    mark: Mark
    bracketed: int | None  # The number of orbitals in the brackets that it follows.
    after_closed: bool


def _places(parentage: Parentage) -> tuple[list[_Place], tuple[Orbital, ...]]:
    """The marks, and the orbitals after the last. Closed ones count only if there is no other."""
    places: list[_Place] = []
    fresh, opened = [], []
    bracketed: int | None = None
    count, closed = 0, None
    for token in parentage.tokens:
        if isinstance(token, Orbital):
            closed = None if token.couples else token
            if not closed:
                fresh.append(token)
                count += 1
        elif isinstance(token, Mark):
            if not (closed and bracketed is None and _says_closed(token)):
                own_brackets = count and (not token.term or (bracketed or 0) > 1)
                own = tuple(fresh if count or not closed else [closed])
                places.append(_Place(own, token, bracketed if own_brackets else None, bool(closed)))
                fresh = []
        elif token == "(":
            opened.append(count)
        bracketed = count - opened.pop() if token == ")" else None
    if count > MOST_ORBITALS:
        raise NotationError(f"a label has at most {MOST_ORBITALS} open subshells, not {count}")
    return places, tuple(fresh if count or places or not closed else [closed])


def _says_closed(mark: Mark) -> bool:
    """As in `3d10.(1S)`, which is true and tells nothing."""
    return mark.term in (None, Term(0, 0)) and not (mark.two_j or mark.odd)


def _sizes(place: _Place, stack: Parts) -> list[int]:
    """How many of the last parts the mark may speak of, the usual number first."""
    if place.bracketed is not None:
        counts = (len(list(orbitals_of(stack[len(stack) - k :]))) for k in range(len(stack) + 1))
        return [k for k, count in enumerate(counts) if count == place.bracketed]
    last = stack[-1]
    wider = list(range(len(stack), 2, -1))
    two = [2] * (len(stack) > 1)
    if isinstance(last, Orbital):
        if last.subshell.occupation > 1:
            return [1, *wider, *two]
        # Nobody gives one electron's own term while leaving out that of the subshell before it.
        needless = two and isinstance(stack[-2], Orbital) and place.mark.two_j is None
        return [*two, *wider, *[1] * (not needless)]
    adds = place.after_closed or (place.mark.term is None) != (last.mark.term is None)
    return [*two, *wider, *[1] * adds]


def _steps(place: _Place, stack: Parts, sizes: list[int], marks_parity: bool) -> Iterator[Parts]:
    strict = marks_parity and place.mark.term is not None
    for size in sizes:
        cut = len(stack) - size
        for group in groupings(place.mark, stack[cut:], strict):
            yield (*stack[:cut], group)


def _step_by_step(places: list[_Place], rest: Parts, marks_parity: bool) -> Parts | None:
    """The reading in which each mark is a subshell's own, or the sum of two that went before."""
    stack: Parts = ()
    for place in places:
        stack += place.orbitals
        steps = _steps(place, stack, _sizes(place, stack)[:1], marks_parity)
        stack = next(steps, ())
        if not (stack and isinstance(stack[-1], Group) and stack[-1].levels):
            return None
    stack += rest
    complete = len(stack) == 2 or not places or len(list(orbitals_of(stack))) == 1
    return stack if complete else None


def plausibility(group: Group) -> tuple[bool, bool]:
    """Of several readings that fail, the one meant has the right number of electrons and parity."""
    term, two_j = group.mark.term, group.mark.two_j
    twice = term.two_s if isinstance(term, Term) else two_j
    electrons = sum(orbital.subshell.occupation for orbital in orbitals_of(group.parts))
    return twice is None or twice % 2 == electrons % 2, group.mark.odd == group.odd


def read_parents(parentage: Parentage, final: Mark, marks_parity: bool = False) -> Readings:
    """With `marks_parity`, a parent that is not marked odd is said to be even."""
    places, rest = _places(parentage)
    if (only := _step_by_step(places, rest, marks_parity)) is not None:
        return Readings([only])
    readings = _every_reading(places, rest, final, marks_parity)
    if readings.failure and final.term is None and not rest:
        # With no term after it, a last bracket that cannot be a parent is the level's own term.
        whole = _every_reading(places, rest, final, marks_parity, last_of_all=True)
        return whole if whole.found else readings
    return readings


def _every_reading(
    places: list[_Place], rest: Parts, final: Mark, marks_parity: bool, last_of_all: bool = False
) -> Readings:
    stacks: list[Parts] = [()]
    failure = None
    for place in places:
        # A last parent can be of all the electrons only where it repeats the term.
        repeats = final.term in (None, place.mark.term) or place.mark.term is None
        at_end = place is places[-1] and not rest
        following, failed = [], []
        for stack in stacks:
            stack += place.orbitals
            sizes = _sizes(place, stack)
            if at_end and not last_of_all and len(stack) > 1 and (not repeats or sizes[:1] == [1]):
                sizes = [k for k in sizes if k < len(stack) or place.bracketed is not None]
            for step in _steps(place, stack, sizes, marks_parity):
                assert isinstance(step[-1], Group)
                if step[-1].levels:
                    following.append(step)
                else:
                    failed.append(step[-1])
        failure = max(failed, key=plausibility, default=failure)
        if not following and failure:
            return Readings([], failure)
        if not 0 < len(following) <= _MOST_READINGS:
            raise NotationError(f"it is unclear which electrons {place.mark} belongs to")
        stacks = following
    return Readings([stack + rest for stack in stacks])
