"""A step in an order of coupling, and a walk through the steps that meets no dead end.

Each node knows the momenta that it can have. When it is asked for some of them, it asks its
children only for those that can lead there. So a filter makes the walk shorter, and the first label
comes at once, however many there are.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from typing import Generic, NamedTuple, Self, TypeVar

from termdb.engine.labels.momenta import LandeFactor, TermMomenta
from termdb.engine.labels.ranges import SubshellRange
from termdb.engine.labels.search import LabelSearch
from termdb.notation.labels.parts import UNSPECIFIED, LabelSubshell, QuantumNumbers

NodeMomenta = TypeVar("NodeMomenta", bound=TermMomenta | int)  # An LS term, or 2J.


class Branch(NamedTuple, Generic[NodeMomenta]):
    """One way in which a node's electrons couple to given momenta.

    `text` is the parentage without the node's own term or J. Only jj coupling uses `seniority` and
    `lande_g`: in LS coupling, the Landé factor follows from the last term alone.
    """

    text: str
    momenta: NodeMomenta
    term_index: int | None = None
    seniority: int | None = None
    lande_g: LandeFactor = None


class BranchPair(NamedTuple, Generic[NodeMomenta]):
    """A branch of each child of a node, their joint text, and the wanted momenta of their sum."""

    text: str
    left: Branch[NodeMomenta]
    right: Branch[NodeMomenta]
    sums: list[NodeMomenta]


class CouplingNode(ABC, Generic[NodeMomenta]):
    """One open subshell, or two nodes that are coupled to each other.

    `subshell` is the node's first or only subshell. `closed_before` is the text of the closed
    subshells that stand just before it. `possible` has the momenta that the node can have.
    """

    def __init__(
        self, subshell: LabelSubshell, closed_before: str, children: tuple[Self, Self] | None
    ) -> None:
        self.subshell = subshell
        self.closed_before = closed_before
        self.closed_after = ""  # Only the root has any.
        self.children = children
        self.required = UNSPECIFIED
        self.odd: bool
        self.possible: set[NodeMomenta]
        if children:
            left, right = children
            self.odd = left.odd != right.odd
            self.possible = self.reachable(left.possible, right.possible)
        else:
            self.odd = subshell.odd
            self.possible = set(self.subshell_momenta())

    @classmethod
    def build(cls, search: LabelSearch) -> Self:
        """Return the root of the tree for a search that has at least one open subshell."""
        closed_texts = [""]  # The text before each open subshell, and that after the last.
        for subshell in search.subshells:
            if subshell.couples:
                closed_texts.append("")
            else:
                closed_texts[-1] += f"{subshell}."
        root = cls._build_range(search, search.whole_range, closed_texts)
        if closed_texts[-1]:
            root.closed_after = "." + closed_texts[-1].removesuffix(".")
        return root

    @classmethod
    def _build_range(
        cls, search: LabelSearch, covered: SubshellRange, closed_texts: list[str]
    ) -> Self:
        children = None
        if covered.stop - covered.start > 1:
            left, right = search.last_step(covered)
            children = (
                cls._build_range(search, left, closed_texts),
                cls._build_range(search, right, closed_texts),
            )
        node = cls(search.open_subshells[covered.start], closed_texts[covered.start], children)
        if covered in search.parents:
            node.require(search.parents[covered])
        return node

    def require(self, numbers: QuantumNumbers) -> None:
        """Keep only the momenta that agree with these quantum numbers, and with earlier ones."""
        merged = self.required.merge(numbers)
        if merged is None:
            self.possible = set()
            return
        self.required = merged
        momenta = self.required_momenta()
        if momenta is not None:
            self.possible &= {momenta}

    def require_of_children(self, final: QuantumNumbers) -> None:
        """Hold each child to what a term such as `(7/2,1/2)` says about it."""
        assert self.children
        for child, numbers in zip(self.children, final.sides, strict=True):
            child.require(numbers)

    def branches(self, wanted: set[NodeMomenta]) -> Iterator[Branch[NodeMomenta]]:
        """Yield every way to reach one of the wanted momenta, all of which must be possible."""
        if self.children:
            for pair in self.branch_pairs(wanted):
                yield from self.coupled_branches(pair)
        else:
            for momenta in sorted(wanted):
                yield from self.subshell_branches(momenta)

    def branch_pairs(self, wanted: set[NodeMomenta]) -> Iterator[BranchPair[NodeMomenta]]:
        """Yield each pair of the children's branches that couples to one of the wanted momenta."""
        assert self.children
        left, right = self.children
        useful_left = left.possible & self.reachable(wanted, right.possible)
        useful_right = sorted(right.possible & self.reachable(wanted, left.possible))

        @lru_cache(maxsize=256)
        def sums_by_partner(left_momenta: NodeMomenta) -> dict[NodeMomenta, list[NodeMomenta]]:
            found = {}
            for partner in useful_right:
                sums = [total for total in self.couple(left_momenta, partner) if total in wanted]
                if sums:
                    found[partner] = sums
            return found

        for left_branch in left.branches(useful_left):
            left_text = f"{left.format(left_branch)}.{right.closed_before}"
            for partner, sums in sums_by_partner(left_branch.momenta).items():
                for right_branch in right.branches({partner}):
                    text = left_text + right.format(right_branch)
                    yield BranchPair(text, left_branch, right_branch, sums)

    def with_closed_subshells(self, text: str) -> str:
        """Complete the root's text with the closed subshells before it and after it."""
        return self.closed_before + text + self.closed_after

    def term_indexes(self, count: int) -> Sequence[int | None]:
        """Return the indexes to list for a term that occurs `count` times. One alone needs none."""
        required = self.required.term_index
        if required and required > count:
            return []
        if count == 1:
            return [None]
        if required:
            return [required]
        return range(1, count + 1)

    @staticmethod
    @abstractmethod
    def couple(first: NodeMomenta, second: NodeMomenta) -> Iterable[NodeMomenta]:
        """Return the sums of two momenta, in the order in which they are listed."""

    @staticmethod
    @abstractmethod
    def reachable(first: Iterable[NodeMomenta], second: Iterable[NodeMomenta]) -> set[NodeMomenta]:
        """Return every sum of one of the first momenta and one of the second."""

    @abstractmethod
    def subshell_momenta(self) -> Iterable[NodeMomenta]:
        """Return the momenta that the node's subshell can have."""

    @abstractmethod
    def required_momenta(self) -> NodeMomenta | None:
        """Return the momenta that the label gives this node, or None if it leaves them free."""

    @abstractmethod
    def subshell_branches(self, momenta: NodeMomenta) -> Iterator[Branch[NodeMomenta]]:
        """Yield a branch for each time that the node's subshell has these momenta."""

    @abstractmethod
    def coupled_branches(self, pair: BranchPair[NodeMomenta]) -> Iterator[Branch[NodeMomenta]]:
        """Yield a branch for each sum of a pair of the children's branches."""

    @abstractmethod
    def format(self, branch: Branch[NodeMomenta]) -> str:
        """Write a branch as part of a longer parentage, with its own term or J after it."""
