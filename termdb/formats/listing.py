"""Read a file in any known format. Readers in other packages import their names from here."""

from collections.abc import Iterable

from termdb.errors import FileFormatError
from termdb.formats.choice import ReaderChoice, choose_reader, named_readers, require_list
from termdb.formats.entries import (
    EnergyOrigin,
    Entry,
    FileRow,
    LabelText,
    LevelRecord,
    Listing,
    Reader,
    Skipped,
)
from termdb.formats.options import ColumnRoles, ReadOptions
from termdb.formats.overrides import option_with
from termdb.formats.readers import plain
from termdb.formats.rows import entry_from, with_default_unit
from termdb.formats.source import Origin, Source, load
from termdb.formats.tables.detect import detect_layout
from termdb.formats.tables.parse import parse_rows

__all__ = [
    "EnergyOrigin",
    "Entry",
    "LabelText",
    "LevelRecord",
    "Listing",
    "Reader",
    "Skipped",
    "entry_from",
    "read_file",
    "readers",
]


def readers() -> list[Reader]:
    """Return the readers of formats, in the order in which they are tried.

    Other packages' readers come before termdb's own. A file that none of them recognizes is read
    as a table or as a plain list.

    Returns
    -------
    list of Reader
        The readers.

    Raises
    ------
    FileFormatError
        If another package's reader cannot be loaded.

    Examples
    --------
    >>> import termdb
    >>> from termdb.formats.listing import readers
    >>> "CHIANTI level file" in [reader.name for reader in readers()]
    True
    """
    return [choice.reader for choice in named_readers() if choice.reader is not None]


def read_file(
    path: Origin,
    column: str | None = None,
    sheet: str | None = None,
    *,
    columns: ColumnRoles | None = None,
    reader: str | None = None,
    unit: str | None = None,
) -> Listing:
    """Read all the rows of a file in any known format, or of a DataFrame.

    Parameters
    ----------
    path : str, path, DataFrame or astropy Table
        The file, or ``"-"`` for standard input.
    column : str, optional
        The heading or number of the column of configurations.
    sheet : str, optional
        The sheet of a workbook.
    columns : str or mapping, optional
        The roles of columns, such as ``"j=j_val,energy=3"`` or ``{"j": "j_val", "energy": 3}``.
    reader : str, optional
        The name of the reader, or its settings, or both: ``"table,header=3"``.
    unit : str, optional
        The unit of the energies, if the file states none.

    Returns
    -------
    Listing
        The usable rows, and the others with the reason for each.

    Raises
    ------
    FileFormatError
        If the file cannot be opened, or is in no known format.
    InputError
        If an option is not understood.

    Examples
    --------
    >>> import termdb
    >>> from pathlib import Path
    >>> from termdb.formats.listing import read_file
    >>> _ = Path("levels.csv").write_text("Configuration,J,Energy (eV),Ref\\n2p2,1,0.014,Moore\\n")
    >>> entry = read_file("levels.csv").entries[0]
    >>> str(entry.spec), entry.two_js, entry.energy, entry.unit, entry.extra
    ('2p2', (2,), '0.014', 'eV', {'Ref': 'Moore'})
    """
    return read_listing(load(path, ReadOptions(column, sheet, columns, reader, unit)))


def read_listing(source: Source) -> Listing:
    """Read all the rows of a decoded file."""
    choice = choose_reader(source)
    listing = Listing(source.name, choice.name, [], [])
    collect_rows(source, read_rows(source, choice), listing)
    return listing


def read_rows(source: Source, choice: ReaderChoice) -> Iterable[FileRow]:
    """Return the rows that the chosen reader finds. They are read as they are asked for."""
    if choice.reader is not None:
        return choice.reader.read(source)
    if choice.grid is not None:
        return parse_rows(source, detect_layout(source, choice.grid))
    require_list(source)
    return plain.read_list(source)


def collect_rows(source: Source, rows: Iterable[FileRow], listing: Listing) -> None:
    """Add rows to a listing. If reading them fails, the listing keeps those before the error."""
    if source.overrides.unit:
        rows = with_default_unit(rows, source.overrides.unit)
    for row in rows:
        if isinstance(row, Entry):
            listing.entries.append(row)
        else:
            listing.skipped.append(row)
    if source.overrides.reader and not listing.entries and not listing.skipped:
        raise FileFormatError(
            f"{source.name} has no rows when it is read with "
            f"{option_with('reader', source.overrides.reader)}: choose another reader, or none"
        )
