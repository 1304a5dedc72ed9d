"""Read stored level lists by name, their history and their originals, from any schema."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from typing import NoReturn

from termdb.common.columns import VIEWS
from termdb.common.table import Row, Table
from termdb.common.wording import advice, option
from termdb.db import schema
from termdb.db.backends import Transaction
from termdb.db.lists import history, level_lists
from termdb.db.lists.level import ListLevel
from termdb.db.lists.names import NamedLists, find_lists, ion_name, no_such_list
from termdb.db.lists.records import DAMAGED_BEFORE_UPGRADE, ListKey, ListVersion, format_keys
from termdb.db.store import Store
from termdb.db.tables import exact, models
from termdb.engine.counts.statistics import Statistics
from termdb.errors import DatabaseError, InputError, NotStoredError
from termdb.jobs.load.old_lists import first_version
from termdb.notation import Configuration
from termdb.notation.ion import Ion


@dataclass(frozen=True)
class StoredList:
    """One version of a stored level list.

    `name` is the name by which it was asked for, such as `lab` or `lab@2`. `details` is the
    version's row of the history, with its file, its author and its time.
    """

    name: str
    source: str
    ion: str
    version: int
    levels: list[ListLevel]
    details: ListVersion

    def energies(self) -> Table:
        """Return the rows that termdb_energies has while this version is the current one."""
        return Table(VIEWS["energies"], self.view_rows("energies"))

    def view_rows(self, view: str) -> list[Row]:
        """Return this version's rows of `sources`, `observed`, `energies` or `coverage`."""
        if view == "sources":
            summary = self.details.summary
            return [(self.source, self.ion, summary.n_levels, summary.added_by, summary.added_at)]
        if view == "coverage":
            return self._coverage_rows()
        rows = []
        for level in self.levels:
            cells = level._asdict() | {"source": self.source, "ion": self.ion}
            if view == "energies":
                cells["parentage"] = level.standard_parentage
                cells["term"] = level.standard_term
            cells["j"] = None if level.two_j is None else level.two_j / 2
            rows.append(tuple(cells[column.name] for column in VIEWS[view]))
        return rows

    def _coverage_rows(self) -> list[Row]:
        two_js_by_name = defaultdict(list)
        for level in self.levels:
            if level.configuration is not None:
                two_js_by_name[level.configuration].append(level.two_j)
        rows: list[Row] = []
        for name, two_js in sorted(two_js_by_name.items()):
            found = Counter(two_j / 2 for two_j in two_js if two_j is not None)
            counts = Statistics(Configuration.from_canonical(name)).levels
            existing = {float(j): count for j, count in counts.items()}
            for j in sorted(found.keys() | existing.keys()):
                rows.append((self.source, self.ion, name, j, found[j], existing.get(j, 0)))
        return rows


def read_stored(store: Store, name: str, ion: str | Ion | None = None) -> list[StoredList]:
    """Return the lists that `lab` or `lab@2` means: that of one ion, or one for each ion.

    The result is never empty. A list that is absent, removed or damaged is an error.
    """

    def read(tx: Transaction) -> list[StoredList]:
        schema.require(tx, store.name, schema.LATER["termdb_sources"])
        return stored_lists(tx, name, ion)

    return store.read(read)


def stored_lists(tx: Transaction, name: str, ion: str | Ion | None) -> list[StoredList]:
    """Return what `read_stored` does, inside a transaction on a schema that has level lists."""
    named = find_lists(tx, name, [ion] if ion else [])
    if not history.exists(tx):
        if named.number not in (None, 1):
            raise no_such_list(name)
        return [_read_old_list(tx, name, key) for key in named.keys]
    lists = []
    for version in named_versions(tx, named):
        if version.message == DAMAGED_BEFORE_UPGRADE and named.number is None:
            _refuse_damaged(version.key, "it had changed before the database was upgraded")
        levels = read_version(tx, version)
        lists.append(StoredList(name, *version.key, version.version, levels, version))
    return lists


def _read_old_list(tx: Transaction, name: str, key: ListKey) -> StoredList:
    found = level_lists.read(tx, key)
    if found.damage:
        _refuse_damaged(key, found.damage)
    first = first_version(found, tx.now())
    return StoredList(name, *key, 1, first.levels, first.version)


def named_versions(tx: Transaction, named: NamedLists) -> list[ListVersion]:
    """Return the version that was asked for of each list, if it has levels. Some list must."""
    versions = []
    for key in named.keys:
        version = history.version(tx, key, named.number)
        if version is None and named.number is None:
            _refuse_damaged(key, "its history is lost")
        if version:
            versions.append(version)
    with_levels = [version for version in versions if version.has_levels]
    if with_levels:
        return with_levels
    lists = format_keys(named.keys)
    sources = advice(command_line="`termdb sources --history`", python="`sources(history=True)`")
    if not versions:
        problem = f"there is no version {named.number} of {lists}"
    elif named.number is None:
        earlier = f"{named.source}@{max(versions[0].version - 1, 1)}"
        problem = f"{lists} was removed, but its earlier versions, such as {earlier!r}, are kept"
    else:
        problem = f"version {named.number} of {lists} is a removal, and has no levels"
    raise NotStoredError(f"{problem}: {sources} shows the versions")


def read_version(tx: Transaction, version: ListVersion) -> list[ListLevel]:
    """Return the levels of a version, and refuse them if they are not as they were stored."""
    levels = version.levels_in(history.read_snapshot(tx, version))
    if levels is None:
        _refuse_damaged(version.key, f"the levels of version {version.version} have changed")
    return levels


def _refuse_damaged(key: ListKey, damage: str) -> NoReturn:
    repair = advice(
        command_line="run `termdb db verify --repair`", python="call `verify(repair=True)`"
    )
    raise DatabaseError(f"{format_keys([key])} is damaged, since {damage}: {repair}")


def read_original(store: Store, name: str, ion: str | Ion | None = None) -> bytes:
    """Return the file that a source's lists, or its list of one ion, were read from."""

    def read(tx: Transaction) -> bytes:
        schema.require(tx, store.name, history.REVISION)
        versions = named_versions(tx, find_lists(tx, name, [ion] if ion else []))
        keys = [version.key for version in versions]
        if len({version.sha256 for version in versions}) > 1:
            raise InputError(
                f"{format_keys(keys)} were read from different files: choose one with "
                f"{option('ion')}"
            )
        first = versions[0]
        if first.sha256 is None:
            raise NotStoredError(
                f"version {first.version} of {format_keys(keys)} was stored without its file: "
                "loading the file again stores it, with a new version"
            )
        content = history.read_original(tx, first.sha256)
        if content is None:
            _refuse_damaged(first.key, "its original file is lost or has changed")
        return content

    return store.read(read)


def list_sources(store: Store, name: str | None, ion: str | Ion | None, view: str) -> Table:
    """Return the rows of the view `sources` or `history`, for one source or ion if it is given."""
    table = models.history if view == "history" else models.sources

    def read(tx: Transaction) -> Table:
        schema.require(tx, store.name, schema.LATER[f"termdb_{view}"])
        statement = exact.view_rows(view)
        if name is not None:
            named = find_lists(tx, name)
            statement = statement.where(table.c.source == named.source)
            if named.number is not None:
                if view != "history":
                    history_flag = advice(command_line="--history", python="history=True")
                    raise InputError(f"{name!r} is a version: to list it, give {history_flag}")
                statement = statement.where(table.c.version == named.number)
        if ion is not None:
            statement = statement.where(table.c.ion == ion_name(tx, ion))
        return Table(VIEWS[view], tx.fetch(statement))

    return store.read(read)
