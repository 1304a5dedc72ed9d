"""Check every computed row of a database, and mend what is wrong."""

import math
import random
from collections.abc import Callable, Collection
from contextlib import suppress
from functools import lru_cache, partial
from typing import Any

from termdb.common.iteration import Progress, chunks, no_progress
from termdb.common.limits import DEFAULT_ORDER, MAX_ORDER
from termdb.common.table import Row
from termdb.db.backends import Transaction
from termdb.db.counts.arrays import format_ids, parse_ids, write_arrays
from termdb.db.ground_states import find_ion
from termdb.db.maintenance import audit
from termdb.db.store import Store
from termdb.db.tables import models
from termdb.engine.lines.many_arrays import PairCounter
from termdb.engine.paper.routes.counts import ArraySide
from termdb.errors import InputError, MissingExtraError
from termdb.jobs.arrays.fill import count_pairs
from termdb.jobs.verify import expected
from termdb.jobs.verify.results import Problem, Verification
from termdb.notation import Configuration, Pattern
from termdb.notation.configuration import describe, format_pattern, is_canonical
from termdb.notation.transitions import MULTIPOLES, TransitionDirections, is_array

_PATTERNS_AT_ONCE = 300
_CONFIGURATIONS_AT_ONCE = 5_000
_NAMES_REMEMBERED = 100_000  # A configuration is met again as the partner of others.
# The estimate goes through exp(), whose last digit differs between platforms.
_ESTIMATE_TOLERANCE = 1e-9


def _difference(stored: list[Row], right: list[Row], keys: int) -> str | None:
    if stored == right:
        return None
    have, want = ({row[:keys]: row[keys:] for row in rows} for rows in (stored, right))
    if have == want:
        return None
    faults = {
        "missing": [key for key in want if key not in have],
        "extra": [key for key in have if key not in want],
        "changed": [key for key in want if key in have and have[key] != want[key]],
    }
    return "; ".join(
        f"{len(rows)} {kind}, such as {rows[0]}" for kind, rows in faults.items() if rows
    )


def _pattern_of(key: Any) -> Pattern | None:
    try:
        pattern = Configuration.from_canonical(str(key)).pattern
    except ValueError:
        return None
    return pattern if format_pattern(pattern) == key else None


def _describe(name: Any) -> Row | None:
    return (name, *describe(name)) if is_canonical(name) else None


class _Audit:
    """Each step reads one snapshot, in which writers at work leave everything whole."""

    def __init__(self, store: Store, sample: Collection[int] | None, progress: Progress) -> None:
        self.store, self.sample, self.progress = store, sample, progress
        self.result = Verification()
        self.bad_patterns: set[int] = set()
        self.bad_configurations: set[int] = set()
        self.bad_arrays: set[int] = set()  # By the id of configuration a.
        self.bad_ions: set[str] = set()
        self.checker = expected.ArrayChecker()
        self.has_arrays = self.read(audit.has_arrays)
        self.jumps = TransitionDirections()
        self.describe = lru_cache(maxsize=_NAMES_REMEMBERED)(_describe)

    def report(self, configuration: str | None, table: Any, problem: str) -> None:
        self.result.problems.append(Problem(configuration, getattr(table, "name", table), problem))

    def read(self, work: Callable[[Transaction], Any]) -> Any:
        return self.store.read(partial(_tolerantly, work))

    def sampled(self, pattern_id: int) -> bool:
        return self.sample is None or pattern_id in self.sample

    def run(self) -> Verification:
        ids = self.read(audit.pattern_ids)
        total = len(ids) + self.read(audit.count_configurations)
        for some in chunks(ids, _PATTERNS_AT_ONCE):
            for row, name, tables in self.read(partial(audit.patterns_with_rows, ids=some)):
                self.check_pattern(row, name, tables)
            self.progress(self.result.patterns, total)
        after = None
        while (step := self.read(partial(_read_step, after=after)))[0]:
            self.check_configurations(*step)
            after = step[0][-1][0]
            self.progress(self.result.patterns + self.result.configurations, total)
        for table, lost, name in self.read(audit.orphans):
            self.report(name, table, f"rows of id {lost}, which is gone: repair deletes them")
        for ion, electrons, name in self.read(audit.ions_with_electrons):
            if is_canonical(name) and describe(name)[1] != electrons:
                self.bad_ions.add(ion)
                fault = f"{ion} is stored with Z - charge = {electrons}, unlike its configuration"
                self.report(name, models.ions, fault)
        return self.result

    def check_pattern(self, row: Row, name: str | None, tables: list[list[Row]]) -> None:
        self.result.patterns += 1
        before = len(self.result.problems)
        number, key, *totals, order = row
        pattern = _pattern_of(key)
        if name is None:
            self.report(None, models.patterns, f"no configuration has the pattern {key!r}")
        elif pattern is None or order not in range(DEFAULT_ORDER, MAX_ORDER + 1, 2):
            self.report(name, models.patterns, f"pattern {key!r} or order {order!r} is not valid")
        else:
            grid = expected.second_opinion(pattern) if self.sampled(number) else None
            self.result.recomputed += (recomputed := grid is not None)
            if grid is None:
                grid = expected.stored_grid(pattern, tables[0])
            if grid is None:
                self.report(name, models.projections, "P breaks the sum rules")
            else:
                right_totals, right = expected.pattern_rows(side := ArraySide(grid), int(order))
                if recomputed and self.has_arrays:
                    self.checker.offer(pattern, side, list(right_totals[-3:]))
                if tuple(totals) != right_totals:
                    self.report(name, models.patterns, f"has {tuple(totals)}, not {right_totals}")
                for table, stored, rows in zip(models.PATTERN_TABLES, tables, right, strict=True):
                    if fault := _difference(stored, rows, len(table.primary_key) - 1):
                        self.report(name, table, fault)
        if len(self.result.problems) > before:
            self.bad_patterns.add(number)

    def check_configurations(
        self,
        rows: list[Row],
        arrays: dict[int, list[Row]],
        lists: dict[int, list[Row]],
        names: dict[int, str],
    ) -> None:
        described = {i: facts for i, name in names.items() if (facts := self.describe(name))}
        unreadable = names.keys() - described.keys()
        for number, name, *columns, pattern_id, key in rows:
            self.result.configurations += 1
            if number not in described:
                self.report(str(name), models.configurations, "this is no canonical spelling")
                continue
            _, *right, pattern = described[number]
            if (*columns, key) != (*right, format_pattern(pattern)):
                self.bad_configurations.add(number)
                wrong, should = (*columns, key), (*right, format_pattern(pattern))
                self.report(name, models.configurations, f"has {wrong}, not {should}")
            self.result.arrays += len(arrays[number])
            faults = self.array_faults(
                number,
                arrays[number],
                lists[number],
                described,
                unreadable,
                self.sampled(pattern_id),
            )
            if faults:
                self.bad_arrays.add(number)
                self.report(name, models.arrays, "; ".join(faults))

    def array_faults(
        self,
        a: int,
        rows: list[Row],
        lists: list[Row],
        described: dict[int, Row],
        unreadable: set[int],
        recount: bool,
    ) -> list[str]:
        present: dict[str, list[int]] = {}
        faults = []
        for multipole, b, *counts in rows:
            if b not in unreadable and not (
                b in described
                and multipole in MULTIPOLES
                and self.jumps.is_upward(described[a][0], described[b][0], multipole)
            ):
                faults.append(f"the {multipole} array to id {b} cannot exist")
                continue
            present.setdefault(multipole, []).append(b)
            if recount and b not in unreadable:  # That is reported for b itself.
                other = None if a == b else described[b][-1]
                right = self.checker.array(described[a][-1], other, MULTIPOLES[multipole].rank)
                close = isinstance(counts[2], float) and math.isclose(
                    counts[2], right[2], rel_tol=_ESTIMATE_TOLERANCE
                )
                if tuple(counts[:2]) != right[:2] or not close:
                    faults.append(f"an {multipole} array has {tuple(counts)}, not {right}")
        if not faults and {m: format_ids(ids) for m, ids in present.items()} != dict(lists):
            faults.append("an array is missing or extra: they differ from its list of partners")
        return faults


