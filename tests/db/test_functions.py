"""The SQL functions give the same answers on PostgreSQL, on SQLite and in Python."""

import logging
import random
import sqlite3
import warnings
from contextlib import closing
from decimal import Decimal
from fractions import Fraction

import pandas
import psycopg
import pytest
from sqlalchemy import create_engine, text
from sqlalchemy.exc import OperationalError

import termdb
from termdb.db.backends.sqlite import functions
from tests import oracle
from tests.helpers import NINE, engine_for, is_server, raw_connection

LETTERS = "spdfghiklm"
CORES = {"He": "1s2", "Ne": "1s2 2s2 2p6", "Ar": "1s2 2s2 2p6 3s2 3p6"}
PARENTS = [
    "(5D)",
    "(a 3P)",
    "(3P2)",
    "(2P*)",
    "(4Fo)",
    "(2P°)",
    "(2P*<3/2>)",
    "(2D5/2)",
    "(2[3/2])",
]
REFUSED = "refused"


@pytest.fixture(scope="module")
def postgresql(server):
    """A connection to a database that stores nothing."""
    url = server.new_database()
    with termdb.connect(url) as repo:
        repo.init()
    with closing(raw_connection(url)) as connection:
        yield connection
    server.drop(url)


@pytest.fixture(scope="module")
def sqlite():
    with closing(sqlite3.connect(":memory:")) as connection:
        termdb.register(connection)
        yield connection


@pytest.fixture(params=["sqlite", "postgresql"])
def connection(request):
    return request.getfixturevalue(request.param)


def call(connection, name, *arguments):
    mark = "?" if isinstance(connection, sqlite3.Connection) else "%s"
    marks = ", ".join([mark] * len(arguments))
    return connection.execute(f"SELECT termdb_{name}({marks})", arguments).fetchone()[0]


def attempt(connection, name, *arguments):
    """Any failure other than the function's own refusal fails the test."""
    try:
        return call(connection, name, *arguments)
    except (psycopg.errors.InvalidParameterValue, psycopg.errors.ProgramLimitExceeded):
        return REFUSED
    except sqlite3.OperationalError as error:
        assert "user-defined function" in str(error)
        return REFUSED


def in_python(name, configuration, *rest):
    try:
        if name == "canonical":
            return str(termdb.Configuration.parse(configuration))
        if name == "n_lines":
            return termdb.count_lines(configuration, *rest)
        counts = termdb.compute(configuration)
        if not rest:
            return getattr(counts, name)
        if name == "n_terms":
            termdb.Term.parse(rest[0])
            return counts.terms.get(rest[0], 0)
        j = Fraction(termdb.notation.momentum.doubled(rest[0]), 2)
        return counts.levels.get(j, 0) if j >= 0 else REFUSED
    except termdb.InputError:
        return REFUSED


def as_on_sqlite(value):
    return float(value) if isinstance(value, int) and value >= 2**63 else value


def random_subshells(rng):
    """Return {(n, l): occupation}, often small, and sometimes with counts far past 2^63."""
    if rng.random() < 0.1:
        return {(9, l): rng.randint(l, 3 * l) for l in rng.sample(range(2, 8), 5)}
    highest_l = rng.choice([1, 2, 3, 5, 7, 9])
    subshells = {}
    for _ in range(rng.randint(1, 5)):
        l = rng.randint(0, highest_l)
        n = rng.choice([l + 1, l + 2, l + 4, 12, 1000])
        subshells[n, l] = rng.choice([1, 1, 2, 2 * l, 4 * l + 2, rng.randint(0, 4 * l + 2)])
    return subshells


def canonical(subshells):
    words = [f"{n}{LETTERS[l]}{count}" for (n, l), count in sorted(subshells.items()) if count]
    return " ".join(words) or "1s0"


def spell(rng, subshells):
    """Write the subshells in one of the ways that PostgreSQL must read."""
    capitals = rng.random() < 0.25
    words = []
    for (n, l), count in rng.sample(sorted(subshells.items()), len(subshells)):
        written_count = "" if count == 1 and rng.random() < 0.7 else count
        word = f"{n}{LETTERS[l]}{written_count}"
        words.append(word.upper() if capitals else word)
        if rng.random() < 0.15:
            words.append(rng.choice(PARENTS[:4] if capitals else PARENTS).replace("a ", "A "))
    separator = rng.choice([" ", ".", "  ", "\t"])
    return separator.join(words)


