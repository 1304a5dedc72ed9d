import os
import re
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from fractions import Fraction

import pytest

import termdb
from termdb.common.columns import VIEWS
from tests import oracle
from tests.helpers import NINE, contents, count, engine_for, is_server, raw


def test_the_papers_table_from_sql_python_and_json(db, repo, run):
    repo.add("3d2.4f3")
    rows = raw(db, "SELECT l, s, n_terms FROM termdb_terms WHERE configuration = '3d2 4f3'")
    assert {(l, 2 * s): q for l, s, q in rows} == oracle.D2F3_TERMS
    assert raw(db, "SELECT n_states, n_terms FROM termdb_configurations") == [(16380, 561)]
    assert {(t.l, t.two_s): q for t, q in repo.get("4f3 3d2").terms.items()} == oracle.D2F3_TERMS
    printed = run("terms", "3d2.4f3", "--format", "json", "--db", db).rows
    assert {(row["l"], 2 * row["s"]): row["n_terms"] for row in printed} == oracle.D2F3_TERMS


def test_the_views_hold_what_determinants_give(db, repo):
    repo.add(["2s1 2p3", "[Ne] 3p5 4f1 ", "30[25]1", "1s2"])
    for name, subshells in (("2s1 2p3", [(0, 1), (1, 3)]), ("30[25]1", [(25, 1)]), ("1s2", [])):
        where = f"WHERE configuration = '{name}'"
        rows = raw(db, f"SELECT ml, 2 * ms, n_states FROM termdb_projections {where}")
        assert sorted(rows) == sorted((*key, n) for key, n in oracle.projections(subshells).items())
        assert dict(raw(db, f"SELECT 2 * j, n_levels FROM termdb_levels {where}")) == oracle.levels(
            subshells
        )
    assert raw(db, "SELECT term, multiplicity FROM termdb_terms WHERE l > 20") == [("2[25]", 2)]
    assert raw(db, "SELECT * FROM termdb_configurations WHERE n_electrons = 16")[0][:9] == (
        "1s2 2s2 2p6 3p5 4f1", "3p5 4f1", 16, "even", 84, 6, 12, "3G", pytest.approx(2 / 3 + 4 + 0.5),
    )  # fmt: skip


def test_sql_the_repository_and_the_commands_agree_on_every_view(db, repo, run, tmp_path):
    repo.add(["2*2", "3d1 4f1", "30[25]1"], "set", ions="Li")
    repo.arrays(multipoles=["E1", "E2"])
    (tmp_path / "li_i.csv").write_text("configuration,J,energy\n2s,1/2,0\n2p,3/2,1.8\n")
    repo.load("li_i.csv")
    for view in VIEWS:
        rows, from_sql = repo.view(view), raw(db, f"SELECT * FROM termdb_{view}")
        # SQLite gives its times as text, so the comparison stops before them.
        width = {"collections": 3, "sources": 3, "history": -1}.get(view)
        assert rows and sorted(row[:width] for row in rows) == sorted(
            row[:width] for row in from_sql
        )
    names = [row[0] for row in repo.view("configurations")]
    for command in ("show", "projections", "terms", "levels", "cumulants"):
        expected = repo.view(command.replace("show", "configurations")).to_dicts()
        assert run(command, *names, "-f", "json").rows == expected
        assert run(command, *names, "-f", "json", "--db", db).rows == expected


def test_nine_half_filled_subshells_come_back_digit_for_digit(db, repo, run):
    repo.add([NINE, "2p2"])
    stored, computed = repo.get(NINE), termdb.compute(NINE)
    states = oracle.n_states([(l, 2 * l + 1) for l in range(9)])
    assert stored.n_states == states == sum((2 * j + 1) * q for j, q in stored.levels.items())
    assert stored.projections == computed.projections and stored.terms == computed.terms
    assert stored.cumulants() == computed.cumulants()
    assert (
        run("list", "--min-levels", computed.n_levels, "-f", "json", "--db", db).rows[0]["n_states"]
        == states
    )
    assert run("list", "--min-levels", computed.n_levels + 1, "-f", "json", "--db", db).rows == []
    largest = raw(db, "SELECT n_states FROM termdb_configurations ORDER BY n_states DESC")[0][0]
    assert largest == (Decimal(states) if is_server(db) else pytest.approx(states, rel=1e-14))


