import os
import sqlite3
import tempfile
from contextlib import closing
from pathlib import Path, PureWindowsPath

import pytest

import termdb
from termdb.db.backends.sqlite.file import on_network
from termdb.db.ground_states import mendeleev_file
from termdb.db.location import file_uri
from tests.helpers import count, finish, obey_permissions, python, raw, start


@pytest.fixture
def shelf(tmp_path):
    folder = tmp_path / "shelf ?#%"
    folder.mkdir()
    with termdb.connect(folder / "t.sqlite") as repo:
        repo.add("3d5")
    yield folder
    folder.chmod(0o755)


def test_at_rest_it_is_one_file_that_reads_from_a_read_only_folder(shelf):
    path = shelf / "t.sqlite"
    assert os.listdir(shelf) == ["t.sqlite"]
    path.chmod(0o444)
    shelf.chmod(0o555)
    code = "import sqlite3, sys; print(*sqlite3.connect(sys.argv[1]).execute(sys.argv[2]))"
    query = "SELECT n_terms FROM termdb_configurations"
    assert python(code, path, query, preexec_fn=obey_permissions).stdout == "(16,)\n"
    assert "3d5" in finish(start("list", "--db", path, preexec_fn=obey_permissions)).stdout
    for target in (path, shelf / "new.sqlite"):
        refused = finish(start("add", "3d4", "--db", target, preexec_fn=obey_permissions))
        assert refused.returncode == 1 and "cannot be written" in refused.stderr


def test_a_file_left_in_log_mode_still_reads_and_the_next_job_rests_it(shelf):
    path = shelf / "t.sqlite"
    raw(path, "PRAGMA journal_mode = WAL")
    shelf.chmod(0o555)
    assert "3d5" in finish(start("list", "--db", path, preexec_fn=obey_permissions)).stdout
    shelf.chmod(0o755)
    with termdb.connect(path) as repo:
        repo.add("3d5")
    assert raw(path, "PRAGMA journal_mode") == [("delete",)]


def test_a_hosts_file_keeps_its_journal(tmp_path):
    path = tmp_path / "host.sqlite"
    raw(path, "PRAGMA journal_mode = WAL", "CREATE TABLE shots (id integer)")
    with termdb.connect(path) as repo:
        repo.add("3d5")
    assert raw(path, "PRAGMA journal_mode") == [("wal",)]


def test_a_lock_that_is_never_released_ends_in_a_message(shelf, run, monkeypatch):
    monkeypatch.setenv("TERMDB_LOCK_TIMEOUT", "0.2")
    with closing(sqlite3.connect(shelf / "t.sqlite")) as other:
        other.execute("BEGIN IMMEDIATE")
        outcome = run("add", "3d4", "--db", shelf / "t.sqlite")
    assert outcome.status == 1 and "another program is using it" in outcome.err


def test_network_file_systems_are_recognised(tmp_path):
    mounts = tmp_path / "mounts"
    mounts.write_text(
        "a / ext4 rw 0 0\nb /lab\\040home nfs4 rw 0 0\nc /lab\\040home/fast xfs rw 0 0\n"
    )
    paths = ("/lab home/x/t.sqlite", "/lab home/fast/t.sqlite", "/labs/t.sqlite")
    assert [on_network(Path(path), mounts) for path in paths] == [True, False, False]


@pytest.mark.parametrize(
    "kind", ["dvs", "wekafs", "pvfs2", "gfs2", "ocfs2", "virtiofs", "vboxsf", "fuse.sshfs"]
)
def test_clusters_and_virtual_machines_share_files_too(tmp_path, kind):
    (tmp_path / "mounts").write_text(f"a / ext4 rw 0 0\nb /lab {kind} rw 0 0\n")
    assert on_network(Path("/lab/t.sqlite"), tmp_path / "mounts")


