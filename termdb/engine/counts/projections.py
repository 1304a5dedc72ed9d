"""P(M_L, M_S), the number of states with each pair of projections.

P is even in both, so only the quadrant M_L, M_S ≥ 0 is kept: an array [k, M_L] in which
M_S = k for an even number of electrons and k + 1/2 for an odd one.

On the way there, a distribution is a list of packed polynomials, one for each M_S from −S_max to
S_max, whose power of q is M_L + L_max.
"""

from collections.abc import Sequence
from functools import lru_cache
from operator import add

from termdb.engine.packing import ONE, ZERO, Counts, Packed, gaussian_binomials, slot_width, unpack
from termdb.notation import Pattern, Superconfiguration
from termdb.notation.configuration import count_states, extent
from termdb.notation.size import shell_l_max, subshell_l_max

Rows = Sequence[Packed]


def quadrant(pattern: Pattern) -> Counts:
    """The quadrant of P for a pattern."""
    width = slot_width(count_states(pattern))
    return _to_quadrant(_rows(pattern, width), width, extent(pattern)[0])


def total_quadrant(spec: Superconfiguration) -> Counts:
    """The quadrant of P summed over a superconfiguration's members, without listing them."""
    width = slot_width(spec.n_states)
    rows = _rows(spec.fixed_pattern, width)
    for shell in spec.shells:
        rows = _convolve(rows, _shell_rows(shell.n, shell.active, width))
    return _to_quadrant(rows, width, spec.extent[0])


def _to_quadrant(rows: Rows, width: int, l_max: int) -> Counts:
    return unpack(rows[len(rows) // 2 :], width, l_max, l_max + 1)


def _rows(pattern: Pattern, width: int) -> Rows:
    several = tuple([part for part in pattern if part[1] > 1])
    rows: Rows = [ONE]
    if width > 64:
        for l, electrons in several:
            rows = _convolve(rows, _subshell_rows(l, electrons, width))
    elif several:
        rows = _shared_rows(several, width)
    # A lone electron's M_L and M_S are independent: its spin adds each row to the next, and its
    # orbit multiplies every row by 1 + q + … + q^2ℓ, which is done once for all such electrons.
    orbits = ONE
    for l, electrons in pattern:
        if electrons == 1:
            rows = list(map(add, [ZERO, *rows], [*rows, ZERO]))
            if l:
                orbits *= ((ONE << (2 * l + 1) * width) - 1) // ((ONE << width) - 1)
    if orbits == 1:
        return rows
    return _mirror(list(map(orbits.__mul__, rows[: (len(rows) + 1) // 2])), len(rows))


@lru_cache(maxsize=512)
def _shared_rows(pattern: Pattern, width: int) -> Rows:
    """Patterns that begin alike share that product. Wide ones are too large to be worth holding."""
    if len(pattern) == 1:
        return _subshell_rows(*pattern[0], width)
    return _convolve(_shared_rows(pattern[:-1], width), _shared_rows(pattern[-1:], width))


def _subshell_rows(l: int, electrons: int, width: int) -> Rows:
    """At fixed M_S the two spins are independent: the row is [2ℓ+1, N₊]_q · [2ℓ+1, N₋]_q."""
    n = 2 * l + 1
    binomials = gaussian_binomials(n, electrons, width)
    l_max = subshell_l_max(l, electrons)
    half = []
    for up in range(electrons // 2 + 1):
        down = electrons - up
        row_l_max = (up * (n - up) + down * (n - down)) // 2
        half.append(binomials[up] * binomials[down] << (l_max - row_l_max) * width)
    return _mirror(half, electrons + 1)


def _shell_rows(n: int, electrons: int, width: int) -> Rows:
    """As for a subshell, with the coefficient of z^k in Π_ℓ Π_m (1 + z q^m) for each spin.

    Here an electron's power of q is m + n − 1, which keeps the powers positive.
    """
    one_spin = [ONE] + [ZERO] * electrons
    for l in range(n):
        binomials = gaussian_binomials(2 * l + 1, min(electrons, 2 * l + 1), width)
        lowest = [(k * (n - 1 - l) + k * (k - 1) // 2) * width for k in range(len(binomials))]
        one_spin = [
            sum(
                binomials[k] * one_spin[total - k] << lowest[k]
                for k in range(min(total + 1, len(binomials)))
            )
            for total in range(electrons + 1)
        ]
    unused = (electrons * (n - 1) - shell_l_max(n, electrons)) * width
    half = [one_spin[up] * one_spin[electrons - up] >> unused for up in range(electrons // 2 + 1)]
    return _mirror(half, electrons + 1)


def _convolve(a: Rows, b: Rows) -> Rows:
    """Join two groups of electrons. Both are even in M_S, which saves three products in four."""
    if len(a) < len(b):
        a, b = b, a
    last = len(b) - 1
    count = len(a) + last
    needed = (count + 1) // 2
    padded = [ZERO] * last + list(a)
    # Row k of the result is Σ_j b[j] (a[k − j] + a[k − last + j]), the middle row of b alone.
    if last % 2:
        half = [ZERO] * needed
    else:
        half = list(map(b[last // 2].__mul__, padded[last // 2 : last // 2 + needed]))
    for j in range(len(b) // 2):
        pairs = map(add, padded[last - j : last - j + needed], padded[j:])
        half = list(map(add, half, map(b[j].__mul__, pairs)))
    return _mirror(half, count)


def _mirror(half: list[Packed], count: int) -> Rows:
    return half + half[: count // 2][::-1]
