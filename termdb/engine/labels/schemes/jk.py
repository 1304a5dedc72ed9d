"""jK coupling, as in `2p5.(2P*<3/2>).3s 2[3/2]*`."""

from collections.abc import Iterator

from termdb.engine.labels.momenta import G_ORBIT, G_SPIN, lande, lande_ls
from termdb.engine.labels.schemes.core_and_outer import LastStep, SideTerm
from termdb.engine.labels.schemes.k_terms import KTermScheme
from termdb.engine.labels.search import LabelSearch
from termdb.notation.labels.parts import KTerm


class JKCoupling(KTermScheme):
    """The core's J and the outer L give K. K and the outer spin give J."""

    name = "jk"
    title = "jK"
    needs_parent_j = True

    def last_steps(
        self, search: LabelSearch, core: SideTerm, outer: SideTerm
    ) -> Iterator[LastStep]:
        outer_two_l = outer.term.two_l
        outer_two_s = outer.term.two_s
        for core_two_j in core.two_js:
            core_g = lande_ls(core.term, core_two_j)
            for two_k in self.wanted_two_ks(search, core_two_j, outer_two_l, outer_two_s):
                k_g = lande(core_g, core_two_j, G_ORBIT, outer_two_l, two_k)
                levels = search.wanted_levels(k_g, two_k, G_SPIN, outer_two_s)
                yield LastStep(KTerm(outer_two_s, two_k), levels, core_two_j=core_two_j)
