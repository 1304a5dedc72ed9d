"""The multiplets of N fermions that each carry two angular momenta, j_u and j_v.

The subshell ℓ^N is the case j_u = ℓ and j_v = 1/2. A nuclear shell with isospin has j_u = j and
j_v = 1/2, and a jj subshell has j_v = 0.

The 2j + 1 projections of a momentum are numbered 0, 1, 2, … from the lowest.
"""

from collections import defaultdict
from fractions import Fraction
from math import comb

from termdb.common.integers import Integer, whole
from termdb.common.limits import MAX_N
from termdb.engine.counts.terms import term_counts
from termdb.engine.packing import ONE, ZERO, Packed, gaussian_binomials, slot_width, unpack
from termdb.errors import InputError, LimitError
from termdb.notation.momentum import Half, doubled, format_half
from termdb.notation.size import check_cells, check_states

_MAX_WORK = 10**12  # So many operations on bits take about half a minute.


def shell(ju: Half, jv: Half, fermions: Integer) -> dict[tuple[Fraction, Fraction], int]:
    """Count the multiplets of identical fermions that each carry two angular momenta.

    Parameters
    ----------
    ju : int, float, Fraction or str
        The first momentum of one fermion, such as 2, 3.5 or "7/2".
    jv : int, float, Fraction or str
        The second momentum. It is 1/2 for a spin or an isospin, and 0 for a jj subshell.
    fermions : int
        The number of fermions.

    Returns
    -------
    dict of (Fraction, Fraction) to int
        The number of multiplets for each pair of totals (J_u, J_v) that occurs, in order of J_v
        and then of J_u.

    Raises
    ------
    InputError
        If a momentum is negative or not a multiple of 1/2, or the shell cannot hold the fermions.
    LimitError
        If the shell is too large to count.

    Examples
    --------
    Two p electrons have the terms 1S, 1D and 3P.

    >>> import termdb
    >>> for (l, s), count in termdb.shell(1, "1/2", 2).items():
    ...     print(l, s, count)
    0 0 1
    2 0 1
    1 1 1
    """
    two_ju = doubled(ju, "JU")
    two_jv = doubled(jv, "JV")
    fermions = whole(fermions, "the number of fermions")
    _check_momentum("JU", two_ju)
    _check_momentum("JV", two_jv)
    name = f"the shell ({format_half(two_ju)}, {format_half(two_jv)})"
    capacity = (two_ju + 1) * (two_jv + 1)
    if not 0 <= fermions <= capacity:
        raise InputError(f"{name} holds 0 to {capacity} fermions, not {fermions}")
    fermions = min(fermions, capacity - fermions)  # Holes count like fermions.
    name += f" with {fermions} fermions or holes"
    check_states(name, [(capacity, fermions)])

    # The count loops over the projections of its second momentum, so that must be the smaller.
    if two_ju >= two_jv:
        counts = _count_multiplets(name, two_ju + 1, two_jv + 1, fermions)
    else:
        swapped = _count_multiplets(name, two_jv + 1, two_ju + 1, fermions)
        counts = {(two_u, two_v): count for (two_v, two_u), count in swapped.items()}
    return {
        (Fraction(two_u, 2), Fraction(two_v, 2)): counts[two_u, two_v]
        for two_u, two_v in sorted(counts, key=lambda totals: totals[::-1])
    }


def _check_momentum(name: str, two_j: int) -> None:
    if two_j < 0:
        raise InputError(f"{name} is {format_half(two_j)}, but a momentum cannot be negative")
    if two_j > 2 * MAX_N:
        raise LimitError(f"{name} is {format_half(two_j)}, past the limit of {MAX_N:,}")


def _lowest_sum(fermions: int, states_per_projection: int) -> int:
    """Return the lowest sum of the fermions' projection numbers that the Pauli principle allows."""
    return sum(fermion // states_per_projection for fermion in range(fermions))


def _count_multiplets(name: str, n_u: int, n_v: int, fermions: int) -> dict[tuple[int, int], int]:
    """Return Q(J_u, J_v) by (2 J_u, 2 J_v), for momenta that have n_u and n_v projections."""
    lowest_u = _lowest_sum(fermions, n_v)
    lowest_v = _lowest_sum(fermions, n_u)
    two_u_max = fermions * (n_u - 1) - 2 * lowest_u
    two_v_max = fermions * (n_v - 1) - 2 * lowest_v
    cells = (two_u_max + 1) * (two_v_max + 1)
    check_cells(name, cells)
    width = slot_width(comb(n_u * n_v, fermions))
    work = cells * width * max(0, n_v - 2) * fermions * min(fermions, n_u)
    if work > _MAX_WORK:
        raise LimitError(f"{name} would take too long: use fewer fermions or smaller momenta")

    by_sum_v = _distribution(n_u, n_v, fermions, width)
    # Only the quadrant M_u, M_v ≥ 0 is needed. It starts at the middle of each axis.
    middle_u = lowest_u + (two_u_max + 1) // 2
    middle_v = lowest_v + (two_v_max + 1) // 2
    rows = [by_sum_v[fermions, sum_v] for sum_v in range(middle_v, lowest_v + two_v_max + 1)]
    q = term_counts(unpack(rows, width, middle_u, two_u_max // 2 + 1))
    counts = {}
    for v_index, row in enumerate(q.tolist()):
        for u_index, count in enumerate(row):
            if count:
                counts[2 * u_index + two_u_max % 2, 2 * v_index + two_v_max % 2] = count
    return counts


def _distribution(n_u: int, n_v: int, fermions: int, width: int) -> dict[tuple[int, int], Packed]:
    """Return P(M_u, M_v). The k fermions that share one m_v contribute q^(k(k−1)/2) [n_u, k]_q.

    The values of m_v are filled one at a time. A key is the number of fermions placed and the sum
    of their m_v numbers. Its value is a polynomial whose power is the sum of their m_u numbers.
    """
    binomials = gaussian_binomials(n_u, min(fermions, n_u), width)
    sums: dict[tuple[int, int], Packed] = {(0, 0): ONE}
    for m_v in range(n_v):
        later_capacity = (n_v - 1 - m_v) * n_u
        next_sums: dict[tuple[int, int], Packed] = defaultdict(lambda: ZERO)
        for (placed, sum_v), polynomial in sums.items():
            remaining = fermions - placed
            for k in range(max(0, remaining - later_capacity), min(remaining, n_u) + 1):
                lowest_power = k * (k - 1) // 2
                product = (polynomial * binomials[k]) << (lowest_power * width)
                next_sums[placed + k, sum_v + k * m_v] += product
        sums = next_sums
    return sums
