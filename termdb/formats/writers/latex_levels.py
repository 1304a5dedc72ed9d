"""A level list as a table for a paper, in LaTeX that needs no package."""

import math
import os
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import zip_longest
from typing import NamedTuple

from termdb.formats.writers.atomic import replacing
from termdb.formats.writers.base import Sink
from termdb.formats.writers.latex import LEVELS_START
from termdb.formats.writers.latex_escapes import escape
from termdb.formats.writers.latex_layout import (
    PAGE_LINES,
    PAGE_WIDTH,
    Cell,
    Piece,
    column_widths,
    formula_cell,
    number_cells,
    text_cell,
)
from termdb.notation.cores import abbreviate
from termdb.notation.momentum import format_half
from termdb.notation.typeset import LATEX, abbreviate_parentage

WAVENUMBERS = "cm-1"

_SAFE_IN_FORMULA = re.compile(r"[0-9A-Za-z.,()\[\]<>/*+= -]+")
_BRACKETS = {"derived": ("[", "]"), "calculated": ("(", ")")}
_MEANINGS_OF_BRACKETS = {
    "derived": "Energies in square brackets are derived from other measurements.",
    "calculated": "Energies in round brackets are calculated.",
}
_BLANK = Cell()
_NO_LABEL = Cell((Piece("---", 1.1),))
_MOST_PLACES = 20  # A number that needs more digits than these gets a power of ten.
_FEWEST_TO_SUMMARIZE = 3  # With fewer levels, a value that they share stays in its column.


@dataclass(frozen=True, slots=True, kw_only=True)
class PrintedLevel:
    """A level as a table shows it. Where a value is None, the file's text is printed instead.

    `energy` and `uncertainty` have exactly the digits that are to be printed, and are in `unit`.
    """

    parentage: str | None
    written_parentage: str | None
    configuration: str | None
    term: str | None
    written_term: str | None
    term_letter: str
    two_j: int | None
    written_j: str
    energy: Decimal | None
    written_energy: str | None
    unit: str
    uncertainty: Decimal | None
    written_uncertainty: str | None
    origin: str | None
    unknown_offset: str | None
    doubtful: bool


class LevelTable(NamedTuple):
    """The levels of one list, in the order of its file."""

    source: str
    ion: str
    levels: Sequence[PrintedLevel]


class _TableColumn(NamedTuple):
    """A heading, the unit under it, `l`, `c` or `r`, and a cell for each level."""

    heading: Cell
    unit: Cell
    alignment: str
    cells: list[Cell]


class _Contents:
    """The columns of a table, and the sentences that stand above and below it."""

    def __init__(self, table: LevelTable) -> None:
        self.levels = table.levels
        self.columns: list[_TableColumn] = []
        self.legend: list[str] = []
        self.title = text_cell(f"Levels of {table.ion} from {table.source}")
        self._add_labels()
        self._add("$J$", "c", list(map(_j_cell, self.levels)))
        self._add_energies()

    def _add(self, heading: str, alignment: str, cells: list[Cell], unit: Cell = _BLANK) -> None:
        if any(cell.pieces for cell in cells):
            width = text_cell(heading.strip("$")).width
            self.columns.append(
                _TableColumn(Cell((Piece(heading, width),)), unit, alignment, cells)
            )

    def _is_constant(self, cells: list[Cell]) -> bool:
        """Return whether all levels have one value, which is short enough to go in a sentence."""
        if len(cells) < _FEWEST_TO_SUMMARIZE or len(set(cells)) > 1:
            return False
        return 0 < cells[0].width < PAGE_WIDTH / 2

    def _add_labels(self) -> None:
        labels = {"Configuration": _parentage_cell, "Term": _term_cell}
        for heading, make_cell in labels.items():
            cells = list(map(make_cell, self.levels))
            if self._is_constant(cells):
                [label] = cells[0].lines(PAGE_WIDTH)
                self.legend.append(f"All levels have the {heading.lower()} {label}.")
            elif any(cell.pieces for cell in cells):
                self._add(heading, "l", [cell if cell.pieces else _NO_LABEL for cell in cells])
        self.n_label_columns = len(self.columns)

    def _add_energies(self) -> None:
        with_energy = [level for level in self.levels if level.energy is not None]
        origins = {level.origin for level in with_energy}
        has_brackets = len(origins) > 1 or len(with_energy) < _FEWEST_TO_SUMMARIZE
        for origin, meaning in _MEANINGS_OF_BRACKETS.items():
            if origin in origins:
                self.legend.append(meaning if has_brackets else f"All energies are {origin}.")
        if any(level.unknown_offset for level in with_energy):
            self.legend.append("A letter after a plus sign stands for an unknown offset.")
        if any(level.doubtful for level in self.levels):
            self.legend.append("A question mark shows that a level or its label is doubtful.")

        units = {level.unit for level in with_energy}
        unit = _unit_cell(next(iter(units))) if len(units) == 1 else _BLANK
        numbers = number_cells([_energy_formula(level, has_brackets) for level in self.levels])
        cells = []
        for level, number in zip(self.levels, numbers, strict=True):
            cells.append(number or _energy_as_text(level))
        self._add("Energy", "r", cells, unit)
        self._add_uncertainties(unit)
        if len(units) > 1:
            cells = []
            for level in self.levels:
                cells.append(_BLANK if level.energy is None else _unit_cell(level.unit or "?"))
            self._add("Unit", "l", cells)

    def _add_uncertainties(self, unit: Cell) -> None:
        formulas = []
        for level in self.levels:
            formulas.append(None if level.uncertainty is None else _digits(level.uncertainty))
        cells = []
        for level, number in zip(self.levels, number_cells(formulas), strict=True):
            cells.append(number or text_cell(level.written_uncertainty or ""))
        if self._is_constant(cells) and 0 < unit.width < PAGE_WIDTH / 2:
            value = "~".join([*cells[0].lines(PAGE_WIDTH), *unit.lines(PAGE_WIDTH)])
            self.legend.append(f"Every energy has an uncertainty of {value}.")
        else:
            self._add("Uncertainty", "r", cells, unit)


