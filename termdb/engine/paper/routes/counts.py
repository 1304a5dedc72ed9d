"""Terms, levels and lines from whole grids of P, by other formulas than the fast path's."""

from typing import Any

import numpy as np

from termdb.engine.paper.routes.polynomials import Grid


def quadrant(p: Grid) -> Grid:
    """[⌊M_S⌋, M_L] for M_L, M_S ≥ 0."""
    return p[len(p) // 2 :, p.shape[1] // 2 :].T


def terms(p: Grid) -> Grid:
    """Q(L,S) as [⌊S⌋, L]."""
    return np.diff(np.diff(quadrant(p), axis=0, append=0), axis=1, append=0)


def j_projections(p: Grid) -> Grid:
    """P(M_J): the sums along M_L + M_S = M_J."""
    total = np.zeros(sum(p.shape) - 1, dtype=p.dtype)
    for j in range(p.shape[1]):
        total[j : j + len(p)] += p[:, j]
    return total


def levels(p: Grid) -> Grid:
    """Q(J) = P(M_J = J) − P(M_J = J+1), as [⌊J⌋]."""
    pj = j_projections(p)
    return -np.diff(pj[len(pj) // 2 :], append=0)


def _product_at(a: Grid, b: Grid, *point: int) -> int:
    """The product of two even distributions at one point: Σ_x a(x) b(x + point)."""
    left: list[Any] = []
    right: list[Any] = []
    for size_a, size_b, at in zip(a.shape, b.shape, point, strict=True):
        shift = (size_b - size_a) // 2 + at
        start = max(0, -shift)
        stop = max(start, min(size_a, size_b - shift))
        left.append(slice(start, stop))
        right.append(slice(start + shift, stop + shift))
    return int((a[tuple(left)] * b[tuple(right)]).sum())


class Side:
    """One configuration of a transition array."""

    def __init__(self, p: Grid) -> None:
        self.n_states = int(p.sum())
        self.p = p if self.n_states < 2**31 else p.astype(object)
        self.pj = j_projections(self.p)
        self.odd = 1 - p.shape[1] % 2

    def between(self, other: "Side", rank: int) -> tuple[int, int]:
        """How often J = k, and L = k with S = 0, occur in the product of the two."""
        lines = _product_at(self.pj, other.pj, rank) - _product_at(self.pj, other.pj, rank + 1)
        multiplets = sum(
            (-1) ** (dl + ds) * _product_at(self.p, other.p, rank + dl, ds)
            for dl in (0, 1)
            for ds in (0, 1)
        )
        return lines, multiplets

    def within(self, rank: int) -> tuple[int, int]:
        lines, multiplets = self.between(self, rank)
        own_levels = sum(q for i, q in enumerate(levels(self.p)) if 2 * i + self.odd >= rank)
        own_terms = sum(q for (_, l), q in np.ndenumerate(terms(self.p)) if 2 * l >= rank)
        return int(lines - own_levels) // 2, int(multiplets - own_terms) // 2
