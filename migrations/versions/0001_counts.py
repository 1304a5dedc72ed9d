"""Configurations, their patterns' counts, ions and collections.

A migration spells out its own types and SQL, so that it does the same in every later version.
"""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None

COUNT = sa.Numeric().with_variant(sa.BLOB(), "sqlite")
NAME = sa.Text().with_variant(sa.Text(collation="C"), "postgresql")

OF_PATTERN = "FROM termdb_base_configurations c JOIN {} v ON v.pattern_id = c.pattern_id"
SIGNS = "(SELECT 1 AS sign UNION ALL SELECT -1)"
VIEWS = {
    "termdb_configurations": """
        SELECT c.configuration, c.open_subshells, c.n_electrons, c.parity,
            CAST(p.n_states AS NUMERIC) AS n_states, CAST(p.n_terms AS NUMERIC) AS n_terms,
            CAST(p.n_levels AS NUMERIC) AS n_levels, p.hund_term,
            p.kappa2_j, p.kappa4_j, p.kappa6_j
        FROM termdb_base_configurations c JOIN termdb_base_patterns p ON p.id = c.pattern_id""",
    "termdb_projections": f"""
        SELECT c.configuration, v.ml * a.sign AS ml,
            CAST(v.two_ms * b.sign AS DOUBLE PRECISION) / 2 AS ms,
            CAST(v.n_states AS NUMERIC) AS n_states
        {OF_PATTERN.format("termdb_base_projections")}
            CROSS JOIN {SIGNS} a CROSS JOIN {SIGNS} b
        WHERE (v.ml > 0 OR a.sign = 1) AND (v.two_ms > 0 OR b.sign = 1)""",
    "termdb_terms": f"""
        SELECT c.configuration,
            CAST(v.two_s + 1 AS TEXT) || CASE WHEN v.l <= 20
                THEN substr('SPDFGHIKLMNOQRTUVWXYZ', v.l + 1, 1)
                ELSE '[' || CAST(v.l AS TEXT) || ']' END AS term,
            v.l, CAST(v.two_s AS DOUBLE PRECISION) / 2 AS s, v.two_s + 1 AS multiplicity,
            CAST(v.n_terms AS NUMERIC) AS n_terms
        {OF_PATTERN.format("termdb_base_terms")}""",
    "termdb_levels": f"""
        SELECT c.configuration, CAST(v.two_j AS DOUBLE PRECISION) / 2 AS j,
            CAST(v.n_levels AS NUMERIC) AS n_levels
        {OF_PATTERN.format("termdb_base_levels")}""",
    "termdb_cumulants": f"""
        SELECT c.configuration, v.order_l, v.order_s, v.value, v.exact
        {OF_PATTERN.format("termdb_base_cumulants")}""",
    "termdb_ions": """
        SELECT i.ion, i.atomic_number, i.charge, c.configuration, i.ground_level
        FROM termdb_base_ions i JOIN termdb_base_configurations c ON c.id = i.configuration_id""",
    "termdb_collections": """
        SELECT m.collection, c.configuration, m.added_by, m.added_at
        FROM termdb_base_members m
            JOIN termdb_base_configurations c ON c.id = m.configuration_id""",
}


def column(name: str, kind: Any, *more: Any) -> sa.Column[Any]:
    return sa.Column(name, kind, *more, nullable=False)


def reference(table: str, name: str, target: str) -> sa.ForeignKeyConstraint:
    return sa.ForeignKeyConstraint([name], [f"{target}.id"], name=f"{table}_{name}_fk")


def create_values(table: str, keys: list[str], *values: sa.Column[Any]) -> None:
    op.create_table(
        table,
        *(column(key, sa.Integer) for key in ["pattern_id", *keys]),
        *values,
        sa.PrimaryKeyConstraint("pattern_id", *keys, name=f"{table}_pk"),
        sqlite_with_rowid=False,
    )


def upgrade() -> None:
    patterns, configurations = "termdb_base_patterns", "termdb_base_configurations"
    ions, members = "termdb_base_ions", "termdb_base_members"
    op.create_table(
        patterns,
        column("id", sa.Integer, sa.Identity()),
        column("pattern", NAME),
        *(column(name, COUNT) for name in ("n_states", "n_terms", "n_levels")),
        column("hund_term", sa.Text),
        *(column(f"kappa{order}_j", sa.Double) for order in (2, 4, 6)),
        column("cumulant_order", sa.Integer),
        sa.PrimaryKeyConstraint("id", name=f"{patterns}_pk"),
        sqlite_autoincrement=True,
    )
    op.create_index(f"{patterns}_pattern_ix", patterns, ["pattern"], unique=True)
    op.create_table(
        configurations,
        column("id", sa.Integer, sa.Identity()),
        column("configuration", NAME),
        column("open_subshells", sa.Text),
        column("n_electrons", sa.Integer),
        column("parity", sa.Text),
        column("pattern_id", sa.Integer),
        sa.PrimaryKeyConstraint("id", name=f"{configurations}_pk"),
        reference(configurations, "pattern_id", patterns),
        sqlite_autoincrement=True,
    )
    for name, unique in (("configuration", True), ("pattern_id", False)):
        op.create_index(f"{configurations}_{name}_ix", configurations, [name], unique=unique)

    create_values("termdb_base_projections", ["two_ms", "ml"], column("n_states", COUNT))
    create_values("termdb_base_terms", ["two_s", "l"], column("n_terms", COUNT))
    create_values("termdb_base_levels", ["two_j"], column("n_levels", COUNT))
    create_values(
        "termdb_base_cumulants",
        ["order_l", "order_s"],
        sa.Column("value", sa.Double),
        column("exact", sa.Text),
    )

    op.create_table(
        ions,
        column("ion", NAME),
        *(column(name, sa.Integer) for name in ("atomic_number", "charge", "configuration_id")),
        sa.Column("ground_level", sa.Text),
        sa.PrimaryKeyConstraint("ion", name=f"{ions}_pk"),
        reference(ions, "configuration_id", configurations),
        sqlite_with_rowid=False,
    )
    op.create_table(
        members,
        column("collection", NAME),
        column("configuration_id", sa.Integer),
        column("added_by", sa.Text),
        column("added_at", sa.DateTime(timezone=True)),
        sa.PrimaryKeyConstraint("collection", "configuration_id", name=f"{members}_pk"),
        reference(members, "configuration_id", configurations),
        sqlite_with_rowid=False,
    )
    for table in (ions, members):
        op.create_index(f"{table}_configuration_id_ix", table, ["configuration_id"])
    for view, query in VIEWS.items():
        op.execute(f"CREATE VIEW {view} AS {query}")


def downgrade() -> None:
    for view in VIEWS:
        op.execute(f"DROP VIEW {view}")
    for table in ("members", "ions", "cumulants", "levels", "terms", "projections"):
        op.drop_table(f"termdb_base_{table}")
    op.drop_table("termdb_base_configurations")
    op.drop_table("termdb_base_patterns")
