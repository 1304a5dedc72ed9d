"""The versions of level lists, and the files that they were read from.

Rows are only ever added here, except by a purge or a repair. On PostgreSQL, triggers keep every
role but the owner to that.
"""

import hashlib
from collections.abc import Callable, Collection, Sequence
from typing import Any, NamedTuple

from sqlalchemy import ColumnElement, Table, and_, func, select

from termdb.common.table import Row
from termdb.db import schema
from termdb.db.backends import Transaction
from termdb.db.lists.records import ListKey, ListVersion
from termdb.db.tables.models import history, originals

# Writing a list needs the history, and every column of a level.
REVISION = max(schema.LAST_LEVEL_COLUMN)


class VersionWithSnapshot(NamedTuple):
    """A whole row of the history. A removal has no snapshot."""

    version: ListVersion
    snapshot: bytes | None


def exists(tx: Transaction) -> bool:
    """Return whether the schema has a history of level lists."""
    return tx.has_table(history.name)


def belongs_to(table: Table, key: ListKey) -> ColumnElement[bool]:
    """Build the condition that a row of the table is part of this list."""
    return (table.c.source == key.source) & (table.c.ion == key.ion)


def fetch_with_time(tx: Transaction, statement: Any, time: ColumnElement[Any]) -> list[Row]:
    """Return a statement's rows. If a time cannot be read, that column is None in all of them."""
    with tx.tolerating_damage():
        try:
            return tx.fetch(statement)
        except (ValueError, TypeError):  # SQLite lets any value stand where a time should.
            columns = [None if column is time else column for column in statement.selected_columns]
            return tx.fetch(statement.with_only_columns(*columns))


def _read(tx: Transaction, condition: ColumnElement[bool]) -> list[ListVersion]:
    query = select(*history.c[ListVersion._fields]).where(condition).order_by(history.c.version)
    return list(map(ListVersion._make, fetch_with_time(tx, query, history.c.changed_at)))


def _is_row(key: ListKey, number: Any) -> ColumnElement[bool]:
    return and_(belongs_to(history, key), history.c.version == number)


def versions(tx: Transaction, key: ListKey) -> list[ListVersion]:
    """Return all the versions of a list, from the first."""
    return _read(tx, belongs_to(history, key))


def version(tx: Transaction, key: ListKey, number: int | None = None) -> ListVersion | None:
    """Return one version of a list, by default the last, or None if there is none."""
    if number is not None:
        return next(iter(_read(tx, _is_row(key, number))), None)
    other = history.alias()
    last = select(func.max(other.c.version))
    last = last.where(other.c.source == key.source, other.c.ion == key.ion)
    return next(iter(_read(tx, _is_row(key, last.scalar_subquery()))), None)


def read_snapshot(tx: Transaction, version: ListVersion) -> bytes | None:
    """Return the snapshot of a version's levels, or None if it has none."""
    return _read_bytes(tx, history.c.snapshot, _is_row(version.key, version.version))


def _read_bytes(tx: Transaction, column: Any, condition: ColumnElement[bool]) -> bytes | None:
    with tx.tolerating_damage():
        found = tx.connection.scalar(select(column).where(condition))
    return found if isinstance(found, bytes) else None


def append(tx: Transaction, rows: Sequence[VersionWithSnapshot]) -> None:
    """Add versions to the history. Each list's must be in order."""
    if rows:
        cells = [row.version._asdict() | {"snapshot": row.snapshot} for row in rows]
        tx.connection.execute(history.insert(), cells)


def repair_snapshot(tx: Transaction, version: ListVersion, snapshot: bytes) -> None:
    """Put a sound snapshot in place of a damaged one."""
    statement = history.update().where(_is_row(version.key, version.version))
    tx.connection.execute(statement.values(snapshot=snapshot))


def erase(tx: Transaction, key: ListKey) -> int:
    """Delete a list's versions, and the originals that only they use. Return how many it had."""
    own_files = set(tx.column(select(history.c.sha256).where(belongs_to(history, key)))) - {None}
    n_versions = tx.connection.execute(history.delete().where(belongs_to(history, key))).rowcount
    unused = tx.absent(history.c.sha256, own_files)
    tx.connection.execute(originals.delete().where(tx.among(originals.c.sha256, unused)))
    return n_versions


def sha256_of(content: bytes) -> str:
    """Return the name under which a file is stored."""
    return hashlib.sha256(content).hexdigest()


def read_original(tx: Transaction, sha256: str) -> bytes | None:
    """Return a stored file, or None if it is lost or damaged."""
    content = _read_bytes(tx, originals.c.content, originals.c.sha256 == sha256)
    if content is None or sha256_of(content) != sha256:
        return None
    return content


def store_originals(
    tx: Transaction, sha256s: Collection[str], content_of: Callable[[str], bytes]
) -> None:
    """Store the files that are absent. The tables' owner also replaces those that are damaged."""
    absent = set(tx.absent(originals.c.sha256, sha256s))
    may_repair = len(absent) < len(sha256s) and tx.is_owner()
    for sha256 in sorted(sha256s):
        if sha256 in absent:
            row = {"sha256": sha256, "content": content_of(sha256)}
            tx.connection.execute(originals.insert(), row)
        elif may_repair and read_original(tx, sha256) is None:
            statement = originals.update().where(originals.c.sha256 == sha256)
            tx.connection.execute(statement.values(content=content_of(sha256)))
