"""Many processes on one database, and what happens when they die."""

import os
import re
import resource
import signal
import sqlite3
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress

import psutil
import pytest
from sqlalchemy import make_url

import termdb
from termdb.jobs.add.child import Child
from tests.helpers import (
    base_counts,
    contents,
    count,
    finish,
    is_server,
    python,
    raw,
    start,
    stored_so_far,
    wait_until,
)
from tests.postgres import Server

JOB, SIZE = "1*2 2*7 3*8 4*3 5*2", 11_970
CHECKSUM = "SELECT count(*), sum(n_levels * n_electrons) FROM termdb_configurations"
INCOMPLETE = """
    SELECT count(*) FROM termdb_base_patterns p WHERE
        n_terms <> (SELECT coalesce(sum(n_terms), 0) FROM termdb_base_terms WHERE pattern_id = p.id)
        OR n_states <> (SELECT coalesce(sum(n_levels * (two_j + 1)), 0) FROM termdb_base_levels
            WHERE pattern_id = p.id)
        OR n_states <> (SELECT coalesce(sum(n_states * CASE ml WHEN 0 THEN 1 ELSE 2 END
            * CASE two_ms WHEN 0 THEN 1 ELSE 2 END), 0) FROM termdb_base_projections
            WHERE pattern_id = p.id)
        OR 14 <> (SELECT count(*) FROM termdb_base_cumulants WHERE pattern_id = p.id)
        OR NOT EXISTS (SELECT 1 FROM termdb_base_configurations WHERE pattern_id = p.id)"""


def summary(db):
    return base_counts(db), raw(db, CHECKSUM), raw(db, INCOMPLETE)


@pytest.fixture(scope="session")
def undisturbed(tmp_path_factory):
    path = tmp_path_factory.mktemp("reference") / "job.sqlite"
    with termdb.connect(path) as repo:
        assert repo.add(JOB).added == SIZE
    assert raw(path, INCOMPLETE) == [(0,)]
    return summary(path)


def succeeded(processes):
    outcomes = [finish(process) for process in processes]
    assert [outcome.returncode for outcome in outcomes] == [0] * len(outcomes), outcomes
    return outcomes


def test_eight_writers_on_an_empty_database_leave_what_one_would(db, tmp_path):
    sets = [["3*4 4*1", f"2*{1 + i % 4} 3*3", f"3*{8 - i} 4*1"] for i in range(8)]
    options = ("--collection", "all", "--ion", "Fe", "--cumulant-order", 10)
    outcomes = succeeded([start("add", *specs, *options, "--db", db) for specs in sets])
    # A writer that found all its configurations already stored reports none as added.
    reports = "".join(outcome.stderr for outcome in outcomes)
    added = re.findall(r"added (\d+) configuration", reports)
    assert sum(map(int, added)) == count(db, "configurations")
    assert is_server(db) or (os.listdir(tmp_path), raw(db, "PRAGMA journal_mode")) == (
        ["t.sqlite"],
        [("delete",)],
    )
    with termdb.connect("alone.sqlite") as alone:
        alone.add([spec for specs in sets for spec in specs], "all", ions="Fe", cumulant_order=10)
    assert contents(db) == contents("alone.sqlite")


def test_a_reader_sees_only_whole_configurations_even_while_the_writer_is_frozen(
    db, repo, monkeypatch
):
    writer = start("add", JOB, "--db", db)
    wait_until(lambda: stored_so_far(db))
    monkeypatch.setenv("TERMDB_LOCK_TIMEOUT", "3")
    seen = set()
    try:
        while True:
            stored = count(db, "configurations")
            if stored >= SIZE or writer.poll() is not None:
                break
            seen.add(stored)
            assert repo.sql(INCOMPLETE).rows == [(0,)]
            if len(seen) == 1 and not is_server(db):
                # Frozen inside a transaction, the writer must still not be in a reader's way.
                wait_until(lambda: writer.poll() is not None or holds_the_write_lock(db))
                writer.send_signal(signal.SIGSTOP)
                assert raw(db, "SELECT count(*) > 0 FROM termdb_terms") == [(1,)]
                writer.send_signal(signal.SIGCONT)
    finally:
        writer.send_signal(signal.SIGCONT)
    assert seen and finish(writer).returncode == 0


def holds_the_write_lock(path):
    with closing(sqlite3.connect(path, timeout=0)) as connection:
        try:
            connection.execute("BEGIN IMMEDIATE")
        except sqlite3.OperationalError:
            return True
    return False


LOOP = """
import sys, termdb
with termdb.connect(sys.argv[1]) as repo:
    for _ in range(25):
        eval(sys.argv[2])
"""


