"""The lines, the multiplets and the default estimate for many pairs of patterns."""

from collections.abc import Sequence
from dataclasses import dataclass
from operator import add

from termdb.common.iteration import chunks
from termdb.engine.counts.block import stacks
from termdb.engine.counts.cumulants import j_kappas
from termdb.engine.lines.estimates import estimate_between, estimate_within
from termdb.engine.lines.exact import Spectrum
from termdb.notation.configuration import count_states, read_pattern

# A job makes millions of these two, so they are plain tuples, which are the fastest to make.
# A question is the names of two patterns, and the rank of the multipole. The second name is None
# for the lines within one configuration.
Question = tuple[str, str | None, int]
# An answer is the number of lines, the number of multiplets, and the estimate of the lines.
Answer = tuple[int, int, float]

# Each cache is emptied when it passes its size. Together they take a few hundred megabytes.
_MAX_CACHED_ANSWERS = 500_000
_MAX_CACHED_CELLS = 8_000_000


@dataclass(slots=True)
class _PatternCounts:
    """What the exact count and the estimate need to know of one pattern."""

    spectrum: Spectrum
    n_states: int
    kappas: tuple[float, ...]


class PairCounter:
    """A counter of transition arrays that caches its results, because patterns often repeat."""

    def __init__(self) -> None:
        self._answers: dict[Question, Answer] = {}
        self._patterns: dict[str, _PatternCounts] = {}
        self._cached_cells = 0

    def count(self, questions: Sequence[Question]) -> list[Answer]:
        """Return (lines, multiplets, estimate) for each (pattern, other pattern or None, rank)."""
        if len(self._answers) > _MAX_CACHED_ANSWERS:
            self._answers.clear()
        answers = self._answers
        unanswered = dict.fromkeys(question for question in questions if question not in answers)
        for batch in chunks(unanswered, 10_000):
            self._prepare_patterns(batch)
            for question in batch:
                answers[question] = self._answer(*question)
        return [answers[question] for question in questions]

    def _prepare_patterns(self, questions: list[Question]) -> None:
        """Make sure that the cache holds every pattern that these questions name."""
        if self._cached_cells > _MAX_CACHED_CELLS:
            self._patterns.clear()
            self._cached_cells = 0
        needed = {first for first, _, _ in questions}
        needed |= {second for _, second, _ in questions if second is not None}
        for names in chunks(sorted(needed - self._patterns.keys()), 1_000):
            self._compute_patterns(names)

    def _compute_patterns(self, names: list[str]) -> None:
        patterns = list(map(read_pattern, names))
        for stack in stacks(patterns):
            self._cached_cells += stack.q.size
            level_totals = stack.levels.sum(axis=1).tolist()
            for index, q, levels, n_levels in zip(
                stack.indices, stack.q, stack.levels, level_totals, strict=True
            ):
                pattern = patterns[index]
                spectrum = Spectrum(q, levels, stack.odd, n_levels)
                counts = _PatternCounts(spectrum, count_states(pattern), j_kappas(pattern))
                self._patterns[names[index]] = counts

    def _answer(self, first_name: str, second_name: str | None, rank: int) -> Answer:
        first = self._patterns[first_name]
        if second_name is None:
            lines, multiplets = first.spectrum.count_within(rank)
            estimate = estimate_within(first.n_states, first.kappas, first.spectrum.odd, rank)
        else:
            second = self._patterns[second_name]
            lines, multiplets = first.spectrum.count(second.spectrum, rank)
            kappas = tuple(map(add, first.kappas, second.kappas))
            estimate = estimate_between(first.n_states * second.n_states, kappas, rank)
        return lines, multiplets, estimate
