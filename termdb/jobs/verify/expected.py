"""What a database should hold, worked out by another route than the one that wrote it."""

from dataclasses import dataclass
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

# The remembered grids are dropped once they have this many cells, which take some 200 MB.
_MOST_CELLS = 10_000_000
_ARRAYS_REMEMBERED = 200_000


@dataclass(frozen=True)
class ExpectedPattern:
    """The rows that the database should have for one pattern."""

    totals: Row  # The states, terms, levels, Hund's term, and then `j_kappas`.
    j_kappas: list[float]  # κ2, κ4 and κ6 of M_J.
    tables: list[list[Row]]  # The rows of P, Q(L,S), Q(J) and the cumulants.


def independent_grid(pattern: Pattern) -> ProjectionGrid | None:
    """Return P by the paper's recurrence, or None where that would take too long."""
    try:
        return routes.projections(pattern, "recurrence")
    except LimitError:
        return None


def fast_grid(pattern: Pattern) -> ProjectionGrid:
    """Return P by the method that wrote the database."""
    _, two_s_max = extent(pattern)
    return unfold(quadrant(pattern), two_s_max % 2)


def stored_grid(pattern: Pattern, rows: list[Row]) -> ProjectionGrid | None:
    """Return P from its stored rows, or None if they break a sum rule of this pattern."""
    l_max, two_s_max = extent(pattern)
    stored_quadrant = np.zeros((two_s_max // 2 + 1, l_max + 1), dtype=object)
    for two_ms, ml, count in rows:
        if not all(isinstance(value, int) for value in (two_ms, ml, count)):
            return None
        if not (0 <= two_ms <= two_s_max and 0 <= ml <= l_max and count > 0):
            return None
        stored_quadrant[two_ms // 2, ml] = count

    grid = unfold(stored_quadrant, two_s_max % 2)
    states = count_states(pattern)
    reaches_highest_spin = stored_quadrant[-1].any()
    if grid.sum() != states or not reaches_highest_spin or counts.terms(grid).min() < 0:
        return None
    if states < 2**63:
        return grid.astype(np.int64)
    return grid


def expected_pattern(side: counts.ArraySide, order: int) -> ExpectedPattern:
    """Work out all of a pattern's rows from its grid of P, with cumulants up to this order."""
    term_grid = counts.terms(side.p)
    projection_rows = _nonzero_rows(counts.quadrant(side.p), side.odd)
    term_rows = _nonzero_rows(term_grid, side.odd)
    level_rows = _nonzero_rows(counts.levels(side.pj), side.odd)
    cumulant_rows = [
        (*orders, _as_float(value), str(value))
        for orders, value in cumulants(side.p, order).items()
    ]
    two_s, l, _ = term_rows[-1]  # Hund's term has the highest S, and then the highest L.
    j_kappas = j_cumulants(side.pj)
    totals = (side.n_states, int(term_grid.sum()), side.n_levels, str(Term(l, two_s)), *j_kappas)
    return ExpectedPattern(
        totals, j_kappas, [projection_rows, term_rows, level_rows, cumulant_rows]
    )


def _nonzero_rows(grid: ProjectionGrid, odd: int) -> list[Row]:
    """Return a row for each cell that is not zero: its indexes, and then its value.

    The first index is ⌊M_S⌋, ⌊S⌋ or ⌊J⌋, and the row has twice the true value, as stored.
    """
    indexes = grid.nonzero()
    columns = (2 * indexes[0] + odd, *indexes[1:], grid[indexes])
    return list(zip(*[column.tolist() for column in columns], strict=True))


def _as_float(fraction: Any) -> float | None:
    """Return the nearest float, or None for a value beyond the range of floats."""
    try:
        return int(fraction.numerator) / int(fraction.denominator)
    except OverflowError:
        return None


class ArrayRecounter:
    """Counts transition arrays again, and remembers the patterns and pairs that it met lately."""

    def __init__(self) -> None:
        self._sides: dict[Pattern, tuple[counts.ArraySide, list[float]]] = {}
        self._cells = 0
        self.count = lru_cache(maxsize=_ARRAYS_REMEMBERED)(self._count)

    def remember(self, pattern: Pattern, side: counts.ArraySide, j_kappas: list[float]) -> None:
        """Keep a pattern's grid for later arrays, if there is room."""
        if self._cells <= _MOST_CELLS:
            self._cells += side.p.size
            self._sides[pattern] = side, j_kappas

    def _side(self, pattern: Pattern) -> tuple[counts.ArraySide, list[float]]:
        """Return a pattern's grid, and its cumulants of M_J."""
        if pattern not in self._sides:
            if self._cells > _MOST_CELLS:
                self._sides.clear()
                self._cells = 0
            grid = independent_grid(pattern)
            if grid is None:
                grid = fast_grid(pattern)
            side = counts.ArraySide(grid)
            self.remember(pattern, side, j_cumulants(side.pj))
        return self._sides[pattern]

    def _count(self, a: Pattern, b: Pattern | None, rank: int) -> tuple[int, int, float]:
        """Return the lines, multiplets and estimate from a to b, or within a if b is None."""
        side_a, kappas_a = self._side(a)
        if b is None:
            estimate = estimate_within(side_a.n_states, kappas_a, side_a.odd, rank)
            return *side_a.within(rank), estimate
        side_b, kappas_b = self._side(b)
        summed_kappas = list(map(add, kappas_a, kappas_b))
        estimate = estimate_between(side_a.n_states * side_b.n_states, summed_kappas, rank)
        return *side_a.between(side_b, rank), estimate
