"""Conditions on the electrons in a subshell, a whole shell, or some subshells of one shell."""

import re
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from termdb.engine.models.pool import mask_capacity
from termdb.errors import InputError, NotationError
from termdb.notation import Subshell
from termdb.notation.momentum import from_letter
from termdb.notation.size import abridge
from termdb.notation.subshell import check_n, from_canonical

LIST_OF_LETTERS = r"\[ *[A-Za-z](?: *, *[A-Za-z])* *\]"  # the [s,p] of FAC's 3[s,p]
_CONDITION = re.compile(
    r"(?P<n>[0-9]{1,9})"
    r"(?P<subshells>\*"  # a whole shell, as in 5*
    r"|[A-Za-z]|\[[0-9]{1,9}\]"  # or one subshell, as in 4f or 30[25]
    rf"|{LIST_OF_LETTERS})"  # or several
    r" *(?P<comparison><=|>=|==|<|>|=|)"  # which FAC lets a user leave out
    r" *(?P<electrons>[0-9]{1,9})"
)
_TO_ASCII = str.maketrans({"≤": "<=", "≥": ">="})


class Condition(NamedTuple):
    """The subshells of shell `n` in `mask` together hold from `low` to `high` electrons."""

    n: int
    mask: int
    low: int
    high: int


def whole_shell_mask(n: int) -> int:
    """Return the mask of all the subshells of a shell."""
    return (1 << n) - 1


def read_subshell_mask(n_digits: str, subshells: str) -> tuple[int, int]:
    """Return n and the mask for the two halves of `4f`, `30[25]`, `5*` or `3[s,p]`."""
    n = int(n_digits)
    check_n(n, f"{n_digits}{subshells}")
    if subshells == "*":
        return n, whole_shell_mask(n)
    symbols = re.findall("[A-Za-z]", subshells) or [subshells]  # [25] has no letters.
    mask = 0
    for symbol in symbols:
        subshell = Subshell(n, from_letter(symbol), 0)  # This refuses 3f, which does not exist.
        mask |= 1 << subshell.l
    return n, mask


def read_condition(text: str, needs_comparison: bool = True) -> Condition:
    """Read `4f>=10` or `5*<=1`. After a semicolon, FAC also lets `3s2` stand for `3s=2`."""
    if not isinstance(text, str):
        raise InputError(f"a condition is text such as '4f>=10', not {abridge(repr(text))}")
    match = _CONDITION.fullmatch(text.translate(_TO_ASCII).strip())
    if not match or (needs_comparison and not match["comparison"]):
        raise NotationError(
            f"{abridge(text)!r} is not a condition: write a subshell or a shell, one of < <= = >= "
            '>, and a number of electrons, in quotes: "4f>=10" or "5*<=1". For several subshells '
            'of one shell, write "3[s,p]>6"'
        )
    try:
        n, mask = read_subshell_mask(match["n"], match["subshells"])
    except InputError as error:
        raise type(error)(f"the condition {text}: {error}") from None

    electrons = int(match["electrons"])
    capacity = mask_capacity(mask)
    ranges = {
        "<": (0, electrons - 1),
        "<=": (0, electrons),
        ">=": (electrons, capacity),
        ">": (electrons + 1, capacity),
    }
    low, high = ranges.get(match["comparison"], (electrons, electrons))
    high = min(high, capacity)
    if low > high:
        raise InputError(
            f"the condition {text} can never be met: {match['n']}{match['subshells']} holds 0 to "
            f"{capacity} electrons"
        )
    return Condition(n, mask, low, high)


def meets_conditions(name: str, conditions: Iterable[Condition]) -> bool:
    """Return whether the configuration with this canonical spelling meets all the conditions."""
    if not name[0].isdigit():
        raise InputError(f"{abridge(name)} has no principal numbers, so no condition applies to it")
    subshells = [from_canonical(word) for word in name.split()]
    for n, mask, low, high in conditions:
        electrons = 0
        for subshell in subshells:
            if subshell.n == n and mask & (1 << subshell.l):
                electrons += subshell.occupation
        if not low <= electrons <= high:
            return False
    return True


@lru_cache(maxsize=1 << 14)
def allowed_occupations(conditions: tuple[Condition, ...], mask: int, capacity: int) -> range:
    """Return how many electrons the conditions on one shell allow in the subshells of `mask`.

    Each condition must cover all of those subshells, or none of them.
    """
    fewest, most = 0, capacity
    for condition in conditions:
        if condition.mask & mask:
            room_elsewhere = mask_capacity(condition.mask & ~mask)
            fewest = max(fewest, condition.low - room_elsewhere)
            most = min(most, condition.high)
    return range(fewest, most + 1)


@lru_cache(maxsize=1 << 14)
def remaining_conditions(
    conditions: tuple[Condition, ...], mask: int, electrons: int
) -> tuple[Condition, ...]:
    """Return the conditions on a shell's other subshells, once those of `mask` hold `electrons`."""
    remaining = []
    for condition in conditions:
        other_subshells = condition.mask & ~mask
        if not condition.mask & mask:
            remaining.append(condition)
        elif other_subshells:
            low = max(0, condition.low - electrons)
            high = min(condition.high - electrons, mask_capacity(other_subshells))
            remaining.append(Condition(condition.n, other_subshells, low, high))
    return tuple(remaining)
