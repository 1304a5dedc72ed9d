"""The part of `db copy` that copies level lists, each with its history and its originals.

A list in the target is brought up to date if its history is the beginning of the source's. If the
two histories have diverged, the target's list is left as it is.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial
from itertools import chain, starmap
from pathlib import Path
from typing import NamedTuple, get_type_hints

from termdb.common.spool import Spool
from termdb.common.wording import advice
from termdb.db import schema
from termdb.db.backends import Transaction
from termdb.db.lists import digests, history, level_lists
from termdb.db.lists.history import VersionWithSnapshot
from termdb.db.lists.level_lists import VersionWithLevels
from termdb.db.lists.names import find_lists, no_such_list
from termdb.db.lists.records import ListKey, ListVersion, format_keys
from termdb.db.reading.streams import ViewStream
from termdb.db.store import Store
from termdb.errors import DatabaseError
from termdb.jobs.load.differences import has_same_levels
from termdb.jobs.load.old_lists import first_version
from termdb.notation.ion import Ion

# All the versions of one list, from the first.
_ListHistory = list[VersionWithSnapshot]
_FIELD_TYPES = get_type_hints(ListVersion)


class ListChoice(NamedTuple):
    """Which lists are to be copied: those within a collection, those of a source, or all."""

    collection: str | None = None
    source: str | None = None
    ion: str | Ion | None = None


@dataclass
class ListsCopied:
    """What became of the lists in the target."""

    added: list[ListKey] = field(default_factory=list)
    updated: list[ListKey] = field(default_factory=list)
    newer_there: list[ListKey] = field(default_factory=list)
    same_levels: list[ListKey] = field(default_factory=list)  # But with another history.
    diverged: list[ListKey] = field(default_factory=list)
    renamed: list[ListKey] = field(default_factory=list)  # Recorded in the copier's name.

    def extend(self, other: "ListsCopied") -> None:
        for name, keys in vars(other).items():
            getattr(self, name).extend(keys)

    def notes(self, target: str) -> list[str]:
        """Return what the user should know about the lists that were not simply copied."""
        notes = []
        if self.newer_there:
            notes.append(f"{target} has later versions of {format_keys(self.newer_there)}")
        if self.same_levels:
            notes.append(
                f"{target} has the same levels as {format_keys(self.same_levels)}, but with "
                "another history, which it keeps"
            )
        if self.renamed:
            notes.append(
                f"the versions of {format_keys(self.renamed)} are recorded under your role's name "
                "and the present time: only the owner of termdb's tables can copy in their authors"
            )
        return notes


class ListsToCopy:
    """The level lists of one database, held in temporary files on their way to another."""

    def __init__(self, spool: Spool, folder: Path) -> None:
        self.notes: list[str] = []
        self.ions: list[Ion] = []
        self.configurations: set[str] = set()
        self._spool = spool
        self._folder = folder  # It has each original under its SHA-256.
        self._keys: list[ListKey] = []
        self._damaged: list[ListKey] = []
        self._incomplete: list[ListKey] = []

    def take(self, tx: Transaction, choice: ListChoice) -> None:
        """Read the chosen lists. With a source such as `lab@2`, later versions are left out."""
        # A transaction that fails is repeated, so each attempt starts afresh.
        self.notes, self.ions, self._damaged, self._incomplete = [], [], [], []
        self.configurations = set()
        self._keys = level_lists.keys(tx)
        last_number = None
        if choice.source is not None:
            named = find_lists(tx, choice.source, [choice.ion] if choice.ion else [])
            self._keys = [key for key in named.keys if _has_version(tx, key, named.number)]
            last_number = named.number
            if not self._keys:
                raise no_such_list(choice.source)
        elif choice.collection is not None:
            n_lists = len(self._keys)
            self._keys = level_lists.keys_within(tx, choice.collection)
            if n_lists > len(self._keys):
                self.notes.append(
                    "level lists that reach outside the collection are not copied: "
                    f"{n_lists - len(self._keys):,}"
                )
        self._spool.fill(self._sound_lists(tx, last_number))

    def _sound_lists(self, tx: Transaction, last_number: int | None) -> Iterator[_ListHistory]:
        if not self._keys:
            return
        ions = {ion.name: ion for ion in starmap(Ion, ViewStream(tx, "ions", None))}
        for key in self._keys:
            rows = _read_history(tx, key)
            if last_number is not None:
                rows = [row for row in rows if row.version.version <= last_number]
            if not rows:
                self._damaged.append(key)
                continue
            last, snapshot = rows[-1]
            if last.has_levels:
                levels = last.levels_in(snapshot)
                if levels is None:
                    self._damaged.append(key)
                    continue
                self.configurations |= level_lists.configurations_of(levels)
                if key.ion in ions:
                    self.ions.append(ions[key.ion])
            if not self._take_originals(tx, rows):
                self._incomplete.append(key)
            if not _is_sound(rows):
                self.notes.append(
                    f"the history of {format_keys([key])} is damaged, and is copied as it is"
                )
            yield rows

    def _take_originals(self, tx: Transaction, rows: _ListHistory) -> bool:
        """Keep the originals of a list that are sound, and return whether all are."""
        are_sound = True
        for sha256 in _originals_of(rows):
            if sha256.isalnum() and (self._folder / sha256).exists():
                continue
            content = history.read_original(tx, sha256)
            if content is None:
                are_sound = False
            else:
                (self._folder / sha256).write_bytes(content)
        return are_sound

    def check_room(self, target: Store) -> None:
        """Refuse a target whose schema cannot hold the lists."""
        if self._keys:
            target.read(lambda tx: schema.require(tx, target.name, history.REVISION))

    def cells(self) -> Iterator[object]:
        """Yield every value that storing the lists would write as text."""
        for rows in chain.from_iterable(self._spool):
            for row in rows:
                yield from row.version
            for level in digests.unpack(rows[-1].snapshot) or ():
                yield from level

    def write(self, target: Store) -> ListsCopied:
        """Write the lists. Each arrives with all its new versions, or not at all."""
        result = ListsCopied()
        for histories in self._spool:
            result.extend(target.write(partial(self._write_some, histories=histories)))
        return result

    def _write_some(self, tx: Transaction, histories: list[_ListHistory]) -> ListsCopied:
        tx.lock_lists()
        result = ListsCopied()
        is_owner = tx.is_owner()
        new_rows = []
        current = []
        originals: set[str] = set()
        for rows in histories:
            key = rows[0].version.key
            there = history.versions(tx, key)
            if _have_diverged([row.version for row in rows], there):
                _sort_diverged(tx, rows[-1], result)
                continue
            originals |= _originals_of(rows)
            last_there = there[-1].version if there else 0
            missing = [row for row in rows if row.version.version > last_there]
            if last_there > rows[-1].version.version:
                result.newer_there.append(key)
            if not missing:
                continue
            level_lists.refuse_to_lose(level_lists.read(tx, key))
            if not is_owner:
                missing = _in_own_name(tx, missing)
                result.renamed.append(key)
            (result.updated if there else result.added).append(key)
            new_rows += missing
            last, snapshot = missing[-1]
            current.append(VersionWithLevels(last, digests.unpack(snapshot) or ()))
        at_hand = originals.intersection(path.name for path in self._folder.iterdir())
        history.store_originals(tx, at_hand, lambda sha256: (self._folder / sha256).read_bytes())
        history.append(tx, new_rows)
        level_lists.make_current(tx, current, self.ions)
        return result

    def refuse_left_out(self, result: ListsCopied, target: str) -> None:
        """Raise an error that names each list that was not copied whole, if there is any."""
        problems = []
        if result.diverged:
            purge = advice(
                command_line="`termdb remove --db TARGET --source NAME --ion ION --purge`",
                python="the target's remove(source=..., ion=..., purge=True)",
            )
            problems.append(
                f"{target} has other levels as {format_keys(result.diverged)}, with a history that "
                f"has diverged, and keeps them. To give up that history, erase it there with "
                f"{purge} and copy again"
            )
        verify = advice(command_line="`termdb db verify`", python="verify()")
        if self._damaged:
            problems.append(
                f"a damaged list is not copied: {format_keys(self._damaged)}. Run {verify}"
            )
        if self._incomplete:
            problems.append(
                f"a damaged original file of {format_keys(self._incomplete)} is not copied. Run "
                f"{verify}"
            )
        if problems:
            raise DatabaseError(". ".join([*problems, "All else was copied"]))


def _has_version(tx: Transaction, key: ListKey, number: int | None) -> bool:
    if number is None:
        return True
    return history.version(tx, key, number) is not None if history.exists(tx) else number == 1


def _read_history(tx: Transaction, key: ListKey) -> _ListHistory:
    """Return all the versions of a list, or none if it is damaged or a record is unreadable."""
    found = level_lists.read(tx, key)
    if found.damage:
        return []
    if not found.schema_has_history:
        first = first_version(found, tx.now())
        return [VersionWithSnapshot(first.version, first.snapshot)]
    rows = []
    for version in history.versions(tx, key):
        if not _is_readable(version):
            return []
        rows.append(VersionWithSnapshot(version, history.read_snapshot(tx, version)))
    return rows


def _is_readable(version: ListVersion) -> bool:
    """Return whether each field has its type. SQLite lets damage put any value anywhere."""
    has_types = all(
        isinstance(value, _FIELD_TYPES[name]) for name, value in version._asdict().items()
    )
    return has_types and version.changed_at is not None


def _is_sound(rows: _ListHistory) -> bool:
    for number, (version, snapshot) in enumerate(rows, 1):
        if version.version != number or version != version.sealed():
            return False
        if version.has_levels and version.levels_in(snapshot) is None:
            return False
    return True


def _originals_of(rows: _ListHistory) -> set[str]:
    return {row.version.sha256 for row in rows if row.version.sha256}


def _have_diverged(here: list[ListVersion], there: list[ListVersion]) -> bool:
    """Return whether two histories differ in a version that both have, or have none in common.

    Authors and times are not compared, since only the tables' owner can copy those.
    """
    contents = {version.version: (version.digest, version.sha256) for version in here}
    shared = [version for version in there if version.version in contents]
    if there and not shared:
        return True
    return any(contents[one.version] != (one.digest, one.sha256) for one in shared)


def _sort_diverged(tx: Transaction, last: VersionWithSnapshot, result: ListsCopied) -> None:
    """Count a list whose history differs in the target, by whether its levels differ too."""
    key = last.version.key
    if has_same_levels(digests.unpack(last.snapshot) or [], level_lists.read(tx, key).levels):
        result.same_levels.append(key)
    else:
        result.diverged.append(key)


def _in_own_name(tx: Transaction, rows: _ListHistory) -> _ListHistory:
    """Return the versions as changes that this connection's user makes now."""
    author = tx.user()
    now = tx.now()
    return [
        row._replace(version=row.version._replace(changed_by=author, changed_at=now).sealed())
        for row in rows
    ]
