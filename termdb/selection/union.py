"""Merge families into one decision diagram, in which each configuration counts once.

The diagram has a layer for each pool of subshells, and an edge for each way to fill that pool. It
is built by going through the pools in order.

A *walker* follows one family through the pools. It remembers what the family still needs of the
later pools, such as a place for the electrons that have left the reference. A node of the diagram
is the set of walkers that agree with all the choices so far. So each choice leads to one node,
however many families allow it. Families that end alike share their walkers from there on.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache, partial
from typing import NamedTuple

from termdb.common.progress import with_progress
from termdb.engine.models.diagram import Diagram, DiagramNode, Layer
from termdb.engine.models.pool import Fill, Pool
from termdb.selection.budget import StepBudget
from termdb.selection.conditions import Condition, allowed_occupations, remaining_conditions
from termdb.selection.family import ExcitationRule, Family
from termdb.selection.pools import pools_for

_Conditions = tuple[Condition, ...]


class _PoolRule(NamedTuple):
    """What one family may do in one pool. Rules are numbered, so that equal ones are shared."""

    new_conditions: _Conditions  # The reference's conditions on the shell that begins here.
    in_reference: bool  # Whether the reference may have electrons here.
    excitation: ExcitationRule
    forbids_lone_electrons: bool
    may_give_later: bool  # Whether electrons may leave some later pool.
    next_rule: int  # The number of the family's rule for the next pool.


# Millions of the next two are made and hashed, so they are plain tuples.
_Walker = tuple[
    int,  # The number of its rule for the next pool.
    int,  # The electrons that have left the reference, less those that have been placed.
    int | None,  # The change of parity so far (0 or 1), or None if any change is allowed.
    _Conditions,  # What the reference's conditions still ask of the current shell.
]
_NodeState = tuple[
    frozenset[tuple[_Walker, int]],  # Each walker, with how many more electrons may leave.
    _Conditions,  # What the conditions on every family still ask of the current shell.
    int | None,  # The parity (0 or 1) that the later pools must have, or None for either.
]


def unite(
    families: Sequence[Family],
    where: _Conditions = (),
    odd: int | None = None,
    budget: StepBudget | None = None,
) -> Diagram:
    """Return the diagram of the members of any family that meet the conditions in `where`.

    Set `odd` to 1 or 0 to keep only the odd or only the even members.
    """
    if not families:
        return Diagram()
    budget = budget or StepBudget(len(families))
    pools = pools_for(families, where)
    # Making a rule costs about 4 steps, and taking an excited family through a pool about 12.
    budget.spend(4 * len(families) * len(pools))
    excited_families = [family for family in families if family.moves > 0]
    budget.expect(12 * len(excited_families) * len(pools))

    rule_numbers: dict[_PoolRule, int] = {}
    first_walkers: dict[_Walker, int] = {}
    for family in with_progress("reading the references", families):
        first_rule = _number_rules(family, pools, rule_numbers)
        parity_change = 0 if family.same_parity else None
        walker = (first_rule, 0, parity_change, ())
        first_walkers[walker] = max(first_walkers.get(walker, 0), family.moves)
    rules = list(rule_numbers)

    # Each state is mapped to the position of its node in the layer.
    states: dict[_NodeState, int] = {(frozenset(first_walkers.items()), (), odd): 0}
    layers: list[Layer] = []
    pools_in_turn = with_progress("merging the references", pools)
    for pool, new_conditions in zip(pools_in_turn, _conditions_by_pool(where, pools), strict=True):
        with budget.layer(layers_left=len(pools) - len(layers) - 1):
            nodes, states = _build_layer(pool, new_conditions, states, rules, budget)
        layers.append(Layer(pool, nodes))
    return _reduce(layers, [_is_complete(state) for state in states])


def _is_complete(state: _NodeState) -> bool:
    """Return whether the paths that end in this state are members of some family."""
    walkers, _, missing_parity = state
    if missing_parity:
        return False
    for walker, _ in walkers:
        _, unplaced, parity_change, _ = walker
        if unplaced == 0 and not parity_change:
            return True
    return False


def _conditions_by_pool(conditions: _Conditions, pools: Sequence[Pool]) -> list[_Conditions]:
    """Give the conditions on each shell to the first pool of that shell, and none to the others."""
    by_shell: dict[int, _Conditions] = defaultdict(tuple)
    for condition in conditions:
        by_shell[condition.n] += (condition,)
    return [by_shell.pop(pool.first[0], ()) for pool in pools]


def _number_rules(family: Family, pools: Sequence[Pool], numbers: dict[_PoolRule, int]) -> int:
    """Add the family's rule for each pool to `numbers`, and return the number of the first.

    Each rule holds the number of the next, so they are made from the last pool backwards.
    """
    reference, space = family.reference, family.space
    reference_masks: dict[int, int] = defaultdict(int)
    for group in reference.groups:
        reference_masks[group.n] |= group.mask
    conditions = _conditions_by_pool(reference.groups + reference.conditions, pools)

    number = -1  # No rule follows the last.
    may_give_later = False
    for pool, new_conditions in zip(reversed(pools), reversed(conditions), strict=True):
        n, l = pool.first  # The family treats all the subshells of a pool alike.
        excitation = family.rules.get((n, l))
        forbids_lone = False
        if excitation is None:
            excitation = ExcitationRule(may_receive=space.includes(n, l))
            forbids_lone = space.forbids_lone_electrons and excitation.may_receive
        in_reference = bool(reference_masks[n] & (1 << l))
        rule = _PoolRule(
            new_conditions, in_reference, excitation, forbids_lone, may_give_later, number
        )
        number = numbers.setdefault(rule, len(numbers))
        if excitation.min_occupation is not None:
            may_give_later = True
    return number


def _build_layer(
    pool: Pool,
    new_conditions: _Conditions,
    states: dict[_NodeState, int],
    rules: list[_PoolRule],
    budget: StepBudget,
) -> tuple[list[DiagramNode], dict[_NodeState, int]]:
    """Return the node of each state in one pool, and the states that their edges lead to."""
    _, mask = pool.masks[0]
    _, l = pool.first
    fills_of = cache(partial(_fills, pool, _lone_electrons_matter(states, rules)))

    @cache
    def steps_of(walker: _Walker, moves_left: int) -> list[tuple[Fill, _Walker, int]]:
        """Return each fill that a walker allows, with the walker and its moves left afterwards."""
        rule_number, unplaced, parity_change, unmet = walker
        rule = rules[rule_number]
        choices = _choices(pool, rule, unplaced, unmet + rule.new_conditions, moves_left)
        steps = []
        for original, gained, still_unmet, moves_after in choices:
            for fill in fills_of(original + gained):
                if fill.lone and rule.forbids_lone_electrons:
                    continue
                new_change = None
                if parity_change is not None:
                    # Each subshell of an excited reference is a pool of its own, so it has one ℓ.
                    original_parity = original * l % 2
                    new_change = parity_change ^ fill.odd ^ original_parity
                next_walker = (rule.next_rule, unplaced - gained, new_change, still_unmet)
                steps.append((fill, next_walker, moves_after))
        budget.spend(4 * len(steps))
        return steps

    nodes: list[DiagramNode] = []
    next_states: dict[_NodeState, int] = {}
    for walkers, unmet, parity in states:
        # Of two equal walkers, the one with more moves left reaches all that the other does.
        walkers_by_fill: dict[Fill, dict[_Walker, int]] = defaultdict(dict)
        for walker, moves_left in walkers:
            steps = steps_of(walker, moves_left)
            budget.spend(len(steps))
            for fill, next_walker, moves_after in steps:
                if walkers_by_fill[fill].get(next_walker, -1) < moves_after:
                    walkers_by_fill[fill][next_walker] = moves_after

        conditions = unmet + new_conditions
        allowed = allowed_occupations(conditions, mask, pool.capacity)
        edges = []
        for fill in sorted(walkers_by_fill):
            if fill.electrons not in allowed:
                continue
            next_state = (
                frozenset(walkers_by_fill[fill].items()),
                remaining_conditions(conditions, mask, fill.electrons),
                None if parity is None else parity ^ fill.odd,
            )
            next_position = next_states.setdefault(next_state, len(next_states))
            edges.append((fill, next_position))
        nodes.append(tuple(edges))
    return nodes, next_states


def _lone_electrons_matter(states: dict[_NodeState, int], rules: list[_PoolRule]) -> bool:
    """Return whether some walker forbids a subshell with exactly one electron in the next pool."""
    for walkers, _, _ in states:
        for (rule_number, _, _, _), _ in walkers:
            if rules[rule_number].forbids_lone_electrons:
                return True
    return False


def _fills(pool: Pool, lone_electrons_matter: bool, electrons: int) -> list[Fill]:
    """Return the fills of a pool with so many electrons, leaving out those that are impossible."""
    lone_cases = (False, True) if lone_electrons_matter else (None,)
    fills = []
    for odd in (0, 1):
        for lone in lone_cases:
            fill = Fill(electrons, odd, lone)
            if pool.count(fill):
                fills.append(fill)
    return fills


def _choices(
    pool: Pool, rule: _PoolRule, unplaced: int, conditions: _Conditions, moves_left: int
) -> Iterator[tuple[int, int, _Conditions, int]]:
    """Yield what one walker may do in a pool, as four values.

    They are the reference's electrons in the pool, the electrons that the pool gains (negative if
    it loses some), the conditions that are still unmet, and the moves that are left.
    """
    _, mask = pool.masks[0]
    min_occupation, may_receive, may_give_when_full = rule.excitation
    most_original = pool.capacity if rule.in_reference else 0
    for original in allowed_occupations(conditions, mask, most_original):
        most_lost = most_gained = 0
        if min_occupation is not None and (may_give_when_full or original < pool.capacity):
            most_lost = min(moves_left, max(0, original - min_occupation))
        if may_receive:
            # A pool may also take electrons that will only leave a later one.
            most_gained = max(0, min(pool.capacity - original, unplaced + moves_left))
        still_unmet = remaining_conditions(conditions, mask, original)
        for gained in range(-most_lost, most_gained + 1):
            lost = max(0, -gained)
            moves_after = moves_left - lost if rule.may_give_later else 0
            owed_by_later_pools = gained - unplaced
            if owed_by_later_pools <= moves_after:
                yield original, gained, still_unmet, moves_after


def _reduce(layers: list[Layer], complete: list[bool]) -> Diagram:
    """Drop the nodes that lead to no member, and merge those that lead to the same members.

    `complete` says for each state after the last layer whether it ends a member.
    """
    # The new position of each node of the layer below, or None if the node is dropped.
    new_positions: list[int | None] = [0 if is_complete else None for is_complete in complete]
    reduced_layers = []
    for pool, nodes in reversed(layers):
        distinct_nodes: dict[DiagramNode, int] = {}
        positions_here: list[int | None] = []
        for node in nodes:
            edges = []
            for fill, target in node:
                new_target = new_positions[target]
                if new_target is not None:
                    edges.append((fill, new_target))
            if edges:
                positions_here.append(distinct_nodes.setdefault(tuple(edges), len(distinct_nodes)))
            else:
                positions_here.append(None)
        new_positions = positions_here
        reduced_layers.append(Layer(pool, list(distinct_nodes)))
    if new_positions[0] is None:
        return Diagram()
    return Diagram(tuple(reversed(reduced_layers)))
