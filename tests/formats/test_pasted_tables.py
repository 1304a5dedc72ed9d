"""Tables as papers and labs put them together: in several parts, or with two sets of energies."""

import pytest

import termdb
from termdb.formats.listing import read_file

FIRST = "Configuration,Term,J,E_obs (eV)\n2p2,3P,0,0\n\n"


def energies(path, **options):
    return [(entry.energy, entry.unit) for entry in read_file(path, **options).entries]


@pytest.mark.parametrize(
    "header",
    [
        "Configuration,Term,J,E_obs (cm-1)",
        "Configuration,Term,2J,E_obs (eV)",
        "Configuration,Term,g,E_obs (eV)",
        "Configuration,Term,J,E_calc (eV)",
        "Configuration,Term,J,Lifetime",
        "Config.,Term,J,E (Ry)",
        "Configuration,Term,J,E_obs\n,,,(cm-1)",
        "Configuration,Term,J,E_obs\n,,,cm-1",
    ],
)
def test_a_second_table_is_not_read_by_the_headings_of_the_first(header, write):
    path = write(f"{FIRST}{header}\n2p2,3P,1,16.4\n")
    with pytest.raises(termdb.InputError, match=r"another table begins at line 4.*header=4"):
        termdb.coverage(path)
    assert [entry.line for entry in read_file(path).entries] == [2]


def test_the_second_table_is_read_as_the_error_advises(write):
    path = write(f"{FIRST}Configuration,Term,2J,E (cm-1)\n2p2,3P,2,16.4\n")
    [entry] = read_file(path, reader="header=4").entries
    assert (entry.two_js, entry.energy, entry.unit) == ((2,), "16.4", "cm-1")


@pytest.mark.parametrize(
    "header",
    ["CONFIGURATION,TERM,J,E_OBS (EV)", "Configuration,LS,J,Energy,Remark", "Configuration,,,"],
)
def test_a_repeated_header_may_be_spelled_differently(header, write):
    path = write(f"{FIRST}{header}\n2p2,3P,1,0.002\n")
    assert energies(path) == [("0", "eV"), ("0.002", "eV")]


def test_rows_are_read_again_once_the_first_header_returns(write):
    path = write(f"{FIRST}Configuration,Term,J,E (Ry)\n2p2,3P,1,1\n{FIRST}")
    assert [entry.line for entry in read_file(path).entries] == [2, 7]


def test_a_title_that_names_an_ion_is_said_not_to_apply(write):
    path = write("Configuration,Term,J\nC I,,\n2p2,3P,0\nN II,,\n2p2,3P,1\nEven levels,,\n")
    skipped = read_file(path).skipped
    assert [row.line for row in skipped if "add a column `ion`" in row.reason] == [2, 4]


@pytest.mark.parametrize("heading", ["E_NIST", "ENIST", "NIST energy"])
def test_nists_energies_come_before_calculated_ones_with_a_note(heading, write):
    path = write(f"Config,Term,J,E_calc (eV),{heading} (cm-1)\n2p2,3P,1,0.003,16.4\n")
    assert energies(path) == [("16.4", "cm-1")]
    assert "several columns of energies" in "".join(termdb.coverage(path).notes)
    assert energies(path, columns="energy=E_calc") == [("0.003", "eV")]


def test_a_header_with_another_word_for_the_configuration_is_no_mistyped_row(write):
    path = write("State,Term,J,Energy (cm-1)\n2p2,3P,0,0\n2p2,3P,1,16.4\n")
    assert energies(path) == [("0", "cm-1"), ("16.4", "cm-1")]
    assert "column 1 is read as the configuration" in "".join(termdb.coverage(path).notes)


def test_another_unit_between_the_rows_stops_the_rows_below_it(write):
    path = write("Configuration,Term,J,E\n,,,(eV)\n2p2,3P,0,0\n,,,(cm-1)\n2p2,3P,1,16.4\n")
    with pytest.raises(termdb.InputError, match=r"begins at line 4.*a file of its own$"):
        termdb.coverage(path)


@pytest.mark.parametrize(
    ("heading", "unit"),
    [
        ("E/10^3 cm-1", "10^3 cm-1"),
        ("Energy x 1000 (cm-1)", "1000 cm-1"),
        ("E*1e-3 (eV)", "1e-3 eV"),
        ("E2010 (eV)", "eV"),
    ],
)
def test_a_factor_in_a_heading_stays_with_the_unit(heading, unit, write):
    assert energies(write(f"Configuration,J,{heading}\n2p2,2,10.19\n")) == [("10.19", unit)]


@pytest.mark.parametrize("separator", [",", "\t"])
def test_row_numbers_with_no_heading_are_named_as_the_cause(separator, write):
    text = "Configuration,Term,J\n1,2p2,3P,0\n".replace(",", separator)
    with pytest.raises(termdb.InputError, match="begins with a number that has no heading"):
        termdb.coverage(write(text))


@pytest.mark.parametrize("separator", [",", "\t", "  "])
def test_a_second_header_is_compared_also_if_both_are_comments(separator, write):
    first = "# conf,J,E (eV)\n2p2,0,0\n# conf as above\n".replace(",", separator)
    second = "# conf,J,E (cm-1)\n2p2,1,16.4\n".replace(",", separator)
    assert energies(write(first + first)) == [("0", "eV"), ("0", "eV")]
    with pytest.raises(termdb.InputError, match="another table begins at line 4"):
        termdb.coverage(write(first + second))
    assert energies(write(first + second), reader="header=4") == [("16.4", "cm-1")]


@pytest.mark.parametrize("separator", ["\t", " | ", "   "])
def test_a_header_that_the_user_names_is_not_cut_at_every_space(separator, write):
    text = "Run 7\nconf,J,E (cm-1)\n2p2,1,16.4\n".replace(",", separator)
    assert energies(write(text), reader="header=2") == [("16.4", "cm-1")]
