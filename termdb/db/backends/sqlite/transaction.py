"""A transaction on SQLite, which writes by multi-row inserts and is the only writer."""

import getpass
import json
import os
import sqlite3
from collections.abc import Collection, Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from itertools import chain, groupby
from operator import itemgetter
from typing import Any

from sqlalchemy import (
    Column,
    ColumnElement,
    Table,
    func,
)
from sqlalchemy.exc import OperationalError

from termdb.common.table import Row
from termdb.db.backends.base import (
    IncomingKey,
    QueryResult,
    Transaction,
    only_reads,
)
from termdb.db.backends.sqlite.file import primary_code
from termdb.db.backends.sqlite.functions import functions_of
from termdb.db.tables.types import SQLITE_INTEGER_LIMIT, Count, sqlite_count
from termdb.engine.packing import Counts
from termdb.errors import InputError

# Longer statements take more time to compile than they save.
_PARAMETERS_PER_STATEMENT = 2_400
# Every SQLite allows this many, unless it was built to allow fewer.
_DEFAULT_PARAMETER_LIMIT = 999

# These errors blame a user's query. None stands for an error that the driver itself raised.
_FAULTS_OF_THE_QUERY = (None, sqlite3.SQLITE_ERROR, sqlite3.SQLITE_MISMATCH, sqlite3.SQLITE_TOOBIG)
_READING_ACTIONS = {
    sqlite3.SQLITE_SELECT,
    sqlite3.SQLITE_READ,
    sqlite3.SQLITE_FUNCTION,
    sqlite3.SQLITE_RECURSIVE,
}
_READING_PRAGMAS = {"table_info", "table_xinfo", "table_list", "index_list", "index_info"}


