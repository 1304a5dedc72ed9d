"""Reading a database. Nothing here creates, migrates or writes one."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Self

from sqlalchemy import FromClause, exists, func, select

from termdb.common.columns import FUNCTIONS, view_name
from termdb.common.integers import Integer, whole_or_none
from termdb.common.table import Column, Row, Table
from termdb.db import schema
from termdb.db.backends import Transaction
from termdb.db.counts.collections import SUMMED_VIEWS
from termdb.db.counts.statistics import read_statistics
from termdb.db.counts.writer import check_collection_name
from termdb.db.reading import comparisons, search
from termdb.db.reading import query as user_sql
from termdb.db.reading.streams import ViewStream
from termdb.db.store import Store, Target
from termdb.db.tables import exact, models
from termdb.db.tables.models import configurations, members
from termdb.engine.counts.statistics import Statistics
from termdb.errors import InputError, NoSchemaError, NotStoredError, warn
from termdb.notation import Configuration, Spec, Term, as_configuration, as_spec


@dataclass(frozen=True)
class Status:
    """What a database holds, as `Database.status` reports it.

    Attributes
    ----------
    database : str
        The file's path, or the URL without its password.
    schema : str
        The revision of the schema, such as ``"0004"``.
    configurations : int
        The number of configurations.
    patterns : int
        The number of patterns. Configurations whose open subshells differ only in n share one.
    ions : int
        The number of ions.
    collections : int
        The number of collections.
    arrays : int
        The number of transition arrays.
    bytes : int
        The size of the SQLite file, or of termdb's tables and indexes on a server.
    """

    database: str
    schema: str
    configurations: int
    patterns: int
    ions: int
    collections: int
    arrays: int
    bytes: int


class Repository:
    """The part of `Database` that only reads. It gives exact counts of any size.

    Parameters
    ----------
    target : path, URL or sqlalchemy.Engine, optional
        The database. By default it is the one that TERMDB_URL names, or else termdb.sqlite.
    """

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
        """Read the statistics of a configuration from its stored rows.

        Parameters
        ----------
        configuration : str or Configuration
            The configuration, in any spelling.

        Returns
        -------
        Statistics
            The stored counts.

        Raises
        ------
        NotStoredError
            If the configuration is not stored. ``configuration in database`` tests for that.
        DatabaseError
            If there is no database, or if the stored rows are damaged.

        Examples
        --------
        >>> import termdb
        >>> with termdb.connect("atoms.sqlite") as database:
        ...     added = database.add("3d5")
        ...     database.get("3d5").n_terms
        16
        """
        wanted = as_configuration(configuration)
        found = self.store.read(lambda tx: read_statistics(tx, wanted))
        if found is None:
            raise NotStoredError(f"{wanted} is not stored in {self.store.name}")
        return found

    def lookup(self, spec: str | Spec) -> Statistics:
        """Read statistics from the database if they are stored, and compute them if not.

        Parameters
        ----------
        spec : str, Configuration or Superconfiguration
            The configuration or superconfiguration, in any spelling.

        Returns
        -------
        Statistics
            The counts. Nothing is stored, and the database need not exist.

        Raises
        ------
        NotationError
            If the text cannot be read.

        Examples
        --------
        >>> import termdb
        >>> with termdb.connect("atoms.sqlite") as database:
        ...     database.lookup("4f7").n_levels
        327
        """
        wanted = as_spec(spec)
        if not isinstance(wanted, Configuration):
            return Statistics(wanted)
        try:
            return self.get(wanted)
        except (NotStoredError, NoSchemaError):
            return Statistics(wanted)

    def __contains__(self, configuration: str | Configuration) -> bool:
        name = str(as_configuration(configuration))
        return name in self.summaries([name])

    def summaries(self, names: Collection[str]) -> dict[str, Row]:
        """Read the totals of many configurations at once.

        Parameters
        ----------
        names : collection of str
            Configurations in their canonical spelling.

        Returns
        -------
        dict
            The row of ``termdb_configurations`` for each name that is stored.

        Examples
        --------
        >>> import termdb
        >>> with termdb.connect("carbon.sqlite") as database:
        ...     added = database.add("2p2")
        ...     list(database.summaries(["2p2", "2p3"]))
        ['2p2']
        """

        def read(tx: Transaction) -> list[Row]:
            is_wanted = tx.among(configurations.c.configuration, names)
            return tx.fetch(exact.view_rows("configurations").where(is_wanted))

        try:
            rows = self.store.read(read)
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
        """Find the stored configurations that pass every filter.

        Parameters
        ----------
        electrons : int, optional
            The number of electrons.
        parity : {"even", "odd"}, optional
            The parity.
        term : str or Term, optional
            A term that must occur. With a parity mark, as in ``"4S*"``, it must be odd too.
        min_levels : int, optional
            The least number of levels.
        collection : str, optional
            A collection to which the configurations must belong.
        limit : int, optional
            The greatest number of results.

        Returns
        -------
        iterator of Statistics
            The configurations in the order of their spelling. Their totals are the stored ones.
            Their distributions are computed when they are asked for, so the results stay small and
            can be used after the database is closed.

        Raises
        ------
        InputError
            If a number is negative, or if the parity or the term cannot be read.
        NotStoredError
            If there is no such collection.

        Examples
        --------
        >>> import termdb
        >>> with termdb.connect("light.sqlite") as database:
        ...     added = database.add(["2p2", "2p3", "2p4"])
        ...     [found.n_states for found in database.find(term="3P")]
        [15, 15]
        """
        rows = self.find_rows(electrons, parity, term, min_levels, collection, limit)
        return map(search.statistics_of_row, rows)

    def find_rows(
        self,
        electrons: Integer | None = None,
        parity: str | None = None,
        term: str | Term | None = None,
        min_levels: Integer | None = None,
        collection: str | None = None,
        limit: Integer | None = None,
    ) -> Iterator[Row]:
        """Find the same configurations as `find`, as rows of ``termdb_configurations``.

        :meta private:
        """
        electrons = _count_or_none(electrons, "electrons")
        min_levels = _count_or_none(min_levels, "levels")
        limit = _count_or_none(limit, "rows")
        statement = exact.view_rows("configurations", collection)
        statement = statement.where(*search.conditions(electrons, parity, term, min_levels))
        self.store.read(lambda tx: self.require_collection(tx, collection))
        return search.read_in_pages(self.store, statement, min_levels, limit)

    def require_collection(self, tx: Transaction, collection: str | None) -> None:
        """Refuse the name of a collection that does not exist. None is accepted.

        :meta private:
        """
        if collection is None:
            return
        check_collection_name(collection)
        if not collection.isascii():
            tx.require_storable([collection])
        has_members = exists().where(members.c.collection == collection)
        if not tx.connection.scalar(select(has_members)):
            raise NotStoredError(f"there is no collection {collection!r} in {self.store.name}")

    @contextmanager
    def stream(self, view: str, collection: str | None = None) -> Iterator[ViewStream]:
        """Read a view from one snapshot, in memory that does not grow with the number of rows.

        Use it in a ``with`` block, and take the rows inside the block.

        Parameters
        ----------
        view : str
            The view's name, with or without ``termdb_``.
        collection : str, optional
            A collection to which the rows are restricted.

        Yields
        ------
        ViewStream
            An iterable of the rows, which also has the view's `columns`.

        Raises
        ------
        InputError
            If there is no such view or collection.
        SchemaError
            If the database must be upgraded before it has this view.

        Examples
        --------
        >>> import termdb
        >>> with termdb.connect("sodium.sqlite") as database:
        ...     added = database.add("3p1")
        ...     with database.stream("levels") as rows:
        ...         for row in rows:
        ...             print(row)
        ('3p1', 0.5, 1)
        ('3p1', 1.5, 1)
        """
        name = view_name(view)
        needed = schema.LATER.get(f"termdb_{name}")
        with self.store.snapshot() as tx:
            # A summed view is computed in Python, from tables that every schema has.
            if needed and name not in SUMMED_VIEWS:
                schema.require(tx, self.store.name, needed)
            self.require_collection(tx, collection)
            yield ViewStream(tx, name, collection)

    def view(self, view: str, collection: str | None = None) -> Table:
        """Read a whole view, or a collection's part of it, into memory.

        Parameters
        ----------
        view : str
            The view's name, with or without ``termdb_``.
        collection : str, optional
            A collection to which the rows are restricted.

        Returns
        -------
        Table
            The rows, in the same order on SQLite and PostgreSQL, with exact counts.

        Raises
        ------
        InputError
            If there is no such view or collection.
        SchemaError
            If the database must be upgraded before it has this view.

        Examples
        --------
        >>> import termdb
        >>> with termdb.connect("sodium.sqlite") as database:
        ...     added = database.add("3p1")
        ...     database.view("levels").rows
        [('3p1', 0.5, 1), ('3p1', 1.5, 1)]
        """
        with self.stream(view, collection) as stream:
            return Table(stream.columns, list(stream))

    @contextmanager
    def stream_sql(
        self, query: str, parameters: user_sql.Parameters = None
    ) -> Iterator[tuple[tuple[Column, ...], Iterator[Row]]]:
        """Run one read-only query, and give its rows as they come.

        Use it in a ``with`` block, and take the rows inside the block.

        Parameters
        ----------
        query : str
            One SELECT statement, as for `sql`.
        parameters : list or dict, optional
            A list fills each ``?`` in the query, and a dict fills each ``:name``.

        Yields
        ------
        columns : tuple of Column
            The columns of the result.
        rows : iterator of tuple
            The rows of the result.

        Raises
        ------
        InputError
            If the query is wrong, or would change the database.

        Examples
        --------
        >>> import termdb
        >>> query = "SELECT j FROM termdb_levels ORDER BY j"
        >>> with termdb.connect("sodium.sqlite") as database:
        ...     added = database.add("3p1")
        ...     with database.stream_sql(query) as (columns, rows):
        ...         columns[0].name, next(rows)
        ('j', (0.5,))
        """
        dialect = self.store.backend.engine.dialect.name
        sql, values = user_sql.prepare(query, parameters, dialect)
        with self.store.snapshot() as tx:
            # These are read first, since PostgreSQL answers nothing more after a query has failed.
            revision = schema.revision(tx)
            notes = comparisons.notes(tx, sql, values)
            try:
                with tx.query(sql, values) as result:
                    warn(notes)
                    yield user_sql.distinct_columns(result.names), result.rows
            except InputError as error:
                table = user_sql.unknown_table(str(error))
                if table in schema.LATER:
                    schema.require_current(revision, self.store.name, schema.LATER[table])
                if dialect == "postgresql" and user_sql.unknown_function(str(error)) in FUNCTIONS:
                    schema.require_current(revision, self.store.name, schema.FUNCTIONS_REVISION)
                hint = user_sql.hint(str(error))
                if hint:
                    raise InputError(f"{error}{hint}") from None
                raise

    def sql(self, query: str, parameters: user_sql.Parameters = None) -> Table:
        """Run one read-only query, and return its whole result.

        The query may use termdb's SQL functions, such as ``termdb_n_levels('3d5 4s')``. If it
        compares a view's configuration with text that is not canonical or not stored, a
        `TermdbWarning` says what to write instead.

        Parameters
        ----------
        query : str
            One SELECT statement. In it, ``canonical('[Ar] 3d6')`` stands for the spelling that the
            views use.
        parameters : list or dict, optional
            A list fills each ``?`` in the query, and a dict fills each ``:name``.

        Returns
        -------
        Table
            The result's columns and rows.

        Raises
        ------
        InputError
            If the query is wrong, or would change the database.

        Examples
        --------
        >>> import termdb
        >>> query = "SELECT term FROM termdb_terms WHERE configuration = ? AND multiplicity = ?"
        >>> with termdb.connect("atoms.sqlite") as database:
        ...     added = database.add("2p2")
        ...     database.sql(query, ["2p2", 3]).rows
        [('3P',)]
        """
        with self.stream_sql(query, parameters) as (columns, rows):
            return Table(columns, list(rows))

    def status(self) -> Status:
        """Count what the database holds.

        Returns
        -------
        Status
            The schema's revision, the numbers of stored things, and the size in bytes.

        Raises
        ------
        NoSchemaError
            If there is no termdb database at that place.

        Examples
        --------
        >>> import termdb
        >>> with termdb.connect("alkali.sqlite") as database:
        ...     added = database.add(["2p1", "3p1"])
        ...     status = database.status()
        >>> status.configurations, status.patterns
        (2, 1)
        """

        def read(tx: Transaction) -> Status:
            collections = select(members.c.collection).distinct().subquery()
            return Status(
                database=self.store.name,
                schema=str(schema.revision(tx)),
                configurations=_count_rows(tx, configurations),
                patterns=_count_rows(tx, models.patterns),
                ions=_count_rows(tx, models.ions),
                collections=_count_rows(tx, collections),
                arrays=_count_rows(tx, models.arrays),
                bytes=tx.size(),
            )

        return self.store.read(read)


def _count_rows(tx: Transaction, table: FromClause) -> int:
    return tx.connection.execute(select(func.count()).select_from(table)).scalar_one()


def _count_or_none(value: Integer | None, what: str) -> int | None:
    number = whole_or_none(value, f"the number of {what}")
    if number is not None and number < 0:
        raise InputError(f"the number of {what} is {number}, but cannot be negative")
    return number
