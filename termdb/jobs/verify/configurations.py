"""Check stored configurations, and the transition arrays that start from them."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from termdb.common.table import Row
from termdb.db.backends import Transaction
from termdb.db.counts.arrays import format_ids
from termdb.db.maintenance import audit
from termdb.db.tables import models
from termdb.jobs.verify.expected import ArrayRecounter
from termdb.jobs.verify.findings import Findings
from termdb.notation import Pattern
from termdb.notation.configuration import describe, format_pattern, is_canonical
from termdb.notation.transitions import MULTIPOLES, TransitionDirections

_CONFIGURATIONS_AT_ONCE = 5_000
_NAMES_REMEMBERED = 100_000  # A configuration is met again as the partner of others.
# The estimate goes through exp(), whose last digit differs between platforms.
_ESTIMATE_TOLERANCE = 1e-9


@dataclass(frozen=True)
class ConfigurationPage:
    """A few thousand stored configurations with their arrays, read from one snapshot."""

    rows: list[Row]  # The configurations, in order of id.
    arrays: dict[int, list[Row]]  # The rows of arrays, by the id of configuration a.
    partner_lists: dict[int, list[Row]]  # The second record of which arrays exist, likewise.
    names: dict[int, str]  # The stored spellings of these configurations and of their partners.

    @property
    def last_id(self) -> int:
        return int(self.rows[-1][0])


def read_page(tx: Transaction, after: int | None) -> ConfigurationPage:
    """Return the configurations that follow the id `after`. Past the last, the page has no rows."""
    rows = audit.configurations_after(tx, after, _CONFIGURATIONS_AT_ONCE)
    own_names = {number: name for number, name, *_ in rows}
    arrays, partner_lists = audit.arrays_of(tx, list(own_names))
    partner_ids = set()
    for array_rows in arrays.values():
        partner_ids.update([b for _multipole, b, _lines, _multiplets, _estimate in array_rows])
    return ConfigurationPage(rows, arrays, partner_lists, audit.names(tx, partner_ids) | own_names)


@dataclass(slots=True)
class _ExpectedConfiguration:
    """What follows from a configuration's spelling."""

    name: str
    pattern: Pattern
    columns: Row  # The open subshells, the electrons, the parity and the pattern's key.


def _expected_configuration(name: Any) -> _ExpectedConfiguration | None:
    """Return what follows from a stored spelling, or None if that is not canonical."""
    if not is_canonical(name):
        return None
    open_subshells, electrons, parity, pattern = describe(name)
    columns = (open_subshells, electrons, parity, format_pattern(pattern))
    return _ExpectedConfiguration(name, pattern, columns)


class ConfigurationChecker:
    """Checks configurations a page at a time, and reports what is wrong to `findings`.

    `is_sampled` takes a pattern's id. It says whether the arrays that start from configurations
    with that pattern are counted again. Other arrays are only checked for whether they can exist.
    """

    def __init__(
        self, findings: Findings, recounter: ArrayRecounter, is_sampled: Callable[[int], bool]
    ) -> None:
        self._findings = findings
        self._recounter = recounter
        self._is_sampled = is_sampled
        self._directions = TransitionDirections()
        self._expected_for = lru_cache(maxsize=_NAMES_REMEMBERED)(_expected_configuration)

    def check(self, page: ConfigurationPage) -> None:
        findings = self._findings
        expected = {number: self._expected_for(name) for number, name in page.names.items()}
        for number, name, *columns, pattern_id, pattern_key in page.rows:
            findings.result.configurations += 1
            right = expected[number]
            if right is None:
                problem = "the stored spelling is not canonical"
                findings.report(str(name), models.configurations.name, problem)
                continue
            stored = (*columns, pattern_key)
            if stored != right.columns:
                findings.bad_configurations.add(number)
                problem = f"has {stored}, not {right.columns}"
                findings.report(name, models.configurations.name, problem)

            findings.result.arrays += len(page.arrays[number])
            recount = self._is_sampled(pattern_id)
            problems = self._array_problems(number, right, page, expected, recount)
            if problems:
                findings.bad_arrays.add(number)
                findings.report(name, models.arrays.name, "; ".join(problems))

    def _array_problems(
        self,
        a_id: int,
        a: _ExpectedConfiguration,
        page: ConfigurationPage,
        expected: dict[int, _ExpectedConfiguration | None],
        recount: bool,
    ) -> list[str]:
        """Return what is wrong with the arrays that start from configuration a."""
        problems = []
        partner_ids: dict[str, list[int]] = {}
        for multipole, b_id, lines, multiplets, estimate in page.arrays[a_id]:
            b = expected.get(b_id)
            if b is None and b_id in expected:
                # The spelling of b is damaged, which is reported for b itself.
                partner_ids.setdefault(multipole, []).append(b_id)
                continue
            if (
                b is None
                or multipole not in MULTIPOLES
                or not self._directions.is_upward(a.name, b.name, multipole)
            ):
                problems.append(f"the {multipole} array to id {b_id} cannot exist")
                continue
            partner_ids.setdefault(multipole, []).append(b_id)
            if recount:
                b_pattern = None if a_id == b_id else b.pattern
                right = self._recounter.count(a.pattern, b_pattern, MULTIPOLES[multipole].rank)
                stored = (lines, multiplets, estimate)
                if stored != right and not _differs_only_by_rounding(stored, right):
                    problems.append(f"an {multipole} array has {stored}, not {right}")

        if not problems:
            right_lists = {multipole: format_ids(ids) for multipole, ids in partner_ids.items()}
            if right_lists != dict(page.partner_lists[a_id]):
                problems.append(
                    "an array is missing or extra: they differ from its list of partners"
                )
        return problems


def _differs_only_by_rounding(stored: Row, right: Row) -> bool:
    """Return whether two arrays have equal counts, and estimates that agree to the tolerance."""
    *stored_counts, stored_estimate = stored
    *right_counts, right_estimate = right
    if stored_counts != right_counts or not isinstance(stored_estimate, float):
        return False
    return math.isclose(stored_estimate, right_estimate, rel_tol=_ESTIMATE_TOLERANCE)
