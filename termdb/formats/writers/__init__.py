"""The output formats, and the functions that write rows to a file in one of them.

To add a format, write a subclass of `Writer` in a file of this folder, and put it in `WRITERS`.
The command line's options, their help, Tab completion and exports all take their formats from it.
"""

import os
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from termdb.common.table import Column, Row, Table
from termdb.errors import InputError
from termdb.formats.writers.aligned import AlignedWriter
from termdb.formats.writers.atomic import replacing
from termdb.formats.writers.base import Sink, ViewRows, Writer
from termdb.formats.writers.csv import CsvWriter
from termdb.formats.writers.json import JsonWriter
from termdb.formats.writers.latex import LatexWriter
from termdb.formats.writers.parquet import ParquetWriter

WRITERS: list[Writer] = [
    CsvWriter(),
    JsonWriter(),
    AlignedWriter(),
    ParquetWriter(),
    LatexWriter(),
]


def all_endings() -> list[str]:
    """Return the endings of the files that termdb can write rows to."""
    endings: list[str] = []
    for writer in WRITERS:
        endings += writer.endings
    return endings


def check_ending(path: str | os.PathLike[str], endings: Sequence[str]) -> str:
    """Return the ending of a file's name in lower case, and refuse one that is not listed."""
    ending = Path(path).suffix.lower()
    if ending not in endings:
        raise InputError(f"the format of {path} is unclear: end its name in {', '.join(endings)}")
    return ending


def writer_for_path(path: str | os.PathLike[str]) -> Writer:
    """Return the writer that the ending of a file's name asks for."""
    ending = check_ending(path, all_endings())
    return next(writer for writer in WRITERS if ending in writer.endings)


def writer_named(name: str) -> Writer:
    """Return the writer of the format that has this name."""
    for writer in WRITERS:
        if writer.name == name:
            return writer
    names = ", ".join(writer.name for writer in WRITERS)
    raise InputError(f"there is no format {name!r}: choose from {names}")


@contextmanager
def _open_for(writer: Writer, path: str | os.PathLike[str]) -> Iterator[Sink]:
    with replacing(path) as temporary:
        if writer.binary:
            with temporary.open("wb") as binary_file:
                yield binary_file
        else:
            with temporary.open("w", encoding="utf-8", newline="") as text_file:
                yield text_file


def write_rows(path: str | os.PathLike[str], columns: Sequence[Column], rows: Iterable[Row]) -> int:
    """Write rows to a file, in the format that its ending asks for, and return their number."""
    writer = writer_for_path(path)
    with _open_for(writer, path) as file:
        return writer.write(file, columns, rows)


def write_table(path: str | os.PathLike[str], table: Table) -> int:
    """Write a table to a file, and return the number of its rows."""
    return write_rows(path, table.columns, table)


def write_view(path: str | os.PathLike[str], view: ViewRows) -> int:
    """Write the rows of a stored view to a file, and return their number."""
    writer = writer_for_path(path)
    with _open_for(writer, path) as file:
        return writer.write_view(file, view)
