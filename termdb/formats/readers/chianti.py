"""CHIANTI's .elvlc, up to a line `-1`.

From version 8: index, configuration, label, 2S+1, L, J, observed and theoretical energy.
Before it: index, number of the configuration, configuration, 2S+1, L as a number and as a letter,
J, 2J+1, and each energy in cm⁻¹ and in Rydberg.
"""

import re
from collections.abc import Iterator
from itertools import takewhile
from typing import NamedTuple

from termdb.formats import cells
from termdb.formats.entries import EnergyOrigin, FileRow, LabelText, Skipped
from termdb.formats.rows import database_row
from termdb.formats.source import Source

_LONGEST = 400
_ENERGY = r"-?[0-9]*[.,][0-9]*(?:[eE][-+]?[0-9]+)?"
_RYDBERG = rf"(?(old)\s*{_ENERGY})"
_INDEX = re.compile(r"\s*[0-9]+\s")
_NUMBERS = re.compile(
    r"(?<=\s)(?P<multiplicity>[0-9]+)\s+(?P<old>[0-9]+\s+)?(?P<l>[A-Za-z])\s+"
    r"(?P<j>[0-9]+(?:[.,/][0-9])?)(?(old)\s*[0-9]+)\s+"
    rf"(?P<observed>{_ENERGY}){_RYDBERG}\s*(?P<theoretical>{_ENERGY})"
)
# The newer format is (i7, a30, a5, i5, a5, f5.1, 2f15.3).
_CONFIGURATION = slice(7, 37)
_END_OF_MULTIPLICITY = 47
_LABEL = re.compile(r"\s+(?:[0-9]+|[a-z]|[a-z]?[0-9]+[A-Z]o|[a-z][0-9]+[A-Z])$")
_TERM_NUMBER = re.compile(r"[0-9] \(([0-9])\)$")


class _Level(NamedTuple):
    configuration: str
    term: str
    j: str
    energy: str
    calculated: bool


class ChiantiReader:
    name = "CHIANTI level file"
    short_name = "chianti"

    def recognises(self, source: Source) -> bool:
        head = source.lines[:20]
        if source.column is not None or not any(map(_level, head)):
            return False
        # A user's table may have the same columns, but then it has a header and no last line.
        headed = any("onf" in line.lower() for line in takewhile(lambda s: not _level(s), head))
        return not headed or any(line.strip() == "-1" for line in source.lines)

    def read(self, source: Source) -> Iterator[FileRow]:
        for number, line in enumerate(source.lines, 1):
            if line.strip() == "-1":
                return
            if not (level := _level(line)):
                if line.strip():
                    yield Skipped(number, "text that is not a level")
                continue
            text, term = level.configuration, level.term.upper()
            if repeat := _TERM_NUMBER.search(text):
                term += repeat[1]
            text = cells.capital_parents(text.lower())
            yield database_row(
                number,
                LabelText(text, term),
                cells.read_js(level.j, True),
                parentage=level.configuration,
                term_text=level.term.upper(),
                energy=level.energy,
                unit="cm-1",
                origin=EnergyOrigin.CALCULATED if level.calculated else EnergyOrigin.OBSERVED,
            )
        yield Skipped(len(source.lines), "the line -1 is missing: the file is cut short", True)


def _level(line: str) -> _Level | None:
    index = _INDEX.match(line)
    numbers = index and _NUMBERS.search(line, index.end(), _LONGEST)
    if not index or not numbers:
        return None
    text = line[index.end() : numbers.start()].strip()
    if numbers["old"]:
        text = text.lstrip("-0123456789").strip() if " " in text else text
    elif numbers.end("multiplicity") == _END_OF_MULTIPLICITY:
        text = line[_CONFIGURATION].strip()
    # An energy that was not observed is -1, or 0 in older files.
    unobserved = numbers["observed"].strip("0.,") in ("", "-1") and int(index[0]) != 1
    energy = numbers["theoretical" if unobserved else "observed"]
    term = numbers["multiplicity"] + numbers["l"]
    return _Level(_LABEL.sub("", text), term, numbers["j"], energy, unobserved)
