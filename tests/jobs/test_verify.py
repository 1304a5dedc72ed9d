import pytest

import termdb
from tests.helpers import contents, is_server, raw

D2 = "(SELECT id FROM termdb_base_patterns WHERE pattern = 'd2')"


def id_of(name):
    return f"(SELECT id FROM termdb_base_configurations WHERE configuration = '{name}')"


A = f"a_id = {id_of('3d2')} AND b_id = {id_of('3d1 4p1')}"
DAMAGE = [
    f"UPDATE termdb_base_projections SET n_states = n_states + 1 WHERE pattern_id = {D2} AND ml = 4",
    f"DELETE FROM termdb_base_projections WHERE pattern_id = {D2} AND ml = 3 AND two_ms = 2",
    f"INSERT INTO termdb_base_projections VALUES ({D2}, 2, 4, 0)",
    f"INSERT INTO termdb_base_projections VALUES ({D2}, -2, 400000, 1)",
    f"UPDATE termdb_base_terms SET n_terms = 1.5 WHERE pattern_id = {D2} AND l = 4",
    f"UPDATE termdb_base_terms SET l = 5 WHERE pattern_id = {D2} AND l = 4",
    f"DELETE FROM termdb_base_terms WHERE pattern_id = {D2} AND l = 0",
    f"UPDATE termdb_base_levels SET n_levels = 9 WHERE pattern_id = {D2} AND two_j = 0",
    f"INSERT INTO termdb_base_levels VALUES ({D2}, 1, 1)",
    f"UPDATE termdb_base_cumulants SET exact = 'x' WHERE pattern_id = {D2} AND order_l = 10",
    f"UPDATE termdb_base_cumulants SET value = value + 1e-9 WHERE pattern_id = {D2} AND order_s = 8 AND order_l = 0",
    f"DELETE FROM termdb_base_cumulants WHERE pattern_id = {D2} AND order_s = 10",
    f"INSERT INTO termdb_base_cumulants VALUES ({D2}, 2147483647, 2, 1, '1')",
    f"INSERT INTO termdb_base_cumulants VALUES ({D2}, 12, 0, 1, '1')",
    *(
        f"UPDATE termdb_base_patterns SET {change} WHERE pattern = 'd2'"
        for change in (
            "n_states = 44", "n_terms = 6", "n_levels = 1", "hund_term = '1S'", "kappa6_j = 0",
            "cumulant_order = 8", "cumulant_order = 1000", "pattern = 'f2'", "pattern = '?'",
        )
    ),
    *(
        f"UPDATE termdb_base_configurations SET {change} WHERE configuration = '3d2'"
        for change in (
            "parity = 'odd'", "n_electrons = 3", "open_subshells = ''",
            "pattern_id = (SELECT id FROM termdb_base_patterns WHERE pattern = 'p1 d1')",
        )
    ),
    *(
        f"UPDATE termdb_base_arrays SET {change} WHERE {A}"
        for change in (
            "n_lines = n_lines + 1", "n_multiplets = 0", "estimate = estimate * 1.000001",
            "multipole = 'E9'", "multipole = 'M1'", "b_id = 999",
        )
    ),
    f"DELETE FROM termdb_base_arrays WHERE {A}",
    f"INSERT INTO termdb_base_arrays VALUES ({id_of('3d2')}, 'E1', {id_of('3d1 4s1')}, 1, 1, 1)",
    f"INSERT INTO termdb_base_arrays VALUES (999, 'E1', {id_of('3d2')}, 1, 1, 1)",
    f"DELETE FROM termdb_base_partners WHERE a_id = {id_of('3d2')} AND multipole = 'E1'",
]  # fmt: skip


@pytest.fixture
def filled(db, repo):
    repo.add(["3d2", "4d8", "3d1 4*1"], "set", ions="He", cumulant_order=10)
    repo.arrays(multipoles=["E1", "E2"])
    return contents(db)


