"""Read the rows of a table, whoever wrote it."""

import re
from collections import deque
from collections.abc import Iterator, Sequence

from termdb.formats import cells
from termdb.formats.cells import CellProblem
from termdb.formats.entries import FileRow, LabelText, Skipped
from termdb.formats.rows import entry_from, level_row, split_label
from termdb.formats.tables.grid import SPACES, Grid, cell, is_rule
from termdb.formats.tables.habits import COMMA_PAIR, find_habits
from termdb.formats.tables.headings import heading
from termdb.formats.tables.roles import SYMBOL, Level, Roles, find_roles
from termdb.notation import Reading
from termdb.notation.ordinary import ordinary_name

_ONE_SUBSHELL = re.compile(r"\d+[a-z]\d*")
_BEGINS_LIKE_LS = re.compile("[0-9]+[A-Z]")
_CODE = re.compile(r"[^\s0-9]*[0-9]\S*")  # One word with a digit in it is no prose.
_FOOTNOTE = re.compile(r"(notes?|sources?|references?|legend|comments?)\b|\(\w\)|\*", re.IGNORECASE)
_REPEATED = (
    "a blank configuration is read as the one above: if the level is unassigned, write ? there"
)
_WRITTEN_OUT = CellProblem(
    "no configuration. Other rows write theirs out, so a blank is not read as the one above: if it "
    "is that, fill it in"
)
_LOWERED = (
    "the table has no capitals, so (3p) is read as a parent term: write a subshell unbracketed"
)
_COMMENTED = "a # in front makes it a comment: if it is a row of the table, take that away"
_RYDBERG = (
    "a name such as 5s24d is read as 5s 24d, which has as many electrons as the other rows: for "
    "5s2 4d, write the space"
)
_COMMAS = {
    True: "a J such as 4,5 is read as 9/2: for two levels, write 4;5",
    False: "a J such as 4,5 is read as two levels: for one, write 4.5",
}


def read_table(grid: Grid, names: list[str] | None = None) -> Iterator[FileRow]:
    """With `names`, J does not matter, and a row that has only a name may be added to them."""
    names_only = names is not None
    roles = find_roles(grid, names_only)
    readers = [_LevelReader(grid, roles, level, names_only) for level in roles.levels]
    column = grid.columns[0]
    name = heading(cell(grid.header, column))
    if not grid.published:
        yield from (Skipped(line, "text above the header") for line, _ in grid.above)
    ion, below_table = "", False
    bare = len(readers) == 1 and not readers[0].has_levels
    commented = deque(grid.commented)
    for line, row in grid.rows():
        while commented and commented[0] < line:
            yield Skipped(commented.popleft(), _COMMENTED)
            for reader in readers:  # Blank cells below it would repeat it, not the row before.
                reader.end_group()
        text = cell(row, column)
        if not text[:1].isalnum() and is_rule(row):
            below_table = True
            for reader in readers if len(row) > 1 else ():
                reader.end_group()
        elif name and not text[:1].isdigit() and heading(text) == name:
            yield Skipped(line, "the header again")
        elif grid.published and _is_upper_header(grid, row):
            continue
        elif readers[0].is_prose(row, below_table):
            below_table = True
            yield Skipped(line, "text that is not a row of the table")
        elif fault := _miscounted(grid, roles, row):
            yield Skipped(line, fault, invalid=True)
        elif bare and names is not None and (canonical := ordinary_name(text)):
            below_table = False
            names.append(canonical)
        else:
            below_table = False
            ion = (roles.ion and roles.ion_in(row)) or ion
            yield from (reader.read(line, row, ion) for reader in readers)
    yield from (Skipped(line, _COMMENTED) for line in commented)


def _is_upper_header(grid: Grid, row: list[str]) -> bool:
    """NIST repeats all the lines of a header where wavelengths in air begin."""
    text = cell(row, grid.columns[0])
    return bool(text) and any(text == cell(above, grid.columns[0]) for _, above in grid.above)


def _miscounted(grid: Grid, roles: Roles, row: list[str]) -> str | None:
    """A separator inside a cell has shifted the cells after it, or may have."""
    level = roles.levels[0]
    at_risk = grid.separator == "," or (grid.separator in ("\t", ";") and level.j is None)
    if at_risk and any(row[roles.width :]):
        return (
            f"the row has more cells than the header: put a cell with {grid.separator!r} in quotes"
        )
    if grid.separator == SPACES and _is_shifted(level, roles.width, row):
        return (
            "the row has more or fewer words than the header, so its columns cannot be told apart: "
            "align them, or put commas between them"
        )
    following = level.configuration + 1
    if grid.separator not in (",", SPACES) or grid.chosen or following == level.term:
        return None
    pair = cell(row, level.configuration), cell(row, following)
    if all(map(_ONE_SUBSHELL.fullmatch, pair)) and cells.is_configuration(" ".join(pair)):
        return (
            f"{grid.separator.join(pair)} could be one configuration or two cells: put it in "
            "quotes, or name the column with --column"
        )
    return None


def _is_shifted(level: Level, width: int, row: list[str]) -> bool:
    """Where single spaces part the cells, words too many join the configuration."""
    text, term = cell(row, level.configuration), cell(row, level.term)
    own_term, own_j = split_label(text, cells.read_configuration(text))[1:]
    if (own_term or len(row) < width) and isinstance(cells.read_js(term), tuple):
        return True
    j = cell(row, level.j) if level.j_kind == "J" else ""
    return bool(j and text.endswith(f" {own_j}")) and cells.read_js(own_j) != cells.read_js(j)


