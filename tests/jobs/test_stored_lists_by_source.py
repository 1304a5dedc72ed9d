"""`export` and `coverage` read a stored list by its source, its ion and its version."""

import json
from pathlib import Path

import pytest

import termdb

pytestmark = pytest.mark.filterwarnings("ignore::termdb.TermdbWarning")

VIEWS_OF_LISTS = ("sources", "observed", "coverage", "energies", "history")
OXYGEN = (
    "Configuration,Term,J,Level (cm-1)\n2p2,3P,0,0\n2p2,3P,1,113\n2p2,3D,2,306\n"
    '2p.3s,3P*,"1,2",267258\n2p.3s,1P*,2,273081\n2p.nd,,1,400000\n2p.3p,,,290000\n'
)
TWO_IONS = "Ion,Configuration,Term,J\nO III,2p2,3P,0\nC I,2p2,3P,1\nC I,2p2,1D,2\n"
COVERAGE_OPTIONS = ([], ["--missing"], ["--labels"], ["--missing-labels"], ["--format", "csv"])


@pytest.fixture
def lab(repo):
    """Load two ions as `lab`, and one as `other`."""
    Path("o_iii.csv").write_text(OXYGEN)
    Path("ne_ii.csv").write_text("Configuration,J,Level (cm-1)\n2p5,1/2,780\n")
    repo.load(["o_iii.csv", "ne_ii.csv"], source="lab")
    repo.load("o_iii.csv", source="other")
    return repo


def exported(database, view, **choice):
    database.export(view, "out.json", **choice)
    return json.loads(Path("out.json").read_text())


@pytest.mark.parametrize("view", VIEWS_OF_LISTS)
def test_an_export_by_source_or_ion_is_that_part_of_the_view(lab, view):
    lab.add("1s2 2s2 2p2", "ground")
    for collection in (None, "ground"):
        whole = exported(lab, view, collection=collection)
        for choice in ({"source": "lab"}, {"ion": "O III"}, {"source": "lab", "ion": "O III"}):
            expected = [row for row in whole if choice.items() <= row.items()]
            assert expected and exported(lab, view, collection=collection, **choice) == expected


@pytest.mark.parametrize("view", VIEWS_OF_LISTS)
def test_an_earlier_version_exports_as_it_did_while_it_was_current(lab, view):
    before = exported(lab, view)
    Path("o_iii.csv").write_text("Configuration,J,Level (eV)\n2p2,2,0.04\n")
    lab.load("o_iii.csv", source="other", replace=True)
    expected = [row for row in before if row["source"] == "other"]
    assert exported(lab, view, source="other@1", ion="O2+") == expected
    assert exported(lab, view, source="other") != expected


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["terms", "--source", "lab"], "--source chooses level lists, but the rows of terms"),
        (["subshells", "--ion", "O III"], "--ion chooses level lists"),
        (["observed", "--source", "nobody"], "there is no level list from 'nobody'"),
        (["energies", "--source", "lab@3"], "there is no version 3"),
        (["history", "--source", "lab@3"], "there is no level list from 'lab@3'"),
        (["energies", "--ion", "Fe II"], "termdb_energies has no row of Fe II"),
    ],
)
def test_an_export_of_no_list_is_refused(db, lab, run, arguments, words):
    outcome = run("export", *arguments, "-o", "out.csv", "--db", db)
    assert outcome.status != 0 and words in outcome.err and not Path("out.csv").exists()


def test_an_export_of_energies_says_which_it_lacks(db, run):
    Path("o_iii.csv").write_text("Configuration,J,Energy\n2p2,1,113\n2p2,2,\n")
    run("load", "o_iii.csv", "--db", db)
    for choice in ([], ["--source", "o_iii.csv"]):
        outcome = run("export", "energies", *choice, "-o", "out.csv", "--db", db)
        assert "no energy for 1 level whose unit is unknown" in outcome.err


@pytest.mark.parametrize("how", [[], ["--no-original"]])
def test_the_coverage_of_a_stored_list_is_that_of_its_file(db, run, how):
    Path("lab").write_text(OXYGEN)
    run("load", "lab", "--ion", "O III", *how, "--db", db)
    expected = [run("coverage", "lab", *options) for options in COVERAGE_OPTIONS]
    assert "2p2: 3 of 5 levels" in expected[0].out and expected[2].status == 1
    Path("lab").unlink()
    for options, of_file in zip(COVERAGE_OPTIONS, expected, strict=True):
        assert run("coverage", "--source", "lab", *options, "--db", db) == of_file


def test_the_coverage_of_a_stored_list_keeps_the_options_that_read_it(repo):
    Path("o_iii.csv").write_text("Configuration,spin\n2p2,1\n2p9,1\n")
    repo.load("o_iii.csv", source="lab", columns="j=spin", skip_invalid=True)
    repo.remove(source="lab")
    assert [each.n_missing for each in repo.coverage("lab@1").configurations] == [4]


def test_coverage_takes_one_ion_of_several(db, lab, run):
    several_files = run("coverage", "--source", "lab", "--db", db)
    assert "'lab' has lists of Ne II, O III: choose one with --ion" in several_files.err
    assert lab.coverage("lab", "Ne II").table().rows == [("2p5", 0.5, 1, 1), ("2p5", 1.5, 0, 1)]

    Path("both.csv").write_text(TWO_IONS)
    lab.load("both.csv")
    for where in (["both.csv"], ["--source", "both.csv"]):
        assert "--ion" in run("coverage", *where, "--db", db).err
        outcome = run("coverage", *where, "--ion", "C I", "--db", db)
        assert "2p2: 2 of 5 levels" in outcome.out and "another ion (line 2)" in outcome.err
    assert termdb.coverage("both.csv", ion="O III").configurations[0].n_found == 1


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ([], "give a FILE, or a stored list with --source"),
        (["a.csv", "--source", "lab"], "give only one of FILE and --source"),
        (["--source", "lab", "--unit", "eV"], "--unit says how to read a file"),
    ],
)
def test_coverage_needs_a_file_or_a_source(run, arguments, words):
    outcome = run("coverage", *arguments)
    assert outcome.status == 2 and words in outcome.err
