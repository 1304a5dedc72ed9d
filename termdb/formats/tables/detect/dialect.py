"""Find how a table spells its levels, from the evidence of all its rows."""

from collections import defaultdict
from dataclasses import dataclass, field

from termdb.formats import cells
from termdb.formats.overrides import option_with
from termdb.formats.source import Source
from termdb.formats.tables.detect import rydberg
from termdb.formats.tables.layout import (
    COMMA_PAIR,
    J_QUANTITIES,
    Dialect,
    Guess,
    Layout,
    LevelColumns,
)
from termdb.formats.tables.parentage import with_parentage
from termdb.formats.tables.splitting import cell, is_rule


@dataclass
class _Evidence:
    """What one pass over a table's rows shows."""

    # Each different configuration, term and J that a row has.
    labels: set[tuple[str, str, str]] = field(default_factory=set)
    # Each different configuration and parentage, from the rows that have both.
    parentages: set[tuple[str, str]] = field(default_factory=set)
    # Whether any row writes out the configuration of the row above, and whether also its term.
    repeats_configuration: bool = False
    repeats_term: bool = False
    has_blank_configuration: bool = False


def find_dialect(
    source: Source, layout: Layout, level: LevelColumns
) -> tuple[Dialect, list[Guess]]:
    """Return the dialect of one level's columns, and the guesses that were made for it."""
    if not level.has_levels and level.parentage is None and not source.overrides.settings:
        return Dialect(), []
    finder = _DialectFinder(source, layout, level)
    return finder.find(), finder.guesses


def _gather_evidence(source: Source, layout: Layout, level: LevelColumns) -> _Evidence:
    evidence = _Evidence()
    configuration_above = term_above = ""
    for _, row in layout.grid.rows_before_damage(source):
        configuration = cell(row, level.configuration)
        term = cell(row, level.term)
        evidence.labels.add((configuration, term, cell(row, level.j)))
        if level.parentage is not None and configuration and cell(row, level.parentage):
            evidence.parentages.add((configuration, cell(row, level.parentage)))
        if configuration and configuration == configuration_above:
            evidence.repeats_configuration = True
            if term == term_above:
                evidence.repeats_term = True
        if not configuration and not evidence.has_blank_configuration:
            evidence.has_blank_configuration = not is_rule(row)
        if len(row) > 1:
            configuration_above, term_above = configuration, term
    return evidence


