"""Stage 1: look at a table, and make every guess that reading it needs.

`grid` and `header` find the separator and the header. `roles` says what each column holds, and
`dialect` how the cells are spelled. `ions` finds the ions, and `ending` a last row that is cut
short. What the user said, in `Source.overrides`, always takes the place of a guess: `given` finds
the columns that it names.
"""

import re
from dataclasses import replace
from itertools import islice
from statistics import multimode

from termdb.common.wording import option
from termdb.errors import FileFormatError
from termdb.formats import cells
from termdb.formats.overrides import SIDES, option_with
from termdb.formats.source import Source
from termdb.formats.tables import headings
from termdb.formats.tables.detect.dialect import find_dialect
from termdb.formats.tables.detect.ending import find_cut_line
from termdb.formats.tables.detect.given import given_columns, given_for_side
from termdb.formats.tables.detect.grid import find_grid
from termdb.formats.tables.detect.ions import find_ion_layout
from termdb.formats.tables.detect.roles import RoleFinder
from termdb.formats.tables.layout import (
    FoundBy,
    Guess,
    Layout,
    LevelColumns,
    LevelLayout,
    TableGrid,
)
from termdb.formats.tables.splitting import CELLS, SPACES, cell, is_rule
from termdb.formats.units import is_energy_unit

__all__ = ["detect_layout", "find_grid", "layout_without_roles"]

_ROWS_SAMPLED = 500
_HEADING_OF_A_LINE = re.compile(r"\bwl\b|wavelength|lambda|λ|^aki\b|^log ?gf")


def detect_layout(source: Source, grid: TableGrid) -> Layout:
    """Return the layout of the table that `find_grid` found."""
    first_rows = _first_rows(source, grid)
    sample = [row for row in first_rows if not is_rule(row)]
    layout = _layout_of_grid(source, grid, first_rows)
    given = given_columns(source, layout)
    names = [headings.split_unit(text).name for text in layout.headings]
    sides = _sides(grid, names, given)
    sides_are_given = "lower_configuration" in given
    columns = list(sides) if sides_are_given else grid.configuration_columns

    finders = []
    for column in columns:
        side = sides.get(column, "")
        own = given_for_side(source, given, side, is_one_of_two=len(columns) > 1)
        finders.append(RoleFinder(source, layout, sample, column, side, own, set(given.values())))
    found = [finder.find() for finder in finders]

    has_wavelengths = any(map(_HEADING_OF_A_LINE.search, names))
    if len(found) > 1 and not (sides_are_given or _are_ends_of_a_line(found, has_wavelengths)):
        raise _several_columns_error(source, layout)

    layout = replace(
        layout,
        ions=find_ion_layout(source, grid, names, given),
        cut_line=find_cut_line(source, grid, sample),
        is_line_list=bool(sides) or has_wavelengths,
    )
    levels = []
    for finder, level_columns in zip(finders, found, strict=True):
        dialect, guesses = find_dialect(source, layout, level_columns)
        levels.append(LevelLayout(level_columns, dialect, (*finder.guesses, *guesses)))
    return replace(layout, levels=tuple(levels))


def layout_without_roles(source: Source, grid: TableGrid) -> Layout:
    """Return what can be shown of a table for which `detect_layout` fails."""
    return _layout_of_grid(source, grid, _first_rows(source, grid))


def _first_rows(source: Source, grid: TableGrid) -> list[list[str]]:
    return [row for _, row in islice(grid.rows_before_damage(source), _ROWS_SAMPLED)]


def _layout_of_grid(source: Source, grid: TableGrid, first_rows: list[list[str]]) -> Layout:
    guesses = _grid_guesses(source, grid)
    is_unaligned = grid.separator == SPACES and not grid.splitter.heading_spans
    needs_every_cell = is_unaligned and source.overrides.describe_a_table
    widths = [len(row) for row in first_rows if not is_rule(row)]
    whole: tuple[str, ...] = ()
    line_of_units = None
    if grid.headings:
        row_below = first_rows[0] if first_rows else []
        if _holds_bare_units(grid, row_below):
            line_of_units = grid.start + 1
            row_below = [f"({text})" if is_energy_unit(text) else "" for text in row_below]
        whole = _whole_headings(grid, row_below)
        width = len(whole)
    elif needs_every_cell:
        width = max(multimode(widths), default=0)
    elif grid.found_by is FoundBy.NIST_ORDER:
        width = min(multimode(width for width in widths if width > 2), default=0)
    else:
        width = max(widths, default=0)
    return Layout(
        grid,
        whole,
        width,
        needs_every_cell=needs_every_cell,
        grid_guesses=guesses,
        line_of_units=line_of_units,
    )


