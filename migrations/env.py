"""Run the migrations on the connection that termdb passes, or on the database that it would use."""

from typing import Any

from alembic import context
from sqlalchemy import Connection

from termdb.db.schema import VERSION_TABLE, is_termdb_name
from termdb.db.store import Store
from termdb.db.tables.models import Base


def include_name(name: str | None, kind: str, parents: Any) -> bool:
    """Return whether Alembic should compare an object. A host's tables are left out."""
    return kind != "table" or is_termdb_name(name)


def migrate(connection: Connection) -> None:
    """Run what the `alembic` command asked for on this connection."""
    context.configure(
        connection=connection,
        target_metadata=Base.metadata,
        version_table=VERSION_TABLE,
        include_name=include_name,
        transactional_ddl=True,
    )
    with context.begin_transaction():
        context.run_migrations()


if context.is_offline_mode():
    raise SystemExit("termdb's migrations need a connection: run them without --sql")
given_connection = context.config.attributes.get("connection")
if given_connection is not None:
    migrate(given_connection)
else:
    target = context.get_x_argument(as_dictionary=True).get("db")
    with Store(target or context.config.get_main_option("sqlalchemy.url")) as store:
        store.write(lambda tx: migrate(tx.connection), exclusive=True, any_schema=True)
