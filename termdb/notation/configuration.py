"""A configuration, and the pattern that its counts depend on."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import lru_cache, total_ordering
from itertools import pairwise
from math import comb, prod
from typing import ClassVar, Self

from termdb.common.limits import MAX_CHARACTERS
from termdb.errors import LimitError, NotationError
from termdb.notation import size
from termdb.notation.momentum import letter
from termdb.notation.ordinary import ordinary_name
from termdb.notation.subshell import Subshell, from_canonical

# (ℓ, N) of each open subshell, N being the smaller of its electrons and its holes, in order.
Pattern = tuple[tuple[int, int], ...]

PARITIES = ("even", "odd")
_NO_ELECTRONS = "1s0"


def format_pattern(pattern: Pattern) -> str:
    return " ".join(map(_spell_part, pattern))


@lru_cache(maxsize=1 << 12)
def _spell_part(part: tuple[int, int]) -> str:
    return f"{letter(part[0])}{part[1]}"


def read_pattern(text: str) -> Pattern:
    return tuple([(s.l, s.occupation) for s in map(from_canonical, text.split())])


def extent(pattern: Pattern) -> tuple[int, int]:
    """(L_max, 2 S_max)."""
    l_max = two_s_max = 0
    for l, electrons in pattern:
        l_max += size.subshell_l_max(l, electrons)
        two_s_max += electrons
    return l_max, two_s_max


def count_states(pattern: Pattern) -> int:
    return prod([comb(4 * l + 2, electrons) for l, electrons in pattern])


def in_order(subshells: Iterable[Subshell]) -> tuple[Subshell, ...]:
    """Occupied subshells in canonical order, refusing a set that is not one configuration."""
    given = tuple(subshells)
    n, l = 0, 0
    for s in given:
        if not s.occupation or s.n is None or s.n < n or (s.n == n and s.l <= l):
            break
        n, l = s.n, s.l
    else:
        return given  # As people usually write them.
    ordered = sorted(given, key=lambda subshell: subshell.sort_key)
    for first, second in pairwise(ordered):
        if first.n is None and second.n is not None:
            raise NotationError(
                f"{first} has no principal number, but {second} has: give one to all or to none"
            )
        if first.n is not None and (first.n, first.l) == (second.n, second.l):
            raise NotationError(f"{first.name} appears twice, as {second} and {first}")
    return tuple(subshell for subshell in ordered if subshell.occupation)


@total_ordering
@dataclass(frozen=True, slots=True)
class Configuration:
    """Occupied subshells in (n, ℓ) order. `str()` gives the canonical spelling.

    Configurations sort by number of electrons, and then with inner subshells filled first.

    >>> str(Configuration.parse("4f3.3d2"))
    '3d2 4f3'
    """

    # Reads any spelling of one configuration. The parser stands above the values, and sets it.
    parse: ClassVar[Callable[[str], "Configuration"]]

    subshells: tuple[Subshell, ...]
    pattern: Pattern = field(init=False, compare=False)

    def __post_init__(self) -> None:
        subshells = in_order(self.subshells)
        parts, places = [], 0
        for subshell in subshells:
            l, electrons = subshell.l, subshell.occupation
            places += 4 * l + 2
            if holes := 4 * l + 2 - electrons:
                parts.append((l, electrons if electrons < holes else holes))
        parts.sort()
        object.__setattr__(self, "subshells", subshells)
        object.__setattr__(self, "pattern", tuple(parts))
        if places > size.SAFE_PLACES:
            self._check_limits()

    def _check_limits(self) -> None:
        size.check_states(self, [(s.capacity, s.occupation) for s in self.subshells])
        l_max, two_s_max = extent(self.pattern)
        size.check_cells(self, (2 * l_max + 1) * (two_s_max + 1))
        if len(self.subshells) > MAX_CHARACTERS // 20 and len(str(self)) > MAX_CHARACTERS:
            raise LimitError(
                f"{size.abridge(self)} is past the limit of {MAX_CHARACTERS:,} characters"
            )

    @classmethod
    def from_canonical(cls, text: str) -> Self:
        """Read termdb's own spelling, as stored in a database."""
        return cls(tuple(map(from_canonical, text.split())))

    @property
    def n_electrons(self) -> int:
        return sum([subshell.occupation for subshell in self.subshells])

    @property
    def parity(self) -> str:
        return PARITIES[sum(s.l * s.occupation for s in self.subshells) % 2]

    @property
    def open_subshells(self) -> tuple[Subshell, ...]:
        return tuple(subshell for subshell in self.subshells if subshell.active)

    @property
    def n_states(self) -> int:
        return count_states(self.pattern)

    def names(self) -> Iterator[str]:
        """Its one canonical spelling, so that it can stand where a superconfiguration can."""
        yield str(self)

    def __lt__(self, other: "Configuration") -> bool:
        if not isinstance(other, Configuration):
            return NotImplemented
        return self._place() < other._place()

    def _place(self) -> tuple[int, list[tuple[int, int, int]]]:
        return self.n_electrons, [subshell.sort_key for subshell in self.subshells]

    def __str__(self) -> str:
        return " ".join(map(str, self.subshells)) or _NO_ELECTRONS

    def __repr__(self) -> str:
        return f"Configuration.parse({str(self)!r})"


def is_canonical(name: object) -> bool:
    """Whether stored text is a spelling that termdb would have written."""
    if not isinstance(name, str):
        return False
    try:
        return ordinary_name(name) == name or str(Configuration.from_canonical(name)) == name
    except ValueError:
        return False


@lru_cache(maxsize=1 << 16)
def _describe_word(word: str) -> tuple[int, int, tuple[int, int] | None]:
    s = from_canonical(word)
    return s.occupation, s.l * s.occupation, (s.l, s.active) if s.active else None


def describe(name: str) -> tuple[str, int, str, Pattern]:
    """(open subshells, electrons, parity, pattern) of a canonical spelling.

    Bulk jobs pass configurations around as text, and this is all that they need to know of one.
    """
    electrons = l_sum = 0
    open_words, parts = [], []
    for word in name.split():
        occupation, weight, part = _describe_word(word)
        electrons += occupation
        l_sum += weight
        if part:
            open_words.append(word)
            parts.append(part)
    parts.sort()
    return " ".join(open_words), electrons, PARITIES[l_sum % 2], tuple(parts)
