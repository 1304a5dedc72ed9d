"""A private PostgreSQL server, reached through a socket in its own temporary folder."""

import os
import shutil
import subprocess
import tempfile
import uuid
from pathlib import Path
from urllib.parse import quote

import psycopg
from sqlalchemy import make_url

from tests.programs import find_program


def programs():
    """The folder of initdb, pg_ctl and pg_dump."""
    initdb = find_program("initdb")
    assert initdb, "the tests need PostgreSQL's server programs, which `make test` installs"
    return Path(initdb).resolve().parent


class Server:
    def __enter__(self):
        self.bin = programs()
        self.user = "nobody" if os.geteuid() == 0 else None  # PostgreSQL refuses to run as root.
        self.folder = Path(tempfile.mkdtemp(prefix="termdb-pg-"))
        self.data = self.folder / "data"
        self.folder.chmod(0o755)  # Some tests connect as other users.
        if self.user:
            shutil.chown(self.folder, self.user)
        self.create_data()
        with (self.data / "postgresql.conf").open("a") as settings:
            settings.write(f"listen_addresses = ''\nunix_socket_directories = '{self.folder}'\n")
            settings.write("port = 5432\nlc_messages = 'C'\n")
        self.control("start")
        return self

    def create_data(self):
        self.run("initdb", "--auth=trust", "--username=postgres", "--encoding=UTF8", "--no-sync")

    def __exit__(self, *_):
        if (self.data / "postmaster.pid").exists():
            self.control("stop", "-m", "immediate")
        shutil.rmtree(self.folder, ignore_errors=True)

    def run(self, program, *arguments):
        command = [self.bin / program, "-D", self.data, *arguments]
        environment = {name: value for name, value in os.environ.items() if name[:2] != "PG"}
        done = subprocess.run(
            command, user=self.user, cwd=self.folder, env=environment, capture_output=True
        )
        assert done.returncode == 0, (done.stdout + done.stderr).decode()

    def control(self, *arguments):
        """Run pg_ctl on it. `restart` also starts a stopped server."""
        self.run("pg_ctl", "-w", "-l", self.folder / "log", *arguments)

    def url(self, database="postgres"):
        return f"postgresql://postgres:@/{database}?host={quote(str(self.folder))}"

    def execute(self, statement, url=None):
        with psycopg.connect(url or self.url(), autocommit=True) as connection:
            connection.execute(statement)

    def new_database(self):
        name = f"db_{uuid.uuid4().hex}"
        self.execute(f"CREATE DATABASE {name}")
        return self.url(name)

    def drop(self, url):
        self.execute(f"DROP DATABASE {make_url(url).database} WITH (FORCE)")


class Standby(Server):
    """A read-only replica that streams from a running `Server`."""

    def __init__(self, primary):
        self.primary = primary

    def create_data(self):
        self.run("pg_basebackup", "-R", "--checkpoint=fast", "--no-sync", "-d", self.primary.url())
