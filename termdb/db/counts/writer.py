"""Store configurations with all their rows.

Writers cannot deadlock each other: each takes the patterns, then the configurations, then the
members and ions, every time in sorted order, and only a pattern's first writer writes its rows.
"""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from itertools import chain, compress
from typing import Any, NamedTuple

import numpy as np
from sqlalchemy import Column, Table, exists, literal, select
from sqlalchemy.dialects import postgresql, sqlite

from termdb.common.limits import DEFAULT_ORDER
from termdb.common.table import Row
from termdb.common.text import is_valid_text
from termdb.db.backends import Transaction
from termdb.db.tables import models
from termdb.db.tables.models import configurations, members, patterns
from termdb.db.tables.types import UtcTime
from termdb.engine.counts.block import STORED_ORDERS, PatternBlock, compute_block
from termdb.engine.counts.cumulants import cumulants
from termdb.engine.counts.moments import as_float, format_fraction
from termdb.errors import InputError, LimitError
from termdb.notation.configuration import describe, format_pattern, read_pattern
from termdb.notation.ion import Ion
from termdb.notation.size import abridge

_LONGEST_NAME = 200
# No stored pattern has this id, so it can mark a pattern whose rows are already there.
_ALREADY_STORED = 0


@dataclass(frozen=True)
class Batch:
    """The configurations that one transaction stores, and the collection that they join.

    Each row of `configurations` has the name, the open subshells, the number of electrons, the
    parity and the pattern's spelling. They are plain tuples, since a job makes millions of them.
    `keys` are the spellings of the patterns that were absent when the batch was planned.
    """

    configurations: list[Row]
    keys: list[str]
    collection: str | None = None


class CumulantRow(NamedTuple):
    """A row of the table of cumulants, without its pattern's id."""

    order_l: int
    order_s: int
    value: float | None
    exact: str


def batch_of(names: Iterable[str]) -> Batch:
    """Make a batch whose patterns are computed during its transaction, which suits a small one."""
    rows: list[Row] = []
    for name in sorted(set(names)):
        open_subshells, n_electrons, parity, pattern = describe(name)
        rows.append((name, open_subshells, n_electrons, parity, format_pattern(pattern)))
    return Batch(rows, keys=[])


def check_name(name: str, of: str) -> None:
    """Refuse a name that cannot be stored. `of` is what it names: a collection or a source."""
    if not name.strip():
        raise InputError(f"the {of}'s name is empty")
    if len(name) > _LONGEST_NAME:
        raise LimitError(f"a {of}'s name has at most {_LONGEST_NAME} characters")
    if not is_valid_text(name):
        raise InputError(f"the {of}'s name {name!a} is not valid text")


def check_collection_name(name: str) -> None:
    """Refuse a collection's name that cannot be stored."""
    check_name(name, "collection")


def check_name_length(what: object, length: int, longest: int | None) -> None:
    """Refuse a configuration whose spelling is longer than the back end's limit, if it has one."""
    if longest and length > longest:
        raise LimitError(
            f"{abridge(what)} needs up to {length:,} characters, past the {longest:,} that "
            "PostgreSQL can index: leave out its closed subshells, or use SQLite"
        )


def names_to_write(tx: Transaction, names: Collection[str], collection: str | None) -> list[str]:
    """Return the configurations that are not stored, or are not yet in the collection."""
    if collection is None:
        return tx.absent(configurations.c.configuration, names)
    is_member = exists().where(
        members.c.configuration_id == configurations.c.id, members.c.collection == collection
    )
    return tx.absent(configurations.c.configuration, names, is_member)


def absent_patterns(tx: Transaction, keys: Collection[str]) -> list[str]:
    """Return those of the patterns' spellings that are not stored."""
    return tx.absent(patterns.c.pattern, keys)


def configuration_ids(tx: Transaction, names: Collection[str]) -> dict[str, int]:
    """Return the id of each of these configurations that is stored."""
    statement = select(configurations.c.configuration, configurations.c.id)
    return dict(tx.fetch(statement.where(tx.among(configurations.c.configuration, names))))


def _columns_after_id(table: Table) -> list[Column[Any]]:
    return list(table.c)[1:]


def write_batch(tx: Transaction, batch: Batch, block: PatternBlock | None = None) -> int:
    """Store a batch, and return how many of its configurations were new.

    `block` holds the rows of the batch's patterns, if they were computed beforehand.
    """
    keys = {key for _, _, _, _, key in batch.configurations}
    pattern_ids = ensure_patterns(tx, keys, block)
    rows = sorted(
        (name, open_subshells, n_electrons, parity, pattern_ids[key])
        for name, open_subshells, n_electrons, parity, key in batch.configurations
    )
    added = tx.insert_new(_columns_after_id(configurations), rows)
    if batch.collection is not None:
        names = [name for name, _, _, _, _ in rows]
        now = datetime.now(UTC).replace(microsecond=0)
        write_members(tx, names, batch.collection, tx.user(), now)
    return len(added)


def _keys_in(block: PatternBlock) -> list[str]:
    """Return the spellings of a block's patterns, in the block's order."""
    return [summary[0] for summary in block.summaries]


