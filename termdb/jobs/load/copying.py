"""The level lists' part in `db copy`: each arrives whole, and never in the place of another."""

from collections.abc import Iterator
from functools import partial

from termdb.common.spool import Spool
from termdb.db import schema
from termdb.db.backends import Transaction
from termdb.db.lists import level_lists
from termdb.db.lists.level_lists import Key, LevelList, format_keys
from termdb.db.reading.streams import ViewStream
from termdb.db.store import Store
from termdb.errors import DatabaseError
from termdb.notation.ion import Ion


class ListsToCopy:
    def __init__(self, spool: Spool) -> None:
        self._spool = spool

    def take(self, tx: Transaction, collection: str | None) -> None:
        """Of a collection, the lists that lie within it."""
        keys = level_lists.keys(tx)
        self._keys = keys if collection is None else level_lists.keys_within(tx, collection)
        outside = len(keys) - len(self._keys)
        self.notes = [f"level lists that reach outside the collection are not copied: {outside:,}"]
        self.notes *= bool(outside)
        self._damaged: list[Key] = []
        self.ions: list[Ion] = []
        self._spool.fill(self._sound(tx))

    def _sound(self, tx: Transaction) -> Iterator[LevelList]:
        ions = {row[0]: Ion(*row) for row in ViewStream(tx, "ions", None)} if self._keys else {}
        for key in self._keys:
            stored = level_lists.read(tx, key)
            if stored.record and not stored.fault and key[1] in ions:
                self.ions.append(ions[key[1]])
                yield LevelList(key[0], ions[key[1]], stored.record[2], stored.levels, stored.added)
            else:
                self._damaged.append(key)

    def check_room(self, target: Store) -> None:
        if self._keys:
            target.read(lambda tx: schema.require(tx, target.name, level_lists.REVISION))

    def write(self, target: Store) -> int:
        """Return how many were new. It comes last, so that a failure leaves the rest copied."""
        new, different = 0, []
        for lists in self._spool:
            done = target.write(partial(level_lists.write, lists=lists))
            new += len(done.new)
            different += [each.key for each in done.different]
        problems = []
        if different:
            problems.append(
                f"{target.name} has other levels as {format_keys(different)}, and keeps them. To "
                "replace them, `termdb remove --source` them there and copy again"
            )
        if self._damaged:
            problems.append(
                f"damaged, and so not copied: {format_keys(self._damaged)}. Run `termdb db verify`"
            )
        if problems:
            raise DatabaseError(". ".join([*problems, "All else was copied"]))
        return new
