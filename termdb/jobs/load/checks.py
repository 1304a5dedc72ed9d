"""The part of `db verify` that checks level lists, their history and their originals.

A version's levels are held up to three times: in its snapshot, in its original file, and in the
views while it is current. A repair takes them from whichever of those still fits their digest.
"""

import os
import shlex
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from pathlib import Path

from termdb.common.limits import MAX_ORIGINAL_BYTES
from termdb.common.wording import advice, option
from termdb.db.backends import Transaction
from termdb.db.lists import digests, history, level_lists
from termdb.db.lists.history import VersionWithSnapshot
from termdb.db.lists.level import ListLevel
from termdb.db.lists.level_lists import VersionWithLevels
from termdb.db.lists.records import (
    DAMAGED_BEFORE_UPGRADE,
    FoundList,
    ListKey,
    ListVersion,
    format_keys,
)
from termdb.db.store import Store
from termdb.db.tables import models
from termdb.errors import DatabaseError, InputError, MissingExtraError
from termdb.jobs.load.originals import read_again
from termdb.jobs.verify.results import Problem, Verification


def check_lists(store: Store, result: Verification, repair: bool = False) -> None:
    """Add to `result` a problem for each part of a level list that is not as it was stored."""
    sound_files: set[str] = set()
    for key in store.read(level_lists.keys):
        check = partial(_problems_with, key=key, sound_files=sound_files)
        result.lists += 1
        problems = store.read(check)
        if problems and repair and store.read(history.exists):
            # A host's foreign key, or the lack of NIST's table of ions, leaves the list as it is.
            with suppress(InputError, MissingExtraError):
                store.write(partial(_repair, key=key))
            remaining = store.read(check)
            result.repaired += [problem for problem in problems if problem not in remaining]
            problems = remaining
        result.problems += problems


def _problems_with(tx: Transaction, key: ListKey, sound_files: set[str]) -> list[Problem]:
    """Check one list. `sound_files` has the originals that have been checked already."""
    name = format_keys([key])
    found = level_lists.read(tx, key)
    problems = []
    damage = _damage_of_current(tx, found)
    if damage:
        text = f"{name}: {damage}"
        if not _can_rebuild(found):
            text += (
                f". With any options for reading that it had, such as {option('sheet')}, load its "
                f"file again: {_how_to_load(found)}"
            )
        problems.append(Problem(None, models.observed.name, text))
    if not found.schema_has_history:
        return problems

    versions = history.versions(tx, key)
    for damage in _damage_of_history(tx, versions):
        problems.append(Problem(None, models.history.name, f"{name}: {damage}"))
    for sha256, version in {version.sha256: version for version in versions}.items():
        if sha256 is None or sha256 in sound_files:
            continue
        if history.read_original(tx, sha256) is None:
            text = f"{name}: the original file of version {version.version} is lost or has changed"
            problems.append(Problem(None, models.originals.name, text))
        else:
            sound_files.add(sha256)
    return problems


def _damage_of_current(tx: Transaction, found: FoundList) -> str | None:
    if found.damage or not found.should_exist:
        return found.damage
    # The digest of an old list does not cover the columns that the upgrade worked out.
    if found.latest and found.columns != ListLevel._fields:
        recorded = _snapshot_levels(tx, found.latest)
        if recorded not in (None, found.levels):
            return "a level has changed"
    if tx.absent(models.ions.c.ion, [found.key.ion]):
        return "its row of termdb_ions is lost"
    return None


def _damage_of_history(tx: Transaction, versions: list[ListVersion]) -> Iterator[str]:
    expected = 1
    for version in versions:
        if version != version.sealed():
            yield f"the record of version {version.version} has changed"
        elif version.version != expected:
            yield f"version {expected} is lost from its history"
        if version.has_levels and _snapshot_levels(tx, version) is None:
            yield f"the levels of version {version.version} have changed in its history"
        expected = (version.version if isinstance(version.version, int) else expected) + 1


def _snapshot_levels(tx: Transaction, version: ListVersion) -> list[ListLevel] | None:
    return version.levels_in(history.read_snapshot(tx, version))


def _can_rebuild(found: FoundList) -> bool:
    """Return whether a repair has anything to rebuild the current list from."""
    if found.latest is None:
        return found.is_only_copy
    return found.latest.message != DAMAGED_BEFORE_UPGRADE


def _how_to_load(found: FoundList) -> str:
    source, ion = found.key
    file = "FILE"
    if found.summary and found.summary.file:
        file = str(found.summary.file)
    words = ["termdb", "load", file, f"--source={source}", f"--ion={ion}", "--replace"]
    return advice(
        command_line=shlex.join(words),
        python=f"load({file!r}, ion={ion!r}, source={source!r}, replace=True)",
    )


def _repair(tx: Transaction, key: ListKey) -> None:
    """Rebuild what can be rebuilt of one list. No level is ever deleted without a sound copy."""
    if not tx.is_owner():
        raise DatabaseError(f"only the owner of termdb's tables can repair {format_keys([key])}")
    tx.lock_lists()
    found = level_lists.read(tx, key)
    for version in history.versions(tx, key):
        _repair_original(tx, version)
        _repair_snapshot(tx, version, found.levels)
    if found.is_only_copy:
        _add_to_history(tx, found)
        return
    latest = found.latest
    if latest is None or latest != latest.sealed() or not _can_rebuild(found):
        return
    levels = _snapshot_levels(tx, latest) if latest.has_levels else []
    if levels is not None and _damage_of_current(tx, found):
        level_lists.make_current(tx, [VersionWithLevels(latest, levels)])


def _repair_original(tx: Transaction, version: ListVersion) -> None:
    """Take a damaged original again from where it was loaded, if that file is still the same."""
    if not (version.sha256 and isinstance(version.file, str)):
        return
    if history.read_original(tx, version.sha256) is not None:
        return
    with suppress(OSError, ValueError):
        if os.path.isfile(version.file) and os.path.getsize(version.file) <= MAX_ORIGINAL_BYTES:
            content = Path(version.file).read_bytes()
            if history.sha256_of(content) == version.sha256:
                history.store_originals(tx, [version.sha256], lambda _: content)


def _repair_snapshot(tx: Transaction, version: ListVersion, current: list[ListLevel]) -> None:
    if not version.has_levels or _snapshot_levels(tx, version) is not None:
        return
    levels: list[ListLevel] | None = current
    if not digests.is_digest_of(version.digest, version.key, current):
        original = history.read_original(tx, version.sha256) if version.sha256 else None
        levels = read_again(version, original) if original else None
    if levels and digests.is_digest_of(version.digest, version.key, levels):
        history.repair_snapshot(tx, version, digests.pack(version.key, levels).snapshot)


def _add_to_history(tx: Transaction, found: FoundList) -> None:
    """Record a sound current list whose own version is lost from the history."""
    assert found.summary is not None
    version = ListVersion(
        *found.key,
        version=found.latest.version + 1 if found.latest else 1,
        action="restored",
        n_levels=len(found.levels),
        file=found.summary.file or None,
        digest=found.summary.digest,
        message="the history lacked these levels, and a repair took them from the current list",
        changed_by=found.summary.added_by,
        changed_at=found.summary.added_at or tx.now(),
    ).sealed()
    snapshot = digests.pack(found.key, found.levels).snapshot
    history.append(tx, [VersionWithSnapshot(version, snapshot)])
    if version.summary != found.summary:
        level_lists.make_current(tx, [VersionWithLevels(version, found.levels)])
