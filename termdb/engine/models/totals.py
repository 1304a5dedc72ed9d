"""The levels and terms of a set of configurations of one ion, by parity."""

from collections import Counter
from collections.abc import Iterable, Mapping
from math import comb

import numpy as np

from termdb.common.iteration import chunks
from termdb.common.progress import with_progress, with_progress_to
from termdb.engine.counts.block import stacks
from termdb.engine.counts.terms import term_counts
from termdb.engine.models.diagram import Diagram, Layer, fill_l_max, largest_sum, layer_weights
from termdb.engine.models.polynomials import Packing, check_work, product_seconds
from termdb.engine.models.pool import Fill
from termdb.engine.packing import ONE, ZERO, Counts, Packed, slot_width
from termdb.notation import Pattern
from termdb.notation.configuration import PARITIES, count_states

# The number of levels for each (parity, 2J).
BlockCounts = Counter[tuple[str, int]]
# The number of terms for each (parity, 2S, L).
TermCounts = Counter[tuple[str, int, int]]


def count_blocks(diagram: Diagram) -> BlockCounts:
    """Return Q(J) = P(M_J = J) − P(M_J = J+1) for each parity, summed over a diagram's members."""
    blocks: BlockCounts = Counter()
    packing, distributions = _distributions(diagram, stride=1, quantity="levels")
    for parity, distribution in distributions.items():
        p = packing.upper_half(distribution)
        odd = packing.two_x_max(distribution) % 2
        blocks.update(_as_blocks(parity, p[:-1] - p[1:], odd))
    return blocks


def count_terms(diagram: Diagram) -> TermCounts:
    """Return Q(L,S) for each parity, summed over a diagram's members."""
    terms: TermCounts = Counter()
    _, two_s_max = diagram.extent
    packing, distributions = _distributions(diagram, stride=two_s_max + 1, quantity="terms")
    for parity, distribution in distributions.items():
        q = term_counts(packing.quadrant(distribution))
        terms.update(_as_terms(parity, q, two_s_max % 2))
    return terms


def sum_patterns(members: Mapping[tuple[Pattern, str], int]) -> tuple[BlockCounts, TermCounts]:
    """Return Q(J) and Q(L,S) for each parity, summed over configurations that are listed.

    `members` gives the number of configurations that have each (pattern, parity).
    """
    blocks: BlockCounts = Counter()
    terms: TermCounts = Counter()
    n_members = sum(members.values())
    distinct = sorted({pattern for pattern, _ in members})
    for patterns in chunks(with_progress("counting levels", distinct), 2_000):
        largest_possible_sum = max(map(count_states, patterns)) * n_members
        dtype = np.int64 if largest_possible_sum < 2**63 else object
        for stack in stacks(patterns):
            for parity in PARITIES:
                repeats = [members.get((patterns[index], parity), 0) for index in stack.indices]
                weights = np.array(repeats, dtype=dtype)
                blocks.update(_as_blocks(parity, weights @ stack.levels, stack.odd))
                terms.update(_as_terms(parity, np.tensordot(weights, stack.q, 1), stack.odd))
    return blocks, terms


def _as_blocks(parity: str, levels: Counts, odd: int) -> dict[tuple[str, int], int]:
    return {
        (parity, 2 * index + odd): count for index, count in enumerate(levels.tolist()) if count
    }


def _as_terms(parity: str, q: Counts, odd: int) -> dict[tuple[str, int, int], int]:
    terms = {}
    for spin_index, row in enumerate(q.tolist()):
        for l, count in enumerate(row):
            if count:
                terms[parity, 2 * spin_index + odd, l] = count
    return terms


def _distributions(
    diagram: Diagram, stride: int, quantity: str
) -> tuple[Packing, dict[str, Packed]]:
    """Return Σ over paths of Π over edges of their distributions, for each parity that occurs.

    The result comes with its packing. `quantity` names what is counted, for an error message.
    """
    n_states = diagram.total(lambda pool, fill: comb(pool.capacity, fill.electrons))
    packing = Packing(slot_width(n_states), stride)
    if not n_states:
        return packing, {}
    _check_work(diagram, packing, f"counting the {quantity} of this model")

    # The weight of an edge is its parity, as 0 or 1, and its distribution. The value of a node is
    # a list of two distributions: those of the even and of the odd paths from it to the end.
    def weights(layer: Layer) -> dict[Fill, tuple[int, Packed]]:
        distributions = packing.fill_distributions(layer.pool, layer.fills)
        return {fill: (fill.odd, distribution) for fill, distribution in distributions.items()}

    def join(edges: Iterable[tuple[tuple[int, Packed], list[Packed]]]) -> list[Packed]:
        sums = [ZERO, ZERO]
        for (edge_parity, edge_distribution), target in edges:
            for rest_parity, rest_distribution in enumerate(target):
                if rest_distribution:
                    parity = (edge_parity + rest_parity) % 2
                    sums[parity] = packing.add(sums[parity], edge_distribution * rest_distribution)
        return sums

    sweep = diagram.sweep(weights, join, [ONE, ZERO])
    for values in with_progress_to(len(diagram.layers) + 1, f"counting {quantity}", sweep):
        of_first_node = values[0]
    by_parity = zip(PARITIES, of_first_node, strict=True)
    return packing, {parity: distribution for parity, distribution in by_parity if distribution}


def _check_work(diagram: Diagram, packing: Packing, what: str) -> None:
    """Estimate the time and the memory that `_distributions` needs, and refuse too much."""
    # In a distribution of M_J the spins add to the length. A larger stride already includes them.
    s_max = 0
    if packing.stride == 1:
        _, two_s_max = diagram.extent
        s_max = two_s_max // 2

    seconds = 0.0
    most_bits_held = 0
    l_max_by_layer = diagram.sweep(layer_weights(fill_l_max), largest_sum, 0)
    for layer, target_l_maxes in zip(reversed(diagram.layers), l_max_by_layer, strict=False):
        fills = layer.fills
        target_bits = [packing.bits(l_max + s_max) for l_max in target_l_maxes]
        fill_bits = {fill: packing.bits(fill_l_max(layer.pool, fill)) for fill in fills}
        seconds += packing.fill_seconds(layer.pool, fills)
        for node in layer.nodes:
            for fill, target in node:
                # An edge needs one product for each parity.
                seconds += 2 * product_seconds(fill_bits[fill], target_bits[target])
        # Two layers are in memory at a time, each with two parities.
        most_bits_held = max(most_bits_held, 4 * sum(target_bits))
    check_work(what, seconds, most_bits_held)
