"""Running a user's query on PostgreSQL, so that it cannot change anything.

The transaction is READ ONLY, and the extended protocol admits only one statement. A query goes
through DECLARE CURSOR, whose grammar admits no COPY, DO or SET either.
"""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from decimal import Decimal
from typing import Any

from termdb.common.table import Row
from termdb.db.backends.base import QueryResult, only_reads
from termdb.errors import InputError, require

_FETCHED_AT_ONCE = 2000
_EXPLAIN = re.compile(r"\s*explain\s", re.IGNORECASE)
_LOOKS_LIKE_A_QUERY = re.compile(r"[\s(]*(select|with|values|table|explain|--|/\*)", re.IGNORECASE)
# These classes of SQLSTATE blame the query: an unsupported feature, too many rows from a subquery,
# bad data, a write in a read-only transaction, an unknown schema, bad syntax, and a size limit.
_FAULTS_OF_THE_QUERY = ("0A", "21", "22", "250", "3F", "42", "54")


@contextmanager
def run_query(driver: Any, sql: str, values: Sequence[Any]) -> Iterator[QueryResult]:
    """Run one statement on a psycopg 3 connection, and yield its column names and rows."""
    psycopg = require("psycopg", "postgres")
    is_explain = _EXPLAIN.match(sql) is not None
    try:
        if is_explain:
            cursor = psycopg.RawCursor(driver)
        else:
            cursor = psycopg.RawServerCursor(driver, "termdb_query")
        with cursor:
            # EXPLAIN cannot be declared as a cursor. Asking for binary results makes it use the
            # extended protocol all the same.
            cursor.execute(sql, values or None, binary=is_explain)
            names = [column.name for column in cursor.description or ()]
            yield QueryResult(names, _fetch_rows(cursor))
    except psycopg.Error as error:
        if error.sqlstate:
            query_is_wrong = error.sqlstate.startswith(_FAULTS_OF_THE_QUERY)
        else:  # The driver itself refused, as it does for a parameter of an unknown type.
            query_is_wrong = isinstance(error, psycopg.ProgrammingError)
        if not query_is_wrong:
            raise
        cause = error.diag.message_primary or error
        if not _LOOKS_LIKE_A_QUERY.match(sql):
            raise InputError(f"{only_reads()} ({cause})") from None
        raise InputError(f"the query failed: {cause}") from None


def _fetch_rows(cursor: Any) -> Iterator[Row]:
    while True:
        page = cursor.fetchmany(_FETCHED_AT_ONCE)
        if not page:
            return
        for row in page:
            yield tuple(map(_whole_numeric_as_int, row))


def _whole_numeric_as_int(value: Any) -> Any:
    if isinstance(value, Decimal) and value.as_tuple().exponent == 0:
        return int(value)
    return value
