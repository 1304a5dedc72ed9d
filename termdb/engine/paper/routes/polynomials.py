"""Distributions as plain arrays: [M_L, M_S], each axis in steps of one and centred on zero."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

ProjectionGrid = NDArray[Any]


def blank(l: int, electrons: int) -> ProjectionGrid:
    """Room for any sum of that many one-electron projections, allowed by Pauli or not."""
    return np.zeros((2 * l * electrons + 1, electrons + 1), dtype=object)


def monomials(l: int, electrons: int, terms: list[tuple[int, int]]) -> ProjectionGrid:
    """The sum of exp(M_L u + M_S v) over the given (M_L, 2 M_S)."""
    grid = blank(l, electrons)
    for ml, two_ms in terms:
        grid[ml + l * electrons, (two_ms + electrons) // 2] += 1
    return grid


def power_sum(l: int, p: int) -> ProjectionGrid:
    """S_p = Σ exp(p (m_ℓ u + m_s v)) over the one-electron states."""
    return monomials(l, p, [(p * m, p * spin) for m in range(-l, l + 1) for spin in (-1, 1)])


def convolve(a: ProjectionGrid, b: ProjectionGrid) -> ProjectionGrid:
    """The product of two generating functions: a copy of `a` for each term of `b`."""
    rows, columns = len(a) + len(b) - 1, a.shape[1] + b.shape[1] - 1
    product = np.zeros((rows, columns), dtype=np.result_type(a, b))
    # With lines as long as the product's, a copy is one flat run, which NumPy adds fastest.
    wide = np.zeros((len(a), columns), dtype=product.dtype)
    wide[:, : a.shape[1]] = a
    length = wide.size - b.shape[1] + 1
    total, copy = product.ravel(), wide.ravel()[:length]
    for i, row in enumerate(b.tolist()):
        for start, count in enumerate(row, i * columns):
            if count:
                run = total[start : start + length]
                run += copy if count == 1 else copy * count
    return product


def trim(grid: ProjectionGrid) -> ProjectionGrid:
    """Without the empty margin."""
    rows, columns = grid.nonzero()
    return grid[rows.min() : rows.max() + 1, columns.min() : columns.max() + 1]
