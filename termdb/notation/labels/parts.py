"""The parts of a label. `str()` of each part writes it as NIST's ASCII tables do.

In `2p5.(2P*<3/2>).3s 2[3/2]*`, the text before the space is a `Parentage`. Its items are the
`LabelSubshell` 2p5, the `QuantumNumbers` of the parent, and the `LabelSubshell` 3s. After the
space come the `QuantumNumbers` of all the electrons, whose term is a `KTerm`.
"""

from collections.abc import Iterable
from typing import Literal, NamedTuple, TypeVar

from termdb.notation.momentum import format_half, letter
from termdb.notation.subshell import Subshell, capacity
from termdb.notation.term import Term

_Field = TypeVar("_Field")


class LabelSubshell(NamedTuple):
    """The electrons of one subshell in a label.

    `side` is "-" or "+" for the relativistic subshell j = ℓ ∓ 1/2, and empty for a whole subshell.
    """

    n: int | None
    l: int
    occupation: int
    side: str = ""

    @staticmethod
    def of(subshell: Subshell, side: str = "") -> "LabelSubshell":
        return LabelSubshell(subshell.n, subshell.l, subshell.occupation, side)

    @property
    def name(self) -> str:
        """The subshell's n and ℓ, such as `3d`."""
        return f"{self.n or ''}{letter(self.l)}"

    @property
    def two_j(self) -> int:
        """Twice the j of one electron in a relativistic subshell."""
        if self.side == "+":
            return 2 * self.l + 1
        return 2 * self.l - 1

    @property
    def active(self) -> int:
        """The number of electrons or the number of holes, whichever is smaller."""
        places = self.two_j + 1 if self.side else capacity(self.l)
        return min(self.occupation, places - self.occupation)

    @property
    def couples(self) -> bool:
        """Whether the subshell takes part in the coupling.

        A closed subshell does not. A closed relativistic subshell does: it is the 0 in `(0,3/2)`.
        """
        if self.side:
            return self.occupation > 0
        return 0 < self.occupation < capacity(self.l)

    @property
    def odd(self) -> bool:
        """Whether these electrons have odd parity."""
        return self.l * self.occupation % 2 == 1

    def split(self, n_lower: int) -> "tuple[LabelSubshell, ...]":
        """Return the occupied relativistic subshells, with `n_lower` electrons in j = ℓ − 1/2."""
        lower = LabelSubshell(self.n, self.l, n_lower, "-")
        upper = LabelSubshell(self.n, self.l, self.occupation - n_lower, "+")
        return tuple(subshell for subshell in (lower, upper) if subshell.occupation)

    def __str__(self) -> str:
        text = self.name
        if self.occupation != 1:
            text += str(self.occupation)
        if self.side:
            text += f"<{format_half(self.two_j)}>"
        return text


class KTerm(NamedTuple):
    """A term such as `2[3/2]`, of jK or LK coupling: the spin of the outer electrons, and K."""

    two_s: int
    two_k: int

    def __str__(self) -> str:
        return f"{self.two_s + 1}[{format_half(self.two_k)}]"


class PairTerm(NamedTuple):
    """A term such as `(7/2,1/2)`, of J1J2 or jj coupling: the two momenta that add up to J.

    Each side is a J, an LS term, or both.
    """

    left: "QuantumNumbers"
    right: "QuantumNumbers"

    @staticmethod
    def of(two_j1: int, two_j2: int) -> "PairTerm":
        return PairTerm(QuantumNumbers(two_j=two_j1), QuantumNumbers(two_j=two_j2))

    def __str__(self) -> str:
        return f"({_format_side(self.left)},{_format_side(self.right)})"


def _format_side(side: "QuantumNumbers") -> str:
    if side.term:
        return str(side)
    return format_half(side.two_j or 0)


AnyTerm = Term | KTerm | PairTerm


