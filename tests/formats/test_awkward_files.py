"""Files that are damaged, or far larger than what they hold."""

import io
import os
import subprocess
import sys
import tracemalloc
import zipfile

import openpyxl
import pytest
from openpyxl.styles import Font

import termdb
from termdb.formats import source
from tests.formats.samples import levels
from tests.helpers import TERMDB


def workbook(*rows, change=lambda sheet: None):
    book = openpyxl.Workbook()
    for row in [("Configuration", "Term", "J"), *rows]:
        book.active.append(row)
    change(book.active)
    data = io.BytesIO()
    book.save(data)
    return data.getvalue()


def rewritten(data, old, new):
    result = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as before, zipfile.ZipFile(result, "w") as after:
        for name in before.namelist():
            after.writestr(name, before.read(name).replace(old, new))
    assert result.getvalue().count(new)
    return result.getvalue()


@pytest.fixture
def peak_megabytes():
    tracemalloc.start()
    yield lambda: tracemalloc.get_traced_memory()[1] / 1e6
    tracemalloc.stop()


def test_a_formatted_cell_far_away_costs_nothing(write, peak_megabytes):
    def embolden(sheet):
        sheet["E1048576"].font = sheet["XFD1"].font = Font(bold=True)

    assert levels(write(workbook(("2p2", "3P", 0), change=embolden))) == {"2p2": "0"}
    assert peak_megabytes() < 30


def test_a_merged_cell_stands_for_each_of_its_rows(write):
    rows = ("2p2", "3P", 0), ("2p2", "3P", 1), (None, "3P", 2)
    data = workbook(*rows, change=lambda sheet: sheet.merge_cells("A3:A4"))
    assert levels(write(data)) == {"2p2": "0 1 2"}


def test_a_formula_counts_by_its_stored_value_and_is_an_error_without_one(write):
    data = workbook(("2p2", "3P", 0), ("2p2", "3P", "=C2+1"))
    with pytest.raises(termdb.InputError, match="line 3: a formula has no stored value"):
        levels(write(data))
    with pytest.raises(termdb.InputError, match="line 3: a formula has no stored value"):
        levels(write(workbook(("2p2", "3P", 0), ("=A2", "3P", 1))))
    stored = rewritten(rewritten(data, b"<v/>", b"<v />"), b"<v />", b"<v>1</v>")
    assert levels(write(stored)) == {"2p2": "0 1"}


def test_a_damaged_workbook_is_named(write):
    data = workbook(("2p2", "3P", 0))
    for damaged in (data[:-100], rewritten(data, b"</sheetData>", b"<oops")):
        with pytest.raises(termdb.FileFormatError, match="damaged"):
            levels(write(damaged))


def test_a_file_of_one_long_line_is_refused_unread(write, peak_megabytes):
    path = write("3d6 4s2 " * 200_000)
    os.truncate(path, 200 * 10**6)
    with pytest.raises(termdb.LimitError, match="a line past the limit of 1,000,000 bytes"):
        levels(path)
    assert peak_megabytes() < 30


def test_a_file_past_a_gigabyte_is_refused_unread(write, run):
    path = write("2p2\n")
    os.truncate(path, 10**9 + 1)
    for command in (["coverage"], ["add", "--file"], ["model", "--file"], ["load"]):
        outcome = run(*command, path)
        assert outcome.status == 2 and "past the limit of 1 GB" in outcome.err


def test_standard_input_has_the_same_limit(monkeypatch):
    monkeypatch.setattr(source, "MAX_FILE_BYTES", 10**6)
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(b"2p2\n" * 10**6)))
    with pytest.raises(termdb.LimitError, match="standard input is past the limit"):
        levels("-")


def test_too_many_lines_are_refused(write):
    with pytest.raises(termdb.LimitError, match="20,000,000 lines"):
        levels(write("\n" * 20_000_000 + "2p2"))


def test_a_closed_stdout_is_an_error_and_no_traceback(write):
    path = write("configuration,J\n2p2,0\n")
    command = ["sh", "-c", '"$0" coverage "$1" >&-', TERMDB, path]
    outcome = subprocess.run(command, capture_output=True, text=True, timeout=180)
    assert outcome.returncode and outcome.stderr.startswith("error: cannot write the output")
