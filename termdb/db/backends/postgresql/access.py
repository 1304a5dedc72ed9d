"""Give a PostgreSQL role what it needs to read or to write, and no more."""

import re
from collections.abc import Collection, Iterator
from contextlib import contextmanager

from sqlalchemy import Connection, text

from termdb.common.columns import FUNCTIONS, VIEWS
from termdb.common.wording import advice
from termdb.db.tables import models
from termdb.errors import DatabaseError, InputError

_PLACE = text("""
    SELECT current_database(), n.nspname, pg_get_userbyid(c.relowner),
        pg_has_role(c.relowner, 'USAGE')
    FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace
    WHERE c.oid = CAST('termdb_base_patterns' AS regclass)""")
_PRESENT = text(
    "SELECT relname FROM pg_class WHERE starts_with(relname, 'termdb_') "
    "AND pg_table_is_visible(oid)"
)
_CAN_ENTER = text(
    "SELECT has_database_privilege(:role, :database, 'CONNECT') "
    "AND has_schema_privilege(:role, :schema, 'USAGE')"
)
_READ_ONLY_ROLE = text("""
    SELECT current_user FROM to_regclass('termdb_base_members') members
    WHERE has_table_privilege(members, 'SELECT') AND NOT has_table_privilege(members, 'INSERT')""")
_GRANTEES = text("""
    SELECT r.rolname, bool_or(a.privilege_type = 'INSERT')
    FROM pg_class c, aclexplode(c.relacl) a LEFT JOIN pg_roles r ON r.oid = a.grantee
    WHERE c.oid = to_regclass('termdb_base_members') AND a.grantee <> c.relowner
    GROUP BY r.rolname HAVING bool_or(a.privilege_type = 'SELECT')""")
# Everyone may run a new function, unless an administrator has changed the default privileges.
_FORBIDDEN_FUNCTIONS = text("""
    SELECT CAST(CAST(p.oid AS regprocedure) AS text)
    FROM pg_proc p JOIN pg_class c ON c.relnamespace = p.pronamespace
    WHERE c.oid = CAST('termdb_base_patterns' AS regclass)
        AND CAST(p.proname AS text) = ANY (:names) AND pg_has_role(p.proowner, 'USAGE')
        AND NOT has_function_privilege(:role, p.oid, 'EXECUTE')""")
_WITH_TERMDB = text("""
    SELECT n.nspname FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace
    WHERE c.relname = 'termdb_base_patterns' AND has_schema_privilege(:role, n.oid, 'USAGE')""")
# On logging in, a role gets the most specific setting that applies to it, or else the server's.
_SEARCH_PATH = text("""
    SELECT coalesce(
        (SELECT substr(setting, length('search_path=') + 1)
        FROM pg_db_role_setting, unnest(setconfig) setting
        WHERE starts_with(setting, 'search_path=')
            AND setrole IN (0, (SELECT oid FROM pg_roles WHERE rolname = :role))
            AND setdatabase IN (0, (SELECT oid FROM pg_database WHERE datname = :database))
        ORDER BY setrole DESC, setdatabase DESC LIMIT 1),
        (SELECT CASE source WHEN 'configuration file' THEN reset_val ELSE boot_val END
        FROM pg_settings WHERE name = 'search_path'))""")

_FUNCTIONS = [*FUNCTIONS, "termdb_base_parse", "termdb_base_count"]
_TABLES = set(models.Base.metadata.tables)
_NEVER_CHANGED = {models.history.name, models.originals.name}
_SEQUENCES = {f"{table}_id_seq" for table in _TABLES}  # pg_dump reads them.
_READABLE = {
    *_TABLES,
    *_SEQUENCES,
    *(f"termdb_{view}" for view in VIEWS),
    "termdb_alembic_version",
}


def _present(connection: Connection) -> set[str]:
    """Return termdb's tables, sequences and views that exist. An older schema lacks some."""
    return _READABLE.intersection(connection.scalars(_PRESENT))


def _allow(
    connection: Connection, role: str | None, relations: Collection[str], write: bool
) -> None:
    """Grant the right to read, or also to write, these relations, and to run the functions.

    No role means PUBLIC.
    """
    grantee = connection.dialect.identifier_preparer.quote_identifier(role) if role else "PUBLIC"
    grants = {"SELECT": relations}
    if write:
        tables = _TABLES.intersection(relations)
        grants["INSERT"] = tables
        grants["DELETE"] = tables - _NEVER_CHANGED
        grants["UPDATE (cumulant_order)"] = tables & {models.patterns.name}
        # A writer may have had the table of sources before the history, so it is not asked for.
        if models.history.name in tables:
            grants["UPDATE (n_levels, digest, file, added_by, added_at)"] = {models.sources.name}
    for privileges, names in grants.items():
        if names:
            connection.exec_driver_sql(f"GRANT {privileges} ON {', '.join(names)} TO {grantee}")
    asked = {"names": _FUNCTIONS, "role": role or "public"}
    for function in connection.scalars(_FORBIDDEN_FUNCTIONS, asked).all():
        connection.exec_driver_sql(f"GRANT EXECUTE ON FUNCTION {function} TO {grantee}")