def ensure_patterns(
    tx: Transaction, keys: set[str], block: PatternBlock | None = None
) -> dict[str, int]:
    """Store those of the patterns that are absent, and return the ids of all.

    A pattern's rows are taken from `block` if it has them, and are computed otherwise.
    """
    blocks = []
    not_computed = keys
    if block:
        blocks.append(block)
        not_computed = keys.difference(_keys_in(block))
    # Since the batch was planned, another writer may have added or removed any of them.
    unplanned = absent_patterns(tx, not_computed)
    if unplanned:
        blocks.append(compute_block(sorted(unplanned)))

    summaries: list[Row] = []
    for computed in blocks:
        summaries += [(*summary, DEFAULT_ORDER) for summary in computed.summaries]
    inserted = set()
    if summaries:
        inserted = set(tx.insert_new(_columns_after_id(patterns), sorted(summaries)))

    stored = select(patterns.c.pattern, patterns.c.id).where(tx.among(patterns.c.pattern, keys))
    ids: dict[str, int] = dict(tx.fetch(stored))
    for computed in blocks:
        block_ids = [ids[key] if key in inserted else _ALREADY_STORED for key in _keys_in(computed)]
        _write_block(tx, computed, block_ids)
    return ids


def _write_block(tx: Transaction, block: PatternBlock, ids: list[int]) -> None:
    """Write the rows of a block's patterns under these ids, except for those already stored."""
    id_of_index = np.array(ids)
    for table, arrays in (
        (models.projections, block.projections),
        (models.terms, block.terms),
        (models.levels, block.levels),
    ):
        for array in arrays:
            rows = array.copy()  # The block is used again if the transaction is retried.
            indices = array[:, 0].astype(np.intp)
            rows[:, 0] = id_of_index[indices]
            if _ALREADY_STORED in ids:
                rows = rows[rows[:, 0] != _ALREADY_STORED]
            tx.append_array(table, rows)

    # The cumulants are built as whole columns, which is much faster than a loop over their rows.
    id_column = np.repeat(ids, len(STORED_ORDERS))
    orders_l = [order_l for order_l, _ in STORED_ORDERS] * len(ids)
    orders_s = [order_s for _, order_s in STORED_ORDERS] * len(ids)
    columns = [id_column.tolist(), orders_l, orders_s, block.cumulant_values, block.cumulant_texts]
    is_new = (id_column != _ALREADY_STORED).tolist()
    new_rows = compress(zip(*columns, strict=True), is_new)
    tx.append(models.cumulants, list(chain.from_iterable(new_rows)))


def _insert_statement(tx: Transaction, table: Table) -> Any:
    # Both back ends have ON CONFLICT, but SQLAlchemy has a class for each.
    if tx.connection.dialect.name == "sqlite":
        return sqlite.insert(table)
    return postgresql.insert(table)


def write_members(
    tx: Transaction, names: Sequence[str], collection: str, by: str, at: datetime
) -> None:
    """Put configurations into a collection. An existing member keeps its first author and time."""
    rows = (
        select(literal(collection), configurations.c.id, literal(by), literal(at, UtcTime))
        .where(tx.among(configurations.c.configuration, names))
        .order_by(configurations.c.id)
    )
    insert = _insert_statement(tx, members).from_select(list(members.c), rows)
    tx.connection.execute(insert.on_conflict_do_nothing())


def absent_ions(tx: Transaction, ions: Sequence[Ion]) -> list[Ion]:
    """Return those of the ions that are not stored."""
    absent = set(tx.absent(models.ions.c.ion, [ion.name for ion in ions]))
    return [ion for ion in ions if ion.name in absent]


def write_ions(tx: Transaction, ions: Sequence[Ion]) -> int:
    """Store ions with their ground configurations, and return how many of the ions were new."""
    names = {ion.configuration for ion in ions}
    write_batch(tx, batch_of(names))
    ids = configuration_ids(tx, names)
    rows = [
        (ion.name, ion.atomic_number, ion.charge, ids[ion.configuration], ion.ground_level)
        for ion in sorted(ions, key=lambda ion: ion.name)
    ]
    return len(tx.insert_new(list(models.ions.c), rows))


def patterns_below_order(tx: Transaction, names: Collection[str], order: int) -> list[str]:
    """Return the patterns of these configurations whose stored cumulants stop below the order."""
    statement = (
        select(patterns.c.pattern)
        .select_from(configurations.join(patterns))
        .where(tx.among(configurations.c.configuration, names), patterns.c.cumulant_order < order)
        .distinct()
    )
    return tx.column(statement)


def cumulant_rows(key: str, order: int) -> list[CumulantRow]:
    """Compute the cumulants of the pattern with this spelling, up to the order."""
    return [
        CumulantRow(order_l, order_s, as_float(value), format_fraction(value))
        for (order_l, order_s), value in cumulants(read_pattern(key), order).items()
    ]


def extend_cumulants(tx: Transaction, rows: Mapping[str, list[CumulantRow]], order: int) -> None:
    """Give patterns the `cumulant_rows` that they lack. The transaction must be exclusive."""
    lacks_some = tx.among(patterns.c.pattern, rows.keys()) & (patterns.c.cumulant_order < order)
    statement = select(*patterns.c["id", "pattern", "cumulant_order"]).where(lacks_some)
    cells: list[Any] = []
    for pattern_id, key, stored_order in tx.fetch(statement):
        for row in rows[key]:
            if row.order_l + row.order_s > stored_order:
                cells += (pattern_id, *row)
    tx.append(models.cumulants, cells)
    tx.connection.execute(patterns.update().where(lacks_some).values(cumulant_order=order))
