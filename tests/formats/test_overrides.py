"""What the user says with columns, reader and unit takes the place of a guess."""

import io

import openpyxl
import pandas as pd
import pytest

import termdb
from termdb.formats.listing import read_file
from tests.formats.samples import SAMPLES, levels
from tests.helpers import raw

TWO = {"2p2": "0 1"}
NIST = "2p2 | 3P | 0 | 0.0\n    |    | 1 | 9.5\n    |    |   |\n2p9 | 1D | 2 | 20.0\n"
FAR_DOWN = "a remark\n" * 200 + "Configuration,J\n2p2,0\n2p2,1\n"


def understood(path, **options):
    """Return the configuration, term, 2J and energy of each usable row."""
    listing = read_file(path, **options)
    assert not listing.problems
    return [(str(e.spec), e.term_text, list(e.two_js), e.energy) for e in listing.entries]


@pytest.mark.parametrize(
    ("content", "columns"),
    [
        pytest.param("conf,LS,spin,T\n2s.2p,3P*,1,7.5\n", "term=LS,j=spin,energy=T", id="headings"),
        pytest.param("conf,LS,spin,T\n2s.2p,3P*,1,7.5\n", " TERM = ls, J=Spin, energy=4,", id="case and spaces"),
        pytest.param("conf,LS,spin,T\n2s.2p,3P*,1,7.5\n", {"term": "LS", "j": 3, "energy": "T"}, id="mapping"),
        pytest.param("shells,LS,spin,T\n2s.2p,3P*,1,7.5\n", "term=LS,j=spin,energy=T", id="configurations by content"),
        pytest.param("conf,term,J,x,E,y\n2s.2p,3P*,0,1,0,7.5\n", "j=x,energy=y", id="over known headings"),
        pytest.param("conf,term,J,E\n2s.2p,3P*,2,7.5\n", "2j=J", id="J that is 2J"),
        pytest.param("conf,term,J,E\n2s.2p,3P*,3,7.5\n", "g=J", id="J that is 2J+1"),
        pytest.param("conf,name,E\n2s.2p,3P*1,7.5\n", "symbol=name", id="symbol"),
        pytest.param("conf,term,J,J,E\n2s.2p,3P*,0,1,7.5\n", "j=4", id="one of two alike"),
        pytest.param("conf;term;J;T, vac (eV)\n2s.2p;3P*;1;7.5\n", "energy=T, vac", id="comma and unit in a heading"),
        pytest.param("# conf,LS,spin,E\n2s.2p,3P*,1,7.5\n", "term=LS,j=spin", id="header in a comment"),
        pytest.param("conf LS spin T\n2s 2p 3P* 1 7.5\n", "term=LS,j=spin,energy=T", id="header with single spaces"),
        pytest.param("shells  note  LS   spin  T\n2s 2p         3P*  1     7.5\n", "configuration=1,term=3,j=4,energy=5", id="aligned with a blank cell"),
        pytest.param("7.5,1,2s.2p,3P*\n", "configuration=3,term=4,j=2,energy=1", id="no header"),
        pytest.param("7.5\t1\t2s.2p\t3P*\n", "term=4,j=2,energy=1", id="no header, configurations by content"),
        pytest.param("2s.2p,3P*,1,0,7.5\n", "energy=5", id="no header, the rest in NIST order"),
        pytest.param("2s 2p 3P* 1 7.5\n", "term=2,j=3,energy=4", id="no header, single spaces"),
        pytest.param("1  2s 2p  3P*  7.5\n", "configuration=2,term=3,j=1,energy=4", id="no header, wide spaces"),
    ],
)  # fmt: skip
def test_columns_get_the_roles_that_the_user_gives(content, columns, write):
    assert understood(write(content), columns=columns) == [("2s1 2p1", "3P*", [2], "7.5")]


