import shutil
import sqlite3
import subprocess
import sys
import threading

import pytest
from alembic import command
from alembic.config import Config
from sqlalchemy import create_engine, event, insert, select
from sqlalchemy.orm import (
    DeclarativeBase,
    Mapped,
    MappedAsDataclass,
    Session,
    mapped_column,
    validates,
)

import termdb
from termdb.db import schema
from termdb.db.ground_states import mendeleev_file
from termdb.plugin import HasConfiguration, HasConfigurationField, store, views
from tests.helpers import ROOT, base_counts, count, engine_for, raw, sqlalchemy_url


class Base(DeclarativeBase):
    pass


class Sample(HasConfiguration, Base):
    __tablename__ = "samples"
    id: Mapped[int] = mapped_column(primary_key=True)


@pytest.fixture
def session(db):
    engine = engine_for(db)
    Base.metadata.create_all(engine)
    with Session(engine) as opened:
        yield opened


def test_assigning_checks_and_the_flush_stores(db, session):
    with pytest.raises(termdb.NotationError, match="3d11"):
        Sample(configuration="3d11")
    with pytest.raises(termdb.NotationError, match="superconfiguration"):
        Sample(configuration="3*2")
    sample, blank = Sample(configuration="4s2.3d6"), Sample()
    assert (sample.configuration, sample.statistics.n_levels, blank.statistics) == (
        "3d6 4s2",
        34,
        None,
    )
    session.add_all([sample, blank, Sample(configuration="3d6 4s2")])
    session.commit()
    sample.configuration = "3d5"
    assert sample.statistics.n_terms == 16
    session.commit()
    assert sorted(raw(db, "SELECT configuration FROM termdb_configurations")) == [
        ("3d5",),
        ("3d6 4s2",),
    ]


def test_a_rollback_leaves_nothing(db, session):
    sample = Sample(configuration="4f3")
    session.add(sample)
    session.flush()
    assert session.scalar(select(views.configurations.c.n_terms)) == 17
    session.rollback()
    assert set(base_counts(db).values()) == {0}
    session.add(sample)
    session.commit()
    assert count(db, "configurations") == 1


def test_a_thousand_rows_with_their_counts_take_one_query(session):
    names = list(termdb.parse("3*6 4*3 5*1").names())[:1000]
    session.execute(
        insert(Sample), [{"configuration": n} for n in store(session.connection(), names)]
    )
    session.commit()
    queries = []
    event.listen(session.get_bind(), "before_cursor_execute", lambda *a: queries.append(a[2]))
    counts = {s.configuration: s.statistics.n_levels for s in session.scalars(select(Sample))}
    assert (len(counts), len(queries)) == (1000, 1)
    view = views.configurations.c
    joined = select(Sample.configuration, view.n_levels).join(
        views.configurations, view.configuration == Sample.configuration
    )
    large = dict(session.execute(joined.where(view.n_levels > 5000)).all())
    assert large == {name: n for name, n in counts.items() if n > 5000} != {}


def test_a_configuration_that_a_host_row_uses_is_kept(session, repo):
    sample = Sample(configuration="3d5")
    session.add(sample)
    session.commit()
    repo.add(["3d5", "3d4"], "set")
    result = repo.remove(collection="set")
    assert (result.configurations, result.kept) == (1, {"held by a row of samples": 1})
    session.delete(sample)
    session.commit()
    assert repo.remove("3d5").configurations == 1


def test_the_example_runs_and_both_sets_of_migrations_keep_apart(db, tmp_path):
    example = shutil.copytree(ROOT / "examples/beamline", tmp_path / "beamline")
    url = sqlalchemy_url(db)
    for _ in range(2):
        printed = subprocess.check_output([sys.executable, example / "main.py", url], text=True)
    assert printed.splitlines() == [
        "cobalt: 4F, 19 levels", "iron: 5D, 34 levels", "nitrogen: 4S, 5 levels",
        "quartets: cobalt 2 nitrogen 1",
    ]  # fmt: skip
    config = Config(example / "alembic.ini")
    config.set_main_option("sqlalchemy.url", url.replace("%", "%%"))
    command.check(config)
    with engine_for(db).begin() as connection:
        command.check(schema.alembic_config(connection))

    # From nothing, autogenerate proposes the host's table alone, and that migration runs.
    command.downgrade(config, "base")
    (example / "migrations/versions/0001_targets.py").unlink()
    script = command.revision(config, "again", autogenerate=True)
    with open(script.path) as file:
        operations = [line.strip() for line in file if line.strip().startswith("op.")]
    assert len(operations) == 4 and all("targets" in operation for operation in operations)
    command.upgrade(config, "head")
    assert raw(db, "SELECT * FROM targets") == []


def test_mendeleevs_elements_and_ions_get_statistics():
    from mendeleev import element
    from mendeleev.ion import Ion

    termdb.plugin.mendeleev.install()
    iron = element("Fe")
    assert (str(iron.statistics.hund_term), iron.statistics.n_levels) == ("5D", 34)
    assert (Ion("Fe", 1).statistics.n_levels, Ion("Fe", -1).statistics) == (63, None)
    assert {row.ion_charge: row.statistics.n_levels for row in iron._ionization_energies}[3] == 37


