"""Relativistic sub-configurations: electrons shared between j = ℓ − 1/2 and j = ℓ + 1/2."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import product
from math import prod

from termdb.common.integers import Integer, whole_or_none
from termdb.common.limits import MAX_SUBCONFIGURATIONS
from termdb.errors import LimitError, NotationError
from termdb.notation.configuration import Configuration
from termdb.notation.size import abridge
from termdb.notation.subshell import Subshell


def lower_occupations(subshell: Subshell) -> range:
    """How many of its electrons can have j = ℓ − 1/2, most first."""
    l, electrons = subshell.l, subshell.occupation
    return range(min(electrons, 2 * l), max(0, electrons - 2 * l - 2) - 1, -1)


@dataclass(frozen=True, slots=True, init=False)
class Subconfiguration:
    """A configuration with, for each subshell, its electrons in j = ℓ − 1/2.

    None stands for a subshell that is left whole, as 2p5 is in `2p5 3d+1`.
    """

    parent: Configuration
    lower: tuple[int | None, ...]

    def __init__(self, parent: Configuration, lower: Iterable[Integer | None]) -> None:
        counts = tuple([whole_or_none(count, "the number of electrons") for count in lower])
        object.__setattr__(self, "parent", parent)
        object.__setattr__(self, "lower", counts)
        for subshell, count in zip(parent.subshells, counts, strict=True):
            if count is not None and count not in lower_occupations(subshell):
                raise NotationError(f"{subshell} cannot have {count} electrons with j = ℓ − 1/2")

    def __str__(self) -> str:
        repeats = Counter(subshell.name for subshell in self.parent.subshells)
        words = []
        for subshell, lower in zip(self.parent.subshells, self.lower, strict=True):
            if lower is None:
                words.append(str(subshell))
                continue
            # Without principal numbers, only the empty halves tell `p2` from `p1 p1`.
            keep_empty = repeats[subshell.name] > 1 and subshell.l > 0
            for sign, electrons in (("-", lower), ("+", subshell.occupation - lower)):
                if electrons or keep_empty:
                    words.append(f"{subshell.name}{sign}{electrons}")
        return " ".join(words) or str(self.parent)

    def split(self) -> Iterator["Subconfiguration"]:
        """Every way to split the subshells that are still whole."""
        choices = [
            lower_occupations(subshell) if lower is None else range(lower, lower + 1)
            for subshell, lower in zip(self.parent.subshells, self.lower, strict=True)
        ]
        if (count := prod(map(len, choices))) > MAX_SUBCONFIGURATIONS:
            raise LimitError(
                f"{abridge(self)} has {count:,} relativistic sub-configurations, past the limit "
                f"of {MAX_SUBCONFIGURATIONS:,}"
            )
        return (Subconfiguration(self.parent, lower) for lower in product(*choices))

    @staticmethod
    def whole(parent: Configuration) -> "Subconfiguration":
        return Subconfiguration(parent, (None,) * len(parent.subshells))
