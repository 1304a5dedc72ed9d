"""Find the number in an energy such as `[12 345.6]`, `1234.5+x`, `8.21(3)?` or `1.2D+03`."""

import math
import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field

from termdb.formats.entries import EnergyOrigin, LevelRecord
from termdb.jobs.load.notes import FileNotes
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
_DIGITS_BY_DECIMAL_MARK = {
    ".": re.compile(r"[-+]?(?:[0-9]*|[1-9][0-9]{0,2}(?:,[0-9]{3})+)(?:\.[0-9]*)?"),  # 1,234.5
    ",": re.compile(r"[-+]?(?:[0-9]*|[1-9][0-9]{0,2}(?:\.[0-9]{3})+)(?:,[0-9]*)?"),  # 1.234,5
}


@dataclass(frozen=True)
class _Energies:
    numbers: dict[str, float]  # By the energy's text.
    undecided: list[str] = field(default_factory=list)  # Each could be either of two numbers.
    read_as_thousands: list[str] = field(default_factory=list)  # Each got the larger of its two.


def read_energies(levels: Sequence[LevelRecord], notes: FileNotes) -> dict[str, float]:
    """Return the number in each energy's text, and note each energy that needs the user's eye."""
    texts = {level.energy for level in levels if level.energy}
    energies = _read_texts(texts, j_has_comma=any(level.decimal_comma for level in levels))
    if energies.undecided:
        example = min(energies.undecided)
        mark = "comma" if "," in example else "point"
        notes.add(
            f"the {mark} in energies such as {example} may mark decimals or thousands, so they are "
            "kept only as text: write no mark of thousands, and a point for decimals in the whole "
            "table"
        )
    if energies.read_as_thousands:
        example = min(energies.read_as_thousands)
        notes.add(
            f"an energy such as {example} is read as {energies.numbers[example]:.12g}, since the "
            "other energies have another decimal mark: if that is wrong, use one mark for all"
        )
    not_numbers = texts.difference(energies.numbers, energies.undecided)
    notes.add_for_rows(
        [level for level in levels if level.energy in not_numbers],
        "kept with an energy that is not a number",
    )
    # The origin is not stored, so calculated energies among observed ones could pass for them.
    if any(level.origin == EnergyOrigin.OBSERVED for level in levels):
        notes.add_for_rows(
            [level for level in levels if level.origin == EnergyOrigin.CALCULATED],
            "kept with the theoretical energy: none was observed",
        )
    return energies.numbers


def _read_texts(texts: Collection[str], j_has_comma: bool) -> _Energies:
    """Read a file's energies together, since the others tell whether `1,234` is about 1 or 1000.

    If they do not, only the file's usual decimal mark is trusted. That is the point, unless the
    file writes J with a comma.
    """
    if not j_has_comma and all(map(_PLAIN.fullmatch, texts)):
        return _Energies({text: _to_float(text) for text in texts})
    readings = {text: _numbers_by_decimal_mark(text) for text in texts}
    proven_marks: set[str] = set()
    for by_mark in readings.values():
        if len(by_mark) == 1:
            proven_marks.update(by_mark)
    is_proven = len(proven_marks) == 1
    usual_mark = "," if j_has_comma else "."
    mark = proven_marks.pop() if is_proven else usual_mark

    energies = _Energies({})
    for text, by_mark in readings.items():
        numbers = set(by_mark.values())
        if not numbers:
            continue
        if len(numbers) == 1:
            energies.numbers[text] = numbers.pop()
        elif mark in text:
            energies.numbers[text] = by_mark[mark]
        elif is_proven:
            energies.numbers[text] = by_mark[mark]
            energies.read_as_thousands.append(text)
        else:
            energies.undecided.append(text)
    return energies


def _numbers_by_decimal_mark(text: str) -> dict[str, float]:
    """Return what the text means if the decimal mark is a point, and what if it is a comma."""
    match = _ENERGY.fullmatch(text.translate(_SPELLINGS))
    if not match:
        return {}
    digits = re.sub("[ ']", "", match["digits"])
    exponent = match["exponent"] or "0"
    numbers = {}
    for decimal_mark, thousands_mark in ((".", ","), (",", ".")):
        if _DIGITS_BY_DECIMAL_MARK[decimal_mark].fullmatch(digits):
            mantissa = digits.replace(thousands_mark, "").replace(decimal_mark, ".")
            number = _to_float(f"{mantissa}e{exponent}")
            if math.isfinite(number):
                numbers[decimal_mark] = number
    return numbers


def _to_float(text: str) -> float:
    # Adding zero turns -0.0 into 0.0. SQLite does the same, which would change the list's digest.
    return float(text) + 0.0
