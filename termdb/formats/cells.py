"""The cells of a level: J, the term, and the configuration."""

import re
from dataclasses import dataclass
from enum import IntEnum
from fractions import Fraction
from functools import lru_cache

from termdb.errors import InputError
from termdb.notation import Reading, Term, read
from termdb.notation.markup import NARROW, plain
from termdb.notation.ordinary import ordinary_name
from termdb.notation.scanner import MixtureError, SeriesError
from termdb.notation.size import abridge

_LONGEST = 200  # Of a J or a term.
_HIGHEST_TWO_J = 10**6
# How people, pandas and R write that a cell has no value.
_NOTHING = {"na", "n/a", "nan", "<na>", "none", "null", "unknown", "unassigned", "unidentified"}
_DATE = re.compile(
    r"\d{1,4}([-/.]) ?\d{1,2}\1 ?\d{2,4}([ T].*)?"  # 2026-03-02, 3/2/26
    r"|\d{1,2}[-/. ]+(?!or\b)[^\W\d_]{3,9}\.?([-/. ]+\d{2,4})?"  # 2-Mar, 02. Mrz
    r"|[^\W\d_]{3,9}\.?[-/. ]+\d{1,4}"  # Mar-02
    r"|\d{1,2}月\d{1,2}日|0\d/\d{1,2}|\d{1,2}/02|\d{1,2}\.0?2\."
    r"|[3-5]\d{4}([.,]0+)?"  # The number that a spreadsheet holds for a date.
)
_NUMBER = re.compile(r"\+?(?:[0-9]+/[1-9][0-9]*|(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?0?[0-9])?)")
_MIXED = re.compile(r"(?:([0-9]+) +)?1/2")
_PARITY = re.compile(r"(?<=[0-9)]) ?\^?\{?[-+−⁺⁻*°oe]\}?$")
_COMMA_NUMBER = re.compile(r"[0-9]+,[0-9]+(?:[eE][-+]?[0-9]+)?\W{0,2}")
_LS = r"(?:[A-Za-z] ?)?(?:\^\{?)?([0-9]+)\}?([A-Z])"
_LS_TERM = re.compile(rf"{_LS}[0-9]?[*o]?\??")
_J = r"[0-9]+(?:/2|\.[05])?"
_SYMBOL = re.compile(
    rf"(?P<term>{_LS}(?:[0-9](?=[*o]?<))?|[0-9]+\[{_J}\]|\({_J}, ?{_J}\))"
    rf"(?P<before>[*o]?) ?<?(?P<j>{_J})>?(?P<after>[*o]?)\??"
)
_OTHER_SYMBOL = re.compile(rf"([^<>]*)<({_J})>")  # NIST's, in any coupling or none.
_LOWERED_PARENT = re.compile(
    r"(?<=\()(?!(?:[1-9]s|[2-9]p|[3-9]d|[4-9]f)[0-9]<)"  # (2p4<3/2>) is a subshell.
    r"(?:[a-z] ?)?[0-9]+[a-z](?=[0-9]?\*?(?:<[0-9/]+>)?\))|(?<=\()[ivx]+(?=\))|(?<= )[a-z]$"
)
_LOWERED_TERM = re.compile(r"(?:[a-z] ?)?[0-9]+[a-z](?=[0-9/.]*[*o]?[0-9/<>]*\??$)")
_BARE_N = re.compile(r"(?:n ?= ?)?[1-9][0-9]{0,2}")  # Of a hydrogenic level.
_BEGINS_LIKE_ONE = re.compile(r"[\s.($]*(?:[0-9]+[A-Za-z*\[]|\[[A-Za-z]{2}\](?! *=))")


class Severity(IntEnum):
    INCOMPLETE = 0  # The row names no single configuration or J.
    UNREADABLE = 1  # An error, unless a database or a code wrote the file.
    DAMAGED = 2  # An error in any file.


@dataclass(frozen=True, slots=True)
class CellProblem:
    """Why a cell cannot be used."""

    reason: str
    severity: Severity = Severity.INCOMPLETE


NO_J = CellProblem("no J")
NO_CONFIGURATION = CellProblem("no configuration")
NO_SUBSHELL = CellProblem("a configuration without n or without ℓ")
_FORMULA = CellProblem(
    "a formula has no stored value: open the workbook in a spreadsheet, and save it again",
    Severity.DAMAGED,
)


@lru_cache(maxsize=4096)
def read_configuration(text: str, add_up: bool = False) -> Reading | CellProblem:
    if not text.strip("?-–—* ") or text.lower() in _NOTHING:
        return NO_CONFIGURATION
    if text.startswith("="):
        return _FORMULA
    try:
        return read(text, add_up)
    except MixtureError:
        return CellProblem("a mixture of configurations")
    except InputError as error:
        if isinstance(error, SeriesError) or _BARE_N.fullmatch(text):
            return NO_SUBSHELL
        return CellProblem(f"unreadable: {error}", Severity.UNREADABLE)


