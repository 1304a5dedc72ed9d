"""A set of configurations as a decision diagram, which is far smaller than the set.

The diagram has one layer of nodes for each pool of subshells. An edge from a node puts some
electrons into that layer's pool, and leads to a node of the next layer. Each configuration lies on
exactly one path. So a sum over the configurations is a sum over the paths, of a product along each.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache
from itertools import pairwise, starmap
from operator import mul
from typing import NamedTuple, TypeVar

from termdb.common.iteration import leaves
from termdb.engine.models.pool import Fill, Pool, SubshellNames
from termdb.notation import Configuration
from termdb.notation.subshell import from_canonical

EdgeWeight = TypeVar("EdgeWeight")
NodeValue = TypeVar("NodeValue")

# A node is a tuple of its edges. An edge is a fill, and the index of its target in the next layer.
DiagramNode = tuple[tuple[Fill, int], ...]
# The start of a path: the index of the next layer, that of the node in it, and the subshells so
# far. Listing a model makes millions of these, so it is a plain tuple.
_PartialPath = tuple[int, int, SubshellNames]

# While members are listed, the configurations of an edge are cached if there are at most so many.
_MAX_CACHED_CONFIGURATIONS = 20_000


class Layer(NamedTuple):
    """One pool, and the nodes whose edges fill it."""

    pool: Pool
    nodes: list[DiagramNode]

    @property
    def fills(self) -> set[Fill]:
        """The different fills on the edges of this layer."""
        fills = set()
        for node in self.nodes:
            for fill, _ in node:
                fills.add(fill)
        return fills


class _ListedEdge(NamedTuple):
    """An edge as `Diagram.names` follows it. `odd` is None if it stands for both parities."""

    electrons: int
    odd: int | None
    lone: bool | None
    target: int
    is_small: bool


@dataclass(frozen=True)
class Diagram:
    """A set of configurations, held as layers of nodes.

    The first layer has one node, and every node lies on a path from it to the end. A diagram with
    no layers is the empty set.
    """

    layers: tuple[Layer, ...] = ()

    def sweep(
        self,
        weights: Callable[[Layer], dict[Fill, EdgeWeight]],
        join: Callable[[Iterable[tuple[EdgeWeight, NodeValue]]], NodeValue],
        end: NodeValue,
    ) -> Iterator[list[NodeValue]]:
        """Compute a value for every node, and yield them a layer at a time, from the end backwards.

        The first list is `[end]`, the value at the end of every path. `weights` gives the weight of
        each fill in a layer. `join` makes the value of a node from its edges, each of which it
        receives as (the edge's weight, the value of its target).
        """
        values = [end]
        for layer in reversed(self.layers):
            yield values
            weight_of = weights(layer)
            target_values = values
            values = []
            for node in layer.nodes:
                edges = [(weight_of[fill], target_values[target]) for fill, target in node]
                values.append(join(edges))
        yield values

    def fold(
        self,
        weights: Callable[[Layer], dict[Fill, EdgeWeight]],
        join: Callable[[Iterable[tuple[EdgeWeight, NodeValue]]], NodeValue],
        end: NodeValue,
    ) -> NodeValue:
        """Return the value that `sweep` finds for the first node, which covers the whole set."""
        for values in self.sweep(weights, join, end):
            value = values[0]
        return value

    def total(self, weight: Callable[[Pool, Fill], int]) -> int:
        """Return the sum over all paths of the product of the weights along each."""
        if not self.layers:
            return 0
        return self.fold(layer_weights(weight), _sum_of_products, 1)

    def largest(self, weight: Callable[[Pool, Fill], int]) -> int:
        """Return the largest sum of the weights along any one path."""
        return self.fold(layer_weights(weight), largest_sum, 0)

    @cached_property
    def count(self) -> int:
        """The number of configurations in the set."""
        return self.total(Pool.count)

    @cached_property
    def extent(self) -> tuple[int, int]:
        """Upper bounds on the L_max and the 2 S_max of every member."""
        return self.largest(fill_l_max), self.largest(fill_two_s_max)

    @cached_property
    def _pools_by_shell(self) -> dict[int, list[tuple[int, int]]]:
        """For each shell n, the (mask, index of the layer) of each pool that has a part of it."""
        pools = defaultdict(list)
        for depth, layer in enumerate(self.layers):
            for n, mask in layer.pool.masks:
                pools[n].append((mask, depth))
        return dict(pools)

    def _layer_of(self, n: int | None, l: int) -> int | None:
        """Return the index of the layer whose pool has the subshell nℓ, or None if none has."""
        for mask, depth in self._pools_by_shell.get(n or 0, ()):
            if (mask >> l) & 1:
                return depth
        return None

    def __contains__(self, name: str) -> bool:
        """Return whether the configuration with this canonical name is in the set."""
        if not self.layers:
            return False
        electrons: Counter[int] = Counter()
        l_sums: Counter[int] = Counter()
        layers_with_lone = set()
        for subshell in map(from_canonical, name.split()):
            depth = self._layer_of(subshell.n, subshell.l)
            if depth is None:
                return False
            electrons[depth] += subshell.occupation
            l_sums[depth] += subshell.l * subshell.occupation
            if subshell.occupation == 1:
                layers_with_lone.add(depth)

        node_index = 0
        for depth, layer in enumerate(self.layers):
            in_pool, odd = electrons[depth], l_sums[depth] % 2
            matching_fills = ((in_pool, odd, None), (in_pool, odd, depth in layers_with_lone))
            for fill, target in layer.nodes[node_index]:
                if fill in matching_fills:
                    node_index = target
                    break
            else:
                return False
        return True

    def names(self) -> Iterator[str]:
        """Yield the canonical name of each member once, without holding them all in memory."""
        if not self.layers:
            return
        # A path can stop early at a node after which no electrons are placed.
        most_electrons = self.sweep(layer_weights(_fill_electrons), largest_sum, 0)
        electrons_to_come = list(most_electrons)[::-1]
        edges_of = cache(self._listed_edges)

        @lru_cache(maxsize=256)
        def cached_configurations(
            depth: int, electrons: int, odd: int | None, lone: bool | None
        ) -> list[SubshellNames]:
            return list(self.layers[depth].pool.configurations(electrons, odd, lone))

        def extend(depth: int, node_index: int, subshells: SubshellNames) -> Iterator[_PartialPath]:
            choices: Iterable[SubshellNames]
            for electrons, odd, lone, target, is_small in edges_of(depth, node_index):
                if is_small:
                    choices = cached_configurations(depth, electrons, odd, lone)
                else:
                    choices = self.layers[depth].pool.configurations(electrons, odd, lone)
                for added in choices:
                    yield depth + 1, target, subshells + added

        def children(path: _PartialPath) -> Iterator[_PartialPath] | None:
            depth, node_index, subshells = path
            if electrons_to_come[depth][node_index]:
                return extend(depth, node_index, subshells)
            return None

        pools_are_in_order = all(
            earlier.pool.last < later.pool.first for earlier, later in pairwise(self.layers)
        )
        start: _PartialPath = (0, 0, ())
        for _, _, subshells in leaves(start, children):
            if not subshells:
                yield str(Configuration(()))
            elif pools_are_in_order:
                yield " ".join(subshells)
            else:
                yield " ".join(sorted(subshells, key=_sort_key))

    def _listed_edges(self, depth: int, node_index: int) -> list[_ListedEdge]:
        """Return a node's edges in the order of listing, which has the most electrons first.

        Two edges that differ only in parity become one, so that their configurations are listed in
        their natural order and not by parity.
        """
        pool, nodes = self.layers[depth]
        groups = defaultdict(list)
        for fill, target in sorted(nodes[node_index], key=lambda edge: -edge[0].electrons):
            groups[fill.electrons, fill.lone, target].append(fill)
        edges = []
        for (electrons, lone, target), fills in groups.items():
            odd = fills[0].odd if len(fills) == 1 else None
            is_small = sum(map(pool.count, fills)) <= _MAX_CACHED_CONFIGURATIONS
            edges.append(_ListedEdge(electrons, odd, lone, target, is_small))
        return edges


@lru_cache(maxsize=65_536)
def _sort_key(subshell_name: str) -> tuple[int, int, int]:
    return from_canonical(subshell_name).sort_key


def layer_weights(
    weight: Callable[[Pool, Fill], EdgeWeight],
) -> Callable[[Layer], dict[Fill, EdgeWeight]]:
    """Turn a function that weighs one fill into one that weighs all the fills of a layer."""
    return lambda layer: {fill: weight(layer.pool, fill) for fill in layer.fills}


def _sum_of_products(edges: Iterable[tuple[int, int]]) -> int:
    return sum(starmap(mul, edges))


def largest_sum(edges: Iterable[tuple[int, int]]) -> int:
    """Return the largest sum of an edge's weight and the value of its target."""
    return max([weight + target_value for weight, target_value in edges])


def _fill_electrons(pool: Pool, fill: Fill) -> int:
    return fill.electrons


def fill_l_max(pool: Pool, fill: Fill) -> int:
    """Return an upper bound on M_L in the configurations of a fill."""
    return pool.l_max(fill.electrons)


def fill_two_s_max(pool: Pool, fill: Fill) -> int:
    """Return an upper bound on 2S in a fill, which is its electrons or its holes, if fewer."""
    return min(fill.electrons, pool.capacity - fill.electrons)
