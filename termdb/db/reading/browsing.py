"""The queries behind the web pages. Each reads only the part of a result that one page shows."""

from collections.abc import Collection, Sequence
from typing import Any, NamedTuple

from sqlalchemy import exists, func, select

from termdb.common.table import Row
from termdb.db import schema
from termdb.db.backends import Transaction
from termdb.db.lists.records import ListKey
from termdb.db.tables import exact
from termdb.db.tables.models import configurations, ions, members, observed, patterns, sources
from termdb.notation import Configuration
from termdb.notation.configuration import format_pattern


class RowRange(NamedTuple):
    """The rows that are wanted of a result: `size` of them, after the first `offset`."""

    offset: int
    size: int


class Excerpt(NamedTuple):
    """Some rows of a result, whose cells can be read by name, and the number of all its rows."""

    rows: Sequence[Any]
    total: int


NO_ROWS = Excerpt((), 0)


def _excerpt(tx: Transaction, statement: exact.SelectStatement, wanted: RowRange) -> Excerpt:
    rows = tx.connection.execute(statement.offset(wanted.offset).limit(wanted.size)).all()
    return Excerpt(rows, _count(tx, statement, wanted, len(rows)))


def _count(tx: Transaction, statement: exact.SelectStatement, wanted: RowRange, n_read: int) -> int:
    """Count a statement's rows, unless the `n_read` rows of the wanted range were all of them."""
    if wanted.offset == 0 and n_read < wanted.size:
        return n_read
    count = select(func.count()).select_from(statement.order_by(None).subquery())
    return tx.connection.execute(count).scalar_one()


def can_hold_lists(tx: Transaction) -> bool:
    """Return whether the schema is new enough to have level lists."""
    return str(schema.revision(tx)) >= schema.LATER["termdb_sources"]


def ions_with_lists(tx: Transaction) -> list[str]:
    """Return the names of the ions that have a level list, in the order of Z and charge."""
    statement = select(ions.c.ion).where(ions.c.ion.in_(select(sources.c.ion)))
    return tx.column(statement.order_by(ions.c.atomic_number, ions.c.charge))


def ions_without_lists(tx: Transaction, wanted: RowRange) -> Excerpt:
    """Read the other stored ions, in the order of Z and charge."""
    statement = select(ions.c.ion).order_by(ions.c.atomic_number, ions.c.charge)
    if can_hold_lists(tx):
        statement = statement.where(ions.c.ion.not_in(select(sources.c.ion)))
    return _excerpt(tx, statement, wanted)


def newest_lists(tx: Transaction, wanted: RowRange) -> Excerpt:
    """Read rows of `termdb_sources`, beginning with the list that was loaded last."""
    statement = exact.view_rows("sources").order_by(None)
    statement = statement.order_by(sources.c.added_at.desc(), sources.c.source, sources.c.ion)
    return _excerpt(tx, statement, wanted)


def lists_of_ion(tx: Transaction, ion: str, wanted: RowRange) -> Excerpt:
    """Read one ion's rows of `termdb_sources`."""
    return _excerpt(tx, exact.view_rows("sources").where(sources.c.ion == ion), wanted)


def other_sources(tx: Transaction, key: ListKey, wanted: RowRange) -> Excerpt:
    """Read the names of the other sources that have a list of the same ion."""
    is_another = (sources.c.ion == key.ion) & (sources.c.source != key.source)
    statement = select(sources.c.source).where(is_another).order_by(sources.c.source)
    return _excerpt(tx, statement, wanted)


def count_levels_of_ion(tx: Transaction, ion: str) -> int:
    """Return the number of levels in all the lists of an ion."""
    statement = select(func.sum(sources.c.n_levels)).where(sources.c.ion == ion)
    return tx.connection.scalar(statement) or 0


def collection_sizes(tx: Transaction, wanted: RowRange) -> Excerpt:
    """Read each collection's name and its number of configurations."""
    statement = select(members.c.collection, func.count().label("n_configurations"))
    statement = statement.group_by(members.c.collection).order_by(members.c.collection)
    return _excerpt(tx, statement, wanted)


def collection_members(tx: Transaction, collection: str, wanted: RowRange) -> Excerpt:
    """Read a collection's rows of `termdb_configurations`."""
    return _excerpt(tx, exact.view_rows("configurations", collection), wanted)


def coverage_rows(tx: Transaction, ion: str, names: Collection[str] | None = None) -> list[Row]:
    """Read an ion's rows of `termdb_coverage`, for the sources with these names or for all."""
    if names is None:
        names = tx.column(select(sources.c.source).where(sources.c.ion == ion))
    statement = exact.view_rows("coverage")
    columns = statement.selected_columns
    # Naming the sources lets the database use the primary key of the levels.
    return tx.fetch(statement.where(columns.source.in_(list(names)), columns.ion == ion))


def listed_like(tx: Transaction, configuration: Configuration) -> list[Any]:
    """Find the configurations in level lists that have the same open subshells as this one.

    Each row has `id`, `configuration` and `n_electrons`.
    """
    statement = (
        select(*configurations.c["id", "configuration", "n_electrons"])
        .select_from(configurations.join(patterns))
        .where(
            patterns.c.pattern == format_pattern(configuration.pattern),
            configurations.c.open_subshells == " ".join(map(str, configuration.open_subshells)),
            exists().where(observed.c.configuration_id == configurations.c.id),
        )
    )
    return list(tx.connection.execute(statement))


def lists_with(tx: Transaction, configuration_ids: Collection[int], wanted: RowRange) -> Excerpt:
    """Read the lists that have a level of one of these configurations, in the order of Z.

    Each row has `source`, `ion`, `configuration`, and the list's number of such levels, `n_found`.
    """
    is_such_a_level = (
        (observed.c.configuration_id == configurations.c.id)
        & (observed.c.source == sources.c.source)
        & (observed.c.ion == sources.c.ion)
    )
    # Starting from the lists, and not from their levels, costs one look-up in an index for each.
    statement = (
        select(sources.c.source, sources.c.ion, configurations.c.configuration, configurations.c.id)
        .where(
            ions.c.ion == sources.c.ion,
            configurations.c.id.in_(list(configuration_ids)),
            configurations.c.n_electrons == ions.c.atomic_number - ions.c.charge,
            exists().where(is_such_a_level),
        )
        .order_by(ions.c.atomic_number, ions.c.charge, sources.c.source, configurations.c.id)
    )
    with_order = statement.add_columns(ions.c.atomic_number, ions.c.charge)
    shown = with_order.offset(wanted.offset).limit(wanted.size).subquery()
    n_found = select(func.count()).where(
        observed.c.configuration_id == shown.c.id,
        observed.c.source == shown.c.source,
        observed.c.ion == shown.c.ion,
    )
    counted = select(shown, n_found.scalar_subquery().label("n_found"))
    order = shown.c["atomic_number", "charge", "source", "id"]
    rows = tx.connection.execute(counted.order_by(*order)).all()
    return Excerpt(rows, _count(tx, statement, wanted, len(rows)))
