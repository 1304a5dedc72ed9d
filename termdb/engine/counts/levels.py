"""Q(J), the number of levels, from LS terms and from jj subshells."""

from collections.abc import Iterator
from fractions import Fraction

import gmpy2
import numpy as np

from termdb.engine.packing import ONE, Counts, gaussian_coefficients, slot_width, unpack
from termdb.notation import Configuration, Subconfiguration, Term
from termdb.notation.relativistic import lower_occupations
from termdb.notation.size import subshell_l_max


def level_counts(q: Counts, odd: int) -> Counts:
    """Return Q(J) = Σ Q(L,S), summed over the terms with |L − S| ≤ J ≤ L + S.

    The last two axes of `q` are Q(L,S), and the last axis of the result is ⌊J⌋. A term raises
    Q(J) by one at J = |L − S|, and lowers it again after J = L + S. The running sum of those
    steps is Q(J).
    """
    n_spins, n_ls = q.shape[-2:]
    steps = np.zeros((*q.shape[:-2], n_spins + n_ls), dtype=q.dtype)
    for spin in range(n_spins):
        row = q[..., spin, :]
        n_below = min(spin + odd, n_ls)  # So many values of L are less than S.
        steps[..., : n_ls - n_below] += row[..., n_below:]  # These terms start at J = L − S.
        steps[..., spin + 1 - n_below : spin + 1] += row[..., :n_below][..., ::-1]  # At S − L.
        steps[..., spin + 1 : spin + 1 + n_ls] -= row
    return steps.cumsum(axis=-1)[..., :-1]


def as_levels(counts: Counts, odd: int) -> dict[Fraction, int]:
    """Return Q(J) for each J that occurs."""
    return {
        Fraction(2 * index + odd, 2): count for index, count in enumerate(counts.tolist()) if count
    }


def hund_two_j(configuration: Configuration, term: Term) -> int | None:
    """Return 2J of a term's lowest level by Hund's third rule.

    That is the lowest J if the open subshell is at most half full, and else the highest J. The
    rule does not apply to several open subshells, and the result is then None.
    """
    open_subshells = configuration.open_subshells
    if len(open_subshells) > 1:
        return None
    if any(subshell.active < subshell.occupation for subshell in open_subshells):
        return term.two_js[-1]
    return term.two_js[0]


def jj_levels(subconfiguration: Subconfiguration) -> dict[Fraction, int]:
    """Return Q(J) for each J that occurs in a relativistic sub-configuration."""
    counts, odd = _jj_counts(subconfiguration)
    return as_levels(counts, odd)


def split_levels(whole: Subconfiguration) -> Iterator[tuple[float, int, str]]:
    """Yield a table row (J, number of levels, name) for each J of each sub-configuration."""
    for part in whole.split():
        counts, odd = _jj_counts(part)
        name = str(part)
        for index, count in enumerate(counts.tolist()):
            if count:
                yield index + odd / 2, count, name


def _jj_counts(subconfiguration: Subconfiguration) -> tuple[Counts, int]:
    """Return the array Q(J) = P(M_J = J) − P(M_J = J+1), and 1 if J is a half-integer or else 0.

    P(M_J) of j^N is the Gaussian binomial [2j+1, N]_q, and P(M_J) of several subshells is the
    product of theirs. A subshell that is not split into j = ℓ ± 1/2 is summed over all its splits.
    """
    parent = subconfiguration.parent
    width = slot_width(parent.n_states)
    product = ONE
    two_j_max = 0
    for subshell, lower in zip(parent.subshells, subconfiguration.lower, strict=True):
        if not subshell.active:
            continue
        l = subshell.l
        electrons = subshell.occupation
        # No split has a larger 2J than 2 L_max + 2 S_max, so all can be centred in that range.
        two_j_bound = 2 * subshell_l_max(l, electrons) + subshell.active
        splits = lower_occupations(subshell) if lower is None else [lower]
        total = 0
        for in_lower_j in splits:
            minus = gaussian_coefficients(2 * l, in_lower_j)
            plus = gaussian_coefficients(2 * l + 2, electrons - in_lower_j)
            split_two_j_max = len(minus) + len(plus) - 2
            margin = (two_j_bound - split_two_j_max) // 2
            split_p = gmpy2.pack(list(minus), width) * gmpy2.pack(list(plus), width)
            total += split_p << (margin * width)
        product *= total
        two_j_max += two_j_bound
    # Read from M_J = 0 or 1/2 up to one step past the largest J, where P is zero.
    p = unpack([product], width, (two_j_max + 1) // 2, two_j_max // 2 + 2)[0]
    return p[:-1] - p[1:], two_j_max % 2
