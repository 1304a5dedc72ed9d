"""A SQLite file that termdb opened itself.

While a job writes, the file is in write-ahead-log mode, in which readers and the writer do not
wait for each other. At rest it goes back to a rollback journal: that is one file, which any
program can read from a read-only folder.
"""

import importlib.util
import math
import os
import random
import sqlite3
import time
from collections.abc import Mapping
from contextlib import closing, suppress
from pathlib import Path, PurePath
from urllib.parse import unquote, urlencode, urlsplit

from sqlalchemy import URL

from termdb.db.backends.sqlite.sharing import SideFiles
from termdb.db.location import file_uri
from termdb.errors import DatabaseError, InputError, NoSchemaError

# Waiting is done in `Store`, where Ctrl-C works, and where a waiting writer holds up no reader.
_BUSY_SECONDS = 0.05
_SECONDS_TO_REST = 1.0

# The log needs memory shared between processes, which these cannot give across machines.
_NETWORK_FILE_SYSTEMS = (
    "nfs", "cifs", "smb", "lustre", "gpfs", "beegfs", "ceph", "afs", "panfs", "9p", "fuse.",
    "dvs", "wekafs", "pvfs2", "orangefs", "gfs2", "ocfs2", "virtiofs", "vboxsf", "vmhgfs", "prl_fs",
)  # fmt: skip
_HOST_TABLE = (
    "SELECT 1 FROM sqlite_master WHERE type = 'table' "
    "AND substr(name, 1, 7) NOT IN ('termdb_', 'sqlite_')"
)


def primary_code(error: sqlite3.Error) -> int | None:
    code = getattr(error, "sqlite_errorcode", None)
    return None if code is None else int(code) & 0xFF


def on_network(path: PurePath, mounts: Path = Path("/proc/self/mounts")) -> bool:
    """Whether the path is a Windows share's, or Linux says that it is on a shared file system."""
    if path.drive:
        return not path.drive.endswith(":")
    try:
        entries = [line.split() for line in mounts.read_text(errors="replace").splitlines()]
    except OSError:
        return False
    kinds = {PurePath(entry[1].replace("\\040", " ")): entry[2] for entry in entries}
    kind = next((kinds[folder] for folder in path.parents if folder in kinds), "")
    return kind.startswith(_NETWORK_FILE_SYSTEMS)


def file_of(url: URL) -> "SQLiteFile | None":
    """The file that a URL names, with the options in it. None for a database in memory."""
    name, options = url.database or "", {key: str(value) for key, value in url.query.items()}
    if options.pop("uri", None) and name.startswith("file:"):
        name = unquote(urlsplit(name).path)
        name = name[1:] if PurePath(name[1:]).drive else name  # /C:/folder
    if name in ("", ":memory:") or options.get("mode") == "memory" or options.get("vfs") == "memdb":
        return None
    try:
        timeout = float(options.pop("timeout", _BUSY_SECONDS))
    except ValueError:
        raise InputError("the timeout in the database's URL is not a number of seconds") from None
    if options.get("mode") == "rwc":  # Only a job that writes may create the file.
        del options["mode"]
    return SQLiteFile(Path(name), options, timeout)