def is_configuration(text: str) -> bool:
    return bool(ordinary_name(text)) or isinstance(read_configuration(text), Reading)


def looks_like_configuration(text: str) -> bool:
    """Whether it is one, or begins like one and so is a mistyped one."""
    return bool(_BEGINS_LIKE_ONE.match(text)) or is_configuration(text)


def read_number(text: str) -> Fraction | None:
    """`3/2`, `1.5`, `5E-01` or `1 1/2`."""
    text = text.strip(" ?").replace(" /", "/").replace("/ ", "/")
    if len(text) > _LONGEST:
        return None
    if mixed := _MIXED.fullmatch(text):
        return int(mixed[1] or 0) + Fraction(1, 2)
    return Fraction(text) if _NUMBER.fullmatch(text) else None


@lru_cache(maxsize=4096)
def read_js(
    text: str, decimal_comma: bool = False, kind: str = "J"
) -> tuple[int, ...] | CellProblem:
    """2J for `3/2`, `5/2?`, `3/2-`, and for each of the unresolved levels `1,2,3`.

    `kind` is what the cell holds: J, 2J or 2J+1.
    """
    if not text.strip("-–—? ") or text.lower() in _NOTHING:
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
        return CellProblem("J is one of several")
    tidy = text.replace("½", " 1/2").replace("⁄", "/").translate(NARROW)
    if decimal_comma and _COMMA_NUMBER.fullmatch(tidy):
        tidy = tidy.replace(",", ".")
    found = []
    for part in re.split("[,;]", tidy):
        value = read_number(_PARITY.sub("", part.strip(" ?()")).strip("()"))
        two_j = None if value is None else 2 * value if kind == "J" else value - (kind != "2J")
        if two_j is None or two_j.denominator != 1 or not 0 <= two_j <= _HIGHEST_TWO_J:
            what = "neither an integer nor a half-integer" if kind == "J" else "which no J gives"
            return CellProblem(f"{kind} is {abridge(text)!r}, {what}", Severity.UNREADABLE)
        found.append(int(two_j))
    return tuple(found)


def levels_of_weight(text: str, term: Term | None) -> tuple[int, ...] | CellProblem:
    """2J for a statistical weight: of each level of the term, if it is the whole term's weight."""
    two_js = read_js(text, True, "2J+1")
    return tuple(term.two_js) if term and two_js == (term.n_states - 1,) else two_js


@lru_cache(maxsize=4096)
def read_term(text: str) -> Term | None:
    """The LS term in `a 5D`, `3P2*` or `2D?`. Other couplings' labels give None."""
    match = len(text) <= _LONGEST and _LS_TERM.fullmatch(plain(text))
    try:
        return Term.parse(match[1] + match[2]) if match else None
    except InputError:
        return None


@lru_cache(maxsize=4096)
def split_symbol(text: str) -> tuple[str, str]:
    """The term and the J of a level's symbol, such as `3P0`, `²P°₃/₂` or `2[3/2]*1`."""
    match = len(text) <= _LONGEST and _SYMBOL.fullmatch(plain(text))
    if not match:
        other = len(text) <= _LONGEST and _OTHER_SYMBOL.fullmatch(text)
        return (other[1], other[2]) if other else (text, "")
    term = re.sub("[{}^]", "", match["term"]) + "*" * bool(match["before"] or match["after"])
    return term, match["j"]


def with_parity_of(j: str, term: str) -> str | None:
    """The term with the parity that a J such as `3/2-` gives, unless it has a mark of its own."""
    mark = len(j) <= _LONGEST and _PARITY.search(j.strip(" ?"))
    if not mark or not re.search(r"[0-9][A-Z][0-9]*$|\]$|^$", term):
        return None
    return term + ("e" if re.search("[+⁺e]", mark[0]) else "*")


def is_symbol(text: str) -> bool:
    """`2D1` is none: its 1 cannot be a doublet's J, and so numbers a term that repeats."""
    name, j = split_symbol(capital_term(text))
    term, two_js = read_term(name), read_js(j)
    return not isinstance(two_js, CellProblem) and not (term and (two_js[0] - term.two_s) % 2)


def _capital(match: re.Match[str]) -> str:
    return match[0].upper() if match[0].isalpha() else match[0][:-1] + match[0][-1].upper()


def capital_parents(text: str) -> str:
    """A configuration that lost its capitals, with those of its parent terms put back."""
    return _LOWERED_PARENT.sub(_capital, text)


def capital_term(text: str) -> str:
    match = _LOWERED_TERM.match(text[:_LONGEST])
    return _capital(match) + text[match.end() :] if match else text
