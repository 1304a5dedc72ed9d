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
from termdb.formats.writers.base import as_text
from termdb.notation.configuration import is_canonical

_CONVERSIONS: dict[Kind, Callable[[Any], Any]] = {
    Kind.COUNT: int,
    Kind.FLOAT: float,
    Kind.TIME: lambda value: value,
}


@dataclass(frozen=True)
class Survey:
    """No column is of Kind.ANY. `digits` has the length of the longest count in each."""

    columns: list[Column]
    rows: Iterator[Row]
    digits: dict[str, int]


def _kind_of(column: Column, value: Any) -> Kind:
    if isinstance(value, int) or (isinstance(value, Decimal) and value.as_tuple().exponent == 0):
        return Kind.COUNT
    if isinstance(value, float | Decimal):
        return Kind.FLOAT
    if isinstance(value, datetime):
        return Kind.TIME
    named = column.name.startswith("configuration") and is_canonical(value)
    return Kind.CONFIGURATION if named else Kind.USER_TEXT


def _common_kind(kinds: set[Kind]) -> Kind:
    if kinds == {Kind.COUNT, Kind.FLOAT}:
        return Kind.FLOAT
    return next(iter(kinds)) if len(kinds) == 1 else Kind.USER_TEXT


@contextmanager
def surveyed(columns: Sequence[Column], rows: Iterable[Row]) -> Iterator[Survey]:
    """The rows wait in a temporary file. A query's column gets the kind that fits all it holds."""
    kinds: dict[int, set[Kind]] = {i: set() for i, c in enumerate(columns) if c.kind is Kind.ANY}
    digits = dict.fromkeys((column.name for column in columns), 1)

    def noted() -> Iterator[list[Row]]:
        for chunk in chunks(rows, 5_000):
            cells = list(zip(*chunk, strict=True))
            for i, column in enumerate(columns):
                if i in kinds:
                    kinds[i].update(_kind_of(column, v) for v in cells[i] if v is not None)
                if column.kind is Kind.COUNT or kinds.get(i) == {Kind.COUNT}:
                    digits[column.name] = max(digits[column.name], *map(len, map(str, cells[i])))
            yield cells

    with Spool(1) as spool:
        spool.fill(noted())
        settled = [
            Column(c.name, _common_kind(kinds[i])) if i in kinds else c
            for i, c in enumerate(columns)
        ]

        def again() -> Iterator[Row]:
            for (cells,) in spool:
                for i in kinds:
                    convert: Callable[[Any], Any] = _CONVERSIONS.get(settled[i].kind, as_text)
                    cells[i] = [None if v is None else convert(v) for v in cells[i]]
                yield from zip(*cells, strict=True)

        yield Survey(settled, again(), digits)
