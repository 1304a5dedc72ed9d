"""Searching the stored configurations by their electrons, parity, terms and size."""

from collections.abc import Iterator
from functools import partial

from sqlalchemy import ColumnElement, Numeric, cast, exists, type_coerce

from termdb.common.columns import VIEWS
from termdb.common.table import Row
from termdb.db.backends import Transaction
from termdb.db.store import Store
from termdb.db.tables.exact import SelectStatement
from termdb.db.tables.models import configurations, patterns, terms
from termdb.db.tables.views import ViewCount
from termdb.engine.counts.statistics import Statistics
from termdb.errors import InputError
from termdb.notation import Configuration, Term
from termdb.notation.configuration import PARITIES
from termdb.notation.term import has_parity_mark

_ROWS_PER_PAGE = 5_000
_LARGEST_SQL_INTEGER = 2**31 - 1
# This maps each column of termdb_configurations to its position in a row.
_POSITION = {column.name: position for position, column in enumerate(VIEWS["configurations"])}


def conditions(
    electrons: int | None, parity: str | None, term: str | Term | None, min_levels: int | None
) -> list[ColumnElement[bool]]:
    """Return the SQL conditions for those of the filters that are given."""
    found = []
    if electrons is not None:
        found.append(configurations.c.n_electrons == min(electrons, _LARGEST_SQL_INTEGER))
    if parity is not None:
        if parity not in PARITIES:
            raise InputError(f"parity is even or odd, not {parity!r}")
        found.append(configurations.c.parity == parity)
    if term is not None:
        found.append(_has_term(Term.parse(term) if isinstance(term, str) else term))
        if isinstance(term, str) and has_parity_mark(term):
            found.append(configurations.c.parity == "odd")
    if min_levels is not None:
        found.append(_has_nearly_enough_levels(min_levels))
    return found


def _has_term(term: Term) -> ColumnElement[bool]:
    return exists().where(
        terms.c.pattern_id == patterns.c.id, terms.c.two_s == term.two_s, terms.c.l == term.l
    )


def _has_nearly_enough_levels(min_levels: int) -> ColumnElement[bool]:
    # Past 2^63 SQLite compares floats. So the bound is kept within their range, and is lowered by
    # more than their rounding error. `read_in_pages` then makes the exact comparison.
    bound = min(min_levels, 10**200)
    margin = bound >> 48
    n_levels = type_coerce(cast(patterns.c.n_levels, Numeric), ViewCount)
    return n_levels >= bound - margin


def read_in_pages(
    store: Store, statement: SelectStatement, min_levels: int | None, limit: int | None
) -> Iterator[Row]:
    """Yield the rows of termdb_configurations that a statement selects and that have enough levels.

    No lock is held between pages, so the caller may write as it reads, or take its time.
    """
    rows_left = limit
    last_name = ""
    while rows_left != 0:
        page_size = _ROWS_PER_PAGE if rows_left is None else min(_ROWS_PER_PAGE, rows_left)
        page = statement.where(configurations.c.configuration > last_name).limit(page_size)
        rows = store.read(partial(Transaction.fetch, statement=page))
        if not rows:
            return
        last_name = rows[-1][_POSITION["configuration"]]
        if min_levels:
            rows = [row for row in rows if row[_POSITION["n_levels"]] >= min_levels]
        if rows_left is not None:
            rows_left -= len(rows)
        yield from rows


def statistics_of_row(row: Row) -> Statistics:
    """Make statistics with the totals in a row of termdb_configurations."""
    return Statistics.from_stored(
        Configuration.from_canonical(row[_POSITION["configuration"]]),
        n_states=row[_POSITION["n_states"]],
        n_terms=row[_POSITION["n_terms"]],
        n_levels=row[_POSITION["n_levels"]],
        hund_term=Term.parse(row[_POSITION["hund_term"]]),
    )
