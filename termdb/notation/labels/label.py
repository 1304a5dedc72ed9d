"""The name of one level."""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import Self

from termdb.common.integers import whole
from termdb.errors import NotationError
from termdb.notation.configuration import Configuration
from termdb.notation.labels.parser import read_label, split_term
from termdb.notation.momentum import Half, doubled, format_half
from termdb.notation.parser import read
from termdb.notation.typeset import UNICODE, abbreviate_parentage


@dataclass(frozen=True, slots=True, order=True)
class Label:
    """`parentage` and `term` are spelled as in NIST's ASCII tables. The level need not exist.

    >>> label = Label.parse("3d⁶(⁵D)4s a ⁶D₉/₂")
    >>> label.parentage, label.term, label.j
    ('3d6.(5D).4s', '6D', Fraction(9, 2))
    >>> print(label, "is", label.pretty())
    3d6.(5D).4s 6D<9/2> is 3d⁶(⁵D)4s ⁶D₉/₂
    """

    parentage: str
    term: str
    two_j: int
    # In pure coupling, for a label that termdb listed. A level of J = 0 has none.
    lande_g: Fraction | None = field(default=None, compare=False)

    def __post_init__(self) -> None:
        if type(self.two_j) is not int:
            object.__setattr__(self, "two_j", whole(self.two_j, "2J"))

    @classmethod
    def parse(cls, text: str, term: str | None = None, j: Half | None = None) -> Self:
        """Read a whole name, or a parentage with the term and J apart, as a table has them."""
        if term is None:
            text, term = split_term(text)
        read(text)  # The subshells must be one configuration.
        parentage, mark = read_label(text, term)
        if mark.term is None:
            raise NotationError(f"{text} has no term: write it after a space, as in 2p2 3P<1>")
        two_j = mark.two_j if j is None else doubled(j, "J")
        if two_j is None and mark.number:  # As in 3P2.
            two_j, mark = 2 * mark.number, mark._replace(number=None)
        if two_j is None or two_j < 0 or mark.two_j not in (None, two_j):
            raise NotationError(f"{text} {term} needs one J from 0 up, as in 2p2 3P<1>")
        return cls(str(parentage), str(mark._replace(two_j=None)), two_j)

    @property
    def j(self) -> Fraction:
        return Fraction(self.two_j, 2)

    @property
    def configuration(self) -> Configuration:
        spec = read(self.parentage).spec
        assert isinstance(spec, Configuration)
        return spec

    def pretty(self) -> str:
        term = UNICODE.term(self.term) + UNICODE.below(format_half(self.two_j))
        return f"{UNICODE.parentage(abbreviate_parentage(self.parentage))} {term}"

    def __str__(self) -> str:
        return f"{self.parentage} {self.term}<{format_half(self.two_j)}>"

    def __repr__(self) -> str:
        return f"Label.parse({str(self)!r})"
