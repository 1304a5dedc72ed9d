"""Level lists in the database: whole, unchanged, and never lost in silence."""

import csv
import io
import os
import sys
from collections import Counter
from pathlib import Path

import pandas
import pyarrow.parquet
import pytest
from sqlalchemy import select

import termdb
from termdb.jobs.add.populate import store_ions
from termdb.plugin import views
from tests import oracle
from tests.formats.samples import CHIANTI_7
from tests.freeze import restore
from tests.helpers import count, engine_for, finish, is_server, python, raw, start

pytestmark = pytest.mark.filterwarnings("ignore::termdb.TermdbWarning")

CARBON = """Configuration,Term,J,Level (cm-1)
2s2 2p2,3P,0,0.00
2s2 2p2,3P,1,16.42
2s2 2p2,1D,2,10192.66
2s 2p3,5S*,2,[33735.1]+x
2s2 2p 3s,3P*,,60333
nd,,3,78000?
"""
OBSERVED = [
    (2, "1s2 2s2 2p2", "2s2 2p2", "3P", 0.0, 0.0, "0.00", "cm-1"),
    (3, "1s2 2s2 2p2", "2s2 2p2", "3P", 1.0, 16.42, "16.42", "cm-1"),
    (4, "1s2 2s2 2p2", "2s2 2p2", "1D", 2.0, 10192.66, "10192.66", "cm-1"),
    (5, "1s2 2s1 2p3", "2s 2p3", "5S*", 2.0, 33735.1, "[33735.1]+x", "cm-1"),
    (6, "1s2 2s2 2p1 3s1", "2s2 2p 3s", "3P*", None, 60333.0, "60333", "cm-1"),
    (7, None, "nd", None, 3.0, 78000.0, "78000?", "cm-1"),
]
TWO_IONS = "Ion,Configuration,J,Energy\nNa I,3s,1/2,0\nMg+,3p,1/2,4.4\nMg II,3p,3/2,4.5\n"


def file(text=CARBON, name="c_i.csv"):
    Path(name).write_text(text, encoding="utf-8")
    return name


def lists(db):
    return [sorted(raw(db, f"SELECT * FROM termdb_{v}"), key=repr) for v in ("sources", "observed")]


def loaded(text, name="t.csv", **options):
    """The rows of termdb_observed, as dicts."""
    with termdb.connect(":memory:") as repo:
        repo.load(file(text, name), **options)
        return repo.view("observed").to_dicts()


@pytest.mark.parametrize("repeat", ["", "2p2"])
def test_a_row_with_only_a_remark_is_no_level(repeat):
    rows = loaded(
        f"Configuration,Term,J,Energy,Remarks\n2p2,3P,0,0,seen\n,,,,twice\n{repeat},3P,1,16,\n",
        ion="C I",
    )
    assert [(row["line"], row["term"], row["j"]) for row in rows] == [(2, "3P", 0), (4, "3P", 1)]
    assert all(row["configuration"] == "1s2 2s2 2p2" for row in rows)


def test_levels_are_stored_as_written_and_join_their_ion(db, repo, run):
    outcome = run("load", file(), "--db", db)
    assert outcome.status == 0 and "loaded 6 levels: C I from c_i.csv" in outcome.err
    assert "left out" not in outcome.err
    expected = [("c_i.csv", "C I", *row) for row in OBSERVED]
    assert (
        repo.view("observed").rows
        == expected
        == raw(db, "SELECT * FROM termdb_observed ORDER BY line")
    )
    assert [row[:3] for row in repo.view("sources")] == [("c_i.csv", "C I", 6)]
    ground = "SELECT sum(n_found), sum(n_levels) FROM termdb_ions JOIN termdb_coverage USING (ion, configuration)"
    assert raw(db, ground) == [(3, 5)]
    with engine_for(db).connect() as host:
        assert host.scalars(select(views.observed.c.j).where(views.observed.c.line == 3)).all() == [
            1
        ]
    assert repo.verify().problems == []


