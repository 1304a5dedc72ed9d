import os
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

import termdb
from termdb.db.backends.sqlite_file import on_network
from termdb.db.ground_states import mendeleev_file
from tests.helpers import finish, obey_permissions, python, raw, start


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
