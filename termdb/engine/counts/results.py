"""The read-only containers in which a user receives distributions."""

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

TermOrJ = TypeVar("TermOrJ")


class Tabular:
    """A base class that gives `to_pandas` and a notebook display to a result that has a table."""

    def table(self) -> Table:
        """Return the result as a table.

        Returns
        -------
        Table
            The rows of the result. Each subclass describes its columns.
        """
        raise NotImplementedError

    def to_pandas(self) -> Any:
        """Return the result as a pandas DataFrame.

        Returns
        -------
        pandas.DataFrame
            The rows and columns that `table` returns.

        Raises
        ------
        MissingExtraError
            If pandas is not installed.
        """
        return self.table().to_pandas()

    def _repr_html_(self) -> str:
        return self.table()._repr_html_()


def unfold(quadrant: NDArray[Any], odd: int) -> NDArray[Any]:
    """Mirror a quadrant with the axes [M_S, M_L] into the whole grid, with the axes [M_L, M_S]."""
    n_spins, n_ls = quadrant.shape
    return quadrant.take(_mirror_indices(n_ls, 0), 1).take(_mirror_indices(n_spins, odd), 0).T


def _mirror_indices(size: int, odd: int) -> NDArray[np.intp]:
    """Return ⌊|M|⌋ for each M on a whole axis whose half M ≥ 0 has `size` points."""
    if size > _PRECOMPUTED_SIZE:
        two_ms = np.arange(2 - 2 * size - odd, 2 * size, 2)
        return np.abs(two_ms) // 2
    # A short axis is the middle of a longer one, and slicing is faster than computing.
    return _PRECOMPUTED_AXES[odd][_PRECOMPUTED_SIZE + 1 - size : _PRECOMPUTED_SIZE + size + odd]


_PRECOMPUTED_SIZE = 1_000
_PRECOMPUTED_AXES = [_mirror_indices(_PRECOMPUTED_SIZE + 1, odd) for odd in (0, 1)]


@dataclass(frozen=True, eq=False, init=False)
class Projections(Tabular):
    """The distribution P(M_L, M_S): the number of states with each pair of projections.

    `counts[i, j]` is the number of states with M_L = `ml[i]` and M_S = `ms[j]`.

    Attributes
    ----------
    quadrant : numpy.ndarray
        The part of P with M_L, M_S ≥ 0, with the indices [⌊M_S⌋, M_L]. The rest is its mirror
        image.
    odd : int
        1 if the number of electrons is odd, so that M_S is a half-integer, and else 0.

    Examples
    --------
    >>> import termdb
    >>> p = termdb.projections("2p2")
    >>> p.ml.tolist(), p.ms.tolist()
    ([-2, -1, 0, 1, 2], [-1.0, 0.0, 1.0])
    >>> p.counts.tolist()
    [[0, 1, 0], [1, 2, 1], [1, 3, 1], [1, 2, 1], [0, 1, 0]]
    """

    quadrant: Counts
    odd: int

    def __init__(self, quadrant: Counts, odd: int) -> None:
        quadrant.setflags(write=False)
        # This is several times faster than the `__init__` that a frozen dataclass generates.
        fields = self.__dict__
        fields["quadrant"] = quadrant
        fields["odd"] = odd

    @lazy
    def counts(self) -> Counts:
        """The whole of P, as a read-only array with the axes [M_L, M_S].

        It holds int64 if there are fewer than 2^63 states, and else Python integers.
        """
        counts = unfold(self.quadrant, self.odd)
        counts.setflags(write=False)
        return counts

    @property
    def ml(self) -> NDArray[np.int64]:
        """The M_L of each row of `counts`, from −L_max to L_max."""
        l_max = self.quadrant.shape[1] - 1
        return np.arange(-l_max, l_max + 1, dtype=np.int64)

    @property
    def ms(self) -> NDArray[np.float64]:
        """The M_S of each column of `counts`, from −S_max to S_max."""
        two_s_max = 2 * (self.quadrant.shape[0] - 1) + self.odd
        return np.arange(-two_s_max, two_s_max + 1, 2) / 2

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Projections) and np.array_equal(self.counts, other.counts)

    def table(self) -> Table:
        """Return the pairs of projections that occur, as a table.

        Returns
        -------
        Table
            The columns are `ml`, `ms` and `n_states`. The rows are in order of M_S and then M_L.
        """
        all_ml = self.ml.tolist()
        rows: list[Row] = []
        for ms, counts in zip(self.ms.tolist(), self.counts.T.tolist(), strict=True):
            rows += [(ml, ms, count) for ml, count in zip(all_ml, counts, strict=True) if count]
        return Table(named("ml ms n_states"), rows)


