"""The history and the original files of level lists, and their levels in a comparable form."""

import sqlalchemy as sa
from alembic import op

from termdb.db.backends import transaction_on
from termdb.db.lists import level_lists
from termdb.db.tables.types import UtcTime
from termdb.jobs.load.old_lists import first_version

revision = "0006"
down_revision = "0005"

NAME = sa.Text().with_variant(sa.Text(collation="C"), "postgresql")

NEW_COLUMNS = {
    "uncertainty_text": sa.Text,
    "standard_parentage": sa.Text,
    "standard_term": sa.Text,
    "parity": sa.Text,
    "energy_cm": sa.Double,
    "uncertainty_cm": sa.Double,
    "origin": sa.Text,
    "unknown_offset": sa.Text,
    "doubtful": sa.Integer,
    "extra": sa.Text,
}

VIEWS = {
    "termdb_energies": """
        SELECT o.source, o.ion, o.line, c.configuration, o.standard_parentage AS parentage,
            o.standard_term AS term, CAST(o.two_j AS DOUBLE PRECISION) / 2 AS j, o.parity,
            o.energy_cm, o.uncertainty_cm, o.origin, o.unknown_offset, o.doubtful, o.extra
        FROM termdb_base_observed o
            LEFT JOIN termdb_base_configurations c ON c.id = o.configuration_id""",
    "termdb_history": """
        SELECT source, ion, version, action, n_levels, file, sha256, message, changed_by, changed_at
        FROM termdb_base_history""",
}

# The guards hold for every role but the tables' owner, whatever rights the role has been granted.
GUARD = """
CREATE FUNCTION {schema}.{name}() RETURNS trigger
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $function$
DECLARE
    history text := quote_ident(TG_TABLE_SCHEMA) || '.termdb_base_history';
    allowed boolean := false;
BEGIN
    IF pg_has_role((SELECT relowner FROM pg_class WHERE oid = TG_RELID), 'USAGE') THEN
        RETURN NEW;
    END IF;
    {check}
    IF allowed THEN
        RETURN NEW;
    END IF;
    RAISE insufficient_privilege USING MESSAGE = '{rule}';
END
$function$"""

GUARDS = {
    "termdb_base_guard_past": {
        "rule": "only the owner can change or delete the history and the files of level lists",
        "check": "",
    },
    "termdb_base_guard_original": {
        "rule": "a file is stored under the SHA-256 of its content",
        "check": "allowed := NEW.sha256 = encode(sha256(NEW.content), 'hex');",
    },
    "termdb_base_guard_version": {
        "rule": "a new version of a level list has the next number, the present time, and the "
        "name of the role that adds it",
        "check": """
    EXECUTE 'SELECT $3 = coalesce(max(version), 0) + 1 FROM ' || history
        || ' WHERE source = $1 AND ion = $2'
        INTO allowed USING NEW.source, NEW.ion, NEW.version;
    allowed := allowed AND NEW.changed_by = session_user
        AND NEW.changed_at BETWEEN date_trunc('second', now()) AND clock_timestamp()
        AND NEW.action IN ('loaded', 'replaced', 'removed', 'restored');""",
    },
    # A row's xmin is the low 32 bits of the number of the transaction that wrote it.
    "termdb_base_guard_list": {
        "rule": "a level list can change only together with a new version in its history",
        "check": """
    IF TG_OP <> 'TRUNCATE' THEN
        EXECUTE 'SELECT NOT EXISTS (SELECT source, ion FROM changed EXCEPT SELECT source, ion FROM '
            || history || ' WHERE (source, ion) IN (SELECT source, ion FROM changed)
                AND changed_by = session_user AND changed_at >= date_trunc(''second'', now())
                AND xmin::text::bigint = mod(txid_current(), 4294967296))'
            INTO allowed;
    END IF;""",
    },
    "termdb_base_guard_author": {
        "rule": "a level list is stored under the present time and the name of the role that "
        "stores it",
        "check": """
    allowed := NEW.added_by = session_user
        AND NEW.added_at BETWEEN date_trunc('second', now()) AND clock_timestamp();""",
    },
}

OWN_SCHEMA = sa.text("""
    SELECT CAST(CAST(relnamespace AS regnamespace) AS text) FROM pg_class
    WHERE oid = CAST('termdb_base_patterns' AS regclass)""")


