"""The counts of many patterns at once, as the rows that a database stores.

For one pattern, calling NumPy takes longer than the arithmetic. So the quadrants of patterns that
have about the same size are padded with zeros and stacked, and each call handles a whole stack.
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

# At most about so many cells wait in memory to be stacked.
_MAX_WAITING_CELLS = 1_000_000

# The quadrants that wait to be stacked. Each group maps the index of a pattern to its quadrant.
_WaitingGroups = dict[tuple[int, int, int, bool], dict[int, Counts]]


@dataclass(frozen=True)
class Stack:
    """The counts of several patterns, stacked along the first axis of each array.

    Attributes
    ----------
    indices
        The position of each of these patterns in the list that was given to `stacks`.
    odd
        1 if these patterns have an odd number of electrons, and else 0.
    p, q, levels
        The quadrants of P, the arrays Q(L,S) and the arrays Q(J), all padded with zeros.
    """

    indices: list[int]
    odd: int
    p: Counts
    q: Counts
    levels: Counts


@dataclass(frozen=True)
class PatternBlock:
    """The rows that a database stores for a batch of patterns.

    The rows of one table come in up to two arrays. The first holds machine integers. The second
    holds Python integers, for the patterns that have 2^63 states or more. In both, the first column
    is the index of the pattern in `summaries`.

    Attributes
    ----------
    summaries
        For each pattern: its name, n_states, n_terms, n_levels, hund_term, and κ2, κ4, κ6 of M_J.
    projections
        Arrays with the columns index, 2 M_S, M_L and number of states.
    terms
        Arrays with the columns index, 2S, L and number of terms.
    levels
        Arrays with the columns index, 2J and number of levels.
    cumulant_values
        For each pattern in turn, one cumulant for each of `STORED_ORDERS`.
    cumulant_texts
        The same cumulants as exact fractions.
    """

    summaries: list[Row]
    projections: list[Counts]
    terms: list[Counts]
    levels: list[Counts]
    cumulant_values: list[float]
    cumulant_texts: list[str]


def row_bound(l_max: int, two_s_max: int) -> int:
    """Return an upper bound on the stored rows of a pattern that has this L_max and 2 S_max.

    The arguments may also be NumPy arrays.
    """
    n_spins = two_s_max // 2 + 1
    projection_and_term_rows = 2 * (l_max + 1) * n_spins
    level_rows = l_max + n_spins
    return projection_and_term_rows + level_rows + len(STORED_ORDERS) + 1


def pattern_row_bound(pattern: Pattern) -> int:
    """Return an upper bound on the rows that a database stores for a pattern."""
    return row_bound(*extent(pattern))


def stacks(patterns: Sequence[Pattern]) -> Iterator[Stack]:
    """Compute P, Q(L,S) and Q(J) of the patterns, and yield them in stacks of similar shape."""
    groups: _WaitingGroups = defaultdict(dict)
    waiting_cells = 0
    for index, pattern in enumerate(patterns):
        p = quadrant(pattern)
        odd = sum([electrons for _, electrons in pattern]) % 2
        n_spins, n_ls = p.shape
        # Grouping by the bit length means that padding at most doubles the width of a quadrant.
        groups[odd, n_spins, n_ls.bit_length(), p.dtype.hasobject][index] = p
        waiting_cells += p.size
        if waiting_cells > _MAX_WAITING_CELLS:
            yield from _stack_groups(groups)
            groups = defaultdict(dict)
            waiting_cells = 0
    yield from _stack_groups(groups)


def _stack_groups(groups: _WaitingGroups) -> Iterator[Stack]:
    for (odd, n_spins, _, _), members in groups.items():
        quadrants = list(members.values())
        widest = max(p.shape[1] for p in quadrants)
        stacked = np.zeros((len(quadrants), n_spins, widest), dtype=quadrants[0].dtype)
        for position, p in enumerate(quadrants):
            stacked[position, :, : p.shape[1]] = p
        q = term_counts(stacked)
        yield Stack(list(members), odd, stacked, q, level_counts(q, odd))


def totals(patterns: Sequence[Pattern], stacked: Iterable[Stack] | None = None) -> list[Row]:
    """Return a row for each pattern: n_states, n_terms, n_levels, hund_term, and κ2, κ4, κ6 of M_J.

    A caller that already has the stacks of the patterns can pass them as `stacked`.
    """
    if stacked is None:
        stacked = stacks(patterns)
    rows: list[Row] = [()] * len(patterns)
    for stack in stacked:
        _, n_spins, n_ls = stack.q.shape
        # Hund's term is the last cell that is not zero in the row of the highest spin.
        hund_two_s = 2 * (n_spins - 1) + stack.odd
        trailing_zeros = (stack.q[:, -1, ::-1] != 0).argmax(axis=1)
        hund_ls = n_ls - 1 - trailing_zeros
        for index, n_terms, n_levels, hund_l in zip(
            stack.indices,
            stack.q.sum(axis=(1, 2)).tolist(),
            stack.levels.sum(axis=1).tolist(),
            hund_ls.tolist(),
            strict=True,
        ):
            pattern = patterns[index]
            hund_term = format_term(hund_l, hund_two_s)
            rows[index] = (count_states(pattern), n_terms, n_levels, hund_term, *j_kappas(pattern))
    return rows


def compute_block(keys: Sequence[str]) -> PatternBlock:
    """Compute the stored rows of the patterns that have these names, such as `d2 f3`."""
    patterns = [read_pattern(key) for key in keys]
    stacked = list(stacks(patterns))
    summaries = [(key, *row) for key, row in zip(keys, totals(patterns, stacked), strict=True)]
    kappas: list[object] = []
    for pattern in patterns:
        kappas += stored_cumulants(pattern)
    return PatternBlock(
        summaries=summaries,
        projections=_join_in_key_order([_non_zero_rows(stack.p, stack) for stack in stacked]),
        terms=_join_in_key_order([_non_zero_rows(stack.q, stack) for stack in stacked]),
        levels=_join_in_key_order([_non_zero_rows(stack.levels, stack) for stack in stacked]),
        cumulant_values=list(map(nearest_float, kappas)),
        cumulant_texts=list(map(str, kappas)),
    )


def _non_zero_rows(counts: Counts, stack: Stack) -> Counts:
    """Return a table row for each cell that is not zero in one of a stack's arrays."""
    cells = counts.nonzero()
    positions, spin_or_j, *l_if_any = cells
    pattern_indices = np.array(stack.indices)[positions]
    doubled = 2 * spin_or_j + stack.odd
    return np.column_stack([pattern_indices, doubled, *l_if_any, counts[cells]])


def _join_in_key_order(pieces: list[Counts]) -> list[Counts]:
    """Join the rows into one array of machine integers and one of Python integers.

    Each is sorted by the key of its table, because a database inserts sorted rows fastest.
    """
    joined = []
    for python_integers in (False, True):
        alike = [piece for piece in pieces if piece.dtype.hasobject == python_integers]
        if not alike:
            continue
        rows = np.concatenate(alike)
        if not python_integers and rows[:, -1].max() < 2**31:
            rows = rows.astype(np.int32)  # This halves the data that a worker process sends.
        # The rows of each pattern are already in order, and a stable sort keeps them so.
        by_pattern = rows[:, 0].argsort(kind="stable")
        joined.append(rows.take(by_pattern, axis=0))
    return joined
