"""Reading a view row by row, from one snapshot."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from sqlalchemy import ColumnElement, Text, cast, func, select

from termdb.common.columns import VIEWS
from termdb.common.table import Column, Kind, Row
from termdb.db.backends import Transaction
from termdb.db.counts.collections import SUMMED_VIEWS
from termdb.db.counts.shared_rows import SHARED_VIEWS
from termdb.db.tables import exact
from termdb.db.tables.models import configurations, observed, patterns

# Every count with at most this many digits fits in 64 bits.
_SAFE_DIGITS = 18


@dataclass(frozen=True)
class ViewStream:
    """The rows of a view, as `Database.stream` gives them. Iterating over it yields tuples.

    Attributes
    ----------
    view : str
        The view's name, without ``termdb_``.
    collection : str or None
        The collection to which the rows are restricted, if any.
    """

    tx: Transaction
    view: str
    collection: str | None
    # The value that some columns must have, such as the ion.
    wanted: Mapping[str, object] = field(default_factory=dict, hash=False)

    @property
    def columns(self) -> tuple[Column, ...]:
        """The view's columns, in the order of each row's cells."""
        return VIEWS[self.view]

    def __iter__(self) -> Iterator[Row]:
        if self.view in SUMMED_VIEWS:
            return iter(SUMMED_VIEWS[self.view](self.tx, self.collection))
        return self.tx.stream(self._statement())

    def _statement(self) -> exact.SelectStatement:
        statement = exact.view_rows(self.view, self.collection)
        for name, value in self.wanted.items():
            statement = statement.where(statement.selected_columns[name] == value)
        return statement

    def has_rows(self) -> bool:
        """Return whether there is any row.

        :meta private:
        """
        return bool(self.tx.fetch(self._statement().limit(1)))

    def count_unknown_units(self) -> int:
        """Return the number of rows of `energies` whose level has an energy, but none in cm⁻¹.

        :meta private:
        """
        is_unknown = observed.c.energy.is_not(None) & observed.c.energy_cm.is_(None)
        rows = self._statement().where(is_unknown).order_by(None).subquery()
        return int(self.tx.fetch(select(func.count()).select_from(rows))[0][0])

    def digits(self) -> dict[str, int]:
        """Return the number of digits of the longest count in each column of counts.

        A writer chooses the column's type by it. A length up to 18 may be given too low.

        :meta private:
        """
        count_columns = {
            position: column.name
            for position, column in enumerate(self.columns)
            if column.kind is Kind.COUNT
        }
        if not count_columns:
            return {}
        if self.view in SUMMED_VIEWS:
            rows = list(self)
            digits = {}
            for position, name in count_columns.items():
                largest = max((row[position] for row in rows), default=0)
                digits[name] = len(str(largest))
            return digits

        statement = self._statement().order_by(None)
        if self.view in SHARED_VIEWS:  # No count exceeds its pattern's number of states.
            wide_patterns = select(patterns.c.id).where(_length(patterns.c.n_states) > _SAFE_DIGITS)
            statement = statement.where(configurations.c.pattern_id.in_(wide_patterns))
        selected = statement.subquery().c
        maxima = [func.max(_length(selected[position])) for position in count_columns]
        longest = self.tx.fetch(select(*maxima))[0]
        return {
            name: length or 1 for name, length in zip(count_columns.values(), longest, strict=True)
        }


def _length(count: ColumnElement[Any]) -> ColumnElement[int]:
    return func.length(cast(count, Text))
