"""The class that holds all the counts of one configuration."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Self

from termdb.common.columns import VIEWS, named
from termdb.common.integers import Integer, whole
from termdb.common.limits import DEFAULT_ORDER, check_order
from termdb.common.table import Table
from termdb.engine.counts import cumulants, levels, moments, projections, terms
from termdb.engine.counts.lazy import lazy
from termdb.engine.counts.moments import (
    OrderPair,
    as_float,
    as_fraction,
    even_orders,
    format_fraction,
)
from termdb.engine.counts.results import Levels, Projections, Tabular, Terms
from termdb.engine.packing import Counts
from termdb.errors import InputError
from termdb.notation import Configuration, Spec, Term
from termdb.notation.momentum import Half, doubled


@dataclass(frozen=True, repr=False, init=False)
class Statistics(Tabular):
    """The counts of a configuration, or their sums over the members of a superconfiguration.

    `termdb.compute` makes one from text. Each count is computed when it is first used, unless it
    was read from a database.

    Attributes
    ----------
    configuration : Configuration or Superconfiguration
        The configuration that is counted.

    Examples
    --------
    >>> import termdb
    >>> counts = termdb.compute("2p2")
    >>> counts
    <Statistics of 2p2: 15 states, 3 terms, 5 levels>
    >>> counts.terms
    {1S: 1, 1D: 1, 3P: 1}
    >>> counts.p(ml=0, ms=0), counts.q(l=1, s=1)
    (3, 1)
    >>> counts.cumulant_j(2)
    Fraction(22, 15)
    """

    configuration: Spec

    def __init__(self, configuration: Spec) -> None:
        # This is several times faster than the `__init__` that a frozen dataclass generates.
        self.__dict__["configuration"] = configuration

    @classmethod
    def from_stored(cls, configuration: Spec, **known: Any) -> Self:
        """Make statistics from counts that are already known, such as those in a database.

        Parameters
        ----------
        configuration : Configuration or Superconfiguration
            The configuration that is counted.
        **known
            Values of attributes, such as `n_levels=5`. They are not checked.

        Returns
        -------
        Statistics
            Statistics that return the known values, and compute all the others.
        """
        statistics = cls(configuration)
        vars(statistics).update(known)
        return statistics

    @property
    def n_electrons(self) -> int:
        """The number of electrons, including those in the closed subshells that are written."""
        return self.configuration.n_electrons

    @property
    def parity(self) -> str | None:
        """The parity, "even" or "odd". It is None for a superconfiguration."""
        if isinstance(self.configuration, Configuration):
            return self.configuration.parity
        return None

    @lazy
    def n_states(self) -> int:
        """The number of states, which is also the statistical weight g."""
        return self.configuration.n_states

    @lazy
    def n_terms(self) -> int:
        """The number of LS terms. A term that occurs several times is counted each time."""
        return int(self.term_grid.sum())

    @lazy
    def n_levels(self) -> int:
        """The number of fine-structure levels."""
        return int(self.level_grid.sum())

    @lazy
    def hund_term(self) -> Term:
        """The term that Hund's rules put lowest: it has the largest S, and then the largest L."""
        return terms.hund_term(self.term_grid, self.projections.odd)

    @lazy
    def projections(self) -> Projections:
        """The distribution P(M_L, M_S): the number of states with each pair of projections."""
        configuration = self.configuration
        if isinstance(configuration, Configuration):
            quadrant = projections.quadrant(configuration.pattern)
        else:
            quadrant = projections.total_quadrant(configuration)
        return Projections(quadrant, configuration.n_electrons % 2)

    @lazy
    def term_grid(self) -> Counts:
        """The number of terms Q(L,S), as a read-only array with the indices [⌊S⌋, L]."""
        return _read_only(terms.term_counts(self.projections.quadrant))

    @lazy
    def level_grid(self) -> Counts:
        """The number of levels Q(J), as a read-only array with the index ⌊J⌋."""
        return _read_only(levels.level_counts(self.term_grid, self.projections.odd))

    @lazy
    def terms(self) -> Terms:
        """The number of terms Q(L,S), as a mapping from each term that occurs."""
        return Terms(terms.as_terms(self.term_grid, self.projections.odd), self.parity)

    @lazy
    def levels(self) -> Levels:
        """The number of levels Q(J), as a mapping from each J that occurs."""
        return Levels(levels.as_levels(self.level_grid, self.projections.odd))

    def p(self, ml: Half, ms: Half) -> int:
        """Return P(M_L, M_S), the number of states with these projections.

        Parameters
        ----------
        ml, ms : int, float, Fraction or str
            The projections M_L and M_S, such as -2, 0.5 or "1/2".

        Returns
        -------
        int
            The number of states. It is 0 for projections that do not occur.

        Raises
        ------
        InputError
            If a projection is not a multiple of 1/2.
        """
        two_ml = abs(doubled(ml, "M_L"))
        two_ms = abs(doubled(ms, "M_S"))
        return self._cell(self.projections.quadrant, two_ml, two_ms)

    def q(self, l: Half, s: Half) -> int:
        """Return Q(L, S), the number of terms with these angular momenta.

        Parameters
        ----------
        l, s : int, float, Fraction or str
            The total orbital momentum L and the total spin S, such as 2, 0.5 or "1/2".

        Returns
        -------
        int
            The number of terms. It is 0 for a term that does not occur.

        Raises
        ------
        InputError
            If a momentum is not a multiple of 1/2.
        """
        return self._cell(self.term_grid, doubled(l, "L"), doubled(s, "S"))

    def _cell(self, grid: Counts, two_l: int, two_s: int) -> int:
        """Return one cell of P or Q, or 0 for a point that is not on the grid."""
        if two_l % 2 != 0 or two_s % 2 != self.projections.odd:
            return 0
        n_spins, n_ls = grid.shape
        if 0 <= two_s // 2 < n_spins and 0 <= two_l // 2 < n_ls:
            return int(grid[two_s // 2, two_l // 2])
        return 0

    @lazy
    def _cumulants(self) -> dict[OrderPair, Fraction]:
        """The cumulants that have been computed, or read from a database, so far."""
        return {}

    def cumulants(self, order: Integer = DEFAULT_ORDER) -> dict[OrderPair, Fraction]:
        """Return the exact cumulants κ_mn of (M_L, M_S), up to a total order.

        Parameters
        ----------
        order : int, default 8
            The highest total order m + n.

        Returns
        -------
        dict of (int, int) to Fraction
            κ_mn for all even m and n with 2 ≤ m + n ≤ `order`. Those of odd order are zero.

        Raises
        ------
        InputError
            If the order is below 2.
        LimitError
            If the order is above 100.
        """
        order = check_order(order)
        wanted = even_orders(order)
        if not self._cumulants.keys() >= set(wanted):
            if isinstance(self.configuration, Configuration):
                computed = cumulants.cumulants(self.configuration.pattern, order)
            else:
                # The subshells of a superconfiguration are not independent, so theirs do not add.
                p = self.projections
                computed = cumulants.distribution_cumulants(p.quadrant, p.odd, order)
            for orders, value in computed.items():
                self._cumulants[orders] = as_fraction(value)
        return {orders: self._cumulants[orders] for orders in wanted}

    def moments(self, order: Integer = DEFAULT_ORDER) -> dict[OrderPair, Fraction]:
        """Return the exact moments μ_mn = ⟨M_L^m M_S^n⟩, up to a total order.

        Parameters
        ----------
        order : int, default 8
            The highest total order m + n.

        Returns
        -------
        dict of (int, int) to Fraction
            μ_mn for all even m and n with 2 ≤ m + n ≤ `order`. Those of odd order are zero.

        Raises
        ------
        InputError
            If the order is below 2.
        LimitError
            If the order is above 100.
        """
        order = check_order(order)
        computed = moments.moments(self.projections.quadrant, self.projections.odd, order)
        return {orders: as_fraction(value) for orders, value in computed.items()}

    def cumulant(self, order_l: Integer, order_s: Integer) -> Fraction:
        """Return one exact cumulant κ_mn of (M_L, M_S).

        Parameters
        ----------
        order_l, order_s : int
            The order m in M_L, and the order n in M_S.

        Returns
        -------
        Fraction
            The cumulant. It is 0 if either order is odd, or if both are 0.

        Raises
        ------
        InputError
            If an order is negative.
        LimitError
            If the sum of the orders is above 100.
        """
        m, n = _check_orders(order_l, order_s)
        if m % 2 or n % 2 or m == n == 0:
            return Fraction(0)
        return self.cumulants(m + n)[m, n]

    def moment(self, order_l: Integer, order_s: Integer) -> Fraction:
        """Return one exact moment μ_mn = ⟨M_L^m M_S^n⟩.

        Parameters
        ----------
        order_l, order_s : int
            The order m in M_L, and the order n in M_S.

        Returns
        -------
        Fraction
            The moment. It is 0 if either order is odd, and 1 if both are 0.

        Raises
        ------
        InputError
            If an order is negative.
        LimitError
            If the sum of the orders is above 100.
        """
        m, n = _check_orders(order_l, order_s)
        if m % 2 or n % 2:
            return Fraction(0)
        if m == n == 0:
            return Fraction(1)
        return self.moments(m + n)[m, n]

    def cumulant_j(self, order: Integer) -> Fraction:
        """Return one exact cumulant of M_J = M_L + M_S.

        Parameters
        ----------
        order : int
            The order of the cumulant. Order 2 is the variance.

        Returns
        -------
        Fraction
            The cumulant. It is 0 if the order is odd or 0.

        Raises
        ------
        InputError
            If the order is negative.
        LimitError
            If the order is above 100.
        """
        n, _ = _check_orders(order, 0)
        if n % 2 or n == 0:
            return Fraction(0)
        return Fraction(cumulants.j_cumulant(self.cumulants(n), n))

    def table(self) -> Table:
        """Return the totals as a table.

        Returns
        -------
        Table
            One row, with the columns of the view `termdb_configurations`.
        """
        open_subshells = None
        if isinstance(self.configuration, Configuration):
            open_subshells = " ".join(map(str, self.configuration.open_subshells))
        description = (str(self.configuration), open_subshells, self.n_electrons, self.parity)
        counts = (self.n_states, self.n_terms, self.n_levels, str(self.hund_term))
        kappas = [float(self.cumulant_j(order)) for order in (2, 4, 6)]
        return Table(VIEWS["configurations"], [(*description, *counts, *kappas)])

    def __repr__(self) -> str:
        return (
            f"<Statistics of {self.configuration}: {self.n_states} states, {self.n_terms} terms, "
            f"{self.n_levels} levels>"
        )


def orders_table(values: Mapping[OrderPair, Fraction]) -> Table:
    """Return moments or cumulants as a table that has each one as a float and as a fraction."""
    rows = [(*orders, as_float(value), format_fraction(value)) for orders, value in values.items()]
    return Table(named("order_l order_s value exact"), rows)


def _read_only(array: Counts) -> Counts:
    array.setflags(write=False)
    return array


def _check_orders(order_l: Integer, order_s: Integer) -> OrderPair:
    """Return the two orders as Python integers, and refuse them if they are out of range."""
    m = whole(order_l, "an order")
    n = whole(order_s, "an order")
    if min(m, n) < 0:
        raise InputError(f"an order is a whole number from 0 up, not {min(m, n)}")
    check_order(m + n, "total order", lowest=0)
    return m, n
