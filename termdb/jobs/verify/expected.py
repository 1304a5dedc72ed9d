"""What a database should hold, worked out by another route than the one that wrote it."""

from functools import lru_cache
from operator import add
from typing import Any

import numpy as np

from termdb.common.table import Row
from termdb.engine.counts.projections import quadrant
from termdb.engine.counts.results import unfold
from termdb.engine.lines.estimates import estimate_between, estimate_within
from termdb.engine.paper import routes
from termdb.engine.paper.routes import counts
from termdb.engine.paper.routes.polynomials import ProjectionGrid
from termdb.errors import LimitError
from termdb.jobs.verify.cumulants import cumulants, j_cumulants
from termdb.notation import Pattern, Term
from termdb.notation.configuration import count_states, extent

# The grids that are remembered are dropped past this size, some 200 MB.
_MOST_CELLS = 10_000_000


def second_opinion(pattern: Pattern) -> ProjectionGrid | None:
    """P by the paper's recurrence, or None where that would take too long."""
    try:
        return routes.projections(pattern, "recurrence")
    except LimitError:
        return None


def fast_grid(pattern: Pattern) -> ProjectionGrid:
    return unfold(quadrant(pattern), extent(pattern)[1] % 2)


def stored_grid(pattern: Pattern, rows: list[Row]) -> ProjectionGrid | None:
    """P from its stored rows, or None if they cannot be this pattern's."""
    l_max, two_s_max = extent(pattern)
    states = count_states(pattern)
    p = np.zeros((two_s_max // 2 + 1, l_max + 1), dtype=object)
    for two_ms, ml, count in rows:
        if not all(isinstance(value, int) for value in (two_ms, ml, count)):
            return None
        if not (0 <= two_ms <= two_s_max and 0 <= ml <= l_max and count > 0):
            return None
        p[two_ms // 2, ml] = count
    grid = unfold(p, two_s_max % 2)
    if grid.sum() != states or not p[-1].any() or counts.terms(grid).min() < 0:
        return None
    return grid.astype(np.int64) if states < 2**63 else grid


def pattern_rows(side: counts.ArraySide, order: int) -> tuple[Row, list[list[Row]]]:
    """A pattern's totals, and its rows of P, Q(L,S), Q(J) and cumulants, all from the grid."""
    p, pj, odd = side.p, side.pj, side.odd

    def rows(grid: ProjectionGrid) -> list[Row]:
        places = grid.nonzero()
        columns = (2 * places[0] + odd, *places[1:], grid[places])
        return list(zip(*[column.tolist() for column in columns], strict=True))

    q, by_j = counts.terms(p), counts.levels(pj)
    terms = rows(q)
    two_s, l, _ = terms[-1]
    totals = (side.n_states, int(q.sum()), side.n_levels, str(Term(l, two_s)), *j_cumulants(pj))
    kappas = [
        (*orders, _as_float(value), str(value)) for orders, value in cumulants(p, order).items()
    ]
    return totals, [rows(counts.quadrant(p)), terms, rows(by_j), kappas]


def _as_float(value: Any) -> float | None:
    try:
        return int(value.numerator) / int(value.denominator)
    except OverflowError:
        return None


class ArrayChecker:
    """Recounts arrays, remembering the patterns and pairs that it has met lately."""

    def __init__(self) -> None:
        self._sides: dict[Pattern, tuple[counts.ArraySide, list[float]]] = {}
        self._cells = 0
        self.array = lru_cache(maxsize=200_000)(self._array)

    def offer(self, pattern: Pattern, side: counts.ArraySide, kappas: list[float]) -> None:
        """Keep what the check of the patterns has recomputed, while there is room."""
        if self._cells <= _MOST_CELLS:
            self._cells += side.p.size
            self._sides[pattern] = side, kappas

    def _side(self, pattern: Pattern) -> tuple[counts.ArraySide, list[float]]:
        if pattern not in self._sides:
            if self._cells > _MOST_CELLS:
                self._sides.clear()
                self._cells = 0
            grid = second_opinion(pattern)
            side = counts.ArraySide(fast_grid(pattern) if grid is None else grid)
            self.offer(pattern, side, j_cumulants(side.pj))
        return self._sides[pattern]

    def _array(self, a: Pattern, b: Pattern | None, rank: int) -> tuple[int, int, float]:
        side, kappas = self._side(a)
        if b is None:
            return *side.within(rank), estimate_within(side.n_states, kappas, side.odd, rank)
        other, more = self._side(b)
        states, summed = side.n_states * other.n_states, list(map(add, kappas, more))
        return *side.between(other, rank), estimate_between(states, summed, rank)
