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
    """The -wal, -shm and -journal files of one database.

    No method opens a file that exists, since closing it would drop this process's locks on it.
    """

    def __init__(self, database: Path) -> None:
        self.database = database
        self._journal = f"{database}-journal"
        self._all = (f"{database}-wal", f"{database}-shm", self._journal)

    def _shared(self) -> os.stat_result | None:
        """Return the database's status if its group may write and other users may not."""
        with suppress(OSError):
            status = self.database.stat()
            if status.st_mode & (stat.S_IWGRP | stat.S_IWOTH) == stat.S_IWGRP:
                return status
        return None

    def share(self) -> None:
        """Give the database's group to those side files that belong to this user."""
        status = self._shared()
        if status is None:
            return
        for path in self._all:
            with suppress(OSError):
                if os.lstat(path).st_gid != status.st_gid:
                    os.lchown(path, -1, status.st_gid)

    def prepare_journal(self) -> None:
        """Create an empty journal with the database's group, for SQLite to use and delete.

        While the journal is empty, SQLite counts it as absent.
        """
        status = self._shared()
        if status is None:
            return
        # In a sticky folder no other user could delete a journal that is left over.
        if self.database.parent.stat().st_mode & stat.S_ISVTX:
            return
        with suppress(OSError):
            journal = os.open(self._journal, os.O_CREAT | os.O_EXCL, 0o600)
            try:
                os.fchmod(journal, status.st_mode & 0o777)
            finally:
                os.close(journal)
        self.share()

    @contextmanager
    def journal(self, connection: sqlite3.Connection) -> Iterator[None]:
        """Prepare a journal for the block, and delete it afterwards if SQLite did not use it.

        The transaction must hold the write lock, so that no other is using the journal.
        """
        self.prepare_journal()
        try:
            yield
        finally:
            with suppress(OSError):
                if connection.in_transaction and not os.path.getsize(self._journal):
                    os.unlink(self._journal)

    def may_be_in_the_way(self) -> bool:
        """Return whether only the side files can explain a refusal to write.

        Waiting may then help, since their creator may be about to `share` them.
        """
        writable = all(os.access(path, os.W_OK) for path in (self.database, self.database.parent))
        return writable and self._shared() is not None
