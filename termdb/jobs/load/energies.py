"""Read an energy such as `[12 345.6]`, `1234.5+x`, `8.21(3)?` or `1.2D+03`, and its uncertainty."""

import math
import re
from collections.abc import Collection
from decimal import Decimal
from typing import NamedTuple

from termdb.formats.entries import EnergyOrigin
from termdb.formats.units import is_energy_unit, unit_in_cell
from termdb.notation.markup import NARROW

_PLAIN = re.compile(r"-?[0-9]{1,99}(?:\.[0-9]*)?")
_SPELLINGS = NARROW | str.maketrans("−–\u00a0\u2009\u202f’", "--    ")
_ENERGY = re.compile(
    r"""(?P<opening>[\[(~≈=" ]*) (?:(?P<offset>[a-zα-ω])\ *\+\ *)?
    (?P<digits>[-+]? [.,]?[0-9] (?:[0-9.,]|[ '](?!1\ ?/\ ?cm)[0-9])*)
    (?:\ ?\((?P<in_brackets>[0-9.]+)\))?                 # An uncertainty, as in 8.21(3).
    (?:[ed](?P<exponent>[-+]?[0-9]+))?
    (?:\ *(?:±|\+/?-)\ *(?P<plus_minus>[0-9.,]+(?:[ed][-+]?[0-9]+)?))?
    # Brackets, marks, an offset or a unit:
    (?P<rest>[^0-9]*(?:\+[a-z][0-9]?|cm[\ ^*{]*-1|1\ ?/\ ?cm)?[^0-9]*)
    """,
    re.VERBOSE | re.IGNORECASE,
)
_OFFSET_AFTER_NUMBER = re.compile(r"([-+]) *([a-zα-ω][0-9]?)(?![a-z])", re.IGNORECASE)
_OFFSET_ALONE = re.compile(r"\+?([a-zα-ω])", re.IGNORECASE)
_UNCERTAINTY = re.compile(
    r"(?:\((?P<in_brackets>[0-9.]+)\)|(?:±|\+/?-|~|≈)? *(?P<number>[0-9.,]+(?:[ed][-+]?[0-9]+)?))"
    r"[ ?]*(?P<unit>.*)",
    re.IGNORECASE,
)
_DIGITS_BY_DECIMAL_MARK = {
    ".": re.compile(r"[-+]?(?:[0-9]*|[1-9][0-9]{0,2}(?:,[0-9]{3})+)(?:\.[0-9]*)?"),  # 1,234.5
    ",": re.compile(r"[-+]?(?:[0-9]*|[1-9][0-9]{0,2}(?:\.[0-9]{3})+)(?:,[0-9]*)?"),  # 1.234,5
}


class EnergyCell(NamedTuple):
    """All that the text of an energy says. `origin` is what its brackets mean at NIST."""

    number: float | None = None
    uncertainty: float | None = None
    unit: str = ""
    origin: EnergyOrigin | None = None
    unknown_offset: str | None = None


class UncertaintyCell(NamedTuple):
    """The number in the text of an uncertainty, and its unit if it has one of its own."""

    number: float
    unit: str = ""


