"""The SHA-256 digest that is stored with a level list, and that shows any later change to it.

A digest names its version and the columns that it covers, as in `v2:line,term,energy:9f86d0…`. So
a column that is added later leaves the digests of older lists valid. A bare hexadecimal digest is
of version 1, which covers a fixed set of columns.

Users' databases hold both versions, so the way in which either is computed can never change.
"""

import hashlib
import json
from collections.abc import Mapping, Sequence
from operator import itemgetter
from typing import Any

from termdb.common.iteration import chunks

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


def make_digest(
    key: Sequence[str], levels: Sequence[Mapping[str, Any]], columns: Sequence[str]
) -> str:
    """Return the digest of these columns of a list. `key` is its source and its ion."""
    return f"{_VERSION_2}{','.join(columns)}:{_hash(key, levels, columns)}"


def columns_of(digest: str) -> tuple[str, ...]:
    """Return the columns that a stored digest covers."""
    if digest.startswith(_VERSION_2):
        return tuple(digest.split(":")[1].split(","))
    return COLUMNS_OF_VERSION_1


def is_digest_of(digest: str, key: Sequence[str], levels: Sequence[Mapping[str, Any]]) -> bool:
    """Return whether a stored digest, of any version, is that of these levels."""
    columns = columns_of(digest)
    if digest.startswith(_VERSION_2):
        return digest == make_digest(key, levels, columns)
    return digest == _hash(key, levels, columns)


def _hash(key: Sequence[str], levels: Sequence[Mapping[str, Any]], columns: Sequence[str]) -> str:
    # Damage may have put bytes in a cell, which JSON cannot write without `default`.
    sha256 = hashlib.sha256(json.dumps(key, default=repr).encode())
    for rows in chunks(map(itemgetter(*columns), levels), _LEVELS_AT_ONCE):
        sha256.update(json.dumps(rows, default=repr).encode())
    return sha256.hexdigest()
