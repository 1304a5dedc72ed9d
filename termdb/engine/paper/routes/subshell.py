"""Five exact ways to P(M_L, M_S) of ℓ^N, as Pain and Poirier give them."""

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
    """P_(n,k)(M_L, M_S) = P_(n−1,k−1)(M_L − m_ℓ, M_S − m_s) + P_(n,k−1)(M_L, M_S)."""
    fits = comb(4 * l + 2, min(electrons, 2 * l + 1)) < 2**63
    table = [blank(l, n).astype(np.int64 if fits else object) for n in range(electrons + 1)]
    table[0][0, 0] = 1
    for orbital in range(2 * l + 1):
        for spin in (0, 1):
            for n in range(electrons, 0, -1):
                fewer = table[n - 1]
                table[n][orbital : orbital + len(fewer), spin : spin + n] += fewer
    return table[electrons]


def newton_girard(l: int, electrons: int) -> ProjectionGrid:
    """N s(N) = Σ_p (−1)^(p+1) S_p s(N − p)."""
    s = [monomials(l, 0, [(0, 0)])]
    for n in range(1, electrons + 1):
        total = blank(l, n)
        for p in range(1, n + 1):
            total += (-1) ** (p + 1) * convolve(s[n - p], power_sum(l, p))
        s.append(total // n)
    return s[electrons]


def partitions(l: int, electrons: int) -> ProjectionGrid:
    """s(N) = (−1)^N Σ Π_p (−S_p/p)^q_p / q_p!, over q_1 + 2 q_2 + … = N."""
    total = blank(l, electrons)
    for parts in _partitions(electrons, electrons):
        product = monomials(l, 0, [(0, 0)])
        for p in parts:
            product = convolve(product, power_sum(l, p))
        divisor = prod(p**q * factorial(q) for p, q in Counter(parts).items())
        total += (-1) ** (electrons + len(parts)) * (factorial(electrons) // divisor) * product
    return total // factorial(electrons)


def _partitions(total: int, largest: int) -> Iterator[tuple[int, ...]]:
    if not total:
        yield ()
    for first in range(min(total, largest), 0, -1):
        for rest in _partitions(total - first, first):
            yield (first, *rest)


def bell(l: int, electrons: int) -> ProjectionGrid:
    """s(N) = Σ_k B_Nk(x_1, x_2, …) / N!, with x_p = (−1)^(p−1) (p−1)! S_p.

    The incomplete Bell polynomials follow from B_nk = Σ_p C(n−1, p−1) x_p B_(n−p)(k−1).
    """
    x = {p: (-1) ** (p - 1) * factorial(p - 1) * power_sum(l, p) for p in range(1, electrons + 1)}
    previous = {0: monomials(l, 0, [(0, 0)])}  # n → B_n(k−1)
    total = blank(l, electrons) + previous.get(electrons, 0)
    for k in range(1, electrons + 1):
        current = {n: blank(l, n) for n in range(k, electrons + 1)}
        for n in current:
            for m, grid in previous.items():
                if m < n:
                    current[n] += comb(n - 1, n - m - 1) * convolve(grid, x[n - m])
        total += current[electrons]
        previous = current
    return total // factorial(electrons)


def l_recurrence(l: int, electrons: int) -> ProjectionGrid:
    """s(N,ℓ) = s(N) + (a+b) s(N−1) + (2+ab) s(N−2) + (a+b) s(N−3) + s(N−4), the right at ℓ − 1.

    Here a = 2cosh(ℓu + v/2) and b = 2cosh(ℓu − v/2). The paper prints three terms, but a step in
    ℓ adds four states.
    """
    start = [[(0, 0)], [(0, -1), (0, 1)], [(0, 0)]]
    s = [monomials(l, n, start[n] if n < 3 else []) for n in range(electrons + 1)]
    for m in range(1, l + 1):
        a_plus_b = [(m, 1), (-m, -1), (m, -1), (-m, 1)]
        two_plus_ab = [(0, 0), (0, 0), (2 * m, 0), (-2 * m, 0), (0, 2), (0, -2)]
        terms = [[(0, 0)], a_plus_b, two_plus_ab, a_plus_b, [(0, 0)]]
        factors = [monomials(l, k, term) for k, term in enumerate(terms)]
        s = [
            sum((convolve(s[n - k], factors[k]) for k in range(min(n, 4) + 1)), blank(l, n))
            for n in range(electrons + 1)
        ]
    return s[electrons]
