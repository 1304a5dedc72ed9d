"""A LaTeX `tabular` that needs no package, with the physics typeset and other text escaped."""

import math
import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal
from functools import lru_cache
from typing import Any

from termdb.common.iteration import chunks
from termdb.common.table import Column, Kind, Row
from termdb.formats.writers.base import Sink, Writer, as_text
from termdb.notation.configuration import describe, is_canonical
from termdb.notation.cores import abbreviate
from termdb.notation.momentum import format_half
from termdb.notation.term import SUPERSCRIPTS
from termdb.notation.typeset import LATEX, SUBSCRIPTS, abbreviate_parentage

# TeX never breaks a tabular: what is longer than the page would fall off it unseen.
_ROWS_A_PAGE = 40
_SPECIAL = {
    **{character: "\\" + character for character in "#$%&_{}"},
    "[": "{[}",  # At the start of a row, these two would belong to the \\ before them.
    "*": "{*}",
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "`": r"\textasciigrave{}",
    '"': r"\texttt{\char34}",
    "<": "$<$",
    ">": "$>$",
    "|": "$|$",
    "°": r"$^{\circ}$",
    "×": r"$\times$",
    "ℓ": r"$\ell$",
    "…": r"\dots{}",
    **{character: f"$^{i}$" for i, character in enumerate(SUPERSCRIPTS)},
    **{character: f"$_{i}$" for i, character in enumerate(SUBSCRIPTS)},
    **{character: character for character in "ßøØæÆœŒłŁ–—"},
}
_ACCENTS = dict(zip("\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327",
                    "`'^~=u.\"rHvc", strict=True))  # fmt: skip
_GREEK = re.compile(r"GREEK SMALL LETTER (?!OMICRON)([A-Z]+)")
_LIGATURE = re.compile(r"([-'])(?=\1)")
_HEADINGS = {
    "j": "$J$", "l": "$L$", "s": "$S$", "ml": "$M_L$", "ms": "$M_S$", "lande_g": "$g$",
    "ju": "$j_u$", "jv": "$j_v$", "kappa2_j": r"$\kappa_2$", "kappa4_j": r"$\kappa_4$",
    "kappa6_j": r"$\kappa_6$",
}  # fmt: skip
_TERMS = ("term", "hund_term")
_LS_TERM = re.compile(r"[0-9]+([A-Z]|\[[0-9]+\])")


@lru_cache(maxsize=4096)
def _character(character: str) -> str:
    """What LaTeX's standard fonts lack is shown by its number, rather than lost."""
    if character in _SPECIAL or " " <= character <= "~":
        return _SPECIAL.get(character, character)
    if character.isspace():
        return " "
    parts = unicodedata.normalize("NFD", character)
    if parts[0].isascii() and parts[0].isalpha() and parts[1:] in _ACCENTS:
        return f"\\{_ACCENTS[parts[1:]]}{{{parts[0]}}}"
    greek = _GREEK.fullmatch(unicodedata.name(character, ""))
    if greek and "α" <= character <= "ω":
        return f"$\\{greek[1].lower().replace('lamda', 'lambda')}$"
    return f"{{[}}U+{ord(character):04X}]"


def escape(text: str) -> str:
    escaped = "".join(map(_character, unicodedata.normalize("NFC", text)))
    return _LIGATURE.sub(r"\1{}", escaped)


def _upright(formula: str) -> str:
    return f"$\\mathrm{{{formula}}}$" if formula else ""


def _configuration(name: str) -> str:
    return _upright(LATEX.parentage(abbreviate(name)))


def _number(value: int | float | Decimal) -> str:
    if isinstance(value, int) or (isinstance(value, Decimal) and value.as_tuple().exponent == 0):
        return f"${value}$"
    if not math.isfinite(value):
        return str(value)
    digits, _, exponent = f"{value:.7g}".partition("e")
    return f"${digits}\\times10^{{{int(exponent)}}}$" if exponent else f"${digits}$"


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float | Decimal) and not isinstance(value, bool)


def _anything(value: Any) -> str:
    return _number(value) if _is_number(value) else escape(as_text(value))


def _half(value: Any) -> str:
    exact = _is_number(value) and math.isfinite(value) and 2 * value == int(2 * value)
    return f"${format_half(int(2 * value))}$" if exact else _anything(value)


def _from_query(name: str, value: Any) -> str:
    """A query's column is typeset where both its name and its value are those of a view."""
    if name in ("j", "s", "ms"):
        return _half(value)
    if name.startswith("configuration") and is_canonical(value):
        return _configuration(value)
    if name in _TERMS and isinstance(value, str) and _LS_TERM.fullmatch(value):
        return _upright(LATEX.term(value))
    return _anything(value)


def _speller(column: Column) -> Callable[[Any], str]:
    if column.kind is Kind.ANY:
        return lambda value: _from_query(column.name, value)
    if column.name == "lande_g":
        return "${:.4f}$".format
    if column.kind is Kind.TEXT:
        if column.name in _TERMS:
            return lambda text: _upright(LATEX.term(text))
        if column.name == "parentage":
            return lambda text: _upright(LATEX.parentage(abbreviate_parentage(text)))
        if column.name in ("exact", "formula"):
            return "${}$".format
    return {Kind.CONFIGURATION: _configuration, Kind.HALF: _half}.get(column.kind, _anything)


def _with_parity(columns: Sequence[Column], row: Row) -> Row:
    """A view's terms have no parity mark, which print wants."""
    cells = {c.name: v for c, v in zip(columns, row, strict=True) if c.kind is not Kind.ANY}
    name = cells.get("configuration", "")
    odd = cells.get("parity") == "odd" or _is_odd(name)
    return tuple(
        value.removesuffix("*") + "*"
        if odd and value and column.name in _TERMS and column.kind is Kind.TEXT
        else value
        for column, value in zip(columns, row, strict=True)
    )


@lru_cache(maxsize=64)
def _is_odd(name: str) -> bool:
    return is_canonical(name) and describe(name)[2] == "odd"


def write_latex(sink: Sink, columns: Sequence[Column], rows: Iterable[Row]) -> int:
    """One tabular for each page of rows, each with the headings."""
    spellers = [_speller(column) for column in columns]
    headings = " & ".join(_HEADINGS.get(c.name) or escape(c.name) for c in columns)

    def write_page(page: list[Row]) -> None:
        sides = ("r" if any(_is_number(r[i]) for r in page) else "l" for i in range(len(columns)))
        sink.write(f"\\begin{{tabular}}{{{''.join(sides)}}}\n\\hline\n{headings} \\\\\n\\hline\n")
        for row in page:
            cells = zip(spellers, _with_parity(columns, row), strict=True)
            sink.write(" & ".join("" if v is None else spell(v) for spell, v in cells) + " \\\\\n")
        sink.write("\\hline\n\\end{tabular}\n")

    count = 0
    for page in chunks(rows, _ROWS_A_PAGE):
        sink.write("\n" * (count > 0))
        write_page(page)
        count += len(page)
    if not count:
        write_page([])
    return count


class LatexWriter(Writer):
    name = "latex"
    endings = (".tex",)

    def write(self, sink: Sink, columns: Sequence[Column], rows: Iterable[Row]) -> int:
        return write_latex(sink, columns, rows)
