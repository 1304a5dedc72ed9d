import dataclasses
from collections import Counter
from fractions import Fraction
from math import comb

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import termdb
from termdb.engine.counts.block import compute_block
from termdb.engine.paper import routes
from termdb.notation.configuration import format_pattern
from tests import oracle
from tests.helpers import NINE


def as_dict(projections):
    return {(ml, int(2 * ms)): count for ml, ms, count in projections.table()}


def test_the_papers_table_for_d2_f3():
    c = termdb.compute("d2 f3")
    assert {two_s: [c.q(l, two_s / 2) for l in range(13)] for two_s in (1, 3, 5)} == oracle.D2F3
    assert (c.n_states, c.n_terms, c.n_levels) == (16380, 561, 1628)


@pytest.mark.parametrize(
    ("name", "ml", "ms", "count"),
    [
        ("f3", 0, 0.5, 17), ("p3 p1", 0, 0, 14), ("k8", 0, 0, 67189), ("d2 l1", -4, "1/2", 35),
        ("s1 p3 d5 f7 g9", 0, 0.5, 18297912590), ("s1 p3 d5 f7 g9", 40, Fraction(-1, 2), 10),
        ("f3", 9, 0.5, 0), ("f3", 0, 0, 0), ("f3", 0.5, 0.5, 0), ("f3", 0, 2.5, 0),
    ],
)  # fmt: skip
def test_the_papers_values_of_p(name, ml, ms, count):
    found = termdb.compute(name).p(ml, ms)
    assert (found, type(found)) == (count, int)


@given(oracle.subshell_lists())
def test_counts_equal_those_of_slater_determinants(subshells):
    c = termdb.compute(oracle.spell(subshells))
    terms = oracle.terms(subshells)
    assert as_dict(c.projections) == oracle.projections(subshells)
    assert {(t.l, t.two_s): q for t, q in c.terms.items()} == terms
    assert {2 * j: q for j, q in c.levels.items()} == oracle.levels(subshells)
    assert (c.hund_term.two_s, c.hund_term.l) == max((two_s, l) for l, two_s in terms)
    assert c.parity == ["even", "odd"][sum(l * n for l, n in subshells) % 2]


@given(st.lists(oracle.subshell_lists(500), min_size=1, max_size=8))
@settings(max_examples=30)
def test_the_bulk_path_gives_the_same_rows(cases):
    block = compute_block([format_pattern(termdb.parse(oracle.spell(s)).pattern) for s in cases])
    for i, subshells in enumerate(cases):
        p = {key: n for key, n in oracle.projections(subshells).items() if min(key) >= 0}
        assert {(ml, s): n for k, s, ml, n in block.projections[0].tolist() if k == i} == p
        assert {(l, s): n for k, s, l, n in block.terms[0].tolist() if k == i} == oracle.terms(
            subshells
        )
        assert {j: n for k, j, n in block.levels[0].tolist() if k == i} == oracle.levels(subshells)


@given(oracle.subshell_lists(10**60, highest_l=9, longest=6))
@settings(max_examples=60)
def test_sum_rules_hold_at_any_size(subshells):
    c = termdb.compute(oracle.spell(subshells))
    states = oracle.n_states(subshells)
    assert sum((2 * t.l + 1) * t.multiplicity * q for t, q in c.terms.items()) == states
    assert sum((2 * j + 1) * q for j, q in c.levels.items()) == states == c.n_states
    assert int(c.projections.counts.sum()) == states


@pytest.mark.parametrize("count", [7, 8, 15, 16, 31, 32, 55, 56, 62, 63, 64, 65, 200])
def test_counts_are_exact_on_both_sides_of_each_slot_width(count):
    c = termdb.compute("s1 " * count)
    assert c.projections.counts.tolist() == [[comb(count, k) for k in range(count + 1)]]


@given(oracle.subshell_lists(3000, longest=2))
@settings(max_examples=40)
def test_holes_count_like_electrons(subshells):
    holes = [(l, 4 * l + 2 - n) for l, n in subshells]
    assert as_dict(termdb.compute(oracle.spell(holes)).projections) == oracle.projections(subshells)


@pytest.mark.parametrize("method", routes.ROUTES)
def test_each_of_the_papers_routes_counts_determinants(method):
    for l in range(3):
        for n in range(4 * l + 3):  # Past half filling too, which the fast path never sees.
            grid = routes.ROUTES[method](l, n)
            found = {(i - l * n, 2 * j - n): c for (i, j), c in np.ndenumerate(grid) if c}
            assert found == oracle.projections([(l, n)])
    for name in ("k8", "s1 p3 d5 f7 g9", "3d2 4f11", "f7 f7 g9 g9 h11", "1s2"):
        assert termdb.projections(name, method) == termdb.projections(name)


@pytest.mark.parametrize(
    ("name", "method"), [("z41", "partitions"), ("z41", "bell"), ("[60]121", "recurrence")]
)
def test_a_route_that_would_take_too_long_says_so(name, method):
    with pytest.raises(termdb.LimitError, match=method):
        termdb.projections(name, method)


