"""Keeping a host's migrations and termdb's apart in one database."""

from typing import Any

from sqlalchemy import Connection

from termdb.db import schema
from termdb.db.backends import transaction_on

HOST = "the host's database"


def include_object(
    item: Any, name: str | None, kind: str, reflected: bool, compare_to: Any
) -> bool:
    """For the host's `context.configure(include_object=...)`: hides termdb's tables from it."""
    table = item if kind == "table" else getattr(item, "table", None)
    return not schema.is_termdb_name(getattr(table, "name", None))


def create_schema(connection: Connection) -> None:
    """Create termdb's tables where there are none, inside the caller's transaction.

    A host's env.py calls this before `context.configure`, since its foreign keys need them.
    """
    tx = transaction_on(connection)
    with tx.whole_or_not_at_all():
        schema.create(tx, HOST, asked_for=True)
