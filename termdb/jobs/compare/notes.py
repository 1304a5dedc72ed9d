"""The remarks on a comparison of one ion: what in it needs the user's eye."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from statistics import median

from termdb.common.wording import counted
from termdb.formats.entries import LINES_SHOWN, format_lines
from termdb.jobs.compare.pairs import LevelPair, MatchedBy

# Without a ground level, the zeros are taken to differ if so many pairs share an offset that is
# this many times their scatter.
_FEWEST_FOR_AN_OFFSET = 3
_OFFSET_PER_SCATTER = 20
# Below this, in cm⁻¹, an energy counts as zero.
_NEGLIGIBLE = 1e-3


def notes_on(pairs: Sequence[LevelPair]) -> Iterator[str]:
    """Yield a sentence for each thing that makes the differences hard to interpret."""
    matched = [pair for pair in pairs if pair.matched_by]
    comparable = [pair for pair in matched if pair.difference is not None]
    yield from _note_on_zeros(comparable)

    crossed = _out_of_order(comparable)
    if crossed:
        yield (
            f"label and energy order disagree in {counted(len(crossed), 'pair')}: levels of one "
            f"configuration and J lie in another order in A than in B ({_lines(crossed)})"
        )
    with_offset = [
        pair
        for pair in matched
        if pair.a and pair.b and pair.a.unknown_offset != pair.b.unknown_offset
    ]
    if with_offset:
        yield (
            f"no difference is given for {counted(len(with_offset), 'pair')} in which one energy "
            f"has an unknown offset, such as +x, that the other lacks ({_lines(with_offset)})"
        )


def format_energy(energy: float) -> str:
    """Write an energy in cm⁻¹ for people: to a whole number if it is large."""
    if abs(energy) >= 1000:
        return f"{energy:,.0f}"
    return f"{energy:.4g}"


def _note_on_zeros(comparable: list[LevelPair]) -> Iterator[str]:
    for pair in sorted(comparable, key=lambda pair: pair.energy or 0.0):
        energy_a, energy_b = _energies(pair)
        if min(abs(energy_a), abs(energy_b)) > _NEGLIGIBLE or (pair.a and pair.a.unknown_offset):
            continue
        if abs(energy_b - energy_a) > _NEGLIGIBLE:
            yield (
                f"the zeros of energy differ: one level lies at {format_energy(energy_a)} cm-1 in "
                f"A, and at {format_energy(energy_b)} cm-1 in B ({_lines([pair])}). The "
                "differences are not corrected for that"
            )
        return

    differences = [pair.difference or 0.0 for pair in comparable]
    if len(differences) < _FEWEST_FOR_AN_OFFSET:
        return
    offset = median(differences)
    scatter = median(abs(difference - offset) for difference in differences)
    if abs(offset) > max(_OFFSET_PER_SCATTER * scatter, _NEGLIGIBLE):
        yield (
            f"the zeros of energy may differ: B minus A is about {format_energy(offset)} cm-1 for "
            "most levels. The differences are not corrected for that"
        )


def _out_of_order(comparable: list[LevelPair]) -> list[LevelPair]:
    """Return the pairs by label that cross another certain pair of their configuration and J."""
    groups = defaultdict(list)
    for pair in comparable:
        if pair.a and pair.matched_by != MatchedBy.ENERGY:
            groups[pair.configuration, pair.two_j, pair.a.unknown_offset].append(pair)
    crossed = []
    for group in groups.values():
        if len(group) > 1:
            crossed += _crossing(group)
    return [pair for pair in crossed if pair.matched_by == MatchedBy.LABEL]


def _crossing(group: list[LevelPair]) -> list[LevelPair]:
    """Return the pairs that lie above some other pair in one list, and below it in the other."""
    group.sort(key=_energies)
    energies_b = [_energies(pair)[1] for pair in group]
    positions = set()
    highest_before = -math.inf
    for position, energy in enumerate(energies_b):
        if energy < highest_before:
            positions.add(position)
        highest_before = max(highest_before, energy)
    lowest_after = math.inf
    for position, energy in reversed(list(enumerate(energies_b))):
        if energy > lowest_after:
            positions.add(position)
        lowest_after = min(lowest_after, energy)
    return [group[position] for position in sorted(positions)]


def _energies(pair: LevelPair) -> tuple[float, float]:
    assert pair.a and pair.b and pair.a.energy_cm is not None and pair.b.energy_cm is not None
    return pair.a.energy_cm, pair.b.energy_cm


def _lines(pairs: Sequence[LevelPair]) -> str:
    """Say where the first few pairs are, as in `lines 4, 7 of A; lines 5, 9 of B`."""
    lines = sorted((pair.a.line, pair.b.line) for pair in pairs if pair.a and pair.b)
    in_a = format_lines([line for line, _ in lines], LINES_SHOWN)
    in_b = format_lines([line for _, line in lines], LINES_SHOWN)
    return f"{in_a} of A; {in_b} of B"
