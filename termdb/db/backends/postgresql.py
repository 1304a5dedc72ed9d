"""PostgreSQL: COPY, and many writers at once."""

import json
import os
import re
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from decimal import Decimal
from itertools import chain
from typing import Any, Self

from sqlalchemy import (
    URL,
    Column,
    ColumnElement,
    Connection,
    Integer,
    Table,
    cast,
    create_engine,
    func,
    literal,
    text,
)
from sqlalchemy.dialects.postgresql import JSON
from sqlalchemy.exc import ArgumentError

from termdb.db.backends.base import Backend, Failure, QueryResult, Remote, Transaction
from termdb.db.backends.postgresql_access import grant
from termdb.db.backends.postgresql_copy import binary_rows
from termdb.engine.packing import Counts
from termdb.errors import InputError, missing_extra, require
from termdb.table import Row

_LOCK_CLASS = int.from_bytes(b"term")
_WRITERS, _ARRAYS = 1, 2
_LOCK_SECONDS = 3
_CONNECT_SECONDS = "10"
_FETCHED_AT_ONCE = 2000

_REFERENCES = """
    SELECT n.nspname, t.relname, mine.attname, theirs.attname
    FROM pg_constraint k
        JOIN pg_class t ON t.oid = k.conrelid
        JOIN pg_namespace n ON n.oid = t.relnamespace
        JOIN pg_attribute mine ON (mine.attrelid, mine.attnum) = (k.conrelid, k.conkey[1])
        JOIN pg_attribute theirs ON (theirs.attrelid, theirs.attnum) = (k.confrelid, k.confkey[1])
    WHERE k.contype = 'f' AND k.confrelid = CAST(:name AS regclass)"""


