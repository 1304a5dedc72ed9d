"""The pairs that are guessed from their energies, once the certain ones are known."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Sequence
from statistics import median
from typing import NamedTuple

from termdb.db.lists.level import ListLevel
from termdb.jobs.compare.alignment import Positions, align, coincidences
from termdb.jobs.compare.meanings import labels_contradict
from termdb.jobs.compare.pairs import Candidates, LevelGroup, LevelPair, MatchedBy

_NEIGHBOURS = 5  # On each side of a configuration that has no certain pair of its own.
# Two energies are close if they differ by no more than this share of that in A.
_CLOSE = 0.01

_Aligner = Callable[[Sequence[float], Sequence[float]], list[Positions]]


class Shifts:
    """How far the energies of list B lie above those of list A, as the certain pairs show."""

    def __init__(self, certain: Sequence[LevelPair]) -> None:
        by_configuration = defaultdict(list)
        points = []
        for pair in certain:
            difference = pair.difference
            if difference is not None and pair.energy is not None:
                by_configuration[pair.configuration].append(difference)
                points.append((pair.energy, difference))
        points.sort()
        self._energies = [energy for energy, _ in points]
        self._differences = [difference for _, difference in points]
        self._medians = {name: median(own) for name, own in by_configuration.items()}

    def at(self, configuration: str | None, energy: float) -> float:
        """Return the configuration's median difference, or else that of the pairs near `energy`."""
        if configuration in self._medians:
            return self._medians[configuration]
        if not self._energies:
            return 0.0
        place = bisect_left(self._energies, energy)
        return median(self._differences[max(0, place - _NEIGHBOURS) : place + _NEIGHBOURS])


class _GuessedPair(NamedTuple):
    a: ListLevel
    b: ListLevel
    is_close: bool


def pair_by_energy(group: LevelGroup, shifts: Shifts) -> None:
    """Pair levels whose labels agree, and then those left over, by their nearest energies."""
    if group.configuration is None or group.is_finished:
        return
    # A label that would need a distant partner may be wrong, so the others get their turn first.
    for alike in group.alike:
        for guess in _guesses(group.unpaired(alike), group.configuration, shifts, align):
            if guess.is_close:
                group.add(guess.a, guess.b, MatchedBy.ENERGY)
    for guess in _guesses(group.unpaired(), group.configuration, shifts, align):
        if guess.is_close or not labels_contradict(guess.a, guess.b):
            group.add(guess.a, guess.b, MatchedBy.ENERGY)
    for alike in group.alike:
        for guess in _guesses(group.unpaired(alike), group.configuration, shifts, align):
            group.add(guess.a, guess.b, MatchedBy.ENERGY)


def pair_the_unassigned(rest: LevelGroup, shifts: Shifts) -> None:
    """Pair the levels that lack a configuration, a J or an energy, where there is good reason.

    `rest` has every level that is still unpaired. Theory knows nothing of such a level. So its
    partner must be written exactly alike, or have an energy that coincides with its own.
    """
    rest.levels.a.sort(key=lambda level: level.energy_cm or 0.0)
    rest.levels.b.sort(key=lambda level: level.energy_cm or 0.0)
    for alike in rest.levels.split(_as_written).values():
        for guess in _guesses(alike, None, shifts, align):
            if guess.is_close:
                rest.add(guess.a, guess.b, MatchedBy.ENERGY)
        if alike.a[0].energy_cm is None and len(alike.a) == len(alike.b):
            for a, b in zip(alike.a, alike.b, strict=True):
                rest.add(a, b, MatchedBy.ENERGY)

    if all(_is_assigned(level) for level in (*rest.levels.a, *rest.levels.b)):
        return
    for key in (_two_j, _configuration, _nothing):
        for levels in rest.unpaired().split(key).values():
            for guess in _guesses(levels, None, shifts, coincidences):
                if guess.is_close and _may_be_one_level(guess.a, guess.b):
                    rest.add(guess.a, guess.b, MatchedBy.ENERGY)


def _guesses(
    levels: Candidates, configuration: str | None, shifts: Shifts, aligner: _Aligner
) -> Iterator[_GuessedPair]:
    """Yield the pairs that `aligner` makes of the levels that have energies."""
    levels_a = [level for level in levels.a if level.energy_cm is not None]
    levels_b = [level for level in levels.b if level.energy_cm is not None]
    if not levels_a or not levels_b:
        return
    energies_a = [level.energy_cm or 0.0 for level in levels_a]
    shift = shifts.at(configuration, median(energies_a))
    energies_b = [(level.energy_cm or 0.0) - shift for level in levels_b]
    for a, b in aligner(energies_a, energies_b):
        is_close = abs(energies_b[b] - energies_a[a]) <= _CLOSE * abs(energies_a[a])
        yield _GuessedPair(levels_a[a], levels_b[b], is_close)


def _as_written(level: ListLevel) -> Hashable:
    return (
        level.configuration,
        level.two_j,
        level.standard_parentage or level.parentage,
        level.standard_term or level.term,
        level.unknown_offset,
        level.energy_cm is None,
    )


def _two_j(level: ListLevel) -> int | None:
    return level.two_j


def _configuration(level: ListLevel) -> str | None:
    return level.configuration


def _nothing(level: ListLevel) -> None:
    return None


def _is_assigned(level: ListLevel) -> bool:
    return level.configuration is not None and level.two_j is not None


def _may_be_one_level(a: ListLevel, b: ListLevel) -> bool:
    """Return whether one level lacks a configuration or J, and nothing that both give differs."""
    if _is_assigned(a) and _is_assigned(b):
        return False
    for own, other in (
        (a.configuration, b.configuration),
        (a.two_j, b.two_j),
        (a.parity, b.parity),
    ):
        if own is not None and other is not None and own != other:
            return False
    return not labels_contradict(a, b)
