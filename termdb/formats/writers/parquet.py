"""Parquet, a row group at a time."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from termdb.errors import require
from termdb.iteration import chunks
from termdb.table import Column, Kind, Row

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


def write_parquet(
    path: Path, columns: Sequence[Column], rows: Iterable[Row], digits: Mapping[str, int]
) -> int:
    arrow, parquet = require("pyarrow", "files"), require("pyarrow.parquet", "files")
    schema = arrow.schema([(c.name, _arrow_type(arrow, c, digits)) for c in columns])
    as_digits = [
        column.kind is Kind.COUNT and kind == arrow.string()
        for column, kind in zip(columns, schema.types, strict=True)
    ]
    count = 0
    with path.open("wb") as file, parquet.ParquetWriter(file, schema) as writer:
        for chunk in chunks(rows, _ROW_GROUP):
            arrays = [
                arrow.array(list(map(str, values)) if as_digits[i] else values, schema.types[i])
                for i, values in enumerate(zip(*chunk, strict=True))
            ]
            writer.write_table(arrow.Table.from_arrays(arrays, schema=schema))
            count += len(chunk)
    return count
