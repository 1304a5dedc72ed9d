"""Keeping a host's migrations and termdb's apart in one database."""

from typing import Any

from sqlalchemy import Connection

from termdb.db import schema
from termdb.db.backends import transaction_on

HOST = "the host's database"


def include_object(
    item: Any, name: str | None, kind: str, reflected: bool, compare_to: Any
) -> bool:
    """Hide termdb's tables from a host's Alembic, so that its autogenerate leaves them alone.

    Pass this function as ``context.configure(include_object=...)`` in the host's env.py. Alembic
    then calls it for each object that it compares.

    Parameters
    ----------
    item : sqlalchemy.schema.SchemaItem
        The table, column, index or constraint.
    name : str or None
        The object's name. It is not used.
    kind : str
        The kind of object, such as ``"table"`` or ``"index"``.
    reflected : bool
        Whether the object was read from the database. It is not used.
    compare_to : sqlalchemy.schema.SchemaItem or None
        The object that it is compared with. It is not used.

    Returns
    -------
    bool
        False for one of termdb's tables or a part of one, and True for anything else.

    Examples
    --------
    >>> import termdb.plugin
    >>> from sqlalchemy import MetaData, Table
    >>> table = Table("termdb_base_ions", MetaData())
    >>> termdb.plugin.include_object(table, table.name, "table", True, None)
    False
    """
    table = item if kind == "table" else getattr(item, "table", None)
    return not schema.is_termdb_name(getattr(table, "name", None))


def create_schema(connection: Connection) -> None:
    """Create termdb's tables if the database has none, inside the caller's transaction.

    A host's env.py calls this before `context.configure`, since its foreign keys need them. On
    PostgreSQL it also creates termdb's SQL functions.

    Parameters
    ----------
    connection : sqlalchemy.Connection
        The host's connection. The caller commits.

    Raises
    ------
    SchemaError
        If the database has termdb's tables in a version that this termdb cannot use.

    Examples
    --------
    >>> import termdb.plugin
    >>> from sqlalchemy import create_engine
    >>> engine = create_engine("sqlite://")
    >>> with engine.begin() as connection:
    ...     termdb.plugin.create_schema(connection)
    >>> termdb.connect(engine).status().configurations
    0
    """
    tx = transaction_on(connection)
    with tx.whole_or_not_at_all():
        schema.create(tx, HOST, asked_for=True)