class QuantumNumbers(NamedTuple):
    """What a label says about some of its electrons: a parent, a coupled J, or the final term.

    A field is None where the label does not give it. `odd` is True only where odd parity is marked.
    `term_index` tells apart LS terms of the same L and S, as the last digit of `2D1` does. In jj
    coupling, it tells apart levels of the same J and seniority.
    """

    term: AnyTerm | None = None
    term_index: int | None = None
    odd: bool = False
    two_j: int | None = None
    seniority: int | None = None

    @property
    def ls_term(self) -> Term | None:
        """The term if it is an LS term, and otherwise None."""
        if isinstance(self.term, Term):
            return self.term
        return None

    @property
    def sides(self) -> "tuple[QuantumNumbers, QuantumNumbers]":
        """What the term says about each of the two groups of electrons that it joins."""
        if isinstance(self.term, PairTerm):
            return self.term.left, self.term.right
        return UNSPECIFIED, UNSPECIFIED

    def without_j(self) -> "QuantumNumbers":
        return QuantumNumbers(self.term, self.term_index, self.odd, None, self.seniority)

    def with_index_as_j(self) -> "QuantumNumbers":
        """Return the other reading of `3P2`, in which the last digit is J."""
        assert self.term_index is not None
        return self._replace(term_index=None, two_j=2 * self.term_index)

    def merge(self, other: "QuantumNumbers") -> "QuantumNumbers | None":
        """Return all that the two say about the same electrons, or None if they disagree."""
        if (
            _disagree(self.term, other.term)
            or _disagree(self.term_index, other.term_index)
            or _disagree(self.two_j, other.two_j)
            or _disagree(self.seniority, other.seniority)
        ):
            return None
        return QuantumNumbers(
            term=_first_given(self.term, other.term),
            term_index=_first_given(self.term_index, other.term_index),
            odd=self.odd or other.odd,
            two_j=_first_given(self.two_j, other.two_j),
            seniority=_first_given(self.seniority, other.seniority),
        )

    def __str__(self) -> str:
        text = f"{self.term}{self.term_index or ''}" if self.term else ""
        if self.odd:
            text += "*"
        if self.two_j is None:
            return text
        subscript = format_half(self.two_j)
        if self.seniority is not None:
            subscript += f",v={self.seniority}"
        if self.term_index and not self.term:
            subscript += f",a={self.term_index}"
        return f"{text}<{subscript}>"


UNSPECIFIED = QuantumNumbers()


def _disagree(first: object, second: object) -> bool:
    return first is not None and second is not None and first != second


def _first_given(first: _Field | None, second: _Field | None) -> _Field | None:
    return second if first is None else first


ParentageItem = LabelSubshell | QuantumNumbers | Literal["(", ")"]


class Parentage(NamedTuple):
    """A configuration with its parents and brackets, in the order in which they are written.

    A parent belongs to electrons that end just before it. A label seldom says where they begin.
    `total_l` is the letter at the end in LK coupling, such as the G of `2p.(2P*).4f G`.
    """

    items: tuple[ParentageItem, ...]
    total_l: int | None = None

    @property
    def subshells(self) -> list[LabelSubshell]:
        return [item for item in self.items if isinstance(item, LabelSubshell)]

    @property
    def parents(self) -> list[QuantumNumbers]:
        return [item for item in self.items if isinstance(item, QuantumNumbers)]

    def __str__(self) -> str:
        text = ""
        for item in self.items:
            word = str(item)
            if isinstance(item, QuantumNumbers) and isinstance(item.term, Term | KTerm):
                word = f"({word})"
            if _needs_dot(text, word):
                text += "."
            text += word
        return text + format_total_l(self.total_l)


def _needs_dot(text: str, next_word: str) -> bool:
    """Return whether a dot stands between a parentage so far and its next word."""
    if not text or text.endswith("(") or next_word == ")":
        return False
    is_j_of_brackets = text.endswith(")") and next_word.startswith("<")
    return not is_j_of_brackets


def format_total_l(total_l: int | None) -> str:
    """Return the ending of a parentage in LK coupling, such as ` G`. Without an L it is empty."""
    if total_l is None:
        return ""
    return f" {letter(total_l).upper()}"


def open_electrons(subshells: Iterable[Subshell | LabelSubshell]) -> dict[tuple[int, int], int]:
    """Return the number of electrons in each open subshell, by n and ℓ.

    Two spellings of one configuration give the same result.
    """
    totals: dict[tuple[int, int], int] = {}
    for subshell in subshells:
        key = (subshell.n or 0, subshell.l)
        totals[key] = totals.get(key, 0) + subshell.occupation
    electrons = {}
    for (n, l), total in totals.items():
        beyond_closed = total % capacity(l)
        if beyond_closed:
            electrons[n, l] = beyond_closed
    return electrons
