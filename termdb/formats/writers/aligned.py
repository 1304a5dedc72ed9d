"""Aligned text for `numpy.loadtxt` and Fortran: one `#` header, and no blank inside a cell."""

import tempfile
from collections.abc import Iterable, Sequence
from typing import Any
from urllib.parse import quote

from termdb.common.iteration import chunks
from termdb.common.table import Column, Grouped, Kind, Row, Segments
from termdb.formats.writers.base import Sink, ViewRows, Writer, as_text
from termdb.formats.writers.grouped import CellFormatter, format_columns, write_groups
from termdb.formats.writers.survey import surveyed

_NO_TEXT = "-"
_NO_NUMBER = "nan"
_ROWS_AT_ONCE = 5_000


class AlignedWriter(Writer):
    """Writes columns that are aligned to the right, and each as wide as its widest cell."""

    name = "txt"
    endings = (".txt",)

    def write(self, sink: Sink, columns: Sequence[Column], rows: Iterable[Row]) -> int:
        with surveyed(columns, rows) as survey:
            return _write_rows(sink, survey.columns, survey.rows)

    def write_view(self, sink: Sink, view: ViewRows) -> int:
        if view.groups is None:
            return _write_rows(sink, view.columns, view.rows)
        return _write_grouped(sink, view.columns, view.groups)


def _format_configuration(name: str) -> str:
    return name.replace(" ", ".") or _NO_TEXT


def _format_text(text: str) -> str:
    return "_".join(text.split()) or _NO_TEXT


def _format_user_text(text: str) -> str:
    """Escape text as in a URL, so that it is one word and can be read back exactly."""
    word = quote(text, safe="")
    if word.startswith(_NO_TEXT):
        return "%2D" + word[1:]
    return word or _NO_TEXT


_TEXT_FORMATTERS: dict[Kind, CellFormatter] = {
    Kind.CONFIGURATION: _format_configuration,
    Kind.TEXT: _format_text,
    Kind.USER_TEXT: _format_user_text,
    Kind.TIME: as_text,
}


def _formatter_for(column: Column) -> CellFormatter:
    format_value = _TEXT_FORMATTERS.get(column.kind, str)
    empty = _NO_TEXT if column.kind in _TEXT_FORMATTERS else _NO_NUMBER

    def format_cell(value: Any) -> str:
        return empty if value is None else format_value(value)

    return format_cell


def _write_header(sink: Sink, columns: Sequence[Column], widths: Sequence[int]) -> list[str]:
    """Write the names, and return each column's part of a row, with `%s` for its cell."""
    templates = [f"  %{width}s" for width in widths]
    templates[-1] += "\n"
    header = "".join(templates) % tuple(column.name for column in columns)
    sink.write("#" + header[1:])
    return templates


def _write_rows(sink: Sink, columns: Sequence[Column], rows: Iterable[Row]) -> int:
    formatters = [_formatter_for(column) for column in columns]
    widths = [len(column.name) for column in columns]
    count = 0
    # The rows wait in a temporary file until the widest cell of each column is known.
    with tempfile.TemporaryFile("w+", encoding="utf-8") as waiting:
        for chunk in chunks(rows, _ROWS_AT_ONCE):
            cells_by_column = []
            for index, values in enumerate(zip(*chunk, strict=True)):
                cells = list(map(formatters[index], values))
                widths[index] = max(widths[index], *map(len, cells))
                cells_by_column.append(cells)
            waiting.writelines(" ".join(row) + "\n" for row in zip(*cells_by_column, strict=True))
            count += len(chunk)
        template = "".join(_write_header(sink, columns, widths))
        waiting.seek(0)
        for line in waiting:
            sink.write(template % tuple(line.split()))
    return count


def _write_grouped(sink: Sink, columns: Sequence[Column], groups: Grouped) -> int:
    formatters = [_formatter_for(column) for column in columns]
    widths = [len(column.name) for column in columns]

    def measure(segments: Segments) -> list[None]:
        for index, cells in enumerate(format_columns(segments, formatters[1:]), start=1):
            widest = max((len(str(cell)) for cell in set(cells)), default=0)
            widths[index] = max(widths[index], widest)
        return [None] * len(segments.ends)

    # A first pass finds the widest cell of each column.
    for configuration, _ in groups(measure):
        widths[0] = max(widths[0], len(formatters[0](configuration)))
    templates = _write_header(sink, columns, widths)
    return write_groups(sink, groups, formatters, templates)
