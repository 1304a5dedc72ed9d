"""The Fortran and C routines give termdb's own integers, or −1."""

import random
import subprocess
from fractions import Fraction
from functools import cache
from math import comb, prod
from pathlib import Path
from typing import NamedTuple

import pytest

import termdb
from termdb import Configuration, Subconfiguration, Subshell
from termdb.engine.counts.levels import jj_levels
from tests.helpers import program

HERE = Path(__file__).parent
WARNINGS = "-Wall -Wextra -Wpedantic -Wconversion -Werror"
SANITIZERS = "-O1 -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all"
# The address sanitizer does not watch a table that the linker merges, so one build has its own.
C_FLAGS = f"-std=c99 {WARNINGS} -Wshadow -Wmissing-prototypes -I. {HERE / 'driver.c'} -lm"
FORTRAN_FLAGS = f"-std=f2008 {WARNINGS} -Wimplicit-interface termdb.f90 {HERE / 'driver.f90'}"
TRAPS = "-fcheck=all,no-array-temps -finit-real=snan -ffpe-trap=invalid,zero,overflow"
BUILDS = {
    "c": f"gcc -O2 {C_FLAGS}",
    "c-checked": f"gcc {SANITIZERS} -DTERMDB_STATIC {C_FLAGS}",
    "c++": f"g++ -O2 -std=c++11 {WARNINGS} -Wshadow -I. -x c++ {HERE / 'driver.c'}",
    "fortran": f"gfortran -O2 {FORTRAN_FLAGS}",
    "fortran-checked": f"gfortran {SANITIZERS} {TRAPS} {FORTRAN_FLAGS}",
}
INT_MAX = 2**31 - 1


class Call(NamedTuple):
    """A request to a driver: "i" initializes, "n" counts levels, "l" lines and "j" jj lines."""

    function: str
    momenta: tuple
    a: tuple
    b: tuple
    rank: int = 1

    def __str__(self):
        numbers = [len(self.momenta), self.rank, *self.momenta, *self.a, *self.b]
        return f"{self.function} {' '.join(map(str, numbers))}\n"


INIT = Call("i", (), (), ())


def build(command, folder):
    """Compile in a folder that holds both routines, and return the program's path."""
    (folder / "termdb.h").write_text(termdb.routine("c"))
    (folder / "termdb.f90").write_text(termdb.routine("fortran"))
    compiler, *arguments = command.split()
    succeed([program(compiler), *arguments], cwd=folder)
    return folder / "a.out"


def succeed(command, **options):
    done = subprocess.run(command, capture_output=True, text=True, **options)
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout


@pytest.fixture(scope="module", params=BUILDS)
def ask(request, tmp_path_factory):
    driver = build(BUILDS[request.param], tmp_path_factory.mktemp("routine"))

    def answers(calls, first=(INIT,)):
        # The search for leaks needs ptrace, which containers often forbid.
        requests = "".join(map(str, [*first, *calls]))
        printed = succeed([driver], input=requests, env={"ASAN_OPTIONS": "detect_leaks=0"})
        assert "-0.0" not in printed and "-.0" not in printed
        return [Fraction(number) for number in printed.split()]

    return answers


def capacity(function, momentum):
    return momentum + 1 if function == "j" else 4 * momentum + 2


def n_states(call):
    sizes = [capacity(call.function, momentum) for momentum in call.momenta]
    return prod(map(comb, sizes, call.a)) * prod(map(comb, sizes, call.b))


