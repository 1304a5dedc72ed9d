"""CSV and JSON, a row at a time."""

import csv
import json
import math
import re
from collections.abc import Callable, Iterable, Sequence
from datetime import date, time
from decimal import Decimal
from typing import Any, Protocol

from termdb.common.table import Column, Kind, Row

_NUMBER = re.compile(r"-[0-9]+(/[0-9]+|(\.[0-9]*)?([eE][-+]?[0-9]+)?)")
_NEEDS_QUOTES = re.compile(r'[",\r\n]')
_FORMULA_STARTS = tuple("=+-@＝＋－＠")


class Sink(Protocol):
    def write(self, text: str, /) -> object: ...


def as_text(value: Any) -> str:
    """The text of a value that is not a number."""
    if isinstance(value, date | time):
        return value.isoformat()
    if isinstance(value, bytes | memoryview):
        return value.hex()
    return json.dumps(value, default=as_text) if isinstance(value, dict | list) else str(value)


def inert(value: Any) -> Any:
    """Text that a spreadsheet would run as a formula gets an apostrophe, which marks it as text."""
    if value is None or isinstance(value, int | float | Decimal):
        return value
    text = as_text(value)
    risky = text.startswith(("\t", "\r")) or text.lstrip().startswith(_FORMULA_STARTS)
    return f"'{text}" if risky and not _NUMBER.fullmatch(text) else text


class _UnixLines:
    """Python's csv quotes a carriage return only if lines end in one, so the ending is swapped."""

    def __init__(self, sink: Sink) -> None:
        self.sink = sink

    def write(self, line: str) -> object:
        return self.sink.write(line[:-2] + "\n")


def write_csv(sink: Sink, columns: Sequence[Column], rows: Iterable[Row]) -> int:
    writer = csv.writer(_UnixLines(sink))
    writer.writerow(inert(column.name) for column in columns)
    guarded = {i for i, c in enumerate(columns) if c.kind in (Kind.USER_TEXT, Kind.ANY, Kind.TIME)}
    count = 0
    for row in rows:
        writer.writerow(
            [inert(v) if i in guarded else v for i, v in enumerate(row)] if guarded else row
        )
        count += 1
    return count


def csv_cell(value: Any) -> str:
    """As `write_csv` writes a cell that holds no user's text."""
    text = "" if value is None else str(value)
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text


def _json_number(value: float | Decimal) -> str:
    return str(value) if Decimal(value).is_finite() else "null"


_JSON: dict[type, Callable[[Any], str]] = {
    int: str,
    float: lambda value: repr(value) if math.isfinite(value) else "null",
    Decimal: _json_number,
    str: json.encoder.encode_basestring_ascii,
}


def _json_other(value: Any) -> str:
    return json.dumps(value, default=as_text)


def json_value(value: Any) -> str:
    return _JSON.get(type(value), _json_other)(value)


def json_templates(columns: Sequence[Column]) -> list[str]:
    """Each column's part of an object, with `%s` for its value."""
    keys = [json.dumps(column.name).replace("%", "%%") for column in columns]
    last = len(keys) - 1
    return [
        ("" if i else "{") + f"{key}: %s" + (", " if i < last else "}")
        for i, key in enumerate(keys)
    ]


def write_json(sink: Sink, columns: Sequence[Column], rows: Iterable[Row]) -> int:
    """A list of objects, one a line. Integers keep every digit."""
    template = "".join(json_templates(columns)) or "{}"
    count = 0
    for row in rows:
        values = tuple(map(json_value, row))
        sink.write((",\n" if count else "[\n") + template % values)
        count += 1
    sink.write("\n]\n" if count else "[]\n")
    return count
