"""PostgreSQL as administrators set it up: settings, limits, policies, schemas and poolers."""

import signal
import subprocess
import threading
import time
import uuid
from contextlib import closing
from pathlib import Path

import pytest
from sqlalchemy import StaticPool, create_engine, event, make_url

import termdb
from termdb.db.backends.postgresql.transaction import PostgreSQLTransaction
from termdb.db.backends.sqlite.transaction import SQLiteTransaction
from tests.freeze import restore
from tests.helpers import (
    contents,
    count,
    finish,
    raw,
    raw_connection,
    sqlalchemy_url,
    start,
    wait_until,
)
from tests.pgbouncer import pooled

WRITERS_LOCK = f"SELECT pg_advisory_lock({int.from_bytes(b'term')}, 1)"
WAITING = (
    "SELECT 1 FROM pg_stat_activity WHERE wait_event_type = 'Lock' AND datname = current_database()"
)
HOLDS = "configuration text REFERENCES termdb_base_configurations (configuration)"


def configure(db, *settings):
    raw(db, *(f"ALTER DATABASE {make_url(db).database} SET {setting}" for setting in settings))


def new_role(db, options=""):
    name = f"r_{uuid.uuid4().hex}"
    raw(db, f"CREATE ROLE {name} LOGIN {options}")
    return name, make_url(db).set(username=name).render_as_string()


@pytest.fixture
def writer(pg):
    """A role that may write, and its URL, in a database that holds 2p1 and 2p2."""
    name, url = new_role(pg)
    with termdb.connect(pg) as repo:
        repo.add(["2p1", "2p2"])
        repo.grant(name, write=True)
    return name, url


def test_a_database_set_to_be_read_only_is_not_written(pg, run):
    run("add", "2p2", "--db", pg)
    configure(pg, "default_transaction_read_only = on")
    for arguments in (["add", "2p3"], ["remove", "2p2", "--yes"]):
        outcome = run(*arguments, "--db", pg)
        assert outcome.status == 1 and "set to be read-only" in outcome.err
    assert [row["configuration"] for row in run("list", "-f", "json", "--db", pg).rows] == ["2p2"]


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"isolation_level": "AUTOCOMMIT"},
        {"isolation_level": "SERIALIZABLE"},
        {"connect_args": {"autocommit": True, "prepare_threshold": 0}},
    ],
    ids=str,
)
def test_a_hosts_connection_is_left_as_it_was_found(pg, options):
    engine = create_engine(sqlalchemy_url(pg), pool_size=1, max_overflow=0, **options)
    event.listen(engine, "begin", lambda connection: connection.exec_driver_sql("SELECT 1"))

    def settings():
        with engine.connect() as connection:
            driver = connection.connection.driver_connection
            session = connection.exec_driver_sql("SELECT name, setting FROM pg_settings").all()
            return driver, driver.autocommit, driver.read_only, driver.isolation_level, session

    # A session lists the settings of PL/pgSQL only once it has used that, as a migration does.
    with engine.connect() as connection:
        connection.exec_driver_sql("DO 'BEGIN END'")
    before = settings()
    with termdb.connect(engine) as repo:
        repo.add("2p2")
        assert repo.status().configurations == len(repo.view("configurations")) == 1
        with pytest.raises(termdb.InputError):
            repo.sql("SELECT nextval('termdb_base_patterns_id_seq')")
    assert settings() == before
    engine.dispose()


def test_a_hosts_open_transaction_is_never_ended(pg, writer):
    engine = create_engine(sqlalchemy_url(pg), poolclass=StaticPool, pool_reset_on_return=None)
    with engine.connect() as connection:
        connection.exec_driver_sql("CREATE TABLE unfinished (a integer)")
        with pytest.raises(termdb.InputError, match="commit first"):
            termdb.connect(engine).remove("2p1")
    assert raw(pg, "SELECT to_regclass('unfinished')") == [(None,)]
    engine.dispose()


