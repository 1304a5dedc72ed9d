"""The names of a configuration's levels in one coupling, made as they are asked for."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from itertools import islice

from termdb.common.columns import LABELS
from termdb.common.limits import MAX_LABELS
from termdb.common.table import Row, Table
from termdb.engine.counts.results import Tabular
from termdb.engine.labels import couplings
from termdb.engine.labels.counting import as_group, count_levels
from termdb.engine.labels.fitting import COUPLINGS
from termdb.engine.labels.jj import jj
from termdb.engine.labels.problems import explain, spell_choices, spell_mark, spell_parts
from termdb.engine.labels.request import Wishes, read_request
from termdb.engine.labels.search import Multiplet, Search
from termdb.errors import LimitError
from termdb.notation import Configuration
from termdb.notation.labels.label import Label
from termdb.notation.momentum import format_half

SEARCHES: dict[str, Callable[[Search], Iterator[Multiplet]]] = {
    "ls": couplings.ls,
    "jk": couplings.jk,
    "lk": couplings.lk,
    "j1j2": couplings.j1j2,
    "jj": jj,
}
_ROWS_IN_NOTEBOOK = 100


def as_rows(configuration: Configuration, multiplets: Iterable[Multiplet]) -> Iterator[Row]:
    name = str(configuration)
    for parentage, term, levels in multiplets:
        for two_j, g in levels:
            yield name, parentage, term, two_j / 2, float(g) if two_j else None


def check_rows(count: int, whose: str, force: bool, advice: str = "") -> None:
    if count > MAX_LABELS and not force:
        raise LimitError(
            f"{whose} {count:,} labels, past the limit of {MAX_LABELS:,}: {advice}"
            "lift the limit with --force"
        )


@dataclass(frozen=True, repr=False, eq=False)
class Labels(Tabular):
    """Iterating gives each `Label` in turn, and `count()` their number without listing them."""

    configuration: Configuration
    coupling: str
    search: Search
    remarks: tuple[str, ...] = ()

    @cached_property
    def _count(self) -> int:
        return sum(count_levels(self.search, self.coupling).values())

    def count(self) -> int:
        return self._count

    def __len__(self) -> int:
        return self._count

    def __bool__(self) -> bool:
        return self._count > 0

    @property
    def notes(self) -> tuple[str, ...]:
        """Each guess at what was written, and the reason if there is no label."""
        return self.remarks if self else (*self.remarks, self._why_none())

    def _why_none(self) -> str:
        search = replace(self.search, two_j=None)
        term = search.term.term and spell_mark(search.term)
        whose = spell_parts(as_group(replace(search, term=search.term._replace(term=None))).parts)
        if possible := count_levels(search, self.coupling):
            assert self.search.two_j is not None
            subject = f"{whose} {term}" if term else whose
            return f"{subject} has no J = {format_half(self.search.two_j)}{spell_choices(possible)}"
        if term and self.coupling != "jj":
            return explain(as_group(search))
        return f"{whose} has no {term or f'L = {search.l}'} in {COUPLINGS[self.coupling]} coupling"

    def multiplets(self) -> Iterator[Multiplet]:
        return SEARCHES[self.coupling](self.search) if self else iter(())

    def __iter__(self) -> Iterator[Label]:
        for parentage, term, levels in self.multiplets():
            for two_j, g in levels:
                factor = Fraction(int(g.numerator), int(g.denominator)) if two_j else None
                yield Label(parentage, term, two_j, factor)

    def rows(self) -> Iterator[Row]:
        return as_rows(self.configuration, self.multiplets())

    def table(self, force: bool = False) -> Table:
        check_rows(self._count, f"{self.configuration} has", force, "iterate over them, or ")
        return Table(LABELS, list(self.rows()))

    def _repr_html_(self) -> str:
        first = Table(LABELS, list(islice(self.rows(), _ROWS_IN_NOTEBOOK)))
        rest = self._count - len(first)
        return first._repr_html_() + (f"<p>and {rest:,} more rows</p>" if rest else "")

    def __repr__(self) -> str:
        return f"<{self._count:,} labels of {self.configuration} in {COUPLINGS[self.coupling]}>"


def find_labels(text: str, wishes: Wishes) -> Labels:
    configuration, coupling, search, notes = read_request(text, wishes)
    return Labels(configuration, coupling, search, tuple(notes))
