"""Reading a view for export, with each pattern's rows fetched only once.

In the views of projections, terms, levels and cumulants, all configurations of one pattern have
the same rows apart from their own name.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from itertools import groupby
from operator import itemgetter
from typing import Any, NamedTuple

import numpy as np
from sqlalchemy import Table, Text, cast, func, select

from termdb.common.table import Prepared, Segments
from termdb.db.backends import Transaction
from termdb.db.tables import exact, models
from termdb.db.tables.models import configurations, patterns
from termdb.engine.counts.block import pattern_row_bound
from termdb.engine.packing import Counts
from termdb.notation.configuration import read_pattern
from termdb.notation.term import format_term

_CONFIGURATIONS_AT_ONCE = 5_000
_ROWS_AT_ONCE = 200_000
# What is remembered is dropped past this many rows, which take some 40 bytes each.
_MOST_ROWS = 4_000_000


def _projections(ids: Counts, two_ms: Counts, ml: Counts, counts: Counts) -> list[Counts]:
    """Mirror the stored quadrant in M_L and then in M_S, and sort the result as the view does."""
    columns = np.array([ids, two_ms, ml, counts])
    two_ms_axis, ml_axis = 1, 2
    for axis in (ml_axis, two_ms_axis):
        image = columns[:, columns[axis] > 0]
        image[axis] *= -1
        columns = np.hstack([columns, image])
    ids, two_ms, ml, counts = columns
    order = np.lexsort([ml, two_ms, ids])  # The last key is the most significant.
    return [ids[order], ml[order], two_ms[order] / 2, counts[order]]


def _terms(ids: Counts, two_s: Counts, l: Counts, counts: Counts) -> list[Counts]:
    # 2S and L are packed into one integer, so that each distinct term is formatted only once.
    codes, places = np.unique((two_s << 32) | l, return_inverse=True)
    symbols = [format_term(code & 0xFFFFFFFF, code >> 32) for code in codes.tolist()]
    return [ids, np.array(symbols, object)[places], l, two_s / 2, two_s + 1, counts]


def _levels(ids: Counts, two_j: Counts, counts: Counts) -> list[Counts]:
    return [ids, two_j / 2, counts]


class _IntegerView(NamedTuple):
    """A view whose table holds only integers.

    `convert` turns the table's columns into the patterns' ids, followed by the view's columns.
    """

    table: Table
    convert: Callable[..., list[Counts]]


_INTEGER_VIEWS = {
    "projections": _IntegerView(models.projections, _projections),
    "terms": _IntegerView(models.terms, _terms),
    "levels": _IntegerView(models.levels, _levels),
}
SHARED_VIEWS = (*_INTEGER_VIEWS, "cumulants")


def _integer_columns(tx: Transaction, table: Table, ids: Mapping[int, str]) -> list[Counts] | None:
    """Return these patterns' rows as columns, sorted by the key, or None if a cell is not an int64.

    The database writes each column as one text, since a driver takes far longer over single cells.
    """
    pattern_id, *other_columns = table.c
    as_texts = [func.aggregate_strings(cast(column, Text), " ") for column in other_columns]
    statement = select(pattern_id, func.count(), *as_texts).where(tx.among(pattern_id, ids))
    rows = tx.fetch(statement.group_by(pattern_id))
    if not rows:
        return None
    found_ids, sizes, *texts_by_column = zip(*rows, strict=True)
    id_column = np.repeat(found_ids, sizes)
    columns = [id_column]
    for texts in texts_by_column:
        text = " ".join(texts)
        if not text.encode().replace(b" ", b"").isdigit():
            return None
        column = np.fromstring(text, np.int64, sep=" ")
        # NumPy reads a larger number as the largest that it can hold.
        if len(column) != len(id_column) or column.max() == 2**63 - 1:
            return None
        columns.append(column)
    key_columns = columns[:-1]
    order = np.lexsort(key_columns[::-1])  # The last key is the most significant.
    return [column[order] for column in columns]


def _read(tx: Transaction, view: str, examples: Mapping[int, str]) -> tuple[list[int], Segments]:
    """Return the ids of the patterns that have rows, and a segment of rows for each.

    `examples` maps each wanted pattern's id to a configuration that has the pattern.
    """
    if view in _INTEGER_VIEWS:
        table, convert = _INTEGER_VIEWS[view]
        stored = _integer_columns(tx, table, examples)
        if stored:
            ids, *columns = convert(*stored)
            starts = (np.flatnonzero(np.diff(ids)) + 1).tolist()  # A new pattern begins at each.
            return ids[[0, *starts]].tolist(), Segments(columns, [*starts, len(ids)])
    return _read_cell_by_cell(tx, view, examples)


def _read_cell_by_cell(
    tx: Transaction, view: str, examples: Mapping[int, str]
) -> tuple[list[int], Segments]:
    """Return what `_read` does, in a slower way that works for cells of any type and size."""
    is_example = tx.among(configurations.c.configuration, examples.values())
    rows = tx.fetch(exact.view_rows(view).where(is_example))
    sizes = {name: len(list(group)) for name, group in groupby(rows, itemgetter(0))}
    id_of = {name: pattern_id for pattern_id, name in examples.items()}
    columns_with_names = [np.array(cells, object) for cells in zip(*rows, strict=True)]
    ends = np.cumsum(list(sizes.values())).tolist()
    return [id_of[name] for name in sizes], Segments(columns_with_names[1:], ends)


def _row_bound(key: Any) -> int:
    """Return the most rows that the pattern with this stored spelling can have."""
    try:
        return pattern_row_bound(read_pattern(key))
    except (ValueError, AttributeError):  # The pattern's own row is damaged.
        return _ROWS_AT_ONCE


class _ExportPage(NamedTuple):
    """Some configurations with their patterns' ids, and an example of each pattern to be read."""

    configurations: list[tuple[str, int]]
    examples: dict[int, str]


