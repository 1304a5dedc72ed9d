"""Apply an excitation and conditions to a request, to get the configurations that it means."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from termdb.common.limits import MAX_CONFIGURATIONS, MAX_UNION_STEPS
from termdb.common.wording import option
from termdb.engine.models.diagram import Diagram
from termdb.engine.models.pool import SubshellKey
from termdb.errors import InputError, LimitError
from termdb.notation import Configuration, Spec
from termdb.notation.configuration import PARITIES, describe
from termdb.notation.ion import Ion
from termdb.notation.momentum import letter
from termdb.notation.size import abridge
from termdb.selection.budget import StepBudget
from termdb.selection.budget import how_to_lift_limit as how_to_lift_limit
from termdb.selection.conditions import Condition, meets_conditions, read_condition
from termdb.selection.excitation import Excitation
from termdb.selection.family import Family
from termdb.selection.reference import Reference
from termdb.selection.request import ConfigurationRequest
from termdb.selection.union import unite

# One condition such as "4f>=10", or several.
Where = str | Iterable[str]

_STEPS_TO_LIST_A_MEMBER = 10
_GROWTH_OF_SAMPLE = 8


@dataclass(frozen=True)
class Plan:
    """A set of configurations: some by name, and the rest as families that are not expanded.

    Attributes
    ----------
    named : dict
        The canonical spellings of the members that were given by name, as a set that keeps its
        order. They already meet `where` and `odd`.
    families : sequence of Family
        The families, whose members may overlap with each other and with `named`.
    where : tuple of Condition
        The conditions that every member meets.
    odd : int or None
        1 if only odd configurations are members, 0 if only even ones are, and None if both are.
    force : bool
        Whether the user has lifted the limits on size.
    ions : sequence of Ion
        The ions that were asked for.
    notes : list of str
        What to tell the user about how the request was understood.
    to_list : bool
        Whether the caller is going to list the members, and not only count them.
    """

    named: dict[str, None] = field(default_factory=dict)
    families: Sequence[Family] = ()
    where: tuple[Condition, ...] = ()
    odd: int | None = None
    force: bool = False
    ions: Sequence[Ion] = ()
    notes: list[str] = field(default_factory=list)
    to_list: bool = False

    @cached_property
    def diagram(self) -> Diagram:
        """The members of the families, as a decision diagram."""
        return unite(self.families, self.where, self.odd, self._step_budget())

    def _step_budget(self) -> StepBudget:
        n_families = len(self.families)
        if self.force:
            return StepBudget(n_families)
        if self.to_list:
            # Listing takes a few steps for each member anyway, and has its own limit on those.
            steps_to_list = _STEPS_TO_LIST_A_MEMBER * MAX_CONFIGURATIONS
            return StepBudget(n_families, MAX_UNION_STEPS + steps_to_list)
        return StepBudget(n_families, MAX_UNION_STEPS, looks_ahead=True)

    @cached_property
    def listed(self) -> list[str]:
        """The members that are not in the diagram, and so must be counted one by one."""
        if not self.families:
            return list(self.named)
        return [name for name in self.named if name not in self.diagram]

    @cached_property
    def count(self) -> int:
        """The number of members."""
        return len(self.listed) + self.diagram.count

    def names(self) -> Iterator[str]:
        """Yield each member's canonical spelling once, beginning with those given by name."""
        yield from self.named
        for name in self.diagram.names():
            if name not in self.named:
                yield name

    @property
    def kept_ions(self) -> list[Ion]:
        """The ions whose ground configuration is a member."""
        return [ion for ion in self.ions if ion.configuration in self.named]

    @property
    def lost_ions(self) -> list[Ion]:
        """The ions whose ground configuration the conditions or the parity leave out."""
        return [ion for ion in self.ions if ion.configuration not in self.named]

    def forced(self) -> "Plan":
        """Return the same plan with the limits on size lifted."""
        return replace(self, force=True)

    def part(self, families: Iterable[Family]) -> "Plan":
        """Return the plan of these families alone, under the same conditions."""
        return replace(self, named={}, families=list(families))

    def check_count(self) -> None:
        """Refuse a plan that has too many members to list."""
        # Merging many families is slow, and a small sample of them may already be too large.
        sample_size = 2
        while _GROWTH_OF_SAMPLE * sample_size <= len(self.families):
            stride = len(self.families) // sample_size
            sample = self.part(self.families[::stride])
            _check_count(sample.count, "at least ")
            sample_size *= _GROWTH_OF_SAMPLE
        _check_count(self.count)


def _check_count(count: int, qualifier: str = "") -> None:
    if count > MAX_CONFIGURATIONS:
        raise LimitError(
            f"that is {qualifier}{count:,} configurations, past the limit of "
            f"{MAX_CONFIGURATIONS:,} a job: {how_to_lift_limit()}"
        )


def make_plan(
    specs: Iterable[Spec], excitation: Excitation | None = None, force: bool = False
) -> Plan:
    """Return the plan of values that have already been read, for a caller who will list it."""
    request = ConfigurationRequest()
    for spec in specs:
        request.include(spec)
    return plan_request(request, excitation, force=force, to_list=True)


