"""Which lines of a table are titles or notes, and which are rows that must not be lost."""

import pytest

from termdb.formats.listing import read_file

PROSE = "text that is not a row of the table"


@pytest.mark.parametrize(
    "table",
    [
        pytest.param("configuration,term,J\n2p2,3P,0\nExcited levels,,\n2p2,1D,2\n", id="a title"),
        pytest.param(
            "configuration term J\n2p2 3P 0\n--------\nMeasured in May\n", id="a note under a rule"
        ),
    ],
)
def test_a_title_or_a_note_is_left_out_and_is_no_error(table, write):
    listing = read_file(write(table))
    assert [row.reason for row in listing.skipped] == [PROSE]
    assert not listing.problems


def test_a_row_that_has_only_its_number_and_an_energy_is_not_prose(write):
    table = "No,configuration,J,energy\n1,2p2,0,0\n2\n3,,,5.5\n"
    listing = read_file(write(table))
    assert PROSE not in [row.reason for row in listing.skipped]
    assert listing.skipped[-1].level.energy == "5.5"


def test_a_surplus_cell_after_a_semicolon_is_an_error_only_if_no_j_would_show_a_shift(write):
    with_j = read_file(write("configuration;J\n2p2;0\n2p2;1;blended\n2p2;2\n"))
    assert len(with_j.entries) == 3 and not with_j.problems
    without_j = read_file(write("configuration;energy\n2p2;0\n2p2;1;5\n2p2;2\n"))
    (problem,) = without_j.problems
    assert "line 3: the row has more cells than the header" in problem
