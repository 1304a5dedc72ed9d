"""Rows on stdout. Tables are plain text that streams, and never cuts or wraps a number."""

import shutil
import sys
import textwrap
from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal
from itertools import chain, islice
from typing import Any

from termdb.cli.shared.options import Format
from termdb.cli.shared.output import destination
from termdb.cli.shared.terminal import is_unicode, printable, say
from termdb.common.table import Column, Kind, Row, Table
from termdb.common.wording import counted
from termdb.formats.writers.text import Sink, as_text, write_csv, write_json
from termdb.notation import Term
from termdb.notation.cores import abbreviate
from termdb.notation.momentum import format_half
from termdb.notation.typeset import UNICODE

_ROWS_MEASURED = 2_000
_GAP = "  "


class _Terminal:
    def write(self, text: str) -> object:
        return sys.stdout.write(printable(text[:-1]) + text[-1:])


def emit(form: Format, columns: Sequence[Column], rows: Iterable[Row]) -> None:
    """Print the rows, or write them to the file that `--output` names."""
    # A failure to produce the first row should leave stdout empty.
    iterator = iter(rows)
    rows = chain(list(islice(iterator, 1)), iterator)
    if path := destination.get():
        from termdb.formats.writers import write_rows

        say(f"wrote {counted(write_rows(path, columns, rows), 'row')} to {path}")
    elif form is Format.table:
        print_table(columns, rows)
    elif form is Format.latex:
        from termdb.formats.writers.latex import write_latex

        write_latex(sys.stdout, columns, rows)
    elif form is Format.json:
        write_json(sys.stdout, columns, rows)
    else:
        sink: Sink = _Terminal() if sys.stdout.isatty() else sys.stdout
        write_csv(sink, columns, rows)


def emit_table(form: Format, table: Table) -> None:
    emit(form, table.columns, table)


def half(value: Any) -> str:
    return format_half(round(2 * value))


def has_unicode() -> bool:
    return is_unicode(sys.stdout)


def symbol(term: Term, parity: str | None) -> str:
    """⁴F°, or 4F* where the terminal has no superscripts."""
    if has_unicode():
        return term.pretty(parity)
    return f"{term}{'*' * (parity == 'odd')}"


def typeset_term(text: str) -> str:
    """A term in NIST's spelling, which stays as it is where the terminal has no superscripts."""
    return UNICODE.term(text) if has_unicode() else text


def print_wrapped(text: str, indent: str = "  ", first: str = "") -> None:
    width = shutil.get_terminal_size().columns
    print(textwrap.TextWrapper(width, first, indent, break_long_words=False).fill(text))


_SPELLINGS: dict[Kind, Callable[[Any], str]] = {
    Kind.HALF: half,
    Kind.FLOAT: "{:.7g}".format,
    Kind.CONFIGURATION: lambda name: printable(abbreviate(name)),
}


def _cell(value: Any, kind: Kind) -> str:
    if value is None:
        return ""
    return _SPELLINGS[kind](value) if kind in _SPELLINGS else printable(as_text(value))


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    from rich.cells import cell_len

    return cell_len(text)


def print_table(columns: Sequence[Column], rows: Iterable[Row], headings: bool = True) -> None:
    """Columns are as wide as the first rows need, and widen if a later row needs more."""
    iterator = iter(rows)
    first = list(islice(iterator, _ROWS_MEASURED))
    numeric = [
        any(isinstance(row[i], int | float | Decimal) for row in first) for i in range(len(columns))
    ]

    def cells(row: Row) -> list[str]:
        return [_cell(value, column.kind) for value, column in zip(row, columns, strict=True)]

    head = [*[[printable(column.name) for column in columns]] * headings, *map(cells, first)]
    widths = [max(map(_width, column)) for column in zip(*head, strict=True)]
    # Rather than have the terminal break a number, a long configuration gets a line of its own.
    too_wide = sum(widths) + len(_GAP) * (len(widths) - 1) > shutil.get_terminal_size().columns
    folded = too_wide and sys.stdout.isatty() and columns[0].kind is Kind.CONFIGURATION
    if headings and not folded:
        head.insert(1, ["-" * width for width in widths])
    for line in chain(head, map(cells, iterator)):
        padded = []
        for i, text in enumerate(line):
            widths[i] = max(widths[i], width := _width(text))
            space = " " * (widths[i] - width)
            padded.append(space + text if numeric[i] else text + space)
        if folded:
            print(line[0])
            padded[0] = ""
        print(_GAP.join(padded).rstrip())


def print_grid(corner: str, rows: list[str], columns: list[str], counts: list[list[int]]) -> None:
    """Counts by row and column, in as many panels as the terminal's width requires."""
    margin = max(map(len, [corner, *rows]))
    texts = [
        [name, *(str(count) if count else "." for count in column)]
        for name, column in zip(columns, counts, strict=True)
    ]
    room = shutil.get_terminal_size().columns - margin
    panels: list[list[list[str]]] = [[]]
    used = 0
    for column in texts:
        width = max(map(len, column)) + len(_GAP)
        if panels[-1] and used + width > room:
            panels.append([])
            used = 0
        panels[-1].append([text.rjust(width) for text in column])
        used += width
    for panel in panels:
        print()
        for label, *line in zip([corner, *rows], *panel, strict=True):
            print(label.ljust(margin) + "".join(line))
