"""termdb's plugin for Datasette, which finds it through an entry point in pyproject.toml."""

import sqlite3
from typing import Any

from datasette import hookimpl

from termdb.db.backends.sqlite.functions import register
from termdb.db.schema import VERSION_TABLE
from termdb.db.tables.models import Base

# SQLite adds the last one by itself, to number the rows of the others.
_PRIVATE_TABLES = (*Base.metadata.tables, VERSION_TABLE, "sqlite_sequence")


@hookimpl  # type: ignore[untyped-decorator]
def prepare_connection(conn: sqlite3.Connection) -> None:
    """Add termdb's SQL functions to each connection that Datasette opens."""
    register(conn)


@hookimpl(optionalhook=True)  # type: ignore[untyped-decorator]
def get_metadata(datasette: Any) -> dict[str, Any]:
    """Leave termdb's private tables out of Datasette's lists of tables."""
    databases = {}
    # Datasette also asks while it starts, before it has opened any database.
    for name in getattr(datasette, "databases", ()):
        databases[name] = {"tables": {table: {"hidden": True} for table in _PRIVATE_TABLES}}
    return {"databases": databases}
