"""Rows to a file, in the format that its name asks for."""

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path

from termdb.common.table import Column, Row, Table
from termdb.errors import InputError
from termdb.formats.writers.aligned import write_aligned
from termdb.formats.writers.atomic import replacing
from termdb.formats.writers.latex import write_latex
from termdb.formats.writers.parquet import write_parquet
from termdb.formats.writers.survey import surveyed
from termdb.formats.writers.text import write_csv, write_json

_TEXT_WRITERS = {".csv": write_csv, ".json": write_json, ".txt": write_aligned, ".tex": write_latex}
SUFFIXES = (".csv", ".json", ".txt", ".parquet")  # Those that a program can read back.
_ALL_SUFFIXES = (*SUFFIXES, ".tex")


def check_suffix(path: "str | os.PathLike[str]", suffixes: Sequence[str] = _ALL_SUFFIXES) -> str:
    suffix = Path(path).suffix.lower()
    if suffix not in suffixes:
        raise InputError(f"the format of {path} is unclear: end its name in {', '.join(suffixes)}")
    return suffix


def write_file(
    path: "str | os.PathLike[str]",
    columns: Sequence[Column],
    rows: Iterable[Row],
    digits: Callable[[], Mapping[str, int]],
) -> int:
    """Stream the rows and return their number. `digits` gives the longest count in each column."""
    suffix = check_suffix(path)
    with replacing(path) as temporary:
        if suffix == ".parquet":
            return write_parquet(temporary, columns, rows, digits())
        with temporary.open("w", encoding="utf-8", newline="") as file:
            return _TEXT_WRITERS[suffix](file, columns, rows)


def write_rows(
    path: "str | os.PathLike[str]", columns: Sequence[Column], rows: Iterable[Row]
) -> int:
    """As `write_file`, for rows of which nothing is known beforehand."""
    if check_suffix(path) not in (".parquet", ".txt"):
        return write_file(path, columns, rows, dict)
    with surveyed(columns, rows) as survey:
        return write_file(path, survey.columns, survey.rows, lambda: survey.digits)


def write_table(path: "str | os.PathLike[str]", table: Table) -> int:
    return write_rows(path, table.columns, table)
