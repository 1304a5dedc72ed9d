"""A supershell such as `(2s 2p)7`, whose electrons are shared among its subshells in every way."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import accumulate, pairwise

from termdb.common.integers import Integer, whole
from termdb.errors import NotationError
from termdb.notation.momentum import letter
from termdb.notation.subshell import Subshell, capacity


@dataclass(frozen=True, slots=True, order=True, init=False)
class Supershell:
    """Some subshells that share a number of electrons in every way, such as ``(3d 4s)7``.

    The parameters are also its attributes.

    Parameters
    ----------
    subshells : iterable of (int, int)
        The n and ℓ of each subshell. They may belong to different shells, and are sorted.
    occupation : int
        The number of electrons.

    Raises
    ------
    NotationError
        If a subshell does not exist or is given twice, or if they cannot hold so many electrons.
    LimitError
        If an n is above 1,000.

    Examples
    --------
    >>> import termdb
    >>> termdb.parse("(4s 3d)7").supershells
    (Supershell(subshells=((3, 2), (4, 0)), occupation=7),)
    """

    subshells: tuple[tuple[int, int], ...]
    occupation: int

    def __init__(self, subshells: Iterable[tuple[Integer, Integer]], occupation: Integer) -> None:
        keys = sorted((whole(n, "n"), whole(l, "ℓ")) for n, l in subshells)
        object.__setattr__(self, "subshells", tuple(keys))
        object.__setattr__(self, "occupation", whole(occupation, "the number of electrons"))
        for n, l in keys:
            Subshell(n, l, 0)  # This refuses a subshell that does not exist, such as 3f.
        for (n, l), following in pairwise(keys):
            if (n, l) == following:
                raise NotationError(f"{n}{letter(l)} appears twice in {self}")
        if not 0 <= self.occupation <= self.capacity:
            raise NotationError(
                f"{self} has too many electrons: those subshells hold {self.capacity}"
            )

    @property
    def capacity(self) -> int:
        """The most electrons that the subshells can hold together."""
        return sum(capacity(l) for _, l in self.subshells)

    @property
    def active(self) -> int:
        """The number of electrons or of holes, whichever is smaller."""
        return min(self.occupation, self.capacity - self.occupation)

    @property
    def l_max(self) -> int:
        """The largest L of any way to share the electrons."""
        subshells_with_l = Counter(l for _, l in self.subshells)
        unplaced = self.active
        l_max = states_with_m = 0
        for m in range(max(subshells_with_l, default=0), 0, -1):
            states_with_m += 2 * subshells_with_l[m]  # Each subshell with ℓ ≥ m has two of them.
            placed = min(unplaced, states_with_m)
            l_max += m * placed
            unplaced -= placed
        return l_max

    def count(self) -> int:
        """Count the ways to share the electrons among the subshells.

        Returns
        -------
        int
            The coefficient of z^N in the product over the subshells of 1 + z + … + z^(4ℓ+2).

        Examples
        --------
        >>> import termdb
        >>> termdb.parse("(3d 4s)7").supershells[0].count()
        3
        """
        return count_sharings([capacity(l) for _, l in self.subshells], self.active)

    def spellings(self) -> Iterator[str]:
        """List the ways to share the electrons among the subshells, with the first filled first.

        Yields
        ------
        str
            The canonical spelling of the occupied subshells.

        Examples
        --------
        >>> import termdb
        >>> list(termdb.parse("(3d 4s)7").supershells[0].spellings())
        ['3d7', '3d6 4s1', '3d5 4s2']
        """
        # Recursion would not do, since there can be more subshells than Python has frames.
        stack = [(0, self.occupation, self.capacity, "")]
        while stack:
            index, unplaced, room, text = stack.pop()
            if not unplaced:
                yield text.lstrip()
                continue
            n, l = self.subshells[index]
            room_in_later = room - capacity(l)
            fewest = max(0, unplaced - room_in_later)
            most = min(unplaced, capacity(l))
            for electrons in range(fewest, most + 1):
                longer_text = f"{text} {n}{letter(l)}{electrons}" if electrons else text
                stack.append((index + 1, unplaced - electrons, room_in_later, longer_text))

    def __str__(self) -> str:
        names = " ".join(f"{n}{letter(l)}" for n, l in self.subshells)
        return f"({names}){self.occupation}"


def count_sharings(capacities: Iterable[int], electrons: int) -> int:
    """Count the ways to share electrons among places that have these capacities."""
    # ways[N] is the number of ways to put N electrons in the places so far.
    ways = [1] + [0] * electrons
    for most in capacities:
        partial_sums = [0, *accumulate(ways)]
        ways = [
            partial_sums[placed + 1] - partial_sums[max(0, placed - most)]
            for placed in range(len(ways))
        ]
    return ways[-1]
