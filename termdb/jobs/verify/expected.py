"""What a database should hold, worked out by another route than the one that wrote it."""

from functools import lru_cache
from operator import add

import numpy as np

from termdb.engine.counts.cumulants import cumulants, distribution_cumulants, j_cumulant
from termdb.engine.counts.moments import as_float, nearest_float, spell_fraction
from termdb.engine.counts.projections import quadrant
from termdb.engine.counts.results import unfold
from termdb.engine.lines.estimates import estimate_between, estimate_within
from termdb.engine.paper import routes
from termdb.engine.paper.routes import counts
from termdb.engine.paper.routes.polynomials import Grid
from termdb.errors import LimitError
from termdb.notation import Pattern, Term
from termdb.notation.configuration import count_states, extent
from termdb.table import Row


def second_opinion(pattern: Pattern) -> Grid | None:
    """P by the paper's recurrence, or None where that would take too long."""
    try:
        return routes.projections(pattern, "recurrence")
    except LimitError:
        return None


def fast_grid(pattern: Pattern) -> Grid:
    return unfold(quadrant(pattern), extent(pattern)[1] % 2)


def stored_grid(pattern: Pattern, rows: list[Row]) -> Grid | None:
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


def pattern_rows(p: Grid, order: int) -> tuple[Row, list[list[Row]]]:
    """A pattern's totals, and its rows of P, Q(L,S), Q(J) and cumulants, all from the grid."""
    odd = 1 - p.shape[1] % 2

    def rows(grid: Grid) -> list[Row]:
        return [
            (2 * k + odd, l, count)
            for k, row in enumerate(grid.tolist())
            for l, count in enumerate(row)
            if count
        ]

    terms = rows(counts.terms(p))
    levels = [(2 * i + odd, count) for i, count in enumerate(counts.levels(p).tolist()) if count]
    kappa = distribution_cumulants(counts.quadrant(p), odd, order)
    two_s, l, _ = max(terms)
    totals = (
        int(p.sum()),
        sum(row[-1] for row in terms),
        sum(row[-1] for row in levels),
        str(Term(l, two_s)),
        *(nearest_float(j_cumulant(kappa, n)) for n in (2, 4, 6)),
    )
    kappas = [(*orders, as_float(value), spell_fraction(value)) for orders, value in kappa.items()]
    return totals, [rows(counts.quadrant(p)), terms, levels, kappas]


class ArrayChecker:
    """Recounts arrays, remembering the patterns and pairs that it has met lately."""

    def __init__(self) -> None:
        self._side = lru_cache(maxsize=10_000)(self._new_side)
        self.array = lru_cache(maxsize=200_000)(self._array)

    @staticmethod
    def _new_side(pattern: Pattern) -> tuple[counts.Side, list[float]]:
        grid = second_opinion(pattern)
        kappa = cumulants(pattern, 6)
        kappas = [nearest_float(j_cumulant(kappa, n)) for n in (2, 4, 6)]
        return counts.Side(fast_grid(pattern) if grid is None else grid), kappas

    def _array(self, a: Pattern, b: Pattern | None, rank: int) -> tuple[int, int, float]:
        side, kappas = self._side(a)
        if b is None:
            return *side.within(rank), estimate_within(side.n_states, kappas, side.odd, rank)
        other, more = self._side(b)
        states, summed = side.n_states * other.n_states, list(map(add, kappas, more))
        return *side.between(other, rank), estimate_between(states, summed, rank)
