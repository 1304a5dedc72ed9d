"""Decide which database is meant: the one given, or else TERMDB_URL, or else termdb.sqlite."""

import os
import re
from pathlib import Path, PurePath

from termdb.errors import InputError

DEFAULT_FILE = "termdb.sqlite"
IN_MEMORY = "sqlite://"

_SCHEME = re.compile(r"[A-Za-z][\w+]*://")
_MISTYPED_SERVER = re.compile(r"^postgres[\w+]*:|(^|\s)(host|dbname|user|password)\s*=", re.I)


def file_uri(path: PurePath) -> str:
    """Write an absolute path as a URI that SQLite accepts."""
    uri = path.as_uri()
    if uri.startswith("file:///"):
        return uri
    # SQLite admits no host in a URI, so a Windows share's server becomes part of the path.
    return uri.replace("file:", "file://", 1)


def locate(target: "str | os.PathLike[str] | None") -> Path | str:
    """Return the path of the SQLite file that is meant, or the database's URL as a string."""
    if target is None:
        target = os.environ.get("TERMDB_URL") or DEFAULT_FILE
    if not isinstance(target, str):
        return Path(target).expanduser()
    if not target.strip():
        raise InputError("the database's name is empty: give a file's path or a URL")
    if target == ":memory:":
        return IN_MEMORY
    if _SCHEME.match(target):
        return target
    if _MISTYPED_SERVER.search(target):
        raise InputError("write a PostgreSQL database as a URL: postgresql://user@host/database")
    return Path(target).expanduser()