def test_remove_racing_add_and_arrays_leaves_no_orphan(db, repo):
    repo.init()
    work = [
        "repo.add('3*3 4*1')",
        "repo.add('3*3 5*1')",
        "repo.arrays()",
        "repo.arrays()",
        "repo.remove(['3*3 4*1', '3*3 5p1'])",
    ]
    with ThreadPoolExecutor(len(work)) as pool:
        outcomes = list(pool.map(lambda call: python(LOOP, db, call), work))
    assert [outcome.returncode for outcome in outcomes] == [0] * len(work), outcomes
    assert repo.verify().problems == []
    repo.remove(["3*3 4*1", "3*3 5*1"])
    assert set(base_counts(db).values()) == {0} and count(db, "base_arrays") == 0


def test_two_files_copied_into_each_other_at_once_end_up_alike(monkeypatch):
    monkeypatch.setenv("TERMDB_WAL", "0")  # With this journal, a reader holds up a writer.
    monkeypatch.setenv("TERMDB_LOCK_TIMEOUT", "20")
    both_under_way = threading.Barrier(2, timeout=20)

    def copy(source, target):
        met = []
        with termdb.connect(source) as repo:
            repo.copy(target, progress=lambda *_: met or met.append(both_under_way.wait()))

    termdb.connect("a.sqlite").add("3*4", "a")
    termdb.connect("b.sqlite").add("3*5", "b")
    with ThreadPoolExecutor(2) as pool:
        list(pool.map(copy, ["a.sqlite", "b.sqlite"], ["b.sqlite", "a.sqlite"]))
    assert contents("a.sqlite") == contents("b.sqlite")
    assert count("a.sqlite", "collections") == 12 + 15


def gone(processes):
    def dead(process):
        try:
            return process.status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    return all(map(dead, processes))


def workers_of(process):
    with suppress(psutil.Error):  # One may end while it is being looked at.
        children = psutil.Process(process.pid).children()
        return [child for child in children if "termdb.jobs.add.child" in child.cmdline()]
    return []


@pytest.mark.parametrize("blow", [signal.SIGKILL, signal.SIGINT])
def test_after_a_kill_or_ctrl_c_the_same_command_finishes_the_job(db, blow, undisturbed):
    process = start("add", JOB, "--jobs", 2, "--db", db, start_new_session=True)
    wait_until(lambda: stored_so_far(db) and workers_of(process))
    children = psutil.Process(process.pid).children()
    (os.killpg if blow == signal.SIGINT else os.kill)(process.pid, blow)
    outcome = finish(process)
    wait_until(lambda: gone(children), 20)
    if blow == signal.SIGINT:
        assert outcome.returncode == 130 and "Traceback" not in outcome.stderr
    if is_server(db):
        wait_until(
            lambda: (
                not raw(
                    db,
                    "SELECT 1 FROM pg_stat_activity WHERE application_name = 'termdb' AND datname = current_database()",
                )
            )
        )
    with termdb.connect(db) as repo:
        assert repo.sql(INCOMPLETE).rows == [(0,)]
        committed = count(db, "configurations")
        assert 0 < committed < SIZE
        assert repo.add(JOB).added == SIZE - committed
    assert summary(db) == undisturbed


def test_a_killed_worker_loses_nothing(undisturbed):
    process = start("add", JOB, "--jobs", 2, "--db", "t.sqlite")
    wait_until(lambda: workers_of(process))[0].kill()
    outcome = finish(process)
    assert outcome.returncode == 0 and "without workers" in outcome.stderr
    assert summary("t.sqlite") == undisturbed


def test_a_worker_killed_while_it_sends_its_rows_is_noticed():
    child = Child()
    assert child.compute(["p2"]).summaries[0][:4] == ("p2", 15, 3, 5)
    for delay in (0.0, 0.02, 0.05, 0.1):
        child.close()
        child = Child()
        child.compute([])
        timer = threading.Timer(delay, child.kill)
        timer.start()
        while child.compute(["d5 f7 g9"] * 100):
            pass
        timer.join()
        assert child.compute(["p2"]) is None
    child.close()


def test_a_small_job_starts_no_process():
    code = """if True:
        import psutil, termdb
        seen = []
        watch = lambda *_: seen.append(len(psutil.Process().children()))
        termdb.connect("t.sqlite").add("3*8 4*1", jobs=4, progress=watch)
        print(set(seen))"""
    assert python(code).stdout == "{0}\n"


DIE_IN_MIGRATION = """
import os, sys, sqlalchemy, termdb

@sqlalchemy.event.listens_for(sqlalchemy.Engine, "after_cursor_execute")
def die(connection, cursor, statement, *_):
    if sys.argv[2] in statement:
        os.kill(os.getpid(), 9)

termdb.connect(sys.argv[1]).add("2p2")
"""


def test_a_migration_that_is_killed_leaves_nothing(db, repo):
    for moment in ("CREATE TABLE termdb_base_terms", "CREATE VIEW termdb_arrays"):
        assert python(DIE_IN_MIGRATION, db, moment).returncode == -9
        tables = "pg_tables WHERE schemaname = 'public'" if is_server(db) else "sqlite_master"
        assert raw(db, f"SELECT * FROM {tables}") == []
    assert repo.add("2p2").added == 1


