"""Level lists in a database of schema 0004, before and after its upgrade."""

import hashlib
import json
import zlib
from contextlib import closing
from pathlib import Path

import pytest

import termdb
from termdb.db import schema
from termdb.jobs.load.stored import read_stored
from tests.freeze import LEVELS, restore
from tests.helpers import count, raw, raw_connection

pytestmark = pytest.mark.filterwarnings("ignore::termdb.TermdbWarning")

EV = 8065.543937
ENERGIES = [
    (2, "1s2 2s1", "2s", "2S", 0.5, "even", 0, None, None, None, 0, "{}"),
    (3, "1s2 2p1", "2p", "2P*", 1.5, "odd", 1.8478 * EV, None, "derived", None, 0, "{}"),
    (4, None, None, None, None, None, 5.1 * EV, None, None, None, 1, "{}"),
]


def file(text, name="li_i.csv"):
    Path(name).write_text(text, encoding="utf-8")
    return name


def old_database(levels, added_at="2026-01-02 03:04:05"):
    """Make termdb.sqlite at schema 0004, with one list of Li I whose cells are these."""
    restore("termdb.sqlite", "0004")
    digest = hashlib.sha256(f'["li_i.csv", "Li I"]{json.dumps(levels)}'.encode()).hexdigest()
    with closing(raw_connection("termdb.sqlite")) as connection:
        connection.execute(
            "UPDATE termdb_base_sources SET n_levels = ?, digest = ?, file = ?, added_at = ?",
            (len(levels), digest, str(Path("li_i.csv").absolute()), added_at),
        )
        connection.execute("DELETE FROM termdb_base_observed")
        for number, level in enumerate(levels, 1):
            connection.execute(
                "INSERT INTO termdb_base_observed VALUES ('li_i.csv', 'Li I', ?, ?, (SELECT id FROM "
                "termdb_base_configurations WHERE configuration = ?), ?, ?, ?, ?, ?, ?)",
                (number, *level),
            )
    repo = termdb.connect()
    repo.upgrade()
    assert repo.verify().problems == []
    return repo


def test_before_the_upgrade_lists_can_be_read_and_all_else_names_the_upgrade(db, repo, run):
    restore(db, "0004")
    for arguments in (
        ["sources"], ["db", "verify", "--repair"], ["export", "observed", "-o", "o.csv"],
        ["export", "coverage", "-o", "c.csv"], ["db", "copy", "copy.sqlite"], ["add", "3d2"],
        ["remove", "3d2", "--yes"], ["remove", "--ion", "Li", "--yes"],
    ):  # fmt: skip
        assert run(*arguments, "--db", db).status == 0, arguments
    assert [row[2:] for row in read_stored(repo.store, "li_i.csv")[0].energies()] == ENERGIES
    for arguments in (
        ["load", file(LEVELS)], ["load", "li_i.csv", "--dry-run"], ["sources", "--history"],
        ["remove", "--source", "li_i.csv", "--yes"], ["restore", "--source", "li_i.csv"],
        ["original", "--source", "li_i.csv", "-o", "o.csv"], ["export", "energies", "-o", "e.csv"],
        ["sql", "SELECT * FROM termdb_history"],
    ):  # fmt: skip
        outcome = run(*arguments, "--db", db)
        assert outcome.status == 1 and "termdb db upgrade" in outcome.err, arguments

    # The copy from before the upgrade has the same version 1, so it can be kept up to date.
    repo.upgrade()
    repo.load("li_i.csv")
    assert repo.copy("copy.sqlite").lists_updated == 1


def test_an_old_list_is_version_1_and_its_file_can_be_attached(db, repo):
    restore(db, "0004")
    (before,) = repo.view("sources")
    repo.upgrade()
    first = ("li_i.csv", "Li I", 1, "loaded", 3, "/lab/li_i.csv", None, None, *before[3:])
    assert repo.sources(history=True).rows == [first] and repo.sources().rows == [before]
    assert [row[2:] for row in repo.view("energies")] == ENERGIES
    raw(db, "UPDATE termdb_base_observed SET energy_cm = 1")
    assert len(repo.verify(repair=True).repaired) == 1
    assert [row[2:] for row in repo.view("energies")] == ENERGIES

    with pytest.raises(termdb.InputError, match="1 level changed"):
        repo.load(file(LEVELS.replace("5.1", "5.2")))
    with_notes = LEVELS.replace("(eV)", "(eV),Notes").replace("1/2,0", "1/2,0,ground")
    result = repo.load(file(with_notes))
    assert result.attached == result.already_there == [("li_i.csv", "Li I")]
    assert repo.original("li_i.csv") == Path("li_i.csv").read_bytes()
    assert repo.view("energies")[0][-1] == '{"Notes": "ground"}'
    assert not repo.load("li_i.csv").attached and repo.sources(history=True)[0] == first
    assert repo.restore("li_i.csv@1").restored and repo.verify().problems == []


