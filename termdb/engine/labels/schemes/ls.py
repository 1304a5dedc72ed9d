"""LS coupling, as in `3d6.(5D).4s 6D`."""

from collections.abc import Iterator
from dataclasses import replace

from termdb.engine.labels.momenta import lande_ls
from termdb.engine.labels.schemes.base import CouplingScheme, closed_shell_multiplets
from termdb.engine.labels.search import LabelSearch, Multiplet
from termdb.engine.labels.trees.ls import LSNode, format_ls_term
from termdb.notation import Term
from termdb.notation.labels.parts import UNSPECIFIED


class LSCoupling(CouplingScheme):
    """Each subshell's L and S are added to those before it. The last L and S give J."""

    name = "ls"
    title = "LS"
    term_type = Term

    def multiplets(self, search: LabelSearch) -> Iterator[Multiplet]:
        if not search.n_open:
            yield from closed_shell_multiplets(search, Term(0, 0))
            return
        parents = {**search.parents, search.whole_range: search.final}
        root = LSNode.build(replace(search, parents=parents))

        levels_by_term = {}
        for term in root.possible:
            two_js = search.wanted_two_js(term.two_l, term.two_s)
            if two_js:
                levels_by_term[term] = {two_j: lande_ls(term, two_j) for two_j in two_js}

        for branch in root.branches(set(levels_by_term)):
            yield Multiplet(
                root.with_closed_subshells(branch.text),
                format_ls_term(branch.momenta, branch.term_index, root.odd),
                levels_by_term[branch.momenta],
            )

    def narrow(self, search: LabelSearch, written: LabelSearch) -> LabelSearch | None:
        narrowed = super().narrow(search, written)
        assert narrowed
        # A last parent may repeat the term and add its index, as in `3d3.(2D1) 2D`.
        last_parent = narrowed.parents.get(narrowed.whole_range, UNSPECIFIED)
        return replace(narrowed, final=narrowed.final.merge(last_parent) or narrowed.final)
