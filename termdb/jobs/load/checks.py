"""The part of `db verify` that checks level lists. Only its file can repair a damaged list."""

import shlex
from functools import partial

from termdb.common.wording import advice, option
from termdb.db.backends import Transaction
from termdb.db.lists import level_lists
from termdb.db.lists.records import FoundList, ListKey, format_keys
from termdb.db.store import Store
from termdb.db.tables import models
from termdb.jobs.verify.results import Problem, Verification

TABLE = models.observed.name


def check_lists(store: Store, result: Verification) -> None:
    """Add to `result` a problem for each level list that is not as it was loaded."""
    for key in store.read(level_lists.keys):
        result.lists += 1
        problem = store.read(partial(_problem_with, key=key))
        if problem:
            result.problems.append(Problem(None, TABLE, problem))


def _problem_with(tx: Transaction, key: ListKey) -> str | None:
    found = level_lists.read(tx, key)
    if found.summary is None and not found.levels:  # It was removed after its key was read.
        return None
    damage = found.damage
    if not damage and tx.absent(models.ions.c.ion, [key.ion]):
        damage = "its row of termdb_ions is lost"
    if not damage:
        return None
    return (
        f"{format_keys([key])}: {damage}. With any options for reading that it had, such as "
        f"{option('sheet')}, load its file again: {_how_to_load(found)}"
    )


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
