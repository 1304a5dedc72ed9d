"""The names of ions: `Fe II`, `Fe+`, `Fe16+`, and `Fe` for the atom."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass

from termdb.errors import NotationError

_NUMERALS = (
    (100, "C"), (90, "XC"), (50, "L"), (40, "XL"), (10, "X"), (9, "IX"), (5, "V"), (4, "IV"),
    (1, "I"),
)  # fmt: skip
_CHARGE = re.compile(r"([A-Za-z]+) ?(?:([0-9]{1,3})\+|\+([0-9]{1,3})|(\+*))")
_PLAIN = str.maketrans("_", " ", "^{}[]")  # Also for [O III], the name of its forbidden lines.


@dataclass(frozen=True, slots=True)
class Ion:
    """An ion with its ground configuration, in canonical spelling, and ground level."""

    name: str
    atomic_number: int
    charge: int
    configuration: str
    ground_level: str | None


def roman(number: int) -> str:
    text = ""
    for value, numeral in _NUMERALS:
        times, number = divmod(number, value)
        text += numeral * times
    return text


_SPECTRA = {roman(number): number for number in range(1, 200)}


def format_ion(symbol: str, charge: int) -> str:
    return f"{symbol} {roman(charge + 1)}"


def read_ion(text: str, atomic_numbers: Mapping[str, int]) -> tuple[str, int]:
    """(element symbol, charge), given the symbols that exist."""
    name = " ".join(unicodedata.normalize("NFKC", text).translate(_PLAIN).split())
    readings: dict[tuple[str, int], bool] = {}  # Each with whether the letter case supports it.
    if (match := _CHARGE.fullmatch(name)) and match[1].title() in atomic_numbers:
        charge = int(match[2] or match[3] or len(match[4]))
        readings[match[1].title(), charge] = match[1].istitle()
    for cut in (1, 2):
        symbol, numeral = name[:cut], name[cut:].strip()
        if symbol.title() in atomic_numbers and numeral.upper() in _SPECTRA:
            as_printed = symbol.istitle() and numeral.isupper() and cut == 2
            readings[symbol.title(), _SPECTRA[numeral.upper()] - 1] = as_printed
    possible = [(symbol, q) for symbol, q in readings if q < atomic_numbers[symbol]]
    likely = [reading for reading in possible if readings[reading]] or possible
    if len(likely) == 1:
        return likely[0]
    if likely:
        names = " or ".join(format_ion(*reading) for reading in likely)
        raise NotationError(f"{text} could be {names}: write it in one of those ways")
    if readings:
        symbol, charge = next(iter(readings))
        raise NotationError(
            f"{text} has no electrons: its charge is {charge}, and {symbol} has "
            f"Z = {atomic_numbers[symbol]}"
        )
    raise NotationError(f"{text!r} is not an ion: write Fe II, Fe+, Fe16+, or Fe for the atom")
