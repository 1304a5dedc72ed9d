"""Under kill -9 and racing writers, each version of a level list is whole or absent."""

import pytest

from termdb.jobs.load.stored import read_stored
from tests.helpers import finish, python, raw, start

pytestmark = pytest.mark.filterwarnings("ignore::termdb.TermdbWarning")

# Each command runs in a child process that kills itself before its first write, then before the
# next statement, and so on, until one lives to the end. After each death the lists must be as they were.
KILL_AT_EVERY_STATEMENT = """
import itertools, os, signal, sys
from pathlib import Path
from sqlalchemy import Engine, event
import termdb

FIRST_WRITES = ("INSERT INTO termdb_base_originals", "INSERT INTO termdb_base_history", "DELETE")

def load(repo, energy):
    Path("two.csv").write_text(f"Ion,Configuration,J,E (eV)\\nH I,2s,1/2,{energy}\\nHe II,2s,1/2,{energy}")
    repo.load("two.csv", source="lab", replace=True)

def state():
    with termdb.connect(sys.argv[1]) as repo:
        names = ("base_sources", "base_observed", "base_history", "base_originals")
        return [repo.sql(f"SELECT * FROM termdb_{name}").rows for name in names]

def survives(command, n_statements):
    if os.fork() == 0:
        seen = []
        def count(statement):
            if seen or statement.startswith(FIRST_WRITES):
                if len(seen) == n_statements:
                    os.kill(os.getpid(), signal.SIGKILL)
                seen.append(statement)
        event.listen(Engine, "before_cursor_execute", lambda *arguments: count(arguments[2]))
        event.listen(Engine, "commit", lambda connection: count("COMMIT"))
        with termdb.connect(sys.argv[1]) as repo:
            command(repo)
        os._exit(0)
    status = os.waitstatus_to_exitcode(os.wait()[1])
    assert status in (0, -signal.SIGKILL)
    return status == 0

with termdb.connect(sys.argv[1]) as repo:
    load(repo, 1)
for command in (
    lambda repo: load(repo, 2),
    lambda repo: repo.remove(source="lab"),
    lambda repo: repo.restore("lab@1"),
    lambda repo: repo.remove(source="lab", ions="H", purge=True),
):
    before = state()
    for n_kills in itertools.count():
        if survives(command, n_kills):
            break
        assert state() == before, n_kills
    print(n_kills)
"""


def test_a_kill_before_any_statement_of_a_change_leaves_every_version_whole(db, repo):
    result = python(KILL_AT_EVERY_STATEMENT, db)
    assert result.returncode == 0, result.stderr
    assert all(int(n_kills) > 5 for n_kills in result.stdout.split())
    history = [row[1:4] for row in repo.sources(history=True)]
    actions = ["loaded", "replaced", "removed", "restored"]
    assert history == [("He II", number, action) for number, action in enumerate(actions, 1)]
    assert repo.verify().problems == []


def test_racing_replacements_each_get_a_whole_version_of_their_own(db, repo):
    repo.init()
    racers = []
    for energy in range(4):
        with open(f"{energy}.csv", "w") as file:
            print("configuration,J,E (cm-1)", file=file)
            for n in range(1, 300):
                print(f"{n}s,1/2,{energy}", file=file)
    for energy in range(4):
        racers.append(
            start("load", f"{energy}.csv", "--source=lab", "--ion=H", "--replace", "--db", db)
        )
    assert [finish(racer).returncode for racer in racers] == [0] * 4

    history = repo.sources(history=True).to_dicts()
    assert [row["version"] for row in history] == [1, 2, 3, 4]
    energies = [int(row["file"][-5]) for row in history]
    assert sorted(energies) == [0, 1, 2, 3]
    for number, energy in enumerate(energies, 1):
        (stored,) = read_stored(repo.store, f"lab@{number}")
        assert [level.energy_cm for level in stored.levels] == [energy] * 299
    current = raw(db, "SELECT energy_cm, count(*) FROM termdb_energies GROUP BY 1")
    assert current == [(energies[-1], 299)] and repo.verify().problems == []
