"""CHIANTI's .elvlc: index, configuration, label, 2S+1, L, J and two energies, up to a line `-1`."""

import re
from collections.abc import Iterator

from termdb.formats import cells
from termdb.formats.listing import Entry, Skipped
from termdb.formats.source import Source

_ENERGY = r"-?\d*[.,]\d*(?:[eE][-+]?\d+)?"
_LEVEL = re.compile(
    rf"\s*\d+\s+(?P<configuration>\S.*?)\s+(?P<multiplicity>\d+)\s+(?P<l>[A-Za-z])\s+"
    rf"(?P<j>\d+(?:[.,/]\d)?)\s+{_ENERGY}\s*{_ENERGY}(?:[\s,].*)?"
)
# The format is (i7, a30, a5, i5, a5, f5.1, 2f15.3); the first a5 is a label.
_CONFIGURATION = slice(7, 37)
_END_OF_MULTIPLICITY = 47


class ChiantiReader:
    name = "CHIANTI level file"

    def recognises(self, source: Source) -> bool:
        return any(map(_LEVEL.fullmatch, source.lines[:20])) and source.column is None

    def read(self, source: Source) -> Iterator[Entry | Skipped]:
        levels = []
        for number, line in enumerate(source.lines, 1):
            if line.strip() == "-1":
                break
            if match := _LEVEL.fullmatch(line):
                in_columns = match.end("multiplicity") == _END_OF_MULTIPLICITY
                configuration = (
                    line[_CONFIGURATION].strip() if in_columns else match["configuration"]
                )
                levels.append(
                    (number, configuration, match["j"], match["multiplicity"] + match["l"])
                )
            elif line.strip():
                yield Skipped(number, "text that is not a level")
        else:
            yield Skipped(len(source.lines), "the line -1 is missing: the file is cut short", True)
        lowered = cells.is_lowered((level[1] for level in levels), (level[3] for level in levels))
        for number, configuration, j, term in levels:
            text = configuration.upper() if lowered else configuration
            yield cells.level_row(number, text, j, term.upper(), decimal_comma=True)
