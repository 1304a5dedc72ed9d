"""How a level's cells reach the database: from any reader, with their unit, and under a digest."""

import os
from pathlib import Path

import pytest

import termdb
from tests.formats.samples import RLEVELS
from tests.freeze import LEVELS, restore
from tests.helpers import finish, raw, start

pytestmark = pytest.mark.filterwarnings("ignore::termdb.TermdbWarning")

ENERGIES = "SELECT energy, unit FROM termdb_observed ORDER BY line"


def file(text, name="c_i.csv"):
    Path(name).write_text(text, encoding="utf-8")
    return name


def test_grasps_energies_in_ev_are_stored_in_ev():
    with termdb.connect(":memory:") as repo:
        repo.load(file(RLEVELS.replace("(cm^-1)", "(eV)   ")))
        assert repo.sql(ENERGIES).rows == [(0, "eV"), (21.95, "eV"), (43894.93, "eV")]


@pytest.mark.parametrize(
    ("heading", "unit"),
    [pytest.param("E", "Ry", id="none stated"), pytest.param("E (eV)", "eV", id="stated")],
)
def test_a_given_unit_is_only_for_a_file_that_states_none(heading, unit):
    table = f"configuration,J,{heading}\n2p2,0,0.5\nnd,,0.75\n2p2,1,\n"
    with termdb.connect(":memory:") as repo:
        repo.load(file(table), unit="Ry")
        assert repo.sql(ENERGIES).rows == [(0.5, unit), (0.75, unit), (None, None)]


@pytest.mark.parametrize(
    ("old", "new", "column", "stored"),
    [
        pytest.param("(eV)", "(cm-1)", "unit", "cm-1", id="unit"),
        pytest.param("1.5", "1.6", "energy", 1.6, id="energy"),
        pytest.param("1.5", "[1.5]", "energy_text", "[1.5]", id="brackets"),
        pytest.param("3P", "1D", "term", "1D", id="term"),
        pytest.param(",2,", ",1,", "j", 1, id="J"),
        pytest.param("2p2", "2s2.2p2", "parentage", "2s2.2p2", id="spelling"),
    ],
)
def test_loading_again_notices_a_change_to_any_one_cell(old, new, column, stored):
    table = "configuration,term,J,energy (eV)\n2p2,3P,2,1.5\n"
    with termdb.connect(":memory:") as repo:
        repo.load(file(table))
        changed = file(table.replace(old, new))
        with pytest.raises(termdb.InputError, match="give replace=True, or another source="):
            repo.load(changed)
        assert repo.load(changed, replace=True).replaced == [("c_i.csv", "C I")]
        assert repo.view("observed").to_dicts()[0][column] == stored


PLUG_IN = """
from termdb.formats.listing import entry_from

class LabReader:
    name = "lab format"

    def recognises(self, source):
        return source.lines[:1] == ["LAB LEVELS"]

    def read(self, source):
        for number, line in enumerate(source.lines[1:], 2):
            two_j, energy, unit, configuration = line.split(";")
            yield entry_from(
                number, configuration, two_js=(int(two_j),), energy=energy, unit=unit, ion="C I"
            )
"""


def test_another_packages_reader_can_give_energies(tmp_path):
    (tmp_path / "lab_format.py").write_text(PLUG_IN)
    metadata = tmp_path / "lab_format-1.dist-info"
    metadata.mkdir()
    (metadata / "METADATA").write_text("Name: lab-format\nVersion: 1\n")
    (metadata / "entry_points.txt").write_text("[termdb.readers]\nlab = lab_format:LabReader\n")
    levels = file("LAB LEVELS\n2;16.420;cm-1;2p2 3P\n4;1.26;;2p2 1D\n", "run.lab")
    environment = {**os.environ, "PYTHONPATH": str(tmp_path)}
    assert finish(start("load", levels, "--unit", "eV", env=environment)).returncode == 0
    query = "SELECT ion, term, j, energy, energy_text, unit FROM termdb_observed ORDER BY line"
    assert raw("termdb.sqlite", query) == [
        ("C I", "3P", 1, 16.42, "16.420", "cm-1"),
        ("C I", "1D", 2, 1.26, "1.26", "eV"),
    ]


def test_a_list_with_a_digest_of_version_1_is_sound_until_it_changes(db, repo):
    restore(db, "0004")
    repo.upgrade()
    assert repo.verify().problems == []
    assert repo.load(file(LEVELS, "li_i.csv"), replace=True).already_there
    raw(db, "UPDATE termdb_base_observed SET unit = 'Ry' WHERE line = 3")
    (problem,) = repo.verify().problems
    assert "a level has changed" in problem.problem


@pytest.mark.parametrize(
    "digest",
    [
        pytest.param("''", id="empty"),
        pytest.param("x'ff'", id="bytes"),
        pytest.param("'v2:'", id="no columns"),
        pytest.param("replace(digest, 'unit', 'units')", id="an unknown column"),
        pytest.param("replace(digest, 'v2', 'v9')", id="an unknown version"),
    ],
)
def test_a_damaged_digest_is_reported_and_loading_again_repairs_it(digest):
    with termdb.connect() as repo:
        repo.load(file(LEVELS, "li_i.csv"))
        raw("termdb.sqlite", f"UPDATE termdb_base_sources SET digest = {digest}")
        assert len(repo.verify().problems) == 1
        assert repo.load("li_i.csv", replace=True).replaced
        assert repo.verify().problems == []


def test_the_summary_leaves_out_what_did_not_happen(run):
    lithium = file(LEVELS, "li_i.csv")
    assert (
        "loaded 3 levels: Li I from li_i.csv; added 2 configurations;" in run("load", lithium).err
    )
    assert run("load", lithium).err.endswith("\nLi I from li_i.csv is already stored\n")
    file(LEVELS.replace("5.1", "5.2"), lithium)
    summary = run("load", lithium, "--replace").err.splitlines()[-1]
    assert summary.startswith("loaded 3 levels: Li I from li_i.csv; replaced 1 stored list; ")
    assert "configuration" not in summary