def _tolerantly(work: Callable[[Transaction], Any], tx: Transaction) -> Any:
    with tx.tolerating_damage():
        return work(tx)


def _read_step(tx: Transaction, after: int | None) -> tuple[Any, ...]:
    rows = audit.configurations_after(tx, after, _CONFIGURATIONS_AT_ONCE)
    arrays, lists = audit.arrays_of(tx, [row[0] for row in rows])
    names = audit.names(tx, {row[1] for group in arrays.values() for row in group})
    return rows, arrays, lists, names | {row[0]: row[1] for row in rows}


def _repair(tx: Transaction, found: _Audit) -> None:
    audit.rebuild(tx, found.bad_patterns, found.bad_configurations)
    for name in sorted(found.bad_ions):
        with suppress(InputError, MissingExtraError):  # It stays among the problems.
            audit.rewrite_ion(tx, find_ion(name))
    counter = PairCounter()
    for some in chunks(sorted(found.bad_arrays), 1_000):
        # Every array that either record names, and that can exist, is counted again.
        arrays, lists = audit.arrays_of(tx, some)
        pairs = {(a, row[0], row[1]) for a in some for row in arrays[a]}
        pairs |= {(a, m, b) for a in some for m, ids in lists[a] for b in parse_ids(ids)}
        names = audit.names(tx, {*some, *(b for _, _, b in pairs)})
        names = {number: name for number, name in names.items() if is_canonical(name)}
        real = [
            (a, MULTIPOLES[m], b)
            for a, m, b in pairs
            if {a, b} <= names.keys() and is_array(names[a], names[b], m)
        ]
        keys = {number: format_pattern(describe(name)[-1]) for number, name in names.items()}
        audit.delete_arrays(tx, some)
        write_arrays(tx, count_pairs(counter, real, keys))


def verify(
    store: Store, sample: int | None = None, repair: bool = False, progress: Progress = no_progress
) -> Verification:
    chosen = None
    if sample is not None:
        if sample < 0:
            raise InputError(f"a sample of {sample} patterns is impossible")
        ids = store.read(audit.pattern_ids)
        chosen = set(random.sample(ids, min(sample, len(ids))))
    first = _Audit(store, chosen, progress)
    result = first.run()
    if repair and result.problems:
        store.write(partial(_tolerantly, partial(_repair, found=first)), exclusive=True)
        left = _Audit(store, chosen, progress).run().problems
        result.repaired = [problem for problem in result.problems if problem not in left]
        result.problems = left
    return result
