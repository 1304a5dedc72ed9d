"""Turn the bytes of a file into lines of text, or into the cells of its sheets."""

import codecs
import os
import re
import sys
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, field
from functools import cached_property
from importlib.util import find_spec
from typing import Any, BinaryIO, Protocol

from termdb.common.limits import MAX_FILE_BYTES
from termdb.common.wording import advice, option
from termdb.errors import FileFormatError, InputError, LimitError
from termdb.formats.astropy_cells import is_astropy_table, table_cells
from termdb.formats.astropy_files import (
    ASTROPY_FORMATS,
    BINARY_FORMATS,
    format_of_bytes,
    format_of_lines,
    read_binary_tables,
    read_text_table,
)
from termdb.formats.export_files import PARQUET_MARK, parquet_cells
from termdb.formats.options import NO_OPTIONS, ReadOptions
from termdb.formats.overrides import Overrides, option_with, parse_overrides
from termdb.formats.sheets import Sheet, frame_cells, visible, workbook_cells

LONGEST_LINE = 10**6  # Bytes.
MOST_LINES = 20_000_000

_ZIP = b"PK\x03\x04"
_SQLITE = b"SQLite format"
_BYTE_ORDER_MARKS = (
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
    b"{\\rtf": "rich text: save it as plain text",
    b"version https://git-lfs": "a pointer of Git LFS: get the file itself with `git lfs pull`",
}
_HTML = re.compile(r"\s*(<\?xml[^>]*>\s*)?<(!doctype|!--|html|head|body|title|h1|pre)\b", re.I)
_HTML_HEADING = re.compile(r"<(?:title|h[12])[^>]{0,200}>\s*([^<]{1,100})", re.IGNORECASE)
_LINE_END = re.compile(b"[\r\n]|\\Z")


class Frame(Protocol):
    """A pandas DataFrame or Series."""

    def reset_index(self) -> Any: ...


class AstropyTable(Protocol):
    """An astropy Table or QTable."""

    def itercols(self) -> Any: ...


Origin = str | os.PathLike[str] | Frame | AstropyTable


@dataclass
class Source:
    """A decoded file, as readers see it.

    Attributes
    ----------
    name : str
        What messages call the file.
    lines : list of str
        The text, without line ends. Line n is ``lines[n - 1]``. A workbook has no lines.
    sheets : dict
        The sheets of a workbook by name, each a list of rows of text. A DataFrame is one sheet,
        and so is each table that astropy reads.
    encoding : str
        The encoding in which the text was read, or an empty string for sheets.
    original : bytes
        The file, byte for byte. It is empty for a table that was passed from Python.
    """

    name: str
    lines: list[str] = field(default_factory=list)
    sheets: dict[str, Sheet] = field(default_factory=dict)
    options: ReadOptions = NO_OPTIONS
    # Where only configurations are wanted, a reader may add a canonical spelling to this list in
    # place of yielding a row. That is faster for a file with millions.
    names: list[str] | None = None
    encoding: str = ""
    original: bytes = field(default=b"", repr=False)
    has_last_line_end: bool = True  # A file that is cut short seldom has one.
    # The name of the format, if astropy read the sheets. A text file then keeps its lines too.
    astropy_format: str = ""

    @cached_property
    def overrides(self) -> Overrides:
        """What the user's options say about the file.

        :meta private:
        """
        return parse_overrides(self.options)

    @property
    def column(self) -> str | None:
        """The heading or number that the user gave for the configurations, or None."""
        return self.overrides.configuration_column

    @property
    def names_only(self) -> bool:
        """Whether only the configurations are wanted, and not the levels."""
        return self.names is not None


def load(path: Origin, options: ReadOptions = NO_OPTIONS) -> Source:
    """Read a file, standard input for `-`, a DataFrame or an astropy Table."""
    overrides = parse_overrides(options)  # A mistyped option is reported before any reading.
    name = source_name(path)
    if not isinstance(path, str | os.PathLike):
        cells = table_cells(path) if is_astropy_table(path) else frame_cells(path)
        return Source(name, sheets={"": cells}, options=options)
    data = _read_bytes(path, name)
    source = Source(name, options=options, original=data)
    stated_format = (overrides.reader or "").casefold()
    binary_format = stated_format if stated_format in BINARY_FORMATS else format_of_bytes(data)
    if data.startswith(_ZIP):
        source.sheets = workbook_cells(name, data, options.sheet)
    elif data.startswith(PARQUET_MARK):
        source.sheets = {"": parquet_cells(name, data)}
    elif binary_format:
        source.sheets = read_binary_tables(name, data, binary_format, options.sheet)
        source.astropy_format = binary_format
    elif options.sheet is not None:
        raise FileFormatError(f"{name} is not a workbook, so it has no sheet {options.sheet!r}")
    else:
        _read_lines(source)
        _read_journal_table(source)
    return source


