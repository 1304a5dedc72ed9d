"""A configuration as an attribute of a host's own model."""

from collections.abc import Iterable
from functools import lru_cache
from typing import Any

from sqlalchemy import Connection, ForeignKey, Table, Text, event, inspect
from sqlalchemy.orm import (
    Mapped,
    MappedAsDataclass,
    MappedColumn,
    Mapper,
    Session,
    declared_attr,
    mapped_column,
)

from termdb.common.iteration import chunks
from termdb.db import schema
from termdb.db.backends import backend_for, transaction_on
from termdb.db.counts import writer
from termdb.db.tables import models
from termdb.engine.counts.statistics import Statistics
from termdb.notation import Configuration, as_configuration
from termdb.plugin.migrations import HOST, create_schema

_STORED = "termdb: the names that this flush has stored, by connection"


class _Configured:
    @property
    def statistics(self) -> Statistics | None:
        """Its counts. Computing them is faster than a query, and works before a flush too."""
        name = getattr(self, "configuration", None)
        return None if name is None else statistics_of(name)


def _column(**options: Any) -> MappedColumn[Any]:
    target = ForeignKey(models.configurations.c.configuration)
    return mapped_column(Text, target, index=True, use_existing_column=True, **options)


class HasConfiguration(_Configured):
    """Adds the column `configuration`, a foreign key to termdb's stored configurations.

    Assigning text in any spelling checks it and makes it canonical. The next flush stores what
    is new, inside the session's transaction.
    """

    @declared_attr
    def configuration(cls) -> Mapped[str | None]:
        return _column()


class HasConfigurationField(_Configured, MappedAsDataclass):
    """`HasConfiguration` for models that are dataclasses. The field is keyword-only."""

    @declared_attr
    def configuration(cls) -> Mapped[str | None]:
        return _column(default=None, kw_only=True)


@lru_cache(maxsize=4096)
def statistics_of(name: str) -> Statistics:
    return Statistics(as_configuration(name))


def store(connection: Connection, configurations: Iterable[str | Configuration]) -> list[str]:
    """Store configurations inside the caller's transaction, and return their canonical spellings.

    A flush does this by itself. Bulk `insert()` and `update()` bypass the flush, and need it.
    """
    names = [str(as_configuration(configuration)) for configuration in configurations]
    longest = max(names, key=len, default="")
    writer.check_name_length(longest, len(longest), backend_for(connection.engine).longest_name)
    tx = transaction_on(connection)
    with tx.whole_or_not_at_all():
        schema.create(tx, HOST)
        tx.lock()  # Also keeps `termdb remove` away until the host's rows are committed.
        for some in chunks(sorted(writer.names_to_write(tx, set(names), None)), 2_000):
            writer.write_batch(tx, writer.batch_of(some))
    return names


def _canonical(row: Any, value: str | Configuration | None, *_: Any) -> str | None:
    return None if value is None else str(as_configuration(value))


@event.listens_for(_Configured, "attribute_instrument", propagate=True)
def _check_assignments(model: type, key: str, attribute: Any) -> None:
    """An event, not `@validates`, which would keep the host from having a validator of its own."""
    if key == "configuration":
        event.listen(attribute, "set", _canonical, retval=True)


def _name_to_store(row: Any) -> str | None:
    state = inspect(row)
    # A row that is added again after a rollback has no history.
    changed = not state.has_identity or state.attrs.configuration.history.added
    return row.configuration if changed else None


@event.listens_for(Session, "before_flush")
def _start_flush(session: Session, *_: Any) -> None:
    session.info.pop(_STORED, None)


def _store_before_row(mapper: Mapper[Any], connection: Connection, row: Any) -> None:
    """At a flush's first row, store for all the rows like it. A failure here fails the flush."""
    session = inspect(row).session
    stored = session.info.setdefault(_STORED, {}).setdefault(id(connection), {None})
    if (name := _name_to_store(row)) not in stored:
        alike = (r for r in (*session.new, *session.dirty) if isinstance(r, mapper.class_))
        stored.update(store(connection, {name, *map(_name_to_store, alike)} - stored))


def _create_termdb_first(table: Table, connection: Any, **_: Any) -> None:
    if isinstance(connection, Connection):  # Not when DDL is only being printed.
        create_schema(connection)


@event.listens_for(_Configured, "after_mapper_constructed", propagate=True)
def _prepare_table(mapper: Mapper[Any], _: type) -> None:
    """So that the host's `metadata.create_all` finds the table that its foreign key needs."""
    if isinstance(mapper.local_table, Table):
        event.listen(mapper.local_table, "before_create", _create_termdb_first)


for _moment in ("before_insert", "before_update"):
    event.listen(_Configured, _moment, _store_before_row, propagate=True)
