"""A small lab's database, and ways to read its pages. The energies are made up."""

import csv
from pathlib import Path

import pytest

import termdb
from tests.web.client import Client

# 2p2 has five levels. This list lacks 1S, and 2s 2p3 cannot have a 5P.
LAB = """\
Configuration,Term,J,Level (cm-1)
2s2.2p2,3P,0,0
2s2.2p2,3P,1,113.2
2s2.2p2,3P,2,306.20
2s2.2p2,1D,2,20273.3
2s.2p3,5P*,2,60324.8
2s.2p3,3D*,3,[120025.2]
"""
THEORY = """\
Configuration,Term,J,Level (cm-1)
2s2.2p2,3P,0,0
2s2.2p2,3P,1,115.2
2s2.2p2,3P,2,309.2
2s2.2p2,1D,2,20773.3
2s2.2p2,1S,0,43900
"""
IRON = "Configuration,Term,J,Level (cm-1)\n3d6.(5D).4p,z 4F*,9/2,44232.5\n3d6.(5D).4s,6D,9/2,0\n"
HOSTILE = (
    "</title><script>document.title=1</script>\"' onerror=x &amp; $\\b{^$ %2F#?\r\nX-Injected: 1 "
)


@pytest.fixture
def sqlite(tmp_path):
    return str(tmp_path / "lab.sqlite")


def fill(target):
    """Store two lists of O III, one of Fe II, a collection, and an ion with no list."""
    with termdb.connect(target) as database:
        for name, text, source, ion in [
            ("lab.csv", LAB, "lab", "O III"),
            ("theory.csv", THEORY, "theory", "O III"),
            ("iron.csv", IRON, "lab", "Fe II"),
        ]:
            Path(name).write_text(text)
            database.load(name, ion, source)
        database.add(["2p2", "2p3"], "light")
        database.add(ions=["Ne I"])


def load_hostile_list(target):
    """Store markup, quotes and line breaks wherever a user can, and return the file's path."""
    path = Path('<marquee>"Zürich"\nX-Injected: 1.html')
    with path.open("w", newline="") as file:
        rows = csv.writer(file)
        rows.writerow(["Configuration", "Term", "J", "Level (cm-1)", "<marquee>Note"])
        rows.writerow(["2s2.2p2", "3P", "0", "0", HOSTILE])
        rows.writerow(["2s2.2p2", "<marquee>", "1", "113", ""])
        rows.writerow(["2s2.2p2", "1D", "2", "<marquee>", ""])
    with termdb.connect(target) as database:
        database.load(path, "O III", HOSTILE, message=HOSTILE, skip_invalid=True)
        database.add("2p2", HOSTILE)
    return path


@pytest.fixture
def serving():
    """A function that starts a server on a free port of 127.0.0.1, and returns a client of it."""
    servers = []

    def start(target, **options):
        servers.append(termdb.serve(target, port=0, background=True, **options))
        return Client(servers[-1].port)

    yield start
    for each in servers:
        each.close()


@pytest.fixture
def site(db, serving):
    """The lab's pages, on each back end."""
    fill(db)
    return serving(db)


@pytest.fixture
def sqlite_site(sqlite, serving):
    """The lab's pages, for a test in which the back end plays no part."""
    fill(sqlite)
    return serving(sqlite)
