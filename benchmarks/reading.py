"""Reading files: a list of names against the same job with no file, and files that hold little."""

import subprocess
import sys
from collections.abc import Iterator
from functools import partial
from itertools import islice
from pathlib import Path

import openpyxl
from openpyxl.styles import Font

import termdb
from benchmarks.harness import TERMDB, Result, alternately, run_watching_memory, same
from benchmarks.storage import JOB, connection, totals

MILLION_JOB = "1*2 2*6 3*8 4*3 5*2 6*1 10*1"
ROUNDS = 5


def _write_names(path: Path, job: str) -> int:
    with path.open("w") as file:
        names = islice(termdb.parse(job).names(), 10**6)
        return sum(file.write(f"{name}\n") > 0 for name in names)


def _add(db: Path, *arguments: str) -> tuple[float, float]:
    db.unlink(missing_ok=True)
    return run_watching_memory(TERMDB, "add", *arguments, "--db", str(db))


def _lists(folder: Path) -> Iterator[Result]:
    names, more = folder / "names.txt", folder / "more.txt"
    by_file, by_job = folder / "file.sqlite", folder / "job.sqlite"
    count = _write_names(names, JOB)
    ours, theirs = alternately(
        lambda: _add(by_file, "--file", str(names))[0], lambda: _add(by_job, JOB)[0], rounds=ROUNDS
    )
    same(totals(str(by_file)), totals(str(by_job)), "the stored rows")
    detail = f"{ours:.2f} s against {theirs:.2f} s"
    yield Result(f"add --file of {count:,} names, over add of the job", detail, ours / theirs, 1.25)

    million = _write_names(more, MILLION_JOB)
    peaks = []

    def add_million() -> float:
        elapsed, memory = _add(by_file, "--file", str(more))
        peaks.append(memory)
        return elapsed / million

    small, large = alternately(
        lambda: _add(by_job, "--file", str(names))[0] / count, add_million, rounds=3
    )
    with connection(str(by_file)) as opened:
        stored = opened.execute("SELECT count(*) FROM termdb_base_configurations").fetchone()[0]
    same(stored, million, "the configurations")
    for path in (names, more, by_file, by_job):
        path.unlink()
    detail = f"{large * 1e6:.0f} µs a line against {small * 1e6:.0f} µs"
    yield Result(f"time per line, {million:,} lines", detail, large / small, 1)
    yield Result(
        "memory of all processes, the same", "the highest of 3", max(peaks), 500, unit=" MB"
    )


# A process this short can end between two samples, so its parent asks the system for the peak.
_MEASURE = """
import resource, subprocess, sys, time
started = time.perf_counter()
status = subprocess.run(sys.argv[1:], capture_output=True).returncode
peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
print(status, time.perf_counter() - started, peak / (1e6 if sys.platform == "darwin" else 1e3))
"""


def _coverage(path: Path, status: int) -> tuple[float, float]:
    command = [sys.executable, "-c", _MEASURE, TERMDB, "coverage", str(path)]
    found, elapsed, memory = subprocess.check_output(command, cwd=path.parent).split()
    same(int(found), status, f"the exit status for {path.name}")
    return float(elapsed), float(memory)


def _seconds(path: Path, status: int) -> float:
    return _coverage(path, status)[0]


def _hollow_files(folder: Path) -> Iterator[Result]:
    plain, far, line = (folder / name for name in ("plain.xlsx", "far.xlsx", "line.txt"))
    book = openpyxl.Workbook()
    for row in (("Configuration", "J"), ("2p2", 0), ("2p2", 1)):
        book.active.append(row)
    book.save(plain)
    book.active["E1048576"].font = Font(bold=True)
    book.save(far)
    line.write_text("3d6 4s2 " * 25_000_000)
    for what, path, status in (
        ("a formatted cell at E1048576", far, 0),
        ("a 200 MB line", line, 2),
    ):
        ours, theirs = alternately(
            partial(_seconds, path, status), partial(_seconds, plain, 0), rounds=ROUNDS
        )
        detail = f"{ours:.2f} s against {theirs:.2f} s"
        yield Result(f"{what}, over a three-row workbook", detail, ours / theirs, 2)
        yield Result("memory, the same", path.name, _coverage(path, status)[1], 300, unit=" MB")
    line.unlink()


def reading(folder: Path) -> Iterator[Result]:
    yield from _hollow_files(folder)
    yield from _lists(folder)
