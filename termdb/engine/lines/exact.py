"""The exact numbers of lines and of LS multiplets.

For a multipole of rank k, a line is a pair of levels that obey the triangle rule
|J − J′| ≤ k ≤ J + J′. A multiplet is a pair of terms that have the same S, and whose L obey the
same rule. Checking the parity is left to the caller.
"""

from dataclasses import dataclass, field

import numpy as np

from termdb.engine.packing import Counts


def count_partners(counts: Counts, odd: int, rank: int) -> Counts:
    """Return Σ Q(J′) for each J, summed over the J′ with |J − J′| ≤ k ≤ J + J′.

    The last axis is ⌊J′⌋ in `counts`, and ⌊J⌋ in the result. The same function serves for L.
    """
    size = counts.shape[-1]
    partners = np.zeros((*counts.shape[:-1], size + rank), dtype=counts.dtype)
    for step in range(-rank, rank + 1):
        # With J = J′ + step, the rule J + J′ ≥ k becomes 2⌊J′⌋ + odd + step ≥ k.
        first = max(0, -step, (rank - odd - step + 1) // 2)
        if first < size:
            partners[..., first + step : size + step] += counts[..., first:]
    return partners


@dataclass(slots=True)
class Spectrum:
    """The terms and levels of one side of a transition array.

    Attributes
    ----------
    terms, levels
        The arrays Q(L,S) and Q(J).
    odd
        1 if the number of electrons is odd, and else 0.
    n_levels
        The number of levels. It shows when a sum might not fit in int64.
    """

    terms: Counts
    levels: Counts
    odd: int
    n_levels: int
    _partners_by_rank: dict[int, tuple[Counts, Counts]] = field(default_factory=dict)

    def count(self, other: "Spectrum", rank: int) -> tuple[int, int]:
        """Return (lines, multiplets) between two different configurations.

        The lines are Σ Q(J) Q′(J′) over the pairs that the triangle rule allows.
        """
        if rank not in self._partners_by_rank:
            terms, levels = self.terms, self.levels
            if self.n_levels >= 2**60:
                terms, levels = terms.astype(object), levels.astype(object)
            self._partners_by_rank[rank] = (
                count_partners(terms, 0, rank),
                count_partners(levels, self.odd, rank),
            )
        term_partners, level_partners = self._partners_by_rank[rank]
        if self.n_levels * other.n_levels >= 2**63:
            term_partners = term_partners.astype(object)
            level_partners = level_partners.astype(object)

        # Beyond the end of the shorter array, every product is zero.
        n_js = min(len(level_partners), len(other.levels))
        n_spins, n_ls = map(min, term_partners.shape, other.terms.shape)
        lines = level_partners[:n_js].dot(other.levels[:n_js])
        other_terms = other.terms[:n_spins, :n_ls].ravel()
        multiplets = term_partners[:n_spins, :n_ls].ravel().dot(other_terms)
        return int(lines), int(multiplets)

    def count_within(self, rank: int) -> tuple[int, int]:
        """Return (lines, multiplets) inside one configuration, between different levels or terms.

        The array from the configuration to itself counts each line twice. It also pairs a level
        with itself if 2J ≥ k, and a term with itself if 2L ≥ k.
        """
        lines, multiplets = self.count(self, rank)
        self_paired_levels = int(self.levels[(rank - self.odd + 1) // 2 :].sum())
        self_paired_terms = int(self.terms[:, (rank + 1) // 2 :].sum())
        return (lines - self_paired_levels) // 2, (multiplets - self_paired_terms) // 2
