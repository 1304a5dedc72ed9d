"""Distributions as plain arrays, which are also the coefficients of their generating functions."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

# An array with the axes [M_L, M_S]. Each axis has steps of one, and zero is at its centre.
ProjectionGrid = NDArray[Any]


def blank(l: int, electrons: int) -> ProjectionGrid:
    """Return zeros on a grid that reaches |M_L| = Nℓ and |M_S| = N/2.

    That is further than the Pauli principle allows, but the intermediate sums need the room.
    """
    return np.zeros((2 * l * electrons + 1, electrons + 1), dtype=object)


def monomials(l: int, electrons: int, terms: list[tuple[int, int]]) -> ProjectionGrid:
    """Return the grid of Σ exp(M_L u + M_S v), summed over the given pairs (M_L, 2 M_S)."""
    grid = blank(l, electrons)
    for ml, two_ms in terms:
        grid[ml + l * electrons, (two_ms + electrons) // 2] += 1
    return grid


def power_sum(l: int, p: int) -> ProjectionGrid:
    """Return the grid of S_p = Σ exp(p (m_ℓ u + m_s v)), summed over the one-electron states."""
    terms = []
    for m in range(-l, l + 1):
        terms += [(p * m, -p), (p * m, p)]
    return monomials(l, p, terms)


def convolve(first: ProjectionGrid, second: ProjectionGrid) -> ProjectionGrid:
    """Multiply two generating functions, by adding a shifted `first` for each term of `second`."""
    rows = len(first) + len(second) - 1
    columns = first.shape[1] + second.shape[1] - 1
    product = np.zeros((rows, columns), dtype=np.result_type(first, second))
    # NumPy adds fastest in a flat array. If the rows of `first` are padded to the length of the
    # product's rows, then a shifted copy is one slice of the flattened product.
    padded = np.zeros((len(first), columns), dtype=product.dtype)
    padded[:, : first.shape[1]] = first
    length = padded.size - second.shape[1] + 1
    flat_product = product.ravel()
    flat_first = padded.ravel()[:length]
    for row_index, row in enumerate(second.tolist()):
        for start, count in enumerate(row, row_index * columns):
            if count:
                target = flat_product[start : start + length]
                target += flat_first if count == 1 else flat_first * count
    return product


def trim(grid: ProjectionGrid) -> ProjectionGrid:
    """Return a grid without the rows and columns of zeros around its edge."""
    rows, columns = grid.nonzero()
    return grid[rows.min() : rows.max() + 1, columns.min() : columns.max() + 1]
