"""Whether a label can exist, and how many levels can bear it."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from termdb.engine.labels.digits import meanings
from termdb.engine.labels.groups import NO_MARK, Group, Parts, groupings
from termdb.engine.labels.problems import explain, no_such_j
from termdb.engine.labels.readings import plausibility, read_parents
from termdb.errors import NotationError
from termdb.notation import Term
from termdb.notation.labels.label import Label
from termdb.notation.labels.parser import read_label, says_even, split_term
from termdb.notation.labels.parts import Bracket, Mark, Orbital, Pair, Parentage
from termdb.notation.momentum import Half, format_half


class Habits(NamedTuple):
    """Where a writer marks odd parity. Only there is a term without the mark said to be even."""

    marks_terms: bool = False
    marks_parents: bool = False
    says_even: bool = False  # This label does, as `4Se` or `3/2+`.


@dataclass(frozen=True)
class Verdict:
    """The readings in which a parentage and term exist; or else the group that fails."""

    parentage: Parentage
    term: Mark
    readings: list[Group]
    failure: Group | None = None
    # What is meant if the term's last digit is a J, as in `2p2 3P2`, for that 2J.
    with_j: "tuple[int, Verdict] | None" = None

    @cached_property
    def name(self) -> str:
        """The same for spellings that differ only by closed subshells or marks of parity."""
        tokens = (
            token._replace(odd=False) if isinstance(token, Mark) else token
            for token in self.parentage.tokens
            if not isinstance(token, Orbital) or token.couples
        )
        term = self.term._replace(odd=False, two_j=None)
        return f"{' '.join(map(str, tokens))} {self.parentage.l} {term}"

    @cached_property
    def names_a_level(self) -> bool:
        """A sub-configuration does, as it is all that some codes say."""
        return bool(self.term.term) or any(orbital.side for orbital in self.parentage.orbitals)

    @cached_property
    def says_nothing(self) -> bool:
        return not (
            self.names_a_level or self.term != NO_MARK or self.parentage.marks or self.failure
        )

    def parity_marks(self, habits: Habits) -> tuple[bool, bool]:
        """Where these habits would mark odd parity: whether it has a mark, and may lack one."""
        if habits.marks_terms:
            return self.term.odd, any(group.odd != self.term.odd for group in self.readings[:1])
        lacks = any(_lacks_mark(group.parts) for group in self.readings[:1])
        return any(mark.odd for mark in self.parentage.marks), lacks

    def for_j(self, two_j: int) -> "Verdict":
        return self.with_j[1] if self.with_j and self.with_j[0] == two_j else self

    def capacity(self, two_j: int) -> int:
        """How many levels of this J can have the name."""
        return max([group.levels.get(two_j, 0) for group in self.readings], default=0)

    def problem(self, two_j: int) -> str | None:
        if self.failure:
            return explain(self.failure)
        if self.capacity(two_j):
            return None
        if (own := self.term.two_j) is not None and own != two_j:
            return f"the term is written with J = {format_half(own)}, but J is {format_half(two_j)}"
        return no_such_j(self.readings[0], two_j, {j for g in self.readings for j in g.levels})


def _lacks_mark(parts: Parts) -> bool:
    groups = (part for part in parts if isinstance(part, Group))
    return any((g.mark.term and g.odd != g.mark.odd) or _lacks_mark(g.parts) for g in groups)


def judge(parentage: Parentage, term: Mark, habits: Habits) -> Verdict:
    """Raises NotationError for a label whose meaning is unclear."""
    parents = read_parents(parentage, term, habits.marks_parents)
    if parents.failure:
        return Verdict(parentage, term, [], parents.failure)
    strict = habits.says_even or (habits.marks_terms and term.term is not None)
    groups = [g for parts in parents.found for g in groupings(term, parts, strict, parentage.l)]
    if not groups:
        raise NotationError(f"it is unclear which electrons {term} belongs to")
    possible = [group for group in groups if group.levels]
    return Verdict(parentage, term, possible, None if possible else max(groups, key=plausibility))


def _begins_with_n(mark: Mark, parents: Parentage) -> bool:
    """Helium's 2³S loses its superscript in plain text."""
    n = parents.orbitals[-1].subshell.n
    return isinstance(mark.term, Term) and mark.term.multiplicity // 10 == n


def judge_text(parentage: str, term: str, habits: Habits) -> Verdict:
    """The verdict on the likeliest meaning of the label's digits that can exist, if any can."""
    parents, mark = read_label(parentage, term)
    if "e" in term and says_even(term):
        habits = habits._replace(says_even=True)
    needs_j = isinstance(mark.term, Bracket | Pair) and parents.l is None
    verdicts = (judge(each, mark, habits) for each in meanings(parents, parentage, needs_j))
    verdict = next(verdicts)
    if not verdict.failure:
        return verdict
    if other := next((other for other in verdicts if not other.failure), None):
        return other
    if _begins_with_n(mark, parents):
        raise NotationError(f"{term} may begin with n, as 2³S does: write the term alone")
    if number := verdict.term.number:
        bare = judge(verdict.parentage, verdict.term._replace(number=None), habits)
        if bare.capacity(2 * number):
            return replace(verdict, with_j=(2 * number, bare))
    return verdict


def problem_of(label: str | Label, term: str | None, j: Half | None) -> str | None:
    """Text is judged as written, since its spelling can tell what a digit means."""
    if isinstance(label, Label):
        parentage, term = label.parentage, label.term
    else:
        parentage, term = split_term(label) if term is None else (label, term)
        label = Label.parse(parentage, term, j)
    return judge_text(parentage, term, Habits()).for_j(label.two_j).problem(label.two_j)
