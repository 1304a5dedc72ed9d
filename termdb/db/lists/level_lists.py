"""Level lists: the only rows that cannot be computed again.

A list is written and deleted whole, by one writer at a time, and carries a digest of its rows.
"""

import hashlib
import json
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import cached_property
from typing import NamedTuple

from sqlalchemy import ColumnElement, Table, select, union

from termdb.common.iteration import chunks
from termdb.common.table import Row
from termdb.db import schema
from termdb.db.backends import Transaction
from termdb.db.counts import writer
from termdb.db.tables import models
from termdb.db.tables.exact import in_collection
from termdb.errors import DatabaseError
from termdb.notation.ion import Ion

c, s, o = models.configurations, models.sources, models.observed

Key = tuple[str, str]  # A source, and an ion's name.

REVISION = schema.LATER["termdb_sources"]
_AT_ONCE = 20_000
_NAMED = 5


class Level(NamedTuple):
    line: int
    configuration: str | None
    parentage: str | None
    term: str | None
    two_j: int | None
    energy: float | None
    energy_text: str | None
    unit: str | None


def digest_of(key: Key, levels: Sequence[Row]) -> str:
    """Stored in databases, so it can never change."""
    digest = hashlib.sha256(json.dumps(key, default=repr).encode())
    for some in chunks(levels, 1_000):
        digest.update(json.dumps(some, default=repr).encode())
    return digest.hexdigest()


@dataclass(frozen=True)
class LevelList:
    """`added` is who first loaded it and when, for a list that comes from another database."""

    source: str
    ion: Ion
    file: str  # Empty for standard input or a DataFrame.
    levels: Sequence[Row]  # With the fields of `Level`.
    added: tuple[str, datetime] | None = None

    @property
    def key(self) -> Key:
        return self.source, self.ion.name

    @cached_property
    def digest(self) -> str:
        return digest_of(self.key, self.levels)

    @cached_property
    def configurations(self) -> set[str]:
        return {level[1] for level in self.levels} - {None}

    def has_levels(self, levels: Sequence[Row]) -> bool:
        """Whether those are its levels, on whichever lines and in whichever order."""
        return Counter(row[1:] for row in levels) == Counter(row[1:] for row in self.levels)


@dataclass(frozen=True)
class Stored:
    """A list as it is found. Damage may have taken its `record`, or any of its levels."""

    key: Key
    record: Row | None  # The number of levels, the digest, the file.
    levels: list[Row]
    added: tuple[str, datetime] | None  # None if the time cannot be read.

    @property
    def fault(self) -> str | None:
        if self.record is None:
            return "its row of termdb_sources is lost"
        if self.record[0] != len(self.levels):
            return f"its levels number {len(self.levels):,}, not {self.record[0]}"
        if self.added is None:
            return "its added_at is not a time"
        return None if self.record[1] == digest_of(self.key, self.levels) else "a level has changed"


def format_keys(keys: Sequence[Key]) -> str:
    more = f" and {len(keys) - _NAMED:,} more" * (len(keys) > _NAMED)
    return ", ".join(f"{ion} from {source!r}" for source, ion in keys[:_NAMED]) + more


def exist(tx: Transaction) -> bool:
    """Whether the schema has room for lists."""
    return tx.has_table(s.name)


def _of(table: Table, key: Key) -> ColumnElement[bool]:
    return (table.c.source == key[0]) & (table.c.ion == key[1])


def keys(tx: Transaction, sources: Sequence[str] | None = None) -> list[Key]:
    """Of all lists, or of these sources', even if only a part of one is left."""
    if not exist(tx):
        return []
    parts = [select(table.c.source, table.c.ion) for table in (s, o)]
    if sources is not None:
        parts = [part.where(tx.among(part.selected_columns[0], sources)) for part in parts]
    with tx.tolerating_damage():
        return sorted(tx.fetch(union(*parts)), key=repr)


def keys_within(tx: Transaction, collection: str) -> list[Key]:
    """Of the lists whose configurations are all members."""
    if not exist(tx):
        return []
    listed = select(o.c.source, o.c.ion).select_from(o.join(c))
    return sorted(tx.fetch(listed.except_(listed.where(~in_collection(c, collection)))))


def read(tx: Transaction, key: Key) -> Stored:
    record = select(s.c.n_levels, s.c.digest, s.c.file).where(_of(s, key))
    columns = o.c.line, c.c.configuration, *o.c[Level._fields[2:]]
    levels = select(*columns).select_from(o.outerjoin(c)).where(_of(o, key)).order_by(o.c.number)
    with tx.tolerating_damage():
        return Stored(key, next(iter(tx.fetch(record)), None), tx.fetch(levels), _added(tx, key))


def _added(tx: Transaction, key: Key) -> tuple[str, datetime] | None:
    try:
        ((by, at),) = tx.fetch(select(s.c.added_by, s.c.added_at).where(_of(s, key)))
    except (ValueError, TypeError):
        return None
    return by, at


def delete(tx: Transaction, key: Key) -> int:
    """Return how many levels went."""
    tx.connection.execute(s.delete().where(_of(s, key)))
    gone = tx.connection.execute(o.delete().where(_of(o, key))).rowcount
    if any(tx.column(select(table.c.ion).where(_of(table, key)).limit(1)) for table in (s, o)):
        raise DatabaseError(
            f"a policy or a trigger keeps {format_keys([key])} from being deleted, so nothing was "
            "changed"
        )
    return gone


@dataclass(frozen=True)
class Sorted:
    """Lists by how they compare with what is stored under their keys."""

    new: list[LevelList]
    there: list[LevelList]
    different: list[LevelList]


def compare(tx: Transaction, lists: Sequence[LevelList], strictly: bool = False) -> Sorted:
    """`strictly`, a stored list also differs by its lines, or by being damaged."""
    taken = set(keys(tx, [each.source for each in lists]))
    result = Sorted([], [], [])
    for each in lists:
        if each.key not in taken:
            result.new.append(each)
            continue
        stored = read(tx, each.key)
        if strictly:
            same = stored.levels == each.levels and not stored.fault
        else:
            same = stored.record is not None and each.has_levels(stored.levels)
        (result.there if same else result.different).append(each)
    return result


def write(tx: Transaction, lists: Sequence[LevelList], replace: bool = False) -> Sorted:
    """Store the new lists, and if asked replace the different ones."""
    tx.lock_lists()
    result = compare(tx, lists, strictly=replace)
    writing = result.new + (result.different if replace else [])
    for each in writing[len(result.new) :]:
        delete(tx, each.key)
    # A job stores these beforehand, but a `remove` may have come between.
    names = {name for each in writing for name in each.configurations}
    for some in chunks(sorted(writer.names_to_write(tx, names, None)), 2_000):
        writer.write_batch(tx, writer.batch_of(some))
    if ions := writer.absent_ions(tx, list({each.ion for each in lists})):
        writer.write_ions(tx, ions)
    now = tx.user(), datetime.now(UTC).replace(microsecond=0)
    records = [(*e.key, len(e.levels), e.digest, e.file, *(e.added or now)) for e in writing]
    if records:
        tx.connection.execute(s.insert(), [dict(zip(s.c.keys(), r, strict=True)) for r in records])
    for rows in chunks(_rows(writing, writer.configuration_ids(tx, names)), _AT_ONCE):
        tx.append_rows(o, rows)
    return result


def _rows(lists: Sequence[LevelList], ids: dict[str, int]) -> Iterator[Row]:
    for each in lists:
        key = each.key
        for number, (line, name, *cells) in enumerate(each.levels, 1):
            yield *key, number, line, ids[name] if name else None, *cells
