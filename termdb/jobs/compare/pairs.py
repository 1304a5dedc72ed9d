"""A pair of levels, and the levels among which pairs are sought."""

import math
from collections import defaultdict
from collections.abc import Callable, Hashable
from enum import StrEnum
from typing import NamedTuple, TypeVar

from termdb.db.lists.level import ListLevel

Key = TypeVar("Key", bound=Hashable)

_DIGITS_KEPT = 13  # A change of unit leaves its rounding error in the digits after these.


class MatchedBy(StrEnum):
    """The evidence on which two levels were paired. Each member equals its name in lower case.

    Attributes
    ----------
    LABEL : str
        The label, as far as both lists write it, fits exactly one level on each side.
    ORDER : str
        Both lists hold every level that theory allows for this configuration and J, and for the
        term if both give one. So the order of the energies decides.
    ENERGY : str
        The levels have the nearest energies that keep the order. This is a guess.
    """

    LABEL = "label"
    ORDER = "order"
    ENERGY = "energy"


class LevelPair(NamedTuple):
    """A level of list A and its partner in list B, or a level that only one list has.

    Attributes
    ----------
    a, b : ListLevel or None
        The level in each list, or None in the list that lacks it.
    matched_by : {"label", "order", "energy"} or None
        Why the two were paired, or None if the level has no partner.
    difference : float or None
        The energy in B minus that in A, in cm⁻¹. It is None if an energy is missing, or has an
        unknown offset that the other lacks.
    """

    a: ListLevel | None
    b: ListLevel | None
    matched_by: MatchedBy | None = None
    difference: float | None = None

    @property
    def configuration(self) -> str | None:
        """The configuration, if either list gives it."""
        if self.a and self.a.configuration:
            return self.a.configuration
        return self.b.configuration if self.b else None

    @property
    def two_j(self) -> int | None:
        """Twice J, if either list gives it."""
        if self.a and self.a.two_j is not None:
            return self.a.two_j
        return self.b.two_j if self.b else None

    @property
    def energy(self) -> float | None:
        """The energy in list A in cm⁻¹, or that in list B if A gives none."""
        if self.a and self.a.energy_cm is not None:
            return self.a.energy_cm
        return self.b.energy_cm if self.b else None


def _difference(a: ListLevel, b: ListLevel) -> float | None:
    if a.energy_cm is None or b.energy_cm is None or a.unknown_offset != b.unknown_offset:
        return None
    largest = max(abs(a.energy_cm), abs(b.energy_cm), 1.0)
    decimals = _DIGITS_KEPT - math.ceil(math.log10(largest))
    return round(b.energy_cm - a.energy_cm, decimals) + 0.0  # The sum turns -0.0 into 0.0.


class Candidates(NamedTuple):
    """Levels of list A and of list B that may be partners, each in order of energy."""

    a: list[ListLevel]
    b: list[ListLevel]

    def split(self, key: Callable[[ListLevel], Key]) -> "dict[Key, Candidates]":
        """Divide the levels by a key. Leave out each key that only one list has."""
        parts_a = defaultdict(list)
        parts_b = defaultdict(list)
        for level in self.a:
            parts_a[key(level)].append(level)
        for level in self.b:
            parts_b[key(level)].append(level)
        return {key: Candidates(a, parts_b[key]) for key, a in parts_a.items() if key in parts_b}


class LevelGroup:
    """The levels of one configuration and J in both lists, and the pairs made of them so far.

    `alike` has the sets of levels whose labels agree, but do not tell them apart.
    """

    def __init__(self, configuration: str | None, two_j: int | None, levels: Candidates) -> None:
        self.configuration = configuration
        self.two_j = two_j
        self.levels = levels
        self.pairs: list[LevelPair] = []
        self.alike: list[Candidates] = []
        self._paired: set[int] = set()

    @property
    def is_finished(self) -> bool:
        """Whether one of the lists has no level left."""
        return len(self.pairs) == min(len(self.levels.a), len(self.levels.b))

    def add(self, a: ListLevel, b: ListLevel, matched_by: MatchedBy) -> None:
        self.pairs.append(LevelPair(a, b, matched_by, _difference(a, b)))
        self._paired.update((id(a), id(b)))

    def unpaired(self, among: Candidates | None = None) -> Candidates:
        """Return the levels that have no partner yet, of the whole group or of a part of it."""
        levels = self.levels if among is None else among
        return Candidates(
            [level for level in levels.a if id(level) not in self._paired],
            [level for level in levels.b if id(level) not in self._paired],
        )