def is_owner(connection: Connection) -> bool:
    """Return whether the connection's role has the rights of the owner of termdb's tables."""
    *_, has_owners_rights = connection.execute(_PLACE).one()
    return bool(has_owners_rights)


def read_only_role(connection: Connection) -> str | None:
    """Return the connection's role if it may read termdb's tables but not write them."""
    role: str | None = connection.scalar(_READ_ONLY_ROLE)
    return role


def grant(connection: Connection, role: str, write: bool) -> list[str]:
    """Replace a role's rights on termdb's tables, and return notes on what else it needs."""
    known = text("SELECT 1 FROM pg_roles WHERE CAST(rolname AS text) = :role")
    if "\0" in role or connection.execute(known, {"role": role}).first() is None:
        raise InputError(f"there is no role {role!r}: create it first, with CREATE ROLE")
    database, schema, owner, is_owner = connection.execute(_PLACE).one()
    # A GRANT by anyone else would only warn, and change nothing.
    if not is_owner:
        raise DatabaseError(f"only the owner of termdb's tables, {owner!r}, can grant access")
    if role == owner:
        raise InputError(f"{role!r} owns termdb's tables, and needs no grant")

    quote = connection.dialect.identifier_preparer.quote_identifier
    present = _present(connection)
    for statement in (
        f"GRANT CONNECT ON DATABASE {quote(database)} TO",
        f"GRANT USAGE ON SCHEMA {quote(schema)} TO",
        f"REVOKE ALL ON {', '.join(present)} FROM",
    ):
        connection.exec_driver_sql(f"{statement} {quote(role)}")
    _allow(connection, role, present, write)
    place = {"role": role, "database": database, "schema": schema}
    if not connection.execute(_CAN_ENTER, place).scalar_one():
        raise DatabaseError(
            f"{role!r} also needs CONNECT on the database and USAGE on the schema {schema!r}, "
            "which only their owners can grant"
        )
    return _search_path_notes(connection, role, database, schema)


def _search_path_notes(connection: Connection, role: str, database: str, schema: str) -> list[str]:
    """Return a note if the role's search_path does not lead to the tables in this schema."""
    place = {"role": role, "database": database}
    with_termdb = set(connection.scalars(_WITH_TERMDB, place))
    search_path = connection.execute(_SEARCH_PATH, place).scalar_one()
    reached = [name for name in _schemas_on_path(search_path, role) if name in with_termdb]
    if not reached:
        trouble = "will not find the tables until its search_path has their schema"
    elif reached[0] == schema:
        return []
    else:
        copy = advice(command_line="`termdb db copy`", python="`copy()`")
        trouble = (
            f"will find another termdb first, in the schema {identifier(reached[0])}: merge that "
            f"with {copy}, and put this one's schema first"
        )
    return [
        f"{role!r} {trouble}. That role (for a group, each member), or "
        f"an administrator, can run: ALTER ROLE {identifier(role)} IN DATABASE "
        f"{identifier(database)} SET search_path = {identifier(schema)}"
    ]


def identifier(name: str) -> str:
    """Quote a name for a person to paste. SQLAlchemy's quoting would also double each %."""
    return '"' + name.replace('"', '""') + '"'


def _schemas_on_path(search_path: str, role: str) -> list[str]:
    """Split the text of a search_path into the names of its schemas."""
    schemas = []
    for quoted, bare in re.findall(r'"((?:[^"]|"")*)"|([^\s,]+)', search_path):
        name = quoted.replace('""', '"') or bare.lower()
        schemas.append(role if name == "$user" else name)
    return schemas


@contextmanager
def extending_grants(connection: Connection) -> Iterator[None]:
    """Give the relations that the block creates to every role that has a grant."""
    # The sequences always count as new, since a grant made on schema 0002 may lack them.
    before = _present(connection) - _SEQUENCES
    yield
    new = _present(connection) - before
    for role, write in connection.execute(_GRANTEES).all():
        _allow(connection, role, new, write)
