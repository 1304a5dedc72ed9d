"""Compute rows of `termdb_arrays` for given pairs, counting only once for each pair of patterns."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any

from termdb.common.columns import VIEWS
from termdb.common.iteration import chunks
from termdb.common.table import Row, Table
from termdb.engine.counts.statistics import Statistics
from termdb.engine.lines.many_arrays import PairCounter, Question
from termdb.engine.lines.one_array import transition_array, unequal_electrons
from termdb.errors import InputError
from termdb.jobs.many.entries import Entries, EntryReader, ParsedColumn, ParsedEntry
from termdb.notation import Configuration
from termdb.notation.configuration import describe, format_pattern
from termdb.notation.transitions import Multipole, TransitionDirections

_PAIRS_AT_ONCE = 20_000
_NO_LINES = (0, 0, 0.0)  # The last three cells of a row: lines, multiplets and the estimate.


@dataclass(slots=True)
class _EntryFacts:
    """What the count of lines needs to know about one side of a pair."""

    electrons: int
    parity: str | None = None  # None for a superconfiguration, which has members of both parities.
    pattern_key: str = ""


def array_table(a: Entries, b: Entries, multipole: Multipole, reader: EntryReader) -> Table:
    """Return a table with one row for each pair `a[i]`, `b[i]`."""
    column_a = reader.read_column(a, "a")
    column_b = reader.read_column(b, "b")
    entries_a, entries_b = _of_equal_length(column_a, column_b)
    # This column gives the table its pandas index, and the messages their positions.
    leading = column_a if column_a.index is not None else column_b

    facts = _facts_of({*entries_a, *entries_b} - {None})
    if len({fact.electrons for fact in facts.values()}) > 1:
        for position, (first, second) in enumerate(zip(entries_a, entries_b, strict=True)):
            if first is None or second is None:
                continue  # The reader has already refused that entry.
            electrons_a, electrons_b = facts[first].electrons, facts[second].electrons
            if electrons_a != electrons_b:
                error = unequal_electrons(first, electrons_a, second, electrons_b)
                reader.refuse(leading.describe_position(position), error)
    reader.raise_problems()

    builder = _ArrayRowBuilder(multipole, facts, leading)
    for pairs in chunks(zip(entries_a, entries_b, strict=True), _PAIRS_AT_ONCE):
        builder.add_rows(pairs)
    return Table(VIEWS["arrays"], builder.rows, leading.index)


def _of_equal_length(a: ParsedColumn, b: ParsedColumn) -> tuple[list[Any], list[Any]]:
    """Return the entries of both sides. A single configuration is repeated for each pair."""
    if a.is_single:
        return a.values * len(b.values), b.values
    if b.is_single:
        return a.values, b.values * len(a.values)
    if len(a.values) != len(b.values):
        raise InputError(
            f"a has {len(a.values):,} entries and b has {len(b.values):,}: they are paired in "
            "order, so give equally many, or one configuration for a side"
        )
    return a.values, b.values


def _facts_of(entries: set[ParsedEntry]) -> dict[ParsedEntry, _EntryFacts]:
    key_of = cache(format_pattern)
    facts: dict[ParsedEntry, _EntryFacts] = {}
    for entry in entries:
        if isinstance(entry, str):
            _, electrons, parity, pattern = describe(entry)
            facts[entry] = _EntryFacts(electrons, parity, key_of(pattern))
        else:
            facts[entry] = _EntryFacts(entry.n_electrons)
    return facts


class _ArrayRowBuilder:
    """Builds the rows a chunk at a time, and remembers the counts from one chunk to the next."""

    def __init__(
        self, multipole: Multipole, facts: Mapping[ParsedEntry, _EntryFacts], leading: ParsedColumn
    ) -> None:
        self.rows: list[Row] = []
        self._multipole = multipole
        self._facts = facts
        self._leading = leading
        self._counter = PairCounter()
        self._directions = TransitionDirections()
        self._superconfiguration_rows: dict[tuple[ParsedEntry, ParsedEntry], Row] = {}

    def add_rows(self, pairs: list[Row]) -> None:
        """Append a row for each pair. Those that need counting are counted together at the end."""
        # Local names keep attribute look-ups out of a loop that may run millions of times.
        rows, facts, is_upward = self.rows, self._facts, self._directions.is_upward
        name, rank = self._multipole.name, self._multipole.rank
        needs_parity_change = self._multipole.changes_parity
        questions: list[Question] = []
        positions = []  # The row that each question's answer completes.
        for a, b in pairs:
            facts_a, facts_b = facts[a], facts[b]
            if facts_a.parity is None or facts_b.parity is None:
                rows.append(self._superconfiguration_row(a, b))
                continue
            parity_changes = facts_a.parity != facts_b.parity
            if parity_changes != needs_parity_change:
                rows.append((a, b, name, *_NO_LINES))
                continue
            key_b = None if a == b else facts_b.pattern_key  # None asks for the lines within a.
            questions.append((facts_a.pattern_key, key_b, rank))
            positions.append(len(rows))
            # As in `termdb_arrays`, the electron goes up from the first configuration.
            if is_upward(b, a, name):
                rows.append((b, a, name))
            else:
                rows.append((a, b, name))
        for position, counts in zip(positions, self._counter.count(questions), strict=True):
            rows[position] += counts

    def _superconfiguration_row(self, a: ParsedEntry, b: ParsedEntry) -> Row:
        """Return the row of a pair in which at least one side is a superconfiguration."""
        if (a, b) not in self._superconfiguration_rows:
            try:
                array = transition_array(_statistics(a), _statistics(b), self._multipole)
            except InputError as error:
                where = self._leading.describe_position(len(self.rows))
                raise type(error)(f"{where}: {error}") from None
            self._superconfiguration_rows[a, b] = array.table()[0]
        return self._superconfiguration_rows[a, b]


def _statistics(entry: ParsedEntry) -> Statistics:
    if isinstance(entry, str):
        return Statistics(Configuration.from_canonical(entry))
    return Statistics(entry)
