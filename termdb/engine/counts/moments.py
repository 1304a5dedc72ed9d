"""Moments of (M_L, M_S), and the recurrence between moments and cumulants.

Both are mappings from (order in M_L, order in M_S) to a value. Odd orders vanish, and are absent.
"""

from collections.abc import Iterator, Mapping
from fractions import Fraction
from math import comb
from typing import Any, TypeVar

import gmpy2
import numpy as np

from termdb.common.integers import Integer, whole
from termdb.engine.packing import Counts

OrderPair = tuple[int, int]
Rational = Any  # gmpy2.mpq
Number = TypeVar("Number")


def even_orders(order: int, lowest: int = 2) -> list[OrderPair]:
    """Every pair of even orders with a sum from `lowest` to `order`."""
    return [(t - n, n) for t in range(lowest, order + 1, 2) for n in range(0, t + 1, 2)]


def mirror_weights(doubled: list[int]) -> Counts:
    """How many points of the whole axis each point of the half axis stands for."""
    return np.array([2 if value else 1 for value in doubled], dtype=object)


def power_sums(p: Counts, odd: int, order: int) -> dict[OrderPair, int]:
    """Σ P · M_L^m · (2 M_S)^n over all four quadrants; (0, 0) is the number of states."""

    def powers(values: list[int]) -> Counts:
        table = [[value**m for value in values] for m in range(0, order + 1, 2)]
        weighted: Counts = np.array(table, dtype=object) * mirror_weights(values)
        return weighted

    two_ms = list(range(odd, 2 * p.shape[0], 2))
    sums = powers(two_ms) @ p.astype(object) @ powers(list(range(p.shape[1]))).T
    return {(m, n): sums[n // 2, m // 2] for m, n in even_orders(order, 0)}


def moments(p: Counts, odd: int, order: int) -> dict[OrderPair, Rational]:
    """μ_mn = ⟨M_L^m M_S^n⟩."""
    sums = power_sums(p, odd, order)
    return {(m, n): gmpy2.mpq(sums[m, n], sums[0, 0] << n) for m, n in even_orders(order)}


def _lower_terms(m: int, n: int) -> Iterator[tuple[int, OrderPair, OrderPair]]:
    """μ_mn = κ_mn + Σ C(m−1, i−1) C(n, j) κ_ij μ_(m−i)(n−j), from ∂M/∂u = M ∂K/∂u."""
    if m:
        spin = [(j, comb(n, j)) for j in range(0, n + 1, 2)]
        for i in range(2, m + 1, 2):
            orbital = comb(m - 1, i - 1)
            for j, weight in spin:
                if (i, j) != (m, n):
                    yield orbital * weight, (i, j), (m - i, n - j)
    else:
        for j in range(2, n, 2):
            yield comb(n - 1, j - 1), (0, j), (0, n - j)


def _taken_in(values: Mapping[tuple[Integer, Integer], Any]) -> dict[OrderPair, Any]:
    """With Python's integers for NumPy's, which would overflow."""
    return {
        (whole(m, "an order"), whole(n, "an order")): int(v) if isinstance(v, np.integer) else v
        for (m, n), v in values.items()
    }


def cumulants_from_moments(mu: Mapping[Any, Number]) -> dict[OrderPair, Number]:
    """Cumulants from the even moments up to some total order. Any ring's numbers will do."""
    mu = _taken_in(mu)
    kappa: dict[OrderPair, Any] = {}
    for orders in sorted(mu.keys() - {(0, 0)}, key=lambda o: (sum(o), o[1])):
        lower: Any = sum(weight * kappa[k] * mu[m] for weight, k, m in _lower_terms(*orders))
        kappa[orders] = -lower + mu[orders]
    return kappa


def moments_from_cumulants(kappa: Mapping[Any, Number]) -> dict[OrderPair, Number]:
    """Moments from the even cumulants up to some total order."""
    kappa = _taken_in(kappa)
    mu: dict[OrderPair, Any] = {}
    for orders in sorted(kappa.keys() - {(0, 0)}, key=lambda o: (sum(o), o[1])):
        lower: Any = sum(weight * mu[m] * kappa[k] for weight, k, m in _lower_terms(*orders))
        mu[orders] = lower + kappa[orders]
    return mu


def as_fraction(value: Rational) -> Fraction:
    return Fraction(int(value.numerator), int(value.denominator))


def nearest_float(value: Rational) -> float:
    """Python's division rounds correctly; gmpy2's own conversion truncates in some versions."""
    return int(value.numerator) / int(value.denominator)


def as_float(value: Rational) -> float | None:
    """The nearest float, or None past the range of floats."""
    try:
        return nearest_float(value)
    except OverflowError:
        return None


def format_fraction(value: Rational) -> str:
    """`-140/169`. GMP writes it, since Python refuses integers of over 4,300 digits."""
    return str(gmpy2.mpq(value))


def read_fraction(text: str) -> Fraction:
    return as_fraction(gmpy2.mpq(text))
