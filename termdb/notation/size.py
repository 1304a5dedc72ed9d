"""How large a distribution will be, by arithmetic alone."""

import math
from collections.abc import Iterable, Sequence

from termdb.common.limits import MAX_CELLS, MAX_STATES_EXPONENT
from termdb.errors import LimitError

# A configuration with no more one-electron states than this is within every limit: the worst is
# one half-filled subshell, with 7,201 × 121 cells.
SAFE_PLACES = 240


def abridge(text: object, width: int = 60) -> str:
    """Text short enough to stand in a message."""
    whole = str(text)
    return whole if len(whole) <= width else f"{whole[: width - 1]}…"


def subshell_l_max(l: int, electrons: int) -> int:
    """The largest M_L of ℓ^N: each spin fills m = ℓ, ℓ−1, … with half of the electrons."""
    down, up = electrons // 2, (electrons + 1) // 2
    return (up * (2 * l + 1 - up) + down * (2 * l + 1 - down)) // 2


def shell_l_max(n: int, electrons: int) -> int:
    """The largest M_L in a whole shell, where 2(n − m) one-electron states have m_ℓ = m."""
    total, left = 0, min(electrons, 2 * n * n - electrons)
    for m in range(n - 1, 0, -1):
        if not left:
            break
        taken = min(left, 2 * (n - m))
        total, left = total + m * taken, left - taken
    return total


def count_states(groups: Iterable[tuple[int, int]]) -> int:
    """The product of C(places, electrons) over groups of one-electron states."""
    return math.prod(math.comb(places, electrons) for places, electrons in groups)


def check_states(what: object, groups: Sequence[tuple[int, int]]) -> None:
    if sum(places for places, _ in groups) < 3 * MAX_STATES_EXPONENT:  # C(g, N) < 2^g
        return
    digits = sum(
        math.lgamma(g + 1) - math.lgamma(k + 1) - math.lgamma(g - k + 1) for g, k in groups
    ) / math.log(10)
    if digits > MAX_STATES_EXPONENT + 1 or count_states(groups) > 10**MAX_STATES_EXPONENT:
        raise LimitError(
            f"{abridge(what)} has about 10^{digits:.0f} states, past the limit of "
            f"10^{MAX_STATES_EXPONENT}"
        )


def check_cells(what: object, cells: int) -> None:
    if cells > MAX_CELLS:
        raise LimitError(
            f"{abridge(what)} needs {cells:,} cells of P, past the limit of {MAX_CELLS:,}"
        )
