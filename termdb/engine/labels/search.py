"""What is asked of a coupling, and what it answers."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from termdb.engine.labels.groups import NO_MARK
from termdb.engine.labels.momenta import G_ORBIT, Ratio, among, lande, triangle
from termdb.engine.labels.spans import Span, last_cut
from termdb.notation import Term
from termdb.notation.labels.parts import Mark, Orbital, Pair

Levels = list[tuple[int, Ratio]]  # 2J and g.


class Multiplet(NamedTuple):
    """The levels of one term."""

    parentage: str
    term: str
    levels: Levels


@dataclass(frozen=True)
class Search:
    """Orbitals, the spans of them that couple first, and all that is fixed beforehand."""

    orbitals: Sequence[Orbital]
    shape: frozenset[Span] = frozenset()
    marks: Mapping[Span, Mark] = field(default_factory=dict)
    term: Mark = NO_MARK
    l: int | None = None
    two_j: int | None = None

    @property
    def coupled(self) -> list[Orbital]:
        return [orbital for orbital in self.orbitals if orbital.couples]

    @property
    def size(self) -> int:
        return len(self.coupled)

    @property
    def sides(self) -> tuple[Span, Span]:
        """The core and the outer electrons, which the last step joins."""
        cut = last_cut(self.shape, 0, self.size)
        return (0, cut), (cut, self.size)

    def js(self, a: int, b: int) -> Sequence[int]:
        """The wanted 2J among the sums of two momenta."""
        return among(triangle(a, b), self.two_j)

    def levels(self, g1: Ratio, j1: int, g2: Ratio, j2: int) -> Levels:
        return [(two_j, lande(g1, j1, g2, j2, two_j)) for two_j in self.js(j1, j2)]

    def closed(self, term: Term | Pair) -> Iterator[Multiplet]:
        """The one level of closed subshells, under this name."""
        if self.term.term in (None, term) and self.term.number in (None, 1) and self.js(0, 0):
            yield Multiplet(".".join(map(str, self.orbitals)), str(term), [(0, G_ORBIT)])
