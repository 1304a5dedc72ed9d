"""The question that a coupling scheme is asked, and the form of its answer."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

from termdb.engine.labels.groups import ElectronGroup, GroupPart, GroupParts
from termdb.engine.labels.momenta import LandeFactor, lande, only_wanted, triangle
from termdb.engine.labels.ranges import SubshellRange
from termdb.notation.labels.parts import UNSPECIFIED, LabelSubshell, QuantumNumbers


class Multiplet(NamedTuple):
    """The levels of one term. `levels` has the Landé factor of each, by 2J in rising order."""

    parentage: str
    term: str
    levels: Mapping[int, LandeFactor]


@dataclass(frozen=True)
class LabelSearch:
    """Subshells in their order of coupling, and all that their labels must have in common.

    Subshells couple from left to right, except that each range in `coupled_first` is coupled
    within itself first. `final` has the wanted term, without J. Whatever is left out is free.
    """

    subshells: Sequence[LabelSubshell]
    coupled_first: frozenset[SubshellRange] = frozenset()
    parents: Mapping[SubshellRange, QuantumNumbers] = field(default_factory=dict)
    final: QuantumNumbers = UNSPECIFIED
    total_l: int | None = None
    two_j: int | None = None

    @cached_property
    def open_subshells(self) -> list[LabelSubshell]:
        """The subshells that take part in the coupling, which are those that ranges number."""
        return [subshell for subshell in self.subshells if subshell.couples]

    @property
    def n_open(self) -> int:
        return len(self.open_subshells)

    @property
    def whole_range(self) -> SubshellRange:
        return SubshellRange(0, self.n_open)

    def last_step(self, within: SubshellRange | None = None) -> tuple[SubshellRange, SubshellRange]:
        """Return the two ranges that are joined last, within a range or within the whole label."""
        start, stop = within or self.whole_range
        cut = max(start, stop - 1)
        for inner in self.coupled_first:
            if inner.stop == stop and start < inner.start < cut:
                cut = inner.start
        return SubshellRange(start, cut), SubshellRange(cut, stop)

    def wanted_two_js(self, first: int, second: int) -> Sequence[int]:
        """Return the sums of two doubled momenta that the search accepts as 2J."""
        return only_wanted(triangle(first, second), self.two_j)

    def wanted_levels(
        self, g1: LandeFactor, two_j1: int, g2: LandeFactor, two_j2: int
    ) -> dict[int, LandeFactor]:
        """Return the Landé factor of each wanted level that two momenta couple to, by 2J."""
        two_js = self.wanted_two_js(two_j1, two_j2)
        return {two_j: lande(g1, two_j1, g2, two_j2, two_j) for two_j in two_js}

    def group(self, covered: SubshellRange, numbers: QuantumNumbers) -> ElectronGroup:
        """Return a range as a group that has both its parent in the search and these numbers."""
        parts = self._parts(covered)
        parent = self.parents.get(covered, UNSPECIFIED)
        merged = parent.merge(numbers)
        if merged:
            return ElectronGroup(merged, parts)
        # They disagree. One group inside the other has no levels, and can explain why.
        return ElectronGroup(numbers, (ElectronGroup(parent, parts),))

    def last_two_groups(self) -> GroupParts:
        """Return the two groups that the term joins, each with what the term says about it."""
        left_range, right_range = self.last_step()
        left_numbers, right_numbers = self.final.sides
        return self.group(left_range, left_numbers), self.group(right_range, right_numbers)

    def _parts(self, covered: SubshellRange) -> GroupParts:
        """Return the subshells of a range, nested in a group for each parent inside that range."""
        subshells = self.open_subshells
        parts: list[GroupPart] = []
        position = covered.start
        while position < covered.stop:
            starting_here = [
                inner
                for inner in self.parents
                if inner.start == position and inner.stop <= covered.stop and inner != covered
            ]
            if starting_here:
                widest = max(starting_here)
                parts.append(ElectronGroup(self.parents[widest], self._parts(widest)))
                position = widest.stop
            else:
                parts.append(subshells[position])
                position += 1
        return tuple(parts)

    def with_single_js_as_parents(self) -> "LabelSearch":
        """Return the search with each single electron's j as a parent of a whole subshell.

        Outside jj coupling, that is what the 1/2 means in `4f7.(8S*<7/2>).6p<1/2>`.
        """
        times_written = Counter(subshell.name for subshell in self.subshells)
        subshells = []
        parents = dict(self.parents)
        position = 0
        for subshell in self.subshells:
            written_once = subshell.n is None or times_written[subshell.name] == 1
            if subshell.side and subshell.occupation == 1 and written_once:
                subshells.append(subshell._replace(side=""))
                if subshell.l > 0:
                    own_range = SubshellRange(position, position + 1)
                    parents.setdefault(own_range, QuantumNumbers(two_j=subshell.two_j))
            else:
                subshells.append(subshell)
            if subshell.couples:
                position += 1
        return replace(self, subshells=subshells, parents=parents)