def test_a_full_disk_leaves_whole_batches(undisturbed):
    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (7_000_000, 7_000_000))

    outcome = finish(start("add", JOB, "--db", "t.sqlite", preexec_fn=limit))
    assert (
        outcome.returncode == 1 and "full" in outcome.stderr and "Traceback" not in outcome.stderr
    )
    assert 0 < count("t.sqlite", "configurations") < SIZE and raw("t.sqlite", INCOMPLETE) == [(0,)]
    succeeded([start("add", JOB, "--db", "t.sqlite")])
    assert summary("t.sqlite") == undisturbed


def test_a_server_restart_is_ridden_out_and_a_dead_server_is_reported(undisturbed):
    with Server() as server:
        db = server.new_database()
        process = start("add", JOB, "--db", db)
        wait_until(lambda: stored_so_far(db))
        server.control("restart", "-m", "immediate")
        (outcome,) = succeeded([process])
        assert "trying again" in outcome.stderr and summary(db) == undisturbed

        db = server.new_database()
        process = start("add", JOB, "--db", db)
        wait_until(lambda: stored_so_far(db))
        server.control("stop", "-m", "immediate")
        outcome = finish(process)
        assert outcome.returncode == 1 and "6 tries did not restore it" in outcome.stderr
        refused = finish(start("list", "--db", db))
        assert refused.returncode == 1 and refused.stderr.startswith("error: cannot connect")
        server.control("restart")
        assert raw(db, INCOMPLETE) == [(0,)]


@pytest.fixture
def cluster():
    from distributed import LocalCluster

    with LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0",
        scheduler_kwargs={"dashboard": False},
    ) as running, running.get_client() as client:  # fmt: skip
        yield client


def test_a_cluster_that_loses_a_worker_gives_a_local_runs_result(db, cluster, undisturbed):
    pids = cluster.run(os.getpid)
    scheduler = cluster.cluster.scheduler
    process = start("add", JOB, "--scheduler", scheduler.address, "--db", db)
    busy = wait_until(
        lambda: [address for address, w in list(scheduler.workers.items()) if w.processing]
    )
    os.kill(pids[busy[0]], signal.SIGKILL)
    in_flight, writers = set(), set()
    while process.poll() is None:
        in_flight.add(len(scheduler.tasks))
        if is_server(db):
            writers.update(raw(db, "SELECT pid FROM pg_stat_activity WHERE query LIKE 'COPY%'"))
    succeeded([process])
    assert summary(db) == undisturbed
    assert 0 < max(in_flight) <= 8
    assert not is_server(db) or len(writers) > 2  # Each task opens a connection of its own.


def test_a_cluster_that_loses_all_its_workers_waits_for_new_ones(cluster, undisturbed):
    process = start("add", JOB, "--scheduler", cluster.scheduler.address, "--db", "t.sqlite")
    wait_until(lambda: stored_so_far("t.sqlite"))
    cluster.cluster.scale(0)
    watchdog = threading.Timer(60, process.kill)
    watchdog.start()
    assert any("no workers: waiting" in line for line in process.stderr)
    watchdog.cancel()
    assert count("t.sqlite", "configurations") < SIZE
    cluster.cluster.scale(1)
    succeeded([process])
    assert summary("t.sqlite") == undisturbed


SCHEDULER_WITHOUT_TERMDB = """
import sys
from distributed import LocalCluster
sys.modules["termdb"] = None
options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "scheduler_kwargs": {"dashboard": False}}
with LocalCluster(n_workers=0, **options) as cluster:
    print(cluster.scheduler_address, flush=True)
    sys.stdin.read()
"""


def test_a_scheduler_without_termdb_is_named_as_the_cause(run):
    command = [sys.executable, "-c", SCHEDULER_WITHOUT_TERMDB]
    with subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
    ) as dask:
        outcome = run("add", "2p2", "--scheduler", dask.stdout.readline().strip())
    assert outcome.status == 1 and "The scheduler and every worker need termdb" in outcome.err


def test_a_clusters_workers_write_to_the_clients_schema(pg, cluster):
    succeeded([start("db", "init", "--db", pg)])
    raw(pg, 'CREATE SCHEMA "Mine"')
    url = make_url(pg)
    settings = {
        "PGOPTIONS": '-csearch_path="Mine"',
        "PGHOST": url.query["host"],
        "PGDATABASE": url.database,
    }
    options = ("--scheduler", cluster.scheduler.address, "--db", "postgresql://postgres@")
    succeeded([start("add", "3*2", *options, env={**os.environ, **settings})])
    assert (
        count(pg, "configurations"),
        len(raw(pg, 'SELECT * FROM "Mine".termdb_configurations')),
    ) == (0, 6)
