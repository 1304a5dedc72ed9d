"""Parquet, a row group at a time."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from termdb.common.iteration import chunks
from termdb.common.table import Column, Kind, Row
from termdb.errors import require

_ROW_GROUP = 50_000


def _arrow_type(arrow: Any, column: Column, digits: Mapping[str, int]) -> Any:
    if column.kind is Kind.COUNT:  # The narrowest type that holds every count exactly.
        for most, kind in (
            (18, arrow.int64()),
            (38, arrow.decimal128(38)),
            (76, arrow.decimal256(76)),
        ):
            if digits[column.name] <= most:
                return kind
    kinds = {
        Kind.INTEGER: arrow.int64(),
        Kind.HALF: arrow.float64(),
        Kind.FLOAT: arrow.float64(),
        Kind.TIME: arrow.timestamp("ms", "UTC"),
    }
    return kinds.get(column.kind, arrow.string())


def record_batch(
    columns: Sequence[Column], cells: Iterable[Sequence[Any]], digits: Mapping[str, int]
) -> Any:
    """From each column's cells, as a sequence or a NumPy array."""
    arrow = require("pyarrow", "files")
    arrays = []
    for column, values in zip(columns, cells, strict=True):
        kind = _arrow_type(arrow, column, digits)
        if column.kind is Kind.COUNT and kind != arrow.int64():
            exact = str if kind == arrow.string() else int
            values = [None if value is None else exact(value) for value in values]
        arrays.append(arrow.array(values, kind))
    return arrow.record_batch(arrays, [column.name for column in columns])


def write_tables(
    path: Path, columns: Sequence[Column], tables: Iterable[Any], digits: Mapping[str, int]
) -> int:
    """Each Arrow table or record batch becomes a row group."""
    arrow, parquet = require("pyarrow", "files"), require("pyarrow.parquet", "files")
    schema = arrow.schema([(c.name, _arrow_type(arrow, c, digits)) for c in columns])
    count = 0
    with path.open("wb") as file, parquet.ParquetWriter(file, schema) as writer:
        for table in tables:
            writer.write(table)
            count += len(table)
    return count


def write_parquet(
    path: Path, columns: Sequence[Column], rows: Iterable[Row], digits: Mapping[str, int]
) -> int:
    batches = (
        record_batch(columns, zip(*chunk, strict=True), digits)
        for chunk in chunks(rows, _ROW_GROUP)
    )
    return write_tables(path, columns, batches, digits)
