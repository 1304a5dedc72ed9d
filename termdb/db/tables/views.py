"""The public views as SQLAlchemy tables, for `select()` and joins from a host's models.

The migrations hold their SQL. They are in no model's metadata, so nothing tries to create them.
"""

from typing import Any

from sqlalchemy import Column, Double, Integer, MetaData, Table, Text

from termdb.common.columns import VIEWS
from termdb.common.table import Kind
from termdb.db.tables.types import Count, UtcTime


class ViewCount(Count):
    """A count in a view, compared as a number. Past 2^63 SQLite's views hold floats, not digits."""

    cache_ok = True

    def process_bind_param(self, value: int | None, dialect: Any) -> Any:
        stored = super().process_bind_param(value, dialect)
        return float(stored) if isinstance(stored, str) else stored

    def process_result_value(self, value: Any, dialect: Any) -> Any:
        if isinstance(value, float):
            return value
        return super().process_result_value(value, dialect)


_TYPES: dict[Kind, Any] = {
    Kind.INTEGER: Integer,
    Kind.COUNT: ViewCount,
    Kind.HALF: Double,
    Kind.FLOAT: Double,
    Kind.TIME: UtcTime,
}
_metadata = MetaData()


def _view(name: str) -> Table:
    columns = (Column(column.name, _TYPES.get(column.kind, Text)) for column in VIEWS[name])
    return Table(f"termdb_{name}", _metadata, *columns)


configurations = _view("configurations")
projections = _view("projections")
terms = _view("terms")
levels = _view("levels")
cumulants = _view("cumulants")
ions = _view("ions")
collections = _view("collections")
arrays = _view("arrays")
models = _view("models")
blocks = _view("blocks")
sources = _view("sources")
observed = _view("observed")
coverage = _view("coverage")
energies = _view("energies")
history = _view("history")
