"""Make an earlier version of a level list the current one."""

from dataclasses import dataclass, field

from termdb.db import schema
from termdb.db.backends import Transaction
from termdb.db.lists import changes, history, level_lists
from termdb.db.lists.changes import ListChange
from termdb.db.lists.names import NamedLists, find_lists
from termdb.db.lists.records import ListVersion
from termdb.db.store import Store
from termdb.jobs.load.differences import Replacement, describe_replacement
from termdb.jobs.load.stored import named_versions, read_version
from termdb.notation.ion import Ion


@dataclass
class Restored:
    """What `Database.restore` did. A level list is given as its source and its ion.

    Attributes
    ----------
    restored : list of (str, str)
        The lists that have a new version.
    already_there : list of (str, str)
        The lists whose current version was already the same as the one asked for.
    levels : int
        The number of levels in the lists that were restored.
    replacements : list of Replacement
        For each restored list that had a current version, whose that was and what changed.
    """

    restored: list[tuple[str, str]] = field(default_factory=list)
    already_there: list[tuple[str, str]] = field(default_factory=list)
    levels: int = 0
    replacements: list[Replacement] = field(default_factory=list)


def restore(store: Store, name: str, ion: str | Ion | None, message: str | None) -> Restored:
    """Restore the version that `name` gives, or else the last one that has levels."""

    def write(tx: Transaction) -> Restored:
        tx.lock_lists()
        result = Restored()
        to_record = []
        for version in _versions_to_restore(tx, find_lists(tx, name, [ion] if ion else [])):
            found = level_lists.read(tx, version.key)
            if not found.damage and found.latest and _is_same(found.latest, version):
                result.already_there.append((version.source, version.ion))
                continue
            levels = read_version(tx, version)
            draft = version._replace(action="restored", message=message)
            to_record.append(ListChange(found, draft, levels, history.read_snapshot(tx, version)))
            result.restored.append((version.source, version.ion))
            result.levels += len(levels)
            if found.should_exist:
                result.replacements.append(describe_replacement(found, levels, version.sha256))
        changes.record(tx, to_record)
        return result

    store.read(lambda tx: schema.require(tx, store.name, history.REVISION))
    store.require_storable([message])
    return store.write(write)


def _versions_to_restore(tx: Transaction, named: NamedLists) -> list[ListVersion]:
    if named.number is not None:
        return named_versions(tx, named)
    latest = []
    for key in named.keys:
        with_levels = [version for version in history.versions(tx, key) if version.has_levels]
        latest += with_levels[-1:]
    return latest or named_versions(tx, named)  # That reports why there is none.


def _is_same(first: ListVersion, second: ListVersion) -> bool:
    return first.digest == second.digest and first.sha256 == second.sha256
