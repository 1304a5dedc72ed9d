"""A configuration's `Statistics`, from its stored rows."""

from typing import Any

import numpy as np
from sqlalchemy import select

from termdb.common.table import Row
from termdb.db.backends import Transaction
from termdb.db.tables import models
from termdb.engine.counts.moments import read_fraction
from termdb.engine.counts.results import Projections
from termdb.engine.counts.statistics import Statistics
from termdb.engine.packing import Counts
from termdb.errors import DatabaseError
from termdb.notation import Configuration, Term
from termdb.notation.configuration import extent

c, p = models.configurations, models.patterns


def totals_of(cells: Row) -> dict[str, Any]:
    n_states, n_terms, n_levels, hund_term = cells
    counts = {"n_states": n_states, "n_terms": n_terms, "n_levels": n_levels}
    return {**counts, "hund_term": Term.parse(hund_term)}


def read_statistics(tx: Transaction, configuration: Configuration) -> Statistics | None:
    totals = select(*p.c["id", "n_states", "n_terms", "n_levels", "hund_term"])
    found = tx.fetch(totals.select_from(c.join(p)).where(c.c.configuration == str(configuration)))
    if not found:
        return None
    projections, terms, levels, cumulants = (
        tx.fetch(select(*list(table.c)[1:]).where(table.c.pattern_id == found[0][0]))
        for table in models.PATTERN_TABLES
    )
    l_max, two_s_max = extent(configuration.pattern)
    dtype = np.int64 if configuration.n_states < 2**63 else object

    def grid(rows: list[Row], *shape: int) -> Counts:
        array = np.zeros(shape, dtype=dtype)
        for doubled, *rest, count in rows:
            array[doubled // 2, *rest] = count
        if not array.any():
            raise ValueError("no rows")
        array.flags.writeable = False
        return array

    spins = two_s_max // 2 + 1
    try:
        return Statistics.from_stored(
            configuration,
            **totals_of(found[0][1:]),
            projections=Projections(grid(projections, spins, l_max + 1), two_s_max % 2),
            term_grid=grid(terms, spins, l_max + 1),
            level_grid=grid(levels, spins + l_max),
            _cumulants={(i, j): read_fraction(text) for i, j, _, text in cumulants},
        )
    except (ValueError, TypeError, IndexError, ArithmeticError):
        raise DatabaseError(
            f"the stored rows of {configuration} are damaged: run `termdb db verify --repair`"
        ) from None
