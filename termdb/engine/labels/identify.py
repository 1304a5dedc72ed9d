"""Find the listed labels that a written label may stand for.

A file may leave out parents, or write the subshells in an order of its own. So its labels are
compared with those that termdb lists in the same coupling scheme and the same order.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace

from termdb.engine.labels.check import CheckedLabel
from termdb.engine.labels.groups import ElectronGroup, subshells_of_parts
from termdb.engine.labels.ranges import SubshellRange, parents_by_range
from termdb.engine.labels.schemes import DEFAULT_SCHEME, SCHEMES
from termdb.engine.labels.schemes.base import CouplingScheme
from termdb.engine.labels.search import LabelSearch, Multiplet
from termdb.notation import Configuration
from termdb.notation.labels.parts import LabelSubshell


@dataclass(frozen=True)
class CouplingOrder:
    """A coupling scheme, with the order in which it couples a configuration's whole subshells.

    Two orders are equal if they differ only in their closed subshells.
    """

    scheme: CouplingScheme
    open_subshells: tuple[LabelSubshell, ...]
    coupled_first: frozenset[SubshellRange]
    subshells: tuple[LabelSubshell, ...] = field(compare=False)

    @property
    def search(self) -> LabelSearch:
        """The search for all the labels in this order."""
        return LabelSearch(self.subshells, self.coupled_first)

    def multiplets(self) -> Iterator[Multiplet]:
        """Yield every term of the configuration, with its levels."""
        return self.scheme.multiplets(self.search)

    def matching_multiplets(self, label: CheckedLabel, two_j: int) -> Iterator[Multiplet]:
        """Yield each listed term whose level of this J agrees with all that a valid label says."""
        for reading in label.readings:
            if two_j not in reading.levels:
                continue
            written = _as_search(reading)
            if not self.scheme.can_identify(written):
                continue
            search = self.scheme.narrow(self.search, written)
            if search:
                return self.scheme.multiplets(replace(search, two_j=two_j))
        return iter(())

    def multiplets_with_parents(self, label: CheckedLabel, two_j: int) -> Iterator[Multiplet]:
        """Yield each listed term with this J and the LS parents of a label in another scheme.

        A change of scheme mixes these levels only among themselves.
        """
        search = replace(self.search, two_j=two_j)
        readings = [reading for reading in label.readings if two_j in reading.levels]
        written = _as_search(readings[0]).with_single_js_as_parents()
        if written.open_subshells != search.open_subshells:
            return self.scheme.multiplets(search)
        terms = {}
        for covered, parent in written.parents.items():
            if parent.ls_term and covered != search.whole_range:
                terms[covered] = parent.without_j()
        search = replace(search, parents=terms)
        usable = {covered: self.scheme.usable_parent(search, covered) for covered in terms}
        return self.scheme.multiplets(replace(search, parents=usable))


def default_order(configuration: Configuration) -> CouplingOrder:
    """Return the order in which a configuration is listed if nothing else is known."""
    return _order(DEFAULT_SCHEME, map(LabelSubshell.of, configuration.subshells))


def order_of_label(label: CheckedLabel, two_j: int) -> CouplingOrder:
    """Return the coupling scheme and order of a valid label, in its likeliest reading."""
    reading = next(reading for reading in label.readings if two_j in reading.levels)
    written = _as_search(reading)
    subshells = label.parentage.subshells
    scheme = next(scheme for scheme in SCHEMES if scheme.recognises(written))
    order = _order(scheme, subshells)
    if scheme.keeps_written_grouping and len(order.open_subshells) == written.n_open:
        # Single subshells, and ranges that begin at the left, couple first anyway.
        out_of_turn = [each for each in written.coupled_first if 0 < each.start < each.stop - 1]
        order = replace(order, coupled_first=frozenset(out_of_turn))
    if any(scheme.objections(order.search)):
        return _order(DEFAULT_SCHEME, subshells)
    return order


def _order(scheme: CouplingScheme, written: Iterable[LabelSubshell]) -> CouplingOrder:
    subshells = _whole_subshells(written)
    open_subshells = tuple(subshell for subshell in subshells if subshell.couples)
    return CouplingOrder(scheme, open_subshells, frozenset(), subshells)


def _whole_subshells(written: Iterable[LabelSubshell]) -> tuple[LabelSubshell, ...]:
    """Gather the electrons of each nℓ into one subshell, at the place where it is first written."""
    subshells: list[LabelSubshell] = []
    position_by_name: dict[str, int] = {}
    previous = None
    for subshell in written:
        if subshell.n:
            position = position_by_name.setdefault(subshell.name, len(subshells))
        elif previous and previous.l == subshell.l and (previous.side, subshell.side) == ("-", "+"):
            # Without n, only a "-" that is followed at once by its "+" makes one subshell.
            position = len(subshells) - 1
        else:
            position = len(subshells)
        if position == len(subshells):
            subshells.append(subshell._replace(side=""))
        else:
            occupation = subshells[position].occupation + subshell.occupation
            subshells[position] = subshells[position]._replace(occupation=occupation)
        previous = subshell
    return tuple(subshells)


def _as_search(reading: ElectronGroup) -> LabelSearch:
    """Return one reading of a written label as the search that would find it."""
    parents = parents_by_range(reading.parts)
    return LabelSearch(
        subshells=[subshell for subshell in subshells_of_parts(reading.parts) if subshell.couples],
        coupled_first=frozenset(parents),
        parents=parents,
        final=reading.numbers.without_j(),
        total_l=reading.total_l,
    )
