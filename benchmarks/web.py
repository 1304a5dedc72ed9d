"""Each web page with 300 level lists stored, against the same page with one."""

from collections.abc import Callable, Iterator
from contextlib import closing
from functools import partial
from http.client import HTTPConnection
from pathlib import Path

import termdb
from benchmarks.harness import TERMDB, Result, alternately, run, same, seconds
from benchmarks.loading import level_files
from tests.postgres import Server

ROUNDS = 51
N_LISTS = 300
PAGES = [
    "/",
    "/configuration?q=3d4",
    "/lines?a=3d4&b=3d3.4p",
    "/ion?q=Fe+V",
    "/list?source=lab&ion=Fe+V",
    "/compare?a=lab&b=lab&ion=Fe+V",
]


def _get(connection: HTTPConnection, address: str) -> None:
    connection.request("GET", address)
    response = connection.getresponse()
    response.read()
    same(response.status, 200, f"the status of {address}")


def _compare_pages(kind: str, one: str, many: str) -> Iterator[Result]:
    with (
        termdb.serve(one, port=0, background=True) as small,
        termdb.serve(many, port=0, background=True) as large,
        closing(HTTPConnection("127.0.0.1", small.port)) as to_small,
        closing(HTTPConnection("127.0.0.1", large.port)) as to_large,
    ):
        for address in PAGES:
            with_one, with_many = alternately(
                partial(seconds, partial(_get, to_small, address)),
                partial(seconds, partial(_get, to_large, address)),
                rounds=ROUNDS,
            )
            page = address.partition("?")[0]
            detail = f"{with_many * 1000:.1f} ms against {with_one * 1000:.1f} ms"
            yield Result(f"{kind}: {page}, {N_LISTS} lists over 1", detail, with_many / with_one, 2)


def web(folder: Path) -> Iterator[Result]:
    files, _ = level_files(folder)
    shown = next(file for file in files if Path(file).name == "fe_v_levels.dat")
    paths = (str(folder / f"web-{number}.sqlite") for number in range(2))

    def filled(new: Callable[[], str], chosen: list[str]) -> str:
        target = new()
        run(TERMDB, "load", *chosen, "--source=lab", "--unit=cm-1", f"--db={target}")
        with termdb.connect(target) as database:
            same(len(database.view("sources")), len(chosen), "the number of lists")
        return target

    with Server() as server:
        for kind, new in (("SQLite", paths.__next__), ("PostgreSQL", server.new_database)):
            yield from _compare_pages(kind, filled(new, [shown]), filled(new, files[:N_LISTS]))
