"""A subshell nℓ^N."""

from dataclasses import dataclass
from functools import lru_cache, total_ordering

from termdb.common.integers import Integer, whole
from termdb.common.limits import MAX_N
from termdb.errors import LimitError, NotationError
from termdb.notation.momentum import from_letter, letter


def capacity(l: int) -> int:
    return 4 * l + 2


def check_n(n: int, text: str) -> None:
    if n < 1:
        raise NotationError(f"{text} does not exist: n starts at 1")
    if n > MAX_N:
        raise LimitError(f"{text} is past the limit of n ≤ {MAX_N:,}")


@total_ordering
@dataclass(frozen=True, slots=True, init=False)
class Subshell:
    """`occupation` electrons of orbital momentum `l`; `n` is None where it is not given.

    Subshells sort by n, then ℓ, then occupation.
    """

    n: int | None
    l: int
    occupation: int

    def __init__(self, n: Integer | None, l: Integer, occupation: Integer) -> None:
        object.__setattr__(self, "n", None if n is None else whole(n, "n"))
        object.__setattr__(self, "l", whole(l, "ℓ"))
        object.__setattr__(self, "occupation", whole(occupation, "the number of electrons"))
        if self.l < 0 or self.occupation < 0:
            raise NotationError(f"ℓ = {self.l} with {self.occupation} electrons is no subshell")
        if self.n is not None:
            if not self.l < self.n <= MAX_N:
                check_n(self.n, self.name)
                raise NotationError(
                    f"{self.name} does not exist: {letter(self.l)} subshells start at "
                    f"n = {self.l + 1}"
                )
        elif self.l >= MAX_N:
            raise LimitError(f"{self.name} is past the limit of ℓ < {MAX_N:,}")
        if self.occupation > self.capacity:
            article = "an" if letter(self.l) in "sfhilmnorx" else "a"
            raise NotationError(
                f"{self} has too many electrons: {article} {letter(self.l)} subshell holds "
                f"{self.capacity}"
            )

    @property
    def name(self) -> str:
        """The subshell without its occupation: `3d`."""
        return f"{'' if self.n is None else self.n}{letter(self.l)}"

    @property
    def capacity(self) -> int:
        return capacity(self.l)

    @property
    def active(self) -> int:
        """The smaller of its electrons and its holes: all that its counts depend on."""
        return min(self.occupation, self.capacity - self.occupation)

    @property
    def sort_key(self) -> tuple[int, int, int]:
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
    symbol = name.lstrip("0123456789")
    n = name[: len(name) - len(symbol)]
    return Subshell(int(n) if n else None, from_letter(symbol), int(word[len(name) :]))
