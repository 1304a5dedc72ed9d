"""Give a PostgreSQL role what it needs to read or to write, and no more."""

from sqlalchemy import Connection, text

from termdb.columns import VIEWS
from termdb.db import models
from termdb.errors import DatabaseError, InputError

_PLACE = text("""
    SELECT current_database(), n.nspname, pg_get_userbyid(c.relowner),
        pg_has_role(c.relowner, 'USAGE')
    FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace
    WHERE c.oid = CAST('termdb_base_patterns' AS regclass)""")
_CAN_ENTER = text(
    "SELECT has_database_privilege(:role, :database, 'CONNECT') "
    "AND has_schema_privilege(:role, :schema, 'USAGE')"
)


def grant(connection: Connection, role: str, write: bool) -> None:
    known = text("SELECT 1 FROM pg_roles WHERE CAST(rolname AS text) = :role")
    if "\0" in role or connection.execute(known, {"role": role}).first() is None:
        raise InputError(f"there is no role {role!r}: create it first, with CREATE ROLE")
    database, schema, owner, owning = connection.execute(_PLACE).one()
    # A GRANT by anyone else would only warn, and change nothing.
    if not owning:
        raise DatabaseError(f"only the owner of termdb's tables, {owner!r}, can grant access")
    if role == owner:
        raise InputError(f"{role!r} owns termdb's tables, and needs no grant")

    quote = connection.dialect.identifier_preparer.quote_identifier
    tables = ", ".join(models.Base.metadata.tables)
    everything = ", ".join([tables, "termdb_alembic_version", *(f"termdb_{v}" for v in VIEWS)])
    statements = [
        f"GRANT CONNECT ON DATABASE {quote(database)} TO",
        f"GRANT USAGE ON SCHEMA {quote(schema)} TO",
        f"REVOKE ALL ON {everything} FROM",
        f"GRANT SELECT ON {everything} TO",
    ]
    if write:
        statements += [
            f"GRANT INSERT, DELETE ON {tables} TO",
            f"GRANT UPDATE (cumulant_order) ON {models.patterns.name} TO",
        ]
    for statement in statements:
        connection.exec_driver_sql(f"{statement} {quote(role)}")
    place = {"role": role, "database": database, "schema": schema}
    if not connection.execute(_CAN_ENTER, place).scalar_one():
        raise DatabaseError(
            f"{role!r} also needs CONNECT on the database and USAGE on the schema {schema!r}, "
            "which only their owners can grant"
        )
