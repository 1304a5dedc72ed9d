"""What the last digit of a parent such as `(3P2)` stands for.

At NIST it is the term index, and the parent's J is written `<2>`. Elsewhere it is often J. In
GRASP's names and in older tables it is the seniority. NIST's spelling is known by its dots.
"""

from collections.abc import Iterator
from itertools import islice, product

from termdb.engine.labels.momenta import count_term
from termdb.notation import Term
from termdb.notation.labels.parts import LabelSubshell, Parentage, ParentageItem, QuantumNumbers

_MOST_MEANINGS = 27  # Three digits, with three meanings each.


def digit_meanings(
    parentage: Parentage, written_text: str, needs_parent_j: bool, allow_seniority: bool = True
) -> Iterator[Parentage]:
    """Yield the parentage once for each meaning of its digits, the likeliest first.

    `needs_parent_j` is for the coupling schemes whose labels are incomplete without a parent's J.
    """
    nist_spelling = ".(" in written_text
    lacks_j = needs_parent_j and all(parent.two_j is None for parent in parentage.parents)
    if nist_spelling and not lacks_j:
        yield parentage
        return

    choices: list[list[ParentageItem]] = []
    previous = None
    for item in parentage.items:
        if isinstance(item, QuantumNumbers) and item.term_index and item.ls_term:
            subshell = previous if isinstance(previous, LabelSubshell) else None
            choices.append(_parent_meanings(item, subshell, lacks_j, allow_seniority))
        else:
            choices.append([item])
        previous = item
    for items in islice(product(*choices), _MOST_MEANINGS):
        yield Parentage(items, parentage.total_l)


def _parent_meanings(
    parent: QuantumNumbers, subshell: LabelSubshell | None, lacks_j: bool, allow_seniority: bool
) -> list[ParentageItem]:
    """Return the meanings of one parent, which follows `subshell` or else follows no subshell."""
    term = parent.ls_term
    digit = parent.term_index
    assert term and digit
    occurrences = _occurrences(subshell.l, subshell.active, term) if subshell else 0

    meanings: list[ParentageItem] = []
    can_be_index = occurrences >= max(2, digit)
    can_be_j = parent.two_j is None and 2 * digit in term.two_js
    if can_be_index:
        meanings.append(parent)
    if can_be_j:
        meanings.append(parent.with_index_as_j())
    if not can_be_index and not (can_be_j and lacks_j):
        # It may be the needless index 1. If not, the check of this meaning says what is wrong.
        meanings.append(parent)
    if allow_seniority and not lacks_j and subshell and _has_seniority(subshell, term, digit):
        meanings.append(parent._replace(term_index=None))
    return meanings


def _has_seniority(subshell: LabelSubshell, term: Term, seniority: int) -> bool:
    """Return whether the term has seniority v here: ℓ^v has it more often than ℓ^(v−2) does."""
    if seniority not in range(subshell.active, 0, -2):
        return False
    return _occurrences(subshell.l, seniority, term) > _occurrences(subshell.l, seniority - 2, term)


def _occurrences(l: int, electrons: int, term: Term) -> int:
    if electrons < 0:
        return 0
    pattern = ((l, electrons),) if electrons else ()
    return count_term(pattern, term)
