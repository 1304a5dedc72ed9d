"""Level tables of the NIST Atomic Spectra Database: ASCII, CSV or tab-separated."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise
from statistics import mode

from termdb.errors import FileFormatError
from termdb.formats import cells
from termdb.formats.grid import Grid, cell, find_grid, heading, split
from termdb.formats.listing import Entry, Skipped
from termdb.formats.source import Source

J_HEADING = r"j( value)?|total j"
TERM_HEADING = r"(ls )?term( symbol)?"
_DECORATION = re.compile(r"[-+=: ]*|\(\D+(-1)?\)")  # Rules, and the units under a header.


@dataclass(frozen=True)
class _Layout:
    grid: Grid
    term: int | None
    j: int
    published: bool = True  # Otherwise someone typed it in NIST's layout, and may have mistyped.


def _layout(source: Source) -> _Layout | None:
    if grid := find_grid(source):
        term, j = grid.find(TERM_HEADING), grid.find(J_HEADING)
        published = grid.separator == "|" or grid.has(r"level ?\(.*|prefix|g")
        if j is None or not (published or term is not None):
            return None
        return _Layout(grid, term, j, published or grid.has("level"))
    if source.column is not None:
        return None
    return next(filter(None, (_headerless(source, separator) for separator in "|\t;,")), None)


def _headerless(source: Source, separator: str) -> _Layout | None:
    """J is the third column, or the second where Term was switched off."""
    if not any(line.count(separator) > 1 for line in source.lines):
        return None
    try:
        rows = list(split(source, separator))
    except FileFormatError:
        return None
    filled = [row for _, row in rows if not _is_rule(row)]
    ruled = [row for row in filled if len(row) > 2]
    second, third = (
        sum(bool(cells.read_js(row[i])) and not re.search(r"\.\d\d", row[i]) for row in ruled)
        for i in (1, 2)
    )
    if 3 * len(ruled) <= len(filled):
        return None
    # A user's own columns may have these separators too, and then bad lines must be errors.
    typical = any(cells.read_term(row[1]) or not row[0] for row in ruled)
    if separator != "|" and not (typical and 2 * max(second, third) >= len(ruled)):
        return None
    grid = Grid([""] * mode(map(len, ruled)), rows, 0, separator)
    return _Layout(grid, None, 1) if second > third else _Layout(grid, 1, 2)


def _is_rule(row: list[str]) -> bool:
    return all(map(_DECORATION.fullmatch, row))


class NistReader:
    name = "NIST level table"

    def recognises(self, source: Source) -> bool:
        return _layout(source) is not None

    def read(self, source: Source) -> Iterator[Entry | Skipped]:
        layout = _layout(source)
        assert layout
        grid = layout.grid
        yield from (Skipped(line, "text above the header") for line in grid.titles)
        levels = []
        for row in _levels(layout):
            if isinstance(row, Skipped):
                yield row
            else:
                levels.append(row)
        if cells.is_lowered((r.configuration for r in levels), (r.term for r in levels)):
            levels = [
                replace(r, configuration=r.configuration.upper(), term=r.term.upper())
                for r in levels
            ]
        comma = cells.uses_decimal_comma((row.configuration, row.j) for row in levels)
        ions = grid.ions()
        for level in levels:
            found = cells.level_row(
                level.line, level.configuration, level.j, level.term, comma, layout.published
            )
            yield (
                replace(found, ion=ions.get(level.line, "")) if isinstance(found, Entry) else found
            )


@dataclass(frozen=True, slots=True)
class _Level:
    line: int
    configuration: str
    term: str
    j: str


def _levels(layout: _Layout) -> Iterator[_Level | Skipped]:
    """A blank configuration repeats the one above, until a row of empty cells ends the group."""
    grid = layout.grid
    labels = [(cell(row, grid.column), cell(row, layout.term)) for _, row in grid.rows]
    # NIST's CSV repeats the configuration in each row, so there a blank one means "unassigned".
    written_out = grid.separator != "|" and any(a[0] and a == b for a, b in pairwise(labels))
    above = ("", "")
    for (line, row), (configuration, term) in zip(grid.rows, labels, strict=True):
        j = cell(row, layout.j)
        if _is_rule(row):
            above = above if len(row) < 2 else ("", "")
        elif len(row) <= layout.j:
            yield Skipped(line, "text that is not a row of the table")
        elif heading(configuration) == cell(grid.header, grid.column) != "":
            yield Skipped(line, "the header again")
        elif grid.separator == "," and any(row[len(grid.header) :]):
            yield Skipped(
                line, "more cells than the other rows: put a J such as 1,5 in quotes", True
            )
        elif term.lower() == "limit" or j == "---":
            above = ("", "")
            yield Skipped(line, "an ionization limit")
        else:
            if configuration or written_out:
                above = (configuration, term)
            yield _Level(line, above[0], term or above[1], j)
