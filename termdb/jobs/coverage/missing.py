"""The labels of a configuration that a file does not name, in the coupling that it uses."""

from collections import Counter, defaultdict, deque
from collections.abc import Collection, Iterator
from dataclasses import dataclass

from termdb.common.columns import LABELS
from termdb.common.table import Row, Table
from termdb.engine.counts.results import Tabular
from termdb.engine.labels.listing import SEARCHES, as_rows
from termdb.engine.labels.schemes import Scheme, narrow, scheme_of
from termdb.engine.labels.search import Multiplet
from termdb.formats.entries import format_lines
from termdb.jobs.coverage.labels import LabelCheck, Named
from termdb.jobs.coverage.matching import match
from termdb.notation import Configuration, Spec
from termdb.notation.labels.parts import Orbital

_Key = tuple[str, str, int]  # Parentage, term and 2J.


@dataclass(frozen=True)
class MissingLabels:
    """Only the J that lack levels, or have one with a wrong label, have any."""

    configuration: Configuration
    scheme: Scheme
    two_js: Collection[int]
    taken: Collection[_Key]
    guessed: list[int]  # The lines whose label fits one that is listed as well.

    def multiplets(self) -> Iterator[Multiplet]:
        for parentage, term, levels in SEARCHES[self.scheme.coupling](self.scheme.search):
            left = [
                (two_j, g)
                for two_j, g in levels
                if two_j in self.two_js and (parentage, term, two_j) not in self.taken
            ]
            if left:
                yield Multiplet(parentage, term, left)


class Missing(Tabular):
    """`by_j` has, for each configuration, (2J, levels found, levels that exist)."""

    def __init__(
        self, labels: LabelCheck, by_j: list[tuple[Spec, list[tuple[int, int, int]]]]
    ) -> None:
        self.configurations: list[MissingLabels] = []
        surplus = 0
        for spec, counts in by_j:
            assert isinstance(spec, Configuration)
            misnamed = labels.misnamed.get(spec, ())
            open_js = [(j, n, exist) for j, n, exist in counts if n < exist or j in misnamed]
            each = _missing(spec, {j for j, *_ in open_js}, labels.named.get(spec, []))
            if sum(exist for *_, exist in open_js) > len(each.taken):
                self.configurations.append(each)
                surplus += sum(min(n, exist) for _, n, exist in open_js) - len(each.taken)
        self.notes = []
        if guessed := sorted({line for c in self.configurations for line in c.guessed}):
            self.notes.append(
                f"{labels.name}: a label that leaves out a parent or the number of a repeat is "
                f"taken for the last of those that it fits ({format_lines(guessed, 5)})"
            )
        if surplus:
            self.notes.append(
                f"{labels.name}: {surplus:,} of the labels listed may belong to levels that the "
                "file has with no term, a wrong one, or one of another coupling"
            )

    def rows(self) -> Iterator[Row]:
        for c in self.configurations:
            yield from as_rows(c.configuration, c.multiplets())

    def table(self) -> Table:
        return Table(LABELS, list(self.rows()))


def _missing(
    configuration: Configuration, two_js: Collection[int], named: list[Named]
) -> MissingLabels:
    """Each level of the file takes one listed label that agrees with all that it says."""
    named = [level for level in named if level.verdict.names_a_level]
    votes = Counter(scheme_of(level.verdict, level.two_j) for level in named)
    default = Scheme.of("ls", map(Orbital, configuration.subshells))
    scheme = max(votes, key=votes.__getitem__, default=default)
    alike: dict[tuple[str, int], list[Named]] = defaultdict(list)
    found: Counter[int] = Counter()
    for level in named:
        if level.two_j in two_js:
            alike[level.verdict.name, level.two_j].append(level)
            found[level.two_j] += level.n_levels
    # Of several that fit, the last has the parents of highest spin, which tend to lie lowest.
    # One more than the file has levels is enough for each claim to be met, and to show a guess.
    claims = [
        (sum(level.n_levels for level in same), _last_fits(scheme, same[0], found[two_j] + 1))
        for (_, two_j), same in alike.items()
    ]
    taken = match(claims).keys()
    guessed = [
        level.line
        for same, (_, fits) in zip(alike.values(), claims, strict=True)
        if any(key not in taken for key in fits)
        for level in same
    ]
    return MissingLabels(configuration, scheme, two_js, taken, guessed)


def _last_fits(scheme: Scheme, level: Named, most: int) -> list[_Key]:
    search = narrow(scheme, level.verdict, level.two_j)
    fits = SEARCHES[scheme.coupling](search) if search else ()
    return list(deque(((m.parentage, m.term, level.two_j) for m in fits if m.levels), most))[::-1]
