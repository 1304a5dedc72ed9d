"""Count the lines of a batch of arrays, once for all those that differ only in n."""

import math

import numpy as np

from termdb.engine.lines.exact import count_partners
from termdb.engine.lines.j_spectra import JSpectrum, KeptJs, ls_spectrum
from termdb.engine.models.neighbours import Indices
from termdb.engine.packing import Counts
from termdb.jobs.model.search import MemberBatch, Transitions, TransitionSearch
from termdb.notation.subshell import capacity

# The counter forgets all its patterns when it has more than this many.
_MOST_PATTERNS = 20_000
_SAFE_IN_INT64 = 2**62


class BatchLineCounter:
    """A counter of lines, for a model whose members all have the same range of J.

    The *kind* of a subshell is a number that stands for its ℓ and its occupation. The lines of an
    array depend only on the pattern of its first side, and on the kinds of its source and target.
    """

    def __init__(self, search: TransitionSearch, kept: KeptJs) -> None:
        self._search = search
        self._kept = kept
        # This has the ℓ and the occupation of each kind. Kind 0 stands for no subshell.
        self._kinds = [(0, 0)]
        self._kind_when_empty = np.zeros_like(search.ls)
        for l in np.unique(search.ls).tolist():
            self._kind_when_empty[search.ls == l] = len(self._kinds)
            self._kinds += [(l, electrons) for electrons in range(capacity(l) + 1)]
        self._spectra: list[JSpectrum] = []
        self._pattern_numbers: dict[bytes, int] = {}

    def count(self, batch: MemberBatch, arrays: Transitions, rank: int) -> Counts:
        """Return the number of lines in each array."""
        if not len(arrays.members):
            return np.zeros(0, dtype=np.int64)
        self._forget_if_full()
        patterns = self._number_patterns(batch.occupations)
        examples, example_of_array = self._find_examples(batch, patterns, arrays)

        moved = batch.occupations[examples.members]
        each = np.arange(len(moved))
        moved[each, examples.sources] -= 1
        moved[each, examples.targets] += 1
        patterns_a = patterns[examples.members]
        n_lines = self._lines_between(patterns_a, self._number_patterns(moved), rank)
        for example in np.flatnonzero(examples.sources == examples.targets).tolist():
            n_lines[example] = self._spectra[patterns_a[example]].lines_within(rank)
        return n_lines[example_of_array]

    def norms(self, batch: MemberBatch) -> Indices:
        """Return the square root of Σ Q(J)² for each member."""
        self._forget_if_full()
        used, places = np.unique(self._number_patterns(batch.occupations), return_inverse=True)
        norms = [math.hypot(*self._spectra[number].levels.tolist()) for number in used.tolist()]
        return np.array(norms)[places]

    def _forget_if_full(self) -> None:
        if len(self._spectra) > _MOST_PATTERNS:
            self._spectra.clear()
            self._pattern_numbers.clear()

    def _find_examples(
        self, batch: MemberBatch, patterns: Indices, arrays: Transitions
    ) -> tuple[Transitions, Indices]:
        """Return one of each set of arrays that must have equal lines, and which one each has."""
        kinds = batch.occupations + self._kind_when_empty
        n_kinds = len(self._kinds)
        moves = kinds[arrays.members, arrays.sources] * n_kinds
        moves += kinds[arrays.members, arrays.targets]
        moves[arrays.sources == arrays.targets] = 0
        keys = patterns[arrays.members] * n_kinds**2 + moves
        distinct_keys, example_of_array = np.unique(keys, return_inverse=True)
        positions = np.zeros_like(distinct_keys)
        positions[example_of_array] = np.arange(len(keys))
        return arrays.take(positions), example_of_array

    def _number_patterns(self, occupations: Indices) -> Indices:
        """Return the place in `_spectra` of each row's pattern, after adding any that are new."""
        active = np.minimum(occupations, self._search.capacities - occupations)
        open_kinds = np.where(active > 0, active + self._kind_when_empty, 0).astype(np.int32)
        open_kinds.sort(axis=1)
        rows = open_kinds[:, -self._search.most_occupied :].copy()
        keys = rows.view(f"V{rows[0].nbytes}").ravel().tolist()
        for key in set(keys).difference(self._pattern_numbers):
            kinds = np.frombuffer(key, np.int32).tolist()
            pattern = tuple([self._kinds[kind] for kind in kinds if kind])
            self._pattern_numbers[key] = len(self._spectra)
            self._spectra.append(ls_spectrum(pattern, self._kept))
        return np.fromiter(map(self._pattern_numbers.__getitem__, keys), np.int64, len(keys))

    def _lines_between(self, patterns_a: Indices, patterns_b: Indices, rank: int) -> Counts:
        """Return Σ Q(J) Q′(J′) over the J and J′ that the triangle rule allows, for each pair."""
        used, places = np.unique([patterns_a, patterns_b], return_inverse=True)
        places_a, places_b = places.reshape(2, -1)
        spectra = [self._spectra[number] for number in used.tolist()]
        n_js = max([len(spectrum.levels) for spectrum in spectra])
        levels = np.zeros((len(spectra), n_js), np.int64)
        for place, spectrum in enumerate(spectra):
            if spectrum.n_levels < _SAFE_IN_INT64:
                levels[place, : len(spectrum.levels)] = spectrum.levels
        partners = count_partners(levels, spectra[0].odd, rank)[:, :n_js]
        n_lines: Counts = np.einsum("ij,ij->i", partners[places_a], levels[places_b])

        # An array has no more lines than pairs of levels. Those that may overflow are done again.
        n_levels = np.array([min(spectrum.n_levels, _SAFE_IN_INT64) for spectrum in spectra], float)
        too_large = np.flatnonzero(n_levels[places_a] * n_levels[places_b] >= _SAFE_IN_INT64)
        if len(too_large):
            n_lines = n_lines.astype(object)
        for pair in too_large.tolist():
            n_lines[pair] = spectra[places_a[pair]].lines_to(spectra[places_b[pair]], rank)
        return n_lines
