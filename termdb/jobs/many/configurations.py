"""Rows of `termdb_configurations`, counting once for each pattern."""

from collections.abc import Iterable, Iterator

from termdb.common.columns import VIEWS
from termdb.common.iteration import chunks
from termdb.common.table import Row, Table
from termdb.engine.counts.block import totals
from termdb.engine.counts.statistics import Statistics
from termdb.jobs.many.entries import Entries, EntryReader, Name
from termdb.notation.configuration import Pattern, describe

_NAMES_AT_ONCE = 5_000
_MOST_PATTERNS = 200_000


def configuration_table(entries: Entries, reader: EntryReader) -> Table:
    names = reader.column(entries)
    reader.check()
    distinct = dict.fromkeys(names.values)
    plain = [name for name in distinct if isinstance(name, str)]
    rows: dict[Name, Row] = dict(zip(plain, configuration_rows(plain), strict=True))
    rows |= {spec: Statistics(spec).table()[0] for spec in distinct if not isinstance(spec, str)}
    return Table(VIEWS["configurations"], [rows[name] for name in names.values], names.index)


def configuration_rows(names: Iterable[str]) -> Iterator[Row]:
    """The rows for canonical spellings, lazily."""
    counts: dict[Pattern, Row] = {}
    for some in chunks(names, _NAMES_AT_ONCE):
        if len(counts) > _MOST_PATTERNS:
            counts.clear()
        described = list(map(describe, some))
        new = list({pattern for _, _, _, pattern in described if pattern not in counts})
        counts.update(zip(new, totals(new), strict=True))
        for name, (opened, electrons, parity, pattern) in zip(some, described, strict=True):
            yield (name, opened, electrons, parity, *counts[pattern])
