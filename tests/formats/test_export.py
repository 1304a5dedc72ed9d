import csv
import json
import os
import resource
import tracemalloc
from math import comb
from pathlib import Path
from urllib.parse import unquote

import numpy as np
import pyarrow.parquet
import pytest

from termdb.common.columns import VIEWS
from termdb.db.counts import shared_rows
from termdb.formats.writers import parquet as parquet_writer
from termdb.formats.writers import write_view
from termdb.formats.writers.base import ViewRows
from termdb.jobs.export import export
from tests.helpers import finish, is_server, raw, start

SUFFIXES = (".csv", ".json", ".txt", ".parquet")  # Those that a program can read back.


def load(path):
    """Rows of text, read by other code than termdb's."""
    if path.suffix == ".txt":
        names = path.read_text().splitlines()[0][1:].split()
        rows = [
            dict(zip(names, row, strict=True)) for row in np.loadtxt(path, str, ndmin=2).tolist()
        ]
    elif path.suffix == ".csv":
        with path.open(newline="") as file:
            rows = list(csv.DictReader(file))
    else:
        parquet = path.suffix == ".parquet"
        rows = (
            pyarrow.parquet.read_table(path).to_pylist()
            if parquet
            else json.loads(path.read_text())
        )
    return [{name: str(value) for name, value in row.items()} for row in rows]


def test_every_view_exports_in_every_format(db, repo, run, tmp_path):
    repo.add("2*2", "set", ions=["Li", "He"])
    repo.add("3d3")
    repo.arrays()
    (tmp_path / "li_i.csv").write_text("configuration,J,energy\n2s,1/2,0\n3d3,3/2,99\n")
    repo.load("li_i.csv")
    for view, columns in VIEWS.items():
        for suffix in SUFFIXES:
            path = tmp_path / f"{view}{suffix}"
            assert run("export", view, "-o", path, "--collection", "set", "--db", db).status == 0
            rows = load(path)
            assert len(rows) == len(repo.view(view, "set")) > 0
            assert list(rows[0]) == [column.name for column in columns]
            assert "3d3" not in str(rows)
    levels = np.loadtxt(tmp_path / "levels.txt", usecols=(1, 2))
    assert ((2 * levels[:, 0] + 1) * levels[:, 1]).sum() == comb(8, 2) + 2 + 1


@pytest.mark.parametrize("spins", [60, 100, 200, 400])
def test_counts_stay_exact_at_any_size(repo, tmp_path, spins):
    repo.add("s1 " * spins)
    for suffix in SUFFIXES:
        repo.export("projections", path := tmp_path / f"p{suffix}")
        assert [int(row["n_states"]) for row in load(path)] == [
            comb(spins, k) for k in range(spins + 1)
        ]


def test_a_collections_name_stays_text(db, repo, run, tmp_path):
    names = sorted(["=1+1", "@SUM(A1)", "-2+3", "+x", " =1", "\t=1", 'a,"b"\r=c #d', "\x1b[2Jü"])
    for name in names:
        repo.add("2p1", name)
    found = {}
    for suffix in SUFFIXES:
        repo.export("collections", path := tmp_path / f"c{suffix}")
        found[suffix] = [row["collection"] for row in load(path)]
    assert found[".json"] == found[".parquet"] == list(map(unquote, found[".txt"])) == names
    assert found[".csv"] == [name if name[0] in "a\x1b" else f"'{name}" for name in names]
    query = "SELECT collection, '-140/169' AS exact FROM termdb_collections"
    assert "'=1+1,-140/169" in run("sql", query, "-f", "csv", "--db", db).out
    shown = run("sql", query, "--db", db).out
    assert (
        "\x1b" not in shown and "\\x1b[2Jü" in shown and len(shown.splitlines()) == 2 + len(names)
    )


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_a_failed_export_leaves_the_old_file(pg, run, tmp_path, suffix, monkeypatch):
    # The limit on a file's size would also cut short any bytecode that Python writes.
    monkeypatch.setenv("PYTHONDONTWRITEBYTECODE", "1")
    run("add", "3*4 4*1", "--db", pg)
    target = tmp_path / f"old{suffix}"
    target.write_text("precious")

    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (3_000, 3_000))

    outcome = finish(start("export", "terms", "-o", target, "--db", pg, preexec_fn=limit))
    assert (
        outcome.returncode == 1
        and "cannot write" in outcome.stderr
        and "Traceback" not in outcome.stderr
    )
    assert target.read_text() == "precious" and os.listdir(tmp_path) == [target.name]


