"""Five exact ways to compute P(M_L, M_S) of ℓ^N, as Pain and Poirier give them.

In the formulas, s(N) is the generating function of N electrons, and S_p is a power sum of the
one-electron terms.
"""

from collections import Counter
from collections.abc import Iterator
from math import comb, factorial, prod

import numpy as np

from termdb.engine.paper.routes.polynomials import (
    ProjectionGrid,
    blank,
    convolve,
    monomials,
    power_sum,
)


def recurrence(l: int, electrons: int) -> ProjectionGrid:
    """Return P(M_L, M_S) of ℓ^N by adding one-electron states one at a time.

    P_(n,k)(M_L, M_S) = P_(n−1,k−1)(M_L − m_ℓ, M_S − m_s) + P_(n,k−1)(M_L, M_S).

    P_(n,k) is the distribution of n electrons in the first k one-electron states. The state k, with
    the projections m_ℓ and m_s, is either occupied or empty.
    """
    most_states = comb(4 * l + 2, min(electrons, 2 * l + 1))
    dtype = np.int64 if most_states < 2**63 else object
    by_electrons = [blank(l, n).astype(dtype) for n in range(electrons + 1)]
    by_electrons[0][0, 0] = 1
    for orbital in range(2 * l + 1):
        for spin in (0, 1):
            # Going down in n uses each grid before this state has been added to it.
            for n in range(electrons, 0, -1):
                one_fewer = by_electrons[n - 1]
                by_electrons[n][orbital : orbital + len(one_fewer), spin : spin + n] += one_fewer
    return by_electrons[electrons]


def newton_girard(l: int, electrons: int) -> ProjectionGrid:
    """Return P(M_L, M_S) of ℓ^N from N s(N) = Σ_p (−1)^(p+1) S_p s(N − p)."""
    by_electrons = [_no_electrons(l)]
    for n in range(1, electrons + 1):
        total = blank(l, n)
        for p in range(1, n + 1):
            total += (-1) ** (p + 1) * convolve(by_electrons[n - p], power_sum(l, p))
        by_electrons.append(total // n)
    return by_electrons[electrons]


def partitions(l: int, electrons: int) -> ProjectionGrid:
    """Return P(M_L, M_S) of ℓ^N as a sum over the partitions of N.

    s(N) = (−1)^N Σ Π_p (−S_p/p)^q_p / q_p!, summed over all q_1 + 2 q_2 + … = N. Here S_p is
    `power_sum(l, p)`.
    """
    total = blank(l, electrons)  # This is N! times the sum, so that it stays in integers.
    for parts in _integer_partitions(electrons, electrons):
        product = _no_electrons(l)
        for p in parts:
            product = convolve(product, power_sum(l, p))
        sign = (-1) ** (electrons + len(parts))
        divisor = prod(p**repeats * factorial(repeats) for p, repeats in Counter(parts).items())
        total += sign * (factorial(electrons) // divisor) * product
    return total // factorial(electrons)


def _integer_partitions(total: int, largest_part: int) -> Iterator[tuple[int, ...]]:
    """Yield each way to write `total` as a sum of positive integers, the largest first."""
    if total == 0:
        yield ()
    for first in range(min(total, largest_part), 0, -1):
        for rest in _integer_partitions(total - first, first):
            yield (first, *rest)


def bell(l: int, electrons: int) -> ProjectionGrid:
    """Return P(M_L, M_S) of ℓ^N from Bell polynomials.

    s(N) = Σ_k B_Nk(x_1, x_2, …) / N!, with x_p = (−1)^(p−1) (p−1)! S_p.

    The incomplete Bell polynomials follow from B_nk = Σ_p C(n−1, p−1) x_p B_(n−p)(k−1).
    """
    if electrons == 0:
        return _no_electrons(l)
    x = {p: (-1) ** (p - 1) * factorial(p - 1) * power_sum(l, p) for p in range(1, electrons + 1)}
    total = blank(l, electrons)
    previous = {0: _no_electrons(l)}  # This holds B_n(k−1) for each n.
    for k in range(1, electrons + 1):
        current = {n: blank(l, n) for n in range(k, electrons + 1)}
        for n in current:
            for lower_n, lower_bell in previous.items():
                p = n - lower_n
                if p >= 1:
                    current[n] += comb(n - 1, p - 1) * convolve(lower_bell, x[p])
        total += current[electrons]
        previous = current
    return total // factorial(electrons)


def l_recurrence(l: int, electrons: int) -> ProjectionGrid:
    """Return P(M_L, M_S) of ℓ^N by a recurrence in ℓ.

    s(N,ℓ) = s(N) + (a+b) s(N−1) + (2+ab) s(N−2) + (a+b) s(N−3) + s(N−4).

    The right side is taken at ℓ − 1, with a = 2cosh(ℓu + v/2) and b = 2cosh(ℓu − v/2). The paper
    prints only three terms, but a step in ℓ adds four one-electron states.
    """
    # The recurrence starts from an s subshell. These are the (M_L, 2 M_S) of s0, s1 and s2.
    s_subshell = {0: [(0, 0)], 1: [(0, -1), (0, 1)], 2: [(0, 0)]}
    by_electrons = [monomials(l, n, s_subshell.get(n, [])) for n in range(electrons + 1)]
    for m in range(1, l + 1):
        one = [(0, 0)]
        a_plus_b = [(m, 1), (-m, -1), (m, -1), (-m, 1)]
        two_plus_ab = [(0, 0), (0, 0), (2 * m, 0), (-2 * m, 0), (0, 2), (0, -2)]
        factors = [
            monomials(l, added, terms)
            for added, terms in enumerate([one, a_plus_b, two_plus_ab, a_plus_b, one])
        ]
        previous = by_electrons
        by_electrons = []
        for n in range(electrons + 1):
            total = blank(l, n)
            for added in range(min(n, 4) + 1):
                total += convolve(previous[n - added], factors[added])
            by_electrons.append(total)
    return by_electrons[electrons]


def _no_electrons(l: int) -> ProjectionGrid:
    """Return s(0) = 1, the generating function of an empty subshell."""
    return monomials(l, 0, [(0, 0)])
