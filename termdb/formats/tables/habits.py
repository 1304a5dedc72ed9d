"""How a table of levels spells things, where one row alone cannot tell."""

import re
from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass, field

from termdb.formats import cells
from termdb.formats.tables.grid import Grid, cell
from termdb.formats.tables.roles import SYMBOL, Level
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
    if any(map(_RUN_TOGETHER.fullmatch, configurations)):
        habits.rydberg = _rydberg_spellings(_parities(grid, level, habits.decimal_comma))
    habits.j_in_terms = all(
        cells.read_js(cells.split_symbol(term)[1]) == cells.read_js(j, habits.decimal_comma)
        for term, j in symbols
        if level.j_kind == "J" and cells.read_term(term) and j
    )
    return habits


def _two_js(j: str, level: Level, decimal_comma: bool) -> tuple[int, ...]:
    """Those in the level's own column of J, 2J or 2J+1."""
    found = () if level.j_kind == SYMBOL else cells.read_js(j, decimal_comma, level.j_kind)
    return found if isinstance(found, tuple) else ()


def _has_ls_terms(symbols: Collection[tuple[str, str]], level: Level, decimal_comma: bool) -> bool:
    """Of terms in small letters. Paschen's names, 1s5 and 2p9, end in a digit that is not J."""
    ends_in_j = []
    for text, j in symbols:
        term, own_j = cells.split_symbol(cells.capital_term(text))
        if cells.read_term(term):
            if not own_j.isdigit():
                return True
            if two_js := _two_js(j, level, decimal_comma):
                ends_in_j.append(cells.read_js(own_j) == two_js)
            elif level.j is None or level.j_kind == SYMBOL:
                return True
    return bool(ends_in_j) and 2 * sum(ends_in_j) >= len(ends_in_j)


def _electrons(text: str) -> int | None:
    reading = cells.read_configuration(text)
    return reading.spec.n_electrons if isinstance(reading, Reading) else None


def _parities(grid: Grid, level: Level, decimal_comma: bool) -> dict[str, set[int]]:
    """Of 2J, or else of 2S. A limit has neither, and is of the next ion."""
    found: dict[str, set[int]] = defaultdict(set)
    for _, row in grid.rows():
        text, symbol, j = (cell(row, i) for i in (level.configuration, level.term, level.j))
        twice = _two_js(j, level, decimal_comma)
        if not twice and (term := cells.read_term(cells.split_symbol(symbol)[0])):
            twice = (term.two_s,)
        if twice and symbol.lower() != "limit":
            found[text].add(twice[0] % 2)
    return found


def _rydberg_spellings(parities: dict[str, set[int]]) -> dict[str, str]:
    """The texts that fit their J, and the unambiguous rows' electrons, only with a long last n.

    `parities` has, for each text, whether its rows' J ask for an odd number of electrons.
    """
    doubtful = {}
    for text in parities:
        if (match := _RUN_TOGETHER.fullmatch(text)) and (usual := _electrons(text)):
            apart = f"{match[1]} {match[2]}"
            if _electrons(apart) not in (None, usual):
                doubtful[text] = apart
    sure = {_electrons(text) for text in parities if text not in doubtful} if doubtful else set()
    sure.discard(None)
    return {
        text: apart
        for text, apart in doubtful.items()
        if (n := _electrons(apart)) and sure == {n} and parities[text] == {n % 2}
    }


def _is_decimal(configuration: str, j: str) -> bool:
    """Unresolved levels have neighbouring J, and whole ones need an even number of electrons."""
    if not (pair := COMMA_PAIR.fullmatch(j)):
        return False
    reading = cells.read_configuration(configuration)
    odd = isinstance(reading, Reading) and reading.spec.n_electrons % 2
    return bool(odd) or abs(int(pair[1]) - int(pair[2])) != 1
