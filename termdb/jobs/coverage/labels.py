"""Check that each label in a file can exist, and that none is used more often than it can be."""

from collections import Counter, defaultdict
from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import NamedTuple

from termdb.common.columns import WRONG_LABELS
from termdb.common.table import Table
from termdb.common.wording import advice, counted
from termdb.engine.counts.results import Tabular
from termdb.engine.labels.check import (
    PARITY_OPTIONAL,
    CheckedLabel,
    ParityDialect,
    check_written_label,
)
from termdb.engine.labels.explanations import describe_term, explain_two_js
from termdb.engine.labels.momenta import count_term
from termdb.errors import InputError, warn
from termdb.formats.entries import LINES_SHOWN, Entry, LabelText, Listing, format_lines
from termdb.formats.overrides import option_with
from termdb.notation import Configuration, Spec
from termdb.notation.labels.parts import QuantumNumbers, open_electrons
from termdb.notation.momentum import format_half

# A file is taken to mark odd parity if it leaves out no more than three marks, or one in ten.
_FEW_UNMARKED = 3
_MARKED_PER_UNMARKED = 10


class WrongLabel(NamedTuple):
    """A label in a file that cannot be right.

    Attributes
    ----------
    line : int
        The line of the file, counted from 1.
    parentage : str
        The configuration with its parents, as the file writes it.
    term : str
        The term, as the file writes it.
    j : float
        The level's J.
    problem : str
        Why the level cannot have this label.
    """

    line: int
    parentage: str
    term: str
    j: float
    problem: str


class LabelledLevels(NamedTuple):
    """The levels of one J in a row of a file, whose label can exist. There is usually one."""

    line: int
    label: CheckedLabel
    two_j: int
    n_levels: int


@dataclass
class LabelCheck(Tabular):
    """The result of checking a file's labels. Each row is judged, not understood, or unlabelled.

    Attributes
    ----------
    name : str
        The name of the file.
    n_judged : int
        The number of rows whose label was checked, including the wrong ones.
    not_understood : list of int
        The lines whose label termdb cannot read. They are never called wrong.
    n_unlabelled : int
        The number of rows that give nothing but a configuration and J.
    notes : list of str
        A sentence for each guess that was needed to accept a label.
    """

    name: str
    _wrong: list[WrongLabel] = field(default_factory=list)
    n_judged: int = 0
    not_understood: list[int] = field(default_factory=list)
    n_unlabelled: int = 0
    notes: list[str] = field(default_factory=list)
    valid_levels: dict[Spec, list[LabelledLevels]] = field(default_factory=dict, repr=False)
    wrong_two_js: dict[Spec, set[int]] = field(default_factory=dict, repr=False)
    _is_table: bool = field(default=False, repr=False)

    @property
    def passed(self) -> bool:
        """Whether some label was judged, and none is wrong."""
        return self.n_judged > 0 and not self._wrong

    @property
    def wrong(self) -> list[WrongLabel]:
        """The labels that cannot be right, in the file's order.

        If no label was judged, the empty list proves nothing, and comes with a `TermdbWarning`.
        """
        if not self.n_judged:
            warn([self.summary])
        return self._wrong

    def table(self) -> Table:
        """List the wrong labels in a table.

        Returns
        -------
        Table
            The columns are ``line, parentage, term, j, problem``.
        """
        if not self.n_judged:
            warn([self.summary])
        return Table(WRONG_LABELS, [tuple(row) for row in self._wrong])

    @property
    def summary(self) -> str:
        """One line that says how many labels were judged, wrong and not understood."""
        if self.n_judged:
            judged = f"{counted(self.n_judged, 'label')} judged, {len(self._wrong):,} wrong"
        else:
            judged = "no label could be checked"
        text = f"{self.name}: {judged}; {len(self.not_understood):,} not understood"
        if self.not_understood:
            text += f" ({format_lines(self.not_understood, LINES_SHOWN)})"
        if self.n_unlabelled:
            text += f"; {self.n_unlabelled:,} with no label"
        if not self.n_judged and self._is_table:
            text += f". If a column has the terms, give {option_with('columns', 'term=COLUMN')}"
        return text

    @property
    def warning(self) -> str | None:
        """A note on the wrong labels for a user who did not ask about them, or None if none is."""
        if not self._wrong:
            return None
        lines = list(dict.fromkeys(row.line for row in self._wrong))
        details = advice(command_line="--labels", python="the result's labels.wrong")
        return (
            f"{self.name}: {counted(len(self._wrong), 'label')} cannot be right "
            f"({format_lines(lines, LINES_SHOWN)}), and {details} says why; levels are counted by "
            "J alone"
        )


