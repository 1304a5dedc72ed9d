"""Rows of `termdb_arrays` for given pairs, counting once for each pair of patterns."""

from collections.abc import Iterator, Mapping
from functools import cache

from termdb.common.columns import VIEWS
from termdb.common.iteration import chunks
from termdb.common.table import Row, Table
from termdb.engine.counts.statistics import Statistics
from termdb.engine.lines.many_arrays import PairCounter, Question
from termdb.engine.lines.one_array import transition_array, unequal_electrons
from termdb.errors import InputError
from termdb.jobs.many.entries import Entries, EntryReader, Name, Names
from termdb.notation import Configuration
from termdb.notation.configuration import describe, format_pattern
from termdb.notation.transitions import Multipole, TransitionDirections

Side = tuple[int, str | None, str]  # Electrons, parity and pattern. Whole shells have no parity.

_PAIRS_AT_ONCE = 20_000
_NO_LINES = (0, 0, 0.0)


def array_table(a: Entries, b: Entries, multipole: Multipole, reader: EntryReader) -> Table:
    first, second = reader.column(a, "a"), reader.column(b, "b")
    xs = first.values * (len(second.values) if first.single else 1)
    ys = second.values * (len(first.values) if second.single else 1)
    if len(xs) != len(ys):
        raise InputError(
            f"a has {len(xs):,} entries and b has {len(ys):,}: they are paired in order, so give "
            "equally many, or one configuration for a side"
        )
    places = first if first.index is not None else second
    sides = dict(_sides({*xs, *ys} - {None}))
    if len({electrons for electrons, _, _ in sides.values()}) > 1:
        for position, (x, y) in enumerate(zip(xs, ys, strict=True)):
            if x is not None and y is not None and (m := sides[x][0]) != (n := sides[y][0]):
                reader.refuse(places.place(position), unequal_electrons(x, m, y, n))
    reader.check()
    rows = _Rows(multipole, sides, places)
    for pairs in chunks(zip(xs, ys, strict=True), _PAIRS_AT_ONCE):
        rows.extend(pairs)
    return Table(VIEWS["arrays"], rows.done, places.index)


def _sides(names: set[Name]) -> Iterator[tuple[Name, Side]]:
    spell = cache(format_pattern)
    for name in names:
        if isinstance(name, str):
            _, electrons, parity, pattern = describe(name)
            yield name, (electrons, parity, spell(pattern))
        else:
            yield name, (name.n_electrons, None, "")


class _Rows:
    def __init__(self, multipole: Multipole, sides: Mapping[Name, Side], places: Names) -> None:
        self.done: list[Row] = []
        self._multipole, self._sides, self._places = multipole, sides, places
        self._counter, self._jumps = PairCounter(), TransitionDirections()
        self._summed: dict[tuple[Name, Name], Row] = {}

    def extend(self, pairs: list[Row]) -> None:
        multipole, sides, done = self._multipole, self._sides, self.done
        name, rank, is_upward_transition = multipole.name, multipole.rank, self._jumps.is_upward
        questions: list[Question] = []
        waiting = []
        for x, y in pairs:
            (_, x_parity, x_key), (_, y_parity, y_key) = sides[x], sides[y]
            if x_parity is None or y_parity is None:
                done.append(self._sum(x, y))
            elif (x_parity != y_parity) != multipole.changes_parity:
                done.append((x, y, name, *_NO_LINES))
            else:
                questions.append((x_key, None if x == y else y_key, rank))
                waiting.append(len(done))
                done.append((y, x, name) if is_upward_transition(y, x, name) else (x, y, name))
        for place, answer in zip(waiting, self._counter.count(questions), strict=True):
            done[place] += answer

    def _sum(self, x: Name, y: Name) -> Row:
        """The row of a pair with a superconfiguration in it."""
        if (x, y) not in self._summed:
            a, b = (Configuration.from_canonical(s) if isinstance(s, str) else s for s in (x, y))
            try:
                array = transition_array(Statistics(a), Statistics(b), self._multipole)
            except InputError as error:
                raise type(error)(f"{self._places.place(len(self.done))}: {error}") from None
            self._summed[x, y] = array.table()[0]
        return self._summed[x, y]
