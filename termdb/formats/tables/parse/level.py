"""Turn the cells of one row into the record of a level."""

from collections.abc import Sequence
from dataclasses import dataclass

from termdb.formats import cells
from termdb.formats.cells import CellProblem
from termdb.formats.entries import FileRow, LabelText, Skipped
from termdb.formats.overrides import option_with
from termdb.formats.rows import LabelAndJ, entry_from, level_row, split_label
from termdb.formats.tables.layout import COMMA_PAIR, Layout, LevelLayout
from termdb.formats.tables.parentage import with_parentage
from termdb.formats.tables.parse import comparing
from termdb.formats.tables.parse.energy import energy_text, read_energy
from termdb.formats.tables.splitting import cell
from termdb.notation import Reading

_PARENTAGE_DOES_NOT_FIT = "a parentage does not fit its configuration, and is not used as a label"
_TOPICS_OF_EVERY_ROW = ("configuration", "j", "energy", "unit", "uncertainty")
_TOPICS_OF_NAMES = ("configuration", "capitals", "rydberg")


@dataclass(slots=True)
class _Draft:
    """A level while its row is being read. The steps of `LevelParser.parse` fill it in."""

    parentage: str  # The configuration as written, with its parent terms.
    term: str
    j: str
    energy: str
    notes: tuple[str, ...]
    reading: Reading | CellProblem = cells.NO_CONFIGURATION
    two_js: Sequence[int] | CellProblem = ()
    label_two_js: tuple[int, ...] = ()


