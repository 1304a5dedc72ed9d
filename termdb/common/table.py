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
    """The kind of value that a column holds, which decides how each output format writes it.

    Attributes
    ----------
    TEXT
        Text that termdb wrote, such as a term or a parity.
    CONFIGURATION
        A configuration, as subshells separated by spaces.
    USER_TEXT
        Text that a user chose or that came from a user's file.
    INTEGER
        A small integer, such as a quantum number.
    COUNT
        An exact integer of any size.
    HALF
        An integer or a half-integer, such as J, held as a float.
    FLOAT
        A floating-point number.
    TIME
        A time in UTC.
    ANY
        Whatever a user's own SQL query returned.
    """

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
    """The description of one column of a `Table`.

    Attributes
    ----------
    name : str
        The heading, such as `n_levels`.
    kind : Kind
        The kind of value that the column holds.
    """

    name: str
    kind: Kind


@dataclass(frozen=True)
class Segments:
    """Several groups of rows, stored one after another in a NumPy array for each column.

    `ends` has, for each group, the position just past its last row.
    """

    columns: list[Any]
    ends: list[int]

    def spans(self) -> Iterator[tuple[int, int]]:
        """Return the start and the end of each group, as positions in the arrays."""
        return pairwise([0, *self.ends])


class Grouped(Protocol):
    """A source of rows in groups, which lets a writer format repeated rows only once.

    The rows of a group share their first cell, the configuration. Configurations with the same
    pattern have the same rows apart from that cell. The source calls `prepare` to turn such rows
    into whatever the writer needs, and keeps the result. It yields each configuration with the
    prepared form of its rows.
    """

    def __call__(
        self, prepare: Callable[[Segments], list[Prepared]]
    ) -> Iterator[tuple[str, Prepared]]: ...


@dataclass(frozen=True)
class Table(Sequence[Row]):
    """Rows with named columns, as queries and the `table` methods return them.

    A table is a sequence of tuples, so `len`, indexing and `for` work on it. Jupyter shows its
    first 100 rows.

    Attributes
    ----------
    columns : tuple of Column
        The name and kind of each column.
    rows : list of tuple
        The rows, each with one value for each column.
    pandas_index : pandas.Index or None
        The index that `to_pandas` gives to its result. It is set when the rows were computed
        from a pandas Series, so that they line up with that Series.

    Examples
    --------
    >>> import termdb
    >>> table = termdb.compute("2p2").levels.table()
    >>> table.names
    ['j', 'n_levels']
    >>> len(table), table[0]
    (3, (0.0, 2))
    """

    columns: tuple[Column, ...]
    rows: list[Row]
    pandas_index: Any = field(default=None, compare=False)

    @property
    def names(self) -> list[str]:
        """The names of the columns, in order."""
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
        """Return each row as a dictionary.

        Returns
        -------
        list of dict
            For each row, its values by the names of their columns.
        """
        names = self.names
        return [dict(zip(names, row, strict=True)) for row in self.rows]

    def to_pandas(self) -> Any:
        """Return the table as a pandas DataFrame, in which every count is still exact.

        Returns
        -------
        pandas.DataFrame
            The same rows and columns. A column whose integers pandas would round, because they
            are too large, has the dtype `object` and holds Python integers.

        Raises
        ------
        MissingExtraError
            If pandas is not installed.
        """
        pandas = require("pandas", "files")
        series = {}
        for position, name in enumerate(self.names):
            values = [row[position] for row in self.rows]
            if not values or _pandas_would_round(values):
                series[name] = pandas.Series(values, dtype=object)
            else:
                series[name] = pandas.Series(values)
        frame = pandas.DataFrame(series)
        if self.pandas_index is None:
            return frame
        return frame.set_axis(self.pandas_index)

    def _repr_html_(self) -> str:
        head = _html_row("th", self.names)
        body = "".join(_html_row("td", row) for row in self.rows[:_ROWS_IN_NOTEBOOK])
        text = f"<table><thead>{head}</thead><tbody>{body}</tbody></table>"
        if len(self) > _ROWS_IN_NOTEBOOK:
            text += f"<p>and {len(self) - _ROWS_IN_NOTEBOOK:,} more rows</p>"
        return text


def _pandas_would_round(values: list[Any]) -> bool:
    """Return whether a column has integers that neither float64 nor int64 can hold for it."""
    types = set(map(type, values))
    if not any(issubclass(found, int) for found in types):
        return False
    if not any(isinstance(value, int) and abs(value) > 2**53 for value in values):
        return False
    # One missing value is enough to make pandas choose floats.
    fits_int64 = all(isinstance(value, int) and abs(value) < 2**63 for value in values)
    return not fits_int64


def _html_row(tag: str, cells: Sequence[Any]) -> str:
    import html  # Only a notebook needs it, so commands start without it.

    texts = ["" if cell is None else html.escape(str(cell)) for cell in cells]
    return "<tr>" + "".join(f"<{tag}>{text}</{tag}>" for text in texts) + "</tr>"
