import os
import pty

import pytest

import termdb
from tests.helpers import base_counts, contents, count, finish, raw, start


def names(repo):
    return [str(found.configuration) for found in repo.find()]


def test_removing_leaves_what_never_adding_would_have(db, repo):
    repo.add(["2s1", "2p1", "3p1"])
    repo.arrays()
    before = contents(db)
    repo.add(["3d1", "3s1", "1s1", "4f3"], "extra")
    repo.arrays()
    assert repo.remove(collection="extra").configurations == 4
    assert contents(db) == before and repo.verify().problems == []
    result = repo.remove(["2*1", "3p1", "5g1"])
    assert (result.configurations, result.not_stored) == (3, 1)
    assert set(base_counts(db).values()) == {0} and count(db, "base_arrays") == 0


def test_what_another_collection_or_an_ion_holds_is_kept(repo):
    repo.add(["2p1", "2p2", "2p3"], "a", ions="H")
    repo.add(["2p2", "2p4"], "b")
    assert repo.remove("2p1").kept == {"held by a collection": 1}
    assert repo.remove(["2p1", "2p4"], "a").kept == {"outside the collection a": 1}
    assert repo.remove(collection="a").kept == {"held by a collection": 1, "held by an ion": 1}
    assert names(repo) == ["1s1", "2p2", "2p4"]
    assert repo.remove(collection="b", ions="H").ions == 0
    assert repo.remove(ions="H").ions == 1 and names(repo) == ["2p2", "2p4"]


def test_remove_asks_first(db, repo, run):
    repo.add("2p1")
    assert run("remove", "--db", db, "--yes").status == 2
    assert "--yes" in run("remove", "2p1", "--db", db).err
    for answer, left in ((b"n\n", ["2p1"]), (b"y\n", [])):
        keyboard, terminal = pty.openpty()
        os.write(keyboard, answer)
        assert finish(start("remove", "2p1", "--db", db, stdin=terminal)).returncode == 0
        assert names(repo) == left
        os.close(keyboard), os.close(terminal)


def fill(target):
    with termdb.connect(target) as repo:
        repo.add(["2*2", "s1 " * 70], "light", ions="Be")
        repo.add(["3d1", "2p1"], "=other", cumulant_order=12)
        repo.arrays(multipoles=["E1", "M1"])
    raw(
        target,
        "UPDATE termdb_base_members SET added_by = 'night-job', added_at = '2020-01-02 03:04:05'",
    )


def test_a_copy_to_postgresql_and_back_is_the_same(pg, run):
    fill("laptop.sqlite")
    assert run("db", "copy", pg, "--db", "laptop.sqlite").status == 0
    assert run("db", "copy", "backup.sqlite", "--db", pg).status == 0
    assert contents("backup.sqlite") == contents("laptop.sqlite")
    query = "SELECT * FROM termdb_collections ORDER BY 1, 2"
    assert raw("backup.sqlite", query) == raw("laptop.sqlite", query)


def test_one_collection_merges_into_a_target_that_has_data(db, repo):
    fill("laptop.sqlite")
    repo.add(["4f2", "2p1"], "=other")
    with termdb.connect("laptop.sqlite") as laptop:
        result = laptop.copy(db, "=other")
        assert (result.added, result.already_there, result.arrays_added) == (1, 1, 3)
        assert laptop.copy(db, "=other").added == 0
    assert names(repo) == ["2p1", "3d1", "4f2"] and repo.verify().problems == []
    assert [row[2] == "night-job" for row in repo.view("collections")] == [False, True, False]


def test_a_database_is_not_copied_onto_itself(db, repo):
    repo.add("2p1")
    with pytest.raises(termdb.InputError, match="both the source and the target"):
        repo.copy(db)
