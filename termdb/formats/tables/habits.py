"""How a table of levels spells things, where one row alone cannot tell."""

import re
from collections.abc import Collection
from dataclasses import dataclass, field

from termdb.formats import cells
from termdb.formats.tables.grid import Grid, cell
from termdb.formats.tables.roles import Level
from termdb.notation import Reading

COMMA_PAIR = re.compile(r"([0-9]{1,9}),([05])0*(?:[eE][-+]?[0-9]+)?\W{0,2}")
_RUN_TOGETHER = re.compile(r"(.*[a-z])([1-9][0-9]{1,2}[a-z])")


@dataclass
class Habits:
    decimal_comma: bool = False  # `4,5` is 9/2, not two levels.
    lowered: bool = False  # It lost its capitals, so that the parent (5D) looks like a subshell.
    j_in_terms: bool = False  # `3P2` is ³P₂, not the second ³P.
    # Whether it writes a configuration again in the next row: for a new term, and within a term.
    writes_for_term: bool = False
    writes_for_level: bool = False
    # `5s 24d` for `5s24d`, where that is no 5s2 4d.
    rydberg: dict[str, str] = field(default_factory=dict)


def find_habits(grid: Grid, level: Level) -> Habits:
    habits = Habits()
    if level.j is None and level.term is None:
        return habits
    configurations, symbols = set(), set()
    above = "", ""
    for _, row in grid.rows():
        configuration, term, j = (cell(row, i) for i in (level.configuration, level.term, level.j))
        configurations.add(configuration)
        symbols.add((term, j))
        if configuration and configuration == above[0]:
            habits.writes_for_term = True
            habits.writes_for_level |= term == above[1]
        above = (configuration, term) if len(row) > 1 else above
        if "," in j and not grid.published:
            habits.decimal_comma |= _is_decimal(configuration, j)
    if grid.published:
        habits.writes_for_term = habits.writes_for_level = grid.separator != "|"
    terms = {term for term, _ in symbols}
    if all(text == text.lower() for text in configurations | terms):
        habits.lowered = _has_ls_terms(symbols, level, habits.decimal_comma)
    habits.rydberg = _rydberg_spellings(configurations)
    habits.j_in_terms = all(
        cells.read_js(cells.split_symbol(term)[1]) == cells.read_js(j, habits.decimal_comma)
        for term, j in symbols
        if level.j_kind == "J" and cells.read_term(term) and j
    )
    return habits


def _has_ls_terms(symbols: Collection[tuple[str, str]], level: Level, decimal_comma: bool) -> bool:
    """Of terms in small letters. Paschen's names, 1s5 and 2p9, end in a digit that is not J."""
    ends_in_j = []
    for text, j in symbols:
        term, own_j = cells.split_symbol(cells.capital_term(text))
        if cells.read_term(term):
            if not own_j or level.j_kind != "J":
                return True
            if j:
                ends_in_j.append(cells.read_js(own_j) == cells.read_js(j, decimal_comma))
    return bool(ends_in_j) and all(ends_in_j)


def _electrons(text: str) -> int | None:
    reading = cells.read_configuration(text)
    return reading.spec.n_electrons if isinstance(reading, Reading) else None


def _rydberg_spellings(texts: Collection[str]) -> dict[str, str]:
    """The texts that have the electrons of all unambiguous rows only if their last n is long."""
    doubtful = {}
    for text in texts:
        if match := _RUN_TOGETHER.fullmatch(text):
            apart = f"{match[1]} {match[2]}"
            if _electrons(apart) not in (None, _electrons(text)):
                doubtful[text] = apart
    sure = {_electrons(text) for text in texts if text not in doubtful} if doubtful else set()
    sure.discard(None)
    return {text: apart for text, apart in doubtful.items() if {_electrons(apart)} == sure}


def _is_decimal(configuration: str, j: str) -> bool:
    """Unresolved levels have neighbouring J, and whole ones need an even number of electrons."""
    if not (pair := COMMA_PAIR.fullmatch(j)):
        return False
    reading = cells.read_configuration(configuration)
    odd = isinstance(reading, Reading) and reading.spec.n_electrons % 2
    return bool(odd) or abs(int(pair[1]) - int(pair[2])) != 1
