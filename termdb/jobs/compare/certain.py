"""The pairs that are certain: by their labels, or by their order where both lists are complete."""

from collections.abc import Hashable, Iterator, Sequence
from functools import lru_cache
from itertools import pairwise

from termdb.db.lists.level import ListLevel
from termdb.engine.labels.momenta import count_term, pattern_levels
from termdb.jobs.compare.meanings import agreeing_sets, ls_term_of, meaning_of, rough_name_of
from termdb.jobs.compare.pairs import Candidates, LevelGroup, MatchedBy
from termdb.notation import Pattern
from termdb.notation.configuration import describe

_FAR = 0.05  # Two energies are far apart if they differ by more than this share of the larger.


def pair_by_label(group: LevelGroup) -> None:
    """Pair each two levels whose labels agree with each other, and with no third one."""
    if group.configuration is None or group.is_finished:
        return
    for alike in _sets_of_agreeing_labels(group.levels):
        if len(alike.a) == len(alike.b) == 1 and not _may_be_two_levels(alike.a[0], alike.b[0]):
            group.add(alike.a[0], alike.b[0], MatchedBy.LABEL)
        else:
            group.alike.append(alike)


def _may_be_two_levels(a: ListLevel, b: ListLevel) -> bool:
    """Return whether only a term that occurs several times joins two levels that lie far apart.

    Each list may then hold another of those terms.
    """
    if a.energy_cm is None or b.energy_cm is None or a.configuration is None:
        return False
    if abs(b.energy_cm - a.energy_cm) <= _FAR * max(abs(a.energy_cm), abs(b.energy_cm)):
        return False
    term = ls_term_of(a)
    if term is None or count_term(_pattern_of(a.configuration), term) <= 1:
        return False
    return meaning_of(a).details.keys().isdisjoint(meaning_of(b).details)


def _sets_of_agreeing_labels(levels: Candidates) -> Iterator[Candidates]:
    for rough_name, similar in levels.split(rough_name_of).items():
        if rough_name is None:
            continue
        for (_, name), named in similar.split(_coupling_and_name).items():
            if name is not None:
                yield from _divide_by_details(named)


def _coupling_and_name(level: ListLevel) -> tuple[str, Hashable]:
    meaning = meaning_of(level)
    return meaning.coupling, meaning.name


def _divide_by_details(named: Candidates) -> Iterator[Candidates]:
    details_a = [meaning_of(level).details for level in named.a]
    details_b = [meaning_of(level).details for level in named.b]
    for found in agreeing_sets(details_a, details_b):
        if found.a and found.b:
            yield Candidates([named.a[a] for a in found.a], [named.b[b] for b in found.b])


def pair_by_order(group: LevelGroup) -> None:
    """Pair the remaining levels in order of energy, wherever theory shows that none is missing."""
    if group.configuration is None or group.two_j is None or group.is_finished:
        return
    pattern = _pattern_of(group.configuration)
    n_levels = pattern_levels(pattern).get(group.two_j, 0)
    has_all_levels = len(group.levels.a) == len(group.levels.b) == n_levels
    complete_terms = {
        term: levels
        for term, levels in group.levels.split(ls_term_of).items()
        if term
        and group.two_j in term.two_js
        and len(levels.a) == len(levels.b) == count_term(pattern, term)
    }

    # The sets whose labels say most come first, so that the order never overrules a label.
    for alike in group.alike:
        term = ls_term_of(alike.a[0])
        if term in complete_terms or (term is None and has_all_levels):
            _pair_in_order(group, alike)
    for levels in complete_terms.values():
        _pair_in_order(group, group.unpaired(levels))
    if has_all_levels:
        rest = group.unpaired()
        # Terms that are left on both sides are not complete, so one list has a wrong term.
        if not any(ls_term_of(a) and ls_term_of(b) for a, b in zip(rest.a, rest.b, strict=True)):
            _pair_in_order(group, rest)


def _pair_in_order(group: LevelGroup, levels: Candidates) -> None:
    if len(levels.a) != len(levels.b) or not _has_order(levels.a) or not _has_order(levels.b):
        return
    tied = _tied_positions(levels.a) | _tied_positions(levels.b)
    for position, (a, b) in enumerate(zip(levels.a, levels.b, strict=True)):
        group.add(a, b, MatchedBy.ENERGY if position in tied else MatchedBy.ORDER)


def _has_order(levels: Sequence[ListLevel]) -> bool:
    """Return whether the levels have energies on one scale. A single level needs none."""
    if len(levels) <= 1:
        return True
    if any(level.energy_cm is None for level in levels):
        return False
    return len({level.unknown_offset for level in levels}) == 1


def _tied_positions(levels: Sequence[ListLevel]) -> set[int]:
    """Return the positions of the levels that share their energy, so that they have no order."""
    tied: set[int] = set()
    for position, (lower, upper) in enumerate(pairwise(levels)):
        if lower.energy_cm == upper.energy_cm:
            tied.update((position, position + 1))
    return tied


@lru_cache(maxsize=1 << 12)
def _pattern_of(configuration: str) -> Pattern:
    *_, pattern = describe(configuration)
    return pattern
