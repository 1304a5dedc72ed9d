"""A model's arrays and sub-arrays are those found pair by pair, and level by level."""

import csv
import io
import tracemalloc
from collections import Counter
from functools import cache
from itertools import combinations_with_replacement, islice, product
from pathlib import Path

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import termdb
from termdb import Excitation, InputError, LimitError, TermdbWarning
from termdb.common.progress import listening
from tests import oracle, selections
from tests.models.test_totals import model_of

pytestmark = pytest.mark.filterwarnings("ignore::termdb.TermdbWarning")

MULTIPOLES = ["E1", "M1", "E2", "M2", "E3"]


def subshell_name(n, l):
    return f"{n}{oracle.LETTERS[l]}"


def expected_arrays(names, multipole, keeps=lambda name, two_j: True):
    rows = []
    rank = int(multipole[1:])
    for a, b in combinations_with_replacement(names, 2):
        if not selections.is_array(a, b, multipole):
            continue
        first, second = Counter(oracle.occupations(a)), Counter(oracle.occupations(b))
        moved = [*(first - second), *(second - first)]
        if moved != sorted(moved):
            a, b = b, a
        subshells = [subshell_name(*key) for key in sorted(moved)] or [None, None]
        levels = []
        for name in (a, b):
            levels.append({j: n for j, n in selections.levels_of(name).items() if keeps(name, j)})
        n_lines = count_pairs(levels[0], None if a == b else levels[1], rank)
        if n_lines:
            rows.append((a, b, multipole, *subshells, n_lines))
    return rows


def count_pairs(first, second, rank):
    return selections.pairs(first, second, lambda x, y: abs(x - y) <= 2 * rank <= x + y)


def splits(name):
    """Yield each sub-configuration as sorted ((n, ℓ, 2j), electrons)."""
    choices = []
    for (n, l), electrons in oracle.occupations(name).items():
        lowers = [k for k in range(electrons + 1) if k <= 2 * l and electrons - k <= 2 * l + 2]
        choices.append([{(n, l, 2 * l - 1): k, (n, l, 2 * l + 1): electrons - k} for k in lowers])
    for parts in product(*choices):
        yield tuple(sorted(sum(map(Counter, parts), Counter()).items()))


@cache
def jj_levels(split):
    groups = [(oracle.states_of(two_j, 0), electrons) for (_, _, two_j), electrons in split]
    return {two_j: n for (two_j, _), n in oracle.peel(oracle.determinants(groups)).items()}


def jj_name(n, l, two_j):
    return subshell_name(n, l) + ("+" if two_j > 2 * l else "-")


def expected_sub_arrays(names, multipole, keeps=lambda two_j: True):
    rank = int(multipole[1:])
    rows = []
    everything = [split for name in names for split in splits(name)]
    for a, b in product(everything, repeat=2):
        moved = [*(Counter(dict(a)) - Counter(dict(b))).elements()]
        moved += (Counter(dict(b)) - Counter(dict(a))).elements()
        if a == b:
            candidates = [(key, key) for key, electrons in a if electrons <= key[2]]
        elif len(moved) == 2 and moved == sorted(moved):
            candidates = [moved]
        else:
            continue
        if not any(
            selections.drives(multipole, l, other_l) and abs(j - other_j) <= 2 * rank <= j + other_j
            for (_, l, j), (_, other_l, other_j) in candidates
        ):
            continue
        levels = [{j: n for j, n in jj_levels(side).items() if keeps(j)} for side in (a, b)]
        n_lines = count_pairs(levels[0], None if a == b else levels[1], rank)
        sides = [" ".join(f"{jj_name(*key)}{k}" for key, k in side) for side in (a, b)]
        subshells = [jj_name(*key) for key in moved] or [None, None]
        if n_lines:
            rows.append((*sides, multipole, *subshells, n_lines))
    return rows


@given(selections.cases(), st.sampled_from(MULTIPOLES), st.sampled_from([None, 2]), st.booleans())
@settings(max_examples=70)
def test_the_arrays_are_the_pairs_that_one_electron_joins(case, multipole, max_j, listed):
    names = case.members()
    assume(0 < len(names) <= 80)
    expected = expected_arrays(names, multipole, lambda _, two_j: two_j <= 2 * (max_j or 99))
    assume(expected)
    model = termdb.model(names, max_j=max_j) if listed else model_of(case, max_j=max_j)
    assert Counter(model.arrays(multipole)) == Counter(expected)
    large = [row for row in expected if row[-1] >= 10]
    assert Counter(model.arrays(multipole, min_lines=10)) == Counter(large)


@given(selections.cases(), st.sampled_from(MULTIPOLES), st.sampled_from([None, 2]))
@settings(max_examples=50)
def test_the_sub_arrays_are_those_summed_level_by_level(case, multipole, max_j):
    names = case.members()
    assume(0 < sum(1 for name in names for _ in splits(name)) <= 60)
    expected = expected_sub_arrays(names, multipole, lambda two_j: two_j <= 2 * (max_j or 99))
    assume(expected)
    model = model_of(case, max_j=max_j)
    assert Counter(model.arrays(multipole, jj=True)) == Counter(expected)
    large = [row for row in expected if row[-1] >= 5]
    assert Counter(model.arrays(multipole, jj=True, min_lines=5)) == Counter(large)