def _holds_bare_units(grid: TableGrid, row: list[str]) -> bool:
    """Return whether a row has units with no brackets, as VizieR's tables have under the header."""
    if cell(row, grid.configuration_columns[0]).strip("-"):
        return False
    has_number = any(cells.read_number(text) is not None for text in row)
    return not has_number and any(map(is_energy_unit, row))


def _whole_headings(grid: TableGrid, row_below: list[str]) -> tuple[str, ...]:
    """Join each heading with a unit under it, and with what NIST's line lists have above it."""
    whole = list(grid.headings)
    if is_rule(row_below):
        for index, text in enumerate(whole):
            unit = cell(row_below, index).strip("-+=: ")
            whole[index] = f"{text} {unit}".strip()
    if grid.separator == "|":
        rows_above = [line.cells for line in grid.above if len(line.cells) > 1]
        for index in range(min(*grid.configuration_columns, len(whole))):
            words = [cell(row, index) for row in rows_above]
            whole[index] = " ".join([*words, whole[index]]).strip()
    return tuple(whole)


def _grid_guesses(source: Source, grid: TableGrid) -> tuple[Guess, ...]:
    """Describe the choices of separator, header and configurations that the user did not make."""
    settings = source.overrides.settings
    guesses = []
    if grid.separator != CELLS and "separator" not in settings:
        choice = f"the separator is {grid.separator_name}"
        reason = "it gives the most configurations in one column"
        override = f"for another, give {option_with('reader', 'separator=NAME')}"
        guesses.append(Guess("separator", choice, reason, override))
    if "header" not in settings and not source.astropy_format:
        if grid.headings:
            choice = f"line {grid.start} is the header"
            reason = "it heads the configurations"
        else:
            choice = "the table has no header"
            reason = "no line above the rows names their columns"
        override = f"for another, give {option_with('reader', 'header=LINE')}"
        guesses.append(Guess("header", choice, reason, override))
    if grid.found_by in (FoundBy.NIST_ORDER, FoundBy.CONTENT):
        choice = f"column {grid.configuration_columns[0] + 1} is read as the configuration"
        override = f"for another, give {option_with('columns', 'configuration=COLUMN')}"
        noted = grid.found_by is FoundBy.CONTENT
        guesses.append(Guess("configuration", choice, grid.found_by.value, override, noted))
    if not source.sheets and source.lines[0].startswith("# %ECSV") and not source.overrides.reader:
        choice = "the units in the ECSV header are not read"
        override = "for those, install the extra termdb[astropy]"
        guesses.append(Guess("unit", choice, "the file is read as plain text", override, True))
    if grid.splitter.packed_columns:
        choice = "a cell such as 3s | 2S | 1/2 is cut into three columns"
        override = f"to read it whole, name its heading with {option('column')}"
        guesses.append(Guess("separator", choice, "astroquery gives levels so", override))
    if grid.is_nist and source.overrides.reader is None:
        choice = "NIST wrote the table, so a misprint is left out and is no error"
        override = f"if it is your own, give {option_with('reader', 'table')}"
        guesses.append(Guess("reader", choice, "it has NIST's exact layout", override))
    return tuple(guesses)


def _sides(grid: TableGrid, names: list[str], given: dict[str, int | None]) -> dict[int, str]:
    """Say for each column of configurations in a line list whether it is the lower or the upper."""
    lower, upper = given.get("lower_configuration"), given.get("upper_configuration")
    if lower is not None and upper is not None:
        return {lower: "lower", upper: "upper"}
    columns = [i for i, name in enumerate(names) if headings.mentions_configurations(name)]
    text_above = headings.normalized(" ".join(" ".join(line.cells) for line in grid.above))
    if len(columns) == 2 and all(side in text_above for side in SIDES):
        # NIST's ASCII has `Lower level` and `Upper level` on a line above the headings.
        return dict(zip(columns, sorted(SIDES, key=text_above.index), strict=True))
    sides = {column: headings.split_side(names[column]).side for column in columns}
    return {column: side for column, side in sides.items() if side}


def _are_ends_of_a_line(levels: list[LevelColumns], has_wavelengths: bool) -> bool:
    """Return whether the levels in a row are surely the lower and the upper one of a line."""
    if sorted(level.side for level in levels) != list(SIDES):
        return False
    return has_wavelengths or all(level.j is not None for level in levels)


def _several_columns_error(source: Source, layout: Layout) -> FileFormatError:
    columns = layout.grid.configuration_columns
    choices = ", ".join(f"{layout.headings[i]!r} (number {i + 1})" for i in columns)
    both = option_with("columns", "lower_configuration=COLUMN,upper_configuration=COLUMN")
    return FileFormatError(
        f"{source.name} has several columns of configurations, {choices}: choose one with "
        f"{option_with('column', 'COLUMN')}. If it is a list of lines, give {both}"
    )
