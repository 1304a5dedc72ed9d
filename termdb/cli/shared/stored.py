"""Where a look-up gets its counts: from the database if there is one, or else by computing."""

import os
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Protocol

from termdb.api import connect
from termdb.cli.shared.terminal import note
from termdb.common.table import Row
from termdb.db.location import DEFAULT_FILE, locate
from termdb.engine.counts.statistics import Statistics
from termdb.notation import Spec


class CountSource(Protocol):
    """The part of a `Database` that the look-ups use."""

    def lookup(self, spec: Spec) -> Statistics: ...

    def summaries(self, names: Collection[str]) -> dict[str, Row]: ...


class _NoDatabase:
    """A source that holds nothing, and that saves the time of importing SQLAlchemy."""

    def lookup(self, spec: Spec) -> Statistics:
        return Statistics(spec)

    def summaries(self, names: Collection[str]) -> dict[str, Row]:
        return {}


@contextmanager
def open_counts(db: str | None) -> Iterator[CountSource]:
    """Open the database, or a source that computes everything if its file does not exist."""
    location = locate(db)
    if isinstance(location, Path) and not os.path.exists(location):
        if db is not None or str(location) != DEFAULT_FILE:
            note(f"there is no database at {location}: computing instead")
        yield _NoDatabase()
    else:
        with connect(location) as database:
            yield database
