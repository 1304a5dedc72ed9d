"""No cell silently overrides another, and none is taken from the row above without cause."""

import pytest

import termdb
from termdb.formats.listing import read_file
from tests.formats.samples import levels


def notes(path, **options):
    return "\n".join(termdb.coverage(path, **options).notes)


def labels(path, **options):
    return [(str(entry.spec), entry.parentage) for entry in read_file(path, **options).entries]


PARENTS = """\
Configuration,Parentage,Term,J
2p4 3s,2p4 (3P),4P,5/2
,,,3/2
,2p4 (1D),2D,5/2
2s2 2p4 3p,2p4 (3P),4D*,7/2
"""


def test_a_parent_is_joined_with_the_outer_subshells_of_its_configuration(write):
    assert labels(write(PARENTS)) == [
        ("2p4 3s1", "2p4 (3P) 3s1"),
        ("2p4 3s1", "2p4 (3P) 3s1"),
        ("2p4 3s1", "2p4 (1D) 3s1"),
        ("2s2 2p4 3p1", "2s2 2p4 (3P) 3p1"),
    ]
    assert termdb.coverage(write(PARENTS)).labels.wrong == []
    assert "parentage" in [guess.topic for guess in termdb.inspect(write(PARENTS)).guesses]


def test_the_label_check_sees_a_parent_from_its_own_column(write):
    path = write("Configuration,Parent,Term,J\n2p4 3s,2p4 (1D),4P,5/2\n")
    assert [wrong.line for wrong in termdb.coverage(path).labels.wrong] == [2]
    assert termdb.coverage(path, columns="parentage=none").labels.wrong == []


def test_a_whole_parentage_is_the_label_and_may_stand_for_a_blank_configuration(write):
    path = write("Configuration,Parentage,J\n2p4 3s,2p4.(3P).3s,5/2\n,2p4.(1D).3p,7/2\n")
    assert labels(path) == [("2p4 3s1", "2p4.(3P).3s"), ("2p4 3p1", "2p4.(1D).3p")]


@pytest.mark.parametrize("parentage", ["2p4 (3P) 3d", "2p3 (4S)", "(3P)", "see text"])
def test_a_parentage_that_does_not_fit_is_noted_and_kept(parentage, write):
    path = write(f"Configuration,Parentage,J\n2p4 3s,{parentage},5/2\n")
    (entry,) = read_file(path).entries
    assert (str(entry.spec), entry.extra) == ("2p4 3s1", {"Parentage": parentage})
    assert "does not fit its configuration" in notes(path)


def test_a_row_with_only_an_energy_has_no_label(write):
    path = write("Configuration,Term,J,E\n2p4,3P,2,0\n,,1,158.3\n,,,99000.5\n")
    level = read_file(path).skipped[0].level
    assert (level.spec, level.parentage, level.term_text, level.energy) == (None, "", "", "99000.5")
    assert read_file(path, reader="blank=above").skipped[0].level.term_text == "3P"


@pytest.mark.parametrize(
    "content",
    [
        pytest.param("Ion,Configuration,J\nO I,2p4,2\nO II,,3/2\n", id="another ion"),
        pytest.param("Configuration,J\n2p4,2\nOdd levels\n,1\n", id="a title"),
        pytest.param("Configuration,J\n2p4,2\n2p3,3s,1\n,1\n", id="a row that cannot be split"),
    ],
)
def test_a_blank_configuration_does_not_reach_past(content, write):
    assert [entry.line for entry in read_file(write(content)).entries] == [2]


def test_a_blank_ion_among_several_is_the_one_above_with_a_note(write):
    path = write("Ion,Configuration,J\nO I,2p4,2\n,2p4,1\nO II,2p3,3/2\n")
    assert [entry.ion for entry in read_file(path).entries] == ["O I", "O I", "O II"]
    assert "a blank ion is read as the one above" in notes(path)
    assert read_file(path, reader="blank=unassigned").entries[1].ion == ""


@pytest.mark.parametrize(
    ("row", "reader", "term", "label_two_js"),
    [
        ("3d3,4F9/2,7/2", None, "4F", (9,)),
        ("3d3,⁴F₉/₂,7/2", "digit=index", "4F", (9,)),
        ("2p4,3P1,2", "digit=j", "3P", (2,)),
        ("3d3 4F9/2,,7/2", None, "4F", (9,)),
        ("2p4 3P1,,2", None, "3P1", ()),
        ("3d3 4F3/2,4F5/2,7/2", None, "4F", (5, 3)),
        ("3d4,3P1,2", None, "3P1", ()),
    ],
)
def test_a_j_in_the_label_is_kept_beside_that_of_the_column(row, reader, term, label_two_js, write):
    (entry,) = read_file(write(f"Configuration,Term,J\n{row}\n"), reader=reader).entries
    assert (entry.term_text, entry.label_two_js) == (term, label_two_js)
    assert entry.j_text == row.split(",")[2] and entry.two_js in ((7,), (4,))


