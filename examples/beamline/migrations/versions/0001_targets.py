"""The targets."""

import sqlalchemy as sa
from alembic import op

revision = "targets"
down_revision = None


def upgrade() -> None:
    op.create_table(
        "targets",
        sa.Column("id", sa.Integer(), primary_key=True),
        sa.Column("name", sa.String(), nullable=False),
        sa.Column("configuration", sa.Text(), nullable=True),
        sa.ForeignKeyConstraint(["configuration"], ["termdb_base_configurations.configuration"]),
    )
    op.create_index("ix_targets_configuration", "targets", ["configuration"])


def downgrade() -> None:
    op.drop_table("targets")
