"""Connecting to SQLite, and reading its errors."""

import os
import sqlite3
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from typing import Self

from sqlalchemy import (
    URL,
    Connection,
    Engine,
    NullPool,
    StaticPool,
    create_engine,
)

from termdb.db.backends.base import (
    Backend,
    Diagnosis,
    Failure,
    Transaction,
    run_again,
    shared_connection_error,
)
from termdb.db.backends.sqlite.file import SQLiteFile, file_of, primary_code
from termdb.db.backends.sqlite.transaction import SQLiteTransaction
from termdb.errors import InputError


class SQLite(Backend):
    """A SQLite database. `file` is None if it is in memory, or if a host opened it."""

    transaction_class = SQLiteTransaction

    def __init__(self, engine: Engine, owned: bool = False, file: SQLiteFile | None = None) -> None:
        super().__init__(engine, owned)
        self.file = file

    @classmethod
    def open(cls, url: URL) -> Self:
        if url.host or url.username:
            raise InputError("a SQLite URL has no host: write sqlite:///file, or just the path")
        file = file_of(url)
        if file is None:
            # A database in memory lives as long as its connection, so all threads share one.
            place = url if "uri" in url.query else "sqlite://"
            options = {"check_same_thread": False}
            engine = create_engine(place, poolclass=StaticPool, connect_args=options)
        else:
            # An idle connection in a pool would keep other writers from putting the file to rest.
            engine = create_engine("sqlite://", creator=file.connect, poolclass=NullPool)
        return cls(engine, owned=True, file=file)

    @property
    def name(self) -> str:
        if self.file:
            return str(self.file.path)
        return self.engine.url.database or "memory"

    def is_same(self, other: Backend) -> bool:
        try:
            return super().is_same(other) or os.path.samefile(self.name, other.name)
        except (OSError, ValueError):
            return False

    def begin(self, connection: Connection, write: bool) -> AbstractContextManager[Transaction]:
        tx = SQLiteTransaction(connection)
        # With autocommit=False, Python keeps a transaction open at all times.
        always_in_transaction = getattr(tx.driver, "autocommit", None) is False
        if tx.driver.in_transaction and not always_in_transaction:
            raise shared_connection_error()
        return self._writing(tx) if write else self._reading(tx)

    @contextmanager
    def _writing(self, tx: Transaction) -> Iterator[Transaction]:
        with tx.connection.begin():
            tx.lock()
            journal = self.file.side_files.journal(tx.driver) if self.file else nullcontext()
            with journal:
                yield tx

    @contextmanager
    def _reading(self, tx: Transaction) -> Iterator[Transaction]:
        connection = tx.connection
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

    def diagnose(self, error: BaseException) -> Diagnosis | None:
        if not isinstance(error, sqlite3.Error):
            return None
        code = primary_code(error)
        if code in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED, sqlite3.SQLITE_PROTOCOL):
            return Diagnosis(Failure.BUSY, "another program is using it")
        refused = code in (sqlite3.SQLITE_READONLY, sqlite3.SQLITE_CANTOPEN)
        if refused and self.file and self.file.blocked_by_another_user():
            cause = (
                "its -wal, -shm or -journal file belongs to another user, who can give it the "
                "database's group with chgrp"
            )
            return Diagnosis(Failure.BUSY, cause)
        if "no such table: json_each" in str(error):
            cause = "this Python's SQLite was built without JSON, which termdb needs"
            return Diagnosis(Failure.FATAL, cause)
        causes: dict[int | None, str] = {
            sqlite3.SQLITE_NOTADB: "the file is not a database",
            sqlite3.SQLITE_CORRUPT: "the file is damaged: restore it from a copy",
            sqlite3.SQLITE_FULL: "the disk is full. What was committed is whole: make room, and "
            + run_again(),
            sqlite3.SQLITE_IOERR: "the disk cannot be read or written; it may be full or over "
            "quota. What was committed is whole",
            sqlite3.SQLITE_READONLY: "the file or its folder cannot be written",
            sqlite3.SQLITE_CANTOPEN: "the file cannot be opened or created: check the "
            "permissions of the file and of its folder",
        }
        return Diagnosis(Failure.FATAL, causes.get(code, str(error)))

    def prepare_to_write(self) -> None:
        if self.file:
            self.file.wake()

    def finish_writing(self) -> None:
        if self.file:
            self.file.rest()
