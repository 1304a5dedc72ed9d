"""Time `coverage` with and without its check of labels, on made-up tables in NIST's layout."""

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
OUTER = ("7s", "7p", "7d", "7f", "8s", "8p", "8d", "8f", "9s", "9p", "9d", "9f")
TERMS_PER_CONFIGURATION = 12
SHARE_IN_LS = 0.8  # As in NIST's tables.


def _write_table(path: Path, core: str, draw: random.Random) -> int:
    """Write some valid levels of each configuration with this core, and return their number."""
    lines = []
    for outer in OUTER:
        coupling = "ls"
        if draw.random() >= SHARE_IN_LS:
            coupling = draw.choice(["jk", "lk", "j1j2", "jj"])
        multiplets = list(termdb.labels(f"{core} {outer}", coupling).multiplets())
        chosen = draw.sample(multiplets, min(TERMS_PER_CONFIGURATION, len(multiplets)))
        for parentage, term, levels in chosen:
            for two_j in levels:
                energy = draw.uniform(0, 5e5)
                j = format_half(two_j)
                lines.append(f"{parentage:60}| {term:12}| {j:>4} | {energy:.2f} |\n")
    path.write_text("".join(lines))
    return len(lines)


def _cover(path: Path, judge_labels: bool) -> tuple[int, int]:
    """Run the job, and return how many labels it judged and how many it called wrong."""
    found = coverage(read_file(path), judge_labels=judge_labels)
    found.table()
    if not judge_labels:
        return 0, 0
    return found.labels.n_judged, len(found.labels.wrong)


def labels(folder: Path) -> Iterator[Result]:
    draw = random.Random(1)
    sizes = {}
    for number, core in enumerate(CORES):
        path = folder / f"labels-{number}.dat"
        sizes[path] = _write_table(path, core, draw)
        same(_cover(path, True), (sizes[path], 0), "the labels judged")

    def time_all(judge_labels: bool) -> float:
        return sum(cold(partial(_cover, path, judge_labels)) for path in sizes)

    checked, unchecked = alternately(
        partial(time_all, True), partial(time_all, False), rounds=ROUNDS
    )
    detail = (
        f"{checked * 1e3:.0f} ms against {unchecked * 1e3:.0f} ms; {sum(sizes.values()):,} levels"
    )
    yield Result("coverage with its check of labels, over without", detail, checked / unchecked, 2)
