"""Each collection as a model: its totals, and the blocks of its Hamiltonian."""

from alembic import op

revision = "0003"
down_revision = "0002"

# Configurations of one pattern share their counts, so each pattern is read once.
MEMBERS = """(
    SELECT m.collection, c.n_electrons, c.parity, c.pattern_id, count(*) AS members
    FROM termdb_base_members m JOIN termdb_base_configurations c ON c.id = m.configuration_id
    GROUP BY m.collection, c.n_electrons, c.parity, c.pattern_id) g"""
STEPS = "(SELECT 0 AS step UNION ALL SELECT -1 UNION ALL SELECT 1) d"


def total(value: str) -> str:
    """A sum that cannot fail.

    SQLite's sum() of integers fails past 2^63, whereas its + and * go over to floats. So the high
    and the low 32 bits are summed apart.
    """
    if op.get_bind().dialect.name != "sqlite":
        return f"sum({value})"
    high = f"({value}) / 4294967296"
    return f"(sum({high}) * 4294967296 + sum({value} - {high} * 4294967296))"


def over_members(count: str) -> str:
    return total(f"g.members * CAST({count} AS NUMERIC)")


def upgrade() -> None:
    op.execute(
        f"""CREATE VIEW termdb_blocks AS
        SELECT g.collection, g.n_electrons, g.parity, CAST(v.two_j AS DOUBLE PRECISION) / 2 AS j,
            {over_members("v.n_levels")} AS n_levels
        FROM {MEMBERS} JOIN termdb_base_levels v ON v.pattern_id = g.pattern_id
        GROUP BY g.collection, g.n_electrons, g.parity, v.two_j"""
    )
    # For each J: its even levels, and the odd ones that E1 joins them to. 0 to 0 is forbidden.
    evens = total("CASE WHEN b.parity = 'even' AND d.step = 0 THEN b.n_levels ELSE 0 END")
    odds = total("CASE WHEN b.parity = 'odd' AND 2 * b.j + d.step >= 1 THEN b.n_levels ELSE 0 END")
    # On SQLite, 0 times a float would be a float, and make an exact total inexact.
    op.execute(
        f"""CREATE VIEW termdb_models AS
        SELECT t.collection, t.n_electrons, t.n_configurations, t.n_states, t.n_terms, t.n_levels,
            e.n_lines
        FROM (
            SELECT g.collection, g.n_electrons, sum(g.members) AS n_configurations,
                {over_members("p.n_states")} AS n_states,
                {over_members("p.n_terms")} AS n_terms,
                {over_members("p.n_levels")} AS n_levels
            FROM {MEMBERS} JOIN termdb_base_patterns p ON p.id = g.pattern_id
            GROUP BY g.collection, g.n_electrons
        ) t JOIN (
            SELECT collection, n_electrons, {total("n_lines")} AS n_lines
            FROM (
                SELECT b.collection, b.n_electrons,
                    CASE WHEN {evens} > 0 AND {odds} > 0 THEN {evens} * {odds} ELSE 0 END AS n_lines
                FROM termdb_blocks b CROSS JOIN {STEPS}
                GROUP BY b.collection, b.n_electrons, b.j + d.step
            ) by_j GROUP BY collection, n_electrons
        ) e ON e.collection = t.collection AND e.n_electrons = t.n_electrons"""
    )


def downgrade() -> None:
    op.execute("DROP VIEW termdb_models")
    op.execute("DROP VIEW termdb_blocks")