def _label_cell(standard: str | None, formula: str, written: str | None) -> Cell:
    """Return the typeset label. One that is not understood, or cannot be broken, stays text."""
    if standard and _SAFE_IN_FORMULA.fullmatch(standard):
        cell = formula_cell(formula)
        if all(piece.width < PAGE_WIDTH / 4 for piece in cell.pieces):
            return cell
    return text_cell(written or standard or "")


def _parentage_cell(level: PrintedLevel) -> Cell:
    if level.parentage:
        formula = LATEX.parentage(abbreviate_parentage(level.parentage))
        return _label_cell(level.parentage, formula, level.written_parentage)
    if level.configuration:
        formula = LATEX.parentage(abbreviate(level.configuration))
        return _label_cell(level.configuration, formula, level.written_parentage)
    return text_cell(level.written_parentage or "")


def _term_cell(level: PrintedLevel) -> Cell:
    if level.written_term == "*":  # NIST writes this for an odd level with no term.
        return formula_cell(LATEX.empty + LATEX.odd)
    formula = LATEX.term(level.term or "")
    if level.term_letter:
        formula = level.term_letter + r"\;" + formula
    return _label_cell(level.term, formula, level.written_term)


def _j_cell(level: PrintedLevel) -> Cell:
    return text_cell(level.written_j if level.two_j is None else format_half(level.two_j))


def _unit_cell(unit: str) -> Cell:
    if unit == WAVENUMBERS:
        return Cell((Piece("cm$^{-1}$", 2.7),))
    return text_cell(unit)


def _digits(number: Decimal) -> tuple[str, str]:
    """Return the formulas of a number before its decimal point, and from the point on."""
    if abs(number.adjusted()) < _MOST_PLACES:
        whole, point, decimals = f"{number:f}".partition(".")
        return whole, point + decimals
    mantissa, _, exponent = f"{number:e}".partition("e")
    return f"{mantissa}\\times10^{{{int(exponent)}}}", ""


def _energy_formula(level: PrintedLevel, has_brackets: bool) -> tuple[str, str] | None:
    if level.energy is None:
        return None
    before, after = _digits(level.energy)
    if has_brackets and level.origin in _BRACKETS:
        opening, closing = _BRACKETS[level.origin]
        before, after = opening + before, after + closing
    if level.unknown_offset:
        after += _offset_formula(level.unknown_offset)
    if level.doubtful:
        after += "{?}"
    return before, after