@cache
def levels(jj, momenta, occupations):
    """Return termdb's Q(J), by 2J."""
    subshells = []
    for index, (momentum, electrons) in enumerate(zip(momenta, occupations, strict=True)):
        if 0 < electrons < capacity("j" if jj else "l", momentum):
            subshells.append(Subshell(14 + index, momentum // 2 if jj else momentum, electrons))
    if not subshells:
        return {0: 1}
    lower = (0 if jj else None,) * len(subshells)
    found = jj_levels(Subconfiguration(Configuration(tuple(subshells)), lower))
    return {int(2 * j): count for j, count in found.items()}


@cache
def expected(call):
    """Apply the triangle rule to the levels of the two sides, pair by pair."""
    in_a = levels(call.function == "j", call.momenta, call.a)
    if call.function == "n":
        return sum(in_a.values())
    in_b = levels(call.function == "j", call.momenta, call.b)
    two_k = 2 * call.rank
    pairs = 0
    for two_j, count in in_a.items():
        partners = range(abs(two_j - two_k), two_j + two_k + 1, 2)
        pairs += count * sum(in_b.get(other, 0) for other in partners)
    if call.a != call.b:
        return pairs
    return (pairs - sum(count for two_j, count in in_a.items() if two_j >= call.rank)) // 2


def check(ask, calls):
    for call, answer in zip(calls, ask(calls), strict=True):
        exact = expected(call)
        assert answer.denominator == 1, call
        if exact <= 10**13:
            assert answer == exact, call
        else:
            assert abs(answer / exact - 1) < 5e-14, call


def random_call(rng, max_l, most_subshells, ranks):
    """Draw subshells and occupations, and move up to three electrons to make the other side."""
    function = rng.choice("nllj")
    momenta = [rng.randint(0, max_l) for _ in range(rng.randint(1, most_subshells))]
    if function == "j":
        momenta = [2 * l + 1 for l in momenta]
    sizes = [capacity(function, momentum) for momentum in momenta]
    a = [rng.choice([0, 1, 2, size - 1, size, rng.randint(0, size)]) for size in sizes]
    if rng.random() < 0.5:
        a = [rng.randint(0, size) for size in sizes]
    b = list(a)
    for _ in range(rng.randint(0, 3)):
        source, target = rng.randrange(len(a)), rng.randrange(len(a))
        if b[source] > 0 and b[target] < sizes[target]:
            b[source] -= 1
            b[target] += 1
    return Call(function, tuple(momenta), tuple(a), tuple(b), rng.choice(ranks))


def test_published_counts(ask):
    calls = [
        Call("n", (2,), (4,), (4,)),
        Call("l", (2, 1), (4, 0), (3, 1)),
        Call("l", (3, 2), (7, 0), (6, 1)),
        Call("l", (1,), (2,), (2,)),
        Call("j", (1, 3, 3), (2, 3, 0), (1, 3, 1)),
    ]
    assert ask(calls) == [34, 1718, 277827, 5, 6]


def test_the_counts_are_those_of_termdb_lines(ask):
    rng = random.Random(1)
    calls, counts = [], []
    while len(calls) < 300:
        call = random_call(rng, 4, 3, [1, 2, 3])
        if call.function != "l" or not any(call.a) or n_states(call) > 10**15:
            continue
        sides = []
        for side in (call.a, call.b):
            pairs = enumerate(zip(call.momenta, side, strict=True))
            sides.append(" ".join(f"{5 + i}{'spdfg'[l]}{n}" for i, (l, n) in pairs if n))
        calls.append(call)
        # Parity allows one of the two kinds, and the routines leave it to the caller.
        counts.append(max(termdb.count_lines(*sides, f"{kind}{call.rank}") for kind in "EM"))
    assert ask(calls) == counts


@pytest.mark.parametrize(
    ("max_l", "most_subshells", "ranks"),
    [(3, 7, (1, 2, 3)), (12, 4, (1, 2, 3)), (12, 3, range(4, 11)), (1, 30, range(1, 11))],
)
def test_seeded_arrays(ask, max_l, most_subshells, ranks):
    rng = random.Random(max_l + most_subshells)
    calls = [random_call(rng, max_l, most_subshells, ranks) for _ in range(1500)]
    assert sum(10**11 < expected(call) <= 10**13 for call in calls) > 20
    assert sum(expected(call) > 10**13 for call in calls) > 20
    check(ask, calls)


def test_every_subshell_alone_and_facing_closed_subshells(ask):
    """With a single open subshell, no other factor damps the rounding errors of its table."""
    calls = []
    for l in range(13):
        for function, momentum, smallest in (("l", l, 0), ("j", 2 * l + 1, 1)):
            for n in range(capacity(function, momentum) + 1):
                calls.append(Call("n", (l,), (n,), (n,)))
                momenta = (momentum, *[smallest] * (n // 2))
                a, b = (n, *[0] * (n // 2)), (n % 2, *[2] * (n // 2))
                for rank in (1, 2, 3, 10):
                    calls.append(Call(function, (momentum,), (n,), (n,), rank))
                    calls.append(Call(function, momenta, a, b, rank))
    check(ask, calls)


def test_one_subshell_many_times_over(ask):
    """Here the rounding errors of the table add up, and a high rank cancels the most."""
    calls = []
    for function, momentum, n in [("l", 0, 1), ("l", 1, 3), ("l", 12, 1), ("j", 3, 2), ("j", 7, 3)]:
        for count in range(1, 51):
            side = (n,) * count
            calls += [Call(function, (momentum,) * count, side, side, k) for k in (1, 2, 9, 10)]
    check(ask, calls)


@pytest.mark.parametrize(
    ("function", "momentum", "n"), [("l", 12, 25), ("j", 25, 13), ("l", 12, 3), ("l", 6, 13)]
)
def test_the_largest_arrays_are_right_and_the_next_are_refused(ask, function, momentum, n):
    def repeated(count):
        b = (n - 1, n + 1, *[n] * (count - 2))
        return Call(function, (momentum,) * count, (n,) * count, b, rank=10)

    largest = max(count for count in range(2, 51) if n_states(repeated(count)) <= 10**180)
    check(ask, [repeated(largest), repeated(largest)._replace(rank=1)])
    assert ask([repeated(largest + 1), repeated(50)]) == [-1, -1]


def test_closed_and_empty_subshells_change_nothing(ask):
    l, a, b = (2, 1, *[12, 3] * 400), (4, 0, *[50, 0] * 400), (3, 1, *[50, 0] * 400)
    calls = [Call("l", l, a, b), Call("n", l, a, a), Call("l", (0, 0), (2, 0), (0, 2))]
    calls += [Call(function, (), (), ()) for function in "nlj"]
    assert ask(calls) == [1718, 34, 0, 1, 0, 0]


def test_impossible_input_and_input_out_of_range_give_minus_one(ask):
    calls = []
    for bad in (-INT_MAX - 1, -1, 13, INT_MAX):
        calls += [Call(function, (1, bad), (1, 0), (1, 0)) for function in "nl"]
    for bad in (-INT_MAX - 1, -3, -1, 0, 2, 26, 27, INT_MAX):
        calls.append(Call("j", (1, bad), (1, 0), (1, 0)))
    for function, too_many in (("n", 15), ("l", 15), ("j", 5)):
        for bad in (-INT_MAX - 1, -1, too_many, INT_MAX):
            calls.append(Call(function, (3,), (bad,), (bad,)))
        calls.append(Call(function, (1,) * 51, (1,) * 51, (1,) * 51))
    for function, too_many in (("l", 15), ("j", 5)):
        calls.append(Call(function, (3, 3), (1, 0), (2, -1)))
        calls.append(Call(function, (3, 3), (too_many - 1, 1), (too_many, 0)))
        calls.append(Call(function, (3, 1), (2, 0), (2, 1)))  # One side has an electron more.
        calls.append(Call(function, (3, 1), (2, 2), (2, 0)))
        for bad in (-INT_MAX - 1, -1, 0, 11, INT_MAX):
            calls.append(Call(function, (3, 1), (2, 0), (1, 1), rank=bad))
    assert ask(calls) == [-1] * len(calls)


def test_nothing_is_counted_before_init_and_a_second_init_is_harmless(ask):
    calls = [Call(function, (1,), (1,), (1,)) for function in "nlj"]
    assert ask([*calls, INIT, *calls, INIT, *calls], first=()) == [-1] * 3 + [2, 1, 0] * 2


def test_c_and_cpp_files_of_one_program_share_the_table(tmp_path):
    Path("count.c").write_text("""
        #include "termdb.h"
        #include "termdb.h"
        double count(int subshells) {
            const int l[] = {2, 1}, a[] = {4, 0}, b[] = {3, 1};
            return termdb_lines(subshells, l, a, b, 1);
        }""")
    Path("main.cpp").write_text("""
        #include <cstdio>
        #include "termdb.h"
        extern "C" double count(int subshells);
        int main() {
            termdb_init();
            std::printf("%g %g %g", count(2), count(-1), termdb_levels(0, nullptr, nullptr));
        }""")
    build(f"gcc -O2 -std=c99 {WARNINGS} -c count.c", tmp_path)
    assert succeed([build(f"g++ -O2 {WARNINGS} main.cpp count.o", tmp_path)]) == "1718 -1 1"


def test_fortran_refuses_arrays_of_different_sizes(tmp_path):
    Path("sizes.f90").write_text("""
        use termdb
        call termdb_init()
        print *, termdb_levels([2], [4, 0]), termdb_levels([2, 1], [4])
        print *, termdb_lines([2, 1], [4], [3, 1], 1), termdb_lines([2, 1], [4, 0], [4], 1)
        print *, termdb_lines_jj([3], [1, 0], [1, 0], 1)
        end""")
    printed = succeed([build(f"gfortran {TRAPS} termdb.f90 sizes.f90", tmp_path)])
    assert list(map(float, printed.split())) == [-1] * 5


@pytest.mark.parametrize(("language", "name"), [("fortran", "termdb.f90"), ("C", "termdb.h")])
def test_the_command_prints_or_writes_the_file_that_the_package_ships(run, language, name):
    shipped = (Path(termdb.__file__).parent / "routines" / name).read_text()
    assert run("routine", language).out == shipped
    written = run("routine", language, "--output", name)
    assert (written.status, written.out, written.err) == (0, "", f"wrote {name}\n")
    assert Path(name).read_text() == shipped


def test_an_unknown_language_or_a_missing_folder_is_named(run):
    Path("kept.h").write_text("mine")
    refused = run("routine", "rust", "--output", "kept.h")
    assert refused.status == 2 and "'rust': choose fortran, or c" in refused.err
    assert Path("kept.h").read_text() == "mine"
    assert "there is no folder" in run("routine", "c", "--output", "absent/termdb.h").err