class PostgreSQLTransaction(Transaction):
    def _run(self, sql: str, **parameters: Any) -> Any:
        return self.connection.execute(text(sql), parameters)

    def values(self, values: Collection[Any], like: ColumnElement[Any]) -> ColumnElement[Any]:
        array = cast(literal(json.dumps(list(values))), JSON)
        value = func.json_array_elements_text(array).table_valued("value").c.value
        return cast(value, Integer) if isinstance(like.type, Integer) else value

    def lock(self, exclusive: bool = False) -> None:
        suffix = "" if exclusive else "_shared"
        self._run(f"SELECT pg_advisory_xact_lock{suffix}({_LOCK_CLASS}, {_WRITERS})")

    def lock_arrays(self) -> None:
        self._run(f"SELECT pg_advisory_xact_lock({_LOCK_CLASS}, {_ARRAYS})")

    def in_autocommit(self) -> bool:
        dbapi_connection = self.connection.connection.dbapi_connection
        return bool(getattr(dbapi_connection, "autocommit", False))

    def remote(self) -> Remote:
        url, info = self.connection.engine.url, self.driver.info
        url = url.set(username=info.user, database=info.dbname)
        if not url.host and "host" not in url.query:
            url = url.update_query_dict({"host": info.host})
        if not url.port and "port" not in url.query and ":" not in str(url.query.get("host", "")):
            url = url.update_query_dict({"port": str(info.port)})
        query = (
            "SELECT CAST(relnamespace AS regnamespace) FROM pg_class WHERE oid = to_regclass(:t)"
        )
        schema = self._run(query, t="termdb_base_patterns").scalar_one()
        return Remote(url.render_as_string(hide_password=False), str(schema))

    def enter_schema(self, name: str) -> None:
        self._run("SELECT set_config('search_path', :name, true)", name=name)

    def has_table(self, name: str) -> bool:
        query = "SELECT 1 FROM pg_class WHERE relname = :name AND pg_table_is_visible(oid)"
        return self._run(query, name=name).first() is not None

    @property
    def _can_copy(self) -> bool:
        """A host's engine may use another driver than psycopg 3."""
        return self.connection.dialect.driver == "psycopg" and not self.connection.dialect.is_async

    def append_array(self, table: Table, rows: Counts) -> None:
        if rows.dtype.hasobject or not self._can_copy:
            self.append(table, rows.ravel().tolist())
        else:
            self._copy(table, "binary", binary_rows(rows))

    def append(self, table: Table, cells: list[Any]) -> None:
        names = table.c.keys()
        if not cells:
            return
        if self._can_copy:
            line = "\t".join(["%s"] * len(names)) + "\n"
            self._copy(table, "text, NULL 'None'", line * (len(cells) // len(names)) % tuple(cells))
        else:
            rows = zip(*[iter(cells)] * len(names), strict=True)
            self.connection.execute(
                table.insert(), [dict(zip(names, r, strict=True)) for r in rows]
            )

    def _copy(self, table: Table, options: str, data: bytes | str) -> None:
        statement = f"COPY {table.name} ({', '.join(table.c.keys())}) FROM STDIN (FORMAT {options})"
        with self.driver.cursor() as cursor, cursor.copy(statement) as copy:
            copy.write(data)

    def insert_new(self, columns: Sequence[Column[Any]], rows: Sequence[Row]) -> list[Any]:
        # A row that another writer has not yet committed makes this one wait, and then skip it.
        dialect = self.connection.dialect
        cells = ", ".join(
            f"CAST(r ->> {i} AS {column.type.compile(dialect).partition(' COLLATE')[0]})"
            for i, column in enumerate(columns)
        )
        statement = (
            f"INSERT INTO {columns[0].table.name} ({', '.join(c.name for c in columns)}) "
            f"SELECT {cells} FROM jsonb_array_elements(CAST(:rows AS jsonb)) AS r "
            f"ON CONFLICT DO NOTHING RETURNING {columns[0].name}"
        )
        return list(self._run(statement, rows=json.dumps(rows)).scalars().all())

    def references(self, table: Table) -> list[tuple[str | None, str, str, str]]:
        return list(map(tuple, self._run(_REFERENCES, name=table.name)))

    def user(self) -> str:
        return str(self._run("SELECT session_user").scalar_one())

    def size(self) -> int:
        query = (
            "SELECT sum(pg_total_relation_size(oid)) FROM pg_class "
            "WHERE relkind = 'r' AND starts_with(relname, 'termdb_') AND pg_table_is_visible(oid)"
        )
        return int(self._run(query).scalar_one() or 0)

    @contextmanager
    def query(self, sql: str) -> Iterator[QueryResult]:
        """The transaction is READ ONLY, and the extended protocol admits one statement.

        A query goes through DECLARE CURSOR, whose grammar admits no COPY, DO or SET either.
        """
        if not self._can_copy:
            raise InputError("queries need the psycopg 3 driver: use a postgresql+psycopg:// URL")
        psycopg = require("psycopg", "postgres")
        explaining = re.match(r"\s*explain\s", sql, re.IGNORECASE)
        try:
            with self.driver.cursor(name="" if explaining else "termdb_query") as cursor:
                if explaining:
                    cursor.execute(sql, binary=True)  # Binary results need the extended protocol.
                else:
                    cursor.execute(sql)
                chunks = iter(lambda: cursor.fetchmany(_FETCHED_AT_ONCE), [])
                rows = (tuple(map(_plain, row)) for row in chain.from_iterable(chunks))
                yield [column.name for column in cursor.description or ()], rows
        except psycopg.Error as error:
            if (error.sqlstate or "08")[:2] not in ("0A", "21", "22", "25", "3F", "42", "54"):
                raise
            cause = error.diag.message_primary
            if not re.match(r"[\s(]*(select|with|values|table|explain|--|/\*)", sql, re.IGNORECASE):
                raise InputError(f"termdb sql only reads: write one SELECT ({cause})") from None
            raise InputError(f"the query failed: {cause}") from None

    def grant(self, role: str, write: bool) -> None:
        grant(self.connection, role, write)


def _plain(value: Any) -> Any:
    whole = isinstance(value, Decimal) and value.as_tuple().exponent == 0
    return int(value) if whole else value


class PostgreSQL(Backend):
    transaction_class = PostgreSQLTransaction
    parallel_writers = 2
    longest_name = 2_600  # A B-tree's entry holds 2,704 bytes.

    @classmethod
    def open(cls, url: URL) -> Self:
        url = url.set(drivername=f"postgresql+{url.drivername.partition('+')[2] or 'psycopg'}")
        options = {}
        if url.get_driver_name() in ("psycopg", "psycopg2"):
            for name, variable, value in (
                ("connect_timeout", "PGCONNECT_TIMEOUT", _CONNECT_SECONDS),
                ("application_name", "PGAPPNAME", "termdb"),
                ("client_encoding", "PGCLIENTENCODING", "utf8"),
            ):
                if name not in url.query and variable not in os.environ:
                    options[name] = value
        try:
            return cls(create_engine(url, connect_args=options, hide_parameters=True), owned=True)
        except ImportError as error:
            if url.get_driver_name() == "psycopg":
                raise missing_extra("psycopg", "postgres") from error
            raise InputError(
                f"{url.get_driver_name()} is not installed: write postgresql://"
            ) from None
        except (ArgumentError, ValueError) as error:
            raise InputError(f"the database's URL cannot be used: {error}") from None

    @property
    def name(self) -> str:
        url = self.engine.url
        query = {key: url.query[key] for key in ("host", "port") if key in url.query}
        bare = URL.create("postgresql", url.username, None, url.host, url.port, url.database)
        return str(bare) + "".join(f" ({key} {value})" for key, value in query.items())

    def is_same(self, other: Backend) -> bool:
        return self.engine.url == other.engine.url

    @contextmanager
    def begin(self, connection: Connection, write: bool) -> Iterator[Transaction]:
        # A writer must see what others committed while it waited for a lock.
        level = "READ COMMITTED" if write else "REPEATABLE READ"
        connection.execution_options(isolation_level=level, postgresql_readonly=not write)
        with connection.begin() as transaction:
            if write:  # `Store` then waits in turns, and so can say so, and give up.
                connection.exec_driver_sql(f"SET LOCAL lock_timeout = '{_LOCK_SECONDS}s'")
            yield PostgreSQLTransaction(connection)
            if not write:
                transaction.rollback()

    def diagnose(self, error: BaseException) -> tuple[Failure, str] | None:
        dbapi = self.engine.dialect.loaded_dbapi
        if not isinstance(error, dbapi.Error):
            return None
        state = getattr(error, "sqlstate", None) or getattr(error, "pgcode", None) or ""
        message = (
            " ".join(str(error).strip().splitlines()[0].split()) if str(error) else repr(error)
        )
        if state in ("40001", "40P01", "55P03"):  # Serialisation, deadlock, lock timeout.
            return Failure.BUSY, "other writers are in the way"
        unreachable = not state and isinstance(error, dbapi.OperationalError | dbapi.InterfaceError)
        if unreachable or state.startswith(("08", "57P")):
            return Failure.LOST, message
        hints = {
            "42501": ": the schema's owner can run `termdb db grant`",
            "53100": ". What was committed is whole: make room, and run the same command again",
        }
        if state == "42501" and "table" in message and "termdb_" not in message:
            hints[state] = (
                ": `remove` must see what that table uses. Its owner can GRANT SELECT on its "
                "column that refers to termdb"
            )
        return Failure.FATAL, message + hints.get(state, "")
