"""What surrounds the storing of the job: the same rows with no database, exports, and verify.

Each of termdb's times is that of a whole process, from its imports to its exit.
"""

import json
import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import pyarrow.compute
import pyarrow.csv
import pyarrow.parquet

import termdb
from benchmarks.harness import TERMDB, Result, alternately, run, same, seconds
from benchmarks.storage import JOB, ROUNDS, connection

# The function's name, then for each argument a file with a configuration on each line.
_CALL = """
import pathlib, sys, termdb
columns = [pathlib.Path(name).read_text().splitlines() for name in sys.argv[2:]]
assert len(getattr(termdb, sys.argv[1])(*columns)) == len(columns[0])
"""


def _command(database: Path, *arguments: str) -> float:
    return seconds(partial(run, TERMDB, *arguments, "--db", str(database)))


def _add(database: Path) -> float:
    database.unlink(missing_ok=True)
    return _command(database, "add", JOB)


def _call(function: str, *files: Path) -> float:
    return seconds(partial(run, sys.executable, "-c", _CALL, function, *map(str, files)))


def _rows(database: Path, view: str) -> list[tuple[object, ...]]:
    with termdb.connect(database) as repository:  # Exact, where plain SQL would give floats.
        return repository.view(view).rows


def _write_inputs(database: Path, names: Path, a: Path, b: Path) -> tuple[int, int]:
    """The job's names and pairs, once both functions are seen to give the views' rows for them."""
    configurations, arrays = _rows(database, "configurations"), _rows(database, "arrays")
    columns = [[row[0] for row in configurations], *([row[i] for row in arrays] for i in (0, 1))]
    same(termdb.compute_many(columns[0]).rows, configurations, "the configurations")
    same(termdb.lines_many(*columns[1:]).rows, arrays, "the arrays")
    for path, column in zip((names, a, b), columns, strict=True):
        path.write_text("\n".join(column))
    return len(configurations), len(arrays)


def many(folder: Path) -> Iterator[Result]:
    database, names, a, b = (folder / name for name in ("many.sqlite", "names", "a", "b"))
    _add(database)
    _command(database, "arrays")
    n_names, n_pairs = _write_inputs(database, names, a, b)
    add, computing, arrays, counting = alternately(
        partial(_add, database),
        partial(_call, "compute_many", names),
        partial(_command, database, "arrays"),
        partial(_call, "lines_many", a, b),
        rounds=ROUNDS,
    )
    database.unlink()
    detail = f"compute_many {computing:.2f} s, add {add:.2f} s"
    yield Result(f"compute_many on {n_names:,} names, over add", detail, computing / add, 1 / 3)
    detail = f"lines_many {counting:.2f} s, arrays {arrays:.2f} s"
    yield Result(f"lines_many on {n_pairs:,} pairs, over arrays", detail, counting / arrays, 1)


def _iterate(database: Path) -> None:
    with connection(str(database)) as opened:
        for _ in opened.execute("SELECT * FROM termdb_terms"):
            pass


def _sums(table: pyarrow.Table) -> list[float]:
    text = [pyarrow.compute.utf8_length(table[name]) for name in ("configuration", "term")]
    numbers = [table[name] for name in ("l", "s", "multiplicity", "n_terms")]
    return [len(table), *(pyarrow.compute.sum(column).as_py() for column in text + numbers)]


def export(folder: Path) -> Iterator[Result]:
    database, parquet, csv = (folder / f"terms.{end}" for end in ("sqlite", "parquet", "csv"))
    _add(database)
    iterating, to_parquet, to_csv = alternately(
        partial(seconds, partial(_iterate, database)),
        *(partial(_command, database, "export", "terms", "-o", str(to)) for to in (parquet, csv)),
        rounds=ROUNDS,
    )
    with connection(str(database)) as opened:
        sums = opened.execute(
            "SELECT count(*), sum(length(configuration)), sum(length(term)), sum(l), sum(s), "
            "sum(multiplicity), sum(n_terms) FROM termdb_terms"
        ).fetchone()
    same(_sums(pyarrow.parquet.read_table(parquet)), list(sums), "the rows in Parquet")
    same(_sums(pyarrow.csv.read_csv(csv)), list(sums), "the rows in CSV")
    for kind, ours, target in (("Parquet", to_parquet, 0.5), ("CSV", to_csv, 1)):
        detail = f"termdb {ours:.2f} s, sqlite3 {iterating:.2f} s; {sums[0]:,} rows"
        yield Result(f"export terms to {kind}, over iterating", detail, ours / iterating, target)
    for path in (database, parquet, csv):
        path.unlink()


def verify(folder: Path) -> Iterator[Result]:
    database = folder / "verify.sqlite"

    def verifying() -> None:
        problems = run(TERMDB, "db", "verify", "-f", "json", "--db", str(database))
        same(json.loads(problems), [], "the stored rows")

    storing, ours = alternately(
        lambda: _add(database) + _command(database, "arrays"),
        partial(seconds, verifying),
        rounds=ROUNDS,
    )
    database.unlink()
    detail = f"verify {ours:.2f} s, add and arrays {storing:.2f} s"
    yield Result("db verify, over add and arrays together", detail, ours / storing, 2)
