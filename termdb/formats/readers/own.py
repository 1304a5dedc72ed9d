"""A user's own list, as plain lines or as a column of a table. Here a bad line is an error."""

import re
from collections.abc import Iterator
from dataclasses import replace

from termdb.formats import cells
from termdb.formats.grid import Grid, cell, find_grid, heading, split
from termdb.formats.listing import Entry, Skipped, entry_from
from termdb.formats.readers.nist import J_HEADING
from termdb.formats.source import Source

_TABLE_HINT = (
    "If this is a table, separate its columns by commas, semicolons, tabs or bars, and head one "
    "`configuration` or name it with --column"
)
_ONE_SUBSHELL = re.compile(r"\d+[a-z]\d*")


class ListReader:
    name = "list"

    def recognises(self, source: Source) -> bool:
        return not source.sheets and source.column is None

    def read(self, source: Source) -> Iterator[Entry | Skipped]:
        first = True
        for line, (text,) in split(source, ""):
            if not text.strip(","):
                continue
            row = entry_from(line, text)
            if first and isinstance(row, Skipped) and re.search("[,;\t]|  ", text):
                row = replace(row, reason=f"{row.reason}. {_TABLE_HINT}")
            first = False
            yield row


class TableReader:
    name = "table"

    def recognises(self, source: Source) -> bool:
        return find_grid(source) is not None

    def read(self, source: Source) -> Iterator[Entry | Skipped]:
        grid = find_grid(source)
        assert grid
        yield from (Skipped(line, "text above the header") for line in grid.titles)
        j_column, two_j_column = grid.find(J_HEADING), grid.find(r"2 ?\*? ?j|two ?j|j ?\* ?2")
        comma = cells.uses_decimal_comma(
            (cell(row, grid.column), cell(row, j_column)) for _, row in grid.rows
        )
        ions = grid.ions()
        for line, row in grid.rows:
            text = cell(row, grid.column)
            if not any(value.strip("-:") for value in row):
                continue
            j = cell(row, j_column)
            if j_column is None and (two_j := cell(row, two_j_column)):
                j = f"{two_j}/2"
            two_js = cells.read_js(j, comma)
            if grid.header and heading(text) == grid.header[grid.column]:
                yield Skipped(line, "the header again")
            elif fault := _fault(grid, row, chosen=source.column is not None):
                yield Skipped(line, fault, invalid=True)
            elif (cells.is_date(j) or not two_js) and (
                wrong := cells.bad_j(line, j, published=False)
            ).invalid:
                yield wrong
            else:
                found = entry_from(line, text, two_js)
                yield replace(found, ion=ions.get(line, "")) if isinstance(found, Entry) else found


def _fault(grid: Grid, row: list[str], chosen: bool) -> str | None:
    text, following = cell(row, grid.column), cell(row, grid.column + 1)
    if not text:
        return "the row has no configuration"
    if grid.separator and grid.header and any(row[len(grid.header) :]):
        return (
            f"the row has more cells than the header: put a cell with {grid.separator!r} in quotes"
        )
    if (
        grid.separator == ","
        and not chosen
        and all(map(_ONE_SUBSHELL.fullmatch, (text, following)))
    ):
        return (
            f"{text},{following} could be one configuration or two cells: put it in quotes, or "
            "name the column with --column"
        )
    return None
