"""PostgreSQL's functions, against `termdb.compute` in a Python loop."""

import random
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import termdb
from benchmarks.harness import Result, alternately, cold, same, seconds
from benchmarks.storage import JOB, connection
from tests.postgres import Server

SAMPLE = 10_000
ROUNDS = 5

# Each call in SQL, and how to read the same count from the result of `compute`.
QUESTIONS: dict[str, Callable[[termdb.Statistics], int]] = {
    "termdb_n_levels(c)": lambda counts: counts.n_levels,
    "termdb_n_terms(c)": lambda counts: counts.n_terms,
}


def _in_python(names: list[str], read: Callable[[termdb.Statistics], int]) -> list[int]:
    return [read(termdb.compute(name)) for name in names]


def _in_postgresql(opened: Any, names: list[str], call: str) -> list[int]:
    rows = opened.execute(f"SELECT {call} FROM unnest(CAST(%s AS text[])) AS c", [names])
    return [int(count) for (count,) in rows]


def functions(folder: Path) -> Iterator[Result]:
    names = random.Random(0).sample(list(termdb.parse(JOB).names()), SAMPLE)
    with Server() as server:
        with termdb.connect(server.url()) as database:
            database.init()
        with connection(server.url()) as opened:
            opened.execute("SET max_parallel_workers_per_gather = 0")
            for call, read in QUESTIONS.items():
                in_sql = partial(_in_postgresql, opened, names, call)
                in_python = partial(_in_python, names, read)
                same(in_sql(), in_python(), call)
                ours, theirs = alternately(
                    partial(seconds, in_sql), partial(cold, in_python), rounds=ROUNDS
                )
                work = f"PostgreSQL: {call}, over termdb.compute"
                detail = f"{ours:.2f} s against {theirs:.2f} s for {SAMPLE:,} configurations"
                yield Result(work, detail, ours / theirs, 3)
