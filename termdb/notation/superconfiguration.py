"""A superconfiguration such as `1*2 2*7 3*1`: counted at once, expanded lazily."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import accumulate, groupby, islice, product

from termdb.common.limits import MAX_CHARACTERS
from termdb.errors import LimitError, NotationError
from termdb.notation import size
from termdb.notation.configuration import Configuration, Pattern, extent, in_order
from termdb.notation.momentum import letter
from termdb.notation.subshell import Subshell, capacity, check_n

_HELD_IN_MEMORY = 50_000


@dataclass(frozen=True, slots=True, order=True)
class Shell:
    """`occupation` electrons anywhere in the shell `n`."""

    n: int
    occupation: int

    def __post_init__(self) -> None:
        check_n(self.n, str(self))
        if not 0 <= self.occupation <= self.capacity:
            raise NotationError(
                f"{self} has too many electrons: the shell n = {self.n} holds {self.capacity}"
            )

    @property
    def capacity(self) -> int:
        return 2 * self.n * self.n

    @property
    def active(self) -> int:
        return min(self.occupation, self.capacity - self.occupation)

    def count(self) -> int:
        """Its configurations: the coefficient of z^N in Π_ℓ (1 + z + … + z^(4ℓ+2))."""
        ways = [1] + [0] * self.active
        for l in range(self.n):
            sums = [0, *accumulate(ways)]
            ways = [sums[k + 1] - sums[max(0, k - capacity(l))] for k in range(len(ways))]
        return ways[-1]

    def spellings(self) -> Iterator[str]:
        """Each way to share the electrons among its subshells, low ℓ filled first."""
        # An explicit stack, since a shell can have more subshells than Python has frames.
        stack = [(0, self.occupation, "")]
        while stack:
            l, left, text = stack.pop()
            if not left:
                yield text[1:]
                continue
            room_above = self.capacity - 2 * (l + 1) ** 2
            for k in range(max(0, left - room_above), min(left, capacity(l)) + 1):
                stack.append((l + 1, left - k, f"{text} {self.n}{letter(l)}{k}" if k else text))

    def __str__(self) -> str:
        return f"{self.n}*{self.occupation}"


@dataclass(frozen=True, slots=True)
class Superconfiguration:
    """Whole shells, beside subshells whose occupation is fixed.

    >>> Superconfiguration((Shell(2, 7), Shell(3, 1))).count()
    6
    """

    shells: tuple[Shell, ...]
    subshells: tuple[Subshell, ...] = ()

    def __post_init__(self) -> None:
        by_n: dict[int, Shell] = {}
        for shell in self.shells:
            if shell.n in by_n:
                raise NotationError(f"{by_n[shell.n]} and {shell} both fill the same shell")
            by_n[shell.n] = shell
        for subshell in self.subshells:
            if subshell.n is None:
                raise NotationError(f"{subshell} needs a principal number beside whole shells")
            if subshell.n in by_n:
                raise NotationError(
                    f"{subshell} lies inside {by_n[subshell.n]}: give a shell as a whole or by "
                    "its subshells, not both"
                )
        object.__setattr__(self, "shells", tuple(sorted(s for s in self.shells if s.occupation)))
        object.__setattr__(self, "subshells", in_order(self.subshells))
        if not self.shells:
            raise NotationError("a superconfiguration needs a shell with electrons in it")
        size.check_states(self, self._groups)
        l_max, two_s_max = self.extent
        size.check_cells(self, (2 * l_max + 1) * (two_s_max + 1))
        if self.longest_spelling > MAX_CHARACTERS:
            raise LimitError(
                f"the members of {size.abridge(self)} are past the limit of "
                f"{MAX_CHARACTERS:,} characters"
            )

    @property
    def _groups(self) -> list[tuple[int, int]]:
        return [(part.capacity, part.occupation) for part in self._parts]

    @property
    def _parts(self) -> list[Shell | Subshell]:
        parts: list[Shell | Subshell] = [*self.shells, *self.subshells]
        return sorted(parts, key=lambda part: part.n or 0)

    @property
    def fixed_pattern(self) -> Pattern:
        """The pattern of the subshells outside its whole shells."""
        return Configuration(self.subshells).pattern

    @property
    def extent(self) -> tuple[int, int]:
        """(L_max, 2 S_max) over all its members."""
        l_max, two_s_max = extent(self.fixed_pattern)
        return (
            l_max + sum(size.shell_l_max(s.n, s.occupation) for s in self.shells),
            two_s_max + sum(shell.active for shell in self.shells),
        )

    @property
    def longest_spelling(self) -> int:
        """A bound on the characters in any member's name."""
        return sum(len(str(subshell)) + 1 for subshell in self.subshells) + sum(
            min(s.n, s.occupation)
            * len(f"{s.n}{letter(s.n - 1)}{min(s.occupation, capacity(s.n - 1))} ")
            for s in self.shells
        )

    @property
    def n_electrons(self) -> int:
        return sum(part.occupation for part in self._parts)

    @property
    def n_states(self) -> int:
        return size.count_states(self._groups)

    def count(self) -> int:
        """The number of its configurations, without listing them."""
        return math.prod(shell.count() for shell in self.shells)

    def names(self) -> Iterator[str]:
        """The canonical spelling of each member, one at a time."""
        choices: list[Callable[[], Iterator[str]]] = []
        for whole, parts in groupby(self._parts, key=lambda part: isinstance(part, Shell)):
            if whole:
                choices += [part.spellings for part in parts if isinstance(part, Shell)]
            else:
                choices.append(partial(iter, [" ".join(map(str, parts))]))
        return _joined(choices)

    def __iter__(self) -> Iterator[Configuration]:
        return map(Configuration.from_canonical, self.names())

    def __str__(self) -> str:
        return " ".join(map(str, self._parts))


def _joined(choices: Sequence[Callable[[], Iterator[str]]], prefix: str = "") -> Iterator[str]:
    """The product of the choices; `itertools.product` alone would hold a huge shell in memory."""
    held = [[prefix]] if prefix else []
    for i, choice in enumerate(choices):
        first = list(islice(choice(), _HELD_IN_MEMORY))
        if len(first) == _HELD_IN_MEMORY:
            for head in product(*held):
                for word in choice():
                    yield from _joined(choices[i + 1 :], " ".join((*head, word)))
            return
        held.append(first)
    yield from map(" ".join, product(*held))