@pytest.mark.parametrize("header", [[], [["T", "twice", "shells"]]], ids=["no header", "header"])
def test_roles_apply_to_workbooks_and_dataframes(header, write):
    rows = [[0, 0, "2p2"], [16.5, 2, "2p2"]]
    book = openpyxl.Workbook()
    for row in header + rows:
        book.active.append(row)
    data = io.BytesIO()
    book.save(data)
    frame = pd.DataFrame(rows, columns=header[0] if header else None)
    columns = (
        "configuration=shells,2j=twice,energy=T" if header else "configuration=3,2j=2,energy=1"
    )
    for table in (write(data.getvalue()), frame):
        assert understood(table, columns=columns)[1] == ("2p2", "", [2], "16.5")


def test_every_role_reaches_the_record_and_other_cells_keep_their_headings(write):
    path = write("a,b,c,d,e,f,g1,h,Ref,Ref,\n2p.3s,2p.(2P*).3s,3P*,1,7.5,0.1,eV,C I,x,y,z\n")
    roles = "configuration=a,parentage=b,term=c,j=d,energy=e,uncertainty=f,unit=g1,ion=h"
    (entry,) = read_file(path, columns=roles).entries
    assert (entry.parentage, entry.term_text, entry.two_js) == ("2p.(2P*).3s", "3P*", (2,))
    assert (entry.energy, entry.uncertainty, entry.unit, entry.ion) == ("7.5", "0.1", "eV", "C I")
    assert entry.extra == {"Ref": "x", "Ref (column 10)": "y", "column 11": "z"}
    assert not entry.notes


@pytest.mark.parametrize(
    ("headings", "uncertainty"),
    [
        pytest.param("E (eV),Uncertainty (eV),Ref", "1", id="after the energy"),
        pytest.param("Energy,Ref,Energy error", "2", id="named for the energy"),
        pytest.param("E (eV),Lifetime,Unc.", "", id="of another quantity"),
        pytest.param("E (eV),Lifetime error,Ref", "", id="named for another quantity"),
        pytest.param("E (eV),Uncertainty (meV),Ref", "1 meV", id="in another unit"),
        pytest.param("E (eV),Uncertainty (%),Ref", "", id="in no unit of energy"),
    ],
)
def test_an_uncertainty_is_the_energys_only_if_its_heading_shows_that(headings, uncertainty, write):
    (entry,) = read_file(write(f"conf,J,{headings}\n2p2,0,7.5,1,2\n")).entries
    assert entry.uncertainty == uncertainty
    assert {entry.uncertainty[:1], *entry.extra.values()} - {""} == {"1", "2"}


def test_an_uncertainty_in_another_place_is_read_or_noted(write):
    (entry,) = read_file(write("Uncertainty,E (eV),J,conf\n0.1,7.5,0,2p2\n")).entries
    assert (entry.uncertainty, entry.notes) == ("0.1", ())
    (entry,) = read_file(write("Lifetime,Unc.,E (eV),J,conf\n3,0.1,7.5,0,2p2\n")).entries
    assert entry.uncertainty == "" and "'Unc.' is not read as the uncertainty" in entry.notes[0]


def test_none_takes_a_role_away(write):
    path = write("conf,g,E,Z\n2p2,3,7.5,x\n")
    (entry,) = read_file(path, columns="g=none,energy=none,ion=none").entries
    assert (entry.two_js, entry.energy, entry.ion) == ((), "", "")
    assert entry.extra == {"g": "3", "E": "7.5", "Z": "x"}


def test_the_two_levels_of_a_line_get_their_own_roles(write):
    path = write("2s,1/2,2p,1/2\n2s,1/2,2p,3/2\n")
    columns = "lower_configuration=1,lower_j=2,upper_configuration=3,upper_j=4"
    assert levels(path, columns=columns) == {"2s1": "1/2", "2p1": "1/2 3/2"}


def test_a_row_with_a_cell_too_few_is_refused_where_only_order_tells_the_columns(write):
    path = write("2p2 3P 0 0\n2p2 3P 1 16\n2p2 2 43\n")
    with pytest.raises(termdb.InputError, match="line 3: the row has more or fewer words"):
        levels(path, columns="j=3,energy=4")


