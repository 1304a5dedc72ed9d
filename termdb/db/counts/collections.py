"""Reading a collection as a model.

The rows of `termdb_models` and `termdb_blocks` are summed here in Python. That keeps them exact
past 2^63 on SQLite, and needs no newer schema than the collections do.
"""

from collections import Counter, defaultdict
from collections.abc import Callable
from typing import NamedTuple

from sqlalchemy import Subquery, func, select

from termdb.common.table import Row
from termdb.common.wording import option
from termdb.db.backends import Transaction
from termdb.db.counts.arrays import electron_counts, with_electrons
from termdb.db.tables.models import configurations, levels, members, patterns
from termdb.engine.models.blocks import count_lines
from termdb.errors import InputError
from termdb.notation.size import abridge
from termdb.notation.transitions import MULTIPOLES


class _ModelKey(NamedTuple):
    """One model in a collection, which is its members with one number of electrons."""

    collection: str
    n_electrons: int


def members_of_one_ion(tx: Transaction, collection: str, electrons: int | None) -> list[str]:
    """Return the members with that number of electrons, which is needed only if they differ."""
    present = sorted(electron_counts(tx, collection))
    listing = abridge(", ".join(map(str, present)), 100)
    if electrons is None:
        if len(present) > 1:
            first = with_electrons(tx, present[0], collection)[0].name
            second = with_electrons(tx, present[1], collection)[0].name
            raise InputError(
                f"the collection {collection!r} mixes configurations of {listing} electrons, such "
                f"as {abridge(first)} and {abridge(second)}, but a model is one ion: choose one "
                f"with {option('electrons')}. A closed core that is written in only some of them "
                "has this effect too"
            )
        electrons = present[0]
    if electrons not in present:
        raise InputError(
            f"the members of {collection!r} have {listing} electrons, and none has {electrons}"
        )
    return [member.name for member in with_electrons(tx, electrons, collection)]


def _member_groups(collection: str | None) -> Subquery:
    """Build a table that counts, as `size`, the members of each model by parity and pattern."""
    keys = [members.c.collection, *configurations.c["n_electrons", "parity", "pattern_id"]]
    statement = select(*keys, func.count().label("size")).select_from(members.join(configurations))
    if collection is not None:
        statement = statement.where(members.c.collection == collection)
    return statement.group_by(*keys).subquery()


def _levels_by_block(
    tx: Transaction, collection: str | None
) -> dict[_ModelKey, Counter[tuple[str, int]]]:
    """Return each model's number of levels by parity and 2J."""
    groups = _member_groups(collection)
    statement = select(
        *groups.c["collection", "n_electrons", "parity", "size"], *levels.c["two_j", "n_levels"]
    ).select_from(groups.join(levels, levels.c.pattern_id == groups.c.pattern_id))
    blocks: dict[_ModelKey, Counter[tuple[str, int]]] = defaultdict(Counter)
    for name, n_electrons, parity, size, two_j, n_levels in tx.stream(statement):
        blocks[_ModelKey(name, n_electrons)][parity, two_j] += size * n_levels
    return blocks


def block_rows(tx: Transaction, collection: str | None) -> list[Row]:
    """Return the rows of `termdb_blocks`, for one collection or for all."""
    rows: list[Row] = []
    for model, blocks in _levels_by_block(tx, collection).items():
        for (parity, two_j), n_levels in blocks.items():
            rows.append((model.collection, model.n_electrons, parity, two_j / 2, n_levels))
    return sorted(rows)


def model_rows(tx: Transaction, collection: str | None) -> list[Row]:
    """Return the rows of `termdb_models`, for one collection or for all."""
    groups = _member_groups(collection)
    statement = select(
        *groups.c["collection", "n_electrons", "size"],
        *patterns.c["n_states", "n_terms", "n_levels"],
    ).select_from(groups.join(patterns, patterns.c.id == groups.c.pattern_id))
    totals: dict[_ModelKey, Counter[str]] = defaultdict(Counter)
    for name, n_electrons, size, n_states, n_terms, n_levels in tx.stream(statement):
        total = totals[_ModelKey(name, n_electrons)]
        total["configurations"] += size
        total["states"] += size * n_states
        total["terms"] += size * n_terms
        total["levels"] += size * n_levels

    blocks = _levels_by_block(tx, collection)
    rows: list[Row] = []
    for model, total in totals.items():
        counts = (total["configurations"], total["states"], total["terms"], total["levels"])
        n_lines = count_lines(blocks[model], MULTIPOLES["E1"])
        rows.append((model.collection, model.n_electrons, *counts, n_lines))
    return sorted(rows)


SUMMED_VIEWS: dict[str, Callable[[Transaction, str | None], list[Row]]] = {
    "models": model_rows,
    "blocks": block_rows,
}
