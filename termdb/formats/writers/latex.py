"""A LaTeX `tabular` that needs no package, with the physics typeset and other text escaped."""

import math
import re
from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal
from functools import lru_cache, partial
from typing import Any

from termdb.common.iteration import chunks
from termdb.common.table import Column, Kind, Row
from termdb.formats.writers.base import Sink, Writer, as_text, is_whole_number
from termdb.formats.writers.latex_escapes import escape
from termdb.notation.configuration import describe, is_canonical
from termdb.notation.cores import abbreviate
from termdb.notation.momentum import format_half
from termdb.notation.typeset import LATEX, abbreviate_parentage

# Each page of a level list for a paper begins with these lines, by which such a file is known.
LEVELS_START = (
    r"\noindent\begin{minipage}{\linewidth}",
    r"\centering\small\renewcommand{\arraystretch}{1.1}",
)
# TeX never breaks a tabular, so rows past the end of the page would be lost unseen.
_ROWS_PER_PAGE = 40
_HEADINGS = {
    "j": "$J$",
    "l": "$L$",
    "s": "$S$",
    "ml": "$M_L$",
    "ms": "$M_S$",
    "lande_g": "$g$",
    "ju": "$j_u$",
    "jv": "$j_v$",
    "kappa2_j": r"$\kappa_2$",
    "kappa4_j": r"$\kappa_4$",
    "kappa6_j": r"$\kappa_6$",
}
_TERM_COLUMNS = ("term", "hund_term")
_MEASURED = ("energy", "uncertainty")  # How the names of such columns begin.
_LS_TERM = re.compile(r"[0-9]+([A-Z]|\[[0-9]+\])")


class LatexWriter(Writer):
    """Writes one tabular for each page of rows, and repeats the headings in each."""

    name = "latex"
    endings = (".tex",)

    def write(self, sink: Sink, columns: Sequence[Column], rows: Iterable[Row]) -> int:
        count = 0
        for page in chunks(rows, _ROWS_PER_PAGE):
            if count:
                sink.write("\n")
            _write_tabular(sink, columns, page)
            count += len(page)
        if not count:
            _write_tabular(sink, columns, [])
        return count


def _write_tabular(sink: Sink, columns: Sequence[Column], rows: list[Row]) -> None:
    alignments = ""
    for index in range(len(columns)):
        holds_numbers = any(_is_number(row[index]) for row in rows)
        alignments += "r" if holds_numbers else "l"
    headings = [_HEADINGS.get(column.name) or escape(column.name) for column in columns]
    formatters = [_formatter_for(column) for column in columns]

    sink.write(f"\\begin{{tabular}}{{{alignments}}}\n\\hline\n")
    sink.write(" & ".join(headings) + " \\\\\n\\hline\n")
    for row in rows:
        cells = []
        for formatter, value in zip(formatters, _mark_odd_terms(columns, row), strict=True):
            cells.append("" if value is None else formatter(value))
        sink.write(" & ".join(cells) + " \\\\\n")
    sink.write("\\hline\n\\end{tabular}\n")


def _mark_odd_terms(columns: Sequence[Column], row: Row) -> Row:
    """Add the mark of odd parity to a row's terms. A view leaves it out, but print needs it."""
    cells = zip(columns, row, strict=True)
    known = {column.name: value for column, value in cells if column.kind is not Kind.ANY}
    if known.get("parity") != "odd" and not _is_odd(known.get("configuration", "")):
        return row
    marked = []
    for column, value in zip(columns, row, strict=True):
        if value and column.name in _TERM_COLUMNS and column.kind is Kind.TEXT:
            value = value.removesuffix("*") + "*"
        marked.append(value)
    return tuple(marked)


@lru_cache(maxsize=64)
def _is_odd(configuration: str) -> bool:
    if not is_canonical(configuration):
        return False
    _, _, parity, _ = describe(configuration)
    return parity == "odd"


def _formatter_for(column: Column) -> Callable[[Any], str]:
    if column.kind is Kind.ANY:
        return partial(_format_query_cell, column.name)
    if column.name.startswith(_MEASURED):
        return _format_measured
    if column.name == "lande_g":
        return "${:.4f}$".format
    if column.kind is Kind.CONFIGURATION:
        return _format_configuration
    if column.kind is Kind.HALF:
        return _format_momentum
    if column.kind is Kind.TEXT:
        if column.name in _TERM_COLUMNS:
            return _format_term
        if column.name == "parentage":
            return _format_parentage
        if column.name in ("exact", "formula"):
            return "${}$".format
    return _format_plain


def _format_query_cell(column_name: str, value: Any) -> str:
    """Typeset a cell of a user's query only if its column's name and its value are a view's."""
    if column_name.startswith(_MEASURED):
        return _format_measured(value)
    if column_name in ("j", "s", "ms"):
        return _format_momentum(value)
    if column_name.startswith("configuration") and is_canonical(value):
        return _format_configuration(value)
    if column_name in _TERM_COLUMNS and isinstance(value, str) and _LS_TERM.fullmatch(value):
        return _format_term(value)
    return _format_plain(value)


def _upright(formula: str) -> str:
    return f"$\\mathrm{{{formula}}}$" if formula else ""


def _format_configuration(name: str) -> str:
    return _upright(LATEX.parentage(abbreviate(name)))


def _format_parentage(text: str) -> str:
    return _upright(LATEX.parentage(abbreviate_parentage(text)))


def _format_term(text: str) -> str:
    return _upright(LATEX.term(text))


def _format_momentum(value: Any) -> str:
    if _is_number(value) and math.isfinite(value) and 2 * value == int(2 * value):
        return f"${format_half(int(2 * value))}$"
    return _format_plain(value)


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float | Decimal) and not isinstance(value, bool)


def _format_plain(value: Any) -> str:
    if not _is_number(value):
        return escape(as_text(value))
    if is_whole_number(value):
        return f"${value}$"
    if not math.isfinite(value):
        return str(value)
    return _format_float(f"{value:.7g}")


def _format_measured(value: Any) -> str:
    """Typeset an energy or its uncertainty, of which no digit may be lost."""
    if isinstance(value, float) and math.isfinite(value):
        return _format_float(repr(value))
    return _format_plain(value)


def _format_float(text: str) -> str:
    mantissa, _, exponent = text.partition("e")
    if exponent:
        return f"${mantissa}\\times10^{{{int(exponent)}}}$"
    return f"${mantissa}$"
