"""P(M_L, M_S), the number of states with each pair of projections.

P is even in both, so only the quadrant M_L, M_S ≥ 0 is kept: an array [k, M_L] in which
M_S = k for an even number of electrons and k + 1/2 for an odd one.

On the way there, a distribution is a list of packed polynomials whose power of q is M_L + L_max.
In P, row d has d spins down, for d up to N/2. In W, row d counts the ways to occupy the orbitals,
spins aside, with d of them holding a pair. W has the smaller numbers, and groups of electrons join
by a plain convolution of it.
"""

from collections.abc import Sequence
from functools import lru_cache
from math import comb, prod
from operator import mul

import gmpy2
import numpy as np

from termdb.engine.packing import (
    ONE,
    ZERO,
    Counts,
    Packed,
    gaussian_binomials,
    slot_width,
    times_run,
    unpack,
)
from termdb.notation import Pattern, Superconfiguration
from termdb.notation.size import shell_l_max, subshell_l_max

Rows = Sequence[Packed]

# C(n, k) at [n, _MARGIN + k], with zeros for negative k. N electrons have at least 2^N states, so
# that these lines serve every pattern whose counts are machine integers.
_MARGIN = 32
_PASCAL = np.zeros((63, 2 * _MARGIN), np.int64)
_PASCAL[:, _MARGIN] = 1
for _k in range(_MARGIN + 1, 2 * _MARGIN):
    _PASCAL[1:, _k] = _PASCAL[:-1, _k - 1].cumsum()


def quadrant(pattern: Pattern) -> Counts:
    """The quadrant of P for a pattern."""
    if len(pattern) == 1:
        l, electrons = pattern[0]
        width, l_max = slot_width(comb(4 * l + 2, electrons)), subshell_l_max(l, electrons)
        return unpack(_subshell_p(l, electrons, width)[::-1], width, l_max, l_max + 1)
    l_max = electrons = 0
    states = 1
    for l, n in pattern:
        l_max += (n * (4 * l + 2 - n) - n % 2) // 4
        electrons += n
        states *= comb(4 * l + 2, n)
    if states >= 2**63:
        width = slot_width(states)
        return _with_spins(_pattern_w(pattern, width), electrons, width, l_max)
    width = 32  # One width for most, so that they share subshells.
    if states >> width:
        width = max(width, slot_width(prod(map(_occupations, pattern))))
    w = unpack(_pattern_w(pattern, width), width, l_max, l_max + 1)
    p: Counts = _machine_spin_weights(electrons, len(w)).dot(w)
    return p


def total_quadrant(spec: Superconfiguration) -> Counts:
    """The quadrant of P summed over a superconfiguration's members, without listing them."""
    width = slot_width(spec.n_states)
    w = _pattern_w(spec.fixed_pattern, width)
    for shell in spec.shells:
        w = _convolve(w, _without_spins(_shell_p(shell.n, shell.active, width), shell.active))
    l_max, electrons = spec.extent
    return _with_spins(w, electrons, width, l_max)


