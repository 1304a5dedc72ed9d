"""The choice of a reader for a file, and the names that other packages' readers use."""

from collections.abc import Iterable
from importlib.metadata import entry_points

from termdb.errors import FileFormatError
from termdb.formats.entries import Entry, FileRow, LevelRecord, Listing, Reader, Skipped
from termdb.formats.options import ColumnRoles, ReadOptions
from termdb.formats.readers import BUILT_IN, plain
from termdb.formats.rows import entry_from, with_default_unit
from termdb.formats.source import Origin, Source, load
from termdb.formats.tables.finding import find_grid
from termdb.formats.tables.reader import read_table

__all__ = [
    "Entry",
    "LevelRecord",
    "Listing",
    "Reader",
    "Skipped",
    "entry_from",
    "read_file",
    "readers",
]

ENTRY_POINT_GROUP = "termdb.readers"

_FORMATS = (
    "termdb reads lists of configurations, one a line; tables (CSV, .xlsx, aligned text) with a "
    "column headed `configuration`, or named with --column; NIST's levels and lines; and the level "
    "files of CHIANTI, Stout, ADAS (adf04), FAC and GRASP"
)


def readers() -> list[Reader]:
    """Other packages' readers, and then termdb's own. What none knows is a table or a list."""
    found = []
    for point in sorted(entry_points(group=ENTRY_POINT_GROUP), key=lambda point: point.name):
        try:
            loaded = point.load()
            found.append(loaded() if isinstance(loaded, type) else loaded)
        except Exception as error:
            raise FileFormatError(
                f"the file reader {point.name!r} ({point.value}) cannot be loaded: {error}. "
                "Repair or uninstall the package that provides it"
            ) from error
    return [*found, *BUILT_IN]


def known_rows(source: Source) -> tuple[str, Iterable[FileRow]] | None:
    """The name of the format and its rows, read lazily; None unless it is more than a list."""
    for reader in readers():
        if reader.recognises(source):
            return reader.name, reader.read(source)
    if grid := find_grid(source):
        return "NIST table" if grid.published else "table", read_table(grid, source.names)
    if source.column is not None:
        raise FileFormatError(
            f"{source.name} has no column {source.column!r} with configurations in it"
        )
    return None


def require_list(source: Source) -> None:
    """One message for a file of another kind, in place of an error for each of its lines."""
    if source.sheets or not plain.is_list(source):
        first = next(plain.read_list(source), None)
        why = f" (line {first.line}: {first.reason})" if isinstance(first, Skipped) else ""
        raise FileFormatError(f"{source.name} is in no format that termdb knows{why}. {_FORMATS}")


def read_file(
    path: Origin,
    column: str | None = None,
    sheet: str | None = None,
    *,
    columns: ColumnRoles | None = None,
    reader: str | None = None,
    unit: str | None = None,
) -> Listing:
    """Read a file in any known format, or a DataFrame."""
    return read_listing(load(path, ReadOptions(column, sheet, columns, reader, unit)))


def read_listing(source: Source) -> Listing:
    """Read all the rows of a decoded file."""
    if not (known := known_rows(source)):
        require_list(source)
    name, rows = known or ("list", plain.read_list(source))
    if source.options.unit:
        rows = with_default_unit(rows, source.options.unit)
    listing = Listing(source.name, name, [], [])
    for row in rows:
        if isinstance(row, Entry):
            listing.entries.append(row)
        else:
            listing.skipped.append(row)
    return listing
