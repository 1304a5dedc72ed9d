"""Read, write and delete level lists, the only rows that cannot be computed again.

A list is written and deleted whole, by one writer at a time, and carries a digest of its rows.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import UTC, datetime
from operator import itemgetter

from sqlalchemy import ColumnElement, Table, select, union

from termdb.common.iteration import chunks
from termdb.common.table import Row
from termdb.db import schema
from termdb.db.backends import Transaction
from termdb.db.counts import writer
from termdb.db.lists.records import (
    LEVEL_COLUMNS,
    Authorship,
    FoundList,
    LevelCells,
    LevelList,
    ListKey,
    ListSummary,
    format_keys,
)
from termdb.db.tables.exact import in_collection
from termdb.db.tables.models import configurations, observed, sources
from termdb.errors import DatabaseError

REVISION = schema.LATER["termdb_sources"]
_LEVELS_AT_ONCE = 20_000
_CONFIGURATIONS_AT_ONCE = 2_000


def exist(tx: Transaction) -> bool:
    """Return whether the schema has the tables of level lists."""
    return tx.has_table(sources.name)


def _belongs_to(table: Table, key: ListKey) -> ColumnElement[bool]:
    return (table.c.source == key.source) & (table.c.ion == key.ion)


def keys(tx: Transaction, source_names: Sequence[str] | None = None) -> list[ListKey]:
    """Return the keys of all lists, or of those from these sources, even of half-lost ones."""
    if not exist(tx):
        return []
    queries = []
    for table in (sources, observed):
        query = select(table.c.source, table.c.ion)
        if source_names is not None:
            query = query.where(tx.among(table.c.source, source_names))
        queries.append(query)
    with tx.tolerating_damage():
        rows = tx.fetch(union(*queries))
    # Damage may have left values that cannot be compared with text.
    return sorted(map(ListKey._make, rows), key=repr)


def keys_within(tx: Transaction, collection: str) -> list[ListKey]:
    """Return the keys of the lists whose configurations are all in the collection."""
    if not exist(tx):
        return []
    all_lists = select(observed.c.source, observed.c.ion).select_from(observed.join(configurations))
    reaching_outside = all_lists.where(~in_collection(configurations, collection))
    return sorted(map(ListKey._make, tx.fetch(all_lists.except_(reaching_outside))))


def read(tx: Transaction, key: ListKey) -> FoundList:
    """Read whatever the database holds of a list, sound or damaged."""
    with tx.tolerating_damage():
        return FoundList(key, _read_summary(tx, key), _read_levels(tx, key), _read_author(tx, key))


def _read_summary(tx: Transaction, key: ListKey) -> ListSummary | None:
    rows = tx.fetch(select(*sources.c[ListSummary._fields]).where(_belongs_to(sources, key)))
    return ListSummary(*rows[0]) if rows else None


def _read_levels(tx: Transaction, key: ListKey) -> list[LevelCells]:
    available = dict(observed.c.items(), configuration=configurations.c.configuration)
    query = (
        select(*(available[name] for name in LEVEL_COLUMNS))
        .select_from(observed.outerjoin(configurations))
        .where(_belongs_to(observed, key))
        .order_by(observed.c.number)
    )
    return [dict(zip(LEVEL_COLUMNS, row, strict=True)) for row in tx.fetch(query)]


def _read_author(tx: Transaction, key: ListKey) -> Authorship | None:
    query = select(*sources.c[Authorship._fields]).where(_belongs_to(sources, key))
    try:
        rows = tx.fetch(query)
    except (ValueError, TypeError):  # SQLite lets any value stand where a time should.
        return None
    return Authorship(*rows[0]) if rows else None


def delete(tx: Transaction, key: ListKey) -> int:
    """Delete a list, and return how many levels it had."""
    tx.connection.execute(sources.delete().where(_belongs_to(sources, key)))
    n_levels = tx.connection.execute(observed.delete().where(_belongs_to(observed, key))).rowcount
    for table in (sources, observed):
        if tx.column(select(table.c.ion).where(_belongs_to(table, key)).limit(1)):
            raise DatabaseError(
                f"a policy or a trigger keeps {format_keys([key])} from being deleted, so nothing "
                "was changed"
            )
    return n_levels


@dataclass(frozen=True)
class ListsCompared:
    """Some lists, sorted by how each compares with what is stored under its key."""

    new: list[LevelList] = field(default_factory=list)
    same: list[LevelList] = field(default_factory=list)
    different: list[LevelList] = field(default_factory=list)


def compare(tx: Transaction, lists: Sequence[LevelList], exactly: bool = False) -> ListsCompared:
    """Compare lists with the stored ones of the same source and ion.

    With `exactly`, a stored list also differs if its levels are on other lines, or are damaged.
    """
    stored_keys = set(keys(tx, [level_list.source for level_list in lists]))
    result = ListsCompared()
    for level_list in lists:
        if level_list.key not in stored_keys:
            result.new.append(level_list)
            continue
        found = read(tx, level_list.key)
        if exactly:
            is_same = found.levels == level_list.levels and not found.damage
        else:
            is_same = found.summary is not None and level_list.has_same_levels(found)
        if is_same:
            result.same.append(level_list)
        else:
            result.different.append(level_list)
    return result


def write(tx: Transaction, lists: Sequence[LevelList], replace: bool = False) -> ListsCompared:
    """Store the lists that are new, and with `replace` also those that differ."""
    tx.lock_lists()
    compared = compare(tx, lists, exactly=replace)
    to_write = list(compared.new)
    if replace:
        for level_list in compared.different:
            delete(tx, level_list.key)
        to_write += compared.different

    # A job stores the configurations and ions beforehand, but a `remove` may have come between.
    names: set[str] = set()
    for level_list in to_write:
        names |= level_list.configurations
    absent_names = sorted(writer.names_to_write(tx, names, None))
    for some_names in chunks(absent_names, _CONFIGURATIONS_AT_ONCE):
        writer.write_batch(tx, writer.batch_of(some_names))
    absent_ions = writer.absent_ions(tx, list({level_list.ion for level_list in lists}))
    if absent_ions:
        writer.write_ions(tx, absent_ions)

    _write_summaries(tx, to_write)
    level_rows = _level_rows(to_write, writer.configuration_ids(tx, names))
    for rows in chunks(level_rows, _LEVELS_AT_ONCE):
        tx.append_rows(observed, rows)
    return compared


def _write_summaries(tx: Transaction, lists: Sequence[LevelList]) -> None:
    if not lists:
        return
    this_load = Authorship(tx.user(), datetime.now(UTC).replace(microsecond=0))
    rows = []
    for level_list in lists:
        summary = ListSummary(len(level_list.levels), level_list.digest, level_list.file)
        authorship = level_list.authorship or this_load
        rows.append(level_list.key._asdict() | summary._asdict() | authorship._asdict())
    tx.connection.execute(sources.insert(), rows)


def _level_rows(lists: Sequence[LevelList], configuration_ids: dict[str, int]) -> Iterator[Row]:
    in_table_order = itemgetter(*observed.c.keys())
    for level_list in lists:
        key = level_list.key._asdict()
        for number, level in enumerate(level_list.levels, 1):
            name = level["configuration"]
            cells = {**key, **level, "number": number}
            cells["configuration_id"] = configuration_ids[name] if name else None
            yield in_table_order(cells)
