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
from termdb.jobs.arrays.partners import PartnerIndex
from termdb.notation.size import abridge
from termdb.notation.transitions import Multipole

_CONFIGURATIONS_AT_ONCE = 4_000

Pair = tuple[int, Multipole, int]


@dataclass(frozen=True)
class ArraysAdded:
    added: int
    already_there: int
    seconds: float


def count_pairs(
    counter: PairCounter, pairs: Sequence[Pair], keys: Mapping[int, str]
) -> dict[tuple[int, str, int], Answer]:
    """The rows to store for the arrays (a, multipole, b), given each configuration's pattern.

    An array with no lines, as within `3s1`, is left out.
    """
    counts = counter.count([(keys[a], None if a == b else keys[b], m.rank) for a, m, b in pairs])
    return {(a, m.name, b): row for (a, m, b), row in zip(pairs, counts, strict=True) if row[0]}


def store_pairs(
    store: Store, counter: PairCounter, pairs: Iterable[Pair], keys: Mapping[int, str]
) -> tuple[int, int]:
    """Store the arrays (a, multipole, b), and return (added, already there)."""
    pairs = list(pairs)
    known = store.read(partial(stored.read_partners, a_ids={a for a, _, _ in pairs}))
    new = [(a, m, b) for a, m, b in pairs if b not in known.get((a, m.name), ())]
    rows = count_pairs(counter, new, keys)
    added = store.write(partial(stored.write_arrays, arrays=rows)) if rows else 0
    return added, len(pairs) - len(new) + len(rows) - added


def _mixture(collection: str | None, sizes: list[int]) -> str:
    what = "the database" if collection is None else f"the collection {collection!r}"
    return (
        f"{what} mixes configurations of "
        f"{abridge(', '.join(map(str, sizes)))} electrons, and arrays join only those with equal "
        "numbers. If they are one ion, write its closed subshells in all of them or in none"
    )


def fill_arrays(
    store: Store,
    multipoles: Sequence[Multipole],
    collection: str | None = None,
    progress: Progress = no_progress,
) -> ArraysAdded:
    started = time.perf_counter()
    counter = PairCounter()
    sizes = store.read(partial(stored.electron_counts, collection=collection))
    added = already_there = done = 0
    with store.job():
        for electrons in sizes:
            rows = store.read(
                partial(stored.with_electrons, electrons=electrons, collection=collection)
            )
            index = PartnerIndex({number: name for number, name, _ in rows}, multipoles)
            keys = {number: key for number, _, key in rows}
            del rows
            for some in chunks(keys, _CONFIGURATIONS_AT_ONCE):
                pairs = ((a, m, b) for a in some for m, found in index.partners(a) for b in found)
                new, old = store_pairs(store, counter, pairs, keys)
                added, already_there, done = added + new, already_there + old, done + len(some)
                progress(done, sum(sizes.values()))
    # A whole database is expected to hold many ions, so there only an empty result is explained.
    if len(sizes) > 1 and (collection is not None or not added + already_there):
        warn([_mixture(collection, sorted(sizes))])
    return ArraysAdded(added, already_there, time.perf_counter() - started)
