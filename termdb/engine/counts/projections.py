"""P(M_L, M_S), the number of states with each pair of projections.

P is even in both projections, so only the quadrant M_L, M_S ≥ 0 is kept. It is an array with the
indices [⌊M_S⌋, M_L].

During the calculation, a distribution is a list of packed polynomials, which are called its rows.
The power of q is M_L + L_max. Two distributions are used:

- In P, row d counts the states with d spins down, for d up to N/2.
- In W, row d counts the ways to occupy the orbitals so that d of them hold a pair of electrons.
  It ignores the spins of the unpaired electrons.

W has smaller numbers than P, and the W of two groups of electrons is the convolution of their own.
So the subshells are joined in W, and the spins are added last.

Every count passes through `quadrant`, so this file avoids function calls where they can be saved.
"""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from math import comb, prod
from operator import mul

import gmpy2
import numpy as np

from termdb.common.progress import with_progress
from termdb.engine.packing import (
    ONE,
    ZERO,
    Counts,
    Packed,
    gaussian_binomials,
    slot_width,
    times_geometric_sum,
    unpack,
)
from termdb.notation import Pattern, Superconfiguration
from termdb.notation.size import shell_l_max, subshell_l_max
from termdb.notation.supershell import Supershell

PackedRows = Sequence[Packed]

# A pattern whose counts have this many bits can take seconds, and so reports its progress.
_SLOW_WIDTH = 200

# Pascal's triangle has C(n, k) at [n, _MARGIN + k], and zeros for negative k. N electrons have at
# least 2^N states, so 63 rows are enough for every pattern whose counts fit in int64.
_MARGIN = 32
_PASCAL = np.zeros((63, 2 * _MARGIN), np.int64)
_PASCAL[:, _MARGIN] = 1
for _column in range(_MARGIN + 1, 2 * _MARGIN):
    _PASCAL[1:, _column] = _PASCAL[:-1, _column - 1].cumsum()


def quadrant(pattern: Pattern) -> Counts:
    """Return the quadrant of P for a pattern, from P(M_S) = Σ_d C(N − 2d, N₋ − d) W_d."""
    if len(pattern) == 1:
        l, electrons = pattern[0]
        width = slot_width(comb(4 * l + 2, electrons))
        l_max = subshell_l_max(l, electrons)
        # The rows of P begin at the highest M_S, and the quadrant begins at the lowest.
        return unpack(_subshell_p(l, electrons, width)[::-1], width, l_max, l_max + 1)

    l_max = electrons = 0
    n_states = 1
    for l, occupation in pattern:
        l_max += (occupation * (4 * l + 2 - occupation) - occupation % 2) // 4  # subshell_l_max
        electrons += occupation
        n_states *= comb(4 * l + 2, occupation)
    if n_states >= 2**63:
        width = slot_width(n_states)
        subshells: Iterable[tuple[int, int]] = pattern
        if width >= _SLOW_WIDTH:
            subshells = with_progress("joining subshells", pattern)
        return _add_spins(_pattern_w(subshells, width), electrons, width, l_max)

    # Most patterns use the same width, so that they can share the cached W of their subshells.
    width = 32
    if n_states >= 2**32:
        sum_of_w = prod(map(_sum_of_subshell_w, pattern))
        width = max(width, slot_width(sum_of_w))
    w = unpack(_pattern_w(pattern, width), width, l_max, l_max + 1)
    p: Counts = _spin_weights_int64(electrons, len(w)).dot(w)
    return p


def total_quadrant(superconfiguration: Superconfiguration) -> Counts:
    """Return the quadrant of P, summed over a superconfiguration's members without listing them."""
    width = slot_width(superconfiguration.n_states)
    w = _pattern_w(superconfiguration.fixed_pattern, width)
    for shell in superconfiguration.shells:
        shell_p = _shell_p(shell.n, shell.active, width)
        w = _convolve(w, _remove_spins(shell_p, shell.active))
    for supershell in superconfiguration.supershells:
        supershell_p = _supershell_p(supershell, width)
        w = _convolve(w, _remove_spins(supershell_p, supershell.active))
    l_max, electrons = superconfiguration.extent
    return _add_spins(w, electrons, width, l_max)