@pytest.mark.parametrize("spins", [13, 27, 40, 54, 62, 63, 66, 67])
def test_counts_of_every_length_are_stored_exactly(repo, spins):
    from math import comb

    repo.add("s1 " * spins)
    assert [row[-1] for row in repo.view("projections")] == [
        comb(spins, k) for k in range(spins + 1)
    ]


def test_all_of_nists_ions(db, repo):
    result = repo.add(ions="all")
    assert (result.added, result.ions_added, count(db, "ions")) == (350, 5847, 5847)
    terms = set(raw(db, "SELECT configuration, term FROM termdb_terms"))
    query = "SELECT ion, configuration, ground_level, hund_term FROM termdb_ions "
    rows = raw(db, query + "JOIN termdb_configurations USING (configuration)")
    labelled = []
    for ion, name, level, hund in rows:
        match = re.fullmatch(r"(\d+[A-Z])\*?(\d|<\d+(/2)?>)", level or "")
        if match:
            labelled.append((ion, name, match[1], hund))
    irregular = {row[0]: row[2:] for row in rows if row[0] in ("W XXXV", "Fe VII", "Re IV")}
    assert irregular["W XXXV"][0] == "3P10"  # A misprint in the source, kept as given.
    assert (irregular["Fe VII"], irregular["Re IV"]) == (("3F<2.000>", "3F"), ("5D     0", "5D"))
    assert len(labelled) == 5314 and all((name, term) in terms for _, name, term, _ in labelled)
    assert sum(term == hund for _, _, term, hund in labelled) == 5217
    assert ("Fe II", "1s2 2s2 2p6 3s2 3p6 3d6 4s1") in {row[:2] for row in rows}


def test_adding_what_is_there_changes_nothing(db, repo):
    assert repo.add(["2*7 3*1", "3d5"], "x", ions="Fe+").added == 8
    before = contents(db), repo.view("collections").rows, is_server(db) or os.stat(db).st_mtime_ns
    again = repo.add(["3d5", "2*7 3*1", "3d^5"], "x", ions="Fe II")
    assert (again.added, again.already_there, again.ions_added) == (0, 8, 0)
    assert (
        contents(db),
        repo.view("collections").rows,
        is_server(db) or os.stat(db).st_mtime_ns,
    ) == before


def test_a_pattern_is_stored_once(db, repo):
    repo.add(["[Ar] 3d6 4s2", "4d4"])
    repo.add("5d6")
    assert (count(db, "base_patterns"), count(db, "base_terms"), count(db, "terms")) == (1, 11, 33)


def test_look_ups_read_the_stored_rows(db, repo, run):
    repo.add("2p2")
    raw(
        db,
        "UPDATE termdb_base_terms SET n_terms = 7",
        "UPDATE termdb_base_patterns SET n_levels = 9",
    )
    assert repo.get("2p2").q(1, 1) == 7 and type(repo.get("2p2")) is type(termdb.compute("2p2"))
    assert [
        row["n_terms"] for row in run("terms", "2p2", "3p2", "-f", "json", "--db", db).rows
    ] == [7] * 3 + [1] * 3
    assert run("show", "2p2", "-f", "json", "--db", db).rows[0]["n_levels"] == 9
    assert "2p2" in repo and "3p2" not in repo
    with pytest.raises(termdb.NotStoredError):
        repo.get("3p2")


