"""A model: the configurations of one ion that go into a calculation."""

import heapq
from collections import Counter
from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import cached_property
from operator import itemgetter

from termdb.common.columns import MODEL, VIEWS, named
from termdb.common.integers import Integer, whole
from termdb.common.table import Row, Table
from termdb.engine.counts.results import Tabular
from termdb.engine.models.blocks import count_lines
from termdb.engine.models.totals import BlockCounts, TermCounts, count_terms, sum_patterns
from termdb.errors import InputError, LimitError, warn
from termdb.jobs.many.configurations import configuration_rows
from termdb.jobs.model.counts import Blocks, ModelTerms
from termdb.jobs.model.ranges import Ranges, read_range
from termdb.notation import Configuration, Pattern, Term, as_configuration
from termdb.notation.configuration import PARITIES, describe
from termdb.notation.momentum import Half, format_half
from termdb.notation.size import abridge
from termdb.notation.transitions import MULTIPOLES, Multipole, read_multipole, read_multipoles
from termdb.selection.plan import Plan


class Model(Tabular):
    """Its totals are worked out on first use, without listing the members that it iterates over.

    A range of J restricts the levels and the lines, not the configurations, states or terms.
    """

    def __init__(self, plan: Plan, min_j: Half | None = None, max_j: Half | None = None) -> None:
        self.plan = plan
        self.n_electrons = _electrons(plan)
        self.n_configurations = plan.count
        self._ranges = Ranges(plan, read_range(min_j, max_j))
        self.notes = list(plan.notes)
        if self._ranges.overlap:
            self.notes.append(
                "lists with different ranges of J share configurations: these are the levels of "
                "their union, and GRASP may write fewer CSFs"
            )

    def __iter__(self) -> Iterator[Configuration]:
        return map(Configuration.from_canonical, self.plan.names())

    def __contains__(self, configuration: str | Configuration) -> bool:
        name = str(as_configuration(configuration))
        return name in self.plan.named or name in self.plan.diagram

    @property
    def restricts_j(self) -> bool:
        return self._ranges.restricted

    def __repr__(self) -> str:
        return f"<Model of {self.n_electrons} electrons: {self.n_configurations} configurations>"

    @cached_property
    def _listed(self) -> tuple[BlockCounts, TermCounts]:
        kinds: Counter[tuple[Pattern, str]] = Counter(
            (pattern, parity) for _, _, parity, pattern in map(describe, self.plan.listed)
        )
        return sum_patterns(kinds)

    @cached_property
    def _blocks(self) -> BlockCounts:
        if not (blocks := self._ranges.blocks(self._listed[0])):
            kind = "a half-integer" if self.n_electrons % 2 else "an integer"
            spans = {_spell_range(two_js) for two_js in self._ranges.parts if two_js}
            raise InputError(
                f"no level has {' or '.join(sorted(spans)) or 'a J in both ranges'}; with "
                f"{self.n_electrons} electrons J is {kind}"
            )
        return blocks

    @cached_property
    def blocks(self) -> Blocks:
        ordered = sorted(self._blocks.items())
        return Blocks({(parity, Fraction(two_j, 2)): n for (parity, two_j), n in ordered})

    @cached_property
    def terms(self) -> ModelTerms:
        ordered = sorted((count_terms(self.plan.diagram) + self._listed[1]).items())
        return ModelTerms({(parity, Term(l, two_s)): n for (parity, two_s, l), n in ordered})

    @property
    def n_states(self) -> int:
        return sum(term.n_states * count for (_, term), count in self.terms.items())

    @property
    def n_terms(self) -> int:
        return sum(self.terms.values())

    @property
    def n_levels(self) -> int:
        return self._blocks.total()

    @property
    def n_even(self) -> int:
        return sum(n for (parity, _), n in self._blocks.items() if parity == PARITIES[0])

    @property
    def n_odd(self) -> int:
        return self.n_levels - self.n_even

    @property
    def largest_block(self) -> int:
        return max(self._blocks.values())

    @property
    def n_lines(self) -> int:
        return self.count_lines()

    def count_lines(self, multipole: str = "E1") -> int:
        """Every pair of levels that parity and J allow, as with configuration interaction."""
        return count_lines(self._blocks, read_multipole(multipole))

    def lines(self, multipoles: str | Iterable[str] = "E1") -> Table:
        """For each multipole all its lines, and those in the arrays that one jump joins."""
        chosen = read_multipoles(multipoles)
        totals = dict.fromkeys(MULTIPOLES, 0)
        try:
            for row in self._arrays([m for m in chosen if m.name in MULTIPOLES]):
                totals[row[2]] += row[3]
        except LimitError as error:
            warn([f"n_array_lines is left empty: {error}"])
            totals = {}
        rows = [(m.name, self.count_lines(m.name), totals.get(m.name)) for m in chosen]
        return Table(named("multipole n_lines n_array_lines"), rows)

    def top(self, count: Integer, multipoles: str | Iterable[str] = "E1") -> Table:
        """The arrays with the most lines, as rows of `termdb_arrays`."""
        if (count := whole(count, "the number of arrays")) < 1:
            raise InputError(f"the number of arrays is {count}: ask for at least one")
        rows = self._arrays(read_multipoles(multipoles))
        return Table(VIEWS["arrays"], heapq.nlargest(count, rows, key=itemgetter(3)))

    def members(self) -> Iterator[Row]:
        """The rows that its configurations have in `termdb_configurations`."""
        if not self.plan.force:
            self.plan.check_count()
        if self.restricts_j:
            warn(["each member is shown with all its levels, whatever the range of J"])
        return configuration_rows(self.plan.names())

    def _arrays(self, multipoles: list[Multipole]) -> Iterable[Row]:
        from termdb.jobs.model.arrays import arrays

        return arrays(self._ranges, multipoles) if multipoles and self._blocks else ()

    def table(self) -> Table:
        return Table(MODEL, [tuple(getattr(self, column.name) for column in MODEL)])


def _spell_range(two_js: range) -> str:
    low, high = format_half(two_js[0]), format_half(two_js[-1])
    return f"J ≥ {low}" if two_js[-1] > 2**61 else f"J from {low} to {high}"


def _electrons(plan: Plan) -> int:
    examples: dict[int, object] = {}
    for name in plan.named:
        examples.setdefault(describe(name)[1], name)
    for family in plan.families:
        examples.setdefault(family.reference.n_electrons, family.reference)
    if not examples:
        raise InputError("say what the model is: configurations, ions or a file")
    if len(examples) > 1:
        (a, first), (b, second), *_ = examples.items()
        raise InputError(
            f"{abridge(first)} has {a} electron{'s' * (a != 1)} and {abridge(second)} has {b}, but "
            "a model is one ion. The usual cause is a closed core that is written in only one of "
            "them"
        )
    return next(iter(examples))
