"""From a request to the set of configurations that it means."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from termdb.common.limits import MAX_CONFIGURATIONS, MAX_UNION_STEPS
from termdb.common.wording import flag
from termdb.engine.models.diagram import Diagram
from termdb.errors import InputError, LimitError
from termdb.notation import Configuration, Spec
from termdb.notation.configuration import PARITIES, describe
from termdb.notation.ion import Ion
from termdb.notation.momentum import letter
from termdb.notation.size import abridge
from termdb.selection.budget import Budget
from termdb.selection.conditions import Condition, meets, read_condition
from termdb.selection.excitation import Excitation
from termdb.selection.family import Family
from termdb.selection.reference import Reference
from termdb.selection.request import Request
from termdb.selection.union import unite

Where = str | Iterable[str]


def how_to_lift_limit() -> str:
    """Return the advice that ends a message about a limit that the user may lift."""
    return f"{flag('force')} lifts this limit"


@dataclass(frozen=True)
class Plan:
    """A set of configurations: some by name, and the rest as families that are never expanded."""

    named: dict[str, None] = field(default_factory=dict)  # A set that keeps its order.
    families: Sequence[Family] = ()
    where: tuple[Condition, ...] = ()
    odd: int | None = None
    force: bool = False
    ions: Sequence[Ion] = ()
    notes: list[str] = field(default_factory=list)
    to_list: bool = False

    @cached_property
    def diagram(self) -> Diagram:
        budget = Budget(len(self.families))
        if not self.force:
            # Listing takes a few steps for each member anyway, and has its own limit on those.
            budget.most = MAX_UNION_STEPS + 10 * MAX_CONFIGURATIONS * self.to_list
            budget.looks_ahead = not self.to_list
        return unite(self.families, self.where, self.odd, budget)

    @cached_property
    def listed(self) -> list[str]:
        """The members that the diagram does not have."""
        if not self.families:
            return list(self.named)
        return [name for name in self.named if name not in self.diagram]

    @cached_property
    def count(self) -> int:
        return len(self.listed) + self.diagram.count

    def names(self) -> Iterator[str]:
        """Each canonical spelling once, beginning with those that were given by name."""
        yield from self.named
        yield from (name for name in self.diagram.names() if name not in self.named)

    @property
    def kept_ions(self) -> list[Ion]:
        """Those whose ground configuration is a member."""
        return [ion for ion in self.ions if ion.configuration in self.named]

    @property
    def lost_ions(self) -> list[Ion]:
        return [ion for ion in self.ions if ion.configuration not in self.named]

    def forced(self) -> "Plan":
        return replace(self, force=True)

    def part(self, families: Iterable[Family]) -> "Plan":
        """The members of some of its families."""
        return replace(self, named={}, families=list(families))

    def check_count(self) -> None:
        """Refuse to list too many. A few references often suffice to show that."""
        some = 2
        while 8 * some <= len(self.families):
            spread = self.families[:: len(self.families) // some]
            _check_count(self.part(spread).count, "at least ")
            some *= 8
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
    """The plan of parsed values, for a caller who will list it."""
    request = Request()
    for spec in specs:
        request.include(spec)
    return plan_request(request, excitation, force=force, to_list=True)


def plan_request(
    request: Request,
    excitation: Excitation | None = None,
    where: Where = (),
    parity: str | None = None,
    force: bool = False,
    to_list: bool = False,
) -> Plan:
    """A caller who will list the members says so, and is refused at once if they are too many."""
    if not isinstance(excitation, Excitation | None):
        raise InputError(f"an excitation is Excitation(moves, max_n), not {excitation!r}")
    if parity not in (None, *PARITIES, "same"):
        raise InputError(f"parity is even, odd or same, not {parity!r}")
    texts = [where] if isinstance(where, str) else list(where)
    conditions = tuple(map(read_condition, texts))
    grounds = dict.fromkeys(ion.configuration for ion in request.ions)
    names = request.names | grounds if grounds else request.names  # A file's millions, not copied.
    references, notes = list(request.references), list(request.notes)
    if request.families and (names or references or excitation):
        raise InputError(
            "rcsfgenerate's input is a whole model: give no other configurations and no --excite"
        )
    if excitation:
        references += [Reference.of(Configuration.from_canonical(name)) for name in names]
        families = _excite(references, excitation, parity == "same", notes)
    else:
        families = [*request.families, *map(Family, references)]
    everything = Plan(names, families, force=force, to_list=to_list)
    _refuse_empty(request.references, everything)
    odd = PARITIES.index(parity) if parity in PARITIES else None
    plan = _narrow(replace(everything, ions=request.ions, notes=notes), conditions, odd)
    if to_list and not force:
        plan.check_count()
    if not plan.count and (names or families):
        wishes = [*texts, *[f"{parity} parity"] * (odd is not None)]
        hint = ". A subshell that is not written counts as empty" * bool(texts)
        raise InputError(f"no configuration is left: none of them has {' and '.join(wishes)}{hint}")
    if excitation and not (conditions or parity) and plan.count == len(names):
        plan.notes.append("the excitation reaches nothing new within these bounds")
    return plan


def _refuse_empty(references: Iterable[Reference], plan: Plan) -> None:
    for reference in references:
        if reference.conditions and not plan.part([Family(reference)]).count:
            raise InputError(f"{abridge(reference, 100)}: its conditions leave no configuration")


def _narrow(plan: Plan, conditions: tuple[Condition, ...], odd: int | None) -> Plan:
    if not conditions and odd is None:
        return plan
    named = {
        name: None
        for name in plan.named
        if (odd is None or describe(name)[2] == PARITIES[odd])
        and (not conditions or meets(name, conditions))
    }
    return replace(plan, named=named, where=conditions, odd=odd)


def _excite(
    references: list[Reference], excitation: Excitation, same_parity: bool, notes: list[str]
) -> list[Family]:
    families = [f for reference in references for f in excitation.families(reference, same_parity)]
    if unused := sorted(excitation.named.difference(*(family.freedoms for family in families))):
        names = ", ".join(f"{n}{letter(l)}" for n, l in unused)
        raise InputError(f"no electron can leave {names}: it is empty in every configuration given")
    cored = next((family for family in families if family.space.floor != (1, 0)), None)
    if cored and excitation.min_n is None:
        n, l = cored.space.floor
        notes.append(
            f"{cored.reference}: subshells before {n}{letter(l)} are taken as closed, and later "
            "ones that are not written as empty. To be exact, write the core, such as [Ar], or "
            "give --min-n"
        )
        tops = [(n, l) for l, n in enumerate(excitation.highest) if n and excitation.active]
        if shut := [top for top in tops if all(top < f.space.floor for f in families)]:
            names = ", ".join(f"{n}{letter(l)}" for n, l in sorted(shut))
            notes.append(
                f"no electron enters {names} of the active set, being taken as closed: if that is "
                "wrong, write the core"
            )
    return families