def both_ways(repo, view, suffix, collection=None):
    """The export, and the file that the view's own SQL gives a row at a time."""
    paths = Path(f"shared{suffix}"), Path(f"plain{suffix}")
    with repo.stream(view, collection) as stream:
        count = export(stream, paths[0])
        assert count == write_view(paths[1], ViewRows(stream.columns, stream, stream.digits))
    return [
        pyarrow.parquet.read_table(p) if suffix == ".parquet" else p.read_bytes() for p in paths
    ]


@pytest.mark.parametrize("cramped", [False, True])
@pytest.mark.parametrize("view", shared_rows.SHARED_VIEWS)
def test_shared_rows_export_as_they_would_one_by_one(repo, monkeypatch, view, cramped):
    if cramped:
        monkeypatch.setattr(shared_rows, "_CONFIGURATIONS_AT_ONCE", 7)
        monkeypatch.setattr(shared_rows, "_ROWS_AT_ONCE", 100)
        monkeypatch.setattr(shared_rows, "_MOST_ROWS", 200)
        monkeypatch.setattr(parquet_writer, "_SHARED_ROW_GROUP_SIZE", 150)
    repo.add(["2*5 3*1", "1s2", "30[25]2", "3d8", "4d2"], "narrow")
    repo.add(["s1 " * 70, "s1 " * 66], cumulant_order=12)
    for suffix in SUFFIXES:
        for collection in ("narrow", None):
            ours, plain = both_ways(repo, view, suffix, collection)
            assert ours == plain, (suffix, collection)


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_an_empty_view_exports_its_header(repo, suffix):
    repo.init()
    ours, plain = both_ways(repo, "terms", suffix)
    assert ours == plain


def test_damaged_rows_are_exported_as_they_are(db, repo):
    repo.add(["3d2", "3d8", "2p2", "2p1"])
    raw(db, "UPDATE termdb_base_patterns SET pattern = '?' WHERE pattern = 'd2'")
    for value in ["1.5", "-3"] + ([] if is_server(db) else ["'3 4'", "'a,\"b'", "''"]):
        raw(db, f"UPDATE termdb_base_terms SET n_terms = {value} WHERE l = 4")
        for suffix in (".csv", ".json"):
            ours, plain = both_ways(repo, "terms", suffix)
            assert ours == plain, value
    raw(db, "DELETE FROM termdb_base_terms WHERE two_s = 1")
    ours, plain = both_ways(repo, "terms", ".csv")
    assert ours == plain and b"2p1" not in ours


def test_memory_stays_flat_as_rows_grow(repo, monkeypatch):
    monkeypatch.setattr(shared_rows, "_ROWS_AT_ONCE", 2_000)
    monkeypatch.setattr(shared_rows, "_MOST_ROWS", 5_000)
    repo.add("3*8 4*1", "small")
    repo.add("3*8 4*2")
    measured = []
    for collection in ("small", None):
        with repo.stream("projections", collection) as stream:
            tracemalloc.start()
            rows = export(stream, "out.csv")
            measured.append((rows, tracemalloc.get_traced_memory()[1]))
            tracemalloc.stop()
    assert measured[1][0] > 4 * measured[0][0] and measured[1][1] < 1.5 * measured[0][1]
