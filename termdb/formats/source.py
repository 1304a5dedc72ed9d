"""The one place where a file's bytes become text or cells."""

import codecs
import io
import os
import re
import sys
import warnings
import zipfile
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from termdb.errors import FileFormatError, require

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_OTHER_FILES = {
    b"\xd0\xcf\x11\xe0": "an old or encrypted Excel workbook: save it as .xlsx or CSV",
    b"\x1f\x8b": "compressed: unpack it first",
    b"%PDF": "a PDF: save the table as text or CSV",
    b"SQLite format": "a SQLite database: give it to --db, or to `termdb db copy`",
    b"{\\rtf": "rich text: save it as plain text",
}
_INVISIBLE = {
    **dict.fromkeys(map(ord, "\u00a0\u2007\u2009\u202f\u3000"), " "),
    **dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u00ad\x1a")),
}
_HTML = re.compile(r"\s*(<\?xml[^>]*>\s*)?<(!doctype|!--|html|head|body|title|h1|pre)\b", re.I)
_HTML_HEADING = re.compile(r"<(?:title|h[12])[^>]*>\s*([^<]{1,100})", re.IGNORECASE)


@dataclass
class Source:
    """A decoded file, as readers see it. Line n is `lines[n - 1]`.

    A workbook has `sheets`, each a list of rows of text, and no lines.
    """

    name: str
    lines: list[str] = field(default_factory=list)
    sheets: dict[str, list[list[str]]] = field(default_factory=dict)
    column: str | None = None


def load(
    path: "str | os.PathLike[str]", column: str | None = None, sheet: str | None = None
) -> Source:
    """Read a file, or standard input for `-`."""
    name = "standard input" if path == "-" else os.fspath(path)
    try:
        data = sys.stdin.buffer.read() if path == "-" else Path(path).expanduser().read_bytes()
    except OSError as error:
        raise FileFormatError(f"cannot read {name}: {error.strerror}") from None
    if data.startswith(b"PK\x03\x04"):
        return Source(name, sheets=_sheets(name, data, sheet), column=column)
    if sheet is not None:
        raise FileFormatError(f"{name} is not a workbook, so it has no sheet {sheet!r}")
    text = _decode(name, data).translate(_INVISIBLE)
    if _HTML.match(text):
        heading = _HTML_HEADING.search(text)
        said = f" ({heading[1].strip()!r})" if heading else ""
        raise FileFormatError(
            f"{name} is an HTML page{said}, not a table. A failed download gives one: repeat the "
            "query, and ask for ASCII, CSV or tab-separated output"
        )
    return Source(name, re.split(r"\r*\n|\r", text), column=column)


def _decode(name: str, data: bytes) -> str:
    for start, kind in _OTHER_FILES.items():
        if data.startswith(start):
            raise FileFormatError(f"{name} is {kind}")
    encodings = [encoding for mark, encoding in _MARKS if data.startswith(mark)][:1]
    if not encodings and b"\0" in data[:200]:
        encodings = [
            "utf-16-be" if data[0:200:2].count(0) > data[1:200:2].count(0) else "utf-16-le"
        ]
    # Notation needs few characters past ASCII, and the Western code pages agree on them. Any other
    # is refused where it matters, and harmless in a comment.
    for encoding in encodings or ["utf-8", "cp1252", "latin-1"]:
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            continue
        if "\0" not in text:
            return text
    raise FileFormatError(
        f"{name} has NUL bytes, or is not text in UTF-8, UTF-16 or Windows-1252. If it is one "
        "of FAC's binary files, convert it with PrintTable"
    )


def _sheets(name: str, data: bytes, wanted: str | None) -> dict[str, list[list[str]]]:
    openpyxl = require("openpyxl", "files")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # About styles and extensions, which do not matter.
            book = openpyxl.load_workbook(io.BytesIO(data), data_only=True)
    except (zipfile.BadZipFile, KeyError, OSError, ValueError, SyntaxError, TypeError):
        raise FileFormatError(f"{name} is a zip file, but not a readable .xlsx workbook") from None
    sheets = {}
    for sheet in book.worksheets:
        rows = [list(map(_cell_text, row)) for row in sheet.iter_rows(values_only=True)]
        for (
            merged
        ) in sheet.merged_cells.ranges:  # A merged cell stands for every row that it spans.
            for row in rows[merged.min_row : merged.max_row]:
                row[merged.min_col - 1] = rows[merged.min_row - 1][merged.min_col - 1]
        if any(map(any, rows)) and (wanted is None or wanted.casefold() == sheet.title.casefold()):
            sheets[sheet.title] = rows
    if not sheets:
        missing = "is empty" if wanted is None else f"has no sheet {wanted!r} with anything in it"
        raise FileFormatError(f"{name} {missing}: its sheets are {', '.join(book.sheetnames)}")
    return sheets


def _cell_text(value: Any) -> str:
    return "" if value is None else str(value).translate(_INVISIBLE).strip()
