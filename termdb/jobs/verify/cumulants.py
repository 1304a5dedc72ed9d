"""Cumulants from a whole grid of P, where the fast path adds up those of the subshells."""

from functools import lru_cache
from math import comb
from typing import Any

import gmpy2
import numpy as np

from termdb.engine.paper.routes.polynomials import ProjectionGrid

Orders = tuple[int, int]


@lru_cache(maxsize=256)
def _powers(points: int, order: int) -> ProjectionGrid:
    """[m/2, i] = (2M)^m on the upper half of an axis, times the points that M stands for."""
    doubled = range(1 - points % 2, points, 2)
    table = [[(2 if x else 1) * x**m for x in doubled] for m in range(0, order + 1, 2)]
    return np.array(table, dtype=object)


@lru_cache(maxsize=8)
def _recurrence(order: int) -> dict[Orders, list[tuple[int, int, int]]]:
    """(m + n) μ_mn = Σ (i + j) C(m, i) C(n, j) κ_ij μ_(m−i)(n−j), from u ∂/∂u + v ∂/∂v of M = e^K.

    For each (m, n) in turn: the weight, and the places of κ and μ, of every term but κ_mn's own.
    """
    every = [(m, n) for m in range(0, order + 1, 2) for n in range(0, order - m + 1, 2)][1:]
    place = {orders: i for i, orders in enumerate(every)}
    return {
        (m, n): [
            ((i + j) * comb(m, i) * comb(n, j), place[i, j], place[m - i, n - j])
            for i in range(0, m + 1, 2)
            for j in range(0, n + 1, 2)
            if 0 < i + j < m + n
        ]
        for m, n in every
    }


def cumulants(p: ProjectionGrid, order: int) -> dict[Orders, Any]:
    """κ_mn as fractions, in order of m and then n.

    With g states, the moments and cumulants of 2√g M_L and 2√g M_S are integers.
    """
    rows, columns = p.shape
    upper, spins = p[rows // 2 :, columns // 2 :], _powers(columns, order).T
    # Spins are small, so the sums over them, which are most of the work, often fit 64 bits.
    kind = np.int64 if int(upper.max()) * spins.size * spins.max() < 2**63 else object
    by_ml = upper.astype(kind).dot(spins.astype(kind)).astype(object)
    sums = _powers(rows, order).dot(by_ml).tolist()
    powers = [gmpy2.mpz(sums[0][0]) ** k for k in range(order // 2 + 1)]
    mu: list[Any] = []
    kappa: list[Any] = []
    found = {}
    for (m, n), terms in _recurrence(order).items():
        mu.append(sums[m // 2][n // 2] * powers[(m + n) // 2 - 1])
        kappa.append(mu[-1] - sum([w * kappa[a] * mu[b] for w, a, b in terms]) // (m + n))
        found[m, n] = gmpy2.mpq(kappa[-1], powers[(m + n) // 2] << (m + n))
    return found


def j_cumulants(pj: ProjectionGrid) -> list[float]:
    """κ2, κ4 and κ6 of M_J, from the moments of P(M_J)."""
    g, s2, s4, s6 = _powers(len(pj), 6).dot(pj[len(pj) // 2 :].astype(object)).tolist()
    return [
        s2 / (4 * g),
        (s4 * g - 3 * s2**2) / (4 * g) ** 2,
        (s6 * g**2 - 15 * s4 * s2 * g + 30 * s2**3) / (4 * g) ** 3,
    ]
