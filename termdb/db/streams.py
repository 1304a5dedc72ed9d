"""A view's rows as they come, from one snapshot."""

from collections.abc import Iterator
from dataclasses import dataclass

from sqlalchemy import Text, cast, func

from termdb.columns import VIEWS
from termdb.db import exact
from termdb.db.backends import Transaction
from termdb.table import Column, Kind, Row


@dataclass(frozen=True)
class ViewStream:
    tx: Transaction
    view: str
    collection: str | None

    @property
    def columns(self) -> tuple[Column, ...]:
        return VIEWS[self.view]

    def __iter__(self) -> Iterator[Row]:
        return self.tx.stream(exact.view_rows(self.view, self.collection))

    def digits(self) -> dict[str, int]:
        """The length of the longest count in each column of counts."""
        rows = exact.view_rows(self.view, self.collection).order_by(None)
        counts = {
            column.name: func.max(func.length(cast(selected, Text)))
            for column, selected in zip(self.columns, rows.selected_columns, strict=True)
            if column.kind is Kind.COUNT
        }
        if not counts:
            return {}
        longest = self.tx.fetch(rows.with_only_columns(*counts.values()))[0]
        return {name: length or 1 for name, length in zip(counts, longest, strict=True)}
