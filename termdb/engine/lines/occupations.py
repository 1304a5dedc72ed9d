"""The occupations that one side of an array allows, for a sum that goes subshell by subshell."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from termdb.engine.models.pool import SubshellKey
from termdb.errors import NotationError
from termdb.notation import Spec, Superconfiguration
from termdb.notation.subshell import capacity

# No group has 2 to this power of electrons.
_FIELD_BITS = 32


class SharedElectrons(NamedTuple):
    """A whole shell, a supershell or a single subshell, with its number of electrons."""

    subshells: tuple[SubshellKey, ...]
    electrons: int


class _Constraint(NamedTuple):
    """What one group asks of one of its subshells."""

    electrons: int
    room_in_later: int  # The capacity of the group's later subshells.
    shift: int  # The place of the group's field in `placed`.


def groups_of(spec: Spec) -> list[SharedElectrons]:
    """Return the groups of subshells that have a fixed number of electrons."""
    groups = []
    for subshell in spec.subshells:
        if subshell.n is None:
            raise NotationError(
                f"{spec} needs principal numbers, because the other side is a "
                "superconfiguration: write 3d2 and not d2, for example"
            )
        groups.append(SharedElectrons(((subshell.n, subshell.l),), subshell.occupation))
    if isinstance(spec, Superconfiguration):
        groups += [SharedElectrons(each.subshells, each.occupation) for each in spec.shells]
        groups += [SharedElectrons(each.subshells, each.occupation) for each in spec.supershells]
    return groups


class AllowedOccupations:
    """The configurations in which every group has its electrons, and no other subshell has any.

    The groups may overlap. The subshells must be visited in order. What the earlier ones hold is
    kept in one integer, `placed`, which starts at 0 and has a field of bits for each group.
    """

    def __init__(self, groups: Iterable[SharedElectrons]) -> None:
        self._constraints: dict[SubshellKey, list[_Constraint]] = defaultdict(list)
        self._units: dict[SubshellKey, int] = defaultdict(int)
        shift = 0
        for subshells, electrons in dict.fromkeys(groups):
            room_in_later = sum(capacity(l) for _, l in subshells)
            for n, l in subshells:
                room_in_later -= capacity(l)
                self._constraints[n, l].append(_Constraint(electrons, room_in_later, shift))
                self._units[n, l] += 1 << shift
            shift += _FIELD_BITS

    @property
    def subshells(self) -> set[SubshellKey]:
        """The subshells that are in some group."""
        return set(self._constraints)

    def allowed(self, subshell: SubshellKey, placed: int) -> range:
        """Return the possible occupations of the next subshell."""
        if subshell not in self._constraints:
            return range(1)
        _, l = subshell
        fewest, most = 0, capacity(l)
        for electrons, room_in_later, shift in self._constraints[subshell]:
            unplaced = electrons - (placed >> shift) % (1 << _FIELD_BITS)
            fewest = max(fewest, unplaced - room_in_later)
            most = min(most, unplaced)
        return range(fewest, most + 1)

    def unit(self, subshell: SubshellKey) -> int:
        """Return what one electron in this subshell adds to `placed`."""
        return self._units.get(subshell, 0)


def common_members(
    a: Sequence[SharedElectrons], b: Sequence[SharedElectrons]
) -> AllowedOccupations | None:
    """Return the members that both sides have. It is None if they plainly have none in common."""
    electrons_in_a = dict(a)
    if any(electrons_in_a.get(subshells, electrons) != electrons for subshells, electrons in b):
        return None
    on_one_side = AllowedOccupations(a).subshells ^ AllowedOccupations(b).subshells
    empty = SharedElectrons(tuple(sorted(on_one_side)), 0)
    return AllowedOccupations([*a, *b, empty])


def count_partial_sums(
    a: Sequence[SharedElectrons], b: Sequence[SharedElectrons]
) -> dict[SubshellKey, int]:
    """Estimate for each subshell how many different `placed` the two sides can have there."""
    shared_in_a, shared_in_b = _shared_subshells(a), _shared_subshells(b)
    subshells = sorted(AllowedOccupations([*a, *b]).subshells)
    counts = dict.fromkeys(subshells, 1)
    # The two sides differ by one electron, so a group that both have is counted once.
    for group, electrons in dict([*b, *a]).items():
        if shared_in_a.isdisjoint(group) or shared_in_b.isdisjoint(group):
            continue  # The other side has fixed these subshells.
        holes = sum(capacity(l) for _, l in group) - electrons
        for subshell in subshells:
            if len(group) > 1 and group[0] <= subshell <= group[-1]:
                counts[subshell] *= min(electrons, holes) + 1
    return counts


def _shared_subshells(groups: Sequence[SharedElectrons]) -> set[SubshellKey]:
    shared: set[SubshellKey] = set()
    for group in groups:
        if len(group.subshells) > 1:
            shared.update(group.subshells)
    return shared
