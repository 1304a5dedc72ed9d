"""Make parameters and `canonical(…)` work alike in a user's SQL on both back ends.

Both are resolved in the text, so they need nothing of the database: no function, and no privilege.
"""

import numbers
import re
from collections.abc import Collection, Iterable, Mapping
from datetime import UTC, datetime
from decimal import Decimal
from typing import Any

import numpy as np

from termdb.common.columns import FUNCTIONS, VIEWS
from termdb.common.table import Column, Kind
from termdb.db.tables.types import SQLITE_INTEGER_LIMIT
from termdb.errors import InputError
from termdb.notation import Configuration, Term, as_configuration

Parameters = Iterable[Any] | Mapping[str, Any] | None

_TEXT = r"'(?:[^']|'')*'"
# A mark stands for a parameter. It is ? or :name, but not PostgreSQL's cast ::name.
_MARK = r"\?|(?<![:\w]):[^\W\d]\w*"
# Quoted text, quoted names and comments are matched only so that marks in them are passed over.
_OPAQUE = rf"""{_TEXT}|"[^"]*"|--[^\n]*|/\*.*?\*/"""
# Each back end has further ways to quote.
_OWN_QUOTES = {
    "sqlite": r"\[[^\]]*\]|`[^`]*`",
    "postgresql": r"\bE'(?:[^'\\]|\\.|'')*'|(?<![\w$])(?P<tag>\$(?:[^\W\d]\w*)?\$).*?(?P=tag)",
}
_WANTED = rf"(?<![\w.])canonical\s*\(\s*(?P<spelling>{_TEXT}|{_MARK})\s*\)|(?P<mark>{_MARK})"
_UNKNOWN_TABLE = re.compile(r'no such table: (\w+)|relation "(\w+)" does not exist')
_UNKNOWN_FUNCTION = re.compile(
    r"no such function: (\w+)|function (?:\S+\.)?(\w+)\(.*\) does not exist"
    r"|wrong number of arguments to function (\w+)"
)


class _Binding:
    """The user's parameters, and those of them that the query has used so far."""

    def __init__(self, parameters: Parameters, dialect: str) -> None:
        if isinstance(parameters, str | bytes) or not isinstance(parameters, Iterable | None):
            raise InputError(f"parameters are a list or a dict, such as [{parameters!r}]")
        self.named: Mapping[str, Any] | None = None
        self.listed: list[Any] | None = None
        if isinstance(parameters, Mapping):
            self.named = parameters
        elif parameters is not None:
            self.listed = list(parameters)
        self.on_sqlite = dialect == "sqlite"
        self.marks_seen = 0
        self.bound: list[Any] = []

    def fills(self, mark: str) -> bool:
        """Return whether the parameters are of the kind that fills this mark.

        Other marks are left alone, since to PostgreSQL `?` and `:` are also operators.
        """
        if mark == "?":
            return self.listed is not None
        return self.named is not None

    def take(self, mark: str) -> Any:
        """Return the parameter for the query's next mark."""
        self.marks_seen += 1
        try:
            if self.listed:
                return self.listed[self.marks_seen - 1]
            return (self.named or {})[mark.removeprefix(":")]
        except LookupError:
            which = f"the ? number {self.marks_seen}" if mark == "?" else mark
            raise InputError(f"the query has no parameter for {which}") from None

    def resolve(self, match: re.Match[str]) -> str:
        """Return the SQL that takes the place of a mark, or of a call of `canonical`."""
        spelling, mark = match["spelling"], match["mark"]
        # A canonical spelling never holds a quote, so it is safe to write it into the SQL.
        if spelling and spelling.startswith("'"):
            return f"'{as_configuration(spelling[1:-1])}'"
        if spelling and self.fills(spelling):
            return f"'{as_configuration(self.take(spelling))}'"
        if mark and self.fills(mark):
            self.bound.append(self.convert(self.take(mark)))
            prefix = "?" if self.on_sqlite else "$"
            return f"{prefix}{len(self.bound)} "
        return match[0]

    def convert(self, value: Any) -> Any:
        """Convert a parameter to the form in which the views hold such a value."""
        if isinstance(value, np.datetime64):  # In nanoseconds, its `item` would be an integer.
            value = value.astype("datetime64[us]")
        if isinstance(value, np.generic):
            value = value.item()
        if isinstance(value, Configuration | Term):
            return str(value)
        if isinstance(value, numbers.Real) and not isinstance(value, int):
            return float(value)
        return _for_sqlite(value) if self.on_sqlite else value


def _for_sqlite(value: Any) -> Any:
    """Convert a value of a type that SQLite lacks."""
    if isinstance(value, int) and abs(value) >= SQLITE_INTEGER_LIMIT:
        return float(Decimal(value))  # Past the range of floats this gives infinity, not an error.
    if isinstance(value, Decimal):
        return float(value)
    if isinstance(value, datetime):
        if value.tzinfo:
            value = value.astimezone(UTC).replace(tzinfo=None)
        return str(value)
    return value


def quoted_pattern(dialect: str) -> str:
    """Return the regular expression for quoted text, quoted names and comments."""
    return f"{_OWN_QUOTES[dialect]}|{_OPAQUE}"


def prepare(sql: str, parameters: Parameters, dialect: str) -> tuple[str, list[Any]]:
    """Return the query with the database's own numbered marks, and the values that fill them."""
    if not sql.strip(" \t\r\n;") or "\0" in sql:
        raise InputError("there is no query in that SQL: write one SELECT")
    binding = _Binding(parameters, dialect)
    pattern = f"{quoted_pattern(dialect)}|{_WANTED}"
    resolved = re.sub(pattern, binding.resolve, sql, flags=re.IGNORECASE | re.DOTALL)
    if binding.listed and binding.marks_seen < len(binding.listed):
        raise InputError(
            f"the query has {binding.marks_seen} ?, but there are {len(binding.listed)} parameters"
        )
    return resolved, binding.bound


def unknown_table(message: str) -> str | None:
    """Return the name of the table that an error's message calls unknown, if it does."""
    match = _UNKNOWN_TABLE.search(message)
    if match is None:
        return None
    return (match[1] or match[2]).lower()


def unknown_function(message: str) -> str | None:
    """Return the name of the function that an error's message calls unknown or misused."""
    match = _UNKNOWN_FUNCTION.search(message)
    if match is None:
        return None
    return (match[1] or match[2] or match[3]).lower()


def hint(message: str) -> str:
    """Return the advice to append to the message of a query that failed, which may be none."""
    table = unknown_table(message)
    if table:
        if table in VIEWS:
            return f". The view is called termdb_{table}"
        return ". The views are " + ", ".join(f"termdb_{view}" for view in VIEWS)
    function = unknown_function(message)
    if function == "canonical":
        return (
            ". canonical takes text in single quotes, or a parameter: canonical('[Ar] 3d6'). "
            "For a column, use termdb_canonical"
        )
    if function and (function.startswith("termdb_") or f"termdb_{function}" in FUNCTIONS):
        calls = ", ".join(f"{name}({arguments})" for name, arguments in FUNCTIONS.items())
        return f". The functions are {calls}"
    return ""


def distinct_columns(names: Collection[str]) -> tuple[Column, ...]:
    """Make a result's columns, renaming the second of two with the same name to `name_2`.

    JSON would otherwise lose one of them.
    """
    distinct: list[str] = []
    for name in names:
        candidate, number = name, 1
        while candidate in distinct or (number > 1 and candidate in names):
            number += 1
            candidate = f"{name}_{number}"
        distinct.append(candidate)
    return tuple(Column(name, Kind.ANY) for name in distinct)
