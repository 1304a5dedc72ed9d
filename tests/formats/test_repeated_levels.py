"""Which rows of a table are one level written twice, and which energy that level keeps."""

import pytest

from termdb.formats.levels import distinct_levels
from termdb.formats.listing import read_file


def kept_energies(write, energies, repeats):
    """Return the energies that are left of rows with one label and one J."""
    table = "configuration,term,J,energy\n"
    for energy in energies:
        table += f"3d3,2D,3/2,{energy}\n"
    listing = distinct_levels(read_file(write(table), reader=f"repeats={repeats}"))
    return [entry.energy for entry in listing.entries]


@pytest.mark.parametrize(
    ("energies", "kept"),
    [
        pytest.param(["1234", "1234.4"], ["1234.4"], id="four digits"),
        pytest.param(["1234.4", "1234"], ["1234.4"], id="the finer one first"),
        pytest.param(["123", "123.4"], ["123", "123.4"], id="three digits are too few"),
        pytest.param(["1234.5", "1234.55"], ["1234.55"], id="half of the last place"),
        pytest.param(["1234.5", "1234.56"], ["1234.5", "1234.56"], id="more than half"),
        pytest.param(["1234.5", "1234.6"], ["1234.5", "1234.6"], id="another last digit"),
        pytest.param(["1234.5", "1234.5+x"], ["1234.5", "1234.5+x"], id="an unknown offset"),
        pytest.param(["1234", "9+x", "1234.4"], ["1234.4", "9+x"], id="another level between"),
    ],
)
def test_an_energy_is_one_level_with_its_own_rounding(energies, kept, write):
    assert kept_energies(write, energies, "equal") == kept


@pytest.mark.parametrize(
    ("energies", "kept"),
    [
        pytest.param(["1234", "1235"], ["1234"], id="four digits"),
        pytest.param(["123", "124"], ["123", "124"], id="three digits are too few"),
        pytest.param(["1234.5", "1234.6"], ["1234.5"], id="one in the last place"),
        pytest.param(["1234.5", "1234.7"], ["1234.5", "1234.7"], id="two in the last place"),
        pytest.param(["1234.5", "1234.58"], ["1234.58"], id="the finer one is kept"),
    ],
)
def test_close_energies_may_differ_by_one_in_the_last_digit(energies, kept, write):
    assert kept_energies(write, energies, "close") == kept


def test_rows_with_no_term_are_all_kept_and_do_not_end_the_merging(write):
    table = "configuration,term,J,energy\n" + "3d3,,3/2,50\n" * 2 + "3d3,2D,3/2,70\n" * 2
    listing = distinct_levels(read_file(write(table), reader="repeats=equal"))
    assert [entry.line for entry in listing.entries] == [2, 3, 4]
