"""Read files into level lists, one for each ion in each file."""

import os
from collections import defaultdict
from collections.abc import Hashable
from dataclasses import dataclass, field, replace

from termdb.common.limits import MAX_LEVELS
from termdb.common.wording import option
from termdb.db.counts.writer import check_name
from termdb.db.lists.records import LevelList
from termdb.errors import FileFormatError, InputError, LimitError
from termdb.formats.entries import Entry, LevelRecord, Listing, ManyLevels
from termdb.formats.levels import distinct_levels
from termdb.formats.listing import read_listing
from termdb.formats.options import ReadOptions
from termdb.formats.overrides import option_with
from termdb.formats.source import Origin, load
from termdb.jobs.load.energies import read_energies
from termdb.jobs.load.ions import group_by_ion
from termdb.jobs.load.level_cells import cells_to_store
from termdb.jobs.load.notes import FileNotes
from termdb.notation.ion import Ion

_CAUSES_SHOWN = 20


@dataclass
class ListCollector:
    """The level lists of the files that one command has read so far.

    `ion` and `source` are those that the user gave. `problems` has a message for each invalid row.
    """

    ion: Ion | None
    source: str | None
    lists: list[LevelList] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    n_levels: int = 0

    def read(self, file: Origin, options: ReadOptions) -> None:
        """Add the lists of one file, of standard input, or of a DataFrame."""
        path = os.fspath(file) if isinstance(file, str | os.PathLike) and file != "-" else ""
        if not path and self.source is None:
            raise InputError(
                f"a list that is not read from a file needs a name: give {option('source')}"
            )
        # Here the ion tells which rows have the wrong number of electrons, not the other rows.
        listing = distinct_levels(read_listing(load(file, options)), check_electrons=False)
        file_name = os.path.basename(path)
        source = file_name if self.source is None else self.source
        check_name(source, "source")
        self.problems += listing.problems

        notes = FileNotes(listing.name)
        levels = _levels_of(listing, notes)
        self._count(levels, listing.name)
        energies = read_energies(levels, notes)
        if listing.format == "table" and not any(level.energy for level in levels):
            notes.add(
                "no energies are stored: if it has some, head their column `energy`, or give "
                + option_with("columns", "energy=COLUMN")
            )
        for ion, own_levels in group_by_ion(levels, self.ion, file_name, notes).items():
            cells = cells_to_store(own_levels, ion, energies, notes)
            self.lists.append(LevelList(source, ion, _absolute_path(path), cells))
        self.notes += notes.texts

    def _count(self, levels: list[LevelRecord], name: str) -> None:
        self.n_levels += sum(map(_n_stored, levels))
        if self.n_levels > MAX_LEVELS:
            raise LimitError(
                f"{name} brings the levels to {self.n_levels:,}, past the limit of "
                f"{MAX_LEVELS:,} for one command"
            )


def _absolute_path(path: str) -> str:
    """Return the path as it is stored, with an escape for each byte in it that is not text."""
    if not path:
        return ""
    absolute = os.path.abspath(os.path.expanduser(path))
    return absolute.encode(errors="backslashreplace").decode()


def _levels_of(listing: Listing, notes: FileNotes) -> list[LevelRecord]:
    """Return the rows that are levels, in their order, even those with no configuration or J."""
    partial_by_reason = defaultdict(list)
    partial_levels = []
    not_levels = []  # Such as ionization limits.
    for row in listing.skipped:
        level = row.level
        if level and not row.invalid and (level.two_js or level.names_a_level):
            partial_by_reason[row.reason].append(level)
            partial_levels.append(level)
        else:
            not_levels.append(row)
    notes.texts += replace(listing, skipped=not_levels).notes
    for reason, rows in partial_by_reason.items():
        notes.add_for_rows(rows, f"kept, but not counted in termdb_coverage: {reason}")
    notes.add_for_rows(
        _possible_repeats(listing.entries),
        "kept as further levels, though a row above has the same label and J: with no energy, "
        "nothing shows a repeat",
    )
    levels = sorted([*listing.entries, *partial_levels], key=lambda level: level.line)
    if not any(level.two_js or level.term_text or level.energy for level in levels):
        message = f"{listing.name} has no levels: no row has a J, a term or an energy"
        causes = [*listing.problems, *listing.notes][:_CAUSES_SHOWN]
        raise FileFormatError("\n  ".join([message, *causes]))
    return levels


def _possible_repeats(entries: list[Entry]) -> list[Entry]:
    """Return the rows that have no energy, and the same label and J as an earlier line."""
    first_lines: dict[Hashable, int] = {}
    repeats = []
    for entry in entries:
        if entry.term_text and not entry.energy:
            name = entry.ion, entry.parentage, entry.term_text, tuple(entry.counts)
            first_line = first_lines.setdefault(name, entry.line)
            if first_line != entry.line:
                repeats.append(entry)
    return repeats


def _n_stored(level: LevelRecord) -> int:
    """Return how many rows the record takes in the database. With no J, it still takes one."""
    if isinstance(level.two_js, ManyLevels):
        return sum(level.two_js.counts.values())  # `len` overflows past 2^63.
    return len(level.two_js) or 1