def with_core(rng, subshells, spelling):
    if min(n for n, _ in subshells) < 4 or rng.random() < 0.3:
        return canonical(subshells), spelling
    symbol = rng.choice(list(CORES))
    name = f"{CORES[symbol]} {canonical(subshells)}".removesuffix(" 1s0")
    written = rng.choice([symbol, symbol.lower(), symbol.upper()])
    return name, f"[{written}]{rng.choice(['', ' '])}{spelling}"


def move_an_electron(rng, subshells):
    moved = dict(subshells)
    occupied = [key for key, count in moved.items() if count]
    if occupied and rng.random() < 0.8:
        moved[rng.choice(occupied)] -= 1
        moved[20, rng.randint(0, 4)] = 1
    return moved


@pytest.mark.filterwarnings("ignore::termdb.TermdbWarning")
def test_postgresql_sqlite_and_python_agree(postgresql, sqlite):
    rng = random.Random(22)
    large = nonzero_lines = 0
    for _ in range(2_000):
        subshells = random_subshells(rng)
        name, spelling = with_core(rng, subshells, spell(rng, subshells))
        counts = termdb.compute(name)
        term = rng.choice([*counts.terms, termdb.Term(rng.randint(0, 30), rng.randint(0, 9))])
        j = rng.choice([*counts.levels, Fraction(rng.randint(0, 99), 2)])
        a, b = spell(rng, subshells), spell(rng, move_an_electron(rng, subshells))
        multipole = rng.choice(["E1", "E1", "M1", "E2", "M2", "e3", "E7"])
        n_lines = termdb.count_lines(a, b, multipole)
        cases = [
            (name, "canonical", spelling),
            (counts.n_states, "n_states", spelling),
            (counts.n_terms, "n_terms", spelling),
            (counts.n_levels, "n_levels", spelling),
            (counts.terms.get(term, 0), "n_terms", spelling, str(term)),
            (counts.levels.get(j, 0), "n_levels", spelling, rng.choice([float(j), str(j)])),
            (n_lines, "n_lines", a, b, multipole),
        ]
        for expected, *question in cases:
            assert call(postgresql, *question) == expected, question
            on_sqlite = call(sqlite, *question)
            assert repr(on_sqlite) == repr(as_on_sqlite(expected)), question
        large += counts.n_states >= 2**63 or n_lines >= 2**63
        nonzero_lines += n_lines > 0
    assert large > 100 and nonzero_lines > 500


@pytest.mark.parametrize("name, subshells", [("2p3", [(1, 3)]), ("2p 3d2", [(1, 1), (2, 2)])])
def test_the_counts_are_those_of_the_listed_determinants(connection, name, subshells):
    terms, levels = oracle.terms(subshells), oracle.levels(subshells)
    assert call(connection, "n_states", name) == oracle.n_states(subshells)
    assert call(connection, "n_terms", name) == sum(terms.values())
    assert call(connection, "n_levels", name) == sum(levels.values())
    for l, letter in enumerate("SPDFGHIK"):
        for two_s in range(7):
            found = call(connection, "n_terms", name, f"{two_s + 1}{letter}")
            assert found == terms.get((l, two_s), 0)
    for two_j in range(20):
        assert call(connection, "n_levels", name, two_j / 2) == levels.get(two_j, 0)


# Pieces of valid text, of other notations, and of nothing at all.
PIECES = [
    *["1s2", "2s", "2p5", "3d", "3d5", "3d10", "3d0", "4s", "4s2", "4f3", "5d", "5g", "10m19", "11n", "2d", "3d11", "0s", "03d", "3d05", "1000s", "1001s"],
    *["3D5", "3D6", "4S", "4S2", "5D", "5D4", "4P", "2P", "2P5", "4F3", "7S3", "10M", "5G", "6H", "7I", "8K", "9L"],
    *["s", "p", "d5", "p3", "f", "s2", "l", "m", "k2", "D5", "P", "S", "K2", "L8", "M1", "F7", "H", "I2"],
    *PARENTS,
    *["(4F<5/2>)", "(2P<3/2>)", "(5I<4>)", "(A3P)", "(5d)", "(2)", "(6)", "(II)", "(a)", "(3/2,1/2)", "(3P?)", "(3P)*", "(2J)", "(0S)"],
    *["[Ar]", "[AR]", "[he]", "[Xe]", "[Cd]", "[Hg]", "[Og]", "[Rn]", "[Kr]", "[Ne]", "[Fe]", "[21]", "[]", "2*7", "2p-", "2p+2", "<3/2>", "nd"],
    *"0123456789spdfSPDFoJj()[]<>*?+-/^_,|@%'\\$",
    *["²", "⁵", "°", "\u00a0", "\u0663", "３", "ｄ", "ſ", "İ", "ı", "\u212a", "\n", "\x1f", "\\302\\260"],
]  # fmt: skip


