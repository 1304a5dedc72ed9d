"""Reaching databases and processes without going through termdb."""

import ctypes
import os
import sqlite3
import subprocess
import sys
import time
from contextlib import closing
from pathlib import Path

import psycopg
import pytest
from sqlalchemy import NullPool, create_engine

from tests.programs import find_program

ROOT = Path(__file__).resolve().parent.parent
TERMDB = str(Path(sys.executable).with_name("termdb"))
NINE = "s1 p3 d5 f7 g9 h11 i13 k15 l17"
VIEWS = ("configurations", "projections", "terms", "levels", "cumulants", "ions", "arrays")


def program(name):
    """Return a program's path. If it is missing, the test fails in CI and is skipped elsewhere."""
    path = find_program(name)
    if path is None and os.environ.get("CI"):
        pytest.fail(f"{name} is not installed")
    if path is None:
        pytest.skip(f"{name} is not installed")
    return path


def is_server(db):
    return "://" in str(db)


def raw_connection(db):
    if is_server(db):
        return psycopg.connect(db, autocommit=True)
    return sqlite3.connect(db, isolation_level=None, timeout=30)


def raw(db, *statements):
    """Run statements through the driver alone, and give the last one's rows."""
    with closing(raw_connection(db)) as connection:
        for statement in statements:
            cursor = connection.execute(statement)
        return cursor.fetchall() if cursor.description else None


def count(db, table):
    return raw(db, f"SELECT count(*) FROM termdb_{table}")[0][0]


def contents(db):
    """All that the public views hold, and how many rows lie behind them."""
    views = {view: sorted(raw(db, f"SELECT * FROM termdb_{view}")) for view in VIEWS}
    members = sorted(raw(db, "SELECT collection, configuration FROM termdb_collections"))
    return views, members, base_counts(db)


def base_counts(db):
    tables = (
        "patterns",
        "configurations",
        "projections",
        "terms",
        "levels",
        "cumulants",
        "partners",
    )
    return {table: count(db, f"base_{table}") for table in tables}


def sqlalchemy_url(db):
    return db.replace("postgresql:", "postgresql+psycopg:") if is_server(db) else f"sqlite:///{db}"


def engine_for(db, **options):
    return create_engine(sqlalchemy_url(db), poolclass=NullPool, **options)


def start(*arguments, **options):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    return subprocess.Popen([TERMDB, *map(str, arguments)], **{**pipes, **options})


def finish(process):
    try:
        out, err = process.communicate(timeout=180)
    finally:
        process.kill()
    return subprocess.CompletedProcess(process.args, process.returncode, out, err)


def python(code, *arguments, **options):
    command = [sys.executable, "-c", code, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, timeout=180, **options)


def wait_until(condition, seconds=90):
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "the condition never came true"
        time.sleep(0.01)
    return value


def stored_so_far(db):
    """Zero until the schema exists."""
    try:
        return count(db, "base_configurations") if is_server(db) or os.path.exists(db) else 0
    except (sqlite3.OperationalError, psycopg.errors.UndefinedTable):
        return 0


def obey_permissions():
    """As a `preexec_fn`: root gives up CAP_DAC_OVERRIDE, with which it could write anywhere."""
    if os.geteuid() == 0:
        assert ctypes.CDLL(None).prctl(24, 1, 0, 0, 0) == 0  # PR_CAPBSET_DROP
