"""Compare the cells of a row that say the same thing twice, so that neither wins silently."""

from collections.abc import Sequence

from termdb.formats import cells
from termdb.formats.cells import CellProblem
from termdb.formats.tables.layout import J_QUANTITIES, LevelColumns
from termdb.formats.tables.splitting import cell

_TWO_TERMS = "the configuration ends in another term than the column of terms, whose term is used"


def two_js_in(j: str) -> tuple[int, ...]:
    """Return 2J for the J that ends a label, or nothing if that is no J."""
    two_js = cells.read_js(j)
    return () if isinstance(two_js, CellProblem) else two_js


def notes_on_terms(in_column: str, in_configuration: str) -> tuple[str, ...]:
    """Return a note if a row's two LS terms differ."""
    first, second = cells.read_term(in_column), cells.read_term(in_configuration)
    return (_TWO_TERMS,) if first and second and first != second else ()


def notes_on_second_j(
    columns: LevelColumns,
    headings: Sequence[str],
    row: list[str],
    two_js: Sequence[int] | CellProblem,
) -> tuple[str, ...]:
    """Return a note if a row's one J is not what a second column, such as g, gives."""
    if isinstance(two_js, CellProblem) or len(two_js) != 1:
        return ()
    text = cell(row, columns.second_j)
    if columns.second_j_role == "symbol":
        other = cells.read_js(cells.j_of_symbol(text))
    else:
        other = cells.read_js(text, True, J_QUANTITIES[columns.second_j_role])
    if isinstance(other, CellProblem) or other == two_js:
        return ()
    first, second = cell(headings, columns.j), cell(headings, columns.second_j)
    return (f"{second!r} gives another J than {first!r}, whose J is used",)
