"""Fill `termdb_arrays`, counting once for each pair of patterns."""

import time
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial

from termdb.common.iteration import Progress, chunks, no_progress
from termdb.db.counts import arrays as stored
from termdb.db.store import Store
from termdb.engine.lines.many_arrays import Answer, PairCounter
from termdb.errors import warn
from termdb.jobs.arrays.partners import ArrayIds, PartnerIndex
from termdb.notation.size import abridge
from termdb.notation.transitions import Multipole

_CONFIGURATIONS_AT_ONCE = 4_000


@dataclass(frozen=True)
class ArraysAdded:
    """What `Database.arrays` stored.

    Attributes
    ----------
    added : int
        The number of transition arrays that were new.
    already_there : int
        The number of transition arrays that were already stored.
    seconds : float
        How long the job took.
    """

    added: int
    already_there: int
    seconds: float


def count_pairs(
    counter: PairCounter, pairs: Sequence[ArrayIds], keys: Mapping[int, str]
) -> dict[tuple[int, str, int], Answer]:
    """Return the counts to store for each array. `keys` has each configuration's pattern, by id.

    An array with no lines, such as the one within `3s1`, is left out.
    """
    questions = []
    for a, multipole, b in pairs:
        key_b = None if a == b else keys[b]  # None asks for the lines within a.
        questions.append((keys[a], key_b, multipole.rank))
    rows = {}
    for (a, multipole, b), counts in zip(pairs, counter.count(questions), strict=True):
        n_lines = counts[0]
        if n_lines:
            rows[a, multipole.name, b] = counts
    return rows


def store_pairs(
    store: Store, counter: PairCounter, pairs: Iterable[ArrayIds], keys: Mapping[int, str]
) -> tuple[int, int]:
    """Store the arrays, and return how many were added and how many were already there."""
    pairs = list(pairs)
    known = store.read(partial(stored.read_partners, a_ids={a for a, _, _ in pairs}))
    new_pairs = [
        (a, multipole, b)
        for a, multipole, b in pairs
        if b not in known.get((a, multipole.name), ())
    ]
    already_there = len(pairs) - len(new_pairs)
    rows = count_pairs(counter, new_pairs, keys)
    if not rows:
        return 0, already_there
    added = store.write(partial(stored.write_arrays, arrays=rows))
    # Another process may have stored some of them since they were looked up.
    return added, already_there + len(rows) - added


def fill_arrays(
    store: Store,
    multipoles: Sequence[Multipole],
    collection: str | None = None,
    progress: Progress = no_progress,
) -> ArraysAdded:
    """Store every array that a one-electron transition makes between stored configurations."""
    started = time.perf_counter()
    counter = PairCounter()
    # Only configurations with equally many electrons can be joined, so each group is taken alone.
    group_sizes = store.read(partial(stored.electron_counts, collection=collection))
    total = sum(group_sizes.values())
    added = already_there = done = 0
    with store.job():
        for electrons in group_sizes:
            read_group = partial(stored.with_electrons, electrons=electrons, collection=collection)
            rows = store.read(read_group)
            index = PartnerIndex({number: name for number, name, _ in rows}, multipoles)
            keys = {number: key for number, _, key in rows}
            del rows  # A group can have millions of configurations.
            for ids in chunks(keys, _CONFIGURATIONS_AT_ONCE):
                new, old = store_pairs(store, counter, index.pairs(ids), keys)
                added += new
                already_there += old
                done += len(ids)
                progress(done, total)

    # A whole database is expected to hold many ions, so there only an empty result is explained.
    found_none = added + already_there == 0
    if len(group_sizes) > 1 and (collection is not None or found_none):
        warn([_note_on_mixed_electrons(collection, sorted(group_sizes))])
    return ArraysAdded(added, already_there, time.perf_counter() - started)


def _note_on_mixed_electrons(collection: str | None, electron_counts: list[int]) -> str:
    place = "the database" if collection is None else f"the collection {collection!r}"
    numbers = abridge(", ".join(map(str, electron_counts)))
    return (
        f"{place} mixes configurations of {numbers} electrons, and arrays join only those with "
        "equal numbers. If they are one ion, write its closed subshells in all of them or in none"
    )