class LevelParser:
    """Reads one level from each row, and remembers the row above for cells that are left blank.

    With `names_only`, only the configurations matter: a bad J is no problem, and the other cells
    are not kept.
    """

    def __init__(self, layout: Layout, level: LevelLayout, names_only: bool) -> None:
        self.columns = level.columns
        self.dialect = level.dialect
        self.has_levels = level.columns.has_levels
        self.term_ends_in_j = level.columns.j_role == "symbol" or level.dialect.term_ends_in_j
        self.is_nist = layout.grid.is_nist
        self.is_line_list = layout.is_line_list
        self.names_only = names_only
        self.width = layout.width
        self.headings = layout.headings
        self.other_headings = layout.other_headings
        # The note for each topic of a guess, as a tuple that can be added to a row's notes.
        self.notes: dict[str, tuple[str, ...]] = {}
        for guess in (*layout.grid_guesses, *level.guesses):
            if guess.noted and (not names_only or guess.topic in _TOPICS_OF_NAMES):
                self.notes[guess.topic] = (guess.note,)
        self.notes_of_every_row: tuple[str, ...] = ()
        for topic in _TOPICS_OF_EVERY_ROW:
            self.notes_of_every_row += self.notes.get(topic, ())
        self.end_group()

    def end_group(self) -> None:
        """Forget the rows above, so that no blank cell continues them."""
        self.configuration_above = ""
        self.parentage_above = ""  # The same, with the parent terms from a column of their own.
        self.term_above = ""
        self.two_js_above: set[int] = set()  # Those that the term above has had so far.

    def parse(self, line: int, row: list[str], ion: str, notes: tuple[str, ...]) -> FileRow:
        """Return the record of the level in a row, or a `Skipped` that says why there is none."""
        columns = self.columns
        configuration = cell(row, columns.configuration)
        parent = cell(row, columns.parentage)
        if parent and not configuration and self.dialect.parentage_is_whole:
            configuration = parent
        term = cell(row, columns.term)
        j = cell(row, columns.j)
        energy = energy_text(columns, row)
        draft = _Draft(configuration, term, j, energy, self.notes_of_every_row + notes)
        no_level = self._unless_a_level(line, draft)
        if no_level is not None:
            return no_level
        if self.dialect.lost_capitals:
            self._restore_capitals(draft)
        self._read_name_and_j(draft)
        if draft.parentage or self.is_line_list:
            self.configuration_above = self.parentage_above = draft.parentage
            self._begin_term(draft.term)
        else:
            self._fill_in_from_above(draft)
        if parent and draft.parentage:
            self._add_parentage(draft, parent)
        if not isinstance(draft.two_js, CellProblem):
            self.two_js_above.update(draft.two_js)
        return self._record(line, draft, row, ion)

    def _unless_a_level(self, line: int, draft: _Draft) -> FileRow | None:
        """Return the result for a row that is no level, such as a limit. A level gives None."""
        is_limit = draft.term.lower() == "limit"
        if is_limit or (draft.j == "---" and not cells.is_configuration(draft.parentage)):
            self.end_group()
            return Skipped(line, "an ionization limit")
        if not self.has_levels:
            if not draft.parentage:
                return Skipped(line, "the row has no configuration", invalid=True)
            if draft.parentage.isdigit():
                return entry_from(line, draft.parentage)  # Only a level may have a bare n.
        if not (draft.parentage or draft.term or draft.j or draft.energy or self.is_line_list):
            return Skipped(line, "no configuration, term, J or energy")  # Such as a remark.
        return None

    def _restore_capitals(self, draft: _Draft) -> None:
        if "(" in draft.parentage:
            draft.notes += self.notes.get("capitals", ())
        draft.parentage = cells.capital_parents(draft.parentage)
        draft.term = cells.capital_term(draft.term)

    def _read_name_and_j(self, draft: _Draft) -> None:
        """Read the configuration, the term and J. One cell may hold several, as in `2p2 3P0`."""
        draft.reading = self._read_configuration(draft.parentage)
        in_configuration = split_label(draft.parentage, draft.reading)
        draft.parentage = in_configuration.parentage
        j_role = self.columns.j_role
        if j_role == "symbol":
            draft.j = cells.j_of_symbol(draft.j)
        symbol = cells.split_symbol(draft.term)
        # A fraction after a term is surely J, but a digit may be a term index.
        if symbol.j and (self.term_ends_in_j or not symbol.j.isdigit()):
            draft.term = symbol.term
            draft.label_two_js = comparing.two_js_in(symbol.j)
        if in_configuration.term:
            draft.notes += comparing.notes_on_terms(draft.term, in_configuration.term)
            draft.term = draft.term or in_configuration.term
        if draft.j:
            draft.two_js = self._read_j_cell(draft)
            if in_configuration.j:
                _keep_j_of_configuration(draft, in_configuration)
        elif in_configuration.j or self.columns.j is not None:
            draft.two_js = cells.read_js(in_configuration.j)

    def _add_parentage(self, draft: _Draft, parent: str) -> None:
        """Put the parent terms into the label. The configuration stays that of its own column."""
        if self.dialect.lost_capitals:
            parent = cells.capital_parents(parent)
        parent = split_label(parent, cells.read_configuration(parent)).parentage
        joined = with_parentage(self.configuration_above, parent)
        if joined is not None:
            draft.parentage = joined
        else:
            draft.parentage = self.configuration_above
            draft.notes += (_PARENTAGE_DOES_NOT_FIT,)
        self.parentage_above = draft.parentage

    def _read_configuration(self, text: str) -> Reading | CellProblem:
        spaced = self.dialect.rydberg_names.get(text, text)
        return cells.read_configuration(spaced, self.is_nist)

    def _read_j_cell(self, draft: _Draft) -> Sequence[int] | CellProblem:
        if self.columns.j_role == "g":
            # A weight may be that of a whole term, which may stand in the row above.
            is_continued = not draft.term and not draft.parentage
            term = self.term_above if is_continued else draft.term
            return cells.levels_of_weight(draft.j, cells.read_term(term))
        if self.columns.j_role == "2j":
            return cells.read_js(draft.j, True, "2J")
        if "," in draft.j and COMMA_PAIR.fullmatch(draft.j):
            draft.notes += self.notes.get("comma", ())
        two_js = cells.read_js(draft.j, self.dialect.decimal_comma)
        if isinstance(two_js, tuple) and len(two_js) > 1 and cells.read_j_range(draft.j):
            draft.notes += self.notes.get("range", ())
            return two_js if self.dialect.range_is_levels else cells.ONE_OF_SEVERAL_JS
        return two_js

    def _begin_term(self, term: str) -> None:
        self.term_above = term
        self.two_js_above = set()

    def _fill_in_from_above(self, draft: _Draft) -> None:
        """Give a row with a blank configuration the one above, if the dialect allows that."""
        is_new_term = draft.term not in ("", self.term_above)
        problem = self._why_not_as_above(draft, is_new_term)
        if problem is not None:
            draft.reading = problem
            self.end_group()
            return
        if is_new_term:
            self._begin_term(draft.term)
        draft.parentage = self.parentage_above
        draft.term = self.term_above
        draft.reading = self._read_configuration(self.configuration_above)
        draft.notes += self.notes.get("blank", ())

    def _why_not_as_above(self, draft: _Draft, is_new_term: bool) -> CellProblem | None:
        if not self.parentage_above:
            return cells.NO_CONFIGURATION
        dialect = self.dialect
        allowed = dialect.blank_begins_term if is_new_term else dialect.blank_continues_term
        if not dialect.blank_is_guessed:
            return None if allowed else cells.NO_CONFIGURATION
        if not allowed:
            reason = (
                "no configuration. Other rows write theirs out, so a blank is not read as the one "
                "above"
            )
        elif not draft.term and not draft.j:
            reason = "no configuration, term or J, so nothing ties the energy to the label above"
        elif not draft.term and not self._continues_term_above(draft.two_js):
            reason = f"no configuration, and a J that cannot continue the {self.term_above} above"
        else:
            return None
        override = option_with("reader", "blank=above")
        return CellProblem(f"{reason}: if it is that one, fill it in or give {override}")

    def _continues_term_above(self, two_js: Sequence[int] | CellProblem) -> bool:
        """Return False if the LS term above has no such J, or has already had it."""
        term = cells.read_term(self.term_above)
        if term is None or isinstance(two_js, CellProblem):
            return True
        return all(two_j in term.two_js and two_j not in self.two_js_above for two_j in two_js)

    def _record(self, line: int, draft: _Draft, row: list[str], ion: str) -> FileRow:
        if draft.parentage in self.dialect.rydberg_names:
            draft.notes += self.notes.get("rydberg", ())
        if self.names_only:
            two_js = () if isinstance(draft.two_js, CellProblem) else draft.two_js
            return level_row(
                line,
                draft.reading,
                two_js,
                published=self.is_nist,
                notes=draft.notes,
                term_text=draft.term,
            )
        energy = read_energy(self.columns, row, draft.energy)
        if self.columns.second_j is not None:
            draft.notes += comparing.notes_on_second_j(
                self.columns, self.headings, row, draft.two_js
            )
        repeats = self.dialect.repeats
        can_be_recognized = self.is_line_list or bool(draft.term and energy.text)
        return level_row(
            line,
            draft.reading,
            draft.two_js,
            published=self.is_nist,
            notes=draft.notes + energy.notes,
            ion=ion,
            parentage=draft.parentage,
            term_text=draft.term,
            label=self._standard_label(draft),
            j_text=cell(row, self.columns.j),
            j_parity=cells.parity_of_j(draft.j),
            label_two_js=draft.label_two_js,
            energy=energy.text,
            uncertainty=energy.uncertainty,
            origin=self.columns.origin if energy.text else None,
            unit=energy.unit,
            extra=self._other_cells(draft, row),
            # A J of 2,0 proves nothing, since it may yet be two levels.
            decimal_comma=self.dialect.decimal_comma and ",5" in draft.j,
            may_repeat=repeats != "kept" and can_be_recognized,
            may_be_rounded=repeats == "close" and bool(draft.term),
        )

    def _standard_label(self, draft: _Draft) -> LabelText | None:
        """Return the label in NIST's spelling, or None if the row already has that spelling."""
        spaced = self.dialect.rydberg_names.get(draft.parentage)
        term_with_parity = None
        if not draft.j[-1:].isdigit():  # A J such as 3/2- gives the parity.
            term_with_parity = cells.with_parity_of(draft.j, draft.term)
        if not spaced and not term_with_parity:
            return None
        return LabelText(spaced or draft.parentage, term_with_parity or draft.term)

    def _other_cells(self, draft: _Draft, row: list[str]) -> dict[str, str]:
        """Return the cells that have text but no role, and a parentage that is not the label."""
        others = {}
        if self.columns.parentage is not None:
            parent = cell(row, self.columns.parentage)
            if parent not in ("", draft.parentage):
                others[cell(self.headings, self.columns.parentage) or "parentage"] = parent
        n_cells = len(row)
        for index, heading in self.other_headings.items():
            if index >= n_cells:
                break
            if row[index]:
                others[heading] = row[index]
        if n_cells > self.width:
            for number, text in enumerate(row[self.width :], self.width + 1):
                if text:
                    others[f"column {number}"] = text
        return others


def _keep_j_of_configuration(draft: _Draft, written: LabelAndJ) -> None:
    """Keep what follows the term in `3d7 2D1` for the label check, where a column gives J."""
    two_js = comparing.two_js_in(written.j)
    may_be_term_index = written.j.isdigit() and two_js != draft.two_js
    if may_be_term_index and draft.term == written.term and cells.read_term(draft.term):
        letters, star, _ = draft.term.partition("*")
        draft.term = letters + written.j + star
    else:
        draft.label_two_js += two_js
