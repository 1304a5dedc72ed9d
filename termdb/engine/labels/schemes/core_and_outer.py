"""What jK, LK and J1J2 coupling share: a core and outer electrons, each coupled in LS.

These schemes differ only in the last step, which joins the core's term to the outer term.
"""

from abc import abstractmethod
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import ClassVar, NamedTuple

from termdb.engine.labels.groups import ElectronGroup
from termdb.engine.labels.momenta import LandeFactor, TermMomenta, reachable_momenta
from termdb.engine.labels.ranges import SubshellRange
from termdb.engine.labels.schemes.base import CouplingScheme
from termdb.engine.labels.search import LabelSearch, Multiplet
from termdb.engine.labels.trees.ls import LSNode
from termdb.notation.labels.parts import AnyTerm, QuantumNumbers, format_total_l


class LastStep(NamedTuple):
    """One way to join a core's term to an outer term, and the levels that it gives.

    The last three fields are the momenta that the scheme writes into the parentage, if it does.
    """

    term: AnyTerm
    levels: Mapping[int, LandeFactor]
    core_two_j: int | None = None
    outer_two_j: int | None = None
    total_l: int | None = None


@dataclass
class SideChoices:
    """The terms and the values of 2J that are worth trying for the core, or the outer electrons."""

    terms: set[TermMomenta]
    two_js: set[int]

    def two_js_of(self, term: TermMomenta) -> list[int]:
        """Return the values of 2J that a term has and that are worth trying, in rising order."""
        return [two_j for two_j in term.two_js if two_j in self.two_js]

    def drop_terms_without_j(self) -> None:
        self.terms = {term for term in self.terms if not self.two_js.isdisjoint(term.two_js)}


class SideTerm(NamedTuple):
    """An LS term of the core or of the outer electrons, with the values of 2J to try for it."""

    term: TermMomenta
    two_js: list[int]


class CoreAndOuterScheme(CouplingScheme):
    """A scheme that joins two LS terms. A subclass gives its `last_steps`.

    It must also say how its kind of term is counted, which `KTermScheme` and `PairTermScheme` do.
    """

    needs_outer_j: ClassVar[bool] = False  # Whether a label gives the outer electrons' J as well.

    @abstractmethod
    def last_steps(
        self, search: LabelSearch, core: SideTerm, outer: SideTerm
    ) -> Iterable[LastStep]:
        """Yield each way to join the two terms that has the search's term and a wanted level."""

    @abstractmethod
    def whole_group(self, search: LabelSearch) -> ElectronGroup:
        """Return all the electrons as one group. This default is right only with no wanted term."""
        return super().whole_group(search)

    def prune(self, search: LabelSearch, core: SideChoices, outer: SideChoices) -> None:
        """Drop choices that cannot lead to what is wanted, so that rare labels come at once."""
        if search.two_j is not None:
            core.two_js &= reachable_momenta([search.two_j], outer.two_js)

    def multiplets(self, search: LabelSearch) -> Iterator[Multiplet]:
        root = LSNode.build(search)
        root.require_of_children(search.final)
        assert root.children
        core_node, outer_node = root.children
        core = SideChoices(core_node.possible, core_node.possible_two_js())
        outer = SideChoices(outer_node.possible, outer_node.possible_two_js())
        outer.drop_terms_without_j()
        self.prune(search, core, outer)
        core.drop_terms_without_j()
        outer_terms = sorted(outer.terms)

        @lru_cache(maxsize=1 << 10)
        def named_steps(
            core_term: TermMomenta, outer_term: TermMomenta
        ) -> list[tuple[str, LastStep]]:
            core_side = SideTerm(core_term, core.two_js_of(core_term))
            outer_side = SideTerm(outer_term, outer.two_js_of(outer_term))
            steps = self.last_steps(search, core_side, outer_side)
            return [(str(QuantumNumbers(step.term, odd=root.odd)), step) for step in steps]

        for core_branch in core_node.branches(core.terms):
            for outer_term in outer_terms:
                steps = named_steps(core_branch.momenta, outer_term)
                if not steps:
                    continue
                for outer_branch in outer_node.branches({outer_term}):
                    for term_text, step in steps:
                        core_text = core_node.format_with_term(core_branch, step.core_two_j)
                        outer_text = outer_node.format(outer_branch, step.outer_two_j)
                        text = f"{core_text}.{outer_node.closed_before}{outer_text}"
                        parentage = root.with_closed_subshells(text) + format_total_l(step.total_l)
                        yield Multiplet(parentage, term_text, step.levels)

    def objections_to_subshells(self, search: LabelSearch) -> Iterator[str]:
        yield from super().objections_to_subshells(search)
        if search.n_open < 2:
            amount = "only one open subshell" if search.n_open else "no open subshell"
            yield f"it joins a core and outer electrons, and there is {amount}"

    def usable_parent(self, search: LabelSearch, covered: SubshellRange) -> QuantumNumbers:
        usable = super().usable_parent(search, covered)
        core, outer = search.last_step()
        if (covered == core and self.needs_parent_j) or (covered == outer and self.needs_outer_j):
            return usable._replace(two_j=search.parents[covered].two_j)
        return usable

    def narrow(self, search: LabelSearch, written: LabelSearch) -> LabelSearch | None:
        # A term of these schemes means something only for the same core and outer electrons.
        if self.interpret(written).open_subshells != search.open_subshells:
            return None
        if written.last_step() != search.last_step():
            return None
        return super().narrow(search, written)
