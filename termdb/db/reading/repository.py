"""Reading a database. Nothing here creates, migrates or writes one."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, Self

from sqlalchemy import Numeric, cast, exists, func, select, type_coerce

from termdb.common.columns import view_name
from termdb.common.integers import Integer, whole_or_none
from termdb.common.table import Column, Row, Table
from termdb.db import schema
from termdb.db.backends import Transaction
from termdb.db.counts.collections import SUMMED_VIEWS
from termdb.db.counts.statistics import read_statistics, totals_of
from termdb.db.counts.writer import check_collection_name
from termdb.db.reading import query as user_sql
from termdb.db.reading.streams import ViewStream
from termdb.db.store import Store, Target
from termdb.db.tables import exact, models
from termdb.db.tables.views import ViewCount
from termdb.engine.counts.statistics import Statistics
from termdb.errors import InputError, NoSchemaError, NotStoredError
from termdb.notation import Configuration, Spec, Term, as_configuration, as_spec
from termdb.notation.configuration import PARITIES
from termdb.notation.term import has_parity_mark

c, p, m = models.configurations, models.patterns, models.members

_PAGE = 5_000


@dataclass(frozen=True)
class Status:
    database: str
    schema: str
    configurations: int
    patterns: int
    ions: int
    collections: int
    arrays: int
    bytes: int


class Repository:
    """Exact counts of any size, from SQLite or PostgreSQL."""

    def __init__(self, target: Target = None) -> None:
        self.store = Store(target)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"<termdb database {self.store.name}>"

    def close(self) -> None:
        """Release termdb's connections. A host's Engine is left as it is."""
        self.store.close()

    def get(self, configuration: str | Configuration) -> Statistics:
        """The statistics of a stored configuration, from its stored rows."""
        wanted = as_configuration(configuration)
        found = self.store.read(lambda tx: read_statistics(tx, wanted))
        if found is None:
            raise NotStoredError(f"{wanted} is not stored in {self.store.name}")
        return found

    def lookup(self, spec: str | Spec) -> Statistics:
        """Like `get`, but what is not stored is computed."""
        wanted = as_spec(spec)
        try:
            return self.get(wanted) if isinstance(wanted, Configuration) else Statistics(wanted)
        except (NotStoredError, NoSchemaError):
            return Statistics(wanted)

    def __contains__(self, configuration: str | Configuration) -> bool:
        return bool(self.summaries([str(as_configuration(configuration))]))

    def summaries(self, names: Collection[str]) -> dict[str, Row]:
        """The `termdb_configurations` rows of those canonical spellings that are stored."""
        statement = exact.view_rows("configurations")
        try:
            rows = self.store.read(
                lambda tx: tx.fetch(statement.where(tx.among(c.c.configuration, names)))
            )
        except NoSchemaError:
            return {}
        return {row[0]: row for row in rows}

    def find(
        self,
        *,
        electrons: Integer | None = None,
        parity: str | None = None,
        term: str | Term | None = None,
        min_levels: Integer | None = None,
        collection: str | None = None,
        limit: Integer | None = None,
    ) -> Iterator[Statistics]:
        """The stored configurations that pass every filter, in order of their spelling.

        Their totals are the stored ones. Their distributions are computed when asked for, so the
        results stay small and outlive the connection.
        """
        rows = self.find_rows(electrons, parity, term, min_levels, collection, limit)
        return (
            Statistics.from_stored(Configuration.from_canonical(row[0]), **totals_of(row[4:8]))
            for row in rows
        )

    def find_rows(
        self,
        electrons: Integer | None = None,
        parity: str | None = None,
        term: str | Term | None = None,
        min_levels: Integer | None = None,
        collection: str | None = None,
        limit: Integer | None = None,
    ) -> Iterator[Row]:
        """As `find`, giving rows of `termdb_configurations`."""
        electrons = _how_many(electrons, "electrons")
        min_levels, limit = _how_many(min_levels, "levels"), _how_many(limit, "rows")
        statement = exact.view_rows("configurations", collection)
        if electrons is not None:
            statement = statement.where(c.c.n_electrons == min(electrons, 2**31 - 1))
        if parity is not None:
            if parity not in PARITIES:
                raise InputError(f"parity is even or odd, not {parity!r}")
            statement = statement.where(c.c.parity == parity)
        if term is not None:
            statement = statement.where(*_having_term(term))
        if min_levels is not None:
            # SQLite compares floats past 2^63, so a little more is fetched, and sifted below.
            floor = min(min_levels, 10**200)
            levels = type_coerce(cast(p.c.n_levels, Numeric), ViewCount)
            statement = statement.where(levels >= floor - (floor >> 48))
        self.store.read(lambda tx: self.require_collection(tx, collection))
        return self._pages(statement, min_levels or 0, limit)

    def _pages(self, statement: Any, min_levels: int, limit: int | None) -> Iterator[Row]:
        """No lock is held between pages, so the caller may write as it reads, or take its time."""
        left, after = limit, ""
        while left != 0:
            page = statement.where(c.c.configuration > after).limit(min(_PAGE, left or _PAGE))
            rows = self.store.read(lambda tx: tx.fetch(page))  # noqa: B023
            if not rows:
                return
            after = rows[-1][0]
            rows = [row for row in rows if not min_levels or row[6] >= min_levels]
            left = None if left is None else left - len(rows)
            yield from rows

    def require_collection(self, tx: Transaction, collection: str | None) -> None:
        if collection is None:
            return
        check_collection_name(collection)
        if not tx.column(select(exists().where(m.c.collection == collection)))[0]:
            raise NotStoredError(f"there is no collection {collection!r} in {self.store.name}")

    @contextmanager
    def stream(self, view: str, collection: str | None = None) -> Iterator[ViewStream]:
        """A view's rows from one snapshot, in memory that does not grow with their number."""
        name = view_name(view)
        with self.store.snapshot() as tx:
            if name not in SUMMED_VIEWS and (needed := schema.LATER.get(f"termdb_{name}")):
                schema.require(tx, self.store.name, needed)
            self.require_collection(tx, collection)
            yield ViewStream(tx, name, collection)

    def view(self, view: str, collection: str | None = None) -> Table:
        """A whole view, or a collection's part of it, in memory."""
        with self.stream(view, collection) as stream:
            return Table(stream.columns, list(stream))

    @contextmanager
    def stream_sql(
        self, query: str, parameters: user_sql.Parameters = None
    ) -> Iterator[tuple[tuple[Column, ...], Iterator[Row]]]:
        prepared = user_sql.prepare(query, parameters, self.store.backend.engine.dialect.name)
        with self.store.snapshot() as tx:
            found = schema.revision(tx)
            try:
                with tx.query(*prepared) as (names, rows):
                    yield user_sql.distinct_columns(names), rows
            except InputError as error:
                if needed := schema.LATER.get(user_sql.unknown_table(str(error)) or ""):
                    schema.require_current(found, self.store.name, needed)
                if hint := user_sql.hint(str(error)):
                    raise InputError(f"{error}{hint}") from None
                raise

    def sql(self, query: str, parameters: user_sql.Parameters = None) -> Table:
        """The result of one read-only query. A list fills each `?`, or a dict each `:name`."""
        with self.stream_sql(query, parameters) as (columns, rows):
            return Table(columns, list(rows))

    def status(self) -> Status:
        def read(tx: Transaction) -> Status:
            collections = select(m.c.collection).distinct().subquery()
            tables = (c, p, models.ions, collections, models.arrays)
            counts = [tx.column(select(func.count()).select_from(t))[0] for t in tables]
            return Status(self.store.name, str(schema.revision(tx)), *counts, bytes=tx.size())  # type: ignore[misc]

        return self.store.read(read)


def _how_many(value: Integer | None, what: str) -> int | None:
    number = whole_or_none(value, f"the number of {what}")
    if number is not None and number < 0:
        raise InputError(f"the number of {what} is {number}, but cannot be negative")
    return number


def _having_term(term: str | Term) -> list[Any]:
    wanted, t = Term.parse(term) if isinstance(term, str) else term, models.terms
    occurs = exists().where(t.c.pattern_id == p.c.id, t.c.two_s == wanted.two_s, t.c.l == wanted.l)
    marked_odd = isinstance(term, str) and has_parity_mark(term)
    return [occurs, c.c.parity == "odd"] if marked_odd else [occurs]
