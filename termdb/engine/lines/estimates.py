"""Estimates of the number of lines, from the numbers of states and the cumulants of M_J.

An array has P(k) − P(k+1) lines of rank k. Here P is the distribution of M_J in the product of the
two configurations. That product has g g′ states, and its cumulants are the sums of theirs. Each
estimator replaces P by a smooth function. Throughout, v is the variance κ₂.
"""

import math
from collections.abc import Callable, Sequence
from typing import Any

import gmpy2

from termdb.common.integers import Integer, whole
from termdb.common.limits import MAX_ORDER
from termdb.common.wording import option
from termdb.engine.hermite import PRECISION, even_hermite
from termdb.errors import InputError, LimitError

DEFAULT_ORDERS = {"edgeworth": 3, "gram-charlier": 2, "bauche": 1}

# A function of M and of the cumulants κ2, κ4, … that gives the fraction of the states at that M.
Density = Callable[[float, Sequence[Any]], float]


def edgeworth(m: float, kappas: Sequence[float]) -> float:
    """Return e^(−x²/2)/√(2πv) [1 + κ₄He₄/24v² + κ₆He₆/720v³ + κ₄²He₈/1152v⁴], with x = M/√v.

    This is the default density. It is the Edgeworth series at order 3, written out for speed.
    """
    variance, kappa4, kappa6 = kappas
    x2 = m * m / variance
    he4 = (x2 - 6) * x2 + 3
    he6 = ((x2 - 15) * x2 + 45) * x2 - 15
    he8 = (((x2 - 28) * x2 + 210) * x2 - 420) * x2 + 105
    c4 = kappa4 / (24 * variance * variance)
    bracket = 1 + c4 * he4 + kappa6 * he6 / (720 * variance**3) + c4 * c4 * he8 / 2
    return math.exp(-x2 / 2) / math.sqrt(2 * math.pi * variance) * bracket


def series_density(estimator: str, order: int) -> Density:
    """Return the density e^(−x²/2)/√(2πv) · exp(Σ_r κ_2r t^2r / ((2r)! v^r)), cut off at order T.

    The sum is over r ≥ 2. The exponential is expanded in powers of t, and t^n then stands for
    He_n(x). The Gram-Charlier series keeps the powers up to t^2T. The Edgeworth series gives κ_2r
    the size r − 1, and keeps the products whose sizes add up to less than T.
    """
    highest_half_degree = order if estimator == "gram-charlier" else 2 * order

    def density(m: float, kappas: Sequence[Any]) -> float:
        with gmpy2.context(precision=PRECISION):
            variance = gmpy2.mpfr(gmpy2.mpq(kappas[0]))
            hermite = even_hermite(m / gmpy2.sqrt(variance), highest_half_degree)
            bracket = 0
            for terms in _terms_by_size(kappas, variance, order):
                for half_degree, coefficient in terms.items():
                    if half_degree <= highest_half_degree:
                        bracket += coefficient * hermite[half_degree]
            normalization = gmpy2.sqrt(2 * gmpy2.const_pi() * variance)
            gaussian = gmpy2.exp(-m * m / (2 * variance)) / normalization
            return float(gaussian * bracket)

    return density


def _terms_by_size(kappas: Sequence[Any], variance: Any, order: int) -> list[dict[int, Any]]:
    """Expand exp(Σ_r a_r t^2r), with a_r = κ_2r / ((2r)! v^r), into its parts E_s of size s < T.

    They follow from s E_s = Σ_r (r − 1) a_r t^2r E_(s−r+1). In the result, the item [s][d] is the
    coefficient of t^2d in E_s.
    """
    scaled_kappas = {
        r: gmpy2.mpq(kappas[r - 1]) / (math.factorial(2 * r) * variance**r)
        for r in range(2, order + 1)
    }
    by_size: list[dict[int, Any]] = [{0: gmpy2.mpfr(1)}]
    for size in range(1, order):
        terms: dict[int, Any] = {}
        for r in range(2, size + 2):
            for half_degree, coefficient in by_size[size - r + 1].items():
                contribution = (r - 1) * scaled_kappas[r] * coefficient / size
                terms[half_degree + r] = terms.get(half_degree + r, 0) + contribution
        by_size.append(terms)
    return by_size


def resolve_order(estimator: str, order: Integer | None) -> int:
    """Check an estimator's name and order, and return the order. None means its default order."""
    if estimator not in DEFAULT_ORDERS:
        known = ", ".join(DEFAULT_ORDERS)
        raise InputError(f"{estimator!r} is not an estimator: choose from {known}")
    if order is None:
        return DEFAULT_ORDERS[estimator]
    if estimator == "bauche":
        raise InputError(f"the bauche estimator has no order: leave out {option('order')}")
    return check_series_order(order)


def check_series_order(order: Integer) -> int:
    """Return the order T of a series as a Python integer, and refuse one that is out of range."""
    order = whole(order, "the order")
    if order < 1:
        raise InputError(f"order {order} is too low: the lowest is 1, which is the Gaussian")
    if 2 * order > MAX_ORDER:
        raise LimitError(
            f"order {order} is past the limit of T = {MAX_ORDER // 2}: it needs moments of total "
            f"order {2 * order}, and the highest is {MAX_ORDER}"
        )
    return order


def estimate_between(
    states: int, kappas: Sequence[Any], rank: int, density: Density | None = edgeworth
) -> float:
    """Return g g′ [density(k) − density(k+1)], the estimated lines between two configurations.

    `states` is g g′, and `kappas` are the sums of the two configurations' cumulants.

    A density of None selects Bauche's formula, which is 3 g g′ v^(−3/2) (1 − 1/v)/√(8π) for a
    dipole. These are the first two terms of Q(J) ∝ (2J+1) exp(−J(J+1)/2v) at J = 1. For another
    rank k, the same two terms are taken at J = k.
    """
    variance = float(kappas[0])
    if not variance:
        return 0.0
    if density is None:
        correction = 1 - rank * (rank + 1) / (2 * variance)
        share = (2 * rank + 1) * correction / math.sqrt(8 * math.pi * variance**3)
    else:
        share = density(rank, kappas) - density(rank + 1, kappas)
    return states * max(0.0, share)  # The series can be negative for the smallest arrays.


def estimate_within(
    states: int, kappas: Sequence[Any], odd: int, rank: int, density: Density | None = edgeworth
) -> float:
    """Return (ordered pairs − levels with 2J ≥ k) / 2, the estimated lines in one configuration.

    The array from the configuration to itself counts each line twice, and also pairs each level
    that has 2J ≥ k with itself. The number of those levels is P(M_J) at the lowest such J.
    """
    if not kappas[0]:
        return 0.0
    doubled_kappas = [2 * kappa for kappa in kappas]
    ordered_pairs = estimate_between(states * states, doubled_kappas, rank, density)
    if density is None:
        density = series_density("edgeworth", 1)  # Bauche's formula assumes a Gaussian.
    lowest_two_j = rank + (rank - odd) % 2
    self_pairs = states * density(lowest_two_j / 2, kappas)
    return max(0.0, ordered_pairs - self_pairs) / 2
