"""Every version of a level list is kept, with its file, and can be brought back."""

import hashlib
import io
import json
import os
import sys
from pathlib import Path

import pandas
import pytest
from sqlalchemy import select

import termdb
from termdb.jobs.load.stored import read_stored
from termdb.plugin import views
from tests.helpers import count, engine_for, is_server, raw

pytestmark = pytest.mark.filterwarnings("ignore::termdb.TermdbWarning")

MAY = """Configuration,Term,J,Level (cm-1),Uncertainty,Notes
2s2 2p2,3P,0,0.0,0,ground
2s2 2p2,3P,1,113.2,0.1,plate 4
2s2 2p2,3P,2,306.2,0.1,plate 4
2s2 2p 3s,z 3P,1?,[267377]+x,,
"""
JUNE = MAY.replace("113.2,0.1", "113.2,0.02")
TWO_IONS = "Ion,Configuration,J,E (eV)\nNa I,3s,1/2,0\nMg II,3p,1/2,4.4\n"
HISTORY = "SELECT version, action, n_levels FROM termdb_history ORDER BY ion, version"


def file(text, name="o_iii.csv"):
    Path(name).write_bytes(text.encode())
    return name


def load(repo, text, name="o_iii.csv", **options):
    return repo.load(file(text, name), source="lab", replace=True, **options)


def everything(db):
    names = ("sources", "observed", "energies", "history", "base_originals")
    return [sorted(raw(db, f"SELECT * FROM termdb_{name}"), key=repr) for name in names]


def test_both_views_are_the_same_in_sql_python_and_the_plugin(db, repo):
    load(repo, MAY, origin="observed", message="first plates")
    rows = raw(db, "SELECT * FROM termdb_energies ORDER BY line")
    assert rows == repo.view("energies").rows == read_stored(repo.store, "lab")[0].energies().rows
    assert rows[1] == (
        *("lab", "O III", 3, "1s2 2s2 2p2", "2s2.2p2", "3P", 1, "even"),
        *(113.2, 0.1, "observed", None, 0, '{"Notes": "plate 4"}'),
    )
    assert rows[3][4:] == ("2s2.2p.3s", "3P*", 1, "odd", 267377, None, "derived", "x", 1, "{}")
    sha256 = hashlib.sha256(MAY.encode()).hexdigest()
    expected = (
        "lab",
        "O III",
        1,
        "loaded",
        4,
        os.path.abspath("o_iii.csv"),
        sha256,
        "first plates",
    )
    assert raw(db, "SELECT * FROM termdb_history")[0][:8] == expected
    with engine_for(db).connect() as host:
        assert host.execute(select(views.history)).all() == repo.sources(history=True).rows
        assert len(host.execute(select(views.energies)).all()) == 4


def test_each_change_is_a_version_that_can_be_read_and_restored(db, repo):
    load(repo, MAY)
    first = repo.view("energies").rows
    assert load(repo, MAY).already_there and load(repo, JUNE).replaced
    assert repo.remove(source="lab", message="wrong plates").levels == 4
    assert count(db, "energies") == count(db, "sources") == 0
    with pytest.raises(termdb.NotStoredError, match=r"was removed.*'lab@2'"):
        read_stored(repo.store, "lab")
    with pytest.raises(termdb.NotStoredError, match="already removed"):
        repo.remove(source="lab")

    repo.remove("1s2 2s2 2p1 3s1")  # The history holds no configuration back.
    assert repo.restore("lab").restored and repo.original("lab") == JUNE.encode()
    assert repo.restore("lab@1", "O2+").replacements[0].n_changed == 1
    assert repo.restore("lab@1").already_there == [("lab", "O III")]
    assert repo.view("energies").rows == first
    assert raw(db, HISTORY) == [
        *[(1, "loaded", 4), (2, "replaced", 4), (3, "removed", 0)],
        *[(4, "restored", 4), (5, "restored", 4)],
    ]
    assert read_stored(repo.store, "lab@2")[0].levels[1].uncertainty_cm == 0.02
    assert count(db, "base_originals") == 2 and repo.verify().problems == []
    for name, words in [("lab@3", "is a removal"), ("lab@9", "no version 9"), ("x", "no level")]:
        with pytest.raises(termdb.NotStoredError, match=words):
            repo.restore(name)
    with pytest.raises(termdb.InputError, match="a version cannot be removed"):
        repo.remove(source="lab@1")


def test_a_source_with_that_very_name_comes_before_a_version(run):
    run("load", file(MAY), "--source", "lab")
    assert "no longer means version 1" in run("load", file(JUNE), "--source", "lab@1").err
    with termdb.connect() as repo:
        assert repo.original("lab@1") == repo.original("lab@1@1") == JUNE.encode()