def test_coverage_has_each_j_that_exists_or_was_found(db, repo):
    repo.load(file(CARBON + "2s2 2p2,,4,9\n2s2 2p2,,2,10\n"))
    found = Counter({("1s2 2s2 2p2", 0): 1, ("1s2 2s2 2p2", 2): 1, ("1s2 2s2 2p2", 4): 2})
    found += {("1s2 2s2 2p2", 8): 1, ("1s2 2s1 2p3", 4): 1}
    shapes = {
        "1s2 2s2 2p2": [(1, 2)],
        "1s2 2s1 2p3": [(0, 1), (1, 3)],
        "1s2 2s2 2p1 3s1": [(0, 1), (1, 1)],
    }
    exist = Counter(
        {(c, j): n for c, shape in shapes.items() for j, n in oracle.levels(shape).items()}
    )
    expected = [
        ("c_i.csv", "C I", c, j / 2, found[c, j], exist[c, j]) for c, j in sorted(found + exist)
    ]
    assert (
        repo.view("coverage").rows == expected == sorted(raw(db, "SELECT * FROM termdb_coverage"))
    )
    repo.add("1s2 2s1 2p3", "one")
    assert repo.view("coverage", "one").rows == [row for row in expected if row[2] == "1s2 2s1 2p3"]
    repo.add("3d1", "none")
    assert [len(repo.view(v, c)) for c in ("one", "none") for v in ("sources", "observed")] == [
        1,
        1,
        0,
        0,
    ]


def test_coverage_is_exact_past_64_bits(repo):
    name = " ".join(f"{n}f7" for n in range(4, 12))
    repo.load(file(f"configuration,J\n{name},20\n"), "Ba")
    total = sum(levels * int(2 * j + 1) for *_, j, _, levels in repo.view("coverage"))
    assert total == 3432**8 > 2**90
    repo.export("coverage", "c.parquet")
    assert max(pyarrow.parquet.read_table("c.parquet")["n_levels"].to_pylist()) > 2**63


@pytest.mark.parametrize(
    ("name", "ion"),
    [
        ("na_i_levels.dat", "Na I"), ("mg_2.elvlc", "Mg II"), ("AlIII.csv", "Al III"),
        ("our Si IV (2).txt", "Si IV"), ("31p_v_levels.dat", "P V"), ("levels_s-vi.csv", "S VI"),
        ("mg2.csv", None), ("mg_1+.csv", None), ("levels.csv", None), ("na_i_and_mg_ii.csv", None),
    ],
)  # fmt: skip
def test_the_ion_comes_from_the_files_name_unless_that_is_in_doubt(name, ion):
    text = "configuration,J\n3s,1/2\n"
    if ion:
        assert [(r["ion"], r["configuration"]) for r in loaded(text, name)] == [
            (ion, "1s2 2s2 2p6 3s1")
        ]
    else:
        with pytest.raises(termdb.FileFormatError, match="give ion="):
            loaded(text, name)


def test_a_file_may_hold_several_ions():
    assert [row["ion"] for row in loaded(TWO_IONS, "fe_i.csv")] == ["Mg II", "Mg II", "Na I"]
    assert [row["line"] for row in loaded(TWO_IONS, ion="Mg+")] == [3, 4]
    with pytest.raises(termdb.FileFormatError, match="holds Mg II, Na I, not Al III"):
        loaded(TWO_IONS, ion="Al III")
    with pytest.raises(termdb.FileFormatError, match="line 3: 'Xx' is not an ion"):
        loaded(TWO_IONS.replace("Mg+", "Xx"))


def test_z_and_a_charge_name_an_ion():
    text = "Z,charge,configuration,J\n26,1,3d7,9/2\n6,+2,2p2,0\n"
    assert sorted(row["ion"] for row in loaded(text)) == ["C III", "Fe II"]
    partly = "Z,charge,configuration,J\n26,1,3d7,9/2\n,2,3d6,4\n"
    assert [row["line"] for row in loaded(partly, ion="Fe II")] == [2]
    with pytest.raises(termdb.FileFormatError, match="not N IV"):
        loaded(text, ion="N IV")


@pytest.mark.parametrize(("headings", "cells"), [("Element", "C"), ("Z", "6"), ("Charge", "2")])
def test_a_column_with_half_an_ions_name_only_has_to_agree(headings, cells):
    text = f"{headings},configuration,J\n{cells},2p2,0\n"
    for rows in (loaded(text, "c_iii.csv"), loaded(text, ion="C III")):
        assert [row["ion"] for row in rows] == ["C III"]
    with pytest.raises(termdb.FileFormatError, match="but not the ion: give ion="):
        loaded(text)
    with pytest.raises(termdb.FileFormatError, match="which does not fit N IV"):
        loaded(text, ion="N IV")


