"""The transition arrays of a model. Unlike its totals, they need the members listed."""

import heapq
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from operator import attrgetter

import numpy as np

from termdb.common.progress import report_progress
from termdb.common.table import Row
from termdb.engine.lines.j_spectra import JSpectrum, ls_spectrum
from termdb.engine.lines.many_arrays import PairCounter
from termdb.engine.lines.sub_arrays import JJSide, sub_arrays
from termdb.engine.models.neighbours import Indices
from termdb.engine.packing import Counts
from termdb.jobs.arrays.partners import PartnerIndex
from termdb.jobs.model.batch_lines import BatchLineCounter
from termdb.jobs.model.ranges import JRanges
from termdb.jobs.model.search import (
    MemberBatch,
    Transitions,
    TransitionSearch,
    has_principal_numbers,
)
from termdb.notation import Configuration
from termdb.notation.configuration import describe, format_pattern
from termdb.notation.transitions import ArrayRow, Multipole, moved_electron

_MOST_REMEMBERED = 20_000
_FEWEST_IN_SAMPLE = 500
_MARGIN_FOR_ROUNDING = 1.001
_N_LINES = attrgetter("n_lines")


@dataclass(frozen=True)
class _CountedBatch:
    """The arrays from a batch of members, with the index of the multipole and the lines of each."""

    members: MemberBatch
    arrays: Transitions
    multipoles: Indices
    n_lines: Counts

    def take(self, chosen: Indices) -> "_CountedBatch":
        arrays = self.arrays.take(chosen)
        return _CountedBatch(self.members, arrays, self.multipoles[chosen], self.n_lines[chosen])


