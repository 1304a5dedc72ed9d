"""jj coupling, as in `(2p2<3/2>)<2>.3d<5/2> (2,5/2)`.

The labels are listed one relativistic sub-configuration at a time. A sub-configuration shares the
electrons of each subshell between j = ℓ − 1/2 and j = ℓ + 1/2.
"""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import chain

from termdb.engine.labels.groups import levels_of_parts
from termdb.engine.labels.momenta import reachable_momenta
from termdb.engine.labels.ranges import SubshellRange
from termdb.engine.labels.schemes.base import closed_shell_multiplets
from termdb.engine.labels.schemes.pair_terms import PairTermScheme, is_written_in_jj
from termdb.engine.labels.search import LabelSearch, Multiplet
from termdb.engine.labels.trees.jj import JJNode, coupled_levels
from termdb.notation import Subshell
from termdb.notation.labels.parts import LabelSubshell, PairTerm, QuantumNumbers
from termdb.notation.relativistic import lower_occupations

# The one or two relativistic subshells that hold the electrons of one written subshell.
SubshellSplit = tuple[LabelSubshell, ...]


class JJCoupling(PairTermScheme):
    """Each relativistic subshell's J is added to that of the subshells before it."""

    name = "jj"
    title = "jj"
    # A file groups relativistic subshells, and those differ from one level to the next.
    keeps_written_grouping = False

    def multiplets(self, search: LabelSearch) -> Iterator[Multiplet]:
        if not search.n_open:
            yield from closed_shell_multiplets(search, PairTerm.of(0, 0))
            return
        if search.final.term and not search.wanted_two_js(*_two_js_of_term(search)):
            return
        for splits in _useful_subconfigurations(search):
            yield from _subconfiguration_multiplets(_with_splits(search, splits))

    def count_levels(self, search: LabelSearch) -> Mapping[int, int]:
        if not search.final.term or not search.n_open:
            return super().count_levels(search)
        # The term's second momentum belongs to a relativistic subshell, so the last one is split.
        last = _last_open_position(search)
        splits: list[SubshellSplit] = [(subshell,) for subshell in search.subshells]
        levels: Counter[int] = Counter()
        for split in _possible_splits(search.subshells[last]):
            splits[last] = split
            levels.update(super().count_levels(_with_splits(search, splits)))
        return levels

    def explain_impossible_search(self, search: LabelSearch) -> None:
        return None  # Each sub-configuration has a reason of its own.

    def interpret(self, search: LabelSearch) -> LabelSearch:
        return search

    def objections_to_subshells(self, search: LabelSearch) -> Iterator[str]:
        return iter(())  # Both whole and relativistic subshells will do.

    def usable_parent(self, search: LabelSearch, covered: SubshellRange) -> QuantumNumbers:
        parent = search.parents[covered]
        term_index = None if parent.term else parent.term_index
        return QuantumNumbers(term_index=term_index, two_j=parent.two_j, seniority=parent.seniority)

    def can_list_term(self, final: QuantumNumbers) -> bool:
        has_ls_side = any(side.term for side in final.sides)
        return super().can_list_term(final) and not has_ls_side

    def recognises(self, written: LabelSearch) -> bool:
        return self.can_identify(written) and is_written_in_jj(written)

    def narrow(self, search: LabelSearch, written: LabelSearch) -> LabelSearch | None:
        subshells: list[LabelSubshell] = []
        for subshell in search.subshells:
            subshells += _split_as_written(subshell, written)
        return super().narrow(LabelSearch(subshells), written)


def _subconfiguration_multiplets(search: LabelSearch) -> Iterator[Multiplet]:
    """Yield the wanted terms of a search whose open subshells are all relativistic."""
    root = JJNode.build(search)
    wanted = {two_j for two_j in root.possible if search.two_j in (None, two_j)}
    if root.children:
        root.require_of_children(search.final)
        for pair in root.branch_pairs(wanted):
            term = _format_pair(pair.left.momenta, pair.right.momenta, root.odd)
            yield Multiplet(root.with_closed_subshells(pair.text), term, coupled_levels(pair))
        return
    # A single subshell is paired with the closed core, whose J is 0.
    for branch in root.branches(wanted):
        two_j = branch.momenta
        if search.final.term in (None, PairTerm.of(0, two_j)):
            parentage = root.with_closed_subshells(root.format(branch))
            yield Multiplet(parentage, _format_pair(0, two_j, root.odd), {two_j: branch.lande_g})


