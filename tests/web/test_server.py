"""Starting the server, whom it answers, and what it does to the database."""

import os
import re
import signal
import socket
import sqlite3
import threading
import uuid
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path
from urllib.parse import urljoin, urlsplit

import pytest
from sqlalchemy import make_url

import termdb
from tests.freeze import restore
from tests.helpers import contents, finish, is_server, python, raw, start
from tests.web.client import Client
from tests.web.conftest import LAB, fill

PAGES = [
    "/",
    "/configuration?q=2p2",
    "/lines?a=2p2&b=2p.3s",
    "/ion?q=O+III",
    "/list?source=lab&ion=O+III",
    "/compare?a=lab&b=theory&ion=O+III",
    "/collection?name=light",
]
DOWNLOADS = [
    "/?format=csv",
    *(f"{page}&format=json" for page in PAGES[1:]),
    "/original?source=lab&ion=O+III",
]
PICTURES = [
    "/projections.png?q=2p2",
    "/diagram.png?source=lab&ion=O+III",
    "/differences.png?a=lab&b=theory&ion=O+III",
]
EVERYTHING = [*PAGES, *DOWNLOADS, *PICTURES]


def failures(client, addresses):
    answers = map(client.get, addresses)
    return {each.address: each.body.decode() for each in answers if each.status != 200}


def test_the_command_serves_until_ctrl_c(sqlite):
    fill(sqlite)
    process = start("serve", "--port", 0, "--db", sqlite, "--allow-host", "atoms.example.org")
    try:
        announced = re.match(r"serving at http://127\.0\.0\.1:(\d+)/", process.stderr.readline())
        answer = Client(int(announced[1])).get("/", headers={"Host": "atoms.example.org"})
        assert answer.table("Collections") == [["light", "2"]]
        process.send_signal(signal.SIGINT)
    except BaseException:
        process.kill()
        raise
    finished = finish(process)
    assert (finished.returncode, finished.stdout, finished.stderr) == (0, "", "")


def test_a_closed_server_frees_its_port_and_its_threads(sqlite):
    fill(sqlite)
    threads = threading.active_count()
    with termdb.serve(sqlite, port=0, background=True) as server:
        assert Client(server.port).get("/").status == 200
    server.close()
    with termdb.serve(sqlite, port=server.port, background=True) as second:
        assert second.url == server.url
    assert threading.active_count() <= threads


def test_a_port_that_cannot_be_used_is_named(sqlite, run):
    fill(sqlite)
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        outcome = run("serve", "--port", port, "--db", sqlite)
    assert outcome.status == 2 and f"port {port} of 127.0.0.1: address already" in outcome.err
    assert "must be from 0 to 65535" in run("serve", "--port", 70000, "--db", sqlite).err


def test_a_missing_extra_is_named_and_a_look_up_imports_none_of_it():
    code = """
import sys
from termdb.cli import run
run(["terms", "3d5"])
assert not {"flask", "jinja2", "waitress", "termdb.web"} & sys.modules.keys()
sys.modules["flask"] = None
sys.exit(run(["serve", "--port", "0"]))
"""
    done = python(code)
    assert done.returncode == 2 and "termdb[web]" in done.stderr


def test_only_local_host_names_are_answered(sqlite_site):
    for name in ("localhost:8765", "LOCALHOST", "127.0.0.1:1", "[::1]:8765", "lab.localhost"):
        assert sqlite_site.get("/", headers={"Host": name}).status == 200
    for name in ("example.org", "localhost.example.org", "127.0.0.1.example.org:8765", "a:b", ""):
        for address in ("/", "/?format=csv", "/original?source=lab&ion=O+III"):
            answer = sqlite_site.get(address, headers={"Host": name})
            assert answer.status == 400 and "--allow-host" in answer.text
            assert "theory" not in answer.text


def test_a_public_address_answers_to_any_name_unless_names_are_given():
    from termdb.web.guards import allowed_hosts

    assert allowed_hosts("0.0.0.0", "0.0.0.0", ()) is None
    assert "atoms.example.org" in allowed_hosts("0.0.0.0", "0.0.0.0", "Atoms.example.org:443")


def test_every_answer_forbids_scripts_and_other_sites(sqlite_site):
    for address in [*EVERYTHING, "/static/style.css", "/nowhere", "/ion?q=x", "/?q=Fe"]:
        headers = sqlite_site.get(address).headers
        policy = dict(
            part.split(maxsplit=1) for part in headers["Content-Security-Policy"].split(";")
        )
        assert policy["default-src"] == policy["frame-ancestors"] == policy["base-uri"] == "'none'"
        assert set(policy.values()) == {"'none'", "'self'"} and "script-src" not in policy
        assert headers["X-Content-Type-Options"] == "nosniff"


def test_every_link_works_and_stays_under_a_path_prefix(sqlite_site):
    targets = set()
    for address in [*PAGES, "/a/wrong/address"]:
        page = sqlite_site.get(address)
        ids = {element.attributes.get("id") for element in page.root.walk()}
        for written in page.addresses:
            target = urljoin(f"/lab/termdb{address}", written)
            assert target.startswith("/lab/termdb/"), written
            if written.startswith("#"):
                assert written[1:] in ids
            else:
                targets.add(target.removeprefix("/lab/termdb").partition("#")[0])
    assert {urlsplit(each).path for each in targets} >= {urlsplit(each).path for each in EVERYTHING}
    assert failures(sqlite_site, targets) == {}


