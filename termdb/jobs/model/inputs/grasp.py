"""A model as the answers to GRASP's rcsfgenerate, which selection/rcsfgenerate.py describes.

If rcsfgenerate's own excitations give just the model, they are used. Otherwise every member is
written as a reference with no excitations.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from termdb.common.iteration import chunks
from termdb.common.progress import with_progress, with_progress_to
from termdb.common.wording import option
from termdb.engine.models.pool import mask_l_values
from termdb.errors import InputError, warn
from termdb.jobs.model.inputs.members import ModelForCode
from termdb.jobs.model.ranges import JRanges
from termdb.notation import Subshell
from termdb.notation.configuration import describe
from termdb.notation.cores import abbreviate
from termdb.notation.momentum import format_half, letter
from termdb.notation.size import abridge
from termdb.notation.subshell import capacity, from_canonical
from termdb.selection.family import Family
from termdb.selection.plan import Plan
from termdb.selection.rcsfgenerate import CORE_BY_NUMBER, read_families

# These limits are those of rcsfgenerate's rcsfexcitation, blanda, genb and rcsfblock.
_HIGHEST_N = 15
_HIGHEST_L = 10
_HIGHEST_L_IN_REFERENCE = 8
_HIGHEST_L_OF_MANY_ELECTRONS = 3  # It silently leaves out j^N with N > 2 from j = 9/2 on.
_MOST_BLOCKS = 100
_MOST_REFERENCES_IN_A_LIST = 99
_MOST_SUBSHELLS_IN_REFERENCE = 15
_LONGEST_REFERENCE = 135
_MOST_RELATIVISTIC_SUBSHELLS = 20
_LARGEST_NUMERATOR_OF_J = 99  # A CSF has two digits for it.
# For the cores Xe and Rn, the program itself adds these to each reference.
_ADDED_TO_REFERENCE = {5: "4d(10,c)5s(2,c)5p(6,c)", 6: "4f(14,c)5d(10,c)6s(2,c)6p(6,c)"}


class _Flagged(NamedTuple):
    """A subshell of a reference, and the flag that says whether electrons may leave or enter."""

    subshell: Subshell
    flag: str


class _ListSettings(NamedTuple):
    """What the references of one list have in common."""

    parity: str
    highest: tuple[int, ...]  # The highest n for each ℓ.
    two_js: range
    excitations: int


_ReferenceLists = dict[_ListSettings, list[list[_Flagged]]]


def write_input(model: ModelForCode) -> str:
    """Return answers that make rcsfgenerate write the CSFs of the model."""
    _check_members(model)
    if model.ion is None and model.subshells[0].name != "1s":
        warn(
            [
                "no configuration has 1s, and GRASP takes just the electrons that are written. "
                f"To fill in a closed core, give {option('ion')}"
            ]
        )
    return _with_excitations(model) or _format_lists(model, _members_as_references(model))


def _check_members(model: ModelForCode) -> None:
    model.refuse_subshells(
        lambda subshell: (subshell.n or 0) > _HIGHEST_N, f"its highest n is {_HIGHEST_N}"
    )
    model.refuse_subshells(
        lambda subshell: subshell.l > _HIGHEST_L, f"its highest ℓ is {_HIGHEST_L}"
    )
    model.refuse_subshells(
        lambda subshell: subshell.l > _HIGHEST_L_OF_MANY_ELECTRONS and subshell.occupation > 2,
        "it leaves out CSFs if a subshell beyond f has more than 2 electrons",
    )
    if len(model.blocks) > _MOST_BLOCKS:
        model.refuse(f"it writes at most {_MOST_BLOCKS} blocks, and there are {len(model.blocks)}")
    highest_two_j = model.two_js[-1]
    numerator = highest_two_j if highest_two_j % 2 else highest_two_j // 2
    if numerator > _LARGEST_NUMERATOR_OF_J:
        model.refuse(f"it has no room to write J = {format_half(highest_two_j)}")

    # Two or more electrons can occupy both j of a subshell, unless it is an s subshell.
    most_occupied = {}
    for subshell in model.subshells:
        most_occupied[str(subshell)] = 2 if subshell.l and subshell.occupation > 1 else 1
    most_occupied.update(dict.fromkeys(model.closed, 0))
    for name in with_progress("checking the members", model.names):
        n_occupied = sum(map(most_occupied.__getitem__, name.split()))
        if n_occupied > _MOST_RELATIVISTIC_SUBSHELLS:
            model.refuse(
                f"a CSF may have {_MOST_RELATIVISTIC_SUBSHELLS} relativistic subshells outside the "
                f"closed ones, and {abridge(abbreviate(name))} needs {n_occupied}"
            )


def _members_as_references(model: ModelForCode) -> _ReferenceLists:
    lists: _ReferenceLists = defaultdict(list)
    highest = _highest_ns(model.subshells)
    for two_js, part in model.ranges.parts.items():
        for name in with_progress_to(part.count, "making the references", part.names()):
            _, _, parity, _ = describe(name)
            reference = [_Flagged(from_canonical(word), "i") for word in name.split()]
            lists[_ListSettings(parity, highest, two_js, excitations=0)].append(reference)
    return lists


def _with_excitations(model: ModelForCode) -> str | None:
    """Return input that excites the model's references, or None if it would be another model."""
    if not any(family.moves for family in model.ranges.plan.families):
        return None
    lists: _ReferenceLists = defaultdict(list)
    for two_js, part in model.ranges.parts.items():
        for family in part.families:
            reference = _flag_reference(family)
            subshells = [flagged.subshell for flagged in reference]
            _, _, parity, _ = describe(" ".join(map(str, subshells)))
            highest = _highest_ns(subshells, at_least=family.space.highest)
            sign = -1 if family.space.forbids_lone_electrons else 1
            lists[_ListSettings(parity, highest, two_js, sign * family.moves)].append(reference)
    try:
        text = _format_lists(model, lists)
        written = Plan(families=read_families("the input", text.splitlines()))
        return text if _is_same_model(written, model) else None
    except InputError:
        return None


