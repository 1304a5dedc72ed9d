"""The ranges of J in a model: one for the whole of it, and one for each list of a GRASP input."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from termdb.engine.models.totals import BlockCounts, count_blocks
from termdb.errors import InputError
from termdb.notation.momentum import Half, doubled, format_half
from termdb.selection.family import Family
from termdb.selection.plan import Plan

_NO_UPPER_BOUND = 2**62 - 1
_EVERY_TWO_J = range(_NO_UPPER_BOUND + 1)


def read_j_range(min_j: Half | None, max_j: Half | None) -> range:
    """Return the values of 2J from the lowest J to the highest. None sets no bound."""
    low, high = 0, _NO_UPPER_BOUND
    if min_j is not None:
        low = doubled(min_j, "the lowest J")
    if max_j is not None:
        high = min(doubled(max_j, "the highest J"), _NO_UPPER_BOUND)
    if min(low, high) < 0:
        raise InputError(f"J is {format_half(min(low, high))}, but cannot be negative")
    if low > high:
        raise InputError(f"the lowest J, {format_half(low)}, is above the highest")
    return range(low, high + 1)


def format_j_range(two_js: range) -> str:
    """Describe a range of 2J for a message, such as `J from 1/2 to 5/2`."""
    low, high = two_js[0], two_js[-1]
    if high == _NO_UPPER_BOUND:
        return f"J ≥ {format_half(low)}"
    return f"J from {format_half(low)} to {format_half(high)}"


@dataclass(frozen=True)
class JRanges:
    """The levels of a plan that count, given the range of 2J that the user set for all of it."""

    plan: Plan
    overall: range

    @cached_property
    def parts(self) -> dict[range, Plan]:
        """The members that each range of 2J applies to. One member may be in several parts."""
        families_by_range = defaultdict(list)
        for family in self.plan.families:
            own = family.two_js or _EVERY_TWO_J
            in_both = range(max(own.start, self.overall.start), min(own.stop, self.overall.stop))
            families_by_range[in_both].append(family)
        if not families_by_range:
            return {self.overall: self.plan}
        if len(families_by_range) == 1:
            return dict.fromkeys(families_by_range, self.plan)
        return {two_js: self.plan.part(families) for two_js, families in families_by_range.items()}

    @property
    def restricted(self) -> bool:
        """Whether any range of J applies."""
        return list(self.parts) != [_EVERY_TWO_J]

    @property
    def overlap(self) -> bool:
        """Whether some member is in parts with different ranges."""
        return sum(part.count for part in self.parts.values()) > self.plan.count

    @property
    def differ(self) -> bool:
        """Whether the members do not all have the same range of J."""
        return len(self.parts) > 1

    @cached_property
    def of_all_members(self) -> tuple[range, ...] | None:
        """The ranges of 2J that apply to some member, or None if every level counts."""
        return tuple(self.parts) if self.restricted else None

    def of_member(self, name: str) -> tuple[range, ...] | None:
        """Return the ranges of 2J that apply to one member, or None if all its levels count."""
        if not self.differ:
            return self.of_all_members
        return tuple(two_js for two_js, part in self.parts.items() if name in part.diagram)

    def count_blocks(self, listed_blocks: BlockCounts) -> BlockCounts:
        """Count the levels within the ranges, given those of the members outside the diagram.

        The levels of each J are those of the union of the parts whose range has that J.
        """
        unrestricted = count_blocks(self.plan.diagram) + listed_blocks
        # Many values of J lie in the same ranges, so each union is counted only once.
        blocks_of_union = {tuple(self.parts): unrestricted}
        blocks: BlockCounts = Counter()
        for parity, two_j in unrestricted:
            ranges = tuple(two_js for two_js in self.parts if two_j in two_js)
            if ranges not in blocks_of_union:
                blocks_of_union[ranges] = count_blocks(self._union(ranges).diagram)
            n_levels = blocks_of_union[ranges][parity, two_j]
            if n_levels:
                blocks[parity, two_j] = n_levels
        return blocks

    def _union(self, ranges: Iterable[range]) -> Plan:
        families: list[Family] = []
        for two_js in ranges:
            families += self.parts[two_js].families
        return self.plan.part(families)
