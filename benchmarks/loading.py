"""Loading made-up level tables in NIST's layout, and reading a list that has a long history."""

import random
from collections.abc import Iterator
from functools import partial
from itertools import count, islice
from pathlib import Path

import termdb
from benchmarks.harness import TERMDB, Result, alternately, run, same, seconds
from termdb.jobs.load.stored import read_stored
from termdb.notation.cores import abbreviate
from termdb.notation.ion import format_ion
from tests.postgres import Server

ROUNDS = 3
VERSIONS = 100
READINGS = 20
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


def level_files(folder: Path) -> tuple[list[str], int]:
    """Write a table for each of 330 ions, and return their paths and their number of levels."""
    energies, files, levels = random.Random(1), [], 0
    for ion in (format_ion(symbol, q) for symbol in ELEMENTS.split() for q in range(CHARGES)):
        path = folder / f"{ion.lower().replace(' ', '_')}_levels.dat"
        path.write_text("".join(lines := _table(ion, energies)))
        files.append(str(path))
        levels += len(lines)
    return files, levels


def loading(folder: Path) -> Iterator[Result]:
    files, levels = level_files(folder)
    adding = ["add", *(f"--file={file}" for file in files)]
    paths = (str(folder / f"lists-{number}.sqlite") for number in count())

    with Server() as server:
        for kind, new in (("SQLite", paths.__next__), ("PostgreSQL", server.new_database)):

            def timed(arguments: list[str], expected: int, new=new) -> float:
                elapsed = seconds(partial(run, TERMDB, *arguments, "--db", db := new()))
                with termdb.connect(db) as database:
                    same(len(database.view("observed")), expected, "the number of levels")
                return elapsed

            ours, theirs = alternately(
                partial(timed, ["load", *files, "--unit=cm-1"], levels),
                partial(timed, adding, 0),
                rounds=ROUNDS,
            )
            detail = f"{ours:.2f} s against {theirs:.2f} s; {levels:,} levels"
            yield Result(
                f"{kind}: load {len(files)} files, over add --file", detail, ours / theirs, 2.5
            )
            yield from _after_many_versions(kind, new(), new(), folder)


def _load_versions(database: termdb.Database, n_versions: int, folder: Path) -> None:
    """Load so many versions of a list of 1,000 levels. The last is the same for any number."""
    path = folder / "h_i.csv"
    for version in reversed(range(n_versions)):
        rows = [f"{n}s,2S,1/2,{n}.{version},plate {version}" for n in range(1, 1001)]
        path.write_text("\n".join(["Configuration,Term,J,Level (cm-1),Notes", *rows]))
        database.load(path, source="lab", replace=True)


def _read_by_sql(database: termdb.Database) -> list:
    return database.sql("SELECT * FROM termdb_energies WHERE source = 'lab' AND ion = 'H I'").rows


def _read_by_name(database: termdb.Database) -> list:
    return read_stored(database.store, "lab", "H I")[0].levels


def _after_many_versions(kind: str, first: str, second: str, folder: Path) -> Iterator[Result]:
    with termdb.connect(first) as with_many, termdb.connect(second) as with_one:
        _load_versions(with_many, VERSIONS, folder)
        _load_versions(with_one, 1, folder)
        same(len(with_many.sources(history=True)), VERSIONS, "the number of versions")
        for way, read in (("by SQL", _read_by_sql), ("by name", _read_by_name)):
            same(set(read(with_many)), set(read(with_one)), "the current levels")
            after_many, after_one = alternately(
                partial(seconds, partial(read, with_many)),
                partial(seconds, partial(read, with_one)),
                rounds=READINGS,
            )
            work = f"{kind}: read a list {way} after {VERSIONS} versions, over 1"
            detail = f"{after_many * 1e3:.1f} ms against {after_one * 1e3:.1f} ms"
            yield Result(work, detail, after_many / after_one, 2)
