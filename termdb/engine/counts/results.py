"""The read-only containers in which distributions reach a user."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Generic, TypeVar

import numpy as np
from numpy.typing import NDArray

from termdb.common.columns import named
from termdb.common.table import Row, Table
from termdb.engine.counts.lazy import lazy
from termdb.engine.packing import Counts
from termdb.errors import InputError
from termdb.notation import Term
from termdb.notation.momentum import doubled
from termdb.notation.term import has_parity_mark

Key = TypeVar("Key")


class Tabular:
    """Gives a notebook display and `to_pandas` to whatever has a `table`."""

    def table(self) -> Table:
        raise NotImplementedError

    def to_pandas(self) -> Any:
        return self.table().to_pandas()

    def _repr_html_(self) -> str:
        return self.table()._repr_html_()


def unfold(quadrant: NDArray[Any], odd: int) -> NDArray[Any]:
    """The whole grid [M_L, M_S] from a quadrant [M_S, M_L]."""
    spins, ls = quadrant.shape
    return quadrant.take(_mirrored(ls, 0), 1).take(_mirrored(spins, odd), 0).T


def _mirrored(size: int, odd: int) -> NDArray[np.intp]:
    """For each point of a whole axis its place ⌊|M|⌋ on the half axis, which has `size` points."""
    if size > _SHORT:
        return np.abs(np.arange(2 - 2 * size - odd, 2 * size, 2)) // 2
    return _SHORT_AXES[odd][_SHORT + 1 - size : _SHORT + size + odd]


_SHORT = 1_000
_SHORT_AXES = [_mirrored(_SHORT + 1, odd) for odd in (0, 1)]


@dataclass(frozen=True, eq=False, init=False)
class Projections(Tabular):
    """P(M_L, M_S). `counts[i, j]` is the number of states at `ml[i]`, `ms[j]`."""

    quadrant: Counts
    odd: int

    def __init__(self, quadrant: Counts, odd: int) -> None:
        quadrant.setflags(write=False)
        fields = self.__dict__  # Several times faster than a frozen dataclass's own way in.
        fields["quadrant"], fields["odd"] = quadrant, odd

    @lazy
    def counts(self) -> Counts:
        """int64 while the number of states fits in it, and Python integers beyond."""
        counts = unfold(self.quadrant, self.odd)
        counts.setflags(write=False)
        return counts

    @property
    def ml(self) -> NDArray[np.int64]:
        return np.arange(1 - self.quadrant.shape[1], self.quadrant.shape[1], dtype=np.int64)

    @property
    def ms(self) -> NDArray[np.float64]:
        two_s_max = 2 * (self.quadrant.shape[0] - 1) + self.odd
        return np.arange(-two_s_max, two_s_max + 1, 2) / 2

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Projections) and np.array_equal(self.counts, other.counts)

    def table(self) -> Table:
        ml = self.ml.tolist()
        rows = [
            (m, ms, count)
            for ms, row in zip(self.ms.tolist(), self.counts.T.tolist(), strict=True)
            for m, count in zip(ml, row, strict=True)
            if count
        ]
        return Table(named("ml ms n_states"), rows)


class _CountMap(Tabular, Mapping[Key, int], Generic[Key]):
    _columns: str
    _read_key: Callable[[str], Key]
    _cells: Callable[[Key], Row]

    def __init__(self, counts: dict[Key, int]) -> None:
        self._counts = counts

    def __getitem__(self, key: Any) -> int:
        try:
            return self._counts[self._read_key(key) if isinstance(key, str) else key]
        except InputError:
            raise KeyError(key) from None

    def __iter__(self) -> Iterator[Key]:
        return iter(self._counts)

    def __len__(self) -> int:
        return len(self._counts)

    def __repr__(self) -> str:
        return "{" + ", ".join(f"{key}: {count}" for key, count in self._counts.items()) + "}"

    def table(self) -> Table:
        rows = [(*self._cells(key), count) for key, count in self._counts.items()]
        return Table(named(self._columns), rows)


def term_cells(term: Term) -> Row:
    return str(term), term.l, term.two_s / 2, term.multiplicity


class Terms(_CountMap[Term]):
    """Term → Q(L,S), for the terms that occur. A key may also be text: `terms["4F"]`.

    A term that is marked odd, `4F*`, occurs only where the parity is odd.
    """

    _columns = "term l s multiplicity n_terms"
    _read_key = staticmethod(Term.parse)
    _cells = staticmethod(term_cells)

    def __init__(self, counts: dict[Term, int], parity: str | None = None) -> None:
        super().__init__(counts)
        self._parity = parity

    def __getitem__(self, key: Any) -> int:
        if isinstance(key, str) and self._parity != "odd" and has_parity_mark(key):
            raise KeyError(key)
        return super().__getitem__(key)


class Levels(_CountMap[Fraction]):
    """J → Q(J), for the J that occur. A key may be a Fraction, 1.5 or "3/2"."""

    _columns = "j n_levels"
    _read_key = staticmethod(lambda text: Fraction(doubled(text), 2))
    _cells = staticmethod(lambda j: (float(j),))