def check_labels(listing: Listing) -> LabelCheck:
    """Check the labels of a listing in which each level stands only once."""
    wrong: list[WrongLabel] = []
    result = LabelCheck(listing.name, wrong, _is_table=listing.format.endswith("table"))
    lines_with_seniority = []
    texts = [entry.standard_label for entry in listing.entries]
    labels = _check_distinct_labels(dict(zip(texts, listing.entries, strict=True)))
    tallies: dict[Spec, _LabelTally] = {}
    for text, entry in zip(texts, listing.entries, strict=True):
        label = labels.get(text)
        is_bare = label and label.is_bare_configuration and not _contradiction(entry)
        if not text.parentage or is_bare:
            result.n_unlabelled += 1
            continue
        if label is None:
            result.not_understood.append(entry.line)
            continue
        result.n_judged += 1
        tally = tallies.get(entry.spec)
        if tally is None:
            assert isinstance(entry.spec, Configuration)
            tally = tallies[entry.spec] = _LabelTally(entry.spec)
            result.valid_levels[entry.spec] = tally.levels
        for two_j, n_levels in entry.counts.items():
            for meaning in label.meanings_at(two_j):
                levels = LabelledLevels(entry.line, meaning, two_j, n_levels)
                problem = meaning.problem(two_j) or _contradiction(entry) or tally.add(levels)
                if not problem:
                    break
            if problem:
                wrong.append(
                    WrongLabel(entry.line, entry.parentage, entry.term_text, two_j / 2, problem)
                )
                result.wrong_two_js.setdefault(entry.spec, set()).add(two_j)
            elif levels.label.has_seniority:
                lines_with_seniority.append(entry.line)
    if lines_with_seniority:
        lines = format_lines(lines_with_seniority, LINES_SHOWN)
        result.notes.append(
            f"{listing.name}: a digit after a term is read as the seniority, since it is neither "
            f"a term index nor J there ({lines})"
        )
    return result


def _contradiction(entry: Entry) -> str | None:
    """Say how a row contradicts itself in its J or in the parity of its J, or return None."""
    for two_j in entry.label_two_js:
        if two_j not in entry.two_js:
            return explain_two_js(two_j, entry.two_js[0])
    if entry.j_parity:
        assert isinstance(entry.spec, Configuration)
        if entry.j_parity != entry.spec.parity:
            return f"{entry.spec} is {entry.spec.parity}, but J is marked {entry.j_parity}"
    return None


def _check_distinct_labels(entries: dict[LabelText, Entry]) -> dict[LabelText, CheckedLabel]:
    """Check each label once, and leave out those that are not understood.

    A missing mark of odd parity is wrong only in a file that nearly always has the mark.
    """
    labels = {}
    for text, entry in entries.items():
        label = _check_entry(entry, PARITY_OPTIONAL)
        if label:
            labels[text] = label

    wrong_parity: dict[LabelText, CheckedLabel] = {}
    for dialect in (ParityDialect(marks_terms=True), ParityDialect(marks_parents=True)):
        n_marked = sum(label.has_odd_mark(dialect) for label in labels.values())
        if not n_marked:
            continue
        unmarked = {}
        for text, label in labels.items():
            if label.lacks_odd_mark(dialect):
                strictly_checked = _check_entry(entries[text], dialect)
                if strictly_checked and strictly_checked.impossible_group:
                    unmarked[text] = strictly_checked
        if len(unmarked) <= max(_FEW_UNMARKED, n_marked // _MARKED_PER_UNMARKED):
            wrong_parity.update(unmarked)
    return labels | wrong_parity


def _check_entry(entry: Entry, dialect: ParityDialect) -> CheckedLabel | None:
    """Check an entry's label. Return None unless it is read as a label of that configuration."""
    text = entry.standard_label
    if not text.parentage:
        return None
    assert isinstance(entry.spec, Configuration)
    try:
        label = check_written_label(text.parentage, text.term, dialect)
    except InputError:
        return None
    if open_electrons(label.parentage.subshells) != open_electrons(entry.spec.subshells):
        return None
    return label


class _LabelTally:
    """The levels of one configuration so far, counted by label and J, and by LS term and J."""

    def __init__(self, configuration: Configuration) -> None:
        self.configuration = configuration
        self.levels: list[LabelledLevels] = []
        self._counts: Counter[Hashable] = Counter()
        self._lines: dict[Hashable, list[int]] = defaultdict(list)

    def add(self, levels: LabelledLevels) -> str | None:
        """Count a row's levels. If that would be too many, count nothing and return the reason."""
        label = levels.label
        keys: list[Hashable] = []
        # Without a term, a label is only the leading part of a mixture, which levels may share.
        if label.final.term:
            keys.append((label.key, levels.two_j))
            allowed = label.count_levels(levels.two_j)
            if self._counts[keys[-1]] + levels.n_levels > allowed:
                return self._too_many(keys[-1], allowed, levels, "can have this label and")

        # An LS term occurs only so often, whatever its parents are.
        term = label.final.ls_term
        if term:
            keys.append((term, levels.two_j))
            allowed = count_term(self.configuration.pattern, term)
            if self._counts[keys[-1]] + levels.n_levels > allowed:
                name = describe_term(QuantumNumbers(term, odd=label.final.odd))
                if not allowed:  # The label writes equivalent electrons as if they were not.
                    return f"{self.configuration} has no {name}"
                claim = f"of {self.configuration} can be {name} with"
                return self._too_many(keys[-1], allowed, levels, claim)

        for key in keys:
            self._counts[key] += levels.n_levels
            self._lines[key].append(levels.line)
        self.levels.append(levels)
        return None

    def _too_many(self, key: Hashable, allowed: int, levels: LabelledLevels, claim: str) -> str:
        amount = "one level" if allowed == 1 else f"{allowed:,} levels"
        if self._counts[key] == allowed:
            lines = self._lines[key]
            verb = "has" if len(set(lines)) == 1 else "have"
            used = f"{format_lines(lines, LINES_SHOWN)} {verb} it"
        else:
            used = f"the file gives it {self._counts[key] + levels.n_levels:,}"
        return f"only {amount} {claim} J = {format_half(levels.two_j)}, and {used}"