def test_an_element_and_its_stage_name_an_ion():
    text = "Element,Ionization stage,configuration,J\nC,I,2p2,0\nC,III,2p2,0\n"
    assert [row["ion"] for row in loaded(text)] == ["C I", "C III"]
    text = "Element,configuration,J\nC,2p2,0\nO,2p4,0\n"
    assert [row["line"] for row in loaded(text, ion="O I")] == [3]


@pytest.mark.parametrize(
    ("headings", "cells", "energy", "unit", "guessed"),
    [
        pytest.param(
            "Level,Observed (cm-1)", "1,113.2", 113.2, "cm-1", False, id="Level is an index"
        ),
        pytest.param("Level,cm-1", "1,113.2", 113.2, "cm-1", False, id="only a unit"),
        pytest.param("Level,note", "1,x", None, None, False, id="only an index"),
        pytest.param(
            "Energy (unc),Energy (cm-1)",
            "0.3,113.2",
            113.2,
            "cm-1",
            False,
            id="an uncertainty first",
        ),
        pytest.param(
            "Energy (NIST),note", "113.2,x", 113.2, None, False, id="a source in brackets"
        ),
        pytest.param("E_calc,E_obs", "110,113.2", 113.2, None, True, id="observed by suffix"),
        pytest.param(
            "Energy (calc),Energy (obs)", "110,113.2", 113.2, None, True, id="observed in brackets"
        ),
        pytest.param(
            "E (eV),E (cm-1)", "0.014,113.2", 0.014, "eV", True, id="the first of two units"
        ),
    ],
)
def test_the_column_of_energies_is_the_measured_one(headings, cells, energy, unit, guessed, run):
    outcome = run("load", file(f"configuration,J,{headings}\n2p2,1,{cells}\n"))
    (row,) = termdb.connect().view("observed").to_dicts()
    assert (row["energy"], row["unit"]) == (energy, unit)
    assert ("several columns of energies" in outcome.err) == guessed


def test_an_unreadable_time_is_damage_that_loading_again_repairs(run):
    run("load", file())
    raw("termdb.sqlite", "UPDATE termdb_base_sources SET added_at = 'junk'")
    assert "not a time" in run("db", "verify", "-f", "csv").out
    assert "damaged" in run("db", "copy", "other.sqlite").err
    assert run("load", file(), "--replace").status == run("db", "verify").status == 0


@pytest.mark.parametrize(
    ("ion", "written", "whole"),
    [
        ("Fe III", "3d6", "[Ar] 3d6"), ("Fe I", "3d8", "[Ar] 3d8"), ("O III", "2p4", "1s2 2p4"),
        ("Ga I", "4p", "[Ar] 3d10 4s2 4p"), ("Eu III", "4f7", "[Xe] 4f7"), ("Ce I", "5d2 6s2", "[Xe] 5d2 6s2"),
        ("Hf I", "5d2 6s2", "[Xe] 4f14 5d2 6s2"), ("Na I", "2p5 3s2", "1s2 2s2 2p5 3s2"), ("He I", "2s2", "2s2"),
        ("Sn II", "4f", "[Kr] 4d10 4f 5s2"), ("Sc I", "3d", "[Ar] 3d 4s2"), ("Lu I", "5f", "[Xe] 4f14 5f 6s2"),
        ("Fe I", "3d6", None), ("Fe II", "3d6", None), ("He I", "2p3", None), ("C I", "p2", None),
    ],
)  # fmt: skip
def test_the_core_is_filled_in_from_the_ground_configuration(ion, written, whole):
    text = f"configuration,energy\n{written},0\n"
    if whole:
        assert loaded(text, ion=ion)[0]["configuration"] == str(termdb.parse(whole))
    else:
        with pytest.raises(termdb.FileFormatError, match=f"electrons of {ion}"):
            loaded(text, ion=ion)


def test_a_level_with_the_wrong_number_of_electrons_is_kept_without_a_configuration(run):
    outcome = run("load", file(CARBON + "2s2 2p,2P*,1/2,90820\n"))
    assert "2s2 2p1 cannot be a configuration of C I, which has 6 electrons" in outcome.err
    assert "The level is kept without one (line 8)" in outcome.err
    assert termdb.connect().view("observed")[-1][2:5] == (8, None, "2s2 2p")


