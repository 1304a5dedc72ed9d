"""Beginning a transaction on PostgreSQL, whoever has set up the server, the role or the connection.

Every setting here ends with the transaction. So a host finds its connection as it left it, and a
pooler may give each transaction another session. Nothing that an administrator forbids or limits
is lifted.
"""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from typing import Any

from sqlalchemy import Connection

from termdb.db.backends.base import shared_connection_error

_LOCK_MILLISECONDS = 3000

# The driver reads only these forms of times, and floats only with all their digits.
_FORMATS = {"DateStyle": "'ISO'", "IntervalStyle": "'postgres'", "extra_float_digits": "'3'"}


def _limit(setting: str) -> str:
    """In milliseconds, or NULL for none."""
    seconds = f"extract(epoch FROM CAST(current_setting('{setting}', true) AS interval))"
    return f"nullif({seconds}, 0) * 1000"


def _settings(longest_wait: int | str) -> str:
    """A wait for a lock ends before any timeout does: `Store` can then wait again, and say so."""
    timeouts = (f"{_limit(kind + '_timeout')} / 2" for kind in ("statement", "transaction"))
    shortest = f"least({longest_wait}, {_limit('lock_timeout')}, {', '.join(timeouts)})"
    values = {**_FORMATS, "lock_timeout": f"CAST(coalesce(ceil({shortest}), 0) AS text)"}
    return "SELECT " + ", ".join(f"set_config('{name}', {v}, true)" for name, v in values.items())


# A writer must see what others committed while it waited for a lock. It does not ask for READ
# WRITE, which would overrule `default_transaction_read_only`.
_TO_WRITE = "SET TRANSACTION ISOLATION LEVEL READ COMMITTED", _settings(_LOCK_MILLISECONDS)
_TO_READ = "SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY", _settings("NULL")


@contextmanager
def transaction(connection: Connection, write: bool) -> Iterator[None]:
    driver: Any = connection.connection.dbapi_connection
    if getattr(getattr(driver, "info", None), "transaction_status", 0):
        raise shared_connection_error()
    autocommit, driver.autocommit = driver.autocommit, False
    try:
        _start(connection, _TO_WRITE if write else _TO_READ)
        with connection.begin() as begun:
            yield
            if not write:
                begun.rollback()
    finally:
        if autocommit and not connection.invalidated:
            driver.autocommit = True


def _start(connection: Connection, statements: tuple[str, ...]) -> None:
    """On the driver itself, so as to come before any query of a host's `begin` listener."""
    try:
        with closing(connection.connection.cursor()) as cursor:
            for statement in statements:
                cursor.execute(statement)
    except BaseException:
        connection.invalidate()
        raise
