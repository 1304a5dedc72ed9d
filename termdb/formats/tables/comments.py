"""Lines that begin with #, and are yet a table's header or one of its rows."""

import re
from collections.abc import Callable, Iterable
from dataclasses import replace
from itertools import islice

from termdb.formats import cells
from termdb.formats.source import Source
from termdb.formats.tables import headings
from termdb.formats.tables.grid import CELLS, LINES_SEARCHED, SPACES, WIDEST_HEADER, Grid, cell
from termdb.formats.tables.splitting import is_comment, uncommented, unquote

Find = Callable[[Source], Grid | None]


def first_filled(source: Source, count: int) -> list[int]:
    filled = (i for i, line in enumerate(source.lines) if line.strip() and not is_comment(line))
    return list(islice(filled, count))


def _headed_by(source: Source, index: int, find: Find) -> Grid | None:
    """The table, if the comment at this index can be its header."""
    lines = list(source.lines)
    lines[index] = uncommented(lines[index])
    grid = find(replace(source, lines=lines))
    return grid if grid and grid.start == index + 1 and len(grid.header) > 1 else None


def under_last_comment(source: Source, find: Find) -> Grid | None:
    """NumPy and termdb's .txt write the header as a comment, and people head a column `#`."""
    (first,) = first_filled(source, 1) or [0]
    if not first or cells.is_configuration(unquote(source.lines[first])):
        return None
    mentions = headings.mentions_configurations(source.lines[first - 1])
    return _headed_by(source, first - 1, find) if mentions else None


def under_a_comment(source: Source, bare: Grid, find: Find) -> Grid | None:
    """A table that reads with no header takes one only from a comment that fits its columns."""
    for i, line in enumerate(source.lines[:LINES_SEARCHED]):
        if is_comment(line) and _names_j(re.split(r'[\s#,;|"]+', line[:WIDEST_HEADER])):
            grid = _headed_by(source, i, find)
            if grid and (grid.separator, grid.columns) == (bare.separator, bare.columns):
                named = grid.chosen or headings.is_configurations(grid.header[grid.columns[0]])
                if named and _names_j(grid.header):
                    return grid
    return None


def _names_j(texts: list[str]) -> bool:
    return any(headings.role(text) in headings.J_KINDS for text in texts)


def commented_rows(grid: Grid, lines: Iterable[str]) -> tuple[int, ...]:
    """A row may be commented out, but a first cell may also be a number such as #12."""

    def is_row(line: str) -> bool:
        separator = {SPACES: None, CELLS: "\t"}.get(grid.separator, grid.separator)
        row = [text.strip(' "') for text in uncommented(line).split(separator)]
        if separator is None and all(cells.read_number(text) is None for text in row):
            return False
        return len(row) > 1 and cells.is_configuration(cell(row, grid.columns[0]))

    return tuple(
        number
        for number, line in enumerate(lines if grid.separator else (), 1)
        if "#" in line and number > grid.start and is_comment(line) and is_row(line)
    )