def test_more_cumulants_can_be_stored_later(db, repo):
    repo.add(["f3", "p1"])
    repo.add("f3", cumulant_order=12)
    repo.add("f3", cumulant_order=10)
    rows = raw(
        db, "SELECT order_l, order_s, value, exact FROM termdb_cumulants WHERE configuration = 'f3'"
    )
    assert len(rows) == 27 and (2, 2, -140 / 169, "-140/169") in rows
    kappa = {(m, n): Fraction(text) for m, n, _, text in rows}
    assert termdb.moments_from_cumulants(kappa)[8, 4] == oracle.moment([(3, 3)], 8, 4)
    assert count(db, "cumulants") == 27 + 14


def test_a_cumulant_past_the_range_of_floats_keeps_its_exact_value(db, repo):
    repo.add("[400]1", cumulant_order=100)
    ((value, exact),) = raw(db, "SELECT value, exact FROM termdb_cumulants WHERE order_l = 100")
    assert value is None and abs(Fraction(exact)) > 10**309


def test_find(repo):
    repo.add(["3d5", "2p3"])
    repo.add("1*2 2*7 3*1", collection="iron")

    def names(**filters):
        return [str(found.configuration).removeprefix("1s2 ") for found in repo.find(**filters)]

    assert names(electrons=10, parity="odd") == ["2s1 2p6 3p1", "2s2 2p5 3d1", "2s2 2p5 3s1"]
    assert names(term="4F") == ["3d5"] and names(term="2D*") == ["2p3"]
    assert names(min_levels=12) == ["2s2 2p5 3d1", "3d5"]
    assert names(collection="iron", limit=2) == ["2s1 2p6 3d1", "2s1 2p6 3p1"]
    assert names(limit=0) == []
    with pytest.raises(termdb.NotStoredError, match="irom"):
        names(collection="irom")
    for found in repo.find(electrons=3):  # Reading holds no lock that would stop this.
        repo.add(found.configuration, collection="while reading")
    assert names(collection="while reading") == ["2p3"]


def test_collections_record_who_and_when(repo, monkeypatch):
    monkeypatch.setenv("LOGNAME", "batch")
    name = "x'); DROP TABLE termdb_base_terms; -- %s :a \\ \t\x1b[2J ü"
    repo.add("2p2", name)
    ((collection, _, by, at),) = repo.view("collections", name)
    assert collection == name and by in ("batch", "postgres")
    assert abs(datetime.now(UTC) - at) < timedelta(minutes=5)


def test_reading_creates_nothing(db, run, tmp_path):
    assert run("terms", "3d5", "--db", db).status == 0
    assert run("add", "3d5", "--dry-run", "--db", db).out.startswith("would add 1 configuration")
    for arguments in (
        ["list"],
        ["sql", "SELECT 1"],
        ["db", "status"],
        ["db", "verify"],
        ["arrays"],
    ):
        outcome = run(*arguments, "--db", db)
        assert outcome.status == 1 and "termdb add" in outcome.err
    assert os.listdir(tmp_path) == []
    assert not is_server(db) or raw(db, "SELECT 1 FROM pg_tables WHERE schemaname = 'public'") == []


@pytest.mark.parametrize("options", [{}, {"isolation_level": "AUTOCOMMIT"}])
def test_a_hosts_engine_works_and_is_left_as_it_was(db, options):
    engine = engine_for(db, **options)
    with termdb.connect(engine) as repo:
        repo.add("3d5")
        assert repo.sql("SELECT n_terms FROM termdb_configurations").rows == [(16,)]
    with engine.begin() as connection:
        connection.exec_driver_sql("CREATE TABLE still_writable (id integer)")


def test_a_database_in_memory():
    with termdb.connect(":memory:") as repo:
        repo.add("3d5")
        assert repo.get("3d5").n_terms == 16
        assert repo.add("3d4").added == 1


def test_a_name_too_long_for_postgresql_is_refused_before_anything_is_stored(db, repo):
    name = " ".join(f"{n}s2" for n in range(1, 1001))
    if is_server(db):
        with pytest.raises(termdb.LimitError, match="PostgreSQL"):
            repo.add(["2p1", name])
        assert repo.store.revision() is None
        name = name[:2598].rpartition(" ")[0]
    repo.add(name)
    assert repo.get(name).n_states == 1
