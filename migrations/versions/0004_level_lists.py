"""Lists of levels from users' files."""

import sqlalchemy as sa
from alembic import op

revision = "0004"
down_revision = "0003"

NAME = sa.Text().with_variant(sa.Text(collation="C"), "postgresql")

VIEWS = {
    "termdb_sources": "SELECT source, ion, n_levels, added_by, added_at FROM termdb_base_sources",
    "termdb_observed": """
        SELECT o.source, o.ion, o.line, c.configuration, o.parentage, o.term,
            CAST(o.two_j AS DOUBLE PRECISION) / 2 AS j, o.energy, o.energy_text, o.unit
        FROM termdb_base_observed o
            LEFT JOIN termdb_base_configurations c ON c.id = o.configuration_id""",
    # The levels found and those that exist are stacked, since either side may have a J alone.
    "termdb_coverage": """
        SELECT u.source, u.ion, c.configuration, CAST(u.two_j AS DOUBLE PRECISION) / 2 AS j,
            sum(u.n_found) AS n_found, max(u.n_levels) AS n_levels
        FROM (
            SELECT source, ion, configuration_id, two_j,
                1 AS n_found, CAST(0 AS NUMERIC) AS n_levels
            FROM termdb_base_observed WHERE two_j IS NOT NULL
            UNION ALL
            SELECT d.source, d.ion, d.configuration_id, v.two_j, 0, CAST(v.n_levels AS NUMERIC)
            FROM (SELECT DISTINCT source, ion, configuration_id FROM termdb_base_observed) d
                JOIN termdb_base_configurations k ON k.id = d.configuration_id
                JOIN termdb_base_levels v ON v.pattern_id = k.pattern_id
        ) u JOIN termdb_base_configurations c ON c.id = u.configuration_id
        GROUP BY u.source, u.ion, c.configuration, u.two_j""",
}


def upgrade() -> None:
    op.create_table(
        "termdb_base_sources",
        sa.Column("source", NAME, nullable=False),
        sa.Column("ion", NAME, nullable=False),
        sa.Column("n_levels", sa.Integer, nullable=False),
        sa.Column("digest", sa.Text, nullable=False),
        sa.Column("file", sa.Text, nullable=False),
        sa.Column("added_by", sa.Text, nullable=False),
        sa.Column("added_at", sa.DateTime(timezone=True), nullable=False),
        sa.PrimaryKeyConstraint("source", "ion", name="termdb_base_sources_pk"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "termdb_base_observed",
        sa.Column("source", NAME, nullable=False),
        sa.Column("ion", NAME, nullable=False),
        sa.Column("number", sa.Integer, nullable=False),
        sa.Column("line", sa.Integer, nullable=False),
        sa.Column("configuration_id", sa.Integer),
        sa.Column("parentage", sa.Text),
        sa.Column("term", sa.Text),
        sa.Column("two_j", sa.Integer),
        sa.Column("energy", sa.Double),
        sa.Column("energy_text", sa.Text),
        sa.Column("unit", sa.Text),
        sa.PrimaryKeyConstraint("source", "ion", "number", name="termdb_base_observed_pk"),
        sa.ForeignKeyConstraint(
            ["configuration_id"],
            ["termdb_base_configurations.id"],
            name="termdb_base_observed_configuration_id_fk",
        ),
        sqlite_with_rowid=False,
    )
    op.create_index(
        "termdb_base_observed_configuration_id_ix", "termdb_base_observed", ["configuration_id"]
    )
    for view, query in VIEWS.items():
        op.execute(f"CREATE VIEW {view} AS {query}")


def downgrade() -> None:
    if op.get_bind().exec_driver_sql("SELECT 1 FROM termdb_base_observed LIMIT 1").first():
        raise RuntimeError("level lists cannot be computed again: `termdb remove --source` first")
    for view in VIEWS:
        op.execute(f"DROP VIEW {view}")
    op.drop_table("termdb_base_observed")
    op.drop_table("termdb_base_sources")
