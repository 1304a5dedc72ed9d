"""Whether each label of a file can exist, and is used no more often than it can be."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from termdb.common.columns import WRONG_LABELS
from termdb.common.table import Table
from termdb.engine.counts.results import Tabular
from termdb.engine.labels.check import Habits, Verdict, judge_text
from termdb.engine.labels.groups import state_of
from termdb.engine.labels.momenta import terms_of
from termdb.engine.labels.problems import spell_mark
from termdb.errors import InputError
from termdb.formats.entries import Entry, Listing, format_lines
from termdb.notation import Configuration, Term
from termdb.notation.labels.parts import Mark, open_electrons
from termdb.notation.momentum import format_half

Cells = tuple[str, str]  # Parentage and term.

_LINES_SHOWN = 5
_FEW_SLIPS = 3


class WrongLabel(NamedTuple):
    line: int
    parentage: str
    term: str
    j: float
    problem: str


class Named(NamedTuple):
    """The levels of one J in a row, under a label that can exist."""

    line: int
    verdict: Verdict
    two_j: int
    n_levels: int


@dataclass
class LabelCheck(Tabular):
    """A row is judged, or not understood, or says nothing beyond its configuration and J."""

    name: str
    wrong: list[WrongLabel] = field(default_factory=list)
    n_judged: int = 0
    not_understood: list[int] = field(default_factory=list)  # Their lines.
    n_unlabelled: int = 0
    # By configuration: the levels with a sound label, and the 2J of those with a wrong one.
    named: dict[Hashable, list[Named]] = field(default_factory=dict, repr=False)
    misnamed: dict[Hashable, set[int]] = field(default_factory=dict, repr=False)

    def table(self) -> Table:
        return Table(WRONG_LABELS, list(map(tuple, self.wrong)))

    @property
    def summary(self) -> str:
        unclear = self.not_understood
        where = f" ({format_lines(unclear, _LINES_SHOWN)})" if unclear else ""
        bare = f"; {self.n_unlabelled:,} with no label" if self.n_unlabelled else ""
        return (
            f"{self.name}: {self.n_judged:,} label{'s' * (self.n_judged != 1)} judged, "
            f"{len(self.wrong):,} wrong; {len(unclear):,} not understood{where}{bare}"
        )

    @property
    def warning(self) -> str | None:
        """For a user who did not ask about labels."""
        if not self.wrong:
            return None
        lines = list(dict.fromkeys(row.line for row in self.wrong))
        return (
            f"{self.name}: {len(self.wrong):,} label{'s' * (len(self.wrong) > 1)} cannot be right "
            f"({format_lines(lines, _LINES_SHOWN)}), and --labels says why; levels are counted by "
            "J alone"
        )


def cells_of(entry: Entry) -> Cells:
    return entry.standard_label


def _verdict(entry: Entry, habits: Habits) -> Verdict | None:
    """None unless the label is understood, and as one of the configuration that was read."""
    assert isinstance(entry.spec, Configuration)
    try:
        verdict = judge_text(*cells_of(entry), habits)
    except InputError:
        return None
    held = open_electrons(orbital.subshell for orbital in verdict.parentage.orbitals)
    return verdict if held == open_electrons(entry.spec.subshells) else None


class _Uses:
    """The lines that have borne each name so far."""

    def __init__(self) -> None:
        self.lines: dict[Hashable, list[int]] = defaultdict(list)
        self.counts: Counter[Hashable] = Counter()

    def take(self, entry: Entry, verdict: Verdict, two_j: int, count: int) -> str | None:
        """Count some more levels of a name, or say why they cannot have it."""
        limits = list(_limits(entry, verdict, two_j))
        for key, most, mark in limits:
            if mark and not most:  # Equivalent electrons, written apart.
                return f"{entry.spec} has no {spell_mark(mark)}"
            if self.counts[key] + count > most:
                whose = "only one level" if most == 1 else f"only {most:,} levels"
                if mark:
                    whose += f" of {entry.spec} can be {spell_mark(mark)} with"
                else:
                    whose += " can have this label and"
                lines = self.lines[key]
                taken = (
                    f"{format_lines(lines, _LINES_SHOWN)} {'has' if len(lines) == 1 else 'have'} it"
                    if self.counts[key] == most
                    else f"the file gives it {self.counts[key] + count:,}"
                )
                return f"{whose} J = {format_half(two_j)}, and {taken}"
        for key, *_ in limits:
            self.counts[key] += count
            self.lines[key].append(entry.line)
        return None


def _limits(
    entry: Entry, verdict: Verdict, two_j: int
) -> Iterator[tuple[Hashable, int, Mark | None]]:
    """A label has so many levels; and so has an LS term, under whatever parents."""
    assert isinstance(entry.spec, Configuration)
    term = verdict.term.term
    if term:  # Without one, the rest is only the leading part of a mixture, which levels may share.
        yield (entry.spec, verdict.name, two_j), verdict.capacity(two_j), None
    if isinstance(term, Term):
        most = terms_of(entry.spec.pattern).get(state_of(term), 0)
        yield (entry.spec, term, two_j), most, Mark(term, odd=verdict.term.odd)


def _judge_all(entries: dict[Cells, Entry]) -> dict[Cells, Verdict | None]:
    """Leaving out the mark of odd parity is a slip only in a file that nearly always has it."""
    verdicts = {cells: _verdict(entry, Habits()) for cells, entry in entries.items()}
    understood = {cells: verdict for cells, verdict in verdicts.items() if verdict}
    for habits in (Habits(marks_terms=True), Habits(marks_parents=True)):
        marks = [(cells, v.parity_marks(habits)) for cells, v in understood.items()]
        marked = sum(has for _, (has, _) in marks)
        again = {c: _verdict(entries[c], habits) for c, (_, lacks) in marks if marked and lacks}
        slips = {cells: verdict for cells, verdict in again.items() if verdict and verdict.failure}
        if len(slips) <= max(_FEW_SLIPS, marked // 10):
            verdicts |= slips
    return verdicts


def check_labels(listing: Listing) -> LabelCheck:
    """Judge the entries of a listing in which each level stands once."""
    result, uses = LabelCheck(listing.name), _Uses()
    verdicts = _judge_all({cells: e for e in listing.entries if (cells := cells_of(e))[0]})
    for entry in listing.entries:
        pair = cells_of(entry)
        verdict = verdicts.get(pair)
        if not pair[0] or (verdict and verdict.says_nothing):
            result.n_unlabelled += 1
        elif not verdict:
            result.not_understood.append(entry.line)
        else:
            result.n_judged += 1
            for two_j, count in entry.counts.items():
                meant = verdict.for_j(two_j)
                if problem := meant.problem(two_j) or uses.take(entry, meant, two_j, count):
                    shown = entry.parentage, entry.term_text
                    result.wrong.append(WrongLabel(entry.line, *shown, two_j / 2, problem))
                    result.misnamed.setdefault(entry.spec, set()).add(two_j)
                else:
                    named = Named(entry.line, meant, two_j, count)
                    result.named.setdefault(entry.spec, []).append(named)
    return result