class SQLiteTransaction(Transaction):
    """The operations of `Transaction`, as SQLite does them."""

    product = "SQLite"
    oldest_version = (3, 24)

    def values(self, values: Collection[Any], like: ColumnElement[Any]) -> ColumnElement[Any]:
        return func.json_each(json.dumps(list(values))).table_valued("value").c.value

    def lock(self, exclusive: bool = False) -> None:
        # A transaction that reads first and writes later could not wait for the lock.
        if not self.driver.in_transaction:
            self.connection.exec_driver_sql("BEGIN IMMEDIATE")

    def lock_early(self) -> None:
        if self.driver.in_transaction:
            # The host's own BEGIN took no lock. A write that changes nothing takes it.
            # The table may not exist yet. Any other failure will come again, and be reported then.
            with suppress(OperationalError):
                self.connection.exec_driver_sql("DELETE FROM termdb_alembic_version WHERE 0")
        self.lock()

    def in_autocommit(self) -> bool:
        if self.driver.in_transaction:
            return False
        # Python 3.12 added `autocommit`. Its default is a constant that is neither True nor False.
        autocommit = getattr(self.driver, "autocommit", None)
        return self.driver.isolation_level is None or autocommit is True

    @contextmanager
    def tolerating_damage(self) -> Iterator[None]:
        before = self.driver.text_factory
        self.driver.text_factory = lambda data: data.decode(errors="replace")
        try:
            yield
        finally:
            self.driver.text_factory = before

    def lock_arrays(self) -> None:
        self.lock()

    def lock_lists(self) -> None:
        self.lock()

    def has_table(self, name: str) -> bool:
        query = "SELECT 1 FROM sqlite_master WHERE type = 'table' AND name = ?"
        return self.connection.exec_driver_sql(query, (name,)).first() is not None

    def append_array(self, table: Table, rows: Counts) -> None:
        cells = rows.ravel().tolist()
        if rows.dtype.hasobject:
            self.append(table, cells)
        else:
            self._insert(list(table.c), cells)

    def append(self, table: Table, cells: list[Any]) -> None:
        self._insert(list(table.c), _storable(list(table.c), cells))

    def append_rows(self, table: Table, rows: Sequence[Row]) -> None:
        self.append(table, list(chain.from_iterable(rows)))

    def insert_new(self, columns: Sequence[Column[Any]], rows: Sequence[Row]) -> list[Any]:
        # This transaction is the only writer, so what is absent now stays so.
        new = set(self.absent(columns[0], [row[0] for row in rows]))
        cells = list(chain.from_iterable(row for row in rows if row[0] in new))
        self._insert(columns, _storable(columns, cells))
        return list(new)

    def _insert(self, columns: Sequence[Column[Any]], cells: list[Any]) -> None:
        """Insert rows that are laid end to end, as many to a statement as is fastest."""
        width = len(columns)
        rows_per_statement = min(_PARAMETERS_PER_STATEMENT, self._parameter_limit()) // width
        step = rows_per_statement * width
        end_of_full_statements = len(cells) // step * step
        rest = cells[end_of_full_statements:]
        with closing(self.connection.connection.cursor()) as cursor:
            if end_of_full_statements:
                starts = range(0, end_of_full_statements, step)
                chunks: Any = (cells[start : start + step] for start in starts)
                cursor.executemany(_insert_statement(columns, rows_per_statement), chunks)
            if rest:
                cursor.execute(_insert_statement(columns, len(rest) // width), rest)

    def _parameter_limit(self) -> int:
        if not hasattr(self.driver, "getlimit"):  # An asynchronous driver cannot be asked.
            return _DEFAULT_PARAMETER_LIMIT
        return int(self.driver.getlimit(sqlite3.SQLITE_LIMIT_VARIABLE_NUMBER))

    def references(self, table: Table) -> list[IncomingKey]:
        query = (
            """SELECT m.name, k.id, k."from", k."to" """
            "FROM sqlite_master m, pragma_foreign_key_list(m.name) k "
            """WHERE m.type = 'table' AND lower(k."table") = ? ORDER BY m.name, k.id, k.seq"""
        )
        rows = self.connection.exec_driver_sql(query, (table.name,))
        keys = []
        for (name, _), parts in groupby(rows, key=itemgetter(0, 1)):
            _, _, columns, referred = zip(*parts, strict=True)
            if None in referred:  # A foreign key that names no column refers to the primary key.
                referred = tuple(table.primary_key.columns.keys()[: len(columns)])
            keys.append(IncomingKey(None, name, columns, referred))
        return keys

    def user(self) -> str:
        try:
            return getpass.getuser()
        except (KeyError, OSError):  # Containers often run under a number that has no name.
            return f"uid {os.getuid()}"

    def size(self) -> int:
        query = "SELECT page_count * page_size FROM pragma_page_count, pragma_page_size"
        return int(self.connection.exec_driver_sql(query).scalar_one())

    @contextmanager
    def query(self, sql: str, values: Sequence[Any]) -> Iterator[QueryResult]:
        functions = functions_of(self.connection)
        refused = []

        def authorize(action: int, subject: str | None, *_: str | None) -> int:
            if _action_only_reads(action, subject):
                return sqlite3.SQLITE_OK
            refused.append(action)
            return sqlite3.SQLITE_DENY

        self.driver.set_authorizer(authorize)
        # Running any Python code from time to time lets Ctrl-C stop a long query.
        self.driver.set_progress_handler(lambda: 0, 100_000)
        try:
            with closing(self.driver.cursor()) as cursor:
                cursor.execute(sql, values)
                if cursor.description is None:
                    raise InputError("there is no query in that SQL: write one SELECT")
                names = [column[0] for column in cursor.description]
                yield QueryResult(names, iter(cursor))
        except sqlite3.Error as error:
            cause = functions.cause_of(error)
            if isinstance(cause, InputError):
                raise InputError(f"the query failed: {cause}") from None
            if cause is not None:
                raise cause from None
            code = primary_code(error)
            if code == sqlite3.SQLITE_INTERRUPT:
                raise KeyboardInterrupt from None
            if refused or code == sqlite3.SQLITE_READONLY:
                raise InputError(only_reads()) from None
            if code in _FAULTS_OF_THE_QUERY:
                raise InputError(f"the query failed: {error}") from None
            raise
        finally:
            self.driver.set_authorizer(None)
            self.driver.set_progress_handler(None, 0)

    def grant(self, role: str, write: bool) -> list[str]:
        raise InputError("SQLite has no roles: the file's permissions decide who reads and writes")


def _action_only_reads(action: int, subject: str | None) -> bool:
    """Return whether a step that SQLite's authorizer reports leaves the database unchanged."""
    if action == sqlite3.SQLITE_PRAGMA:
        return (subject or "").lower() in _READING_PRAGMAS
    if action == sqlite3.SQLITE_UPDATE:
        # The first use of a table-valued function is reported as an update of the schema.
        return subject == "sqlite_master"
    return action in _READING_ACTIONS


def _insert_statement(columns: Sequence[Column[Any]], n_rows: int) -> str:
    names = ", ".join(column.name for column in columns)
    row = f"({','.join('?' * len(columns))})"
    rows = ",".join([row] * n_rows)
    # OR ROLLBACK spares SQLite a journal for each statement. Any failure ends the batch anyway.
    return f"INSERT OR ROLLBACK INTO {columns[0].table.name} ({names}) VALUES {rows}"


def _storable(columns: Sequence[Column[Any]], cells: list[Any]) -> list[Any]:
    """Replace each count that is too large for SQLite by its digits, and return the same list."""
    width = len(columns)
    for position, column in enumerate(columns):
        if not isinstance(column.type, Count):
            continue
        counts = cells[position::width]
        if max(counts, default=0) >= SQLITE_INTEGER_LIMIT:
            cells[position::width] = map(sqlite_count, counts)
    return cells
