"""Writing and reading databases, against the drivers alone."""

import sqlite3
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from functools import partial
from pathlib import Path
from typing import Any

import psycopg

import termdb
from benchmarks.harness import TERMDB, Result, alternately, run, run_watching_memory, same, seconds
from tests.postgres import Server

JOB = "1*2 2*7 3*8 4*3 5*2 6*1"
LARGE_JOB = "1*2 2*6 3*8 4*3 5*2 6*1 7*1"
ROUNDS = 3
TABLES = [
    f"termdb_base_{name}"
    for name in ("patterns", "configurations", "projections", "terms", "levels", "cumulants")
]
VIEWS_BY_CONFIGURATION = (
    "configurations", "projections", "terms", "levels", "cumulants", "ions", "collections", "arrays"
)  # fmt: skip


@contextmanager
def connection(target: str) -> Iterator[Any]:
    opener: Any = psycopg.connect if "://" in target else sqlite3.connect
    with closing(opener(target)) as opened:
        yield opened
        opened.commit()


def totals(target: str) -> list[int]:
    """The rows in each table, and a sum over each table of counts."""
    queries = [f"SELECT count(*) FROM {table}" for table in TABLES] + [
        f"SELECT sum(v.n_{column} * p.n_levels % 1000003) FROM termdb_base_{table} v "
        "JOIN termdb_base_patterns p ON p.id = v.pattern_id"
        for table, column in (("projections", "states"), ("terms", "terms"), ("levels", "levels"))
    ]
    with connection(target) as opened:
        return [int(opened.execute(query).fetchone()[0]) for query in queries]


class Places:
    """Empty databases of one kind, of which only the last two are kept."""

    def __init__(self, folder: Path, server: Server | None) -> None:
        self.folder, self.server = folder, server
        self.made: list[str] = []

    def new(self) -> str:
        for old in self.made[:-1]:
            self.server.drop(old) if self.server else Path(old).unlink()
        name = str(self.folder / f"{time.monotonic_ns()}.sqlite")
        self.made = [*self.made[-1:], self.server.new_database() if self.server else name]
        if self.server:  # So that neither side pays for the other's writes.
            self.server.execute("CHECKPOINT")
        return self.made[-1]


def _driver_alone(places: Places, rows: dict[str, list[Any]]) -> float:
    """The finished rows, already in memory and in key order, into the same empty tables."""
    target = places.new()
    run(TERMDB, "db", "init", "--db", target)
    started = time.perf_counter()
    with connection(target) as opened:
        for table, data in rows.items():
            if places.server:
                with opened.cursor().copy(f"COPY {table} FROM STDIN") as copy:
                    for row in data:
                        copy.write_row(row)
            else:
                opened.executemany(
                    f"INSERT INTO {table} VALUES ({','.join('?' * len(data[0]))})", data
                )
    return time.perf_counter() - started


def _add(target: str, job: str = JOB) -> float:
    return seconds(partial(run, TERMDB, "add", job, "--db", target))


def _writing(folder: Path, server: Server | None) -> Iterator[Result]:
    kind, driver, target = ("PostgreSQL", "COPY", 1.5) if server else ("SQLite", "executemany", 1.2)
    places = Places(folder, server)
    source = str(folder / f"rows-{kind}.sqlite")
    _add(source)
    with connection(source) as opened:
        rows = {table: opened.execute(f"SELECT * FROM {table}").fetchall() for table in TABLES}
    count = sum(map(len, rows.values()))
    theirs, ours, again = alternately(
        partial(_driver_alone, places, rows),
        lambda: _add(places.new()),
        lambda: _add(places.made[-1]),
        rounds=ROUNDS,
    )
    rows.clear()
    same(totals(places.made[0]), totals(places.made[1]), "the stored rows")
    with termdb.connect(places.made[-1]) as database:
        status = database.status()
    detail = (
        f"termdb {ours:.2f} s, {driver} {theirs:.2f} s; {count:,} rows; a configuration has "
        f"{count / status.configurations:.0f} rows, "
        f"{status.bytes / status.configurations:,.0f} bytes"
    )
    yield Result(f"{kind}: add 71,820 configurations, over {driver}", detail, ours / theirs, target)
    yield Result(f"{kind}: the same again, over the first", f"{again:.2f} s", again / ours, 1 / 3)
    arrays = seconds(partial(run, TERMDB, "arrays", "--db", places.made[-1]))
    with termdb.connect(places.made[-1]) as database:
        after = database.status()
    each = (after.bytes - status.bytes) / after.arrays
    detail = f"{arrays:.2f} s for {after.arrays:,} arrays of {each:.0f} bytes"
    yield Result(f"{kind}: their arrays, over adding them", detail, arrays / ours, 2)
    yield _reading(kind, places.made[-1], places.new())


