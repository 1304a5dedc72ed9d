"""The diagram of a union of families, in which a configuration counts once.

Going through the pools in order, a *walker* follows one family: it knows the electrons that have
left the reference and are not yet placed, the change of parity, what the reference's conditions
still ask, and how many more electrons may leave. A node of the diagram is the set of walkers that
the choices so far have left alive, so each choice leads to one node, however many families allow
it. Families that end alike share their walkers from there on.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache, partial
from typing import NamedTuple

from termdb.engine.models.diagram import Diagram, DiagramNode, Layer
from termdb.engine.models.pool import Fill, Pool
from termdb.selection.budget import Budget
from termdb.selection.conditions import Condition, amounts, remaining
from termdb.selection.family import Family, Freedom
from termdb.selection.pools import pools_for

Conditions = tuple[Condition, ...]


class _Rule(NamedTuple):
    """What a family may do in one pool. `rest` numbers its rule for the next."""

    opening: Conditions  # Those on the shell that begins here.
    occupied: bool
    freedom: Freedom
    paired: bool
    gives_later: bool
    rest: int


# Its rule, the electrons in hand, the change of parity if that must vanish, and open conditions.
_Walker = tuple[int, int, int | None, Conditions]
# Each walker with the electrons that may still leave; then the open conditions and the parity
# that hold for every family.
_State = tuple[frozenset[tuple[_Walker, int]], Conditions, int | None]


def unite(
    families: Sequence[Family],
    where: Conditions = (),
    odd: int | None = None,
    budget: Budget | None = None,
) -> Diagram:
    """The members of any family that meet the conditions, and have that parity if one is given."""
    if not families:
        return Diagram()
    budget = budget or Budget(len(families))
    pools = pools_for(families, where)
    budget.spend(4 * len(families) * len(pools))
    budget.expect(12 * sum(family.moves > 0 for family in families) * len(pools))
    numbers: dict[_Rule, int] = {}
    starts: dict[_Walker, int] = {}
    for family in families:
        walker = (_number_rules(family, pools, numbers), 0, 0 if family.same_parity else None, ())
        starts[walker] = max(starts.get(walker, 0), family.moves)
    rules = list(numbers)
    states: dict[_State, int] = {(frozenset(starts.items()), (), odd): 0}
    layers: list[Layer] = []
    for pool, opening in zip(pools, _openings(where, pools), strict=True):
        with budget.layer(len(pools) - len(layers) - 1):
            nodes, states = _advance(pool, opening, states, rules, budget)
        layers.append(Layer(pool, nodes))
    accepted = [
        not parity and any(hand == 0 and not change for (_, hand, change, _), _ in walkers)
        for walkers, _, parity in states
    ]
    return _reduce(layers, [0 if yes else None for yes in accepted])


def _openings(conditions: Conditions, pools: Sequence[Pool]) -> list[Conditions]:
    """For each pool, the conditions on its shell if it is that shell's first."""
    by_shell: dict[int, Conditions] = defaultdict(tuple)
    for condition in conditions:
        by_shell[condition.n] += (condition,)
    return [by_shell.pop(pool.first[0], ()) for pool in pools]


def _number_rules(family: Family, pools: Sequence[Pool], numbers: dict[_Rule, int]) -> int:
    """Number the family's rules from the last pool back, and return the number of the first."""
    reference, space = family.reference, family.space
    masks: dict[int, int] = defaultdict(int)
    for group in reference.groups:
        masks[group.n] |= group.mask
    openings = _openings(reference.groups + reference.conditions, pools)
    rest, gives_later = -1, False
    for pool, opening in zip(reversed(pools), reversed(openings), strict=True):
        n, l = pool.first
        own = family.freedoms.get((n, l))
        freedom = own or Freedom(takes=bool(space.mask(n) >> l & 1))
        paired = space.paired and freedom.takes and not own
        rule = _Rule(opening, bool(masks[n] >> l & 1), freedom, paired, gives_later, rest)
        rest = numbers.setdefault(rule, len(numbers))
        gives_later |= freedom.keeps is not None
    return rest


