"""The values of a stored level that depend on a mark, on another cell or on the other rows."""

from pathlib import Path

import pytest

import termdb
from termdb.db.ground_states import find_ion
from termdb.jobs.load.energies import FileEnergies
from termdb.jobs.load.reading import read_levels


def read_table(*lines, ion=None):
    Path("o_iii.csv").write_text("\n".join([*lines, ""]), encoding="utf-8")
    return read_levels("o_iii.csv", ion)


def read(*lines):
    """Return the levels of a table of one ion, in the form in which they are stored."""
    (levels,) = read_table(*lines).by_ion.values()
    return levels


@pytest.mark.parametrize(
    ("term", "j", "parity"),
    [
        pytest.param("3P*", "1", "odd", id="a star"),
        pytest.param("3Pe", "1", "even", id="an e"),
        pytest.param("3P", "1-", "odd", id="a minus after J"),
        pytest.param("3P", "1+", "even", id="a plus after J"),
        pytest.param("3P", "1", None, id="no mark"),
        pytest.param("e 3P", "1", None, id="an e that is the letter of a term"),
    ],
)
def test_a_level_with_no_configuration_has_the_parity_of_its_mark(term, j, parity):
    levels = read("configuration;term;J", "2p2;1D;2", f"nd;{term};{j}")
    assert levels[1].parity == parity


@pytest.mark.parametrize(
    ("odd_term", "parity"),
    [pytest.param("3P*", "even", id="marked"), pytest.param("3P", None, id="not marked")],
)
def test_a_term_with_no_mark_is_even_only_if_the_list_marks_its_odd_terms(odd_term, parity):
    levels = read("configuration;term;J", "2p2;1D;2", f"2p 3s;{odd_term};1", "nd;3D;1")
    assert levels[2].parity == parity


def test_a_parent_is_odd_even_if_its_odd_subshell_is_not_the_last_one():
    (level,) = read("configuration;term;J", "2s 2p 3s(4P)4d;5D;1")
    assert level.standard_parentage == "2s.2p.3s.(4P*).4d"


def test_a_parents_digit_is_j_if_its_subshell_has_the_term_only_once():
    (level,) = read("ion;configuration;term;J", "Ne II;2p4(3P2)3s;2[2];5/2")
    assert level.standard_parentage == "2p4.(3P<2>).3s"


@pytest.mark.parametrize(
    ("heading", "cell", "two_j"),
    [
        pytest.param("J", "40", 80, id="a Rydberg level's J"),
        pytest.param("2J", "4,0", 4, id="2J with a decimal comma"),
    ],
)
def test_a_row_with_one_j_is_one_level(heading, cell, two_j):
    levels = read(f"configuration;{heading}", f"2p 50[40];{cell}")
    assert [level.two_j for level in levels] == [two_j]


def test_a_range_with_one_end_that_is_no_j_is_invalid():
    (problem,) = read_table("configuration;J", "2p2;0", "2p2;0.3-2").problems
    assert "line 3: J is '0.3-2', neither an integer nor a half-integer" in problem


def test_the_ion_in_the_rows_comes_before_the_files_name_and_must_be_the_chosen_one():
    rows = ["ion;configuration;J", "N II;2p2;0"]
    assert list(read_table(*rows).by_ion) == [find_ion("N II")]
    assert list(read_table(*rows, ion=find_ion("N+")).by_ion) == [find_ion("N II")]
    with pytest.raises(termdb.InputError, match="says that it holds N II, not C I"):
        read_table(*rows, ion=find_ion("C I"))


@pytest.mark.parametrize(
    ("note", "doubtful"),
    [pytest.param("?", 1, id="alone"), pytest.param("plate 4?", 0, id="in a remark")],
)
def test_a_question_mark_in_another_column_is_a_doubt_only_if_it_is_alone(note, doubtful):
    (level,) = read("configuration;J;E (eV);Notes", f"2p2;1;2.5;{note}")
    assert level.doubtful == doubtful


def test_an_energy_keeps_its_text_and_only_an_energy_has_a_unit():
    levels = read("configuration;J;E (eV)", "2p2;1;[2.50]", "2p2;2;")
    assert [(level.energy_text, level.unit) for level in levels] == [("[2.50]", "eV"), (None, None)]


def test_a_decimal_comma_in_j_settles_a_comma_in_an_energy():
    (level,) = read("ion;configuration;J;E (eV)", "Na I;3p;1,5;2,104")
    assert level.energy == 2.104


def test_a_comma_between_two_js_settles_no_comma_in_an_energy():
    levels = read("configuration;J;E (eV)", "2p 5g;3,4,5;2,104", "2p2;0;0.5")
    assert [level.energy for level in levels] == [2104, 2104, 2104, 0.5]
    levels = read("configuration;J;E (eV)", "2p 5g;3,4,5;2,104")
    assert [level.energy for level in levels] == [None, None, None]


def test_nists_prefix_and_suffix_belong_to_the_energy_between_them():
    (level,) = read(
        "Configuration,Term,J,Prefix,Level (cm-1),Suffix",
        '="2s2.2p2",="1D",="2",="[",="20273.27",="]+x"',
    )
    assert (level.energy_text, level.energy_cm) == ("[20273.27]+x", 20273.27)
    assert (level.origin, level.unknown_offset) == ("derived", "x")


def test_a_level_of_a_superconfiguration_is_kept_with_its_energy():
    levels = read("configuration;J;E (eV)", "2p2;0;0", "2*3 3*1;1;40.5")
    assert (levels[1].configuration, levels[1].two_j, levels[1].energy) == (None, 2, 40.5)


def test_an_energy_that_overflows_in_wavenumbers_has_none():
    (level,) = read("configuration;J;E (eV)", "2p2;0;1e308")
    assert (level.energy, level.energy_cm) == (1e308, None)


def test_other_cells_are_stored_with_their_own_letters():
    (level,) = read("configuration;J;Landé g", "2p2;1;1.5")
    assert level.extra == '{"Landé g": "1.5"}'


def test_the_energies_that_got_the_larger_of_two_numbers_are_listed():
    energies = FileEnergies(["0.5", "1,234", "2.345"])
    assert energies.read_as_thousands == ["1,234"]


@pytest.mark.parametrize("text", ["1.234", "-123.456"])
def test_a_point_before_three_digits_is_left_open_in_a_file_with_both_decimal_marks(text):
    energies = FileEnergies(["0.5", text, "2,5"], j_has_comma=True)
    assert energies.cells[text].number is None
    assert energies.undecided == [text]


@pytest.mark.parametrize(
    ("energy", "uncertainty"),
    [
        pytest.param("8.2(.5)", 0.5, id="no digit before the point"),
        pytest.param("8.2(1.2.3)", None, id="two points"),
        pytest.param("1(999)e+307", None, id="too large for a float"),
    ],
)
def test_an_uncertainty_in_brackets_is_a_finite_number_or_nothing(energy, uncertainty):
    assert FileEnergies([energy]).cells[energy].uncertainty == uncertainty


def test_a_file_is_refused_only_if_more_than_half_of_its_rows_cannot_be_of_its_ion():
    rows = ["configuration;J", "2p2;0", "2p2;1", "2p3;3/2", "2p3;5/2"]
    assert [level.configuration for level in read(*rows)] == [*["1s2 2s2 2p2"] * 2, None, None]
    with pytest.raises(termdb.InputError, match="most rows cannot have the 6 electrons of O III"):
        read(*rows, "2p3;1/2")
