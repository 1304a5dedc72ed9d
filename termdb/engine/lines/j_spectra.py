"""Line counts from Q(J) alone, which is much cheaper to find than the LS terms.

P(M_J) of a configuration is the product of those of its open subshells, and Q(J) is
P(M_J = J) − P(M_J = J+1). That holds for the subshells nℓ, and also for the relativistic nℓj.
"""

from collections.abc import Iterable
from functools import lru_cache
from math import prod

import gmpy2

from termdb.engine.counts.levels import level_counts
from termdb.engine.counts.projections import quadrant
from termdb.engine.counts.terms import term_counts
from termdb.engine.lines.exact import count_partners
from termdb.engine.packing import ONE, Counts, Packed, gaussian_coefficients, slot_width, unpack
from termdb.notation import Pattern

# The sorted (2j, N) of the open subshells of a relativistic sub-configuration, where N is the
# number of electrons or of holes, whichever is smaller.
JJPattern = tuple[tuple[int, int], ...]
# The ranges of 2J in which levels count, or None if every level counts.
KeptJs = tuple[range, ...] | None

_MOST_REMEMBERED = 20_000


class JSpectrum:
    """The levels of one side of a transition array, as the array Q(J) with the index ⌊J⌋."""

    __slots__ = ("_partners_by_rank", "levels", "n_levels", "odd")

    def __init__(self, levels: Counts, odd: int, kept: KeptJs) -> None:
        if kept is not None:
            for index in range(len(levels)):
                if not any(2 * index + odd in two_js for two_js in kept):
                    levels[index] = 0
        self.levels = levels
        self.odd = odd
        self.n_levels: int = sum(levels.tolist())
        self._partners_by_rank: dict[int, Counts] = {}

    def lines_to(self, other: "JSpectrum", rank: int) -> int:
        """Return Σ Q(J) Q′(J′), summed over the J and J′ with |J − J′| ≤ k ≤ J + J′."""
        partners = self._partners_by_rank.get(rank)
        if partners is None:
            partners = count_partners(self.levels, self.odd, rank)
            self._partners_by_rank[rank] = partners
        if self.n_levels * other.n_levels >= 2**63:
            partners = partners.astype(object)
        other_levels = other.levels[: len(partners)]
        return int(partners[: len(other_levels)].dot(other_levels))

    def lines_within(self, rank: int) -> int:
        """Count the pairs of different levels that the triangle rule allows.

        The array from a side to itself has each pair twice, and each level with 2J ≥ k once.
        """
        self_paired = int(self.levels[(rank - self.odd + 1) // 2 :].sum())
        return (self.lines_to(self, rank) - self_paired) // 2


class _SubshellDistribution:
    """P(M_J) of one subshell, from the lowest M_J to the highest."""

    __slots__ = ("_packed_by_width", "coefficients", "n_states", "two_j_max")

    def __init__(self, coefficients: Iterable[int]) -> None:
        self.coefficients = list(coefficients)
        self.n_states = sum(self.coefficients)
        self.two_j_max = len(self.coefficients) - 1
        self._packed_by_width: dict[int, Packed] = {}

    def packed(self, width: int) -> Packed:
        if width not in self._packed_by_width:
            self._packed_by_width[width] = gmpy2.pack(self.coefficients, width)
        return self._packed_by_width[width]


@lru_cache(maxsize=1024)
def _ls_distribution(subshell: tuple[int, int]) -> _SubshellDistribution:
    """Return P(M_J) of ℓ^N, which is the sum of Q(J) over J ≥ |M_J|."""
    _, electrons = subshell
    odd = electrons % 2
    levels = level_counts(term_counts(quadrant((subshell,))), odd)
    lower_half = levels[::-1].cumsum().tolist()
    # With a whole J, the two halves share M_J = 0.
    upper_half = lower_half[::-1] if odd else lower_half[-2::-1]
    return _SubshellDistribution(lower_half + upper_half)


@lru_cache(maxsize=1024)
def _jj_distribution(subshell: tuple[int, int]) -> _SubshellDistribution:
    """Return P(M_J) of j^N, which is the Gaussian binomial [2j+1, N]_q."""
    two_j, electrons = subshell
    return _SubshellDistribution(gaussian_coefficients(two_j + 1, electrons))


@lru_cache(maxsize=_MOST_REMEMBERED)
def ls_spectrum(pattern: Pattern, kept: KeptJs) -> JSpectrum:
    """Return the levels of a configuration that has this pattern."""
    return _coupled(list(map(_ls_distribution, pattern)), kept)


@lru_cache(maxsize=_MOST_REMEMBERED)
def jj_spectrum(pattern: JJPattern, kept: KeptJs) -> JSpectrum:
    """Return the levels of a relativistic sub-configuration that has this pattern."""
    return _coupled(list(map(_jj_distribution, pattern)), kept)


def _coupled(subshells: list[_SubshellDistribution], kept: KeptJs) -> JSpectrum:
    width = slot_width(prod([subshell.n_states for subshell in subshells]))
    product = ONE
    two_j_max = 0
    for subshell in subshells:
        product *= subshell.packed(width)
        two_j_max += subshell.two_j_max
    # Read from M_J = 0 or 1/2 up to one step past the largest J, where P is zero.
    p = unpack([product], width, (two_j_max + 1) // 2, two_j_max // 2 + 2)[0]
    return JSpectrum(p[:-1] - p[1:], two_j_max % 2, kept)
