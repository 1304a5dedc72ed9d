"""Runs of a label's orbitals, by which its parents and its order of coupling are told."""

from collections.abc import Iterable, Mapping, Sequence

from termdb.engine.labels.groups import NO_MARK, Group, Part, Parts
from termdb.notation.labels.parts import Mark, Orbital, Parentage

Span = tuple[int, int]  # Of the orbitals that couple: the first, and the one after the last.


def marks_by_span(parts: Parts) -> dict[Span, Mark]:
    """What a reading says of each run of orbitals. Two marks of one run are merged."""
    found: dict[Span, Mark] = {}

    def walk(parts: Parts, start: int) -> int:
        for part in parts:
            if isinstance(part, Orbital):
                start += part.couples
                continue
            span = start, walk(part.parts, start)
            found[span] = found.get(span, NO_MARK).merge(part.mark) or part.mark
            start = span[1]
        return start

    walk(parts, 0)
    return {span: mark for span, mark in found.items() if span[0] < span[1]}


def nest(orbitals: Sequence[Orbital], marks: Mapping[Span, Mark], span: Span) -> Parts:
    """The parts of a span, without its own mark: the inverse of `marks_by_span`."""
    parts: list[Part] = []
    at, end = span
    while at < end:
        inside = [s for s in marks if s[0] == at and s[1] <= end and s != span]
        widest = max(inside, default=None)
        parts.append(
            Group(marks[widest], nest(orbitals, marks, widest)) if widest else orbitals[at]
        )
        at = widest[1] if widest else at + 1
    return tuple(parts)


def bracketed(parentage: Parentage) -> set[Span]:
    """The runs that are written in brackets, as 4s 4p is in `3d6.(4s.4p)`."""
    spans, opened, count = set(), [], 0
    for token in parentage.tokens:
        if isinstance(token, Orbital):
            count += token.couples
        elif token == "(":
            opened.append(count)
        elif token == ")" and (start := opened.pop()) < count:
            spans.add((start, count))
    return spans


def overlap(first: Iterable[Span], second: Iterable[Span]) -> bool:
    """Whether two runs share orbitals without one holding the other."""
    others = list(second)
    return any(a < c < b < d or c < a < d < b for a, b in first for c, d in others)


def last_cut(shape: Iterable[Span], start: int, end: int) -> int:
    """Where the last step of a run joins it: before its last orbital, or the group of that."""
    return min((a for a, b in shape if b == end and a > start), default=end - 1)
