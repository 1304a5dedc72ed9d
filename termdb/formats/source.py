"""The one place where a file's bytes become text or cells."""

import codecs
import os
import re
import sys
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, field
from typing import Any, BinaryIO, Protocol

from termdb.common.limits import MAX_FILE_BYTES
from termdb.errors import FileFormatError, InputError, LimitError
from termdb.formats.options import NO_OPTIONS, ReadOptions
from termdb.formats.sheets import Sheet, frame_cells, visible, workbook_cells

LONGEST_LINE = 10**6  # Bytes.
MOST_LINES = 20_000_000

_ZIP = b"PK\x03\x04"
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
    b"PAR1": "a Parquet file: save the table as CSV",
    b"version https://git-lfs": "a pointer of Git LFS: get the file itself with `git lfs pull`",
}
_HTML = re.compile(r"\s*(<\?xml[^>]*>\s*)?<(!doctype|!--|html|head|body|title|h1|pre)\b", re.I)
_HTML_HEADING = re.compile(r"<(?:title|h[12])[^>]{0,200}>\s*([^<]{1,100})", re.IGNORECASE)
_LINE_END = re.compile(b"[\r\n]|\\Z")


class Frame(Protocol):
    """A pandas DataFrame or Series."""

    def reset_index(self) -> Any: ...


Origin = str | os.PathLike[str] | Frame


@dataclass
class Source:
    """A decoded file, as readers see it. Line n is `lines[n - 1]`.

    A workbook has `sheets`, each a list of rows of text, and no lines.
    """

    name: str
    lines: list[str] = field(default_factory=list)
    sheets: dict[str, Sheet] = field(default_factory=dict)
    options: ReadOptions = NO_OPTIONS
    # Where only configurations are wanted: a reader may add a canonical spelling, and yield no row.
    names: list[str] | None = None

    @property
    def column(self) -> str | None:
        if self.options.column is None:
            return None
        return str(self.options.column)

    @property
    def names_only(self) -> bool:
        return self.names is not None


def load(path: Origin, options: ReadOptions = NO_OPTIONS) -> Source:
    """Read a file, standard input for `-`, or a DataFrame."""
    sheet = options.sheet
    if not isinstance(path, str | os.PathLike):
        if not hasattr(path, "reset_index"):
            raise InputError(f"a file is given by its path, not as a {type(path).__name__}")
        return Source("the DataFrame", sheets={"": frame_cells(path)}, options=options)
    name = "standard input" if path == "-" else os.fspath(path)
    try:
        with _open(path) as stream:
            if path != "-":
                _check_size(name, os.fstat(stream.fileno()).st_size)
            data = _read(name, stream)
    except OSError as error:
        raise FileFormatError(f"cannot read {name}: {error.strerror}") from None
    if data.startswith(_ZIP):
        return Source(name, sheets=workbook_cells(name, data, sheet), options=options)
    if sheet is not None:
        raise FileFormatError(f"{name} is not a workbook, so it has no sheet {sheet!r}")
    text = _decode(name, data)
    del data
    text = visible(text)
    if not text or text.isspace():
        raise FileFormatError(f"{name} has no configurations: it is empty")
    if _HTML.match(text):
        heading = _HTML_HEADING.search(text)
        said = f" ({heading[1].strip()!r})" if heading else ""
        raise FileFormatError(
            f"{name} is an HTML page{said}, not a table. A failed download gives one: repeat the "
            "query, and ask for ASCII, CSV or tab-separated output"
        )
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    text = text.rstrip("\n")
    if text.count("\n") >= MOST_LINES:
        raise LimitError(f"{name} is past the limit of {MOST_LINES:,} lines a file")
    return Source(name, text.split("\n"), options=options)


def _open(path: str | os.PathLike[str]) -> AbstractContextManager[BinaryIO]:
    if path == "-":
        return nullcontext(sys.stdin.buffer)
    try:
        return open(os.path.expanduser(path), "rb")
    except ValueError:
        raise FileFormatError(f"no file can have the name {os.fspath(path)!r}") from None


def _check_size(name: str, size: int) -> None:
    if size > MAX_FILE_BYTES:
        raise LimitError(f"{name} is past the limit of {MAX_FILE_BYTES / 1e9:g} GB a file")


def _read(name: str, stream: BinaryIO) -> bytearray:
    """The bytes, stopping as soon as they cannot be a list or a table."""
    data = bytearray()
    line_start = 0
    while chunk := stream.read(LONGEST_LINE):
        data += chunk
        _check_size(name, len(data))
        for start, kind in _OTHER_FILES.items():
            if data.startswith(start):
                raise FileFormatError(f"{name} is {kind}")
        end = _LINE_END.search(data, line_start)
        if end and end.start() - line_start > LONGEST_LINE and not data.startswith(_ZIP):
            raise LimitError(f"{name} has a line past the limit of {LONGEST_LINE:,} bytes")
        line_start = max(line_start, *(data.rfind(mark, line_start) + 1 for mark in b"\r\n"))
    return data


def _decode(name: str, data: bytearray) -> str:
    encodings = [encoding for mark, encoding in _MARKS if data.startswith(mark)][:1]
    if not encodings and 4 * data[:200].count(0) >= len(data[:200]) > 0:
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
