"""The cells of workbooks and DataFrames, as text."""

import io
import warnings
import zipfile
from bisect import bisect_right
from collections.abc import Iterator
from typing import Any

from termdb.common.limits import MAX_FILE_BYTES
from termdb.errors import FileFormatError, LimitError, TermdbError, require

Sheet = list[list[str]]

_SPACES = "\u00a0\u2007\u2009\u202f\u3000"
_INVISIBLE = "\ufeff\u200b\u200e\u200f\u00ad\x1a"
_MOST_ROWS = 1 << 20  # Excel's.
_MOST_CELLS = 20_000_000  # Up to each row's last filled one.


def visible(text: str) -> str:
    """Text with plain spaces for odd ones, and without the characters that cannot be seen."""
    for character in _INVISIBLE:
        text = text.replace(character, "")
    for character in "" if text.isascii() else _SPACES:
        text = text.replace(character, " ")
    return text


def frame_cells(frame: Any) -> Sheet:
    """The headings are line 1, as in the frame's CSV."""
    if frame.ndim == 1:
        frame = frame.to_frame()
    named = [name for name in frame.index.names if name is not None and name not in frame.columns]
    if named:
        frame = frame.reset_index(named)
    headings = [" ".join(map(str, h)) if isinstance(h, tuple) else str(h) for h in frame.columns]
    if list(frame.columns) == list(range(len(headings))):
        headings = []
    values = frame.astype(object).where(frame.notna(), "").itertuples(index=False, name=None)
    return [headings, *([visible(str(value)).strip() for value in row] for row in values)]


def workbook_cells(name: str, data: bytearray, wanted: str | None) -> dict[str, Sheet]:
    """The sheets that hold anything, or the one that is wanted."""
    openpyxl = require("openpyxl", "files")
    stream = io.BytesIO(data)
    try:
        archive = zipfile.ZipFile(stream)
        if sum(part.file_size for part in archive.infolist()) > MAX_FILE_BYTES:
            raise LimitError(f"{name}, unpacked, is past the limit of {MAX_FILE_BYTES / 1e9:g} GB")
        with warnings.catch_warnings(action="ignore"):  # Of styles, which do not matter.
            book = openpyxl.load_workbook(stream, read_only=True, keep_links=False)
            sheets = {
                sheet.title: rows
                for sheet in book.worksheets
                if wanted is None or wanted.casefold() == sheet.title.casefold()
                if (rows := _rows(name, sheet, _is_uncalculated(archive)))
            }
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
    """A library that computes no formula stores 0 for each, and asks the spreadsheet to do it."""
    part = "xl/workbook.xml"
    return part in archive.namelist() and b'fullCalcOnLoad="1"' in archive.read(part)


def _rows(name: str, sheet: Any, uncalculated: bool) -> Sheet:
    filled: dict[int, list[str]] = {}
    n_cells = 0
    for number, column, text in _filled_cells(sheet, uncalculated):
        row = filled.setdefault(number, [])
        missing = max(0, column - len(row))
        if (n_cells := n_cells + missing) > _MOST_CELLS or number > _MOST_ROWS:
            raise LimitError(f"{name} has a sheet past the limit of {_MOST_CELLS:,} cells")
        row += [""] * missing
        row[column - 1] = text
    empty: list[str] = []
    return [filled.get(number, empty) for number in range(1, max(filled, default=0) + 1)]


def _filled_cells(sheet: Any, uncalculated: bool) -> Iterator[tuple[int, int, str]]:
    """(row, column, text). A formula with no stored value is given as it was typed.

    openpyxl's public readers make every cell of the rectangle that a sheet's formats span, so this
    uses the parser beneath them.
    """
    from openpyxl.worksheet._reader import FORMULA_TAG, WorkSheetParser

    class Parser(WorkSheetParser):  # type: ignore[misc]
        def parse_cell(self, element: Any) -> Any:
            cell, formula = super().parse_cell(element), element.find(FORMULA_TAG)
            unknown = cell["value"] is None and element.get("t") != "str"
            if formula is not None and (unknown or (uncalculated and cell["value"] == 0)):
                cell["value"] = f"={formula.text or ''}"
            return cell

    texts: dict[tuple[int, int], str] = {}
    with sheet._get_source() as xml:
        dates = sheet.parent._date_formats
        parser = Parser(xml, sheet._shared_strings, data_only=True, date_formats=dates)
        for number, cells in parser.parse():
            for cell in cells:
                if cell["value"] is not None and (text := visible(str(cell["value"])).strip()):
                    texts[number, cell["column"]] = text
                    yield number, cell["column"], text
    numbers = sorted({number for number, _ in texts})
    for merged in parser.merged_cells.mergeCell if parser.merged_cells else ():
        # A merged cell stands for every row that it spans.
        if text := texts.pop((merged.min_row, merged.min_col), ""):
            start, stop = (bisect_right(numbers, row) for row in (merged.min_row, merged.max_row))
            yield from ((number, merged.min_col, text) for number in numbers[start:stop])
