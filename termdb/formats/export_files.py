"""Recognize termdb's own exports of level lists, and undo what their writers did to each cell."""

import csv
import io
import json
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple
from urllib.parse import unquote

from termdb.common.columns import VIEWS
from termdb.common.limits import MAX_FILE_BYTES, MAX_LEVELS
from termdb.common.table import Kind
from termdb.errors import FileFormatError, LimitError, TermdbError, require
from termdb.formats.sheets import Sheet
from termdb.formats.writers.csv import remove_guard
from termdb.formats.writers.latex import LEVELS_START

PARQUET_MARK = b"PAR1"

_LEVEL_VIEWS = ("observed", "energies")
# A spreadsheet may save the file again with another separator.
_SEPARATORS = ",;\t"
_LONGEST_START = 2 * 10**6  # This is more than the longest line.
_NUMBER_KINDS = (Kind.INTEGER, Kind.HALF, Kind.FLOAT)


class ExportRow(NamedTuple):
    """A row of an export: its line, its cells by heading, and what is wrong with its shape."""

    line: int
    cells: dict[str, str]
    problem: str = ""


class Export(NamedTuple):
    """The view that a file was exported from, and its rows. They are read as they are asked for."""

    view: str
    rows: Iterator[ExportRow]


def view_with_headings(headings: Iterable[str]) -> str | None:
    """Return the view of levels whose columns are all among these headings, if there is one."""
    present = set(headings)
    for view in _LEVEL_VIEWS:
        if all(column.name in present for column in VIEWS[view]):
            return view
    return None


def export_in_sheet(sheet: Sheet, has_guards: bool) -> Export | None:
    """Return the export in a sheet, or None. With `has_guards`, it may once have been CSV."""
    view = view_with_headings(sheet[0]) if sheet else None
    if view is None:
        return None

    def rows() -> Iterator[ExportRow]:
        headings = sheet[0]
        for line, cells in enumerate(sheet[1:], start=2):
            if has_guards:
                cells = list(map(remove_guard, cells))
            if any(cells):
                # A workbook leaves out the empty cells at the end of a row.
                yield _row(line, headings, cells + [""] * (len(headings) - len(cells)))

    return Export(view, rows())


def export_in_text(name: str, first_line: str, data: bytes, encoding: str) -> Export | None:
    """Return the export in a file of CSV, JSON or aligned text, or None if it is no export.

    The bytes are decoded again, because the lines that other readers get have lost the carriage
    returns and the invisible characters that a source's name may hold.
    """
    if first_line.lstrip().startswith("["):
        return _export_in_json(name, data, encoding)
    if "source" not in first_line:
        return None
    if first_line.startswith("#"):
        headings = first_line[1:].split()
        view = view_with_headings(headings)
        return Export(view, _aligned_rows(view, headings, data, encoding)) if view else None
    for separator in _SEPARATORS:
        view = view_with_headings(word.strip('"') for word in first_line.split(separator))
        if view:
            return Export(view, _csv_rows(name, view, separator, data, encoding))
    return None


def is_latex_export(lines: Sequence[str]) -> bool:
    """Return whether a file begins as an export of levels to LaTeX does."""
    if len(lines) < 3 or not lines[0].startswith("\\"):
        return False
    return tuple(lines[:2]) == LEVELS_START or lines[2].startswith("source & ion & line & ")


def _row(line: int, headings: Sequence[str], cells: Sequence[str]) -> ExportRow:
    if len(cells) != len(headings):
        return ExportRow(line, {}, f"it has {len(cells)} cells, and not {len(headings)}")
    return ExportRow(line, dict(zip(headings, cells, strict=True)))