def _advance(
    pool: Pool, opening: Conditions, states: dict[_State, int], rules: list[_Rule], budget: Budget
) -> tuple[list[DiagramNode], dict[_State, int]]:
    """The nodes of one layer, and the states of the next."""
    mask = pool.masks[0][1]
    told_apart = any(rules[w[0]].paired for walkers, _, _ in states for w, _ in walkers)
    fills = cache(partial(_fills, pool, told_apart))

    @cache
    def steps(walker: _Walker, spare: int) -> list[tuple[Fill, _Walker, int]]:
        number, hand, change, unmet = walker
        rule = rules[number]
        found = []
        for held, after, moved, left in _moves(pool, rule, hand, unmet + rule.opening, spare):
            for fill in fills(held + moved):
                if not (fill.lone and rule.paired):
                    # Where parity is followed, the reference's subshells are pools of their own.
                    new = None if change is None else change ^ fill.odd ^ held * pool.first[1] % 2
                    found.append((fill, (rule.rest, hand - moved, new, after), left))
        budget.spend(4 * len(found))
        return found

    nodes: list[DiagramNode] = []
    following: dict[_State, int] = {}
    for walkers, unmet, parity in states:
        reached: dict[Fill, dict[_Walker, int]] = defaultdict(dict)
        for walker, spare in walkers:
            budget.spend(len(found := steps(walker, spare)))
            for fill, new, left in found:
                if reached[fill].get(new, -1) < left:
                    reached[fill][new] = left
        conditions = unmet + opening
        allowed = amounts(conditions, mask, pool.capacity)
        edges = []
        for fill in sorted(reached):
            if fill.electrons in allowed:
                state = (
                    frozenset(reached[fill].items()),
                    remaining(conditions, mask, fill.electrons),
                    None if parity is None else parity ^ fill.odd,
                )
                edges.append((fill, following.setdefault(state, len(following))))
        nodes.append(tuple(edges))
    return nodes, following


def _fills(pool: Pool, told_apart: bool, electrons: int) -> list[Fill]:
    lones = (False, True) if told_apart else (None,)
    fills = (Fill(electrons, odd, lone) for odd in (0, 1) for lone in lones)
    return [fill for fill in fills if pool.count(fill)]


def _moves(
    pool: Pool, rule: _Rule, hand: int, conditions: Conditions, spare: int
) -> Iterator[tuple[int, Conditions, int, int]]:
    """(the reference's electrons here, its open conditions, electrons gained, moves left)."""
    mask, (keeps, takes, gives_when_full) = pool.masks[0][1], rule.freedom
    for held in amounts(conditions, mask, pool.capacity if rule.occupied else 0):
        gives = keeps is not None and (gives_when_full or held < pool.capacity)
        out = min(spare, max(0, held - (keeps or 0))) if gives else 0
        into = min(pool.capacity - held, hand + spare) if takes else 0
        for moved in range(-out, max(into, 0) + 1):
            left = (spare + min(moved, 0)) * rule.gives_later
            if hand - moved + left >= 0:
                yield held, remaining(conditions, mask, held), moved, left


def _reduce(layers: list[Layer], places: list[int | None]) -> Diagram:
    """Drop the nodes that lead nowhere, and merge those that lead to the same."""
    reduced = []
    for pool, nodes in reversed(layers):
        distinct: dict[DiagramNode, int] = {}
        kept = [
            tuple((fill, to) for fill, i in node if (to := places[i]) is not None) for node in nodes
        ]
        places = [distinct.setdefault(node, len(distinct)) if node else None for node in kept]
        reduced.append(Layer(pool, list(distinct)))
    return Diagram(() if places[0] is None else tuple(reversed(reduced)))
