"""`load` against `add --file`, on made-up level tables in NIST's layout."""

import random
from collections.abc import Iterator
from functools import partial
from itertools import islice
from pathlib import Path

import termdb
from benchmarks.harness import TERMDB, Result, alternately, run, same, seconds
from termdb.notation.cores import abbreviate
from termdb.notation.ion import format_ion
from tests.postgres import Server

ROUNDS = 3
ELEMENTS = "Ca Sc Ti V Cr Mn Fe Co Ni Cu Zn Ga Ge As Se Br Kr Rb Sr Y Zr Nb Mo Tc Ru Rh Pd Ag Cd In"
CHARGES, CONFIGURATIONS, LEVELS = 11, 12, 8  # NIST's tables have about 75 levels each.


def _table(ion: str, energies: random.Random) -> list[str]:
    ground = termdb.ion(ion).configuration
    names = termdb.excite(ground, termdb.Excitation(1, max_n=7, max_l=2))
    lines = []
    for name in names[:CONFIGURATIONS]:
        statistics = termdb.compute(name)
        written = ".".join(w for w in abbreviate(name).split() if "[" not in w) or name
        mark = "*" * (statistics.parity == "odd")
        levels = ((term, two_j) for term in statistics.terms for two_j in term.two_js)
        for term, two_j in islice(levels, LEVELS):
            j = f"{two_j}/2" if two_j % 2 else two_j // 2
            energy = energies.uniform(0, 5e5)
            lines.append(f"{written:24}| {f'{term}{mark}':6}| {j:>4} | {energy:12.2f} |  L1\n")
    return lines


def _files(folder: Path) -> tuple[list[str], int]:
    energies, files, levels = random.Random(1), [], 0
    for ion in (format_ion(symbol, q) for symbol in ELEMENTS.split() for q in range(CHARGES)):
        path = folder / f"{ion.lower().replace(' ', '_')}_levels.dat"
        path.write_text("".join(lines := _table(ion, energies)))
        files.append(str(path))
        levels += len(lines)
    return files, levels


def loading(folder: Path) -> Iterator[Result]:
    files, levels = _files(folder)
    adding = ["add", *(f"--file={file}" for file in files)]
    paths = (str(folder / f"lists-{number}.sqlite") for number in range(2 * ROUNDS))

    with Server() as server:
        for kind, new in (("SQLite", paths.__next__), ("PostgreSQL", server.new_database)):

            def timed(arguments: list[str], expected: int, new=new) -> float:
                elapsed = seconds(partial(run, TERMDB, *arguments, "--db", db := new()))
                with termdb.connect(db) as database:
                    same(len(database.view("observed")), expected, "the number of levels")
                return elapsed

            ours, theirs = alternately(
                partial(timed, ["load", *files], levels), partial(timed, adding, 0), rounds=ROUNDS
            )
            detail = f"{ours:.2f} s against {theirs:.2f} s; {levels:,} levels"
            yield Result(
                f"{kind}: load {len(files)} files, over add --file", detail, ours / theirs, 2
            )
