"""Transition arrays."""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"

COUNT = sa.Numeric().with_variant(sa.BLOB(), "sqlite")


def upgrade() -> None:
    op.create_table(
        "termdb_base_arrays",
        sa.Column("a_id", sa.Integer, nullable=False),
        sa.Column("multipole", sa.Text, nullable=False),
        sa.Column("b_id", sa.Integer, nullable=False),
        sa.Column("n_lines", COUNT, nullable=False),
        sa.Column("n_multiplets", COUNT, nullable=False),
        sa.Column("estimate", sa.Double, nullable=False),
        sa.PrimaryKeyConstraint("a_id", "multipole", "b_id", name="termdb_base_arrays_pk"),
        sqlite_with_rowid=False,
    )
    op.create_index("termdb_base_arrays_b_id_ix", "termdb_base_arrays", ["b_id"])
    op.create_table(
        "termdb_base_partners",
        sa.Column("a_id", sa.Integer, nullable=False),
        sa.Column("multipole", sa.Text, nullable=False),
        sa.Column("b_ids", sa.Text, nullable=False),
        sa.PrimaryKeyConstraint("a_id", "multipole", name="termdb_base_partners_pk"),
        sqlite_with_rowid=False,
    )
    op.execute(
        """CREATE VIEW termdb_arrays AS
        SELECT a.configuration AS configuration_a, b.configuration AS configuration_b, v.multipole,
            CAST(v.n_lines AS NUMERIC) AS n_lines, CAST(v.n_multiplets AS NUMERIC) AS n_multiplets,
            v.estimate
        FROM termdb_base_arrays v
            JOIN termdb_base_configurations a ON a.id = v.a_id
            JOIN termdb_base_configurations b ON b.id = v.b_id"""
    )


def downgrade() -> None:
    op.execute("DROP VIEW termdb_arrays")
    op.drop_table("termdb_base_partners")
    op.drop_table("termdb_base_arrays")