def _read_lines(source: Source) -> None:
    stated = source.overrides.settings.get("encoding")
    text, source.encoding = _decode(source.name, source.original, stated)
    text = visible(text)
    _check_text(source.name, text)
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    source.has_last_line_end = text.endswith("\n")
    text = text.rstrip("\n")
    if text.count("\n") >= MOST_LINES:
        raise LimitError(f"{source.name} is past the limit of {MOST_LINES:,} lines a file")
    source.lines = text.split("\n")


def _read_journal_table(source: Source) -> None:
    """Give an MRT, IPAC or ECSV file its sheet, unless the user wants it read in another way."""
    overrides = source.overrides
    if overrides.reader_is(*ASTROPY_FORMATS):
        text_format = str(overrides.reader).casefold()
    elif overrides.reader is None and not overrides.settings.keys() & {"header", "separator"}:
        text_format = format_of_lines(source.lines) or ""
    else:
        return
    # Under its comments, ECSV is an ordinary table. So without astropy only its units are lost.
    if text_format == "ecsv" and overrides.reader is None and not find_spec("astropy"):
        return
    if text_format:
        source.sheets = {"": read_text_table(source.name, source.lines, text_format)}
        source.astropy_format = text_format


def source_name(path: Origin) -> str:
    """Return what messages call a file, standard input, a DataFrame or an astropy Table."""
    if isinstance(path, str | os.PathLike):
        return "standard input" if path == "-" else os.fspath(path)
    if is_astropy_table(path):
        return "the Table"
    if not hasattr(path, "reset_index"):
        raise InputError(f"a file is given by its path, not as a {type(path).__name__}")
    return "the DataFrame"


def _read_bytes(path: str | os.PathLike[str], name: str) -> bytes:
    try:
        with _open(path) as stream:
            if path != "-":
                _check_size(name, os.fstat(stream.fileno()).st_size)
            return bytes(_read_stream(name, stream))
    except OSError as error:
        raise FileFormatError(f"cannot read {name}: {error.strerror}") from None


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


def _read_stream(name: str, stream: BinaryIO) -> bytearray:
    """Read all the bytes, but stop as soon as they cannot be a list or a table."""
    data = bytearray()
    line_start = 0
    for chunk in iter(lambda: stream.read(LONGEST_LINE), b""):
        data += chunk
        _check_size(name, len(data))
        _check_kind(name, data)
        # Only the line that began in an earlier chunk can be longer than a chunk.
        line_end = _LINE_END.search(data, line_start)
        is_too_long = line_end and line_end.start() - line_start > LONGEST_LINE
        if is_too_long and not (data.startswith((_ZIP, PARQUET_MARK)) or format_of_bytes(data)):
            raise LimitError(f"{name} has a line past the limit of {LONGEST_LINE:,} bytes")
        last_break = max(data.rfind(b"\r", line_start), data.rfind(b"\n", line_start))
        line_start = max(line_start, last_break + 1)
    return data


def _check_kind(name: str, data: bytearray) -> None:
    """Refuse a file whose first bytes show that it is of a kind that termdb does not read."""
    for start, kind in _OTHER_FILES.items():
        if data.startswith(start):
            raise FileFormatError(f"{name} is {kind}")
    if data.startswith(_SQLITE):
        remedy = advice(
            command_line=f"give it to {option('db')}, or to `termdb db copy`",
            python="open it with termdb.connect",
        )
        raise FileFormatError(f"{name} is a SQLite database: {remedy}")


def _check_text(name: str, text: str) -> None:
    """Refuse an empty file, and a web page."""
    if not text or text.isspace():
        raise FileFormatError(f"{name} has no configurations: it is empty")
    if _HTML.match(text):
        heading = _HTML_HEADING.search(text)
        title = f" ({heading[1].strip()!r})" if heading else ""
        raise FileFormatError(
            f"{name} is an HTML page{title}, not a table. A failed download gives one: repeat the "
            "query, and ask for ASCII, CSV or tab-separated output"
        )


def _decode(name: str, data: bytes, stated: str | None) -> tuple[str, str]:
    """Return the text and its encoding, which is the stated one or else the first that fits."""
    encodings = [stated] if stated else _likely_encodings(data)
    for encoding in encodings:
        try:
            text = data.decode(encoding)
        except UnicodeError:
            continue
        if "\0" not in text:
            return text, encoding
    if stated:
        raise FileFormatError(f"{name} is not text in {stated}: give another encoding")
    raise FileFormatError(
        f"{name} has NUL bytes, or is not text in UTF-8, UTF-16 or Windows-1252. For another "
        f"encoding, give {option_with('reader', 'encoding=NAME')}. If it is one of FAC's binary "
        "files, convert it with PrintTable"
    )


def _likely_encodings(data: bytes) -> list[str]:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return [encoding]
    head = data[:200]
    if head and 4 * head.count(0) >= len(head):
        # In UTF-16, every other byte of Latin text is zero.
        zeros_come_first = head[0::2].count(0) > head[1::2].count(0)
        return ["utf-16-be" if zeros_come_first else "utf-16-le"]
    # Notation needs few characters past ASCII, and the Western code pages agree on them. Any other
    # is refused where it matters, and harmless in a comment.
    return ["utf-8", "cp1252", "latin-1"]
