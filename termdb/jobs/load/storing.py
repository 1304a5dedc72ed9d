"""Store all the level lists of one `load` in one transaction, with their originals."""

import time
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import chain

from termdb.common.wording import flag, option
from termdb.db import schema
from termdb.db.backends import Transaction
from termdb.db.counts import writer
from termdb.db.lists import changes, history, level_lists
from termdb.db.lists.changes import ListChange
from termdb.db.lists.names import split_version
from termdb.db.lists.records import FoundList, ListKey, ListVersion, format_keys
from termdb.db.store import Store
from termdb.errors import InputError, first_few
from termdb.jobs.add.populate import store_ions, store_names
from termdb.jobs.add.workers import Workers
from termdb.jobs.load.collecting import LevelList, ListCollector
from termdb.jobs.load.differences import (
    Replacement,
    describe_replacement,
    has_same_levels,
    is_from_file,
)
from termdb.jobs.load.exports import agree_in_fields
from termdb.jobs.load.old_lists import is_fuller_reading, is_old, is_untouched_since_loading
from termdb.jobs.load.originals import format_options


@dataclass(frozen=True)
class Loaded:
    """What `Database.load` did, or would do. A level list is given as its source and its ion.

    Attributes
    ----------
    added : list of (str, str)
        The lists that were new.
    replaced : list of (str, str)
        The lists that took the place of different ones.
    already_there : list of (str, str)
        The lists whose levels were already stored.
    levels : int
        The number of levels in the lists that were added or replaced.
    configurations_added : int
        The number of configurations that were new to the database. It is 0 for a dry run.
    ions_added : int
        The number of ions that were new to the database. It is 0 for a dry run.
    seconds : float
        The time taken, with the reading of the files.
    attached : list of (str, str)
        Those of `already_there` that had been stored without their original file or their other
        cells, and now have a new version with them.
    replacements : list of Replacement
        For each list in `replaced`, whose list it was and what changed.
    """

    added: list[tuple[str, str]]
    replaced: list[tuple[str, str]]
    already_there: list[tuple[str, str]]
    levels: int
    configurations_added: int
    ions_added: int
    seconds: float
    attached: list[tuple[str, str]] = field(default_factory=list)
    replacements: list[Replacement] = field(default_factory=list)


