"""The two-variable Gram-Charlier series for P(M_L, M_S).

The coefficients are exact fractions. The terms of the series cancel badly, so they are summed with
several hundred bits, and only the sum is rounded to a float.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import islice
from typing import Any, NamedTuple, SupportsFloat

import gmpy2
import numpy as np
from numpy.typing import NDArray

from termdb.common.columns import named
from termdb.common.integers import Integer, whole
from termdb.common.limits import MAX_ORDER
from termdb.common.table import Row, Table
from termdb.engine.counts import moments
from termdb.engine.counts.moments import OrderPair, Rational, as_float, as_fraction, even_orders
from termdb.engine.counts.results import Tabular, term_cells, unfold
from termdb.engine.counts.statistics import Statistics
from termdb.engine.counts.terms import term_counts
from termdb.engine.hermite import PRECISION, even_hermite
from termdb.engine.lines.estimates import check_series_order
from termdb.engine.paper.series_coefficients import (
    coefficients_from_moments,
    moments_from_coefficients,
)
from termdb.errors import InputError, LimitError
from termdb.notation import Term
from termdb.notation.size import abridge

# An array of gmpy2.mpfr. Arithmetic on one must be done inside `_high_precision`.
_PreciseArray = NDArray[Any]

# Work is measured in multiplications at full precision.
_MAX_SEARCH_WORK = 5_000_000  # The search for the best order may take a few seconds.
_MAX_WORK = 150_000_000  # The series itself may take about a minute.


def _high_precision() -> Any:
    return gmpy2.context(precision=PRECISION)


class _SeriesErrors(NamedTuple):
    """The two RMS errors of the series at one order."""

    order: int
    absolute: float
    relative: float


@dataclass(frozen=True, init=False)
class Series(Tabular):
    """The Gram-Charlier series that approximates the P(M_L, M_S) of one configuration.

    With g states, the variances σ² and τ², x = M_L/σ and y = M_S/τ, the series of order T is

        P_T = g exp(−x²/2 − y²/2) / (2πστ) · Σ c_mn He_m(x) He_n(y).

    The sum is over the even m and n with m + n ≤ 2T. `termdb.series` makes a series from text.

    Attributes
    ----------
    statistics : Statistics
        The exact counts of the configuration.
    order : int
        The order T. The series of order 1 is the Gaussian.

    Raises
    ------
    InputError
        If the order is below 1, or if M_L is 0 in every state.
    LimitError
        If the order is above 50, or would take too long for this configuration.

    Examples
    --------
    >>> import termdb
    >>> series = termdb.Series(termdb.compute("4f3"), order=2)
    >>> for order, absolute, relative in series.errors():
    ...     print(order, round(absolute, 3), round(relative, 3))
    1 0.702 0.16
    2 0.263 0.128
    """

    statistics: Statistics
    order: int

    def __init__(self, statistics: Statistics, order: Integer) -> None:
        object.__setattr__(self, "statistics", statistics)
        object.__setattr__(self, "order", check_series_order(order))
        name = abridge(statistics.configuration)
        _, n_ls = statistics.projections.quadrant.shape
        if n_ls == 1:
            raise InputError(
                f"{name} has no series: M_L is 0 in all its states, so its variance is zero"
            )
        if self._work(self.order) > _MAX_WORK:
            highest = max(lower for lower in range(1, self.order) if self._work(lower) <= _MAX_WORK)
            raise LimitError(
                f"order {self.order} would take too long for {name}: use {highest} or less"
            )

    @cached_property
    def coefficients(self) -> dict[OrderPair, Fraction]:
        """The exact coefficients c_mn, for the even m and n with m + n ≤ 2T.

        c_00 is always 1, and c_20 and c_02 are always 0.
        """
        exact = self._exact_coefficients(self.order)
        return {orders: as_fraction(value) for orders, value in exact.items()}

    def coefficient_table(self) -> Table:
        """Return the coefficients c_mn as a table of floats.

        Returns
        -------
        Table
            The columns are `order_l` (m), `order_s` (n) and `value`.
        """
        rows = [(*orders, as_float(value)) for orders, value in self.coefficients.items()]
        return Table(named("order_l order_s value"), rows)

    def moments(self, order: Integer | None = None) -> dict[OrderPair, Fraction]:
        """Return the exact moments of the series itself, computed from its coefficients.

        Up to the total order 2T, they equal the moments of the configuration.

        Parameters
        ----------
        order : int, optional
            The highest total order m + n. The default is 2T.

        Returns
        -------
        dict of (int, int) to Fraction
            μ_mn for all even m and n with 2 ≤ m + n ≤ `order`.

        Raises
        ------
        InputError
            If the order is below 2.
        LimitError
            If an even order above 100 would be needed.
        """
        order = 2 * self.order if order is None else whole(order, "the order")
        check_series_order(order // 2)
        coefficients = {
            orders: gmpy2.mpq(self.coefficients.get(orders, 0)) for orders in even_orders(order, 0)
        }
        mu = moments_from_coefficients(coefficients, self._variances)
        return {orders: as_fraction(mu[orders]) for orders in even_orders(order)}

    @property
    def estimates(self) -> NDArray[np.float64]:
        """The values of P_T, as an array with the same axes as `statistics.projections.counts`."""
        quadrant = self._extended_quadrant[:-1, :-1]
        return unfold(quadrant, self.statistics.projections.odd).astype(float)

    def curve(self, ml: Any, ms: SupportsFloat) -> NDArray[np.float64]:
        """Evaluate the series along M_L, at one M_S.

        Parameters
        ----------
        ml : sequence of float
            The values of M_L. They need not be integers.
        ms : float
            The value of M_S. It may be any real number.

        Returns
        -------
        numpy.ndarray
            P_T(M_L, M_S) for each M_L.
        """
        two_ml = [2 * float(value) for value in ml]
        with _high_precision():
            return self._evaluate(two_ml, [2 * float(ms)]).ravel().astype(float)

    def p(self, ml: SupportsFloat, ms: SupportsFloat) -> float:
        """Evaluate the series at one point.

        Parameters
        ----------
        ml, ms : float
            The projections M_L and M_S. They may be any real numbers.

        Returns
        -------
        float
            P_T(M_L, M_S), the estimated number of states.
        """
        return float(self.curve([ml], ms)[0])

    def table(self) -> Table:
        """Return the exact and the estimated P(M_L, M_S) as a table.

        Returns
        -------
        Table
            One row for each cell of the whole grid, including those where P is zero. The columns
            are `ml`, `ms`, `n_states` and `estimate`.
        """
        p = self.statistics.projections
        estimates = self.estimates
        rows: list[Row] = []
        for column, ms in enumerate(p.ms.tolist()):
            for row, ml in enumerate(p.ml.tolist()):
                rows.append((ml, ms, int(p.counts[row, column]), float(estimates[row, column])))
        return Table(named("ml ms n_states estimate"), rows)

    def terms(self) -> Table:
        """Return the exact and the estimated numbers of terms Q(L,S) as a table.

        The estimate is P_T(L,S) − P_T(L+1,S) − P_T(L,S+1) + P_T(L+1,S+1).

        Returns
        -------
        Table
            One row for each L and S up to the largest. The columns are `term`, `l`, `s`,
            `multiplicity`, `n_terms` and `estimate`.
        """
        with _high_precision():
            estimates = term_counts(self._extended_quadrant)
        odd = self.statistics.projections.odd
        rows: list[Row] = []
        for (spin_index, l), count in np.ndenumerate(self.statistics.term_grid):
            term = Term(l, 2 * spin_index + odd)
            rows.append((*term_cells(term), int(count), float(estimates[spin_index, l])))
        return Table(named("term l s multiplicity n_terms estimate"), rows)

    def areas(self) -> Table:
        """Return the exact and the estimated number of states with each M_S as a table.

        Returns
        -------
        Table
            One row for each `ms`. The column `n_states` is the sum of P over M_L, and `estimate` is
            the integral of P_T over M_L. The column `weyl_paldus` is the number of those states
            that have S = |M_S|. It is `n_states` at |M_S| minus `n_states` at |M_S| + 1.
        """
        p = self.statistics.projections
        areas = dict(zip(p.ms.tolist(), map(int, p.counts.sum(axis=0)), strict=True))
        with _high_precision():
            # Only the terms with m = 0 remain after the integral over M_L.
            coefficients = self._exact_coefficients(self.order)
            n_states = self.statistics.n_states
            weights = [coefficients[0, n] * n_states for n in range(0, 2 * self.order + 1, 2)]
            _, spin_variance = self._variances
            spin = _hermite_functions(spin_variance, (2 * p.ms).tolist(), self.order)
            integrals = np.array(weights, dtype=object) @ spin
        rows: list[Row] = []
        for (ms, area), integral in zip(areas.items(), integrals, strict=True):
            weyl_paldus = area - areas.get(abs(ms) + 1, 0)
            rows.append((ms, area, float(integral), weyl_paldus))
        return Table(named("ms n_states estimate weyl_paldus"), rows)

    def errors(self) -> Table:
        """Return the errors of the series at each order from 1 to T as a table.

        Returns
        -------
        Table
            One row for each `order`. The column `abs_error` is the RMS of P_T − P over the whole
            grid. The column `rel_error` is the RMS of P_T/P − 1 over the cells where P > 0.
        """
        rows: list[Row] = [tuple(errors) for errors in self._errors[: self.order]]
        return Table(named("order abs_error rel_error"), rows)

    @property
    def best_order(self) -> int:
        """The order, up to `searched`, that has the smallest absolute error.

        The series diverges, so a higher order is not always better.
        """
        return min(self._errors, key=lambda errors: errors.absolute).order

    @cached_property
    def searched(self) -> int:
        """The highest order that `best_order` tries. It is 50, or less for a very large grid."""
        all_orders = range(MAX_ORDER // 2 + 1)
        affordable = [order for order in all_orders if self._work(order) <= _MAX_SEARCH_WORK]
        return max(self.order, *affordable)

    def _work(self, order: int) -> int:
        """Estimate the multiplications that the series of this order needs on the quadrant."""
        return int(self.statistics.projections.quadrant.size) * order * (order + 15) // 2

    @cached_property
    def _variances(self) -> tuple[Rational, Rational]:
        """The variances of M_L and of M_S."""
        return gmpy2.mpq(self.statistics.moment(2, 0)), gmpy2.mpq(self.statistics.moment(0, 2))

    def _exact_coefficients(self, order: int) -> dict[OrderPair, Rational]:
        p = self.statistics.projections
        mu = {(0, 0): gmpy2.mpq(1)} | moments.moments(p.quadrant, p.odd, 2 * order)
        return coefficients_from_moments(mu, self._variances)

    def _partial_sums(
        self, two_ml: Iterable[float], two_ms: Iterable[float], highest_order: int
    ) -> Iterator[_PreciseArray]:
        """Yield P_T with the axes [M_S, M_L] for T = 1…highest_order, in the caller's precision."""
        coefficients = self._exact_coefficients(highest_order)
        n_states = self.statistics.n_states
        orbital_variance, spin_variance = self._variances
        orbital = _hermite_functions(orbital_variance, two_ml, highest_order)
        spin = _hermite_functions(spin_variance, two_ms, highest_order)
        total: Any = 0
        for order in range(highest_order + 1):
            # Add the terms with m + n = 2T. As n rises through the rows of `spin`, m falls through
            # the rows of `orbital`.
            degree = 2 * order
            weights = [
                gmpy2.mpfr(coefficients[degree - n, n] * n_states) for n in range(0, degree + 1, 2)
            ]
            weighted_spin = spin[: order + 1].T * np.array(weights, dtype=object)
            total = total + weighted_spin @ orbital[order::-1]
            if order > 0:
                yield total

    def _evaluate(self, two_ml: Iterable[float], two_ms: Iterable[float]) -> _PreciseArray:
        """Return P_T at the series' own order, with the axes [M_S, M_L]."""
        partial_sums = self._partial_sums(two_ml, two_ms, self.order)
        return next(islice(partial_sums, self.order - 1, None))

    def _doubled_axes(self, extra_points: int = 0) -> tuple[range, range]:
        """Return the values of 2 M_L and of 2 M_S in the quadrant."""
        p = self.statistics.projections
        n_spins, n_ls = p.quadrant.shape
        return range(0, 2 * (n_ls + extra_points), 2), range(p.odd, 2 * (n_spins + extra_points), 2)

    @cached_property
    def _extended_quadrant(self) -> _PreciseArray:
        """P_T up to L_max + 1 and S_max + 1. The differences for Q(L,S) need that extra step."""
        with _high_precision():
            return self._evaluate(*self._doubled_axes(extra_points=1))

    @cached_property
    def _errors(self) -> list[_SeriesErrors]:
        """The errors at each order from 1 to `searched`."""
        exact = self.statistics.projections.quadrant.astype(object)
        occupied = exact != 0
        two_ml, two_ms = self._doubled_axes()
        # A cell of the quadrant stands for up to four cells of the whole grid.
        weights = np.outer(moments.mirror_weights([*two_ms]), moments.mirror_weights([*two_ml]))
        errors = []
        with _high_precision():
            to_precise = np.vectorize(gmpy2.mpfr, otypes="O")
            relative_weights = weights[occupied] / to_precise(exact[occupied]) ** 2
            for order, estimate in enumerate(self._partial_sums(two_ml, two_ms, self.searched), 1):
                difference = estimate - exact
                squares = difference * difference
                mean_square = (squares * weights).sum() / weights.sum()
                relative_sum = squares[occupied].dot(relative_weights)
                relative_mean_square = relative_sum / weights[occupied].sum()
                absolute = float(gmpy2.sqrt(mean_square))
                relative = float(gmpy2.sqrt(relative_mean_square))
                errors.append(_SeriesErrors(order, absolute, relative))
        return errors


def _hermite_functions(variance: Rational, two_ms: Iterable[float], order: int) -> _PreciseArray:
    """Return He_m(x) e^(−x²/2) / √(2πσ²) with x = M/σ, for the given values of 2M.

    The array has a row for each even m up to 2T, and a column for each M.
    """
    sigma = gmpy2.sqrt(gmpy2.mpfr(variance))
    x = np.array([gmpy2.mpfr(two_m) / (2 * sigma) for two_m in two_ms], dtype=object)
    normalization = sigma * gmpy2.sqrt(2 * gmpy2.const_pi())
    gaussian = [gmpy2.exp(-value * value / 2) / normalization for value in x]
    hermite = np.array(even_hermite(x, order), dtype=object)
    functions: _PreciseArray = hermite * np.array(gaussian, dtype=object)
    return functions
