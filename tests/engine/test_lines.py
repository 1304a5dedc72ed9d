import math
from collections import Counter

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import termdb
from benchmarks import estimators
from tests import oracle

RANKS = {"E1": 1, "M1": 1, "E2": 2}


@pytest.mark.parametrize(
    ("a", "b", "multipole", "count"),
    [
        ("d4", "d3 p", "E1", 1718), ("d6", "d5 f", "E1", 5470), ("f7", "f6 d", "E1", 277827),
        ("2p2", "2p2", "M1", 5), ("2p2", "2p2", "E2", 7), ("1s2", "2s2", "M1", 0), ("1s2", "1s2", "E2", 0),
    ],
)  # fmt: skip
def test_known_numbers_of_lines(a, b, multipole, count):
    assert termdb.count_lines(a, b, multipole) == termdb.count_lines(b, a, multipole) == count


@given(oracle.subshell_lists(300), st.integers(0, 4), st.sampled_from(list(RANKS)))
@settings(max_examples=150)
def test_lines_equal_a_level_by_level_count(a, l, multipole):
    b = [*a[:-1], (a[-1][0], a[-1][1] - 1), (l, 1)]
    allowed = (a[-1][0] + l) % 2 == (multipole == "E1")
    found = termdb.lines(oracle.spell(a), oracle.spell(b), multipole)
    assert (found.n_lines, found.n_multiplets) == (
        oracle.lines(a, b, RANKS[multipole]) if allowed else (0, 0)
    )


@given(oracle.subshell_lists(1000), st.sampled_from(["M1", "E2"]))
def test_lines_within_a_configuration_are_pairs_of_its_levels(a, multipole):
    found = termdb.lines(oracle.spell(a), oracle.spell(a), multipole)
    assert (found.n_lines, found.n_multiplets) == oracle.lines(a, None, RANKS[multipole])


@pytest.mark.parametrize("core", ["f7 g9 h11", "f7 g9 h11 i13", "f7 g9 h11 i13 k15"])
def test_lines_stay_exact_past_two_to_the_63(core):
    a, b = (termdb.compute(f"{core} {outer}") for outer in ("s1", "p1"))
    expected = sum(
        p * q for j, p in a.levels.items() for k, q in b.levels.items() if abs(j - k) <= 1 <= j + k
    )
    assert termdb.count_lines(a, b) == expected > 2**63


def test_unequal_numbers_of_electrons_are_both_named():
    with pytest.raises(termdb.InputError, match=r"4 electrons.*has 22"):
        termdb.count_lines("3d4", "[Ar] 3d3 4p")


@pytest.mark.parametrize(
    ("a", "b", "multipole", "words"),
    [
        ("3d4", "3d3 4s", "E1", "opposite parities"),
        ("3d4", "3d3 4p", "E2", "equal parities"),
        ("3d4", "3d2 4s 4p", "E1", "configuration mixing"),
        ("3d4 4s", "3d4 4f", "E1", "configuration mixing"),
        ("3d4 4s", "3d4 5s", "E2", "configuration mixing"),
        ("2p", "3d", "E1", "under 1,000 lines"),
        ("d2 l1", "d1 p1 l1", "E1", "high ℓ (here 8)"),
    ],
)
def test_notes_say_what_to_beware_of(a, b, multipole, words):
    assert any(words in note for note in termdb.lines(a, b, multipole).notes)


def test_a_refused_order_is_named_as_python_writes_it():
    with pytest.raises(termdb.InputError, match="leave out order="):
        termdb.lines("2s", "2p", estimator="bauche", order=2)


def test_an_ordinary_array_has_no_notes_and_the_views_order():
    found = termdb.lines("3d3 4p", "3d4")
    assert (found.notes, str(found.configuration_a)) == ((), "3d4")


def test_estimates_follow_their_formulas():
    product = Counter()
    for (ml, two_ms), p in oracle.projections([(2, 4)]).items():
        for (nl, two_ns), q in oracle.projections([(2, 3), (1, 1)]).items():
            product[ml + nl + (two_ms + two_ns) / 2] += p * q
    g = product.total()
    v, m4, m6 = (sum(count * m**r for m, count in product.items()) / g for r in (2, 4, 6))
    k4, k6 = m4 - 3 * v**2, m6 - 15 * m4 * v + 30 * v**3

    def lines(c4=0, c6=0, c8=0):
        x = np.array([1, 2]) / math.sqrt(v)
        bracket = np.polynomial.hermite_e.hermeval(x, [1, 0, 0, 0, c4, 0, c6, 0, c8])
        return -np.diff(g * np.exp(-x * x / 2) / math.sqrt(2 * math.pi * v) * bracket)[0]

    c4, c6 = k4 / (24 * v**2), k6 / (720 * v**3)
    for estimator, order, expected in [
        ("edgeworth", None, lines(c4, c6, k4**2 / (1152 * v**4))),
        ("edgeworth", 1, lines()),
        ("edgeworth", 2, lines(c4)),
        ("gram-charlier", None, lines(c4)),
        ("gram-charlier", 3, lines(c4, c6)),
        ("bauche", None, 3 * g * v**-1.5 * (1 - 1 / v) / math.sqrt(8 * math.pi)),
    ]:
        found = termdb.lines("d4", "d3 p1", "E1", estimator, order).estimate
        assert found == pytest.approx(expected, rel=1e-10)


@pytest.mark.parametrize("multipole", ["M1", "E2"])
def test_higher_orders_close_in_on_a_large_array(multipole):
    arrays = [termdb.lines("d5 f7", "d5 f7", multipole, order=order) for order in (1, 3, 6)]
    errors = [abs(array.estimate / array.n_lines - 1) for array in arrays]
    assert errors[0] > 10 * errors[1] > 100 * errors[2]


def test_the_default_estimate_is_as_good_as_promised():
    errors = estimators.errors(400)["10,000 or more"]
    middle, tail = np.percentile(errors, [50, 95], axis=0)[:, 0]
    assert len(errors) > 200 and middle < 0.05 and tail < 0.5


def test_only_an_estimate_that_is_off_is_called_poor():
    close = termdb.lines("2p", "3s")
    assert close.n_lines == 2 and abs(close.estimate - 2) < 0.02 and not close.notes
    far = termdb.lines("3d", "4f")
    assert far.n_lines == 3 and f"{far.estimate / 3 - 1:+.1%} off" in far.notes[0]