def _useful_subconfigurations(search: LabelSearch) -> Iterator[Sequence[SubshellSplit]]:
    """Yield a split of every subshell, in each way that can reach the wanted term or J."""
    choices = [_possible_splits(subshell) for subshell in search.subshells]
    last = _last_open_position(search)

    # goals[i] has each 2J of the subshells up to i from which the later ones can reach the target.
    goals: dict[int, set[int]] = {}
    if search.final.term and not _last_subshell_couples_first(search):
        _, outer = search.last_step()
        if outer.stop - outer.start == 1:
            two_j1, two_j2 = _two_js_of_term(search)
            choices[last] = [split for split in choices[last] if two_j2 in _two_js(split[-1:])]
            lower_two_js = chain.from_iterable(_two_js(split[:-1]) for split in choices[last])
            goals[last - 1] = reachable_momenta([two_j1], lower_two_js)
    elif search.two_j is not None:
        goals[last] = {search.two_j}
    for position in range(min(goals, default=0), 0, -1):
        own_two_js = _two_js((search.subshells[position],))
        goals[position - 1] = reachable_momenta(goals[position], own_two_js)

    def extend(chosen: list[SubshellSplit], two_js: set[int]) -> Iterator[Sequence[SubshellSplit]]:
        position = len(chosen)
        if position == len(choices):
            yield chosen
            return
        for split in choices[position]:
            next_two_js = two_js
            if position in goals:
                next_two_js = reachable_momenta(two_js, _two_js(split)) & goals[position]
            if next_two_js:
                yield from extend([*chosen, split], next_two_js)

    return extend([], {0})


def _last_subshell_couples_first(search: LabelSearch) -> bool:
    """Return whether the last subshell has a J of its own, before it is coupled to the others."""
    return SubshellRange(search.n_open - 1, search.n_open) in search.coupled_first


def _last_open_position(search: LabelSearch) -> int:
    return max(position for position, subshell in enumerate(search.subshells) if subshell.couples)


def _two_js_of_term(search: LabelSearch) -> tuple[int, int]:
    left, right = search.final.sides
    return left.two_j or 0, right.two_j or 0


def _possible_splits(subshell: LabelSubshell) -> list[SubshellSplit]:
    """Return each way to split an open subshell. A closed or relativistic one stays as it is."""
    if subshell.side or not subshell.couples:
        return [(subshell,)]
    whole = Subshell(subshell.n, subshell.l, subshell.occupation)
    return [subshell.split(n_lower) for n_lower in lower_occupations(whole)]


def _split_as_written(subshell: LabelSubshell, written: LabelSearch) -> SubshellSplit:
    """Split a whole subshell as a written label does. If the label does not, leave it whole."""
    same = [other for other in written.subshells if other.side and other.name == subshell.name]
    if not subshell.couples or sum(other.occupation for other in same) != subshell.occupation:
        return (subshell,)
    return subshell.split(sum(other.occupation for other in same if other.side == "-"))


def _with_splits(search: LabelSearch, splits: Sequence[SubshellSplit]) -> LabelSearch:
    """Return the search with each subshell replaced by its split, and its ranges renumbered."""
    new_positions = [0]
    for split in splits:
        if split[0].couples:
            new_positions.append(new_positions[-1] + len(split))

    def renumber(covered: SubshellRange) -> SubshellRange:
        return SubshellRange(new_positions[covered.start], new_positions[covered.stop])

    return replace(
        search,
        subshells=list(chain.from_iterable(splits)),
        coupled_first=frozenset(map(renumber, search.coupled_first)),
        parents={renumber(covered): parent for covered, parent in search.parents.items()},
    )


@lru_cache(maxsize=1 << 12)
def _two_js(subshells: SubshellSplit) -> frozenset[int]:
    return frozenset(levels_of_parts(subshells))


@lru_cache(maxsize=1 << 12)
def _format_pair(two_j1: int, two_j2: int, odd: bool) -> str:
    return str(QuantumNumbers(PairTerm.of(two_j1, two_j2), odd=odd))