class _LoadPlan:
    """The lists of one `load`, sorted by how each compares with what is stored under its key."""

    def __init__(self, lists: Sequence[LevelList], tx: Transaction | None, replace: bool) -> None:
        self.new: list[LevelList] = []
        self.different: list[LevelList] = []
        self.to_attach: list[LevelList] = []
        self.same: list[LevelList] = []
        self.found: dict[ListKey, FoundList] = {}
        self.notes: list[str] = []

        names = {level_list.source for level_list in lists}
        names |= {split_version(name)[0] for name in names}
        stored_keys = set(level_lists.keys(tx, names)) if tx else set()
        for level_list in lists:
            key = level_list.key
            found = level_lists.read(tx, key) if tx and key in stored_keys else None
            self.found[key] = found or FoundList(key, None, [])
            self._group_of(level_list, replace).append(level_list)
        self._keep_changed_files(replace)
        self._note_names_like_versions({key.source for key in stored_keys})

    def _group_of(self, level_list: LevelList, replace: bool) -> list[LevelList]:
        found = self.found[level_list.key]
        if not found.should_exist:
            return self.new
        if found.damage or found.latest is None:
            return self.different
        if level_list.exported_fields:
            # An export has only some of the cells, so it must not displace the list it came from.
            is_same = agree_in_fields(level_list.exported_fields, level_list.levels, found.levels)
            return self.same if is_same else self.different
        if is_old(found):
            is_same = is_fuller_reading(level_list.levels, found.levels)
            return self.to_attach if is_same else self.different
        if not has_same_levels(level_list.levels, found.levels):
            return self.different
        if level_list.sha256 and not found.latest.sha256:
            return self.to_attach
        if replace and level_list.levels != found.levels:  # The lines or their order have changed.
            return self.different
        return self.same

    def _keep_changed_files(self, replace: bool) -> None:
        """Deal with each file that differs from the stored one only outside its levels' cells."""
        # A file of several ions is stored once, so it is enough that one of its lists has it.
        stored_anyway = self.originals_in_use()
        from_other_file = []
        unchanged = []
        for level_list in self.same:
            is_other = level_list.sha256 and level_list.sha256 not in stored_anyway
            if is_other and not level_list.exported_fields:
                from_other_file.append(level_list)
            else:
                unchanged.append(level_list)
        if from_other_file and replace:
            self.same = unchanged
            self.different += from_other_file
        elif from_other_file:
            keys = format_keys([level_list.key for level_list in from_other_file])
            self.notes.append(
                f"the levels of {keys} are the same, but the file differs from the stored "
                f"original: to store this file too, give {flag('replace')}"
            )

    def _note_names_like_versions(self, stored_sources: set[str]) -> None:
        for name in sorted({level_list.source for level_list in self.new} - stored_sources):
            source, number = split_version(name)
            if number is not None and source in stored_sources:
                self.notes.append(
                    f"{name!r} becomes the name of a source, and no longer means version {number} "
                    f"of {source!r}"
                )

    @property
    def to_write(self) -> list[LevelList]:
        return [*self.new, *self.different, *self.to_attach]

    def replacements(self) -> list[Replacement]:
        return [
            describe_replacement(self.found[one.key], one.levels, one.sha256)
            for one in self.different
        ]

    def refuse_to_replace(self) -> None:
        """Refuse the whole load if any list differs from the stored one."""
        refused = [one for one in self.different if not self._corrects_old_reading(one)]
        if not refused:
            return
        message = (
            f"{self._why_refused(refused)}, so no list was loaded: give {flag('replace')}, or "
            f"another {option('source')}"
        )
        details = first_few(list(map(str, self.replacements())))
        raise InputError("\n  ".join([message, *details]))

    def _why_refused(self, refused: Sequence[LevelList]) -> str:
        """Say whether the levels differ because of the file, of its reading, or of damage."""
        keys = format_keys([one.key for one in refused])
        if all(self.found[one.key].damage for one in refused):
            return f"what is stored as {keys} is damaged"
        if not all(is_from_file(self.found[one.key], one.sha256) for one in refused):
            return f"other levels are stored as {keys}"
        stored = self.found[refused[0].key].latest
        assert stored is not None
        options_then = format_options(stored.options)
        if options_then == format_options(refused[0].options):
            return f"the file of {keys} is unchanged, but this termdb reads it differently"
        return f"the file of {keys} is unchanged, but was stored with {options_then}"

    def _corrects_old_reading(self, level_list: LevelList) -> bool:
        """Return whether a list differs only because termdb now reads the same file better."""
        found = self.found[level_list.key]
        if not (level_list.has_one_reading and is_old(found)) or found.damage:
            return False
        return is_untouched_since_loading(level_list.file, found)

    def changes(self, message: str | None) -> list[ListChange]:
        """Return the new version of each list that is to be written."""
        result = []
        for one in self.to_write:
            found = self.found[one.key]
            draft = ListVersion(
                *one.key,
                version=0,
                action="replaced" if found.should_exist else "loaded",
                n_levels=len(one.levels),
                file=one.file,
                sha256=one.sha256,
                options=one.options,
                digest=one.packed.digest,
                message=message,
            )
            result.append(ListChange(found, draft, one.levels, one.packed.snapshot))
        return result

    def originals_in_use(self) -> set[str]:
        """Return the SHA-256 of each file that a current version will have been read from."""
        in_use = {level_list.sha256 for level_list in self.to_write}
        for level_list in self.same:
            latest = self.found[level_list.key].latest
            if latest and latest.sha256 == level_list.sha256:
                in_use.add(latest.sha256)
        return {sha256 for sha256 in in_use if sha256}

    def result(self, started: float, configurations_added: int = 0, ions_added: int = 0) -> Loaded:
        return Loaded(
            added=_pairs(self.new),
            replaced=_pairs(self.different),
            already_there=_pairs([*self.same, *self.to_attach]),
            levels=sum(len(level_list.levels) for level_list in [*self.new, *self.different]),
            configurations_added=configurations_added,
            ions_added=ions_added,
            seconds=time.perf_counter() - started,
            attached=_pairs(self.to_attach),
            replacements=self.replacements(),
        )


def load(
    store: Store,
    collected: ListCollector,
    started: float,
    *,
    replace: bool,
    message: str | None,
    dry_run: bool,
) -> tuple[Loaded, list[str]]:
    """Store the lists with their ions and configurations, and return the result and its notes.

    `started` is when the reading began.
    """
    lists = collected.lists
    ions = list({level_list.ion for level_list in lists})

    def make_plan(tx: Transaction) -> _LoadPlan:
        schema.require(tx, store.name, history.REVISION)
        plan = _LoadPlan(lists, tx, replace)
        if not replace and not dry_run:
            plan.refuse_to_replace()
        return plan

    def write(tx: Transaction) -> _LoadPlan:
        tx.lock_lists()
        plan = make_plan(tx)  # Another writer may have come since the first plan.
        history.store_originals(tx, plan.originals_in_use(), collected.originals.__getitem__)
        changes.record(tx, plan.changes(message), ions)
        return plan

    all_levels = list(chain.from_iterable(level_list.levels for level_list in lists))
    names = sorted(level_lists.configurations_of(all_levels))
    longest = max(names, key=len, default="")
    writer.check_name_length(longest, len(longest), store.backend.longest_name)
    store.require_storable(chain([message], *(level_list.cells() for level_list in lists)))
    if dry_run:
        plan = store.read(make_plan) if store.revision() else _LoadPlan(lists, None, replace)
        return plan.result(started), plan.notes

    store.create_schema()
    store.read(make_plan)  # A refusal then leaves no configurations or ions behind.
    names += [ion.configuration for ion in ions]
    with store.job():
        configurations_added, _ = store_names(store, dict.fromkeys(names), Workers(store))
        ions_added = store_ions(store, ions)
        plan = store.write(write)
    return plan.result(started, configurations_added, ions_added), plan.notes


def _pairs(lists: list[LevelList]) -> list[tuple[str, str]]:
    return [(level_list.source, level_list.ion.name) for level_list in lists]