class _DialectFinder:
    """Decides each point of a dialect: as the user set it, or else by a guess that it keeps."""

    def __init__(self, source: Source, layout: Layout, level: LevelColumns) -> None:
        self.layout = layout
        self.level = level
        self.is_nist = layout.grid.is_nist
        self.settings = source.overrides.settings
        self.evidence = _gather_evidence(source, layout, level)
        self.configurations = {configuration for configuration, _, _ in self.evidence.labels}
        self.terms_and_js = {(term, j) for _, term, j in self.evidence.labels}
        self.guesses: list[Guess] = []
        self.decimal_comma = self._has_decimal_comma()

    def find(self) -> Dialect:
        continues_term, begins_term = self._meaning_of_blanks()
        return Dialect(
            decimal_comma=self.decimal_comma,
            lost_capitals=self._has_lost_capitals(),
            term_ends_in_j=self._terms_end_in_j(),
            blank_continues_term=continues_term,
            blank_begins_term=begins_term,
            blank_is_guessed=not self.is_nist and "blank" not in self.settings,
            rydberg_names=self._rydberg_names(),
            range_is_levels=self._ranges_are_levels(),
            parentage_is_whole=self._parentages_are_whole(),
            repeats=self._meaning_of_repeats(),
        )

    def _guess(self, other: str, choice: str, reason: str, remedy: str, noted: bool) -> None:
        """Keep a guess. `other` is the setting that gives the other reading."""
        override = f"{remedy} give {option_with('reader', other)}"
        self.guesses.append(Guess(other.partition("=")[0], choice, reason, override, noted))

    def _two_js(self, j: str) -> tuple[int, ...]:
        """Return the values of 2J in a cell of the level's column of J, 2J or 2J+1."""
        if self.level.j_role == "symbol":
            return ()
        two_js = cells.read_js(j, self.decimal_comma, J_QUANTITIES[self.level.j_role])
        return two_js if isinstance(two_js, tuple) else ()

    def _has_decimal_comma(self) -> bool:
        if "comma" in self.settings:
            return self.settings["comma"] == "decimal"
        pairs = [
            (configuration, j)
            for configuration, _, j in self.evidence.labels
            if "," in j and COMMA_PAIR.fullmatch(j)
        ]
        if not pairs:
            return False
        proofs = [j for configuration, j in pairs if _must_be_decimal(configuration, j)]
        noted = self.level.j_role == "j" and not self.is_nist
        if proofs and not self.is_nist:
            choice = "a J such as 4,5 is read as 9/2"
            reason = f"J = {min(proofs)} cannot be two unresolved levels"
            self._guess("comma=list", choice, reason, "for two levels, write 4;5 or", noted)
            return True
        choice = "a J such as 4,5 is read as two levels"
        reason = "nothing shows that the table has decimal commas"
        self._guess("comma=decimal", choice, reason, "for one, write 4.5 or", noted)
        return False

    def _ranges_are_levels(self) -> bool:
        if "range" in self.settings:
            return self.settings["range"] == "all"
        if self.level.j_role == "j" and any(cells.read_j_range(j) for _, j in self.terms_and_js):
            choice = "a J such as 3-5 is read as a level of each J in that range"
            reason = "tables write unresolved levels so"
            self._guess("range=one", choice, reason, "for one level of unknown J,", noted=True)
        return True

    def _parentages_are_whole(self) -> bool:
        """Return False if some parentage names only the parent, and not the outer subshells."""
        pairs = self.evidence.parentages
        if all(with_parentage(name, parentage) in (parentage, None) for name, parentage in pairs):
            return True
        choice = "a parentage is read as the parent, to which the configuration adds subshells"
        reason = "it lacks subshells that its row's configuration has"
        override = f"to leave it out, give {option_with('columns', 'parentage=none')}"
        self.guesses.append(Guess("parentage", choice, reason, override))
        return False

    def _meaning_of_repeats(self) -> str:
        if "repeats" in self.settings:
            return self.settings["repeats"]
        if not self.layout.is_line_list or not self.level.energy or self.level.term is None:
            return "equal"
        choice = "energies of one label and J that differ by 1 in the last digit are one level"
        reason = "a list of lines may round a level differently in each row"
        self._guess("repeats=equal", choice, reason, "for two levels,", noted=False)
        return "close"

    def _meaning_of_blanks(self) -> tuple[bool, bool]:
        """Return whether a blank is the configuration above: within a term, and for a new term."""
        if "blank" in self.settings:
            is_above = self.settings["blank"] == "above"
            return is_above, is_above
        if self.is_nist:
            continues_term = begins_term = self.layout.grid.separator == "|"
        else:
            continues_term = not self.evidence.repeats_term
            begins_term = not self.evidence.repeats_configuration
        if not self.evidence.has_blank_configuration or self.layout.is_line_list:
            return continues_term, begins_term
        if continues_term:
            choice = "a blank configuration is read as the one above"
            reason = "no row writes out the configuration and the term of the row above"
            remedy = "if the level is unassigned, write ? there or"
            self._guess("blank=unassigned", choice, reason, remedy, noted=not self.is_nist)
        if not begins_term:
            choice = "a blank configuration is read as unassigned"
            if continues_term:
                choice += " in a row with a new term"
            reason = "other rows write out the configuration of the row above"
            self._guess("blank=above", choice, reason, "if it is that one,", noted=False)
        return continues_term, begins_term

    def _has_lost_capitals(self) -> bool:
        if "capitals" in self.settings:
            return self.settings["capitals"] == "lost"
        texts = self.configurations | {term for term, _ in self.terms_and_js}
        if any(text != text.lower() for text in texts) or not self._has_small_ls_terms():
            return False
        choice = "the table has no capitals, so (3p) is read as a parent term"
        reason = "its terms are LS terms in small letters"
        remedy = "for a subshell, leave out the brackets or"
        self._guess("capitals=kept", choice, reason, remedy, noted=True)
        return True

    def _has_small_ls_terms(self) -> bool:
        """Tell LS terms in small letters from Paschen's names, such as 2p9, whose 9 is not J."""
        digit_is_j = []
        for text, j in self.terms_and_js:
            term, ending = cells.split_symbol(cells.capital_term(text))
            if not cells.read_term(term):
                continue
            if not ending.isdigit():
                return True
            two_js = self._two_js(j)
            if two_js:
                digit_is_j.append(cells.read_js(ending) == two_js)
            elif self.level.j is None or self.level.j_role == "symbol":
                return True
        return bool(digit_is_j) and 2 * sum(digit_is_j) >= len(digit_is_j)

    def _terms_end_in_j(self) -> bool:
        if "digit" in self.settings:
            return self.settings["digit"] == "j"
        if self.level.j_role != "j":
            return self.level.has_levels
        pairs = [(term, j) for term, j in self.terms_and_js if j and cells.read_term(term)]
        ends_in_j = all(
            cells.read_js(cells.split_symbol(term)[1]) == cells.read_js(j, self.decimal_comma)
            for term, j in pairs
        )
        example = min((term for term, _ in pairs if cells.split_symbol(term)[1]), default="")
        if example and ends_in_j:
            choice = f"the digit after a term such as {example} is read as J"
            reason = "it agrees with the column of J in every row"
            self._guess("digit=index", choice, reason, "if it is a term index,", noted=False)
        elif example:
            choice = f"the digit after a term such as {example} is read as a term index"
            reason = "not every term ends in its row's J"
            self._guess("digit=j", choice, reason, "if it is J,", noted=False)
        return ends_in_j

    def _rydberg_names(self) -> dict[str, str]:
        """Return `5s 24d` for each name such as `5s24d` that is not 5s2 4d."""
        spaced = rydberg.spaced_names(self.configurations)
        if "rydberg" in self.settings:
            return spaced if self.settings["rydberg"] == "yes" else {}
        if not spaced:
            return {}
        names = rydberg.told_by_electrons(spaced, self._parities_of_electrons())
        reason = "only that fits its J, and has as many electrons as the other rows"
        with_one = rydberg.told_by_omitted_ones(spaced, self.configurations)
        if with_one and not names:
            reason = "no other row writes an occupation of 1"
        names |= with_one
        if names:
            example = min(names)
            choice = f"a name such as {example} is read as {names[example]}"
            remedy = "for another reading, write the space or"
            self._guess("rydberg=no", choice, reason, remedy, noted=True)
        return names

    def _parities_of_electrons(self) -> dict[str, set[int]]:
        """Return for each configuration whether its rows need an odd number of electrons.

        J tells that, or else the term's spin. An ionization limit belongs to the next ion.
        """
        parities: dict[str, set[int]] = defaultdict(set)
        for configuration, symbol, j in self.evidence.labels:
            if symbol.lower() == "limit":
                continue
            two_js = self._two_js(j)
            term = cells.read_term(cells.split_symbol(symbol)[0])
            if two_js:
                parities[configuration].add(two_js[0] % 2)
            elif term:
                parities[configuration].add(term.two_s % 2)
        return parities


def _must_be_decimal(configuration: str, j: str) -> bool:
    """Return whether a J such as `4,5` cannot be two levels.

    Unresolved levels have neighbouring J, and a whole J needs an even number of electrons.
    """
    pair = COMMA_PAIR.fullmatch(j)
    if pair is None:
        return False
    n_electrons = rydberg.count_electrons(configuration) or 0
    return n_electrons % 2 == 1 or abs(int(pair[1]) - int(pair[2])) != 1
