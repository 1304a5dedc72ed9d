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


def _milliseconds(setting: str) -> str:
    """Write the SQL for a timeout's value in milliseconds, which is NULL if it is switched off."""
    seconds = f"extract(epoch FROM CAST(current_setting('{setting}', true) AS interval))"
    return f"nullif({seconds}, 0) * 1000"


def _apply_settings(longest_wait: int | str) -> str:
    """Write the statement that sets the formats and the lock timeout for one transaction.

    A wait for a lock ends before any other timeout does. `Store` can then wait again, and say so.
    """
    limits = [
        str(longest_wait),
        _milliseconds("lock_timeout"),
        f"{_milliseconds('statement_timeout')} / 2",
        f"{_milliseconds('transaction_timeout')} / 2",
    ]
    shortest = f"least({', '.join(limits)})"
    settings = {**_FORMATS, "lock_timeout": f"CAST(coalesce(ceil({shortest}), 0) AS text)"}
    calls = [f"set_config('{name}', {value}, true)" for name, value in settings.items()]
    return "SELECT " + ", ".join(calls)


# A writer must see what others committed while it waited for a lock. It does not ask for READ
# WRITE, which would overrule `default_transaction_read_only`.
_TO_WRITE = ("SET TRANSACTION ISOLATION LEVEL READ COMMITTED", _apply_settings(_LOCK_MILLISECONDS))
_TO_READ = ("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY", _apply_settings("NULL"))


@contextmanager
def transaction(connection: Connection, write: bool) -> Iterator[None]:
    """Run the block in a transaction, which is committed only if it is one for writing."""
    driver: Any = connection.connection.dbapi_connection
    state = getattr(driver, "info", None)
    if getattr(state, "transaction_status", 0):  # 0 means that the connection is idle.
        raise shared_connection_error()
    was_autocommit = driver.autocommit
    driver.autocommit = False
    try:
        _start(connection, _TO_WRITE if write else _TO_READ)
        with connection.begin() as begun:
            yield
            if not write:
                begun.rollback()
    finally:
        if was_autocommit and not connection.invalidated:
            driver.autocommit = True


def _start(connection: Connection, statements: tuple[str, ...]) -> None:
    """Run the statements on the driver itself, before any query of a host's `begin` listener."""
    try:
        with closing(connection.connection.cursor()) as cursor:
            for statement in statements:
                cursor.execute(statement)
    except BaseException:
        connection.invalidate()
        raise
