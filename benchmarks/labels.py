"""`coverage` with and without the check of labels, on made-up tables in NIST's layout."""

import random
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import termdb
from benchmarks.harness import Result, alternately, cold, same
from termdb.formats.listing import read_file
from termdb.jobs.coverage.counts import coverage
from termdb.notation.momentum import format_half

ROUNDS = 7
CORES = ("2p4", "2p5", "3d3", "3d6", "3d8 4s", "4f3 5d", "4f13 6s")
OUTER = [f"{n}{l}" for n in (7, 8, 9) for l in "spdf"]
TERMS = 12  # Of each configuration.


def _table(path: Path, core: str, draw: random.Random) -> int:
    """As in NIST's tables, four configurations in five are in LS coupling."""
    lines = []
    for outer in OUTER:
        coupling = "ls" if draw.random() < 0.8 else draw.choice(["jk", "lk", "j1j2", "jj"])
        multiplets = list(termdb.labels(f"{core} {outer}", coupling).multiplets())
        for parentage, term, levels in draw.sample(multiplets, min(TERMS, len(multiplets))):
            for two_j in levels:
                energy = draw.uniform(0, 5e5)
                lines.append(
                    f"{parentage:60}| {term:12}| {format_half(two_j):>4} | {energy:.2f} |\n"
                )
    path.write_text("".join(lines))
    return len(lines)


def _cover(path: Path, judge: bool) -> tuple[int, int]:
    found = coverage(read_file(path), judge_labels=judge)
    found.table()
    return found.labels.n_judged, len(found.labels.wrong)


def labels(folder: Path) -> Iterator[Result]:
    draw = random.Random(1)
    sizes = {folder / f"labels-{i}.dat": 0 for i in range(len(CORES))}
    for path, core in zip(sizes, CORES, strict=True):
        sizes[path] = _table(path, core, draw)
        same(_cover(path, True), (sizes[path], 0), "the labels judged")

    def each(judge: bool) -> float:
        return sum(cold(partial(_cover, path, judge)) for path in sizes)

    checked, unchecked = alternately(partial(each, True), partial(each, False), rounds=ROUNDS)
    detail = (
        f"{checked * 1e3:.0f} ms against {unchecked * 1e3:.0f} ms; {sum(sizes.values()):,} levels"
    )
    yield Result("coverage with its check of labels, over without", detail, checked / unchecked, 2)