def test_nine_half_filled_subshells_pass_two_to_the_63():
    c = termdb.compute(NINE)
    assert c.n_states == oracle.n_states([(l, 2 * l + 1) for l in range(9)]) > 2**141
    for two_ms in (1, 41, 81):  # At fixed M_S, choose the spin-up electrons' number per subshell.
        ways = Counter({0: 1})
        for n in range(1, 18, 2):
            grown = Counter()
            for up, count in ways.items():
                for k in range(n + 1):
                    grown[up + k] += count * comb(n, k) ** 2
            ways = grown
        assert sum(c.p(ml, two_ms / 2) for ml in c.projections.ml) == ways[(81 + two_ms) // 2]


@pytest.mark.parametrize("text", ["2*3", "1s1 2*7 3*2", "3*16 4f1", "4*3", "2*4", "3*6"])
def test_a_superconfigurations_totals_are_its_members_sums(text):
    total = termdb.compute(text)
    expected = Counter()
    for name in termdb.parse(text).names():
        expected.update(oracle.projections(oracle.subshells_of(name)))
    assert as_dict(total.projections) == expected
    assert total.parity is None
    assert total.cumulant(2, 0) == Fraction(
        sum(n * ml**2 for (ml, _), n in expected.items()), expected.total()
    )


def test_totals_of_a_superconfiguration_too_large_to_list():
    c = termdb.compute("3*9 4*16 5*25")
    assert sum((2 * j + 1) * q for j, q in c.levels.items()) == comb(18, 9) * comb(32, 16) * comb(
        50, 25
    )


@pytest.mark.parametrize(("n", "electrons"), [(1000, 6), (100, 12), (7, 49), (6, 40)])
def test_a_whole_shell_has_the_variance_of_sampling_without_replacement(n, electrons):
    c, places = termdb.compute(f"{n}*{electrons}"), 2 * n * n
    assert int(c.projections.counts.sum()) == comb(places, electrons)
    one_electron = Fraction(sum(2 * (n - abs(m)) * m * m for m in range(1 - n, n)), places)
    assert c.cumulant(2, 0) == one_electron * electrons * Fraction(places - electrons, places - 1)


def test_seniorities_of_d_subshells():
    def by_seniority(name):
        found = {}
        for (term, v), count in termdb.seniority(name).items():
            found.setdefault(v, []).extend([str(term)] * count)
        return {v: " ".join(terms) for v, terms in found.items()}

    assert by_seniority("3d7") == {1: "2D", 3: "2P 2D 2F 2G 2H 4P 4F"}
    assert by_seniority("d4") == {0: "1S", 2: "1D 1G 3P 3F", 4: "1S 1D 1F 1G 1I 3P 3D 3F 3G 3H 5D"}
    with pytest.raises(termdb.InputError, match="one open subshell"):
        termdb.seniority("d2 f1")


@given(oracle.subshell_lists(2000))
@settings(max_examples=40)
def test_jj_levels_are_those_of_jj_determinants_and_add_up(subshells):
    total = Counter()
    for spelling, levels in termdb.jj_levels(oracle.spell(subshells)).items():
        groups = []
        for word in spelling.split():
            l = oracle.LETTERS.index(word[2])
            groups.append((oracle.states_of(2 * l + int(word[3] + "1"), 0), int(word[4:])))
        expected = oracle.peel(oracle.determinants(groups))
        assert {(2 * j, 0): q for j, q in levels.items()} == expected
        total.update({2 * j: q for j, q in levels.items()})
    assert total == oracle.levels(subshells)


def test_a_subconfiguration_may_leave_a_subshell_whole():
    # 2p5 has j = 1/2 and 3/2; each couples with j = 5/2.
    assert dict(termdb.subconfiguration_levels("2p5 3d+1")) == {1: 1, 2: 2, 3: 2, 4: 1}
    assert dict(termdb.subconfiguration_levels("5d9<3/2>")) == {1.5: 1}


@pytest.mark.parametrize(
    ("two_u", "two_v", "n"),
    [
        (7, 1, 4),
        (7, 0, 4),
        (3, 3, 5),
        (5, 3, 3),
        (2, 4, 12),
        (0, 5, 2),
        (4, 1, 0),
        (4, 2, 15),
        (0, 0, 1),
    ],
)
def test_a_general_shell_counts_determinants(two_u, two_v, n):
    found = termdb.shell(Fraction(two_u, 2), two_v / 2, n)
    expected = oracle.peel(oracle.determinants([(oracle.states_of(two_u, two_v), n)]))
    assert {(2 * u, 2 * v): q for (u, v), q in found.items()} == expected


def test_results_cannot_be_changed():
    c = termdb.compute("p2")
    with pytest.raises(dataclasses.FrozenInstanceError):
        c.n_terms = 4
    with pytest.raises(ValueError, match="read-only"):
        c.projections.counts[0, 0] = 1
    with pytest.raises(TypeError):
        c.terms[termdb.Term(0, 0)] = 2


def test_results_show_in_notebooks_and_go_to_pandas():
    c = termdb.compute("p2")
    assert "<td>3P</td>" in c.terms._repr_html_() and "<th>n_levels</th>" in c._repr_html_()
    assert c.levels.to_pandas().values.tolist() == [[0, 2], [1, 1], [2, 2]]
    assert termdb.compute("s1 " * 70).to_pandas().n_states[0] == 2**70
    assert (c.terms["3P"], c.levels["2"], c.terms.get("5D"), c.terms.get("?")) == (1, 2, None, None)
