"""Parquet, in which each column of counts gets the narrowest type that holds it exactly."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from termdb.common.iteration import chunks
from termdb.common.table import Column, Grouped, Kind, Row, Segments
from termdb.errors import require
from termdb.formats.writers.base import Sink, ViewRows, Writer
from termdb.formats.writers.survey import surveyed

_ROW_GROUP_SIZE = 50_000
_SHARED_ROW_GROUP_SIZE = 250_000  # Shared rows are never Python objects, so more fit in memory.


class ParquetWriter(Writer):
    """Writes one row group at a time, through pyarrow."""

    name = "parquet"
    endings = (".parquet",)
    binary = True

    def write(self, sink: Sink, columns: Sequence[Column], rows: Iterable[Row]) -> int:
        with surveyed(columns, rows) as survey:
            tables = _tables_of_rows(survey.columns, survey.rows, survey.digits)
            return _write_tables(sink, survey.columns, tables, survey.digits)

    def write_view(self, sink: Sink, view: ViewRows) -> int:
        digits = view.find_digits()
        if view.groups is None:
            tables = _tables_of_rows(view.columns, view.rows, digits)
        else:
            tables = _tables_of_groups(view.columns, view.groups, digits)
        return _write_tables(sink, view.columns, tables, digits)


def _arrow_type(arrow: Any, column: Column, digits: Mapping[str, int]) -> Any:
    if column.kind is Kind.COUNT:
        if digits[column.name] <= 18:
            return arrow.int64()
        if digits[column.name] <= 38:
            return arrow.decimal128(38)
        if digits[column.name] <= 76:
            return arrow.decimal256(76)
        return arrow.string()
    if column.kind is Kind.INTEGER:
        return arrow.int64()
    if column.kind in (Kind.HALF, Kind.FLOAT):
        return arrow.float64()
    if column.kind is Kind.TIME:
        return arrow.timestamp("ms", "UTC")
    return arrow.string()


def _record_batch(
    columns: Sequence[Column], cells: Iterable[Sequence[Any]], digits: Mapping[str, int]
) -> Any:
    """Make an Arrow record batch from each column's cells, as a sequence or a NumPy array."""
    arrow = require("pyarrow", "files")
    arrays = []
    for column, values in zip(columns, cells, strict=True):
        arrow_type = _arrow_type(arrow, column, digits)
        if column.kind is Kind.COUNT and arrow_type != arrow.int64():
            convert = str if arrow_type == arrow.string() else int
            values = [None if value is None else convert(value) for value in values]
        arrays.append(arrow.array(values, arrow_type))
    return arrow.record_batch(arrays, [column.name for column in columns])


def _tables_of_rows(
    columns: Sequence[Column], rows: Iterable[Row], digits: Mapping[str, int]
) -> Iterator[Any]:
    for chunk in chunks(rows, _ROW_GROUP_SIZE):
        yield _record_batch(columns, zip(*chunk, strict=True), digits)


def _tables_of_groups(
    columns: Sequence[Column], groups: Grouped, digits: Mapping[str, int]
) -> Iterator[Any]:
    """Yield Arrow tables, converting the rows that configurations share only once."""
    arrow = require("pyarrow", "files")

    def prepare(segments: Segments) -> list[Any]:
        batch = _record_batch(columns[1:], segments.columns, digits)
        return [batch.slice(start, end - start) for start, end in segments.spans()]

    def join(configurations: list[str], batches: list[Any]) -> Any:
        indices = np.repeat(np.arange(len(configurations)), list(map(len, batches)))
        first_column = arrow.array(configurations, arrow.string()).take(indices)
        other_columns = arrow.Table.from_batches(batches).combine_chunks()
        return other_columns.add_column(0, columns[0].name, first_column)

    configurations, batches, n_rows = [], [], 0
    for configuration, batch in groups(prepare):
        configurations.append(configuration)
        batches.append(batch)
        n_rows += len(batch)
        if n_rows >= _SHARED_ROW_GROUP_SIZE:
            yield join(configurations, batches)
            configurations, batches, n_rows = [], [], 0
    if configurations:
        yield join(configurations, batches)


def _write_tables(
    sink: Sink, columns: Sequence[Column], tables: Iterable[Any], digits: Mapping[str, int]
) -> int:
    """Write each Arrow table or record batch as a row group, and return the number of rows."""
    arrow = require("pyarrow", "files")
    parquet = require("pyarrow.parquet", "files")
    schema = arrow.schema([(column.name, _arrow_type(arrow, column, digits)) for column in columns])
    count = 0
    with parquet.ParquetWriter(sink, schema) as writer:
        for table in tables:
            writer.write(table)
            count += len(table)
    return count
