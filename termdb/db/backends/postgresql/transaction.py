"""A transaction on PostgreSQL, which writes by COPY and runs beside other writers."""

import json
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from datetime import UTC, datetime
from itertools import chain
from typing import Any

from sqlalchemy import (
    Column,
    ColumnElement,
    Integer,
    Table,
    cast,
    func,
    literal,
    text,
)
from sqlalchemy.dialects.postgresql import JSON

from termdb.common.table import Row
from termdb.db.backends.base import IncomingKey, QueryResult, Remote, Transaction
from termdb.db.backends.postgresql import access, encoding
from termdb.db.backends.postgresql.copy import binary_rows
from termdb.db.backends.postgresql.query import run_query
from termdb.engine.packing import Counts
from termdb.errors import DatabaseError, InputError

# An advisory lock is named by two numbers. The first keeps termdb's locks apart from a host's.
_LOCK_CLASS = int.from_bytes(b"term")
_WRITERS_LOCK = 1
_ARRAYS_LOCK = 2
_LISTS_LOCK = 3

# A partition's key is left to its parent's, through which it is read.
_REFERENCES = """
    SELECT n.nspname, t.relname,
        ARRAY(SELECT CAST(attname AS text) FROM pg_attribute
            WHERE attrelid = k.conrelid AND attnum = ANY(k.conkey)
            ORDER BY array_position(k.conkey, attnum)),
        ARRAY(SELECT CAST(attname AS text) FROM pg_attribute
            WHERE attrelid = k.confrelid AND attnum = ANY(k.confkey)
            ORDER BY array_position(k.confkey, attnum)),
        k.confdeltype NOT IN ('a', 'r') AS cascades, row_security_active(t.oid) AS hidden
    FROM pg_constraint k
        JOIN pg_class t ON t.oid = k.conrelid
        JOIN pg_namespace n ON n.oid = t.relnamespace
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
_OWN_SCHEMA = """
    SELECT CAST(relnamespace AS regnamespace) FROM pg_class
    WHERE oid = to_regclass('termdb_base_patterns')"""


class PostgreSQLTransaction(Transaction):
    """The operations of `Transaction`, as PostgreSQL does them."""

    product = "PostgreSQL"
    oldest_version = (11,)

    def _run(self, sql: str, **parameters: Any) -> Any:
        return self.connection.execute(text(sql), parameters)

    def require_storable(self, values: Iterable[object]) -> None:
        encoding.require_storable(self.connection, values)

    def _as_json(self, data: Sequence[Any], cells: Iterable[object]) -> str:
        """Write the data as one JSON parameter. `cells` are the single values in it."""
        # Only a server in UTF8 is sure to understand the escape of a character outside ASCII.
        document = json.dumps(data, ensure_ascii=False)
        if not document.isascii():
            self.require_storable(cells)
        return document

    def values(self, values: Collection[Any], like: ColumnElement[Any]) -> ColumnElement[Any]:
        array = cast(literal(self._as_json(list(values), values)), JSON)
        value = func.json_array_elements_text(array).table_valued("value").c.value
        if isinstance(like.type, Integer):
            return cast(value, Integer)
        return value

    def lock(self, exclusive: bool = False) -> None:
        function = "pg_advisory_xact_lock" if exclusive else "pg_advisory_xact_lock_shared"
        self._run(f"SELECT {function}({_LOCK_CLASS}, {_WRITERS_LOCK})")

    def hold_tables(self) -> None:
        names = self._run(_READABLE).scalars().all()
        if names:
            self._run(f"LOCK TABLE {', '.join(names)} IN ACCESS SHARE MODE")

    def lock_arrays(self) -> None:
        self._run(f"SELECT pg_advisory_xact_lock({_LOCK_CLASS}, {_ARRAYS_LOCK})")

    def lock_lists(self) -> None:
        self._run(f"SELECT pg_advisory_xact_lock({_LOCK_CLASS}, {_LISTS_LOCK})")

    def in_autocommit(self) -> bool:
        dbapi_connection = self.connection.connection.dbapi_connection
        return bool(getattr(dbapi_connection, "autocommit", False))

    def remote(self) -> Remote:
        # What the URL leaves out came from this machine's environment, which others do not share.
        connected = self.driver.info
        url = self.connection.engine.url.set(username=connected.user, database=connected.dbname)
        if not url.host and "host" not in url.query:
            url = url.update_query_dict({"host": connected.host})
        host_has_port = ":" in str(url.query.get("host", ""))
        if not url.port and "port" not in url.query and not host_has_port:
            url = url.update_query_dict({"port": str(connected.port)})
        schema = self._run(_OWN_SCHEMA).scalar_one()
        return Remote(url.render_as_string(hide_password=False), str(schema))

    def enter_schema(self, name: str) -> None:
        self._run("SELECT set_config('search_path', :name, true)", name=name)

    def has_table(self, name: str) -> bool:
        query = "SELECT 1 FROM pg_class WHERE relname = :name AND pg_table_is_visible(oid)"
        return self._run(query, name=name).first() is not None

    @property
    def _can_copy(self) -> bool:
        """Whether the driver is psycopg 3, which offers COPY. A host's engine may use another."""
        return self.connection.dialect.driver == "psycopg" and not self.connection.dialect.is_async

    def append_array(self, table: Table, rows: Counts) -> None:
        if rows.dtype.hasobject or not self._can_copy:
            self.append(table, rows.ravel().tolist())
        else:
            with self._copy(table, "binary") as copy:
                copy.write(binary_rows(rows))

    def append(self, table: Table, cells: list[Any]) -> None:
        if not cells:
            return
        width = len(table.c)
        if self._can_copy:
            # Formatting all the rows in one step is much faster than sending them one by one.
            row_format = "\t".join(["%s"] * width) + "\n"
            table_format = row_format * (len(cells) // width)
            with self._copy(table, "text, NULL 'None'") as copy:
                copy.write(table_format % tuple(cells))
        else:
            rows = [tuple(cells[start : start + width]) for start in range(0, len(cells), width)]
            self._insert_rows(table, rows)

    def append_rows(self, table: Table, rows: Sequence[Row]) -> None:
        self.require_storable(chain.from_iterable(rows))
        if self._can_copy:
            with self._copy(table, "text") as copy:
                for row in rows:
                    copy.write_row(row)
        else:
            self._insert_rows(table, rows)

    def _insert_rows(self, table: Table, rows: Sequence[Row]) -> None:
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
        table = columns[0].table.name
        key = columns[0].name
        names = ", ".join(column.name for column in columns)
        cells = []
        for position, column in enumerate(columns):
            declared_type = column.type.compile(self.connection.dialect)
            plain_type = declared_type.partition(" COLLATE")[0]
            cells.append(f"CAST(cells ->> {position} AS {plain_type})")
        statement = f"""
            INSERT INTO {table} ({names})
            SELECT {", ".join(cells)}
            FROM jsonb_array_elements(CAST(:rows AS jsonb)) WITH ORDINALITY AS given (cells, place)
            WHERE NOT EXISTS (SELECT FROM {table} WHERE {key} = {cells[0]})
            ORDER BY place
            ON CONFLICT DO NOTHING RETURNING {key}"""
        document = self._as_json(rows, chain.from_iterable(rows))
        return list(self._run(statement, rows=document).scalars().all())

    def references(self, table: Table) -> list[IncomingKey]:
        keys = self._run(_REFERENCES, name=table.name).all()
        for key in keys:
            if not key.cascades:  # The server itself defends the rows behind such a key.
                continue
            if key.hidden:
                raise DatabaseError(
                    f"row-level security may hide rows of {key.relname}, which its foreign key "
                    "would delete or change, so nothing was removed: use a role that sees them all"
                )
            # This waits for the rows that are not yet committed, and holds up new ones.
            self._run(f"LOCK TABLE {table.name} IN EXCLUSIVE MODE")
        return [IncomingKey(*key[:4]) for key in keys]

    def other_schemas(self) -> dict[str, bool]:
        found = self._run(_OTHER_SCHEMAS)
        return {access.identifier(name): owned for name, owned in found}

    def user(self) -> str:
        return str(self._run("SELECT session_user").scalar_one())

    def now(self) -> datetime:
        # The server checks a version's time against its own clock.
        seconds = self._run("SELECT floor(extract(epoch FROM clock_timestamp()))").scalar_one()
        return datetime.fromtimestamp(int(seconds), UTC)

    def is_owner(self) -> bool:
        return access.is_owner(self.connection)

    def size(self) -> int:
        query = (
            "SELECT sum(pg_total_relation_size(oid)) FROM pg_class "
            "WHERE relkind = 'r' AND starts_with(relname, 'termdb_') AND pg_table_is_visible(oid)"
        )
        return int(self._run(query).scalar_one() or 0)

    def query(self, sql: str, values: Sequence[Any]) -> AbstractContextManager[QueryResult]:
        if not self._can_copy:
            raise InputError("queries need the psycopg 3 driver: use a postgresql+psycopg:// URL")
        texts = [sql]
        for value in values:
            texts += value if isinstance(value, list) else [value]  # A list is an SQL array.
        self.require_storable(texts)
        return run_query(self.driver, sql, values)

    def grant(self, role: str, write: bool) -> list[str]:
        self.require_storable([role])
        return access.grant(self.connection, role, write)

    def extending_grants(self) -> AbstractContextManager[None]:
        return access.extending_grants(self.connection)
