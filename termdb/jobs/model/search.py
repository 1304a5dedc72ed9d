"""Find the pairs of a model's members that a one-electron transition joins, a batch at a time.

Each electron of a member is tried in every higher subshell that the multipole can reach. Whether
the result is a member is asked of the model's diagram. So the members are never all in memory,
unless the user has listed them.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache
from itertools import chain, compress

import numpy as np

from termdb.common.iteration import chunks
from termdb.engine.models.neighbours import Indices, NeighbourTest
from termdb.engine.models.pool import SubshellKey
from termdb.notation.momentum import letter
from termdb.notation.subshell import capacity, from_canonical
from termdb.notation.transitions import Multipole
from termdb.selection.plan import Plan

# A batch has so few members that it makes at most about this many trials.
_TRIALS_IN_A_BATCH = 1_000_000
_MOST_MEMBERS_IN_A_BATCH = 4_000


@dataclass(frozen=True)
class MemberBatch:
    """Some members of a model.

    Attributes
    ----------
    names : list of str
        Their canonical spellings.
    occupations : array
        Their occupations, with the indices [member, subshell].
    n_earlier : int
        The number of members in the earlier batches.
    """

    names: list[str]
    occupations: Indices
    n_earlier: int


@dataclass(frozen=True)
class Transitions:
    """Some arrays of one multipole, each given by the three indices at its position.

    An electron of the member goes from the source to the target. In the array within one member,
    source and target are equal.
    """

    members: Indices
    sources: Indices
    targets: Indices

    def take(self, chosen: Indices) -> "Transitions":
        """Return the arrays that a mask or a list of positions chooses."""
        return Transitions(self.members[chosen], self.sources[chosen], self.targets[chosen])

    @staticmethod
    def join(parts: list["Transitions"]) -> "Transitions":
        """Return the arrays of all the parts, one part after another."""
        return Transitions(
            np.concatenate([part.members for part in parts]),
            np.concatenate([part.sources for part in parts]),
            np.concatenate([part.targets for part in parts]),
        )


def has_principal_numbers(name: str) -> bool:
    """Return whether the subshells of a canonical spelling have their n."""
    return name[0].isdigit()


def subshells_of(plan: Plan) -> list[SubshellKey]:
    """Return the n and ℓ of every subshell that a member may have, in order."""
    words = set()
    for name in filter(has_principal_numbers, plan.listed):
        words.update(name.split())
    subshells = {(subshell.n or 0, subshell.l) for subshell in map(from_canonical, words)}
    for layer in plan.diagram.layers:
        subshells.update(layer.pool.subshells)
    return sorted(subshells)


class TransitionSearch:
    """The search among those members of a plan that have principal numbers.

    Attributes
    ----------
    subshell_names : list of str
        Every subshell that a member may have, in order. A subshell's index is its place here.
    ls, capacities : array
        The ℓ and the capacity of each subshell.
    most_occupied : int
        An upper bound on the number of occupied subshells in a member.
    """

    def __init__(self, plan: Plan, n_electrons: int) -> None:
        self._plan = plan
        subshells = subshells_of(plan)
        self.subshell_names = [f"{n}{letter(l)}" for n, l in subshells]
        self.ls = np.array([l for _, l in subshells], dtype=np.int64)
        self.capacities = np.array([capacity(l) for _, l in subshells], dtype=np.int64)
        self.most_occupied = min(len(subshells), n_electrons)
        self._index_of = {subshell: index for index, subshell in enumerate(subshells)}
        self._in_diagram = NeighbourTest(plan.diagram, subshells)
        self._targets = cache(self._find_targets)
        self._decode_word = cache(self._format_word)
        self._encode_word = cache(self._index_and_occupation)

        self._listed: set[int] = set()
        if plan.listed:
            # A listed member is packed into one integer, with a field for each subshell.
            field_bits = int(self.capacities.max(initial=0)).bit_length()
            units = [1 << (index * field_bits) for index in range(len(subshells))]
            self._units = np.array(units, dtype=object)
            for batch in self._batches_of(plan.listed):
                self._listed.update(self._packed(batch).tolist())

    def batches(self, chosen: Indices | None = None) -> Iterator[MemberBatch]:
        """Yield the members in the plan's order: all of them, or those that a mask chooses."""
        names = self._plan.names()
        if chosen is not None:
            names = compress(filter(has_principal_numbers, names), chosen.tolist())
        return self._batches_of(names)

    def _batches_of(self, names: Iterable[str]) -> Iterator[MemberBatch]:
        trials_of_member = len(self.ls) * self.most_occupied
        if not trials_of_member:
            return
        size = min(1 + _TRIALS_IN_A_BATCH // trials_of_member, _MOST_MEMBERS_IN_A_BATCH)
        for index, batch in enumerate(chunks(filter(has_principal_numbers, names), size)):
            words_by_member = list(map(str.split, batch))
            codes = map(self._encode_word, chain.from_iterable(words_by_member))
            electrons, subshells = np.divmod(np.fromiter(codes, np.int64), len(self.ls))
            members = np.repeat(np.arange(len(batch)), list(map(len, words_by_member)))
            occupations = np.zeros((len(batch), len(self.ls)), dtype=np.int64)
            occupations[members, subshells] = electrons
            yield MemberBatch(batch, occupations, n_earlier=index * size)

    def _index_and_occupation(self, word: str) -> int:
        """Return a subshell's occupation and its index in one number, which NumPy reads faster."""
        subshell = from_canonical(word)
        return subshell.occupation * len(self.ls) + self._index_of[subshell.n or 0, subshell.l]

    def _packed(self, batch: MemberBatch) -> Indices:
        members, subshells = batch.occupations.nonzero()
        fields = self._units[subshells] * batch.occupations[members, subshells].astype(object)
        first_fields = np.searchsorted(members, np.arange(len(batch.names)))
        packed: Indices = np.add.reduceat(fields, first_fields)
        return packed

    def find(self, batch: MemberBatch, multipole: Multipole) -> Transitions:
        """Return every array that starts from a member of the batch, in the order of members."""
        between = self._leading_to_members(batch, self._trials(batch, multipole))
        if multipole.changes_parity:
            return between
        arrays = Transitions.join([between, self._within_members(batch, multipole)])
        return arrays.take(arrays.members.argsort(kind="stable"))

    def _trials(self, batch: MemberBatch, multipole: Multipole) -> Transitions:
        """Return every way to move one electron upward, whether or not it leads to a member."""
        targets, first_target, n_targets = self._targets(multipole)
        members, sources = batch.occupations.nonzero()
        repeats = n_targets[sources]
        # The trials of one source take the positions in `targets` from its first target onwards.
        trials_before = repeats.cumsum() - repeats
        positions = np.repeat(first_target[sources] - trials_before, repeats)
        positions += np.arange(len(positions))
        moves = Transitions(members.repeat(repeats), sources.repeat(repeats), targets[positions])
        has_room = batch.occupations < self.capacities
        return moves.take(has_room[moves.members, moves.targets])

    def _find_targets(self, multipole: Multipole) -> tuple[Indices, Indices, Indices]:
        """Return a list of targets, and the start and length of each source's part of that list.

        Sources with the same ℓ share a part, of which each takes the subshells above itself.
        """
        distinct_ls = np.unique(self.ls).tolist()
        targets: list[int] = []
        first_target = np.zeros_like(self.ls)
        n_targets = np.zeros_like(self.ls)
        for l in distinct_ls:
            target_ls = [other for other in distinct_ls if multipole.drives(l, other)]
            reachable = np.flatnonzero(np.isin(self.ls, target_ls))
            sources = np.flatnonzero(self.ls == l)
            n_below = np.searchsorted(reachable, sources, side="right")
            first_target[sources] = len(targets) + n_below
            n_targets[sources] = len(reachable) - n_below
            targets += reachable.tolist()
        return np.array(targets, dtype=np.int64), first_target, n_targets

    def _leading_to_members(self, batch: MemberBatch, trials: Transitions) -> Transitions:
        """Return the trials after which the configuration is still a member."""
        members, sources, targets = trials.members, trials.sources, trials.targets
        found = self._in_diagram.contains(batch.occupations, members, sources, targets)
        if self._listed:
            moved = self._packed(batch)[members] - self._units[sources] + self._units[targets]
            found |= np.fromiter(map(self._listed.__contains__, moved), bool, len(moved))
        return trials.take(found)

    def _within_members(self, batch: MemberBatch, multipole: Multipole) -> Transitions:
        """Return the array within each member that has an open subshell on which this can act."""
        acting_ls = [l for l in np.unique(self.ls).tolist() if multipole.drives(l, l)]
        is_open = (batch.occupations > 0) & (batch.occupations < self.capacities)
        acts = is_open & np.isin(self.ls, acting_ls)
        members = np.flatnonzero(acts.any(axis=1))
        subshells = acts[members].argmax(axis=1)
        return Transitions(members, subshells, subshells)

    def partner_names(self, batch: MemberBatch, arrays: Transitions) -> list[str]:
        """Return the canonical spelling of the second configuration of each array.

        It is the first one's with two words replaced. Each word is taken with the space before it.
        """
        members, sources, targets = arrays.members, arrays.sources, arrays.targets
        n_subshells = len(self.ls)
        codes = batch.occupations * n_subshells + np.arange(n_subshells)
        name_lengths = np.array(list(map(len, self.subshell_names)))
        n_digits = np.searchsorted([10, 100, 1000], batch.occupations, side="right") + 1
        lengths = np.where(batch.occupations > 0, 1 + name_lengths + n_digits, 0)
        ends = lengths.cumsum(axis=1)
        starts = ends - lengths
        spaced_names = np.array([f" {name}" for name in batch.names], dtype=object)
        pieces = zip(
            spaced_names[members].tolist(),
            starts[members, sources].tolist(),
            ends[members, sources].tolist(),
            starts[members, targets].tolist(),
            ends[members, targets].tolist(),
            map(self._decode_word, (codes[members, sources] - n_subshells).tolist()),
            map(self._decode_word, (codes[members, targets] + n_subshells).tolist()),
            strict=True,
        )
        names = []
        for name, source_start, source_end, target_start, target_end, source, target in pieces:
            if source_start == target_start:  # This is the array within one member.
                names.append(name[1:])
                continue
            head = name[:source_start]
            middle = name[source_end:target_start]
            tail = name[target_end:]
            names.append(f"{head}{source}{middle}{target}{tail}"[1:])
        return names

    def _format_word(self, code: int) -> str:
        """Return the word of a code from `_index_and_occupation`, or "" if it has no electrons."""
        electrons, index = divmod(code, len(self.ls))
        return f" {self.subshell_names[index]}{electrons}" if electrons else ""
