"""The function that opens a database."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from termdb.db.store import Target
    from termdb.jobs.database import Database


def connect(target: "Target" = None) -> "Database":
    """A database, by path, URL or a host's Engine; without one, TERMDB_URL or termdb.sqlite.

    Nothing is created until something is added.
    """
    from termdb.jobs.database import Database

    return Database(target)
