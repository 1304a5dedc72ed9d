"""Check a stored pattern: its totals, and its rows of P, terms, levels and cumulants."""

from collections.abc import Iterator
from typing import Any

from termdb.common.limits import DEFAULT_ORDER, MAX_ORDER
from termdb.common.table import Row
from termdb.db.tables import models
from termdb.engine.paper.routes.counts import ArraySide
from termdb.jobs.verify import expected
from termdb.jobs.verify.findings import Findings
from termdb.notation import Configuration, Pattern
from termdb.notation.configuration import format_pattern

_VALID_ORDERS = range(DEFAULT_ORDER, MAX_ORDER + 1, 2)


class PatternChecker:
    """Checks patterns one by one, and reports what is wrong with them to `findings`.

    If the database has arrays, `recounter` is given the grids that are computed here, so that the
    check of the arrays need not compute them again.
    """

    def __init__(self, findings: Findings, recounter: expected.ArrayRecounter | None) -> None:
        self._findings = findings
        self._recounter = recounter

    def check(self, row: Row, name: str | None, tables: list[list[Row]], recompute: bool) -> None:
        """Check the pattern in `row`, whose rows in each of `PATTERN_TABLES` are `tables`.

        `name` is a configuration that has the pattern. Unless `recompute` is set, the stored P is
        only held to the sum rules, and the other rows are compared with what follows from it.
        """
        self._findings.result.patterns += 1
        pattern_id = row[0]
        for table, problem in self._problems(row, name, tables, recompute):
            self._findings.report(name, table, problem)
            self._findings.bad_patterns.add(pattern_id)

    def _problems(
        self, row: Row, name: str | None, tables: list[list[Row]], recompute: bool
    ) -> Iterator[tuple[str, str]]:
        """Yield the name of each table that is wrong, with what is wrong in it."""
        _, key, *totals, order = row
        if name is None:
            yield models.patterns.name, f"no configuration has the pattern {key!r}"
            return
        pattern = _read_pattern_key(key)
        if pattern is None or order not in _VALID_ORDERS:
            yield models.patterns.name, f"pattern {key!r} or order {order!r} is not valid"
            return

        grid = expected.independent_grid(pattern) if recompute else None
        is_recomputed = grid is not None
        if is_recomputed:
            self._findings.result.recomputed += 1
        else:
            grid = expected.stored_grid(pattern, tables[0])
        if grid is None:
            yield models.projections.name, "P breaks the sum rules"
            return

        side = ArraySide(grid)
        right = expected.expected_pattern(side, int(order))
        if is_recomputed and self._recounter:
            self._recounter.remember(pattern, side, right.j_kappas)
        if tuple(totals) != right.totals:
            yield models.patterns.name, f"has {tuple(totals)}, not {right.totals}"
        for table, stored, rows in zip(models.PATTERN_TABLES, tables, right.tables, strict=True):
            key_length = len(table.primary_key) - 1  # The rows come without the pattern's id.
            difference = _describe_difference(stored, rows, key_length)
            if difference:
                yield table.name, difference


def _read_pattern_key(key: Any) -> Pattern | None:
    """Return the pattern that a stored key spells, or None if termdb would not write that key."""
    try:
        pattern = Configuration.from_canonical(str(key)).pattern
    except ValueError:
        return None
    if format_pattern(pattern) != key:
        return None
    return pattern


def _describe_difference(stored: list[Row], right: list[Row], key_length: int) -> str | None:
    """Say which rows are missing, extra or changed, or return None if the rows agree."""
    if stored == right:
        return None
    have = {row[:key_length]: row[key_length:] for row in stored}
    want = {row[:key_length]: row[key_length:] for row in right}
    if have == want:  # Only their order differs.
        return None
    wrong_keys = {
        "missing": [key for key in want if key not in have],
        "extra": [key for key in have if key not in want],
        "changed": [key for key in want if key in have and have[key] != want[key]],
    }
    parts = [f"{len(keys)} {kind}, such as {keys[0]}" for kind, keys in wrong_keys.items() if keys]
    return "; ".join(parts)