def upgrade() -> None:
    connection = op.get_bind()
    # On PostgreSQL the new tables go beside the old ones, whatever is first on the search_path.
    is_server = connection.dialect.name == "postgresql"
    if is_server:
        set_path = sa.text("SELECT set_config('search_path', :path, true)")
        callers_path = connection.exec_driver_sql("SHOW search_path").scalar_one()
        schema = connection.execute(OWN_SCHEMA).scalar_one()
        connection.execute(set_path, {"path": schema})

    for name, kind in NEW_COLUMNS.items():
        op.add_column("termdb_base_observed", sa.Column(name, kind))
    op.create_table(
        "termdb_base_originals",
        sa.Column("sha256", NAME, nullable=False),
        sa.Column("content", sa.LargeBinary, nullable=False),
        sa.PrimaryKeyConstraint("sha256", name="termdb_base_originals_pk"),
    )
    history = op.create_table(
        "termdb_base_history",
        sa.Column("source", NAME, nullable=False),
        sa.Column("ion", NAME, nullable=False),
        sa.Column("version", sa.Integer, nullable=False, autoincrement=False),
        sa.Column("action", sa.Text, nullable=False),
        sa.Column("n_levels", sa.Integer, nullable=False),
        sa.Column("file", sa.Text),
        sa.Column("sha256", NAME),
        sa.Column("options", sa.Text),
        sa.Column("digest", sa.Text),
        sa.Column("message", sa.Text),
        sa.Column("changed_by", sa.Text, nullable=False),
        sa.Column("changed_at", UtcTime, nullable=False),
        sa.Column("seal", sa.Text, nullable=False),
        sa.Column("snapshot", sa.LargeBinary),
        sa.PrimaryKeyConstraint("source", "ion", "version", name="termdb_base_history_pk"),
    )
    for view, query in VIEWS.items():
        op.execute(f"CREATE VIEW {view} AS {query}")
    _convert_lists(connection, history)

    if is_server:
        for statement in _guard_statements(schema):
            connection.exec_driver_sql(statement, execution_options={"no_parameters": True})
        connection.execute(set_path, {"path": callers_path})


def _convert_lists(connection: sa.Connection, history: sa.Table) -> None:
    """Make each stored list its own version 1, and fill in the new columns of its levels."""
    tx = transaction_on(connection)
    observed = sa.table(
        "termdb_base_observed", *map(sa.column, ["source", "ion", "number", *NEW_COLUMNS])
    )
    for key in level_lists.keys(tx):
        first = first_version(level_lists.read_without_history(tx, key), tx.now())
        cells = first.version._asdict() | {"snapshot": first.snapshot}
        row = {column.name: cells[column.name] for column in history.columns}
        connection.execute(history.insert(), row)

        in_list = (observed.c.source == key.source) & (observed.c.ion == key.ion)
        numbers = tx.column(sa.select(observed.c.number).where(in_list).order_by(observed.c.number))
        rows = []
        for number, level in zip(numbers, first.levels, strict=True):
            rows.append({"place": number} | {name: getattr(level, name) for name in NEW_COLUMNS})
        if rows:
            is_level = observed.c.number == sa.bindparam("place")
            connection.execute(observed.update().where(in_list, is_level), rows)


def _guard_statements(schema: str) -> list[str]:
    statements = [GUARD.format(schema=schema, name=name, **parts) for name, parts in GUARDS.items()]

    def trigger(name: str, table: str, event: str, scope: str, guard: str) -> None:
        statements.append(
            f"CREATE TRIGGER termdb_{name} {event} ON termdb_base_{table} {scope} "
            f"EXECUTE FUNCTION {schema}.termdb_base_guard_{guard}()"
        )

    for table in ("history", "originals"):
        trigger("past", table, "BEFORE UPDATE OR DELETE OR TRUNCATE", "", "past")
    trigger("original", "originals", "BEFORE INSERT", "FOR EACH ROW", "original")
    trigger("version", "history", "BEFORE INSERT", "FOR EACH ROW", "version")
    trigger("author", "sources", "BEFORE INSERT OR UPDATE", "FOR EACH ROW", "author")
    old_rows = "REFERENCING OLD TABLE AS changed"
    new_rows = "REFERENCING NEW TABLE AS changed"
    for table in ("sources", "observed"):
        trigger("insert", table, "AFTER INSERT", new_rows, "list")
        trigger("update_from", table, "AFTER UPDATE", old_rows, "list")
        trigger("update_to", table, "AFTER UPDATE", new_rows, "list")
        trigger("delete", table, "AFTER DELETE", old_rows, "list")
        trigger("truncate", table, "BEFORE TRUNCATE", "", "list")
    return statements


def downgrade() -> None:
    connection = op.get_bind()
    if connection.exec_driver_sql("SELECT 1 FROM termdb_base_history LIMIT 1").first():
        raise RuntimeError(
            "the history of level lists cannot be computed again: "
            "`termdb remove --source NAME --purge` first"
        )
    for view in VIEWS:
        op.execute(f"DROP VIEW {view}")
    if connection.dialect.name == "postgresql":
        op.execute(f"DROP FUNCTION {', '.join(GUARDS)} CASCADE")
    op.drop_table("termdb_base_history")
    op.drop_table("termdb_base_originals")
    for name in NEW_COLUMNS:
        op.drop_column("termdb_base_observed", name)
