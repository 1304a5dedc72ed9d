"""Options and arguments that several commands share, and the database that they name."""

import os
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Protocol

from typer import Option

from termdb.api import connect
from termdb.cli.shared.terminal import note
from termdb.common.table import Row
from termdb.db.location import DEFAULT_FILE, locate
from termdb.engine.counts.statistics import Statistics
from termdb.notation import Spec


class Format(StrEnum):
    table = "table"
    csv = "csv"
    json = "json"
    latex = "latex"


FormatOption = Annotated[
    Format,
    Option("--format", "-f", help="table is for people, latex for print; csv and json are exact."),
]
Db = Annotated[
    str | None,
    Option("--db", metavar="PATH|URL", help="The database; else TERMDB_URL, else termdb.sqlite."),
]
UnusedDb = Annotated[str | None, Option("--db", hidden=True)]
InCollection = Annotated[
    str | None, Option("--collection", metavar="NAME", help="Only the members of this collection.")
]
ColumnOption = Annotated[
    str | None,
    Option("--column", metavar="NAME", help="The heading or number of the configurations' column."),
]
SheetOption = Annotated[str | None, Option("--sheet", metavar="NAME", help="A workbook's sheet.")]
SkipInvalid = Annotated[
    bool, Option("--skip-invalid", help="Use the readable lines, and list the rest.")
]
Force = Annotated[bool, Option("--force", help="Lift the limits on the size of a job.")]


class Lookups(Protocol):
    def lookup(self, spec: Spec) -> Statistics: ...

    def summaries(self, names: Collection[str]) -> dict[str, Row]: ...


class _NoDatabase:
    def lookup(self, spec: Spec) -> Statistics:
        return Statistics(spec)

    def summaries(self, names: Collection[str]) -> dict[str, Row]:
        return {}


@contextmanager
def lookups(db: str | None) -> Iterator[Lookups]:
    """The repository, or where there is no database a stand-in that loads no SQLAlchemy."""
    place = locate(db)
    if isinstance(place, Path) and not os.path.exists(place):
        if db is not None or str(place) != DEFAULT_FILE:
            note(f"there is no database at {place}: computing instead")
        yield _NoDatabase()
    else:
        with connect(place) as repository:
            yield repository
