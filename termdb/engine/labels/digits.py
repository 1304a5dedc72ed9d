"""What the digit in a parent such as `(3P2)` stands for.

At NIST it numbers a repeat, and the parent's J is `<2>`. Elsewhere it is often J, and in GRASP's
names and older tables the seniority. NIST's spelling is known by its dots.
"""

from collections.abc import Iterator
from itertools import islice, product

from termdb.engine.labels.groups import state_of
from termdb.engine.labels.momenta import terms_of
from termdb.notation import Term
from termdb.notation.labels.parts import Mark, Orbital, Parentage, Token

_MOST_MEANINGS = 27


def meanings(
    parentage: Parentage, text: str, needs_j: bool, seniority: bool = True
) -> Iterator[Parentage]:
    """The parentage in each reading of its digits, the likeliest first. `text` is as written.

    `needs_j` is for jK and J1J2 coupling, whose names are not whole without a parent's J.
    """
    tokens, dotted = parentage.tokens, ".(" in text
    needs_j = needs_j and all(mark.two_j is None for mark in parentage.marks)
    may_be_j, seniority = needs_j or not dotted, seniority and not (dotted or needs_j)
    choices = [
        _choices(token, before, needs_j, seniority) if may_be_j else [token]
        for before, token in zip((None, *tokens), tokens, strict=False)
    ]
    return (Parentage(each, parentage.l) for each in islice(product(*choices), _MOST_MEANINGS))


def _choices(token: Token, before: Token | None, needs_j: bool, seniority: bool) -> list[Token]:
    if not (isinstance(token, Mark) and isinstance(token.term, Term) and token.number):
        return [token]
    term, digit = token.term, token.number
    found: list[Token] = []
    if token.two_j is None and 2 * digit in term.two_js:
        found.append(token._replace(number=None, two_j=2 * digit))
    l, electrons = (before.subshell.l, before.active) if isinstance(before, Orbital) else (0, 0)
    if _repeats(l, electrons, term) >= max(2, digit):
        found.insert(0, token)
    elif not (found and needs_j):
        found.append(token)
    if seniority and digit in range(electrons, 0, -2):
        new = _repeats(l, digit, term) > _repeats(l, digit - 2, term)
        found += [token._replace(number=None)] * new
    return found


def _repeats(l: int, electrons: int, term: Term) -> int:
    pattern = ((l, electrons),) if electrons else ()
    return terms_of(pattern).get(state_of(term), 0) if electrons >= 0 else 0
