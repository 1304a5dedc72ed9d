"""Compute cumulants from a whole grid of P.

The code that wrote the database adds up the cumulants of the subshells, so this is an independent
check on it.
"""

from functools import lru_cache
from itertools import product
from math import comb
from typing import Any

import gmpy2
import numpy as np

from termdb.engine.paper.routes.polynomials import ProjectionGrid


@lru_cache(maxsize=256)
def _weighted_powers(points: int, order: int) -> ProjectionGrid:
    """Return the table that turns the upper half of a symmetric axis into its even moments.

    The element [m/2, i] is (2M)^m at the i-th M ≥ 0. It is doubled for M > 0, to count −M too.
    """
    two_ms = range(1 - points % 2, points, 2)
    weights = [1 if two_m == 0 else 2 for two_m in two_ms]
    table = []
    for m in range(0, order + 1, 2):
        table.append([weight * two_m**m for weight, two_m in zip(weights, two_ms, strict=True)])
    return np.array(table, dtype=object)


@lru_cache(maxsize=8)
def _recurrence(order: int) -> dict[tuple[int, int], list[tuple[int, int, int]]]:
    """Return the terms of the recurrence between moments μ and cumulants κ.

        (m + n) μ_mn = Σ_ij (i + j) C(m, i) C(n, j) κ_ij μ_(m−i)(n−j)

    It follows from applying u ∂/∂u + v ∂/∂v to M = e^K. The keys are the orders (m, n), in the
    sequence in which they are solved. Each has every term but that of κ_mn itself, as its weight,
    the position of its κ in that sequence, and the position of its μ.
    """
    sequence = []
    for m in range(0, order + 1, 2):
        sequence += [(m, n) for n in range(0, order - m + 1, 2)]
    sequence.remove((0, 0))
    position = {orders: index for index, orders in enumerate(sequence)}

    recurrence = {}
    for m, n in sequence:
        terms = []
        for i, j in product(range(0, m + 1, 2), range(0, n + 1, 2)):
            if 0 < i + j < m + n:
                weight = (i + j) * comb(m, i) * comb(n, j)
                terms.append((weight, position[i, j], position[m - i, n - j]))
        recurrence[m, n] = terms
    return recurrence


def _power_sums(p: ProjectionGrid, order: int) -> Any:
    """Return Σ P (2M_L)^m (2M_S)^n for even m and n, as nested lists [m/2][n/2]."""
    rows, columns = p.shape
    quadrant = p[rows // 2 :, columns // 2 :]
    spin_powers = _weighted_powers(columns, order).T
    # Spins are small, so the sums over them, which are most of the work, often fit in 64 bits.
    largest_sum = int(quadrant.max()) * spin_powers.size * spin_powers.max()
    dtype = np.int64 if largest_sum < 2**63 else object
    by_ml = quadrant.astype(dtype).dot(spin_powers.astype(dtype)).astype(object)
    return _weighted_powers(rows, order).dot(by_ml).tolist()


def cumulants(p: ProjectionGrid, order: int) -> dict[tuple[int, int], Any]:
    """Return the exact cumulants κ_mn of even orders, sorted by m and then by n.

    With g states, the moments and cumulants of 2√g M_L and 2√g M_S are integers. The recurrence
    works with those, and the scale is divided out at the end.
    """
    sums = _power_sums(p, order)
    g = gmpy2.mpz(sums[0][0])
    g_powers = [g**k for k in range(order // 2 + 1)]
    mu: list[Any] = []
    kappa: list[Any] = []
    found = {}
    for (m, n), terms in _recurrence(order).items():
        total_order = m + n
        moment = sums[m // 2][n // 2] * g_powers[total_order // 2 - 1]
        lower_terms = sum([weight * kappa[i] * mu[j] for weight, i, j in terms])
        cumulant = moment - lower_terms // total_order
        mu.append(moment)
        kappa.append(cumulant)
        scale = g_powers[total_order // 2] << total_order  # (2√g)^(m + n)
        found[m, n] = gmpy2.mpq(cumulant, scale)
    return found


def j_cumulants(pj: ProjectionGrid) -> list[float]:
    """Return κ2, κ4 and κ6 of M_J, from the sums s_k = Σ P(M_J) (2M_J)^k."""
    upper_half = pj[len(pj) // 2 :].astype(object)
    g, s2, s4, s6 = _weighted_powers(len(pj), 6).dot(upper_half).tolist()
    return [
        s2 / (4 * g),
        (s4 * g - 3 * s2**2) / (4 * g) ** 2,
        (s6 * g**2 - 15 * s4 * s2 * g + 30 * s2**3) / (4 * g) ** 3,
    ]