def random_text(rng):
    # Text from a narrow range of the pieces is often in one letter case, and so nearly valid.
    pool = rng.choice([PIECES, PIECES[:12], PIECES[19:36], PIECES[36:53]])
    separators = rng.choice([[" "], ["."], [" ", "."], ["", " ", "."]])
    parts = []
    for _ in range(rng.randint(1, 5)):
        parts.append(rng.choice(rng.choice([pool, pool, pool, PIECES[53:88], PIECES])))
        parts.append(rng.choice(separators))
    return "".join(parts[: rng.choice([-1, -1, None])])


@pytest.mark.filterwarnings("ignore::termdb.TermdbWarning")
def test_postgresql_gives_pythons_answer_or_an_error_for_any_configuration(postgresql):
    rng = random.Random(5)
    answered = 0
    for _ in range(12_000):
        written = random_text(rng)
        found = attempt(postgresql, "canonical", written)
        if found != REFUSED:
            assert found == in_python("canonical", written), written
            assert call(postgresql, "n_states", written) == in_python("n_states", written), written
            answered += 1
    assert 1_500 < answered < 10_000


def random_argument(rng, pieces):
    return "".join(rng.choice(pieces) for _ in range(rng.choice([1, 2, 2, 2, 3, 3, 4])))


@pytest.mark.filterwarnings("ignore::termdb.TermdbWarning")
def test_any_term_j_or_multipole_gives_pythons_answer_or_an_error(postgresql, sqlite, caplog):
    caplog.set_level(logging.CRITICAL, "termdb")
    rng = random.Random(6)
    names = ["2p3", "2p2 3s", "2p2 3p", "3d3", "p3", "p1 p2", "2p2", "2p6", "3D3", "4f2 5d"]
    term_pieces = [*"11223344SPDFspdfoO*°J0 ⁴^", "[2]", "[25]", "ı", "\n"]
    j_pieces = [*"0112335.-+e ٣", "/2", "/2", ".5", ".5", ".0", "/4", "/0", "nan", "0" * 25]
    multipole_pieces = [*"EEEMMem1112235 0,\n", "E1", "M1", "E2", "50", "51"]
    answered = {"n_terms": 0, "n_levels": 0, "n_lines": 0}
    for _ in range(2_000):
        a, b = rng.choice(names), rng.choice(names)
        for question in (
            ("n_terms", a, random_argument(rng, term_pieces)),
            ("n_levels", a, random_argument(rng, j_pieces)),
            ("n_lines", a, rng.choice([a, b]), random_argument(rng, multipole_pieces)),
        ):
            expected = in_python(*question)
            assert attempt(sqlite, *question) == expected, question
            found = attempt(postgresql, *question)
            assert found in (expected, REFUSED), question
            answered[question[0]] += found != REFUSED
    assert min(answered.values()) > 100


@pytest.mark.parametrize(
    "expected, question",
    [
        ("3d5 4s1", ("canonical", "4S 3D5")),
        ("1s2 2s2 2p6", ("canonical", "1S2.2S2 2P6")),
        (REFUSED, ("canonical", "[Ar] (2P<3/2>)")),
        ("3d6 4s1", ("canonical", "3d6(5D)4s")),
        ("4f4", ("canonical", "4f3.(4I*).4f")),
        ("1s0", ("canonical", "3d0")),
        ("s1 p3 p1", ("canonical", "p s p3")),
        (1, ("n_levels", "[Og]")),
        (1, ("n_terms", "2p3", "4S*")),
        (1, ("n_terms", "2p3", "4S°")),
        (1, ("n_terms", "2p3", "4S")),
        (0, ("n_terms", "3d3", "4F*")),
        (0, ("n_terms", "3d3", "3F")),
        (0, ("n_levels", "3d3", 1)),
        (1718, ("n_lines", "3d4", "3d3 4p")),
        (0, ("n_lines", "3d4", "3d3 4s")),
        (0, ("n_lines", "2p2", "2p2")),
        (5, ("n_lines", "2p2", "2P2", "M1")),
        (REFUSED, ("n_lines", "3d4", "3d4 4p")),
        (REFUSED, ("n_lines", "3d4", "3d4", "E51")),
        (REFUSED, ("n_levels", "3d3", 1.25)),
        (REFUSED, ("n_levels", "3d3", 1.5000000000000002)),
        (REFUSED, ("n_levels", "3d3", float("inf"))),
        (REFUSED, ("n_levels", "3d3", -1.5)),
        (REFUSED, ("n_terms", "3d3", "F4")),
        (REFUSED, ("n_states", "3d2 3d3")),
        (REFUSED, ("n_states", "3D 3D2")),
        (REFUSED, ("n_states", "")),
        (REFUSED, ("n_states", "m19 " * 15)),
        (None, ("n_levels", None)),
        (None, ("n_levels", "3d3", None)),
        (None, ("n_terms", "3d3", None)),
        (None, ("n_lines", "3d3", None)),
        (None, ("n_lines", "3d3", "3d3", None)),
        (None, ("canonical", None)),
    ],
    ids=lambda value: str(value)[:50],
)
def test_cases_that_both_back_ends_treat_alike(connection, expected, question):
    assert attempt(connection, *question) == expected


