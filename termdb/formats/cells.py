"""Read the single cells of a level: its configuration, its term and its J."""

import re
from dataclasses import dataclass
from enum import IntEnum
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from termdb.errors import InputError
from termdb.notation import Reading, Term, read
from termdb.notation.markup import NARROW, plain
from termdb.notation.ordinary import ordinary_name
from termdb.notation.scanner import AlternativesError, MixtureError, SeriesError
from termdb.notation.size import abridge

_LONGEST = 200  # No J or term is longer, and the patterns below are slow on long text.
_HIGHEST_TWO_J = 10**6
# How people, pandas and R write that a cell has no value.
_NO_VALUE = {"na", "n/a", "nan", "<na>", "none", "null", "unknown", "unassigned", "unidentified"}
_DATE = re.compile(
    r"\d{1,4}([-/.]) ?\d{1,2}\1 ?\d{2,4}([ T].*)?"  # 2026-03-02, 3/2/26
    r"|\d{1,2}[-/. ]+(?!or\b)[^\W\d_]{3,9}\.?([-/. ]+\d{2,4})?"  # 2-Mar, 02. Mrz
    r"|[^\W\d_]{3,9}\.?[-/. ]+\d{1,4}"  # Mar-02
    r"|\d{1,2}月\d{1,2}日|0\d/\d{1,2}|\d{1,2}/02|\d{1,2}\.0?2\."
    r"|[3-5]\d{4}([.,]0+)?"  # The number that a spreadsheet holds for a date.
)
_NUMBER = re.compile(r"\+?(?:[0-9]+/[1-9][0-9]*|(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?0?[0-9])?)")
_MIXED_FRACTION = re.compile(r"(?:([0-9]+) +)?1/2")  # 1 1/2
_PARITY_AFTER_J = re.compile(r"(?<=[0-9)]) ?\^?\{?[-+−⁺⁻*°oe]\}?$")
# A leading zero, as in 01-02, is a spreadsheet's date.
_J_RANGE = re.compile(r"(?!0[0-9])([0-9][0-9/.]*) ?(?:[-–—−]|--|to) ?([1-9][0-9/.]*)\??")
_WIDEST_RANGE = 100  # In 2J.
_COMMA_NUMBER = re.compile(r"[0-9]+,[0-9]+(?:[eE][-+]?[0-9]+)?\W{0,2}")
_LS = r"(?:[A-Za-z] ?)?(?:\^\{?)?([0-9]+)\}?([A-Z])"
_LS_TERM = re.compile(rf"{_LS}[0-9]?[*oe]?\??")
_J = r"[0-9]+(?:/2|\.[05])?"
_SYMBOL = re.compile(
    rf"(?P<term>{_LS}(?:[0-9](?=[*o]?<))?|[0-9]+\[{_J}\]|\({_J}, ?{_J}\))"
    rf"(?P<before>[*o]?) ?<?(?P<j>{_J})>?(?P<after>[*o]?)\??"
)
_SYMBOL_WITH_ANGLES = re.compile(rf"([^<>]*)<({_J})>")  # NIST's, in any coupling or none.
_TERM_WITHOUT_PARITY = re.compile(r"[0-9][A-Z][0-9]*$|\]$|^$")
_LOWER_CASE_PARENT = re.compile(
    r"(?<=\()(?!(?:[1-9]s|[2-9]p|[3-9]d|[4-9]f)[0-9]<)"  # (2p4<3/2>) is a subshell.
    r"(?:[a-z] ?)?[0-9]+[a-z](?=[0-9]?\*?(?:<[0-9/]+>)?\))|(?<=\()[ivx]+(?=\))|(?<= )[a-z]$"
)
_LOWER_CASE_TERM = re.compile(r"(?:[a-z] ?)?[0-9]+[a-z](?=[0-9/.]*[*o]?[0-9/<>]*\??$)")
_BEGINS_LIKE_LS_TERM = re.compile("[0-9]+[A-Z]")
_BARE_N = re.compile(r"(?:n ?= ?)?[1-9][0-9]{0,2}")  # Of a hydrogenic level.
_BEGINS_LIKE_CONFIGURATION = re.compile(r"[\s.($]*(?:[0-9]+[A-Za-z*\[]|\[[A-Za-z]{2}\](?! *=))")


class Severity(IntEnum):
    """How serious it is that a cell cannot be used."""

    INCOMPLETE = 0  # The row names no single configuration or J, which is normal.
    UNREADABLE = 1  # This is an error, unless a database or a code wrote the file.
    DAMAGED = 2  # This is an error in any file.


