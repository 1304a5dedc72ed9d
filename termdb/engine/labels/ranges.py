"""Ranges of a label's subshells. They say what a parent belongs to, and what couples first.

Only the subshells that couple are numbered. In `3p6.3d6.(5D).4s.4p.(3P*)`, the parent 5D belongs
to the range from 0 to 1, and 3P* to the range from 1 to 3.
"""

from collections.abc import Iterable
from itertools import product
from typing import NamedTuple

from termdb.engine.labels.groups import GroupParts
from termdb.notation.labels.parts import UNSPECIFIED, LabelSubshell, Parentage, QuantumNumbers


class SubshellRange(NamedTuple):
    """The subshells from number `start` up to, but not including, number `stop`."""

    start: int
    stop: int


def parents_by_range(parts: GroupParts) -> dict[SubshellRange, QuantumNumbers]:
    """Return the quantum numbers of each group inside the parts, by the range that it covers."""
    parents: dict[SubshellRange, QuantumNumbers] = {}

    def visit(inner_parts: GroupParts, position: int) -> int:
        """Record the groups among some parts, and return the position at which the parts end."""
        for part in inner_parts:
            if isinstance(part, LabelSubshell):
                if part.couples:
                    position += 1
                continue
            covered = SubshellRange(position, visit(part.parts, position))
            if covered.start < covered.stop:
                # Two groups may cover one range, as where one gives the term and the other J.
                merged = parents.get(covered, UNSPECIFIED).merge(part.numbers)
                parents[covered] = merged or part.numbers
            position = covered.stop
        return position

    visit(parts, 0)
    return parents


def bracketed_ranges(parentage: Parentage) -> set[SubshellRange]:
    """Return the ranges that are written in brackets, as 4s 4p is in `3d6.(4s.4p)`."""
    ranges = set()
    starts = []
    position = 0
    for item in parentage.items:
        if isinstance(item, LabelSubshell) and item.couples:
            position += 1
        elif item == "(":
            starts.append(position)
        elif item == ")":
            start = starts.pop()
            if start < position:
                ranges.add(SubshellRange(start, position))
    return ranges


def any_ranges_cross(ranges: Iterable[SubshellRange], others: Iterable[SubshellRange]) -> bool:
    """Return whether a range shares subshells with another, while neither contains the other."""
    for pair in product(ranges, others):
        first, second = sorted(pair)
        if first.start < second.start < first.stop < second.stop:
            return True
    return False
