"""J1J2 coupling, as in `4f7.(8S*<7/2>).6p<1/2> (7/2,1/2)`."""

from collections.abc import Iterator
from itertools import product

from termdb.engine.labels.momenta import lande_ls
from termdb.engine.labels.schemes.core_and_outer import CoreAndOuterScheme, LastStep, SideTerm
from termdb.engine.labels.schemes.pair_terms import PairTermScheme, is_written_in_jj
from termdb.engine.labels.search import LabelSearch
from termdb.notation.labels.parts import PairTerm


class J1J2Coupling(PairTermScheme, CoreAndOuterScheme):
    """The core's J and the J of the outer electrons give J."""

    name = "j1j2"
    title = "J1J2"
    needs_parent_j = True
    needs_outer_j = True

    def last_steps(
        self, search: LabelSearch, core: SideTerm, outer: SideTerm
    ) -> Iterator[LastStep]:
        for two_j1, two_j2 in product(core.two_js, outer.two_js):
            core_g = lande_ls(core.term, two_j1)
            outer_g = lande_ls(outer.term, two_j2)
            levels = search.wanted_levels(core_g, two_j1, outer_g, two_j2)
            if levels:
                term = PairTerm.of(two_j1, two_j2)
                yield LastStep(term, levels, core_two_j=two_j1, outer_two_j=two_j2)

    def recognises(self, written: LabelSearch) -> bool:
        return self.can_identify(written) and not is_written_in_jj(written)
