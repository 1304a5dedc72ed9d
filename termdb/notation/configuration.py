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

# A pattern is the sorted (ℓ, N) of a configuration's open subshells, where N is the number of
# electrons or of holes, whichever is smaller. Configurations with one pattern have the same counts.
Pattern = tuple[tuple[int, int], ...]

PARITIES = ("even", "odd")
_NO_ELECTRONS = "1s0"
_LONGEST_SUBSHELL = 20  # No subshell's spelling has this many characters.


def format_pattern(pattern: Pattern) -> str:
    """Write a pattern as it is stored, such as `s1 d4`."""
    return " ".join(map(_format_pattern_part, pattern))


@lru_cache(maxsize=1 << 12)
def _format_pattern_part(part: tuple[int, int]) -> str:
    l, electrons = part
    return f"{letter(l)}{electrons}"


def read_pattern(text: str) -> Pattern:
    """Read a pattern that `format_pattern` wrote."""
    subshells = map(from_canonical, text.split())
    return tuple([(subshell.l, subshell.occupation) for subshell in subshells])


def extent(pattern: Pattern) -> tuple[int, int]:
    """Return the largest L of a pattern, and twice its largest S."""
    l_max = two_s_max = 0
    for l, electrons in pattern:
        l_max += size.subshell_l_max(l, electrons)
        two_s_max += electrons
    return l_max, two_s_max


def count_states(pattern: Pattern) -> int:
    """Return the number of states of a pattern, which is the product of C(4ℓ + 2, N)."""
    return prod([comb(4 * l + 2, electrons) for l, electrons in pattern])


def in_order(subshells: Iterable[Subshell]) -> tuple[Subshell, ...]:
    """Return the occupied subshells in canonical order, or refuse them if they conflict."""
    given = tuple(subshells)
    # People usually write subshells in order, and checking that is much faster than sorting.
    last_n, last_l = 0, 0
    for subshell in given:
        n = subshell.n
        if n is None or not subshell.occupation:
            return _sort_and_check(given)
        if n < last_n or (n == last_n and subshell.l <= last_l):
            return _sort_and_check(given)
        last_n, last_l = n, subshell.l
    return given


def _sort_and_check(subshells: tuple[Subshell, ...]) -> tuple[Subshell, ...]:
    ordered = sorted(subshells, key=lambda subshell: subshell.sort_key)
    for first, second in pairwise(ordered):
        if first.n is None and second.n is not None:
            raise NotationError(
                f"{first} has no principal number, but {second} has: give one to all or to none"
            )
        if first.n is not None and (first.n, first.l) == (second.n, second.l):
            raise NotationError(f"{first.name} appears twice, as {second} and {first}")
    return tuple([subshell for subshell in ordered if subshell.occupation])


