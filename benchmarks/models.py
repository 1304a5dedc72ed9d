"""Models counted at once, against listing them, and against the quickest command."""

import csv
import json
import shutil
import sqlite3
from collections import Counter
from collections.abc import Iterator
from contextlib import closing
from functools import partial
from itertools import combinations_with_replacement
from pathlib import Path

import termdb
from benchmarks.harness import (
    TERMDB,
    Result,
    alternately,
    cold,
    run,
    run_watching_memory,
    same,
    seconds,
)
from benchmarks.storage import JOB
from termdb.jobs.model.model import Model

REFERENCES = [f"2s2 2p6 {pair}" for pair in ("3s2", "3s 3d", "3p2", "3d2", "3s 3p", "3p 3d")]
VALENCE = ("3s", "3p", "3d", "4s", "4p", "4d", "4f", "5s")
THIRTY = [
    f"2s2 2p6 {a}2" if a == b else f"2s2 2p6 {a} {b}"
    for a, b in combinations_with_replacement(VALENCE, 2)
][:30]
JJ_JOB = "1*2 2*7 3*5 4*2 5*1"
LARGER_JOB = "1*2 2*6 3*8 4*3 5*2 6*1 7*1"
FE_II = ("--ion", "Fe II", "--excite", "4", "--max-n", "6", "--from", "all")
OPTIONS = ("--excite", "4", "--max-n", "12", "--max-l", "6", "--from", "all", "--parity", "same")


def _doubles() -> Model:
    excitation = termdb.Excitation(2, 9, 6, "all", min_n=2)
    return termdb.model(REFERENCES, excitation, parity="same", max_j=4)


def _at_once() -> dict[object, int]:
    return dict(_doubles().blocks)


def _listed() -> dict[object, int]:
    blocks: Counter[object] = Counter()
    for configuration in _doubles():
        for j, count in termdb.compute(configuration).levels.items():
            if j <= 4:
                blocks[configuration.parity, j] += count
    return blocks


def _blocks() -> Result:
    same(_at_once(), _listed(), "the blocks")
    same(sum(_at_once().values()), 10_685_144, "the number of CSFs")
    ours, listing = alternately(
        lambda: sorted(cold(partial(_at_once)) for _ in range(3))[1],
        lambda: cold(partial(_listed)),
        rounds=5,
    )
    detail = f"at once {ours * 1e3:.1f} ms, listed and summed {listing:.2f} s"
    return Result("the blocks of 10,685,144 CSFs: faster by", detail, listing / ours, 200, True)


def _processes(empty: Path) -> Iterator[Result]:
    six, thirty = (
        (TERMDB, "model", *some, *OPTIONS, "--max-j", "4") for some in (REFERENCES, THIRTY)
    )
    csfs = [json.loads(run(*command, "-f", "json"))[0]["n_levels"] for command in (six, thirty)]
    small, large, floor = alternately(
        *(
            partial(seconds, partial(run, *command, cwd=empty))
            for command in (six, thirty, (TERMDB, "terms", "3d5"))
        ),
        rounds=15,
    )
    detail = f"{csfs[0]:.2g} CSFs in {small * 1e3:.0f} ms, terms 3d5 in {floor * 1e3:.0f} ms"
    yield Result("termdb model, four excitations, over terms 3d5", detail, small / floor, 1.5)
    detail = f"{csfs[1]:.2g} CSFs in {large * 1e3:.0f} ms"
    yield Result("thirty references take longer by", detail, large - small, 1, unit=" s")
    memory = run_watching_memory(*thirty, "-o", str(empty / "row.csv"), every=0.005)[1]
    yield Result("their memory", "the whole process", memory, 200, unit=" MB")


def _view(folder: Path) -> Result:
    path = folder / "model.sqlite"

    def add() -> float:
        path.unlink(missing_ok=True)
        return seconds(partial(run, TERMDB, "add", JOB, "--collection", "job", "--db", str(path)))

    def row() -> tuple[object, ...]:
        with closing(sqlite3.connect(path)) as connection:
            return connection.execute(
                "SELECT * FROM termdb_models WHERE collection = 'job'"
            ).fetchone()

    adding, reading = alternately(add, partial(seconds, row), rounds=3)
    m = termdb.model(JOB)
    same(row()[2:6], (m.n_configurations, m.n_states, m.n_terms, m.n_levels), "the totals")
    same(abs(row()[6] / m.n_lines - 1) < 1e-14, True, "the lines")  # A float, past 2^63.
    detail = f"{reading:.2f} s against {adding:.2f} s"
    return Result(
        "SQLite: the job's row of termdb_models, over add", detail, reading / adding, 1 / 3
    )


def _arrays(folder: Path) -> Iterator[Result]:
    added, database, rows = (folder / name for name in ("added.sqlite", "arrays.sqlite", "a.csv"))
    run(TERMDB, "add", JOB, "--db", str(added))

    def storing() -> float:
        shutil.copy(added, database)
        return seconds(partial(run, TERMDB, "arrays", "--db", str(database)))

    def command(*arguments: str) -> tuple[str, ...]:
        return (TERMDB, "model", *arguments, "--arrays", "-o", str(rows))

    top, jj, stored, listed = alternately(
        partial(seconds, partial(run, TERMDB, "model", *FE_II, "--top", "3")),
        partial(seconds, partial(run, *command(JJ_JOB, "--jj"))),
        storing,
        partial(seconds, partial(run, *command(JOB))),
        rounds=3,
    )
    with termdb.connect(database) as repository, rows.open() as file:
        expected = {(a, b): n_lines for a, b, _, n_lines, _, _ in repository.view("arrays")}
        _, *cells = csv.reader(file)
    same({(row[0], row[1]): int(row[-1]) for row in cells}, expected, "the arrays")
    detail = f"{listed:.2f} s against {stored:.2f} s, for {len(expected):,} arrays"
    yield Result("model --arrays, over termdb arrays", detail, listed / stored, 0.5)

    n_sub_arrays = sum(1 for _ in termdb.model(JJ_JOB).arrays(jj=True))
    ours, theirs = jj / n_sub_arrays, stored / len(expected)
    detail = f"{ours * 1e6:.1f} µs for each of {n_sub_arrays:,}, against {theirs * 1e6:.1f} µs"
    yield Result("a row of --arrays --jj, over one of termdb arrays", detail, ours / theirs, 1)

    detail = f"{top:.2f} s against {stored:.2f} s"
    yield Result("model --top of 561,054 members, over termdb arrays", detail, top / stored, 1)

    _, small = run_watching_memory(*command(JOB))
    _, large = run_watching_memory(*command(LARGER_JOB))
    rows.unlink()
    detail = f"{large:.0f} MB for ten times the members, against {small:.0f} MB"
    yield Result("the memory of model --arrays grows by", detail, large / small, 1.5)


def models(folder: Path) -> Iterator[Result]:
    yield _blocks()
    (empty := folder / "no database").mkdir()
    yield from _processes(empty)
    yield _view(folder)
    yield from _arrays(folder)