def test_any_one_wrong_row_is_found_named_and_repaired(db, repo, filled):
    assert repo.verify().problems == []
    only_sqlite = [
        f"UPDATE termdb_base_terms SET n_terms = 'many' WHERE pattern_id = {D2} AND l = 4",
        f"UPDATE termdb_base_projections SET ml = 'x' WHERE pattern_id = {D2} AND ml = 4",
        f"UPDATE termdb_base_terms SET n_terms = n_terms * 1.0 WHERE pattern_id = {D2} AND l = 4",
        f"UPDATE termdb_base_cumulants SET exact = CAST(x'ff' AS TEXT) WHERE pattern_id = {D2} AND order_l = 10",
        "DELETE FROM termdb_base_patterns WHERE pattern = 'd2'",
    ]
    for damage in DAMAGE + ([] if is_server(db) else only_sqlite):
        raw(db, damage)
        assert "3d2" in {problem.configuration for problem in repo.verify().problems}, damage
        if "termdb_base_arrays SET" not in damage:  # Those are recounted only for the sample.
            assert repo.verify(sample=0).problems, damage
        after_repair = repo.verify(repair=True)
        assert after_repair.repaired and not after_repair.problems, damage
        assert contents(db) == filled, damage


def test_rows_of_no_pattern_are_found_and_removed(db, repo, filled):
    raw(db, "INSERT INTO termdb_base_levels VALUES (999, 0, 1)")
    assert [problem.table for problem in repo.verify(repair=True).repaired] == [
        "termdb_base_levels"
    ]
    assert contents(db) == filled


def test_rows_filed_under_another_pattern_are_found(db, repo):
    repo.add(["s1 s1 s1 s1", "s1 s1 p1"])
    raw(db, "UPDATE termdb_base_patterns SET pattern = 's1 s1 s1' WHERE pattern = 's1 s1 p1'")
    result = repo.verify()
    assert result.recomputed == 2 and {p.configuration for p in result.problems} == {"s1 s1 p1"}
    assert repo.verify(sample=1).recomputed == 1


def test_the_command_exits_1_until_the_damage_is_repaired(db, filled, run):
    assert run("db", "verify", "--db", db).status == 0
    raw(db, DAMAGE[0])
    found = run("db", "verify", "--db", db)
    assert found.status == 1 and "3d2" in found.out and "termdb_base_projections" in found.out
    assert run("db", "verify", "--repair", "--db", db).status == 0
    assert run("db", "verify", "--sample", 2, "-f", "json", "--db", db).rows == []


def test_advice_is_in_the_words_of_the_interface(db, repo, filled, run):
    raw(db, "INSERT INTO termdb_base_levels VALUES (999, 0, 1)")
    (problem,) = repo.verify().problems
    assert problem.problem.endswith("repair=True deletes them")
    assert "--repair deletes them" in run("db", "verify", "-f", "csv", "--db", db).out
    with pytest.raises(termdb.InputError, match="give sample= 0 or more"):
        repo.verify(sample=-1)
    with pytest.raises(termdb.InputError, match="give jobs= a number from 1 to 256"):
        repo.add("3d5", jobs=0)


def test_an_array_that_cannot_exist_is_found_and_not_copied(db, repo):
    repo.add(["2s1", "2p1", "3d1"])
    repo.arrays()
    # 2s to 2p becomes 2s to 3d in both records, with the counts that such a pair would have.
    changed = f"WHERE a_id = {id_of('2s1')}"
    raw(db, f"UPDATE termdb_base_arrays SET b_id = {id_of('3d1')}, n_lines = 1 {changed}")
    raw(db, f"UPDATE termdb_base_partners SET b_ids = CAST({id_of('3d1')} AS TEXT) {changed}")
    assert ["cannot exist" in problem.problem for problem in repo.verify(sample=0).problems] == [
        True
    ]
    with pytest.raises(termdb.DatabaseError, match="cannot exist"):
        repo.copy("copy.sqlite")
