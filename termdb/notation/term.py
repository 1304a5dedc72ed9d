"""An LS term."""

import re
from dataclasses import dataclass
from fractions import Fraction
from typing import Self

from termdb.common.integers import Integer, whole
from termdb.errors import NotationError
from termdb.notation.momentum import from_letter, letter

SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹"
SUBSCRIPTS = "₀₁₂₃₄₅₆₇₈₉"
TO_SUPERSCRIPTS = str.maketrans("0123456789", SUPERSCRIPTS)
_WITHOUT_MARKUP = str.maketrans(SUPERSCRIPTS, "0123456789", "^{}$ ")
_TERM = re.compile(
    r"(?P<multiplicity>[0-9]{1,6})"
    r"(?P<l>[A-Za-z]|\[[0-9]{1,9}\])"  # F, or [25] where the letters have run out
    r"(?P<odd_mark>[*°o]?)"
)


@dataclass(frozen=True, slots=True, order=True, init=False)
class Term:
    """An LS term, such as ⁴F.

    A term has no parity of its own, because parity belongs to the configuration. Terms sort by L,
    and then by S. The parameters are also its attributes.

    Parameters
    ----------
    l : int
        The total orbital momentum L.
    two_s : int
        Twice the total spin S.

    Raises
    ------
    InputError
        If a number is not whole, or is negative.

    Examples
    --------
    >>> import termdb
    >>> term = termdb.Term(3, 3)
    >>> str(term), term.s, list(term.two_js)
    ('4F', Fraction(3, 2), [3, 5, 7, 9])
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
        """Read a term symbol.

        Parameters
        ----------
        text : str
            The multiplicity and then L, as in ``"4F"``, ``"⁴F°"``, ``"4F*"`` or ``"2[25]"``. A mark
            of odd parity is accepted, but not kept.

        Returns
        -------
        Term
            The term.

        Raises
        ------
        NotationError
            If the text is not an LS term.

        Examples
        --------
        >>> import termdb
        >>> termdb.Term.parse("⁴F°")
        Term.parse('4F')
        """
        match = _TERM.fullmatch(text.translate(_WITHOUT_MARKUP))
        if not match:
            raise NotationError(f"{text!r} is not an LS term: write 2S+1 and then L, as in 4F")
        return cls(from_letter(match["l"]), int(match["multiplicity"]) - 1)

    @property
    def s(self) -> Fraction:
        """The total spin S, as an exact fraction."""
        return Fraction(self.two_s, 2)

    @property
    def multiplicity(self) -> int:
        """The spin multiplicity 2S + 1."""
        return self.two_s + 1

    @property
    def n_states(self) -> int:
        """The number of states in the term, which is (2L + 1)(2S + 1)."""
        return (2 * self.l + 1) * self.multiplicity

    @property
    def two_js(self) -> range:
        """Twice the J of each level of the term, from the lowest to the highest."""
        return range(abs(2 * self.l - self.two_s), 2 * self.l + self.two_s + 1, 2)

    def pretty(self, parity: str | None = None) -> str:
        """Write the term as a journal prints it.

        Parameters
        ----------
        parity : str, optional
            The parity of the configuration. ``"odd"`` adds the mark °.

        Returns
        -------
        str
            The term symbol, with its multiplicity in Unicode superscripts.

        Examples
        --------
        >>> import termdb
        >>> termdb.Term.parse("4F").pretty("odd")
        '⁴F°'
        """
        multiplicity = str(self.multiplicity).translate(TO_SUPERSCRIPTS)
        mark = "°" if parity == "odd" else ""
        return f"{multiplicity}{letter(self.l).upper()}{mark}"

    def __str__(self) -> str:
        return format_term(self.l, self.two_s)

    def __repr__(self) -> str:
        return f"Term.parse({str(self)!r})"


def format_term(l: int, two_s: int) -> str:
    """Write a term in plain characters, such as `4F`."""
    return f"{two_s + 1}{letter(l).upper()}"


def has_parity_mark(text: str) -> bool:
    """Return whether a term is written with the mark of odd parity, as in `4F*` or `⁴F°`."""
    match = _TERM.fullmatch(text.translate(_WITHOUT_MARKUP))
    return bool(match and match["odd_mark"])
