"""The terms of whole subshells: how each coupling takes the last step of a tree, and names it."""

from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache, partial
from typing import NamedTuple

from termdb.engine.labels.momenta import (
    G_ORBIT,
    G_SPIN,
    State,
    among,
    in_order,
    lande,
    lande_ls,
    reach,
    triangle,
)
from termdb.engine.labels.search import Levels, Multiplet, Search
from termdb.engine.labels.tree import Node, format_term, grow
from termdb.notation import Term
from termdb.notation.labels.parts import Bracket, Mark, Pair, format_total_l


def ls(search: Search) -> Iterator[Multiplet]:
    if not search.size:
        yield from search.closed(Term(0, 0))
        return
    marks = {**search.marks, (0, search.size): search.term}
    root, after = grow(search.orbitals, search.shape, marks)

    @lru_cache(maxsize=None)  # noqa: UP033
    def levels(state: State) -> Levels:
        return [(two_j, lande_ls(state, two_j)) for two_j in search.js(*state)]

    for branch in root.branches({state for state in root.possible if search.js(*state)}):
        term = format_term(branch.state, branch.number, root.odd)
        yield Multiplet(root.before + branch.text + after, term, levels(branch.state))


class _Ending(NamedTuple):
    """A way to join the core and the outer electrons, with the J or L that it adds to the name."""

    term: Bracket | Pair
    levels: Levels
    core_j: int | None = None
    outer_j: int | None = None
    l: int | None = None


def _ks(search: Search, a: int, b: int, two_s: int) -> Sequence[int]:
    term = search.term.term
    ks = among(triangle(a, b), term.two_k if isinstance(term, Bracket) else None)
    return [two_k for two_k in ks if search.js(two_k, two_s)]


def _jk(search: Search, core: State, core_js: list[int], outer: State) -> Iterator[_Ending]:
    for j in core_js:
        for k in _ks(search, j, *outer):
            g = lande(lande_ls(core, j), j, G_ORBIT, outer[0], k)
            yield _Ending(Bracket(outer[1], k), search.levels(g, k, G_SPIN, outer[1]), core_j=j)


def _lk(search: Search, core: State, core_js: list[int], outer: State) -> Iterator[_Ending]:
    for two_l in among(triangle(core[0], outer[0]), search.l and 2 * search.l):
        for k in _ks(search, two_l, core[1], outer[1]):
            levels = search.levels(lande_ls((two_l, core[1]), k), k, G_SPIN, outer[1])
            yield _Ending(Bracket(outer[1], k), levels, l=two_l // 2)


def _j1j2(search: Search, core: State, core_js: list[int], outer: State) -> Iterator[_Ending]:
    for j1 in core_js:
        for j2 in triangle(*outer):
            if levels := search.levels(lande_ls(core, j1), j1, lande_ls(outer, j2), j2):
                yield _Ending(Pair.of(j1, j2), levels, j1, j2)


def _js_of(node: Node) -> set[int]:
    js = {two_j for state in node.possible for two_j in triangle(*state)}
    return js if node.mark.two_j is None else js & {node.mark.two_j}


def _two_parts(
    search: Search, join: Callable[[Search, State, list[int], State], Iterator[_Ending]]
) -> Iterator[Multiplet]:
    """A core and outer electrons, each coupled in LS."""
    root, after = grow(search.orbitals, search.shape, search.marks)
    assert root.children
    core, outer = root.children
    term = search.term.term
    for node, said in zip(root.children, term if isinstance(term, Pair) else (), strict=False):
        node.require(said)
    core_js, outer_js = map(_js_of, root.children)
    outer_states = in_order(s for s in outer.possible if not outer_js.isdisjoint(triangle(*s)))
    # In every coupling, the core must have a J that leads to the K or J that is wanted.
    if isinstance(term, Bracket):
        if not search.js(term.two_k, term.two_s):
            return
        outer_states = [state for state in outer_states if state[1] == term.two_s]
        core_js &= {j for j, _ in reach([(term.two_k, 0)], {(l, 0) for l, _ in outer_states})}
    elif search.two_j is not None:
        core_js &= {j for j, _ in reach([(search.two_j, 0)], [(j, 0) for j in outer_js])}

    @lru_cache(maxsize=1 << 10)
    def endings(first: State, second: State) -> list[tuple[str, _Ending]]:
        found = join(search, first, [j for j in triangle(*first) if j in core_js], second)
        fitting = (e for e in found if e.outer_j is None or e.outer_j in outer_js)
        return [(str(Mark(e.term, odd=root.odd)), e) for e in fitting]

    wanted = {state for state in core.possible if not core_js.isdisjoint(triangle(*state))}
    if search.l is not None:
        ls = {l for l, _ in reach([(2 * search.l, 0)], {(l, 0) for l, _ in outer_states})}
        wanted = {state for state in wanted if state[0] in ls}
    for first in core.branches(wanted):
        for state in outer_states:
            ways = endings(first.state, state)
            for second in outer.branches({state}) if ways else ():
                for name, way in ways:
                    head = f"{root.before}{core.spell(first, way.core_j, True)}.{outer.before}"
                    tail = outer.spell(second, way.outer_j) + after + format_total_l(way.l)
                    yield Multiplet(head + tail, name, way.levels)


jk = partial(_two_parts, join=_jk)
lk = partial(_two_parts, join=_lk)
j1j2 = partial(_two_parts, join=_j1j2)