def _is_same_model(written: Plan, model: ModelForCode) -> bool:
    if written.count != len(model.names):
        return False
    if JRanges(written, model.ranges.overall).count_blocks(Counter()) != model.blocks:
        return False
    return set(written.names()) == set(model.names)


def _flag_reference(family: Family) -> list[_Flagged]:
    """Return a family's reference with its flags. Of a superconfiguration, only a part is kept."""
    reference = []
    for group in family.reference.groups:
        l = mask_l_values(group.mask)[-1]
        subshell = Subshell(group.n, l, min(group.low, capacity(l)))
        rule = family.rules[group.n, l]
        may_give = rule.min_occupation is not None and (rule.may_give_when_full or subshell.active)
        if may_give:
            flag = str(rule.min_occupation or "*")
        elif rule.may_receive and subshell.active:
            flag = str(subshell.occupation)
        else:
            flag = "i"
        reference.append(_Flagged(subshell, flag))
    return reference


def _highest_ns(subshells: Iterable[Subshell], at_least: tuple[int, ...] = ()) -> tuple[int, ...]:
    """Return the highest n for each ℓ, or 0. The active set must cover the whole reference."""
    highest = dict(enumerate(at_least))
    for subshell in subshells:
        highest[subshell.l] = max(highest.get(subshell.l, 0), subshell.n or 0)
    return tuple(highest.get(l, 0) for l in range(max(highest) + 1))


def _format_lists(model: ModelForCode, lists: _ReferenceLists) -> str:
    core = _choose_core(model)
    texts = []
    for settings, references in lists.items():
        two_js = [two_j for two_j in model.two_js if two_j in settings.two_js]
        if not two_js:
            continue
        if max(settings.highest) > _HIGHEST_N or len(settings.highest) > _HIGHEST_L + 1:
            model.refuse(f"its active set ends at n = {_HIGHEST_N} and ℓ = {_HIGHEST_L}")
        active_set = ",".join(f"{n}{letter(l)}" for l, n in enumerate(settings.highest) if n)
        ending = ["", active_set, f"{two_js[0]},{two_js[-1]}", str(settings.excitations)]
        to_write = with_progress("writing the references", references)
        for some in chunks(to_write, _MOST_REFERENCES_IN_A_LIST):
            lines = [_format_reference(model, reference, core) for reference in some]
            texts.append("\n".join(lines + ending))
    all_lists = "\ny\n".join(texts)
    return f"*\n{core}\n{all_lists}\nn\n"


def _choose_core(model: ModelForCode) -> int:
    """Return the number of the largest core that every member has."""
    for number in range(len(CORE_BY_NUMBER) - 1, 0, -1):
        core = set(CORE_BY_NUMBER[number].split())
        # The program also wants each reference to reach the core's outer shell.
        if core.issubset(model.closed) and all(
            _outer_n(name, core) >= number or number in _ADDED_TO_REFERENCE for name in model.names
        ):
            return number
    return 0


def _outer_n(name: str, core: set[str]) -> int:
    last_word = next(word for word in reversed(name.split()) if word not in core)
    return from_canonical(last_word).n or 0


def _format_reference(model: ModelForCode, reference: list[_Flagged], core: int) -> str:
    in_core = CORE_BY_NUMBER[core].split()
    words = []
    for subshell, flag in reference:
        if str(subshell) in in_core:
            continue
        if subshell.l > _HIGHEST_L_IN_REFERENCE:
            model.refuse(
                f"a reference ends at ℓ = {_HIGHEST_L_IN_REFERENCE}, and one has {subshell}"
            )
        if (subshell.n or 0) >= 10 and subshell.occupation >= 10:
            model.refuse(f"it misreads {subshell}, whose n and occupation both have two digits")
        shown_flag = "c" if str(subshell) in model.closed else flag
        words.append(f"{subshell.name}({subshell.occupation},{shown_flag})")
    text = "".join(words)
    as_read = _ADDED_TO_REFERENCE.get(core, "") + text
    if as_read.count("(") > _MOST_SUBSHELLS_IN_REFERENCE or len(as_read) > _LONGEST_REFERENCE:
        model.refuse(
            f"a reference may have {_MOST_SUBSHELLS_IN_REFERENCE} subshells in "
            f"{_LONGEST_REFERENCE} characters, and {abridge(as_read)} is longer"
        )
    return text
