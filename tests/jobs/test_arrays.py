from itertools import combinations_with_replacement

import pytest

import termdb
from tests import oracle
from tests.helpers import contents, raw

RULES = {
    "E1": lambda a, b: abs(a - b) == 1,
    "M1": lambda a, b: a == b,
    "E2": lambda a, b: abs(a - b) in (0, 2) and a + b > 0,
}


def by_trying_all_pairs(names, multipole):
    rank = int(multipole[1])
    for a, b in combinations_with_replacement(names, 2):
        x, y = oracle.occupations(a), oracle.occupations(b)
        differences = {subshell: y.get(subshell, 0) - x.get(subshell, 0) for subshell in x | y}
        changes = sorted((subshell, d) for subshell, d in differences.items() if d)
        if a == b:
            joined = any(RULES[multipole](l, l) and n < 4 * l + 2 for (_, l), n in x.items())
        else:
            joined = sorted(d for _, d in changes) == [-1, 1]
            joined = joined and RULES[multipole](changes[0][0][1], changes[1][0][1])
            a, b = (a, b) if changes[0][1] < 0 else (b, a)
        if joined:
            counts = oracle.lines(
                oracle.subshells_of(a), None if a == b else oracle.subshells_of(b), rank
            )
            if counts[0]:
                yield a, b, multipole, *counts


@pytest.mark.parametrize("multipole", RULES)
def test_arrays_are_the_pairs_that_a_one_electron_transition_joins(repo, multipole):
    repo.add(["2*2", "2*1 3*1", "3*2", "1s1 4*1", "1s2", "2*1", "3s1", "2p6", "2p5 3*1", "1s0"])
    names = [row[0] for row in repo.view("configurations") if row[2]]
    expected = sorted(by_trying_all_pairs(names, multipole))
    assert repo.arrays(multipoles=multipole).added == len(expected) > 10
    rows = repo.view("arrays")
    assert [row[:5] for row in rows] == expected
    assert all(row == termdb.lines(row[1], row[0], multipole).table()[0] for row in rows)


def test_configurations_without_principal_numbers(repo):
    repo.add(["d4", "d3 p1", "d3 f1", "d3 d1", "d2 p2", "3d3 4p1"])
    repo.arrays()
    assert {row[:2] for row in repo.view("arrays")} == {
        ("p1 d3", "d4"), ("d4", "d3 f1"), ("p1 d3", "d3 d1"), ("d3 d1", "d3 f1"), ("p2 d2", "p1 d3"),
    }  # fmt: skip
    assert [row[3] for row in repo.view("arrays") if row[:2] == ("p1 d3", "d4")] == [1718]


def test_running_again_adds_only_what_is_new(db, repo):
    repo.add(["2s1", "2p1"], "low")
    repo.add(["3s1", "3d1"])
    assert repo.arrays("low").added == 1
    grown = repo.arrays()
    assert (grown.added, grown.already_there) == (2, 1)
    before = contents(db)
    assert repo.arrays().added == 0 and contents(db) == before
    assert len(repo.view("arrays", "low")) == 1


def test_counts_of_lines_past_two_to_the_63_are_stored_exactly(repo):
    a, b = "4f7 5g9 6h11 7i13 8s1", "4f7 5g9 6h11 7i13 8p1"
    repo.add([a, b])
    repo.arrays()
    assert repo.view("arrays")[0][3] == termdb.count_lines(a, b) > 2**63
    assert repo.verify().problems == []


def test_neon_like_iron_as_fac_has_it(db, run):
    outcome = run(
        "add", "--ion", "Fe XVII", "--ion", "Ni18+", "[Ne]", "--excite", 1, "--max-n", 3, "--db", db
    )
    assert "added 7 configurations and 2 ions; " in outcome.err
    assert raw(db, "SELECT count(*), sum(n_levels) FROM termdb_configurations") == [(7, 37)]
