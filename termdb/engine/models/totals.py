"""The levels and terms of a set of configurations of one ion, by parity."""

from collections import Counter
from collections.abc import Iterable, Mapping
from math import comb

import numpy as np

from termdb.common.iteration import chunks
from termdb.engine.counts.block import stacks
from termdb.engine.counts.terms import term_counts
from termdb.engine.models.diagram import Diagram, Layer, each, fill_l_max, longest
from termdb.engine.models.polynomials import Packing, check_work, product_seconds
from termdb.engine.models.pool import Fill
from termdb.engine.packing import ONE, ZERO, Counts, Packed, slot_width
from termdb.notation import Pattern
from termdb.notation.configuration import PARITIES, count_states

BlockCounts = Counter[tuple[str, int]]  # (parity, 2J) → levels
TermCounts = Counter[tuple[str, int, int]]  # (parity, 2S, L) → terms


def count_blocks(diagram: Diagram) -> BlockCounts:
    """Q(J) = P(M_J = J) − P(M_J = J+1)."""
    blocks: BlockCounts = Counter()
    packing, distributions = _distributions(diagram, 1, "levels")
    for parity, value in distributions.items():
        p, odd = packing.upper_half(value), packing.reach(value) % 2
        blocks.update(_as_blocks(parity, p[:-1] - p[1:], odd))
    return blocks


def count_terms(diagram: Diagram) -> TermCounts:
    """Q(L,S), from the quadrant of P(M_L, M_S)."""
    terms: TermCounts = Counter()
    two_s_max = diagram.extent[1]
    packing, distributions = _distributions(diagram, two_s_max + 1, "terms")
    for parity, value in distributions.items():
        terms.update(_as_terms(parity, term_counts(packing.quadrant(value)), two_s_max % 2))
    return terms


def sum_patterns(members: Mapping[tuple[Pattern, str], int]) -> tuple[BlockCounts, TermCounts]:
    """The same for listed configurations, given how many have each pattern and parity."""
    blocks: BlockCounts = Counter()
    terms: TermCounts = Counter()
    for patterns in chunks(sorted({pattern for pattern, _ in members}), 2_000):
        bound = max(map(count_states, patterns)) * sum(members.values())
        for stack in stacks(patterns):
            for parity in PARITIES:
                times = [members.get((patterns[i], parity), 0) for i in stack.indices]
                weights = np.array(times, dtype=np.int64 if bound < 2**63 else object)
                blocks.update(_as_blocks(parity, weights @ stack.levels, stack.odd))
                terms.update(_as_terms(parity, np.tensordot(weights, stack.q, 1), stack.odd))
    return blocks, terms


def _as_blocks(parity: str, q: Counts, odd: int) -> dict[tuple[str, int], int]:
    return {(parity, 2 * i + odd): count for i, count in enumerate(q.tolist()) if count}


def _as_terms(parity: str, q: Counts, odd: int) -> dict[tuple[str, int, int], int]:
    return {
        (parity, 2 * k + odd, l): count
        for k, row in enumerate(q.tolist())
        for l, count in enumerate(row)
        if count
    }


def _distributions(diagram: Diagram, stride: int, what: str) -> tuple[Packing, dict[str, Packed]]:
    """For each parity that occurs, the sum over paths of the product of their distributions."""
    states = diagram.total(lambda pool, fill: comb(pool.capacity, fill.electrons))
    packing = Packing(slot_width(states), stride)
    if not states:
        return packing, {}
    _check_work(diagram, packing, f"counting the {what} of this model")

    def weights(layer: Layer) -> dict[Fill, tuple[int, Packed]]:
        found = packing.of_fills(layer.pool, layer.fills)
        return {fill: (fill.odd, value) for fill, value in found.items()}

    def join(edges: Iterable[tuple[tuple[int, Packed], list[Packed]]]) -> list[Packed]:
        sums = [ZERO, ZERO]
        for (odd, weight), rest in edges:
            for parity, value in enumerate(rest):
                if value:
                    sums[parity ^ odd] = packing.add(sums[parity ^ odd], weight * value)
        return sums

    found = zip(PARITIES, diagram.fold(weights, join, [ONE, ZERO]), strict=True)
    return packing, {parity: value for parity, value in found if value}


def _check_work(diagram: Diagram, packing: Packing, what: str) -> None:
    seconds, held = 0.0, 0
    spins = 0 if packing.stride > 1 else diagram.extent[1] // 2
    reaches = diagram.sweep(each(fill_l_max), longest, 0)
    for layer, below in zip(reversed(diagram.layers), reaches, strict=False):
        sizes = [packing.bits(reach + spins) for reach in below]
        own = {fill: packing.bits(reach) for fill, reach in each(fill_l_max)(layer).items()}
        seconds += packing.fills_seconds(layer.pool, layer.fills)
        seconds += 2 * sum(product_seconds(own[f], sizes[i]) for n in layer.nodes for f, i in n)
        held = max(held, 4 * sum(sizes))
    check_work(what, seconds, held)
