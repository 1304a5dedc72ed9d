"""The reader of CHIANTI's level files, whose names end in .elvlc."""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from termdb.formats import cells
from termdb.formats.entries import EnergyOrigin, FileRow, LabelText, Skipped
from termdb.formats.readers.endings import EndMark
from termdb.formats.readers.fixed_columns import (
    EXPONENT,
    FixedColumn,
    LineFormat,
    with_usual_exponent,
)
from termdb.formats.rows import NOT_A_LEVEL, database_row, tidy_label
from termdb.formats.source import Source

_LETTER = "[A-Za-z]"
_J = r"[0-9]+(?:[.,/][0-9])?"
# The decimal mark tells an energy from the integers beside it.
_ENERGY = rf"-?[0-9]*[.,][0-9]*{EXPONENT}"
_ZERO = re.compile(rf"-?0*[.,]0*{EXPONENT}")

_SINCE_VERSION_8 = LineFormat(
    FixedColumn("index", "I7"),
    FixedColumn("configuration", "A30"),
    FixedColumn("label", "A5"),
    FixedColumn("2S+1", "I5"),
    FixedColumn("L", "A5", pattern=_LETTER),
    FixedColumn("J", "F5.1", pattern=_J),
    FixedColumn("observed energy", "F15.3", "cm-1", _ENERGY),
    FixedColumn("theoretical energy", "F15.3", "cm-1", _ENERGY),
)
_BEFORE_VERSION_8 = LineFormat(
    FixedColumn("index", "I3"),
    FixedColumn("configuration index", "I6", optional=True),
    FixedColumn("configuration", "A15"),
    FixedColumn("2S+1", "I3"),
    FixedColumn("L as a number", "I3"),
    FixedColumn("L", "A3", pattern=_LETTER),
    FixedColumn("J", "F4.1", pattern=_J),
    FixedColumn("2J+1", "I3"),
    FixedColumn("observed energy", "F15.3", "cm-1", _ENERGY),
    FixedColumn("observed", "F15.6", "Ry", _ENERGY),
    FixedColumn("theoretical energy", "F15.3", "cm-1", _ENERGY),
    FixedColumn("theoretical", "F15.6", "Ry", _ENERGY, optional=True),
)
_NAME_AND_J = ("configuration", "2S+1", "L", "J")

# A label, such as `a` or `3Po`, that stands after the configuration and not in its own column.
_STRAY_LABEL = re.compile(r"\s+([0-9]+|[a-z]|[a-z]?[0-9]+[A-Z]o|[a-z][0-9]+[A-Z])$")
_TERM_INDEX = re.compile(r"[0-9] \(([0-9])\)$")  # `3d4 (2)` is the second of two like terms.


class _LevelLine(NamedTuple):
    line_format: LineFormat
    cells: dict[str, str]


class _ChiantiName(NamedTuple):
    configuration: str  # As written, but without the stray label.
    stray_label: str
    label: LabelText


class ChiantiReader:
    """Read CHIANTI's levels, up to the line `-1`.

    Since version 8, a level has an observed and a theoretical energy, in cm⁻¹::

        1 3s2.3p                     2    P  0.5          0.000          0.000
        2 3s.3p2                     4    P  2.5         -1.000      40000.000
       -1

    Earlier versions number the configurations, and also give L as a number, 2J+1, and each energy
    in rydberg::

        1     1  3s2.3p    2  1 P  0.5  2      0.000   0.000000       0.000   0.000000
        2     2  3s.3p2    4  1 P  2.5  6      0.000   0.000000   40000.000   0.364507
       -1

    A level that has not been observed, like the second here, gets its theoretical energy.
    """

    name = "CHIANTI level file"
    short_name = "chianti"

    def recognises(self, source: Source) -> bool:
        if source.column is not None:
            return False
        has_header = False
        for line in source.lines[:20]:
            if _read_line(line):
                # A user's table may have the same columns, but with a header and no line -1.
                return not has_header or any(map(_is_last_line, source.lines))
            if "onf" in line.lower():
                has_header = True
        return False

    def read(self, source: Source) -> Iterator[FileRow]:
        for line in EndMark("the line -1", _is_last_line, _read_line).lines_before(source):
            if isinstance(line, Skipped):
                yield line
                continue
            level = _read_line(line.text)
            if level:
                yield _level_row(line.number, level)
            else:
                yield Skipped(line.number, NOT_A_LEVEL)


def _is_last_line(line: str) -> bool:
    return line.strip() == "-1"


def _read_line(line: str) -> _LevelLine | None:
    for read in (LineFormat.read_by_position, LineFormat.read_by_words):
        for line_format in (_SINCE_VERSION_8, _BEFORE_VERSION_8):
            found = read(line_format, line)
            if found:
                return _LevelLine(line_format, found)
    return None


def _level_row(number: int, level: _LevelLine) -> FileRow:
    found = level.cells
    if _is_observed(found["observed energy"], found["index"]):
        energy_column, origin = "observed energy", EnergyOrigin.OBSERVED
    else:
        energy_column, origin = "theoretical energy", EnergyOrigin.CALCULATED
    extra = level.line_format.other_cells(found, used=(energy_column, *_NAME_AND_J))
    term = found["2S+1"] + found["L"].upper()
    name = _read_name(found["configuration"], term)
    if name.stray_label:
        extra.setdefault("label", name.stray_label)
    return database_row(
        number,
        name.label,
        cells.read_js(found["J"], decimal_comma=True),
        parentage=name.configuration,
        term_text=term,
        energy=with_usual_exponent(found[energy_column]),
        unit=level.line_format.units[energy_column],
        origin=origin,
        extra=extra,
    )


def label_of_cells(configuration: str, term: str) -> LabelText:
    """Write CHIANTI's `3d4 (2)` and `3P` as NIST does: `3d4`, with the term `3P2`."""
    return tidy_label(_read_name(configuration, term).label)


def _is_observed(energy: str, index: str) -> bool:
    # An energy that was not observed is -1, or 0 in older files. The first level's really is 0.
    if _ZERO.fullmatch(energy):
        return index.lstrip("0") == "1"
    return not energy.startswith("-")


@lru_cache(maxsize=4096)
def _read_name(configuration: str, term: str) -> _ChiantiName:
    stray_label = ""
    match = _STRAY_LABEL.search(configuration)
    if match:
        configuration, stray_label = configuration[: match.start()], match[1]
    term_index = _TERM_INDEX.search(configuration)
    if term_index:
        term += term_index[1]
    parentage = cells.capital_parents(configuration.lower())
    return _ChiantiName(configuration, stray_label, LabelText(parentage, term))
