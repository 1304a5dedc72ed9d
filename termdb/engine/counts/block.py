"""Many patterns at once, as the rows that a database stores.

NumPy's cost per call outweighs the arithmetic of one pattern, so patterns of about the same size
are padded with zeros, stacked, and differenced together.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from termdb.common.limits import DEFAULT_ORDER
from termdb.common.table import Row
from termdb.engine.counts.cumulants import j_kappas, stored_cumulants
from termdb.engine.counts.levels import level_counts
from termdb.engine.counts.moments import even_orders, nearest_float
from termdb.engine.counts.projections import quadrant
from termdb.engine.counts.terms import term_counts
from termdb.engine.packing import Counts
from termdb.notation import Pattern
from termdb.notation.configuration import count_states, extent, read_pattern
from termdb.notation.term import format_term

STORED_ORDERS = even_orders(DEFAULT_ORDER)
_MOST_CELLS = 1_000_000

# Places and quadrants, by the parity of N, the rough shape, and whether the counts pass 2^63.
_Groups = dict[tuple[int, int, int, bool], list[tuple[int, Counts]]]


@dataclass(frozen=True)
class Stack:
    """P, Q(L,S) and Q(J) of the patterns at `places`, along the first axis."""

    places: list[int]
    odd: int
    p: Counts
    q: Counts
    levels: Counts


@dataclass(frozen=True)
class Block:
    """The rows of some patterns. The first column of each array is an index into `summaries`.

    A table's rows come as an array of machine integers and, for patterns of 2^63 states or more,
    an array of Python integers.
    """

    summaries: list[Row]  # pattern, n_states, n_terms, n_levels, hund_term, κ2, κ4, κ6 of M_J
    projections: list[Counts]  # index, 2 M_S, M_L, count
    terms: list[Counts]  # index, 2S, L, count
    levels: list[Counts]  # index, 2J, count
    cumulant_values: list[float]  # For each pattern, one for each of STORED_ORDERS.
    cumulant_texts: list[str]


def row_bound(l_max: int, two_s_max: int) -> int:
    """At most how many rows a pattern of this extent has. NumPy arrays work too."""
    spins = two_s_max // 2 + 1
    return 2 * (l_max + 1) * spins + l_max + spins + len(STORED_ORDERS) + 1


def pattern_row_bound(pattern: Pattern) -> int:
    return row_bound(*extent(pattern))


def stacks(patterns: Sequence[Pattern]) -> Iterator[Stack]:
    """Every pattern in one stack or another. Only so many cells wait to be stacked at a time."""
    groups: _Groups = defaultdict(list)
    cells = 0
    for place, pattern in enumerate(patterns):
        p = quadrant(pattern)
        odd = sum([electrons for _, electrons in pattern]) % 2
        groups[odd, len(p), p.shape[1].bit_length(), p.dtype.hasobject].append((place, p))
        if (cells := cells + p.size) > _MOST_CELLS:
            yield from _stacked(groups)
            groups, cells = defaultdict(list), 0
    yield from _stacked(groups)


def _stacked(groups: _Groups) -> Iterator[Stack]:
    for (odd, spins, _, _), members in groups.items():
        widest = max(p.shape[1] for _, p in members)
        stacked = np.zeros((len(members), spins, widest), dtype=members[0][1].dtype)
        for i, (_, p) in enumerate(members):
            stacked[i, :, : p.shape[1]] = p
        q = term_counts(stacked)
        yield Stack([place for place, _ in members], odd, stacked, q, level_counts(q, odd))


def totals(patterns: Sequence[Pattern], stacked: Iterable[Stack] | None = None) -> list[Row]:
    """n_states, n_terms, n_levels, hund_term, and κ2, κ4, κ6 of M_J, for each pattern."""
    rows: list[Row] = [()] * len(patterns)
    for stack in stacks(patterns) if stacked is None else stacked:
        _, spins, ls = stack.q.shape
        hund_l = ls - 1 - (stack.q[:, -1, ::-1] != 0).argmax(axis=1)
        for place, n_terms, n_levels, l in zip(
            stack.places,
            stack.q.sum(axis=(1, 2)).tolist(),
            stack.levels.sum(axis=1).tolist(),
            hund_l.tolist(),
            strict=True,
        ):
            pattern, hund = patterns[place], format_term(l, 2 * (spins - 1) + stack.odd)
            rows[place] = (count_states(pattern), n_terms, n_levels, hund, *j_kappas(pattern))
    return rows


def compute_block(keys: Sequence[str]) -> Block:
    """The rows of the patterns with these spellings."""
    patterns = [read_pattern(key) for key in keys]
    stacked = list(stacks(patterns))
    summaries = [(key, *row) for key, row in zip(keys, totals(patterns, stacked), strict=True)]
    kappas = [kappa for pattern in patterns for kappa in stored_cumulants(pattern)]
    return Block(
        summaries,
        _in_order([_non_zero_rows(stack.p, stack) for stack in stacked]),
        _in_order([_non_zero_rows(stack.q, stack) for stack in stacked]),
        _in_order([_non_zero_rows(stack.levels, stack) for stack in stacked]),
        list(map(nearest_float, kappas)),
        list(map(str, kappas)),
    )


def _non_zero_rows(counts: Counts, stack: Stack) -> Counts:
    where = counts.nonzero()
    columns = [np.array(stack.places)[where[0]], 2 * where[1] + stack.odd, *where[2:]]
    return np.column_stack([*columns, counts[where]])


def _in_order(pieces: list[Counts]) -> list[Counts]:
    """Rows in the order of the table's key, in which a B-tree takes them fastest."""
    joined = []
    for wide in (False, True):
        if alike := [piece for piece in pieces if piece.dtype.hasobject == wide]:
            rows = np.concatenate(alike)
            if not wide and rows[:, -1].max() < 2**31:  # Half as much to send between processes.
                rows = rows.astype(np.int32)
            joined.append(rows.take(rows[:, 0].argsort(kind="stable"), axis=0))
    return joined
