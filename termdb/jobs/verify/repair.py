"""Replace the rows that a check found damaged by newly computed ones."""

from contextlib import suppress

from termdb.common.iteration import chunks
from termdb.db.backends import Transaction
from termdb.db.counts.arrays import parse_ids, write_arrays
from termdb.db.ground_states import find_ion
from termdb.db.maintenance import audit
from termdb.engine.lines.many_arrays import PairCounter
from termdb.errors import InputError, MissingExtraError
from termdb.jobs.arrays.fill import count_pairs
from termdb.jobs.verify.findings import Findings
from termdb.notation.configuration import describe, format_pattern, is_canonical
from termdb.notation.transitions import MULTIPOLES, is_array

_CONFIGURATIONS_AT_ONCE = 1_000


def repair_findings(tx: Transaction, findings: Findings) -> None:
    """Compute every damaged pattern, configuration, ion and array again, in one transaction."""
    with tx.tolerating_damage():
        audit.rebuild(tx, findings.bad_patterns, findings.bad_configurations)
        for name in sorted(findings.bad_ions):
            # An ion that cannot be looked up stays as it is, and the next check reports it again.
            with suppress(InputError, MissingExtraError):
                audit.rewrite_ion(tx, find_ion(name))
        counter = PairCounter()
        for a_ids in chunks(sorted(findings.bad_arrays), _CONFIGURATIONS_AT_ONCE):
            _rewrite_arrays(tx, a_ids, counter)


def _rewrite_arrays(tx: Transaction, a_ids: list[int], counter: PairCounter) -> None:
    """Count again every array from these configurations that is recorded and that can exist."""
    recorded = _recorded_arrays(tx, a_ids)
    b_ids = {b for _, _, b in recorded}
    stored_names = audit.names(tx, b_ids.union(a_ids))
    names = {number: name for number, name in stored_names.items() if is_canonical(name)}
    possible = []
    for a, multipole, b in recorded:
        if a in names and b in names and is_array(names[a], names[b], multipole):
            possible.append((a, MULTIPOLES[multipole], b))
    keys = {number: format_pattern(describe(name)[-1]) for number, name in names.items()}
    audit.delete_arrays(tx, a_ids)
    write_arrays(tx, count_pairs(counter, possible, keys))


def _recorded_arrays(tx: Transaction, a_ids: list[int]) -> set[tuple[int, str, int]]:
    """Return each (a, multipole, b) that has a row of its own or is in a list of partners."""
    arrays, partner_lists = audit.arrays_of(tx, a_ids)
    recorded = set()
    for a in a_ids:
        for multipole, b, *_ in arrays[a]:
            recorded.add((a, multipole, b))
        for multipole, listed_ids in partner_lists[a]:
            recorded.update((a, multipole, b) for b in parse_ids(listed_ids))
    return recorded
