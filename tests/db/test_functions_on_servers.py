"""The SQL functions work wherever a lab puts its PostgreSQL database."""

import subprocess
import uuid

import psycopg
import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from psycopg import sql
from sqlalchemy import Column, Computed, Index, MetaData, Table, Text, func, make_url

import termdb
import termdb.plugin
from tests.freeze import restore
from tests.helpers import engine_for, is_server, raw
from tests.pgbouncer import pooled
from tests.postgres import Server, Standby

CALLS = {
    "termdb_canonical('4s.3d5')": "3d5 4s1",
    "termdb_n_states('[Ar] 3d3')": 120,
    "termdb_n_terms('3d3')": 8,
    "termdb_n_terms('3d2.(3F).3d', '2D')": 2,
    "termdb_n_levels('3d3')": 19,
    "termdb_n_levels('2p3', 1.5)": 3,
    "termdb_n_levels('2p3', '3/2')": 3,
    "termdb_n_lines('3d4', '3d3 4p')": 1718,
    "termdb_n_lines('2p2', '2p2', 'M1')": 5,
}
QUERY = f"SELECT {', '.join(CALLS)}"
ANSWER = [tuple(CALLS.values())]
HOST_TABLE = (
    "CREATE TABLE our_runs (configuration text, "
    "canonical text GENERATED ALWAYS AS ({schema}termdb_canonical(configuration)) STORED)",
    "CREATE INDEX our_runs_ix ON our_runs ({schema}termdb_canonical(configuration))",
    "INSERT INTO our_runs VALUES ('4s.3d5'), ('2P')",
)


def init(url):
    with termdb.connect(url) as repo:
        repo.init()


def new_role(url):
    name = f"r_{uuid.uuid4().hex}"
    raw(url, f"CREATE ROLE {name} LOGIN")
    return name, make_url(url).set(username=name).render_as_string()


def init_in_schema(url, name):
    """Put termdb into a schema that is on nobody's search_path, and return its quoted name."""
    quoted = sql.Identifier(name).as_string()
    raw(url, f"CREATE SCHEMA {quoted}")
    with engine_for(url).begin() as connection:
        connection.execute(func.set_config("search_path", quoted, True).select())
        termdb.plugin.create_schema(connection)
        assert connection.exec_driver_sql("SHOW search_path").scalar() == quoted
    return quoted


def qualified(schema):
    return QUERY.replace("termdb_", f"{schema}.termdb_")


@pytest.mark.parametrize("hardened", [False, True])
def test_a_reader_can_call_them(pg, run, hardened):
    if hardened:
        raw(pg, "ALTER DEFAULT PRIVILEGES REVOKE EXECUTE ON FUNCTIONS FROM PUBLIC")
    init(pg)
    name, url = new_role(pg)
    if hardened:
        with pytest.raises(psycopg.errors.InsufficientPrivilege):
            raw(url, QUERY)
    assert run("db", "grant", name, "--read", "--db", pg).status == 0
    assert raw(url, QUERY) == ANSWER


def test_an_owner_who_is_no_superuser_upgrades_and_readers_get_them(pg):
    owner, owner_url = new_role(pg)
    reader, reader_url = new_role(pg)
    raw(pg, f"ALTER DATABASE {make_url(pg).database} OWNER TO {owner}")
    raw(owner_url, "ALTER DEFAULT PRIVILEGES REVOKE EXECUTE ON FUNCTIONS FROM PUBLIC")
    restore(owner_url, "0004")
    with termdb.connect(owner_url) as repo:
        repo.grant(reader, write=False)
        repo.upgrade()
    assert raw(reader_url, QUERY) == ANSWER


@pytest.mark.parametrize("revision", ["0002", "0004"])
def test_an_older_schema_says_that_an_upgrade_brings_them(db, repo, run, revision):
    restore(db, revision)
    assert repo.add("3d5").added == 1
    assert repo.sql("SELECT canonical('4s.3d5')").rows == [("3d5 4s1",)]
    if is_server(db):
        outcome = run("sql", QUERY, "--db", db)
        assert outcome.status == 1 and "needs 0005: run `termdb db upgrade`" in outcome.err
        repo.upgrade()
    assert repo.sql(QUERY).rows == ANSWER


def test_an_upgrade_puts_them_beside_the_tables(pg):
    restore(pg, "0004")
    raw(pg, "CREATE SCHEMA postgres")  # A schema with the role's name is first on its path.
    with termdb.connect(pg) as repo:
        repo.upgrade()
    assert raw(pg, qualified("public")) == ANSWER


def test_a_read_only_standby_has_them():
    with Server() as primary:
        init(primary.url())
        with Standby(primary) as standby:
            assert raw(standby.url(), "SELECT pg_is_in_recovery()") == [(True,)]
            assert raw(standby.url(), QUERY) == ANSWER
            with termdb.connect(standby.url()) as repo:
                assert repo.sql(QUERY).rows == ANSWER
                with pytest.warns(termdb.TermdbWarning, match="not stored"):
                    repo.sql("SELECT * FROM termdb_terms WHERE configuration = '2p1'")


