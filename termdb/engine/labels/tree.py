"""An order of coupling, and a search through it that meets no dead end.

Each node knows the states that it can have. Asked for some of them, it asks its children only for
what can lead there, so that a filter prunes the search and the first answer comes at once.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from termdb.engine.labels.groups import NO_MARK, is_odd, state_of
from termdb.engine.labels.momenta import (
    Ratio,
    State,
    half_levels,
    in_order,
    lande,
    lande_ls,
    reach,
    seniorities,
    sums,
    terms_of,
)
from termdb.engine.labels.spans import Span, last_cut
from termdb.notation import Term
from termdb.notation.labels.parts import Mark, Orbital


class Branch(NamedTuple):
    """One way for a node to have a state. `text` lacks the node's own mark."""

    text: str
    state: State
    number: int | None = None
    seniority: int | None = None
    g: Ratio = None  # In jj coupling alone; otherwise it follows from the state.


@dataclass
class Node:
    """One orbital, or two nodes coupled. Whole subshells couple in LS, and halves in jj.

    `before` spells the closed subshells that are written ahead of it.
    """

    before: str
    mark: Mark
    orbital: Orbital  # Its only one, or its first.
    children: "tuple[Node, Node] | None"
    odd: bool = field(init=False)
    possible: set[State] = field(init=False)

    def __post_init__(self) -> None:
        if self.children:
            left, right = self.children
            self.odd, self.possible = left.odd != right.odd, reach(left.possible, right.possible)
        else:
            self.odd, self.possible = is_odd(self.orbital), set(_own_states(self.orbital))
        self.require(NO_MARK)

    def require(self, mark: Mark) -> None:
        """Keep the states that its own mark and this one allow."""
        merged = self.mark.merge(mark)
        if merged is None:
            self.possible = set()
            return
        self.mark = merged
        if self.orbital.side:
            if self.mark.two_j is not None:
                self.possible &= {(self.mark.two_j, 0)}
        elif isinstance(self.mark.term, Term):
            self.possible &= {state_of(self.mark.term)}

    def branches(self, wanted: set[State]) -> Iterator[Branch]:
        """Every way to one of the wanted states, which must be possible."""
        if not self.children:
            for state in in_order(wanted):
                yield from self._repeats(state)
            return
        for text, left, right, states in self.joins(wanted):
            for state in states:
                if self.orbital.side:
                    g = lande(left.g, left.state[0], right.g, right.state[0], state[0])
                    yield Branch(text, state, g=g)
                else:
                    yield Branch(text, state)

    def joins(self, wanted: set[State]) -> Iterator[tuple[str, Branch, Branch, list[State]]]:
        """Each two branches of the children, with their text and the wanted states of their sum."""
        assert self.children
        left, right = self.children

        @lru_cache(maxsize=256)
        def partners(state: State) -> list[tuple[State, list[State]]]:
            found = ((r, [s for s in sums(state, r) if s in wanted]) for r in in_order(useful))
            return [(r, states) for r, states in found if states]

        useful = right.possible & reach(wanted, left.possible)
        for first in left.branches(left.possible & reach(wanted, right.possible)):
            head = f"{left.spell(first)}.{right.before}"
            for state, states in partners(first.state):
                for second in right.branches({state}):
                    yield head + right.spell(second), first, second, states

    def _repeats(self, state: State) -> Iterator[Branch]:
        """Nielson and Koster's numbers; or in jj the seniority, and a number if that repeats."""
        orbital, mark = self.orbital, self.mark
        count, text = _own_states(orbital)[state], str(orbital)
        if not orbital.side:
            yield from (Branch(text, state, n) for n in _numbers(count, mark.number))
            return
        g = lande_ls((2 * orbital.subshell.l, 1), orbital.two_j)
        for v, repeats in seniorities(orbital.two_j, orbital.active, state[0]).items():
            if mark.seniority in (None, v):
                for n in _numbers(repeats, mark.number):
                    yield Branch(text, state, n, v if count > 1 else None, g)

    def spell(self, branch: Branch, two_j: int | None = None, core: bool = False) -> str:
        """The branch with its own mark. One electron needs none, unless it is the `core`."""
        lone = not self.children
        if self.orbital.side:
            if lone and self.orbital.active < 2:
                return branch.text
            mark = Mark(None, branch.number, False, branch.state[0], branch.seniority)
            return f"({branch.text}){mark}"
        if lone and self.orbital.subshell.occupation == 1 and not core:
            return branch.text if two_j is None else f"{branch.text}{Mark(two_j=two_j)}"
        return f"{branch.text}.({format_term(branch.state, branch.number, self.odd, two_j)})"


@lru_cache(maxsize=1 << 14)
def format_term(state: State, number: int | None, odd: bool, two_j: int | None = None) -> str:
    return str(Mark(Term(state[0] // 2, state[1]), number, odd, two_j))


def _numbers(count: int, chosen: int | None) -> Iterable[int | None]:
    if chosen and chosen > count:
        return []
    return [None] if count == 1 else [chosen] if chosen else range(1, count + 1)


@lru_cache(maxsize=1 << 10)
def _own_states(orbital: Orbital) -> Mapping[State, int]:
    if orbital.side:
        return {(j, 0): n for j, n in half_levels(orbital.two_j, orbital.active).items()}
    return terms_of(((orbital.subshell.l, orbital.active),))


def grow(
    orbitals: Sequence[Orbital], shape: Iterable[Span], marks: Mapping[Span, Mark]
) -> tuple[Node, str]:
    """The root, and the spelling of the closed subshells after it.

    Orbitals couple from left to right, except that each span of `shape` is coupled first.
    """
    leaves, closed = [], ""
    for orbital in orbitals:
        if orbital.couples:
            leaves.append((closed, orbital))
            closed = ""
        else:
            closed += f"{orbital}."
    shape = list(shape)

    def node(start: int, end: int) -> Node:
        children = None
        if end - start > 1:
            cut = last_cut(shape, start, end)
            children = node(start, cut), node(cut, end)
        before, orbital = leaves[start]
        return Node(before, marks.get((start, end), NO_MARK), orbital, children)

    return node(0, len(leaves)), f".{closed}"[:-1]
