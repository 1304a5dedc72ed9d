"""The transition arrays of a model. Unlike its totals, they need the members listed."""

from collections.abc import Iterator, Sequence
from functools import lru_cache

import numpy as np

from termdb.common.iteration import chunks
from termdb.common.limits import MAX_TRANSITIONS
from termdb.common.table import Row
from termdb.engine.counts.statistics import Statistics
from termdb.engine.lines.exact import Spectrum
from termdb.engine.lines.many_arrays import PairCounter
from termdb.errors import LimitError
from termdb.jobs.arrays.partners import PartnerIndex
from termdb.jobs.model.ranges import JRanges
from termdb.notation import Configuration
from termdb.notation.configuration import describe, format_pattern
from termdb.notation.transitions import Multipole
from termdb.selection.plan import Plan, how_to_lift_limit

_MEMBERS_IN_A_BATCH = 4_000
_MOST_REMEMBERED = 50_000


def array_rows(ranges: JRanges, multipoles: Sequence[Multipole]) -> Iterator[Row]:
    """Yield a row of `termdb_arrays` for each array that a one-electron transition joins.

    Within a range of J, an array has fewer lines and no estimate. One with no lines has no row.
    """
    _check_size(ranges.plan)
    names = dict(enumerate(ranges.plan.names()))
    patterns = {}
    for member, name in names.items():
        _, _, _, pattern = describe(name)
        patterns[member] = format_pattern(pattern)
    partners = PartnerIndex(names, multipoles)
    counter = PairCounter()
    restricted = ranges.restricted
    cached_spectrum = lru_cache(maxsize=_MOST_REMEMBERED)(_spectrum_within)

    @lru_cache(maxsize=_MOST_REMEMBERED)
    def spectrum_of(member: int) -> Spectrum:
        return cached_spectrum(patterns[member], ranges.of_member(names[member]))

    for members in chunks(names, _MEMBERS_IN_A_BATCH):
        arrays = partners.pairs(members)
        # None in place of the second pattern asks for the lines within one configuration.
        questions = [
            (patterns[a], None if a == b else patterns[b], multipole.rank)
            for a, multipole, b in arrays
        ]
        for (a, multipole, b), counts in zip(arrays, counter.count(questions), strict=True):
            n_lines, n_multiplets, estimate = counts
            if restricted and a == b:
                n_lines, _ = spectrum_of(a).count_within(multipole.rank)
            elif restricted:
                n_lines, _ = spectrum_of(a).count(spectrum_of(b), multipole.rank)
            if n_lines:
                shown_estimate = None if restricted else estimate
                yield names[a], names[b], multipole.name, n_lines, n_multiplets, shown_estimate


def _check_size(plan: Plan) -> None:
    """Refuse a search that is too large: each member is tried with every subshell of the model."""
    listed_subshells = set()
    for name in plan.listed:
        for word in name.split():
            listed_subshells.add(word.rstrip("0123456789"))
    n_in_diagram = sum(layer.pool.ls.total() for layer in plan.diagram.layers)
    n_subshells = n_in_diagram + len(listed_subshells)
    if plan.count * n_subshells > MAX_TRANSITIONS and not plan.force:
        raise LimitError(
            f"arrays need the members listed, and {plan.count:,} configurations times "
            f"{n_subshells:,} subshells is past the limit of {MAX_TRANSITIONS:,}: "
            f"{how_to_lift_limit()}"
        )


def _spectrum_within(pattern: str, ranges: tuple[range, ...]) -> Spectrum:
    """Return the terms of a pattern, and those of its levels whose 2J is in one of the ranges."""
    statistics = Statistics(Configuration.from_canonical(pattern))
    lowest_two_j = statistics.n_electrons % 2
    is_kept = []
    for index in range(len(statistics.level_grid)):
        two_j = lowest_two_j + 2 * index
        is_kept.append(any(two_j in two_js for two_js in ranges))
    kept_levels = statistics.level_grid * np.array(is_kept, dtype=np.int8)
    return Spectrum(statistics.term_grid, kept_levels, lowest_two_j, statistics.n_levels)
