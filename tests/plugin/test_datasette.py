"""Datasette, started as users start it, finds termdb's plugin."""

import subprocess
import sys
import tempfile
from pathlib import Path

import httpx
import pytest

import termdb
from tests.helpers import raw, wait_until


@pytest.fixture
def client():
    with termdb.connect("lab.sqlite") as repo:
        repo.add("2p2")
    raw("lab.sqlite", "CREATE TABLE runs (configuration)", "INSERT INTO runs VALUES ('3d7')")
    # The path of a socket must be short, and pytest's own folders are not.
    with tempfile.TemporaryDirectory() as folder, open("log", "w") as log:
        socket = Path(folder, "socket")
        command = [sys.executable, "-m", "datasette", "lab.sqlite", "--uds", socket]
        with subprocess.Popen(command, stdout=log, stderr=log) as process:
            try:
                wait_until(lambda: "running on" in Path("log").read_text() or process.poll())
                assert process.poll() is None, Path("log").read_text()
                transport = httpx.HTTPTransport(uds=str(socket))
                with httpx.Client(transport=transport, base_url="http://localhost") as opened:
                    yield opened
            finally:
                process.kill()


def test_datasette_has_the_functions_and_hides_the_private_tables(client):
    query = "SELECT termdb_n_levels(configuration), termdb_n_terms(configuration, '4F') FROM runs"
    assert client.get("/lab.json", params={"sql": query}).json()["rows"] == [[19, 1]]

    refused = client.get("/lab.json", params={"sql": "SELECT termdb_n_levels('3d11')"})
    assert refused.status_code == 400
    assert "3d11 has too many electrons" in Path("log").read_text()

    listing = client.get("/lab.json").json()
    assert [table["name"] for table in listing["tables"] if not table["hidden"]] == ["runs"]
    assert "termdb_terms" in [view["name"] for view in listing["views"]]
    assert len(client.get("/lab/termdb_terms.json").json()["rows"]) == 3
    assert "termdb_base" not in client.get("/").text
