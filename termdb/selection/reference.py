"""A reference: a configuration, or a superconfiguration with FAC's choices of ℓ and conditions."""

import re
from collections import defaultdict
from dataclasses import dataclass, field
from itertools import chain, combinations, product

from termdb.common.limits import MAX_CHARACTERS, MAX_SHARINGS
from termdb.engine.models.pool import SubshellKey, mask_capacity, mask_l_values
from termdb.errors import InputError, LimitError, NotationError
from termdb.notation import Configuration, Spec, Superconfiguration, read
from termdb.notation.size import abridge, check_states
from termdb.notation.supershell import Supershell, count_sharings
from termdb.selection.conditions import (
    LIST_OF_LETTERS,
    Condition,
    read_condition,
    read_subshell_mask,
    whole_shell_mask,
)

# 3[s,p]2: two electrons anywhere in 3s and 3p.
_CHOICE_OF_L = re.compile(
    r"(?<![^ .])"  # at the start, or after a separator
    r"(?P<n>[0-9]{1,9})"
    rf"(?P<subshells>{LIST_OF_LETTERS})"
    r"(?P<electrons>[0-9]{0,9})"
    r"(?![^ .])"  # at the end, or before a separator
)
# A condition runs from a semicolon to the next one, or to a space.
_CONDITION_AFTER_SEMICOLON = re.compile(
    r"; *((?:"
    r"\[[^\]]*\]"  # A space inside square brackets does not end it,
    r"| *[<>=≤≥]+ *"  # nor does a space around its comparison.
    r"|[^ ;]"
    r")*)"
)
_SIGN_OF_FAC_NOTATION = re.compile(
    r"[0-9]\[ *[A-Za-z] *[,\]]"  # 3[s, or 3[s]
    r"|; *[0-9]+[^ ;<>=]+ *[<>=≤≥]"  # ;3s>
    r"|(?:[0-9]\*|[a-z]\))[0-9]+ *;"  # 3*10; or (3s 3p)7;
)


@dataclass(frozen=True, slots=True)
class Reference:
    """The configurations that an excitation starts from.

    Attributes
    ----------
    groups : tuple of Condition
        Groups of subshells that do not overlap. Each has a fixed number of electrons, which are
        shared among its subshells in every way.
    conditions : tuple of Condition
        Further conditions that each configuration must meet.
    text : str
        The name to show in messages.
    """

    groups: tuple[Condition, ...]
    conditions: tuple[Condition, ...] = ()
    text: str = field(default="", compare=False)

    @staticmethod
    def of(configuration: Configuration) -> "Reference":
        """Return the reference whose only member is a configuration."""
        (reference,) = references_of(configuration)
        return reference

    @property
    def n_electrons(self) -> int:
        """The number of electrons in each of the configurations."""
        return sum(group.low for group in self.groups)

    @property
    def subshells(self) -> list[SubshellKey]:
        """The (n, ℓ) of each subshell that may be occupied, in order."""
        subshells = []
        for group in self.groups:
            subshells += [(group.n, l) for l in mask_l_values(group.mask)]
        return sorted(subshells)

    def __str__(self) -> str:
        return self.text


def references_of(spec: Spec) -> list[Reference]:
    """Return the references that together have the members of a value.

    A group lies in one shell. So a supershell that spans several shells needs a reference for each
    way to share its electrons among them.
    """
    fixed = _outside_supershells(spec)
    if not isinstance(spec, Superconfiguration) or not spec.supershells:
        return [fixed]
    n_sharings = 1
    for supershell in spec.supershells:
        capacities = map(mask_capacity, _masks_by_shell(supershell).values())
        n_sharings *= count_sharings(capacities, supershell.active)
    if n_sharings > MAX_SHARINGS:
        raise LimitError(
            f"{abridge(spec)} shares its electrons among shells of different n in {n_sharings:,} "
            f"ways, past the limit of {MAX_SHARINGS:,}: give supershells that span fewer shells"
        )
    references = []
    for sharings in product(*map(_sharings_among_shells, spec.supershells)):
        groups = sorted(chain(fixed.groups, *sharings))
        references.append(Reference(tuple(groups), (), fixed.text))
    return references