def _csv_rows(
    name: str, view: str, separator: str, data: bytes, encoding: str
) -> Iterator[ExportRow]:
    text = data.decode(encoding)
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=separator, strict=True)
    number_columns = [column.name for column in VIEWS[view] if column.kind in _NUMBER_KINDS]
    try:
        headings = next(reader)
        for cells in reader:
            if not any(cells):
                continue
            row = _row(reader.line_num, headings, list(map(remove_guard, cells)))
            if separator == ";" and not row.problem:  # Such a file has decimal commas.
                for heading in number_columns:
                    row.cells[heading] = row.cells[heading].replace(",", ".")
            yield row
    except csv.Error as error:
        raise FileFormatError(f"{name}: line {reader.line_num} is not CSV: {error}") from None


def _aligned_rows(
    view: str, headings: list[str], data: bytes, encoding: str
) -> Iterator[ExportRow]:
    kinds = {column.name: column.kind for column in VIEWS[view]}
    for line, text in enumerate(data.decode(encoding).splitlines()[1:], start=2):
        if not text.strip():
            continue
        row = _row(line, headings, text.split())
        for heading, word in row.cells.items():
            row.cells[heading] = _aligned_cell(word, kinds.get(heading, Kind.USER_TEXT))
        yield row


def _aligned_cell(word: str, kind: Kind) -> str:
    if word == "-" or (word == "nan" and kind in _NUMBER_KINDS):
        return ""
    if kind is Kind.TEXT:
        word = word.replace("_", " ")
    return unquote(word)


def _export_in_json(name: str, data: bytes, encoding: str) -> Export | None:
    start = data[:_LONGEST_START].decode(encoding, errors="ignore")
    try:
        first, _ = json.JSONDecoder().raw_decode(start.lstrip().removeprefix("[").lstrip())
    except (ValueError, RecursionError):
        return None
    view = view_with_headings(first) if isinstance(first, dict) else None
    return Export(view, _json_rows(name, view, data, encoding)) if view else None


def _json_rows(name: str, view: str, data: bytes, encoding: str) -> Iterator[ExportRow]:
    try:
        objects = json.loads(data.decode(encoding))
    except (ValueError, RecursionError) as error:
        raise FileFormatError(f"{name} is cut short, or is not valid JSON: {error}") from None
    # termdb writes the opening bracket on line 1, and then one object on each line.
    for line, values in enumerate(objects, start=2):
        if isinstance(values, dict) and view_with_headings(values) == view:
            yield ExportRow(line, {key: _as_cell(value) for key, value in values.items()})
        else:
            yield ExportRow(line, {}, f"it lacks a column of termdb_{view}")


def _as_cell(value: object) -> str:
    if isinstance(value, dict):
        return json.dumps(value, ensure_ascii=False)
    return "" if value is None else str(value)


def parquet_cells(name: str, data: bytes) -> Sheet:
    """Return the headings and the rows of an export in Parquet, and refuse any other such file."""
    parquet = require("pyarrow.parquet", "files")
    try:
        file = parquet.ParquetFile(io.BytesIO(data))
        headings = file.schema_arrow.names
        if view_with_headings(headings) is None:
            raise FileFormatError(
                f"{name} is a Parquet file, but no export of termdb_observed or termdb_energies: "
                "save the table as CSV"
            )
        groups = map(file.metadata.row_group, range(file.num_row_groups))
        n_bytes = sum(group.total_byte_size for group in groups)
        if file.metadata.num_rows > MAX_LEVELS or n_bytes > MAX_FILE_BYTES:
            raise LimitError(
                f"{name}, unpacked, is past the limit of {MAX_LEVELS:,} levels or of "
                f"{MAX_FILE_BYTES / 1e9:g} GB"
            )
        sheet = [headings]
        for batch in file.iter_batches(use_threads=False):
            for values in batch.to_pylist():
                sheet.append(list(map(_as_cell, values.values())))
    except (TermdbError, MemoryError):
        raise
    except Exception as error:  # Damage can surface as an error of pyarrow, Python or the system.
        raise FileFormatError(f"{name} is a Parquet file that is damaged or cut short") from error
    return sheet
