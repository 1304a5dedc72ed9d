"""Compute rows of `termdb_configurations`, counting only once for each pattern."""

from collections.abc import Iterable, Iterator

from termdb.common.columns import VIEWS
from termdb.common.iteration import chunks
from termdb.common.table import Row, Table
from termdb.engine.counts.block import totals
from termdb.engine.counts.statistics import Statistics
from termdb.jobs.many.entries import Entries, EntryReader, ParsedEntry
from termdb.notation.configuration import Pattern, describe

_NAMES_AT_ONCE = 5_000
_MOST_PATTERNS_REMEMBERED = 200_000


def configuration_table(entries: Entries, reader: EntryReader) -> Table:
    """Return a table with one row for each entry, in the caller's order."""
    column = reader.read_column(entries)
    reader.raise_problems()
    distinct = dict.fromkeys(column.values)
    names = [entry for entry in distinct if isinstance(entry, str)]
    row_of: dict[ParsedEntry, Row] = dict(zip(names, configuration_rows(names), strict=True))
    for entry in distinct:
        if not isinstance(entry, str):  # A superconfiguration gets one row of totals.
            row_of[entry] = Statistics(entry).table()[0]
    rows = [row_of[entry] for entry in column.values]
    return Table(VIEWS["configurations"], rows, column.index)


def configuration_rows(names: Iterable[str]) -> Iterator[Row]:
    """Yield the row of each canonical spelling, in bounded memory."""
    totals_of: dict[Pattern, Row] = {}
    for chunk in chunks(names, _NAMES_AT_ONCE):
        if len(totals_of) > _MOST_PATTERNS_REMEMBERED:
            totals_of.clear()
        described = list(map(describe, chunk))
        new_patterns = list({pattern for _, _, _, pattern in described if pattern not in totals_of})
        totals_of.update(zip(new_patterns, totals(new_patterns), strict=True))
        for name, description in zip(chunk, described, strict=True):
            open_subshells, electrons, parity, pattern = description
            yield (name, open_subshells, electrons, parity, *totals_of[pattern])
