"""Relativistic subshells that are coupled to each other in jj coupling."""

from collections.abc import Iterator, Mapping

from termdb.engine.labels.momenta import (
    LandeFactor,
    lande,
    lande_ls,
    levels_by_seniority,
    one_electron_term,
    reachable_momenta,
    relativistic_levels,
    triangle,
)
from termdb.engine.labels.trees.node import Branch, BranchPair, CouplingNode
from termdb.notation.labels.parts import QuantumNumbers


class JJNode(CouplingNode[int]):
    """A node whose electrons have a J, as in `(2p2<3/2>)<2>`. Its momenta are values of 2J."""

    couple = staticmethod(triangle)
    reachable = staticmethod(reachable_momenta)

    def subshell_momenta(self) -> Mapping[int, int]:
        return relativistic_levels(self.subshell.two_j, self.subshell.active)

    def required_momenta(self) -> int | None:
        return self.required.two_j

    def subshell_branches(self, momenta: int) -> Iterator[Branch[int]]:
        subshell = self.subshell
        text = str(subshell)
        # Every level of j^N has the Landé factor of one of its electrons.
        lande_g = lande_ls(one_electron_term(subshell.l), subshell.two_j)
        counts = levels_by_seniority(subshell.two_j, subshell.active, momenta)
        needs_seniority = sum(counts.values()) > 1
        for seniority, count in counts.items():
            if self.required.seniority not in (None, seniority):
                continue
            written_seniority = seniority if needs_seniority else None
            for term_index in self.term_indexes(count):
                yield Branch(text, momenta, term_index, written_seniority, lande_g)

    def coupled_branches(self, pair: BranchPair[int]) -> Iterator[Branch[int]]:
        for two_j, lande_g in coupled_levels(pair).items():
            yield Branch(pair.text, two_j, lande_g=lande_g)

    def format(self, branch: Branch[int]) -> str:
        # One electron, one hole and a closed subshell have only one J, which is therefore left out.
        if not self.children and self.subshell.active < 2:
            return branch.text
        numbers = QuantumNumbers(
            term_index=branch.term_index, two_j=branch.momenta, seniority=branch.seniority
        )
        return f"({branch.text}){numbers}"


def coupled_levels(pair: BranchPair[int]) -> dict[int, LandeFactor]:
    """Return the Landé factor of each wanted level that two branches couple to, by 2J."""
    left, right = pair.left, pair.right
    return {
        two_j: lande(left.lande_g, left.momenta, right.lande_g, right.momenta, two_j)
        for two_j in pair.sums
    }
