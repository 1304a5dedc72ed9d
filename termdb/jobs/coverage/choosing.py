"""Choose the rows that `coverage` compares: those of a file, or only those of some of its ions."""

from collections.abc import Collection
from dataclasses import replace

from termdb.formats.entries import Listing, Skipped
from termdb.formats.readers.exports import ExportReader
from termdb.notation.ion import Ion


def rows_to_compare(listing: Listing, ion: str | Ion | None) -> Listing:
    """Return a file's rows, or those of one ion. Refuse an export that has an ion twice."""
    # These imports need SQLAlchemy, which a plain look-up does without.
    if ion is not None:
        from termdb.db.ground_states import find_ion

        listing = rows_of_ions(listing, [find_ion(ion) if isinstance(ion, str) else ion])
    if listing.format == ExportReader.name:
        from termdb.jobs.load.exports import refuse_two_sources

        keys = [(entry.extra["source"], entry.ion) for entry in listing.entries]
        refuse_two_sources(listing.name, keys)
    return listing


def rows_of_ions(listing: Listing, ions: Collection[Ion]) -> Listing:
    """Return the listing without the levels of other ions, which are told apart as in `load`."""
    from termdb.jobs.load.ions import group_by_ion
    from termdb.jobs.load.notes import FileNotes

    partial_levels = [row.level for row in listing.skipped if row.level and not row.invalid]
    levels = [*listing.entries, *partial_levels]
    other_lines = {level.line for level in levels}
    for ion in ions:
        own_levels = group_by_ion(levels, ion, "", FileNotes(listing.name))[ion]
        other_lines -= {level.line for level in own_levels}
    entries = [entry for entry in listing.entries if entry.line not in other_lines]
    skipped = [row for row in listing.skipped if row.line not in other_lines]
    skipped += [Skipped(line, "a level of another ion") for line in sorted(other_lines)]
    return replace(listing, entries=entries, skipped=skipped)