def _reading(kind: str, large: str, small: str) -> Result:
    """One configuration's rows from each view, among 71,820 and among 210."""
    name = "1s2 2s2 2p5 3s2 3p4 3d2 4s1 4p1 4d1 5s1 5p1 6d1"
    neighbours = "1s2 2s2 2p5 3s2 3p4 3d2 4s1 4p1 4d1 5*2 6*1"
    with termdb.connect(small) as database:
        database.add([*list(termdb.parse(JOB).names())[:120], neighbours], collection="bench")
        same(database.status().configurations, 210, "the small database")
        database.arrays()
    with termdb.connect(large) as database:
        database.add(JOB, collection="bench")
    ratios = {}
    for target in (large, small):
        with termdb.connect(target) as database:
            database.add(ions="Fe II" if target == small else "all")
    with connection(large) as a, connection(small) as b:
        for view in VIEWS_BY_CONFIGURATION:
            key = "configuration_a" if view == "arrays" else "configuration"
            value = termdb.ion("Fe II").configuration if view == "ions" else name
            query = f"SELECT * FROM termdb_{view} WHERE {key} = '{value}'"
            _require_no_scan(kind, a, query)
            found = [sorted(opened.execute(query).fetchall()) for opened in (a, b)]
            if view in ("arrays", "ions", "collections"):  # More is stored, or at another time.
                same({row[:2] for row in found[1]} <= {row[:2] for row in found[0]}, True, view)
            else:
                same(found[0], found[1], view)
            slow, fast = alternately(
                *(partial(seconds, lambda o=o, q=query: o.execute(q).fetchall()) for o in (a, b)),
                rounds=101,
            )
            ratios[view] = slow / fast
    detail = "no table scan; " + ", ".join(f"{view} {ratio:.1f}" for view, ratio in ratios.items())
    return Result(f"{kind}: slowest view, among 71,820 over 210", detail, max(ratios.values()), 2)


def _require_no_scan(kind: str, opened: Any, query: str) -> None:
    explain = "EXPLAIN QUERY PLAN" if kind == "SQLite" else "EXPLAIN"
    for *_, step in opened.execute(f"{explain} {query}").fetchall():
        # The projections' two-row lists of signs, a and b, are no tables.
        constant = step in ("SCAN CONSTANT ROW", "SCAN a", "SCAN b") and "projections" in query
        if "Seq Scan" in step or (step.startswith("SCAN") and not constant):
            raise SystemExit(f"{query} scans a table: {step}")


def sqlite(folder: Path) -> Iterator[Result]:
    yield from _writing(folder, None)


def postgresql(folder: Path) -> Iterator[Result]:
    with Server() as server:
        yield from _writing(folder, server)


def scaling(folder: Path) -> Iterator[Result]:
    path = folder / "scaling.sqlite"
    peaks: dict[str, Result] = {}

    def seconds_a_row(job: str) -> float:
        elapsed, memory = run_watching_memory(TERMDB, "add", job, "--db", str(path))
        with connection(str(path)) as opened:
            counts = [opened.execute(f"SELECT count(*) FROM {t}").fetchone()[0] for t in TABLES]
        same(counts[1], sum(1 for _ in termdb.parse(job).names()), "the configurations")
        if job not in peaks or memory > peaks[job].ratio:
            detail = f"{counts[1]:,} configurations, {sum(counts):,} rows"
            detail += f", {path.stat().st_size / 1e6:,.0f} MB of file"
            peaks[job] = Result(f"memory of all processes, {job}", detail, memory, 500, unit=" MB")
        path.unlink()
        return float(elapsed / sum(counts))

    small, large = alternately(
        *(partial(seconds_a_row, j) for j in (JOB, LARGE_JOB)), rounds=ROUNDS
    )
    yield from peaks.values()
    detail = f"{large * 1e9:.0f} ns a row against {small * 1e9:.0f} ns"
    yield Result("time per row, ten times the configurations", detail, large / small, 1.3)
