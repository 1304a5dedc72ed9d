"""Relativistic sub-configurations, which share electrons between j = ℓ − 1/2 and j = ℓ + 1/2."""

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
    """Return each number of electrons that can have j = ℓ − 1/2 in a subshell, largest first."""
    lower_capacity = 2 * subshell.l
    upper_capacity = lower_capacity + 2
    most = min(subshell.occupation, lower_capacity)
    fewest = max(0, subshell.occupation - upper_capacity)
    return range(most, fewest - 1, -1)


@dataclass(frozen=True, slots=True, init=False)
class Subconfiguration:
    """A relativistic sub-configuration, such as 2p-1 2p+2.

    It says how the electrons of each subshell are shared between j = ℓ − 1/2 and j = ℓ + 1/2. The
    parameters are also its attributes.

    Parameters
    ----------
    parent : Configuration
        The non-relativistic configuration.
    lower : iterable of int or None
        For each subshell of the parent, in order, the number of electrons with j = ℓ − 1/2. None
        leaves that subshell whole, as 2p5 is in ``2p5 3d+1``.

    Raises
    ------
    NotationError
        If a subshell cannot have that many electrons with j = ℓ − 1/2.
    ValueError
        If `lower` does not have one entry for each subshell.

    Examples
    --------
    >>> import termdb
    >>> str(termdb.Subconfiguration(termdb.parse("2p3 3d"), [1, None]))
    '2p-1 2p+2 3d1'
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
        times_named = Counter(subshell.name for subshell in self.parent.subshells)
        words = []
        for subshell, lower in zip(self.parent.subshells, self.lower, strict=True):
            if lower is None:
                words.append(str(subshell))
                continue
            # Without principal numbers, only the empty halves tell `p2` from `p1 p1`.
            keep_empty = times_named[subshell.name] > 1 and subshell.l > 0
            upper = subshell.occupation - lower
            if lower or keep_empty:
                words.append(f"{subshell.name}-{lower}")
            if upper or keep_empty:
                words.append(f"{subshell.name}+{upper}")
        return " ".join(words) or str(self.parent)

    def split(self) -> Iterator["Subconfiguration"]:
        """Split the subshells that are still whole, in every possible way.

        Returns
        -------
        iterator of Subconfiguration
            The sub-configurations in which every electron has a j. Those with the most electrons in
            j = ℓ − 1/2 come first.

        Raises
        ------
        LimitError
            If there are more than 100,000 of them.

        Examples
        --------
        >>> import termdb
        >>> whole = termdb.Subconfiguration.whole(termdb.parse("2p2"))
        >>> [str(part) for part in whole.split()]
        ['2p-2', '2p-1 2p+1', '2p+2']
        """
        choices = []
        for subshell, lower in zip(self.parent.subshells, self.lower, strict=True):
            if lower is None:
                choices.append(lower_occupations(subshell))
            else:
                choices.append(range(lower, lower + 1))
        count = prod(map(len, choices))
        if count > MAX_SUBCONFIGURATIONS:
            raise LimitError(
                f"{abridge(self)} has {count:,} relativistic sub-configurations, past the limit "
                f"of {MAX_SUBCONFIGURATIONS:,}"
            )
        return (Subconfiguration(self.parent, lower) for lower in product(*choices))

    @staticmethod
    def whole(parent: Configuration) -> "Subconfiguration":
        """Make the sub-configuration that leaves every subshell whole.

        Parameters
        ----------
        parent : Configuration
            The non-relativistic configuration.

        Returns
        -------
        Subconfiguration
            A sub-configuration with all the levels of `parent`.

        Examples
        --------
        >>> import termdb
        >>> termdb.Subconfiguration.whole(termdb.parse("2p3 3d")).lower
        (None, None)
        """
        return Subconfiguration(parent, (None,) * len(parent.subshells))
