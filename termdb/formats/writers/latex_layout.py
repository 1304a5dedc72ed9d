"""Fit a table to an article's page without any package, by estimating how wide its text is.

TeX never breaks a cell or a tabular by itself. Widths are in ems, and err on the wide side.
"""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from termdb.formats.writers.latex_escapes import escape

# In \small type, an article's text is this wide and this high at 10, 11 and 12 points.
PAGE_WIDTH = 35.0
PAGE_LINES = 34

_COLUMN_GAP = 1.3
_CONTINUATION = r"\quad"
_INDENT = 1.0
_SCRIPT_SCALE = 0.85
_LONGEST_WORD = 12  # Characters. A longer word may be broken anywhere.
_WIDTHS = {
    **dict.fromkeys("0123456789acegosz/?$", 0.52),
    **dict.fromkeys("ijl.,:;'!|[]", 0.32),
    **dict.fromkeys("frtI() ", 0.42),
    **dict.fromkeys("bdhknpquvxy", 0.58),
    **dict.fromkeys("MW—…", 1.1),
    **dict.fromkeys("<>+-=", 0.82),
}
_OTHER_WIDTH = 0.88
_CODE_POINT_WIDTH = 5.6  # [U+1F600]
_SCRIPT = re.compile(r"[_^]\{([^{}]*)\}")
# A label may be broken after a subshell, or before a parent term.
_BREAK_IN_LABEL = re.compile(r"(?<=\\,)|(?=\(\{\}\^)")


class Piece(NamedTuple):
    """LaTeX that is never broken, and its width."""

    latex: str
    width: float


class Cell(NamedTuple):
    """The pieces of a cell, between which a line may end. A formula is set upright."""

    pieces: tuple[Piece, ...] = ()
    is_formula: bool = False

    @property
    def width(self) -> float:
        return sum(piece.width for piece in self.pieces)

    def lines(self, width: float) -> list[str]:
        """Return the cell's LaTeX in lines that are no wider than `width`."""
        texts: list[str] = []
        room = width
        for piece in self.pieces:
            if not texts:
                texts.append("")
            elif piece.width > room + 1e-6:
                texts.append("")
                room = width - _INDENT
            texts[-1] += piece.latex
            room -= piece.width
        if self.is_formula:
            texts = [f"$\\mathrm{{{text}}}$" for text in texts]
        return texts[:1] + [f"{_CONTINUATION} {text}" for text in texts[1:]]


def _text_width(text: str) -> float:
    width = 0.0
    for character in text:
        is_missing = "U+" in escape(character)
        width += _CODE_POINT_WIDTH if is_missing else _WIDTHS.get(character, _OTHER_WIDTH)
    return width


def formula_width(formula: str) -> float:
    """Return the width of a formula that has only superscripts, subscripts and a few symbols."""
    for command, look_alike in ((r"\circ", "o"), (r"\,", "."), (r"\;", "."), (r"\times", "MI")):
        formula = formula.replace(command, look_alike)
    in_scripts = "".join(_SCRIPT.findall(formula))
    on_line = re.sub("[{}]", "", _SCRIPT.sub("", formula))
    # TeX puts space after a comma, and around a relation or an operator.
    spaces = 0.2 * on_line.count(",") + 0.6 * len(re.findall("[<>=+*-]", on_line))
    return _text_width(on_line) + spaces + _SCRIPT_SCALE * _text_width(in_scripts)


def formula_cell(formula: str) -> Cell:
    """Return the cell of a typeset label."""
    parts = filter(None, _BREAK_IN_LABEL.split(formula))
    return Cell(tuple(Piece(part, formula_width(part)) for part in parts), is_formula=True)


def text_cell(text: str) -> Cell:
    """Return the cell of a user's text, which is escaped."""
    pieces = []
    for word in re.findall(r"\S+\s?", unicodedata.normalize("NFC", text)):
        is_short = len(word) <= _LONGEST_WORD and _text_width(word) < _LONGEST_WORD / 2
        for part in [word] if is_short else word:
            # The braces keep two hyphens or two apostrophes from becoming one character.
            latex = escape(part) + "{}" if part in "-'" else escape(part)
            pieces.append(Piece(latex, _text_width(part)))
    return Cell(tuple(pieces))


def number_cells(numbers: Sequence[tuple[str, str] | None]) -> Iterator[Cell | None]:
    """Yield cells that line up at the decimal point, in a column that is aligned to the right.

    A number is given as the formulas before and from its point. None stands for no number.
    """
    longest: Counter[str] = Counter()
    for _, from_point in filter(None, numbers):
        longest |= _shapes_in(from_point)
    for number in numbers:
        if number is None:
            yield None
            continue
        formula = "".join(number)
        padding = "".join((longest - _shapes_in(number[1])).elements())
        width = formula_width(formula + padding)
        if padding:
            formula += f"\\phantom{{{padding}}}"
        yield Cell((Piece(f"${formula}$", width),))


def _shapes_in(formula: str) -> Counter[str]:
    """Count a formula's characters and groups in braces. All digits are equally wide."""
    return Counter(re.findall(r"\{[^{}]*\}|.", re.sub("[0-9]", "0", formula)))


def column_widths(columns: Sequence[Sequence[Cell]]) -> list[float]:
    """Return a width for each column. The widest give way until the table fits the page."""
    widths = []
    least_widths = []
    for cells in columns:
        widths.append(max(cell.width for cell in cells))
        widest_piece = max(piece.width for cell in cells for piece in cell.pieces)
        least_widths.append(min(widths[-1], widest_piece + _INDENT))
    room = PAGE_WIDTH - _COLUMN_GAP * (len(columns) - 1)
    limit = room
    while sum(widths) > room and limit > 0:
        limit -= 0.25
        pairs = zip(widths, least_widths, strict=True)
        widths = [max(least, min(width, limit)) for width, least in pairs]
    return widths