def test_ions_go_into_a_copy_of_mendeleevs_database_and_join_it(tmp_path, run):
    path = shutil.copy(mendeleev_file(), tmp_path / "elements.db")
    tables = raw(path, "SELECT name, sql FROM sqlite_master WHERE type = 'table'")
    before = {name: raw(path, f'SELECT * FROM "{name}"') for name, _ in tables}
    assert run("add", "--ion", "all", "--db", path).status == 0
    assert {name: raw(path, f'SELECT * FROM "{name}"') for name, _ in tables} == before
    assert set(tables) < set(raw(path, "SELECT name, sql FROM sqlite_master"))
    query = """SELECT n_levels FROM elements JOIN termdb_ions USING (atomic_number)
        JOIN termdb_configurations USING (configuration) WHERE name = 'Iron' AND charge = 1"""
    assert raw(path, query) == [(63,)]


def test_an_interrupted_flush_stores_nothing_by_halves(db, session, repo):
    def interrupt(connection, cursor, statement, *_):
        if statement.startswith("SELECT termdb_base_patterns.pattern"):  # Claimed, but no rows yet.
            raise RuntimeError("interrupted")

    automatic = engine_for(db, isolation_level="AUTOCOMMIT")
    for engine in (session.get_bind(), automatic):
        event.listen(engine, "before_cursor_execute", interrupt)
        with engine.connect() as connection:
            with pytest.raises(RuntimeError):
                store(connection, ["3d2"])
            connection.commit()
        with Session(engine) as other, pytest.raises(RuntimeError):
            other.add(Sample(configuration="3d2"))
            other.commit()
        event.remove(engine, "before_cursor_execute", interrupt)
    assert set(base_counts(db).values()) == {0}
    with automatic.connect() as connection:
        connection.execute(insert(Sample), [{"configuration": store(connection, ["3d2"])[0]}])
    assert raw(db, "SELECT configuration FROM samples") == [("3d2",)]
    assert repo.verify().problems == []


def test_a_configuration_set_by_the_hosts_own_listener_is_stored(db, session):
    @event.listens_for(session, "before_flush")
    def fill_in(*_):
        for row in session.new:
            row.configuration = "4f2"

    session.add(Sample())
    session.commit()
    assert raw(db, "SELECT configuration FROM termdb_configurations") == [("4f2",)]


def test_inheritance_validators_and_dataclasses(db):
    class Plain(DeclarativeBase):
        pass

    class Thing(Plain):
        __tablename__ = "things"
        id: Mapped[int] = mapped_column(primary_key=True)
        kind: Mapped[str]
        __mapper_args__ = {"polymorphic_on": "kind"}  # noqa: RUF012

    class Atom(HasConfiguration, Thing):
        __mapper_args__ = {"polymorphic_identity": "atom"}  # noqa: RUF012

    class Ion(HasConfiguration, Thing):
        __mapper_args__ = {"polymorphic_identity": "ion"}  # noqa: RUF012

        @validates("configuration")
        def seen(self, _, value):
            self.checked = True
            return value

    class Data(MappedAsDataclass, DeclarativeBase):
        pass

    class Shot(HasConfigurationField, Data):
        __tablename__ = "shots"
        id: Mapped[int] = mapped_column(primary_key=True)

    engine = engine_for(db)
    Plain.metadata.create_all(engine)
    Data.metadata.create_all(engine)
    rows = [Atom(configuration="2p"), Ion(configuration="3D"), Shot(1, configuration="4f"), Shot(2)]
    with Session(engine) as session:
        session.add_all(rows)
        session.commit()
        assert rows[1].checked and rows[2].statistics.n_states == 14 and rows[3].statistics is None
    assert sorted(raw(db, "SELECT configuration FROM termdb_configurations")) == [
        ("2p1",),
        ("3d1",),
        ("4f1",),
    ]


def test_a_host_with_its_own_begin_waits_for_another_sqlite_writer(tmp_path):
    engine = engine_for(tmp_path / "host.sqlite", connect_args={"isolation_level": None})
    event.listen(engine, "begin", lambda connection: connection.exec_driver_sql("BEGIN"))
    Base.metadata.create_all(engine)
    other = sqlite3.connect(tmp_path / "host.sqlite", check_same_thread=False)
    other.execute("BEGIN IMMEDIATE")
    threading.Timer(0.5, other.close).start()
    with Session(engine) as session:
        session.add(Sample(configuration="3d2"))
        session.commit()
    assert count(tmp_path / "host.sqlite", "configurations") == 1


def test_a_look_up_never_commits_the_hosts_transaction():
    engine = create_engine("sqlite://")
    Base.metadata.create_all(engine)
    with Session(engine) as session:
        session.add(Sample(configuration="3d2"))
        session.flush()
        with pytest.raises(termdb.InputError, match="commit first"):
            termdb.connect(engine).lookup("3d5")
        session.rollback()
        assert session.scalars(select(Sample)).all() == []


def test_a_writer_held_up_by_an_idle_host_gives_up_with_a_message(pg, run, monkeypatch):
    monkeypatch.setenv("TERMDB_LOCK_TIMEOUT", "1")
    run("add", "4f3", "--db", pg)
    with engine_for(pg).connect() as connection:
        store(connection, ["4f3"])
        outcome = run("remove", "4f3", "--yes", "--db", pg)
    assert outcome.status == 1 and "gave up" in outcome.err
