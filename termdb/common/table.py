"""Rows with named columns: what queries return and what the writers consume."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from enum import Enum
from itertools import pairwise
from typing import Any, Protocol, TypeVar

from termdb.errors import require

Row = tuple[Any, ...]
Prepared = TypeVar("Prepared")
_ROWS_IN_NOTEBOOK = 100


class Kind(Enum):
    """What a column holds, which decides how each output format writes it."""

    TEXT = "text that termdb wrote"
    CONFIGURATION = "subshells separated by spaces"
    USER_TEXT = "text that a user chose"
    INTEGER = "a small integer"
    COUNT = "an integer of any size"
    HALF = "an integer or half-integer, as a float"
    FLOAT = "a float"
    TIME = "a UTC time"
    ANY = "whatever a user's query returned"


@dataclass(frozen=True, slots=True)
class Column:
    name: str
    kind: Kind


@dataclass(frozen=True)
class Segments:
    """Several runs of rows, end to end, with a NumPy array for each column."""

    columns: list[Any]
    ends: list[int]

    def spans(self) -> Iterator[tuple[int, int]]:
        return pairwise([0, *self.ends])


class Grouped(Protocol):
    """Rows in runs that share their first cell, where the rest of a run may recur under another.

    `prepare` turns each run, without its first column, into whatever a writer needs. That is kept
    for when the run recurs.
    """

    def __call__(
        self, prepare: Callable[[Segments], list[Prepared]]
    ) -> Iterator[tuple[str, Prepared]]: ...


@dataclass(frozen=True)
class Table(Sequence[Row]):
    """A sequence of tuples that shows as a table in Jupyter and converts to pandas."""

    columns: tuple[Column, ...]
    rows: list[Row]
    # The index of the pandas Series that the rows answer, which `to_pandas` hands on.
    pandas_index: Any = field(default=None, compare=False)

    @property
    def names(self) -> list[str]:
        return [column.name for column in self.columns]

    def __len__(self) -> int:
        return len(self.rows)

    def __iter__(self) -> Iterator[Row]:
        return iter(self.rows)

    def __getitem__(self, index: Any) -> Any:
        return self.rows[index]

    def __repr__(self) -> str:
        return f"<Table of {len(self):,} rows: {', '.join(self.names)}>"

    def to_dicts(self) -> list[dict[str, Any]]:
        names = self.names
        return [dict(zip(names, row, strict=True)) for row in self.rows]

    def to_pandas(self) -> Any:
        """A DataFrame. A column with integers past 2^53 that pandas would round holds objects."""
        pandas = require("pandas", "files")
        series = {}
        for i, name in enumerate(self.names):
            values = [row[i] for row in self.rows]
            wide = any(issubclass(kind, int) for kind in set(map(type, values))) and any(
                isinstance(v, int) and abs(v) > 2**53 for v in values
            )
            native = not wide or all(isinstance(v, int) and abs(v) < 2**63 for v in values)
            series[name] = pandas.Series(values, dtype=None if native and values else object)
        frame = pandas.DataFrame(series)
        return frame if self.pandas_index is None else frame.set_axis(self.pandas_index)

    def _repr_html_(self) -> str:
        import html

        def line(tag: str, cells: Sequence[Any]) -> str:
            texts = ("" if cell is None else html.escape(str(cell)) for cell in cells)
            return "<tr>" + "".join(f"<{tag}>{text}</{tag}>" for text in texts) + "</tr>"

        body = "".join(line("td", row) for row in self.rows[:_ROWS_IN_NOTEBOOK])
        rest = len(self) - _ROWS_IN_NOTEBOOK
        more = f"<p>and {rest:,} more rows</p>" if rest > 0 else ""
        return f"<table><thead>{line('th', self.names)}</thead><tbody>{body}</tbody></table>{more}"
