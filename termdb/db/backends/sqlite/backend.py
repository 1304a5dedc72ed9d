"""SQLite: multi-row inserts, and one writer at a time."""

import getpass
import json
import os
import sqlite3
from collections.abc import Collection, Iterator, Sequence
from contextlib import closing, contextmanager, nullcontext, suppress
from itertools import chain
from typing import Any, Self

from sqlalchemy import (
    URL,
    Column,
    ColumnElement,
    Connection,
    Engine,
    NullPool,
    StaticPool,
    Table,
    create_engine,
    func,
)
from sqlalchemy.exc import OperationalError

from termdb.common.table import Row
from termdb.db.backends.base import (
    Backend,
    Failure,
    QueryResult,
    Transaction,
    shared_connection_error,
)
from termdb.db.backends.sqlite.file import SQLiteFile, file_of, primary_code
from termdb.db.tables.types import Count, sqlite_count
from termdb.engine.packing import Counts
from termdb.errors import InputError

# Longer statements take more time to compile than they save.
_PARAMETERS = 2_400

_READING = {
    sqlite3.SQLITE_SELECT,
    sqlite3.SQLITE_READ,
    sqlite3.SQLITE_FUNCTION,
    sqlite3.SQLITE_RECURSIVE,
}
_READING_PRAGMAS = {"table_info", "table_xinfo", "table_list", "index_list", "index_info"}


