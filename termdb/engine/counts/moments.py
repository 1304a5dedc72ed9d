"""The moments of (M_L, M_S), and the recurrence between moments and cumulants.

Moments μ_mn and cumulants κ_mn are both mappings from (m, n) to a value, where m is the order in
M_L and n is the order in M_S. They are zero if m or n is odd, and those orders are left out.
"""

from collections.abc import Iterator, Mapping
from fractions import Fraction
from math import comb
from typing import Any, TypeVar

import gmpy2
import numpy as np

from termdb.common.integers import Integer, whole
from termdb.engine.packing import Counts
from termdb.errors import MissingOrderError

# The order in M_L, and the order in M_S.
OrderPair = tuple[int, int]
# An exact fraction. It is a gmpy2.mpq, for which mypy has no type.
Rational = Any
Number = TypeVar("Number")


def even_orders(order: int, lowest: int = 2) -> list[OrderPair]:
    """Return every pair of even orders (m, n) with lowest ≤ m + n ≤ order, by m + n and then n."""
    pairs = []
    for total in range(lowest, order + 1, 2):
        for n in range(0, total + 1, 2):
            pairs.append((total - n, n))
    return pairs


def mirror_weights(projections: list[int]) -> Counts:
    """Return how many points each projection M ≥ 0 stands for: two, ±M, or one if M is zero."""
    return np.array([2 if value else 1 for value in projections], dtype=object)


