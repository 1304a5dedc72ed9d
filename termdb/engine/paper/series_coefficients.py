"""The exact conversion between moments and the coefficients of the Gram-Charlier series.

The variances are σ² for M_L and τ² for M_S, and the reduced variables are x = M_L/σ and y = M_S/τ.
"""

from collections.abc import Callable, Mapping
from math import factorial

import gmpy2

from termdb.engine.counts.moments import OrderPair, Rational


def coefficients_from_moments(
    mu: Mapping[OrderPair, Rational], variances: tuple[Rational, Rational]
) -> dict[OrderPair, Rational]:
    """Return c_mn = ⟨He_m(x) He_n(y)⟩ / (m! n!), from the moments of even order with μ_00 = 1."""
    return _transform(mu, _hermite_weight, variances)


def moments_from_coefficients(
    coefficients: Mapping[OrderPair, Rational], variances: tuple[Rational, Rational]
) -> dict[OrderPair, Rational]:
    """Return the moments μ_mn = σ^m τ^n Σ c_ij w(m, i) w(n, j) of a series."""
    return _transform(coefficients, _moment_weight, variances)


def _hermite_weight(m: int, i: int, variance: Rational) -> Rational:
    """Return (−1/2)^k / (k! i! σ^i) with k = (m − i)/2, the coefficient of M^i in He_m(x)/m!."""
    k = (m - i) // 2
    return gmpy2.mpq(-1, 2) ** k / (factorial(k) * factorial(i) * variance ** (i // 2))


def _moment_weight(m: int, i: int, variance: Rational) -> Rational:
    """Return σ^m w(m, i), where w(m, i) = m! / (2^k k!) and k = (m − i)/2."""
    k = (m - i) // 2
    return variance ** (m // 2) * factorial(m) / (2**k * factorial(k))


def _transform(
    values: Mapping[OrderPair, Rational],
    weight: Callable[[int, int, Rational], Rational],
    variances: tuple[Rational, Rational],
) -> dict[OrderPair, Rational]:
    """Return Σ weight(m, i, σ²) weight(n, j, τ²) values[i, j], over the even i ≤ m and j ≤ n.

    The sum is taken along one axis at a time, which needs far fewer products.
    """
    orbital_variance, spin_variance = variances
    highest_order = max(map(sum, values))
    orbital_weights = {}
    spin_weights = {}
    for m in range(0, highest_order + 1, 2):
        for i in range(0, m + 1, 2):
            orbital_weights[m, i] = weight(m, i, orbital_variance)
            spin_weights[m, i] = weight(m, i, spin_variance)

    summed_over_i = {}
    for m, n in values:
        summed_over_i[m, n] = sum(orbital_weights[m, i] * values[i, n] for i in range(0, m + 1, 2))
    result = {}
    for m, n in values:
        result[m, n] = sum(spin_weights[n, j] * summed_over_i[m, j] for j in range(0, n + 1, 2))
    return result
