"""Supershells and alternatives name the configurations that are found by writing them out."""

from collections import Counter
from itertools import chain, product
from pathlib import Path

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import termdb
from termdb import Excitation, InputError, NotationError, TermdbWarning
from termdb.notation import read, read_each
from tests import oracle, selections

pytestmark = pytest.mark.filterwarnings("ignore::termdb.TermdbWarning")

SUBSHELLS = [(2, 0), (2, 1), (3, 0), (3, 1), (3, 2), (4, 0)]


@st.composite
def with_supershells(draw, electrons):
    """Return the text of some supershells and subshells, and the names of their members."""
    owners = draw(st.lists(st.integers(0, 3), min_size=6, max_size=6))
    groups = [
        [key for key, its in zip(SUBSHELLS, owners, strict=True) if its == k] for k in range(3)
    ]
    groups = [group for group in groups if group]
    assume(groups)
    held = Counter(draw(st.integers(0, len(groups) - 1)) for _ in range(electrons))
    words, choices = [], []
    for index, group in enumerate(groups):
        names = " ".join(f"{n}{oracle.LETTERS[l]}" for n, l in group)
        words.append(f"({names}){held[index]}")
        ways = product(*[range(4 * l + 3) for _, l in group])
        choices.append(
            [list(zip(group, way, strict=True)) for way in ways if sum(way) == held[index]]
        )
    members = [oracle.name_of(dict(chain(*parts))) for parts in product(*choices)]
    assume(1 < len(members) <= 40)
    return " ".join(words), members


@given(st.integers(1, 4).flatmap(with_supershells))
@settings(max_examples=80)
def test_the_totals_are_the_sums_over_every_way_to_share(case):
    text, members = case
    spec = termdb.parse(text)
    assert sorted(spec.names()) == sorted(map(str, termdb.model(text))) == sorted(members)
    assert spec.count() == len(members)
    assert termdb.parse(str(spec)) == spec
    terms = Counter()
    for name in members:
        terms.update(selections.terms_of(tuple(sorted(oracle.subshells_of(name)))))
    assert {(t.l, t.two_s): n for t, n in termdb.compute(text).terms.items()} == terms


def test_a_supershell_that_is_more_than_half_full_counts_by_its_holes():
    holes = termdb.compute("(3d 4s 4p)16")
    assert dict(holes.terms) == dict(termdb.compute("(3d 4s 4p)2").terms)
    assert holes.n_states == 153


@given(
    st.integers(1, 3).flatmap(lambda k: st.tuples(with_supershells(k), with_supershells(k))),
    st.sampled_from(["E1", "M1", "E2"]),
    st.booleans(),
)
@settings(max_examples=120)
def test_the_lines_are_the_sums_over_pairs_of_members(cases, multipole, same):
    (a, in_a), (b, in_b) = cases[0], cases[0 if same else 1]
    pairs = {tuple(sorted(pair)) for pair in product(in_a, in_b)}
    counts = [selections.array(*p, multipole) for p in pairs if selections.is_array(*p, multipole)]
    found = termdb.lines(a, b, multipole)
    assert found.n_lines == sum(lines for lines, _ in counts)
    assert found.n_multiplets == sum(multiplets for _, multiplets in counts)


@given(st.integers(1, 3).flatmap(with_supershells), st.sampled_from([None, "all"]))
@settings(max_examples=30)
def test_exciting_a_supershell_excites_each_member(case, sources):
    text, members = case
    singles = Excitation(1, 4, sources=sources)
    expected = {name for member in members for name in termdb.excite(member, singles)}
    assert sorted(termdb.excite(text, singles)) == sorted(expected)


@pytest.mark.parametrize(
    "text", ["(2s 2p)7 (3s 3p 3d)1", "(2s2p)^7(3s3p3d)^1", "(2s.2p)⁷ 3*1", "(2S 2P)7 (3D 3S 3P)1"]
)
def test_a_supershell_of_a_whole_shell_is_that_shell(text):
    assert termdb.parse(text) == termdb.parse("2*7 3*1")


