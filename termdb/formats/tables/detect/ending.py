"""Tell whether a file ends in the middle of a table's last row, as a broken download does."""

from termdb.formats.source import Source
from termdb.formats.tables.layout import TableGrid
from termdb.formats.tables.splitting import CELLS, ONE_COLUMN, SPACES, is_rule

_FEWEST_ROWS = 2  # With fewer whole rows, nothing shows how long a row should be.
_LINES_COMPARED = 20


def find_cut_line(source: Source, grid: TableGrid, sample: list[list[str]]) -> int | None:
    """Return the number of the last line, if it has no line end and is shorter than all others.

    `sample` has the table's first rows.
    """
    last = len(source.lines)
    if source.has_last_line_end or last <= grid.start or grid.separator == ONE_COLUMN:
        return None
    if grid.separator in (SPACES, CELLS):  # The columns have fixed places.
        lines = source.lines[max(grid.start, last - _LINES_COMPARED) :]
        lengths = [len(line) for line in lines if not is_rule([line])]
        is_short = len(set(lengths[:-1])) == 1 and len(source.lines[-1]) < lengths[0]
        return last if is_short and len(lengths) > _FEWEST_ROWS else None
    # A quoted separator makes this too high, so that it gives no false alarm.
    n_cells = source.lines[-1].count(grid.separator) + 1
    widths = [len(row) for row in sample[:-1]]
    return last if len(widths) >= _FEWEST_ROWS and n_cells < min(widths) else None