class ModelArrays:
    """The arrays that a one-electron transition joins among a model's members.

    Within a range of J, an array has fewer lines. One with no lines is left out.
    """

    def __init__(self, ranges: JRanges, n_electrons: int, multipoles: Sequence[Multipole]) -> None:
        self._ranges = ranges
        self._multipoles = multipoles
        self._multipole_named = {multipole.name: multipole for multipole in multipoles}
        self._search = TransitionSearch(ranges.plan, n_electrons)
        self._counter = BatchLineCounter(self._search, ranges.of_all_members)
        self._spectrum = lru_cache(maxsize=_MOST_REMEMBERED)(self._spectrum_of_member)

    def rows(self, min_lines: int = 1) -> Iterator[ArrayRow]:
        """Yield each array that has at least so many lines, in the order of the members."""
        for batch in self._counted_batches():
            yield from self._rows_of(batch.take(batch.n_lines >= min_lines))
        yield from self._rows_without_principal_numbers(min_lines)

    def jj_rows(self, min_lines: int = 1) -> Iterator[ArrayRow]:
        """Yield each relativistic sub-array that has at least so many lines."""
        for batch in self._counted_batches():
            # No sub-array has more lines than its array.
            large_enough = batch.take(batch.n_lines >= min_lines)
            members = large_enough.arrays.members.tolist()
            for member, array in zip(members, self._rows_of(large_enough), strict=True):
                self._report(batch.members.n_earlier + member)
                yield from self._sub_arrays(array, min_lines)
        for array in self._rows_without_principal_numbers(min_lines):
            yield from self._sub_arrays(array, min_lines)

    def _sub_arrays(self, array: ArrayRow, min_lines: int) -> Iterator[ArrayRow]:
        a = JJSide(array.configuration_a, kept=self._ranges.of_member(array.configuration_a))
        b = JJSide(array.configuration_b, kept=self._ranges.of_member(array.configuration_b))
        for row in sub_arrays(a, b, self._multipole_named[array.multipole]):
            if row.n_lines >= min_lines:
                yield row

    def total_lines(self) -> dict[str, int]:
        """Return the lines of all the arrays together, by the name of the multipole."""
        totals = {multipole.name: 0 for multipole in self._multipoles}
        for batch in self._counted_batches():
            for index, multipole in enumerate(self._multipoles):
                totals[multipole.name] += sum(batch.n_lines[batch.multipoles == index].tolist())
        for row in self._rows_without_principal_numbers(min_lines=1):
            totals[row.multipole] += row.n_lines
        return totals

    def largest(self, count: int) -> list[Row]:
        """Return the rows of `termdb_arrays` that have the most lines. Of equal ones, the first."""
        best = self._largest_from(self._promising_members(count), count)
        best += self._rows_without_principal_numbers(min_lines=1)
        return self._with_multiplets(heapq.nlargest(count, best, key=_N_LINES))

    def _promising_members(self, count: int) -> Indices | None:
        """Return a mask of the members from which the largest arrays may start, or None for all.

        Let ‖a‖² = Σ Q(J)². Each J has at most 2k + 1 partners, so by the Cauchy-Schwarz inequality
        an array has at most (2k + 1) ‖a‖ ‖b‖ lines. The arrays from the members of greatest norm
        show how many lines the others would have to reach.
        """
        n_in_sample = max(count, _FEWEST_IN_SAMPLE)
        if self._ranges.plan.count <= n_in_sample or not self._multipoles:
            return None
        norms_by_batch = [np.zeros(0)]
        for members in self._search.batches():
            self._report(members.n_earlier)
            norms_by_batch.append(self._counter.norms(members))
        norms = np.concatenate(norms_by_batch)
        in_sample = np.zeros(len(norms), dtype=bool)
        in_sample[norms.argsort()[-n_in_sample:]] = True
        best_of_sample = self._largest_from(in_sample, count)
        if len(best_of_sample) < count:
            return None
        rank = max(multipole.rank for multipole in self._multipoles)
        most_lines = (2 * rank + 1) * norms * norms.max() * _MARGIN_FOR_ROUNDING
        promising: Indices = most_lines >= float(best_of_sample[-1].n_lines)
        return promising

    def _largest_from(self, chosen: Indices | None, count: int) -> list[ArrayRow]:
        best: list[ArrayRow] = []
        lines_to_beat = 0
        for batch in self._counted_batches(chosen):
            better = batch.take(batch.n_lines > lines_to_beat)
            most_lines_first = np.argsort(-better.n_lines, kind="stable")
            best += self._rows_of(better.take(most_lines_first[:count]))
            if len(best) >= 2 * count:
                best = heapq.nlargest(count, best, key=_N_LINES)
                lines_to_beat = best[-1].n_lines
        return heapq.nlargest(count, best, key=_N_LINES)

    def _with_multiplets(self, arrays: list[ArrayRow]) -> list[Row]:
        """Return rows of `termdb_arrays`. They have no estimate if the range of J is restricted."""
        questions = []
        for a, b, multipole, *_ in arrays:
            # None in place of the second pattern asks for the lines within one configuration.
            second = None if a == b else _pattern_name(b)
            questions.append((_pattern_name(a), second, self._multipole_named[multipole].rank))
        rows = []
        for array, answer in zip(arrays, PairCounter().count(questions), strict=True):
            a, b, multipole, _, _, n_lines = array
            _, n_multiplets, estimate = answer
            shown_estimate = None if self._ranges.restricted else estimate
            rows.append((a, b, multipole, n_lines, n_multiplets, shown_estimate))
        return rows

    def _counted_batches(self, chosen: Indices | None = None) -> Iterator[_CountedBatch]:
        if not self._multipoles:
            return
        search = self._search
        for members in search.batches(chosen):
            parts = []
            for index, multipole in enumerate(self._multipoles):
                arrays = search.find(members, multipole)
                if self._ranges.differ:
                    n_lines = self._count_by_name(members, arrays, multipole)
                else:
                    n_lines = self._counter.count(members, arrays, multipole.rank)
                parts.append(_CountedBatch(members, arrays, np.full(len(n_lines), index), n_lines))
            yield _in_order_of_members(parts)
            self._report(members.n_earlier + len(members.names))
        self._report(self._ranges.plan.count)

    def _report(self, members_done: int) -> None:
        report_progress("counting lines", members_done, self._ranges.plan.count)

    def _count_by_name(
        self, members: MemberBatch, arrays: Transitions, multipole: Multipole
    ) -> Counts:
        """Count the lines in a model whose members have different ranges of J."""
        names_a = [members.names[member] for member in arrays.members.tolist()]
        names_b = self._search.partner_names(members, arrays)
        pairs = zip(names_a, names_b, strict=True)
        return np.array([self._count_lines(a, b, multipole.rank) for a, b in pairs], dtype=object)

    def _count_lines(self, a: str, b: str, rank: int) -> int:
        if a == b:
            return self._spectrum(a).lines_within(rank)
        return self._spectrum(a).lines_to(self._spectrum(b), rank)

    def _spectrum_of_member(self, name: str) -> JSpectrum:
        _, _, _, pattern = describe(name)
        return ls_spectrum(pattern, self._ranges.of_member(name))

    def _rows_of(self, batch: _CountedBatch) -> Iterator[ArrayRow]:
        arrays = batch.arrays
        # The array within one member has no subshells, so it takes the None at the end.
        subshell_names = np.array([*self._search.subshell_names, None], dtype=object)
        moves = arrays.sources != arrays.targets
        multipole_names = np.array([each.name for each in self._multipoles], dtype=object)
        columns = zip(
            np.array(batch.members.names, dtype=object)[arrays.members].tolist(),
            self._search.partner_names(batch.members, arrays),
            multipole_names[batch.multipoles].tolist(),
            subshell_names[np.where(moves, arrays.sources, -1)].tolist(),
            subshell_names[np.where(moves, arrays.targets, -1)].tolist(),
            batch.n_lines.tolist(),
            strict=True,
        )
        return map(ArrayRow._make, columns)

    def _rows_without_principal_numbers(self, min_lines: int) -> Iterator[ArrayRow]:
        """Yield the arrays among members such as `d2 f3`, which the user has always listed."""
        names = [name for name in self._ranges.plan.listed if not has_principal_numbers(name)]
        partners = PartnerIndex(dict(enumerate(names)), self._multipoles)
        for a, multipole, b in partners.pairs(range(len(names))):
            n_lines = self._count_lines(names[a], names[b], multipole.rank)
            if n_lines < min_lines:
                continue
            sides = Configuration.from_canonical(names[a]), Configuration.from_canonical(names[b])
            move = moved_electron(*sides, multipole) if a != b else None
            source, target = (move.source.name, move.target.name) if move else (None, None)
            yield ArrayRow(names[a], names[b], multipole.name, source, target, n_lines)


def _pattern_name(name: str) -> str:
    _, _, _, pattern = describe(name)
    return format_pattern(pattern)


def _in_order_of_members(parts: list[_CountedBatch]) -> _CountedBatch:
    """Join the arrays of several multipoles."""
    if len(parts) == 1:
        return parts[0]
    joined = _CountedBatch(
        parts[0].members,
        Transitions.join([part.arrays for part in parts]),
        np.concatenate([part.multipoles for part in parts]),
        np.concatenate([part.n_lines for part in parts]),
    )
    return joined.take(joined.arrays.members.argsort(kind="stable"))
