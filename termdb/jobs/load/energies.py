"""The number in an energy as tables write it: `[12 345.6]`, `1234.5+x`, `8.21(3)?`, `1.2D+03`."""

import math
import re
from collections.abc import Collection
from typing import NamedTuple

from termdb.notation.markup import NARROW

_PLAIN = re.compile(r"-?[0-9]{1,99}\.[0-9]*")
_SPELLINGS = NARROW | str.maketrans("−–\u00a0\u2009\u202f’", "--    ")
_ENERGY = re.compile(
    r"""[\[(~≈=" ]* (?:[a-z]\ *\+\ *)?                   # Brackets, or an unknown offset.
    (?P<digits>[-+]? [.,]?[0-9] (?:[0-9.,]|[ '][0-9])*)
    (?:\ ?\([0-9.]+\))?                                  # An uncertainty.
    (?:[ed](?P<exponent>[-+]?[0-9]+))?
    (?:\ *(?:±|\+/-)\ *[0-9.,]+)?
    (?P<rest>[^0-9]*(?:\+[a-z][0-9]?|cm\^?-1)?[^0-9]*)   # Brackets, marks, an offset or a unit.
    """,
    re.VERBOSE | re.IGNORECASE,
)
_GROUPED = r"[-+]?(?:[0-9]*|[1-9][0-9]{{0,2}}(?:[{0}][0-9]{{3}})+)(?:[{1}][0-9]*)?"
_WITH_MARK = {
    ".": re.compile(_GROUPED.format(",", ".")),
    ",": re.compile(_GROUPED.format(".", ",")),
}


def _readings(text: str) -> dict[str, float]:
    """The number under each decimal mark with which the text is one."""
    if not (match := _ENERGY.fullmatch(text.translate(_SPELLINGS))):
        return {}
    digits, exponent = re.sub("[ ']", "", match["digits"]), match["exponent"] or 0
    numbers = {
        mark: float(f"{digits.replace(other, '').replace(mark, '.')}e{exponent}")
        for mark, other in (".,", ",.")
        if _WITH_MARK[mark].fullmatch(digits)
    }
    # SQLite does not keep the sign of a zero.
    return {mark: number + 0.0 for mark, number in numbers.items() if math.isfinite(number)}


class Energies(NamedTuple):
    numbers: dict[str, float]  # By text.
    undecided: list[str]  # These could be either of two numbers.
    thousands: list[str]  # And these were taken for the larger.


def read_energies(texts: Collection[str], comma_elsewhere: bool = False) -> Energies:
    """Whether 1,234 is about one or about a thousand is settled by the file's other energies.

    Failing that, only the file's usual mark is sure: the point, unless it has a comma elsewhere.
    """
    if not comma_elsewhere and all(map(_PLAIN.fullmatch, texts)):
        return Energies({text: float(text) + 0.0 for text in texts}, [], [])
    readings = {text: found for text in texts if (found := _readings(text))}
    marks = {mark for found in readings.values() if len(found) == 1 for mark in found}
    numbers, undecided, thousands = {}, [], []
    for text, found in readings.items():
        if len(set(found.values())) == 1:
            numbers[text] = found.popitem()[1]
        elif len(marks) == 1:
            numbers[text] = found[min(marks)]
            thousands += [text] * (min(marks) not in text)
        elif (mark := "," if comma_elsewhere else ".") in text:
            numbers[text] = found[mark]
        else:
            undecided.append(text)
    return Energies(numbers, undecided, thousands)
