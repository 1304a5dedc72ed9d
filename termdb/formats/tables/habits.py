"""How a table of levels spells things, where one row alone cannot tell."""

import re
from dataclasses import dataclass

from termdb.formats import cells
from termdb.formats.tables.grid import Grid, cell
from termdb.formats.tables.roles import Level
from termdb.notation import Reading

COMMA_PAIR = re.compile(r"([0-9]{1,9}),([05])0*(?:[eE][-+]?[0-9]+)?\W{0,2}")


@dataclass
class Habits:
    decimal_comma: bool = False  # `4,5` is 9/2, not two levels.
    lowered: bool = False  # It lost its capitals, so that the parent (5D) looks like a subshell.
    j_in_terms: bool = False  # `3P2` is ³P₂, not the second ³P.
    # Whether it writes a configuration again in the next row: for a new term, and within a term.
    writes_for_term: bool = False
    writes_for_level: bool = False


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
    habits.lowered = all(text == text.lower() for text in configurations | terms) and any(
        cells.read_term(cells.split_symbol(cells.capital_term(term))[0]) for term in terms
    )
    habits.j_in_terms = all(
        cells.read_js(cells.split_symbol(term)[1]) == cells.read_js(j, habits.decimal_comma)
        for term, j in symbols
        if level.j_kind == "J" and cells.read_term(term) and j
    )
    return habits


def _is_decimal(configuration: str, j: str) -> bool:
    """Unresolved levels have neighbouring J, and whole ones need an even number of electrons."""
    if not (pair := COMMA_PAIR.fullmatch(j)):
        return False
    reading = cells.read_configuration(configuration)
    odd = isinstance(reading, Reading) and reading.spec.n_electrons % 2
    return bool(odd) or abs(int(pair[1]) - int(pair[2])) != 1
