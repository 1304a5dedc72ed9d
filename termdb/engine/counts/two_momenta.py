"""N fermions that each carry two angular momenta, j_u and j_v.

ℓ^N is the case j_v = 1/2, a nuclear shell with isospin has j_u = j, and a jj subshell j_v = 0.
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

_MOST_WORK = 10**12  # About half a minute.


def shell(ju: Half, jv: Half, fermions: Integer) -> dict[tuple[Fraction, Fraction], int]:
    """The number of multiplets with each pair of totals (J_u, J_v)."""
    two_ju, two_jv = doubled(ju, "JU"), doubled(jv, "JV")
    fermions = whole(fermions, "the number of fermions")
    for name, twice in (("JU", two_ju), ("JV", two_jv)):
        if twice < 0:
            raise InputError(f"{name} is {format_half(twice)}, but a momentum is not negative")
        if twice > 2 * MAX_N:
            raise LimitError(f"{name} is {format_half(twice)}, past the limit of {MAX_N:,}")
    what = f"the shell ({format_half(two_ju)}, {format_half(two_jv)})"
    places = (two_ju + 1) * (two_jv + 1)
    if not 0 <= fermions <= places:
        raise InputError(f"{what} holds 0 to {places} fermions, not {fermions}")
    fermions = min(fermions, places - fermions)
    what += f" with {fermions} fermions or holes"
    check_states(what, [(places, fermions)])
    if two_ju >= two_jv:
        counts = _count(what, two_ju + 1, two_jv + 1, fermions)
    else:
        counts = {(u, v): q for (v, u), q in _count(what, two_jv + 1, two_ju + 1, fermions).items()}
    ordered = sorted(counts, key=lambda pair: pair[::-1])
    return {(Fraction(u, 2), Fraction(v, 2)): counts[u, v] for u, v in ordered}


def _lowest(fermions: int, alike: int) -> int:
    """The least sum of state numbers 0, 1, 2, … when `alike` states share each number."""
    return sum(i // alike for i in range(fermions))


def _count(what: str, n_u: int, n_v: int, fermions: int) -> dict[tuple[int, int], int]:
    """The fermions that share one m_v give a Gaussian binomial; add one m_v at a time."""
    low_u, low_v = _lowest(fermions, n_v), _lowest(fermions, n_u)
    two_u_max, two_v_max = fermions * (n_u - 1) - 2 * low_u, fermions * (n_v - 1) - 2 * low_v
    cells = (two_u_max + 1) * (two_v_max + 1)
    check_cells(what, cells)
    width = slot_width(comb(n_u * n_v, fermions))
    if cells * width * max(0, n_v - 2) * fermions * min(fermions, n_u) > _MOST_WORK:
        raise LimitError(f"{what} would take too long")
    binomials = gaussian_binomials(n_u, min(fermions, n_u), width)
    sums: dict[tuple[int, int], Packed] = {(0, 0): ONE}  # (fermions, Σ of their m_v numbers)
    for v in range(n_v):
        room_later = (n_v - 1 - v) * n_u
        following: dict[tuple[int, int], Packed] = defaultdict(lambda: ZERO)
        for (placed, sum_v), polynomial in sums.items():
            left = fermions - placed
            for k in range(max(0, left - room_later), min(left, n_u) + 1):
                shifted = polynomial * binomials[k] << k * (k - 1) // 2 * width
                following[placed + k, sum_v + k * v] += shifted
        sums = following
    rows = [sums[fermions, low_v + i] for i in range((two_v_max + 1) // 2, two_v_max + 1)]
    q = term_counts(unpack(rows, width, low_u + (two_u_max + 1) // 2, two_u_max // 2 + 1))
    return {
        (2 * i + two_u_max % 2, 2 * k + two_v_max % 2): count
        for k, row in enumerate(q.tolist())
        for i, count in enumerate(row)
        if count
    }