class _LevelReader:
    """Reads one level's columns, and remembers the row above for the cells that are left blank."""

    def __init__(self, grid: Grid, roles: Roles, level: Level, names_only: bool) -> None:
        self.grid, self.roles, self.level, self.names_only = grid, roles, level, names_only
        self.habits = find_habits(grid, level)
        self.has_levels = level.j is not None or level.term is not None
        self.end_group()

    def end_group(self) -> None:
        self.configuration = self.term = ""
        self.two_js: set[int] = set()  # Those that the term has had so far.

    def is_prose(self, row: list[str], below_table: bool) -> bool:
        """A title between levels, or a note under a table."""
        level = self.level
        text = cell(row, level.configuration)
        if self.roles.width < 2 or cells.looks_like_configuration(text) or _CODE.fullmatch(text):
            return False
        if self.grid.separator == SPACES:
            lone = not isinstance(cells.read_js(cell(row, level.j)), tuple)
            return lone and (below_table or bool(_FOOTNOTE.match(row[0])))
        needed = max(level.configuration, level.j or 0)
        if not row[0] or (any(row[1:]) and len(row) > needed and not _FOOTNOTE.match(row[0])):
            return False
        if isinstance(cells.read_js(cell(row, level.j)), tuple) or row[0].isdigit():
            return False
        return self.has_levels or below_table or bool(_FOOTNOTE.match(row[0]))

    def read(self, line: int, row: list[str], ion: str) -> FileRow:
        level, published = self.level, self.grid.published
        text, term = cell(row, level.configuration), cell(row, level.term)
        text = cell(row, level.parentage) or text
        j = cell(row, level.j)
        if term.lower() == "limit" or (j == "---" and not cells.is_configuration(text)):
            self.end_group()
            return Skipped(line, "an ionization limit")
        if not text and not self.has_levels:
            return Skipped(line, "the row has no configuration", invalid=True)
        if not (text or term or j or self.roles.of_lines or level.energy_in(row)):
            return Skipped(line, "no configuration, term, J or energy")  # Such as a remark.
        if text.isdigit() and not self.has_levels:
            return entry_from(line, text)  # Only a level can have a bare n.
        notes: tuple[str, ...] = (level.guess,) if level.guess and not self.names_only else ()
        if self.habits.lowered:
            notes += (_LOWERED,) * ("(" in text)
            text, term = cells.capital_parents(text), cells.capital_term(term)
        reading = self._reading(text)
        text, own_term, own_j = split_label(text, reading)
        if level.j_kind == SYMBOL:
            symbol = cells.capital_term(j)
            mistyped = _BEGINS_LIKE_LS.match(symbol) and not cells.read_term(symbol)
            j = cells.split_symbol(symbol)[1] or (j if mistyped else "")
        if level.j_kind == SYMBOL or self.habits.j_in_terms:
            term = cells.split_symbol(term)[0]
        term = term or own_term
        two_js = self._two_js(j, own_j, term or (self.term if not text else ""))
        if COMMA_PAIR.fullmatch(j) and level.j_kind == "J" and not (published or self.names_only):
            notes += (_COMMAS[self.habits.decimal_comma],)
        if text or self.roles.of_lines:
            self.configuration, self.term, self.two_js = text, term, set()
        elif fault := self._cannot_continue(term, two_js):
            reading = fault
            self.end_group()
        else:
            if term and term != self.term:
                self.term, self.two_js = term, set()
            text, term = self.configuration, self.term
            reading = self._reading(text)
            notes += (_REPEATED,) * (not published and not self.names_only)
        if not isinstance(two_js, CellProblem):
            self.two_js.update(two_js)
        elif self.names_only:
            two_js = ()
        comma = self.habits.decimal_comma and ",5" in j  # 2,0 may yet be two levels.
        energy = level.energy_in(row)
        if energy.startswith("="):
            energy, comma = "", False
            notes += ("an energy is a formula with no stored value",) * (not self.names_only)
        may_repeat = self.roles.of_lines or bool(term and energy)
        marked = None if j[-1:].isdigit() else cells.with_parity_of(j, term)
        apart = self.habits.rydberg.get(text)
        notes += (_RYDBERG,) * bool(apart)
        label = LabelText(apart or text, marked or term) if apart or marked else None
        return level_row(
            line, reading, two_js, published=published, notes=notes, ion=ion,
            parentage=text, term_text=term, energy=energy, unit=level.unit, decimal_comma=comma,
            label=label, may_repeat=may_repeat,
        )  # fmt: skip

    def _reading(self, text: str) -> Reading | CellProblem:
        return cells.read_configuration(self.habits.rydberg.get(text, text), self.grid.published)

    def _two_js(self, j: str, own_j: str, term: str) -> Sequence[int] | CellProblem:
        kind = self.level.j_kind
        if not j:
            return cells.read_js(own_j) if own_j or self.level.j is not None else ()
        if kind == "2J+1":
            return cells.levels_of_weight(j, cells.read_term(term))
        if kind == "2J":
            return cells.read_js(j, True, kind)
        return cells.read_js(j, self.habits.decimal_comma)

    def _cannot_continue(
        self, term: str, two_js: Sequence[int] | CellProblem
    ) -> CellProblem | None:
        """Why a blank configuration is not the one above."""
        if not self.configuration:
            return cells.NO_CONFIGURATION
        new_term = bool(term) and term != self.term
        if self.habits.writes_for_term if new_term else self.habits.writes_for_level:
            return cells.NO_CONFIGURATION if self.grid.published else _WRITTEN_OUT
        above = None if term or self.grid.published else cells.read_term(self.term)
        if not above or isinstance(two_js, CellProblem):
            return None
        if any(two_j in self.two_js or two_j not in above.two_js for two_j in two_js):
            return CellProblem(
                f"no configuration, and a J that cannot continue the {self.term} above"
            )
        return None
