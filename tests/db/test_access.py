"""Read-only queries, roles, passwords, and libpq's own settings."""

import os
import uuid
from datetime import UTC, datetime, timedelta
from fractions import Fraction
from pathlib import Path

import numpy as np
import psycopg
import pytest
from psycopg import sql
from sqlalchemy import make_url

import termdb
from tests.freeze import restore
from tests.helpers import NINE, contents, count, is_server, raw
from tests.postgres import Server

WRITES = [
    "DELETE FROM termdb_base_terms",
    "DROP VIEW termdb_terms",
    "CREATE TEMP TABLE t (a integer)",
    "SELECT 1; DELETE FROM termdb_base_terms",
    "SELECT 1; SELECT 2",
    "COMMIT; DELETE FROM termdb_base_terms",
    "EXPLAIN SELECT 1; COMMIT; DELETE FROM termdb_base_terms",
    "WITH gone AS (DELETE FROM termdb_base_terms RETURNING 1) SELECT * FROM gone",
    "WITH one AS (SELECT 1) DELETE FROM termdb_base_terms",
    "EXPLAIN ANALYZE DELETE FROM termdb_base_terms",
    "SELECT * INTO t FROM termdb_terms",
    "SELECT nextval('termdb_base_patterns_id_seq')",
    "ATTACH 'other.sqlite' AS other",
    "VACUUM INTO 'other.sqlite'",
    "PRAGMA query_only = OFF",
    "PRAGMA journal_mode = WAL",
    "COPY termdb_base_terms TO STDOUT",
    "SET TRANSACTION READ WRITE",
    "",
    "-- nothing",
    "SELECT nothing FROM nowhere",
]


def test_sql_cannot_write_attach_or_run_a_second_statement(db, repo, run, tmp_path):
    repo.add("2p2")
    before = contents(db), os.listdir(tmp_path)
    for statement in WRITES:
        outcome = run("sql", "--db", db, "--", statement)
        assert (outcome.status, outcome.out) == (2, ""), statement
    assert (contents(db), os.listdir(tmp_path)) == before


def test_sql_runs_ordinary_queries(db, repo, run):
    repo.add("2p2")
    query = "SELECT count(*) AS n, sum(n_terms) AS n, ':a %s;' AS t FROM termdb_terms WHERE term LIKE '1%';"
    assert run("sql", query, "-f", "json", "--db", db).rows == [{"n": 2, "n_2": 2, "t": ":a %s;"}]
    recursive = "WITH RECURSIVE r(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM r WHERE i < 5000) SELECT i FROM r"
    assert len(repo.sql(recursive)) == 5000
    assert len(repo.sql("EXPLAIN SELECT * FROM termdb_terms")) > 0
    assert repo.sql("SELECT 1 AS a WHERE 1 = 0").names == ["a"]
    assert "&lt;b&gt;" in repo.sql("SELECT '<b>' AS a")._repr_html_()
    if not is_server(db):
        assert repo.sql("SELECT value FROM json_each('[4]')").rows == [(4,)]


def test_sql_takes_parameters(repo):
    repo.add(["2p2", "2p3", NINE], "it's")
    levels = (
        "SELECT configuration FROM termdb_levels WHERE j = ? AND n_levels >= ? AND '?%' <> ? -- ?"
    )
    assert repo.sql(f"{levels}\nAND n_levels < 9", [Fraction(3, 2), np.int64(3), "%s"]).rows == [
        ("2p3",)
    ]
    members = """SELECT count(*) FROM termdb_collections JOIN termdb_configurations USING (configuration)
        WHERE collection = :name AND collection = :name AND n_states > :n AND added_at < :time"""
    named = {"name": "it's", "n": 2**64, "time": datetime.now(UTC) + timedelta(minutes=1)}
    assert repo.sql(members, named).rows == [(1,)]
    assert repo.sql(members, {**named, "time": np.datetime64("2200-01-01", "ns")}).rows == [(1,)]
    for query, parameters in (
        (levels, [1, 2]), (levels, [1, 2, "a", "b"]), (members, {"n": 1}), ("SELECT ?", "a"),
        ("SELECT ?", [object()]), ("SELECT ?", None),
    ):  # fmt: skip
        with pytest.raises(termdb.InputError):
            repo.sql(query, parameters)


