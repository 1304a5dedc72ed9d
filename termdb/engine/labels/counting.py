"""How many levels a search will name, without running it."""

from collections import Counter
from collections.abc import Mapping

from termdb.engine.labels.groups import NO_MARK, Group, levels, terms
from termdb.engine.labels.jj import splits, with_splits
from termdb.engine.labels.momenta import triangle
from termdb.engine.labels.search import Search
from termdb.engine.labels.spans import Span, nest
from termdb.notation.labels.parts import Bracket, Mark, Pair


def _group(search: Search, span: Span, said: Mark = NO_MARK) -> Group:
    """The span with its own mark, and then with what the term says of it."""
    own = Group(search.marks.get(span, NO_MARK), nest(search.coupled, search.marks, span))
    if said == NO_MARK:
        return own
    merged = own.mark.merge(said)
    return Group(merged, own.parts) if merged else Group(said, (own,))


def as_group(search: Search) -> Group:
    """All its electrons, with its term. In jj, the last subshell must be split already."""
    term = search.term.term
    if not isinstance(term, Bracket | Pair):
        return _group(search, (0, search.size), search.term)
    spans = search.sides if search.size else [(0, 0)] * 2
    said = term if isinstance(term, Pair) else (NO_MARK, NO_MARK)
    sides = tuple(_group(search, span, mark) for span, mark in zip(spans, said, strict=True))
    return Group(search.term, sides, l=search.l)


def count_levels(search: Search, coupling: str) -> Mapping[int, int]:
    """Q(J) of what the search finds."""
    total: Counter[int] = Counter()
    if coupling == "jj" and search.term.term and search.size:
        last = max(i for i, orbital in enumerate(search.orbitals) if orbital.couples)
        chosen = [(orbital,) for orbital in search.orbitals]
        for split in splits(search.orbitals[last]):
            each = with_splits(search, [*chosen[:last], split, *chosen[last + 1 :]])
            total.update(as_group(each).levels)
    elif search.term.term:
        total.update(as_group(search).levels)
    elif search.l is not None:
        for state, count in terms(as_group(search).parts).items():
            total.update(dict.fromkeys(triangle(*state), count) if state[0] == 2 * search.l else {})
    else:
        total.update(levels((as_group(search),)))
    return {two_j: count for two_j, count in total.items() if search.two_j in (None, two_j)}