def _offset_formula(offset: str) -> str:
    """Return the formula that follows a number with an unknown offset, such as x, -x or Δ."""
    formula = "" if offset.startswith("-") else "{+}"
    for character in offset:
        symbol = escape(character)
        if symbol.isascii() and symbol.isalnum():
            formula += symbol
        elif symbol in ("+", "-") or symbol.startswith("$"):
            formula += "{" + symbol.strip("$") + "}"
        else:
            formula += r"{\diamond}"  # The fonts lack this letter.
    return formula


def _energy_as_text(level: PrintedLevel) -> Cell:
    text = level.written_energy or ""
    if level.doubtful and "?" not in text:
        text += "?"
    return text_cell(text)


def write_level_tables(path: str | os.PathLike[str], tables: Iterable[LevelTable]) -> int:
    """Write level lists to a file, and return the number of their levels."""
    with replacing(path) as temporary, temporary.open("w", encoding="utf-8", newline="") as file:
        return sum(_write_table(file, table) for table in tables)


def _write_table(sink: Sink, table: LevelTable) -> int:
    """Write one block for each page, with its own title and legend. Return the number of levels."""
    if not table.levels:
        return 0
    contents = _Contents(table)
    columns = contents.columns or [_TableColumn(_BLANK, _BLANK, "l", [_NO_LABEL])]
    units = [_in_brackets(column.unit) for column in columns]
    cells_by_column = []
    for column, unit in zip(columns, units, strict=True):
        cells_by_column.append([column.heading, unit, *column.cells])
    widths = column_widths(cells_by_column)

    heading_lines = []
    for cells in ([column.heading for column in columns], units):
        heading_lines += _lines_of_row(cells, widths)
    title = r"\allowbreak{}".join(contents.title.lines(PAGE_WIDTH - 2)).replace(r"\quad ", "")
    legend = " ".join(contents.legend)
    # A letter of running text takes about half an em. One more line is for "(continued)".
    n_other_lines = len(contents.title.lines(PAGE_WIDTH - 2)) + len(heading_lines) + 1
    n_other_lines += math.ceil(len(legend) / (2 * PAGE_WIDTH))
    rows = list(zip(*(column.cells for column in columns), strict=True))
    pages = _pages(rows, widths, contents.n_label_columns, max(5, PAGE_LINES - n_other_lines))

    alignments = "".join(column.alignment for column in columns)
    for number, lines in enumerate(pages):
        block = [
            *LEVELS_START,
            title + (" (continued)" if number else "") + r"\par\smallskip",
            rf"\begin{{tabular}}{{@{{}}{alignments}@{{}}}}",
            r"\hline\hline\noalign{\smallskip}",
            *heading_lines,
            r"\hline\noalign{\smallskip}",
            *lines,
            r"\hline\hline",
            r"\end{tabular}",
        ]
        if legend:
            block.append(r"\par\smallskip\footnotesize " + legend)
        block.append(r"\end{minipage}\par\bigskip")
        sink.write("\n".join(block) + "\n\n")
    return len(table.levels)


def _in_brackets(cell: Cell) -> Cell:
    if not cell.pieces:
        return cell
    return Cell((Piece("(", 0.42), *cell.pieces, Piece(")", 0.42)))


def _lines_of_row(cells: Sequence[Cell], widths: Sequence[float]) -> list[str]:
    by_column = [cell.lines(width) for cell, width in zip(cells, widths, strict=True)]
    return [" & ".join(texts) + r" \\" for texts in zip_longest(*by_column, fillvalue="")]


def _pages(
    rows: Sequence[Sequence[Cell]], widths: Sequence[float], n_labels: int, n_lines: int
) -> Iterator[list[str]]:
    """Yield the lines of each page. As in NIST's tables, a repeated label is left blank."""
    page: list[str] = []
    previous: Sequence[Cell] = ()
    for row in rows:
        shown = list(row)
        repeats = previous[:n_labels] == row[:n_labels] and _NO_LABEL not in row[:1]
        if repeats and any(cell.pieces for cell in row[n_labels:]):
            shown[:n_labels] = [_BLANK] * n_labels
        lines = _lines_of_row(shown, widths)
        if page and len(page) + len(lines) > n_lines:
            yield page
            page = []
            lines = _lines_of_row(row, widths)
        page += lines
        while len(page) > n_lines:  # This one level is longer than a page.
            yield page[:n_lines]
            page = page[n_lines:]
        previous = row
    yield page