def test_they_are_created_and_called_behind_a_pooler(server, pg):
    with pooled(server, pg) as url:
        init(url)
        assert raw(url, QUERY, QUERY) == ANSWER


@pytest.mark.parametrize("name", ["atomic", """Lab's "100%s" :data, $function$; é"""])
def test_they_work_off_the_callers_path_and_survive_a_dump(server, pg, name):
    schema = init_in_schema(pg, name)
    # A function of the same name on the caller's path must not be taken for termdb's own.
    raw(pg, "CREATE FUNCTION termdb_base_parse(text) RETURNS integer LANGUAGE sql AS 'SELECT 1'")
    raw(pg, *[statement.format(schema=f"{schema}.") for statement in HOST_TABLE])
    assert raw(pg, qualified(schema)) == ANSWER

    copy = server.new_database()
    dump = subprocess.check_output([server.bin / "pg_dump", "--format=custom", pg])
    command = [server.bin / "pg_restore", "--exit-on-error", "--dbname", copy]
    subprocess.run(command, input=dump, check=True)
    assert raw(copy, qualified(schema)) == ANSWER
    assert raw(copy, "SELECT canonical FROM our_runs ORDER BY 1") == [("2p1",), ("3d5 4s1",)]
    server.drop(copy)


def test_an_index_and_a_generated_column_can_use_them(db):
    init(db)
    engine = engine_for(db)
    termdb.register(engine)
    wanted = "SELECT canonical FROM our_runs WHERE termdb_canonical(configuration) = '3d5 4s1'"
    with engine.begin() as connection:
        for statement in HOST_TABLE:
            connection.exec_driver_sql(statement.format(schema=""))
        assert connection.exec_driver_sql(wanted).all() == [("3d5 4s1",)]
        explain = "EXPLAIN QUERY PLAN"
        if is_server(db):
            connection.exec_driver_sql("SET enable_seqscan = off")
            explain = "EXPLAIN"
        assert "our_runs_ix" in str(connection.exec_driver_sql(f"{explain} {wanted}").all())
    # termdb's own work goes on beside that table.
    with termdb.connect(db) as repo:
        assert repo.add("3d5").added == 1 and repo.verify().problems == []
        assert repo.remove("3d5").configurations == 1
        assert repo.sql(wanted).rows == [("3d5 4s1",)]


@pytest.mark.filterwarnings("ignore:.*(Computed default|expression)")
def test_a_hosts_alembic_finds_nothing_to_change(pg):
    metadata = MetaData()
    runs = Table(
        "our_runs",
        metadata,
        Column("configuration", Text),
        Column("canonical", Text, Computed("termdb_canonical(configuration)", persisted=True)),
    )
    Index("our_runs_ix", func.termdb_canonical(runs.c.configuration))
    with engine_for(pg).begin() as connection:
        termdb.plugin.create_schema(connection)
        metadata.create_all(connection)
        options = {"include_object": termdb.plugin.include_object}
        context = MigrationContext.configure(connection, opts=options)
        assert compare_metadata(context, metadata) == []
    assert raw(pg, QUERY) == ANSWER


def test_the_sessions_settings_and_a_columns_collation_change_nothing(pg):
    init(pg)
    settings = ["SET standard_conforming_strings = off", "SET force_parallel_mode = on"]
    if raw(pg, "SELECT 1 FROM pg_settings WHERE name = 'debug_parallel_query'"):
        settings[1] = "SET debug_parallel_query = on"
    assert raw(pg, *settings, QUERY) == ANSWER
    # In Turkish, the small letter for I is not i.
    collation = "CREATE COLLATION lax (provider = icu, locale = 'tr', deterministic = false)"
    query = """
        SELECT termdb_canonical(c), termdb_n_terms(c, '2I' COLLATE lax), termdb_n_lines(c, c, 'm1')
        FROM (SELECT CAST('[Ne] 7I (2I)' AS text) COLLATE lax) AS host (c)"""
    assert raw(pg, collation, query) == [("1s2 2s2 2p6 7i1", 1, 1)]


@pytest.mark.parametrize("encoding", ["LATIN1", "SQL_ASCII", "EUC_JP"])
def test_they_work_in_a_database_of_another_encoding(server, encoding):
    name = f"db_{uuid.uuid4().hex}"
    server.execute(f"CREATE DATABASE {name} TEMPLATE template0 ENCODING {encoding} LOCALE 'C'")
    with termdb.connect(server.url(name)) as repo:
        repo.init()
        assert repo.sql(QUERY).rows == ANSWER
        assert repo.sql("SELECT termdb_n_terms('2p2.(3P°).2p', '4S°')").rows == [(1,)]
    server.drop(server.url(name))
