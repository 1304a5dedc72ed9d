"""Rows with named columns: what queries return and what the writers consume."""

import html
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import Enum
from typing import Any

from termdb.errors import require

Row = tuple[Any, ...]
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
class Table(Sequence[Row]):
    """A sequence of tuples that shows as a table in Jupyter and converts to pandas."""

    columns: tuple[Column, ...]
    rows: list[Row]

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
            wide = any(isinstance(v, int) and abs(v) > 2**53 for v in values)
            native = not wide or all(isinstance(v, int) and abs(v) < 2**63 for v in values)
            series[name] = pandas.Series(values, dtype=None if native and values else object)
        return pandas.DataFrame(series)

    def _repr_html_(self) -> str:
        def line(tag: str, cells: Sequence[Any]) -> str:
            texts = ("" if cell is None else html.escape(str(cell)) for cell in cells)
            return "<tr>" + "".join(f"<{tag}>{text}</{tag}>" for text in texts) + "</tr>"

        body = "".join(line("td", row) for row in self.rows[:_ROWS_IN_NOTEBOOK])
        rest = len(self) - _ROWS_IN_NOTEBOOK
        more = f"<p>and {rest:,} more rows</p>" if rest > 0 else ""
        return f"<table><thead>{line('th', self.names)}</thead><tbody>{body}</tbody></table>{more}"