@dataclass(frozen=True)
class SharedRows:
    """A view in the form of the protocol `Grouped`.

    Calling it yields each configuration in order, with what `prepare` made of its pattern's rows.
    """

    tx: Transaction
    view: str
    collection: str | None

    def __call__(
        self, prepare: Callable[[Segments], list[Prepared]]
    ) -> Iterator[tuple[str, Prepared]]:
        held: dict[int, Prepared] = {}
        held_rows = 0
        for page in self._pages(held):
            if page.examples:
                ids, segments = _read(self.tx, self.view, page.examples)
                if ids:
                    held.update(zip(ids, prepare(segments), strict=True))
                    held_rows += segments.ends[-1]
            for name, pattern_id in page.configurations:
                if pattern_id in held:
                    yield name, held[pattern_id]
            if held_rows > _MOST_ROWS:
                held.clear()
                held_rows = 0

    def _pages(self, held: Mapping[int, object]) -> Iterator[_ExportPage]:
        """Yield the configurations in pages. A pattern that is already held gets no example."""
        statement = (
            select(configurations.c.configuration, configurations.c.pattern_id, patterns.c.pattern)
            .select_from(configurations.outerjoin(patterns))
            .where(exact.in_collection(configurations, self.collection))
            .order_by(configurations.c.configuration)
        )
        page = _ExportPage([], {})
        rows_to_read = 0
        for name, pattern_id, key in self.tx.stream(statement):
            page.configurations.append((name, pattern_id))
            if pattern_id not in held and pattern_id not in page.examples:
                page.examples[pattern_id] = name
                rows_to_read += _row_bound(key)
            if rows_to_read >= _ROWS_AT_ONCE or len(page.configurations) == _CONFIGURATIONS_AT_ONCE:
                yield page
                page = _ExportPage([], {})
                rows_to_read = 0
        yield page
