"""Build a configuration's `Statistics` from its stored rows."""

from typing import Any

import numpy as np
from sqlalchemy import Table, select

from termdb.common.table import Row
from termdb.common.wording import advice
from termdb.db.backends import Transaction
from termdb.db.tables import models
from termdb.db.tables.models import configurations, patterns
from termdb.engine.counts.moments import read_fraction
from termdb.engine.counts.results import Projections
from termdb.engine.counts.statistics import Statistics
from termdb.engine.packing import Counts
from termdb.errors import DatabaseError
from termdb.notation import Configuration, Term
from termdb.notation.configuration import extent


def read_statistics(tx: Transaction, configuration: Configuration) -> Statistics | None:
    """Return the stored statistics of a configuration, or None if it is not stored."""
    statement = (
        select(*patterns.c["id", "n_states", "n_terms", "n_levels", "hund_term"])
        .select_from(configurations.join(patterns))
        .where(configurations.c.configuration == str(configuration))
    )
    totals = tx.connection.execute(statement).first()
    if totals is None:
        return None
    projection_rows = _rows_of_pattern(tx, models.projections, totals.id)
    term_rows = _rows_of_pattern(tx, models.terms, totals.id)
    level_rows = _rows_of_pattern(tx, models.levels, totals.id)
    cumulant_rows = _rows_of_pattern(tx, models.cumulants, totals.id)

    l_max, two_s_max = extent(configuration.pattern)
    n_spins = two_s_max // 2 + 1
    dtype = np.int64 if configuration.n_states < 2**63 else object
    try:
        quadrant = _as_grid(projection_rows, (n_spins, l_max + 1), dtype)
        cumulants = {
            (order_l, order_s): read_fraction(exact)
            for order_l, order_s, _value, exact in cumulant_rows
        }
        return Statistics.from_stored(
            configuration,
            n_states=totals.n_states,
            n_terms=totals.n_terms,
            n_levels=totals.n_levels,
            hund_term=Term.parse(totals.hund_term),
            projections=Projections(quadrant, two_s_max % 2),
            term_grid=_as_grid(term_rows, (n_spins, l_max + 1), dtype),
            level_grid=_as_grid(level_rows, (n_spins + l_max,), dtype),
            _cumulants=cumulants,
        )
    except (ValueError, TypeError, IndexError, ArithmeticError):
        remedy = advice(
            command_line="run `termdb db verify --repair`", python="call `verify(repair=True)`"
        )
        raise DatabaseError(f"the stored rows of {configuration} are damaged: {remedy}") from None


def _rows_of_pattern(tx: Transaction, table: Table, pattern_id: int) -> list[Row]:
    """Return a pattern's rows in the table, without the pattern's id."""
    id_column, *other_columns = table.c
    return tx.fetch(select(*other_columns).where(id_column == pattern_id))


def _as_grid(rows: list[Row], shape: tuple[int, ...], dtype: Any) -> Counts:
    """Put rows of a doubled momentum, any further index and a count into a read-only array."""
    grid = np.zeros(shape, dtype=dtype)
    for doubled, *further_indices, count in rows:
        grid[doubled // 2, *further_indices] = count
    if not grid.any():
        raise ValueError("the pattern has no rows")
    grid.flags.writeable = False
    return grid
