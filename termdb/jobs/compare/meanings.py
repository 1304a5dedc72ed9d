"""What a label says about its level, in a form that does not depend on how it is written.

A label has a *name*, which is its term or its relativistic sub-configuration. All else that it
says, such as a parent or a term index, is a *detail*. Two labels agree if they have the same name,
and no detail that both give differs.
"""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from termdb.db.lists.level import ListLevel
from termdb.engine.labels.check import check_written_label
from termdb.engine.labels.groups import ElectronGroup, GroupParts, subshells_of_parts
from termdb.engine.labels.parents import read_parents
from termdb.errors import InputError
from termdb.notation import Term
from termdb.notation.labels.parser import read_label
from termdb.notation.labels.parts import UNSPECIFIED, KTerm, LabelSubshell, QuantumNumbers
from termdb.notation.labels.terms import read_term

# The value of each quantum number that a label gives, by what it is and whose it is.
Details = Mapping[Hashable, Hashable]

_TERM_INDEX = "term index"
_IN_J_COUPLING = "jj or J1J2"
_TOTAL_L = "total L"
_IN_LOWER = "electrons with j = l - 1/2"


class LabelMeaning(NamedTuple):
    """All that a label says. Names can be compared only if they have the same `coupling`."""

    coupling: str
    name: Hashable
    details: Details


_NO_NAME = LabelMeaning("", None, {})


class AgreeingLabels(NamedTuple):
    """The positions of some labels in list A, and of those in list B that they agree with."""

    a: list[int]
    b: list[int]


def ls_term_of(level: ListLevel) -> Term | None:
    """Return the level's LS term, or None if its label has none."""
    return _term_numbers(level.standard_term).ls_term


def rough_name_of(level: ListLevel) -> Hashable:
    """Return a value that labels with the same name share, or None if the label has no name.

    It is found from the term alone, which is far quicker than reading the parents.
    """
    term = _term_numbers(level.standard_term).term
    if isinstance(term, Term | KTerm):
        return term
    if term or "<" in (level.standard_parentage or ""):
        return _IN_J_COUPLING
    return None


def meaning_of(level: ListLevel) -> LabelMeaning:
    """Return what a level's label says. With no term and no sub-configuration, it has no name."""
    rough_name = rough_name_of(level)
    parentage = level.standard_parentage or ""
    if rough_name is None:
        return _NO_NAME
    if rough_name is _IN_J_COUPLING:
        return _meaning_in_j_coupling(parentage, level.standard_term or "")
    details = _details_of_parents(parentage)
    term_index = _term_numbers(level.standard_term).term_index
    if term_index:
        details = {**details, _TERM_INDEX: term_index}
    if isinstance(rough_name, Term):
        return LabelMeaning("LS", rough_name, details)
    return LabelMeaning("LK" if _TOTAL_L in details else "jK", rough_name, details)


def labels_contradict(a: ListLevel, b: ListLevel) -> bool:
    """Return whether two labels are in one coupling, and cannot be those of one level."""
    if type(rough_name_of(a)) is not type(rough_name_of(b)):
        return False
    first, second = meaning_of(a), meaning_of(b)
    if first.coupling != second.coupling:
        return False
    if first.name != second.name:
        return True
    return any(second.details.get(key, value) != value for key, value in first.details.items())


@lru_cache(maxsize=1 << 12)
def _term_numbers(term: str | None) -> QuantumNumbers:
    """Return what the text of a term says. A text that is not understood says nothing."""
    try:
        return read_term(term or "")
    except InputError:
        return UNSPECIFIED


def agreeing_sets(
    details_a: Sequence[Details], details_b: Sequence[Details]
) -> Iterable[AgreeingLabels]:
    """Gather labels of one name into sets, so that any two that agree are in the same set."""
    # The labels of B are numbered after those of A. Each label points to another of its set.
    leaders = list(range(len(details_a) + len(details_b)))

    def leader_of(label: int) -> int:
        while leaders[label] != label:
            leaders[label] = leaders[leaders[label]]
            label = leaders[label]
        return label

    # Labels that give the same kinds of detail are looked up together, and not one by one.
    details = [*details_a, *details_b]
    forms_a = _by_keys(details, range(len(details_a)))
    forms_b = _by_keys(details, range(len(details_a), len(details)))
    for keys_a, labels_a in forms_a.items():
        for keys_b, labels_b in forms_b.items():
            shared = list(keys_a & keys_b)
            by_values_b = _by_values(details, labels_b, shared)
            for values, alike in _by_values(details, labels_a, shared).items():
                if values in by_values_b:
                    leader = leader_of(alike[0])
                    for label in alike + by_values_b[values]:
                        leaders[leader_of(label)] = leader

    sets: dict[int, AgreeingLabels] = defaultdict(lambda: AgreeingLabels([], []))
    for position in range(len(details_a)):
        sets[leader_of(position)].a.append(position)
    for position in range(len(details_b)):
        sets[leader_of(len(details_a) + position)].b.append(position)
    return sets.values()