@pytest.mark.parametrize(
    ("heading", "cells"), [("g", "5 3 3"), ("2J", "4 2 2"), ("Label", "3P2 3P1 3P1")]
)
def test_a_second_column_that_gives_another_j_is_noted(heading, cells, write):
    rows = [f"2p4,3P,{j},{text}" for j, text in zip("210", cells.split(), strict=True)]
    path = write("\n".join([f"Configuration,Term,J,{heading}", *rows, ""]))
    assert levels(path) == {"2p4": "0 1 2"}
    assert f"{heading!r} gives another J than 'J', whose J is used (line 4)" in notes(path)


def test_a_digit_after_the_configurations_term_is_j_or_a_term_index(write):
    path = write("Configuration,J\n3d7 2D1,5/2\n3d7 4F3/2,3/2\n")
    assert termdb.coverage(path).labels.wrong == []
    path = write("Configuration,J\n2p4 3P2,1\n2p4 3P2,2\n")
    assert [wrong.line for wrong in termdb.coverage(path).labels.wrong] == [2]


def test_any_dash_may_stand_between_the_two_energies_of_a_line(write):
    path = write("Ei  Ek,Lower level,Upper level\n0.0 – 2.1,3s | 2S | 1/2,3p | 2P* | 3/2\n")
    assert [entry.energy for entry in read_file(path).entries] == ["0.0", "2.1"]


def test_the_parity_of_j_is_kept_beside_that_of_the_term(write):
    first, second = read_file(write("Configuration,Term,J\n2s.2p,1P*,1+\n2p2,3P,2+\n")).entries
    assert (first.term_text, first.j_parity, str(second.term)) == ("1P*", "even", "3P")


def test_landes_g_is_not_compared_with_j(write):
    assert not notes(write("Configuration,Term,J,g\n2p4,3P,2,1.5\n2p4,1D,2,1\n2p4,3P,1,1.5\n"))


def test_a_term_in_the_configuration_that_is_not_that_of_the_column_is_noted(write):
    path = write("Configuration,Term,J\n2p4 3P,3P,2\n2p4 3P,1D,2\n")
    assert "whose term is used (line 3)" in notes(path)


@pytest.mark.parametrize(
    ("columns", "cells", "options", "unit", "said"),
    [
        ("Energy,Unit", "1.97,eV", {}, "eV", ""),
        ("Energy,Unit", "1.97,[ｅＶ].", {}, "eV", ""),
        ("Energy", "1.97 eV", {}, "eV", ""),
        ("Energy", "15868 cm-1", {}, "cm-1", ""),
        ("Energy (eV)", "1.97+k", {}, "eV", ""),
        ("Energy (1/cm)", "15868", {"unit": "cm-1"}, "1/cm", ""),
        ("Energy (eV)", "1.97", {"unit": "cm-1"}, "eV", "but the file states eV"),
        ("Energy", "1.97 eV", {"unit": "cm-1"}, "eV", "but the file states eV"),
        ("Energy (cm-1)", "1.97 eV", {}, "eV", "and not in cm-1"),
        ("Energy (cm-1),Unit", "1.97,eV", {}, "cm-1", "'Unit' has another unit"),
        ("Energy (cm-1),Unit", "1.97,eV", {"columns": "unit=Unit"}, "eV", ""),
    ],
)
def test_units_that_disagree_are_noted(columns, cells, options, unit, said, write):
    listing = read_file(write(f"Configuration,J,{columns}\n2p4,2,{cells}\n"), **options)
    assert listing.entries[0].unit == unit
    assert [said in note for note in listing.notes] == ([True] if said else [])


LINES = "conf_i,term_i,J_i,Ei,conf_k,term_k,J_k,Ek\n3s.3p,3P*,0,21850,3s.4s,3S,1,41197\n3s.3p,3P*,1,21870,3s.4s,3S,1,{}\n"


@pytest.mark.parametrize(
    ("energy", "reader", "js"),
    [
        ("41198", None, "1"),
        ("41196.2", None, "1"),
        ("41199", None, "1 1"),
        ("41198", "repeats=equal", "1 1"),
        ("41197", "repeats=kept", "1 1"),
    ],
)
def test_a_line_list_may_round_one_level_in_two_ways(energy, reader, js, write):
    path = write(LINES.format(energy))
    assert levels(path, reader=reader)["3s1 4s1"] == js
    assert (f"41197 and {energy}" in notes(path, reader=reader)) == (js == "1")


def test_a_table_of_levels_keeps_neighbours_apart(write):
    path = write("Configuration,Term,J,E\n3d3,2D,3/2,20001\n3d3,2D,3/2,20002\n")
    assert levels(path) == {"3d3": "3/2 3/2"}


def test_inspect_lists_the_merging_of_repeats_and_of_spellings(write):
    path = write("Configuration,Term,J,E\n2p4,3P,2,0\n2s2 2p4,3P,2,0\n")
    guesses = {guess.topic: guess for guess in termdb.inspect(path).guesses}
    assert "repeats=kept" in guesses["repeats"].override and "2p4" in guesses["spellings"].choice
    kept = termdb.inspect(path, reader="repeats=kept")
    assert "repeats" not in [guess.topic for guess in kept.guesses]
