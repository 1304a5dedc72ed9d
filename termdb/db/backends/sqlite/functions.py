"""termdb's SQL functions for SQLite, which calls back into Python for each value.

PostgreSQL has functions of the same names, in migrations/versions/0005_functions.sql.

sqlite3 replaces any error in a function by one fixed message. So each connection remembers its
last error, and the code that ran the query asks for it.
"""

import logging
import sqlite3
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache
from typing import Any

from sqlalchemy import Connection, Engine, event
from sqlalchemy.engine import ExceptionContext

from termdb.db.tables.types import SQLITE_INTEGER_LIMIT
from termdb.engine.counts.statistics import Statistics
from termdb.engine.lines.one_array import transition_array
from termdb.errors import InputError, warn
from termdb.notation import Spec, Term, as_configuration, read
from termdb.notation.momentum import doubled
from termdb.notation.transitions import read_multipole

_FIXED_MESSAGE = "user-defined function raised exception"
_INFO_KEY = "termdb.functions"

log = logging.getLogger("termdb")


class SQLiteFunctions:
    """The functions of one connection. With `log_errors`, the message of each error is logged."""

    def __init__(self, driver: Any, log_errors: bool) -> None:
        self.log_errors = log_errors
        self.last_error: BaseException | None = None
        # A column repeats its texts, and each should give its notes only once.
        self._read = lru_cache(maxsize=4096)(_read_with_notes)
        # One row often asks for several counts. A few entries suffice, and each may be large.
        self._compute = lru_cache(maxsize=8)(Statistics)

        self._create(driver, "termdb_canonical", self._canonical, [1])
        self._create(driver, "termdb_n_states", self._n_states, [1])
        self._create(driver, "termdb_n_terms", self._n_terms, [1, 2])
        self._create(driver, "termdb_n_levels", self._n_levels, [1, 2])
        self._create(driver, "termdb_n_lines", self._n_lines, [2, 3])

    def cause_of(self, error: BaseException) -> BaseException | None:
        """Return what one of the functions raised, if that is why sqlite3 raised `error`."""
        cause, self.last_error = self.last_error, None
        return cause if _FIXED_MESSAGE in str(error) else None

    def _create(
        self, driver: Any, name: str, function: Callable[..., int | str], arities: list[int]
    ) -> None:
        def call(*arguments: object) -> int | float | str | None:
            if None in arguments:
                return None
            try:
                result = function(*arguments)
            except BaseException as error:  # Ctrl-C would be lost too.
                self.last_error = error
                if self.log_errors:
                    log.error("%s: %s", name, error)
                raise
            if isinstance(result, int) and result >= SQLITE_INTEGER_LIMIT:
                return float(result)
            return result

        for arity in arities:
            driver.create_function(name, arity, call, deterministic=True)

    def _statistics(self, text: str) -> Statistics:
        return self._compute(self._read(text))

    def _canonical(self, text: str) -> str:
        return str(as_configuration(self._read(text)))

    def _n_states(self, text: str) -> int:
        return self._statistics(text).n_states

    def _n_terms(self, text: str, term: object = None) -> int:
        statistics = self._statistics(text)
        if term is None:
            return statistics.n_terms
        symbol = str(term)
        Term.parse(symbol)  # The mapping would take a mistyped term for one that does not occur.
        return statistics.terms.get(symbol, 0)  # type: ignore[call-overload, no-any-return]

    def _n_levels(self, text: str, j: float | str | None = None) -> int:
        statistics = self._statistics(text)
        if j is None:
            return statistics.n_levels
        two_j = doubled(j, "J")
        if two_j < 0:
            raise InputError(f"J is {j}, but it cannot be negative")
        return statistics.levels.get(Fraction(two_j, 2), 0)

    def _n_lines(self, a: str, b: str, multipole: str = "E1") -> int:
        chosen = read_multipole(multipole)
        return transition_array(self._statistics(a), self._statistics(b), chosen).n_lines


def _read_with_notes(text: str) -> Spec:
    """Read a configuration, and warn of each part that is not used, except for parent terms.

    Most rows of a level list have those, and the functions are documented to pass over them.
    """
    reading = read(text)
    warn(replace(reading, dropped_parents=False).notes_using_parent)
    return reading.spec


def functions_of(connection: Connection) -> SQLiteFunctions:
    """Return the functions of a SQLAlchemy connection, and add them first if it lacks them."""
    return _add_once(connection.connection.dbapi_connection, connection.info)


def _add_once(driver: Any, info: dict[Any, Any]) -> SQLiteFunctions:
    # SQLAlchemy keeps `info` for as long as the driver's connection lives.
    if _INFO_KEY not in info:
        info[_INFO_KEY] = SQLiteFunctions(driver, log_errors=False)
    functions: SQLiteFunctions = info[_INFO_KEY]
    return functions


def register(target: object) -> None:
    """Add the functions to a connection, or to every present and future one of an engine."""
    if isinstance(target, sqlite3.Connection):
        SQLiteFunctions(target, log_errors=True)
        return
    if not isinstance(target, Engine | Connection):
        kind = f"{type(target).__module__}.{type(target).__name__}"
        raise InputError(
            f"register takes a sqlite3 connection, or a SQLAlchemy engine or connection, not a "
            f"{kind}. A PostgreSQL database has the functions without it"
        )
    engine = target.engine
    if engine.dialect.name == "sqlite" and not event.contains(engine, "handle_error", _explain):
        event.listen(engine, "checkout", _on_checkout)
        event.listen(engine, "before_cursor_execute", _before_statement)
        event.listen(engine, "handle_error", _explain)


def _on_checkout(driver: Any, record: Any, proxy: Any) -> None:
    """Equip each connection that leaves the pool, also for use without SQLAlchemy's statements."""
    _add_once(driver, record.info)


def _before_statement(connection: Connection, *_: Any) -> None:
    """Equip a connection that had already left the pool, and forget an earlier error."""
    functions_of(connection).last_error = None


def _explain(context: ExceptionContext) -> None:
    """Put termdb's message into the error that SQLAlchemy is about to raise."""
    connection = context.connection
    if connection is None or connection.invalidated or context.sqlalchemy_exception is None:
        return
    functions = connection.info.get(_INFO_KEY)
    cause = functions.cause_of(context.original_exception) if functions else None
    if isinstance(cause, KeyboardInterrupt):
        raise cause
    if cause is not None:
        context.sqlalchemy_exception.add_detail(str(cause))
