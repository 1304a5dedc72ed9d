"""The schema's version, and migrating it. Alembic is imported only when there is work for it."""

import logging
from collections.abc import Collection
from pathlib import Path
from typing import TYPE_CHECKING

from sqlalchemy import Connection

from termdb.common.wording import advice
from termdb.db.backends import Transaction
from termdb.errors import NoSchemaError, SchemaError

if TYPE_CHECKING:
    from alembic.config import Config

VERSION_TABLE = "termdb_alembic_version"

# The oldest revision comes first. A test checks that these are the scripts in migrations/.
REVISIONS = ("0001", "0002", "0003", "0004", "0005", "0006")
HEAD = REVISIONS[-1]

# The first released schema. Whatever worked on it still does, without an upgrade.
OLDEST_USABLE = "0002"
# The views that came later, each with the revision that brought it.
LATER = {
    "termdb_models": "0003",
    "termdb_blocks": "0003",
    "termdb_sources": "0004",
    "termdb_observed": "0004",
    "termdb_coverage": "0004",
    "termdb_energies": "0006",
    "termdb_history": "0006",
}
# The revisions that added columns to a stored level, each with the last column that it added.
LAST_LEVEL_COLUMN = {"0004": "unit", "0006": "extra"}
# This revision brought the SQL functions to PostgreSQL. On SQLite they need no schema.
FUNCTIONS_REVISION = "0005"

log = logging.getLogger("termdb")


def is_termdb_name(name: str | None) -> bool:
    """Return whether a table or view is termdb's, and not a host's."""
    return (name or "").startswith("termdb_")


def revision(tx: Transaction) -> str | None:
    """Return the revision of the database's schema, or None if it has no termdb tables."""
    if not tx.has_table(VERSION_TABLE):
        return None
    return tx.connection.exec_driver_sql(f"SELECT version_num FROM {VERSION_TABLE}").scalar()


def refuse_newer(found: str | None, name: str) -> None:
    """Refuse the revision `found` in the database `name` if this termdb does not know it."""
    if found is not None and found not in REVISIONS:
        raise SchemaError(
            f"{name} has schema {found}, from a newer termdb than this one (schema {HEAD}): "
            "upgrade termdb. The database is untouched"
        )


def require_current(found: str | None, name: str, needed: str = OLDEST_USABLE) -> None:
    """Refuse a schema that is absent, newer than this termdb's, or older than the work needs."""
    refuse_newer(found, name)
    if found is None:
        ways = advice(command_line="`termdb add` or `termdb db init`", python="`add()` or `init()`")
        raise NoSchemaError(f"{name} holds no termdb tables: {ways} creates them")
    if found < needed:
        remedy = advice(command_line="run `termdb db upgrade`", python="call `upgrade()`")
        raise SchemaError(f"{name} has schema {found}, and this needs {needed}: {remedy}")


def require(tx: Transaction, name: str, needed: str = OLDEST_USABLE) -> None:
    """Read the database's revision, and refuse it unless it suits work that needs `needed`."""
    found = revision(tx)
    if found is None:
        other_schemas = tx.other_schemas()
        if other_schemas:
            raise NoSchemaError(_off_the_path(name, other_schemas))
    require_current(found, name, needed)


def _off_the_path(name: str, schemas: Collection[str]) -> str:
    """Return the message for tables that the role may read, but that its search_path misses."""
    return (
        f"{name} has termdb's tables in the schema {' and '.join(schemas)}, which is not on this "
        f"role's search_path: run ALTER ROLE CURRENT_USER SET search_path = {next(iter(schemas))}"
    )


def alembic_config(connection: Connection | None = None) -> "Config":
    """Return the Alembic settings that lead to termdb's migration scripts."""
    from alembic.config import Config

    package = Path(__file__).resolve().parent.parent
    # A wheel has the scripts inside the package, and a checkout has them beside it.
    scripts = package / "migrations"
    if not scripts.is_dir():
        scripts = package.parent / "migrations"
    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(scripts).replace("%", "%%"))
    return config


def migrate(tx: Transaction, target: str = HEAD) -> None:
    """Migrate inside the caller's transaction, so that it happens whole or not at all.

    `alembic.command.upgrade` keeps its state in module globals, and would wreck a host's own
    migration if called from one. So each script is given its `op` directly.
    """
    from alembic.migration import MigrationContext
    from alembic.operations import Operations
    from alembic.script import ScriptDirectory

    scripts = ScriptDirectory.from_config(alembic_config())
    context = MigrationContext.configure(tx.connection, opts={"version_table": VERSION_TABLE})
    newest_first = list(scripts.iterate_revisions(target, revision(tx) or "base"))
    for script in reversed(newest_first):
        vars(script.module)["op"] = Operations(context)
        script.module.upgrade()
    context.stamp(scripts, target)


def upgrade(tx: Transaction) -> None:
    """Migrate to the current schema, and extend every role's grant to the new tables."""
    with tx.extending_grants():
        migrate(tx)


def create(tx: Transaction, name: str, asked_for: bool = False) -> bool:
    """Create the schema if the database has none, and return whether it was created.

    A role that was granted the tables in someone else's schema most likely means those. So it gets
    tables of its own only if they were `asked_for`.
    """
    found = revision(tx)
    if found is None:
        tx.lock(exclusive=True)
        found = revision(tx)  # Another writer may have created it during the wait for the lock.
    if found is not None:
        require_current(found, name)
        return False

    other_schemas = {} if asked_for else tx.other_schemas()
    granted = [other for other, is_owner in other_schemas.items() if not is_owner]
    if granted:
        remedy = advice(command_line="run `termdb db init`", python="call `init()`")
        raise SchemaError(f"{_off_the_path(name, granted)}. For tables of its own, {remedy}")
    migrate(tx)
    if other_schemas:
        log.warning("created a second termdb in %s, beside that in %s", name, min(other_schemas))
    return True