@pytest.mark.parametrize("core", ["He", "Ne", "Ar", "Kr", "Cd", "Xe", "Hg", "Rn", "Og"])
def test_postgresql_knows_every_core(postgresql, core):
    written = f"[{core}] 9s"
    assert call(postgresql, "canonical", written) == str(termdb.parse(written))


@pytest.mark.parametrize(
    "written, cause",
    [
        ("3d104s2", "'3d104s2' is not a subshell"),
        ("3d⁵", "'3d⁵' is not a subshell"),
        ("2*7", "'2*7' is not a subshell"),
        ("3d6 4s 6D", "capitals among lower-case"),
        ("3D6.4S 4D", "two meanings"),
        ("3d2 3d3", "3d appears twice"),
        ("2d", "start at n = 3"),
        ("3d11", "holds 10"),
        ("3d s", "to all the subshells or to none"),
        ("[Fe] 4s", "the cores are"),
        ("(5D) 4s", "after a subshell"),
    ],
)
def test_postgresql_names_the_text_that_it_refuses(postgresql, written, cause):
    with pytest.raises(psycopg.errors.InvalidParameterValue) as caught:
        call(postgresql, "n_levels", written)
    assert f"'{written}'" in str(caught.value) and cause in str(caught.value)


def test_postgresql_takes_arguments_as_clients_send_them(postgresql):
    literals = ["2", "2.0", "'2'", "'4/2'"]
    for kind in ("smallint", "integer", "bigint", "numeric", "real", "float8", "text", "varchar"):
        literals.append(f"CAST(2 AS {kind})")
    for j in literals:
        for kind in ("text", "varchar(9)", "char(9)", "name"):
            query = f"SELECT termdb_n_levels(CAST('2p2' AS {kind}), {j})"
            assert postgresql.execute(query).fetchall() == [(2,)], query
    for j in (1.5, Decimal("1.50"), "1.5", "3/2"):
        for mark in ("%s", "%t", "%b"):
            query = f"SELECT termdb_n_levels({mark}, {mark})"
            assert postgresql.execute(query, ["2p3", j]).fetchall() == [(3,)]
    query = "SELECT CAST(termdb_n_lines(b => '3d3 4p', a => '3d4') AS text), CAST(termdb_n_terms('2p2') AS text)"
    assert postgresql.execute(query).fetchall() == [("1718", "3")]  # There are no decimals.


def test_postgresql_counts_large_configurations_exactly(postgresql):
    for name in (NINE, "s1 " * 400, "f7 " * 12):
        counts = termdb.compute(name)
        assert call(postgresql, "n_terms", name) == counts.n_terms > 2**63
        assert call(postgresql, "n_levels", name) == counts.n_levels


@pytest.mark.parametrize(
    "question",
    [
        ("n_terms", "m19 " * 12),
        ("n_terms", "f7 " * 40, "1S"),
        ("n_levels", "m19 " * 12),
        ("n_lines", "m19 " * 5, "m19 " * 5, "M1"),
        ("canonical", "s " * 500),
        ("n_states", "3d " * 1_000_000),
    ],
    ids=lambda question: str(question)[:30],
)
def test_postgresql_refuses_what_is_too_large_before_it_starts(postgresql, question):
    # An overflow in the middle of the work would be another kind of error.
    with pytest.raises(psycopg.errors.ProgramLimitExceeded, match=r"too large|past the limit"):
        call(postgresql, *question)