@pytest.mark.parametrize(
    ("content", "reader", "expected"),
    [
        pytest.param(FAR_DOWN, "table,header=201", TWO, id="header far down"),
        pytest.param("x\n# shells,J\n2p2,0\n2p2,1\n", "header=2", TWO, id="header in a comment"),
        pytest.param("# conf,term,2J\n2p2,3P,0\n2p2,3P,1\n", "header=none", TWO, id="no header"),
        pytest.param("conf;J;a,conf,J,b,c\n2p2;0;,3d,5/2,,\n2p2;1;,3d,3/2,,\n", "separator=semicolon", TWO, id="separator"),
        pytest.param("conf;J\n3d4;4,0\n", "comma=list", {"3d4": "0 4"}, id="comma between levels"),
        pytest.param("conf;J\n3d4;1,0\n", "comma=decimal", {"3d4": "1"}, id="decimal comma"),
        pytest.param("conf,J\n2p2,0\n2p2,1\n,2\n", "blank=above", {"2p2": "0 1 2"}, id="blank is above"),
        pytest.param("conf,term,J\n2p2,3P,0\n,,0\n", "blank=above", {"2p2": "0 0"}, id="blank is above with any J"),
        pytest.param("conf,J\n2p2,0\n,1\n", "blank=unassigned", {"2p2": "0"}, id="blank is unassigned"),
        pytest.param("conf,J\n5s24d,2\n", "rydberg=yes", {"5s1 24d1": "2"}, id="Rydberg name"),
        pytest.param("conf,J\n5s2,0\n5s24d,2\n", "rydberg=no", {"5s2": "0", "4d1 5s2": "2"}, id="no Rydberg name"),
        pytest.param("conf,J\n2p2.(3p).3s,1/2\n", "capitals=lost", {"2p2 3s1": "1/2"}, id="capitals lost"),
        pytest.param("conf,term,J\n2p2.(3p),2d,3/2\n", "capitals=kept", {"2p2 3p1": "3/2"}, id="capitals kept"),
        pytest.param("conf,J\n2p2,0\n2p2,1\n2p9,2\n", "NIST", TWO, id="misprint left out as NIST's"),
    ],
)  # fmt: skip
def test_a_setting_of_the_reader_changes_the_reading(content, reader, expected, write):
    path = write(content)
    assert levels(path, reader=reader) == expected
    try:
        guessed = levels(path)
    except termdb.InputError:
        guessed = None
    assert guessed != expected


def test_the_digit_after_a_term_is_read_as_the_user_says(write):
    path = write("conf,term,J\n3d4,3P2,2\n")
    assert understood(path)[0][1] == "3P"
    assert understood(path, reader="digit=index")[0][1] == "3P2"
    assert understood(write("conf,term,J\n3d4,3P2,2\n3d4,1S,0\n"), reader="digit=j")[0][1] == "3P"


def test_a_stated_encoding_is_used(write):
    path = write("conf,J,Ref\n2p2,0,Иванов\n".encode("cp1251"))
    assert read_file(path, reader="encoding=cp1251").entries[0].extra == {"Ref": "Иванов"}
    with pytest.raises(termdb.FileFormatError, match="is not text in utf-8"):
        read_file(path, reader="encoding=utf-8")


def test_a_table_that_only_looks_like_nists_can_be_checked_as_your_own(write):
    assert levels(write(NIST)) == TWO
    with pytest.raises(termdb.InputError, match="line 4: unreadable: 2p9"):
        levels(write(NIST), reader="table")


@pytest.mark.parametrize("sample", SAMPLES)
def test_the_reader_that_inspect_names_can_be_asked_for(sample, write):
    path = write(SAMPLES[sample][0])
    assert read_file(path, reader=termdb.inspect(path).reader) == read_file(path)


def test_a_list_can_be_asked_for(write):
    path = write("configuration\n2p2\n")
    assert not read_file(path).problems
    assert "line 1" in read_file(path, reader="list").problems[0]


