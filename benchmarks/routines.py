"""The Fortran and C routines, beside an estimate and a direct convolution in the same language."""

import random
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

import termdb
from benchmarks.estimators import Array, random_array
from benchmarks.harness import Result, alternately, run, same
from termdb import Configuration, Subshell
from tests.programs import find_program

SOURCES = Path(__file__).parent / "compiled"
METHODS = ("exact", "edgeworth", "convolution")
# With fewer arrays, the processor would learn every branch of the timed loop.
N_ARRAYS = 20_000
N_CHECKED = 200


class Sample(NamedTuple):
    name: str
    max_l: int
    target: float


SAMPLES = [Sample("s to f", max_l=3, target=2), Sample("s to i", max_l=6, target=5)]


def compile_programs(folder: Path) -> dict[str, Path]:
    """Compile each method in a file of its own, so that none is inlined into the timed loop."""
    termdb.routine("c", folder / "termdb.h")
    termdb.routine("fortran", folder / "termdb.f90")
    c_files = ["-x", "c", "termdb.h", f"{SOURCES}/methods.c", f"{SOURCES}/timing.c"]
    fortran_files = ["termdb.f90", f"{SOURCES}/methods.f90", f"{SOURCES}/timing.f90"]
    gcc = find_program("gcc")
    gfortran = find_program("gfortran")
    if gcc is None or gfortran is None:
        raise SystemExit("the group `routines` needs gcc and gfortran")
    run(gcc, "-O2", "-o", "timing-c", *c_files, "-lm", cwd=folder)
    run(gfortran, "-O2", "-o", "timing-fortran", *fortran_files, cwd=folder)
    return {"C": folder / "timing-c", "Fortran": folder / "timing-fortran"}


def subshell_records() -> Iterator[list[float]]:
    """Yield the states, the cumulants and P(M_J) of each subshell, which the baselines need."""
    for l, electrons, n_states, _, _, *kappas in termdb.subshells(max_l=6):
        levels = termdb.compute(Configuration((Subshell(None, l, electrons),))).levels
        two_j_max = int(2 * max(levels))
        p = []
        for two_m in range(-two_j_max, two_j_max + 1, 2):
            p.append(sum(count for j, count in levels.items() if 2 * j >= abs(two_m)))
        yield [n_states, *kappas, len(p), *p]


def array_record(array: Array) -> list[int]:
    """Return the number of subshells, and then the ℓ and the two occupations of each."""
    in_a, in_b = ({(each.n, each.l): each.occupation for each in side.subshells} for side in array)
    subshells = sorted(in_a.keys() | in_b.keys())
    record = [len(subshells)]
    for n, l in subshells:
        record += [l, in_a.get((n, l), 0), in_b.get((n, l), 0)]
    return record


def measure(program: Path, method: str) -> np.ndarray:
    """Return the seconds for one array, followed by the method's result for each array."""
    return np.array(run(str(program), method, cwd=program.parent).split(), dtype=float)


def seconds_per_array(program: Path, method: str) -> float:
    return measure(program, method)[0]


def check(program: Path, arrays: list[Array]) -> None:
    """Compare the routine with the convolution, and the first arrays with termdb itself."""
    exact, edgeworth, convolution = (measure(program, method)[1:] for method in METHODS)
    # The convolution subtracts two nearly equal numbers, and so loses some digits.
    same(np.allclose(exact, convolution, rtol=1e-11, atol=0), True, "the convolution")
    expected = [termdb.lines(*array) for array in arrays[:N_CHECKED]]
    counts = [float(each.n_lines) for each in expected]
    same(np.allclose(exact[:N_CHECKED], counts, rtol=1e-13, atol=0), True, "the counts")
    estimates = [each.estimate for each in expected]
    same(np.allclose(edgeworth[:N_CHECKED], estimates, rtol=1e-9), True, "the estimates")


def routines(folder: Path) -> Iterator[Result]:
    programs = compile_programs(folder)
    subshells = list(subshell_records())
    for sample in SAMPLES:
        rng = random.Random(1)
        arrays = [random_array(rng, sample.max_l) for _ in range(N_ARRAYS)]
        records = [*subshells, [len(arrays)], *map(array_record, arrays)]
        lines = [" ".join(map(str, record)) + "\n" for record in records]
        (folder / "input.txt").write_text("".join(lines))
        for language, program in programs.items():
            check(program, arrays)
            sides = [partial(seconds_per_array, program, method) for method in METHODS]
            exact, edgeworth, convolution = alternately(*sides, rounds=7)
            work = f"exact lines in {language}, {sample.name}"
            detail = f"{exact * 1e9:.0f} ns against {edgeworth * 1e9:.0f} ns for each array"
            yield Result(f"{work} / Edgeworth", detail, exact / edgeworth, sample.target)
            detail = f"convolving P(M_J) takes {convolution * 1e9:.0f} ns"
            yield Result(f"convolution / {work}", detail, convolution / exact)
