"""Read the cells of workbooks and DataFrames as text."""

import io
import warnings
import zipfile
from bisect import bisect_right
from collections.abc import Iterator
from typing import Any, NamedTuple

from termdb.common.limits import MAX_FILE_BYTES
from termdb.errors import FileFormatError, LimitError, TermdbError, require

Sheet = list[list[str]]

_ODD_SPACES = "\u00a0\u2007\u2009\u202f\u3000"
_INVISIBLE = "\ufeff\u200b\u200e\u200f\u00ad\x1a"
_MOST_ROWS = 1 << 20  # This is Excel's limit.
_MOST_CELLS = 20_000_000  # Each row counts up to its last filled cell.


class _FilledCell(NamedTuple):
    """A cell with text in it. Rows and columns count from 1."""

    row: int
    column: int
    text: str


def visible(text: str) -> str:
    """Remove the characters that cannot be seen, and replace unusual spaces by plain ones."""
    for character in _INVISIBLE:
        text = text.replace(character, "")
    if not text.isascii():
        for character in _ODD_SPACES:
            text = text.replace(character, " ")
    return text


def frame_cells(frame: Any) -> Sheet:
    """Return the rows of a DataFrame or a Series. Its headings are line 1, as in its CSV."""
    if frame.ndim == 1:
        frame = frame.to_frame()
    named = [name for name in frame.index.names if name is not None and name not in frame.columns]
    if named:
        frame = frame.reset_index(named)
    rows = [_frame_headings(list(frame.columns))]
    filled = frame.astype(object).where(frame.notna(), "")
    for values in filled.itertuples(index=False, name=None):
        rows.append([_as_text(value) for value in values])
    return rows


def _frame_headings(names: list[Any]) -> list[str]:
    if names == list(range(len(names))):
        return []  # pandas numbers the columns of a table that has no header.
    return [" ".join(map(str, name)) if isinstance(name, tuple) else str(name) for name in names]


def _as_text(value: object) -> str:
    return visible(str(value)).strip()


def workbook_cells(name: str, data: bytes, wanted: str | None) -> dict[str, Sheet]:
    """Return the sheets of an .xlsx file that hold anything, or only the one that is wanted."""
    openpyxl = require("openpyxl", "files")
    stream = io.BytesIO(data)
    try:
        archive = zipfile.ZipFile(stream)
        if sum(part.file_size for part in archive.infolist()) > MAX_FILE_BYTES:
            raise LimitError(f"{name}, unpacked, is past the limit of {MAX_FILE_BYTES / 1e9:g} GB")
        # openpyxl warns about styles, which do not matter here.
        with warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(stream, read_only=True, keep_links=False)
            sheets = _filled_sheets(name, book, wanted, _is_uncalculated(archive))
    except (TermdbError, MemoryError):
        raise
    except Exception as error:  # Damage can surface in zlib, the XML parser, or any of openpyxl.
        raise FileFormatError(
            f"{name} is a zip file, but not a readable .xlsx workbook: it is damaged, or of "
            "another kind"
        ) from error
    if not sheets:
        missing = "is empty" if wanted is None else f"has no sheet {wanted!r} with anything in it"
        raise FileFormatError(f"{name} {missing}: its sheets are {', '.join(book.sheetnames)}")
    return sheets


def _is_uncalculated(archive: zipfile.ZipFile) -> bool:
    """Return whether the program that wrote a workbook left its formulas to be computed later.

    Such a program stores 0 as the value of each formula.
    """
    part = "xl/workbook.xml"
    return part in archive.namelist() and b'fullCalcOnLoad="1"' in archive.read(part)


def _filled_sheets(
    name: str, book: Any, wanted: str | None, uncalculated: bool
) -> dict[str, Sheet]:
    sheets = {}
    for sheet in book.worksheets:
        if wanted is None or wanted.casefold() == sheet.title.casefold():
            rows = _sheet_rows(name, sheet, uncalculated)
            if rows:
                sheets[sheet.title] = rows
    return sheets


def _sheet_rows(name: str, sheet: Any, uncalculated: bool) -> Sheet:
    rows: dict[int, list[str]] = {}
    n_cells = 0
    for cell in _filled_cells(sheet, uncalculated):
        row = rows.setdefault(cell.row, [])
        n_missing = max(0, cell.column - len(row))
        n_cells += n_missing
        if n_cells > _MOST_CELLS or cell.row > _MOST_ROWS:
            raise LimitError(f"{name} has a sheet past the limit of {_MOST_CELLS:,} cells")
        row += [""] * n_missing
        row[cell.column - 1] = cell.text
    empty: list[str] = []  # All empty rows share one list, since there may be a million.
    return [rows.get(number, empty) for number in range(1, max(rows, default=0) + 1)]


def _filled_cells(sheet: Any, uncalculated: bool) -> Iterator[_FilledCell]:
    """Yield each cell that has text. A merged cell counts for each filled row that it spans."""
    texts: dict[tuple[int, int], str] = {}
    with sheet._get_source() as xml:
        parser = _sheet_parser(xml, sheet, uncalculated)
        for row, cells in parser.parse():
            for cell in cells:
                text = "" if cell["value"] is None else _as_text(cell["value"])
                if text:
                    texts[row, cell["column"]] = text
                    yield _FilledCell(row, cell["column"], text)
    if not parser.merged_cells:
        return
    filled_rows = sorted({row for row, _ in texts})
    for merged in parser.merged_cells.mergeCell:
        text = texts.pop((merged.min_row, merged.min_col), "")
        if text:
            start = bisect_right(filled_rows, merged.min_row)
            stop = bisect_right(filled_rows, merged.max_row)
            for row in filled_rows[start:stop]:
                yield _FilledCell(row, merged.min_col, text)


def _sheet_parser(xml: Any, sheet: Any, uncalculated: bool) -> Any:
    """Return a parser of a sheet's XML that gives a formula with no stored value as it was typed.

    openpyxl's public readers make every cell of the rectangle that a sheet's formats span, which
    may be billions. So this uses the parser beneath them.
    """
    from openpyxl.worksheet._reader import FORMULA_TAG, WorkSheetParser

    class FormulaKeepingParser(WorkSheetParser):  # type: ignore[misc]
        def parse_cell(self, element: Any) -> Any:
            cell = super().parse_cell(element)
            formula = element.find(FORMULA_TAG)
            has_no_value = cell["value"] is None and element.get("t") != "str"
            has_placeholder = uncalculated and cell["value"] == 0
            if formula is not None and (has_no_value or has_placeholder):
                cell["value"] = f"={formula.text or ''}"
            return cell

    dates = sheet.parent._date_formats
    return FormulaKeepingParser(xml, sheet._shared_strings, data_only=True, date_formats=dates)