def plan_request(
    request: ConfigurationRequest,
    excitation: Excitation | None = None,
    where: Where = (),
    parity: str | None = None,
    force: bool = False,
    to_list: bool = False,
) -> Plan:
    """Excite the configurations of a request, and keep those that meet the conditions and parity.

    A caller who will list the members sets `to_list`, and is refused at once if they are too many.
    """
    if not isinstance(excitation, Excitation | None):
        raise InputError(f"an excitation is Excitation(moves, max_n), not {excitation!r}")
    if parity not in (None, *PARITIES, "same"):
        raise InputError(f"parity is even, odd or same, not {parity!r}")
    condition_texts = [where] if isinstance(where, str) else list(where)
    conditions = tuple(read_condition(text) for text in condition_texts)

    everything = _plan_without_conditions(request, excitation, parity == "same", force, to_list)
    odd = PARITIES.index(parity) if parity in PARITIES else None
    plan = _narrow(everything, conditions, odd)

    if to_list and not force:
        plan.check_count()
    if not plan.count and request:
        raise InputError(_why_nothing_is_left(condition_texts, parity))
    if excitation and not conditions and not parity and plan.count == len(plan.named):
        plan.notes.append("the excitation reaches nothing new within these bounds")
    return plan


def _plan_without_conditions(
    request: ConfigurationRequest,
    excitation: Excitation | None,
    same_parity: bool,
    force: bool,
    to_list: bool,
) -> Plan:
    names = request.names  # A file may give millions, so they are only copied to add to them.
    # Beside rcsfgenerate's input, which is a whole model, an ion only names the element.
    if request.ions and not (request.families and len(request.ions) == 1 and not to_list):
        names = names | dict.fromkeys(ion.configuration for ion in request.ions)
    references = list(request.references)
    notes = list(request.notes)
    if request.families and (names or references or excitation):
        raise InputError(
            "rcsfgenerate's input is a whole model: give no other configurations and no "
            f"{option('excite')}"
        )

    families = list(request.families)
    if excitation:
        references += [Reference.of(Configuration.from_canonical(name)) for name in names]
        for reference in references:
            families += excitation.families(reference, same_parity)
        _check_sources_are_occupied(excitation, families)
        notes += _notes_on_unwritten_core(excitation, families)
    else:
        families += [Family(reference) for reference in references]

    plan = Plan(names, families, force=force, ions=request.ions, notes=notes, to_list=to_list)
    _check_own_conditions(plan, request.references)
    return plan


def _check_own_conditions(plan: Plan, references: Iterable[Reference]) -> None:
    """Refuse an entry whose conditions, as in `3*10;3s>0`, leave it no member."""
    # An entry that has a supershell may have become several references.
    families_by_entry = defaultdict(list)
    for reference in references:
        if reference.conditions:
            families_by_entry[reference.text].append(Family(reference))
    for text, families in families_by_entry.items():
        if not plan.part(families).count:
            raise InputError(f"{abridge(text, 100)}: its conditions leave no configuration")


def _narrow(plan: Plan, conditions: tuple[Condition, ...], odd: int | None) -> Plan:
    """Return the plan of the members that meet the conditions and have the parity."""
    if not conditions and odd is None:
        return plan
    kept: dict[str, None] = {}
    for name in plan.named:
        if odd is not None:
            _, _, parity, _ = describe(name)
            if parity != PARITIES[odd]:
                continue
        if not conditions or meets_conditions(name, conditions):
            kept[name] = None
    return replace(plan, named=kept, where=conditions, odd=odd)


def _why_nothing_is_left(condition_texts: list[str], parity: str | None) -> str:
    requirements = list(condition_texts)
    if parity in PARITIES:
        requirements.append(f"{parity} parity")
    message = f"no configuration is left: none of them has {' and '.join(requirements)}"
    if condition_texts:
        message += ". A subshell that is not written counts as empty"
    return message


def _check_sources_are_occupied(excitation: Excitation, families: list[Family]) -> None:
    never_occupied = set(excitation.named)
    for family in families:
        never_occupied.difference_update(family.rules)
    if never_occupied:
        raise InputError(
            f"no electron can leave {_format_subshells(never_occupied)}: it is empty in every "
            "configuration given"
        )


def _notes_on_unwritten_core(excitation: Excitation, families: list[Family]) -> list[str]:
    """Tell the user which subshells receive no electrons because they are taken as a core."""
    with_core = [family for family in families if family.space.floor != (1, 0)]
    if not with_core or excitation.min_n is not None:
        return []
    example = with_core[0]
    notes = [
        f"{example.reference}: subshells before {_format_subshells([example.space.floor])} are "
        "taken as closed, and later ones that are not written as empty. To be exact, write the "
        f"core, such as [Ar], or give {option('min_n')}"
    ]
    if excitation.active:
        lowest_floor = min(family.space.floor for family in families)
        active_set = [(n, l) for l, n in enumerate(excitation.highest) if n]
        in_core = [subshell for subshell in active_set if subshell < lowest_floor]
        if in_core:
            notes.append(
                f"no electron enters {_format_subshells(in_core)} of the active set, because it "
                "is taken as closed: if that is wrong, write the core"
            )
    return notes


def _format_subshells(subshells: Iterable[SubshellKey]) -> str:
    return ", ".join(f"{n}{letter(l)}" for n, l in sorted(subshells))
