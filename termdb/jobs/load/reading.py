"""A file's rows as level lists, one for each ion in it."""

import os
import re
from collections import defaultdict
from dataclasses import dataclass, field, replace
from functools import cache

from termdb.common.limits import MAX_LEVELS
from termdb.db.counts.writer import check_name
from termdb.db.ground_states import find_ion
from termdb.db.lists.level_lists import Level, LevelList
from termdb.errors import FileFormatError, InputError, LimitError
from termdb.formats.entries import (
    EnergyOrigin,
    Entry,
    LevelRecord,
    Listing,
    ManyLevels,
    Skipped,
    format_lines,
)
from termdb.formats.levels import distinct_levels
from termdb.formats.listing import read_listing
from termdb.formats.options import ReadOptions
from termdb.formats.overrides import option_with
from termdb.formats.source import Origin, load
from termdb.jobs.load.energies import read_energies
from termdb.jobs.load.ions import fits_partly, ion_in_name, whole_name, with_core
from termdb.notation import Configuration, Spec
from termdb.notation.ion import Ion

_NOT_TEXT = re.compile("[\0\ud800-\udfff]")  # No database holds these.
_LARGEST_TWO_J = 2**31 - 1


@dataclass
class Loading:
    """The lists of the files read so far. `problems` are rows that could be left out."""

    ion: Ion | None
    source: str | None
    lists: list[LevelList] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    n_levels: int = 0

    def read(self, origin: Origin, options: ReadOptions) -> None:
        path = origin if isinstance(origin, str | os.PathLike) and origin != "-" else ""
        if not path and self.source is None:
            raise InputError("a list that is not read from a file needs a name: give --source")
        # The ion, not the other rows, tells here which configurations are strangers.
        listing = distinct_levels(read_listing(load(origin, options)), check_electrons=False)
        name = os.path.basename(path)
        source = name if self.source is None else self.source
        check_name(source, "source")
        file = os.path.abspath(os.path.expanduser(path)) if path else ""
        file = file.encode(errors="backslashreplace").decode()
        rows = self._levels_of(listing)
        energies = self._energies(listing, rows)
        for ion, own in self._by_ion(listing.name, name, rows).items():
            levels = self._levels(listing.name, own, ion, energies)
            self.lists.append(LevelList(source, ion, file, levels))

    def _energies(self, listing: Listing, rows: list[LevelRecord]) -> dict[str, float]:
        """The number in each text, after saying what gives none."""
        texts = {row.energy for row in rows} - {""}
        comma = any(row.decimal_comma for row in rows)
        energies, undecided, thousands = read_energies(texts, comma)
        if undecided:
            text = min(undecided)
            self.notes.append(
                f"{listing.name}: the {'comma' if ',' in text else 'point'} in energies such as "
                f"{text} may mark decimals or thousands, so they are kept only as text: write no "
                "mark of thousands, and a point for decimals in the whole table"
            )
        if thousands:
            text = min(thousands)
            self.notes.append(
                f"{listing.name}: an energy such as {text} is read as {energies[text]:.12g}, "
                "since the others have another decimal mark: if it is not, give it theirs"
            )
        wordy = texts.difference(energies, undecided)
        if lines := [row.line for row in rows if row.energy in wordy]:
            self._note(listing.name, lines, "kept with an energy that is not a number")
        if lines := [row.line for row in rows if row.origin == EnergyOrigin.CALCULATED]:
            self._note(listing.name, lines, "kept with the theoretical energy: none was observed")
        if not texts and listing.format == "table":
            self.notes.append(
                f"{listing.name}: no energies are stored: if it has some, head their column "
                f"`energy`, or give {option_with('columns', 'energy=COLUMN')}"
            )
        return energies

    def _levels_of(self, listing: Listing) -> list[LevelRecord]:
        """The rows that are levels, with or without a configuration and a J."""
        partial = [row for row in listing.skipped if _is_level(row)]
        others = [row for row in listing.skipped if not _is_level(row)]
        self.problems += listing.problems
        self.notes += replace(listing, skipped=others).notes
        reasons = defaultdict(list)
        for row in partial:
            reasons[row.reason].append(row.line)
        for reason, lines in reasons.items():
            self._note(listing.name, lines, f"kept, but not counted in termdb_coverage: {reason}")
        rows: list[LevelRecord] = [*listing.entries, *(row.level for row in partial if row.level)]
        rows.sort(key=lambda row: row.line)
        if lines := _twins(listing.entries):
            text = "kept as further levels, though a row above has the same label and J"
            self._note(listing.name, lines, f"{text}: with no energy, nothing shows a repeat")
        if not any(row.two_js or row.term_text or row.energy for row in rows):
            cause = f"{listing.name} has no levels: no row has a J, a term or an energy"
            raise FileFormatError("\n  ".join([cause, *[*listing.problems, *listing.notes][:20]]))
        self.n_levels += sum(_size(row) for row in rows)
        if self.n_levels > MAX_LEVELS:
            raise LimitError(
                f"{listing.name} brings the levels to {self.n_levels:,}, past the limit of "
                f"{MAX_LEVELS:,} for one command"
            )
        return rows

    def _note(self, name: str, lines: list[int], text: str) -> None:
        rows = f"{len(lines):,} row{'s' * (len(lines) > 1)}"
        self.notes.append(f"{name}: {rows} {text} ({format_lines(lines, 5)})")

    def _by_ion(
        self, name: str, file_name: str, rows: list[LevelRecord]
    ) -> dict[Ion, list[LevelRecord]]:
        whole = {said: whole_name(said) or "" for said in {row.ion for row in rows} - {""}}
        if whole and all(whole.values()):
            rows = [replace(row, ion=whole.get(row.ion, "")) for row in rows]
        cells = {row.ion: row.line for row in reversed(rows) if row.ion}
        given = self.ion or ion_in_name(file_name)
        if any(fits_partly(cell, given) is not None for cell in cells):
            return self._of_given_ion(name, given, rows)
        ions = {}
        for cell, line in cells.items():
            try:
                ions[cell] = find_ion(cell)
            except InputError as error:
                if self.ion is None or len(cells) > 1:
                    raise FileFormatError(f"{name}: line {line}: {error}") from None
        named = set(ions.values())
        if self.ion and named and self.ion not in named:
            listed = ", ".join(sorted(ion.name for ion in named))
            raise FileFormatError(f"{name} says that it holds {listed}, not {self.ion.name}")
        if len(named) <= 1:
            if ion := self.ion or next(iter(named), None) or given:
                return {ion: rows}
            raise FileFormatError(f"{name} does not say which ion it holds: give --ion")
        groups = defaultdict(list)
        for row in rows:
            if not row.ion:
                raise FileFormatError(f"{name} holds several ions, and line {row.line} names none")
            groups[ions[row.ion]].append(row)
        if self.ion is None:
            return groups
        others = [row.line for row in rows if ions[row.ion] != self.ion]
        self._note(name, others, "of other ions left out")
        return {self.ion: groups[self.ion]}

    def _of_given_ion(
        self, name: str, ion: Ion | None, rows: list[LevelRecord]
    ) -> dict[Ion, list[LevelRecord]]:
        """For a table that says only the element, or only the charge."""
        others = [row for row in rows if row.ion and not fits_partly(row.ion, ion)]
        if ion is None or (others and self.ion is None):
            raise FileFormatError(
                f"{name}: line {others[0].line} gives {others[0].ion}, but not the ion: give "
                "--ion, or a column headed `ion` with names such as Fe II"
            )
        own = [row for row in rows if not row.ion or fits_partly(row.ion, ion)]
        if others and not (own and all(row.ion for row in own)):
            raise FileFormatError(
                f"{name}: line {others[0].line} gives {others[0].ion}, which {ion.name} has not"
            )
        if others:
            self._note(name, [row.line for row in others], "of other ions left out")
        return {ion: own}

    def _levels(
        self, name: str, rows: list[LevelRecord], ion: Ion, energies: dict[str, float]
    ) -> list[Level]:
        @cache
        def completed(spec: Spec | None) -> str | None:
            return with_core(spec, ion) if isinstance(spec, Configuration) else None

        levels: list[Level] = []
        unfit = []
        for row in rows:
            configuration, w = completed(row.spec), row
            if row.spec is not None and configuration is None:
                unfit.append(row)
            if _NOT_TEXT.search(f"{w.parentage}{w.term_text}{w.energy}{w.unit}"):
                raise FileFormatError(f"{name}: line {row.line} holds a character that is not text")
            label = row.line, configuration, w.parentage or None, w.term_text or None
            energy = energies.get(w.energy), w.energy or None, (w.energy and w.unit) or None
            for two_j in row.two_js or (None,):
                if two_j and two_j > _LARGEST_TWO_J:
                    raise FileFormatError(f"{name}: line {row.line}: no level has so large a J")
                levels.append(Level(*label, two_j, *energy))
        if unfit:
            electrons = f"the {ion.atomic_number - ion.charge} electrons of {ion.name}"
            if 2 * len(unfit) > sum(row.spec is not None for row in rows):
                raise FileFormatError(
                    f"{name}: most rows cannot have {electrons}, such as {unfit[0].spec} on line "
                    f"{unfit[0].line}: give the right ion with --ion, or write the outer subshells"
                )
            text = f"kept with no configuration, since no inner core gives {electrons}"
            self._note(name, [row.line for row in unfit], text)
        return levels


def _twins(entries: list[Entry]) -> list[int]:
    """The lines with no energy that say just what an earlier one says."""
    first: dict[object, int] = {}
    return [
        e.line
        for e in entries
        if e.term_text and not e.energy
        if first.setdefault((e.ion, e.parentage, e.term_text, tuple(e.counts)), e.line) != e.line
    ]


def _is_level(row: Skipped) -> bool:
    """Not so a limit."""
    if row.invalid or not row.level:
        return False
    return bool(row.level.two_js) or row.level.names_a_level


def _size(row: LevelRecord) -> int:
    """`len` would overflow for a row that stands for more than 2^63 levels."""
    two_js = row.two_js
    return sum(two_js.counts.values()) if isinstance(two_js, ManyLevels) else len(two_js) or 1
