"""Aligned text for `numpy.loadtxt` and Fortran: one `#` header, and no blank inside a cell."""

import tempfile
from collections.abc import Callable, Iterable, Sequence
from typing import Any
from urllib.parse import quote

from termdb.common.iteration import chunks
from termdb.common.table import Column, Kind, Row
from termdb.formats.writers.text import Sink, as_text


def _user_text(value: str) -> str:
    text = quote(value, safe="")
    return f"%2D{text[1:]}" if text.startswith("-") else text


_WORDS: dict[Kind, Callable[[Any], str]] = {
    Kind.CONFIGURATION: lambda value: value.replace(" ", ".") or "-",
    Kind.TEXT: lambda value: "_".join(value.split()) or "-",
    Kind.USER_TEXT: lambda value: _user_text(value) or "-",
    Kind.TIME: as_text,
}


def speller(column: Column) -> Callable[[Any], str]:
    spell, nothing = _WORDS.get(column.kind, str), "-" if column.kind in _WORDS else "nan"
    return lambda value: nothing if value is None else spell(value)


def write_header(sink: Sink, columns: Sequence[Column], widths: Sequence[int]) -> list[str]:
    """Write the names, and return each column's part of a row, with `%s` for its cell."""
    templates = [f"  %{width}s" for width in widths]
    templates[-1] += "\n"
    sink.write("#" + "".join(templates)[1:] % tuple(column.name for column in columns))
    return templates


def write_aligned(sink: Sink, columns: Sequence[Column], rows: Iterable[Row]) -> int:
    """The rows wait in a temporary file until the widest cell of each column is known."""
    spellers = list(map(speller, columns))
    widths = [len(column.name) for column in columns]
    count = 0
    with tempfile.TemporaryFile("w+", encoding="utf-8") as spool:
        for chunk in chunks(rows, 5_000):
            words = [
                list(map(spell, values))
                for spell, values in zip(spellers, zip(*chunk, strict=True), strict=True)
            ]
            widths = [max(w, *map(len, cells)) for w, cells in zip(widths, words, strict=True)]
            spool.writelines(" ".join(row) + "\n" for row in zip(*words, strict=True))
            count += len(chunk)
        template = "".join(write_header(sink, columns, widths))
        spool.seek(0)
        for line in spool:
            sink.write(template % tuple(line.split()))
    return count
