"""Collections as models.

The rows of `termdb_models` and `termdb_blocks` are summed here in Python. That keeps them exact
past 2^63 on SQLite, and needs no newer schema than the collections do.
"""

from collections import Counter, defaultdict
from collections.abc import Callable
from typing import Any

from sqlalchemy import func, select

from termdb.common.table import Row
from termdb.db.backends import Transaction
from termdb.db.counts.arrays import electron_counts, with_electrons
from termdb.db.tables import models
from termdb.engine.models.blocks import count_lines
from termdb.errors import InputError
from termdb.notation.size import abridge
from termdb.notation.transitions import MULTIPOLES

c, p, m = models.configurations, models.patterns, models.members

Ion = tuple[str, int]  # A collection, and a number of electrons in it.


def members_of_one_ion(tx: Transaction, collection: str, electrons: int | None) -> list[str]:
    sizes = sorted(electron_counts(tx, collection))
    listing = abridge(", ".join(map(str, sizes)), 100)
    if electrons is None and len(sizes) > 1:
        first, second = (with_electrons(tx, size, collection)[0][1] for size in sizes[:2])
        raise InputError(
            f"the collection {collection!r} mixes configurations of {listing} electrons, such as "
            f"{abridge(first)} and {abridge(second)}, but a model is one ion: choose one with "
            "--electrons. A closed core that is written in only some of them has this effect too"
        )
    if electrons not in (None, *sizes):
        raise InputError(
            f"the members of {collection!r} have {listing} electrons, and none has {electrons}"
        )
    rows = with_electrons(tx, sizes[0] if electrons is None else electrons, collection)
    return [name for _, name, _ in rows]


def _members(collection: str | None) -> Any:
    """How many members have each pattern."""
    keys = m.c.collection, c.c.n_electrons, c.c.parity, c.c.pattern_id
    statement = select(*keys, func.count().label("members")).select_from(m.join(c))
    if collection is not None:
        statement = statement.where(m.c.collection == collection)
    return statement.group_by(*keys).subquery()


def _blocks(tx: Transaction, collection: str | None) -> dict[Ion, Counter[tuple[str, int]]]:
    g, v = _members(collection), models.levels
    columns = *g.c["collection", "n_electrons", "parity", "members"], v.c.two_j, v.c.n_levels
    blocks: dict[Ion, Counter[tuple[str, int]]] = defaultdict(Counter)
    for name, electrons, parity, members, two_j, levels in tx.stream(
        select(*columns).select_from(g.join(v, v.c.pattern_id == g.c.pattern_id))
    ):
        blocks[name, electrons][parity, two_j] += members * levels
    return blocks


def block_rows(tx: Transaction, collection: str | None) -> list[Row]:
    return sorted(
        (*ion, parity, two_j / 2, levels)
        for ion, blocks in _blocks(tx, collection).items()
        for (parity, two_j), levels in blocks.items()
    )


def model_rows(tx: Transaction, collection: str | None) -> list[Row]:
    g = _members(collection)
    columns = *g.c["collection", "n_electrons", "members"], *p.c["n_states", "n_terms", "n_levels"]
    totals: dict[Ion, list[int]] = defaultdict(lambda: [0] * 4)
    for name, electrons, members, *counts in tx.stream(
        select(*columns).select_from(g.join(p, p.c.id == g.c.pattern_id))
    ):
        sums = totals[name, electrons]
        for i, count in enumerate((1, *counts)):
            sums[i] += members * count
    blocks = _blocks(tx, collection)
    return sorted(
        (*ion, *sums, count_lines(blocks[ion], MULTIPOLES["E1"])) for ion, sums in totals.items()
    )


SUMMED_VIEWS: dict[str, Callable[[Transaction, str | None], list[Row]]] = {
    "models": model_rows,
    "blocks": block_rows,
}