@pytest.mark.parametrize(
    "energies",
    [
        pytest.param({"[12 345.6]": 12345.6, "(7)?": 7, "8.21(3)": 8.21, "1.2D+03": 1200, "5.+e": 5, "x+4": 4, "−2.5": -2.5}, id="marks and offsets"),
        pytest.param({"x": None, "1-2": None, "1e999": None, "nan": None, "1.2.3": None, "3.5 ± 0.2": 3.5, "4 cm-1": 4}, id="not numbers"),
        pytest.param({"1,234": 1.234, "16,42": 16.42, "1.234,5": 1234.5, "2.000": 2000}, id="decimal commas"),
        pytest.param({"1,234": 1234, "16.42": 16.42, "1,234,567.5": 1234567.5, "2.000": 2}, id="decimal points"),
        pytest.param({"1,234": None, "0": 0}, id="an undecided comma"),
        pytest.param({"１２．５": 12.5, "（７）": 7}, id="full-width digits"),
    ],
)  # fmt: skip
def test_the_energy_is_the_number_in_its_text(energies):
    text = "configuration\tJ\tenergy\n" + "".join(
        f"{n}s\t1/2\t{e}\n" for n, e in enumerate(energies, 1)
    )
    assert {row["energy_text"]: row["energy"] for row in loaded(text, ion="H")} == energies


@pytest.mark.parametrize(
    "heading",
    ["E_calc (eV)", "Level （eV）", "energy_obs [eV]", "Term energy / eV", "Measured energy in eV"],
)
def test_the_usual_headings_of_energies_are_known(heading):
    (row,) = loaded(f"configuration,J,{heading}\n3p,1/2,2.1\n", ion="Na")
    assert (row["energy"], row["unit"]) == (2.1, "eV")


@pytest.mark.parametrize(
    ("rows", "energies", "said"),
    [
        pytest.param(
            "3p;1/2;0,014\n3d;3/2;2.514",
            [0.014, 2514],
            "such as 2.514 is read as 2514",
            id="a point among commas",
        ),
        pytest.param(
            "3p;1/2;0.014\n3d;3/2;2,514",
            [0.014, 2514],
            "such as 2,514 is read as 2514",
            id="a comma among points",
        ),
        pytest.param(
            "3p;0,5;1.872\n3d;1,5;384",
            [None, 384],
            "the point in energies such as 1.872 may",
            id="a point beside a comma in J",
        ),
        pytest.param(
            "3p;0,5;1.872\n3d;1,5;3.6", [1.872, 3.6], None, id="a point proven by another"
        ),
        pytest.param("3p;1/2;1.872\n3d;3/2;384", [1.872, 384], None, id="the usual point"),
        pytest.param("3p;0,5;2,102\n3p;1,5;2,104", [2.102, 2.104], None, id="commas throughout"),
    ],
)
def test_a_mark_of_thousands_is_never_guessed_in_silence(rows, energies, said, run):
    notes = run("load", file(f"configuration;J;energy\n{rows}\n"), "--ion", "Na").err
    assert said in notes if said else "energ" not in notes
    assert [row[7] for row in termdb.connect().view("observed")] == energies


def test_one_doubtful_j_does_not_void_the_energies():
    rows = loaded('configuration,J,energy\n1s.2p,"2,0",20.964\n', ion="He")
    assert {row["energy"] for row in rows} == {20.964}


def test_of_two_roundings_the_finer_is_stored():
    text = "configuration,term,J,energy\n3p,2P*,3/2,16973\n3p,2P*,3/2,16973.366\n"
    assert [row["energy"] for row in loaded(text, ion="Na")] == [16973.366]


def test_a_file_with_no_levels_left_says_what_was_left_out(run):
    outcome = run("load", file("No,configuration,J\n#1,2p2,0\n#2,2p2,1\n"))
    assert outcome.status == 2 and "left out 2 rows: a # in front" in outcome.err


def test_rows_that_nothing_tells_apart_are_stored_with_a_note(run):
    outcome = run("load", file("configuration,term,J\n2p2,3P,2\n2p2,1D,2\n2p2,3P,2\n"))
    assert "3 levels" in outcome.err and "nothing shows a repeat (line 4)" in outcome.err


def test_repair_restores_an_ion_that_a_list_holds(db, repo):
    repo.load(file())
    before = raw(db, "SELECT * FROM termdb_ions"), lists(db)
    raw(db, "UPDATE termdb_base_ions SET charge = 5")
    assert "C I is stored with Z - charge = 1" in repo.verify().problems[0].problem
    assert repo.verify(repair=True).problems == []
    assert (raw(db, "SELECT * FROM termdb_ions"), lists(db)) == before


