"""Estimates of the number of lines from the numbers of states and the cumulants of M_J.

The lines of rank k number P(k) − P(k+1), where P is the distribution of M_J in the product of the
two configurations: it has g g′ states, and its cumulants are the sums of theirs.
"""

import math
from collections.abc import Callable, Sequence
from typing import Any

import gmpy2

from termdb.common.integers import Integer, whole
from termdb.common.limits import MAX_ORDER, check_order
from termdb.engine.hermite import PRECISION, even_hermite
from termdb.errors import InputError

DEFAULT_ORDERS = {"edgeworth": 3, "gram-charlier": 2, "bauche": 1}

# P(M) for one state, from M and the cumulants κ2, κ4, …
Density = Callable[[float, Sequence[Any]], float]


def edgeworth(m: float, kappas: Sequence[float]) -> float:
    """The default: e^(−x²/2)/√(2πv) [1 + κ₄He₄/24v² + κ₆He₆/720v³ + κ₄²He₈/1152v⁴], x = M/√v."""
    v, kappa4, kappa6 = kappas
    y = m * m / v
    he4 = (y - 6) * y + 3
    he6 = ((y - 15) * y + 45) * y - 15
    he8 = (((y - 28) * y + 210) * y - 420) * y + 105
    a = kappa4 / (24 * v * v)
    bracket = 1 + a * he4 + kappa6 * he6 / (720 * v**3) + a * a * he8 / 2
    return math.exp(-y / 2) / math.sqrt(2 * math.pi * v) * bracket


def expansion(estimator: str, order: int) -> Density:
    """Either ordering of exp(Σ_r κ_2r t^2r / (2r)! v^r), r ≥ 2, where t^n stands for He_n.

    Gram-Charlier keeps the degrees up to 2T. Edgeworth counts κ_2r as of size r − 1, and keeps the
    sizes below T.
    """

    def density(m: float, kappas: Sequence[Any]) -> float:
        with gmpy2.context(precision=PRECISION):
            v = gmpy2.mpfr(gmpy2.mpq(kappas[0]))
            scaled = {
                r: gmpy2.mpq(kappas[r - 1]) / (math.factorial(2 * r) * v**r)
                for r in range(2, order + 1)
            }
            # by_size[s][d] is the coefficient of t^2d among the terms of size s.
            by_size: list[dict[int, Any]] = [{0: gmpy2.mpfr(1)}]
            for size in range(1, order):
                terms: dict[int, Any] = {}
                for r in range(2, size + 2):
                    for d, value in by_size[size - r + 1].items():
                        terms[d + r] = terms.get(d + r, 0) + (r - 1) * scaled[r] * value / size
                by_size.append(terms)
            top = order if estimator == "gram-charlier" else 2 * order
            he = even_hermite(m / gmpy2.sqrt(v), top)
            bracket = sum(c * he[d] for terms in by_size for d, c in terms.items() if d <= top)
            return float(
                gmpy2.exp(-m * m / (2 * v)) / gmpy2.sqrt(2 * gmpy2.const_pi() * v) * bracket
            )

    return density


def resolve_order(estimator: str, order: Integer | None) -> int:
    if estimator not in DEFAULT_ORDERS:
        raise InputError(f"{estimator!r} is no estimator: choose from {', '.join(DEFAULT_ORDERS)}")
    if order is None:
        return DEFAULT_ORDERS[estimator]
    if estimator == "bauche":
        raise InputError("the bauche estimator has no order: leave it out")
    return check_series_order(order)


def check_series_order(order: Integer) -> int:
    order = whole(order, "the order")
    if order < 1:
        raise InputError(f"order {order} is impossible: T is 1 for the Gaussian, then 2, 3, …")
    check_order(2 * order, f"order {order} is past T = {MAX_ORDER // 2}: its total order")
    return order


def estimate_between(
    states: int, kappas: Sequence[Any], rank: int, density: Density | None = edgeworth
) -> float:
    """From the product of the states and the summed cumulants. No density means Bauche's formula.

    That is 3 g g′ v^(−3/2) (1 − 1/v)/√(8π) for dipoles. It is the first two terms of
    Q(J) ∝ (2J+1) exp(−J(J+1)/2v) at J = 1, and the same terms at J = 2 serve for E2.
    """
    v = float(kappas[0])
    if not v:
        return 0.0
    if density is None:
        correction = 1 - rank * (rank + 1) / (2 * v)
        share = (2 * rank + 1) * correction / math.sqrt(8 * math.pi * v**3)
    else:
        share = density(rank, kappas) - density(rank + 1, kappas)
    return states * max(0.0, share)  # The series can dip below zero for the smallest arrays.


def estimate_within(
    states: int, kappas: Sequence[Any], odd: int, rank: int, density: Density | None = edgeworth
) -> float:
    """Inside one configuration: take away the levels with 2J ≥ k, P(M_J) of them, and halve."""
    if not kappas[0]:
        return 0.0
    pairs = estimate_between(states * states, [2 * kappa for kappa in kappas], rank, density)
    lowest_j = (rank + (rank - odd) % 2) / 2
    return max(0.0, pairs - states * (density or expansion("edgeworth", 1))(lowest_j, kappas)) / 2