class SQLiteFile:
    def __init__(self, path: Path, options: Mapping[str, str], timeout: float) -> None:
        self.path = path
        self._full = Path(os.path.realpath(path))
        self._options, self._timeout = options, timeout
        self._keeper: sqlite3.Connection | None = None
        self.side_files = SideFiles(self._full)

    def _open(self, **options: str) -> sqlite3.Connection:
        return sqlite3.connect(
            f"{file_uri(self._full)}?{urlencode({**options, **self._options})}",
            uri=True,
            timeout=self._timeout,
            isolation_level=None,
            check_same_thread=False,
        )

    def connect(self) -> sqlite3.Connection:
        """Never creates the file. Readers too ask for `rw`, so that SQLite can undo a crash."""
        if os.path.isdir(self._full):
            raise DatabaseError(f"{self.path} is a folder, not a database")
        if not os.path.exists(self._full):
            raise NoSchemaError(f"there is no database at {self.path}: `termdb add` creates one")
        connection = self._open(mode="rw")
        try:
            mode = _journal_mode(connection)
            # With the log, NORMAL cannot corrupt the file; `rest` syncs everything at the end.
            connection.execute(f"PRAGMA synchronous = {'NORMAL' if mode == 'wal' else 'FULL'}")
            connection.execute("PRAGMA cache_size = -65536")
            connection.execute("PRAGMA foreign_keys = ON")
        except sqlite3.Error as error:
            connection.close()
            if not self._stranded(error):
                raise
            connection = self._open(mode="ro", immutable="1")
        finally:
            self.side_files.share()
        _provide_mathematics(connection)
        return connection

    def _stranded(self, error: sqlite3.Error) -> bool:
        """Left in log mode with no log, in a folder where none can be made: the file is whole."""
        return (
            primary_code(error) in (sqlite3.SQLITE_CANTOPEN, sqlite3.SQLITE_READONLY)
            and not os.access(self._full.parent, os.W_OK)
            and not any(os.path.exists(f"{self._full}-{end}") for end in ("wal", "journal"))
        )

    def _is_ours(self, connection: sqlite3.Connection) -> bool:
        """A file that also holds a host's tables keeps the journal that the host chose."""
        wanted = os.environ.get("TERMDB_WAL") != "0" and not on_network(self._full)
        return wanted and connection.execute(_HOST_TABLE).fetchone() is None

    def wake(self) -> None:
        """Create the file if need be, and hold it in log mode until `rest`."""
        if self._keeper:
            return
        self._check_place()
        keeper = self._open(mode="rwc")
        try:
            # Only an empty file takes this. Larger pages split less often, and write faster.
            keeper.execute("PRAGMA page_size = 16384")
            if self._is_ours(keeper):
                self._switch(keeper, "wal")
                keeper.execute(_HOST_TABLE).fetchall()  # A connection holds the log once it reads.
        except BaseException:
            keeper.close()
            raise
        finally:
            self.side_files.share()
        self._keeper = keeper

    def _switch(self, connection: sqlite3.Connection, mode: str) -> None:
        if _journal_mode(connection) != mode:
            self.side_files.prepare_journal()
            connection.execute(f"PRAGMA journal_mode = {mode}").fetchall()

    def _let_go(self) -> None:
        keeper, self._keeper = self._keeper, None
        if keeper:
            keeper.close()

    def blocked_by_another_user(self) -> bool:
        """After a refusal to write. A log that was opened read-only must be opened anew."""
        self._let_go()
        return not self._options and self.side_files.may_be_in_the_way()

    def _check_place(self) -> None:
        folder = self._full.parent
        if not os.path.isdir(folder):
            raise DatabaseError(f"cannot create {self.path}: there is no folder {folder}")
        if not os.access(folder, os.W_OK):
            raise DatabaseError(f"cannot write {self.path}: the folder {folder} cannot be written")
        if self._full.name == "elements.db":
            package = importlib.util.find_spec("mendeleev")
            if package and package.origin and Path(package.origin).resolve().parent == folder:
                raise InputError(f"{self.path} is mendeleev's own file: write to a copy of it")

    def rest(self) -> None:
        """Go back to one file, unless another program still has it open."""
        self._let_go()
        deadline = time.monotonic() + _SECONDS_TO_REST
        while True:
            try:
                with closing(self._open(mode="rw")) as connection:
                    if _journal_mode(connection) == "wal":
                        self.side_files.share()
                        if self._is_ours(connection):
                            self._switch(connection, "delete")
                return
            except sqlite3.Error as error:
                # The data is committed either way, and the next job to end will try again.
                if primary_code(error) != sqlite3.SQLITE_BUSY or time.monotonic() > deadline:
                    return
            time.sleep(random.uniform(0.005, 0.05))


def _journal_mode(connection: sqlite3.Connection) -> str:
    return str(connection.execute("PRAGMA journal_mode").fetchone()[0])


def _provide_mathematics(connection: sqlite3.Connection) -> None:
    """The line-count query needs these, and SQLite may be built without them."""
    with suppress(sqlite3.OperationalError):
        connection.execute("SELECT exp(0)")
        return
    for function in (math.exp, math.sqrt):
        connection.create_function(function.__name__, 1, function, deterministic=True)
