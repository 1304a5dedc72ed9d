"""The same files as the writers of rows make, where many configurations share their rows.

Those rows are formatted once. Only the configuration in the first column is then put in.
"""

import os
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from termdb.common.table import Column, Grouped, Segments
from termdb.errors import require
from termdb.formats.writers import aligned, parquet, text
from termdb.formats.writers.atomic import replacing
from termdb.formats.writers.text import Sink

Speller = Callable[[Any], str]

_ROW_GROUP = 250_000
_BETWEEN = "\0"  # Parts the shared rows, until the configuration takes its place.


def write_grouped(
    path: "str | os.PathLike[str]",
    columns: Sequence[Column],
    groups: Grouped,
    digits: Callable[[], Mapping[str, int]],
) -> int:
    """As `write_file`, for a name that ends in one of SUFFIXES."""
    suffix = Path(path).suffix.lower()
    with replacing(path) as temporary:
        if suffix == ".parquet":
            return _write_parquet(temporary, columns, groups, digits())
        with temporary.open("w", encoding="utf-8", newline="") as file:
            return _TEXT_WRITERS[suffix](file, columns, groups)


def _spelled(segments: Segments, spellers: Sequence[Speller]) -> Iterator[Iterable[Any]]:
    """Each column's cells, ready for `%s`. Every format writes an integer as Python does."""
    for column, spell in zip(segments.columns, spellers, strict=True):
        values = column.tolist()
        if column.dtype.kind == "i":
            yield values
        else:
            yield map({value: spell(value) for value in set(values)}.__getitem__, values)


def _write_lines(
    sink: Sink,
    groups: Grouped,
    spellers: Sequence[Speller],
    templates: Sequence[str],
    between: str = "",
) -> int:
    """A row is its cells in their templates, end to end."""
    template = "".join(templates[1:])

    def prepare(segments: Segments) -> list[tuple[str, int]]:
        tails = list(map(template.__mod__, zip(*_spelled(segments, spellers[1:]), strict=True)))
        return [(_BETWEEN.join(tails[a:b]), b - a) for a, b in segments.spans()]

    count = 0
    for name, (tails, size) in groups(prepare):
        head = between + templates[0] % spellers[0](name)
        sink.write((head if count else head[len(between) :]) + tails.replace(_BETWEEN, head))
        count += size
    return count


def _write_csv(sink: Sink, columns: Sequence[Column], groups: Grouped) -> int:
    text.write_csv(sink, columns, [])
    templates = ["%s,"] * (len(columns) - 1) + ["%s\n"]
    return _write_lines(sink, groups, [text.csv_cell] * len(columns), templates)


def _write_json(sink: Sink, columns: Sequence[Column], groups: Grouped) -> int:
    templates = text.json_templates(columns)
    templates[0] = "\n" + templates[0]
    sink.write("[")
    count = _write_lines(sink, groups, [text.json_value] * len(columns), templates, ",")
    sink.write("\n]\n" if count else "]\n")
    return count


def _write_aligned(sink: Sink, columns: Sequence[Column], groups: Grouped) -> int:
    """A first pass finds the widest cell of each column."""
    spellers = list(map(aligned.speller, columns))
    widths = [len(column.name) for column in columns]

    def measure(segments: Segments) -> list[None]:
        for i, cells in enumerate(_spelled(segments, spellers[1:]), 1):
            widths[i] = max(widths[i], *map(len, map(str, set(cells))))
        return [None] * len(segments.ends)

    for name, _ in groups(measure):
        widths[0] = max(widths[0], len(spellers[0](name)))
    return _write_lines(sink, groups, spellers, aligned.write_header(sink, columns, widths))


def _write_parquet(
    path: Path, columns: Sequence[Column], groups: Grouped, digits: Mapping[str, int]
) -> int:
    arrow = require("pyarrow", "files")

    def prepare(segments: Segments) -> list[Any]:
        batch = parquet.record_batch(columns[1:], segments.columns, digits)
        return [batch.slice(a, b - a) for a, b in segments.spans()]

    def tables() -> Iterator[Any]:
        for names, batches in _row_groups(groups(prepare)):
            repeats = np.repeat(np.arange(len(names)), list(map(len, batches)))
            first = arrow.array(names, arrow.string()).take(repeats)
            rest = arrow.Table.from_batches(batches).combine_chunks()
            yield rest.add_column(0, columns[0].name, first)

    return parquet.write_tables(path, columns, tables(), digits)


def _row_groups(groups: Iterable[tuple[str, Any]]) -> Iterator[tuple[list[str], list[Any]]]:
    names, batches, size = [], [], 0
    for name, batch in groups:
        names.append(name)
        batches.append(batch)
        if (size := size + len(batch)) >= _ROW_GROUP:
            yield names, batches
            names, batches, size = [], [], 0
    if names:
        yield names, batches


_TEXT_WRITERS = {".csv": _write_csv, ".json": _write_json, ".txt": _write_aligned}
SUFFIXES = (*_TEXT_WRITERS, ".parquet")
