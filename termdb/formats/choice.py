"""Choose the reader for a file: the one that the user named, or the first that recognizes it."""

import sys
from dataclasses import dataclass
from functools import lru_cache
from importlib.metadata import EntryPoint, entry_points

from termdb.common.wording import advice, option
from termdb.errors import FileFormatError, InputError, first_few
from termdb.formats.astropy_files import ASTROPY_FORMATS
from termdb.formats.entries import Reader, Skipped
from termdb.formats.overrides import option_with
from termdb.formats.readers import BUILT_IN, plain
from termdb.formats.readers.exports import ExportReader
from termdb.formats.source import Source
from termdb.formats.tables.detect import find_grid
from termdb.formats.tables.layout import TableGrid

ENTRY_POINT_GROUP = "termdb.readers"
_GENERAL_READERS = ("table", "nist", "list")


@dataclass(frozen=True)
class ReaderChoice:
    """How a file is to be read.

    `short_name` is what the option `reader` takes, and `name` is what messages call the format. A
    format of its own has a `reader`, a table has a `grid`, and a plain list has neither.
    """

    short_name: str
    name: str
    reader: Reader | None = None
    grid: TableGrid | None = None


PLAIN_LIST = ReaderChoice("list", "list")


@lru_cache(maxsize=1)
def _installed_readers(search_path: tuple[str, ...]) -> list[EntryPoint]:
    """Scan the installed packages. That is slow, so it is done once for each value of sys.path."""
    return sorted(entry_points(group=ENTRY_POINT_GROUP), key=lambda point: point.name)


def named_readers() -> list[ReaderChoice]:
    """Return other packages' readers and then termdb's own, in the order of trying them."""
    choices = []
    for point in _installed_readers(tuple(sys.path)):
        try:
            loaded = point.load()
            reader = loaded() if isinstance(loaded, type) else loaded
        except Exception as error:
            raise FileFormatError(
                f"the file reader {point.name!r} ({point.value}) cannot be loaded: {error}. "
                "Repair or uninstall the package that provides it"
            ) from error
        choices.append(ReaderChoice(point.name, getattr(reader, "name", point.name), reader))
    for built_in in (ExportReader(), *BUILT_IN):
        choices.append(ReaderChoice(built_in.short_name, built_in.name, built_in))
    return choices


def reader_names() -> list[str]:
    """Return the names that the option `reader` takes."""
    names = [
        *_GENERAL_READERS,
        *ASTROPY_FORMATS,
        *(choice.short_name for choice in named_readers()),
    ]
    return list(dict.fromkeys(names))


def choose_reader(source: Source) -> ReaderChoice:
    """Return how to read a file. Any that is not known is a plain list: see `require_list`."""
    overrides = source.overrides
    is_for_tables = overrides.reader_is("table", "nist")
    if source.astropy_format and overrides.reader_is(source.astropy_format):
        is_for_tables = True
    if overrides.reader is not None and not is_for_tables:
        return _stated_reader(source, overrides.reader)
    if not overrides.describe_a_table:
        for choice in named_readers():
            if choice.reader is not None and choice.reader.recognises(source):
                return choice
    grid = find_grid(source)
    if grid is not None:
        if source.astropy_format:
            name = ASTROPY_FORMATS[source.astropy_format]
            return ReaderChoice(source.astropy_format, name, grid=grid)
        if grid.is_nist:
            return ReaderChoice("nist", "NIST table", grid=grid)
        return ReaderChoice("table", "table", grid=grid)
    if source.astropy_format:
        raise _no_configurations_error(source)
    if source.column is not None or overrides.describe_a_table:
        raise _no_table_error(source)
    return PLAIN_LIST


def require_list(source: Source) -> None:
    """Refuse a file of an unknown kind with one message, and not with one for each of its lines."""
    if source.overrides.reader_is("list") or (not source.sheets and plain.is_list(source)):
        return
    first = next(plain.read_list(source), None)
    why = f" (line {first.line}: {first.reason})" if isinstance(first, Skipped) else ""
    raise FileFormatError(
        f"{source.name} is in no format that termdb knows{why}. termdb reads lists of "
        "configurations, one a line; tables (CSV, .xlsx, aligned text) with a column headed "
        f"`configuration`, or named with {option('column')} or {option('columns')}; NIST's levels "
        "and lines; MRT, IPAC, ECSV, VOTable and FITS tables; and the level files of CHIANTI, "
        "Stout, ADAS (adf04), FAC and GRASP. "
        f"To choose a format yourself, give {option('reader')}"
    )


def _stated_reader(source: Source, name: str) -> ReaderChoice:
    """Return the reader that the user named, which is not one of those for tables."""
    choices = [PLAIN_LIST, *named_readers()]
    for choice in choices:
        if name.casefold() in (choice.short_name.casefold(), choice.name.casefold()):
            _check_options_fit(source, choice)
            return choice
    if name.casefold() in ASTROPY_FORMATS:
        raise InputError(
            f"{source.name} is no {ASTROPY_FORMATS[name.casefold()]}: leave out {option('reader')}"
        )
    names = reader_names()
    raise InputError(f"there is no reader {name!r}: {option('reader')} takes {', '.join(names)}")


def _check_options_fit(source: Source, choice: ReaderChoice) -> None:
    """Refuse what one of termdb's own readers would ignore. A plug-in may have a use for it."""
    if choice is not PLAIN_LIST and choice.reader not in BUILT_IN:
        return
    stated = option_with("reader", choice.short_name)
    if source.sheets:
        raise InputError(f"{source.name} is a table of cells, but {stated} reads only text")
    if source.column is not None or source.overrides.describe_a_table:
        raise InputError(
            f"columns and a table's settings cannot be given with {stated}: leave out one or the "
            "other"
        )


def _no_configurations_error(source: Source) -> FileFormatError:
    """Return the error for a table that astropy has read, which lists the table's headings."""
    sheet = next(iter(source.sheets.values()))
    headings = next((row for row in sheet if row), [])
    return FileFormatError(
        f"{source.name} has no column of configurations that termdb knows: name one with "
        f"{option('column')}. Its columns are {', '.join(first_few(headings))}"
    )


def _no_table_error(source: Source) -> FileFormatError:
    column = "column" if source.column is None else f"column {source.column!r}"
    settings = source.overrides.settings
    stated = [f"{key}={settings[key]}" for key in ("separator", "header") if key in settings]
    if stated:
        remedy = f"check {option_with('reader', ','.join(stated))}"
    else:
        inspect = advice(command_line="`termdb inspect`", python="termdb.inspect")
        remedy = (
            f"{inspect} shows its first lines. If the header is far down, give "
            f"{option_with('reader', 'header=LINE')}"
        )
    return FileFormatError(f"{source.name} has no {column} with configurations in it: {remedy}")
