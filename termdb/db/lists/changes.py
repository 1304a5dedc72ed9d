"""Change level lists. Each change adds a version to the history, and makes it the current one.

The caller holds the lock on lists, from before it reads a list until it has changed it.
"""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from termdb.common.text import is_valid_text
from termdb.db.backends import Transaction
from termdb.db.lists import history, level_lists
from termdb.db.lists.history import VersionWithSnapshot
from termdb.db.lists.level import ListLevel
from termdb.db.lists.level_lists import VersionWithLevels
from termdb.db.lists.records import FoundList, ListKey, ListVersion
from termdb.db.tables import models
from termdb.errors import DatabaseError, InputError
from termdb.notation.ion import Ion


def check_message(message: str | None) -> str | None:
    """Return a message as the history stores it, and refuse one that is not valid text."""
    if message is None or not str(message).strip():
        return None
    text = str(message)
    if not is_valid_text(text):
        raise InputError(f"the message {text!a} is not valid text")
    return text


class ListChange(NamedTuple):
    """What is to become of one list.

    `found` is the list as it is now. `draft` is the new version, but for its number, its author,
    its time and its seal.
    """

    found: FoundList
    draft: ListVersion
    levels: Sequence[ListLevel] = ()
    snapshot: bytes | None = None


def record(
    tx: Transaction, changes: Sequence[ListChange], known_ions: Collection[Ion] = ()
) -> list[ListVersion]:
    """Make the changes in the name of this connection's user, and return the new versions."""
    if not changes:
        return []
    author = tx.user()
    now = tx.now()
    for_history = []
    for_views = []
    for change in changes:
        level_lists.refuse_to_lose(change.found)
        latest = change.found.latest
        number = latest.version + 1 if latest else 1
        version = change.draft._replace(version=number, changed_by=author, changed_at=now).sealed()
        for_history.append(VersionWithSnapshot(version, change.snapshot))
        for_views.append(VersionWithLevels(version, change.levels))
    history.append(tx, for_history)
    level_lists.make_current(tx, for_views, known_ions)
    return [one.version for one in for_views]


def remove(tx: Transaction, lists: Sequence[FoundList], message: str | None) -> None:
    """Take lists out of the views, and record that in their history."""
    drafts = [ListVersion(*found.key, 0, "removed", message=message) for found in lists]
    record(tx, list(map(ListChange, lists, drafts)))


def purge(tx: Transaction, keys: Sequence[ListKey]) -> int:
    """Erase lists with their history and their originals, and return how many versions went."""
    if not tx.is_owner():
        raise DatabaseError(
            "only the owner of termdb's tables can purge a list's history, so nothing was removed"
        )
    level_lists.refuse_if_held(tx, models.history, keys)
    for table in (models.observed, models.sources):
        level_lists.delete_rows(tx, table, keys, present=set(keys))
    return sum(history.erase(tx, key) for key in keys)
