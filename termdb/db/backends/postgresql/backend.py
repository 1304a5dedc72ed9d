"""PostgreSQL: COPY, and many writers at once."""

import json
import os
import re
from collections.abc import Collection, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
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

from termdb.common.table import Row
from termdb.db.backends.base import Backend, Failure, QueryResult, Remote, Transaction
from termdb.db.backends.postgresql import access as postgresql_access
from termdb.db.backends.postgresql import errors as postgresql_errors
from termdb.db.backends.postgresql import session as postgresql_session
from termdb.db.backends.postgresql.copy import binary_rows
from termdb.engine.packing import Counts
from termdb.errors import DatabaseError, InputError, missing_extra, require

_LOCK_CLASS = int.from_bytes(b"term")
_WRITERS, _ARRAYS, _LISTS = 1, 2, 3
_CONNECT_SECONDS = "10"
_FETCHED_AT_ONCE = 2000

# psycopg takes these as Python objects, and a URL holds only text.
_NOT_IN_A_URL = {"autocommit", "context", "cursor_factory", "row_factory"}

# A partition's key is left to its parent's, through which it is read.
_REFERENCES = """
    SELECT n.nspname, t.relname, mine.attname, theirs.attname,
        k.confdeltype NOT IN ('a', 'r') AS cascades, row_security_active(t.oid) AS hidden
    FROM pg_constraint k
        JOIN pg_class t ON t.oid = k.conrelid
        JOIN pg_namespace n ON n.oid = t.relnamespace
        JOIN pg_attribute mine ON (mine.attrelid, mine.attnum) = (k.conrelid, k.conkey[1])
        JOIN pg_attribute theirs ON (theirs.attrelid, theirs.attnum) = (k.confrelid, k.confkey[1])
    WHERE k.contype = 'f' AND k.confrelid = CAST(:name AS regclass) AND k.conparentid = 0
    ORDER BY k.oid"""
_READABLE = """
    SELECT relname FROM pg_class
    WHERE relname ~ '^termdb_base_[a-z]+$' AND relkind = 'r' AND pg_table_is_visible(oid)
        AND has_table_privilege(oid, 'SELECT')
    ORDER BY oid"""
_OTHER_SCHEMAS = """
    SELECT n.nspname, pg_has_role(c.relowner, 'USAGE')
    FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace
    WHERE c.relname = 'termdb_base_patterns' AND NOT pg_table_is_visible(c.oid)
        AND has_table_privilege(c.oid, 'SELECT')
    ORDER BY 1"""


