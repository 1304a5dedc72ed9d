"""Connecting to PostgreSQL."""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, Self

from sqlalchemy import (
    URL,
    Connection,
    create_engine,
)
from sqlalchemy.exc import ArgumentError

from termdb.common.wording import advice
from termdb.db.backends.base import Backend, Diagnosis, Transaction
from termdb.db.backends.postgresql import access, errors, session
from termdb.db.backends.postgresql.transaction import PostgreSQLTransaction
from termdb.errors import DatabaseError, InputError, missing_extra

_CONNECT_SECONDS = "10"

# psycopg takes these as Python objects, and a URL holds only text.
_NOT_IN_A_URL = {"autocommit", "context", "cursor_factory", "row_factory"}


def _driver_options(url: URL) -> dict[str, Any]:
    """Return termdb's defaults for the settings of a connection that the user has left open."""
    options: dict[str, Any] = {}
    driver = url.get_driver_name()
    if driver in ("psycopg", "psycopg2"):
        if "connect_timeout" not in url.query and "PGCONNECT_TIMEOUT" not in os.environ:
            options["connect_timeout"] = _CONNECT_SECONDS
        if "application_name" not in url.query and "PGAPPNAME" not in os.environ:
            options["application_name"] = "termdb"
        # PGCLIENTENCODING is overruled. It describes a terminal, and here it could only lose text.
        if "client_encoding" not in url.query:
            options["client_encoding"] = "utf8"
        elif re.sub(r"[\W_]", "", str(url.query["client_encoding"])).lower() == "sqlascii":
            raise InputError(
                "with client_encoding=SQL_ASCII the driver cannot read text: leave it out of the "
                "database's URL"
            )
    if driver == "psycopg":
        refused = _NOT_IN_A_URL.intersection(url.query)
        if refused:
            raise InputError(f"the database's URL cannot set {min(refused)}: leave it out")
        options["prepare_threshold"] = _prepare_threshold(url)
    return options


def _prepare_threshold(url: URL) -> int | None:
    # The default is None, because a prepared statement belongs to a session, and a pooler changes
    # the session between transactions.
    threshold = str(url.query.get("prepare_threshold", "none")).lower()
    if threshold == "none":
        return None
    if not threshold.isdecimal():
        raise InputError(f"prepare_threshold is a number or None, not {threshold!r}")
    return int(threshold)


class PostgreSQL(Backend):
    """A database on a PostgreSQL server."""

    may_refuse_text = True
    transaction_class = PostgreSQLTransaction
    parallel_writers = 2
    longest_name = 2_600  # A B-tree's entry holds 2,704 bytes.

    @classmethod
    def open(cls, url: URL) -> Self:
        driver = url.drivername.partition("+")[2] or "psycopg"
        url = url.set(drivername=f"postgresql+{driver}")
        options = _driver_options(url)
        try:
            return cls(create_engine(url, connect_args=options, hide_parameters=True), owned=True)
        except ImportError as error:
            if driver == "psycopg":
                raise missing_extra("psycopg", "postgres") from error
            raise InputError(f"{driver} is not installed: write postgresql://") from None
        except (ArgumentError, ValueError) as error:
            raise InputError(f"the database's URL cannot be used: {error}") from None

    @property
    def name(self) -> str:
        url = self.engine.url
        bare = URL.create("postgresql", url.username, None, url.host, url.port, url.database)
        name = str(bare)
        for key in ("host", "port"):
            if key in url.query:
                name += f" ({key} {url.query[key]})"
        return name

    def is_same(self, other: Backend) -> bool:
        return self.engine.url == other.engine.url

    @contextmanager
    def begin(self, connection: Connection, write: bool) -> Iterator[Transaction]:
        tx = PostgreSQLTransaction(connection)
        try:
            with session.transaction(connection, write):
                yield tx
        except Exception as error:
            # The server's refusal names only a table, so the role's rights are looked up after it.
            state = errors.sql_state(getattr(error, "orig", None) or error)
            if write and state == errors.INSUFFICIENT_PRIVILEGE:
                self._refuse_read_only_role(connection)
            raise

    def _refuse_read_only_role(self, connection: Connection) -> None:
        with session.transaction(connection, write=False):
            role = access.read_only_role(connection)
        if role is not None:
            grant = advice(
                command_line="run `termdb db grant ROLE --write`",
                python="call `grant(role, write=True)`",
            )
            raise DatabaseError(
                f"{self.name}: permission denied, since the role {role!r} is read-only. The owner "
                f"of termdb's tables can {grant}, and alone can upgrade or repair them"
            ) from None

    def diagnose(self, error: BaseException) -> Diagnosis | None:
        return errors.diagnose(error, self.engine.dialect.loaded_dbapi)

    def release(self) -> None:
        self.close()
