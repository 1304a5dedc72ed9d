"""Read and write angular momenta. Inside termdb a half-integer is doubled, to be an integer."""

import re
from fractions import Fraction
from typing import SupportsFloat

from termdb.errors import InputError, NotationError

# The spectroscopic letters for ℓ = 0, 1, 2, …
LETTERS = "spdfghiklmnoqrtuvwxyz"

# An integer or a half-integer as a caller may give it: 2, 1.5, Fraction(3, 2) or "3/2".
Half = SupportsFloat | str

# Fraction would also read 1e999999999, which takes very long.
_NUMBER = re.compile(
    r"[+-]?("
    r"[0-9]{1,30}"  # 3
    r"(/0*[1-9][0-9]{0,9}"  # or 3/2, but not 3/0
    r"|\.[0-9]{0,30})?"  # or 1.5
    r"|\.[0-9]{1,30}"  # or .5
    r")"
)


def letter(l: int) -> str:
    """Return the letter for ℓ, such as `d` for 2, or `[25]` where the letters have run out."""
    return LETTERS[l] if l < len(LETTERS) else f"[{l}]"


def from_letter(text: str) -> int:
    """Return the ℓ of a letter in either case, or of a number in brackets such as `[25]`."""
    if text.startswith("["):
        return int(text[1:-1])
    if text.lower() not in LETTERS:
        raise NotationError(f"{text} is not a letter for an orbital momentum: those are {LETTERS}")
    return LETTERS.index(text.lower())


def doubled(value: Half, name: str = "the angular momentum") -> int:
    """Return twice an integer or a half-integer. An error calls the value `name`."""
    try:
        if isinstance(value, str) and not _NUMBER.fullmatch(value.strip()):
            raise ValueError(value)
        number = value if isinstance(value, str | int | Fraction) else float(value)
        twice = 2 * Fraction(number)
    except (ValueError, OverflowError, TypeError):
        raise InputError(f"{name} is {value!r}, not a number such as 2, 3/2 or 1.5") from None
    if twice.denominator != 1:
        raise InputError(f"{name} is {value}, which is neither an integer nor a half-integer")
    return twice.numerator


def format_half(twice: int) -> str:
    """Write a doubled momentum as people do: `3/2` for 3, and `2` for 4."""
    return f"{twice}/2" if twice % 2 else str(twice // 2)
