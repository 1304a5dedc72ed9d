"""A superconfiguration such as `1*2 2*7 3*1`, whose members can be counted without being listed."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import islice, pairwise, product

from termdb.common.integers import whole
from termdb.common.limits import MAX_CHARACTERS
from termdb.errors import LimitError, NotationError
from termdb.notation import size
from termdb.notation.configuration import Configuration, Pattern, extent, in_order
from termdb.notation.momentum import letter
from termdb.notation.subshell import Subshell, capacity, check_n, from_canonical
from termdb.notation.supershell import Supershell, count_sharings

# A function that lists the ways to fill one part of a superconfiguration, afresh on each call.
_ListSpellings = Callable[[], Iterator[str]]

_MOST_SPELLINGS_IN_MEMORY = 50_000


@dataclass(frozen=True, slots=True, order=True)
class Shell:
    """A whole shell, whose electrons may be in any of its subshells, such as ``3*8``.

    The parameters are also its attributes.

    Parameters
    ----------
    n : int
        The principal quantum number.
    occupation : int
        The number of electrons.

    Raises
    ------
    NotationError
        If the shell does not exist, or cannot hold so many electrons.
    LimitError
        If n is above 1,000.

    Examples
    --------
    >>> import termdb
    >>> termdb.parse("1s2 2*7").shells
    (Shell(n=2, occupation=7),)
    """

    n: int
    occupation: int

    def __post_init__(self) -> None:
        # A small NumPy integer would overflow in `capacity`.
        object.__setattr__(self, "n", whole(self.n, "n"))
        object.__setattr__(self, "occupation", whole(self.occupation, "the occupation"))
        check_n(self.n, str(self))
        if not 0 <= self.occupation <= self.capacity:
            raise NotationError(
                f"{self} has too many electrons: the shell n = {self.n} holds {self.capacity}"
            )

    @property
    def capacity(self) -> int:
        """The most electrons that the shell can hold, which is 2n²."""
        return 2 * self.n * self.n

    @property
    def subshells(self) -> tuple[tuple[int, int], ...]:
        """The n and ℓ of each subshell of the shell."""
        return tuple((self.n, l) for l in range(self.n))

    @property
    def active(self) -> int:
        """The number of electrons or of holes, whichever is smaller."""
        return min(self.occupation, self.capacity - self.occupation)

    def count(self) -> int:
        """Count the ways to share the electrons among the subshells.

        Returns
        -------
        int
            The coefficient of z^N in the product over ℓ of 1 + z + … + z^(4ℓ+2).

        Examples
        --------
        >>> import termdb
        >>> termdb.parse("2*7").shells[0].count()
        2
        """
        return count_sharings(map(capacity, range(self.n)), self.active)

    def spellings(self) -> Iterator[str]:
        """List the ways to share the electrons among the subshells, with low ℓ filled first.

        Yields
        ------
        str
            The canonical spelling of the occupied subshells.

        Examples
        --------
        >>> import termdb
        >>> list(termdb.parse("2*7").shells[0].spellings())
        ['2s2 2p5', '2s1 2p6']
        """
        yield from Supershell(self.subshells, self.occupation).spellings()

    def __str__(self) -> str:
        return f"{self.n}*{self.occupation}"


_Part = Shell | Supershell | Subshell


@dataclass(frozen=True, slots=True)
class Superconfiguration:
    """All the configurations that have given numbers of electrons in whole shells or supershells.

    `termdb.parse` reads one from text such as ``"1s2 2*7 3*1"``. Iterating over it gives its
    members as `Configuration` values, one at a time. The parameters are also its attributes.

    Parameters
    ----------
    shells : tuple of Shell
        The whole shells. They are sorted by n, and empty ones are dropped.
    subshells : tuple of Subshell, optional
        Other subshells, which have the same occupation in every member.
    supershells : tuple of Supershell, optional
        The supershells, such as ``(3d 4s)7``. They are sorted, and empty ones are dropped.

    Raises
    ------
    NotationError
        If no shell or supershell has electrons, if a subshell has no principal number, or if two
        parts have a subshell in common.
    LimitError
        If the superconfiguration is too large to count.

    Examples
    --------
    >>> import termdb
    >>> neon = termdb.parse("1s2 2*7 3*1")
    >>> neon.count(), neon.n_electrons, neon.n_states
    (6, 10, 144)
    """

    shells: tuple[Shell, ...]
    subshells: tuple[Subshell, ...] = ()
    supershells: tuple[Supershell, ...] = ()

    def __post_init__(self) -> None:
        self._check_no_overlap()
        occupied_shells = sorted(shell for shell in self.shells if shell.occupation)
        object.__setattr__(self, "shells", tuple(occupied_shells))
        object.__setattr__(self, "subshells", in_order(self.subshells))
        occupied_supershells = sorted(each for each in self.supershells if each.occupation)
        object.__setattr__(self, "supershells", tuple(occupied_supershells))
        if not self.shells and not self.supershells:
            raise NotationError("a superconfiguration needs a shell with electrons in it")
        self._check_limits()

    def _check_no_overlap(self) -> None:
        shell_of_n: dict[int | None, Shell] = {}
        for shell in self.shells:
            if shell.n in shell_of_n:
                raise NotationError(f"{shell_of_n[shell.n]} and {shell} both fill the same shell")
            shell_of_n[shell.n] = shell
        supershell_of: dict[tuple[int | None, int], Supershell] = {}
        for supershell in self.supershells:
            for n, l in supershell.subshells:
                other = shell_of_n.get(n) or supershell_of.get((n, l))
                if other:
                    raise NotationError(f"{other} and {supershell} both have {n}{letter(l)}")
                supershell_of[n, l] = supershell
        for subshell in self.subshells:
            if subshell.n is None:
                raise NotationError(f"{subshell} needs a principal number beside whole shells")
            if subshell.n in shell_of_n:
                raise NotationError(
                    f"{subshell} lies inside {shell_of_n[subshell.n]}: give a shell as a whole or "
                    "by its subshells, not both"
                )
            if (subshell.n, subshell.l) in supershell_of:
                raise NotationError(
                    f"{subshell} lies inside {supershell_of[subshell.n, subshell.l]}: name each "
                    "subshell once"
                )

    def _check_limits(self) -> None:
        size.check_states(self, self._capacities_and_occupations)
        l_max, two_s_max = self.extent
        size.check_cells(self, (2 * l_max + 1) * (two_s_max + 1))
        if self.longest_spelling > MAX_CHARACTERS:
            raise LimitError(
                f"the members of {size.abridge(self)} are past the limit of "
                f"{MAX_CHARACTERS:,} characters"
            )

    @property
    def _capacities_and_occupations(self) -> list[tuple[int, int]]:
        return [(part.capacity, part.occupation) for part in self._parts]

    @property
    def _parts(self) -> list[_Part]:
        """The shells, supershells and fixed subshells, in order of their first subshell."""
        parts: list[_Part] = [*self.shells, *self.supershells, *self.subshells]
        return sorted(parts, key=_first_subshell)

    @property
    def shared_subshells(self) -> list[tuple[int, int]]:
        """The n and ℓ of each subshell of the whole shells and the supershells, in order."""
        subshells: list[tuple[int, int]] = []
        for part in self._parts:
            if not isinstance(part, Subshell):
                subshells += part.subshells
        return sorted(subshells)

    @property
    def fixed_pattern(self) -> Pattern:
        """The pattern of the subshells of fixed occupation, as in `Configuration.pattern`."""
        return Configuration(self.subshells).pattern

    @property
    def extent(self) -> tuple[int, int]:
        """The largest L of any member, and twice the largest S of any member."""
        l_max, two_s_max = extent(self.fixed_pattern)
        for shell in self.shells:
            l_max += size.shell_l_max(shell.n, shell.occupation)
            two_s_max += shell.active
        for supershell in self.supershells:
            l_max += supershell.l_max
            two_s_max += supershell.active
        return l_max, two_s_max

    @property
    def longest_spelling(self) -> int:
        """An upper bound on the number of characters in the canonical spelling of any member."""
        characters = sum(len(f"{subshell} ") for subshell in self.subshells)
        for shell in self.shells:
            highest_l = shell.n - 1
            most_electrons = min(shell.occupation, capacity(highest_l))
            longest_word = f"{shell.n}{letter(highest_l)}{most_electrons} "
            most_words = min(shell.n, shell.occupation)
            characters += most_words * len(longest_word)
        for supershell in self.supershells:
            for n, l in supershell.subshells:
                characters += len(f"{n}{letter(l)}{min(supershell.occupation, capacity(l))} ")
        return characters

    @property
    def n_electrons(self) -> int:
        """The number of electrons, which is the same in every member."""
        return sum(part.occupation for part in self._parts)

    @property
    def n_states(self) -> int:
        """The number of states in all the members together."""
        return size.count_fillings(self._capacities_and_occupations)

    def count(self) -> int:
        """Count the members without listing them.

        Returns
        -------
        int
            The number of configurations.

        Examples
        --------
        >>> import termdb
        >>> termdb.parse("1*2 2*7 3*8 4*3 5*2 6*1").count()
        71820
        """
        return math.prod(part.count() for part in self._parts if not isinstance(part, Subshell))

    def names(self) -> Iterator[str]:
        """List the members as text, one at a time, with inner subshells filled first.

        Returns
        -------
        iterator of str
            The canonical spelling of each member.

        Examples
        --------
        >>> import termdb
        >>> list(termdb.parse("1s2 2*7").names())
        ['1s2 2s2 2p5', '1s2 2s1 2p6']
        """
        parts: list[_ListSpellings] = []
        fixed_words: list[str] = []  # Neighbouring subshells are joined once, not for each member.
        for part in self._parts:
            if isinstance(part, Subshell):
                fixed_words.append(str(part))
                continue
            if fixed_words:
                parts.append(_only_spelling(fixed_words))
                fixed_words = []
            parts.append(part.spellings)
        if fixed_words:
            parts.append(_only_spelling(fixed_words))
        names = _combine_spellings(parts)
        if self._has_part_inside_supershell:
            return map(_in_canonical_order, names)
        return names

    @property
    def _has_part_inside_supershell(self) -> bool:
        """Whether some part comes between the subshells of a supershell, as in `(3d 4p)2 4s2`."""
        for part, following in pairwise(self._parts):
            if isinstance(part, Supershell) and part.subshells[-1] > _first_subshell(following):
                return True
        return False

    def __iter__(self) -> Iterator[Configuration]:
        return map(Configuration.from_canonical, self.names())

    def __repr__(self) -> str:
        fields = f"shells={self.shells!r}, subshells={self.subshells!r}"
        if self.supershells:
            fields += f", supershells={self.supershells!r}"
        return f"Superconfiguration({fields})"

    def __str__(self) -> str:
        return " ".join(map(str, self._parts))


def _first_subshell(part: _Part) -> tuple[int, int]:
    if isinstance(part, Supershell):
        return part.subshells[0]
    if isinstance(part, Shell):
        return part.n, 0
    return part.n or 0, part.l


def _in_canonical_order(name: str) -> str:
    return " ".join(sorted(name.split(), key=from_canonical))


def _only_spelling(words: list[str]) -> _ListSpellings:
    return partial(iter, [" ".join(words)])


def _combine_spellings(parts: Sequence[_ListSpellings], prefix: str = "") -> Iterator[str]:
    """Yield the prefix followed by one spelling of each part, in every combination.

    `itertools.product` holds all its input in memory, so a huge shell is listed again and again
    instead.
    """
    small_parts = [[prefix]] if prefix else []
    for position, list_spellings in enumerate(parts):
        spellings = list(islice(list_spellings(), _MOST_SPELLINGS_IN_MEMORY))
        if len(spellings) < _MOST_SPELLINGS_IN_MEMORY:
            small_parts.append(spellings)
            continue
        later_parts = parts[position + 1 :]
        for earlier_words in product(*small_parts):
            for spelling in list_spellings():
                yield from _combine_spellings(later_parts, " ".join((*earlier_words, spelling)))
        return
    yield from map(" ".join, product(*small_parts))
