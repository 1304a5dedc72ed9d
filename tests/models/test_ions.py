"""Beside an ion, a model's configurations may leave out its closed core."""

import pytest

import termdb
from termdb import InputError, TermdbWarning


@pytest.mark.parametrize(
    ("ion", "written", "whole"),
    [
        ("Nd II", "4f4 5d", "[Xe] 4f4 5d"),
        ("Fe XVII", "2*7 3*1", "1s2 2*7 3*1"),
        ("Fe II", "(3d 4s 4p)7;4p<2", "[Ar] (3d 4s 4p)7;4p<2"),
    ],
)
def test_the_core_is_filled_in_and_the_ground_configuration_is_a_member(ion, written, whole):
    with pytest.warns(TermdbWarning, match=f"closed core of {ion}"):
        model = termdb.model(written, ions=ion)
    assert set(model) == set(termdb.model([whole, termdb.ion(ion).configuration]))


def test_configurations_that_have_their_core_need_no_note():
    assert termdb.model("[Xe] 4f4 5d", ions="Nd II").notes == []


def test_lines_fills_in_the_core_of_a_superconfiguration(run):
    rows = run("lines", "--ion", "Fe XVII", "2*7 3*1", "--multipole", "E1", "-f", "json").rows
    # These are the levels with J = 1: two of 2p5 3s, three of 2p5 3d and two of 2s 3p.
    assert rows[0]["n_lines"] == 7


def test_a_configuration_of_another_ion_is_named():
    with pytest.raises(InputError, match="3d6 cannot be a configuration of Fe II, which has 25"):
        termdb.model("3d6", ions="Fe II")


def test_two_ions_are_not_blamed_on_a_core():
    with pytest.raises(InputError, match=r"one ion, but 2 are given \(Fe II, Fe III\)"):
        termdb.model(ions=["Fe II", "Fe III"])
    with pytest.warns(TermdbWarning, match="are different ions"):
        assert termdb.model(ions=["Ar I", "Fe IX"]).n_configurations == 1
