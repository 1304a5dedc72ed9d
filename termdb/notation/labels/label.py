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
    """The name of one level: a configuration with its parents, a term, and J.

    A label is only a name, and the level need not exist. `check_label` says whether it can.

    Attributes
    ----------
    parentage : str
        The configuration with its parents, as in NIST's ASCII tables: ``3d6.(5D).4s``.
    term : str
        The term without J, such as ``6D``, ``2[3/2]*`` or ``(7/2,1/2)``. A star marks odd parity.
    two_j : int
        Twice the level's J.
    lande_g : Fraction or None
        The Landé factor in pure coupling, with g_s = 2. Only a label that `labels` made has one,
        and only if J is not 0. It is ignored when labels are compared.

    Examples
    --------
    >>> import termdb
    >>> label = termdb.Label.parse("3d⁶(⁵D)4s a ⁶D₉/₂")
    >>> label.parentage, label.term, label.j
    ('3d6.(5D).4s', '6D', Fraction(9, 2))
    >>> print(label, "is", label.pretty())
    3d6.(5D).4s 6D<9/2> is 3d⁶(⁵D)4s ⁶D₉/₂
    """

    parentage: str
    term: str
    two_j: int
    lande_g: Fraction | None = field(default=None, compare=False)

    def __post_init__(self) -> None:
        if type(self.two_j) is not int:
            object.__setattr__(self, "two_j", whole(self.two_j, "2J"))

    @classmethod
    def parse(cls, text: str, term: str | None = None, j: Half | None = None) -> Self:
        """Read a label from one text, or from the three cells that a table gives it.

        Parameters
        ----------
        text : str
            The whole label, such as ``2p2 3P<1>``. If `term` is given, only the parentage.
        term : str, optional
            The term, with or without J.
        j : number or str, optional
            The level's J, such as 1.5 or ``"3/2"``. It is needed if the term has none.

        Returns
        -------
        Label
            The label, written as in NIST's ASCII tables.

        Raises
        ------
        NotationError
            If the text is not understood, lacks a term or a J, or gives two different J.

        Examples
        --------
        >>> import termdb
        >>> termdb.Label.parse("2p5(2P*<3/2>)3s", "2[3/2]*", 2)
        Label.parse('2p5.(2P*<3/2>).3s 2[3/2]*<2>')
        """
        if term is None:
            text, term = split_term(text)
        read(text)  # This raises an error unless the subshells make one configuration.
        parentage, numbers = read_label(text, term)
        if numbers.term is None:
            raise NotationError(f"{text} has no term: write it after a space, as in 2p2 3P<1>")
        if j is None and numbers.two_j is None and numbers.term_index:
            numbers = numbers.with_index_as_j()
        two_j = numbers.two_j if j is None else doubled(j, "J")
        if two_j is None:
            raise NotationError(f"{text} {term} has no J: write it as in 2p2 3P<1>")
        if two_j < 0:
            raise NotationError(f"{text} {term} has J = {j}, but J cannot be negative")
        if numbers.two_j not in (None, two_j):
            raise NotationError(f"{text} {term} is written with another J than {j}: give only one")
        return cls(str(parentage), str(numbers.without_j()), two_j)

    @property
    def j(self) -> Fraction:
        """The level's total angular momentum J."""
        return Fraction(self.two_j, 2)

    @property
    def configuration(self) -> Configuration:
        """The level's configuration, without its parents."""
        configuration = read(self.parentage).spec
        assert isinstance(configuration, Configuration)
        return configuration

    def pretty(self) -> str:
        """Write the label as a journal does, with Unicode superscripts and subscripts.

        Returns
        -------
        str
            Text such as ``3d⁶(⁵D)4s ⁶D₉/₂``, which `Label.parse` reads back.
        """
        parentage = UNICODE.parentage(abbreviate_parentage(self.parentage))
        term = UNICODE.term(self.term)
        j = UNICODE.below(format_half(self.two_j))
        return f"{parentage} {term}{j}"

    def __str__(self) -> str:
        return f"{self.parentage} {self.term}<{format_half(self.two_j)}>"

    def __repr__(self) -> str:
        return f"Label.parse({str(self)!r})"