def test_a_replacement_says_whose_list_it_is_and_what_changes(run):
    assert "would load 4 levels" in run("load", file(MAY), "--dry-run").err
    assert not Path("termdb.sqlite").exists()
    run("load", "o_iii.csv")
    author = raw("termdb.sqlite", "SELECT changed_by FROM termdb_history")[0][0]
    before = everything("termdb.sqlite")
    lines = JUNE.splitlines()
    relabelled = lines[3].replace("3P", "1D")
    file("\n".join([lines[0], lines[2], relabelled, "2p4,3P,2,283759,,", "2p4,3P,1,283977,,"]))
    for options, status in [([], 2), (["--dry-run"], 0), (["--replace"], 0)]:
        assert everything("termdb.sqlite") == before
        outcome = run("load", "o_iii.csv", *options)
        assert outcome.status == status
        assert f"4 levels in version 1, stored by {author} on" in outcome.err
        assert "2 levels added, 2 levels removed, 2 levels changed" in outcome.err


def test_a_file_that_differs_outside_its_cells_is_stored_only_on_request(run):
    run("load", file(MAY))
    outcome = run("load", file(MAY + "\n"))
    assert outcome.status == 0 and "the file differs from the stored original" in outcome.err
    assert count("termdb.sqlite", "history") == 1
    run("load", "o_iii.csv", "--replace")
    run("original", "--source", "o_iii.csv", "--output", "back.csv")
    assert Path("back.csv").read_text() == MAY + "\n"
    assert run("original", "--source", "o_iii.csv", "-o", "termdb.sqlite").status == 2


def test_an_original_is_shared_and_a_purge_erases_only_what_no_other_list_uses(db, repo):
    load(repo, TWO_IONS)
    assert count(db, "base_originals") == 1
    changed = TWO_IONS.replace("4.4", "4.42")
    assert load(repo, changed).replaced == [("lab", "Mg II")]
    assert len(load(repo, changed).already_there) == 2
    with pytest.raises(termdb.InputError, match="different files: choose one with ion="):
        repo.original("lab")
    assert [row[1:3] for row in repo.sources("Mg+", history=True)] == [("Mg II", 1), ("Mg II", 2)]
    assert repo.remove(source="lab", ions="Mg II", purge=True).versions == 2
    assert count(db, "base_originals") == 1 and repo.original("lab") == TWO_IONS.encode()
    repo.remove(source="lab")
    assert repo.remove(source="lab", purge=True).versions == 2
    assert not any(everything(db))


def test_the_original_of_any_input_is_stored_byte_for_byte(db, repo, monkeypatch):
    content = MAY.replace("\n", "\r\n").encode("utf-16")
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(content)))
    repo.load("-", "O III", "piped")
    frame = pandas.DataFrame({"configuration": ["3p"], "J": [0.5], "E (eV)": [2.1], "by": ["é,"]})
    repo.load(frame, "Na", "frame")
    frame.to_excel("na_i.xlsx", index=False)
    repo.load("na_i.xlsx")
    assert repo.original("piped") == content
    assert repo.original("frame").decode() == 'configuration,J,E (eV),by\r\n3p,0.5,2.1,"é,"\r\n'
    assert repo.original("na_i.xlsx") == Path("na_i.xlsx").read_bytes()

    before = everything(db)
    raw(db, "DELETE FROM termdb_base_observed", "UPDATE termdb_base_history SET snapshot = NULL")
    assert repo.verify(repair=True).problems == [] and everything(db) == before


def test_a_file_past_the_limit_is_refused_unless_only_its_levels_are_wanted(run, monkeypatch):
    with open("o_iii.dat", "wb") as sparse:
        sparse.truncate(250 * 10**6 + 1)
    assert "limit of 250 MB" in run("load", "o_iii.dat").err
    monkeypatch.setattr("termdb.jobs.load.originals.MAX_ORIGINAL_BYTES", 10)
    assert run("load", file(MAY), "--no-original").status == 0
    assert "without its file" in run("original", "--source", "o_iii.csv", "-o", "o.csv").err


def test_a_repair_reads_the_original_with_the_options_that_read_it(db, repo):
    table = "conf,J,a,b\n2p2,0,1,0.5\n2p9,1,2,3\n2p2,1,3,0.75\n"
    options = {"columns": {"energy": 4}, "unit": "Ry", "origin": "calculated"}
    load(repo, table, "t.csv", ion="C I", skip_invalid=True, **options)
    load(repo, table.replace("0.5", "0.6"), "t.csv", ion="C I", skip_invalid=True, **options)
    os.remove("t.csv")
    before = everything(db)
    raw(db, "UPDATE termdb_base_history SET snapshot = 'junk'")
    raw(db, "UPDATE termdb_base_observed SET energy_cm = 0")
    with pytest.raises(termdb.DatabaseError, match="damaged"):
        repo.restore("lab@1")
    result = repo.verify(repair=True)
    assert (len(result.repaired), result.problems) == (3, []) and everything(db) == before
    assert read_stored(repo.store, "lab@1")[0].levels[0].energy_cm == 54868.65784


