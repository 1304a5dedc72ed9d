"""Freeze the current schema: `python -m tests.freeze` upgrades the newest dumps, and dumps them."""

import re
import sqlite3
import subprocess
import tempfile
from contextlib import chdir, closing
from pathlib import Path

import termdb
from termdb.db.schema import HEAD
from tests.helpers import ROOT, is_server, raw, raw_connection
from tests.postgres import Server

FOLDER = ROOT / "tests/db/frozen"
HEADING = (
    f"-- A database of schema {HEAD}. Never edit it: every later version must upgrade and read it."
)
LEVELS = "Configuration,Term,J,Energy (eV)\n2s,2S,1/2,0\n2p,2P°,3/2,[1.8478]\nnd,,,5.1?\n"


def restore(db, revision):
    with closing(raw_connection(db)) as connection:
        if is_server(db):
            connection.execute((FOLDER / f"{revision}.postgresql.sql").read_text("utf-8"))
        else:
            connection.executescript((FOLDER / f"{revision}.sqlite.sql").read_text("utf-8"))


def upgraded(db):
    restore(db, max(path.name[:4] for path in FOLDER.glob("*.sql") if path.name[:4] < HEAD))
    with termdb.connect(db) as repo:
        repo.upgrade()
        if not repo.view("sources"):
            with tempfile.TemporaryDirectory() as folder, chdir(folder):
                Path("li_i.csv").write_text(LEVELS, "utf-8")
                repo.load("li_i.csv")
            raw(db, "UPDATE termdb_base_sources SET added_by = 'lab', file = '/lab/li_i.csv'")
    return db


def main():
    with tempfile.TemporaryDirectory() as folder:
        with closing(sqlite3.connect(upgraded(f"{folder}/frozen.sqlite"))) as connection:
            lines = list(connection.iterdump())
        (FOLDER / f"{HEAD}.sqlite.sql").write_text("\n".join([HEADING, *lines, ""]), "utf-8")
    with Server() as server:
        command = [server.bin / "pg_dump", "--inserts", "--no-owner"]
        dump = subprocess.check_output(
            [*command, upgraded(server.new_database())], encoding="utf-8"
        )
    noise = re.compile(r"$|--|SET |\\|SELECT pg_catalog\.set_config")
    lines = [line for line in dump.splitlines() if not noise.match(line)]
    (FOLDER / f"{HEAD}.postgresql.sql").write_text("\n".join([HEADING, *lines, ""]), "utf-8")


if __name__ == "__main__":
    main()
