"""The two forms in which a list's levels are recorded: a digest, and a snapshot.

A digest is a SHA-256 that shows any later change. It names its version and the columns that it
covers, as in `v2:line,term,energy:9f86d0…`. So a column that is added later leaves the digests of
older lists valid. A bare hexadecimal digest is of version 1, which covers a fixed set of columns.

A snapshot holds the levels of one version in the history. It is lines of JSON, compressed by zlib.
The first line names the columns, and each other line has up to 1,000 levels.

Users' databases hold all of these, so the way in which each is computed can never change.
"""

import hashlib
import json
import zlib
from collections.abc import Sequence
from operator import attrgetter
from typing import NamedTuple

from termdb.common.iteration import chunks
from termdb.db.lists.level import ListLevel

_VERSION_2 = "v2:"
COLUMNS_OF_VERSION_1 = (
    "line",
    "configuration",
    "parentage",
    "term",
    "two_j",
    "energy",
    "energy_text",
    "unit",
)
_LEVELS_AT_ONCE = 1_000  # This is part of the format: the levels are hashed as lists of so many.


class PackedLevels(NamedTuple):
    """The digest and the snapshot of a list's levels."""

    digest: str
    snapshot: bytes


def pack(key: Sequence[str], levels: Sequence[ListLevel]) -> PackedLevels:
    """Return the digest and the snapshot of all the columns. `key` is the source and the ion."""
    columns = ListLevel._fields
    lines = _json_lines(levels, columns)
    snapshot = zlib.compress(b"\n".join([json.dumps(columns).encode(), *lines]), level=1)
    return PackedLevels(f"{_VERSION_2}{','.join(columns)}:{_hash(key, lines)}", snapshot)


def unpack(snapshot: bytes | None) -> list[ListLevel] | None:
    """Return the levels in a snapshot, or None if it is lost or damaged."""
    levels = []
    try:
        heading, *lines = zlib.decompress(snapshot or b"").split(b"\n")
        columns = json.loads(heading)
        # Columns are only ever added at the end, where an older snapshot gets their defaults.
        if tuple(columns) != ListLevel._fields[: len(columns)]:
            return None
        for line in lines:
            levels += [ListLevel(*cells) for cells in json.loads(line)]
    except (zlib.error, ValueError, TypeError):
        return None
    return levels


def digest_of_version_1(key: Sequence[str], levels: Sequence[ListLevel]) -> str:
    """Return the digest that a list has if only the first columns were filled in."""
    return _hash(key, _json_lines(levels, COLUMNS_OF_VERSION_1))


def columns_of(digest: object) -> tuple[str, ...] | None:
    """Return the columns that a stored digest covers, or None if it cannot be read."""
    if not isinstance(digest, str):
        return None
    if not digest.startswith(_VERSION_2):
        return COLUMNS_OF_VERSION_1
    columns = tuple(digest.split(":")[1].split(","))
    # Columns are only ever added, so a digest that lacks one of the first is damaged.
    if set(COLUMNS_OF_VERSION_1) <= set(columns) <= set(ListLevel._fields):
        return columns
    return None


def is_digest_of(digest: object, key: Sequence[str], levels: Sequence[ListLevel]) -> bool:
    """Return whether a stored digest, of any version, is that of these levels."""
    columns = columns_of(digest)
    if columns is None:
        return False
    expected = _hash(key, _json_lines(levels, columns))
    return digest in (expected, f"{_VERSION_2}{','.join(columns)}:{expected}")


def _json_lines(levels: Sequence[ListLevel], columns: Sequence[str]) -> list[bytes]:
    rows = map(attrgetter(*columns), levels)
    # Damage may have put bytes in a cell, which JSON cannot write without `default`.
    return [json.dumps(some, default=repr).encode() for some in chunks(rows, _LEVELS_AT_ONCE)]


def _hash(key: Sequence[str], json_lines: Sequence[bytes]) -> str:
    sha256 = hashlib.sha256(json.dumps(key, default=repr).encode())
    for line in json_lines:
        sha256.update(line)
    return sha256.hexdigest()
