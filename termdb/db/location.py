"""Which database is meant: a path or URL, then TERMDB_URL, then termdb.sqlite."""

import os
import re
from pathlib import Path, PurePath

from termdb.errors import InputError

DEFAULT_FILE = "termdb.sqlite"
IN_MEMORY = "sqlite://"

_SCHEME = re.compile(r"[A-Za-z][\w+]*://")
_MISTYPED_SERVER = re.compile(r"^postgres[\w+]*:|(^|\s)(host|dbname|user|password)\s*=", re.I)


def file_uri(path: PurePath) -> str:
    """For SQLite, which admits no host: a Windows share's server becomes part of the path."""
    uri = path.as_uri()
    return uri if uri.startswith("file:///") else uri.replace("file:", "file://", 1)


def locate(target: "str | os.PathLike[str] | None") -> Path | str:
    """A SQLite file's path, or a URL."""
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
