"""Check every computed row of a database, and on request repair what is wrong."""

import random
from collections.abc import Callable, Collection
from functools import partial
from typing import TypeVar

from termdb.common.iteration import Progress, chunks, no_progress
from termdb.common.wording import flag, option
from termdb.db.backends import Transaction
from termdb.db.maintenance import audit
from termdb.db.store import Store
from termdb.db.tables import models
from termdb.errors import InputError
from termdb.jobs.verify.configurations import ConfigurationChecker, read_page
from termdb.jobs.verify.expected import ArrayRecounter
from termdb.jobs.verify.findings import Findings
from termdb.jobs.verify.patterns import PatternChecker
from termdb.jobs.verify.repair import repair_findings
from termdb.jobs.verify.results import Verification
from termdb.notation.configuration import describe, is_canonical

Result = TypeVar("Result")

_PATTERNS_AT_ONCE = 300


def verify(
    store: Store, sample: int | None = None, repair: bool = False, progress: Progress = no_progress
) -> Verification:
    """Check the database. With `sample`, only that many random patterns are computed again."""
    sampled_ids = None
    if sample is not None:
        if sample < 0:
            raise InputError(
                f"a sample of {sample} patterns is impossible: give {option('sample')} 0 or more"
            )
        ids = store.read(audit.pattern_ids)
        sampled_ids = set(random.sample(ids, min(sample, len(ids))))

    findings = _DatabaseCheck(store, sampled_ids, progress).run()
    result = findings.result
    if repair and result.problems:
        store.write(partial(repair_findings, findings=findings), exclusive=True)
        remaining = _DatabaseCheck(store, sampled_ids, progress).run().result.problems
        result.repaired = [problem for problem in result.problems if problem not in remaining]
        result.problems = remaining
    return result


class _DatabaseCheck:
    """One pass over a database.

    Other processes may write meanwhile. Each step reads from one snapshot, and writers commit only
    whole batches, so a step never sees half of their work.
    """

    def __init__(
        self, store: Store, sampled_ids: Collection[int] | None, progress: Progress
    ) -> None:
        self._store = store
        self._sampled_ids = sampled_ids  # None means every pattern.
        self._progress = progress
        self._findings = Findings()
        self._recounter = ArrayRecounter()

    def run(self) -> Findings:
        pattern_ids = self._read(audit.pattern_ids)
        total = len(pattern_ids) + self._read(audit.count_configurations)
        self._check_patterns(pattern_ids, total)
        self._check_configurations(total)
        self._check_orphans()
        self._check_ions()
        return self._findings

    def _read(self, query: Callable[[Transaction], Result]) -> Result:
        """Run a query in a snapshot of its own, where damaged values do not raise errors."""

        def tolerant_query(tx: Transaction) -> Result:
            with tx.tolerating_damage():
                return query(tx)

        return self._store.read(tolerant_query)

    def _is_sampled(self, pattern_id: int) -> bool:
        return self._sampled_ids is None or pattern_id in self._sampled_ids

    def _report_progress(self, total: int) -> None:
        result = self._findings.result
        self._progress(result.patterns + result.configurations, total)

    def _check_patterns(self, pattern_ids: list[int], total: int) -> None:
        has_arrays = self._read(audit.has_arrays)
        checker = PatternChecker(self._findings, self._recounter if has_arrays else None)
        for ids in chunks(pattern_ids, _PATTERNS_AT_ONCE):
            for row, name, tables in self._read(partial(audit.patterns_with_rows, ids=ids)):
                pattern_id = row[0]
                checker.check(row, name, tables, recompute=self._is_sampled(pattern_id))
            self._report_progress(total)

    def _check_configurations(self, total: int) -> None:
        checker = ConfigurationChecker(self._findings, self._recounter, self._is_sampled)
        page = self._read(partial(read_page, after=None))
        while page.rows:
            checker.check(page)
            self._report_progress(total)
            page = self._read(partial(read_page, after=page.last_id))

    def _check_orphans(self) -> None:
        """Report rows that point at a pattern or a configuration that does not exist."""
        for table, lost_id, name in self._read(audit.orphans):
            problem = f"rows refer to id {lost_id}, which is gone: {flag('repair')} deletes them"
            self._findings.report(name, table, problem)

    def _check_ions(self) -> None:
        """Report ions whose ground configuration has the wrong number of electrons."""
        for ion, ion_electrons, name in self._read(audit.ions_with_electrons):
            if not is_canonical(name):
                continue  # That has been reported for the configuration itself.
            _, electrons, _, _ = describe(name)
            if electrons != ion_electrons:
                self._findings.bad_ions.add(ion)
                problem = (
                    f"{ion} is stored with Z - charge = {ion_electrons}, unlike its configuration"
                )
                self._findings.report(name, models.ions.name, problem)
