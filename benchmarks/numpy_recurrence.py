"""The baseline: the paper's recurrence, with one NumPy operation for each one-electron state.

It uses holes past half filling, the smallest grid that holds the result, and machine integers
wherever they suffice.
"""

from math import comb, prod
from typing import Any

import numpy as np
from numpy.typing import NDArray

Grid = NDArray[Any]


def subshell(l: int, electrons: int) -> Grid:
    """P[M_L, M_S] of ℓ^N."""
    n = min(electrons, 4 * l + 2 - electrons)
    l_max = ((-1) ** n - 1 + 2 * n * (4 * l + 2 - n)) // 8
    size = 2 * l_max + 1
    table = np.zeros((n + 1, n + 1, size), dtype=np.int64)  # [electrons, spins up, M_L]
    table[0, 0, l_max] = 1
    for m in range(-l, l + 1) if n else ():
        into, out_of = slice(max(m, 0), size + min(m, 0)), slice(max(-m, 0), size - max(m, 0))
        table[1:, :, into] += table[:-1, :, out_of]
        table[1:, 1:, into] += table[:-1, :-1, out_of]
    return table[n].T


def convolve(a: Grid, b: Grid) -> Grid:
    """In two dimensions, by one `np.convolve` for each pair of columns."""
    out = np.zeros((len(a) + len(b) - 1, a.shape[1] + b.shape[1] - 1), dtype=a.dtype, order="F")
    a, b = np.asfortranarray(a), np.asfortranarray(b, dtype=a.dtype)
    for i in range(a.shape[1]):
        for j in range(b.shape[1]):
            out[:, i + j] += np.convolve(a[:, i], b[:, j])
    return out


def projections_and_terms(subshells: list[tuple[int, int]]) -> tuple[Grid, Grid]:
    p = subshell(*subshells[0])
    for i, (l, electrons) in enumerate(subshells[1:], 2):
        if prod(comb(4 * k + 2, n) for k, n in subshells[:i]) >= 2**63:
            p = p.astype(object)
        p = convolve(p, subshell(l, electrons))
    quadrant = p[len(p) // 2 :, p.shape[1] // 2 :]
    step = quadrant.copy()
    step[:-1] -= quadrant[1:]
    q = step.copy()
    q[:, :-1] -= step[:, 1:]
    return p, q