def _by_keys(
    details: Sequence[Details], labels: Iterable[int]
) -> dict[frozenset[Hashable], list[int]]:
    groups = defaultdict(list)
    for label in labels:
        groups[frozenset(details[label])].append(label)
    return groups


def _by_values(
    details: Sequence[Details], labels: Iterable[int], keys: list[Hashable]
) -> dict[Hashable, list[int]]:
    groups: dict[Hashable, list[int]] = defaultdict(list)
    for label in labels:
        groups[tuple(map(details[label].get, keys))].append(label)
    return groups


@lru_cache(maxsize=1 << 16)
def _details_of_parents(parentage_text: str) -> Details:
    """Return what a parentage says, whichever LS or K term follows it."""
    try:
        parentage, _ = read_label(parentage_text, "")
        readings = read_parents(parentage, UNSPECIFIED).readings if parentage.parents else []
    except InputError:
        return {}
    details = _common_details(readings)
    if parentage.total_l is not None:
        details[_TOTAL_L] = parentage.total_l
    return details


@lru_cache(maxsize=1 << 16)
def _meaning_in_j_coupling(parentage: str, term: str) -> LabelMeaning:
    """Return what a label in jj or J1J2 coupling says.

    Some labels are the same in both, such as 2p5.(2P*<3/2>).3s (3/2,1/2) and 2p3<3/2>.3s<1/2>.
    So a label is named by its sub-configuration wherever that follows from it.
    """
    try:
        readings = [group.parts for group in check_written_label(parentage, term).readings]
    except InputError:
        readings = []
    details = _common_details(readings)
    if readings:
        subshells = subshells_of_parts(readings[0])
        keys = {(_IN_LOWER, each.name) for each in subshells if each.l and each.couples}
        if keys <= details.keys():
            subconfiguration = frozenset((key, details.pop(key)) for key in keys)
            return LabelMeaning("jj", subconfiguration, details)
    pair = _term_numbers(term).term
    if pair is None:
        return _NO_NAME
    return LabelMeaning("J1J2", pair, details)


def _common_details(readings: Sequence[GroupParts]) -> dict[Hashable, Hashable]:
    """Return the details that hold in every reading of a label."""
    if not readings:
        return {}
    common = dict(_details_of_reading(readings[0]))
    for reading in readings[1:]:
        common = dict(common.items() & set(_details_of_reading(reading)))
    return common


def _details_of_reading(parts: GroupParts) -> Iterator[tuple[Hashable, Hashable]]:
    """Yield each quantum number of each group of electrons, under a key that names the group."""
    subshells = subshells_of_parts(parts)
    in_lower: Counter[str] = Counter()
    for subshell in subshells:
        if subshell.side and subshell.l:
            in_lower[subshell.name] += subshell.occupation if subshell.side == "-" else 0
    for name, electrons in in_lower.items():
        yield (_IN_LOWER, name), electrons

    n_open_pieces = Counter(subshell.name for subshell in subshells if subshell.active)
    for group in _groups_within(parts):
        numbers = group.numbers
        own = [subshell for subshell in subshells_of_parts(group.parts) if subshell.active]
        if len(own) == 1 and own[0].active == 1:
            yield from _details_of_one_electron(own[0], numbers)
        elif len(own) == n_open_pieces.total():
            # A last parent may repeat the term and add its index, as in `3d3.(2D1) 2D`.
            if numbers.term_index:
                yield _TERM_INDEX, numbers.term_index
            if numbers.seniority is not None:
                yield "seniority", numbers.seniority
        elif own:
            electrons_meant = _name_electrons(own, n_open_pieces)
            for field in ("term", "term_index", "two_j", "seniority"):
                value = getattr(numbers, field)
                if value is not None:
                    yield (field, electrons_meant), value


def _groups_within(parts: GroupParts) -> Iterator[ElectronGroup]:
    for part in parts:
        if isinstance(part, ElectronGroup):
            yield part
            yield from _groups_within(part.parts)


def _details_of_one_electron(
    subshell: LabelSubshell, numbers: QuantumNumbers
) -> Iterator[tuple[Hashable, Hashable]]:
    """Yield what the J of a single electron or hole says. Its term says nothing."""
    if subshell.side or not subshell.l or numbers.two_j is None:
        return
    is_lower = numbers.two_j == 2 * subshell.l - 1
    if subshell.occupation == 1:
        electrons = 1 if is_lower else 0
    else:
        electrons = 2 * subshell.l - 1 if is_lower else 2 * subshell.l
    yield (_IN_LOWER, subshell.name), electrons


def _name_electrons(own: list[LabelSubshell], n_open_pieces: Counter[str]) -> frozenset[str]:
    """Name a group's subshells. A relativistic one is named apart only if its sibling is not in."""
    n_own_pieces = Counter(subshell.name for subshell in own)
    names = set()
    for subshell in own:
        is_whole = n_own_pieces[subshell.name] == n_open_pieces[subshell.name]
        names.add(subshell.name if is_whole else subshell.name + subshell.side)
    return frozenset(names)
