"""The one-jump arrays among a model's members. Unlike its totals, these need the members listed."""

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
from termdb.jobs.model.ranges import Ranges
from termdb.notation import Configuration
from termdb.notation.configuration import describe, format_pattern
from termdb.notation.transitions import Multipole
from termdb.selection.plan import Plan, how_to_lift_limit

_AT_ONCE = 4_000


def check_transition_count(plan: Plan) -> None:
    """Each member's electrons are tried in every subshell that the model has."""
    subshells = sum(layer.pool.ls.total() for layer in plan.diagram.layers)
    subshells += len({w.rstrip("0123456789") for name in plan.listed for w in name.split()})
    if plan.count * subshells > MAX_TRANSITIONS and not plan.force:
        raise LimitError(
            f"arrays need the members listed, and {plan.count:,} configurations times "
            f"{subshells:,} subshells is past the limit of {MAX_TRANSITIONS:,}: "
            f"{how_to_lift_limit()}"
        )


def arrays(ranges: Ranges, multipoles: Sequence[Multipole]) -> Iterator[Row]:
    """Rows of `termdb_arrays`. Within a range of J they have fewer lines, and no estimate."""
    check_transition_count(ranges.plan)
    names = dict(enumerate(ranges.plan.names()))
    keys = {number: format_pattern(describe(name)[-1]) for number, name in names.items()}
    index, counter = PartnerIndex(names, multipoles), PairCounter()
    spectrum = lru_cache(maxsize=50_000)(_spectrum)
    allowed = lru_cache(maxsize=50_000)(ranges.of)
    restricted = ranges.restricted
    for some in chunks(names, _AT_ONCE):
        pairs = [(a, m, b) for a in some for m, found in index.partners(a) for b in found]
        counts = counter.count(
            [(keys[a], None if a == b else keys[b], m.rank) for a, m, b in pairs]
        )
        for (a, m, b), (lines, multiplets, estimate) in zip(pairs, counts, strict=True):
            if restricted:
                first, second = (spectrum(keys[i], allowed(names[i])) for i in (a, b))
                lines = (first.count_within(m.rank) if a == b else first.count(second, m.rank))[0]
            if lines:
                yield (
                    names[a],
                    names[b],
                    m.name,
                    lines,
                    multiplets,
                    None if restricted else estimate,
                )


def _spectrum(key: str, ranges: tuple[range, ...]) -> Spectrum:
    c = Statistics(Configuration.from_canonical(key))
    odd = c.n_electrons % 2
    kept = [any(2 * i + odd in two_js for two_js in ranges) for i in range(len(c.level_grid))]
    return Spectrum(c.term_grid, c.level_grid * np.array(kept, dtype=np.int8), odd, c.n_levels)
