"""Tell the tables that NIST's database wrote from those that people made to look like them."""

import re
from collections import Counter

from termdb.formats.tables.headings import normalized, split_unit
from termdb.formats.tables.layout import TableGrid
from termdb.formats.tables.splitting import PACKED_HEADING, SplitLine, cell

_RULE_OR_HEADER = re.compile("--|  Level")
_FEWEST_QUOTES = 6  # Those of three cells, such as the configuration, J and the energy.
# Any of these columns may be switched off in NIST's form for levels.
_HEADING_OF_LEVELS = re.compile(
    r"configuration|term|j|g|prefix|level|suffix|uncertainty|splitting|land[eé].*"
    r"|leading percentages|reference|"
)


def is_nist_table(grid: TableGrid, first_lines: list[str]) -> bool:
    """Return whether a table has the exact layout of NIST's ASCII, CSV or tab-separated output."""
    if grid.splitter.packed_columns:
        return True
    if grid.separator == "|":
        return _is_nist_ascii(first_lines)
    return _is_nist_csv(grid, first_lines)


def packed_columns(lines: list[SplitLine]) -> tuple[int, ...]:
    """Return the columns in which astroquery.nist gives whole levels, such as `3s | 2S | 1/2`."""
    for position, line in enumerate(lines):
        columns = tuple(i for i, text in enumerate(line.cells) if PACKED_HEADING.fullmatch(text))
        if columns and any("|" in cell(row.cells, columns[0]) for row in lines[position:]):
            return columns
    return ()


def _is_nist_ascii(lines: list[str]) -> bool:
    """Return whether cells are padded to one width, and rows of empty cells set groups apart."""
    rows = [line for line in lines if line.count("|") > 1 and not _RULE_OR_HEADER.search(line)]
    if not any(not row.strip(" |") for row in rows):
        return False
    widths: Counter[tuple[int, int]] = Counter()
    for row in rows:
        first, second, _ = row.split("|", 2)
        widths[len(first), len(second)] += 1
    (first_width, _), count = widths.most_common(1)[0]
    # Markdown begins each row with a bar, so that its first cell has no width.
    return first_width > 0 and 10 * count >= 9 * len(rows)


def _is_nist_csv(grid: TableGrid, lines: list[str]) -> bool:
    """Return whether most rows are quoted, under headings that only NIST uses."""
    rows = lines[len(grid.above) + 1 :]
    names = set(map(normalized, grid.headings))
    if {"prefix", "suffix"} <= names or {"conf i", "conf k"} <= names:
        if 2 * sum(row.startswith(('"', '="')) for row in rows) > len(rows):
            return True
    elif not all(_HEADING_OF_LEVELS.fullmatch(split_unit(text).name) for text in grid.headings):
        return False
    # Other programs quote the header too, or else only the cells that hold the separator.
    if not grid.headings or '"' in cell(lines, len(grid.above)):
        return False
    return 2 * sum(row.count('"') >= _FEWEST_QUOTES for row in rows) > len(rows)
