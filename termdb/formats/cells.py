"""The cells of a level table: J, the term, and the configuration."""

import re
from collections.abc import Iterable
from functools import lru_cache

from termdb.errors import InputError
from termdb.formats.listing import Entry, Skipped
from termdb.notation import Configuration, Reading, Term, read
from termdb.notation.markup import plain
from termdb.notation.momentum import doubled

_DATE = re.compile(
    r"\d{1,4}([-/.]) ?\d{1,2}\1 ?\d{2,4}([ T].*)?"  # 2026-03-02, 3/2/26
    r"|\d{1,2}[-/. ]+(?!or\b)[^\W\d_]{3,9}\.?([-/. ]+\d{2,4})?"  # 2-Mar, 02. Mrz
    r"|[^\W\d_]{3,9}\.?[-/. ]+\d{1,4}"  # Mar-02
    r"|\d{1,2}月\d{1,2}日|0\d/\d{1,2}|\d{1,2}/02|\d{1,2}\.0?2\."
    r"|[3-5]\d{4}([.,]0+)?"  # The number that a spreadsheet holds for a date.
)
_COMMA_PAIR = re.compile(r"(\d+),([05])0*\??")
_MIXED = re.compile(r"(?:(\d+) +)?1/2")
_LS_TERM = re.compile(r"(?:[A-Za-z] ?)?(?:\^\{)?(\d+)\}?([A-Z])\d?[*o]?\??")
_LOWERED_TERM = re.compile(r"\((?:[a-z] )?\d+[a-z]\*?\)|^(?:[a-z] )?\d+[a-z]\*?$")
_HIGHEST_TWO_J = 10**6


def is_date(text: str) -> bool:
    return bool(_DATE.fullmatch(text))


def read_js(text: str, decimal_comma: bool = False) -> tuple[int, ...]:
    """2J for `3/2`, `1.5`, `5/2?`, and for each of the unresolved levels `1,2,3`; else nothing."""
    text = text.replace("½", " 1/2").replace("⁄", "/")
    if decimal_comma and _COMMA_PAIR.fullmatch(text):
        text = text.replace(",", ".")
    found = []
    for part in re.split("[,;]", text):
        part = part.strip(" ?").replace(" /", "/").replace("/ ", "/")
        try:
            mixed = _MIXED.fullmatch(part)
            found.append(2 * int(mixed[1] or 0) + 1 if mixed else doubled(part))
        except InputError:
            return ()
    return tuple(found) if all(0 <= two_j <= _HIGHEST_TWO_J for two_j in found) else ()


def uses_decimal_comma(rows: Iterable[tuple[str, str]]) -> bool:
    """Whether `1,5` means 3/2 in a table of (configuration, J), or the two levels J = 1 and 5.

    Unresolved levels have neighbouring J, and whole ones need an even number of electrons.
    """
    for configuration, j in rows:
        if pair := _COMMA_PAIR.fullmatch(j):
            reading = _try_reading(configuration)
            odd = isinstance(reading, Reading) and reading.spec.n_electrons % 2
            if odd or abs(int(pair[1]) - int(pair[2])) != 1:
                return True
    return False


def read_term(text: str) -> Term | None:
    """The LS term in `a 5D`, `3P2*` or `2D?`. Other couplings' labels give None."""
    match = _LS_TERM.fullmatch(plain(text))
    try:
        return Term.parse(match[1] + match[2]) if match else None
    except InputError:
        return None


def is_lowered(configurations: Iterable[str], terms: Iterable[str]) -> bool:
    """Whether a table lost its capitals, so that the parent term (5D) looks like a subshell."""
    terms = set(terms)
    configurations = set(configurations)
    if any(text != text.lower() for text in configurations | terms):
        return False
    bracketed = {text for text in configurations if "(" in text}
    return any(map(_LOWERED_TERM.search, terms | bracketed))


@lru_cache(maxsize=4096)
def _try_reading(text: str) -> Reading | str:
    try:
        return read(text)
    except InputError as error:
        return str(error)


def bad_j(line: int, j: str, published: bool = True) -> Skipped:
    if is_date(j):
        return Skipped(
            line,
            f"J is {j!r}: a spreadsheet has turned a fraction such as 3/2 into a date. Import the "
            "original again, with that column as text",
            invalid=True,
        )
    if not j.strip("-? "):
        return Skipped(line, "no J")
    if re.search(r"\bor\b", j, re.IGNORECASE):
        return Skipped(line, "J is one of several")
    return Skipped(line, f"J is {j!r}, neither an integer nor a half-integer", not published)


def level_row(
    line: int,
    configuration: str,
    j: str,
    term: str = "",
    decimal_comma: bool = False,
    published: bool = True,
) -> Entry | Skipped:
    """A row without one configuration or J is normal; nonsense is too, if it was published."""
    if is_date(j):
        return bad_j(line, j)
    if not configuration.strip("?-* "):
        return Skipped(line, "no configuration")
    reading = _try_reading(configuration)
    if isinstance(reading, str):
        if "mixture" in reading:
            return Skipped(line, "a mixture of configurations")
        if configuration.isdigit() or "names a series" in reading:
            return Skipped(line, "a configuration without n or without ℓ")
        return Skipped(line, f"unreadable: {reading}", not published)
    if not isinstance(reading.spec, Configuration):
        return Skipped(line, "a superconfiguration")
    if not (two_js := read_js(j, decimal_comma)):
        return bad_j(line, j, published)
    notes = reading.notes
    if reading.subconfiguration:
        notes += ("relativistic sub-configurations count as their parents",)
    return Entry(line, reading.spec, two_js, read_term(term), notes)