def test_a_windows_share_has_a_uri_that_sqlite_opens(shelf):
    share = PureWindowsPath(f"/{shelf}/t.sqlite")  # To POSIX, //tmp/… is /tmp/….
    with closing(sqlite3.connect(f"{file_uri(share)}?mode=ro", uri=True)) as connection:
        assert connection.execute("SELECT n_terms FROM termdb_configurations").fetchall() == [(16,)]
    assert file_uri(PureWindowsPath(r"C:\a b\t.sqlite")) == "file:///C:/a%20b/t.sqlite"
    assert on_network(share) and not on_network(PureWindowsPath(r"C:\t.sqlite"))


@pytest.mark.parametrize("url", ["sqlite:///x?timeout=5", "sqlite:///file:x?mode=rwc&uri=true"])
def test_options_in_a_url_do_not_make_reading_create_the_file(url, run):
    assert "there is no database" in run("list", "--db", url).err and os.listdir() == []
    assert run("add", "2p2", "--db", url).status == 0 and os.listdir() == ["x"]
    read_only = "sqlite:///file:x?mode=ro&uri=true"
    assert "2p2" in run("list", "--db", read_only).out
    assert "cannot be written" in run("add", "2p3", "--db", read_only).err


AS_USER = """
import os, sys, sqlalchemy, termdb
path, user, name, fate = sys.argv[1], int(sys.argv[2]), *sys.argv[3:]
termdb.connect(f"{user}.sqlite").add(name, "all")  # Imports all, while this user may read it.
os.setgroups([60_000]), os.setgid(user), os.setuid(user)

@sqlalchemy.event.listens_for(sqlalchemy.Engine, "before_cursor_execute")
def die(connection, cursor, statement, *_):
    cursor.execute("PRAGMA cache_size = 1")  # So that the journal is needed to undo the crash.
    if fate == "killed" and statement.startswith("INSERT INTO termdb_base_members"):
        os.kill(os.getpid(), 9)

termdb.connect(path).add(name, "all")
"""


@pytest.mark.skipif(os.geteuid() != 0, reason="only root can be two users")
@pytest.mark.parametrize(("wal", "left"), [("1", "t.sqlite-wal"), ("0", "t.sqlite-journal")])
def test_a_group_shares_a_file_even_after_one_member_is_killed(monkeypatch, wal, left):
    monkeypatch.setenv("TERMDB_WAL", wal)
    monkeypatch.setenv("TERMDB_LOCK_TIMEOUT", "2")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "t.sqlite")
        termdb.connect(path).init()
        for each, mode in ((folder, 0o770), (path, 0o660)):
            os.chown(each, 0, 60_000)
            os.chmod(each, mode)
        assert python(AS_USER, path, 60_001, "4f7 5g9", "killed").returncode == -9
        assert left in os.listdir(folder)
        second = python(AS_USER, path, 60_002, "2p2", "lives")
        assert second.returncode == 0, second.stderr
        assert (os.listdir(folder), count(path, "configurations")) == (["t.sqlite"], 1)


@pytest.mark.skipif(os.geteuid() != 0, reason="only root can be two users")
def test_in_a_sticky_folder_nothing_is_left_that_locks_the_owner_out(monkeypatch):
    monkeypatch.setenv("TERMDB_LOCK_TIMEOUT", "2")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "t.sqlite")
        termdb.connect(path).init()
        for each, mode in ((folder, 0o3770), (path, 0o660)):
            os.chown(each, 0, 60_000)
            os.chmod(each, mode)
        assert python(AS_USER, path, 60_001, "4f7 5g9", "killed").returncode == -9
        for user, name in ((60_002, "2p2"), (60_001, "2p3")):
            done = python(AS_USER, path, user, name, "lives")
            assert done.returncode == 0, done.stderr
        assert count(path, "configurations") == 2


def test_mendeleevs_installed_file_is_never_written(tmp_path):
    package = tmp_path / "site" / "mendeleev"  # A stand-in, should the guard ever fail.
    package.mkdir(parents=True)
    (package / "__init__.py").touch()
    original = mendeleev_file().read_bytes()
    (package / "elements.db").write_bytes(original)
    environment = {**os.environ, "PYTHONPATH": str(package.parent)}
    outcome = finish(start("add", "2p1", "--db", package / "elements.db", env=environment))
    assert outcome.returncode == 2 and "copy" in outcome.stderr
    assert (package / "elements.db").read_bytes() == original
