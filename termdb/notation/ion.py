"""The names of ions: `Fe II`, `Fe+`, `Fe16+`, and `Fe` for the atom."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass

from termdb.errors import NotationError

_ROMAN_NUMERALS = (
    (100, "C"), (90, "XC"), (50, "L"), (40, "XL"), (10, "X"), (9, "IX"), (5, "V"), (4, "IV"),
    (1, "I"),
)  # fmt: skip
_SYMBOL_AND_CHARGE = re.compile(
    r"(?P<symbol>[A-Za-z]+) ?"
    r"(?:(?P<before_plus>[0-9]{1,3})\+"  # Fe16+
    r"|\+(?P<after_plus>[0-9]{1,3})"  # Fe+16
    r"|(?P<plus_signs>\+*))"  # Fe, Fe+ or Fe++
)
# The square brackets are those of [O III], the name of an ion's forbidden lines.
_WITHOUT_MARKUP = str.maketrans("_", " ", "^{}[]")


@dataclass(frozen=True, slots=True)
class Ion:
    """An atom or a positive ion, with its ground state from NIST's table.

    `termdb.ion` looks one up by its name.

    Attributes
    ----------
    name : str
        The name of its spectrum, such as ``"Fe II"``.
    atomic_number : int
        The nuclear charge Z.
    charge : int
        The net charge, which is 0 for the atom.
    configuration : str
        The canonical spelling of the ground configuration, with the core expanded.
    ground_level : str or None
        NIST's label of the ground level, or None if the table has none.

    Examples
    --------
    >>> import termdb
    >>> oxygen = termdb.ion("O2+")
    >>> oxygen.name, oxygen.charge, oxygen.configuration
    ('O III', 2, '1s2 2s2 2p2')
    """

    name: str
    atomic_number: int
    charge: int
    configuration: str
    ground_level: str | None


def roman(number: int) -> str:
    """Write a number below 400 in Roman numerals."""
    text = ""
    for value, numeral in _ROMAN_NUMERALS:
        times, number = divmod(number, value)
        text += numeral * times
    return text


_CHARGE_OF_NUMERAL = {roman(charge + 1): charge for charge in range(199)}


def format_ion(symbol: str, charge: int) -> str:
    """Return the name of an ion's spectrum, such as `Fe II` for a charge of 1."""
    return f"{symbol} {roman(charge + 1)}"


def read_ion(text: str, atomic_numbers: Mapping[str, int]) -> tuple[str, int]:
    """Return the element symbol and the charge that the name of an ion stands for.

    `atomic_numbers` gives Z for every symbol that exists.
    """
    candidates = _candidate_ions(text, atomic_numbers)
    if not candidates:
        raise NotationError(f"{text!r} is not an ion: write Fe II, Fe+, Fe16+, or Fe for the atom")
    possible = [
        (symbol, charge) for symbol, charge in candidates if charge < atomic_numbers[symbol]
    ]
    if not possible:
        symbol, charge = next(iter(candidates))
        raise NotationError(
            f"{text} has no electrons: its charge is {charge}, and {symbol} has "
            f"Z = {atomic_numbers[symbol]}"
        )
    supported_by_case = [ion for ion in possible if candidates[ion]]
    likely = supported_by_case or possible
    if len(likely) > 1:
        names = " or ".join(format_ion(symbol, charge) for symbol, charge in likely)
        raise NotationError(f"{text} could be {names}: write it in one of those ways")
    return likely[0]


def _candidate_ions(text: str, atomic_numbers: Mapping[str, int]) -> dict[tuple[str, int], bool]:
    """Map each (symbol, charge) that the text could mean to whether its letter case supports it.

    For example, `Si` could be silicon or S I, and its letter case supports silicon.
    """
    without_markup = unicodedata.normalize("NFKC", text).translate(_WITHOUT_MARKUP)
    name = " ".join(without_markup.split())
    candidates = {}

    match = _SYMBOL_AND_CHARGE.fullmatch(name)
    if match and match["symbol"].title() in atomic_numbers:
        digits = match["before_plus"] or match["after_plus"]
        charge = int(digits) if digits else len(match["plus_signs"])
        candidates[match["symbol"].title(), charge] = match["symbol"].istitle()

    for symbol_length in (1, 2):
        symbol = name[:symbol_length]
        numeral = name[symbol_length:].strip()
        if symbol.title() in atomic_numbers and numeral.upper() in _CHARGE_OF_NUMERAL:
            charge = _CHARGE_OF_NUMERAL[numeral.upper()]
            # SII proves nothing, since it could also be "Si I" in capitals.
            case_supports_it = symbol_length == 2 and symbol.istitle() and numeral.isupper()
            candidates[symbol.title(), charge] = case_supports_it
    return candidates
