"""The reader of termdb's own exports of the views `observed` and `energies`."""

import json
import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from termdb.common.columns import VIEWS
from termdb.errors import FileFormatError, InputError
from termdb.formats import cells
from termdb.formats.cells import CellProblem
from termdb.formats.entries import EnergyOrigin, FileRow, Skipped
from termdb.formats.export_files import (
    PARQUET_MARK,
    Export,
    ExportRow,
    export_in_sheet,
    export_in_text,
    is_latex_export,
)
from termdb.formats.rows import level_row, read_origin
from termdb.formats.source import Source

_LARGEST_INTEGER = 2**31 - 1
_OFFSET = re.compile("-?[a-zα-ω][0-9]?(?:[-+][a-zα-ω][0-9]?)*", re.IGNORECASE)  # x, -Δ, x+y
_BRACKETS = {EnergyOrigin.DERIVED: "[{}]", EnergyOrigin.CALCULATED: "({})"}
_COLUMN_NAMES = {view: {column.name for column in VIEWS[view]} for view in VIEWS}


@dataclass(frozen=True, slots=True, kw_only=True)
class ExportedLevel:
    """A level in an export. Text is empty where the export has none, or lacks the column.

    `export_line` is the line of the export, and `line` is that of the file which was loaded first.
    `energy` and `uncertainty` are in `unit`.
    """

    export_line: int
    source: str
    ion: str
    line: int
    configuration: str
    parentage: str
    term: str
    two_j: int | None
    energy: float | None
    energy_text: str
    unit: str
    uncertainty: float | None = None
    parity: str = ""
    origin: EnergyOrigin | None = None
    unknown_offset: str = ""
    doubtful: bool = False
    extra: Mapping[str, str] = field(default_factory=dict)


class ExportReader:
    """Read what `export` writes for `observed` and `energies`, as CSV, JSON, Parquet or text::

        source,ion,line,configuration,parentage,term,j,energy,energy_text,unit
        lab,O III,3,1s2 2s2 2p2,2s2.2p2,3P,1.0,113.2,113.20,cm-1

    The columns may stand in any order. The cells of any further column are kept.
    """

    name = "termdb export"
    short_name = "export"

    def recognises(self, source: Source) -> bool:
        return find_export(source) is not None or is_latex_export(source.lines)

    def read(self, source: Source) -> Iterator[FileRow]:
        if is_latex_export(source.lines):
            raise FileFormatError(
                f"{source.name} is a level list that termdb has typeset, and cannot be read back: "
                "export it as .csv, .json, .parquet or .txt"
            )
        export = find_export(source)
        if export is None:
            raise FileFormatError(
                f"{source.name} is no export: it lacks columns of termdb_observed and of "
                "termdb_energies"
            )
        for level in read_export(export):
            yield level if isinstance(level, Skipped) else _as_file_row(level)


def find_export(source: Source) -> Export | None:
    """Return the export that a file holds, or None if it holds something else."""
    if len(source.sheets) == 1:
        [sheet] = source.sheets.values()
        return export_in_sheet(sheet, has_guards=not source.original.startswith(PARQUET_MARK))
    if source.lines and source.original:
        return export_in_text(source.name, source.lines[0], source.original, source.encoding)
    return None


def read_export(export: Export) -> Iterator[ExportedLevel | Skipped]:
    """Yield the level in each row of an export, or the reason why the row is invalid."""
    for row in export.rows:
        try:
            yield _read_row(row, export.view)
        except InputError as error:
            yield Skipped(row.line, str(error), invalid=True)


def _read_row(row: ExportRow, view: str) -> ExportedLevel:
    if row.problem:
        raise InputError(row.problem)
    texts = row.cells
    extra = _read_extra(texts["extra"]) if view == "energies" else {}
    for heading, text in texts.items():
        if text and heading not in _COLUMN_NAMES[view]:
            extra[heading] = text
    line = _multiple(texts, "line", 1)
    fields: dict[str, Any] = {
        "export_line": row.line,
        "source": texts["source"],
        "ion": texts["ion"],
        "line": row.line if line is None else line,
        "configuration": texts["configuration"],
        "parentage": texts["parentage"],
        "term": texts["term"],
        "two_j": _multiple(texts, "j", 2),
        "extra": extra,
    }
    if view == "observed":
        energy = _number(texts, "energy")
        energy_text = texts["energy_text"] or texts["energy"]
        return ExportedLevel(**fields, energy=energy, energy_text=energy_text, unit=texts["unit"])

    if texts["parity"] not in ("", "even", "odd"):
        raise InputError(f"the parity is even or odd, not {texts['parity']!r}")
    if _number(texts, "doubtful") not in (None, 0, 1):
        raise InputError(f"doubtful is 0 or 1, not {texts['doubtful']!r}")
    offset = texts["unknown_offset"]
    if offset and not _OFFSET.fullmatch(offset):
        raise InputError(f"an unknown offset is a letter such as x, not {offset!r}")
    energy = _number(texts, "energy_cm")
    origin = read_origin(texts["origin"]) if texts["origin"] else None
    doubtful = _number(texts, "doubtful") == 1
    return ExportedLevel(
        **fields,
        energy=energy,
        energy_text=_as_nist_writes(energy, origin, offset, doubtful),
        unit="cm-1",
        uncertainty=_number(texts, "uncertainty_cm"),
        parity=texts["parity"],
        origin=origin,
        unknown_offset=offset,
        doubtful=doubtful,
    )


def _number(texts: Mapping[str, str], heading: str) -> float | None:
    text = texts[heading]
    if not text:
        return None
    try:
        number = float(text)
    except ValueError:
        number = math.nan
    if not math.isfinite(number):
        raise InputError(f"{text!r} under {heading} is not a number")
    return number + 0.0  # This turns -0.0 into 0.0, as a database would.


def _multiple(texts: Mapping[str, str], heading: str, factor: int) -> int | None:
    """Return a cell's number times `factor`, which must make it whole and not negative."""
    number = _number(texts, heading)
    if number is None:
        return None
    product = factor * number
    if not (0 <= product <= _LARGEST_INTEGER and product.is_integer()):
        raise InputError(f"no level can have {texts[heading]!r} under {heading}")
    return int(product)


def _read_extra(text: str) -> dict[str, str]:
    try:
        extra = json.loads(text or "{}")
    except (ValueError, RecursionError):
        extra = None
    if not isinstance(extra, dict):
        raise InputError("the cell under extra is not a JSON object")
    return extra


def _as_nist_writes(
    energy: float | None, origin: EnergyOrigin | None, offset: str, doubtful: bool
) -> str:
    """Write an energy with its marks, so that its text says what the other columns say."""
    if energy is None:
        return ""
    text = repr(energy)
    if origin in _BRACKETS:
        text = _BRACKETS[origin].format(text)
    if offset:
        text += f"+{offset}"
    if doubtful:
        text += "?"
    return text


def _as_file_row(level: ExportedLevel) -> FileRow:
    """Return a level as other readers would. The name of its source is among its other cells."""
    two_js = CellProblem("no J") if level.two_j is None else (level.two_j,)
    return level_row(
        level.export_line,
        cells.read_configuration(level.configuration),
        two_js,
        published=False,
        ion=level.ion,
        parentage=level.parentage,
        term_text=level.term,
        energy=level.energy_text,
        uncertainty="" if level.uncertainty is None else repr(level.uncertainty),
        unit=level.unit,
        origin=level.origin,
        extra={**level.extra, "source": level.source},
    )
