"""Delete configurations, and with them what nothing uses any more."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, field

from sqlalchemy import ColumnElement, Table, column, exists, select, table

from termdb.common.iteration import chunks
from termdb.db.backends import Transaction
from termdb.db.counts.arrays import read_partners, write_partners
from termdb.db.counts.writer import configuration_ids
from termdb.db.lists import level_lists
from termdb.db.tables import models
from termdb.errors import InputError, NotStoredError

c, p, m = models.configurations, models.patterns, models.members

_AT_ONCE = 20_000
_HOLDERS = {
    m.name: "a collection",
    models.ions.name: "an ion",
    models.observed.name: "a level list",
}


@dataclass
class Removed:
    """`kept` counts the configurations that stay, by what holds them."""

    configurations: int = 0
    members: int = 0
    ions: int = 0
    not_stored: int = 0
    kept: dict[str, int] = field(default_factory=dict)
    ions_kept: int = 0  # For the level lists that they have.
    lists: int = 0
    levels: int = 0


def remove_lists(tx: Transaction, source: str, ions: Collection[str]) -> Removed:
    """A source's lists of these ions, or of all. Others may have added their configurations."""
    keys = [key for key in level_lists.keys(tx, [source]) if not ions or key[1] in ions]
    if not keys:
        of = f" of {', '.join(ions)}" * (0 < len(ions) < 9)
        raise NotStoredError(f"there is no level list{of} from {source!r}: see termdb_sources")
    levels = sum(level_lists.delete(tx, key) for key in keys)
    return Removed(lists=len(keys), levels=levels, not_stored=len(set(ions) - {k[1] for k in keys}))


def remove(
    tx: Transaction, names: Iterable[str] | None, collection: str | None, ions: Collection[str]
) -> Removed:
    """The transaction must be exclusive. Without names or ions, the whole collection is meant."""
    result = Removed()
    ids: set[int] = set()
    for chunk in chunks(names or (), _AT_ONCE):
        found = configuration_ids(tx, chunk)
        result.not_stored += len(chunk) - len(found)
        ids.update(found.values())
    if ions:
        named = tx.among(models.ions.c.ion, ions)
        ids.update(tx.column(select(models.ions.c.configuration_id).where(named)))
        if collection is not None:
            inside = (
                m.c.collection == collection,
                m.c.configuration_id == models.ions.c.configuration_id,
            )
            named &= exists().where(*inside)
        if level_lists.exist(tx):
            listed = exists().where(models.sources.c.ion == models.ions.c.ion)
            result.ions_kept = len(tx.column(select(models.ions.c.ion).where(named, listed)))
            named &= ~listed
        for holder, used in _holders(tx, models.ions):
            if held := tx.column(select(models.ions.c.ion).where(named, used)):
                raise InputError(f"a row of {holder} refers to {held[0]}, so nothing was removed")
        result.ions = tx.connection.execute(models.ions.delete().where(named)).rowcount
    if collection is not None:
        members = set(tx.column(select(m.c.configuration_id).where(m.c.collection == collection)))
        if names is None and not ions:
            ids = members
        if outside := len(ids - members):
            result.kept[f"outside the collection {collection}"] = outside
        ids &= members
    holders = _holders(tx, c)
    for some in chunks(sorted(ids), _AT_ONCE):
        if collection is not None:
            leaving = m.c.collection == collection, tx.among(m.c.configuration_id, some)
            result.members += tx.connection.execute(m.delete().where(*leaving)).rowcount
        free = set(some)
        for name, used in holders:
            if held := tx.column(select(c.c.id).where(tx.among(c.c.id, free), used)):
                reason = f"held by {_HOLDERS.get(name, f'a row of {name}')}"
                result.kept[reason] = result.kept.get(reason, 0) + len(held)
                free.difference_update(held)
        _delete(tx, free)
        result.configurations += len(free)
    return result


def _holders(tx: Transaction, ours: Table) -> list[tuple[str, ColumnElement[bool]]]:
    """Each table with a foreign key to one of termdb's, and whether it uses a row of that."""
    found: list[tuple[str, ColumnElement[bool]]] = []
    for schema, name, holding, referred in tx.references(ours):
        # The role may have no right to read another column.
        key = table(name, column(holding), schema=schema).c[holding]
        found.append((name, exists(select(key).where(key == ours.c[referred.lower()]))))
    return found


def _delete(tx: Transaction, ids: set[int]) -> None:
    v = models.arrays
    touched = ids.union(tx.column(select(v.c.a_id).where(tx.among(v.c.b_id, ids)).distinct()))
    partners = read_partners(tx, touched)
    write_partners(
        tx, touched, {key: bs - ids for key, bs in partners.items() if key[0] not in ids}
    )
    for side in (v.c.a_id, v.c.b_id):
        tx.connection.execute(v.delete().where(tx.among(side, ids)))
    chosen = tx.among(c.c.id, ids)
    pattern_ids = tx.column(select(c.c.pattern_id).where(chosen).distinct())
    tx.connection.execute(c.delete().where(chosen))
    delete_unused_patterns(tx, pattern_ids)


def delete_unused_patterns(tx: Transaction, pattern_ids: Collection[int]) -> None:
    unused = tx.absent(c.c.pattern_id, pattern_ids)
    for values in models.PATTERN_TABLES:
        tx.connection.execute(values.delete().where(tx.among(values.c.pattern_id, unused)))
    tx.connection.execute(p.delete().where(tx.among(p.c.id, unused)))