def test_sql_spells_configurations_even_on_the_first_schema(db, repo, run):
    restore(db, "0002")
    query = "SELECT n_levels, 'canonical(''x'')' FROM termdb_configurations WHERE configuration = "
    assert repo.sql(query + "Canonical( '[He] 2p' )").rows == [(2, "canonical('x')")]
    assert repo.sql(query + "canonical(?) AND 1 = ?", ["2p.1s2", 1])[0][0] == 2
    assert repo.sql(query + ":c", {"c": termdb.parse("2p2")})[0][0] == 5
    assert "d subshell holds 10" in run("sql", query + "canonical('3d11')", "--db", db).err
    assert "single quotes" in run("sql", query + "canonical(parity)", "--db", db).err
    assert "is called termdb_terms" in run("sql", "SELECT * FROM Terms", "--db", db).err


def test_find_takes_numpys_numbers(repo):
    repo.add(["3d5", "2p5", "2p2"], jobs=np.int64(1))
    found = repo.find(electrons=np.int64(5), min_levels=np.uint8(3), limit=np.float64(2))
    assert [str(each.configuration) for each in found] == ["3d5"]
    with pytest.raises(termdb.InputError, match="not a whole number"):
        repo.find(electrons=2.5)


@pytest.fixture
def role(server):
    """A role whose name would break any query that did not quote it, and its URL for a database."""
    name = f'r"; DROP %s :x \x1b[1m {uuid.uuid4().hex[:8]}'
    server.execute(sql.SQL("CREATE ROLE {} LOGIN").format(sql.Identifier(name)))
    return name, lambda url: make_url(url).set(username=name).render_as_string().replace(" ", "%20")


def test_a_reader_can_read_all_and_change_nothing(pg, role, run):
    name, as_role = role
    run("add", "2*2", "--collection", "c", "--db", pg)
    assert "db grant" in run("list", "--db", as_role(pg)).err
    assert run("db", "grant", name, "--write", "--db", pg).status == 0
    granted = run("db", "grant", name, "--read", "--db", pg)
    assert granted.status == 0 and "\x1b" not in granted.err
    before = contents(pg)
    Path("be_i.csv").write_text("configuration,J,energy\n2p2,0,7\n")
    for arguments in (
        ["terms", "2p2"], ["list", "--term", "3P"], ["sql", "SELECT * FROM termdb_collections"],
        ["sql", "SELECT canonical('2p')"], ["export", "levels", "-o", "l.csv"], ["db", "status"], ["db", "verify"], ["db", "copy", "c.sqlite"],
    ):  # fmt: skip
        assert run(*arguments, "--db", as_role(pg)).status == 0
    for arguments in (
        ["add", "3d1"],
        ["arrays"],
        ["load", "be_i.csv"],
        ["remove", "--collection", "c", "--yes"],
        ["db", "grant", name, "--write"],
    ):
        assert run(*arguments, "--db", as_role(pg)).status == 1
    assert contents(pg) == before


def test_a_writer_can_add_without_owning_the_schema(pg, role, run):
    name, as_role = role
    run("db", "init", "--db", pg)
    run("db", "grant", name, "--write", "--db", pg)
    with termdb.connect(as_role(pg)) as repo:
        repo.add("2*2", "mine", ions="He", cumulant_order=10)
        assert repo.arrays().added == 2
        for j in (0, 2):
            Path("be_i.csv").write_text(f"configuration,J,energy\n2p2,{j},7\n")
            assert repo.load("be_i.csv", replace=True).levels == 1
        assert repo.view("sources")[0][3] == name and repo.remove(source="be_i.csv").lists == 1
        assert {row[2] for row in repo.view("collections")} == {name}
        assert repo.remove(collection="mine").configurations == 3
    for statement in (
        "DROP VIEW termdb_terms", "UPDATE termdb_alembic_version SET version_num = 'x'",
        "UPDATE termdb_base_terms SET n_terms = 0", "TRUNCATE termdb_base_terms",
    ):  # fmt: skip
        with pytest.raises(psycopg.errors.InsufficientPrivilege):
            raw(as_role(pg), statement)