class SQLiteTransaction(Transaction):
    product, oldest_version = "SQLite", (3, 24)

    def values(self, values: Collection[Any], like: ColumnElement[Any]) -> ColumnElement[Any]:
        return func.json_each(json.dumps(list(values))).table_valued("value").c.value

    def lock(self, exclusive: bool = False) -> None:
        # A transaction that reads first and writes later could not wait for the lock.
        if not self.driver.in_transaction:
            self.connection.exec_driver_sql("BEGIN IMMEDIATE")

    def lock_early(self) -> None:
        if self.driver.in_transaction:
            # The host's own BEGIN took no lock. A write that changes nothing takes it.
            with suppress(OperationalError):  # No such table yet; any other failure will recur.
                self.connection.exec_driver_sql("DELETE FROM termdb_alembic_version WHERE 0")
        self.lock()

    def in_autocommit(self) -> bool:
        manual = (
            self.driver.isolation_level is None or getattr(self.driver, "autocommit", 0) is True
        )
        return manual and not self.driver.in_transaction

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
        width = len(columns)
        limit = getattr(self.driver, "getlimit", None)  # An asynchronous driver has none.
        allowed = limit(sqlite3.SQLITE_LIMIT_VARIABLE_NUMBER) if limit else 999
        step = min(_PARAMETERS, allowed) // width * width
        names = ", ".join(column.name for column in columns)
        # OR ROLLBACK spares SQLite a journal for each statement; any failure ends the batch anyway.
        head = f"INSERT OR ROLLBACK INTO {columns[0].table.name} ({names}) VALUES "
        row = f"({','.join('?' * width)})"
        whole = len(cells) // step * step
        with closing(self.connection.connection.cursor()) as cursor:
            if whole:
                chunks: Any = (cells[i : i + step] for i in range(0, whole, step))
                cursor.executemany(head + ",".join([row] * (step // width)), chunks)
            if rest := cells[whole:]:
                cursor.execute(head + ",".join([row] * (len(rest) // width)), rest)

    def references(self, table: Table) -> list[tuple[str | None, str, str, str]]:
        query = (
            """SELECT NULL, m.name, k."from", coalesce(k."to", ?) """
            "FROM sqlite_master m, pragma_foreign_key_list(m.name) k "
            """WHERE m.type = 'table' AND lower(k."table") = ?"""
        )
        values = next(iter(table.primary_key)).name, table.name
        return list(map(tuple, self.connection.exec_driver_sql(query, values)))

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
        refused = []

        def authorize(action: int, subject: str | None, *_: str | None) -> int:
            # The first use of a table-valued function is reported as an update of the schema.
            declaring = action == sqlite3.SQLITE_UPDATE and subject == "sqlite_master"
            pragma = action == sqlite3.SQLITE_PRAGMA and (subject or "").lower() in _READING_PRAGMAS
            if action in _READING or declaring or pragma:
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
                yield [column[0] for column in cursor.description], iter(cursor)
        except sqlite3.Error as error:
            code = primary_code(error)
            if code == sqlite3.SQLITE_INTERRUPT:
                raise KeyboardInterrupt from None
            if refused or code == sqlite3.SQLITE_READONLY:
                raise InputError("termdb sql only reads: write one SELECT") from None
            if code in (None, sqlite3.SQLITE_ERROR, sqlite3.SQLITE_MISMATCH, sqlite3.SQLITE_TOOBIG):
                raise InputError(f"the query failed: {error}") from None
            raise
        finally:
            self.driver.set_authorizer(None)
            self.driver.set_progress_handler(None, 0)

    def grant(self, role: str, write: bool) -> list[str]:
        raise InputError("SQLite has no roles: the file's permissions decide who reads and writes")


def _storable(columns: Sequence[Column[Any]], cells: list[Any]) -> list[Any]:
    for i, column in enumerate(columns):
        if isinstance(column.type, Count) and max(cells[i :: len(columns)], default=0) >= 2**63:
            cells[i :: len(columns)] = map(sqlite_count, cells[i :: len(columns)])
    return cells


class SQLite(Backend):
    transaction_class = SQLiteTransaction

    def __init__(self, engine: Engine, owned: bool = False, file: SQLiteFile | None = None) -> None:
        super().__init__(engine, owned)
        self.file = file

    @classmethod
    def open(cls, url: URL) -> Self:
        if url.host or url.username:
            raise InputError("a SQLite URL has no host: write sqlite:///file, or just the path")
        if (file := file_of(url)) is None:
            place = url if "uri" in url.query else "sqlite://"
            options = {"check_same_thread": False}
            return cls(create_engine(place, poolclass=StaticPool, connect_args=options), True)
        # No pool: an idle connection would keep other writers from putting the file to rest.
        return cls(create_engine("sqlite://", creator=file.connect, poolclass=NullPool), True, file)

    @property
    def name(self) -> str:
        return str(self.file.path if self.file else self.engine.url.database or "memory")

    def is_same(self, other: Backend) -> bool:
        try:
            return super().is_same(other) or os.path.samefile(self.name, other.name)
        except (OSError, ValueError):
            return False

    @contextmanager
    def begin(self, connection: Connection, write: bool) -> Iterator[Transaction]:
        tx = SQLiteTransaction(connection)
        if tx.driver.in_transaction and getattr(tx.driver, "autocommit", True) is not False:
            raise shared_connection_error()
        if write:
            with connection.begin():
                tx.lock()
                with self.file.side_files.journal(tx.driver) if self.file else nullcontext():
                    yield tx
            return
        driver = tx.driver
        was_query_only = driver.execute("PRAGMA query_only").fetchone()[0]
        driver.execute("PRAGMA query_only = ON")
        try:
            with connection.begin():
                if not driver.in_transaction:
                    driver.execute("BEGIN")
                yield tx
        finally:
            if not was_query_only and not connection.invalidated:
                driver.execute("PRAGMA query_only = OFF")

    def diagnose(self, error: BaseException) -> tuple[Failure, str] | None:
        if not isinstance(error, sqlite3.Error):
            return None
        code = primary_code(error)
        if code in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED, sqlite3.SQLITE_PROTOCOL):
            return Failure.BUSY, "another program is using it"
        refused = code in (sqlite3.SQLITE_READONLY, sqlite3.SQLITE_CANTOPEN)
        if refused and self.file and self.file.blocked_by_another_user():
            return Failure.BUSY, (
                "its -wal, -shm or -journal file belongs to another user, who can give it the "
                "database's group with chgrp"
            )
        if "no such table: json_each" in str(error):
            return Failure.FATAL, "this Python's SQLite was built without JSON, which termdb needs"
        causes: dict[int | None, str] = {
            sqlite3.SQLITE_NOTADB: "the file is not a database",
            sqlite3.SQLITE_CORRUPT: "the file is damaged: restore it from a copy",
            sqlite3.SQLITE_FULL: "the disk is full. What was committed is whole: make room, and "
            "run the same command again",
            sqlite3.SQLITE_IOERR: "the disk cannot be read or written; it may be full or over "
            "quota. What was committed is whole",
            sqlite3.SQLITE_READONLY: "the file or its folder cannot be written",
            sqlite3.SQLITE_CANTOPEN: "the file cannot be opened or created: check the "
            "permissions of the file and of its folder",
        }
        return Failure.FATAL, causes.get(code, str(error))

    def prepare_to_write(self) -> None:
        if self.file:
            self.file.wake()

    def finish_writing(self) -> None:
        if self.file:
            self.file.rest()
