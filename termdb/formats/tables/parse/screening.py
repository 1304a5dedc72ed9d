"""Recognize the lines of a table that are not rows of data, or whose cells have shifted."""

import re

from termdb.common.wording import option
from termdb.formats import cells
from termdb.formats.rows import split_label
from termdb.formats.tables.layout import FoundBy, Layout
from termdb.formats.tables.splitting import SPACES, cell

_ONE_SUBSHELL = re.compile(r"\d+[a-z]\d*")
_WORD_WITH_DIGIT = re.compile(r"[^\s0-9]*[0-9]\S*")
_FOOTNOTE = re.compile(r"(notes?|sources?|references?|legend|comments?)\b|\(\w\)|\*", re.IGNORECASE)
_NAME_OF_AN_ION = re.compile(r"[A-Z][a-z]? ?([IVXL]+|[0-9]{0,2}\+)")


def is_upper_header(layout: Layout, text: str) -> bool:
    """Return whether a configuration's cell repeats a line above the header.

    NIST repeats all the lines of its header where the wavelengths in air begin.
    """
    if not text:
        return False
    column = layout.levels[0].columns.configuration
    return any(text == cell(line.cells, column) for line in layout.grid.above)


def is_prose(layout: Layout, row: list[str], after_table: bool) -> bool:
    """Return whether a line is a title between the rows, or a note under the table."""
    columns = layout.levels[0].columns
    text = cell(row, columns.configuration)
    if layout.width < 2 or _WORD_WITH_DIGIT.fullmatch(text) or cells.looks_like_configuration(text):
        return False
    if _is_j(cell(row, columns.j)):
        return False
    is_footnote = bool(_FOOTNOTE.match(row[0]))
    if layout.grid.separator == SPACES:
        return after_table or is_footnote
    if not row[0] or row[0].isdigit():
        return False
    if is_footnote:
        return True
    reaches_the_level = len(row) > max(columns.configuration, columns.j or 0)
    if reaches_the_level and any(row[1:]):
        return False
    return columns.has_levels or after_table


def describe_prose(layout: Layout, row: list[str]) -> str:
    """Return why a title or a note is left out. A title such as `Fe II` needs a warning."""
    if not layout.ions.columns and _NAME_OF_AN_ION.fullmatch(" ".join(row).strip()):
        return (
            "a title that names an ion, which is not applied to the rows below it: if the table "
            "has several ions, add a column `ion`"
        )
    return "text that is not a row of the table"


def shifted_cells(layout: Layout, row: list[str]) -> str | None:
    """Return what to tell the user if a separator inside a cell may have moved the later cells."""
    separator = layout.grid.separator
    if len(row) == layout.width + 1 and _begins_with_row_number(layout, row):
        return "the row begins with a number that has no heading: give that column one"
    has_j = layout.levels[0].columns.j is not None
    # A J that moved would be unreadable, but a comma may also be the decimal mark of an energy.
    must_fit_header = separator == "," or (separator in ("\t", ";") and not has_j)
    if must_fit_header and len(row) > layout.width and any(row[layout.width :]):
        return f"the row has more cells than the header: put a cell with {separator!r} in quotes"
    if separator == SPACES and _has_wrong_number_of_words(layout, row):
        others = "the header" if layout.headings else "the other rows"
        return (
            f"the row has more or fewer words than {others}, so its columns cannot be told apart: "
            "align them under a header, or put commas between them"
        )
    if separator in (",", SPACES) and layout.grid.found_by is not FoundBy.USER:
        return _split_configuration(layout, row)
    return None


def _begins_with_row_number(layout: Layout, row: list[str]) -> bool:
    """Return whether a number has pushed the cells to the right, as R's `write.table` does."""
    column = layout.levels[0].columns.configuration
    if not (column < len(layout.headings) and row[0].isdigit() and row[-1]):
        return False
    return not cells.is_configuration(row[column]) and cells.is_configuration(row[column + 1])


def _has_wrong_number_of_words(layout: Layout, row: list[str]) -> bool:
    """Look for a term or a J in the wrong cell. Words too many have joined the configuration."""
    if layout.needs_every_cell and len(row) != layout.width:
        return True
    columns = layout.levels[0].columns
    text = cell(row, columns.configuration)
    name = split_label(text, cells.read_configuration(text))
    if (name.term or len(row) < layout.width) and _is_j(cell(row, columns.term)):
        return True
    j = cell(row, columns.j)
    if not j or columns.j_role != "j" or not text.endswith(f" {name.j}"):
        return False
    return cells.read_js(name.j) != cells.read_js(j)


def _split_configuration(layout: Layout, row: list[str]) -> str | None:
    """Return what to tell the user if the next cell could be the rest of the configuration."""
    columns = layout.levels[0].columns
    following = columns.configuration + 1
    if following == columns.term:
        return None
    second = cell(row, following)
    if not _ONE_SUBSHELL.fullmatch(second):
        return None
    first = cell(row, columns.configuration)
    if not _ONE_SUBSHELL.fullmatch(first) or not cells.is_configuration(f"{first} {second}"):
        return None
    return (
        f"{first}{layout.grid.separator}{second} could be one configuration or two cells: put it "
        f"in quotes, or name the column with {option('column')}"
    )


def _is_j(text: str) -> bool:
    return isinstance(cells.read_js(text), tuple)
