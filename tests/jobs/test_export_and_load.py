"""An export of `observed` or `energies` loads back as the lists that it was made from."""

import csv
import json
import random
from pathlib import Path

import pandas
import pytest

import termdb
from tests.formats.samples import SAMPLES
from tests.helpers import raw

pytestmark = pytest.mark.filterwarnings("ignore::termdb.TermdbWarning")

VIEWS = ("observed", "energies")
ENDINGS = (".csv", ".json", ".parquet", ".txt")
AWKWARD = ["=1+1", "'=1+1", "''@x", "'plain", "-", "-5", "nan", "None", " lab ", 'a,"b"\r\n#c']
AWKWARD += ["lab@2", "%41_b.c", "Zürich\u00a0\u200b中", "\t+x", "{}"]
LABELS = {
    "O III": [("2s2.2p2", "3P"), ("2s.2p3", "5S*"), ("2s2.2p.(2P*).4f", "2[5/2]"), ("2p.nd", "")],
    "Fe II": [("3d6.(5D).4s", "a 6D"), ("3d6.(5D).4p", "z 6F*"), ("3d7", "2D2"), ("", "")],
}
ENERGIES = ["{}", "{}0", "[{}]", "({})", "{}+x", "[{}]+y", "{}?", "{}(3)", "{} eV", "-{}", "x", ""]
IONS_OF_SAMPLES = {"FAC, with rows of both modes": "Fe XVII", "CHIANTI": "Fe VI", "Stout": "Si II"}
IONS_OF_SAMPLES |= {"rlevels": "O III", "lsj.lbl": "C II", "NIST's lines": "Na I"}
HEADER = "source,ion,line,configuration,parentage,term,j,energy,energy_text,unit\n"
TWO_SOURCES = HEADER + (
    "lab,O III,2,1s2 2s2 2p2,2s2.2p2,3P,1.0,113.2,113.20,cm-1\n"
    "lab,Ne II,2,1s2 2s2 2p5,2p5,2P*,0.5,780.4,[780.4],cm-1\n"
    "'=run,O III,7,1s2 2s2 2p2,2p2,3P,1.0,0.014,0.014,eV\n"
)


def write_random_list(path, ion, rng):
    unit = rng.choice([" (cm-1)", " (eV)", " (Ry)", ""])
    with open(path, "w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file)
        writer.writerow(["Configuration", "Term", "J", f"Energy{unit}", "Uncertainty", "Notes"])
        for label in LABELS[ion][:1] + rng.choices(LABELS[ion], k=8):
            j = rng.choice(["1", "2", "1,2", "2?", ""] if ion == "O III" else ["1/2", "9/2", ""])
            energy = rng.choice(ENERGIES).format(round(rng.uniform(1, 1e5), rng.randrange(1, 7)))
            note = rng.choice(AWKWARD).replace("\r\n", " ")
            writer.writerow([*label, j, energy, rng.choice(["0.05", "3", ""]), f"see {note}"])
        writer.writerow([*LABELS[ion][1], "2" if ion == "O III" else "3/2", "0.5", "", ""])


def lists_in(db):
    return sorted(raw(db, "SELECT source, ion, n_levels FROM termdb_sources"))


@pytest.mark.parametrize("view", VIEWS)
def test_random_lists_load_back_from_every_format(db, repo, view):
    rng = random.Random(view)
    for name in AWKWARD:
        for ion in rng.sample(sorted(LABELS), rng.randint(1, 2)):
            write_random_list("list.csv", ion, rng)
            repo.load("list.csv", ion, name, origin=rng.choice([None, "observed", "calculated"]))
    expected = sorted(raw(db, f"SELECT * FROM termdb_{view}"), key=repr)
    assert any(row[3] is None for row in expected) and any(row[6] is None for row in expected)

    for ending in ENDINGS:
        repo.export(view, f"out{ending}")
        copy = f"copy{ending}.sqlite"
        with termdb.connect(copy) as other:
            other.load(f"out{ending}")
        assert sorted(raw(copy, f"SELECT * FROM termdb_{view}"), key=repr) == expected, ending
        # The export has fewer cells than the lists that it came from, and must not replace them.
        again = repo.load(f"out{ending}", replace=True)
        assert len(again.already_there) == len(lists_in(db)) and not again.replaced


def test_the_lists_of_every_reader_load_back():
    with termdb.connect("first.sqlite") as first:
        for name, ion in IONS_OF_SAMPLES.items():
            Path(name).write_text(SAMPLES[name][0], encoding="utf-8")
            first.load(name, ion)
        for view in VIEWS:
            first.export(view, "out.json")
            with termdb.connect(f"{view}.sqlite") as second:
                second.load("out.json")
                assert second.view(view).rows == first.view(view).rows


def test_an_export_that_the_release_wrote_keeps_its_sources_and_units(db, repo):
    Path("old.csv").write_text(TWO_SOURCES)
    repo.load("old.csv")
    query = "SELECT source, ion, line, energy_cm, origin FROM termdb_energies"
    assert sorted(raw(db, query)) == [
        ("=run", "O III", 7, pytest.approx(0.014 * 8065.544), None),
        ("lab", "Ne II", 2, 780.4, "derived"),
        ("lab", "O III", 2, 113.2, None),
    ]


def test_a_source_chooses_among_an_exports_lists_or_renames_them(db, run):
    Path("old.csv").write_text(TWO_SOURCES)
    refused = run("load", "old.csv", "--source", "all", "--db", db)
    assert refused.status == 2 and "O III from both 'lab' and '=run'" in refused.err
    chosen = run("load", "old.csv", "--source", "=run", "--db", db)
    assert "left out 2 lists" in chosen.err
    run("load", "old.csv", "--source", "neon", "--ion", "Ne II", "--db", db)
    assert lists_in(db) == [("=run", "O III", 1), ("neon", "Ne II", 1)]
    absent = run("load", "old.csv", "--ion", "Fe II", "--db", db)
    assert "holds O III, Ne II, not Fe II" in absent.err


def test_a_dataframe_and_a_spreadsheets_csv_of_an_export_need_no_source():
    Path("old.csv").write_text(TWO_SOURCES)
    frame = pandas.read_csv("old.csv", dtype={"energy_text": str})
    frame["plate"] = ["4", "", ""]
    frame.iloc[:, ::-1].to_csv("german.csv", sep=";", decimal=",", index=False)
    for number, origin in enumerate([frame, "german.csv"]):
        with termdb.connect(f"{number}.sqlite") as database:
            database.load(origin)
        query = "SELECT source, ion, j, extra FROM termdb_energies"
        assert sorted(raw(f"{number}.sqlite", query)) == [
            ("=run", "O III", 1, "{}"),
            ("lab", "Ne II", 0.5, "{}"),
            ("lab", "O III", 1, '{"plate": "4"}'),
        ]


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("113.2,113.20", "114.2,113.20", "energy is 114.2, but energy_text is '113.20'"),
        ("3P,1.0,113", "3P,1.2,113", "no level can have '1.2' under j"),
        ("113.2,113.20", "inf,113.20", "'inf' under energy is not a number"),
        ("2,1s2 2s2 2p2", "2,1s2 2s2 2p3", "cannot be a configuration of O III"),
        ("113.20,cm-1", "113.20", "it has 9 cells, and not 10"),
        ("lab,O III", ",O III", "the source's name is empty"),
    ],
)
def test_a_row_that_was_edited_wrongly_is_refused(run, old, new, words):
    Path("edited.csv").write_text(TWO_SOURCES.replace(old, new))
    outcome = run("load", "edited.csv")
    assert outcome.status == 2 and "line 2" in outcome.err and words in outcome.err
    assert run("load", "edited.csv", "--skip-invalid").status == 0
    assert len(lists_in("termdb.sqlite")) == 2


