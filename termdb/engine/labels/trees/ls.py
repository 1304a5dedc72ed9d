"""Whole subshells that are coupled to each other in LS coupling."""

from collections.abc import Iterator, Mapping
from functools import lru_cache

from termdb.engine.labels.momenta import TermMomenta, couple_terms, pattern_terms, reachable_terms
from termdb.engine.labels.trees.node import Branch, BranchPair, CouplingNode
from termdb.notation.labels.parts import LabelSubshell, QuantumNumbers


class LSNode(CouplingNode[TermMomenta]):
    """A node whose electrons have an LS term, as in `3d6.(5D)`."""

    couple = staticmethod(couple_terms)
    reachable = staticmethod(reachable_terms)

    def subshell_momenta(self) -> Mapping[TermMomenta, int]:
        return _subshell_terms(self.subshell)

    def required_momenta(self) -> TermMomenta | None:
        term = self.required.ls_term
        return TermMomenta.of(term) if term else None

    def subshell_branches(self, momenta: TermMomenta) -> Iterator[Branch[TermMomenta]]:
        text = str(self.subshell)
        for term_index in self.term_indexes(_subshell_terms(self.subshell)[momenta]):
            yield Branch(text, momenta, term_index)

    def coupled_branches(self, pair: BranchPair[TermMomenta]) -> Iterator[Branch[TermMomenta]]:
        for term in pair.sums:
            yield Branch(pair.text, term)

    def format(self, branch: Branch[TermMomenta], two_j: int | None = None) -> str:
        # A single electron has only one term, which is therefore left out.
        if self.children or self.subshell.occupation > 1:
            return self.format_with_term(branch, two_j)
        if two_j is None:
            return branch.text
        return f"{branch.text}{QuantumNumbers(two_j=two_j)}"

    def format_with_term(self, branch: Branch[TermMomenta], two_j: int | None = None) -> str:
        """Write a branch with its term after it, even if it is a single electron."""
        return (
            f"{branch.text}.({format_ls_term(branch.momenta, branch.term_index, self.odd, two_j)})"
        )

    def possible_two_js(self) -> set[int]:
        """Return each 2J that the node's terms have, and that the label allows."""
        two_js: set[int] = set()
        for term in self.possible:
            two_js.update(term.two_js)
        if self.required.two_j is None:
            return two_js
        return two_js & {self.required.two_j}


@lru_cache(maxsize=1 << 14)
def format_ls_term(
    term: TermMomenta, term_index: int | None, odd: bool, two_j: int | None = None
) -> str:
    return str(QuantumNumbers(term.as_term(), term_index, odd, two_j))


@lru_cache(maxsize=1 << 10)
def _subshell_terms(subshell: LabelSubshell) -> Mapping[TermMomenta, int]:
    return pattern_terms(((subshell.l, subshell.active),))