@total_ordering
@dataclass(frozen=True, slots=True)
class Configuration:
    """An electron configuration, such as 3d6 4s2.

    `Configuration.parse` reads one from text, and ``str()`` gives its canonical spelling.
    Configurations sort by their number of electrons, and then with inner subshells filled first.

    Parameters
    ----------
    subshells : tuple of Subshell
        The subshells, in any order. Empty ones are dropped.

    Attributes
    ----------
    subshells : tuple of Subshell
        The occupied subshells, in order of n and ℓ.
    pattern : tuple of (int, int)
        The sorted (ℓ, N) of the open subshells, where N is the number of electrons or of holes,
        whichever is smaller. Configurations with the same pattern have the same counts.

    Raises
    ------
    NotationError
        If a subshell appears twice, or if only some of the subshells have a principal number.
    LimitError
        If the configuration is too large to count.

    Examples
    --------
    >>> import termdb
    >>> configuration = termdb.Configuration.parse("4f3.3d8")
    >>> str(configuration), configuration.parity, configuration.pattern
    ('3d8 4f3', 'odd', ((2, 2), (3, 3)))
    """

    # parser.py defines this method, since it needs this class.
    parse: ClassVar[Callable[[str], "Configuration"]]

    subshells: tuple[Subshell, ...]
    pattern: Pattern = field(init=False, compare=False)

    def __post_init__(self) -> None:
        subshells = in_order(self.subshells)
        pattern = []
        total_capacity = 0
        # This runs for every configuration, so it avoids the slower properties of Subshell.
        for subshell in subshells:
            l, electrons = subshell.l, subshell.occupation
            capacity = 4 * l + 2
            total_capacity += capacity
            holes = capacity - electrons
            if holes:
                pattern.append((l, electrons if electrons < holes else holes))
        pattern.sort()
        object.__setattr__(self, "subshells", subshells)
        object.__setattr__(self, "pattern", tuple(pattern))
        if total_capacity > size.SAFE_CAPACITY:
            self._check_limits()

    def _check_limits(self) -> None:
        groups = [(subshell.capacity, subshell.occupation) for subshell in self.subshells]
        size.check_states(self, groups)
        l_max, two_s_max = extent(self.pattern)
        size.check_cells(self, (2 * l_max + 1) * (two_s_max + 1))
        could_be_too_long = len(self.subshells) * _LONGEST_SUBSHELL > MAX_CHARACTERS
        if could_be_too_long and len(str(self)) > MAX_CHARACTERS:
            raise LimitError(
                f"{size.abridge(self)} is past the limit of {MAX_CHARACTERS:,} characters"
            )

    @classmethod
    def from_canonical(cls, text: str) -> Self:
        """Read termdb's own spelling of a configuration, as a database stores it.

        Use `Configuration.parse` for text from any other source.

        Parameters
        ----------
        text : str
            Subshells separated by spaces, each with its occupation, such as ``"3d6 4s1"``.

        Returns
        -------
        Configuration
            The configuration.

        Raises
        ------
        ValueError
            If the text is not a configuration in that form.

        Examples
        --------
        >>> import termdb
        >>> termdb.Configuration.from_canonical("3d6 4s1").n_electrons
        7
        """
        return cls(tuple(map(from_canonical, text.split())))

    @property
    def n_electrons(self) -> int:
        """The number of electrons in all the subshells."""
        return sum([subshell.occupation for subshell in self.subshells])

    @property
    def parity(self) -> str:
        """The parity, ``"even"`` or ``"odd"``, which is that of the sum of every electron's ℓ."""
        l_sum = sum([subshell.l * subshell.occupation for subshell in self.subshells])
        return PARITIES[l_sum % 2]

    @property
    def open_subshells(self) -> tuple[Subshell, ...]:
        """The subshells that are not full, in order of n and ℓ."""
        return tuple(subshell for subshell in self.subshells if subshell.active)

    @property
    def n_states(self) -> int:
        """The number of states, which is the statistical weight of the configuration."""
        return count_states(self.pattern)

    def names(self) -> Iterator[str]:
        """List the configuration as `Superconfiguration.names` lists its members.

        Code that calls this method can take either kind of value.

        Yields
        ------
        str
            The canonical spelling, once.

        Examples
        --------
        >>> import termdb
        >>> list(termdb.parse("4s 3d6").names())
        ['3d6 4s1']
        """
        yield str(self)

    def __lt__(self, other: "Configuration") -> bool:
        if not isinstance(other, Configuration):
            return NotImplemented
        return self._sort_key() < other._sort_key()

    def _sort_key(self) -> tuple[int, list[tuple[int, int, int]]]:
        return self.n_electrons, [subshell.sort_key for subshell in self.subshells]

    def __str__(self) -> str:
        return " ".join(map(str, self.subshells)) or _NO_ELECTRONS

    def __repr__(self) -> str:
        return f"Configuration.parse({str(self)!r})"


def is_canonical(name: object) -> bool:
    """Return whether stored text is a spelling that termdb would have written."""
    if not isinstance(name, str):
        return False
    try:
        return ordinary_name(name) == name or str(Configuration.from_canonical(name)) == name
    except ValueError:
        return False


@lru_cache(maxsize=1 << 16)
def _describe_subshell(word: str) -> tuple[int, int, tuple[int, int] | None]:
    """Return a subshell's electrons, the sum of their ℓ, and its part of a pattern, if any."""
    subshell = from_canonical(word)
    pattern_part = (subshell.l, subshell.active) if subshell.active else None
    return subshell.occupation, subshell.l * subshell.occupation, pattern_part


def describe(name: str) -> tuple[str, int, str, Pattern]:
    """Return the open subshells, number of electrons, parity and pattern of a canonical spelling.

    Bulk jobs pass millions of configurations around as text, and need to know only this about each.
    The result is a plain tuple, because a record would take longer to make.
    """
    electrons = l_sum = 0
    open_subshells = []
    pattern = []
    for word in name.split():
        occupation, subshell_l_sum, pattern_part = _describe_subshell(word)
        electrons += occupation
        l_sum += subshell_l_sum
        if pattern_part:
            open_subshells.append(word)
            pattern.append(pattern_part)
    pattern.sort()
    return " ".join(open_subshells), electrons, PARITIES[l_sum % 2], tuple(pattern)
