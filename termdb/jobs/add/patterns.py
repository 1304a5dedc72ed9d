"""Find the distinct patterns of a set of configurations, without listing the configurations.

Each open subshell gets a 64-bit *code*, and a pattern's code is the sum of its subshells' codes.
From the lowest bits up, a code has three fields:

    2 S_max    these add up to the pattern's own 2 S_max
    L_max      these add up to the pattern's own L_max
    a tag      random bits, which tell apart patterns with the same L_max and S_max

A set of configurations then has one code for each of its patterns, and the codes of two
independent parts combine by adding every pair.
"""

import random
from collections import defaultdict
from collections.abc import Iterable
from functools import cache

import numpy as np
from numpy.typing import NDArray

from termdb.engine.models.diagram import Diagram, Layer
from termdb.engine.models.pool import Fill
from termdb.notation.size import subshell_l_max
from termdb.notation.subshell import capacity

_SPIN_BITS = 10
_L_BITS = 20
_TAG_BITS = 34

PatternCodes = NDArray[np.uint64]


def pattern_extents(diagram: Diagram) -> tuple[NDArray[np.uint64], NDArray[np.uint64]]:
    """Return the arrays of L_max and of 2 S_max, with an element for each distinct pattern."""
    codes = diagram.fold(_layer_codes, _join, _no_open_subshells())
    l_max = (codes >> _SPIN_BITS) % (1 << _L_BITS)
    two_s_max = codes % (1 << _SPIN_BITS)
    return l_max, two_s_max


def _no_open_subshells() -> PatternCodes:
    return np.zeros(1, dtype=np.uint64)


@cache
def _subshell_code(l: int, occupation: int) -> np.uint64:
    active = min(occupation, capacity(l) - occupation)  # Holes have the same counts as electrons.
    if active == 0:
        return np.uint64(0)
    tag = random.Random(l * 10_000 + active).getrandbits(_TAG_BITS)
    code = tag << (_L_BITS + _SPIN_BITS)
    code |= subshell_l_max(l, active) << _SPIN_BITS
    code |= active
    return np.uint64(code)


def _distinct(pieces: list[PatternCodes]) -> PatternCodes:
    """Return the codes that occur in any of the arrays, each once."""
    codes = np.sort(np.concatenate(pieces))
    differs_from_previous = np.concatenate([[True], codes[1:] != codes[:-1]])
    return codes.compress(differs_from_previous)


def _join(edges: Iterable[tuple[PatternCodes, PatternCodes]]) -> PatternCodes:
    """Return the codes of a node of the diagram. Each edge has its own codes and those below it."""
    return _distinct([np.add.outer(own, below).ravel() for own, below in edges])


def _layer_codes(layer: Layer) -> dict[Fill, PatternCodes]:
    """Return the codes of each way to fill a layer's pool, adding its subshells one at a time."""
    pool, fills = layer.pool, layer.fills
    most_electrons = max(map(pool.active, fills))
    # The codes that the subshells so far can give, by their electrons and their parity.
    ways: dict[tuple[int, int], list[PatternCodes]] = defaultdict(list)
    ways[0, 0].append(_no_open_subshells())
    for l, n_subshells in sorted(pool.ls.items()):
        for _ in range(min(n_subshells, most_electrons)):
            with_room = [(placed, odd) for placed, odd in ways if placed < most_electrons]
            # The fullest come first, so that this subshell is not added to its own results.
            for placed, odd in sorted(with_room, reverse=True):
                codes = _distinct(ways[placed, odd])
                ways[placed, odd] = [codes]
                room = min(most_electrons - placed, capacity(l))
                for occupation in range(1, room + 1):
                    new_odd = (odd + occupation * l) % 2
                    ways[placed + occupation, new_odd].append(codes + _subshell_code(l, occupation))
    return {fill: _distinct(ways[pool.active(fill), fill.odd]) for fill in fills}