def _outside_supershells(spec: Spec) -> Reference:
    """Return the reference for the subshells and the whole shells of a value."""
    groups = []
    for subshell in spec.subshells:
        if subshell.n is None:
            raise InputError(f"{spec} has no principal numbers, so its electrons cannot be excited")
        electrons = subshell.occupation
        groups.append(Condition(subshell.n, 1 << subshell.l, electrons, electrons))
    if isinstance(spec, Superconfiguration):
        for shell in spec.shells:
            electrons = shell.occupation
            groups.append(Condition(shell.n, whole_shell_mask(shell.n), electrons, electrons))
    return Reference(tuple(sorted(groups)), (), str(spec))


def _masks_by_shell(supershell: Supershell) -> dict[int, int]:
    masks: dict[int, int] = defaultdict(int)
    for n, l in supershell.subshells:
        masks[n] |= 1 << l
    return masks


def _sharings_among_shells(supershell: Supershell) -> list[tuple[Condition, ...]]:
    """Return the groups for each way to share a supershell's electrons, inner shells first."""
    sharings: list[tuple[Condition, ...]] = [()]
    room_in_later = supershell.capacity
    for n, mask in _masks_by_shell(supershell).items():
        room_in_later -= mask_capacity(mask)
        longer_sharings = []
        for groups in sharings:
            unplaced = supershell.occupation - sum(group.low for group in groups)
            most = min(unplaced, mask_capacity(mask))
            fewest = max(0, unplaced - room_in_later)
            for electrons in range(most, fewest - 1, -1):
                added = (Condition(n, mask, electrons, electrons),) if electrons else ()
                longer_sharings.append(groups + added)
        sharings = longer_sharings
    return sharings


def is_fac(text: object) -> bool:
    """Return whether text has FAC's conditions or choices of ℓ, which only `read_fac` reads."""
    return isinstance(text, str) and _SIGN_OF_FAC_NOTATION.search(text) is not None


def read_fac(text: str) -> list[Reference]:
    """Read the references of FAC's notation, such as `1*2 2*8 3*10;3s>0;3p>5` or `2p6 3[s,p]2`."""
    if len(text) > MAX_CHARACTERS:
        raise LimitError(f"{abridge(text, 20)} is past the limit of {MAX_CHARACTERS:,} characters")
    text = text.strip()
    try:
        return _read_fac(text)
    except InputError as error:
        raise type(error)(f"{abridge(text, 100)}: {error}") from None


def _read_fac(text: str) -> list[Reference]:
    conditions = [
        read_condition(condition, needs_comparison=False)
        for condition in _CONDITION_AFTER_SEMICOLON.findall(text)
        if condition
    ]
    without_conditions = _CONDITION_AFTER_SEMICOLON.sub(" ", text)
    groups = [_read_choice_of_l(choice) for choice in _CHOICE_OF_L.finditer(without_conditions)]
    other_text = _CHOICE_OF_L.sub(" ", without_conditions).strip(" .")
    other_parts = _read_shells_and_subshells(other_text) if other_text else [Reference(())]
    return [_join_groups([*groups, *part.groups], conditions, text) for part in other_parts]


def _join_groups(groups: list[Condition], conditions: list[Condition], text: str) -> Reference:
    for first, second in combinations(groups, 2):
        if first.n == second.n and first.mask & second.mask:
            raise NotationError(f"a subshell of n = {first.n} appears twice")
    occupied = [group for group in groups if group.low]
    if not occupied:
        raise NotationError("there is no electron in it")
    check_states(text, [(mask_capacity(group.mask), group.low) for group in occupied])
    return Reference(tuple(sorted(occupied)), tuple(conditions), text)


def _read_choice_of_l(choice: re.Match[str]) -> Condition:
    n, mask = read_subshell_mask(choice["n"], choice["subshells"])
    electrons = int(choice["electrons"] or 1)
    capacity = mask_capacity(mask)
    if electrons > capacity:
        raise NotationError(f"{choice[0]} has too many electrons: it holds {capacity}")
    return Condition(n, mask, electrons, electrons)


def _read_shells_and_subshells(text: str) -> list[Reference]:
    reading = read(text)
    lacks_n = any(subshell.n is None for subshell in reading.spec.subshells)
    if reading.subconfiguration or reading.notes or lacks_n:
        raise NotationError(
            "beside conditions or choices of ℓ, write only shells such as 3*8, subshells such as "
            "3d6, supershells such as (3d 4s)7, or a core"
        )
    return references_of(reading.spec)
