"""jj coupling: each way to share the electrons between j = ℓ ∓ 1/2, and the terms of each."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import accumulate

from termdb.engine.labels.groups import halves, levels
from termdb.engine.labels.momenta import State, lande, reach
from termdb.engine.labels.search import Multiplet, Search
from termdb.engine.labels.tree import grow
from termdb.notation.labels.parts import Mark, Orbital, Pair
from termdb.notation.relativistic import lower_occupations

Split = tuple[Orbital, ...]


def splits(orbital: Orbital) -> list[Split]:
    """The occupied halves of an open subshell, in each way. Any other orbital stays as it is."""
    if orbital.side or not orbital.couples:
        return [(orbital,)]
    each = (halves(orbital.subshell, lower) for lower in lower_occupations(orbital.subshell))
    return [tuple(half for half in both if half.couples) for both in each]


def with_splits(search: Search, chosen: Sequence[Split]) -> Search:
    """The search with each orbital replaced, and its spans moved to match."""
    sizes = [len(split) for split in chosen if split[0].couples]
    edge = [0, *accumulate(sizes)]
    return replace(
        search,
        orbitals=[half for split in chosen for half in split],
        shape=frozenset((edge[a], edge[b]) for a, b in search.shape),
        marks={(edge[a], edge[b]): mark for (a, b), mark in search.marks.items()},
    )


@lru_cache(maxsize=1 << 12)
def _js(split: Split) -> frozenset[State]:
    return frozenset((two_j, 0) for two_j in levels(split))


def _promising(search: Search) -> Iterator[Sequence[Split]]:
    """The sub-configurations, but for those that cannot reach the J or the term that is wanted."""
    choices = list(map(splits, search.orbitals))
    term, last = search.term.term, max(i for i, o in enumerate(search.orbitals) if o.couples)
    # goals[i] has the J of the orbitals up to i from which the rest can arrive.
    goals: dict[int, set[State]] = {}
    if isinstance(term, Pair) and (search.size - 1, search.size) not in search.shape:
        if search.sides[1][0] == search.size - 1:
            j1, j2 = ((side.two_j or 0, 0) for side in term)
            choices[last] = [split for split in choices[last] if j2 in _js(split[-1:])]
            goals[last - 1] = reach([j1], {j for split in choices[last] for j in _js(split[:-1])})
    elif search.two_j is not None:
        goals[last] = {(search.two_j, 0)}
    for i in range(min(goals, default=0), 0, -1):
        goals[i - 1] = reach(goals[i], _js((search.orbitals[i],)))

    def extend(chosen: list[Split], so_far: Iterable[State]) -> Iterator[Sequence[Split]]:
        i = len(chosen)
        if i == len(choices):
            yield chosen
            return
        for split in choices[i]:
            js = reach(so_far, _js(split)) & goals[i] if i in goals else so_far
            if js:
                yield from extend([*chosen, split], js)

    return extend([], [(0, 0)])


def jj(search: Search) -> Iterator[Multiplet]:
    term = search.term.term
    if not search.size:
        yield from search.closed(Pair.of(0, 0))
    elif not isinstance(term, Pair) or search.js(*(side.two_j or 0 for side in term)):
        for chosen in _promising(search):
            yield from _of_halves(with_splits(search, chosen))


def _of_halves(search: Search) -> Iterator[Multiplet]:
    root, after = grow(search.orbitals, search.shape, search.marks)
    wanted = {state for state in root.possible if search.two_j in (None, state[0])}
    term = search.term.term
    if not root.children:  # Its partner is the closed core.
        for only in root.branches(wanted):
            if term in (None, Pair.of(0, only.state[0])):
                text = root.before + root.spell(only) + after
                name = _spell_pair(0, only.state[0], root.odd)
                yield Multiplet(text, name, [(only.state[0], only.g)])
        return
    for child, said in zip(root.children, term if isinstance(term, Pair) else (), strict=False):
        child.require(said)
    for text, left, right, states in root.joins(wanted):
        j1, j2 = left.state[0], right.state[0]
        found = [(two_j, lande(left.g, j1, right.g, j2, two_j)) for two_j, _ in states]
        yield Multiplet(root.before + text + after, _spell_pair(j1, j2, root.odd), found)


@lru_cache(maxsize=1 << 12)
def _spell_pair(j1: int, j2: int, odd: bool) -> str:
    return str(Mark(Pair.of(j1, j2), odd=odd))
