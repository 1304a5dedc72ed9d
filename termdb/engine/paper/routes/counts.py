"""Terms, levels and lines from whole grids of P.

The formulas differ from those of the fast method on purpose, so that each can check the other.
"""

import numpy as np

from termdb.engine.paper.routes.polynomials import ProjectionGrid


def quadrant(p: ProjectionGrid) -> ProjectionGrid:
    """Return the part of P with M_L, M_S ≥ 0, with the indices [⌊M_S⌋, M_L]."""
    return p[len(p) // 2 :, p.shape[1] // 2 :].T


def terms(p: ProjectionGrid) -> ProjectionGrid:
    """Return Q(L,S) = P(L,S) − P(L,S+1) − P(L+1,S) + P(L+1,S+1), with the indices [⌊S⌋, L]."""
    corner = quadrant(p)
    padded = np.zeros((len(corner) + 1, corner.shape[1] + 1), dtype=p.dtype)
    padded[:-1, :-1] = corner
    q: ProjectionGrid = padded[:-1, :-1] - padded[1:, :-1] - padded[:-1, 1:] + padded[1:, 1:]
    return q


def j_projections(p: ProjectionGrid) -> ProjectionGrid:
    """Return P(M_J) = Σ P(M_L, M_S), summed along each diagonal M_L + M_S = M_J."""
    n_ml, n_ms = p.shape
    padded = np.zeros((n_ms, n_ml + n_ms), dtype=p.dtype)
    padded[:, :n_ml] = p.T
    # Reading the same cells in rows that are one cell shorter moves each row one cell further to
    # the right than the last. The diagonals then stand in columns.
    sheared = padded.ravel()[:-n_ms].reshape(n_ms, -1)
    total: ProjectionGrid = sheared.sum(axis=0)
    return total


def levels(pj: ProjectionGrid) -> ProjectionGrid:
    """Return Q(J) = P(M_J = J) − P(M_J = J+1), with the index ⌊J⌋."""
    centre = len(pj) // 2
    q = pj[centre:].copy()
    q[:-1] -= pj[centre + 1 :]
    return q


def _shifted_difference(p: ProjectionGrid, axis: int, k: int) -> ProjectionGrid:
    """Return p(x + k) − p(x + k + 1) along one axis, which grows by k + 1 cells at each end."""
    p = p.swapaxes(0, axis)
    difference = np.zeros((len(p) + 2 * k + 2, *p.shape[1:]), dtype=p.dtype)
    difference[1 : len(p) + 1] = p
    difference[: len(p)] -= p
    return difference.swapaxes(0, axis)


def _overlap(first: ProjectionGrid, second: ProjectionGrid) -> int:
    """Return Σ_x first(x) second(x), for two grids of any sizes that are centred on zero."""
    if first.ndim == 1:
        longer, shorter = (first, second) if len(first) > len(second) else (second, first)
        margin = (len(longer) - len(shorter)) // 2
        return int(longer[margin : margin + len(shorter)].dot(shorter))
    rows, columns = map(min, first.shape, second.shape)
    top = (len(first) - rows) // 2
    left = (first.shape[1] - columns) // 2
    first_middle = first[top : top + rows, left : left + columns]
    top = (len(second) - rows) // 2
    left = (second.shape[1] - columns) // 2
    second_middle = second[top : top + rows, left : left + columns]
    return int(np.vdot(first_middle, second_middle))


class ArraySide:
    """One of the two configurations of a transition array.

    Attributes
    ----------
    p, pj
        The whole grids of P(M_L, M_S) and of P(M_J).
    n_states, n_levels
        The numbers of states and of levels.
    odd
        1 if the number of electrons is odd, and else 0.
    """

    def __init__(self, p: ProjectionGrid) -> None:
        self.p = p
        self.pj = j_projections(p)
        self.n_states = int(self.pj.sum())
        self.n_levels = int(self.pj[len(self.pj) // 2])  # Each level has one M_J of 0 or 1/2.
        self.odd = 1 - p.shape[1] % 2
        self._differences_by_rank: dict[int, tuple[ProjectionGrid, ProjectionGrid]] = {}

    def between(self, other: "ArraySide", rank: int) -> tuple[int, int]:
        """Return (lines, multiplets) as Q(J = k) and Q(L = k, S = 0) of the product of the sides.

        For even distributions a and b, the value of the product at k is Σ_x a(x + k) b(x). The
        differences that turn P into Q can be taken on the factor a alone.
        """
        if rank not in self._differences_by_rank:
            along_j = _shifted_difference(self.pj, 0, rank)
            along_l = _shifted_difference(self.p, 0, rank)
            along_l_and_s = _shifted_difference(along_l, 1, 0)
            self._differences_by_rank[rank] = (along_j, along_l_and_s)
        grids = [*self._differences_by_rank[rank], other.pj, other.p]
        if self.n_levels * other.n_levels >= 2**64 or self.p.dtype != other.p.dtype:
            grids = [grid.astype(object) for grid in grids]
        elif not self.p.dtype.hasobject:
            # The sums may overflow, but they are exact modulo 2^64, and the results are below that.
            grids = [grid.view(np.uint64) for grid in grids]
        along_j, along_l_and_s, other_pj, other_p = grids
        return _overlap(along_j, other_pj), _overlap(along_l_and_s, other_p)

    def within(self, rank: int) -> tuple[int, int]:
        """Return (lines, multiplets) inside this configuration, between different levels or terms.

        The array from the configuration to itself counts each line twice. It also pairs a level
        with itself if 2J ≥ k, and a term with itself if 2L ≥ k.
        """
        lines, multiplets = self.between(self, rank)
        levels_by_j = enumerate(levels(self.pj).tolist())
        terms_by_l = enumerate(terms(self.p).sum(axis=0).tolist())
        self_paired_levels = sum(count for j, count in levels_by_j if 2 * j + self.odd >= rank)
        self_paired_terms = sum(count for l, count in terms_by_l if 2 * l >= rank)
        return (lines - self_paired_levels) // 2, (multiplets - self_paired_terms) // 2
