"""An LS term."""

import re
from dataclasses import dataclass
from fractions import Fraction
from typing import Self

from termdb.common.integers import Integer, whole
from termdb.errors import NotationError
from termdb.notation.momentum import from_letter, letter

SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹"
_RAISE = str.maketrans("0123456789", SUPERSCRIPTS)
_LOWER = str.maketrans(SUPERSCRIPTS, "0123456789", "^{}$ ")
_TERM = re.compile(r"([0-9]{1,6})([A-Za-z]|\[[0-9]{1,9}\])([*°o]?)")


@dataclass(frozen=True, slots=True, order=True, init=False)
class Term:
    """Total orbital momentum L and doubled total spin 2S. Parity belongs to the configuration.

    >>> term = Term.parse("4F")
    >>> term.l, term.s, term.pretty("odd")
    (3, Fraction(3, 2), '⁴F°')
    """

    l: int
    two_s: int

    def __init__(self, l: Integer, two_s: Integer) -> None:
        object.__setattr__(self, "l", whole(l, "L"))
        object.__setattr__(self, "two_s", whole(two_s, "2S"))
        if self.l < 0 or self.two_s < 0:
            raise NotationError(f"L = {self.l} with 2S+1 = {self.two_s + 1} is not a term")

    @classmethod
    def parse(cls, text: str) -> Self:
        """Read `4F`, `⁴F°`, `4F*` or `2[25]`."""
        match = _TERM.fullmatch(text.translate(_LOWER))
        if not match:
            raise NotationError(f"{text!r} is not an LS term: write 2S+1 and then L, as in 4F")
        return cls(from_letter(match[2]), int(match[1]) - 1)

    @property
    def s(self) -> Fraction:
        return Fraction(self.two_s, 2)

    @property
    def multiplicity(self) -> int:
        return self.two_s + 1

    @property
    def n_states(self) -> int:
        return (2 * self.l + 1) * self.multiplicity

    @property
    def two_js(self) -> range:
        """2J of each of its levels."""
        return range(abs(2 * self.l - self.two_s), 2 * self.l + self.two_s + 1, 2)

    def pretty(self, parity: str | None = None) -> str:
        mark = "°" if parity == "odd" else ""
        return f"{str(self.multiplicity).translate(_RAISE)}{letter(self.l).upper()}{mark}"

    def __str__(self) -> str:
        return format_term(self.l, self.two_s)

    def __repr__(self) -> str:
        return f"Term.parse({str(self)!r})"


def format_term(l: int, two_s: int) -> str:
    return f"{two_s + 1}{letter(l).upper()}"


def has_parity_mark(text: str) -> bool:
    """Whether a term is written as odd: `4F*` or `⁴F°`."""
    match = _TERM.fullmatch(text.translate(_LOWER))
    return bool(match and match[3])
