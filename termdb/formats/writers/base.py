"""What every writer is, and what it is given."""

import json
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, time
from decimal import Decimal
from typing import Any, ClassVar, Protocol

from termdb.common.table import Column, Grouped, Row


class Sink(Protocol):
    """An open file, or anything else that can be written to."""

    def write(self, data: Any, /) -> object: ...


@dataclass(frozen=True)
class ViewRows:
    """The rows of a stored view, with what the database can tell a writer about them."""

    columns: Sequence[Column]  # None of them is of `Kind.ANY`.
    rows: Iterable[Row]
    # Finds how many digits the largest count in each column has.
    find_digits: Callable[[], Mapping[str, int]]
    # The same rows in groups, if many configurations share them. See grouped.py.
    groups: Grouped | None = None


class Writer(ABC):
    """An output format. A subclass sets `name` and `endings`, and implements `write`."""

    name: ClassVar[str]  # What `--format` calls it.
    endings: ClassVar[tuple[str, ...]]  # Of the names of its files: lower case, with the dot.
    binary: ClassVar[bool] = False  # If true, it writes bytes, and only to a file.

    @abstractmethod
    def write(self, sink: Sink, columns: Sequence[Column], rows: Iterable[Row]) -> int:
        """Write the rows and return their number. There may be too many to hold in memory."""

    def write_view(self, sink: Sink, view: ViewRows) -> int:
        """Write what `write` would. A writer overrides this only to make an export faster."""
        return self.write(sink, view.columns, view.rows)


def as_text(value: Any) -> str:
    """Return the text of any value that a query can give."""
    if isinstance(value, date | time):
        return value.isoformat()
    if isinstance(value, bytes | memoryview):
        return value.hex()
    if isinstance(value, dict | list):
        return json.dumps(value, default=as_text)
    return str(value)


def is_whole_number(value: Any) -> bool:
    """Return whether a value is an integer. PostgreSQL gives large ones as `Decimal`."""
    if isinstance(value, Decimal):
        return value.as_tuple().exponent == 0
    return isinstance(value, int)