class _CountMap(Tabular, Mapping[TermOrJ, int], Generic[TermOrJ]):
    """A read-only mapping from a term or a J to a count. A key may also be given as text.

    A subclass names its columns, and says how to read a key from text and how to show one in a row.
    """

    _columns: str
    _read_key: Callable[[str], TermOrJ]
    _key_cells: Callable[[TermOrJ], Row]

    def __init__(self, counts: dict[TermOrJ, int]) -> None:
        self._counts = counts

    def __getitem__(self, key: Any) -> int:
        if isinstance(key, str):
            try:
                key = self._read_key(key)
            except InputError:
                raise KeyError(key) from None
        return self._counts[key]

    def __iter__(self) -> Iterator[TermOrJ]:
        return iter(self._counts)

    def __len__(self) -> int:
        return len(self._counts)

    def __repr__(self) -> str:
        return "{" + ", ".join(f"{key}: {count}" for key, count in self._counts.items()) + "}"

    def table(self) -> Table:
        """Return the counts as a table, with one row for each key.

        Returns
        -------
        Table
            For terms, the columns are `term`, `l`, `s`, `multiplicity` and `n_terms`. For levels,
            they are `j` and `n_levels`.
        """
        rows = [(*self._key_cells(key), count) for key, count in self._counts.items()]
        return Table(named(self._columns), rows)


def term_cells(term: Term) -> Row:
    """Return the cells of a term for the columns `term`, `l`, `s` and `multiplicity`."""
    return str(term), term.l, term.two_s / 2, term.multiplicity


class Terms(_CountMap[Term]):
    """A read-only mapping from each term that occurs to Q(L,S), the number of times it occurs.

    A key is a `Term`, or text such as "4F". Text that is marked as odd, such as "4F*", is found
    only if the configuration is odd.

    Parameters
    ----------
    counts : dict of Term to int
        The number of times that each term occurs.
    parity : str, optional
        The parity of the configuration, "even" or "odd".

    Examples
    --------
    >>> import termdb
    >>> terms = termdb.compute("3d3").terms
    >>> terms["2D"], terms.get("6S", 0)
    (2, 0)
    """

    _columns = "term l s multiplicity n_terms"
    _read_key = staticmethod(Term.parse)
    _key_cells = staticmethod(term_cells)

    def __init__(self, counts: dict[Term, int], parity: str | None = None) -> None:
        super().__init__(counts)
        self._parity = parity

    def __getitem__(self, key: Any) -> int:
        if isinstance(key, str) and self._parity != "odd" and has_parity_mark(key):
            raise KeyError(key)
        return super().__getitem__(key)


class Levels(_CountMap[Fraction]):
    """A read-only mapping from each J that occurs to Q(J), the number of levels with that J.

    A key is a Fraction, a number such as 1.5, or text such as "3/2".

    Parameters
    ----------
    counts : dict of Fraction to int
        The number of levels with each J.

    Examples
    --------
    >>> import termdb
    >>> levels = termdb.compute("2p3").levels
    >>> levels
    {1/2: 1, 3/2: 3, 5/2: 1}
    >>> levels[1.5], levels["5/2"]
    (3, 1)
    """

    _columns = "j n_levels"
    _read_key = staticmethod(lambda text: Fraction(doubled(text), 2))
    _key_cells = staticmethod(lambda j: (float(j),))