def test_chiantis_theoretical_energy_is_not_passed_off_as_an_observed_one(run):
    outcome = run("load", file(CHIANTI_7, "si_2.elvlc"))
    assert "1 row kept with the theoretical energy: none was observed (line 3)" in outcome.err
    energies = raw("termdb.sqlite", "SELECT energy FROM termdb_observed ORDER BY line")
    assert energies == [(0.0,), (250.5,), (40000.0,)]
    assert "theoretical" not in run("coverage", "si_2.elvlc").err


def test_an_energy_that_is_not_stored_as_a_number_gets_a_note(run):
    unknown = run("load", file("configuration,J,T\n3p,1/2,2.1\n"), "--ion", "Na")
    assert unknown.status == 0 and "no energies were found" in unknown.err
    text = "configuration,J,energy\n3s,1/2,0\n3p,1/2,about two\n"
    wordy = run("load", file(text), "--ion", "Na", "--replace")
    assert "1 row kept with an energy that is not a number (line 3)" in wordy.err


def test_a_level_in_several_lines_is_stored_once():
    text = (
        "conf_i,term_i,J_i,conf_k,term_k,J_k\n3s,2S,1/2,3p,2P*,1/2\n3s,2S,1/2,3p,2P*,3/2\n,,,,,\n"
    )
    assert sorted((r["parentage"], r["j"]) for r in loaded(text, ion="Na")) == [
        ("3p", 0.5),
        ("3p", 1.5),
        ("3s", 0.5),
    ]


def test_a_data_frame_is_loaded_under_a_source():
    frame = pandas.DataFrame({"configuration": ["3p", "3p"], "J": [0.5, 1.5], "E (eV)": [2.1, 2.2]})
    with termdb.connect(":memory:") as repo:
        with pytest.raises(termdb.InputError, match="source="):
            repo.load(frame, "Na")
        repo.load(frame, termdb.ion("Na"), "lab")
        found = repo.sql("SELECT j, energy, unit FROM termdb_observed ORDER BY j").rows
    assert found == [(0.5, 2.1, "eV"), (1.5, 2.2, "eV")]


def test_too_many_levels_are_refused(run, monkeypatch):
    monkeypatch.setattr("termdb.jobs.load.reading.MAX_LEVELS", 8)
    outcome = run("load", file(), file(TWO_IONS, "two.csv"))
    assert outcome.status == 2 and "levels to 9, past the limit" in outcome.err
    assert not Path("termdb.sqlite").exists()


def test_one_bad_row_or_file_stops_all_before_a_database_is_made(run, monkeypatch):
    bad = file(CARBON + "2p9,,1,5\n", "n_ii.csv")
    Path("sub").mkdir()
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(CARBON.encode())))
    for arguments, cause in (
        ([file(), bad], "line 8"), ([file(), "absent.csv"], "absent.csv"), (["-"], "--source"),
        ([file("2p2\n2p3\n", "c_1.txt")], "has no levels"), ([file(), "--source", " "], "name is empty"),
        ([file(), file(CARBON.replace("16.42", "17"), "sub/c_i.csv")], "a --source of its own"),
    ):  # fmt: skip
        outcome = run("load", *arguments)
        assert outcome.status == 2 and cause in outcome.err and not Path("termdb.sqlite").exists()
    assert "skipped n_ii.csv: line 8" in run("load", bad, "--skip-invalid").err
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(CARBON.encode())))
    assert run("load", "-", "--source", "piped", "--ion", "C").status == 0
    assert [row[:3] for row in termdb.connect().view("sources")] == [
        ("n_ii.csv", "N II", 6),
        ("piped", "C I", 6),
    ]


def test_loading_again_changes_nothing_and_other_levels_need_replace(db, repo, run):
    repo.load(file())
    before = lists(db)
    assert repo.load("c_i.csv", replace=True).already_there == [("c_i.csv", "C I")]
    assert repo.load(file("# Measured in May\n" + CARBON)).levels == 0
    outcome = run(
        "load", file(TWO_IONS, "new.csv"), file(CARBON.replace("16.42", "16.4")), "--db", db
    )
    assert outcome.status == 2 and "--replace" in outcome.err
    assert (lists(db), count(db, "ions")) == (before, 1)
    result = repo.load(["new.csv", "c_i.csv"], replace=True)
    assert (len(result.added), result.replaced, result.levels) == (2, [("c_i.csv", "C I")], 9)
    assert repo.view("observed")[1][7] == 16.4 and repo.verify().problems == []


