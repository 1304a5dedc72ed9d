"""The result of comparing two level lists, as rows and as a summary."""

import heapq
import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain
from statistics import fmean, median
from typing import NamedTuple

from termdb.common.columns import from_files, named
from termdb.common.integers import Integer, whole
from termdb.common.table import Column, Kind, Row, Table
from termdb.db.lists.level import ListLevel
from termdb.engine.counts.results import Tabular
from termdb.errors import InputError, first_few
from termdb.jobs.compare.notes import notes_on
from termdb.jobs.compare.pairing import pair_levels
from termdb.jobs.compare.pairs import LevelPair, MatchedBy
from termdb.jobs.compare.sides import Side, check_energies

_FEWEST_FOR_A_MEDIAN = 3
_IONS_NAMED = 8


def _columns(names: str, kind: Kind) -> tuple[Column, ...]:
    return tuple(Column(name, kind) for name in names.split())


PAIR_COLUMNS = (
    *named("ion configuration j"),
    *_columns("line_a line_b", Kind.INTEGER),
    *from_files("label_a label_b"),
    *_columns("energy_a energy_b difference", Kind.FLOAT),
    *_columns("matched_by", Kind.TEXT),
)
SUMMARY_COLUMNS = (
    *named("ion configuration"),
    *_columns("n_label n_order n_energy n_only_a n_only_b", Kind.INTEGER),
    *_columns("mean_difference rms_difference outlier_difference", Kind.FLOAT),
    *_columns("outlier_line_a outlier_line_b", Kind.INTEGER),
)


class PairTotals(NamedTuple):
    """How many pairs of each kind there are among some levels, and how their energies differ.

    Attributes
    ----------
    n_label, n_order, n_energy : int
        The number of pairs with each value of ``matched_by``.
    n_only_a, n_only_b : int
        The number of levels that only list A has, and that only list B has.
    mean_difference, rms_difference : float or None
        The mean and the root mean square of B minus A, in cm⁻¹, with the guessed pairs included.
        They are None if no pair has a difference.
    """

    n_label: int
    n_order: int
    n_energy: int
    n_only_a: int
    n_only_b: int
    mean_difference: float | None
    rms_difference: float | None


@dataclass(frozen=True)
class Comparison(Tabular):
    """The levels of two lists, paired one by one, as `compare` returns them.

    Attributes
    ----------
    name_a, name_b : str
        The names of the two files or stored lists.
    pairs : dict of str to list of LevelPair
        The pairs of each ion, by its name. Every level of either list is in exactly one of them.
        The configurations are in order of energy, and so are the levels of each.
    notes : list of str
        What was guessed in reading the files, and what in the result needs attention.
    """

    name_a: str
    name_b: str
    pairs: dict[str, list[LevelPair]] = field(repr=False)
    notes: list[str]

    def rows(self) -> Iterator[Row]:
        """Give the rows of `table` one at a time.

        Returns
        -------
        iterator of tuple
            A row for each pair, and for each level that has no partner.
        """
        for ion, pairs in self.pairs.items():
            for pair in pairs:
                yield _pair_row(ion, pair)

    def table(self) -> Table:
        """List the pairs, and the levels that have no partner.

        Returns
        -------
        Table
            The columns are ``ion, configuration, j, line_a, line_b, label_a, label_b, energy_a,
            energy_b, difference, matched_by``. Energies are in cm⁻¹.
        """
        return Table(PAIR_COLUMNS, list(self.rows()))

    def summary(self) -> Table:
        """Sum up each configuration in one row.

        Returns
        -------
        Table
            The columns are ``ion`` and ``configuration``, the fields of `PairTotals`, and
            ``outlier_difference, outlier_line_a, outlier_line_b`` for the worst outlier.
        """
        rows = []
        for ion, pairs in self.pairs.items():
            typical = _typical_differences(pairs)
            for configuration, own in by_configuration(pairs).items():
                outlier: Row = (None, None, None)
                for pair in _worst(own, typical, 1):
                    outlier = (pair.difference, _line(pair.a), _line(pair.b))
                rows.append((ion, configuration, *totals_of(own), *outlier))
        return Table(SUMMARY_COLUMNS, rows)

    def totals(self, ion: str | None = None) -> PairTotals:
        """Count the pairs of each kind, and give their mean and r.m.s. difference.

        Parameters
        ----------
        ion : str, optional
            One of the keys of `pairs`. By default all the ions count.

        Returns
        -------
        PairTotals
            The totals over all configurations.

        Raises
        ------
        InputError
            If the ion was not compared.
        """
        pairs = []
        for name in self.chosen_ions(ion):
            pairs += self.pairs[name]
        return totals_of(pairs)

    def outliers(self, ion: str | None = None, most: Integer = 5) -> list[LevelPair]:
        """Find the pairs whose difference is furthest from the median of their configuration.

        In a configuration with fewer than three pairs, the median of the whole ion is used.

        Parameters
        ----------
        ion : str, optional
            One of the keys of `pairs`. By default, the outliers of each ion follow one another.
        most : int, default 5
            The number of pairs to return for an ion.

        Returns
        -------
        list of LevelPair
            The worst pair comes first. A pair whose difference is zero, or is the median, is no
            outlier.

        Raises
        ------
        InputError
            If the ion was not compared.
        """
        most = whole(most, "the number of outliers")
        worst = []
        for name in self.chosen_ions(ion):
            pairs = self.pairs[name]
            worst += _worst(pairs, _typical_differences(pairs), most)
        return worst

    def chosen_ions(self, ion: str | None) -> list[str]:
        """Return the one ion that is asked for, or else all of them.

        :meta private:
        """
        if ion is None:
            return list(self.pairs)
        if ion not in self.pairs:
            raise InputError(f"{ion!r} was not compared: choose from {name_ions(self.pairs)}")
        return [ion]