def test_a_damaged_original_is_noticed_and_only_the_same_file_repairs_it(db, repo):
    load(repo, MAY)
    for damage in (
        "UPDATE termdb_base_originals SET content = 'x'",
        "DELETE FROM termdb_base_originals",
    ):
        raw(db, damage)
        with pytest.raises(termdb.DatabaseError, match="original file is lost or has changed"):
            repo.original("lab")
        file(JUNE)
        assert [p.table for p in repo.verify(repair=True).problems] == ["termdb_base_originals"]
        file(MAY)
        assert repo.verify(repair=True).problems == [] and repo.original("lab") == MAY.encode()
        raw(db, damage)
        assert load(repo, MAY).already_there and repo.verify().problems == []


@pytest.mark.parametrize(
    ("damage", "words"),
    [
        (
            "UPDATE termdb_base_history SET changed_by = 'x' WHERE version = 1",
            "record of version 1",
        ),
        (
            "UPDATE termdb_base_history SET changed_at = 'x' WHERE version = 1",
            "record of version 1",
        ),
        ("UPDATE termdb_base_history SET message = x'ff' WHERE version = 1", "record of version 1"),
        ("DELETE FROM termdb_base_history WHERE version = 1", "version 1 is lost"),
    ],
)
def test_a_changed_record_is_noticed_and_leaves_a_backup_sound(damage, words):
    with termdb.connect() as repo:
        load(repo, MAY)
        load(repo, JUNE)
        repo.copy("backup.sqlite")
        load(repo, MAY)
        raw("termdb.sqlite", damage)
        assert words in repo.verify(repair=True).problems[0].problem
        if "changed_at" in damage or "x'ff'" in damage:
            with pytest.raises(termdb.DatabaseError, match="a damaged list is not copied"):
                repo.copy("backup.sqlite")
        else:
            with pytest.warns(termdb.TermdbWarning, match="is damaged, and is copied as it is"):
                assert repo.copy("backup.sqlite").lists_updated == 1
    with termdb.connect("backup.sqlite") as backup:
        assert backup.verify().problems == []


def test_levels_that_the_history_has_lost_are_never_written_over(db, repo):
    load(repo, MAY)
    load(repo, JUNE)
    raw(db, "DELETE FROM termdb_base_history WHERE version = 2")
    with pytest.raises(termdb.DatabaseError, match="lacks its current levels"):
        repo.remove(source="lab")
    assert repo.verify(repair=True).problems == []
    assert read_stored(repo.store, "lab@2")[0].levels[1].uncertainty_cm == 0.02


def test_repeating_a_copy_is_a_backup_with_the_whole_history(pg):
    with termdb.connect("a.sqlite") as laptop, termdb.connect(pg) as server:
        load(laptop, MAY, message="é")
        steps = [
            lambda: load(laptop, JUNE),
            lambda: laptop.remove(source="lab"),
            lambda: laptop.restore("lab@1"),
        ]
        assert laptop.copy(pg).lists_added == server.copy("b.sqlite").lists_added == 1
        for step in steps:
            step()
            assert laptop.copy(pg).lists_updated == server.copy("b.sqlite").lists_updated == 1
            assert everything("b.sqlite") == everything("a.sqlite")
        assert laptop.copy(pg).lists_updated == 0 and server.verify().problems == []


def test_a_copy_never_overwrites_a_history_that_has_diverged(db, repo, run):
    with termdb.connect() as laptop:
        load(laptop, MAY)
        laptop.copy(db)
        load(repo, JUNE)
        outcome = run("db", "copy", db)
        assert outcome.status == 0 and "has later versions of O III" in outcome.err
        load(laptop, MAY.replace("ground", "lowest"))
        load(laptop, JUNE.replace("ground", "lowest"))
    before = everything(db)
    outcome = run("db", "copy", db)
    assert outcome.status == 1 and "diverged" in outcome.err and everything(db) == before

    # Without --db, the advice would erase the history in the source of the copy.
    assert "`termdb remove --db TARGET --source NAME --ion ION --purge`" in outcome.err
    run("remove", "--db", db, "--source", "lab", "--ion", "O III", "--purge", "--yes")
    assert run("db", "copy", db).status == 0 and count(db, "history") == 3