def test_migration_0006_writes_what_it_always_wrote(db, repo):
    """The migration calls today's code, so a change there, such as a new column, can alter it.

    If this fails, keep these values, and give the migration its own copy of the code that changed.
    """
    restore(db, "0004")
    ((digest,),) = raw(db, "SELECT digest FROM termdb_base_sources")
    repo.store.write(lambda tx: schema.migrate(tx, "0006"))

    first_columns = [
        "line",
        "configuration",
        "parentage",
        "term",
        "two_j",
        "energy",
        "energy_text",
        "unit",
    ]
    new_columns = [
        "uncertainty_text",
        "standard_parentage",
        "standard_term",
        "parity",
        "energy_cm",
        "uncertainty_cm",
        "origin",
        "unknown_offset",
        "doubtful",
        "extra",
    ]
    first_cells = [
        [2, "1s2 2s1", "2s", "2S", 1, 0.0, "0", "eV"],
        [3, "1s2 2p1", "2p", "2P°", 3, 1.8478, "[1.8478]", "eV"],
        [4, None, "nd", None, None, 5.1, "5.1?", "eV"],
    ]
    new_cells = [
        [None, "2s", "2S", "even", 0.0, None, None, None, 0, "{}"],
        [None, "2p", "2P*", "odd", 1.8478 * EV, None, "derived", None, 0, "{}"],
        [None, None, None, None, 5.1 * EV, None, None, None, 1, "{}"],
    ]
    rows = raw(db, f"SELECT {', '.join(new_columns)} FROM termdb_base_observed ORDER BY number")
    assert list(map(list, rows)) == new_cells

    (version,) = raw(db, "SELECT snapshot, version, action, digest FROM termdb_base_history")
    assert tuple(version[1:]) == (1, "loaded", digest)
    heading, levels = map(json.loads, zlib.decompress(version[0]).splitlines())
    assert heading == first_columns + new_columns
    assert levels == [first + new for first, new in zip(first_cells, new_cells, strict=True)]

    repo.upgrade()
    assert repo.verify().problems == []


def test_a_cell_that_was_not_read_before_does_not_stand_in_the_way():
    with old_database([(2, "1s2 2p1", "2p", None, 3, 1.8, "1.8", None)]) as repo:
        assert repo.load(file("Configuration,LS,J,Energy,Unit\n2p,2P,3/2,1.8,eV\n")).attached
        assert repo.sql("SELECT term, energy_cm FROM termdb_energies").rows == [("2P*", 1.8 * EV)]


@pytest.mark.parametrize("added_at", ["2001-01-01 00:00:00", "2999-01-01 00:00:00"])
def test_a_better_reading_replaces_the_old_one_only_if_the_file_is_untouched(added_at, run):
    file("Configuration,J,Energy\n2s,1/2,0\n2p,3/2,1.8\n")
    old_database([(2, "1s2 2s1", "2s", None, 1, 0.0, "0", None)], added_at).close()
    outcome = run("load", "li_i.csv")
    assert "1 level added" in outcome.err
    assert outcome.status == (0 if added_at > "2999" else 2)


def test_old_cells_in_a_formats_own_spelling_get_proper_values():
    levels = [
        (1, "1s2 2p1", "1s(2).2p_2P", "2P", 1, 2.102, "2,102", "eV"),
        (2, "1s2 2p1", "2p1", "2p+1(3)3", 3, 3.0, "3(2) eV", None),
        (3, None, "3d4 (2)", "3P", 2, 4.0, "(4)+y", "1/cm"),
    ]
    with old_database(levels) as repo:
        assert [row[4:6] + row[8:12] for row in repo.view("energies")] == [
            ("1s2.2p", "2P*", 2.102 * EV, None, None, None),
            ("1s2.2p<3/2>", None, 3 * EV, 2 * EV, None, None),
            ("3d4", "3P2", 4, None, "calculated", "y"),
        ]


@pytest.mark.parametrize(
    "damage",
    [
        "UPDATE termdb_base_observed SET energy = 9 WHERE line = 3",
        "UPDATE termdb_base_observed SET term = x'ff', energy = 'x', two_j = 'y' WHERE line = 3",
        "DELETE FROM termdb_base_observed",
        "DELETE FROM termdb_base_sources",
    ],
)
def test_the_upgrade_neither_hides_damage_nor_fails_on_it(damage):
    restore("termdb.sqlite", "0004")
    raw("termdb.sqlite", damage)
    with termdb.connect() as repo:
        repo.upgrade()
        (problem,) = repo.verify(repair=True).problems
        assert "load its file again" in problem.problem
        with pytest.raises(termdb.DatabaseError, match="damaged"):
            read_stored(repo.store, "li_i.csv")
        assert repo.load(file(LEVELS), replace=True).replaced
        assert repo.verify().problems == [] and count("termdb.sqlite", "history") == 2
