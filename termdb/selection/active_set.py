"""Read lists of subshells: those to excite from, and GRASP's active sets."""

import re
from functools import lru_cache

from termdb.engine.models.pool import SubshellKey
from termdb.errors import InputError
from termdb.notation import Subshell
from termdb.notation.momentum import from_letter, letter
from termdb.notation.size import abridge

_SUBSHELL_NAME = re.compile(
    r"(?P<n>[0-9]{1,9})"
    r"(?P<l>[A-Za-z]|\[[0-9]{1,9}\])"  # d, or [25] where the letters have run out
)


@lru_cache(maxsize=16)
def read_subshell_list(text: str, purpose: str) -> frozenset[SubshellKey]:
    """Return the (n, ℓ) of each subshell in `2s,2p` or `2s 2p`. An error names their purpose."""
    subshells = set()
    for word in re.split(r"[\s,.]+", text.strip()):
        match = _SUBSHELL_NAME.fullmatch(word)
        if not match:
            raise InputError(f"{abridge(word)!r} is not a subshell {purpose}: write them as 2s,2p")
        n, l = int(match["n"]), from_letter(match["l"])
        Subshell(n, l, 0)  # This refuses a subshell that does not exist, such as 3f.
        subshells.add((n, l))
    return frozenset(subshells)


def read_active_set(text: str) -> tuple[int, ...]:
    """Return the highest n for each ℓ in `7s,7p,6d,5f`. An ℓ that is left out gets 0."""
    highest_n: dict[int, int] = {}
    for n, l in sorted(read_subshell_list(text, "of an active set")):
        if l in highest_n:
            raise InputError(
                f"the active set has both {highest_n[l]}{letter(l)} and {n}{letter(l)}: give only "
                "the highest n for each ℓ, as in 7s,7p,6d,5f"
            )
        highest_n[l] = n
    highest_l = max(highest_n)
    return tuple(highest_n.get(l, 0) for l in range(highest_l + 1))