@pytest.mark.parametrize("rules", [{}, {"max_j": 1}, {"where": "5*<=1", "min_j": 9}])
@pytest.mark.parametrize(("count", "multipoles"), [(1, "E1"), (40, "E1,M1"), (700, "E2")])
def test_the_top_of_a_large_model_is_the_top_of_all_its_arrays(count, multipoles, rules):
    model = termdb.model(ions="O III", excite=Excitation(3, 5, sources="all"), **rules)
    assert model.n_configurations > 700
    largest = sorted(model.arrays(multipoles), key=lambda row: -row.n_lines)[:count]
    expected = [(*row[:3], row.n_lines) for row in largest]
    assert [row[:4] for row in model.top(count, multipoles)] == expected


def test_a_slow_model_reports_its_progress_to_the_end():
    reports = []
    with listening(lambda *report: reports.append(report)):
        termdb.model(ions="O III", excite=Excitation(2, 4)).lines()
    last_of_task = {task: (done, total) for task, done, total in reports}
    assert {"merging the references", "counting levels", "counting lines"} <= last_of_task.keys()
    assert all(done == total for done, total in last_of_task.values())


def test_listed_members_join_those_of_a_superconfiguration():
    model = termdb.model(["2*2", "2p 3d", "2s 5s", "2p 5s"])
    names = list(map(str, model))
    expected = [row for each in ("E1", "M1") for row in expected_arrays(names, each)]
    assert Counter(model.arrays("E1,M1")) == Counter(expected)


def test_grasps_lists_keep_their_own_ranges_of_j_and_their_pairs_of_electrons():
    lists = ["2s(2,*)2p(1,*)\n\n3s,3p,3d\n1,3\n-2\n", "2s(1,*)2p(2,*)\n\n3s,3p,3d\n3,5\n-2\n"]
    Path("in").write_text("*\n0\n" + "y\n".join(lists) + "n\n")
    model = termdb.model(files="in")
    names = list(map(str, model))

    def keeps(name, two_j):
        is_odd = selections.parity_of(oracle.occupations(name)) == "odd"
        return two_j in ((1, 3) if is_odd else (3, 5))

    for multipole in ("E1", "E2"):
        expected = expected_arrays(names, multipole, keeps)
        assert len(expected) > 3
        assert Counter(model.arrays(multipole)) == Counter(expected)


def test_members_need_no_principal_numbers():
    model = termdb.model(["d4", "p1 d3"])
    assert list(model.arrays()) == [("p1 d3", "d4", "E1", "p", "d", 1718)]
    assert sum(row.n_lines for row in model.arrays(jj=True)) == 859
    with pytest.raises(InputError, match="give the principal numbers"):
        termdb.model(["p2 p1", "p2 d1"]).arrays(jj=True)


@pytest.mark.parametrize("core", ["4f7 5g7 6f1", "4f7 5g9 6h11 7i13 8k2"])
def test_counts_past_machine_integers_are_exact(core):
    a, b = f"{core} 9d2 9f1", f"{core} 9d1 9f2"
    levels = [dict(termdb.compute(side).levels) for side in (a, b)]
    expected = selections.pairs(*levels, lambda x, y: abs(x - y) <= 1 <= x + y)
    assert expected > 2**63
    model = termdb.model([a, b])
    assert [row.n_lines for row in model.arrays()] == [expected]
    assert model.top(1)[0][3] == model.lines()[0][2] == expected


@pytest.mark.parametrize(
    ("a", "b", "n_sub_arrays", "n_lines"),
    [("2p5", "2p4 3d", 6, 22), ("3d4", "3d3 4p", 12, 859), ("4f4", "4f3 5d", 12, 6495)],
)
def test_the_sub_arrays_are_as_many_as_in_facs_uta_mode(a, b, n_sub_arrays, n_lines):
    rows = termdb.lines_jj(a, b).rows
    assert (len(rows), sum(row[-1] for row in rows)) == (n_sub_arrays, n_lines)
    assert rows == termdb.lines_jj(b, a).rows == list(termdb.model([a, b]).arrays(jj=True))
    assert n_lines < termdb.count_lines(a, b)


@pytest.mark.parametrize("names", [["2p3 3d1", "2p2 3d2"], ["2p2 3d2"], ["2p2 3d1", "2p2 4d1"]])
def test_two_sub_configurations_have_just_their_own_sub_array(names):
    expected = [row for each in ("E1", "M1", "E2") for row in expected_sub_arrays(names, each)]
    sides = sorted({side for row in expected for side in row[:2]})
    for a, b in product(sides, repeat=2):
        own = [row for row in expected if sorted(row[:2]) == sorted([a, b])]
        assert termdb.lines_jj(a, b).rows == own


