"""Exact cumulants of (M_L, M_S) and of M_J. They add over subshells."""

from collections.abc import Mapping
from functools import lru_cache
from math import comb
from operator import add

import gmpy2

from termdb.common.limits import DEFAULT_ORDER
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


def distribution_cumulants(p: Counts, odd: int, order: int) -> dict[OrderPair, Rational]:
    """The cumulants of any quadrant.

    With g states, g^((m+n)/2) times a moment or cumulant of (M_L, 2 M_S) is an integer, and the
    recurrence is homogeneous in that weight: so it runs on integers, and divides once.
    """
    sums = power_sums(p, odd, order)
    powers = [gmpy2.mpz(sums[0, 0]) ** k for k in range(order // 2 + 1)]
    scaled = {(m, n): sums[m, n] * powers[(m + n) // 2 - 1] for m, n in even_orders(order)}
    return {
        (m, n): gmpy2.mpq(value, powers[(m + n) // 2] << n)
        for (m, n), value in cumulants_from_moments(scaled).items()
    }


def j_cumulant(kappa: Mapping[OrderPair, Rational], order: int) -> Rational:
    """The cumulant of M_J = M_L + M_S: κ_n = Σ_k C(n,k) κ_(n−k)k."""
    return sum(comb(order, k) * kappa[order - k, k] for k in range(0, order + 1, 2))


@lru_cache(maxsize=1024)
def _subshell(part: tuple[int, int], order: int) -> dict[OrderPair, Rational]:
    return distribution_cumulants(quadrant((part,)), part[1] % 2, order)


def cumulants(pattern: Pattern, order: int) -> dict[OrderPair, Rational]:
    parts = [_subshell(part, order) for part in pattern]
    return {o: sum((part[o] for part in parts), gmpy2.mpq(0)) for o in even_orders(order)}


@lru_cache(maxsize=4096)
def stored_cumulants(pattern: Pattern) -> tuple[Rational, ...]:
    """What every stored pattern has: κ_mn in the order of `even_orders`."""
    if len(pattern) > 1:
        # Halving keeps the recursion shallow; most halves are shared with other patterns.
        cut = len(pattern) // 2
        return tuple(map(add, stored_cumulants(pattern[:cut]), stored_cumulants(pattern[cut:])))
    return tuple(cumulants(pattern, DEFAULT_ORDER).values())


@lru_cache(maxsize=4096)
def _subshell_j(part: tuple[int, int]) -> tuple[Rational, ...]:
    return tuple(j_cumulant(_subshell(part, DEFAULT_ORDER), order) for order in (2, 4, 6))


def j_kappas(pattern: Pattern) -> tuple[float, ...]:
    """κ2, κ4 and κ6 of M_J, summed exactly and rounded once."""
    by_order = zip(*map(_subshell_j, pattern), strict=True)
    return tuple([nearest_float(sum(kappas)) for kappas in by_order]) or (0.0, 0.0, 0.0)