def test_supershells_take_facs_conditions():
    assert list(map(str, termdb.model("(3d 4s)7;4s>0"))) == ["3d6 4s1", "3d5 4s2"]
    with pytest.raises(InputError, match="leave no configuration"):
        termdb.model("(3d 4s)7;3d<5")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("(2s 3s)5", "hold 4"),
        ("(2s 2s)1", "2s appears twice"),
        ("(3d 3f)1", "3f does not exist"),
        ("(3d 4s)2 4s", "4s1 lies inside"),
        ("(3d 4s)0 4s", "which is empty"),
        ("(3d 4s)2 4*1", "both have 4s"),
        ("(3d 4s)2 (4s 4p)1", "both have 4s"),
        ("(3d,4s)2", r"write \(3d 4s\)2"),
    ],
)
def test_an_impossible_supershell_is_refused(text, message):
    with pytest.raises(NotationError, match=message):
        termdb.parse(text)


def test_too_many_sharings_or_alternatives_are_refused():
    with pytest.raises(InputError, match="span fewer shells"):
        termdb.model("(" + " ".join(f"{n}d" for n in range(3, 30)) + ")9")
    with pytest.raises(InputError, match="alternatives are past"):
        termdb.model(" ".join(f"({n}s,{n}p)" for n in range(2, 200)))


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("4f4 (6s,6p)", ["4f4 6s1", "4f4 6p1"]),
        ("4f4{6s, 6p}", ["4f4 6s1", "4f4 6p1"]),
        ("4f4 (6s,6p,)", ["4f4 6s1", "4f4 6p1"]),
        ("4F4 (6S,6P)", ["4f4 6s1", "4f4 6p1"]),
        (r"$4f^{3}\,\{5d^{2},6s\,6p\}$", ["4f3 5d2", "4f3 6s1 6p1"]),
        ("4f3 (4f,5d)", ["4f4", "4f3 5d1"]),
        ("(3d2 (3F),4s2) 4p", ["3d2 4p1", "4s2 4p1"]),
        ("(2s,2p) (3s,3p)", ["2s1 3s1", "2s1 3p1", "2p1 3s1", "2p1 3p1"]),
        ("2*7 (3s,4*1)", ["2*7 3s1", "2*7 4*1"]),
        ("3d2,4f2", ["3d2 4f2"]),
        (r"\mathrm{3d2,4f2}", ["3d2 4f2"]),
        ("2p5.3d (1/2,3/2)", ["2p5 3d1"]),
        ("(2p<1/2>,3d<3/2>)<2>", ["2p1 3d1"]),
        ("(1s2,2s2,2p6) 3s", ["1s2 2s2 2p6 3s1"]),
    ],
)
def test_only_a_comma_between_subshells_in_brackets_makes_alternatives(text, names):
    assert [str(reading.spec) for reading in read_each(text)] == names


def test_unequal_or_coupled_choices_are_one_configuration_with_a_note():
    assert "equal numbers of electrons" in read("(1s2,2s2,2p6) 3s").notes[0]
    assert "they are coupled" in read("(6s,6p<1/2>)").notes[0]


def test_a_model_has_each_alternative_and_says_so():
    with pytest.warns(TermdbWarning, match="2 alternatives"):
        model = termdb.model(["4f4 (6s,6p)", "4f3 5d {6s,6p}"])
    assert (model.n_configurations, model.n_levels) == (4, 3807)


def test_a_look_up_answers_for_each_alternative(run):
    outcome = run("show", "4f4 (6s,6p)", "-f", "json")
    assert [row["configuration"] for row in outcome.rows] == ["4f4 6s1", "4f4 6p1"]
    assert "2 alternatives" in outcome.err


@pytest.mark.parametrize("command", [["lines", "4f5"], ["series", "--order", "2"]])
def test_alternatives_are_refused_where_one_is_needed(command, run):
    outcome = run(*command, "4f4 (5I) (6s,6p)")
    assert (outcome.status, outcome.out) == (2, "")
    assert "give one of them" in " ".join(outcome.err.split())


