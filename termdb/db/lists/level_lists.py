"""Read and write the current level lists, which are the ones that the views show.

A current list is a copy of the last version in its history, laid out as rows for SQL. It is written
whole, in the transaction that adds that version, and by one writer at a time.
"""

from collections.abc import Collection, Iterator, Sequence
from operator import itemgetter
from typing import NamedTuple

from sqlalchemy import Table, select, union

from termdb.common.iteration import chunks
from termdb.common.table import Row
from termdb.common.wording import advice
from termdb.db import schema
from termdb.db.backends import Transaction
from termdb.db.counts import writer
from termdb.db.ground_states import find_ion
from termdb.db.holders import holders_of
from termdb.db.lists import history
from termdb.db.lists.digests import COLUMNS_OF_VERSION_1
from termdb.db.lists.history import belongs_to
from termdb.db.lists.level import ListLevel
from termdb.db.lists.records import FoundList, ListKey, ListSummary, ListVersion, format_keys
from termdb.db.tables import models
from termdb.db.tables.exact import in_collection
from termdb.db.tables.models import configurations, observed, sources
from termdb.errors import DatabaseError, InputError
from termdb.notation.ion import Ion

_LEVELS_AT_ONCE = 20_000
_CONFIGURATIONS_AT_ONCE = 2_000


class VersionWithLevels(NamedTuple):
    """A version that is to become the current one. A removal has no levels."""

    version: ListVersion
    levels: Sequence[ListLevel] = ()


def exist(tx: Transaction) -> bool:
    """Return whether the schema has the tables of level lists."""
    return tx.has_table(sources.name)


def _tables_with_keys(tx: Transaction) -> list[Table]:
    """Return the tables that name lists in this schema, with the table of levels last."""
    if history.exists(tx):
        return [models.history, sources, observed]
    return [sources, observed] if exist(tx) else []


def keys(tx: Transaction, source_names: Collection[str] | None = None) -> list[ListKey]:
    """Return the keys of all lists, or of these sources' lists, even of removed or damaged ones."""
    tables = _tables_with_keys(tx)
    if not tables:
        return []
    queries = []
    for table in tables:
        query = select(table.c.source, table.c.ion)
        if source_names is not None:
            query = query.where(tx.among(table.c.source, source_names))
        queries.append(query)
    with tx.tolerating_damage():
        rows = tx.fetch(union(*queries))
    # Damage may have left values that cannot be compared with text.
    return sorted(map(ListKey._make, rows), key=repr)


def ions_of(tx: Transaction, source: str, ion_names: Collection[str] | None = None) -> list[str]:
    """Return the ions of a source's lists, or those of `ion_names` that it has.

    Unlike `keys`, this reads the levels only if nothing else is left of the lists.
    """
    ions: set[str] = set()
    for table in _tables_with_keys(tx):
        if table is observed and ions:
            break
        query = select(table.c.ion).where(table.c.source == source).distinct()
        if ion_names is not None:
            query = query.where(tx.among(table.c.ion, ion_names))
        ions.update(tx.column(query))
    return sorted(ions, key=str)


def has_source(tx: Transaction, source: str) -> bool:
    """Return whether any list, even a removed one, has this source."""
    tables = _tables_with_keys(tx)
    queries = (select(table.c.ion).where(table.c.source == source).limit(1) for table in tables)
    return any(map(tx.column, queries))


def keys_within(tx: Transaction, collection: str) -> list[ListKey]:
    """Return the keys of the current lists whose configurations are all in the collection."""
    if not exist(tx):
        return []
    all_lists = select(observed.c.source, observed.c.ion).select_from(observed.join(configurations))
    reaching_outside = all_lists.where(~in_collection(configurations, collection))
    return sorted(map(ListKey._make, tx.fetch(all_lists.except_(reaching_outside))))


def read(tx: Transaction, key: ListKey) -> FoundList:
    """Read whatever the database holds of a current list, sound or damaged."""
    revision = schema.revision(tx) or ""
    if revision < schema.LATER["termdb_history"]:
        return read_without_history(tx, key)
    levels = _read_levels(tx, key, level_columns(revision))
    return FoundList(key, _read_summary(tx, key), levels, history.version(tx, key))


def level_columns(revision: str) -> tuple[str, ...]:
    """Return the fields of `ListLevel` that a database of this revision stores."""
    latest = max(added for added in schema.LAST_LEVEL_COLUMN if added <= revision)
    last_place = ListLevel._fields.index(schema.LAST_LEVEL_COLUMN[latest])
    return ListLevel._fields[: last_place + 1]


def read_without_history(tx: Transaction, key: ListKey) -> FoundList:
    """Read a list from only the tables and columns that schema 0004 has."""
    levels = _read_levels(tx, key, COLUMNS_OF_VERSION_1)
    return FoundList(key, _read_summary(tx, key), levels, schema_has_history=False)


def _read_summary(tx: Transaction, key: ListKey) -> ListSummary | None:
    query = select(*sources.c[ListSummary._fields]).where(belongs_to(sources, key))
    rows = history.fetch_with_time(tx, query, sources.c.added_at)
    return ListSummary(*rows[0]) if rows else None


