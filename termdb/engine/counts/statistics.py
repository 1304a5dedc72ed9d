"""Everything that termdb knows of one configuration."""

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
    """The counts of a configuration, or the totals of a superconfiguration.

    Each is worked out when first asked for, unless it was read from a database.
    """

    configuration: Spec

    def __init__(self, configuration: Spec) -> None:
        self.__dict__["configuration"] = configuration

    @classmethod
    def from_stored(cls, configuration: Spec, **known: Any) -> Self:
        """Statistics whose named attributes are given, not computed."""
        statistics = cls(configuration)
        vars(statistics).update(known)
        return statistics

    @property
    def n_electrons(self) -> int:
        return self.configuration.n_electrons

    @property
    def parity(self) -> str | None:
        """`even` or `odd`; None for a superconfiguration, whose members differ."""
        spec = self.configuration
        return spec.parity if isinstance(spec, Configuration) else None

    @lazy
    def n_states(self) -> int:
        return self.configuration.n_states

    @lazy
    def n_terms(self) -> int:
        return int(self.term_grid.sum())

    @lazy
    def n_levels(self) -> int:
        return int(self.level_grid.sum())

    @lazy
    def hund_term(self) -> Term:
        return terms.hund_term(self.term_grid, self.projections.odd)

    @lazy
    def projections(self) -> Projections:
        spec = self.configuration
        if isinstance(spec, Configuration):
            return Projections(projections.quadrant(spec.pattern), spec.n_electrons % 2)
        return Projections(projections.total_quadrant(spec), spec.n_electrons % 2)

    @lazy
    def term_grid(self) -> Counts:
        """Q(L,S) as an array [⌊S⌋, L]."""
        return _read_only(terms.term_counts(self.projections.quadrant))

    @lazy
    def level_grid(self) -> Counts:
        """Q(J) as an array [⌊J⌋]."""
        return _read_only(levels.level_counts(self.term_grid, self.projections.odd))

    @lazy
    def terms(self) -> Terms:
        return Terms(terms.as_terms(self.term_grid, self.projections.odd), self.parity)

    @lazy
    def levels(self) -> Levels:
        return Levels(levels.as_levels(self.level_grid, self.projections.odd))

    def p(self, ml: Half, ms: Half) -> int:
        """P(M_L, M_S): the number of states with these projections."""
        two_ml, two_ms = abs(doubled(ml, "M_L")), abs(doubled(ms, "M_S"))
        return self._cell(self.projections.quadrant, two_ml, two_ms)

    def q(self, l: Half, s: Half) -> int:
        """Q(L, S): the number of terms with these momenta."""
        return self._cell(self.term_grid, doubled(l, "L"), doubled(s, "S"))

    def _cell(self, grid: Counts, two_l: int, two_s: int) -> int:
        on_grid = two_l % 2 == 0 and two_s % 2 == self.projections.odd
        inside = 0 <= two_s // 2 < grid.shape[0] and 0 <= two_l // 2 < grid.shape[1]
        return int(grid[two_s // 2, two_l // 2]) if on_grid and inside else 0

    @lazy
    def _cumulants(self) -> dict[OrderPair, Fraction]:
        """Those known so far."""
        return {}

    def cumulants(self, order: Integer = DEFAULT_ORDER) -> dict[OrderPair, Fraction]:
        """κ_mn for all even m and n with 2 ≤ m + n ≤ order; the odd ones vanish."""
        order = check_order(order)
        wanted = even_orders(order)
        if not self._cumulants.keys() >= set(wanted):
            spec = self.configuration
            if isinstance(spec, Configuration):
                found = cumulants.cumulants(spec.pattern, order)
            else:
                p = self.projections
                found = cumulants.distribution_cumulants(p.quadrant, p.odd, order)
            self._cumulants.update({o: as_fraction(value) for o, value in found.items()})
        return {orders: self._cumulants[orders] for orders in wanted}

    def moments(self, order: Integer = DEFAULT_ORDER) -> dict[OrderPair, Fraction]:
        """μ_mn = ⟨M_L^m M_S^n⟩ for all even m and n with 2 ≤ m + n ≤ order."""
        order = check_order(order)
        found = moments.moments(self.projections.quadrant, self.projections.odd, order)
        return {orders: as_fraction(value) for orders, value in found.items()}

    def cumulant(self, order_l: Integer, order_s: Integer) -> Fraction:
        m, n = _orders(order_l, order_s)
        if m % 2 or n % 2 or m == n == 0:
            return Fraction(0)
        return self.cumulants(m + n)[m, n]

    def moment(self, order_l: Integer, order_s: Integer) -> Fraction:
        m, n = _orders(order_l, order_s)
        if m % 2 or n % 2:
            return Fraction(0)
        return self.moments(m + n)[m, n] if m + n else Fraction(1)

    def cumulant_j(self, order: Integer) -> Fraction:
        """The cumulant of M_J = M_L + M_S."""
        n, _ = _orders(order, 0)
        if n % 2 or not n:
            return Fraction(0)
        return Fraction(cumulants.j_cumulant(self.cumulants(n), n))

    def table(self) -> Table:
        """Its row of `termdb_configurations`."""
        spec = self.configuration
        opened = (
            " ".join(map(str, spec.open_subshells)) if isinstance(spec, Configuration) else None
        )
        row = (str(spec), opened, self.n_electrons, self.parity)
        counts = (self.n_states, self.n_terms, self.n_levels, str(self.hund_term))
        kappas = (float(self.cumulant_j(order)) for order in (2, 4, 6))
        return Table(VIEWS["configurations"], [(*row, *counts, *kappas)])

    def __repr__(self) -> str:
        return (
            f"<Statistics of {self.configuration}: {self.n_states} states, {self.n_terms} terms, "
            f"{self.n_levels} levels>"
        )


def orders_table(values: Mapping[OrderPair, Fraction]) -> Table:
    """Moments or cumulants as rows."""
    rows = [(*orders, as_float(v), format_fraction(v)) for orders, v in values.items()]
    return Table(named("order_l order_s value exact"), rows)


def _read_only(array: Counts) -> Counts:
    array.setflags(write=False)
    return array


def _orders(order_l: Integer, order_s: Integer) -> OrderPair:
    m, n = whole(order_l, "an order"), whole(order_s, "an order")
    if min(m, n) < 0:
        raise InputError(f"an order is a whole number from 0 up, not {min(m, n)}")
    check_order(m + n, "total order", lowest=0)
    return m, n