@lru_cache(maxsize=4096)
def _occupations(part: tuple[int, int]) -> int:
    """The sum of W for ℓ^N."""
    l, electrons = part
    n, total = 2 * l + 1, 0
    for d in range(electrons // 2 + 1):
        total += comb(n, d) * comb(n - d, electrons - 2 * d)
    return total


def _spin_weights(electrons: int) -> list[list[int]]:
    """P(M_S) = Σ_d C(N − 2d, N₋ − d) W_d: each pair has one spin down, and the others are free."""
    half = electrons // 2
    return [
        [comb(electrons - 2 * d, down - d) if d <= down else 0 for d in range(half + 1)]
        for down in range(half, -1, -1)
    ]


def _machine_spin_weights(electrons: int, rows: int) -> Counts:
    """The first columns of `_spin_weights`, which are slanting lines of Pascal's triangle."""
    line, cell = _PASCAL.strides
    first = electrons * line + (_MARGIN + electrons // 2) * cell
    shape = electrons // 2 + 1, rows
    return np.ndarray(shape, np.int64, _PASCAL, first, (-cell, -2 * line - cell))


def _with_spins(w: Rows, electrons: int, width: int, l_max: int) -> Counts:
    """The quadrant of P from W, for counts of any size."""
    p = [sum(map(mul, w, weights)) for weights in _spin_weights(electrons)]
    return unpack(p, width, l_max, l_max + 1)


def _without_spins(p: Rows, electrons: int) -> Rows:
    """W from P, by solving the sum of `_spin_weights` row by row."""
    w: list[Packed] = []
    for down, row in enumerate(p):
        for d in range(down):
            row -= comb(electrons - 2 * d, down - d) * w[d]
        w.append(row)
    return w


def _pattern_w(pattern: Pattern, width: int) -> Rows:
    """Lone electrons form no pair, so together they are one polynomial, which joins last."""
    subshell_w = _held_subshell_w if width <= 64 else _subshell_w  # Wide ones would fill memory.
    w: Rows = [ONE]
    lone = ONE
    for part in pattern:
        rows = subshell_w(part, width)
        if len(rows) == 1:
            lone *= rows[0]
        else:
            w = _convolve(w, rows) if len(w) > 1 else rows
    return w if lone is ONE else [row * lone for row in w]


def _subshell_w(part: tuple[int, int], width: int) -> Rows:
    l, electrons = part
    if electrons > 3:
        return _without_spins(_subshell_p(l, electrons, width), electrons)
    # With one pair at most, W_0 is e_N, and W_1 follows from the power sums S_p = Σ q^(p(m + ℓ)).
    s1 = gmpy2.pack([1] * (2 * l + 1), width)
    if electrons == 1:
        return [s1]
    s2 = gmpy2.pack([1] * (2 * l + 1), 2 * width)
    if electrons == 2:
        return [(s1 * s1 - s2) >> 1, s2]
    s3 = gmpy2.pack([1] * (2 * l + 1), 3 * width)
    pair = s2 * s1 - s3
    # No three electrons share an orbital, so the lowest power is q^1.
    return [(s1**3 - 3 * pair - s3) // 6 >> width, pair >> width]


_held_subshell_w = lru_cache(maxsize=512)(_subshell_w)


def _subshell_p(l: int, electrons: int, width: int) -> Rows:
    """At fixed M_S the two spins are independent: the row is [2ℓ+1, N₊]_q · [2ℓ+1, N₋]_q."""
    n = 2 * l + 1
    binomials = gaussian_binomials(n, electrons, width)
    l_max = subshell_l_max(l, electrons)
    rows = []
    for down in range(electrons // 2 + 1):
        up = electrons - down
        row_l_max = (up * (n - up) + down * (n - down)) // 2
        rows.append(binomials[up] * binomials[down] << (l_max - row_l_max) * width)
    return rows


def _shell_p(n: int, electrons: int, width: int) -> Rows:
    """As for a subshell, with e_k, the ways to put k electrons of one spin into the shell.

    Newton-Girard gives k e_k = Σ_p (−1)^(p+1) S_p e_(k−p). An electron's power of q is m + n − 1,
    and n − |m| orbitals have each m, so the power sum S_p is (1 + q^p + … + q^(p(n−1)))².
    """
    e = [ONE]
    for k in range(1, electrons + 1):
        if 2 * k > n * n:  # Holes count like electrons.
            e.append(e[n * n - k] << (2 * k - n * n) * (n - 1) * width)
            continue
        total = ZERO
        for p in range(k, 0, -1):
            total = times_run(times_run(e[k - p], n, p * width), n, p * width) - total
        e.append(gmpy2.divexact(total, k))
    unused = (electrons * (n - 1) - shell_l_max(n, electrons)) * width
    return [e[electrons - down] * e[down] >> unused for down in range(electrons // 2 + 1)]


def _convolve(a: Rows, b: Rows) -> Rows:
    """Join two groups of electrons: their pairs add, and so do their M_L."""
    joined = [ZERO] * (len(a) + len(b) - 1)
    for pairs, row in enumerate(b):
        for other in a:
            joined[pairs] += row * other
            pairs += 1
    return joined