def test_only_remove_with_its_source_deletes_a_list(db, repo, run):
    repo.load(file(TWO_IONS), source="lab")
    repo.add(["[Ne] 3p", "4f1"], "set")
    before = lists(db)
    assert repo.remove(collection="set").kept == {"held by a level list": 1}
    assert (
        "kept 1 held by an ion; kept 1 ion with a level list"
        in run("remove", "--ion", "Na", "--yes", "--db", db).err
    )
    for arguments in (
        ["--source", "other"],
        ["--source", "lab", "--ion", "Fe"],
        ["3p1", "--source", "lab"],
    ):
        assert run("remove", *arguments, "--yes", "--db", db).status == 2
    assert run("remove", "--source", "lab", "--db", db).status == 2 and lists(db) == before
    assert (
        "removed 1 list of 2 levels"
        in run("remove", "--source", "lab", "--ion", "Mg+", "--yes", "--db", db).err
    )
    assert repo.remove("[Ne] 3p").configurations == 1
    assert repo.remove(source="lab").levels == 1 and lists(db) == [[], []]


DAMAGE = [
    "DELETE FROM termdb_base_observed WHERE line = 3",
    "DELETE FROM termdb_base_observed",
    "DELETE FROM termdb_base_sources",
    "DELETE FROM termdb_base_ions",
    "UPDATE termdb_base_sources SET n_levels = 5",
    "UPDATE termdb_base_observed SET energy = energy + 1e-9 WHERE line = 4",
    "UPDATE termdb_base_observed SET configuration_id = NULL WHERE line = 4",
    *(f"UPDATE termdb_base_observed SET {column} = '9' WHERE line = 4" for column in ("line", "parentage", "term", "two_j", "energy_text", "unit", "energy_cm", "extra")),
    "UPDATE termdb_base_sources SET added_by = 'another'",
]  # fmt: skip
DAMAGE_ONLY_ON_SQLITE = [
    "UPDATE termdb_base_observed SET term = x'ff', unit = CAST(x'ff' AS TEXT) WHERE line = 4",
    "UPDATE termdb_base_sources SET added_at = 'junk'",
    "DELETE FROM termdb_base_configurations WHERE configuration = '1s2 2s1 2p3'",
]


def test_verify_notices_any_damage_to_a_list_and_repairs_it(db, repo):
    repo.load(file())
    os.remove("c_i.csv")
    sound = lists(db), repo.view("energies").rows, repo.view("history").rows
    statements = list(DAMAGE)
    if not is_server(db):
        statements += DAMAGE_ONLY_ON_SQLITE
    for statement in statements:
        raw(db, statement)
        result = repo.verify(repair=True)
        assert result.repaired and result.problems == [], statement
        assert (lists(db), repo.view("energies").rows, repo.view("history").rows) == sound


def test_a_copy_carries_every_list_there_and_back(pg, run):
    run("load", file(), file(TWO_IONS, "two.csv"), "--db", "a.sqlite")
    assert "3 level lists" in run("db", "copy", pg, "--db", "a.sqlite").err
    assert [run("db", "copy", "b.sqlite", "--db", pg).status for _ in range(2)] == [0, 0]
    assert (
        lists("b.sqlite") == lists("a.sqlite")
        and run("db", "verify", "--db", "b.sqlite").status == 0
    )

    run("add", "[Ne] 3p", "1s2 2s2 2p2", "--collection", "some", "--db", pg)
    outcome = run("db", "copy", "c.sqlite", "--collection", "some", "--db", pg)
    assert "not copied: 2" in outcome.err and raw(
        "c.sqlite", "SELECT ion, n_levels FROM termdb_sources"
    ) == [("Mg II", 2)]


def test_a_copy_counts_the_ions_that_come_with_its_lists(db, repo):
    repo.load(file(TWO_IONS, "two.csv"))
    repo.add("[Ne] 3p", "excited")  # Mg II's list lies within it, but not its ground configuration.
    assert repo.copy("copy.sqlite", collection="excited").ions_added == 1
    assert raw("copy.sqlite", "SELECT ion FROM termdb_ions") == [("Mg II",)]