def compare_sides(a: Side, b: Side) -> Comparison:
    """Pair the levels of every ion that both sides have."""
    ions = [ion for ion in a.by_ion if ion in b.by_ion]
    if not ions:
        raise InputError(
            f"the lists have no ion in common: {a.name} holds {name_ions(a.by_ion)}, and "
            f"{b.name} holds {name_ions(b.by_ion)}"
        )
    notes = list(dict.fromkeys([*a.notes, *b.notes]))
    for side in (a, b):
        for ion in ions:
            check_energies(side.name, side.by_ion[ion])
        alone = [ion for ion in side.by_ion if ion not in ions]
        if alone:
            notes.append(
                f"not compared, since only {side.name} has levels of it: {name_ions(alone)}"
            )

    pairs = {}
    for ion in ions:
        pairs[ion] = _in_reading_order(pair_levels(a.by_ion[ion], b.by_ion[ion]))
        notes += [f"{ion}: {text}" for text in notes_on(pairs[ion])]
    return Comparison(a.name, b.name, pairs, notes)


def name_ions(ions: Iterable[str]) -> str:
    """Write the first few ions, and count the rest."""
    return ", ".join(first_few(list(ions), _IONS_NAMED))


def label_of(level: ListLevel | None) -> str | None:
    """Return a level's parentage and term in one text, as `termdb_energies` has them.

    A label whose parentage is not understood is given as the file writes it.
    """
    if level is None:
        return None
    if level.standard_parentage:
        parts = level.standard_parentage, level.standard_term
    else:
        parts = level.parentage or "", level.standard_term or level.term
    return " ".join(part for part in parts if part) or None


def by_configuration(pairs: Sequence[LevelPair]) -> dict[str | None, list[LevelPair]]:
    """Gather pairs by their configuration, and keep their order."""
    groups = defaultdict(list)
    for pair in pairs:
        groups[pair.configuration].append(pair)
    return groups


def totals_of(pairs: Sequence[LevelPair]) -> PairTotals:
    """Count the pairs of each kind, and give their mean and r.m.s. difference."""
    kinds = Counter(pair.matched_by for pair in pairs)
    n_only_a = sum(pair.b is None for pair in pairs)
    differences = _differences(pairs)
    mean = rms = None
    if differences:
        mean = fmean(differences)
        rms = math.hypot(*differences) / math.sqrt(len(differences))
    return PairTotals(
        n_label=kinds[MatchedBy.LABEL],
        n_order=kinds[MatchedBy.ORDER],
        n_energy=kinds[MatchedBy.ENERGY],
        n_only_a=n_only_a,
        n_only_b=kinds[None] - n_only_a,
        mean_difference=mean,
        rms_difference=rms,
    )


def _differences(pairs: Sequence[LevelPair]) -> list[float]:
    return [pair.difference for pair in pairs if pair.difference is not None]


def _typical_differences(pairs: Sequence[LevelPair]) -> dict[str | None, float]:
    """Return the difference from which the outliers of each configuration are measured."""
    of_whole_ion = median(_differences(pairs) or [0.0])
    typical = {}
    for configuration, own in by_configuration(pairs).items():
        differences = _differences(own)
        is_enough = len(differences) >= _FEWEST_FOR_A_MEDIAN
        typical[configuration] = median(differences) if is_enough else of_whole_ion
    return typical


def _worst(
    pairs: Sequence[LevelPair], typical: dict[str | None, float], most: int
) -> list[LevelPair]:
    def deviation(pair: LevelPair) -> float:
        if not pair.difference:
            return 0.0
        return abs(pair.difference - typical[pair.configuration])

    return [pair for pair in heapq.nlargest(most, pairs, key=deviation) if deviation(pair)]


def _in_reading_order(pairs: list[LevelPair]) -> list[LevelPair]:
    """Sort by energy within each configuration, and put the lowest configuration first."""
    pairs.sort(key=_energy_or_infinity)
    groups = by_configuration(pairs)
    unassigned = groups.pop(None, [])
    return [*chain.from_iterable(groups.values()), *unassigned]


def _energy_or_infinity(pair: LevelPair) -> float:
    energy = pair.energy
    return math.inf if energy is None else energy


def _pair_row(ion: str, pair: LevelPair) -> Row:
    two_j = pair.two_j
    return (
        ion,
        pair.configuration,
        None if two_j is None else two_j / 2,
        _line(pair.a),
        _line(pair.b),
        label_of(pair.a),
        label_of(pair.b),
        pair.a.energy_cm if pair.a else None,
        pair.b.energy_cm if pair.b else None,
        pair.difference,
        pair.matched_by.value if pair.matched_by else None,
    )


def _line(level: ListLevel | None) -> int | None:
    return level.line if level else None
