"""Store configurations with all their rows.

Writers cannot deadlock each other: each takes the patterns, then the configurations, then the
members and ions, every time in sorted order, and only a pattern's first writer writes its rows.
"""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from itertools import chain, compress
from typing import Any

import numpy as np
from sqlalchemy import exists, literal, select
from sqlalchemy.dialects import postgresql, sqlite

from termdb.common.limits import DEFAULT_ORDER
from termdb.common.table import Row
from termdb.db.backends import Transaction
from termdb.db.tables import models
from termdb.db.tables.types import UtcTime
from termdb.engine.counts.block import STORED_ORDERS, PatternBlock, compute_block
from termdb.engine.counts.cumulants import cumulants
from termdb.engine.counts.moments import as_float, format_fraction
from termdb.errors import InputError, LimitError
from termdb.notation.configuration import describe, format_pattern, read_pattern
from termdb.notation.ion import Ion
from termdb.notation.size import abridge

c, p, m = models.configurations, models.patterns, models.members

_LONGEST_NAME = 200


@dataclass(frozen=True)
class Batch:
    """What one transaction stores. `keys` are the patterns that were absent when it was planned."""

    configurations: list[Row]  # name, open subshells, electrons, parity, the pattern's spelling
    keys: list[str]
    collection: str | None = None


def batch_of(names: Iterable[str]) -> Batch:
    """A batch whose patterns are computed during the transaction: for a few configurations."""
    described = ((name, describe(name)) for name in sorted(set(names)))
    return Batch([(name, *row[:-1], format_pattern(row[-1])) for name, row in described], [])


def check_name(name: str, of: str) -> None:
    """A name that a user gives to a collection or a source."""
    if not name.strip():
        raise InputError(f"the {of}'s name is empty")
    if len(name) > _LONGEST_NAME:
        raise LimitError(f"a {of}'s name has at most {_LONGEST_NAME} characters")
    if any(letter == "\0" or "\ud800" <= letter <= "\udfff" for letter in name):
        raise InputError(f"the {of}'s name {name!a} is not valid text")


def check_collection_name(name: str) -> None:
    check_name(name, "collection")


def check_name_length(what: object, length: int, longest: int | None) -> None:
    if longest and length > longest:
        raise LimitError(
            f"{abridge(what)} needs up to {length:,} characters, past the {longest:,} that "
            "PostgreSQL can index: leave out its closed subshells, or use SQLite"
        )


def names_to_write(tx: Transaction, names: Collection[str], collection: str | None) -> list[str]:
    """Those that are not stored, or not yet in the collection."""
    if collection is None:
        return tx.absent(c.c.configuration, names)
    member = exists().where(m.c.configuration_id == c.c.id, m.c.collection == collection)
    return tx.absent(c.c.configuration, names, member)


def absent_patterns(tx: Transaction, keys: Collection[str]) -> list[str]:
    return tx.absent(p.c.pattern, keys)


def configuration_ids(tx: Transaction, names: Collection[str]) -> dict[str, int]:
    return dict(
        tx.fetch(select(c.c.configuration, c.c.id).where(tx.among(c.c.configuration, names)))
    )


def write_batch(tx: Transaction, batch: Batch, block: PatternBlock | None = None) -> int:
    """Return how many configurations were new."""
    ids = ensure_patterns(tx, {row[-1] for row in batch.configurations}, block)
    rows: list[Row] = sorted((*row[:-1], ids[row[-1]]) for row in batch.configurations)
    added = tx.insert_new(list(c.c)[1:], rows)
    if batch.collection is not None:
        now = datetime.now(UTC).replace(microsecond=0)
        write_members(tx, [row[0] for row in rows], batch.collection, tx.user(), now)
    return len(added)


