"""LK coupling, as in `2p.(2P*).4f G 2[7/2]`."""

from collections import Counter
from collections.abc import Iterator, Mapping

from termdb.engine.labels.explanations import only_these
from termdb.engine.labels.groups import ElectronGroup, terms_of_parts
from termdb.engine.labels.momenta import (
    G_SPIN,
    TermMomenta,
    lande_ls,
    only_wanted,
    reachable_momenta,
    triangle,
)
from termdb.engine.labels.schemes.core_and_outer import LastStep, SideChoices, SideTerm
from termdb.engine.labels.schemes.k_terms import KTermScheme, describe_both_sides
from termdb.engine.labels.search import LabelSearch
from termdb.notation.labels.parts import KTerm
from termdb.notation.momentum import format_half, letter


class LKCoupling(KTermScheme):
    """Both L give the total L. That and the core's spin give K. K and the outer spin give J."""

    name = "lk"
    title = "LK"
    has_total_l = True

    def last_steps(
        self, search: LabelSearch, core: SideTerm, outer: SideTerm
    ) -> Iterator[LastStep]:
        core_two_s = core.term.two_s
        outer_two_s = outer.term.two_s
        wanted_two_l = None if search.total_l is None else 2 * search.total_l
        for two_l in only_wanted(triangle(core.term.two_l, outer.term.two_l), wanted_two_l):
            for two_k in self.wanted_two_ks(search, two_l, core_two_s, outer_two_s):
                k_g = lande_ls(TermMomenta(core_two_s, two_l), two_k)
                levels = search.wanted_levels(k_g, two_k, G_SPIN, outer_two_s)
                yield LastStep(KTerm(outer_two_s, two_k), levels, total_l=two_l // 2)

    def prune(self, search: LabelSearch, core: SideChoices, outer: SideChoices) -> None:
        super().prune(search, core, outer)
        if search.total_l is not None:
            outer_two_ls = [term.two_l for term in outer.terms]
            core_two_ls = reachable_momenta([2 * search.total_l], outer_two_ls)
            core.terms = {term for term in core.terms if term.two_l in core_two_ls}

    def count_levels(self, search: LabelSearch) -> Mapping[int, int]:
        if search.final.term or search.total_l is None:
            return super().count_levels(search)
        # The total L is that of LS coupling, so the LS terms with this L have the same levels.
        levels: Counter[int] = Counter()
        for term, count in terms_of_parts(self.whole_group(search).parts).items():
            if term.two_l == 2 * search.total_l:
                levels.update(dict.fromkeys(term.two_js, count))
        return levels

    def count_ks(self, group: ElectronGroup, outer_two_ls: Mapping[int, int]) -> Mapping[int, int]:
        if group.total_l is None:
            return super().count_ks(group, outer_two_ls)
        core, _ = group.parts
        two_l = 2 * group.total_l
        two_ks: Counter[int] = Counter()
        for core_term, core_count in terms_of_parts((core,)).items():
            partners = triangle(core_term.two_l, two_l)
            outer_count = sum(outer_two_ls.get(partner, 0) for partner in partners)
            if outer_count:
                for two_k in triangle(two_l, core_term.two_s):
                    two_ks[two_k] += core_count * outer_count
        return two_ks

    def explain_impossible_k(
        self, group: ElectronGroup, two_k: int, possible_two_ks: Mapping[int, int]
    ) -> str:
        if group.total_l is None:
            return super().explain_impossible_k(group, two_k, possible_two_ks)
        if not possible_two_ks:
            return _explain_impossible_l(group, group.total_l)
        return (
            f"{describe_both_sides(group)} at L = {group.total_l} cannot couple to "
            f"K = {format_half(two_k)}{only_these(possible_two_ks)}"
        )


def _explain_impossible_l(group: ElectronGroup, total_l: int) -> str:
    core, outer = group.parts
    core_two_ls = [term.two_l for term in terms_of_parts((core,))]
    outer_two_ls = [term.two_l for term in terms_of_parts((outer,))]
    possible = reachable_momenta(core_two_ls, outer_two_ls)
    return (
        f"{describe_both_sides(group)} cannot couple to L = {total_l} "
        f"({letter(total_l).upper()}){only_these(possible)}"
    )