@pytest.mark.parametrize("action", ["CASCADE", "SET NULL", "NO ACTION"])
def test_a_row_hidden_by_a_policy_survives_remove(pg, writer, run, action):
    name, url = writer
    raw(
        pg, f"CREATE TABLE shots ({HOLDS} ON DELETE {action})", "INSERT INTO shots VALUES ('2p2')",
        "ALTER TABLE shots ENABLE ROW LEVEL SECURITY", f"GRANT SELECT ON shots TO {name}",
    )  # fmt: skip
    outcome = run("remove", "2p1", "2p2", "--yes", "--db", url)
    assert outcome.status == 1 and "shots" in outcome.err and "othing was removed" in outcome.err
    assert (raw(pg, "SELECT * FROM shots"), count(pg, "configurations")) == ([("2p2",)], 2)
    assert "kept 1 held by a row of shots" in run("remove", "2p2", "--yes", "--db", pg).err


def test_a_row_that_is_not_yet_committed_survives_remove(pg, writer):
    name, url = writer
    raw(pg, f"CREATE TABLE shots ({HOLDS} ON DELETE CASCADE)", f"GRANT SELECT ON shots TO {name}")
    with closing(raw_connection(pg)) as host, host.transaction():
        host.execute("INSERT INTO shots VALUES ('2p2')")
        process = start("remove", "2p2", "--yes", "--db", url)
        wait_until(lambda: raw(pg, WAITING))
    assert "kept 1" in finish(process).stderr and raw(pg, "SELECT * FROM shots") == [("2p2",)]


def test_remove_needs_only_the_one_column_of_a_partitioned_table(pg, writer, run):
    name, url = writer
    raw(
        pg, f"CREATE TABLE shots (year integer, {HOLDS}) PARTITION BY LIST (year)",
        "CREATE TABLE shots_1 PARTITION OF shots DEFAULT", "INSERT INTO shots VALUES (1, '2p2')",
    )  # fmt: skip
    assert "GRANT SELECT on its column" in run("remove", "2p1", "--yes", "--db", url).err
    raw(pg, f"GRANT SELECT (configuration) ON shots TO {name}")
    with termdb.connect(url) as repo:
        result = repo.remove(["2p1", "2p2"])
    assert (result.configurations, result.kept) == (1, {"held by a row of shots": 1})


def test_a_grantee_whose_search_path_lacks_the_schema_makes_no_second_termdb(pg, run):
    (keeper, as_keeper), (student, as_student) = new_role(pg), new_role(pg)
    raw(
        pg, f'CREATE SCHEMA "Lab" AUTHORIZATION {keeper}', f"CREATE SCHEMA AUTHORIZATION {student}",
        f'ALTER ROLE {keeper} SET search_path = "Lab"',
    )  # fmt: skip
    run("db", "init", "--db", as_keeper)
    note = run("db", "grant", student, "--write", "--db", as_keeper).err.splitlines()[0]
    for arguments in (["add", "2p2"], ["list"], ["db", "upgrade"]):
        outcome = run(*arguments, "--db", as_student)
        assert outcome.status == 1 and 'SET search_path = "Lab"' in outcome.err
    assert raw(pg, f"SELECT * FROM pg_tables WHERE schemaname = '{student}'") == []
    assert "created" in run("db", "init", "--db", as_student).err
    raw(pg, f'ALTER ROLE {student} SET search_path = "$user", "Lab"')
    assert "another termdb first" in run("db", "grant", student, "--write", "--db", as_keeper).err

    raw(as_student, note.partition("can run: ")[2])
    assert "note" not in run("db", "grant", student, "--write", "--db", as_keeper).err
    assert run("add", "2p2", "--db", as_student).status == 0
    assert count(as_keeper, "configurations") == 1
    assert "a second termdb" in run("add", "2p2", "--db", pg).err


def test_a_reader_can_run_pg_dump(server, pg, writer, run):
    name, url = writer
    run("db", "grant", name, "--read", "--db", pg)
    dump = subprocess.check_output([server.bin / "pg_dump", url], text=True)
    assert "2p2" in dump and "setval('public.termdb_base_configurations_id_seq', 2" in dump


