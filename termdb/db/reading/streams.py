"""A view's rows as they come, from one snapshot."""

from collections.abc import Iterator
from dataclasses import dataclass

from sqlalchemy import Text, cast, func, select

from termdb.common.columns import VIEWS
from termdb.common.table import Column, Kind, Row
from termdb.db.backends import Transaction
from termdb.db.counts.collections import SUMMED_VIEWS
from termdb.db.counts.shared_rows import SHARED_VIEWS
from termdb.db.tables import exact, models


@dataclass(frozen=True)
class ViewStream:
    tx: Transaction
    view: str
    collection: str | None

    @property
    def columns(self) -> tuple[Column, ...]:
        return VIEWS[self.view]

    def __iter__(self) -> Iterator[Row]:
        if self.view in SUMMED_VIEWS:
            return iter(SUMMED_VIEWS[self.view](self.tx, self.collection))
        return self.tx.stream(exact.view_rows(self.view, self.collection))

    def digits(self) -> dict[str, int]:
        """The length of the longest count in each column of counts, where that passes 18."""
        if self.view in SUMMED_VIEWS:
            return {
                column.name: max(len(str(value)) for value in (0, *values))
                for column, *values in zip(self.columns, *self, strict=True)
                if column.kind is Kind.COUNT
            }
        rows = exact.view_rows(self.view, self.collection).order_by(None)
        if self.view in SHARED_VIEWS:  # No count exceeds its pattern's number of states.
            c, p = models.configurations, models.patterns
            wide = select(p.c.id).where(func.length(cast(p.c.n_states, Text)) > 18)
            rows = rows.where(c.c.pattern_id.in_(wide))
        counts = {
            column.name: func.max(func.length(cast(selected, Text)))
            for column, selected in zip(self.columns, rows.subquery().c, strict=True)
            if column.kind is Kind.COUNT
        }
        if not counts:
            return {}
        longest = self.tx.fetch(select(*counts.values()))[0]
        return {name: length or 1 for name, length in zip(counts, longest, strict=True)}
