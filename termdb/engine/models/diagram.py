"""A set of configurations as a decision diagram, which is far smaller than the set.

There is a layer for each pool of subshells. An edge from one of its nodes fills that pool, and
leads to a node of the next layer. Each configuration lies on exactly one path, so any sum over the
configurations is a sum of products along the paths.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache
from itertools import pairwise, starmap
from operator import mul
from typing import NamedTuple, TypeVar

from termdb.common.iteration import leaves
from termdb.engine.models.pool import Fill, Pool, Words
from termdb.notation import Configuration
from termdb.notation.subshell import from_canonical

Weight = TypeVar("Weight")
Value = TypeVar("Value")
DiagramNode = tuple[
    tuple[Fill, int], ...
]  # Its edges, each with its node's place in the next layer.

_HELD_IN_MEMORY = 20_000


class Layer(NamedTuple):
    pool: Pool
    nodes: list[DiagramNode]

    @property
    def fills(self) -> set[Fill]:
        return {fill for node in self.nodes for fill, _ in node}


@dataclass(frozen=True)
class Diagram:
    """The first layer has one node, and every node lies on a path. No layers is the empty set."""

    layers: tuple[Layer, ...] = ()

    def sweep(
        self,
        weights: Callable[[Layer], dict[Fill, Weight]],
        join: Callable[[Iterable[tuple[Weight, Value]]], Value],
        end: Value,
    ) -> Iterator[list[Value]]:
        """The values of each layer's nodes, from the end up: each joins those of its edges."""
        values = [end]
        for layer in reversed(self.layers):
            yield values
            weight = weights(layer)
            values = [join([(weight[f], values[i]) for f, i in node]) for node in layer.nodes]
        yield values

    def fold(
        self,
        weights: Callable[[Layer], dict[Fill, Weight]],
        join: Callable[[Iterable[tuple[Weight, Value]]], Value],
        end: Value,
    ) -> Value:
        """The value of the first node."""
        for values in self.sweep(weights, join, end):
            value = values[0]
        return value

    def total(self, weight: Callable[[Pool, Fill], int]) -> int:
        """The sum over paths of the product of their weights."""
        found = self.fold(each(weight), lambda edges: sum(starmap(mul, edges)), 1)
        return found if self.layers else 0

    def largest(self, weight: Callable[[Pool, Fill], int]) -> int:
        """The largest sum of weights along a path."""
        return self.fold(each(weight), longest, 0)

    @cached_property
    def count(self) -> int:
        return self.total(Pool.count)

    @cached_property
    def extent(self) -> tuple[int, int]:
        """Bounds on (L_max, 2 S_max) of every member."""
        return self.largest(fill_l_max), self.largest(fill_two_s_max)

    @cached_property
    def _places(self) -> dict[int, list[tuple[int, int]]]:
        """n → (mask, layer) of each pool that has subshells of that shell."""
        places = defaultdict(list)
        for i, layer in enumerate(self.layers):
            for n, mask in layer.pool.masks:
                places[n].append((mask, i))
        return dict(places)

    def __contains__(self, name: str) -> bool:
        """Whether a canonical spelling is a member."""
        electrons: Counter[int] = Counter()
        l_sums: Counter[int] = Counter()
        lone = set()
        for s in map(from_canonical, name.split()):
            places = self._places.get(s.n or 0, ())
            if (i := next((i for mask, i in places if mask >> s.l & 1), None)) is None:
                return False
            electrons[i] += s.occupation
            l_sums[i] += s.l * s.occupation
            if s.occupation == 1:
                lone.add(i)
        at = 0
        for i, layer in enumerate(self.layers):
            fits = [(electrons[i], l_sums[i] % 2, single) for single in (None, i in lone)]
            if (at := next((to for fill, to in layer.nodes[at] if fill in fits), -1)) < 0:
                return False
        return bool(self.layers)

    def names(self) -> Iterator[str]:
        """The canonical spelling of each member, once, in little memory."""
        if not self.layers:
            return
        empty = list(self.sweep(each(lambda pool, fill: fill.electrons), longest, 0))[::-1]

        @lru_cache(maxsize=256)
        def held(depth: int, electrons: int, odd: int | None, lone: bool | None) -> list[Words]:
            return list(self.layers[depth].pool.spellings(electrons, odd, lone))

        @cache
        def edges(
            depth: int, at: int
        ) -> list[tuple[tuple[int, int | None, bool | None], int, bool]]:
            """Two edges that differ only in parity are listed as one, in their natural order."""
            pool, nodes = self.layers[depth]
            alike = defaultdict(list)
            for fill, to in sorted(nodes[at], key=lambda edge: -edge[0].electrons):
                alike[fill.electrons, fill.lone, to].append(fill)
            return [
                (
                    (electrons, None if fills[1:] else fills[0].odd, lone),
                    to,
                    sum(map(pool.count, fills)) <= _HELD_IN_MEMORY,
                )
                for (electrons, lone, to), fills in alike.items()
            ]

        def onwards(depth: int, at: int, words: Words) -> Iterator[tuple[int, int, Words]]:
            spell = self.layers[depth].pool.spellings
            for fill, to, few in edges(depth, at):
                for more in held(depth, *fill) if few else spell(*fill):
                    yield depth + 1, to, words + more

        root: tuple[int, int, Words] = (0, 0, ())
        paths = leaves(root, lambda s: onwards(*s) if empty[s[0]][s[1]] else None)
        in_order = all(a.pool.last < b.pool.first for a, b in pairwise(self.layers))
        for _, _, words in paths:
            yield " ".join(words if in_order else sorted(words, key=_place)) or str(
                Configuration(())
            )


@lru_cache(maxsize=1 << 16)
def _place(word: str) -> tuple[int, int, int]:
    return from_canonical(word).sort_key


def each(weight: Callable[[Pool, Fill], Weight]) -> Callable[[Layer], dict[Fill, Weight]]:
    """A layer's weights, from that of one fill."""
    return lambda layer: {fill: weight(layer.pool, fill) for fill in layer.fills}


def longest(edges: Iterable[tuple[int, int]]) -> int:
    return max([weight + rest for weight, rest in edges])


def fill_l_max(pool: Pool, fill: Fill) -> int:
    return pool.l_max(fill.electrons)


def fill_two_s_max(pool: Pool, fill: Fill) -> int:
    return min(fill.electrons, pool.capacity - fill.electrons)