@pytest.mark.parametrize(
    ("text", "written_out"),
    [
        ("4f4 (5I) (6s,6p)", ["4f4(5I)6s", "4f4(5I)6p"]),
        ("3d6(5D){4s,4p} 6D", ["3d6(5D)4s 6D", "3d6(5D)4p 6D"]),
        ("3d5(6S)(4s4p(3P*),4s4d(3D))", ["3d5(6S)4s4p(3P*)", "3d5(6S)4s4d(3D)"]),
        ("2p2 (2p,3s)", ["2p3", "2p2 3s"]),
    ],
)
def test_labels_keeps_the_parents_of_each_alternative(text, written_out, run):
    outcome = run("labels", text, "-f", "json")
    assert outcome.rows and outcome.rows == run("labels", *written_out, "-f", "json").rows
    assert outcome.err.count("2 alternatives") == 1


@pytest.mark.parametrize("text", ["3d (4s,4p)", "3d6 (5D) (4s,4p)", "3d6(5D)(4s,4p) 6D"])
def test_labels_in_python_names_the_alternatives_that_it_refuses(text):
    with pytest.raises(NotationError, match="2 alternatives"):
        termdb.labels(text)


@pytest.mark.parametrize("command", ["terms", "levels"])
def test_a_note_that_holds_for_every_alternative_is_given_once(command, run):
    assert run(command, "2p5 (3s,3p) (predicted)").err.count("as a remark") == 1


@pytest.mark.parametrize(
    "text", ["(4f4 6s),(4f4 6p)", "4f3 (5d,6s), 4f3 (6p,7s)", "2p2(3P)3s, 2p2(3P)3p"]
)
def test_a_list_with_commas_is_not_added_up_to_one_configuration(text):
    with pytest.raises(NotationError, match="a list of configurations"):
        read_each(text)


@pytest.mark.parametrize(
    ("text", "name"), [("4d9,4f(3D),4f", "4d9 4f2"), ("2p-1,3d-1,2p+1", "2p2 3d1")]
)
def test_commas_may_separate_two_parts_of_one_subshell(text, name):
    assert str(read(text).spec) == name


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("{3d 4s}2", "(3d 4s)2"),
        ("[He] {2s 3s}2 4p", "1s2 (2s 3s)2 4p1"),
        (r"$\{3d\,4s\}^{2}$", "(3d 4s)2"),
        ("{3d 4s}^2", "3d1 4s2"),
        (r"\mathrm{3d\,4s}^2", "3d1 4s2"),
    ],
)
def test_braces_make_a_supershell_unless_latex_would_hide_them(text, name):
    assert str(read(text).spec) == name


def test_numbers_in_braces_are_not_dropped_as_momenta():
    with pytest.raises(NotationError):
        read_each("4f{4,5}")


def test_digits_that_may_hold_a_supershells_electrons_get_a_note():
    assert "write (2s2p)7 3s" in read("(2s2p)73s").notes[0]
    assert not read("(5d6s)10s").notes and not read("(3d 4s)4p").notes


@pytest.mark.parametrize(
    ("text", "hint"),
    [
        ("(3d2 4s)2", "Write a supershell"),
        ("[3d 4s]2", "Write a supershell"),
        ("(3d 4s) 2", "Write a supershell"),
        ("4f4 6(s,p)", "Write alternatives"),
        ("4f4 [6s,6p]", "Write alternatives"),
        ("4f4 (6s or 6p)", "Write alternatives"),
    ],
)
def test_a_near_miss_is_shown_the_right_spelling(text, hint):
    with pytest.raises(NotationError, match=hint):
        read_each(text)


def test_a_list_in_a_file_may_have_both(run):
    Path("list.txt").write_text("4f4 (6s,6p)\n4f3 5d {6s,6p}\n4f3 (5d 6s)2\n")
    added = run("add", "--file", "list.txt")
    assert "alternatives" in added.err
    assert {row["configuration"] for row in run("list", "-f", "json").rows} == {
        "4f4 6s1", "4f4 6p1", "4f3 5d1 6s1", "4f3 5d1 6p1", "4f3 5d2", "4f3 6s2",
    }  # fmt: skip
