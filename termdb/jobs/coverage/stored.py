"""Turn a stored level list back into the rows that `coverage` compares with theory."""

from functools import cache
from typing import TYPE_CHECKING

from termdb.db.lists.level import ListLevel
from termdb.formats import cells
from termdb.formats.entries import Entry, LabelText, Listing, Skipped
from termdb.notation import Configuration

if TYPE_CHECKING:
    from termdb.jobs.load.stored import StoredList


def stored_listing(stored: "StoredList") -> Listing:
    """Return a stored list as a reader would return its file, with each level's own line."""
    configuration_named = cache(Configuration.from_canonical)
    entries = []
    skipped = []
    for level in stored.levels:
        if level.configuration is None:
            skipped.append(Skipped(level.line, "no configuration"))
        elif level.two_j is None:
            skipped.append(Skipped(level.line, "no J"))
        else:
            entries.append(_as_entry(level, configuration_named(level.configuration), level.two_j))
    return Listing(stored.name, "stored list", entries, skipped)


def _as_entry(level: ListLevel, configuration: Configuration, two_j: int) -> Entry:
    parentage = level.parentage or ""
    term = level.term or ""
    # A part that was not understood stays as it was written, so that it is reported as such.
    label = LabelText(level.standard_parentage or parentage, level.standard_term or term)
    return Entry(
        level.line,
        configuration,
        (two_j,),
        cells.read_term(label.term),
        label=label,
        parentage=parentage,
        term_text=term,
    )
