"""Work out how much `add` would write, and refuse too large a job before it computes anything."""

from functools import cached_property
from math import ceil, comb, log10

import numpy as np

from termdb.common.limits import (
    DEFAULT_ORDER,
    MAX_CELLS,
    MAX_CHARACTERS,
    MAX_ROWS,
    MAX_STATES_EXPONENT,
)
from termdb.engine.counts.block import row_bound
from termdb.engine.counts.moments import even_orders
from termdb.engine.models.diagram import fill_two_s_max
from termdb.engine.models.pool import Fill, Pool
from termdb.errors import LimitError
from termdb.jobs.add.patterns import pattern_extents
from termdb.notation import Configuration, Pattern
from termdb.notation.configuration import describe, extent
from termdb.notation.momentum import letter
from termdb.notation.subshell import capacity
from termdb.selection.plan import Plan, how_to_lift_limit

# A diagram adds up integers, so logarithms are given to it in thousandths.
_LOG_SCALE = 1000


class Size:
    """The size of a plan that is to be stored with cumulants up to the given total order."""

    def __init__(self, plan: Plan, order: int = DEFAULT_ORDER) -> None:
        self.plan = plan
        # The rows of cumulants that each pattern has beyond those that `row_bound` counts.
        self._extra_rows = len(even_orders(order)) - len(even_orders(DEFAULT_ORDER))

    def check(self) -> None:
        """Refuse a job past its limits unless it is forced, and any configuration past its own."""
        if not self.plan.force:
            self.plan.check_count()
            self._check_rows()
        if self._may_have_too_large_a_member():
            # The bounds can overshoot, so each configuration is built, and checks its own size.
            for name in self.plan.diagram.names():
                Configuration.from_canonical(name)

    def _may_have_too_large_a_member(self) -> bool:
        diagram = self.plan.diagram
        l_max, two_s_max = diagram.extent
        return (
            (2 * l_max + 1) * (two_s_max + 1) > MAX_CELLS
            or diagram.largest(_log_states_bound) > _LOG_SCALE * MAX_STATES_EXPONENT
            or diagram.largest(_length_bound) > MAX_CHARACTERS
        )

    def longest(self) -> tuple[object, int]:
        """Return the input that gives the longest spelling, and a bound on that length."""
        name = max(self.plan.named, key=len, default="")
        bound = self.plan.diagram.largest(_length_bound) - 1  # No space follows the last subshell.
        if bound <= len(name):
            return name, len(name)
        references = [family.reference for family in self.plan.families]
        return max(references, key=lambda reference: len(reference.text)), bound

    def _check_rows(self) -> None:
        """Refuse a job with too many rows. Cheap bounds come first, since most jobs pass."""
        diagram = self.plan.diagram
        # This bound supposes that every member has a pattern of its own, of the largest size.
        rows_of_largest = row_bound(*diagram.extent) + self._extra_rows + 1
        diagram_bound = diagram.count * rows_of_largest
        listed_bound = len(self.plan.listed) * (MAX_CELLS + self._extra_rows)
        if diagram_bound + listed_bound <= MAX_ROWS:
            return
        if diagram_bound + self._listed_rows <= MAX_ROWS:
            return
        if self.rows > MAX_ROWS:
            raise LimitError(
                f"{self.plan.count:,} configurations with up to {self.rows:,} rows is past the "
                f"limit of {MAX_ROWS:,} rows a job: {how_to_lift_limit()}"
            )

    @cached_property
    def _listed_rows(self) -> int:
        """A bound on the rows of the configurations that the user named one by one."""
        patterns: set[Pattern] = {describe(name)[-1] for name in self.plan.listed}
        pattern_rows = sum(row_bound(*extent(pattern)) + self._extra_rows for pattern in patterns)
        return len(self.plan.listed) + pattern_rows

    @cached_property
    def rows(self) -> int:
        """A bound on the rows that the job writes to an empty database."""
        diagram = self.plan.diagram
        if not diagram.count:
            return self._listed_rows
        l_max, two_s_max = pattern_extents(diagram)
        rows_of_each = row_bound(l_max, two_s_max)  # type: ignore[arg-type]
        pattern_rows = int(np.sum(rows_of_each)) + self._extra_rows * len(l_max)
        return self._listed_rows + diagram.count + pattern_rows


def _log_states_bound(pool: Pool, fill: Fill) -> int:
    """Return a bound on log10 of the states of one configuration of the fill, times _LOG_SCALE."""
    active = fill_two_s_max(pool, fill)  # The most electrons or holes that can be unpaired.
    in_whole_pool = comb(pool.capacity, active)
    in_largest_subshells = capacity(max(pool.ls)) ** active
    return ceil(_LOG_SCALE * log10(min(in_whole_pool, in_largest_subshells)))


def _length_bound(pool: Pool, fill: Fill) -> int:
    """Return a bound on the characters that the fill adds to a configuration's spelling."""
    n, _ = pool.last
    l = max(pool.ls)
    occupation = min(fill.electrons, capacity(l))
    longest_word = f"{n}{letter(l)}{occupation} "
    most_words = min(fill.electrons, pool.ls.total())
    return most_words * len(longest_word)
