"""PostgreSQL databases whose encoding is not UTF8: text comes back whole, or is refused first."""

import uuid
from pathlib import Path

import pytest
from sqlalchemy import create_engine, make_url

import termdb
from tests.helpers import raw, sqlalchemy_url

HEADER = "Configuration,Term,J,Level (cm-1)\n"
TABLES = "SELECT relname FROM pg_class WHERE starts_with(relname, 'termdb_')"
# Each text is one that the encoding can hold, with characters that JSON and COPY must escape.
STORABLE = [
    ("SQL_ASCII", 'Zürich ⁵S° 東京 🔬 "\\'),
    ("LATIN1", 'Zürich ° "\\'),
    ("EUC_JP", '東京 "\\'),
]


@pytest.fixture
def database_in(server):
    """Return a function that makes an empty database in an encoding, and gives its URL."""
    urls = []

    def make(encoding):
        name = f"db_{uuid.uuid4().hex}"
        server.execute(
            f"CREATE DATABASE {name} ENCODING '{encoding}' LC_COLLATE 'C' LC_CTYPE 'C' "
            "TEMPLATE template0"
        )
        urls.append(server.url(name))
        return urls[-1]

    yield make
    for url in urls:
        server.drop(url)


def level_file(name="carbon.csv", term="5S*"):
    Path(name).write_text(f"{HEADER}2s2 2p2,3P,0,0\n2s 2p3,{term},2,33735.2\n", encoding="utf-8")
    return name


def assert_refused(error, text, encoding="LATIN1"):
    message = str(error.value)
    assert text in message and encoding in message and "UTF8" in message.upper()


@pytest.mark.parametrize(("encoding", "text"), STORABLE, ids=[name for name, _ in STORABLE])
def test_text_that_the_encoding_holds_is_stored_found_copied_and_removed(
    database_in, encoding, text
):
    with termdb.connect(database_in(encoding)) as repo:
        repo.add("2p2", collection=text)
        repo.load(level_file(), "C I", source=text)
        assert repo.load(level_file(), "C I", source=text).already_there == [(text, "C I")]
        assert [row[0] for row in repo.view("collections", text)] == [text]
        query = "SELECT source FROM termdb_sources WHERE source = ?"
        assert repo.sql(query, [text]).rows == [(text,)]
        assert repo.verify().problems == []

        other = database_in(encoding)
        repo.copy(other)
        with termdb.connect(other) as copied:
            assert [row[0] for row in copied.view("observed")] == [text, text]
            assert copied.remove(source=text).lists == 1
            assert copied.remove(collection=text).members == 1


def test_sql_ascii_holds_any_term_and_file_name(database_in):
    with termdb.connect(database_in("SQL_ASCII")) as repo:
        repo.load(level_file("Łódź.csv", "⁵S°"), "C I")
        query = "SELECT source, term FROM termdb_observed WHERE j = 2"
        assert repo.sql(query).rows == [("Łódź.csv", "⁵S°")]
        assert repo.verify().problems == []


@pytest.mark.parametrize("encoding", ["SQL_ASCII", "LATIN1"])
def test_every_ion_is_stored_as_it_is_in_sqlite(database_in, encoding):
    with termdb.connect(database_in(encoding)) as repo, termdb.connect(":memory:") as reference:
        repo.add(ions="all")
        reference.add(ions="all")
        assert repo.view("ions").rows == reference.view("ions").rows


@pytest.mark.parametrize(
    ("text", "job"),
    [
        ("Łódź", lambda repo: repo.add("2p2", collection="Łódź")),
        ("Łódź", lambda repo: repo.load(level_file(), "C I", source="Łódź")),
        ("Łódź.csv", lambda repo: repo.load(level_file("Łódź.csv"), "C I", source="lab")),
        ("⁵S°", lambda repo: repo.load(level_file(term="⁵S°"), "C I")),
    ],
    ids=["collection", "source", "file name", "term"],
)
def test_text_that_latin1_lacks_is_refused_before_anything_is_written(database_in, text, job):
    url = database_in("LATIN1")
    with termdb.connect(url) as repo, pytest.raises(termdb.InputError) as error:
        job(repo)
    assert_refused(error, text)
    assert raw(url, TABLES) == []


@pytest.mark.parametrize(
    ("collection", "term", "text"),
    [("Łódź", "5S*", "Łódź"), ("light", "⁵S°", "⁵S°")],
    ids=["collection", "term"],
)
def test_a_copy_that_latin1_cannot_hold_writes_nothing(database_in, collection, term, text):
    url = database_in("LATIN1")
    with termdb.connect("source.sqlite") as source:
        source.add("2p2", collection=collection)
        source.load(level_file(term=term), "C I")
        with pytest.raises(termdb.InputError) as error:
            source.copy(url)
    assert_refused(error, text)
    assert raw(url, TABLES) == []


def test_asking_for_text_that_latin1_lacks_names_the_text(database_in):
    with termdb.connect(database_in("LATIN1")) as repo:
        repo.add("2p2")
        for ask in (
            lambda: repo.view("terms", "Łódź"),
            lambda: repo.find(collection="Łódź"),
            lambda: repo.remove(collection="Łódź"),
            lambda: repo.remove(source="Łódź"),
            lambda: repo.summaries(["Łódź"]),
            lambda: repo.grant("Łódź"),
            lambda: repo.sql("SELECT 'Łódź'"),
            lambda: repo.sql("SELECT CAST(? AS text)", ["Łódź"]),
            lambda: repo.sql("SELECT 'x' = ANY(?)", [["Zürich", "Łódź"]]),
        ):
            with pytest.raises(termdb.InputError, match="U\\+0141") as error:
                ask()
            assert_refused(error, "Łódź")


def test_the_command_exits_as_for_any_bad_input(database_in, run):
    outcome = run("add", "2p2", "--collection", "⁵S°", "--db", database_in("LATIN1"))
    assert outcome.status == 2 and "'⁵'" in outcome.err and "LATIN1" in outcome.err


def test_pgclientencoding_does_not_limit_what_is_stored(pg, monkeypatch):
    monkeypatch.setenv("PGCLIENTENCODING", "LATIN1")
    with termdb.connect(pg) as repo:
        repo.add("2p2", collection="⁵S°")
        assert repo.view("collections")[0][0] == "⁵S°"


def test_a_narrow_client_encoding_is_named_as_the_cause(pg):
    url = make_url(pg).update_query_dict({"client_encoding": "latin1"})
    with termdb.connect(url) as repo:
        repo.add("2p2", collection="Zürich")
        with pytest.raises(termdb.InputError, match="connection's encoding") as error:
            repo.add("2p3", collection="⁵S°")
        assert_refused(error, "⁵S°")
        assert "2p3" not in repo
    with pytest.raises(termdb.InputError, match="client_encoding=SQL_ASCII"):
        termdb.connect(url.update_query_dict({"client_encoding": "sql_ascii"}))


def test_a_hosts_engine_on_latin1_follows_the_same_rules(database_in):
    engine = create_engine(sqlalchemy_url(database_in("LATIN1")))
    repo = termdb.connect(engine)
    repo.load(level_file(term="5S°"), "C I", source="Zürich")
    query = "SELECT source, term FROM termdb_observed WHERE j = 2"
    assert repo.sql(query).rows == [("Zürich", "5S°")]
    with pytest.raises(termdb.InputError, match="database's encoding") as error:
        repo.load(level_file(term="⁵S°"), "C I", source="Basel")
    assert_refused(error, "⁵S°")
    engine.dispose()
