"""Read a file into its level lists, one for each ion. No database is needed for that."""

import os
from collections import defaultdict
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, replace
from itertools import chain

from termdb.common.limits import MAX_LEVELS
from termdb.common.wording import option
from termdb.db.ground_states import find_ion
from termdb.db.lists.level import ListLevel
from termdb.errors import FileFormatError, LimitError
from termdb.formats.entries import EnergyOrigin, Entry, LevelRecord, Listing, ManyLevels
from termdb.formats.levels import distinct_levels
from termdb.formats.listing import read_listing
from termdb.formats.options import NO_OPTIONS, ReadOptions
from termdb.formats.overrides import option_with
from termdb.formats.source import Origin, Source, load
from termdb.jobs.load.energies import FileEnergies
from termdb.jobs.load.exports import export_to_load, exported_lists, refuse_two_sources
from termdb.jobs.load.ions import group_by_ion
from termdb.jobs.load.level_cells import list_levels
from termdb.jobs.load.notes import FileNotes, note_energies
from termdb.notation.ion import Ion

_CAUSES_SHOWN = 20


@dataclass(frozen=True)
class FileLevels:
    """The levels of one file, by ion.

    `name` is what messages call the file. `problems` has a message for each invalid row, which is
    not among the levels.
    """

    name: str
    by_ion: dict[Ion, list[ListLevel]]
    notes: list[str]
    problems: list[str]


def read_levels(
    file: Origin,
    ion: Ion | None = None,
    options: ReadOptions = NO_OPTIONS,
    origin: str | None = None,
) -> FileLevels:
    """Read a file, standard input or a DataFrame. `ion` and `origin` are those the user gave."""
    return levels_of_source(load(file, options), os.path.basename(path_of(file)), ion, origin)


def path_of(file: Origin) -> str:
    """Return the path of a file, or empty text for standard input or a DataFrame."""
    if isinstance(file, str | os.PathLike) and file != "-":
        return os.fspath(file)
    return ""


def levels_of_source(
    source: Source, file_name: str, ion: Ion | None, origin: str | None, n_before: int = 0
) -> FileLevels:
    """Read a decoded file. `n_before` counts the levels that the same command has read before."""
    export = export_to_load(source)
    if export:
        found = exported_lists(source, export, ion=ion, origin=origin, n_before=n_before)
        refuse_two_sources(source.name, found.by_key)
        by_ion = {find_ion(key.ion): levels for key, levels in found.by_key.items()}
        return FileLevels(source.name, by_ion, found.notes, found.problems)

    # Here the ion tells which rows have the wrong number of electrons, not the other rows.
    listing = distinct_levels(read_listing(source), check_electrons=False)
    notes = FileNotes(listing.name)
    records = _levels_of(listing, notes)
    n_levels = n_before + sum(map(_n_stored, records))
    if n_levels > MAX_LEVELS:
        raise LimitError(
            f"{listing.name} brings the levels to {n_levels:,}, past the limit of "
            f"{MAX_LEVELS:,} for one command"
        )
    texts = {record.energy for record in records if record.energy}
    energies = FileEnergies(texts, j_has_comma=any(record.decimal_comma for record in records))
    note_energies(records, energies, notes)
    if listing.format == "table" and not texts:
        notes.add(
            "no energies were found: if it has some, head their column `energy`, or give "
            + option_with("columns", "energy=COLUMN")
        )
    usual_origin = origin
    if origin is None and listing.format == "NIST table":
        usual_origin = EnergyOrigin.OBSERVED  # NIST puts every other energy in brackets.
    by_ion = {}
    for own_ion, own_records in group_by_ion(records, ion, file_name, notes).items():
        by_ion[own_ion] = list_levels(own_records, own_ion, energies, usual_origin, notes)
    if origin:
        _note_unused_origin(origin, chain.from_iterable(by_ion.values()), notes)
    return FileLevels(listing.name, by_ion, notes.texts, listing.problems)


def _note_unused_origin(origin: str, levels: Iterable[ListLevel], notes: FileNotes) -> None:
    """Note that no energy has the origin that the user gave, since the file gives each another."""
    stated = {level.origin for level in levels if level.origin}
    if stated and origin not in stated:
        notes.add(
            f"{option('origin')} gives {origin}, but the file says that its energies are "
            f"{' or '.join(sorted(stated))}, which is kept"
        )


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
        notes.add_for_rows(rows, f"kept, but not counted against theory: {reason}")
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
