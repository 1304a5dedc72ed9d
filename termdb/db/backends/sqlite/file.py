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

from termdb.common.wording import advice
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
    """Return SQLite's code for an error without its extended part, or None if it has no code."""
    code = getattr(error, "sqlite_errorcode", None)
    return None if code is None else int(code) & 0xFF


def on_network(path: PurePath, mounts: Path = Path("/proc/self/mounts")) -> bool:
    """Return whether the path is on a Windows share, or on what Linux reports as shared."""
    if path.drive:
        return not path.drive.endswith(":")
    try:
        lines = mounts.read_text(errors="replace").splitlines()
    except OSError:
        return False
    file_systems = {}
    for line in lines:
        _device, mount_point, file_system = line.split()[:3]
        file_systems[PurePath(mount_point.replace("\\040", " "))] = file_system
    for folder in path.parents:  # The nearest mount point decides.
        if folder in file_systems:
            return file_systems[folder].startswith(_NETWORK_FILE_SYSTEMS)
    return False


def file_of(url: URL) -> "SQLiteFile | None":
    """Return the file that a URL names, or None for a database in memory."""
    name = url.database or ""
    options = {key: str(value) for key, value in url.query.items()}
    is_uri = options.pop("uri", None)
    if is_uri and name.startswith("file:"):
        name = unquote(urlsplit(name).path)
        if PurePath(name[1:]).drive:  # A URI writes a Windows path as /C:/folder.
            name = name[1:]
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
    """A database file, which is awake (in log mode) while a job writes, and at rest otherwise."""

    def __init__(self, path: Path, options: Mapping[str, str], timeout: float) -> None:
        self.path = path
        self._real_path = Path(os.path.realpath(path))
        self._options = options
        self._timeout = timeout
        # This connection stays open during a job, so that no other program can end log mode.
        self._keeper: sqlite3.Connection | None = None
        self.side_files = SideFiles(self._real_path)

    def _open(self, **options: str) -> sqlite3.Connection:
        query = urlencode({**options, **self._options})  # The options in the user's URL win.
        return sqlite3.connect(
            f"{file_uri(self._real_path)}?{query}",
            uri=True,
            timeout=self._timeout,
            isolation_level=None,
            check_same_thread=False,
        )

    def connect(self) -> sqlite3.Connection:
        """Open a connection to the file, which must exist already."""
        if os.path.isdir(self._real_path):
            raise DatabaseError(f"{self.path} is a folder, not a database")
        if not os.path.exists(self._real_path):
            add = advice(command_line="`termdb add`", python="`add()`")
            raise NoSchemaError(f"there is no database at {self.path}: {add} creates one")
        # Even a reader asks for the right to write, so that SQLite can undo what a crash left.
        connection = self._open(mode="rw")
        try:
            # With the log, NORMAL cannot corrupt the file, and `rest` syncs everything at the end.
            synchronous = "NORMAL" if _journal_mode(connection) == "wal" else "FULL"
            connection.execute(f"PRAGMA synchronous = {synchronous}")
            connection.execute("PRAGMA cache_size = -65536")  # This means 64 MiB.
            connection.execute("PRAGMA foreign_keys = ON")
        except sqlite3.Error as error:
            connection.close()
            if not self._is_stranded(error):
                raise
            connection = self._open(mode="ro", immutable="1")
        finally:
            self.side_files.share()
        _provide_mathematics(connection)
        return connection

    def _is_stranded(self, error: sqlite3.Error) -> bool:
        """Return whether the file was left in log mode in a folder where no log can be made.

        If no log or journal lies beside it, the file is whole, and can be read as immutable.
        """
        return (
            primary_code(error) in (sqlite3.SQLITE_CANTOPEN, sqlite3.SQLITE_READONLY)
            and not os.access(self._real_path.parent, os.W_OK)
            and not any(os.path.exists(f"{self._real_path}-{end}") for end in ("wal", "journal"))
        )

    def _may_change_journal(self, connection: sqlite3.Connection) -> bool:
        """Return whether termdb may change the file's journal mode."""
        if os.environ.get("TERMDB_WAL") == "0" or on_network(self._real_path):
            return False
        # A file that also holds a host's tables keeps the journal that the host chose.
        return connection.execute(_HOST_TABLE).fetchone() is None

    def wake(self) -> None:
        """Create the file if need be, and hold it in log mode until `rest`."""
        if self._keeper:
            return
        self._check_place()
        keeper = self._open(mode="rwc")
        try:
            # Only an empty file takes this. Larger pages split less often, and write faster.
            keeper.execute("PRAGMA page_size = 16384")
            if self._may_change_journal(keeper):
                self._set_journal_mode(keeper, "wal")
                keeper.execute(_HOST_TABLE).fetchall()  # A connection holds the log once it reads.
        except BaseException:
            keeper.close()
            raise
        finally:
            self.side_files.share()
        self._keeper = keeper

    def _set_journal_mode(self, connection: sqlite3.Connection, mode: str) -> None:
        if _journal_mode(connection) != mode:
            self.side_files.prepare_journal()
            connection.execute(f"PRAGMA journal_mode = {mode}").fetchall()

    def _close_keeper(self) -> None:
        keeper = self._keeper
        self._keeper = None
        if keeper:
            keeper.close()

    def blocked_by_another_user(self) -> bool:
        """Return whether another user's side files may explain a refusal to write."""
        self._close_keeper()  # A log that was opened read-only must be opened anew.
        return not self._options and self.side_files.may_be_in_the_way()

    def _check_place(self) -> None:
        """Refuse a place where the file cannot be written, or must not be."""
        folder = self._real_path.parent
        if not os.path.isdir(folder):
            raise DatabaseError(f"cannot create {self.path}: there is no folder {folder}")
        if not os.access(folder, os.W_OK):
            raise DatabaseError(f"cannot write {self.path}: the folder {folder} cannot be written")
        if self._real_path.name == "elements.db":
            package = importlib.util.find_spec("mendeleev")
            if package and package.origin and Path(package.origin).resolve().parent == folder:
                raise InputError(f"{self.path} is mendeleev's own file: write to a copy of it")

    def rest(self) -> None:
        """Go back to one file, unless another program still has it open."""
        self._close_keeper()
        deadline = time.monotonic() + _SECONDS_TO_REST
        while True:
            try:
                with closing(self._open(mode="rw")) as connection:
                    if _journal_mode(connection) == "wal":
                        self.side_files.share()
                        if self._may_change_journal(connection):
                            self._set_journal_mode(connection, "delete")
                return
            except sqlite3.Error as error:
                # The data is committed either way, and the next job to end will try again.
                if primary_code(error) != sqlite3.SQLITE_BUSY or time.monotonic() > deadline:
                    return
            time.sleep(random.uniform(0.005, 0.05))


def _journal_mode(connection: sqlite3.Connection) -> str:
    return str(connection.execute("PRAGMA journal_mode").fetchone()[0])


def _provide_mathematics(connection: sqlite3.Connection) -> None:
    """Add exp and sqrt if SQLite was built without them. The manual's line counts need both."""
    with suppress(sqlite3.OperationalError):
        connection.execute("SELECT exp(0)")
        return
    for function in (math.exp, math.sqrt):
        connection.create_function(function.__name__, 1, function, deterministic=True)
