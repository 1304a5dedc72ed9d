"""List the labels that a file lacks, in the coupling scheme that it uses for each configuration."""

from collections import Counter, defaultdict, deque
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

from termdb.common.columns import LABELS
from termdb.common.table import Row, Table
from termdb.engine.counts.results import Tabular
from termdb.engine.labels.identify import CouplingOrder, default_order, order_of_label
from termdb.engine.labels.listing import label_rows
from termdb.engine.labels.schemes.base import CouplingScheme
from termdb.engine.labels.search import Multiplet
from termdb.formats.entries import LINES_SHOWN, format_lines
from termdb.jobs.coverage.labels import LabelCheck, LabelledLevels
from termdb.jobs.coverage.matching import LabelClaim, ListedLabel, match_levels_to_labels
from termdb.notation import Configuration, Spec


class LevelsOfJ(NamedTuple):
    """The number of levels of one J that a file has, and the number that exist.

    Attributes
    ----------
    two_j : int
        Twice J.
    n_found : int
        The number of such levels in the file.
    n_levels : int
        The number of such levels that the configuration has.
    """

    two_j: int
    n_found: int
    n_levels: int


@dataclass(frozen=True)
class ConfigurationMissingLabels:
    """The labels of one configuration that a file lacks.

    Attributes
    ----------
    configuration : Configuration
        The configuration.
    guessed : list of int
        The lines whose label also fits one of the missing labels, so that termdb had to choose.
    """

    configuration: Configuration
    order: CouplingOrder
    two_js: Collection[int]  # Only labels of these 2J are listed.
    in_file: Collection[ListedLabel]
    guessed: list[int]

    @property
    def coupling(self) -> str:
        """The name of the coupling scheme in which the labels are listed, such as ``"jk"``."""
        return self.scheme.name

    @property
    def scheme(self) -> CouplingScheme:
        """The coupling scheme in which the labels are listed.

        :meta private:
        """
        return self.order.scheme

    def multiplets(self) -> Iterator[Multiplet]:
        """Yield each term that lacks levels, with the levels that it lacks.

        :meta private:
        """
        for parentage, term, levels in self.order.multiplets():
            missing = {
                two_j: lande_g
                for two_j, lande_g in levels.items()
                if two_j in self.two_js and (parentage, term, two_j) not in self.in_file
            }
            if missing:
                yield Multiplet(parentage, term, missing)


@dataclass(frozen=True)
class MissingLabels(Tabular):
    """The labels that a file lacks, as `Coverage.missing_labels` returns them.

    Attributes
    ----------
    configurations : list of ConfigurationMissingLabels
        One item for each configuration that lacks a label, in the file's order.
    notes : list of str
        A sentence for each reason why the list is uncertain.
    """

    configurations: list[ConfigurationMissingLabels]
    notes: list[str]

    def rows(self) -> Iterator[Row]:
        """Give the rows of `table` one at a time.

        Returns
        -------
        iterator of tuple
            The configuration, parentage, term, J and Landé factor of each missing level.
        """
        for each in self.configurations:
            yield from label_rows(each.configuration, each.multiplets())

    def table(self) -> Table:
        """List the missing labels in a table.

        Returns
        -------
        Table
            The columns are ``configuration, parentage, term, j, lande_g``.
        """
        return Table(LABELS, list(self.rows()))


