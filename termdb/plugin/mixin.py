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

# This is termdb's key in `Session.info`.
_STORED = "termdb: the names that this flush has stored, by connection"
_STORED_AT_ONCE = 2_000


class _Configured:
    """What the two mixins share. The event listeners below apply to all its subclasses."""

    @property
    def statistics(self) -> Statistics | None:
        """The statistics of the row's configuration, or None if it has none.

        They are computed, which is faster than a query and works before a flush too.
        """
        name = getattr(self, "configuration", None)
        return None if name is None else statistics_of(name)


def _column(**options: Any) -> MappedColumn[Any]:
    target = ForeignKey(models.configurations.c.configuration)
    return mapped_column(Text, target, index=True, use_existing_column=True, **options)


class HasConfiguration(_Configured):
    """A mixin that gives a host's model the text column `configuration`.

    The column is a foreign key to termdb's stored configurations. Text that is assigned to it may
    have any spelling: it is checked and made canonical at once. The next flush stores a new
    configuration, inside the session's transaction.

    Examples
    --------
    >>> import termdb.plugin
    >>> from sqlalchemy.orm import DeclarativeBase, Mapped, mapped_column
    >>> class Base(DeclarativeBase):
    ...     pass
    >>> class Sample(termdb.plugin.HasConfiguration, Base):
    ...     __tablename__ = "samples"
    ...     id: Mapped[int] = mapped_column(primary_key=True)
    >>> sample = Sample(configuration="4s2.3d6")
    >>> sample.configuration, sample.statistics.n_levels
    ('3d6 4s2', 34)
    """

    @declared_attr
    def configuration(cls) -> Mapped[str | None]:
        """The configuration in its canonical spelling, or None."""
        return _column()


class HasConfigurationField(_Configured, MappedAsDataclass):
    """A mixin that does what `HasConfiguration` does, for a model that is a dataclass."""

    @declared_attr
    def configuration(cls) -> Mapped[str | None]:
        """The configuration in its canonical spelling, or None. The field is keyword-only."""
        return _column(default=None, kw_only=True)


@lru_cache(maxsize=4096)
def statistics_of(name: str) -> Statistics:
    """Return a configuration's statistics, as one object for all the rows that have it."""
    return Statistics(as_configuration(name))


def store(connection: Connection, configurations: Iterable[str | Configuration]) -> list[str]:
    """Store configurations inside the caller's transaction, and return their canonical spellings.

    A flush does this by itself. Bulk `insert()` and `update()` bypass the flush, and need it.

    Parameters
    ----------
    connection : sqlalchemy.Connection
        The host's connection. The caller commits.
    configurations : iterable of str or Configuration
        The configurations, in any spelling.

    Returns
    -------
    list of str
        The canonical spellings, in the order given.

    Raises
    ------
    InputError
        If a configuration cannot be read, or is too long for the database. Nothing is stored.

    Examples
    --------
    >>> import termdb.plugin
    >>> from sqlalchemy import create_engine
    >>> with create_engine("sqlite://").begin() as connection:
    ...     termdb.plugin.store(connection, ["4s2.3d6", "1s22s22p3"])
    ['3d6 4s2', '1s2 2s2 2p3']
    """
    names = [str(as_configuration(configuration)) for configuration in configurations]
    longest = max(names, key=len, default="")
    writer.check_name_length(longest, len(longest), backend_for(connection.engine).longest_name)
    tx = transaction_on(connection)
    with tx.whole_or_not_at_all():
        schema.create(tx, HOST)
        tx.lock()  # This also keeps `remove` away until the host's rows are committed.
        new_names = sorted(writer.names_to_write(tx, set(names), None))
        for some in chunks(new_names, _STORED_AT_ONCE):
            writer.write_batch(tx, writer.batch_of(some))
    return names


def _canonical(row: Any, value: str | Configuration | None, *_: Any) -> str | None:
    return None if value is None else str(as_configuration(value))


@event.listens_for(_Configured, "attribute_instrument", propagate=True)
def _check_assignments(model: type, key: str, attribute: Any) -> None:
    # This uses an event, since `@validates` would keep the host from having its own validator.
    if key == "configuration":
        event.listen(attribute, "set", _canonical, retval=True)


def _name_to_store(row: Any) -> str | None:
    """Return the row's configuration if the row is new or the configuration has changed."""
    state = inspect(row)
    # A row that is added again after a rollback has no history.
    changed = not state.has_identity or state.attrs.configuration.history.added
    return row.configuration if changed else None


@event.listens_for(Session, "before_flush")
def _start_flush(session: Session, *_: Any) -> None:
    session.info.pop(_STORED, None)


def _store_before_row(mapper: Mapper[Any], connection: Connection, row: Any) -> None:
    """Store the configuration of a row that is about to be written, unless this flush has done so.

    Those of the session's other rows of the same class are stored with it, in one step. A failure
    here fails the flush.
    """
    session = inspect(row).session
    stored_by_connection = session.info.setdefault(_STORED, {})
    stored = stored_by_connection.setdefault(id(connection), set())
    name = _name_to_store(row)
    if name is None or name in stored:
        return
    names = {name}
    for other in [*session.new, *session.dirty]:
        other_name = _name_to_store(other) if isinstance(other, mapper.class_) else None
        if other_name is not None:
            names.add(other_name)
    stored.update(store(connection, names - stored))


def _create_termdb_first(table: Table, connection: Any, **_: Any) -> None:
    if isinstance(connection, Connection):  # It is a stand-in when DDL is only being printed.
        create_schema(connection)


@event.listens_for(_Configured, "after_mapper_constructed", propagate=True)
def _prepare_table(mapper: Mapper[Any], _: type) -> None:
    """Make the host's `metadata.create_all` create termdb's tables, which its key needs, first."""
    if isinstance(mapper.local_table, Table):
        event.listen(mapper.local_table, "before_create", _create_termdb_first)


for _moment in ("before_insert", "before_update"):
    event.listen(_Configured, _moment, _store_before_row, propagate=True)
