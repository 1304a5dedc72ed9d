"""A user's SQL: its parameters and `canonical(…)`, the same on both back ends.

Both are resolved in the text, so they need nothing of the database: no function, and no privilege.
"""

import numbers
import re
from collections.abc import Collection, Iterable, Mapping
from datetime import UTC, datetime
from decimal import Decimal
from typing import Any

import numpy as np

from termdb.common.columns import VIEWS
from termdb.common.table import Column, Kind
from termdb.errors import InputError
from termdb.notation import Configuration, Term, as_configuration

Parameters = Iterable[Any] | Mapping[str, Any] | None

_TEXT = r"'(?:[^']|'')*'"
_MARK = r"\?|(?<![:\w]):[^\W\d]\w*"
# What is passed over: text, quoted names and comments.
_OPAQUE = rf"""{_TEXT}|"[^"]*"|--[^\n]*|/\*.*?\*/"""
_OWN_QUOTES = {
    "sqlite": r"\[[^\]]*\]|`[^`]*`",
    "postgresql": r"\bE'(?:[^'\\]|\\.|'')*'|(?<![\w$])(?P<tag>\$(?:[^\W\d]\w*)?\$).*?(?P=tag)",
}
_WANTED = rf"(?<![\w.])canonical\s*\(\s*(?P<spelling>{_TEXT}|{_MARK})\s*\)|(?P<mark>{_MARK})"
_UNKNOWN_TABLE = re.compile(r'no such table: (\w+)|relation "(\w+)" does not exist')


class _Binding:
    def __init__(self, parameters: Parameters, dialect: str) -> None:
        if isinstance(parameters, str | bytes) or not isinstance(parameters, Iterable | None):
            raise InputError(f"parameters are a list or a dict, such as [{parameters!r}]")
        self.named = parameters if isinstance(parameters, Mapping) else None
        self.listed = None if parameters is None or self.named is not None else list(parameters)
        self.sqlite = dialect == "sqlite"
        self.marks = 0
        self.bound: list[Any] = []

    def has(self, mark: str) -> bool:
        """Other marks are left alone: to PostgreSQL, `?` and `:` are also operators."""
        return (self.listed if mark == "?" else self.named) is not None

    def take(self, mark: str) -> Any:
        self.marks += 1
        try:
            return self.listed[self.marks - 1] if self.listed else (self.named or {})[mark[1:]]
        except LookupError:
            which = f"the ? number {self.marks}" if mark == "?" else mark
            raise InputError(f"the query has no parameter for {which}") from None

    def resolve(self, match: re.Match[str]) -> str:
        spelling, mark = match["spelling"], match["mark"]
        if spelling and spelling.startswith("'"):
            return f"'{as_configuration(spelling[1:-1])}'"  # It never holds a quote.
        if spelling and self.has(spelling):
            return f"'{as_configuration(self.take(spelling))}'"
        if mark and self.has(mark):
            self.bound.append(self.storable(self.take(mark)))
            return f"{'?' if self.sqlite else '$'}{len(self.bound)} "
        return match[0]

    def storable(self, value: Any) -> Any:
        """As the views hold it."""
        if isinstance(value, np.datetime64):  # In nanoseconds, its `item` would be an integer.
            value = value.astype("datetime64[us]")
        value = value.item() if isinstance(value, np.generic) else value
        if isinstance(value, Configuration | Term):
            return str(value)
        if isinstance(value, int):
            return float(Decimal(value)) if self.sqlite and abs(value) >= 2**63 else value
        if isinstance(value, numbers.Real) or (self.sqlite and isinstance(value, Decimal)):
            return float(value)
        if self.sqlite and isinstance(value, datetime):
            return str(value.astimezone(UTC).replace(tzinfo=None) if value.tzinfo else value)
        return value


def prepare(sql: str, parameters: Parameters, dialect: str) -> tuple[str, list[Any]]:
    """The query in the database's own numbering of parameters, and their values."""
    if not sql.strip(" \t\r\n;") or "\0" in sql:
        raise InputError("there is no query in that SQL: write one SELECT")
    binding = _Binding(parameters, dialect)
    pattern = f"{_OWN_QUOTES[dialect]}|{_OPAQUE}|{_WANTED}"
    resolved = re.sub(pattern, binding.resolve, sql, flags=re.IGNORECASE | re.DOTALL)
    if binding.listed and binding.marks < len(binding.listed):
        raise InputError(
            f"the query has {binding.marks} ?, but there are {len(binding.listed)} parameters"
        )
    return resolved, binding.bound


def unknown_table(message: str) -> str | None:
    match = _UNKNOWN_TABLE.search(message)
    return (match[1] or match[2]).lower() if match else None


def hint(message: str) -> str:
    """What to add to the message of a query that failed."""
    if table := unknown_table(message):
        if table in VIEWS:
            return f". The view is called termdb_{table}"
        return f". The views are {', '.join(f'termdb_{view}' for view in VIEWS)}"
    if re.search(r"function:? canonical\b", message, re.IGNORECASE):
        return ". canonical takes text in single quotes, or a parameter: canonical('[Ar] 3d6')"
    return ""


def distinct_columns(names: Collection[str]) -> tuple[Column, ...]:
    """JSON would lose one of two columns of the same name, so the second becomes `name_2`."""
    distinct: list[str] = []
    for name in names:
        candidate, number = name, 1
        while candidate in distinct or (number > 1 and candidate in names):
            number += 1
            candidate = f"{name}_{number}"
        distinct.append(candidate)
    return tuple(Column(name, Kind.ANY) for name in distinct)
