"""Tables for people. They are plain text that streams, and a number is never cut or wrapped."""

import shutil
import sys
from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal
from itertools import chain, islice
from typing import Any

from termdb.cli.shared.terminal import printable
from termdb.cli.shared.text import format_momentum
from termdb.common.table import Column, Kind, Row
from termdb.formats.writers.base import as_text
from termdb.notation.cores import abbreviate

_ROWS_MEASURED = 2_000
_GAP = "  "
_NUMBER_TYPES = (int, float, Decimal)
_FORMATTERS: dict[Kind, Callable[[Any], str]] = {
    Kind.HALF: format_momentum,
    Kind.FLOAT: "{:.7g}".format,
    Kind.CONFIGURATION: lambda name: printable(abbreviate(name)),
}


def _format_cell(value: Any, kind: Kind) -> str:
    if value is None:
        return ""
    if kind in _FORMATTERS:
        return _FORMATTERS[kind](value)
    return printable(as_text(value))


def _display_width(text: str) -> int:
    if text.isascii():
        return len(text)
    from rich.cells import cell_len

    return cell_len(text)


def _holds_numbers(rows: list[Row], index: int) -> bool:
    return any(isinstance(row[index], _NUMBER_TYPES) for row in rows)


def _exceeds_terminal(widths: list[int]) -> bool:
    total = sum(widths) + len(_GAP) * (len(widths) - 1)
    return sys.stdout.isatty() and total > shutil.get_terminal_size().columns


def print_table(columns: Sequence[Column], rows: Iterable[Row], headings: bool = True) -> None:
    """Print rows in columns that fit the first rows, and widen if a later row needs more."""

    def format_row(row: Row) -> list[str]:
        cells = zip(row, columns, strict=True)
        return [_format_cell(value, column.kind) for value, column in cells]

    later_rows = iter(rows)
    first_rows = list(islice(later_rows, _ROWS_MEASURED))
    align_right = [_holds_numbers(first_rows, index) for index in range(len(columns))]
    first_lines = [format_row(row) for row in first_rows]
    if headings:
        first_lines.insert(0, [printable(column.name) for column in columns])
    widths = [max(map(_display_width, cells)) for cells in zip(*first_lines, strict=True)]
    # So that the terminal does not break a number, a long configuration gets a line of its own.
    folded = _exceeds_terminal(widths) and columns[0].kind is Kind.CONFIGURATION
    if headings and not folded:
        first_lines.insert(1, ["-" * width for width in widths])

    for line in chain(first_lines, map(format_row, later_rows)):
        padded = []
        for index, text in enumerate(line):
            width = _display_width(text)
            if width > widths[index]:
                widths[index] = width
            padding = " " * (widths[index] - width)
            padded.append(padding + text if align_right[index] else text + padding)
        if folded:
            print(line[0])
            padded[0] = ""
        print(_GAP.join(padded).rstrip())


def print_grid(
    corner: str, row_labels: list[str], column_labels: list[str], counts: list[list[int]]
) -> None:
    """Print counts by row and column, in as many panels as the terminal's width requires.

    `counts` has a list for each column. A zero is shown as a dot.
    """
    margin = [corner, *row_labels]
    margin_width = max(map(len, margin))
    room = shutil.get_terminal_size().columns - margin_width
    panels: list[list[list[str]]] = [[]]
    used = 0
    for label, column in zip(column_labels, counts, strict=True):
        cells = [label] + [str(count or ".") for count in column]
        width = max(map(len, cells)) + len(_GAP)
        if panels[-1] and used + width > room:
            panels.append([])
            used = 0
        panels[-1].append([cell.rjust(width) for cell in cells])
        used += width
    for panel in panels:
        print()
        for label, *line in zip(margin, *panel, strict=True):
            print(label.ljust(margin_width) + "".join(line))