def power_sums(p: Counts, odd: int, order: int) -> dict[OrderPair, int]:
    """Return Σ P · M_L^m · (2 M_S)^n over all four quadrants, for the even m + n ≤ order.

    The sum for (0, 0) is the number of states.
    """
    n_spins, n_ls = p.shape
    spin_powers = _weighted_powers(list(range(odd, 2 * n_spins, 2)), order)
    orbital_powers = _weighted_powers(list(range(n_ls)), order)
    sums = spin_powers @ p.astype(object) @ orbital_powers.T
    return {(m, n): sums[n // 2, m // 2] for m, n in even_orders(order, 0)}


def _weighted_powers(projections: list[int], order: int) -> Counts:
    """Return an array with a row of M^k + (−M)^k for each even k ≤ order. M = 0 counts once."""
    rows = []
    for exponent in range(0, order + 1, 2):
        rows.append([value**exponent for value in projections])
    weighted: Counts = np.array(rows, dtype=object) * mirror_weights(projections)
    return weighted


def moments(p: Counts, odd: int, order: int) -> dict[OrderPair, Rational]:
    """Return μ_mn = ⟨M_L^m M_S^n⟩ from a quadrant of P, for the even 2 ≤ m + n ≤ order."""
    sums = power_sums(p, odd, order)
    n_states = sums[0, 0]
    return {(m, n): gmpy2.mpq(sums[m, n], n_states * 2**n) for m, n in even_orders(order)}


def _recurrence_terms(m: int, n: int) -> Iterator[tuple[int, OrderPair, OrderPair]]:
    """Yield the terms of the sum in μ_mn = κ_mn + Σ C(m−1, i−1) C(n, j) κ_ij μ_(m−i)(n−j).

    Each term is its weight, the orders of its κ and the orders of its μ. The recurrence follows
    from ∂M/∂u = M ∂K/∂u, where M and K generate the moments and the cumulants. If m is zero, the
    derivative is taken in the spin variable instead.
    """
    if m == 0:
        for j in range(2, n, 2):
            yield comb(n - 1, j - 1), (0, j), (0, n - j)
        return
    spin_weights = [(j, comb(n, j)) for j in range(0, n + 1, 2)]
    for i in range(2, m + 1, 2):
        orbital_weight = comb(m - 1, i - 1)
        for j, spin_weight in spin_weights:
            if (i, j) != (m, n):
                yield orbital_weight * spin_weight, (i, j), (m - i, n - j)


def _with_python_integers(values: Mapping[tuple[Integer, Integer], Any]) -> dict[OrderPair, Any]:
    """Return a copy in which Python's integers replace NumPy's, which could overflow."""
    copy = {}
    for (m, n), value in values.items():
        orders = (whole(m, "an order"), whole(n, "an order"))
        copy[orders] = int(value) if isinstance(value, np.integer) else value
    return copy


def _lowest_first(values: Mapping[OrderPair, Any]) -> list[OrderPair]:
    """Return the keys other than (0, 0), so sorted that each needs only those before it."""
    return sorted(values.keys() - {(0, 0)}, key=lambda orders: (sum(orders), orders[1]))


def _missing_order(kind: str, orders: OrderPair, missing: OrderPair) -> MissingOrderError:
    return MissingOrderError(
        f"the {kind} of order {orders} cannot be converted without the {kind} of order {missing}: "
        "give the lower orders too, also those whose value is 0"
    )


def cumulants_from_moments(mu: Mapping[Any, Number]) -> dict[OrderPair, Number]:
    """Convert the even moments of (M_L, M_S) into cumulants.

    The formula is κ_mn = μ_mn − Σ C(m−1, i−1) C(n, j) κ_ij μ_(m−i)(n−j), summed over the lower
    even orders. All odd moments are taken to be zero.

    Parameters
    ----------
    mu : mapping of (int, int) to number
        The moment μ_mn for each (m, n), as `Statistics.moments` returns them. The values may be
        fractions, floats, SymPy expressions, or anything else that can be added and multiplied.

    Returns
    -------
    dict of (int, int) to number
        The cumulant κ_mn for each (m, n) that was given, except (0, 0).

    Raises
    ------
    InputError
        If an order is not a whole number.
    MissingOrderError
        If a lower even order that the formula needs is missing. This is also a KeyError.

    Examples
    --------
    >>> import termdb
    >>> termdb.cumulants_from_moments({(2, 0): 2, (4, 0): 10})
    {(2, 0): 2, (4, 0): -2}
    """
    mu = _with_python_integers(mu)
    kappa: dict[OrderPair, Any] = {}
    for orders in _lowest_first(mu):
        try:
            lower_terms: Any = sum(
                weight * kappa[of_kappa] * mu[of_mu]
                for weight, of_kappa, of_mu in _recurrence_terms(*orders)
            )
        except KeyError as error:
            raise _missing_order("moment", orders, error.args[0]) from None
        kappa[orders] = -lower_terms + mu[orders]
    return kappa


def moments_from_cumulants(kappa: Mapping[Any, Number]) -> dict[OrderPair, Number]:
    """Convert the even cumulants of (M_L, M_S) into moments.

    The formula is μ_mn = κ_mn + Σ C(m−1, i−1) C(n, j) κ_ij μ_(m−i)(n−j), summed over the lower
    even orders. All odd cumulants are taken to be zero.

    Parameters
    ----------
    kappa : mapping of (int, int) to number
        The cumulant κ_mn for each (m, n), as `Statistics.cumulants` returns them. The values may
        be fractions, floats, SymPy expressions, or anything else that can be added and multiplied.

    Returns
    -------
    dict of (int, int) to number
        The moment μ_mn for each (m, n) that was given, except (0, 0).

    Raises
    ------
    InputError
        If an order is not a whole number.
    MissingOrderError
        If a lower even order that the formula needs is missing. This is also a KeyError.

    Examples
    --------
    >>> import termdb
    >>> termdb.moments_from_cumulants({(2, 0): 2, (4, 0): -2})
    {(2, 0): 2, (4, 0): 10}
    """
    kappa = _with_python_integers(kappa)
    mu: dict[OrderPair, Any] = {}
    for orders in _lowest_first(kappa):
        try:
            lower_terms: Any = sum(
                weight * mu[of_mu] * kappa[of_kappa]
                for weight, of_kappa, of_mu in _recurrence_terms(*orders)
            )
        except KeyError as error:
            raise _missing_order("cumulant", orders, error.args[0]) from None
        mu[orders] = lower_terms + kappa[orders]
    return mu


def as_fraction(value: Rational) -> Fraction:
    """Convert one of GMP's fractions into one of Python's."""
    return Fraction(int(value.numerator), int(value.denominator))


def nearest_float(value: Rational) -> float:
    """Return the float that is nearest to a fraction."""
    # Python's division rounds correctly, but some versions of gmpy2 truncate.
    return int(value.numerator) / int(value.denominator)


def as_float(value: Rational) -> float | None:
    """Return the float that is nearest to a fraction, or None if it is too large for a float."""
    try:
        return nearest_float(value)
    except OverflowError:
        return None


def format_fraction(value: Rational) -> str:
    """Format a fraction as text such as `-140/169`."""
    # Python refuses to format an integer of more than 4,300 digits, so GMP does it.
    return str(gmpy2.mpq(value))


def read_fraction(text: str) -> Fraction:
    """Read a fraction such as `-140/169`, with any number of digits."""
    return as_fraction(gmpy2.mpq(text))
