"""Compare a header that stands among a table's rows with the header at its top.

Tables that were pasted together may differ in their units or columns. The rows of the second must
then not be read by the headings of the first.
"""

from termdb.formats.overrides import option_with
from termdb.formats.tables import headings
from termdb.formats.tables.layout import Layout
from termdb.formats.tables.splitting import cell
from termdb.formats.units import is_energy_unit, is_same_unit, tidy_unit


class HeaderTracker:
    """Follows the headers and the lines of units that stand between a table's rows.

    `problem` says why the rows below the latest one cannot be read. It is None if they can.
    `line_below` is the number of the line under the latest header, which may hold its units.
    """

    def __init__(self, layout: Layout, names_only: bool) -> None:
        self.layout = layout
        self.levels = [] if names_only else [level.columns for level in layout.levels]
        self.problem: str | None = None
        self.line_below = 0

    def read_header(self, line: int, row: list[str]) -> None:
        """Check that a header gives each column that is read the meaning that it had."""
        self.problem = None
        self.line_below = line + 1
        for level in self.levels:
            for column in level.roles:
                first, second = cell(self.layout.headings, column), cell(row, column)
                is_unchanged = second in ("", cell(self.layout.grid.headings, column))
                if not is_unchanged and not _mean_the_same(first, second):
                    self._refuse(line, column, first, second)
                    return

    def read_units(self, line: int, row: list[str]) -> None:
        """Check that a line has no other unit in a column of energies."""
        for level in self.levels:
            for column in level.energy:
                first, second = level.heading_unit, tidy_unit(cell(row, column))
                if first and is_energy_unit(second) and not is_same_unit(first, second):
                    start = line - 1 if line == self.line_below else line
                    self._refuse(start, column, first, second)

    def _refuse(self, start: int, column: int, first: str, second: str) -> None:
        self.problem = (
            f"another table begins at line {start}, with {second!r} in column {column + 1} where "
            f"the first has {first!r}: put each table in a file of its own"
        )
        if start == self.line_below - 1:
            override = option_with("reader", f"header={start}")
            self.problem += f", or read the second with {override}"


def _mean_the_same(first: str, second: str) -> bool:
    """Return whether two headings agree. The second may be shorter, as `E` is for `Energy (eV)`."""
    units = headings.energy_unit(first), headings.energy_unit(second)
    if all(units) and not is_same_unit(*units):
        return False
    if headings.split_unit(first).name == headings.split_unit(second).name:
        return True
    role = headings.role_of(first)
    if role is None or role != headings.role_of(second):
        return False
    return headings.energy_origin(second) in (None, headings.energy_origin(first))