@dataclass(frozen=True, slots=True)
class CellProblem:
    """The reason why a cell cannot be used, as it is shown to the user."""

    reason: str
    severity: Severity = Severity.INCOMPLETE


class TermAndJ(NamedTuple):
    """The two parts of a level's symbol: `3P0` has `3P` and `0`."""

    term: str
    j: str


NO_J = CellProblem("no J")
ONE_OF_SEVERAL_JS = CellProblem("J is one of several")
NO_CONFIGURATION = CellProblem("no configuration")
NO_SUBSHELL = CellProblem("a configuration without n or without ℓ")
_FORMULA = CellProblem(
    "a formula has no stored value: open the workbook in a spreadsheet, and save it again",
    Severity.DAMAGED,
)


@lru_cache(maxsize=4096)
def read_configuration(text: str, add_up: bool = False) -> Reading | CellProblem:
    """Read the configuration in a cell. With `add_up`, a subshell may be written twice."""
    if not text.strip("?-–—* ") or text.lower() in _NO_VALUE:
        return NO_CONFIGURATION
    if text.startswith("="):
        return _FORMULA
    try:
        return read(text, add_up)
    except AlternativesError:
        return CellProblem("alternative configurations")
    except MixtureError:
        return CellProblem("a mixture of configurations")
    except InputError as error:
        if isinstance(error, SeriesError) or _BARE_N.fullmatch(text):
            return NO_SUBSHELL
        return CellProblem(f"unreadable: {error}", Severity.UNREADABLE)


def is_configuration(text: str) -> bool:
    """Return whether the text can be read as a configuration or a superconfiguration."""
    return bool(ordinary_name(text)) or isinstance(read_configuration(text), Reading)


def looks_like_configuration(text: str) -> bool:
    """Return whether the text is a configuration, or begins like one and so may be mistyped."""
    return bool(_BEGINS_LIKE_CONFIGURATION.match(text)) or is_configuration(text)


def read_number(text: str) -> Fraction | None:
    """Read a number such as `3/2`, `1.5`, `5E-01` or `1 1/2`, or return None."""
    text = text.strip(" ?").replace(" /", "/").replace("/ ", "/")
    if len(text) > _LONGEST:
        return None
    mixed = _MIXED_FRACTION.fullmatch(text)
    if mixed:
        return int(mixed[1] or 0) + Fraction(1, 2)
    if _NUMBER.fullmatch(text):
        return Fraction(text)
    return None


@lru_cache(maxsize=4096)
def read_js(
    text: str, decimal_comma: bool = False, kind: str = "J"
) -> tuple[int, ...] | CellProblem:
    """Return 2J for a cell such as `3/2`, `5/2?` or `3/2-`, or for each in `1,2,3` or `1-3`.

    `kind` says what the cell holds: "J", "2J" or "2J+1". With `decimal_comma`, `1,5` is one number.
    """
    if not text.strip("-–—? ") or text.lower() in _NO_VALUE:
        return NO_J
    if text.startswith("="):
        return _FORMULA
    if _DATE.fullmatch(text):
        return CellProblem(
            f"{kind} is {abridge(text)!r}: a spreadsheet has turned a fraction such as 3/2 into a "
            "date. Import the original again, with that column as text",
            Severity.DAMAGED,
        )
    if re.search(r"\bor\b", text, re.IGNORECASE):
        return ONE_OF_SEVERAL_JS
    tidy = text.replace("½", " 1/2").replace("⁄", "/").translate(NARROW)
    if decimal_comma and _COMMA_NUMBER.fullmatch(tidy):
        tidy = tidy.replace(",", ".")
    if kind == "J":
        in_range = read_j_range(tidy)
        if in_range:
            return in_range
    two_js = []
    for part in re.split("[,;]", tidy):
        two_j = _read_two_j(part, kind)
        if two_j is None:
            why = "neither an integer nor a half-integer" if kind == "J" else "which no J gives"
            return CellProblem(f"{kind} is {abridge(text)!r}, {why}", Severity.UNREADABLE)
        two_js.append(two_j)
    return tuple(two_js)


def read_j_range(text: str) -> tuple[int, ...]:
    """Return 2J for each J in a range such as `3-5` or `1/2-5/2`. Other text has none."""
    match = _J_RANGE.fullmatch(text[:_LONGEST])
    if not match:
        return ()
    first, last = _read_two_j(match[1], "J"), _read_two_j(match[2], "J")
    if first is None or last is None or (last - first) % 2 or not 0 < last - first <= _WIDEST_RANGE:
        return ()
    return tuple(range(first, last + 1, 2))


