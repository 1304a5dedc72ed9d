"""A configuration as an attribute of a host's own model."""

from collections import defaultdict
from collections.abc import Iterable
from functools import lru_cache
from typing import Any

from sqlalchemy import Connection, ForeignKey, Table, Text, event, inspect
from sqlalchemy.orm import Mapped, Mapper, Session, declared_attr, mapped_column, validates

from termdb.db import models, writer
from termdb.db.backends import backend_for, transaction_on
from termdb.engine.statistics import Statistics
from termdb.iteration import chunks
from termdb.notation import Configuration, as_configuration
from termdb.plugin.migrations import create_schema


class HasConfiguration:
    """Adds the column `configuration`, a foreign key to termdb's stored configurations.

    Assigning text in any spelling checks it and makes it canonical. The next flush stores what
    is new, inside the session's transaction.
    """

    @declared_attr
    def configuration(cls) -> Mapped[str | None]:
        target = ForeignKey(models.configurations.c.configuration)
        return mapped_column(Text, target, index=True)

    @validates("configuration")
    def _canonical_configuration(self, _: str, value: str | Configuration | None) -> str | None:
        return None if value is None else str(as_configuration(value))

    @property
    def statistics(self) -> Statistics | None:
        """Its counts. Computing them is faster than a query, and works before a flush too."""
        name: Any = self.configuration
        return None if name is None else statistics_of(name)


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
    create_schema(connection)
    tx = transaction_on(connection)
    tx.lock()  # Also keeps `termdb remove` away until the host's rows are committed.
    for some in chunks(sorted(writer.names_to_write(tx, set(names), None)), 2_000):
        writer.write_batch(tx, writer.batch_of(some))
    return names


@event.listens_for(Session, "before_flush")
def _store_new_configurations(session: Session, *_: Any) -> None:
    wanted: dict[Mapper[Any], set[str]] = defaultdict(set)
    for row in (*session.new, *session.dirty):
        if isinstance(row, HasConfiguration):
            state: Any = inspect(row)
            names = state.attrs.configuration.history.added
            if not names and state.pending:  # Added again after a rollback.
                names = [row.configuration]
            wanted[state.mapper].update(filter(None, names))
    for mapper, names in wanted.items():
        if names:
            store(session.connection(bind_arguments={"mapper": mapper}), names)


def _create_termdb_first(table: Table, connection: Any, **_: Any) -> None:
    if isinstance(connection, Connection):  # Not when DDL is only being printed.
        create_schema(connection)


@event.listens_for(HasConfiguration, "after_mapper_constructed", propagate=True)
def _prepare_table(mapper: Mapper[Any], _: type) -> None:
    """So that the host's `metadata.create_all` finds the table that its foreign key needs."""
    if isinstance(mapper.local_table, Table):
        event.listen(mapper.local_table, "before_create", _create_termdb_first)
