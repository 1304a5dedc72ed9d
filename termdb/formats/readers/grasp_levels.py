"""The readers of GRASP's two tables of levels with LS names: that of rlevels, and .lsj.lbl."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from termdb.formats import cells
from termdb.formats.cells import CellProblem
from termdb.formats.entries import EnergyOrigin, FileRow, LabelText, Skipped
from termdb.formats.readers.endings import MAY_BE_CUT, cut_short, unfinished_line
from termdb.formats.readers.fixed_columns import FixedColumn, LineFormat, with_usual_exponent
from termdb.formats.rows import NOT_A_LEVEL, database_row, level_row
from termdb.formats.source import Source

_J = r"[0-9]{1,4}(?:/2)?"
_PARITY = "[-+]"


def _rlevels_line(unit: str, energy_format: str) -> LineFormat:
    return LineFormat(
        FixedColumn("No", "I3"),
        FixedColumn("Pos", "I3"),
        FixedColumn("J", "1X,A4", pattern=_J),
        FixedColumn("Parity", "1X,A1", pattern=_PARITY),
        FixedColumn("Energy Total", "2X,F14.7", "hartree"),
        FixedColumn("Levels", energy_format, unit, optional=True),
        FixedColumn("Splitting", energy_format, unit, optional=True),
        FixedColumn("Configuration", "2X,A"),
    )


_RLEVELS_HEADER = re.compile(r"No\s+Pos\s+J\s+Parity", re.IGNORECASE)
_RLEVELS_IN_WAVENUMBERS = _rlevels_line("cm-1", "F12.2")
_RLEVELS_IN_EV = _rlevels_line("eV", "F15.5")
_DASHES = re.compile(r"\s*-+\s*")
_RLEVELS_NAME_WIDTH = 64
_CUT_NAME = CellProblem(
    f"rlevels cuts a name at {_RLEVELS_NAME_WIDTH} characters, so read the file .lsj.lbl instead"
)

_COMPOSITION_HEADER = re.compile(r"\s*Pos\s+J\s+Parity\s+Energy", re.IGNORECASE)
_COMPOSITION_LEVEL = LineFormat(
    FixedColumn("Pos", "I3"),
    FixedColumn("J", "1X,A4", pattern=_J),
    FixedColumn("Parity", "5X,A1", pattern=_PARITY),
    FixedColumn("Energy Total", "8X,F16.9", "hartree"),
    FixedColumn("Comp. of ASF", "1X,A"),
)
_FRACTION = r"-?[0-9]*[.,][0-9]+"
_COMPONENT = LineFormat(
    FixedColumn("coefficient", "7X,F12.8", pattern=_FRACTION),
    FixedColumn("weight", "3X,F11.8", pattern=_FRACTION),
    FixedColumn("name", "3X,A"),
)

_LONGEST_NAME = 2000
# In `2p(3)2D3_3D`, three 2p electrons have the term 2D, and all the subshells so far have 3D. The
# digit after a term is the seniority or an index, as jj2lsj was asked, and is left out. It is A for
# ten. Where there is only one subshell, it follows the last term: `3d(6)_3P2`.
_PART_OF_NAME = re.compile(
    r"(?P<subshell>[0-9]+[a-z])(?:\((?P<occupation>[0-9]+)\))?"
    r"(?:(?P<own_term>[0-9]+[a-z])(?:[0-9]*|a))?(?:_(?P<term_so_far>[0-9]+[a-z])(?:[0-9]*|a))?"
)
_ENDS_IN_TERM = re.compile(r"_[0-9]+[a-z][0-9a]?$", re.IGNORECASE)


class RlevelsReader:
    """Read the table that GRASP's rlevels prints in cm⁻¹, or rlevelseV in eV::

         No Pos  J Parity Energy Total    Levels     Splitting     Configuration
                              (a.u.)      (cm^-1)     (cm^-1)
        ----------------------------------------------------------------------------
          1  1   0  +     -37.7000000        0.00        0.00  2s(2).2p(2)3P2_3P
          2  1   2  -     -37.5000000    43894.93    43894.93  2s_2S.2p(3)4S3_5S
        ----------------------------------------------------------------------------

    A level's energy is the one under `Levels`, which is counted from the lowest level. Without a
    file .lsj.lbl, rlevels prints no configurations, and no such energy for the first level.
    """

    name = "GRASP table of levels"
    short_name = "grasp-levels"

    def recognises(self, source: Source) -> bool:
        return any(map(_RLEVELS_HEADER.search, source.lines[:200]))

    def read(self, source: Source) -> Iterator[FileRow]:
        line_format = _RLEVELS_IN_WAVENUMBERS
        unfinished = unfinished_line(source)
        is_open = False  # Whether a table has begun, and its closing dashes are still to come.
        has_levels = False
        for number, line in enumerate(source.lines, 1):
            found = line_format.read(line)
            if found:
                is_open = has_levels = True
                if number != unfinished:
                    yield _rlevels_row(number, found, line_format)
            elif _RLEVELS_HEADER.search(line):
                if is_open:
                    yield cut_short(number, "the line of dashes that ends the table above")
                line_format = _RLEVELS_IN_WAVENUMBERS
                is_open, has_levels = True, False
            elif _DASHES.fullmatch(line):
                is_open = is_open and not has_levels
            elif "(ev)" in line.lower():
                line_format = _RLEVELS_IN_EV
            elif is_open and line.strip() and "(a.u.)" not in line.lower():
                yield Skipped(number, NOT_A_LEVEL)
        if is_open:
            yield cut_short(len(source.lines), "the line of dashes that ends the table")


def _rlevels_row(number: int, found: dict[str, str], line_format: LineFormat) -> FileRow:
    energy = found["Levels"]
    if not energy and found["No"] == "1":
        energy = "0"
    return _level_row(
        number,
        _last_name_in(found["Configuration"]),
        found["J"],
        energy,
        is_cut=len(found["Configuration"]) == _RLEVELS_NAME_WIDTH,
        unit=line_format.units["Levels"],
        extra=line_format.other_cells(found, used=("J", "Levels", "Configuration")),
    )


@dataclass
class _Composition:
    number: int
    level: dict[str, str]
    components: list[dict[str, str]] = field(default_factory=list)
    is_unfinished: bool = False  # Whether the file ends in its last component, with no line end.


class CompositionReader:
    """Read the file .lsj.lbl, in which GRASP's jj2lsj gives the LS composition of each level::

        Pos   J   Parity      Energy Total      Comp. of ASF
         1   1/2    -           -24.600000000      99.900%
                0.97000000    0.94090000   2s(2).2p_2P
                0.24000000    0.05760000   2p(3)2P1_2P

    The first component names the level. The energy is the total one, in hartree.
    """

    name = "GRASP composition of levels"
    short_name = "grasp-lsj"

    def recognises(self, source: Source) -> bool:
        return any(map(_COMPOSITION_HEADER.match, source.lines[:20]))

    def read(self, source: Source) -> Iterator[FileRow]:
        compositions: list[_Composition] = []
        unfinished = unfinished_line(source)
        for number, line in enumerate(source.lines, 1):
            component = _COMPONENT.read(line)
            if component and number == unfinished and not _ENDS_IN_TERM.search(component["name"]):
                component = None
            if compositions and component and component["name"]:
                compositions[-1].components.append(component)
                compositions[-1].is_unfinished = number == unfinished
                continue
            level = _COMPOSITION_LEVEL.read(line)
            if level:
                compositions.append(_Composition(number, level))
            elif line.strip() and number == unfinished:
                yield cut_short(number, "the rest of the line")
            elif line.strip() and not _COMPOSITION_HEADER.match(line):
                yield Skipped(number, NOT_A_LEVEL)
        for composition in compositions:
            if composition.components or composition is not compositions[-1]:
                yield _composition_row(composition)
            else:
                yield cut_short(composition.number, "the level's composition")


def _composition_row(composition: _Composition) -> FileRow:
    level, components = composition.level, composition.components
    extra = _COMPOSITION_LEVEL.other_cells(level, used=("J", "Energy Total"))
    name = ""
    if components:
        name = components[0]["name"]
        extra["components"] = "; ".join(" ".join(part.values()) for part in components)
    return _level_row(
        composition.number,
        name,
        level["J"],
        level["Energy Total"],
        unit=_COMPOSITION_LEVEL.units["Energy Total"],
        extra=extra,
        notes=(MAY_BE_CUT,) if composition.is_unfinished else (),
    )


def _last_name_in(text: str) -> str:
    for word in reversed(text.split()):
        if cells.looks_like_configuration(word):
            return word
    return ""


def _level_row(
    number: int, name: str, j: str, energy: str, is_cut: bool = False, **fields: Any
) -> FileRow:
    """Make the record of a level. `fields` are further fields of its `LevelRecord`."""
    fields.update(
        parentage=name, energy=with_usual_exponent(energy), origin=EnergyOrigin.CALCULATED
    )
    if is_cut:
        return level_row(number, _CUT_NAME, cells.read_js(j), **fields)
    label = label_of_name(name)
    return database_row(number, label, cells.read_js(j), term_text=label.term, **fields)


def label_of_name(name: str) -> LabelText:
    """Write GRASP's `2s_2S.2p(3)2D3_3D` as NIST does: `2s.(2S).2p3.(2D)`, with the term `3D`."""
    words = []
    term = ""
    for text in name[:_LONGEST_NAME].lower().split("."):
        match = _PART_OF_NAME.fullmatch(text)
        if not match:
            return LabelText(name, "")
        part = match.groupdict("")
        words.append(part["subshell"] + part["occupation"])
        own_term, term_so_far = part["own_term"].upper(), part["term_so_far"].upper()
        if own_term and term:
            words.append(f"({own_term})")
        elif not term_so_far:
            term_so_far = own_term  # This is the first open subshell, or it has no term.
        if term_so_far:
            term = term_so_far
            words.append(f"({term})")
    if words[-1] == f"({term})":
        words.pop()
    return LabelText(".".join(words), term)
