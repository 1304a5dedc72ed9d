import csv
import json
import os
import resource
import tracemalloc
from math import comb
from urllib.parse import unquote

import numpy as np
import pyarrow.parquet
import pytest

from termdb.columns import VIEWS
from termdb.formats.writers import SUFFIXES
from tests.helpers import finish, start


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
def test_a_failed_export_leaves_the_old_file(pg, run, tmp_path, suffix):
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


def test_memory_stays_flat_as_rows_grow(repo, tmp_path):
    repo.add("3*8 4*1", "small")
    repo.add("3*8 4*2")
    measured = []
    for collection in ("small", None):
        tracemalloc.start()
        rows = repo.export("projections", tmp_path / "p.csv", collection)
        measured.append((rows, tracemalloc.get_traced_memory()[1]))
        tracemalloc.stop()
    assert measured[1][0] > 4 * measured[0][0] and measured[1][1] < 1.5 * measured[0][1]