class FileEnergies:
    """A file's energies. They are read together, since the others tell what `1,234` means.

    If they do not, only the file's usual decimal mark is trusted. That is the point, unless the
    file writes J with a comma.

    Attributes
    ----------
    cells : dict
        What each text says.
    undecided : list of str
        The texts that could be either of two numbers, and so have none.
    read_as_thousands : list of str
        The texts that got the larger of their two numbers.
    """

    def __init__(self, texts: Collection[str], j_has_comma: bool = False) -> None:
        self.cells = {"": EnergyCell()}
        self.undecided: list[str] = []
        self.read_as_thousands: list[str] = []
        self._mark = "," if j_has_comma else "."
        self._is_proven = False

        readings = {}
        proven_marks: set[str] = set()
        for text in texts:
            # Most energies are plain. Once the point is proven, they have nothing more to tell.
            tells_nothing = text.isdigit() or "." in proven_marks
            if tells_nothing and _PLAIN.fullmatch(text) and not _may_have_thousands(text):
                self.cells[text] = EnergyCell(_to_float(text))
                continue
            readings[text] = numbers_by_decimal_mark(text)
            if len(readings[text]) == 1:
                proven_marks.update(readings[text])
        if len(proven_marks) == 1:
            self._is_proven = True
            self._mark = proven_marks.pop()
        for text, by_mark in readings.items():
            self.cells[text] = self._read(text, by_mark)

    def _read(self, text: str, by_mark: dict[str, float]) -> EnergyCell:
        number = self._choose(text, by_mark)
        if len(set(by_mark.values())) > 1:
            if number is None:
                self.undecided.append(text)
            elif self._mark not in text:
                self.read_as_thousands.append(text)
        match = _ENERGY.fullmatch(text.translate(_SPELLINGS))
        if not match:
            alone = _OFFSET_ALONE.fullmatch(text)
            return EnergyCell(unknown_offset=alone[1] if alone else None)
        uncertainty = None
        if match["in_brackets"]:
            uncertainty = _in_last_digits(match["in_brackets"], text, number)
        elif match["plus_minus"]:
            uncertainty = self._number(match["plus_minus"])
            if "%" in match["rest"]:
                uncertainty = _percent_of(number, uncertainty)
        return EnergyCell(number, uncertainty, _unit(match), _origin(match), _offset(match))

    def _choose(self, text: str, by_mark: dict[str, float]) -> float | None:
        """Return the one of a text's numbers that this file means, or None if that is open."""
        numbers = set(by_mark.values())
        if len(numbers) == 1:
            return numbers.pop()
        if self._mark in text or self._is_proven:
            return by_mark.get(self._mark)
        return None

    def _number(self, text: str) -> float | None:
        return self._choose(text, numbers_by_decimal_mark(text))

    def read_uncertainty(self, text: str, energy: str) -> UncertaintyCell | None:
        """Read a cell such as `0.03`, `± 3 MHz` or `(3)`, which goes with the text of an energy."""
        match = _UNCERTAINTY.fullmatch(text.translate(_SPELLINGS))
        if not match or (match["unit"] and not is_energy_unit(match["unit"])):
            return None
        if match["in_brackets"]:
            number = _in_last_digits(match["in_brackets"], energy, self.cells[energy].number)
        else:
            number = self._number(match["number"])
        if number is None:
            return None
        return UncertaintyCell(number, match["unit"])


def _percent_of(number: float | None, percent: float | None) -> float | None:
    if number is None or percent is None:
        return None
    return abs(number) / 100 * percent


def _may_have_thousands(plain_number: str) -> bool:
    return plain_number[-4:-3] == "." and len(plain_number) <= len("-123.456")


def _in_last_digits(digits: str, energy: str, number: float | None) -> float | None:
    """Return the uncertainty that `digits` in brackets give an energy: 0.03 for `8.21(3)`.

    Digits with a point of their own, as in `123.4(1.2)`, are not scaled to the last place.
    """
    match = _ENERGY.fullmatch(energy.translate(_SPELLINGS))
    if not match or number is None or not _PLAIN.fullmatch(digits.removeprefix(".")):
        return None
    if len(match["exponent"] or "") > len("+308") or digits.count(".") > 1:
        return None
    exponent = int(match["exponent"] or 0)
    if "." not in digits:
        by_mark = numbers_by_decimal_mark(energy)
        mark = next(mark for mark in by_mark if by_mark[mark] == number)
        decimals = match["digits"].partition(mark)[2]
        exponent -= sum(map(str.isdigit, decimals))
    uncertainty = float(f"{digits}e{exponent}")
    return uncertainty if math.isfinite(uncertainty) else None


def _unit(match: re.Match[str]) -> str:
    after_number = match["rest"].strip(" )]?")
    # One letter is more likely a footnote than a unit.
    if len(after_number) > 1 and is_energy_unit(after_number):
        return after_number
    return unit_in_cell(match.string)


def _origin(match: re.Match[str]) -> EnergyOrigin | None:
    if "[" in match["opening"]:
        return EnergyOrigin.DERIVED
    if "(" in match["opening"]:
        return EnergyOrigin.CALCULATED
    return None


def _offset(match: re.Match[str]) -> str | None:
    """Return all that is added to the number: `x` for `5+x`, `-x` for `5-x`, `x+y` for `x+5+y`."""
    offset = match["offset"] or ""
    for sign, name in _OFFSET_AFTER_NUMBER.findall(match["rest"]):
        offset += sign + name
    return offset.removeprefix("+") or None


def numbers_by_decimal_mark(text: str) -> dict[str, float]:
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


def digits_as_written(text: str, number: float) -> Decimal | None:
    """Return the number that a text was read as, with the digits that the text gives it."""
    match = _ENERGY.fullmatch(text.translate(_SPELLINGS))
    if not match or len(match["exponent"] or "") > len("+0308"):
        return None
    for decimal_mark, meaning in numbers_by_decimal_mark(text).items():
        if meaning == number:
            whole, _, decimals = match["digits"].partition(decimal_mark)
            mantissa = re.sub("[ ',.]", "", whole) + "." + re.sub("[ ']", "", decimals)
            return Decimal(f"{mantissa}e{match['exponent'] or 0}")
    return None


def _to_float(text: str) -> float:
    # Adding zero turns -0.0 into 0.0. SQLite does the same, which would change the list's digest.
    return float(text) + 0.0
