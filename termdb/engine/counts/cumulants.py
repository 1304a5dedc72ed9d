"""The exact cumulants of (M_L, M_S) and of M_J.

Subshells are independent, so the cumulants of a configuration are the sums of those of its
subshells.
"""

from collections.abc import Iterable, Mapping
from functools import lru_cache
from math import comb
from operator import add

import gmpy2

from termdb.common.limits import DEFAULT_ORDER
from termdb.common.progress import with_progress
from termdb.engine.counts.moments import (
    OrderPair,
    Rational,
    cumulants_from_moments,
    even_orders,
    nearest_float,
    power_sums,
)
from termdb.engine.counts.projections import quadrant
from termdb.engine.packing import Counts
from termdb.notation import Pattern

# From this order on, cumulants can take seconds, and so their progress is reported.
_SLOW_ORDER = 30


def distribution_cumulants(p: Counts, odd: int, order: int) -> dict[OrderPair, Rational]:
    """Return the cumulants κ_mn of any quadrant of P, for the even 2 ≤ m + n ≤ order.

    With g states, g^((m+n)/2) times a moment or cumulant of (M_L, 2 M_S) is an integer. The
    recurrence from moments to cumulants also holds for these scaled values. So it runs on
    integers, and each result needs only one division.
    """
    sums = power_sums(p, odd, order)
    n_states = gmpy2.mpz(sums[0, 0])
    scales = [n_states**exponent for exponent in range(order // 2 + 1)]
    # A power sum is already g times its moment.
    scaled_moments = {(m, n): sums[m, n] * scales[(m + n) // 2 - 1] for m, n in even_orders(order)}
    scaled_cumulants = cumulants_from_moments(scaled_moments)
    # The further 2^n turns a cumulant of 2 M_S into one of M_S.
    return {
        (m, n): gmpy2.mpq(value, scales[(m + n) // 2] * 2**n)
        for (m, n), value in scaled_cumulants.items()
    }


def j_cumulant(kappa: Mapping[OrderPair, Rational], order: int) -> Rational:
    """Return κ_n = Σ_k C(n,k) κ_(n−k)k, the cumulant of M_J = M_L + M_S of an even order n."""
    return sum(comb(order, k) * kappa[order - k, k] for k in range(0, order + 1, 2))


@lru_cache(maxsize=1024)
def _subshell_cumulants(subshell: tuple[int, int], order: int) -> dict[OrderPair, Rational]:
    _, electrons = subshell
    return distribution_cumulants(quadrant((subshell,)), electrons % 2, order)


def cumulants(pattern: Pattern, order: int) -> dict[OrderPair, Rational]:
    """Return the cumulants κ_mn of a pattern, for the even 2 ≤ m + n ≤ order."""
    totals = dict.fromkeys(even_orders(order), gmpy2.mpq(0))
    subshells: Iterable[tuple[int, int]] = pattern
    if order >= _SLOW_ORDER:
        subshells = with_progress("computing cumulants", pattern)
    for subshell in subshells:
        for orders, value in _subshell_cumulants(subshell, order).items():
            totals[orders] += value
    return totals


@lru_cache(maxsize=4096)
def stored_cumulants(pattern: Pattern) -> tuple[Rational, ...]:
    """Return the κ_mn that a database stores for every pattern, sorted as in `even_orders`."""
    if len(pattern) > 1:
        # Halving keeps the recursion shallow, and other patterns share most halves in the cache.
        middle = len(pattern) // 2
        first_half = stored_cumulants(pattern[:middle])
        second_half = stored_cumulants(pattern[middle:])
        return tuple(map(add, first_half, second_half))
    return tuple(cumulants(pattern, DEFAULT_ORDER).values())


@lru_cache(maxsize=4096)
def _subshell_j_cumulants(subshell: tuple[int, int]) -> tuple[Rational, ...]:
    kappa = _subshell_cumulants(subshell, DEFAULT_ORDER)
    return tuple(j_cumulant(kappa, order) for order in (2, 4, 6))


def j_kappas(pattern: Pattern) -> tuple[float, ...]:
    """Return κ2, κ4 and κ6 of M_J. Each is summed exactly over the subshells, and rounded once."""
    if not pattern:
        return (0.0, 0.0, 0.0)
    by_order = zip(*map(_subshell_j_cumulants, pattern), strict=True)
    return tuple([nearest_float(sum(kappas)) for kappas in by_order])