def _read_levels(tx: Transaction, key: ListKey, columns: Sequence[str]) -> list[ListLevel]:
    available = dict(observed.c.items(), configuration=configurations.c.configuration)
    query = (
        select(*(available[name] for name in columns))
        .select_from(observed.outerjoin(configurations))
        .where(belongs_to(observed, key))
        .order_by(observed.c.number)
    )
    with tx.tolerating_damage():
        return [ListLevel(*row) for row in tx.fetch(query)]


def refuse_to_lose(found: FoundList) -> None:
    """Refuse to write over sound levels that the history does not hold."""
    if found.is_only_copy:
        repair = advice(command_line="`termdb db verify --repair`", python="`verify(repair=True)`")
        raise DatabaseError(
            f"the history of {format_keys([found.key])} lacks its current levels, so nothing was "
            f"changed: {repair} puts them there"
        )


def make_current(
    tx: Transaction, lists: Sequence[VersionWithLevels], known_ions: Collection[Ion] = ()
) -> None:
    """Make the views show these versions, which must be in the history already.

    An ion that is neither stored nor among `known_ions` is taken from NIST's table.
    """
    with_levels = [one for one in lists if one.version.has_levels]
    source_names = {one.version.source for one in lists}
    with_old_levels = _keys_in(tx, observed, source_names)
    delete_rows(tx, observed, [one.version.key for one in lists], with_old_levels)
    with_summary = _keys_in(tx, sources, source_names)
    removed = [one.version.key for one in lists if not one.version.has_levels]
    delete_rows(tx, sources, removed, with_summary)

    new_summaries = []
    for one in with_levels:
        key = one.version.key
        summary = one.version.summary._asdict()
        # The row is changed in its place, so that a host's rows that refer to it stay.
        if key in with_summary:
            tx.connection.execute(sources.update().where(belongs_to(sources, key)), summary)
        else:
            new_summaries.append(key._asdict() | summary)
    if new_summaries:
        tx.connection.execute(sources.insert(), new_summaries)

    _store_ions(tx, {one.version.ion for one in with_levels}, known_ions)
    level_rows = _level_rows(with_levels, _store_configurations(tx, with_levels))
    for rows in chunks(level_rows, _LEVELS_AT_ONCE):
        tx.append_rows(observed, rows)


def _keys_in(tx: Transaction, table: Table, source_names: Collection[str]) -> set[ListKey]:
    query = select(table.c.source, table.c.ion).where(tx.among(table.c.source, source_names))
    return set(map(ListKey._make, tx.fetch(query.distinct())))


def refuse_if_held(tx: Transaction, table: Table, list_keys: Sequence[ListKey]) -> None:
    """Refuse to delete these lists' rows of a table if a host's row refers to one of them."""
    for holder in holders_of(tx, table) if list_keys else ():
        for key in list_keys:
            held = select(table.c.ion).where(belongs_to(table, key), holder.uses_row)
            if tx.column(held.limit(1)):
                raise InputError(
                    f"a row of {holder.name} refers to {format_keys([key])} in {table.name}, so "
                    "nothing was changed: delete that row first, or make it refer to another"
                )


def delete_rows(
    tx: Transaction, table: Table, list_keys: Sequence[ListKey], present: Collection[ListKey]
) -> None:
    """Delete a table's rows of those of the lists that are `present` in it."""
    list_keys = [key for key in list_keys if key in present]
    refuse_if_held(tx, table, list_keys)
    for key in list_keys:
        tx.connection.execute(table.delete().where(belongs_to(table, key)))
        if tx.column(select(table.c.ion).where(belongs_to(table, key)).limit(1)):
            raise DatabaseError(
                f"a policy or a trigger keeps {format_keys([key])} from being deleted, so nothing "
                "was changed"
            )


def configurations_of(levels: Sequence[ListLevel]) -> set[str]:
    """Return the configurations that these levels have."""
    return {level.configuration for level in levels if level.configuration}


def _store_configurations(tx: Transaction, lists: Sequence[VersionWithLevels]) -> dict[str, int]:
    """Return the id of each configuration of the lists, and store those that are absent."""
    # A job stores them beforehand, in smaller transactions, but a `remove` may have come between.
    names: set[str] = set()
    for one in lists:
        names |= configurations_of(one.levels)
    absent_names = sorted(writer.names_to_write(tx, names, None))
    for some_names in chunks(absent_names, _CONFIGURATIONS_AT_ONCE):
        writer.write_batch(tx, writer.batch_of(some_names))
    return writer.configuration_ids(tx, names)


def _store_ions(tx: Transaction, names: Collection[str], known_ions: Collection[Ion]) -> None:
    absent_names = tx.absent(models.ions.c.ion, names)
    if absent_names:
        known = {ion.name: ion for ion in known_ions}
        writer.write_ions(tx, [known.get(name) or find_ion(name) for name in absent_names])


def _level_rows(
    lists: Sequence[VersionWithLevels], configuration_ids: dict[str, int]
) -> Iterator[Row]:
    names = ("source", "ion", "number", "configuration_id", *ListLevel._fields)
    in_table_order = itemgetter(*map(names.index, observed.c.keys()))
    for one in lists:
        key = one.version.key
        for number, level in enumerate(one.levels, 1):
            name = level.configuration
            configuration_id = configuration_ids[name] if name else None
            yield in_table_order((*key, number, configuration_id, *level))
