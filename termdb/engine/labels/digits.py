"""What the last digit of a term such as `3P2` stands for, in a parent or in the level's own term.

At NIST it is the term index or the seniority, and a parent's J is written `<2>`. Elsewhere it is
often J. NIST's spelling is known by its dots.
"""

from collections.abc import Iterable, Iterator
from itertools import islice, product

from termdb.engine.labels.groups import terms_of_parts
from termdb.engine.labels.momenta import TermMomenta, count_term
from termdb.notation import Term
from termdb.notation.labels.parts import (
    KTerm,
    LabelSubshell,
    Parentage,
    ParentageItem,
    QuantumNumbers,
)

_MOST_MEANINGS = 27  # Three digits, with three meanings each.


def digit_meanings(
    parentage: Parentage, written_text: str, needs_parent_j: bool, allow_seniority: bool = True
) -> Iterator[Parentage]:
    """Yield the parentage once for each meaning of its digits, the likeliest first.

    `needs_parent_j` is for the coupling schemes whose labels are incomplete without a parent's J.
    """
    nist_spelling = ".(" in written_text
    lacks_j = needs_parent_j and all(parent.two_j is None for parent in parentage.parents)
    allow_j = lacks_j or not nist_spelling
    allow_seniority = allow_seniority and not lacks_j

    choices: list[list[ParentageItem]] = []
    previous = None
    for item in parentage.items:
        if isinstance(item, QuantumNumbers) and item.term_index and item.ls_term:
            subshell = previous if isinstance(previous, LabelSubshell) else None
            meanings = _parent_meanings(item, subshell, lacks_j) if allow_j else [item]
            if allow_seniority and subshell and _may_be_seniority(subshell, item):
                meanings.append(item._replace(term_index=None))
            choices.append(list(meanings))
        else:
            choices.append([item])
        previous = item
    for items in islice(product(*choices), _MOST_MEANINGS):
        yield Parentage(items, parentage.total_l)


def _parent_meanings(
    parent: QuantumNumbers, subshell: LabelSubshell | None, lacks_j: bool
) -> list[QuantumNumbers]:
    """Return a parent with its digit as the term index, and as J. It may follow a `subshell`."""
    term = parent.ls_term
    digit = parent.term_index
    assert term and digit
    occurrences = _occurrences(subshell.l, subshell.active, term) if subshell else 0

    meanings = []
    can_be_index = occurrences >= max(2, digit)
    can_be_j = parent.two_j is None and 2 * digit in term.two_js
    if can_be_index:
        meanings.append(parent)
    if can_be_j:
        meanings.append(parent.with_index_as_j())
    if not can_be_index and not (can_be_j and lacks_j):
        # It may be the needless index 1. If not, the check of this meaning says what is wrong.
        meanings.append(parent)
    return meanings


def term_meanings(parentage: Parentage, final: QuantumNumbers) -> list[QuantumNumbers]:
    """Return the level's own term once for each meaning of its digit, the likeliest first."""
    digit = final.term_index
    if not digit:
        return [final]
    if isinstance(final.term, KTerm):
        # Such a term has no index. If J is a half-integer, the digit is not J either.
        j_is_integer = (final.term.two_k + final.term.two_s) % 2 == 0
        return [final.with_index_as_j() if j_is_integer and final.two_j is None else final]
    term = final.ls_term
    if term is None:
        return [final]

    subshells = tuple(subshell for subshell in parentage.subshells if subshell.couples)
    has_one_subshell = len(subshells) <= 1
    occurrences = terms_of_parts(subshells).get(TermMomenta.of(term), 0)
    meanings = []
    can_be_index = occurrences >= max(2, digit)
    if can_be_index:
        meanings.append(final)
    if final.two_j is None and 2 * digit in term.two_js:
        meanings.append(final.with_index_as_j())
    if not can_be_index and len(subshells) == 1 and _may_be_seniority(subshells[0], final):
        meanings.append(final._replace(term_index=None))
    if meanings:
        return meanings

    # The digit may be the needless index 1. If not, the check says what is wrong with it. Only
    # within one subshell does it check an index, so elsewhere the digit is checked as J.
    is_needless_index = digit == 1 and term.two_s % 2 == 1
    if has_one_subshell or is_needless_index or final.two_j is not None:
        return [final]
    return [final.with_index_as_j()]


def takes_seniority(written: Iterable[QuantumNumbers], meant: Iterable[QuantumNumbers]) -> bool:
    """Return whether a meaning takes a written digit for the seniority, and so leaves it out."""
    for before, after in zip(written, meant, strict=True):
        if before.term_index and not after.term_index and before.two_j == after.two_j:
            return True
    return False


def _may_be_seniority(subshell: LabelSubshell, numbers: QuantumNumbers) -> bool:
    """Return whether a term's digit is a seniority v that the term has in this subshell.

    It has if ℓ^v has the term more often than ℓ^(v−2) does.
    """
    term = numbers.ls_term
    seniority = numbers.term_index
    assert term and seniority
    if subshell.side or seniority not in range(subshell.active, 0, -2):
        return False
    # Nothing needs telling apart in `2p2 3P2`, so there the digit can only be meant as J.
    if 2 * seniority in term.two_js and _occurrences(subshell.l, subshell.active, term) < 2:
        return False
    return _occurrences(subshell.l, seniority, term) > _occurrences(subshell.l, seniority - 2, term)


def _occurrences(l: int, electrons: int, term: Term) -> int:
    if electrons < 0:
        return 0
    pattern = ((l, electrons),) if electrons else ()
    return count_term(pattern, term)
