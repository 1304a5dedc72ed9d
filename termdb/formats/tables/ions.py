"""Read the ion from the columns of a row that name it, or a part of it."""

import re
import unicodedata
from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

from termdb.formats.tables.splitting import cell
from termdb.notation.ion import format_ion

_CHARGE = re.compile(r"\+?[0-9]{1,3}(\.0|\+)?")
# Such as 198Hg, or ^{3}He II.
_ISOTOPE = re.compile(r"\^?\{?([1-9][0-9]{0,2})\}?\^? ?([A-Za-z]{1,2}(?![a-z]).*)")
_HYDROGEN_ISOTOPES = {"D": "2", "T": "3"}
# The headings that give only a part of an ion, and the word with which that part is passed on.
_PARTS = {"element": "element", "z": "Z", "charge": "charge", "ion charge": "charge"}


class IonText(NamedTuple):
    """What a row says about its ion. Each part is empty if the row does not give it.

    The name may be only a part of one, such as `element Fe` or `Z 8, charge 2`.
    """

    name: str
    mass_number: str


class IonCells:
    """The cells that tell each row's ion. `columns` has the index of each one, by its heading."""

    def __init__(self, columns: Mapping[str, int]) -> None:
        self.headings = tuple(columns)
        self.indices = tuple(columns.values())
        self._span = slice(min(self.indices, default=0), max(self.indices, default=0) + 1)
        self._above: list[str] | None = None

    def may_have_changed(self, row: list[str]) -> bool:
        """Move on to a row, and return False if it surely has the cells of the row above.

        Most rows do, and this is much faster than reading them again.
        """
        above, self._above = self._above, row[self._span]
        return self._above != above

    def read(self, row: list[str]) -> IonText:
        """Return a row's ion."""
        return _read_cells(self.headings, tuple([cell(row, index) for index in self.indices]))


@lru_cache(maxsize=1024)
def _read_cells(headings: tuple[str, ...], texts: tuple[str, ...]) -> IonText:
    filled = {}
    mass_number = ""
    for heading, text in zip(headings, texts, strict=True):
        isotope = _ISOTOPE.fullmatch(unicodedata.normalize("NFKC", text))
        symbol, space, spectrum = text.partition(" ")
        if isotope:
            mass_number, filled[heading] = isotope.groups()
        elif symbol.upper() in _HYDROGEN_ISOTOPES and spectrum.upper() in ("", "I"):
            mass_number = _HYDROGEN_ISOTOPES[symbol.upper()]
            filled[heading] = f"H{space}{spectrum}"
        elif text:
            filled[heading] = text
    return IonText(_name(filled), mass_number)


def _name(filled: Mapping[str, str]) -> str:
    """Return the ion's name, or what little the filled cells say."""
    names = [text for text in filled.values() if text[0].isalpha()]
    charge = _charge(filled)
    if len(names) == 1 and names[0].isalpha() and charge is not None:
        return format_ion(names[0], charge)
    for name in names:
        if not name.isalpha():
            return name  # It is more than an element's symbol, such as `Fe II` or `Fe+`.
    if filled.keys() <= _PARTS.keys() and all(len(name) < 3 for name in names):
        return ", ".join(f"{_PARTS[heading]} {text}" for heading, text in filled.items())
    return " ".join(text for heading, text in filled.items() if heading != "z")


def _charge(filled: Mapping[str, str]) -> int | None:
    text = filled.get("sp num") or filled.get("charge") or filled.get("ion charge") or ""
    if not _CHARGE.fullmatch(text):
        return None
    number = int(float(text.strip("+")))
    if "sp num" in filled:
        return number - 1  # NIST numbers the spectrum of the neutral atom 1.
    return number
