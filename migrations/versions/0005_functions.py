"""Functions that count any configuration, on PostgreSQL. SQLite cannot store a function."""

import re
from pathlib import Path

import sqlalchemy as sa
from alembic import op

revision = "0005"
down_revision = "0004"

# The file is a part of this migration, so it must not change once this is released.
DEFINITIONS = Path(__file__).with_suffix(".sql")

FUNCTIONS = (
    "termdb_n_lines(text, text, text)",
    "termdb_n_levels(text, text)",
    "termdb_n_levels(text, double precision)",
    "termdb_n_levels(text)",
    "termdb_n_terms(text, text)",
    "termdb_n_terms(text)",
    "termdb_n_states(text)",
    "termdb_canonical(text)",
    "termdb_base_count(text, integer[], integer[], numeric, integer, integer, boolean)",
    "termdb_base_parse(text)",
)

_STATEMENT = re.compile(r"^CREATE .*?^\$function\$;|^COMMENT .*?;$", re.MULTILINE | re.DOTALL)
_OWN_SCHEMA = sa.text("""
    SELECT CAST(CAST(relnamespace AS regnamespace) AS text) FROM pg_class
    WHERE oid = CAST('termdb_base_patterns' AS regclass)""")
_SET_PATH = sa.text("SELECT set_config('search_path', :path, true)")


def upgrade() -> None:
    connection = op.get_bind()
    if connection.dialect.name != "postgresql":
        return
    # The functions go beside the tables, and keep this search_path as their own.
    callers_path = connection.exec_driver_sql("SHOW search_path").scalar_one()
    schema = connection.execute(_OWN_SCHEMA).scalar_one()
    connection.execute(_SET_PATH, {"path": f"{schema}, pg_temp"})
    # Some drivers take only one statement at a time. Each of these begins at the start of a line.
    for statement in _STATEMENT.findall(DEFINITIONS.read_text(encoding="ascii")):
        connection.exec_driver_sql(statement, execution_options={"no_parameters": True})
    connection.execute(_SET_PATH, {"path": callers_path})


def downgrade() -> None:
    if op.get_bind().dialect.name == "postgresql":
        op.execute(f"DROP FUNCTION {', '.join(FUNCTIONS)}")
