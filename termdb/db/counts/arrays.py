"""Reading and writing transition arrays."""

from collections.abc import Collection, Mapping
from itertools import chain

from sqlalchemy import func, select

from termdb.common.table import Row
from termdb.db.backends import Transaction
from termdb.db.tables import models
from termdb.db.tables.exact import in_collection

c, p = models.configurations, models.patterns

Partners = dict[tuple[int, str], set[int]]  # (a's id, multipole) → the ids of its partners b


def electron_counts(tx: Transaction, collection: str | None) -> dict[int, int]:
    """How many configurations have each number of electrons."""
    statement = select(c.c.n_electrons, func.count()).group_by(c.c.n_electrons)
    return dict(tx.fetch(statement.where(in_collection(c, collection))))


def with_electrons(tx: Transaction, electrons: int, collection: str | None) -> list[Row]:
    """(id, name, pattern) of the configurations that one jump could join."""
    statement = select(c.c.id, c.c.configuration, p.c.pattern).select_from(c.join(p))
    statement = statement.where(c.c.n_electrons == electrons).order_by(c.c.id)
    return tx.fetch(statement.where(in_collection(c, collection)))


def read_partners(tx: Transaction, a_ids: Collection[int]) -> Partners:
    rows = tx.fetch(select(models.partners).where(tx.among(models.partners.c.a_id, a_ids)))
    return {(a, multipole): parse_ids(ids) for a, multipole, ids in rows}


def parse_ids(text: object) -> set[int]:
    return {int(word) for word in str(text).split() if word.isdecimal()}


def format_ids(ids: Collection[int]) -> str:
    return " ".join(map(str, sorted(ids)))


def write_partners(tx: Transaction, a_ids: Collection[int], partners: Partners) -> None:
    """Replace every list of these configurations."""
    tx.connection.execute(models.partners.delete().where(tx.among(models.partners.c.a_id, a_ids)))
    rows = ((*key, format_ids(ids)) for key, ids in sorted(partners.items()) if ids)
    tx.append(models.partners, list(chain.from_iterable(rows)))


def write_arrays(tx: Transaction, arrays: Mapping[tuple[int, str, int], Row]) -> int:
    """Store (a, multipole, b) → (lines, multiplets, estimate), and return how many were new."""
    tx.lock_arrays()
    a_ids = {a for a, _, _ in arrays}
    removed = set(tx.absent(c.c.id, a_ids | {b for _, _, b in arrays}))
    partners = read_partners(tx, a_ids)
    cells: list[object] = []
    for key in sorted(arrays):
        a, multipole, b = key
        known = partners.setdefault((a, multipole), set())
        if b not in known and a not in removed and b not in removed:
            known.add(b)
            cells += key
            cells += arrays[key]
    added = len(cells) // len(models.arrays.c)
    tx.append(models.arrays, cells)
    write_partners(tx, a_ids, partners)
    return added
