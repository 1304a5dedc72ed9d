"""Pair the levels of two lists of one ion: by label, then by order, and then by energy.

The certain pairs come first, because they show how far the energies of the two lists lie apart.
"""

from collections import defaultdict
from collections.abc import Sequence

from termdb.db.lists.level import ListLevel
from termdb.jobs.compare.certain import pair_by_label, pair_by_order
from termdb.jobs.compare.guesses import Shifts, pair_by_energy, pair_the_unassigned
from termdb.jobs.compare.pairs import Candidates, LevelGroup, LevelPair


def pair_levels(levels_a: Sequence[ListLevel], levels_b: Sequence[ListLevel]) -> list[LevelPair]:
    """Return the pairs, and a pair with one side empty for each level that has no partner."""
    groups = _group_levels(levels_a, levels_b)
    certain = []
    for group in groups:
        pair_by_label(group)
        pair_by_order(group)
        certain += group.pairs

    shifts = Shifts(certain)
    pairs = []
    left_over = Candidates([], [])
    for group in groups:
        pair_by_energy(group, shifts)
        pairs += group.pairs
        unpaired = group.unpaired()
        left_over.a.extend(unpaired.a)
        left_over.b.extend(unpaired.b)

    rest = LevelGroup(None, None, left_over)
    pair_the_unassigned(rest, shifts)
    unpaired = rest.unpaired()
    pairs += rest.pairs
    pairs += [LevelPair(level, None) for level in unpaired.a]
    pairs += [LevelPair(None, level) for level in unpaired.b]
    return pairs


def _group_levels(levels_a: Sequence[ListLevel], levels_b: Sequence[ListLevel]) -> list[LevelGroup]:
    """Gather the levels by configuration and J, in order of energy."""
    found: dict[tuple[str | None, int | None], Candidates] = defaultdict(lambda: Candidates([], []))
    # A group tells its levels apart by identity, so each gets an object of its own.
    for level in sorted(levels_a, key=_rising_energy):
        found[level.configuration, level.two_j].a.append(ListLevel._make(level))
    for level in sorted(levels_b, key=_rising_energy):
        found[level.configuration, level.two_j].b.append(ListLevel._make(level))
    return [LevelGroup(name, two_j, levels) for (name, two_j), levels in found.items()]


def _rising_energy(level: ListLevel) -> tuple[bool, float, str, str, str]:
    """Return a key by which even levels of equal energy sort alike in both lists."""
    return (
        level.energy_cm is None,
        level.energy_cm or 0.0,
        level.standard_parentage or level.parentage or "",
        level.standard_term or level.term or "",
        level.unknown_offset or "",
    )
