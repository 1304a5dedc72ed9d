"""`inspect` shows how a file is read, and how far reading got if it fails."""

import dataclasses
import json

import pandas as pd
import pytest

import termdb
from tests.formats.test_awkward_files import workbook
from tests.formats.test_reading import FAC

TABLE = "Niveaux relevés\nIon;Configuration;Term;g;E (eV);Ref\nC I;2p2;3P;1;0;a\n;;;3;0,002;b\n"


def test_a_tables_layout_is_shown(write):
    inspection = termdb.inspect(write(TABLE.encode("cp1252")))
    layout = inspection.layout
    assert (inspection.reader, inspection.encoding, inspection.ions) == ("table", "cp1252", ["C I"])
    assert (layout.separator, layout.header_line) == ("semicolon", 2)
    assert layout.columns == [
        (1, "Ion", "ion", ""),
        (2, "Configuration", "configuration", ""),
        (3, "Term", "term", ""),
        (4, "g", "g", ""),
        (5, "E (eV)", "energy", "eV"),
        (6, "Ref", "", ""),
    ]
    assert inspection.rows.rows == [
        (1, None, None, None, None, None, None, None, "text above the header"),
        (3, "2p2", "3P", "0", "0", None, "eV", "C I", None),
        (4, "2p2", "3P", "1", "0,002", None, "eV", "C I", None),
    ]
    assert (inspection.n_used, inspection.n_left_out, inspection.problems) == (2, 1, [])
    assert "column 5 'E (eV)': energy, in eV" in str(layout)
    with pytest.raises(dataclasses.FrozenInstanceError):
        layout.width = 1


def test_each_guess_is_listed_until_the_user_settles_it(write):
    path = write(TABLE.encode("cp1252"))
    guesses = termdb.inspect(path).guesses
    topics = ["encoding", "separator", "header", "blank", "j", "blank"]
    assert [guess.topic for guess in guesses] == topics
    for guess in guesses:
        assert guess.reason and f'="{guess.topic}=' in guess.override
    settings = "encoding=cp1252,separator=semicolon,header=2,blank=above"
    assert termdb.inspect(path, columns="g=g", reader=settings).guesses == []


def test_the_ion_may_come_from_the_files_name(tmp_path):
    path = tmp_path / "o_iii.csv"
    path.write_text("conf,J\n2p2,0\n")
    inspection = termdb.inspect(path)
    assert inspection.ions == ["O III"] and inspection.guesses[-1].topic == "ion"


def test_a_codes_file_a_workbook_and_a_dataframe_are_inspected(write):
    fac = termdb.inspect(write(FAC))
    assert (fac.reader, fac.layout, fac.n_used) == ("fac", None, 4)
    book = termdb.inspect(write(workbook(("2p2", "3P", 0))))
    assert (book.sheet, book.encoding, book.layout.header_line) == ("Sheet", None, 1)
    frame = termdb.inspect(pd.DataFrame({"conf": ["2p2"], "spin": [1]}))
    assert frame.n_used == 1 and 'columns="j=' in frame.notes[0]


@pytest.mark.parametrize(
    ("content", "shown", "error"),
    [
        pytest.param(b"%PDF-1.7", [], "is a PDF", id="not text"),
        pytest.param("Dear colleague,\n", ["encoding: utf-8", "1  Dear colleague,"], "no format", id="no format"),
        pytest.param("conf,J,J\n2p2,0,1\n", ["separator: comma", "3  J"], "both headed 'J'", id="no roles"),
        pytest.param("conf,J\n" + "2p2,0\n" * 600 + '2p2,"1\n', ["600 used"], "line 602: a quot", id="fails far down"),
        pytest.param("conf,J\n2p2,0\n2p9,1\n", ["1 used, 1 left out", "unreadable"], "line 3: ", id="bad row"),
    ],
)  # fmt: skip
def test_a_file_that_cannot_be_read_shows_how_far_reading_got(content, shown, error, write, run):
    outcome = run("inspect", write(content))
    assert outcome.status == 2 and error in outcome.err
    assert all(text in outcome.out for text in shown), outcome.out
    last = json.loads(run("inspect", write(content), "-f", "json").out)[-1]
    assert last["item"] == "problem" and error in last["value"]


def test_a_list_that_only_add_and_model_can_read_is_said_to_be_that(write):
    assert "add and model can read it" in termdb.inspect(write("2*7 3*1;3s>0\n")).notes[-1]


def test_a_program_gets_the_same_facts_as_rows(write, run):
    rows = run("inspect", write(TABLE), "-f", "json").rows
    facts = {(row["item"], row["number"], row["name"]): row["value"] for row in rows}
    assert facts["file", None, "separator"] == "semicolon"
    assert facts["column", 5, "E (eV)"] == "energy"
    assert facts["row", 4, "2p2"] == "term=3P; j=1; energy=0,002; ion=C I"


def test_a_files_text_cannot_act_on_the_terminal(write, run):
    for content in ("conf,J,E (\x1b[2JeV),ion\n2p2,0,\x1b[2J,\x1b[2J\n", "\x1b[2J\n"):
        outcome = run("inspect", write(content))
        assert "\\x1b[2J" in outcome.out and "\x1b" not in outcome.out + outcome.err
