"""Delete configurations, and with them what nothing uses any more."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, field

from sqlalchemy import ColumnElement, exists, select

from termdb.common.iteration import chunks
from termdb.common.wording import flag
from termdb.db.backends import Transaction
from termdb.db.counts.arrays import read_partners, write_partners
from termdb.db.counts.writer import configuration_ids
from termdb.db.holders import Holder, holders_of
from termdb.db.lists import changes, level_lists
from termdb.db.lists.names import find_lists
from termdb.db.lists.records import format_keys
from termdb.db.tables import models
from termdb.db.tables.models import arrays, configurations, members, patterns
from termdb.errors import InputError, NotStoredError
from termdb.notation.ion import Ion

_AT_ONCE = 20_000
# These are the words for termdb's own tables, where one keeps a configuration from being deleted.
_OWN_HOLDERS = {
    members.name: "a collection",
    models.ions.name: "an ion",
    models.observed.name: "a level list",
}


@dataclass
class Removed:
    """What `Database.remove` deleted, and what it kept.

    Attributes
    ----------
    configurations : int
        The number of configurations deleted.
    members : int
        The number of configurations that left the collection, whether or not they were deleted.
    ions : int
        The number of ions deleted.
    not_stored : int
        The number of configurations or level lists that were asked for, but were not there.
    kept : dict of str to int
        The number of configurations that stay, by a reason such as ``"held by an ion"``.
    ions_kept : int
        The number of ions that stay because they have a level list.
    lists : int
        The number of level lists taken out of the views.
    levels : int
        The number of levels in those lists.
    versions : int
        The number of versions that a purge erased from the history.
    """

    configurations: int = 0
    members: int = 0
    ions: int = 0
    not_stored: int = 0
    kept: dict[str, int] = field(default_factory=dict)
    ions_kept: int = 0
    lists: int = 0
    levels: int = 0
    versions: int = 0


def remove_lists(
    tx: Transaction, name: str, ions: Collection[Ion], purge: bool, message: str | None
) -> Removed:
    """Remove a source's lists of these ions, or all its lists if no ion is given.

    Their configurations stay, since someone else may have added those too.
    """
    tx.lock_lists()
    named = find_lists(tx, name, ions)
    if named.number is not None:
        raise InputError(
            f"{name!r} is one version, and a version cannot be removed from a history: name the "
            f"source {named.source!r}"
        )
    all_lists = [level_lists.read(tx, key) for key in named.keys]
    current = [found for found in all_lists if found.should_exist]
    result = Removed(lists=len(current), levels=sum(len(found.levels) for found in current))
    if purge:
        result.versions = changes.purge(tx, named.keys)
    elif current:
        changes.remove(tx, current, message)
    else:
        raise NotStoredError(
            f"{format_keys(named.keys)} is already removed: to erase its history too, give "
            f"{flag('purge')}"
        )
    if ions:
        result.not_stored = len(set(ions)) - len(all_lists if purge else current)
    return result


def remove(
    tx: Transaction, names: Iterable[str] | None, collection: str | None, ions: Collection[str]
) -> Removed:
    """Delete configurations and ions, or only those of them that are in the collection.

    Without names or ions, the whole collection is meant. The transaction must be exclusive.
    """
    result = Removed()
    ids: set[int] = set()
    for some_names in chunks(names or (), _AT_ONCE):
        found = configuration_ids(tx, some_names)
        result.not_stored += len(some_names) - len(found)
        ids.update(found.values())
    if ions:
        is_named = tx.among(models.ions.c.ion, ions)
        ids.update(tx.column(select(models.ions.c.configuration_id).where(is_named)))
        _remove_ions(tx, is_named, collection, result)

    if collection is not None:
        in_collection = select(members.c.configuration_id).where(members.c.collection == collection)
        member_ids = set(tx.column(in_collection))
        if names is None and not ions:
            ids = member_ids
        outside = ids - member_ids
        if outside:
            result.kept[f"outside the collection {collection}"] = len(outside)
        ids &= member_ids

    holders = holders_of(tx, configurations)
    for some_ids in chunks(sorted(ids), _AT_ONCE):
        if collection is not None:
            leave = members.delete().where(
                members.c.collection == collection, tx.among(members.c.configuration_id, some_ids)
            )
            result.members += tx.connection.execute(leave).rowcount
        unused = _without_held(tx, some_ids, holders, result)
        _delete_configurations(tx, unused)
        result.configurations += len(unused)
    return result


def _remove_ions(
    tx: Transaction, is_chosen: ColumnElement[bool], collection: str | None, result: Removed
) -> None:
    """Delete the chosen ions, except those with a level list, and count both in `result`."""
    ion = models.ions.c.ion
    if collection is not None:
        is_chosen &= exists().where(
            members.c.collection == collection,
            members.c.configuration_id == models.ions.c.configuration_id,
        )
    if level_lists.exist(tx):
        has_list = exists().where(models.sources.c.ion == ion)
        result.ions_kept = len(tx.column(select(ion).where(is_chosen, has_list)))
        is_chosen &= ~has_list
    for holder in holders_of(tx, models.ions):
        held = tx.column(select(ion).where(is_chosen, holder.uses_row))
        if held:
            raise InputError(f"a row of {holder.name} refers to {held[0]}, so nothing was removed")
    result.ions = tx.connection.execute(models.ions.delete().where(is_chosen)).rowcount


def _without_held(
    tx: Transaction, ids: Collection[int], holders: list[Holder], result: Removed
) -> set[int]:
    """Return the configurations that nothing uses, and count the others in `result.kept`."""
    unused = set(ids)
    for holder in holders:
        is_candidate = tx.among(configurations.c.id, unused)
        held = tx.column(select(configurations.c.id).where(is_candidate, holder.uses_row))
        if held:
            reason = "held by " + _OWN_HOLDERS.get(holder.name, f"a row of {holder.name}")
            result.kept[reason] = result.kept.get(reason, 0) + len(held)
            unused.difference_update(held)
    return unused


def _delete_configurations(tx: Transaction, ids: set[int]) -> None:
    """Delete configurations with their arrays, and the patterns that only they had."""
    partnered = tx.column(select(arrays.c.a_id).where(tx.among(arrays.c.b_id, ids)).distinct())
    affected = ids.union(partnered)
    remaining = {
        (a_id, multipole): b_ids - ids
        for (a_id, multipole), b_ids in read_partners(tx, affected).items()
        if a_id not in ids
    }
    write_partners(tx, affected, remaining)
    for side in (arrays.c.a_id, arrays.c.b_id):
        tx.connection.execute(arrays.delete().where(tx.among(side, ids)))

    is_chosen = tx.among(configurations.c.id, ids)
    pattern_ids = tx.column(select(configurations.c.pattern_id).where(is_chosen).distinct())
    tx.connection.execute(configurations.delete().where(is_chosen))
    delete_unused_patterns(tx, pattern_ids)


def delete_unused_patterns(tx: Transaction, pattern_ids: Collection[int]) -> None:
    """Delete, with all their rows, those of the patterns that no configuration has."""
    unused = tx.absent(configurations.c.pattern_id, pattern_ids)
    for counts in models.PATTERN_TABLES:
        tx.connection.execute(counts.delete().where(tx.among(counts.c.pattern_id, unused)))
    tx.connection.execute(patterns.delete().where(tx.among(patterns.c.id, unused)))
