"""Look-ups: what they take, and what they add for people."""

import subprocess
from pathlib import Path

import pytest

import termdb
from tests.helpers import NINE, TERMDB

LOOK_UPS = ["show", "terms", "levels", "labels", "projections", "cumulants", "moments"]


@pytest.mark.parametrize("command", LOOK_UPS)
def test_an_ion_or_a_file_stands_for_its_configurations(command, run):
    Path("list.csv").write_text("name,shells\nx,2p3\ny,2p.3s\nz,2p3\n")
    typed = run(command, "3d2", "1s2 2s2 2p2", "2p3", "2p1 3s1", "-f", "json").rows
    options = ("--ion", "C I", "--file", "list.csv", "--column", "shells")
    assert typed and run(command, "3d2", *options, "-f", "json").rows == typed


@pytest.mark.parametrize("command", LOOK_UPS)
def test_one_bad_line_shows_nothing_unless_it_is_skipped(command, run):
    Path("list.txt").write_text("2p2\n2p9\n")
    refused = run(command, "--file", "list.txt")
    assert (refused.status, refused.out) == (2, "") and "line 2" in refused.err
    skipped = run(command, "--file", "list.txt", "--skip-invalid", "-f", "json")
    assert skipped.rows == run(command, "2p2", "-f", "json").rows and "line 2" in skipped.err


def test_an_ion_alone_gives_the_lines_within_its_ground_configuration(run):
    # The levels of p2 have J = 0, 0, 1, 2, 2. M1 joins 0-1 and 1-2 twice each, and 2-2.
    # E2 joins 0-2 four times, 1-2 twice, and 2-2.
    rows = run("lines", "--ion", "O III", "-f", "json").rows
    assert [(row["configuration_b"], row["multipole"], row["n_lines"]) for row in rows] == [
        ("1s2 2s2 2p2", "M1", 5),
        ("1s2 2s2 2p2", "E2", 7),
    ]


@pytest.mark.parametrize(("other", "noted"), [("3d6 4p", True), ("[Ar] 3d6 4p", False)])
def test_the_other_side_may_leave_out_the_ions_core(other, noted, run):
    outcome = run("lines", "--ion", "Fe II", other, "-f", "json")
    assert outcome.rows == run("lines", "[Ar] 3d6 4s", "[Ar] 3d6 4p", "-f", "json").rows
    assert ("as [Ar] 3d6 4p1" in outcome.err) == noted


def test_the_statistics_take_an_ion_too(run):
    rows = run("series", "--ion", "V III", "--order", 2, "-f", "json").rows
    assert rows and rows == run("series", "3d3", "--order", 2, "-f", "json").rows
    assert run("plot", "levels", "--ion", "V III", "-o", "v.svg").status == 0
    assert "3d" in Path("v.svg").read_text()


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("lines 2p", "both sides"),
        ("lines 2s 2p --ion Li", "only the other"),
        ("lines 3d5 --ion Fe+", "25 electrons"),
        ("lines --ion all", "every ion"),
        ("series --order 2", "either a CONFIG"),
        ("plot terms d2 --ion Ti -o t.png", "either a CONFIG"),
    ],
)
def test_too_much_or_too_little_beside_an_ion_is_refused(command, cause, run):
    outcome = run(*command.split())
    assert (outcome.status, outcome.out) == (2, "") and cause in outcome.err


def test_a_few_terms_get_the_familiar_line(run):
    assert run("terms", "2p2").out.splitlines()[-1] == "¹S ¹D ³P"
    assert run("terms", "3d3").out.splitlines()[-1] == "²P ²D(2) ²F ²G ²H ⁴P ⁴F"
    assert "²" not in run("terms", "f7 d4").out.partition("\n\n")[2]


@pytest.mark.parametrize(
    ("configuration", "level"),
    [("3d6", "⁵D₄"), ("3d4", "⁵D₀"), ("[Xe] 4f3", "⁴I°₉/₂"), ("4f7", "⁸S°₇/₂"), ("2p5", "²P°₃/₂")],
)
def test_hunds_level_has_the_lowest_j_up_to_half_filling(configuration, level, run):
    assert f"hund_level      {level}\n" in run("show", configuration).out


def test_hunds_third_rule_is_not_applied_to_two_open_subshells(run):
    assert "hund_level" not in run("show", "3d6 4s").out


def test_a_term_marked_odd_is_not_one_of_an_even_configuration():
    even, odd = termdb.compute("2p2").terms, termdb.compute("2p 3s").terms
    assert "3P*" not in even and even["3P"] == odd["3P*"] == odd["3P"] == 1


def test_labels_for_people_share_a_line_by_term(run):
    assert run("labels", "3d6(5D)4s").out.splitlines()[-1] == "3d⁶(⁵D)4s  ⁶D  1/2 … 9/2"


@pytest.mark.parametrize(("text", "coupling"), [("2p-1 2p+1", "jj"), ("2p(2P*)4f G", "lk")])
def test_text_that_fits_only_one_coupling_needs_no_option(text, coupling, run):
    found = run("labels", text, "-f", "json")
    assert found.rows == run("labels", text, "--coupling", coupling, "-f", "json").rows
    assert found.rows and "the only one that fits" in found.err


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["3d6", "--coupling", "jk"], "only one open subshell"),
        (["2p2", "3d6(5F)4s"], "3d6 has no ⁵F"),
        ([NINE], "past the limit of 10,000,000"),
        (["2p2", "--j", "x"], "J"),
        (["3d3", "--term", "4F", "--term", "4P"], "one --term at a time"),
        (["2p-1 2p+1", "--coupling", "ls"], "Choose the coupling jj"),
        (["2p5(2P*<3/2>)3s"], "Choose the coupling jk or j1j2"),
    ],
)
def test_labels_refuses_before_any_row(arguments, words, run):
    outcome = run("labels", *arguments)
    assert (outcome.status, outcome.out) == (2, "") and words in outcome.err


@pytest.mark.parametrize("command", [f"labels '{NINE}' --force", "levels d5.f7.g9.h11.i13 --jj"])
def test_rows_come_before_the_last_is_known(command):
    """Those labels could never be listed whole."""
    line = f"'{TERMDB}' {command} -f csv | head -3; exit ${{PIPESTATUS[0]}}"
    outcome = subprocess.run(["bash", "-c", line], capture_output=True, text=True, timeout=120)
    assert (outcome.returncode, len(outcome.stdout.splitlines()), outcome.stderr) == (141, 3, "")