def test_sqlite_reads_every_spelling_and_warns_of_what_it_drops(sqlite):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert call(sqlite, "canonical", "3d¹⁰4s²") == "3d10 4s2"
        assert call(sqlite, "n_levels", "3d6.(5D).4s") == 63
        assert call(sqlite, "n_states", "2*2") == 28
    with pytest.warns(termdb.TermdbWarning, match="using its parent, 2p2") as caught:
        assert [call(sqlite, "n_levels", "2p+2") for _ in range(3)] == [5, 5, 5]
    assert len(caught) == 1


def test_a_sqlite3_connection_logs_the_message_that_it_cannot_raise(sqlite, caplog):
    assert attempt(sqlite, "n_levels", "3d11") == attempt(sqlite, "n_terms", 5) == REFUSED
    assert "termdb_n_levels: 3d11 has too many electrons" in caplog.text
    assert "a configuration is text" in caplog.text


def test_register_covers_an_engines_old_and_new_connections(tmp_path):
    engine = create_engine(f"sqlite:///{tmp_path}/host.sqlite")
    query = "SELECT termdb_n_levels('3d5 4s') AS n"
    with engine.connect() as in_use:
        engine.connect().close()  # This one waits in the pool.
        termdb.register(engine)
        termdb.register(in_use)
        assert in_use.scalar(text(query)) == 74
        with closing(engine.raw_connection()) as from_pool, engine.connect() as new:
            assert from_pool.cursor().execute(query).fetchall() == [(74,)]
            assert new.scalar(text(query)) == 74
    engine.dispose()
    assert pandas.read_sql(query, engine).n.tolist() == [74]
    engine.dispose()


def test_an_engines_error_has_termdbs_message():
    engine = create_engine("sqlite://")
    termdb.register(engine)
    late = "SELECT termdb_n_levels(column1) FROM (VALUES ('3d'), ('3d2'), ('3d3'), ('3d11'))"
    with engine.connect() as connection:
        with pytest.raises(OperationalError, match="3d11 has too many electrons"):
            connection.execute(text(late)).all()
        with pytest.raises(OperationalError) as caught:
            connection.execute(text("SELECT nothing"))
    assert "3d11" not in str(caught.value)


def test_register_leaves_postgresql_alone_and_refuses_other_things(pg, postgresql):
    engine = engine_for(pg)
    termdb.register(engine)
    with engine.connect() as connection:
        assert connection.scalar(text("SELECT 1")) == 1
    for other in (postgresql, "termdb.sqlite"):
        with pytest.raises(termdb.InputError, match="takes a sqlite3 connection"):
            termdb.register(other)


def test_termdb_sql_counts_a_hosts_table_and_explains_a_refusal(db, repo, run):
    repo.init()
    with closing(raw_connection(db)) as connection:
        connection.execute("CREATE TABLE our_runs (name text, configuration text)")
        connection.execute("INSERT INTO our_runs VALUES ('a', '3d7'), ('b', NULL), ('c', '3d11')")
    query = "SELECT termdb_n_levels(configuration) AS n, termdb_n_terms(configuration, '4F') AS q FROM our_runs"
    rows = run("sql", f"{query} WHERE name < 'c' ORDER BY name", "-f", "json", "--db", db).rows
    assert rows == [{"n": 19, "q": 1}, {"n": None, "q": None}]
    outcome = run("sql", query, "--db", db)
    assert outcome.status == 2 and "3d11 has too many electrons" in outcome.err
    for wrong in ("n_levels('3d')", "termdb_n_lines('3d')", "termdb_levels('3d')"):
        assert "termdb_n_lines(a, b[, multipole])" in run("sql", f"SELECT {wrong}", "--db", db).err
    exact = termdb.compute(NINE).n_states
    found = repo.sql("SELECT termdb_n_states(?)", [NINE]).rows
    assert repr(found) == repr([(exact if is_server(db) else float(exact),)])


def test_ctrl_c_inside_a_sqlite_function_is_not_reported_as_a_wrong_query(tmp_path, monkeypatch):
    def interrupted(text):
        raise KeyboardInterrupt

    monkeypatch.setattr(functions, "read", interrupted)
    with termdb.connect(tmp_path / "t.sqlite") as repo:
        repo.init()
        with pytest.raises(KeyboardInterrupt):
            repo.sql("SELECT termdb_n_levels('3d5')")
