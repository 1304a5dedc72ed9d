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

# `4f`, `30[25]`, `5*`, or FAC's `3[s,p]`.
PLACE = r"([0-9]{1,9})(\*|[A-Za-z]|\[[0-9]{1,9}\]|\[ *[A-Za-z](?: *, *[A-Za-z])* *\])"
_CONDITION = re.compile(rf"{PLACE} *(<=|>=|==|<|>|=|) *([0-9]{{1,9}})")
_SIGNS = str.maketrans({"≤": "<=", "≥": ">="})


class Condition(NamedTuple):
    """The subshells of shell `n` in `mask` together hold from `low` to `high` electrons."""

    n: int
    mask: int
    low: int
    high: int


def read_place(digits: str, symbol: str) -> tuple[int, int]:
    """(n, mask) from the two groups of PLACE."""
    n = int(digits)
    check_n(n, f"{digits}{symbol}")
    if symbol == "*":
        return n, (1 << n) - 1
    letters = re.findall("[A-Za-z]", symbol) or [symbol]
    return n, sum({1 << Subshell(n, from_letter(text), 0).l for text in letters})


def read_condition(text: str, needs_sign: bool = True) -> Condition:
    """Read `4f>=10` or `5*<=1`. After a semicolon FAC also lets `3s2` stand for `3s=2`."""
    if not isinstance(text, str):
        raise InputError(f"a condition is text such as '4f>=10', not {abridge(repr(text))}")
    match = _CONDITION.fullmatch(text.translate(_SIGNS).strip())
    if not match or (needs_sign and not match[3]):
        raise NotationError(
            f"{abridge(text)!r} is not a condition: write a subshell or a shell, one of < <= = >= "
            '>, and a number of electrons, in quotes: "4f>=10" or "5*<=1"'
        )
    try:
        n, mask = read_place(match[1], match[2])
    except InputError as error:
        raise type(error)(f"the condition {text}: {error}") from None
    sign, number, room = match[3], int(match[4]), mask_capacity(mask)
    low = 0 if "<" in sign else number + (sign == ">")
    high = room if ">" in sign else min(room, number - (sign == "<"))
    if low > high:
        raise InputError(
            f"the condition {text} leaves nothing: {match[1]}{match[2]} holds 0 to {room} electrons"
        )
    return Condition(n, mask, low, high)


def meets(name: str, conditions: Iterable[Condition]) -> bool:
    """Whether a canonical spelling meets them all."""
    if not name[0].isdigit():
        raise InputError(f"{abridge(name)} has no principal numbers, so no condition applies to it")
    subshells = list(map(from_canonical, name.split()))
    return all(
        low <= sum(s.occupation for s in subshells if s.n == n and mask >> s.l & 1) <= high
        for n, mask, low, high in conditions
    )


@lru_cache(maxsize=1 << 14)
def amounts(conditions: tuple[Condition, ...], mask: int, room: int) -> range:
    """How many electrons the conditions on one shell allow in those of its subshells."""
    fewest, most = 0, room
    for condition in conditions:
        if condition.mask & mask:
            fewest = max(fewest, condition.low - mask_capacity(condition.mask & ~mask))
            most = min(most, condition.high)
    return range(fewest, most + 1)


@lru_cache(maxsize=1 << 14)
def remaining(conditions: tuple[Condition, ...], mask: int, held: int) -> tuple[Condition, ...]:
    """What they still ask of the shell's other subshells, once those in `mask` hold so many."""
    left = []
    for condition in conditions:
        n, own, low, high = condition
        if not own & mask:
            left.append(condition)
        elif rest := own & ~mask:
            left.append(
                Condition(n, rest, max(0, low - held), min(high - held, mask_capacity(rest)))
            )
    return tuple(left)