@pytest.mark.parametrize("multipole", MULTIPOLES)
@pytest.mark.parametrize(
    ("a", "b"), [("2*3", "2*2 3*1"), ("3*2", "3*2"), ("(2p 3d)2", "(2s 2p)2"), ("2p2", "2*1 3*1")]
)
def test_the_sub_arrays_of_superconfigurations_join_a_member_of_each(a, b, multipole):
    in_a, in_b = [set(map(str, termdb.model(side))) for side in (a, b)]
    expected = []
    for row in expected_sub_arrays(sorted(in_a | in_b), multipole):
        first, second = [str(termdb.Configuration.parse(side)) for side in row[:2]]
        if (first in in_a and second in in_b) or (first in in_b and second in in_a):
            expected.append(row)
    assert Counter(termdb.lines_jj(a, b, multipole).rows) == Counter(expected)


def test_an_empty_range_of_j_is_blamed_on_the_electrons_only_if_they_are_the_cause(run):
    assert "integer" not in run("model", "2s", "--min-j", "3/2", "--max-j", "7/2").err
    assert "half-integer" in run("model", "2p", "--min-j", "1", "--max-j", "1").err


def test_lines_without_jj_answers_for_the_parents_and_names_the_option(run):
    sides = ["2p-2 2p+3", "2p-1 2p+3 3d-1"]
    whole = run("lines", *sides, "-f", "json")
    assert whole.rows[0]["n_lines"] == termdb.count_lines("2p5", "2p4 3d")
    assert "--jj" in whole.err
    assert [row["n_lines"] for row in run("lines", *sides, "--jj", "-f", "json").rows] == [6]
    with pytest.warns(TermdbWarning, match="lines_jj"):
        termdb.lines(*sides)


def test_lines_jj_fills_in_the_core_of_an_ion(run):
    (row,) = run("lines", "--ion", "Fe XVII", "2p-1 2p+4 3d-1", "--jj", "-f", "json").rows
    assert row["configuration_b"] == "1s+2 2s+2 2p-1 2p+4 3d-1"
    assert (row["from_subshell"], row["to_subshell"], row["n_lines"]) == ("2p-", "3d-", 1)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["model", "2*2", "--jj"], "go with --arrays"),
        (["model", "2*2", "--min-lines", "2"], "go with --arrays"),
        (["model", "2*2", "--arrays", "--min-lines", "0"], "give --min-lines a value"),
        (["model", "2*2", "--arrays", "--min-j", "7"], "no level has"),
        (["lines", "5*25", "5*24 6s", "--jj"], "termdb model --arrays --jj"),
        (["lines", "2*2", "3s", "--jj"], "equal numbers of electrons"),
        (["model", "3*2", "--where", "(3s 3p)>1"], "3[s,p]>6"),
        (["lines", "2p2", "2p 3s", "--jj", "--order", "2"], "no estimate"),
        (["lines", "2p2", "3s", "--jj"], "equal numbers of electrons"),
    ],
)
def test_a_request_that_makes_no_sense_prints_no_row(arguments, message, run):
    outcome = run(*arguments)
    assert (outcome.status, outcome.out) == (2, "")
    assert message in " ".join(outcome.err.split())


def test_the_command_writes_the_rows_and_no_database(run):
    outcome = run("model", "2p5", "2p4 3d", "--arrays", "--multipole", "E1,M1", "-f", "csv")
    heading, *rows = csv.reader(io.StringIO(outcome.out))
    assert heading == list(termdb.ArrayRow._fields)
    assert rows[:2] == [
        ["2p5", "2p4 3d1", "E1", "2p", "3d", "34"],
        ["2p5", "2p5", "M1", "", "", "1"],
    ]
    assert not list(Path().iterdir())
    assert (
        "no array has 35 lines" in run("model", "2p5", "2p4 3d", "--arrays", "--min-lines", 35).err
    )


def test_an_impossible_size_is_refused_before_the_first_row():
    huge = termdb.model(ions="Fe II", excite=Excitation(6, 9, sources="all"))
    with pytest.raises(LimitError, match="force=True"):
        huge.arrays()
    with pytest.raises(LimitError, match="sub-configurations times"):
        termdb.model("3*9 4*16 5*4").arrays(jj=True)
    assert next(termdb.model("3*9 4*16 5*4", force=True).arrays(jj=True)).n_lines > 0


@given(selections.cases())
@settings(max_examples=40)
def test_the_limit_counts_every_sub_configuration(case):
    from termdb.engine.models.subconfigurations import count_in_diagram, count_in_name

    names = case.members()
    assume(0 < len(names) <= 300)
    plan = model_of(case).plan
    counted = count_in_diagram(plan.diagram) + sum(map(count_in_name, plan.listed))
    assert counted == sum(1 for name in names for _ in splits(name))


def test_the_first_rows_of_a_vast_model_need_little_memory():
    vast = termdb.model(ions="Fe II", excite=Excitation(6, 9, sources="all"), force=True)
    tracemalloc.start()
    try:
        assert sum(1 for _ in islice(vast.arrays(), 1000)) == 1000
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert vast.n_configurations > 10**9
    assert peak < 100e6
