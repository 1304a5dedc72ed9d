"""The views in which configurations of one pattern share their rows, read once for each pattern."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from itertools import groupby
from operator import itemgetter
from typing import Any

import numpy as np
from sqlalchemy import Table, Text, cast, func, select

from termdb.common.table import Prepared, Segments
from termdb.db.backends import Transaction
from termdb.db.tables import exact, models
from termdb.engine.counts.block import pattern_row_bound
from termdb.engine.packing import Counts
from termdb.notation.configuration import read_pattern
from termdb.notation.term import format_term

c, p = models.configurations, models.patterns

_CONFIGURATIONS_AT_ONCE = 5_000
_ROWS_AT_ONCE = 200_000
# What is remembered is dropped past this many rows, which take some 40 bytes each.
_MOST_ROWS = 4_000_000


def _projections(ids: Counts, two_ms: Counts, ml: Counts, counts: Counts) -> list[Counts]:
    """The stored quadrant, mirrored in M_L and then in M_S."""
    rows = np.array([ids, two_ms, ml, counts])
    for axis in (2, 1):
        image = rows[:, rows[axis] > 0]
        image[axis] *= -1
        rows = np.hstack([rows, image])
    ids, two_ms, ml, counts = rows[:, np.lexsort(rows[2::-1])]
    return [ids, ml, two_ms / 2, counts]


def _terms(ids: Counts, two_s: Counts, l: Counts, counts: Counts) -> list[Counts]:
    codes, places = np.unique(two_s << 32 | l, return_inverse=True)
    symbols = [format_term(code & 0xFFFFFFFF, code >> 32) for code in codes.tolist()]
    return [ids, np.array(symbols, object)[places], l, two_s / 2, two_s + 1, counts]


def _levels(ids: Counts, two_j: Counts, counts: Counts) -> list[Counts]:
    return [ids, two_j / 2, counts]


# Tables of integers alone, and how their columns become the pattern's id and the view's columns.
_OF_INTEGERS: dict[str, tuple[Table, Callable[..., list[Counts]]]] = {
    "projections": (models.projections, _projections),
    "terms": (models.terms, _terms),
    "levels": (models.levels, _levels),
}
SHARED_VIEWS = (*_OF_INTEGERS, "cumulants")


def _integer_columns(tx: Transaction, table: Table, ids: Mapping[int, str]) -> list[Counts] | None:
    """The patterns' rows in order of the key, or None unless every cell is a machine integer.

    The database writes each column as one text, since a driver takes far longer over single cells.
    """
    pattern_id, *others = table.c
    texts = (func.aggregate_strings(cast(column, Text), " ") for column in others)
    statement = select(pattern_id, func.count(), *texts).where(tx.among(pattern_id, ids))
    if not (rows := tx.fetch(statement.group_by(pattern_id))):
        return None
    found, sizes, *cells = zip(*rows, strict=True)
    columns = [np.repeat(found, sizes)]
    for text in map(" ".join, cells):
        if not text.encode().replace(b" ", b"").isdigit():
            return None
        columns.append(np.fromstring(text, np.int64, sep=" "))
        # NumPy reads a larger number as the largest that it can hold.
        if len(columns[-1]) != len(columns[0]) or columns[-1].max() == 2**63 - 1:
            return None
    order = np.lexsort(columns[-2::-1])
    return [column[order] for column in columns]


def _read(tx: Transaction, view: str, examples: Mapping[int, str]) -> tuple[list[int], Segments]:
    """The ids and the rows of some patterns, given a configuration that has each."""
    if view in _OF_INTEGERS:
        table, to_view = _OF_INTEGERS[view]
        if stored := _integer_columns(tx, table, examples):
            ids, *columns = to_view(*stored)
            ends = [*(np.flatnonzero(np.diff(ids)) + 1).tolist(), len(ids)]
            return ids[np.array(ends) - 1].tolist(), Segments(columns, ends)
    rows = tx.fetch(exact.view_rows(view).where(tx.among(c.c.configuration, examples.values())))
    sizes = {name: len(list(group)) for name, group in groupby(rows, itemgetter(0))}
    id_of = {name: number for number, name in examples.items()}
    columns = [np.array(cells, object) for cells in zip(*rows, strict=True)][1:]
    ends = np.cumsum([*sizes.values()]).tolist()
    return [id_of[name] for name in sizes], Segments(columns, ends)


def _row_bound(key: Any) -> int:
    try:
        return pattern_row_bound(read_pattern(key))
    except (ValueError, AttributeError):  # The pattern's own row is damaged.
        return _ROWS_AT_ONCE


@dataclass(frozen=True)
class SharedRows:
    """A view as a `Grouped`: each configuration in order, with its pattern's rows."""

    tx: Transaction
    view: str
    collection: str | None

    def __call__(
        self, prepare: Callable[[Segments], list[Prepared]]
    ) -> Iterator[tuple[str, Prepared]]:
        held: dict[int, Prepared] = {}
        held_rows = 0
        for configurations, examples in self._pages(held):
            ids, segments = _read(self.tx, self.view, examples) if examples else ([], None)
            if segments and ids:
                held.update(zip(ids, prepare(segments), strict=True))
                held_rows += segments.ends[-1]
            yield from ((name, held[number]) for name, number in configurations if number in held)
            if held_rows > _MOST_ROWS:
                held.clear()
                held_rows = 0

    def _pages(
        self, held: Mapping[int, object]
    ) -> Iterator[tuple[list[tuple[str, int]], dict[int, str]]]:
        """Some configurations with their patterns' ids, and one for each pattern not yet held."""
        statement = select(c.c.configuration, c.c.pattern_id, p.c.pattern).select_from(
            c.outerjoin(p)
        )
        statement = statement.where(exact.in_collection(c, self.collection))
        configurations: list[tuple[str, int]] = []
        examples: dict[int, str] = {}
        rows = 0
        for name, number, key in self.tx.stream(statement.order_by(c.c.configuration)):
            configurations.append((name, number))
            if number not in held and number not in examples:
                examples[number] = name
                rows += _row_bound(key)
            if rows >= _ROWS_AT_ONCE or len(configurations) == _CONFIGURATIONS_AT_ONCE:
                yield configurations, examples
                configurations, examples, rows = [], {}, 0
        yield configurations, examples
