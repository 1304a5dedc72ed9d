"""Pair two rising sequences of energies, so that the pairs keep the order of both."""

import math
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from typing import NamedTuple

# Two energies coincide if every other energy is this many times further from them.
_ISOLATION = 50


class Positions(NamedTuple):
    """The positions of two energies that are paired, one in each sequence."""

    a: int
    b: int


def align(energies_a: Sequence[float], energies_b: Sequence[float]) -> list[Positions]:
    """Return the pairs that keep the order and have the smallest total difference.

    As a rule, each energy of the shorter sequence gets a partner. But if most of them coincide
    with one, both lists are accurate. Those pairs then stand, so that a level that one list lacks
    does not push the others on to their neighbours.
    """
    fixed = coincidences(energies_a, energies_b)
    if 2 * len(fixed) < min(len(energies_a), len(energies_b)):
        fixed = []
    pairs = []
    start = Positions(0, 0)
    for stop in [*fixed, Positions(len(energies_a), len(energies_b))]:
        if start.a < stop.a and start.b < stop.b:
            between = _pair_all(energies_a[start.a : stop.a], energies_b[start.b : stop.b])
            pairs += [Positions(start.a + a, start.b + b) for a, b in between]
        pairs.append(stop)
        start = Positions(stop.a + 1, stop.b + 1)
    return pairs[:-1]


def coincidences(energies_a: Sequence[float], energies_b: Sequence[float]) -> list[Positions]:
    """Return the pairs of energies that are far closer to each other than to any third one."""
    if not energies_b:
        return []
    pairs = []
    for a, energy in enumerate(energies_a):
        b = bisect_left(energies_b, energy, hi=len(energies_b) - 1)
        if b > 0 and energy - energies_b[b - 1] < energies_b[b] - energy:
            b -= 1
        margin = _ISOLATION * abs(energies_b[b] - energy)
        if margin < _room(energies_a, a) and margin < _room(energies_b, b):
            pairs.append(Positions(a, b))
    return pairs


def _room(energies: Sequence[float], position: int) -> float:
    """Return the distance from an energy to its nearest neighbour in the same sequence."""
    room = math.inf
    if position > 0:
        room = energies[position] - energies[position - 1]
    if position + 1 < len(energies):
        room = min(room, energies[position + 1] - energies[position])
    return room


def _pair_all(
    energies_a: Sequence[float], energies_b: Sequence[float]
) -> Iterator[tuple[int, int]]:
    """Pair every energy of the shorter sequence, with the smallest total difference."""
    if len(energies_a) <= len(energies_b):
        return enumerate(_best_partners(energies_a, energies_b))
    return zip(_best_partners(energies_b, energies_a), range(len(energies_b)), strict=True)


def _best_partners(shorter: Sequence[float], longer: Sequence[float]) -> list[int]:
    """Return the position in `longer` of the partner of each energy in `shorter`.

    Let H(E) be how many more energies `longer` has up to E than `shorter` has, and let R(E) be how
    many of them get no partner. The total difference is the integral of |H − R| over E. That is a
    sum with one term for each k from 1 to the surplus of `longer`. The term depends only on where
    R reaches k, and its minimum is at one of the energies where H rises to k. So a single pass
    finds all the energies to leave out.
    """
    surplus = len(longer) - len(shorter)
    if not surplus:
        return list(range(len(longer)))
    steps = [(energy, +1, position) for position, energy in enumerate(longer)]
    steps += [(energy, -1, position) for position, energy in enumerate(shorter)]
    steps.sort()

    # Each of these is by k. A cost is measured from that of the first energy where H rises to k.
    last_crossing: dict[int, float] = {}
    cost: dict[int, float] = {}
    lowest_cost: dict[int, float] = {}
    left_out: dict[int, int] = {}
    height = 0
    for energy, step, position in steps:
        k = max(height, height + step)
        height += step
        if not 1 <= k <= surplus:
            continue
        # Waiting costs more while H is at least k, and costs less while H is below k.
        waited = energy - last_crossing.get(k, energy)
        cost[k] = cost.get(k, 0.0) - step * waited
        last_crossing[k] = energy
        if step > 0 and cost[k] < lowest_cost.get(k, math.inf):
            lowest_cost[k] = cost[k]
            left_out[k] = position
    unpaired = set(left_out.values())
    return [position for position in range(len(longer)) if position not in unpaired]
