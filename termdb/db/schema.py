"""The schema's version, and migrating it. Alembic is imported only when there is work for it."""

import logging
from collections.abc import Collection
from pathlib import Path
from typing import TYPE_CHECKING

from sqlalchemy import Connection

from termdb.db.backends import Transaction
from termdb.errors import NoSchemaError, SchemaError

if TYPE_CHECKING:
    from alembic.config import Config

VERSION_TABLE = "termdb_alembic_version"

# Oldest first. A test holds this equal to the scripts in migrations/.
REVISIONS = ("0001", "0002", "0003", "0004")
HEAD = REVISIONS[-1]

# The first released schema. Whatever worked on it still does, without an upgrade.
OLDEST_USABLE = "0002"
# The views that came later, each with the revision that brought it.
LATER = {
    **dict.fromkeys(("termdb_models", "termdb_blocks"), "0003"),
    **dict.fromkeys(("termdb_sources", "termdb_observed", "termdb_coverage"), "0004"),
}

log = logging.getLogger("termdb")


def is_termdb_name(name: str | None) -> bool:
    return (name or "").startswith("termdb_")


def revision(tx: Transaction) -> str | None:
    if not tx.has_table(VERSION_TABLE):
        return None
    return tx.connection.exec_driver_sql(f"SELECT version_num FROM {VERSION_TABLE}").scalar()


def refuse_newer(found: str | None, name: str) -> None:
    if found is not None and found not in REVISIONS:
        raise SchemaError(
            f"{name} has schema {found}, from a newer termdb than this one (schema {HEAD}): "
            "upgrade termdb. The database is untouched"
        )


def require_current(found: str | None, name: str, needed: str = OLDEST_USABLE) -> None:
    """Refuse a schema that is absent, newer than this termdb's, or older than the work needs."""
    refuse_newer(found, name)
    if found is None:
        raise NoSchemaError(
            f"{name} holds no termdb tables: `termdb add` or `termdb db init` creates them"
        )
    if found < needed:
        raise SchemaError(
            f"{name} has schema {found}, and this needs {needed}: run `termdb db upgrade`"
        )


def require(tx: Transaction, name: str, needed: str = OLDEST_USABLE) -> None:
    if (found := revision(tx)) is None and (others := tx.other_schemas()):
        raise NoSchemaError(_off_the_path(name, others))
    require_current(found, name, needed)


def _off_the_path(name: str, schemas: Collection[str]) -> str:
    return (
        f"{name} has termdb's tables in the schema {' and '.join(schemas)}, which is not on this "
        f"role's search_path: run ALTER ROLE CURRENT_USER SET search_path = {next(iter(schemas))}"
    )


def alembic_config(connection: Connection | None = None) -> "Config":
    from alembic.config import Config

    package = Path(__file__).resolve().parent.parent
    # A wheel has the scripts inside the package, and a checkout beside it.
    scripts = (
        package / "migrations"
        if (package / "migrations").is_dir()
        else package.parent / "migrations"
    )
    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(scripts).replace("%", "%%"))
    return config


def migrate(tx: Transaction, target: str = HEAD) -> None:
    """Inside the caller's transaction, so that a migration happens whole or not at all.

    `alembic.command.upgrade` keeps its state in module globals, and would wreck a host's own
    migration if called from one. So each script is given its `op` directly.
    """
    from alembic.migration import MigrationContext
    from alembic.operations import Operations
    from alembic.script import ScriptDirectory

    scripts = ScriptDirectory.from_config(alembic_config())
    context = MigrationContext.configure(tx.connection, opts={"version_table": VERSION_TABLE})
    for script in reversed(list(scripts.iterate_revisions(target, revision(tx) or "base"))):
        vars(script.module)["op"] = Operations(context)
        script.module.upgrade()
    context.stamp(scripts, target)


def upgrade(tx: Transaction) -> None:
    with tx.extending_grants():
        migrate(tx)


def create(tx: Transaction, name: str, asked_for: bool = False) -> bool:
    """Create the schema where there is none, and say whether there was none.

    A role that was granted another's termdb most likely means that one, unless it asks for its own.
    """
    if (found := revision(tx)) is None:
        tx.lock(exclusive=True)
        if (found := revision(tx)) is None:  # Another writer may have been first.
            others = {} if asked_for else tx.other_schemas()
            if granted := [other for other, owned in others.items() if not owned]:
                raise SchemaError(
                    f"{_off_the_path(name, granted)}. For tables of its own, run `termdb db init`"
                )
            migrate(tx)
            if others:
                log.warning("created a second termdb in %s, beside that in %s", name, min(others))
            return True
    require_current(found, name)
    return False