def test_a_copy_neither_overwrites_a_list_nor_spreads_damage(db, repo, run):
    repo.load(file(CARBON.replace("16.42", "17")))
    run("load", file(), file(TWO_IONS, "two.csv"), "--db", "a.sqlite")
    raw("a.sqlite", "DELETE FROM termdb_base_observed WHERE ion = 'Mg II' AND line = 3")
    outcome = run("db", "copy", db, "--db", "a.sqlite")
    assert (
        outcome.status == 1
        and "other levels as C I" in outcome.err
        and "not copied: Mg II" in outcome.err
    )
    assert [row[1] for row in repo.view("sources")] == ["C I", "Na I"] and repo.view("observed")[1][
        7
    ] == 17


def test_lists_ask_an_older_schema_to_upgrade(db, repo, run):
    restore(db, "0002")
    run("load", file(), "--db", "a.sqlite")
    for arguments in (
        ["load", "c_i.csv", "--db", db], ["export", "observed", "-o", "o.csv", "--db", db],
        ["sql", "SELECT * FROM termdb_coverage", "--db", db], ["db", "copy", db, "--db", "a.sqlite"],
    ):  # fmt: skip
        outcome = run(*arguments)
        assert outcome.status == 1 and "termdb db upgrade" in outcome.err
    assert count(db, "configurations") == 4 and repo.copy("a.sqlite").added == 4
    assert repo.remove(ions="Li").ions == 1
    repo.upgrade()
    assert repo.load("c_i.csv").levels == 6


def test_text_from_a_file_stays_text(db, repo, run):
    texts = ["=1+1", "x'); DROP TABLE termdb_base_observed; --", "a\\N\tb%s", "None", "\x1b[2J²ᴾ"]
    with open("t.csv", "w", newline="", encoding="utf-8") as table:
        csv.writer(table).writerows(
            [["configuration", "J", "term"], *([f"{n}s", "1/2", t] for n, t in enumerate(texts, 1))]
        )
    repo.load("t.csv", "H", source="@lab\x1b[2J")
    assert [row[5] for row in repo.view("observed")] == texts and repo.verify().problems == []
    assert "\x1b" not in run("sql", "SELECT * FROM termdb_observed", "--db", db).out
    for suffix in ("csv", "json", "txt", "parquet"):
        assert repo.export("observed", f"o.{suffix}") == 5
    first = Path("o.csv").read_text(encoding="utf-8").splitlines()[1]
    assert first == "'@lab\x1b[2J,H I,2,1s1,1s,'=1+1,0.5,,,"
    assert pyarrow.parquet.read_table("o.parquet")["term"].to_pylist() == texts


DIE_AFTER_WRITING = """
import os, sys, termdb
from termdb.db.lists import level_lists

def rows(*arguments, whole=level_lists._level_rows):
    yield from list(whole(*arguments))[:4]
    os.kill(os.getpid(), 9)

level_lists._level_rows, level_lists._LEVELS_AT_ONCE = rows, 2
termdb.connect(sys.argv[1]).load("c_i.csv", replace=True)
"""


def test_a_kill_halfway_through_a_replacement_leaves_the_old_list(db, repo):
    repo.load(file())
    before = lists(db)
    file(CARBON.replace("16.42", "17"))
    assert python(DIE_AFTER_WRITING, db).returncode == -9
    assert lists(db) == before and repo.verify().problems == []


def test_of_racing_writers_one_list_wins_whole(db, repo):
    repo.init()
    body = "configuration,J,energy\n" + "".join(f"{n}s,1/2,@\n" for n in range(1, 900))
    names = [file(body.replace("@", str(i)), f"{i}.csv") for i in range(3)]
    racers = [start("load", name, "--source", "lab", "--ion", "H", "--db", db) for name in names]
    statuses = [finish(racer).returncode for racer in racers]
    assert sorted(statuses) == [0, 2, 2]
    assert raw(db, "SELECT energy, count(*) FROM termdb_observed GROUP BY 1") == [
        (statuses.index(0), 899)
    ]


def test_a_remove_that_comes_between_a_loads_steps_takes_nothing_from_it(db, repo, monkeypatch):
    def removing_all(store, ions):
        store_ions(store, ions)
        with termdb.connect(db) as other:
            assert other.remove([row[1] for row in OBSERVED[:5]], ions="C").configurations == 3
        return 0

    monkeypatch.setattr("termdb.jobs.load.storing.store_ions", removing_all)
    repo.load(file())
    assert [row[2:] for row in repo.view("observed")] == OBSERVED
    assert count(db, "ions") == 1 and repo.verify().problems == []
