"""Exact numbers of lines and of LS multiplets.

A line is a pair of levels with |J − J′| ≤ k ≤ J + J′, for a multipole of rank k. A multiplet is a
pair of terms with equal S whose L obey the same rule.
"""

from dataclasses import dataclass, field

import numpy as np

from termdb.engine.packing import Counts


def partners(counts: Counts, odd: int, rank: int) -> Counts:
    """For each J, how many of the counted J′ it can join; J is at ⌊J⌋ on the last axis."""
    size = counts.shape[-1]
    reach = np.zeros((*counts.shape[:-1], size + rank), dtype=counts.dtype)
    for step in range(-rank, rank + 1):
        # J = J′ + step, so J + J′ ≥ k where 2⌊J′⌋ + odd + step ≥ k.
        first = max(0, -step, (rank - odd - step + 1) // 2)
        if first < size:
            reach[..., first + step : size + step] += counts[..., first:]
    return reach


@dataclass(slots=True)
class Spectrum:
    """Q(L,S) and Q(J) of one side of a transition array."""

    terms: Counts
    levels: Counts
    odd: int
    n_levels: int
    _partners: dict[int, tuple[Counts, Counts]] = field(default_factory=dict)

    def count(self, other: "Spectrum", rank: int) -> tuple[int, int]:
        """(lines, multiplets) between two different configurations."""
        if rank not in self._partners:
            terms, levels = self.terms, self.levels
            if self.n_levels >= 2**60:
                terms, levels = terms.astype(object), levels.astype(object)
            self._partners[rank] = partners(terms, 0, rank), partners(levels, self.odd, rank)
        terms, levels = self._partners[rank]
        if self.n_levels * other.n_levels >= 2**63:
            terms, levels = terms.astype(object), levels.astype(object)
        js = min(len(levels), len(other.levels))
        spins, ls = map(min, terms.shape, other.terms.shape)
        return (
            int(levels[:js].dot(other.levels[:js])),
            int(terms[:spins, :ls].ravel().dot(other.terms[:spins, :ls].ravel())),
        )

    def count_within(self, rank: int) -> tuple[int, int]:
        """(lines, multiplets) inside one configuration: pairs of different levels or terms."""
        lines, multiplets = self.count(self, rank)
        own_levels = int(self.levels[(rank - self.odd + 1) // 2 :].sum())
        own_terms = int(self.terms[:, (rank + 1) // 2 :].sum())
        return (lines - own_levels) // 2, (multiplets - own_terms) // 2
