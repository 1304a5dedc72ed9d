"""The two-variable Gram-Charlier series for P(M_L, M_S).

P_T = g e^(−x²/2 − y²/2) / (2πστ) · Σ c_mn He_m(x) He_n(y), with x = M_L/σ and y = M_S/τ, over even
m and n with m + n ≤ 2T. The coefficients are exact; the sum is rounded once, at the end.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import islice
from math import factorial
from typing import Any, SupportsFloat

import gmpy2
import numpy as np
from numpy.typing import NDArray

from termdb.common.columns import named
from termdb.common.integers import Integer, whole
from termdb.common.limits import MAX_ORDER
from termdb.common.table import Table
from termdb.engine.counts import moments
from termdb.engine.counts.moments import OrderPair, Rational, as_float, as_fraction, even_orders
from termdb.engine.counts.results import Tabular, term_cells, unfold
from termdb.engine.counts.statistics import Statistics
from termdb.engine.counts.terms import term_counts
from termdb.engine.hermite import PRECISION, even_hermite
from termdb.engine.lines.estimates import check_series_order
from termdb.errors import InputError, LimitError
from termdb.notation import Term
from termdb.notation.size import abridge

Grid = NDArray[Any]

# In terms summed, each a multiplication at full precision: some seconds, and about a minute.
_SEARCH_WORK = 5_000_000
_MOST_WORK = 150_000_000


def _precise() -> Any:
    return gmpy2.context(precision=PRECISION)


def _triangular_transform(values: Mapping[OrderPair, Rational], left: Any, right: Any) -> Any:
    """Σ left(m, i) right(n, j) values[i, j] over i ≤ m, j ≤ n, one axis at a time."""
    top = max(map(sum, values))
    a, b = (
        {(m, i): weight(m, i) for m in range(0, top + 1, 2) for i in range(0, m + 1, 2)}
        for weight in (left, right)
    )
    half = {(m, n): sum(a[m, i] * values[i, n] for i in range(0, m + 1, 2)) for m, n in values}
    return {(m, n): sum(b[n, j] * half[m, j] for j in range(0, n + 1, 2)) for m, n in values}


@dataclass(frozen=True, init=False)
class Series(Tabular):
    """The series of one configuration at order T, the half truncation order."""

    statistics: Statistics
    order: int

    def __init__(self, statistics: Statistics, order: Integer) -> None:
        object.__setattr__(self, "statistics", statistics)
        object.__setattr__(self, "order", check_series_order(order))
        name = abridge(self.statistics.configuration)
        if self.statistics.projections.quadrant.shape[1] == 1:
            raise InputError(
                f"{name} has no series: M_L is 0 in all its states, so its variance is zero"
            )
        if self._work(self.order) > _MOST_WORK:
            highest = max(t for t in range(1, self.order) if self._work(t) <= _MOST_WORK)
            raise LimitError(f"order {self.order} would take too long for {name}: use {highest}")

    def _work(self, order: int) -> int:
        return int(self.statistics.projections.quadrant.size) * order * (order + 15) // 2

    @cached_property
    def _variances(self) -> tuple[Rational, Rational]:
        return gmpy2.mpq(self.statistics.moment(2, 0)), gmpy2.mpq(self.statistics.moment(0, 2))

    def _exact_coefficients(self, order: int) -> dict[OrderPair, Rational]:
        """c_mn = ⟨He_m(x) He_n(y)⟩ / (m! n!), with each He expanded in powers."""

        def weights(variance: Rational) -> Any:
            return lambda m, i: (
                gmpy2.mpq(-1, 2) ** ((m - i) // 2)
                / (factorial((m - i) // 2) * factorial(i) * variance ** (i // 2))
            )

        p = self.statistics.projections
        mu = {(0, 0): gmpy2.mpq(1)} | moments.moments(p.quadrant, p.odd, 2 * order)
        return dict(_triangular_transform(mu, *map(weights, self._variances)))

    @cached_property
    def coefficients(self) -> dict[OrderPair, Fraction]:
        """c_mn for even m + n ≤ 2T. c_00 is 1, and c_20 and c_02 are 0."""
        return {o: as_fraction(c) for o, c in self._exact_coefficients(self.order).items()}

    def moments(self, order: Integer | None = None) -> dict[OrderPair, Fraction]:
        """The series' own moments, from its coefficients: the true ones up to total order 2T.

        μ_mn = σ^m τ^n Σ c_ij w(m, i) w(n, j), with w(m, i) = m! / (2^k k!) and k = (m − i)/2.
        """

        def weights(variance: Rational) -> Any:
            return lambda m, i: (
                variance ** (m // 2) * factorial(m) / (factorial((m - i) // 2) << (m - i) // 2)
            )

        order = 2 * self.order if order is None else whole(order, "the order")
        check_series_order(order // 2)
        c = {o: gmpy2.mpq(self.coefficients.get(o, 0)) for o in even_orders(order, 0)}
        mu = _triangular_transform(c, *map(weights, self._variances))
        return {orders: as_fraction(mu[orders]) for orders in even_orders(order)}

    def _basis(self, axis: int, doubled_points: Any, order: int) -> Grid:
        """[m/2, point] = He_m(x) e^(−x²/2) / √(2πσ²)."""
        sigma = gmpy2.sqrt(gmpy2.mpfr(self._variances[axis]))
        x = np.array([gmpy2.mpfr(point) / (2 * sigma) for point in doubled_points], dtype=object)
        scale = sigma * gmpy2.sqrt(2 * gmpy2.const_pi())
        gauss = np.array([gmpy2.exp(-value * value / 2) / scale for value in x], dtype=object)
        basis: Grid = np.array(even_hermite(x, order), dtype=object) * gauss
        return basis

    def _partial_sums(self, two_ml: Any, two_ms: Any, order: int) -> Iterator[Grid]:
        """P_T on the grid [M_S, M_L] for T = 1…order. The caller sets the precision."""
        c = self._exact_coefficients(order)
        orbital, spin = self._basis(0, two_ml, order), self._basis(1, two_ms, order)
        total: Any = 0
        for n in range(order + 1):
            weights = [gmpy2.mpfr(c[2 * (n - j), 2 * j] * self._states) for j in range(n + 1)]
            total = total + (spin[: n + 1].T * np.array(weights, dtype=object)) @ orbital[n::-1]
            if n:
                yield total

    def _at(self, two_ml: Any, two_ms: Any) -> Grid:
        return next(islice(self._partial_sums(two_ml, two_ms, self.order), self.order - 1, None))

    @property
    def _states(self) -> int:
        return self.statistics.n_states

    def _axes(self, margin: int = 0) -> tuple[range, range]:
        p = self.statistics.projections
        spins, ls = p.quadrant.shape
        return range(0, 2 * (ls + margin), 2), range(p.odd, 2 * (spins + margin), 2)

    @cached_property
    def _quadrant(self) -> Grid:
        """P_T one step past L_max and S_max, which the differences for Q(L,S) need."""
        with _precise():
            return self._at(*self._axes(margin=1))

    @property
    def estimates(self) -> NDArray[np.float64]:
        """P_T on the grid of `statistics.projections.counts`."""
        return unfold(self._quadrant[:-1, :-1], self.statistics.projections.odd).astype(float)

    def curve(self, ml: Any, ms: SupportsFloat) -> NDArray[np.float64]:
        """P_T at one M_S for a sequence of real M_L."""
        with _precise():
            return self._at([2 * float(m) for m in ml], [2 * float(ms)]).ravel().astype(float)

    def p(self, ml: SupportsFloat, ms: SupportsFloat) -> float:
        return float(self.curve([ml], ms)[0])

    def table(self) -> Table:
        """Exact and estimated P on the whole grid, the cells where P is zero included."""
        p, estimates = self.statistics.projections, self.estimates
        rows = [
            (ml, ms, int(p.counts[i, j]), float(estimates[i, j]))
            for j, ms in enumerate(p.ms.tolist())
            for i, ml in enumerate(p.ml.tolist())
        ]
        return Table(named("ml ms n_states estimate"), rows)

    def terms(self) -> Table:
        """Exact and estimated Q(L,S), the latter by the same differences of P_T."""
        with _precise():
            estimates = term_counts(self._quadrant)
        odd = self.statistics.projections.odd
        rows = [
            (*term_cells(Term(l, 2 * k + odd)), int(count), float(estimates[k, l]))
            for (k, l), count in np.ndenumerate(self.statistics.term_grid)
        ]
        return Table(named("term l s multiplicity n_terms estimate"), rows)

    def areas(self) -> Table:
        """For each M_S: Σ P over M_L, the integral of P_T over M_L, and the Weyl-Paldus count.

        The last is the area at S = |M_S| less that at S + 1: the states of spin S with one M_S.
        """
        p = self.statistics.projections
        exact = [int(area) for area in p.counts.sum(axis=0)]
        with _precise():
            c = self._exact_coefficients(self.order)
            spin = self._basis(1, (2 * p.ms).tolist(), self.order)
            weights = [c[0, 2 * n] * self._states for n in range(self.order + 1)]
            integrals = np.array(weights, dtype=object) @ spin
        padded = [0, *exact, 0]
        rows = [
            (ms, exact[i], float(integrals[i]), exact[i] - padded[i + 2 if ms >= 0 else i])
            for i, ms in enumerate(p.ms.tolist())
        ]
        return Table(named("ms n_states estimate weyl_paldus"), rows)

    def coefficient_table(self) -> Table:
        rows = [(*orders, as_float(c)) for orders, c in self.coefficients.items()]
        return Table(named("order_l order_s value"), rows)

    @cached_property
    def searched(self) -> int:
        """The highest order at which `best_order` looks: 50, or less for a very large grid."""
        affordable = [t for t in range(MAX_ORDER // 2 + 1) if self._work(t) <= _SEARCH_WORK]
        return max(self.order, *affordable)

    @cached_property
    def _errors(self) -> list[tuple[int, float, float]]:
        exact = self.statistics.projections.quadrant.astype(object)
        two_ml, two_ms = self._axes()
        weights = np.outer(moments.mirror_weights([*two_ms]), moments.mirror_weights([*two_ml]))
        occupied = exact != 0
        errors = []
        with _precise():
            relative = weights[occupied] / np.vectorize(gmpy2.mpfr, "O")(exact[occupied]) ** 2
            for order, estimate in enumerate(self._partial_sums(two_ml, two_ms, self.searched), 1):
                difference = estimate - exact
                squares = difference * difference
                absolute = gmpy2.sqrt((squares * weights).sum() / weights.sum())
                rel = gmpy2.sqrt(squares[occupied].dot(relative) / weights[occupied].sum())
                errors.append((order, float(absolute), float(rel)))
        return errors

    def errors(self) -> Table:
        """For orders 1…T: the RMS of P_T − P on the whole grid, and of P_T/P − 1 where P > 0."""
        return Table(named("order abs_error rel_error"), list(self._errors[: self.order]))

    @property
    def best_order(self) -> int:
        """The order with the smallest absolute error. The series diverges beyond it."""
        return min(self._errors, key=lambda row: row[1])[0]
