"""The views' rows, selected from the base tables so that counts past 2^63 stay exact on SQLite."""

from collections.abc import Callable
from typing import Any

from sqlalchemy import (
    ColumnElement,
    Double,
    FromClause,
    Integer,
    Text,
    case,
    cast,
    exists,
    func,
    literal_column,
    select,
    true,
    union_all,
)

from termdb.db.tables import models
from termdb.notation.momentum import LETTERS

Query = Any  # SQLAlchemy 2.0 and 2.1 give Select different type parameters.

c, p = models.configurations, models.patterns


def in_collection(configuration: FromClause, collection: str | None) -> ColumnElement[bool]:
    """With no collection, every configuration passes."""
    if collection is None:
        return true()
    m = models.members.alias()
    return exists().where(m.c.configuration_id == configuration.c.id, m.c.collection == collection)


def view_rows(view: str, collection: str | None = None) -> Query:
    """In an order that is the same on both back ends."""
    statement, sides = _VIEWS[view]()
    if collection is None:
        return statement
    if view == "collections":
        return statement.where(models.members.c.collection == collection)
    if view == "sources":
        s, o = models.sources, models.observed
        its = o.c.source == s.c.source, o.c.ion == s.c.ion, o.c.configuration_id == c.c.id
        return statement.where(exists().where(*its, in_collection(c, collection)))
    return statement.where(*(in_collection(side, collection) for side in sides))


_Built = tuple[Query, list[FromClause]]


def _half(doubled: Any) -> Any:
    return cast(doubled, Double) * 0.5


def _of_pattern(table: Any, columns: list[Any], order: list[Any]) -> Any:
    joined = c.join(table, table.c.pattern_id == c.c.pattern_id)
    return (
        select(c.c.configuration, *columns).select_from(joined).order_by(c.c.configuration, *order)
    )


def _configurations() -> _Built:
    own = c.c["configuration", "open_subshells", "n_electrons", "parity"]
    counts = p.c["n_states", "n_terms", "n_levels", "hund_term", "kappa2_j", "kappa4_j", "kappa6_j"]
    return select(*own, *counts).select_from(c.join(p)).order_by(c.c.configuration), [c]


def _projections() -> _Built:
    v = models.projections
    a, b = (
        union_all(*(select(literal_column(s, Integer).label("sign")) for s in ("1", "-1"))).alias()
        for _ in range(2)
    )
    ml, two_ms = v.c.ml * a.c.sign, v.c.two_ms * b.c.sign
    statement = _of_pattern(v, [ml, _half(two_ms), v.c.n_states], [two_ms, ml])
    mirrored = ((v.c.ml > 0) | (a.c.sign == 1), (v.c.two_ms > 0) | (b.c.sign == 1))
    # SQLite never reorders an outer join, which keeps the signs in the innermost loops.
    return statement.outerjoin(a, mirrored[0]).outerjoin(b, mirrored[1]), [c]


def _terms() -> _Built:
    v = models.terms
    symbol = case(
        (v.c.l < len(LETTERS), func.substr(LETTERS.upper(), v.c.l + 1, 1, type_=Text)),
        else_="[" + cast(v.c.l, Text) + "]",
    )
    multiplicity = v.c.two_s + 1
    columns = [
        cast(multiplicity, Text) + symbol,
        v.c.l,
        _half(v.c.two_s),
        multiplicity,
        v.c.n_terms,
    ]
    return _of_pattern(v, columns, [v.c.two_s, v.c.l]), [c]


def _levels() -> _Built:
    v = models.levels
    return _of_pattern(v, [_half(v.c.two_j), v.c.n_levels], [v.c.two_j]), [c]


def _cumulants() -> _Built:
    v = models.cumulants
    columns = list(v.c["order_l", "order_s", "value", "exact"])
    return _of_pattern(v, columns, [v.c.order_l + v.c.order_s, v.c.order_s]), [c]


def _ions() -> _Built:
    i = models.ions
    columns = [i.c.ion, i.c.atomic_number, i.c.charge, c.c.configuration, i.c.ground_level]
    return select(*columns).select_from(i.join(c)).order_by(i.c.atomic_number, i.c.charge), [c]


def _collections() -> _Built:
    m = models.members
    columns = [m.c.collection, c.c.configuration, m.c.added_by, m.c.added_at]
    return select(*columns).select_from(m.join(c)).order_by(*columns[:2]), [c]


def _arrays() -> _Built:
    v, a, b = models.arrays, c.alias("a"), c.alias("b")
    keys = [a.c.configuration, b.c.configuration, v.c.multipole]
    joined = a.join(v, v.c.a_id == a.c.id).join(b, b.c.id == v.c.b_id)
    counts = v.c["n_lines", "n_multiplets", "estimate"]
    return select(*keys, *counts).select_from(joined).order_by(*keys), [a, b]


def _sources() -> _Built:
    s = models.sources
    columns = s.c["source", "ion", "n_levels", "added_by", "added_at"]
    return select(*columns).order_by(s.c.source, s.c.ion), []


def _observed() -> _Built:
    o = models.observed
    label = *o.c["source", "ion", "line"], c.c.configuration, *o.c["parentage", "term"]
    statement = select(*label, _half(o.c.two_j), *o.c["energy", "energy_text", "unit"])
    return statement.select_from(o.outerjoin(c)).order_by(*o.primary_key), [c]


def _coverage() -> _Built:
    o, v = models.observed, models.levels
    listed = o.c["source", "ion", "configuration_id"]
    zero, one = (literal_column(digit, Integer) for digit in "01")
    d = select(*listed).distinct().subquery()
    existing = select(d, v.c.two_j, zero.label("n_found"), v.c.n_levels).where(
        c.c.id == d.c.configuration_id, v.c.pattern_id == c.c.pattern_id
    )
    u = union_all(existing, select(*listed, o.c.two_j, one, zero).where(o.c.two_j >= 0)).subquery()
    keys = u.c.source, u.c.ion, c.c.configuration, u.c.two_j
    statement = select(*keys[:3], _half(u.c.two_j), func.sum(u.c.n_found), func.max(u.c.n_levels))
    joined = u.join(c, c.c.id == u.c.configuration_id)
    return statement.select_from(joined).group_by(*keys).order_by(*keys), [c]


_VIEWS: dict[str, Callable[[], _Built]] = {
    "configurations": _configurations,
    "projections": _projections,
    "terms": _terms,
    "levels": _levels,
    "cumulants": _cumulants,
    "ions": _ions,
    "collections": _collections,
    "arrays": _arrays,
    "sources": _sources,
    "observed": _observed,
    "coverage": _coverage,
}
