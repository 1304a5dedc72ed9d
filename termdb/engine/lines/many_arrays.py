"""Lines, multiplets and the default estimate for many pairs of patterns."""

from collections.abc import Sequence
from operator import add

from termdb.common.iteration import chunks
from termdb.engine.counts.block import stacks
from termdb.engine.counts.cumulants import j_kappas
from termdb.engine.lines.estimates import estimate_between, estimate_within
from termdb.engine.lines.exact import Spectrum
from termdb.notation.configuration import count_states, read_pattern

# Two patterns' spellings and a rank. The second is None for the lines within one configuration.
Question = tuple[str, str | None, int]
Answer = tuple[int, int, float]

# What is remembered is dropped past these sizes, a few hundred megabytes in all.
_MOST_ANSWERS = 500_000
_MOST_CELLS = 8_000_000


class PairCounter:
    def __init__(self) -> None:
        self._answers: dict[Question, Answer] = {}
        self._sides: dict[str, tuple[Spectrum, int, tuple[float, ...]]] = {}
        self._cells = 0

    def count(self, questions: Sequence[Question]) -> list[Answer]:
        if len(self._answers) > _MOST_ANSWERS:
            self._answers.clear()
        for some in chunks(dict.fromkeys(q for q in questions if q not in self._answers), 10_000):
            if self._cells > _MOST_CELLS:
                self._sides.clear()
                self._cells = 0
            wanted = {key for a, b, _ in some for key in (a, b) if key is not None}
            for keys in chunks(sorted(wanted - self._sides.keys()), 1_000):
                self._learn(keys)
            self._answers.update((question, self._answer(*question)) for question in some)
        return [self._answers[question] for question in questions]

    def _learn(self, keys: list[str]) -> None:
        patterns = list(map(read_pattern, keys))
        for stack in stacks(patterns):
            self._cells += stack.q.size
            totals = stack.levels.sum(axis=1).tolist()
            for place, q, levels, total in zip(
                stack.indices, stack.q, stack.levels, totals, strict=True
            ):
                kappas = j_kappas(patterns[place])
                spectrum = Spectrum(q, levels, stack.odd, total)
                self._sides[keys[place]] = spectrum, count_states(patterns[place]), kappas

    def _answer(self, a: str, b: str | None, rank: int) -> Answer:
        spectrum, states, kappas = self._sides[a]
        if b is None:
            return *spectrum.count_within(rank), estimate_within(states, kappas, spectrum.odd, rank)
        other, other_states, other_kappas = self._sides[b]
        summed = tuple(map(add, kappas, other_kappas))
        return *spectrum.count(other, rank), estimate_between(states * other_states, summed, rank)
