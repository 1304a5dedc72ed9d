"""Terms, levels and lines from whole grids of P, by other formulas than the fast path's."""

import numpy as np

from termdb.engine.paper.routes.polynomials import ProjectionGrid


def quadrant(p: ProjectionGrid) -> ProjectionGrid:
    """[⌊M_S⌋, M_L] for M_L, M_S ≥ 0."""
    return p[len(p) // 2 :, p.shape[1] // 2 :].T


def terms(p: ProjectionGrid) -> ProjectionGrid:
    """Q(L,S) as [⌊S⌋, L]."""
    corner = quadrant(p)
    edged = np.zeros((len(corner) + 1, corner.shape[1] + 1), dtype=p.dtype)
    edged[:-1, :-1] = corner
    q: ProjectionGrid = edged[:-1, :-1] - edged[1:, :-1] - edged[:-1, 1:] + edged[1:, 1:]
    return q


def j_projections(p: ProjectionGrid) -> ProjectionGrid:
    """P(M_J): the sums along M_L + M_S = M_J."""
    rows, columns = p.shape
    # Read with lines one cell shorter, each line starts one cell further in than the last.
    lines = np.zeros((columns, rows + columns), dtype=p.dtype)
    lines[:, :rows] = p.T
    total: ProjectionGrid = lines.ravel()[:-columns].reshape(columns, -1).sum(axis=0)
    return total


def levels(pj: ProjectionGrid) -> ProjectionGrid:
    """Q(J) = P(M_J = J) − P(M_J = J+1), as [⌊J⌋]."""
    q = pj[len(pj) // 2 :].copy()
    q[:-1] -= pj[len(pj) // 2 + 1 :]
    return q


def _step(p: ProjectionGrid, axis: int, k: int) -> ProjectionGrid:
    """p(x + k) − p(x + k + 1) along an axis, which grows by k + 1 cells at each end."""
    p = p.swapaxes(0, axis)
    step = np.zeros((len(p) + 2 * k + 2, *p.shape[1:]), dtype=p.dtype)
    step[1 : len(p) + 1] = p
    step[: len(p)] -= p
    return step.swapaxes(0, axis)


def _overlap(a: ProjectionGrid, b: ProjectionGrid) -> int:
    """Σ_x a(x) b(x), for grids that are centred on zero."""
    if a.ndim == 1:
        a, b = (a, b) if len(a) > len(b) else (b, a)
        margin = (len(a) - len(b)) // 2
        return int(a[margin : margin + len(b)].dot(b))
    rows, columns = map(min, a.shape, b.shape)
    i, j = (len(a) - rows) // 2, (a.shape[1] - columns) // 2
    k, l = (len(b) - rows) // 2, (b.shape[1] - columns) // 2
    return int(np.vdot(a[i : i + rows, j : j + columns], b[k : k + rows, l : l + columns]))


class ArraySide:
    """One configuration of a transition array."""

    def __init__(self, p: ProjectionGrid) -> None:
        self.p, self.pj = p, j_projections(p)
        self.n_states, self.n_levels = int(self.pj.sum()), int(self.pj[len(self.pj) // 2])
        self.odd = 1 - p.shape[1] % 2
        self._steps: dict[int, tuple[ProjectionGrid, ProjectionGrid]] = {}

    def between(self, other: "ArraySide", rank: int) -> tuple[int, int]:
        """How often J = k, and L = k with S = 0, occur in the product of the two.

        The product of even distributions at k is Σ_x a(x + k) b(x). Its differences, which give Q,
        are taken on one factor.
        """
        if rank not in self._steps:
            self._steps[rank] = _step(self.pj, 0, rank), _step(_step(self.p, 0, rank), 1, 0)
        grids = [*self._steps[rank], other.pj, other.p]
        if self.n_levels * other.n_levels >= 2**64 or self.p.dtype != other.p.dtype:
            grids = [grid.astype(object) for grid in grids]
        elif not self.p.dtype.hasobject:  # Sums modulo 2^64 are exact, since the results are less.
            grids = [grid.view(np.uint64) for grid in grids]
        return _overlap(grids[0], grids[2]), _overlap(grids[1], grids[3])

    def within(self, rank: int) -> tuple[int, int]:
        lines, multiplets = self.between(self, rank)
        by_j, by_l = levels(self.pj).tolist(), terms(self.p).sum(axis=0).tolist()
        own_levels = sum(q for i, q in enumerate(by_j) if 2 * i + self.odd >= rank)
        own_terms = sum(q for l, q in enumerate(by_l) if 2 * l >= rank)
        return (lines - own_levels) // 2, (multiplets - own_terms) // 2
