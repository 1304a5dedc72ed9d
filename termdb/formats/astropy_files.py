"""Let astropy read the tables of journals and of CDS: MRT, IPAC, ECSV, VOTable and FITS.

astropy only gets what is already in memory, and never a path or an address. Each table becomes a
sheet, which is then read like any other table.
"""

import io
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice, takewhile
from types import ModuleType
from typing import Any

from termdb.common.wording import option
from termdb.errors import FileFormatError, TermdbError, require
from termdb.formats.astropy_cells import table_cells
from termdb.formats.sheets import Sheet

# What messages call each format, by the name that the option `reader` takes.
ASTROPY_FORMATS = {
    "mrt": "MRT table",
    "ipac": "IPAC table",
    "ecsv": "ECSV table",
    "votable": "VOTable",
    "fits": "FITS table",
}
BINARY_FORMATS = ("votable", "fits")  # These are not read as lines of text.

_BYTES_SEARCHED = 10_000
_LINES_SEARCHED = 500
_VOTABLE = re.compile(rb"\W{0,3}\s*<(?:.*<)?(?:\w+:)?VOTABLE\b", re.DOTALL)
_MRT_COLUMNS = re.compile(r"\s*Byte-by-byte Description", re.IGNORECASE)
_LONGEST_IPAC_HEADER = 4  # It has lines for the names, types, units and null values.


def format_of_bytes(data: bytes | bytearray) -> str | None:
    """Return `fits` or `votable` if a file begins as one of those does."""
    if data.startswith(b"SIMPLE  ="):
        return "fits"
    if _VOTABLE.match(data[:_BYTES_SEARCHED]):
        return "votable"
    return None


def format_of_lines(lines: list[str]) -> str | None:
    """Return `ecsv`, `mrt` or `ipac` if a text has the marks of one of those."""
    filled = [line for line in islice(lines, _LINES_SEARCHED) if line.strip()]
    if filled and filled[0].startswith("# %ECSV"):
        return "ecsv"
    if any(map(_MRT_COLUMNS.match, filled)):
        return "mrt"
    if _is_ipac([line for line in filled if not line.startswith("\\")]):
        return "ipac"
    return None


def _is_ipac(lines: list[str]) -> bool:
    """Return whether a header between bars is followed by rows with none, unlike Markdown's."""
    header = list(takewhile(lambda line: line.startswith("|"), lines))
    if not 0 < len(header) <= _LONGEST_IPAC_HEADER or len(header) == len(lines):
        return False
    if any(not line.strip("|-: ") for line in header if "-" in line):
        return False
    first_row = lines[len(header)]
    return first_row.startswith(" ") and "|" not in first_row


def read_text_table(name: str, lines: list[str], format_name: str) -> Sheet:
    """Return the cells of an MRT, IPAC or ECSV table. Each row keeps the number of its line."""
    ascii_io = _astropy("io.ascii")
    if format_name == "mrt":
        _refuse_readme(name, lines)
    reader_class = {"mrt": ascii_io.Mrt, "ipac": ascii_io.Ipac, "ecsv": ascii_io.Ecsv}[format_name]
    with _reading(name, format_name):
        reader = ascii_io.get_reader(reader_cls=reader_class, fill_values=[("", "0")])
        table = reader.read([line for line in lines if line.strip()])
        headings, *rows = table_cells(table, {each.name: each.str_vals for each in reader.cols})
    return _on_their_lines(headings, rows, lines, format_name)


def read_binary_tables(
    name: str, data: bytes, format_name: str, wanted: str | None
) -> dict[str, Sheet]:
    """Return the tables of a VOTable or FITS file by name, or only the one that is wanted."""
    with _reading(name, format_name):
        named_tables = _fits_tables(data) if format_name == "fits" else _vo_tables(name, data)
        sheets: dict[str, Sheet] = {}
        for number, (title, table) in enumerate(named_tables, 1):
            sheets[title if title and title not in sheets else str(number)] = table_cells(table)
    if not sheets:
        raise FileFormatError(f"{name} holds no table: it may be an image, or be cut short")
    if wanted is None:
        return sheets
    chosen = {title: rows for title, rows in sheets.items() if title.lower() == wanted.lower()}
    if not chosen:
        raise FileFormatError(
            f"{name} has no table {wanted!r}: {option('sheet')} takes {', '.join(sheets)}"
        )
    return chosen


