import os
import subprocess
import sys

import pytest
from alembic import command
from alembic.script import ScriptDirectory
from sqlalchemy import inspect

import termdb
from termdb.common.columns import VIEWS
from termdb.db import schema
from termdb.db.counts.writer import batch_of, write_batch
from termdb.db.lists.level import ListLevel
from termdb.db.lists.level_lists import level_columns
from termdb.db.tables import models
from tests import oracle
from tests.freeze import restore
from tests.helpers import ROOT, count, engine_for, is_server, raw

DUMPS = sorted((ROOT / "tests/db/frozen").glob("*.sqlite.sql"))
LEVELS = [
    (2, "1s2 2s1", "2s", "2S", 0.5, 0.0, "0", "eV"),
    (3, "1s2 2p1", "2p", "2P°", 1.5, 1.8478, "[1.8478]", "eV"),
    (4, None, "nd", None, None, 5.1, "5.1?", "eV"),
]


def test_the_known_revisions_are_the_scripts():
    scripts = ScriptDirectory.from_config(schema.alembic_config())
    assert (
        tuple(reversed([script.revision for script in scripts.walk_revisions()]))
        == schema.REVISIONS
    )


def test_the_migrations_match_the_models(db, repo):
    repo.init()
    raw(db, "CREATE TABLE a_hosts_table (id integer)")
    with engine_for(db).begin() as connection:
        config = schema.alembic_config(connection)
        config.stdout = sys.stdout  # Alembic's default may be an earlier test's closed capture.
        command.check(config)  # Raises if autogenerate finds anything.
        found = inspect(connection)
        for name, table in models.Base.metadata.tables.items():
            keys = found.get_pk_constraint(name)["constrained_columns"]
            assert keys == table.primary_key.columns.keys()
            assert [column["name"] for column in found.get_columns(name)] == table.c.keys()
            assert all(index["name"].startswith("termdb_") for index in found.get_indexes(name))
        names = {*found.get_table_names(), *found.get_view_names()} - {"a_hosts_table"}
        assert all(name.startswith("termdb_") for name in names)
        for view, columns in VIEWS.items():
            assert [c["name"] for c in found.get_columns(f"termdb_{view}")] == [
                c.name for c in columns
            ]


def test_alembic_works_from_the_checkout_in_both_directions(db):
    def alembic(*arguments):
        environment = {**os.environ, "TERMDB_URL": db}
        subprocess.run(
            [sys.executable, "-m", "alembic", *arguments], cwd=ROOT, env=environment, check=True
        )

    alembic("upgrade", "head")
    assert count(db, "arrays") == 0
    alembic("downgrade", "base")
    assert inspect(engine_for(db)).get_table_names() == ["termdb_alembic_version"]


def test_an_older_schema_names_the_command_that_upgrades_it(db, repo, run):
    def old_database(tx):
        schema.migrate(tx, "0001")
        write_batch(tx, batch_of(["2p2"]))

    repo.store.write(old_database, any_schema=True)
    for arguments in (["list"], ["terms", "2p2"], ["add", "2p3"], ["db", "status"], ["db", "init"]):
        outcome = run(*arguments, "--db", db)
        assert outcome.status == 1 and "termdb db upgrade" in outcome.err
    assert "from schema 0001" in run("db", "upgrade", "--db", db).err
    assert repo.get("2p2").n_levels == 5 and repo.arrays(multipoles="M1").added == 1


def test_a_newer_schema_is_left_untouched(db, repo, run):
    repo.add("2p2")
    raw(db, "UPDATE termdb_alembic_version SET version_num = '9999'")
    before = None if is_server(db) else os.stat(db).st_mtime_ns
    for arguments in (
        ["add", "2p3"],
        ["db", "upgrade"],
        ["remove", "2p2", "--yes"],
        ["arrays"],
        ["list"],
    ):
        outcome = run(*arguments, "--db", db)
        assert outcome.status == 1 and "newer" in outcome.err
    assert raw(db, "SELECT configuration FROM termdb_configurations") == [("2p2",)]
    assert before is None or os.stat(db).st_mtime_ns == before


def test_the_current_schema_has_a_frozen_dump():
    assert DUMPS[-1].name == f"{schema.HEAD}.sqlite.sql"


@pytest.mark.parametrize("dump", DUMPS, ids=lambda path: path.name[:4])
def test_every_frozen_database_upgrades_and_reads_whole(db, dump):
    restore(db, dump.name[:4])
    wide = " ".join(["s1"] * 64)
    with termdb.connect(db) as repo:
        repo.upgrade()
        assert [str(found.configuration) for found in repo.find()] == [
            "1s2 2p1",
            "1s2 2s1",
            "2p2",
            wide,
        ]
        p2 = repo.get("2p2")
        assert {(t.l, t.two_s): q for t, q in p2.terms.items()} == oracle.terms([(1, 2)])
        assert {2 * j: q for j, q in p2.levels.items()} == oracle.levels([(1, 2)])
        assert repo.get(wide).n_states == 2**64
        assert len([row for row in repo.view("cumulants") if row[0] == "2p2"]) == 20
        assert repo.view("ions").rows == [("Li I", 3, 0, "1s2 2s1", "2S<1/2>")]
        assert [(row[:2], row[3].year) for row in repo.view("collections")] == [
            (("=kept", "2p2"), 2026)
        ]
        assert [row[:5] for row in repo.view("arrays")] == [("1s2 2s1", "1s2 2p1", "E1", 2, 1)]
        assert count(db, "projections") == 6 + 2 + 11 + 65
        assert [row[2:] for row in repo.view("observed")] == LEVELS * (dump.name > "0004")
        assert repo.verify().problems == []
        assert repo.add("3d5").added == 1


def test_the_first_released_schema_needs_no_upgrade_until_a_new_view_is_asked_for(db, repo, run):
    restore(db, "0002")
    assert repo.add(["2s1 2p1", "2s2"], "pair").added == 2 and repo.arrays("pair").added == 1
    assert repo.remove("2p2", "=kept").configurations == 1 and repo.verify().problems == []
    assert repo.view("models").rows == [("pair", 2, 2, 13, 3, 5, 2)]
    assert repo.status().schema == "0002"
    outcome = run("sql", "SELECT * FROM termdb_models", "--db", db)
    assert outcome.status == 1 and "termdb db upgrade" in outcome.err
    assert repo.upgrade() == "0002"
    assert repo.sql("SELECT * FROM termdb_models").rows == [("pair", 2, 2, 13, 3, 5, 2)]


def test_each_revision_is_known_to_store_the_level_columns_that_it_has():
    released = "line configuration parentage term two_j energy energy_text unit"
    assert level_columns("0004") == level_columns("0005") == tuple(released.split())
    assert level_columns(schema.HEAD) == ListLevel._fields
