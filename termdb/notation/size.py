"""Find how large a distribution will be by arithmetic alone, and refuse one that is too large."""

import math
from collections.abc import Iterable, Sequence

from termdb.common.limits import MAX_CELLS, MAX_STATES_EXPONENT
from termdb.errors import LimitError

# A configuration with no more one-electron states than this is within every limit. The worst case
# is one half-filled subshell, whose P(M_L, M_S) has 7,201 × 121 cells.
SAFE_CAPACITY = 240


def abridge(text: object, width: int = 60) -> str:
    """Cut text down to a length that can stand in a message."""
    whole = str(text)
    if len(whole) <= width:
        return whole
    return f"{whole[: width - 1]}…"


def subshell_l_max(l: int, electrons: int) -> int:
    """Return the largest M_L of ℓ^N. Each spin fills m = ℓ, ℓ−1, … with half of the electrons."""
    down = electrons // 2
    up = electrons - down
    return (up * (2 * l + 1 - up) + down * (2 * l + 1 - down)) // 2


def shell_l_max(n: int, electrons: int) -> int:
    """Return the largest M_L of a whole shell, where 2(n − m) one-electron states have m_ℓ = m."""
    l_max = 0
    holes = 2 * n * n - electrons
    unplaced = min(electrons, holes)
    for m in range(n - 1, 0, -1):
        if not unplaced:
            break
        placed = min(unplaced, 2 * (n - m))
        l_max += m * placed
        unplaced -= placed
    return l_max


def count_fillings(groups: Iterable[tuple[int, int]]) -> int:
    """Return the product of C(g, N) over groups of g one-electron states that hold N electrons."""
    return math.prod(math.comb(capacity, electrons) for capacity, electrons in groups)


def check_states(what: object, groups: Sequence[tuple[int, int]]) -> None:
    """Refuse `what` if its groups, each a (capacity, electrons), have too many states."""
    # C(g, N) < 2^g < 10^(g/3), so a small total capacity needs no further work.
    if sum(capacity for capacity, _ in groups) < 3 * MAX_STATES_EXPONENT:
        return
    log_states = sum(_log_binomial(capacity, electrons) for capacity, electrons in groups)
    exponent = log_states / math.log(10)
    # The exact count is only worked out once the estimate shows that it is small enough for that.
    if exponent > MAX_STATES_EXPONENT + 1 or count_fillings(groups) > 10**MAX_STATES_EXPONENT:
        raise LimitError(
            f"{abridge(what)} has about 10^{exponent:.0f} states, past the limit of "
            f"10^{MAX_STATES_EXPONENT}"
        )


def _log_binomial(capacity: int, electrons: int) -> float:
    holes = capacity - electrons
    return math.lgamma(capacity + 1) - math.lgamma(electrons + 1) - math.lgamma(holes + 1)


def check_cells(what: object, cells: int) -> None:
    """Refuse `what` if its distribution P has too many cells."""
    if cells > MAX_CELLS:
        raise LimitError(
            f"{abridge(what)} needs {cells:,} cells of P, past the limit of {MAX_CELLS:,}"
        )