def _read_two_j(text: str, kind: str) -> int | None:
    without_parity = _PARITY_AFTER_J.sub("", text.strip(" ?()"))
    value = read_number(without_parity.strip("()"))
    if value is None:
        return None
    if kind == "J":
        two_j = 2 * value
    elif kind == "2J":
        two_j = value
    else:
        two_j = value - 1
    if two_j.denominator != 1 or not 0 <= two_j <= _HIGHEST_TWO_J:
        return None
    return int(two_j)


def levels_of_weight(text: str, term: Term | None) -> tuple[int, ...] | CellProblem:
    """Return 2J for a statistical weight. The weight of the whole `term` gives all its levels."""
    two_js = read_js(text, decimal_comma=True, kind="2J+1")
    if term and two_js == (term.n_states - 1,):
        return tuple(term.two_js)
    return two_js


@lru_cache(maxsize=4096)
def read_term(text: str) -> Term | None:
    """Return the LS term in text such as `a 5D`, `3P2*` or `2D?`, or None if there is none."""
    if len(text) > _LONGEST:
        return None
    match = _LS_TERM.fullmatch(plain(text))
    if not match:
        return None
    multiplicity, letter = match.groups()
    try:
        return Term.parse(multiplicity + letter)
    except InputError:
        return None


@lru_cache(maxsize=4096)
def split_symbol(text: str) -> TermAndJ:
    """Split a symbol such as `3P0`, `²P°₃/₂` or `2[3/2]*1`. Other text is a term with no J."""
    if len(text) > _LONGEST:
        return TermAndJ(text, "")
    symbol = _SYMBOL.fullmatch(plain(text))
    if symbol:
        term = re.sub("[{}^]", "", symbol["term"])
        if symbol["before"] or symbol["after"]:
            term += "*"
        return TermAndJ(term, symbol["j"])
    with_angles = _SYMBOL_WITH_ANGLES.fullmatch(text)
    if with_angles:
        return TermAndJ(with_angles[1], with_angles[2])
    return TermAndJ(text, "")


def j_of_symbol(text: str) -> str:
    """Return the J at the end of a symbol such as `3P0`, or "" if it has none."""
    symbol = capital_term(text)
    j = split_symbol(symbol).j
    is_mistyped = _BEGINS_LIKE_LS_TERM.match(symbol) and not read_term(symbol)
    if not j and is_mistyped:
        return text  # It is then reported as an unreadable J, and not as a missing one.
    return j


def with_parity_of(j: str, term: str) -> str | None:
    """Return the term with the parity of a J such as `3/2-`.

    Return None if the J has no mark of parity, or if the term has one of its own.
    """
    parity = parity_of_j(j)
    if not parity or not _TERM_WITHOUT_PARITY.search(term):
        return None
    return term + ("e" if parity == "even" else "*")


@lru_cache(maxsize=4096)
def parity_of_j(j: str) -> str:
    """Return `even` for a J such as `1+`, `odd` for one such as `3/2-`, and otherwise ""."""
    mark = _PARITY_AFTER_J.search(j.strip(" ?")) if len(j) <= _LONGEST else None
    if not mark:
        return ""
    return "even" if re.search("[+⁺e]", mark[0]) else "odd"


def is_symbol(text: str) -> bool:
    """Return whether the text is a term followed by its J.

    `2D1` is not: a doublet cannot have J = 1, so the digit is a term index.
    """
    symbol = split_symbol(capital_term(text))
    two_js = read_js(symbol.j)
    if isinstance(two_js, CellProblem):
        return False
    term = read_term(symbol.term)
    return term is None or two_js[0] % 2 == term.two_s % 2


def capital_parents(text: str) -> str:
    """Put back the capitals of the parent terms in a configuration that is all in lower case."""
    return _LOWER_CASE_PARENT.sub(_with_capital, text)


def capital_term(text: str) -> str:
    """Put back the capital L of a term that is in lower case, such as `a 5d`."""
    match = _LOWER_CASE_TERM.match(text[:_LONGEST])
    if not match:
        return text
    return _with_capital(match) + text[match.end() :]


def _with_capital(match: re.Match[str]) -> str:
    text = match[0]
    if text.isalpha():  # A Roman numeral, or the L of LK coupling.
        return text.upper()
    return text[:-1] + text[-1].upper()