def test_a_label_in_an_export_is_not_trusted_to_be_a_label(run):
    Path("old.csv").write_text(TWO_SOURCES)
    run("load", "old.csv")
    run("export", "energies", "-o", "out.json")
    rows = json.loads(Path("out.json").read_text())
    rows[0]["term"] = r"\input{secret}"
    Path("out.json").write_text(json.dumps(rows, indent=2))
    assert run("load", "out.json", "--replace").status == 0
    assert raw("termdb.sqlite", "SELECT term FROM termdb_energies WHERE line = 7") == [(None,)]


@pytest.mark.parametrize("ending", [".json", ".parquet"])
def test_an_export_that_is_cut_short_is_refused(run, ending):
    Path("old.csv").write_text(TWO_SOURCES)
    run("load", "old.csv")
    run("export", "observed", "-o", f"out{ending}")
    Path(f"cut{ending}").write_bytes(Path(f"out{ending}").read_bytes()[:-20])
    outcome = run("load", f"cut{ending}", "--db", "new.sqlite")
    assert outcome.status == 2 and "cut short" in outcome.err


@pytest.mark.parametrize("view", VIEWS)
def test_an_export_to_latex_is_not_loaded(run, view):
    Path("old.csv").write_text(TWO_SOURCES)
    run("load", "old.csv")
    run("export", view, "-o", "out.tex")
    outcome = run("load", "out.tex", "--ion", "O III", "--db", "new.sqlite")
    assert outcome.status == 2 and "export it as .csv" in outcome.err


def test_a_list_is_repaired_from_the_export_that_it_was_loaded_from(run):
    Path("old.csv").write_text(TWO_SOURCES)
    run("load", "old.csv")
    before = raw("termdb.sqlite", "SELECT * FROM termdb_observed")
    damage = (
        "UPDATE termdb_base_observed SET energy = 5",
        "UPDATE termdb_base_history SET snapshot = x'00'",
    )
    raw("termdb.sqlite", *damage)
    assert run("db", "verify", "--repair").status == 0
    assert sorted(raw("termdb.sqlite", "SELECT * FROM termdb_observed")) == sorted(before)


def test_other_commands_read_an_export_but_never_merge_its_sources(run):
    Path("old.csv").write_text(TWO_SOURCES)
    assert "added 2 configurations" in run("add", "--file", "old.csv").err
    merged = run("coverage", "old.csv")
    assert merged.status == 2 and "O III from both 'lab' and '=run'" in merged.err
    assert "1 of 2 levels" in run("coverage", "old.csv", "--ion", "Ne II").out


def test_any_unknown_offset_survives_an_export(run):
    rows = "2p2,0,5+Δ\n2p2,1,6-x\n2p2,2,7+x+y\n"
    Path("o_iii.csv").write_text("Configuration,J,E (eV)\n" + rows, encoding="utf-8")
    run("load", "o_iii.csv")
    run("export", "energies", "-o", "all.csv")
    assert run("load", "all.csv", "--db", "other.sqlite").status == 0
    query = "SELECT unknown_offset FROM termdb_energies ORDER BY line"
    assert raw("other.sqlite", query) == [("Δ",), ("-x",), ("x+y",)]
    for db in ("termdb.sqlite", "other.sqlite"):
        run("export", "energies", "--source", "o_iii.csv", "-o", "paper.tex", "--db", db)
        table = Path("paper.tex").read_text(encoding="utf-8")
        assert r"{+}{\Delta}" in table and "{-}x" in table and "{+}x{+}y" in table
