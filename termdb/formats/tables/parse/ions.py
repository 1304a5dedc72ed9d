"""Read the ion from the columns of a row that name it, or a part of it."""

import re
from collections.abc import Mapping

from termdb.formats.tables.splitting import cell
from termdb.notation.ion import format_ion

_CHARGE = re.compile(r"\+?[0-9]{1,3}(\.0|\+)?")
# The headings that give only a part of an ion, and the word with which that part is passed on.
_PARTS = {"element": "element", "z": "Z", "charge": "charge", "ion charge": "charge"}


def ion_in_row(columns: Mapping[str, int], row: list[str]) -> str:
    """Return the ion's name, or what little the row says, such as `element Fe` or `Z 8, charge 2`.

    `columns` has the index of each column by its heading. A row that says nothing gives "".
    """
    texts = {heading: cell(row, index) for heading, index in columns.items()}
    filled = {heading: text for heading, text in texts.items() if text}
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