def test_a_unit_is_given_only_to_energies_that_have_none(write):
    path = write("conf,J,E,unit\n2p2,0,0,eV\n2p2,1,16,\n")
    assert [entry.unit for entry in read_file(path, unit="cm-1").entries] == ["eV", "cm-1"]
    assert read_file(write("conf,J,E (Ry)\n2p2,0,0\n"), unit="cm-1").entries[0].unit == "Ry"


def test_every_command_that_reads_a_file_takes_the_options(write, run):
    path = write("x\nT,twice,shells\n16.5,2,2s2.2p2\n")
    options = ["--columns", "configuration=shells,2j=twice,energy=T", "--reader", "header=2"]
    for command in (["coverage"], ["inspect"], ["add", "--file"], ["model", "--file"]):
        assert run(*command, path, *options).status == 0
    assert run("load", path, *options, "--unit", "cm-1", "--ion", "C I").status == 0
    stored = raw("termdb.sqlite", "SELECT j, energy, unit FROM termdb_observed")
    assert stored == [(1.0, 16.5, "cm-1")]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        pytest.param(["--columns", "spin=2"], "no role 'spin'. The roles are configuration,", id="unknown role"),
        pytest.param(["--columns", "j"], "takes roles with their columns", id="no equals sign"),
        pytest.param(["--columns", "j="], "gives no column for j", id="no column"),
        pytest.param(["--columns", "j=2,j=3"], "the role j twice", id="role twice"),
        pytest.param(["--columns", "j=2,g=3"], "both j and g", id="two kinds of J"),
        pytest.param(["--columns", "j=2,energy=2"], "column 2 cannot be both j and energy", id="column twice"),
        pytest.param(["--columns", "j=1"], "cannot be both configuration and j", id="column of configurations"),
        pytest.param(["--columns", "j=spin"], "Its columns are 1 'conf', 2 'J', 3 'E'", id="unknown heading"),
        pytest.param(["--columns", "j=4"], "has no column '4'", id="number too high"),
        pytest.param(["--columns", "upper_j=2"], "not read as a list of lines", id="side in a list of levels"),
        pytest.param(["--columns", "configuration=1", "--column", "1"], "both name the column", id="with --column"),
        pytest.param(["--reader", "excel"], "--reader takes table, nist, list, mrt,", id="unknown reader"),
        pytest.param(["--reader", "colour=red"], "The settings are encoding, header,", id="unknown setting"),
        pytest.param(["--reader", "header=0"], "header must be the number of a line", id="line zero"),
        pytest.param(["--reader", "header=9"], "check --reader header=9", id="header past the end"),
        pytest.param(["--reader", "encoding=base64"], "must be an encoding", id="codec that is not for text"),
        pytest.param(["--reader", "fac", "--columns", "j=2"], "cannot be given with --reader fac", id="columns for a code"),
        pytest.param(["--unit", "furlong"], "--unit takes a unit of energy", id="unknown unit"),
    ],
)  # fmt: skip
def test_a_wrong_option_is_refused_with_what_would_be_right(options, words, write, run):
    outcome = run("coverage", write("conf,J,E\n2p2,0,0\n"), *options)
    assert outcome.status == 2 and words in outcome.err


@pytest.mark.parametrize(
    ("content", "command_line", "python"),
    [
        pytest.param("conf,spin\n2p2,0\n", "--columns j=", 'columns="j=', id="no J"),
        pytest.param("conf,J,J\n2p2,0,1\n", "--columns j=", 'columns="j=', id="two columns of J"),
        pytest.param("conf,conf\n2s,2p\n", "--columns lower_conf", 'columns="lower_conf', id="two of configurations"),
        pytest.param("Dear colleague,\n", "--reader", "reader=", id="unknown format"),
    ],
)  # fmt: skip
def test_an_error_names_the_option_that_solves_it(content, command_line, python, write, run):
    assert command_line in run("coverage", write(content)).err
    with pytest.raises(termdb.InputError, match=python):
        termdb.coverage(write(content))
