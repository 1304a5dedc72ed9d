"""The files that SQLite keeps beside a database, when a Unix group shares it.

SQLite gives them the database's permissions, but their creator's group unless the folder is
setgid. That would lock the other users out while they exist, and for good after a crash.
"""

import os
import sqlite3
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path


class SideFiles:
    """Nothing here opens a file that exists: closing it would drop this process's locks on it."""

    def __init__(self, database: Path) -> None:
        self.database = database
        self._journal = f"{database}-journal"
        self._all = (f"{database}-wal", f"{database}-shm", self._journal)

    def _shared(self) -> os.stat_result | None:
        """The database's status, if its group may write and other users may not."""
        with suppress(OSError):
            status = self.database.stat()
            if status.st_mode & (stat.S_IWGRP | stat.S_IWOTH) == stat.S_IWGRP:
                return status
        return None

    def share(self) -> None:
        """Give those that are this user's the database's group."""
        if status := self._shared():
            for path in self._all:
                with suppress(OSError):
                    if os.lstat(path).st_gid != status.st_gid:
                        os.lchown(path, -1, status.st_gid)

    def prepare_journal(self) -> None:
        """Create it for SQLite to use and delete. While it is empty, it counts as absent.

        In a sticky folder no other user could delete one that is left over.
        """
        if (status := self._shared()) and not self.database.parent.stat().st_mode & stat.S_ISVTX:
            with suppress(OSError):
                journal = os.open(self._journal, os.O_CREAT | os.O_EXCL, 0o600)
                try:
                    os.fchmod(journal, status.st_mode & 0o777)
                finally:
                    os.close(journal)
            self.share()

    @contextmanager
    def journal(self, connection: sqlite3.Connection) -> Iterator[None]:
        """For a transaction that holds the write lock, so that no other is using the journal."""
        self.prepare_journal()
        try:
            yield
        finally:
            with suppress(OSError):
                if connection.in_transaction and not os.path.getsize(self._journal):
                    os.unlink(self._journal)

    def may_be_in_the_way(self) -> bool:
        """Whether nothing else explains a refusal. Their creator may be about to `share` them."""
        writable = all(os.access(path, os.W_OK) for path in (self.database, self.database.parent))
        return writable and self._shared() is not None