def test_an_upgrade_extends_the_grants(pg, run):
    restore(pg, "0002")
    (reader, as_reader), (batch, as_batch) = new_role(pg), new_role(pg)
    assert run("db", "grant", reader, "--read", "--db", pg).status == 0
    assert run("db", "grant", batch, "--write", "--db", pg).status == 0
    raw(pg, f"REVOKE ALL ON ALL SEQUENCES IN SCHEMA public FROM {reader}")  # As first released.
    assert run("db", "upgrade", "--db", pg).status == 0
    assert raw(as_reader, "SELECT last_value FROM termdb_base_configurations_id_seq")
    Path("be_i.csv").write_text("configuration,J\n2p2,0\n")
    assert run("load", "be_i.csv", "--db", as_batch).status == 0
    assert len(raw(as_reader, "SELECT * FROM termdb_models")) == 1
    assert run("db", "verify", "--db", as_reader).status == 0
    assert run("remove", "1s2 2p1", "--yes", "--db", as_batch).status == 0
    writable = f"SELECT 1 FROM information_schema.table_privileges WHERE grantee = '{reader}' AND privilege_type <> 'SELECT'"
    assert raw(pg, writable) == []


def test_an_upgrade_extends_a_grant_to_everyone(pg, run):
    restore(pg, "0002")
    raw(pg, "GRANT SELECT ON ALL TABLES IN SCHEMA public TO PUBLIC")
    assert run("db", "upgrade", "--db", pg).status == 0
    assert run("db", "verify", "--db", new_role(pg)[1]).status == 0


def test_a_list_that_a_policy_protects_is_not_reported_as_removed(pg, writer, run):
    Path("be_i.csv").write_text("configuration,J\n2p2,0\n")
    run("load", "be_i.csv", "--db", pg)
    table = "termdb_base_observed"
    raw(pg, f"ALTER TABLE {table} ENABLE ROW LEVEL SECURITY")
    raw(pg, f"CREATE POLICY reading ON {table} FOR SELECT USING (true)")
    outcome = run("remove", "--source", "be_i.csv", "--yes", "--db", writer[1])
    assert outcome.status == 1 and "nothing was changed" in outcome.err
    assert count(pg, "sources") == count(pg, "observed") == 1


def test_an_ion_that_a_hosts_row_refers_to_stays(db, repo, run):
    repo.add(ions=["He I", "Li I"])
    holds = "ion text REFERENCES termdb_base_ions ON DELETE CASCADE"
    raw(db, f"CREATE TABLE samples ({holds})", "INSERT INTO samples VALUES ('He I')")
    outcome = run("remove", "--ion", "He I", "--yes", "--db", db)
    assert outcome.status == 2 and "a row of samples refers to He I" in outcome.err
    assert repo.remove(ions="Li I").ions == 1 and raw(db, "SELECT * FROM samples") == [("He I",)]


def test_adding_what_is_stored_uses_up_no_ids(pg):
    with termdb.connect(pg) as repo:
        for collection in (None, "a", "b"):
            repo.add("3*2", collection, ions="He")
        repo.add("2p1")
    assert raw(pg, "SELECT max(id), count(*) FROM termdb_base_configurations") == [(8, 8)]


def test_jobs_run_behind_a_pooler_in_transaction_mode(server, pg, monkeypatch):
    monkeypatch.setattr("termdb.jobs.add.populate._BATCH_ROWS", 1)  # As many as in a large job.
    with pooled(server, pg) as url:
        with termdb.connect(url) as repo:
            assert repo.add("3*5", "all").added == 15 and repo.arrays().added > 0
            assert repo.verify().problems == []
            assert repo.sql("SELECT count(*) FROM termdb_collections").rows == [(15,)]
            assert repo.remove(collection="all").configurations == 15
        with termdb.connect(f"{url}&prepare_threshold=None") as repo:
            assert repo.add("3*4").added == 12
        preparing = termdb.connect(f"{url}&prepare_threshold=5")  # The driver's own default.
        with preparing, pytest.raises(termdb.DatabaseError, match="behind a pooler"):
            preparing.add("4*4")


