"""A subshell nℓ^N."""

from dataclasses import dataclass
from functools import lru_cache, total_ordering

from termdb.common.integers import Integer, whole
from termdb.common.limits import MAX_N
from termdb.errors import LimitError, NotationError
from termdb.notation.momentum import from_letter, letter

_LETTERS_AFTER_AN = "sfhilmnorx"  # English has "an s subshell", but "a p subshell".


def capacity(l: int) -> int:
    """Return the most electrons that a subshell of this ℓ can hold."""
    return 4 * l + 2


def check_n(n: int, text: str) -> None:
    """Refuse a principal number that is out of range. The error quotes `text`."""
    if n < 1:
        raise NotationError(f"{text} does not exist: n starts at 1")
    if n > MAX_N:
        raise LimitError(f"{text} is past the limit of n ≤ {MAX_N:,}")


@total_ordering
@dataclass(frozen=True, slots=True, init=False)
class Subshell:
    """A subshell nℓ with its number of electrons.

    Subshells sort by n, then by ℓ, then by occupation. The parameters are also its attributes.

    Parameters
    ----------
    n : int or None
        The principal quantum number, or None if it is not given, as in ``d2``.
    l : int
        The orbital quantum number ℓ.
    occupation : int
        The number of electrons.

    Raises
    ------
    InputError
        If a number is not whole.
    NotationError
        If the subshell does not exist, or cannot hold so many electrons.
    LimitError
        If n is above 1,000, or ℓ is above 999.

    Examples
    --------
    >>> import termdb
    >>> subshell = termdb.Subshell(3, 2, 6)
    >>> str(subshell), subshell.capacity, subshell.active
    ('3d6', 10, 4)
    """

    n: int | None
    l: int
    occupation: int

    def __init__(self, n: Integer | None, l: Integer, occupation: Integer) -> None:
        object.__setattr__(self, "n", None if n is None else whole(n, "n"))
        object.__setattr__(self, "l", whole(l, "ℓ"))
        object.__setattr__(self, "occupation", whole(occupation, "the number of electrons"))
        if self.l < 0 or self.occupation < 0:
            raise NotationError(
                f"ℓ = {self.l} with {self.occupation} electrons is no subshell: neither number "
                "can be negative"
            )
        if self.n is None:
            if self.l >= MAX_N:
                raise LimitError(f"{self.name} is past the limit of ℓ < {MAX_N:,}")
        elif not self.l < self.n <= MAX_N:
            check_n(self.n, self.name)
            raise NotationError(
                f"{self.name} does not exist: {letter(self.l)} subshells start at n = {self.l + 1}"
            )
        if self.occupation > self.capacity:
            article = "an" if letter(self.l) in _LETTERS_AFTER_AN else "a"
            raise NotationError(
                f"{self} has too many electrons: {article} {letter(self.l)} subshell holds "
                f"{self.capacity}"
            )

    @property
    def name(self) -> str:
        """The subshell without its occupation, such as ``"3d"``."""
        if self.n is None:
            return letter(self.l)
        return f"{self.n}{letter(self.l)}"

    @property
    def capacity(self) -> int:
        """The most electrons that the subshell can hold, which is 4ℓ + 2."""
        return capacity(self.l)

    @property
    def active(self) -> int:
        """The number of electrons or of holes, whichever is smaller.

        The terms and levels of a subshell depend only on this number and on ℓ.
        """
        holes = self.capacity - self.occupation
        return min(self.occupation, holes)

    @property
    def sort_key(self) -> tuple[int, int, int]:
        """The key that puts subshells in canonical order: by n, by ℓ, and the fuller one first."""
        return (self.n or 0, self.l, -self.occupation)

    def __lt__(self, other: "Subshell") -> bool:
        if not isinstance(other, Subshell):
            return NotImplemented
        return (self.n or 0, self.l, self.occupation) < (other.n or 0, other.l, other.occupation)

    def __str__(self) -> str:
        return f"{self.name}{self.occupation}"


@lru_cache(maxsize=1 << 16)
def from_canonical(word: str) -> Subshell:
    """Read `3d6` or `30[25]1` as termdb itself writes it, far faster than the parser can."""
    name = word.rstrip("0123456789")
    occupation = word[len(name) :]
    symbol = name.lstrip("0123456789")
    n = name[: len(name) - len(symbol)]
    return Subshell(int(n) if n else None, from_letter(symbol), int(occupation))
