"""How much `add` would write, and whether it may: known before anything is computed."""

import random
from collections import defaultdict
from collections.abc import Iterable
from functools import cache, cached_property
from math import ceil, comb, log10

import numpy as np
from numpy.typing import NDArray

from termdb.common.limits import (
    DEFAULT_ORDER,
    MAX_CELLS,
    MAX_CHARACTERS,
    MAX_ROWS,
    MAX_STATES_EXPONENT,
)
from termdb.engine.counts.block import row_bound
from termdb.engine.counts.moments import even_orders
from termdb.engine.models.diagram import Layer, fill_two_s_max
from termdb.engine.models.pool import Fill, Pool
from termdb.errors import LimitError
from termdb.notation import Configuration, Pattern
from termdb.notation.configuration import describe, extent
from termdb.notation.momentum import letter
from termdb.notation.size import subshell_l_max
from termdb.notation.subshell import capacity
from termdb.selection.plan import Plan, how_to_lift_limit


class Size:
    def __init__(self, plan: Plan, order: int = DEFAULT_ORDER) -> None:
        self.plan = plan
        self.extra = len(even_orders(order)) - len(even_orders(DEFAULT_ORDER))

    def check(self) -> None:
        """Hold the job to its limits, unless it is forced, and every member to its own."""
        if not self.plan.force:
            self.plan.check_count()
            self._check_rows()
        diagram = self.plan.diagram
        l_max, two_s_max = diagram.extent
        if (
            (2 * l_max + 1) * (two_s_max + 1) > MAX_CELLS
            or diagram.largest(_millidigits) > 1000 * MAX_STATES_EXPONENT
            or diagram.largest(_characters) > MAX_CHARACTERS
        ):  # These are only bounds, so the members themselves decide.
            for name in diagram.names():
                Configuration.from_canonical(name)

    def longest(self) -> tuple[object, int]:
        """What has the longest spelling, and a bound on its length."""
        name = max(self.plan.named, key=len, default="")
        bound = self.plan.diagram.largest(_characters) - 1
        if bound <= len(name):
            return name, len(name)
        return max((f.reference for f in self.plan.families), key=lambda r: len(r.text)), bound

    def _check_rows(self) -> None:
        # No configuration has more than its share of the cells of P, terms and levels.
        named = len(self.plan.listed) * (MAX_CELLS + self.extra)
        diagram = self.plan.diagram
        loose = diagram.count * (row_bound(*diagram.extent) + self.extra + 1)
        if loose + named <= MAX_ROWS or loose + self._listed_rows <= MAX_ROWS:
            return
        if self.rows > MAX_ROWS:
            raise LimitError(
                f"{self.plan.count:,} configurations with up to {self.rows:,} rows is past the "
                f"limit of {MAX_ROWS:,} rows a job: {how_to_lift_limit()}"
            )

    @cached_property
    def _listed_rows(self) -> int:
        patterns: set[Pattern] = {describe(name)[-1] for name in self.plan.listed}
        return len(self.plan.listed) + sum(row_bound(*extent(p)) + self.extra for p in patterns)

    @cached_property
    def rows(self) -> int:
        """At most how many rows the job writes to an empty database."""
        diagram = self.plan.diagram
        if not diagram.count:
            return self._listed_rows
        codes = diagram.fold(_layer_codes, _join, np.zeros(1, dtype=np.uint64))
        l_max, two_s_max = (codes >> _SPIN_BITS) % (1 << _L_BITS), codes % (1 << _SPIN_BITS)
        rows = int(np.sum(row_bound(l_max, two_s_max))) + self.extra * len(codes)  # type: ignore[arg-type]
        return self._listed_rows + diagram.count + rows


def _millidigits(pool: Pool, fill: Fill) -> int:
    """A bound on 1000 log10 of the states of any one configuration of the fill."""
    active = fill_two_s_max(pool, fill)
    return ceil(1000 * log10(min(comb(pool.capacity, active), capacity(max(pool.ls)) ** active)))


def _characters(pool: Pool, fill: Fill) -> int:
    l = max(pool.ls)
    word = f"{pool.last[0]}{letter(l)}{min(fill.electrons, capacity(l))} "
    return min(fill.electrons, pool.ls.total()) * len(word)


# To count distinct patterns without listing them, each open subshell gets a number, and a pattern
# the sum of its subshells'. The low bits add up to 2 S_max, the next to L_max; the rest are random,
# and tell patterns of one extent apart.
_SPIN_BITS, _L_BITS, _RANDOM_BITS = 10, 20, 34
Codes = NDArray[np.uint64]


@cache
def _code(l: int, occupation: int) -> np.uint64:
    active = min(occupation, capacity(l) - occupation)
    tag = random.Random(l * 10_000 + active).getrandbits(_RANDOM_BITS) if active else 0
    return np.uint64((tag << _L_BITS | subshell_l_max(l, active)) << _SPIN_BITS | active)


def _distinct(pieces: list[Codes]) -> Codes:
    codes = np.sort(np.concatenate(pieces))
    return codes.compress(np.concatenate([[True], codes[1:] != codes[:-1]]))


def _join(edges: Iterable[tuple[Codes, Codes]]) -> Codes:
    return _distinct([np.add.outer(own, rest).ravel() for own, rest in edges])


def _layer_codes(layer: Layer) -> dict[Fill, Codes]:
    pool, fills = layer.pool, layer.fills
    most = max(map(pool.active, fills))
    ways: dict[tuple[int, int], list[Codes]] = defaultdict(list)  # By electrons and parity.
    ways[0, 0].append(np.zeros(1, dtype=np.uint64))
    for l, count in sorted(pool.ls.items()):
        for _ in range(min(count, most)):
            for placed, odd in sorted((key for key in ways if key[0] < most), reverse=True):
                ways[placed, odd] = [codes := _distinct(ways[placed, odd])]
                for k in range(1, min(most - placed, capacity(l)) + 1):
                    ways[placed + k, odd ^ k * l % 2].append(codes + _code(l, k))
    return {fill: _distinct(ways[pool.active(fill), fill.odd]) for fill in fills}
