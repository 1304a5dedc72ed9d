"""`termdb_models` and `termdb_blocks` at sizes where SQLite's integers end."""

from math import comb

import pytest

from tests.helpers import is_server, raw


def spins(count, last):
    """Lone s electrons beside one more, in the subshell `last`."""
    return " ".join([*(f"{n}s1" for n in range(1, count + 1)), f"99{last}1"])


def test_sums_are_exact_up_to_two_to_the_63_and_never_overflow(db, repo):
    repo.add([spins(60, "s"), spins(60, "s").replace("99", "98")], "below")
    repo.add([spins(61, "s").replace("99", str(n)) for n in range(70, 75)], "across")
    repo.add([spins(70, "s"), spins(70, "p")], "beyond")
    found = {row[0]: row[3:] for row in raw(db, "SELECT * FROM termdb_models")}
    exact = {row[0]: row[3:] for row in repo.view("models")}
    assert exact["below"] == found["below"] == (2**62, 2 * comb(61, 30), 2 * comb(61, 30), 0)
    assert exact["across"] == (5 * 2**62, 5 * comb(62, 31), 5 * comb(62, 31), 0)
    assert exact["beyond"][0] == 2**71 + 6 * 2**70
    for name in ("across", "beyond"):
        assert found[name] == (exact[name] if is_server(db) else pytest.approx(exact[name], 1e-14))
    assert found["across"][1] == exact["across"][1]  # Still under 2^63, so still exact.


def test_a_collection_has_a_row_for_each_number_of_electrons(db, run):
    run("add", "3s1", "3p1", "3p2", "--collection", "=mixed", "--db", db)
    assert run("collections", "--db", db, "-f", "csv").out.splitlines() == [
        "collection,n_electrons,n_configurations,n_states,n_terms,n_levels,n_lines",
        "'=mixed,1,2,8,2,3,2",
        "'=mixed,2,1,15,3,5,0",
    ]
    assert run("export", "blocks", "-o", "blocks.parquet", "--db", db).status == 0
