"""What every coupling scheme must do. The defaults suit whole subshells with LS parents."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import ClassVar

from termdb.engine.labels.explanations import describe_term, explain_impossible_group
from termdb.engine.labels.groups import ElectronGroup, GroupParts
from termdb.engine.labels.momenta import G_ORBIT
from termdb.engine.labels.ranges import SubshellRange
from termdb.engine.labels.search import LabelSearch, Multiplet
from termdb.notation.labels.parts import UNSPECIFIED, AnyTerm, QuantumNumbers
from termdb.notation.momentum import format_half


class CouplingScheme(ABC):
    """One way to couple angular momenta, and to name the levels that result.

    `multiplets` lists the labels, and `count_levels` must give their number. The label check uses
    `possible_groups`, and the search for a file's missing labels uses `recognises` and `narrow`.
    """

    name: ClassVar[str]  # As a user types it: "jk".
    title: ClassVar[str]  # As a journal prints it: "jK".
    term_type: ClassVar[type[AnyTerm]]
    needs_parent_j: ClassVar[bool] = False  # Whether a label is incomplete without a parent's J.
    has_total_l: ClassVar[bool] = False  # Whether a parentage ends with a letter for the total L.
    # Whether missing labels are listed with the subshells grouped as the file groups them.
    keeps_written_grouping: ClassVar[bool] = True

    # Listing labels.

    @abstractmethod
    def multiplets(self, search: LabelSearch) -> Iterator[Multiplet]:
        """Yield each term that fits the search, with its wanted levels."""

    def count_levels(self, search: LabelSearch) -> Mapping[int, int]:
        """Return Q(J) of the labels that fit the search at any J, without listing them."""
        return self.whole_group(search).levels

    def whole_group(self, search: LabelSearch) -> ElectronGroup:
        """Return all the electrons of a search as one group, with its parents and its term."""
        return search.group(search.whole_range, search.final)

    def explain_impossible_search(self, search: LabelSearch) -> str | None:
        """Say why no label has the search's term, or return None if there is no more to say."""
        return explain_impossible_group(self.whole_group(search))

    # Deciding whether a search makes sense in this scheme.

    def interpret(self, search: LabelSearch) -> LabelSearch:
        """Return what the user wrote in the form in which this scheme searches for it."""
        return search.with_single_js_as_parents()

    def objections(self, search: LabelSearch) -> Iterator[str]:
        """Yield each reason why an interpreted search makes no sense in this scheme."""
        yield from self.objections_to_subshells(search)
        for covered, parent in search.parents.items():
            usable = self.usable_parent(search, covered)
            electrons = " ".join(map(str, search.open_subshells[covered.start : covered.stop]))
            if usable.term != parent.term:
                yield f"{electrons} has no term such as {describe_term(parent)} there"
            elif parent.two_j is not None and usable.two_j is None:
                j = format_half(parent.two_j)
                yield f"it gives {electrons} no J of its own, but J = {j} is written"
        if search.total_l is not None and not self.has_total_l:
            yield "the letter at the end is a total L"
        if search.final.term and not self.can_list_term(search.final):
            yield f"it has no term such as {describe_term(search.final)}"

    def objections_to_subshells(self, search: LabelSearch) -> Iterator[str]:
        """Yield each reason why this scheme cannot couple the search's subshells."""
        for subshell in search.subshells:
            if subshell.side:
                yield f"{subshell} is a relativistic subshell"

    def usable_parent(self, search: LabelSearch, covered: SubshellRange) -> QuantumNumbers:
        """Return those quantum numbers of a written parent that are good ones in this scheme."""
        parent = search.parents[covered]
        if parent.ls_term:
            return QuantumNumbers(parent.term, parent.term_index, parent.odd)
        return UNSPECIFIED

    def can_list_term(self, final: QuantumNumbers) -> bool:
        """Return whether this scheme's labels have terms of the kind that is asked for."""
        return isinstance(final.term, self.term_type)

    # Checking a written label.

    def writes_term(self, term: AnyTerm, total_l: int | None) -> bool:
        """Return whether a written term, with any total L before it, is one of this scheme's."""
        return isinstance(term, self.term_type)

    def possible_groups(
        self,
        numbers: QuantumNumbers,
        parts: GroupParts,
        strict_parity: bool,
        total_l: int | None = None,
    ) -> Iterator[ElectronGroup]:
        """Yield each way in which a written term can describe the parts, the usual way first."""
        yield ElectronGroup(numbers, parts, strict_parity)

    # Finding a written label among the listed ones.

    def recognises(self, written: LabelSearch) -> bool:
        """Return whether a valid label from a file is written in this scheme."""
        term = written.final.term
        return term is not None and self.writes_term(term, written.total_l)

    def can_identify(self, written: LabelSearch) -> bool:
        """Return whether a written label can stand for labels that are listed in this scheme."""
        return self.recognises(written)

    def narrow(self, search: LabelSearch, written: LabelSearch) -> LabelSearch | None:
        """Restrict a search to the labels that agree with a written one, or return None if none do.

        Written parents count only if both have the subshells in the same order.
        """
        written = self.interpret(written)
        search = replace(search, final=written.final, total_l=written.total_l)
        if search.open_subshells != written.open_subshells:
            return search
        search = replace(search, parents=written.parents)
        parents = {covered: self.usable_parent(search, covered) for covered in search.parents}
        return replace(search, parents=parents)


def closed_shell_multiplets(search: LabelSearch, term: AnyTerm) -> Iterator[Multiplet]:
    """Yield the one level of closed subshells under this term, if the search wants it."""
    wants_term = search.final.term in (None, term) and search.final.term_index in (None, 1)
    if wants_term and search.two_j in (None, 0):
        yield Multiplet(".".join(map(str, search.subshells)), str(term), {0: G_ORBIT})
