"""Aligned text for `numpy.loadtxt` and Fortran: one `#` header, and no blank inside a cell."""

import tempfile
from collections.abc import Callable, Iterable, Sequence
from typing import Any
from urllib.parse import quote

from termdb.formats.writers.text import Sink, as_text
from termdb.iteration import chunks
from termdb.table import Column, Kind, Row


def _user_text(value: str) -> str:
    text = quote(value, safe="")
    return f"%2D{text[1:]}" if text.startswith("-") else text


_WORDS: dict[Kind, Callable[[Any], str]] = {
    Kind.CONFIGURATION: lambda value: value.replace(" ", ".") or "-",
    Kind.TEXT: lambda value: "_".join(value.split()) or "-",
    Kind.USER_TEXT: _user_text,
    Kind.TIME: as_text,
}


def write_aligned(sink: Sink, columns: Sequence[Column], rows: Iterable[Row]) -> int:
    """The rows wait in a temporary file until the widest cell of each column is known."""
    spell = [_WORDS.get(column.kind, str) for column in columns]
    nothing = ["-" if column.kind in _WORDS else "nan" for column in columns]
    widths = [len(column.name) for column in columns]
    count = 0
    with tempfile.TemporaryFile("w+", encoding="utf-8") as spool:
        for chunk in chunks(rows, 5_000):
            words = [
                [nothing[i] if value is None else spell[i](value) for value in values]
                for i, values in enumerate(zip(*chunk, strict=True))
            ]
            widths = [max(w, *map(len, cells)) for w, cells in zip(widths, words, strict=True)]
            spool.writelines(" ".join(row) + "\n" for row in zip(*words, strict=True))
            count += len(chunk)
        template = "  ".join(f"%{width}s" for width in widths) + "\n"
        sink.write("# " + template % tuple(column.name for column in columns))
        spool.seek(0)
        for line in spool:
            sink.write("  " + template % tuple(line.split()))
    return count