def test_grant_needs_a_role_that_exists_on_postgresql(db, repo, run):
    repo.init()
    outcome = run("db", "grant", "public", "--read", "--db", db)
    assert outcome.status == 2 and ("no role" if is_server(db) else "no roles") in outcome.err


def test_a_search_path_selects_the_schema(pg, monkeypatch):
    raw(pg, 'CREATE SCHEMA "Lab"')
    with termdb.connect(pg.replace("postgresql:", "postgres:")) as repo:
        repo.add("2p1")
    monkeypatch.setenv("PGOPTIONS", '-c search_path="Lab"')
    with termdb.connect(pg) as repo:
        assert repo.add(["2p1", "2p2"]).added == 2
    monkeypatch.delenv("PGOPTIONS")
    assert count(pg, "configurations") == 1
    assert len(raw(pg, 'SELECT * FROM "Lab".termdb_configurations')) == 2


def test_passwords_work_by_libpqs_means_and_are_never_shown(run, monkeypatch, tmp_path):
    with Server() as server:
        server.execute("CREATE ROLE lab LOGIN SUPERUSER PASSWORD 'hunter2'")
        (server.data / "pg_hba.conf").write_text("local all all scram-sha-256\n")
        server.control("restart")
        url = make_url(server.url()).set(username="lab", password="hunter2")
        with_password = url.render_as_string(hide_password=False)
        bare = with_password.replace(":hunter2", "")
        monkeypatch.setenv("PGPASSFILE", str(tmp_path / "pgpass"))
        outcomes = [
            run("db", "init", "--db", with_password),
            run("db", "status", "--db", f"{bare}&password=hunter2&sslmode=disable"),
            run("list", "--db", with_password.replace("hunter2", "hunter2x")),
            run("list", "--db", bare),
        ]
        monkeypatch.setenv("PGPASSWORD", "hunter2")
        outcomes.append(run("list", "--db", bare))
        monkeypatch.delenv("PGPASSWORD")
        (tmp_path / "pgpass").write_text("*:*:*:lab:hunter2\n")
        (tmp_path / "pgpass").chmod(0o600)
        outcomes.append(run("list", "--db", bare))
    assert [outcome.status for outcome in outcomes] == [0, 0, 1, 1, 0, 0]
    assert "hunter2" not in "".join(outcome.out + outcome.err for outcome in outcomes)


@pytest.mark.parametrize(
    "arguments",
    [
        ["list", "--db", "postgresql://lab:a@hunter2@127.0.0.1/x"],
        ["list", "--db", "postgresql://lab:hunter2/x"],
        ["list", "--db", "postgresql:/lab:hunter2@127.0.0.1/x"],
        ["add", "2p1", "--db", "host=127.0.0.1 password=hunter2"],
        ["list", "--db", "mysql://lab:hunter2@127.0.0.1/x"],
        ["list", "postgresql://lab:hunter2@127.0.0.1/x"],
        ["terms", "postgresql://lab:hunter2@127.0.0.1/x"],
        ["terms", "postgresql://lab:hunter2" + "y" * 200 + "@127.0.0.1/x"],
    ],
)
def test_a_misplaced_or_mistyped_url_does_not_show_its_password(arguments, run, tmp_path):
    outcome = run(*arguments)
    assert outcome.status == 2 and "hunter2" not in outcome.err
    assert os.listdir(tmp_path) == []
