"""Which J count in a model: a range for all of it, and one for each list of a GRASP input."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property

from termdb.engine.models.totals import BlockCounts, count_blocks
from termdb.errors import InputError
from termdb.notation.momentum import Half, doubled, format_half
from termdb.selection.family import Family
from termdb.selection.plan import Plan

EVERY_J = range(2**62)


def read_range(min_j: Half | None, max_j: Half | None) -> range:
    """The 2J from one to the other."""
    low = 0 if min_j is None else doubled(min_j, "the lowest J")
    high = EVERY_J[-1] if max_j is None else min(doubled(max_j, "the highest J"), EVERY_J[-1])
    if min(low, high) < 0:
        raise InputError(f"J is {format_half(min(low, high))}, but cannot be negative")
    if low > high:
        raise InputError(f"the lowest J, {format_half(low)}, is above the highest")
    return range(low, high + 1)


@dataclass(frozen=True)
class Ranges:
    plan: Plan
    overall: range

    @cached_property
    def parts(self) -> dict[range, Plan]:
        """The members that each range holds for. One member may be in several parts."""
        families = defaultdict(list)
        for family in self.plan.families:
            own = family.two_js or EVERY_J
            both = range(max(own.start, self.overall.start), min(own.stop, self.overall.stop))
            families[both].append(family)
        if len(families) < 2:
            return {next(iter(families), self.overall): self.plan}
        return {two_js: self.plan.part(some) for two_js, some in families.items()}

    @property
    def restricted(self) -> bool:
        return list(self.parts) != [EVERY_J]

    @property
    def overlap(self) -> bool:
        return sum(part.count for part in self.parts.values()) > self.plan.count

    def of(self, name: str) -> tuple[range, ...]:
        """The ranges of one member."""
        if len(self.parts) == 1:
            return tuple(self.parts)
        return tuple(two_js for two_js, part in self.parts.items() if name in part.diagram)

    def blocks(self, listed: BlockCounts) -> BlockCounts:
        """The levels of each J are those of the union of the parts that have it."""
        whole = count_blocks(self.plan.diagram) + listed
        found = {tuple(self.parts): whole}
        blocks: BlockCounts = Counter()
        for parity, two_j in whole:
            having = tuple(two_js for two_js in self.parts if two_j in two_js)
            if having not in found:
                found[having] = count_blocks(self.plan.part(self._families(having)).diagram)
            blocks[parity, two_j] = found[having][parity, two_j]
        return +blocks

    def _families(self, ranges: Iterable[range]) -> Iterator[Family]:
        return (family for two_js in ranges for family in self.parts[two_js].families)