def test_a_copy_can_take_one_source_one_ion_or_the_first_versions(run):
    run("add", "4f3")
    run("load", file(MAY))
    for text in (TWO_IONS, TWO_IONS.replace("4.4", "4.42")):
        run("load", file(text, "two.csv"), "--source", "lab", "--replace")
    assert run("db", "copy", "c.sqlite", "--source", "lab@1", "--ion", "Mg+").status == 0
    assert raw("c.sqlite", "SELECT ion, energy FROM termdb_observed") == [("Mg II", 4.4)]
    assert count("c.sqlite", "configurations") == 2  # Those of the level and of the ground state.
    assert "brought 1 level list up to date" in run("db", "copy", "c.sqlite", "--source", "lab").err
    assert [row["ion"] for row in run("sources", "-f", "json", "--db", "c.sqlite").rows] == [
        "Mg II",
        "Na I",
    ]
    for options in (["--source", "none"], ["--ion", "Na"]):
        assert run("db", "copy", "d.sqlite", *options).status == 2
    assert not Path("d.sqlite").exists()


@pytest.mark.parametrize("rule", ["CASCADE", "SET NULL", "NO ACTION"])
def test_a_hosts_rows_are_never_lost_through_a_foreign_key(db, repo, rule):
    load(repo, TWO_IONS)
    raw(
        db,
        "CREATE TABLE papers (its_ion text, its_source text, FOREIGN KEY (its_source, its_ion) "
        f"REFERENCES termdb_base_sources ON DELETE {rule})",
        "INSERT INTO papers VALUES ('Mg II', 'lab')",
    )
    assert load(repo, TWO_IONS.replace("4.4", "4.42")).replaced and repo.restore("lab@1").restored
    for purge in (False, True):
        with pytest.raises(termdb.InputError, match="a row of papers refers to Mg II"):
            repo.remove(source="lab", purge=purge)
    assert repo.remove(source="lab", ions="Na").lists == 1
    assert raw(db, "SELECT * FROM papers") == [("Mg II", "lab")]

    raw(
        db,
        "CREATE TABLE lines (source text, ion text, number integer, FOREIGN KEY (source, ion, "
        f"number) REFERENCES termdb_base_observed (source, ion, number) ON DELETE {rule})",
        "INSERT INTO lines VALUES ('lab', 'Mg II', 1)",
    )
    with pytest.raises(termdb.InputError, match="a row of lines refers to Mg II"):
        repo.restore("lab@2")
    assert raw(db, "SELECT * FROM lines") == [("lab", "Mg II", 1)]


def test_the_manuals_ways_to_read_another_cell_work(db, repo):
    load(repo, MAY)
    cell = "CAST(extra AS json) ->> 'Notes'" if is_server(db) else "json_extract(extra, '$.Notes')"
    assert raw(db, f"SELECT {cell} FROM termdb_energies WHERE line = 2") == [("ground",)]


def test_a_j_that_is_no_single_number_is_kept_among_the_other_cells():
    with termdb.connect(":memory:") as repo:
        load(repo, MAY.replace("3P,2,", "3P,1 or 2,"))
        assert json.loads(repo.view("energies")[2][-1]) == {"J": "1 or 2", "Notes": "plate 4"}


def test_an_unchanged_file_that_is_read_differently_is_not_called_changed(run, monkeypatch):
    run("load", file("Configuration,J,Energy\n2p2,1,113.2\n"), "--unit", "cm-1")
    outcome = run("load", "o_iii.csv")
    assert outcome.status == 2 and "is unchanged, but was stored with --unit cm-1" in outcome.err
    assert "The file is the same, but is read differently: 1 level changed" in outcome.err

    with monkeypatch.context() as later_release:
        later_release.setattr("termdb.jobs.load.level_cells._is_doubtful", lambda record: True)
        outcome = run("load", "o_iii.csv", "--unit", "cm-1")
    assert "is unchanged, but this termdb reads it differently" in outcome.err

    with termdb.connect() as repo:
        assert repo.load("o_iii.csv", replace=True).replacements[0].is_same_file
        with pytest.raises(termdb.InputError, match="stored with no options for reading"):
            repo.load("o_iii.csv", origin="observed")
        with pytest.raises(termdb.InputError, match=r"(?s)other levels are .* In the new list"):
            repo.load(file(MAY))


def test_a_sound_file_is_not_blamed_for_damage_to_its_list(run):
    run("load", file(MAY))
    raw("termdb.sqlite", "UPDATE termdb_base_observed SET energy = 9 WHERE line = 3")
    outcome = run("load", "o_iii.csv")
    assert outcome.status == 2 and "is damaged" in outcome.err
    assert "read differently" not in outcome.err
