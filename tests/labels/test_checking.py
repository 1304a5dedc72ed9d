"""A file's labels: which cannot be right, and which are missing."""

import csv
import os

import pandas
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import termdb
from tests import naming, oracle
from tests.helpers import finish, start
from tests.labels.test_listing import each_coupling, open_subshells


def table(*rows):
    with open("levels.csv", "w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows([("Configuration", "Term", "J"), *rows])
    return "levels.csv"


def problems(*rows):
    return {row.line: row.problem for row in termdb.coverage(table(*rows)).labels.wrong}


@pytest.mark.parametrize(
    "row",
    [
        ("3d6.(5D).4s.4p.(3P*)", "z 7D*", "5"),  # Grouped from the right.
        ("2s.2p.(3P*).3s", "4P*", "5/2"),  # From the left.
        ("3d7.(4F).4s.(5F).5s", "e 6F", "11/2"),
        ("4f3.(4I*).5d (5L*).6s.6p.(3P*)", "7M", "9"),
        ("3d6.4s.4p", "7D*", "5"),  # No parents.
        ("2s.2p2.(4P).3s", "5P", "3"),  # The parent of two subshells, without the inner one.
        ("3d6.(3P2).4s", "b 4P", "5/2"),  # A term index.
        ("3d6.(a 3F).4p", "4G*", "11/2"),
        ("2p4(3P2)3s", "2[2]", "5/2"),  # The digit is J.
        ("3d8.(3F4).5g", "2[5]", "11/2"),
        ("3d8(3F4)4s", "(4,1/2)", "9/2"),
        ("3d3(2D3)4s", "3D", "1"),  # The digit is the seniority.
        ("3d6.(3P4).4s", "4P", "5/2"),
        ("3d7", "2D3", "5/2"),
        ("3d7", "4F3", "9/2"),
        ("3d6", "1S4", "0"),
        ("3d", "2D1", "3/2"),  # A needless term index.
        ("3s.3p.3d", "2D2", "3/2"),  # The second of two such terms.
        ("4d3 <2>", "2D", "3/2"),  # A term index in angle brackets.
        ("4d4 <2>", "3P", "1"),
        ("3s.3p3.(3D)", "3D", "1"),  # The last bracket repeats the term.
        ("3s.3p3.(3D*<2>)", "3D*", "2"),
        ("3s.3p.3d2.(1S)", "1S", "0"),
        ("2s.2p", "3P1", "1"),
        ("2p2", "3P2", "2"),
        ("4f8", "5D4", "4"),  # There are only three ⁵D.
        ("3d4", "1G4", "4"),
        ("2p2", "3Pe", "2"),
        ("2p.3s", "3P", "2-"),
        ("2p2", "3P", "2+"),
        ("3d10.(1S).4s", "2S", "1/2"),
        ("2p5.(2P*<3/2>).3d", "2[7/2]*", "4"),
        ("2s2.2p.(2P*).4f G", "2[9/2]", "5"),
        ("4f7.(8S*<7/2>).6s.6p.(3P*<2>)", "(7/2,2)", "11/2"),
        ("6p2", "(1/2,3/2)", "1"),
        ("2p<1/2>.2p<3/2>", "(1/2,3/2)", "2"),
        ("3d⁶(⁵D)4s", "a ⁶D", "9/2"),
        ("2p.3s", "3P", "2"),  # The mark of parity is left out.
        ("2p.3s", "*", "2"),
        ("2p.3s", "3P*?", "2"),
    ],
)
def test_sound_labels_as_people_write_them_pass(row):
    check = termdb.coverage(table(row)).labels
    assert (check.n_judged, check.wrong, check.not_understood) == (1, [], [])
    if row[1] != "*":
        assert termdb.check_label(*row[:2], row[2].rstrip("+-")) is None


@pytest.mark.parametrize(
    ("row", "words"),
    [
        (("2p2", "3P*", "0"), "2p2 is even, but ³P° is marked odd"),
        (("2p2", "*", "0"), "2p2 is even"),
        (("2p2", "1D", "1"), "¹D has no J = 1, only 2"),
        (("2p2", "3D", "1"), "2p2 has no ³D"),
        (("4d8.(1S).5s", "2S", "3/2"), "²S has no J = 3/2, only 1/2"),
        (("3d6.(5F).4s", "6D", "9/2"), "3d6 has no ⁵F"),
        (("3d6.(5D*).4s", "6D", "9/2"), "3d6 is even"),
        (("3d3.(2D4).4s", "3D", "1"), "only 2 ²D"),
        (("3d3(2D9)4s", "3D", "1"), "only 2 ²D"),
        (("3d3(2G1)4s", "3H", "4"), "cannot couple to ³H"),
        (("3d8(3F7)5g", "2[5]", "11/2"), "3d8 has no ³F7"),
        (("3d8(3F2)5g", "2[8]", "15/2"), "K = 8, only 2 to 6"),
        (("3d8.(3F4).5g", "2[9]", "17/2"), "K = 9, only 0 to 8"),
        (("2p4(3P1)3s", "2[2]", "5/2"), "K = 2, only 1"),
        (("2p3", "4Se", "3/2"), "2p3 is odd"),
        (("2p3", "4S", "3/2+"), "2p3 is odd"),
        (("2p2", "3P", "0-"), "2p2 is even"),
        (("2p2", "", "0-"), "2p2 is even"),
        (("2p3", "", "3/2+"), "2p3 is odd"),
        (("2s.2p3", "3P0", "2"), "written with J = 0, but J is 2"),
        (("2s.2p", "3P1", "2"), "written with J = 1, but J is 2"),
        (("2p2", "3P1", "2"), "written with J = 1, but J is 2"),
        (("2p2", "3P2", "1"), "written with J = 2, but J is 1"),  # It is not the seniority.
        (("3d7", "4F9/2", "7/2"), "written with J = 9/2, but J is 7/2"),
        (("2p5.(2P*<3/2>).3s", "2[3/2]2", "1"), "written with J = 2, but J is 1"),
        (("2s.3s", "3S7", "1"), "³S has no J = 7"),
        (("1s.2s", "1S1", "0"), "¹S has no J = 1"),
        (("3d7", "2D5", "5/2"), "only 2 ²D"),
        (("4d3 <3>", "2D", "3/2"), "4d3 has no J = 3"),
        (("3s.3p3.(5D*)", "5D*", "2"), "has no ⁵D°"),
        (("2p.3s", "1P*", "1+"), "is odd, but J is marked even"),
        (("2p2", "3Pe", "1-"), "is even, but J is marked odd"),
        (("2p.3s", "(1/2,1/2)", "1+"), "is odd, but J is marked even"),
        (("3s.3p3.(5D*)", "", "2"), "has no ⁵D°"),
        (("3d6.(5D).4s", "6G", "9/2"), "only to ⁴D or ⁶D"),
        (("3d6.(3H).4s.4p.(3P*)", "1D*", "2"), "no L = 2, only 4, 5 or 6"),
        (("2p5.(2P*<1/2>).3s", "2[3/2]*", "1"), "K = 3/2, only 1/2"),
        (("2p5.(2P*<5/2>).3s", "2[5/2]*", "2"), "²P° has no J = 5/2"),
        (("2p5.(2P*<3/2>).3s", "3[3/2]*", "1"), "multiplicity of 3s, which is 2"),
        (("2p.(2P*).4f H", "2[9/2]", "4"), "L = 5 (H), only 2, 3 or 4"),
        (("4f7.(8S*<7/2>).6p<1/2>", "(7/2,1/2)", "5"), "no J = 5, only 3 or 4"),
        (("6p2", "(3/2,3/2)", "1"), "no J = 1, only 0 or 2"),  # Pauli's principle.
    ],
)
def test_a_wrong_label_is_told_in_a_physicists_words(row, words):
    assert words in problems(row)[2]


@pytest.mark.parametrize(
    "label", ["2p2 3P<2>", termdb.Label("2p2", "3P", 4)], ids=["text", "Label"]
)
def test_a_j_given_beside_a_label_must_be_its_own(label):
    assert termdb.check_label(label, j=2) is None
    with pytest.raises(termdb.NotationError, match="give only one"):
        termdb.check_label(label, j=7)


def test_a_term_given_beside_a_label_must_be_its_own():
    label = termdb.Label.parse("2p2 3P<2>")
    for same in ("3P", "a ³P", "3P<2>", "3P2"):
        assert termdb.check_label(label, same) is None
    assert termdb.check_label(label, "3P*") == "2p2 is even, but ³P° is marked odd"
    for other in ("1D", "3P<1>"):
        with pytest.raises(termdb.NotationError, match="give only one term"):
            termdb.check_label(label, other)


def test_a_k_term_inside_a_pair_is_not_understood():
    row = ("5p5.(2P*<3/2>).6s.(2[3/2]*<2>).7p", "(2[3/2],1/2)", "3/2")
    assert termdb.coverage(table(row)).labels.not_understood == [2]


def test_the_note_on_wrong_labels_advises_the_interface_in_use(run):
    path = table(("2p2", "3D", "1"))
    assert "--labels says why" in run("coverage", path).err
    assert "labels.wrong says why" in termdb.coverage(path).notes[-1]


def test_a_name_may_be_used_as_often_as_it_repeats():
    assert problems(*[("3d3", "2D", "3/2")] * 2) == {}
    assert "lines 2, 3 have it" in problems(*[("3d3", "2D", "3/2")] * 3)[4]
    assert list(problems(("3d3", "a 2D1", "3/2"), ("3d3", "b 2D1", "3/2"))) == [3]
    # With and without its parents, 3s 3p 3d has one ⁴F°.
    assert list(problems(("3s.3p.(3P*).3d", "4F*", "9/2"), ("3s.3p.3d", "4F*", "9/2"))) == [3]


def test_a_j_in_the_symbol_is_compared_with_the_j_beside_it():
    sound = [("3d6.4s", f"6D{j}", j) for j in ("9/2", "7/2", "5/2", "3/2")]
    assert list(problems(*sound, ("3d7", "4F9/2", "7/2"), ("3d7", "4F13/2", "3/2"))) == [6, 7]
    rows = [("2s.2p", "3P0", "0"), ("2s.2p", "3P1", "2"), ("2s.2p", "3P2", "1")]
    assert list(problems(*rows, ("2s.2p", "1P1", "1"), ("2s.3s", "3S7", "1"))) == [3, 4, 6]


def test_one_mistyped_j_does_not_turn_the_other_digits_into_term_indices():
    rows = [("3d4", f"3P{j}", j) for j in "1122"]  # 3d4 has two ³P terms.
    assert list(problems(*rows, ("3d4", "5D3", "2"))) == [6]


def test_a_digit_that_is_read_as_the_seniority_gets_a_note():
    rows = [("3d7", "2D3", "5/2"), ("3d7", "2D1", "5/2"), ("3d6.(3P4).4s", "4P", "5/2")]
    result = termdb.coverage(table(*rows))
    (note,) = result.notes
    assert result.labels.passed and "read as the seniority" in note and "(lines 2, 4)" in note


def test_an_index_in_angle_brackets_tells_two_terms_apart():
    first, second = ("4d3 <1>", "2D", "3/2"), ("4d3 <2>", "2D", "3/2")
    assert problems(first, second) == {}
    assert list(problems(first, first)) == [3]
    missing = termdb.coverage(table(second)).missing_labels()
    assert [row[2] for row in missing.rows() if row[3] == 1.5 and "D" in row[2]] == ["2D1"]


@pytest.mark.parametrize("term", ["", "mixed"])
def test_a_check_that_judged_nothing_is_no_pass(term, run):
    path = table(("2p2", term, "1"), ("2p2", term, "0"))
    outcome = run("coverage", path, "--labels")
    assert outcome.status == 2 and "no label could be checked" in outcome.err
    assert "--columns term=COLUMN" in outcome.err
    assert run("coverage", path).status == 0
    check = termdb.coverage(path).labels
    assert not check.passed
    for ask in (lambda: check.wrong, check.table):
        with pytest.warns(termdb.TermdbWarning, match="no label could be checked"):
            ask()


def test_a_missing_mark_of_parity_is_wrong_only_in_a_file_that_marks_parity():
    marked = [("2p.3s", "3P*", j) for j in "012"]
    assert problems(*marked, ("2p.3s", "1P", "1")) == {5: "2p 3s is odd, but ¹P is not marked so"}
    assert problems(*[("2p.3s", "3P", j) for j in "012"], ("2p.3s", "1P", "1")) == {}


def test_what_is_not_understood_is_counted_and_never_wrong(run):
    path = table(("2p2", "3P", "0"), ("2p2", "mixed(3P?)", "1"), ("2p2", "", "2"))
    outcome = run("coverage", path, "--labels", "-f", "json")
    assert outcome.rows == []
    assert "1 label judged, 0 wrong; 1 not understood (line 3); 1 with no label" in outcome.err
    with pytest.raises(termdb.NotationError):
        termdb.check_label("2p2", "mixed", 1)


def test_a_last_bracket_with_no_term_after_it_may_be_the_levels_own():
    rows = ("3s.3p3.(5S*<2>)", "", "2"), ("3s 3p3 (3D*)", "", "1"), ("3s.3p3.(4S*)", "", "1")
    check = termdb.coverage(table(*rows)).labels
    assert (check.n_judged, check.wrong) == (3, [])


@pytest.mark.parametrize(
    "rows",
    [
        [("2p5.3s", "1s5", "2"), ("2p5.3p", "2p9", "3"), ("2p5.3s", "1s2", "1")],  # Paschen's.
        [("1s.2s", "23S", "1"), ("1s2", "11S", "0"), ("1s.10d", "101D", "2")],
    ],
)
def test_names_of_other_schools_are_not_called_wrong(rows):
    check = termdb.coverage(table(*rows)).labels
    assert (check.n_judged, check.not_understood) == (0, [2, 3, 4])


def test_a_table_without_capitals_is_still_judged():
    rows = ("2p2", "3p0", "0"), ("2p2", "3d2", "2"), ("2p2", "1s0", "2")
    assert list(problems(*rows)) == [3, 4]


def test_paschens_names_are_known_beside_a_weight_too():
    frame = pandas.DataFrame({"configuration": "2p5.3s", "term": ["1s5", "1s4"], "2J+1": [5, 3]})
    assert termdb.coverage(frame).labels.not_understood == [2, 3]


def test_the_digit_of_a_term_is_j_where_it_cannot_be_a_term_index():
    with pytest.warns(termdb.TermdbWarning, match="with J = 4"):
        found = list(termdb.labels("4f8", term="5D4"))
    assert [(label.term, label.j) for label in found] == [("5D1", 4), ("5D2", 4), ("5D3", 4)]


def test_a_wrong_label_sets_the_exit_status_only_when_asked_about(run):
    path = table(("2p2", "3P", "0"), ("2p2", "3P*", "1"))
    asked, unasked = run("coverage", path, "--labels", "-f", "csv"), run("coverage", path)
    assert asked.status == 1 and list(csv.reader(asked.out.splitlines())) == [
        ["line", "parentage", "term", "j", "problem"],
        ["3", "2p2", "3P*", "1.0", "2p2 is even, but ³P° is marked odd"],
    ]
    assert unasked.status == 0 and "1 label cannot be right (line 3)" in unasked.err


@each_coupling
@settings(max_examples=15)
@given(data=st.data())
def test_the_missing_labels_are_those_taken_out_of_a_whole_list(coupling, data):
    subshells = data.draw(open_subshells(coupling, 400))
    every = list(naming.COUPLINGS[coupling](subshells))
    kept = data.draw(st.lists(st.sampled_from(every), min_size=1, unique=True))
    found = termdb.coverage(table(*[(p, term, naming.half(two_j)) for p, term, two_j in kept]))
    assert (found.labels.n_judged, found.labels.wrong) == (len(kept), [])
    missing = found.missing_labels()
    assert {row[0] for row in missing.rows()} <= {oracle.spell(subshells)}
    names = sorted((p, term, int(2 * j)) for _, p, term, j, _ in missing.rows())
    assert names == sorted(set(every) - set(kept)) and missing.notes == []


def test_missing_labels_keep_the_files_grouping(run):
    rows = [("3d9.(2D).4s.4p.(3P*)", "4F*", j) for j in ("3/2", "5/2", "7/2")]
    found = run("coverage", table(*rows), "--missing-labels", "-f", "json").rows
    assert len(found) == sum(oracle.levels([(2, 9), (0, 1), (1, 1)]).values()) - 3
    assert {row["parentage"] for row in found} == {f"3d9.(2D).4s.4p.({m}P*)" for m in (1, 3)}
    assert [row["j"] for row in found if row["term"] == "4F*"] == [4.5]


def test_a_parents_digit_is_its_j_among_the_missing_labels_too():
    missing = termdb.coverage(table(("2p4(3P1)3p", "2[1]*", "3/2"))).missing_labels()
    parents = {row[1] for row in missing.rows() if row[2:4] == ("2[1]*", 1.5)}
    assert parents == {f"2p4.({p}).3p" for p in ("1S<0>", "1D<2>", "3P<0>", "3P<2>")}


def test_a_level_with_a_wrong_label_leaves_its_name_missing(run):
    rows = [("2p2", "3P", j) for j in "012"] + [("2p2", "1S", "0"), ("2p2", "3D", "2")]
    outcome = run("coverage", table(*rows), "--missing-labels", "-f", "json")
    assert [(row["term"], row["j"]) for row in outcome.rows] == [("1D", 2)]
    assert "no level is missing" not in outcome.err


def test_levels_in_another_scheme_are_not_missing_once_all_of_a_parent_are_there():
    in_jk = [
        ("3p4.(3P<2>).7d", k, j) for k, j in [("2[1]", "1/2"), ("2[1]", "3/2"), ("2[0]", "1/2")]
    ]
    in_ls = [("3p4.(1D).7d", "2P", "1/2"), ("3p4.(1D).7d", "2S", "1/2")]

    def parents_of_missing(*rows):
        missing = termdb.coverage(table(*rows)).missing_labels()
        return sorted(row[1] for row in missing.rows() if row[3] == 0.5), missing.notes

    assert parents_of_missing(*in_jk, *in_ls) == (["3p4.(3P<1>).7d"], [])
    # With one of the two, nothing says which of the two labels it has.
    parents, (note,) = parents_of_missing(*in_jk, in_ls[0])
    assert parents == ["3p4.(1D<2>).7d"] * 2 + ["3p4.(3P<1>).7d"] and "1 of the labels" in note


def test_a_guess_among_missing_labels_is_said_aloud(run):
    guessed = run("coverage", table(("3d3", "2D", "3/2")), "--missing-labels", "-f", "json")
    assert [r["term"] for r in guessed.rows if r["j"] == 1.5 and "D" in r["term"]] == ["2D1"]
    assert "taken for the last of those that it fits (line 2)" in guessed.err
    bare = run("coverage", table(("2p2", "1S", "0"), ("2p2", "", "2")), "--missing-labels")
    assert "1 of the labels listed may belong" in bare.err


def test_the_summary_ends_with_the_least_complete_and_the_total(run):
    rows = [("2p.3s", "", "0"), ("2p.3d", "", "0"), ("2p2", "", "0"), ("2s.3s", "", "0")]
    assert run("coverage", table(*rows, ("2s.3s", "", "1"))).out.splitlines()[-5:] == [
        "least complete:",
        "  2p1 3d1: 1 of 12 levels",
        "  2p2: 1 of 5 levels",
        "  2p1 3s1: 1 of 4 levels",
        "total: 5 of 23 levels; 1 of 4 configurations complete",
    ]


def test_without_unicode_a_star_means_only_odd_parity():
    ascii_only = {**os.environ, "PYTHONIOENCODING": "ascii"}
    table(("3d3.4p", "5G*", "6"), ("3d3.4p", "1S*", "3"))
    shown = finish(start("coverage", "levels.csv", "--missing", env=ascii_only)).stdout
    assert "3D*(1x6,2x6,3x6)" in shown
    wrong = finish(start("coverage", "levels.csv", "--labels", env=ascii_only)).stdout
    assert "1S* has no J = 3, only 0" in wrong