def find_missing_labels(check: LabelCheck, counts: Mapping[Spec, list[LevelsOfJ]]) -> MissingLabels:
    """Find the missing labels of each J that lacks a level or has a wrong label."""
    configurations = []
    guessed_lines: set[int] = set()
    n_unidentified = 0
    for configuration, by_j in counts.items():
        wrong_two_js = check.wrong_two_js.get(configuration, ())
        rows = [row for row in by_j if row.n_found < row.n_levels or row.two_j in wrong_two_js]
        if not rows:
            continue
        assert isinstance(configuration, Configuration)
        two_js = {row.two_j for row in rows}
        missing = _identify_levels(configuration, two_js, check.valid_levels.get(configuration, []))
        if sum(row.n_levels for row in rows) > len(missing.in_file):
            configurations.append(missing)
            guessed_lines.update(missing.guessed)
            n_possible = sum(min(row.n_found, row.n_levels) for row in rows)
            n_unidentified += n_possible - len(missing.in_file)

    notes = []
    if guessed_lines:
        lines = format_lines(sorted(guessed_lines), LINES_SHOWN)
        notes.append(
            f"{check.name}: a label that leaves out a parent or a term index is taken for the last "
            f"of those that it fits ({lines})"
        )
    if n_unidentified:
        notes.append(
            f"{check.name}: {n_unidentified:,} of the labels listed may belong to levels that the "
            "file has with no term, a wrong one, or one of another coupling"
        )
    return MissingLabels(configurations, notes)


def _identify_levels(
    configuration: Configuration, two_js: Collection[int], rows: list[LabelledLevels]
) -> ConfigurationMissingLabels:
    """Give each of the file's levels of these 2J a listed label that agrees with its own."""
    rows = [row for row in rows if row.label.names_a_level]
    votes = Counter(order_of_label(row.label, row.two_j) for row in rows)
    order = max(votes, key=votes.__getitem__) if votes else default_order(configuration)

    rows_by_label: dict[tuple[str, int], list[LabelledLevels]] = defaultdict(list)
    n_found: Counter[int] = Counter()
    for row in rows:
        if row.two_j in two_js:
            rows_by_label[row.label.key, row.two_j].append(row)
            n_found[row.two_j] += row.n_levels

    claims = []
    for alike in rows_by_label.values():
        # One candidate more than the file has levels is enough to meet a claim and to show a guess.
        candidates = _likeliest_labels(order, alike[0], n_found[alike[0].two_j] + 1)
        claims.append(LabelClaim(sum(row.n_levels for row in alike), candidates))
    in_file = set(match_levels_to_labels(claims))

    in_other_schemes = []
    for alike, claim in zip(rows_by_label.values(), claims, strict=True):
        if not claim.candidates:
            in_other_schemes += alike
    in_file |= _labels_taken_together(order, in_other_schemes, n_found, in_file)

    guessed = []
    for alike, claim in zip(rows_by_label.values(), claims, strict=True):
        if any(candidate not in in_file for candidate in claim.candidates):
            guessed += [row.line for row in alike]
    return ConfigurationMissingLabels(configuration, order, two_js, in_file, guessed)


def _labels_taken_together(
    order: CouplingOrder,
    rows: list[LabelledLevels],
    n_found: Mapping[int, int],
    taken: set[ListedLabel],
) -> set[ListedLabel]:
    """Return the listed labels that the levels of other coupling schemes must have among them.

    No such level has one listed label. But if the file has as many with certain parents and J as
    there are labels left with those parents and J, then none of these labels is missing.
    """
    n_levels_by_choice: Counter[frozenset[ListedLabel]] = Counter()
    for row in rows:
        multiplets = order.multiplets_with_parents(row.label, row.two_j)
        # The file cannot have all of more labels than it has levels.
        first_ones = list(islice(multiplets, n_found[row.two_j] + 1))
        if len(first_ones) <= n_found[row.two_j]:
            labels = {ListedLabel(each.parentage, each.term, row.two_j) for each in first_ones}
            n_levels_by_choice[frozenset(labels - taken)] += row.n_levels

    found: set[ListedLabel] = set()
    for choice in n_levels_by_choice:
        n_within = sum(n for other, n in n_levels_by_choice.items() if other and other <= choice)
        if n_within >= len(choice):
            found |= choice
    return found


def _likeliest_labels(order: CouplingOrder, row: LabelledLevels, most: int) -> list[ListedLabel]:
    """Return up to `most` listed labels that fit a row's label, the likeliest first.

    The labels that are listed last have the parents of highest spin, which tend to lie lowest.
    """
    last_ones = deque(order.matching_multiplets(row.label, row.two_j), maxlen=most)
    return [ListedLabel(each.parentage, each.term, row.two_j) for each in reversed(last_ones)]