def ensure_patterns(
    tx: Transaction, keys: set[str], block: PatternBlock | None = None
) -> dict[str, int]:
    """The ids of these patterns, storing those that are absent: from `block`, if it has them."""
    blocks = [block] if block else []
    ready = {row[0] for row in block.summaries} if block else set()
    # Since the batch was planned, another writer may have added or removed any of them.
    if unplanned := absent_patterns(tx, keys - ready):
        blocks.append(compute_block(sorted(unplanned)))
    summaries = sorted((*row, DEFAULT_ORDER) for block in blocks for row in block.summaries)
    claimed = set(tx.insert_new(list(p.c)[1:], summaries)) if summaries else set()
    ids: dict[str, int] = dict(
        tx.fetch(select(p.c.pattern, p.c.id).where(tx.among(p.c.pattern, keys)))
    )
    for block in blocks:
        _write_block(tx, block, [ids[r[0]] if r[0] in claimed else 0 for r in block.summaries])
    return ids


def _write_block(tx: Transaction, block: PatternBlock, ids: list[int]) -> None:
    """An id of 0 marks a pattern whose rows are already there."""
    for table, arrays in (
        (models.projections, block.projections),
        (models.terms, block.terms),
        (models.levels, block.levels),
    ):
        for array in arrays:
            rows = array.copy()  # The block is used again if the transaction is retried.
            rows[:, 0] = np.array(ids)[array[:, 0].astype(np.intp)]
            tx.append_array(table, rows if all(ids) else rows[rows[:, 0] != 0])
    owners = np.repeat(ids, len(STORED_ORDERS)).tolist()
    order_l, order_s = (orders * len(ids) for orders in zip(*STORED_ORDERS, strict=True))
    kappas = zip(owners, order_l, order_s, block.cumulant_values, block.cumulant_texts, strict=True)
    tx.append(models.cumulants, list(chain.from_iterable(compress(kappas, owners))))


def _insert(tx: Transaction, table: Any) -> Any:
    """Both back ends have ON CONFLICT, but SQLAlchemy has a class for each."""
    return (sqlite if tx.connection.dialect.name == "sqlite" else postgresql).insert(table)


def write_members(
    tx: Transaction, names: Sequence[str], collection: str, by: str, at: datetime
) -> None:
    """A member that is already there keeps its first author and time."""
    chosen = (
        select(literal(collection), c.c.id, literal(by), literal(at, UtcTime))
        .where(tx.among(c.c.configuration, names))
        .order_by(c.c.id)
    )
    tx.connection.execute(_insert(tx, m).from_select(list(m.c), chosen).on_conflict_do_nothing())


def absent_ions(tx: Transaction, ions: Sequence[Ion]) -> list[Ion]:
    absent = set(tx.absent(models.ions.c.ion, [ion.name for ion in ions]))
    return [ion for ion in ions if ion.name in absent]


def write_ions(tx: Transaction, ions: Sequence[Ion]) -> int:
    """Return how many were new."""
    names = {ion.configuration for ion in ions}
    write_batch(tx, batch_of(names))
    ids = configuration_ids(tx, names)
    rows = [(i.name, i.atomic_number, i.charge, ids[i.configuration], i.ground_level) for i in ions]
    return len(tx.insert_new(list(models.ions.c), sorted(rows, key=lambda row: row[0])))


def patterns_below_order(tx: Transaction, names: Collection[str], order: int) -> list[str]:
    wanted = tx.among(c.c.configuration, names), p.c.cumulant_order < order
    return tx.column(select(p.c.pattern).select_from(c.join(p)).where(*wanted).distinct())


def cumulant_rows(key: str, order: int) -> list[Row]:
    kappa = cumulants(read_pattern(key), order)
    return [(*orders, as_float(value), format_fraction(value)) for orders, value in kappa.items()]


def extend_cumulants(tx: Transaction, rows: Mapping[str, list[Row]], order: int) -> None:
    """Give patterns the `cumulant_rows` that they lack. The transaction must be exclusive."""
    below = tx.among(p.c.pattern, rows.keys()), p.c.cumulant_order < order
    cells: list[Any] = []
    for pattern_id, key, stored in tx.fetch(
        select(p.c.id, p.c.pattern, p.c.cumulant_order).where(*below)
    ):
        for row in rows[key]:
            if row[0] + row[1] > stored:
                cells += (pattern_id, *row)
    tx.append(models.cumulants, cells)
    tx.connection.execute(p.update().where(*below).values(cumulant_order=order))
