"""What `db verify` says of level lists. It cannot mend one: only the file can."""

import shlex
from functools import partial

from termdb.db.backends import Transaction
from termdb.db.lists import level_lists
from termdb.db.lists.level_lists import Key, format_keys
from termdb.db.store import Store
from termdb.db.tables import models
from termdb.jobs.verify.results import Problem, Verification

TABLE = models.observed.name


def _problem(tx: Transaction, key: Key) -> str | None:
    stored = level_lists.read(tx, key)
    if stored.record is None and not stored.levels:  # Removed since its key was read.
        return None
    fault = stored.fault
    if not fault and tx.absent(models.ions.c.ion, [key[1]]):
        fault = "its row of termdb_ions is lost"
    if not fault:
        return None
    file = (stored.record and stored.record[2]) or "FILE"
    words = "termdb", "load", file, f"--source={key[0]}", f"--ion={key[1]}", "--replace"
    return (
        f"{format_keys([key])}: {fault}. With any --column or --sheet that it had, load its file "
        f"again: {shlex.join(map(str, words))}"
    )


def check_lists(store: Store, result: Verification) -> None:
    for key in store.read(level_lists.keys):
        result.lists += 1
        if problem := store.read(partial(_problem, key=key)):
            result.problems.append(Problem(None, TABLE, problem))
