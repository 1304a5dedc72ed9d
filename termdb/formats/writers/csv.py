"""CSV, in which a user's text can never be taken for a spreadsheet's formula."""

import csv
import re
from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import Any

from termdb.common.table import Column, Kind, Row
from termdb.formats.writers.base import Sink, ViewRows, Writer, as_text
from termdb.formats.writers.grouped import write_groups

_NEGATIVE_NUMBER = re.compile(r"-[0-9]+(/[0-9]+|(\.[0-9]*)?([eE][-+]?[0-9]+)?)")
_NEEDS_QUOTES = re.compile(r'[",\r\n]')
_FORMULA_STARTS = tuple("=+-@＝＋－＠")
_KINDS_TO_GUARD = (Kind.USER_TEXT, Kind.ANY, Kind.TIME)


class CsvWriter(Writer):
    """Writes a line of headings, and then a line for each row."""

    name = "csv"
    endings = (".csv",)

    def write(self, sink: Sink, columns: Sequence[Column], rows: Iterable[Row]) -> int:
        writer = csv.writer(_UnixLines(sink))
        writer.writerow(guard_formula(column.name) for column in columns)
        guarded = [index for index, column in enumerate(columns) if column.kind in _KINDS_TO_GUARD]
        template = ",".join(["%s"] * len(columns))
        count = 0
        for row in rows:
            count += 1
            if guarded:
                cells = list(row)
                for index in guarded:
                    cells[index] = guard_formula(cells[index])
                writer.writerow(cells)
                continue
            # The csv module is slow on long cells, so it gets only the rows that need it.
            line = template % tuple(row)
            if _is_plain(line, len(columns)):
                sink.write(line + "\n")
            else:
                writer.writerow(row)
        return count

    def write_view(self, sink: Sink, view: ViewRows) -> int:
        if view.groups is None:
            return super().write_view(sink, view)
        self.write(sink, view.columns, [])
        n_columns = len(view.columns)
        templates = ["%s,"] * (n_columns - 1) + ["%s\n"]
        return write_groups(sink, view.groups, [_format_cell] * n_columns, templates)


def _is_plain(line: str, n_cells: int) -> bool:
    """Return whether cells that were just joined by commas need no quotes, and none was None."""
    if not line or '"' in line or "\n" in line or "\r" in line or "None" in line:
        return False
    return line.count(",") == n_cells - 1


def guard_formula(value: Any) -> Any:
    """Put an apostrophe before text that a spreadsheet would run, which marks it as text."""
    if value is None or isinstance(value, int | float | Decimal):
        return value
    text = as_text(value)
    return f"'{text}" if _needs_guard(text) else text


def remove_guard(cell: str) -> str:
    """Return the text of a cell without the apostrophe that `guard_formula` may have put there."""
    return cell[1:] if cell.startswith("'") and _needs_guard(cell) else cell


def _needs_guard(text: str) -> bool:
    # A formula that has an apostrophe of its own gets another, so that it can be read back.
    bare = text.lstrip("'")
    risky = bare.startswith(("\t", "\r")) or bare.lstrip().startswith(_FORMULA_STARTS)
    return risky and not _NEGATIVE_NUMBER.fullmatch(bare)


def _format_cell(value: Any) -> str:
    """Format a cell that holds no user's text, exactly as Python's csv module would."""
    if value is None:
        return ""
    text = str(value)
    if _NEEDS_QUOTES.search(text):
        return '"' + text.replace('"', '""') + '"'
    return text


class _UnixLines:
    """Changes the CR LF at the end of each line to LF.

    Python's csv module cannot simply be told to end lines in LF, because it would then leave a CR
    inside a cell without quotes.
    """

    def __init__(self, sink: Sink) -> None:
        self.sink = sink

    def write(self, line: str) -> object:
        return self.sink.write(line[:-2] + "\n")