@pytest.mark.parametrize("option", ["prepare_threshold=often", "autocommit=1", "row_factory=x"])
def test_a_drivers_option_that_cannot_work_is_refused(pg, run, option):
    outcome = run("list", "--db", f"{pg}&{option}")
    assert outcome.status == 2 and option.partition("=")[0] in outcome.err


def test_the_servers_formats_for_times_and_floats_change_nothing(pg):
    configure(pg, "DateStyle = 'SQL, DMY'", "IntervalStyle = iso_8601", "extra_float_digits = -3")
    with termdb.connect(pg) as repo, termdb.connect("t.sqlite") as local:
        repo.add(["4f3", "4f2 5d1"], "set")
        repo.arrays()
        repo.copy("t.sqlite")
        assert repo.verify().problems == []
        for view in ("configurations", "cumulants", "collections"):
            assert repo.view(view).rows == local.view(view).rows
        assert repo.sql("SELECT interval '2 days'")[0][0].days == 2


def test_a_short_statement_timeout_does_not_end_a_wait_for_a_lock(pg, writer, run):
    configure(pg, "statement_timeout = '600ms'")
    other = raw_connection(pg)
    other.execute(WRITERS_LOCK)
    threading.Timer(1.5, other.close).start()
    assert run("add", "2p3", "--db", pg).status == 0 and other.closed
    outcome = run("sql", "SELECT pg_sleep(30)", "--db", pg)
    assert outcome.status == 1 and "statement_timeout" in outcome.err


@pytest.mark.parametrize(
    "command", [["export", "terms", "-o", "t.csv"], ["sql", "SELECT * FROM termdb_terms"]]
)
def test_a_long_read_waits_for_a_lock_too(pg, writer, run, command):
    configure(pg, "statement_timeout = '600ms'")
    other = raw_connection(pg)
    other.execute("BEGIN; LOCK TABLE termdb_base_terms")
    threading.Timer(1.5, other.close).start()
    assert run(*command, "--db", writer[1]).status == 0 and other.closed


def test_ctrl_c_ends_a_wait_for_a_lock(pg, writer):
    before = contents(pg)
    with closing(raw_connection(pg)) as other:
        other.execute(WRITERS_LOCK)
        process = start("add", "2p3", "--db", pg)
        wait_until(lambda: raw(pg, WAITING))
        process.send_signal(signal.SIGINT)
        outcome = finish(process)
        assert raw(pg, WAITING) == []
    assert outcome.returncode == 130 and outcome.stderr.startswith("interrupted")
    assert contents(pg) == before


def test_a_copy_outlasts_a_limit_on_idle_transactions(pg, writer):
    configure(pg, "idle_in_transaction_session_timeout = '400ms'")
    with termdb.connect(pg) as repo:
        assert repo.copy("slow.sqlite", progress=lambda *_: time.sleep(0.5)).added == 2


def test_one_connection_is_enough(pg, run):
    name, url = new_role(pg, "CONNECTION LIMIT 1")
    run("db", "init", "--db", pg)
    run("db", "grant", name, "--write", "--db", pg)
    with termdb.connect(url) as repo:
        assert repo.add("1*2 2*7 3*8 4*3 5s1", jobs=2).added == 798
        outcome = run("list", "--db", url)
    assert outcome.status == 1 and "limit on connections" in outcome.err


def test_a_database_that_is_too_old_is_refused(db, run, monkeypatch):
    for kind in (PostgreSQLTransaction, SQLiteTransaction):
        monkeypatch.setattr(kind, "oldest_version", (99, 1))
    outcome = run("add", "2p2", "--db", db)
    assert outcome.status == 1 and "99.1 or later" in outcome.err
