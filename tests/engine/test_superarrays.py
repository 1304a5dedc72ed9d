"""Large sums between superconfigurations, which need several primes and several batches."""

from itertools import product

import numpy as np
import pytest

import termdb
from termdb.common.progress import listening
from termdb.engine.lines import modular

HALF_FULL = "3d5 4f7 5g9 6h11 7i13 8k15"
WIDE = " ".join(f"{n}i3" for n in range(7, 26))


@pytest.mark.parametrize("multipole", ["E1", "M1", "E2"])
@pytest.mark.parametrize("other_shell", [1, 2])
def test_large_counts_are_the_sums_over_the_arrays(multipole, other_shell):
    members = {1: ["1s"], 2: ["2s", "2p"]}
    pairs = {tuple(sorted(pair)) for pair in product(members[2], members[other_shell])}
    lines = multiplets = 0
    for a, b in pairs:
        array = termdb.lines(f"{a} {HALF_FULL}", f"{b} {HALF_FULL}", multipole)
        if not any("mixing" in note for note in array.notes):
            lines += array.n_lines
            multiplets += array.n_multiplets
    found = termdb.lines(f"2*1 {HALF_FULL}", f"{other_shell}*1 {HALF_FULL}", multipole)
    assert (found.n_lines, found.n_multiplets) == (lines, multiplets)


def test_half_filled_shells_have_the_counts_that_multiplying_whole_polynomials_gives():
    found = termdb.lines("5*25 6*10", "5*24 6*11")
    assert found.n_lines == 324514924760812582114941226919226661914005846
    assert found.n_multiplets == 1745277557441903198843727743579706734392943


def test_a_long_sum_of_the_largest_residues_does_not_overflow():
    (prime,) = modular._primes_with_roots(2, bound=1)
    factor = modular.SubshellProduct(0, 1, 1)
    layers = [{"first": [("start", factor)]}, {"total": [("first", factor)] * 1000}]
    minus_one = np.array([prime - 1])
    assert modular._evaluate(layers, {factor: minus_one}, prime).tolist() == [1000]


@pytest.mark.parametrize(
    ("a", "b", "order", "task"),
    [
        ("4*16 5*5", "4*15 5*6", None, "counting E1 multiplets"),
        (f"2s {WIDE}", f"2p {WIDE}", None, "joining subshells"),
        ("3d3 4p", "3d2 4p2", 15, "computing cumulants"),
    ],
)
def test_slow_work_reports_its_progress_up_to_the_end(a, b, order, task):
    reports = []
    with listening(lambda *report: reports.append(report)):
        termdb.lines(a, b, order=order)
    shares = [done / total for name, done, total in reports if name == task]
    assert any(0 < share < 1 for share in shares) and shares[-1] == 1
