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
    """Q(J) at index J − odd/2, from Q(L,S) on the last two axes.

    A term has one level for each J from |L − S| to L + S: mark where each run starts and ends,
    and add up.
    """
    spins, ls = q.shape[-2:]
    steps = np.zeros((*q.shape[:-2], spins + ls), dtype=q.dtype)
    for k in range(spins):
        row = q[..., k, :]
        below = min(k + odd, ls)  # The terms with L < S start at J = S − L.
        steps[..., : ls - below] += row[..., below:]
        steps[..., k + 1 - below : k + 1] += row[..., :below][..., ::-1]
        steps[..., k + 1 : k + 1 + ls] -= row
    return steps.cumsum(axis=-1)[..., :-1]


def as_levels(counts: Counts, odd: int) -> dict[Fraction, int]:
    return {Fraction(2 * i + odd, 2): count for i, count in enumerate(counts.tolist()) if count}


def hund_two_j(configuration: Configuration, term: Term) -> int | None:
    """Hund's third rule, for one open subshell: the lowest J up to half full, else the highest."""
    opened = configuration.open_subshells
    if len(opened) > 1:
        return None
    return term.two_js[-1 if opened and opened[0].active < opened[0].occupation else 0]


def jj_levels(subconfiguration: Subconfiguration) -> dict[Fraction, int]:
    return as_levels(*_jj_counts(subconfiguration))


def split_levels(whole: Subconfiguration) -> Iterator[tuple[float, int, str]]:
    """(J, levels, spelling) of each sub-configuration in turn."""
    for part in whole.split():
        counts, odd = _jj_counts(part)
        name = str(part)
        yield from ((i + odd / 2, n, name) for i, n in enumerate(counts.tolist()) if n)


def _jj_counts(subconfiguration: Subconfiguration) -> tuple[Counts, int]:
    """Q(J) = P(M_J = J) − P(M_J = J+1), where P(M_J) of j^N is the Gaussian binomial [2j+1, N]."""
    width = slot_width(subconfiguration.parent.n_states)
    product, two_j_max = ONE, 0
    for subshell, lower in zip(
        subconfiguration.parent.subshells, subconfiguration.lower, strict=True
    ):
        if not subshell.active:
            continue
        l, electrons = subshell.l, subshell.occupation
        # No part of the subshell reaches further than this, so all can share one centre.
        reach = 2 * subshell_l_max(l, electrons) + subshell.active
        total = 0
        for k in lower_occupations(subshell) if lower is None else [lower]:
            minus = gaussian_coefficients(2 * l, k)
            plus = gaussian_coefficients(2 * l + 2, electrons - k)
            margin = (reach - (len(minus) + len(plus) - 2)) // 2
            total += (
                gmpy2.pack(list(minus), width) * gmpy2.pack(list(plus), width) << margin * width
            )
        product *= total
        two_j_max += reach
    p = unpack([product], width, (two_j_max + 1) // 2, two_j_max // 2 + 2)[0]
    return p[:-1] - p[1:], two_j_max % 2
