"""What PostgreSQL lets each role do to the history of level lists, even with SQL of its own."""

import uuid
from pathlib import Path

import psycopg
import pytest
from sqlalchemy import make_url

import termdb
from tests.freeze import restore
from tests.helpers import raw
from tests.jobs.test_history import JUNE, MAY, everything, load

pytestmark = pytest.mark.filterwarnings("ignore::termdb.TermdbWarning")


def new_version(version="2", changed_by="session_user", changed_at="now()"):
    return (
        "INSERT INTO termdb_base_history (source, ion, version, action, n_levels, changed_by, "
        f"changed_at, seal) VALUES ('lab', 'O III', {version}, 'removed', 0, {changed_by}, "
        f"{changed_at}, '')"
    )


FORBIDDEN = [
    "UPDATE termdb_base_history SET message = 'x'",
    "UPDATE termdb_history SET changed_by = 'x'",
    "DELETE FROM termdb_base_history",
    "DELETE FROM termdb_history",
    "TRUNCATE termdb_base_history",
    "UPDATE termdb_base_originals SET content = 'x'",
    "DELETE FROM termdb_base_originals",
    "TRUNCATE termdb_base_originals",
    "INSERT INTO termdb_base_originals VALUES (repeat('0', 64), 'x')",
    new_version(changed_by="'alice'"),
    new_version(changed_at="'2020-01-01'"),
    new_version(changed_at="now() + interval '1 day'"),
    new_version(version="0"),
    new_version(version="3"),
    "DELETE FROM termdb_base_observed WHERE line = 3",
    "UPDATE termdb_base_observed SET energy = 0",
    "TRUNCATE termdb_base_observed",
    "INSERT INTO termdb_base_observed (source, ion, number, line) VALUES ('lab', 'O III', 9, 9)",
    "DELETE FROM termdb_base_sources",
    "UPDATE termdb_base_sources SET added_by = session_user, added_at = now()",
    f"{new_version()}; UPDATE termdb_base_sources SET added_by = 'alice', added_at = now()",
    "ALTER TABLE termdb_base_history DISABLE TRIGGER USER",
]


@pytest.fixture
def member(server, pg):
    """The name of a new role, and its URL for the database."""
    name = f"member_{uuid.uuid4().hex[:8]}"
    server.execute(f"CREATE ROLE {name} LOGIN")
    return name, make_url(pg).set(username=name).render_as_string()


@pytest.mark.parametrize("rights", ["--write", "ALL"])
def test_a_writers_own_sql_cannot_alter_history(pg, member, rights):
    name, url = member
    with termdb.connect(pg) as owner, termdb.connect(url) as writer:
        owner.init()
        owner.grant(name, write=True)
        if rights == "ALL":
            raw(pg, f"GRANT ALL ON ALL TABLES IN SCHEMA public TO {name}")
        load(writer, MAY)
        before = everything(pg)
        for statement in FORBIDDEN:
            with pytest.raises(psycopg.errors.InsufficientPrivilege):
                raw(url, statement)
        with pytest.raises(termdb.DatabaseError, match="only the owner"):
            writer.remove(source="lab", purge=True)
        assert everything(pg) == before and owner.verify().problems == []


def test_a_role_granted_before_the_upgrade_can_change_lists_in_its_own_name(pg, member):
    name, url = member
    restore(pg, "0004")
    with termdb.connect(pg) as owner, termdb.connect(url) as writer:
        owner.grant(name, write=True)
        owner.upgrade()
        load(owner, MAY)
        assert load(writer, JUNE).replacements[0].changed_by != name
        writer.remove(source="lab")
        writer.restore("lab@1")
        history = writer.sources(history=True, source="lab").to_dicts()
        assert [row["changed_by"] == name for row in history] == [False, True, True, True]
        assert writer.original("lab") == MAY.encode() and writer.verify().problems == []


def test_only_the_owner_copies_in_other_peoples_names(pg, member, run):
    name, url = member
    run("db", "init", "--db", pg)
    run("db", "grant", name, "--write", "--db", pg)
    with termdb.connect() as laptop:
        for text in (MAY, JUNE):
            load(laptop, text)
            outcome = run("db", "copy", url)
            assert outcome.status == 0 and "only the owner" in outcome.err
    assert raw(pg, "SELECT changed_by FROM termdb_history") == [(name,), (name,)]
    assert run("db", "verify", "--db", pg).status == 0


def test_a_read_only_role_is_told_that_it_is_read_only(pg, member, run):
    name, url = member
    with termdb.connect(pg) as owner:
        load(owner, MAY)
        load(owner, JUNE)
        owner.grant(name)
    Path("o_iii.csv").write_text(MAY)
    for arguments in (
        ["sources", "--history"], ["original", "--source", "lab@1", "-o", "o.csv"],
        ["load", "o_iii.csv", "--dry-run"], ["db", "verify"], ["db", "copy", "backup.sqlite"],
    ):  # fmt: skip
        assert run(*arguments, "--db", url).status == 0, arguments
    for arguments in (
        ["add", "3d1"], ["load", "o_iii.csv"], ["load", "o_iii.csv", "--source", "lab", "--replace"],
        ["restore", "--source", "lab@1"], ["remove", "--source", "lab", "--yes"],
    ):  # fmt: skip
        outcome = run(*arguments, "--db", url)
        assert outcome.status == 1 and f"the role {name!r} is read-only" in outcome.err, arguments