@lru_cache(maxsize=4096)
def _sum_of_subshell_w(subshell: tuple[int, int]) -> int:
    """Return Σ_d C(2ℓ+1, d) C(2ℓ+1−d, N−2d), the sum of all the coefficients of W for ℓ^N."""
    l, electrons = subshell
    orbitals = 2 * l + 1
    total = 0
    for pairs in range(electrons // 2 + 1):
        total += comb(orbitals, pairs) * comb(orbitals - pairs, electrons - 2 * pairs)
    return total


def _spin_weights(electrons: int) -> list[list[int]]:
    """Return the matrix C(N − 2d, N₋ − d) that turns W into P, with the lowest M_S first.

    Each of the d pairs has one spin down. The other N₋ − d spins down may belong to any of the
    N − 2d unpaired electrons.
    """
    half = electrons // 2
    matrix = []
    for down in range(half, -1, -1):
        row = [comb(electrons - 2 * pairs, down - pairs) for pairs in range(down + 1)]
        matrix.append(row + [0] * (half - down))
    return matrix


def _spin_weights_int64(electrons: int, columns: int) -> Counts:
    """Return the first columns of `_spin_weights` as a view into Pascal's triangle.

    In C(N − 2d, N₋ − d), the next M_S is one cell to the left. The next d is two rows up and one
    cell to the left. So strides can describe the whole matrix, and nothing is computed or copied.
    """
    row_bytes, cell_bytes = _PASCAL.strides
    offset = electrons * row_bytes + (_MARGIN + electrons // 2) * cell_bytes
    shape = (electrons // 2 + 1, columns)
    strides = (-cell_bytes, -2 * row_bytes - cell_bytes)
    return np.ndarray(shape, np.int64, _PASCAL, offset, strides)


def _add_spins(w: PackedRows, electrons: int, width: int, l_max: int) -> Counts:
    """Return the quadrant of P from W. The counts may have any size."""
    p = [sum(map(mul, w, weights)) for weights in _spin_weights(electrons)]
    return unpack(p, width, l_max, l_max + 1)


def _remove_spins(p: PackedRows, electrons: int) -> PackedRows:
    """Return W from P, by solving P(N₋) = Σ_d C(N − 2d, N₋ − d) W_d one row at a time."""
    w: list[Packed] = []
    for down, row in enumerate(p):
        for pairs in range(down):
            row -= comb(electrons - 2 * pairs, down - pairs) * w[pairs]
        w.append(row)
    return w


def _pattern_w(pattern: Iterable[tuple[int, int]], width: int) -> PackedRows:
    """Return W for a pattern, which is the convolution of the W of its subshells.

    A subshell with one electron cannot hold a pair, so its W has only one row. The rows of all
    such subshells are multiplied together first, which costs less.
    """
    # Caching the wide polynomials would fill the memory.
    subshell_w = _cached_subshell_w if width <= 64 else _subshell_w
    w: PackedRows = [ONE]
    single_electrons = ONE
    for subshell in pattern:
        rows = subshell_w(subshell, width)
        if len(rows) == 1:
            single_electrons *= rows[0]
        elif len(w) == 1:
            w = rows
        else:
            w = _convolve(w, rows)
    if single_electrons is ONE:
        return w
    return [row * single_electrons for row in w]


def _subshell_w(subshell: tuple[int, int], width: int) -> PackedRows:
    """Return W for ℓ^N.

    Up to three electrons have at most one pair. Their W follows directly from the power sums
    S_p = Σ_m q^(p(m + ℓ)):

        N = 1:  W_0 = S_1
        N = 2:  W_0 = (S_1² − S_2) / 2             W_1 = S_2
        N = 3:  W_0 = (S_1³ − 3 W_1 − S_3) / 6     W_1 = S_2 S_1 − S_3
    """
    l, electrons = subshell
    if electrons > 3:
        return _remove_spins(_subshell_p(l, electrons, width), electrons)
    s1 = gmpy2.pack([1] * (2 * l + 1), width)
    if electrons == 1:
        return [s1]
    s2 = gmpy2.pack([1] * (2 * l + 1), 2 * width)
    if electrons == 2:
        return [(s1 * s1 - s2) >> 1, s2]
    s3 = gmpy2.pack([1] * (2 * l + 1), 3 * width)
    one_pair = s2 * s1 - s3
    no_pair = (s1**3 - 3 * one_pair - s3) // 6
    # Three electrons cannot all have m = −ℓ, so the lowest power is q^1. Shift it to q^0.
    return [no_pair >> width, one_pair >> width]


_cached_subshell_w = lru_cache(maxsize=512)(_subshell_w)


def _subshell_p(l: int, electrons: int, width: int) -> PackedRows:
    """Return the rows of P for ℓ^N, each of which is [2ℓ+1, N₊]_q · [2ℓ+1, N₋]_q.

    At a fixed M_S, the N₊ electrons of spin up and the N₋ of spin down are independent.
    """
    orbitals = 2 * l + 1
    binomials = gaussian_binomials(orbitals, electrons, width)
    l_max = subshell_l_max(l, electrons)
    rows = []
    for down in range(electrons // 2 + 1):
        up = electrons - down
        row_l_max = (up * (orbitals - up) + down * (orbitals - down)) // 2
        # The shift puts M_L = 0 at the same power of q in every row.
        rows.append((binomials[up] * binomials[down]) << ((l_max - row_l_max) * width))
    return rows


def _shell_p(n: int, electrons: int, width: int) -> PackedRows:
    """Return the rows of P for the whole shell n, each of which is e_N₊ · e_N₋.

    Here e_k counts the ways to put k electrons of one spin into the shell. The Newton-Girard
    identity gives it as k e_k = Σ_p (−1)^(p+1) S_p e_(k−p). One electron has the power m + n − 1,
    and n − |m| orbitals have each m. So the power sum S_p is (1 + q^p + … + q^(p(n−1)))².
    """
    orbitals = n * n
    one_spin = [ONE]
    for k in range(1, electrons + 1):
        if 2 * k > orbitals:
            # Holes count like electrons, but their powers of q are lower.
            shift = (2 * k - orbitals) * (n - 1) * width
            one_spin.append(one_spin[orbitals - k] << shift)
            continue
        total = ZERO
        for power in range(k, 0, -1):
            term = times_geometric_sum(one_spin[k - power], n, power * width)
            term = times_geometric_sum(term, n, power * width)
            total = term - total
        one_spin.append(gmpy2.divexact(total, k))
    # The Pauli principle leaves the lowest powers empty. Shift M_L = −L_max to q^0.
    empty_bits = (electrons * (n - 1) - shell_l_max(n, electrons)) * width
    return [
        (one_spin[electrons - down] * one_spin[down]) >> empty_bits
        for down in range(electrons // 2 + 1)
    ]


def _supershell_p(supershell: Supershell, width: int) -> PackedRows:
    """Return the rows of P for a supershell, each of which is e_N₊ · e_N₋.

    Here e_k counts the ways to put k electrons of one spin into the supershell. It is the
    coefficient of z^k in the product of 1 + z q^(m + ℓ_max) over all the orbitals.
    """
    electrons = supershell.active
    highest_l = max(l for _, l in supershell.subshells)
    one_spin = [ONE] + [ZERO] * electrons
    for _, l in supershell.subshells:
        for power in range(highest_l - l, highest_l + l + 1):
            for k in range(electrons, 0, -1):
                one_spin[k] += one_spin[k - 1] << (power * width)
    # The Pauli principle leaves the lowest powers empty. Shift M_L = −L_max to q^0.
    empty_bits = (electrons * highest_l - supershell.l_max) * width
    return [
        (one_spin[electrons - down] * one_spin[down]) >> empty_bits
        for down in range(electrons // 2 + 1)
    ]


def _convolve(first: PackedRows, second: PackedRows) -> PackedRows:
    """Return W for two groups of electrons together. Their pairs add, and so do their M_L."""
    joined = [ZERO] * (len(first) + len(second) - 1)
    for pairs, second_row in enumerate(second):
        for first_row in first:
            joined[pairs] += second_row * first_row
            pairs += 1
    return joined
