"""What jK and LK coupling share: terms such as `2[3/2]`, in which K and the outer spin give J."""

from collections.abc import Iterator, Mapping, Sequence

from termdb.engine.labels.explanations import describe_parts, join_with_or, only_these
from termdb.engine.labels.groups import (
    ElectronGroup,
    GroupPart,
    GroupParts,
    cut_in_two,
    cuts_from_right,
    levels_of_parts,
    terms_of_parts,
)
from termdb.engine.labels.momenta import couple_levels, only_wanted, reachable_momenta, triangle
from termdb.engine.labels.schemes.core_and_outer import CoreAndOuterScheme, SideChoices
from termdb.engine.labels.search import LabelSearch
from termdb.notation.labels.parts import AnyTerm, KTerm, QuantumNumbers
from termdb.notation.momentum import format_half


class KTermScheme(CoreAndOuterScheme):
    """A scheme in which K is the sum of all momenta but the spin of the outer electrons.

    The order of the additions that lead to K changes no count, so `count_ks` and `prune` hold for
    any such scheme. A scheme whose K is another sum must replace `prune`, `levels_of_term` and
    `explain_impossible_term`.
    """

    term_type = KTerm

    def count_ks(self, group: ElectronGroup, outer_two_ls: Mapping[int, int]) -> Mapping[int, int]:
        """Return how often each 2K occurs, given how often the outer electrons have each 2L."""
        core, _ = group.parts
        return couple_levels(levels_of_parts((core,)), outer_two_ls)

    def explain_impossible_k(
        self, group: ElectronGroup, two_k: int, possible_two_ks: Mapping[int, int]
    ) -> str:
        """Say that the core and the outer electrons of a group cannot couple to this K."""
        return (
            f"{describe_both_sides(group)} cannot couple to K = {format_half(two_k)}"
            f"{only_these(possible_two_ks)}"
        )

    def wanted_two_ks(
        self, search: LabelSearch, first: int, second: int, outer_two_s: int
    ) -> Sequence[int]:
        """Return the sums of two doubled momenta that the search accepts as 2K."""
        wanted = _k_term(search.final).two_k if search.final.term else None
        two_ks = only_wanted(triangle(first, second), wanted)
        return [two_k for two_k in two_ks if search.wanted_two_js(two_k, outer_two_s)]

    def prune(self, search: LabelSearch, core: SideChoices, outer: SideChoices) -> None:
        if not search.final.term:
            super().prune(search, core, outer)
            return
        wanted = _k_term(search.final)
        if search.wanted_two_js(wanted.two_k, wanted.two_s):
            outer.terms = {term for term in outer.terms if term.two_s == wanted.two_s}
        else:
            outer.terms = set()
        # In whatever order the momenta are added, K is a sum of the core's J and the outer L.
        core.two_js &= reachable_momenta([wanted.two_k], [term.two_l for term in outer.terms])

    def whole_group(self, search: LabelSearch) -> ElectronGroup:
        if not search.final.term:
            return super().whole_group(search)
        sides = search.last_two_groups()
        return ElectronGroup(search.final, sides, total_l=search.total_l, rule=self)

    def writes_term(self, term: AnyTerm, total_l: int | None) -> bool:
        return isinstance(term, KTerm) and self.has_total_l == (total_l is not None)

    def possible_groups(
        self,
        numbers: QuantumNumbers,
        parts: GroupParts,
        strict_parity: bool,
        total_l: int | None = None,
    ) -> Iterator[ElectronGroup]:
        # The label does not say where the core ends. A single part is outside a closed core.
        for cut in cuts_from_right(parts) or [0]:
            sides = cut_in_two(numbers, parts, cut)
            yield ElectronGroup(numbers, sides, strict_parity, total_l, self)

    def levels_of_term(self, group: ElectronGroup) -> Mapping[int, int]:
        term = _k_term(group.numbers)
        _, outer = group.parts
        count = self.count_ks(group, _two_ls_at_spin(outer, term.two_s)).get(term.two_k, 0)
        if not count:
            return {}
        return dict.fromkeys(triangle(term.two_k, term.two_s), count)

    def explain_impossible_term(self, group: ElectronGroup) -> str:
        term = _k_term(group.numbers)
        _, outer = group.parts
        outer_two_ls = _two_ls_at_spin(outer, term.two_s)
        if outer_two_ls:
            return self.explain_impossible_k(group, term.two_k, self.count_ks(group, outer_two_ls))
        multiplicities = sorted({other.two_s + 1 for other in terms_of_parts((outer,))})
        return (
            f"the number before the bracket is the multiplicity of {describe_parts((outer,))}, "
            f"which is {join_with_or(list(map(str, multiplicities)))}, not {term.two_s + 1}"
        )


def describe_both_sides(group: ElectronGroup) -> str:
    """Write a group's core and outer electrons for a message: `2p5(²P°) and 3s`."""
    return " and ".join(describe_parts((side,)) for side in group.parts)


def _k_term(numbers: QuantumNumbers) -> KTerm:
    assert isinstance(numbers.term, KTerm)
    return numbers.term


def _two_ls_at_spin(outer: GroupPart, two_s: int) -> dict[int, int]:
    """Return how often the outer electrons have each 2L together with this spin."""
    terms = terms_of_parts((outer,))
    return {term.two_l: count for term, count in terms.items() if term.two_s == two_s}