def test_it_only_reads(db, site):
    def state():
        if is_server(db):
            return contents(db), raw(db, "SELECT * FROM termdb_history ORDER BY 1, 2, 3")
        return Path(db).read_bytes(), sorted(os.listdir())

    before = state()
    assert failures(site, [*EVERYTHING, "/configuration?q=5f3", "/ion?q=U+IV"]) == {}
    for method in ("POST", "PUT", "DELETE"):
        answer = site.get("/list?source=lab&ion=O+III", method)
        assert answer.status == 405 and "GET" in answer.headers["Allow"]
    assert state() == before


def test_a_read_role_sees_everything_and_no_page_has_its_password(server, pg, serving, run):
    fill(pg)
    role = f"web_{uuid.uuid4().hex}"
    server.execute(f"CREATE ROLE {role} LOGIN PASSWORD 'hunter2'")
    assert run("db", "grant", role, "--read", "--db", pg).status == 0
    url = make_url(pg).set(username=role, password="hunter2").render_as_string(hide_password=False)
    client = serving(f"{url}&password=hunter2")
    answers = list(map(client.get, EVERYTHING))
    assert {answer.status for answer in answers} == {200}

    answers.append(client.get("/collection?name=none"))
    raw(pg, f"REVOKE SELECT ON termdb_base_sources FROM {role}")
    answers.append(client.get("/"))
    assert [answer.status for answer in answers[-2:]] == [400, 503]
    assert all(role in answer.text for answer in answers[-2:])  # Both name the database.
    assert not any(b"hunter2" in each.body or "hunter2" in str(each.headers) for each in answers)


def test_a_missing_database_is_not_created_and_is_used_once_it_exists(db, serving):
    with pytest.warns(termdb.TermdbWarning, match="no database at|holds no termdb tables"):
        client = serving(db)
    assert failures(client, [*PAGES[:4], PICTURES[0]]) == {}
    assert "termdb add" in client.get("/").text
    assert [client.get(address).status for address in PAGES[4:]] == [503] * 3
    assert os.listdir() == []

    with termdb.connect(db) as database:
        database.init()
    assert "No level list is stored" in client.get("/").text
    assert client.get("/?format=json").body == b"[]\n"
    assert [client.get(address).status for address in PAGES[4:]] == [400] * 3
    fill(db)
    assert failures(client, PAGES) == {}


def test_a_file_that_is_no_database_stops_the_command(run):
    Path("notes.txt").write_text("These are notes, and no database.\n" * 100)
    outcome = run("serve", "--port", 0, "--db", "notes.txt")
    assert outcome.status == 1 and "not a database" in outcome.err


@pytest.mark.parametrize("revision", ["0002", "0004"])
def test_an_older_database_is_shown_as_far_as_it_can_be(revision, db, serving):
    restore(db, revision)
    with pytest.warns(termdb.TermdbWarning, match="upgrade"):
        client = serving(db)
    assert failures(client, [*PAGES[:4], "/ion?q=Li+I", "/?format=csv"]) == {}
    assert "run termdb db upgrade" in client.get("/").text
    address = "/list?source=li_i.csv&ion=Li+I"
    answer = client.get(address)
    assert answer.status == 503 and "run termdb db upgrade" in answer.text
    assert raw(db, "SELECT version_num FROM termdb_alembic_version") == [(revision,)]

    with termdb.connect(db) as database:
        database.upgrade()
    assert "upgrade" not in client.get("/").text
    if revision == "0004":
        page = client.get(address)
        assert len(page.table("Levels")) == 3 and "original?" not in " ".join(page.addresses)


def test_twenty_clients_during_a_load_get_no_error_and_leave_no_transaction(db, site):
    files = [f"list_{number}.csv" for number in range(40)]
    for number, name in enumerate(files):
        Path(name).write_text(LAB.replace("113.2", f"113.{number}"))
    # The second load replaces a list that the clients are reading.
    loads = [[*files], [files[-1], "--source", "lab", "--replace"]]
    loaded = threading.Event()

    def browse(number):
        addresses = [*PAGES, *DOWNLOADS]
        wrong = failures(site, PICTURES[number : number + 1])
        while True:
            was_loaded = loaded.is_set()
            number += 1
            wrong |= failures(site, [addresses[number % len(addresses)]])
            if was_loaded:
                return wrong

    with ThreadPoolExecutor(20) as pool:
        results = [pool.submit(browse, number) for number in range(20)]
        try:
            done = [finish(start("load", *each, "--ion", "O III", "--db", db)) for each in loads]
        finally:
            loaded.set()
    assert [each.returncode for each in done] == [0, 0], [each.stderr for each in done]
    assert [result.result() for result in results] == [{}] * 20
    assert "1–10 of 43" in site.get("/").text

    if is_server(db):
        others = "datname = current_database() AND application_name = 'termdb'"
        states = raw(db, f"SELECT state, xact_start FROM pg_stat_activity WHERE {others}")
        assert set(states) == {("idle", None)}
    else:
        # SQLite can leave write-ahead-log mode and lock the file only if nobody else has it open.
        with closing(sqlite3.connect(db, timeout=0, isolation_level=None)) as connection:
            assert connection.execute("PRAGMA journal_mode = delete").fetchone() == ("delete",)
            connection.execute("BEGIN EXCLUSIVE")
