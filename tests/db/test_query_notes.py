"""`termdb sql` says why a comparison with a view's configuration can find nothing."""

import uuid
import warnings

import pytest
from sqlalchemy import make_url

import termdb
from tests.helpers import raw

SPELLING = "write '3d5 4s1', or canonical('3d5 4s')"
ABSENT = "3d9 is not stored"

NOTED = [
    ("SELECT * FROM termdb_terms WHERE configuration = '3d5 4s'", SPELLING),
    ("select * from TERMDB_LEVELS where '3d5 4s'=Configuration order by j;", SPELLING),
    ("SELECT * FROM termdb_terms t WHERE s > 1 AND (t.configuration /* why? */ = '3d5 4s')", SPELLING),
    ("SELECT * FROM termdb_terms WHERE configuration IN ('2p1', '3d5 4s')", SPELLING),
    ("SELECT * FROM termdb_terms WHERE configuration <> '3d5 4s'", SPELLING),
    ("SELECT * FROM termdb_terms WHERE configuration NOT IN ('3d5 4s')", SPELLING),
    ("SELECT * FROM termdb_arrays WHERE \"configuration_b\" = '3d5 4s'", SPELLING),
    ("SELECT * FROM termdb_terms JOIN termdb_levels USING (configuration) WHERE configuration = '3d5 4s'", SPELLING),
    ("SELECT * FROM runs r, termdb_terms AS t WHERE t.configuration = '3d5 4s'", SPELLING),
    ("WITH t AS (SELECT * FROM termdb_terms WHERE configuration = '3d5 4s') SELECT * FROM t", SPELLING),
    ("SELECT configuration FROM runs UNION SELECT term FROM termdb_terms WHERE configuration = '3d5 4s'", SPELLING),
    ("SELECT * FROM termdb_terms WHERE configuration = '3d9'", ABSENT),
    ("SELECT * FROM termdb_terms WHERE configuration = canonical('3D9')", ABSENT),
    ("SELECT * FROM termdb_terms WHERE configuration = termdb_canonical('3D9')", ABSENT),
    ("SELECT * FROM termdb_terms WHERE configuration = '3d11'", "too many electrons"),
]  # fmt: skip

SILENT = [
    "SELECT * FROM termdb_terms WHERE configuration = '3d5 4s1'",
    "SELECT * FROM termdb_terms WHERE configuration = canonical('3d5 4s')",
    "SELECT * FROM termdb_terms WHERE configuration = termdb_canonical('3d5 4s')",
    "SELECT * FROM termdb_terms WHERE configuration = '3d5 4s' || '1'",
    "SELECT * FROM termdb_terms WHERE configuration IN ('3d5 4s' || '1')",
    "SELECT * FROM termdb_terms WHERE '3d5 ' || '4s1' = configuration",
    "SELECT * FROM termdb_terms WHERE '1s2 ' || configuration = '1s2 2p1'",
    "SELECT * FROM termdb_terms WHERE upper(configuration) = '2P1'",
    "SELECT * FROM termdb_terms WHERE configuration LIKE '3d5 4s%' OR configuration >= '3d'",
    "SELECT * FROM termdb_terms WHERE configuration <> '' AND configuration <> '3d9'",
    "SELECT * FROM termdb_terms -- WHERE configuration = '3d5 4s'",
    "SELECT 'WHERE configuration = ''3d5 4s''' FROM termdb_terms",
    "SELECT * FROM termdb_configurations WHERE open_subshells = '3d9'",
    "SELECT * FROM runs WHERE configuration = '3d5 4s'",
    "SELECT * FROM runs r, termdb_terms t WHERE r.configuration = '3d5 4s'",
    "SELECT * FROM runs LEFT JOIN termdb_terms USING (configuration) WHERE configuration = '3d5 4s'",
    "SELECT * FROM runs NATURAL LEFT JOIN termdb_terms WHERE configuration = '3d5 4s'",
    "SELECT * FROM runs, termdb_models WHERE configuration = '3d5 4s'",
    "SELECT * FROM termdb_terms t WHERE EXISTS (SELECT 1 FROM runs t WHERE t.configuration = '3d5 4s')",
    "SELECT term FROM termdb_terms UNION SELECT configuration FROM runs WHERE configuration = '3d5 4s'",
    "SELECT * FROM (SELECT term AS configuration FROM termdb_terms) t WHERE configuration = '2P'",
    "WITH termdb_terms AS (SELECT * FROM runs) SELECT * FROM termdb_terms WHERE configuration = '3d5 4s'",
]


@pytest.fixture
def lab(db, repo):
    repo.add(["3d5 4s", "2p"])
    raw(db, "CREATE TABLE runs (configuration text)", "INSERT INTO runs VALUES ('3d5 4s')")
    return repo


def notes_of(repo, *query):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", termdb.TermdbWarning)
        repo.sql(*query)
    return [str(each.message) for each in caught if each.category is termdb.TermdbWarning]


def test_a_comparison_that_cannot_match_gets_one_note(lab):
    for query, expected in NOTED:
        notes = notes_of(lab, query)
        assert len(notes) == 1 and expected in notes[0], query


def test_a_sound_query_gets_no_note(lab):
    for query in SILENT:
        assert notes_of(lab, query) == [], query


def test_parameters_are_checked_too(lab):
    query = "SELECT * FROM termdb_terms WHERE l = ? AND configuration = ?"
    assert SPELLING in notes_of(lab, query, [0, "3d5 4s"])[0]
    assert notes_of(lab, query, [0, termdb.parse("3d5 4s")]) == []
    named = "SELECT * FROM termdb_terms WHERE configuration = :c"
    assert 'call `add("3d9")`' in notes_of(lab, named, {"c": "3d9"})[0]


def test_the_command_gives_both_causes_and_keeps_them_out_of_the_rows(db, lab, run):
    query = "SELECT * FROM termdb_terms WHERE configuration = '4s.3d'"
    outcome = run("sql", query, "-f", "json", "--db", db)
    assert outcome.rows == []
    assert "write '3d1 4s1'" in outcome.err and 'termdb add "3d1 4s1"' in outcome.err


def test_a_role_that_may_read_only_a_view_still_gets_its_rows(pg):
    name = f"r_{uuid.uuid4().hex}"
    with termdb.connect(pg) as repo:
        repo.add("2p")
    raw(
        pg,
        f"CREATE ROLE {name} LOGIN",
        f"GRANT SELECT ON termdb_terms, termdb_alembic_version TO {name}",
    )
    with termdb.connect(make_url(pg).set(username=name)) as repo:
        assert repo.sql("SELECT term FROM termdb_terms WHERE configuration = '2p1'").rows == [
            ("2P",)
        ]
