"""The part of `db copy` that copies level lists. Each arrives whole, and replaces no other."""

from collections.abc import Iterator
from functools import partial
from itertools import starmap

from termdb.common.spool import Spool
from termdb.common.wording import advice
from termdb.db import schema
from termdb.db.backends import Transaction
from termdb.db.lists import level_lists
from termdb.db.lists.records import LevelList, ListKey, format_keys
from termdb.db.reading.streams import ViewStream
from termdb.db.store import Store
from termdb.errors import DatabaseError
from termdb.notation.ion import Ion


class ListsToCopy:
    """The level lists of one database, held in a temporary file on their way to another."""

    def __init__(self, spool: Spool) -> None:
        self.notes: list[str] = []
        self.ions: list[Ion] = []
        self._spool = spool
        self._keys: list[ListKey] = []
        self._damaged: list[ListKey] = []

    def take(self, tx: Transaction, collection: str | None) -> None:
        """Read all the lists, or those whose configurations are all in the collection."""
        # A transaction that fails is repeated, so each attempt starts afresh.
        self.notes, self.ions, self._damaged = [], [], []
        all_keys = level_lists.keys(tx)
        self._keys = all_keys if collection is None else level_lists.keys_within(tx, collection)
        n_outside = len(all_keys) - len(self._keys)
        if n_outside:
            self.notes.append(
                f"level lists that reach outside the collection are not copied: {n_outside:,}"
            )
        self._spool.fill(self._sound_lists(tx))

    def _sound_lists(self, tx: Transaction) -> Iterator[LevelList]:
        if not self._keys:
            return
        ions = {ion.name: ion for ion in starmap(Ion, ViewStream(tx, "ions", None))}
        for key in self._keys:
            found = level_lists.read(tx, key)
            if found.summary is None or found.damage or key.ion not in ions:
                self._damaged.append(key)
                continue
            ion = ions[key.ion]
            self.ions.append(ion)
            file = found.summary.file
            yield LevelList(key.source, ion, file, found.levels, found.authorship, found.columns)

    def check_room(self, target: Store) -> None:
        """Refuse a target whose schema cannot hold the lists."""
        if self._keys:
            target.read(lambda tx: schema.require(tx, target.name, level_lists.REVISION))

    def cells(self) -> Iterator[object]:
        """Yield every value that storing the lists would write."""
        for lists in self._spool:
            for level_list in lists:
                yield from level_list.cells()

    def write(self, target: Store) -> int:
        """Write the lists, and return how many were new.

        This is the last step of a copy, so that a list that is refused leaves all else copied.
        """
        n_new = 0
        different: list[ListKey] = []
        for lists in self._spool:
            compared = target.write(partial(level_lists.write, lists=lists))
            n_new += len(compared.new)
            different += [level_list.key for level_list in compared.different]
        problems = []
        if different:
            remove = advice(command_line="`termdb remove --source`", python="remove(source=...)")
            problems.append(
                f"{target.name} has other levels as {format_keys(different)}, and keeps them. To "
                f"replace them, remove them there with {remove} and copy again"
            )
        if self._damaged:
            verify = advice(command_line="`termdb db verify`", python="verify()")
            problems.append(
                f"a damaged list is not copied: {format_keys(self._damaged)}. Run {verify}"
            )
        if problems:
            raise DatabaseError(". ".join([*problems, "All else was copied"]))
        return n_new
