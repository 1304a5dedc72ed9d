"""Reading and writing transition arrays."""

from collections.abc import Collection, Mapping
from typing import NamedTuple

from sqlalchemy import func, select

from termdb.common.table import Row
from termdb.db.backends import Transaction
from termdb.db.tables import models
from termdb.db.tables.exact import in_collection
from termdb.db.tables.models import configurations, patterns

# This maps the id of a configuration a and a multipole to the ids of its partners b.
Partners = dict[tuple[int, str], set[int]]


class ConfigurationWithPattern(NamedTuple):
    """A stored configuration's id, its canonical spelling, and its pattern's spelling."""

    id: int
    name: str
    pattern: str


def electron_counts(tx: Transaction, collection: str | None) -> dict[int, int]:
    """Return how many configurations have each number of electrons."""
    statement = (
        select(configurations.c.n_electrons, func.count())
        .where(in_collection(configurations, collection))
        .group_by(configurations.c.n_electrons)
    )
    return dict(tx.fetch(statement))


def with_electrons(
    tx: Transaction, electrons: int, collection: str | None
) -> list[ConfigurationWithPattern]:
    """Return the configurations with that number of electrons, in order of their ids."""
    statement = (
        select(configurations.c.id, configurations.c.configuration, patterns.c.pattern)
        .select_from(configurations.join(patterns))
        .where(configurations.c.n_electrons == electrons, in_collection(configurations, collection))
        .order_by(configurations.c.id)
    )
    return list(map(ConfigurationWithPattern._make, tx.connection.execute(statement).all()))


def read_partners(tx: Transaction, a_ids: Collection[int]) -> Partners:
    """Return the partners with which these configurations have stored arrays, as side a."""
    rows = tx.fetch(select(models.partners).where(tx.among(models.partners.c.a_id, a_ids)))
    return {(a_id, multipole): parse_ids(b_ids) for a_id, multipole, b_ids in rows}


def parse_ids(text: object) -> set[int]:
    """Read the ids in a stored list of partners. Anything else in it is damage, and is skipped."""
    return {int(word) for word in str(text).split() if word.isdecimal()}


def format_ids(ids: Collection[int]) -> str:
    """Write ids as a list of partners stores them: in order, separated by spaces."""
    return " ".join(map(str, sorted(ids)))


def write_partners(tx: Transaction, a_ids: Collection[int], partners: Partners) -> None:
    """Replace all the lists of partners that these configurations have."""
    tx.connection.execute(models.partners.delete().where(tx.among(models.partners.c.a_id, a_ids)))
    cells: list[object] = []
    for (a_id, multipole), b_ids in sorted(partners.items()):
        if b_ids:
            cells += (a_id, multipole, format_ids(b_ids))
    tx.append(models.partners, cells)


def write_arrays(tx: Transaction, arrays: Mapping[tuple[int, str, int], Row]) -> int:
    """Store the arrays that are new, and return their number.

    `arrays` maps (id of a, multipole, id of b) to (lines, multiplets, estimate).
    """
    tx.lock_arrays()
    a_ids = {a_id for a_id, _, _ in arrays}
    b_ids = {b_id for _, _, b_id in arrays}
    # Another writer may have removed a configuration since its arrays were counted.
    removed = set(tx.absent(configurations.c.id, a_ids | b_ids))
    partners = read_partners(tx, a_ids)
    cells: list[object] = []
    for key in sorted(arrays):
        a_id, multipole, b_id = key
        known = partners.setdefault((a_id, multipole), set())
        if b_id not in known and a_id not in removed and b_id not in removed:
            known.add(b_id)
            cells += key
            cells += arrays[key]
    added = len(cells) // len(models.arrays.c)
    tx.append(models.arrays, cells)
    write_partners(tx, a_ids, partners)
    return added