class PostgreSQLTransaction(Transaction):
    product, oldest_version = "PostgreSQL", (11,)

    def _run(self, sql: str, **parameters: Any) -> Any:
        return self.connection.execute(text(sql), parameters)

    def values(self, values: Collection[Any], like: ColumnElement[Any]) -> ColumnElement[Any]:
        array = cast(literal(json.dumps(list(values))), JSON)
        value = func.json_array_elements_text(array).table_valued("value").c.value
        return cast(value, Integer) if isinstance(like.type, Integer) else value

    def lock(self, exclusive: bool = False) -> None:
        suffix = "" if exclusive else "_shared"
        self._run(f"SELECT pg_advisory_xact_lock{suffix}({_LOCK_CLASS}, {_WRITERS})")

    def hold_tables(self) -> None:
        if names := self._run(_READABLE).scalars().all():
            self._run(f"LOCK TABLE {', '.join(names)} IN ACCESS SHARE MODE")

    def lock_arrays(self) -> None:
        self._run(f"SELECT pg_advisory_xact_lock({_LOCK_CLASS}, {_ARRAYS})")

    def lock_lists(self) -> None:
        self._run(f"SELECT pg_advisory_xact_lock({_LOCK_CLASS}, {_LISTS})")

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
            with self._copy(table, "binary") as copy:
                copy.write(binary_rows(rows))

    def append(self, table: Table, cells: list[Any]) -> None:
        names = table.c.keys()
        if not cells:
            return
        if self._can_copy:
            line = "\t".join(["%s"] * len(names)) + "\n"
            with self._copy(table, "text, NULL 'None'") as copy:
                copy.write(line * (len(cells) // len(names)) % tuple(cells))
        else:
            self.append_rows(table, list(zip(*[iter(cells)] * len(names), strict=True)))

    def append_rows(self, table: Table, rows: Sequence[Row]) -> None:
        if self._can_copy:
            with self._copy(table, "text") as copy:
                for row in rows:
                    copy.write_row(row)
        else:
            named = [dict(zip(table.c.keys(), row, strict=True)) for row in rows]
            self.connection.execute(table.insert(), named)

    @contextmanager
    def _copy(self, table: Table, options: str) -> Iterator[Any]:
        statement = f"COPY {table.name} ({', '.join(table.c.keys())}) FROM STDIN (FORMAT {options})"
        with self.driver.cursor() as cursor, cursor.copy(statement) as copy:
            yield copy

    def insert_new(self, columns: Sequence[Column[Any]], rows: Sequence[Row]) -> list[Any]:
        # A row that another writer has not yet committed makes this one wait, and then skip it.
        # Rows that are there are left out first, since even a skipped one would use up an id.
        dialect, table, key = self.connection.dialect, columns[0].table.name, columns[0].name
        cells = [
            f"CAST(r ->> {i} AS {column.type.compile(dialect).partition(' COLLATE')[0]})"
            for i, column in enumerate(columns)
        ]
        statement = (
            f"INSERT INTO {table} ({', '.join(c.name for c in columns)}) SELECT {', '.join(cells)} "
            "FROM jsonb_array_elements(CAST(:rows AS jsonb)) WITH ORDINALITY AS given (r, place) "
            f"WHERE NOT EXISTS (SELECT FROM {table} WHERE {key} = {cells[0]}) ORDER BY place "
            f"ON CONFLICT DO NOTHING RETURNING {key}"
        )
        return list(self._run(statement, rows=json.dumps(rows)).scalars().all())

    def references(self, table: Table) -> list[tuple[str | None, str, str, str]]:
        keys = self._run(_REFERENCES, name=table.name).all()
        # The server itself defends the rows behind any other key.
        for key in (key for key in keys if key.cascades):
            if key.hidden:
                raise DatabaseError(
                    f"row-level security may hide rows of {key.relname}, which its foreign key "
                    "would delete or change, so nothing was removed: use a role that sees them all"
                )
            # Waits for the rows that are not yet committed, and holds up new ones.
            self._run(f"LOCK TABLE {table.name} IN EXCLUSIVE MODE")
        return [tuple(key[:4]) for key in keys]

    def other_schemas(self) -> dict[str, bool]:
        found = self._run(_OTHER_SCHEMAS)
        return {postgresql_access.identifier(name): owned for name, owned in found}

    def user(self) -> str:
        return str(self._run("SELECT session_user").scalar_one())

    def size(self) -> int:
        query = (
            "SELECT sum(pg_total_relation_size(oid)) FROM pg_class "
            "WHERE relkind = 'r' AND starts_with(relname, 'termdb_') AND pg_table_is_visible(oid)"
        )
        return int(self._run(query).scalar_one() or 0)

    @contextmanager
    def query(self, sql: str, values: Sequence[Any]) -> Iterator[QueryResult]:
        """The transaction is READ ONLY, and the extended protocol admits one statement.

        A query goes through DECLARE CURSOR, whose grammar admits no COPY, DO or SET either.
        """
        if not self._can_copy:
            raise InputError("queries need the psycopg 3 driver: use a postgresql+psycopg:// URL")
        psycopg = require("psycopg", "postgres")
        explaining = re.match(r"\s*explain\s", sql, re.IGNORECASE)
        try:
            with (
                psycopg.RawCursor(self.driver)
                if explaining
                else psycopg.RawServerCursor(self.driver, "termdb_query")
            ) as cursor:
                # Binary results need the extended protocol.
                cursor.execute(sql, values or None, binary=bool(explaining))
                chunks = iter(lambda: cursor.fetchmany(_FETCHED_AT_ONCE), [])
                rows = (tuple(map(_plain, row)) for row in chain.from_iterable(chunks))
                yield [column.name for column in cursor.description or ()], rows
        except psycopg.Error as error:
            state = error.sqlstate or ("22" if isinstance(error, psycopg.ProgrammingError) else "")
            if not state.startswith(("0A", "21", "22", "250", "3F", "42", "54")):
                raise
            cause = error.diag.message_primary or error
            if not re.match(r"[\s(]*(select|with|values|table|explain|--|/\*)", sql, re.IGNORECASE):
                raise InputError(f"termdb sql only reads: write one SELECT ({cause})") from None
            raise InputError(f"the query failed: {cause}") from None

    def grant(self, role: str, write: bool) -> list[str]:
        return postgresql_access.grant(self.connection, role, write)

    def extending_grants(self) -> AbstractContextManager[None]:
        return postgresql_access.extending_grants(self.connection)


def _plain(value: Any) -> Any:
    whole = isinstance(value, Decimal) and value.as_tuple().exponent == 0
    return int(value) if whole else value


def _driver_options(url: URL) -> dict[str, Any]:
    options: dict[str, Any] = {}
    if url.get_driver_name() in ("psycopg", "psycopg2"):
        for name, variable, value in (
            ("connect_timeout", "PGCONNECT_TIMEOUT", _CONNECT_SECONDS),
            ("application_name", "PGAPPNAME", "termdb"),
            ("client_encoding", "PGCLIENTENCODING", "utf8"),
        ):
            if name not in url.query and variable not in os.environ:
                options[name] = value
    if url.get_driver_name() == "psycopg":
        if refused := _NOT_IN_A_URL.intersection(url.query):
            raise InputError(f"the database's URL cannot set {min(refused)}: leave it out")
        # A prepared statement belongs to a session, which a pooler changes between transactions.
        threshold = str(url.query.get("prepare_threshold", "none")).lower()
        if threshold != "none" and not threshold.isdecimal():
            raise InputError(f"prepare_threshold is a number or None, not {threshold!r}")
        options["prepare_threshold"] = None if threshold == "none" else int(threshold)
    return options


class PostgreSQL(Backend):
    transaction_class = PostgreSQLTransaction
    parallel_writers = 2
    longest_name = 2_600  # A B-tree's entry holds 2,704 bytes.

    @classmethod
    def open(cls, url: URL) -> Self:
        url = url.set(drivername=f"postgresql+{url.drivername.partition('+')[2] or 'psycopg'}")
        options = _driver_options(url)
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
        tx = PostgreSQLTransaction(connection)
        with postgresql_session.transaction(connection, write):
            yield tx

    def diagnose(self, error: BaseException) -> tuple[Failure, str] | None:
        return postgresql_errors.diagnose(error, self.engine.dialect.loaded_dbapi)

    def release(self) -> None:
        self.close()
