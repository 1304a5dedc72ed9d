"""A first pass over rows, for the formats that must know each column's type before they start."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from typing import Any

from termdb.common.iteration import chunks
from termdb.common.spool import Spool
from termdb.common.table import Column, Kind, Row
from termdb.formats.writers.base import as_text, is_whole_number
from termdb.notation.configuration import is_canonical

_CONVERSIONS: dict[Kind, Callable[[Any], Any]] = {
    Kind.COUNT: int,
    Kind.FLOAT: float,
    Kind.TIME: lambda value: value,
}
_ROWS_AT_ONCE = 5_000


@dataclass(frozen=True)
class Survey:
    """Rows whose types are known."""

    columns: list[Column]  # None of them is of `Kind.ANY`.
    rows: Iterator[Row]
    digits: dict[str, int]  # The length of the longest count in each column.


def _kind_of(column: Column, value: Any) -> Kind:
    if is_whole_number(value):
        return Kind.COUNT
    if isinstance(value, float | Decimal):
        return Kind.FLOAT
    if isinstance(value, datetime):
        return Kind.TIME
    if column.name.startswith("configuration") and is_canonical(value):
        return Kind.CONFIGURATION
    return Kind.USER_TEXT


def _common_kind(kinds: set[Kind]) -> Kind:
    if len(kinds) == 1:
        return next(iter(kinds))
    if kinds == {Kind.COUNT, Kind.FLOAT}:
        return Kind.FLOAT
    return Kind.USER_TEXT


@contextmanager
def surveyed(columns: Sequence[Column], rows: Iterable[Row]) -> Iterator[Survey]:
    """Read all the rows into a temporary file, and yield them with the types that were found.

    A column of a user's query gets the kind that fits every value in it.
    """
    kinds_seen: dict[int, set[Kind]] = {}
    for index, column in enumerate(columns):
        if column.kind is Kind.ANY:
            kinds_seen[index] = set()
    digits = {column.name: 1 for column in columns}

    def first_pass() -> Iterator[list[Row]]:
        for chunk in chunks(rows, _ROWS_AT_ONCE):
            cells_by_column = list(zip(*chunk, strict=True))
            for index, column in enumerate(columns):
                cells = cells_by_column[index]
                if index in kinds_seen:
                    values = [cell for cell in cells if cell is not None]
                    kinds_seen[index].update(_kind_of(column, value) for value in values)
                if column.kind is Kind.COUNT or kinds_seen.get(index) == {Kind.COUNT}:
                    longest = max(map(len, map(str, cells)))
                    digits[column.name] = max(digits[column.name], longest)
            yield cells_by_column

    with Spool(1) as spool:
        spool.fill(first_pass())
        typed_columns = list(columns)
        for index, kinds in kinds_seen.items():
            typed_columns[index] = Column(columns[index].name, _common_kind(kinds))

        def second_pass() -> Iterator[Row]:
            for (cells_by_column,) in spool:
                for index in kinds_seen:
                    kind = typed_columns[index].kind
                    convert: Callable[[Any], Any] = _CONVERSIONS.get(kind, as_text)
                    cells = cells_by_column[index]
                    cells_by_column[index] = [
                        None if cell is None else convert(cell) for cell in cells
                    ]
                yield from zip(*cells_by_column, strict=True)

        yield Survey(typed_columns, second_pass(), digits)