def _astropy(module: str) -> ModuleType:
    return require(f"astropy.{module}", "astropy")


@contextmanager
def _reading(name: str, format_name: str) -> Iterator[None]:
    """Keep astropy off the network and silent, and report its errors as termdb's."""
    conf = _astropy("utils.data").conf
    try:
        # astropy warns about every departure from a standard, such as a unit that it does not know.
        with conf.set_temp("allow_internet", False), warnings.catch_warnings(action="ignore"):
            warnings.filterwarnings("error", "File may have been truncated|Error validating header")
            yield
    except TermdbError:
        raise
    except Exception as error:  # Damage can surface in any part of astropy, NumPy or the parsers.
        cause = " ".join(str(error).split())[:200] or type(error).__name__
        raise FileFormatError(
            f"{name} is not a readable {ASTROPY_FORMATS[format_name]}: it is damaged or cut short "
            f"(astropy says: {cause})"
        ) from error


def _refuse_readme(name: str, lines: list[str]) -> None:
    """Refuse CDS's ReadMe, which describes tables that stand in other files."""
    n_described = sum(1 for line in lines if _MRT_COLUMNS.match(line))
    if n_described > 1 or lines[-1].startswith("(End)"):
        raise FileFormatError(
            f"{name} is a ReadMe of CDS, whose tables are in other files: download the table as "
            "VOTable or FITS, or read both files with astropy and pass the Table to termdb"
        )


def _on_their_lines(headings: list[str], rows: Sheet, lines: list[str], format_name: str) -> Sheet:
    """Return a sheet in which each row stands where it does in the file, under its headings."""
    indices = [
        index
        for index, line in enumerate(lines)
        if line.strip() and not (format_name == "ecsv" and line.lstrip().startswith("#"))
    ]
    if not rows or len(indices) <= len(rows):
        return [headings, *rows]
    indices = indices[-len(rows) :]  # The rows are the last lines in each of these formats.
    sheet: Sheet = [[] for _ in lines]
    sheet[indices[0] - 1] = headings
    for index in range(indices[0], len(lines)):
        if lines[index].strip():
            sheet[index] = [lines[index]]  # A comment keeps this, since it may hide a row.
    for index, row in zip(indices, rows, strict=True):
        sheet[index] = row
    return sheet


def _fits_tables(data: bytes) -> list[tuple[str, Any]]:
    fits = _astropy("io.fits")
    with fits.open(io.BytesIO(data)) as parts:
        tables = [part for part in parts if isinstance(part, fits.BinTableHDU | fits.TableHDU)]
        return [(part.name, _astropy("table").Table.read(part)) for part in tables]


def _vo_tables(name: str, data: bytes) -> list[tuple[str, Any]]:
    _refuse_remote_data(name, data)
    document = _astropy("io.votable").parse(io.BytesIO(data), verify="ignore")
    return [(each.name, each.to_table(use_names_over_ids=True)) for each in document.iter_tables()]


def _refuse_remote_data(name: str, data: bytes) -> None:
    """Refuse a VOTable whose rows are at another address, which astropy would open."""
    # This is the parser that astropy then uses, so the two cannot read the XML differently.
    with _astropy("utils.xml.iterparser").get_xml_iterator(io.BytesIO(data)) as events:
        for is_start, tag, attributes, _ in events:
            if is_start and tag == "STREAM" and "href" in attributes:
                raise FileFormatError(
                    f"{name} is a VOTable whose rows are at another address, which termdb does not "
                    "open: download a VOTable that holds its rows"
                )
