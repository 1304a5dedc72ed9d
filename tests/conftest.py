import json
import os
import signal
from dataclasses import dataclass

import pytest
from hypothesis import HealthCheck, settings

import termdb
from termdb import cli
from tests.postgres import Server

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(scope="session", autouse=True)
def ctrl_c_is_heard():
    """A script's background jobs ignore SIGINT, and the commands under test would inherit that."""
    if signal.getsignal(signal.SIGINT) is signal.SIG_IGN:
        signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(autouse=True)
def private_surroundings(tmp_path, monkeypatch):
    """No test can reach the developer's own database."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COLUMNS", "80")
    for name in [name for name in os.environ if name.startswith(("TERMDB_", "PG"))]:
        monkeypatch.delenv(name)


@pytest.fixture(scope="session")
def server():
    """If PostgreSQL cannot start, its tests fail: they are never skipped."""
    with Server() as running:
        yield running


@pytest.fixture
def pg(server):
    url = server.new_database()
    yield url
    server.drop(url)


@pytest.fixture(params=["sqlite", "postgresql"])
def db(request, tmp_path):
    """The path or URL of an empty database."""
    return (
        request.getfixturevalue("pg")
        if request.param == "postgresql"
        else str(tmp_path / "t.sqlite")
    )


@pytest.fixture
def repo(db):
    with termdb.connect(db) as database:
        yield database


@dataclass
class Outcome:
    status: int
    out: str
    err: str

    @property
    def rows(self):
        assert self.status == 0, self.err
        return json.loads(self.out)


@pytest.fixture
def run(capsys):
    """A command, in this process."""

    def invoke(*arguments):
        status = cli.run(list(map(str, arguments)))
        return Outcome(status, *capsys.readouterr())

    return invoke
