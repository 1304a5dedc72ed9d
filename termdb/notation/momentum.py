"""Angular momenta as letters and as halves. Inside termdb a half-integer is doubled."""

import re
from fractions import Fraction
from typing import SupportsFloat

from termdb.errors import InputError, NotationError

LETTERS = "spdfghiklmnoqrtuvwxyz"

Half = SupportsFloat | str

_NUMBER = re.compile(r"[+-]?([0-9]{1,30}(/0*[1-9][0-9]{0,9}|\.[0-9]{0,30})?|\.[0-9]{1,30})")


def letter(l: int) -> str:
    """`d` for ℓ = 2, and `[25]` where the letters have run out."""
    return LETTERS[l] if l < len(LETTERS) else f"[{l}]"


def from_letter(text: str) -> int:
    if text.startswith("["):
        return int(text[1:-1])
    if text.lower() not in LETTERS:
        raise NotationError(f"{text} is not a letter for an orbital momentum: those are {LETTERS}")
    return LETTERS.index(text.lower())


def doubled(value: Half, name: str = "the angular momentum") -> int:
    """Twice an integer or half-integer, given as 1.5, "3/2" or a Fraction."""
    try:
        if isinstance(value, str) and not _NUMBER.fullmatch(value.strip()):
            raise ValueError(value)
        twice = 2 * Fraction(value if isinstance(value, str | int | Fraction) else float(value))
    except (ValueError, OverflowError, TypeError):
        raise InputError(f"{name} is {value!r}, not a number such as 2, 3/2 or 1.5") from None
    if twice.denominator != 1:
        raise InputError(f"{name} is {value}, which is neither an integer nor a half-integer")
    return twice.numerator


def format_half(twice: int) -> str:
    return f"{twice}/2" if twice % 2 else str(twice // 2)
