"""Tell the tables that NIST's database wrote from those that people made to look like them."""

import re
from collections import Counter

from termdb.formats.tables.headings import normalized
from termdb.formats.tables.layout import TableGrid

_RULE_OR_HEADER = re.compile("--|  Level")


def is_nist_table(grid: TableGrid, first_lines: list[str]) -> bool:
    """Return whether a table has the exact layout of NIST's ASCII, CSV or tab-separated output."""
    if grid.separator == "|":
        return _is_nist_ascii(first_lines)
    return _is_nist_csv(grid, first_lines)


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
    n_quoted = sum(row.startswith(('"', '="')) for row in rows)
    names = set(map(normalized, grid.headings))
    has_nist_headings = {"prefix", "suffix"} <= names or {"conf i", "conf k"} <= names
    return has_nist_headings and 2 * n_quoted > len(rows)
