"""What a label is made of. `str()` of each is its spelling in NIST's ASCII tables."""

from collections import Counter
from collections.abc import Iterable
from typing import Literal, NamedTuple

from termdb.notation.momentum import format_half, letter
from termdb.notation.subshell import Subshell, capacity
from termdb.notation.term import Term


class Orbital(NamedTuple):
    """The electrons of a subshell or, where `side` is "-" or "+", of its half j = ℓ ∓ 1/2."""

    subshell: Subshell
    side: str = ""

    @property
    def two_j(self) -> int:
        """2j of a half."""
        return 2 * self.subshell.l + (1 if self.side == "+" else -1)

    @property
    def active(self) -> int:
        """The smaller of its electrons and its holes."""
        electrons = self.subshell.occupation
        return min(electrons, self.two_j + 1 - electrons) if self.side else self.subshell.active

    @property
    def couples(self) -> bool:
        """A closed subshell takes no part. A closed half does, as the 0 in `(0,3/2)`."""
        return bool(self.subshell.occupation if self.side else self.subshell.active)

    def __str__(self) -> str:
        electrons = self.subshell.occupation
        j = f"<{format_half(self.two_j)}>" if self.side else ""
        return f"{self.subshell.name}{'' if electrons == 1 else electrons}{j}"


class Bracket(NamedTuple):
    """`2[3/2]`, a term in jK or LK coupling: the outer electrons' spin, and K."""

    two_s: int
    two_k: int

    def __str__(self) -> str:
        return f"{self.two_s + 1}[{format_half(self.two_k)}]"


class Pair(NamedTuple):
    """`(7/2,1/2)`, a term in J1J2 or jj coupling: the last two momenta."""

    left: "Mark"
    right: "Mark"

    @staticmethod
    def of(two_j1: int, two_j2: int) -> "Pair":
        return Pair(Mark(two_j=two_j1), Mark(two_j=two_j2))

    def __str__(self) -> str:
        sides = (str(m) if m.term else format_half(m.two_j or 0) for m in self)
        return f"({','.join(sides)})"


class Mark(NamedTuple):
    """What a label says of some of its electrons: a parent, a coupled J, or the final term.

    `number` tells apart the repeats of an LS term, or of a J at one seniority.
    """

    term: Term | Bracket | Pair | None = None
    number: int | None = None
    odd: bool = False
    two_j: int | None = None
    seniority: int | None = None

    def merge(self, other: "Mark") -> "Mark | None":
        """What both say of the same electrons, or None if they disagree."""
        said = {name: value for name, value in other._asdict().items() if value is not None}
        odd = said.pop("odd") or self.odd
        if any(getattr(self, name) not in (None, value) for name, value in said.items()):
            return None
        return self._replace(odd=odd, **said)

    def __str__(self) -> str:
        text = f"{self.term}{self.number or ''}" if self.term else ""
        text += "*" * self.odd
        if self.two_j is None:
            return text
        more = "" if self.seniority is None else f",v={self.seniority}"
        more += f",a={self.number}" if self.number and not self.term else ""
        return f"{text}<{format_half(self.two_j)}{more}>"


Token = Orbital | Mark | Literal["(", ")"]


class Parentage(NamedTuple):
    """A configuration with its parents, in the order written. `l` is the total L of LK coupling.

    A mark speaks of electrons that end just before it. Where they begin is seldom written.
    """

    tokens: tuple[Token, ...]
    l: int | None = None

    @property
    def orbitals(self) -> list[Orbital]:
        return [token for token in self.tokens if isinstance(token, Orbital)]

    @property
    def marks(self) -> list[Mark]:
        return [token for token in self.tokens if isinstance(token, Mark)]

    def __str__(self) -> str:
        text = ""
        for token in self.tokens:
            word = str(token)
            if isinstance(token, Mark) and isinstance(token.term, Term | Bracket):
                word = f"({word})"
            joined = text[-1:] in "(" or word == ")" or (word[0] == "<" and text[-1] == ")")
            text += word if joined else f".{word}"
        return text + format_total_l(self.l)


def format_total_l(l: int | None) -> str:
    return "" if l is None else f" {letter(l).upper()}"


def open_electrons(subshells: Iterable[Subshell]) -> dict[tuple[int, int], int]:
    """The electrons in each open nℓ, by which two spellings are of one configuration."""
    held: Counter[tuple[int, int]] = Counter()
    for subshell in subshells:
        held[subshell.n or 0, subshell.l] += subshell.occupation
    return {key: left for key, total in held.items() if (left := total % capacity(key[1]))}
