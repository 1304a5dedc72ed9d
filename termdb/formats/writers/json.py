"""JSON, in which integers keep every digit."""

import json
import math
from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal
from typing import Any

from termdb.common.table import Column, Row
from termdb.formats.writers.base import Sink, ViewRows, Writer, as_text
from termdb.formats.writers.grouped import write_groups


class JsonWriter(Writer):
    """Writes a list of objects, one to a line. The text is ASCII, with JSON's own escapes."""

    name = "json"
    endings = (".json",)

    def write(self, sink: Sink, columns: Sequence[Column], rows: Iterable[Row]) -> int:
        template = "".join(_cell_templates(columns)) or "{}"
        before_row = "[\n"
        count = 0
        for row in rows:
            sink.write(before_row + template % tuple(map(_format_value, row)))
            before_row = ",\n"
            count += 1
        sink.write("\n]\n" if count else "[]\n")
        return count

    def write_view(self, sink: Sink, view: ViewRows) -> int:
        if view.groups is None:
            return super().write_view(sink, view)
        templates = _cell_templates(view.columns)
        templates[0] = "\n" + templates[0]
        formatters = [_format_value] * len(view.columns)
        sink.write("[")
        count = write_groups(sink, view.groups, formatters, templates, separator=",")
        sink.write("\n]\n" if count else "]\n")
        return count


def _cell_templates(columns: Sequence[Column]) -> list[str]:
    """Return each column's part of an object, with `%s` for its value."""
    templates = []
    for index, column in enumerate(columns):
        key = json.dumps(column.name).replace("%", "%%")
        before = "{" if index == 0 else ""
        after = "}" if index == len(columns) - 1 else ", "
        templates.append(f"{before}{key}: %s{after}")
    return templates


def _format_float(value: float) -> str:
    return repr(value) if math.isfinite(value) else "null"


def _format_decimal(value: Decimal) -> str:
    return str(value) if value.is_finite() else "null"


def _format_other(value: Any) -> str:
    return json.dumps(value, default=as_text)


_FORMATTERS: dict[type, Callable[[Any], str]] = {
    int: str,
    float: _format_float,
    Decimal: _format_decimal,
    str: json.encoder.encode_basestring_ascii,
}


def _format_value(value: Any) -> str:
    return _FORMATTERS.get(type(value), _format_other)(value)
