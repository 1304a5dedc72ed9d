"""The views' rows, selected from the base tables so that counts past 2^63 stay exact on SQLite."""

from collections.abc import Callable
from typing import Any, NamedTuple

from sqlalchemy import (
    ColumnElement,
    Double,
    FromClause,
    Integer,
    Subquery,
    Table,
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

from termdb.db.tables.models import (
    arrays,
    configurations,
    cumulants,
    history,
    ions,
    levels,
    members,
    observed,
    patterns,
    projections,
    sources,
    terms,
)
from termdb.notation.momentum import LETTERS

SelectStatement = Any  # SQLAlchemy 2.0 and 2.1 give Select different type parameters.


class _ViewQuery(NamedTuple):
    """The statement that selects a view's rows.

    A row belongs to a collection if its configuration in each of `configuration_tables` does.
    """

    statement: SelectStatement
    configuration_tables: tuple[FromClause, ...] = (configurations,)


def in_collection(configuration: FromClause, collection: str | None) -> ColumnElement[bool]:
    """Build the condition that a configuration is a member. With no collection, all pass."""
    if collection is None:
        return true()
    member = members.alias()
    return exists().where(
        member.c.configuration_id == configuration.c.id, member.c.collection == collection
    )


def view_rows(view: str, collection: str | None = None) -> SelectStatement:
    """Select a view's rows, or a collection's part of them, in one order on both back ends."""
    statement, configuration_tables = _VIEWS[view]()
    if collection is None:
        return statement
    if view == "collections":
        return statement.where(members.c.collection == collection)
    if view in ("sources", "history"):
        lists = sources if view == "sources" else history
        has_level_in_collection = exists().where(
            observed.c.source == lists.c.source,
            observed.c.ion == lists.c.ion,
            observed.c.configuration_id == configurations.c.id,
            in_collection(configurations, collection),
        )
        return statement.where(has_level_in_collection)
    return statement.where(*(in_collection(table, collection) for table in configuration_tables))


def _half(doubled: Any) -> Any:
    return cast(doubled, Double) * 0.5


def _by_configuration(table: Table, columns: list[Any], order: list[Any]) -> SelectStatement:
    """Select each configuration with these columns from its pattern's rows in the table."""
    joined = configurations.join(table, table.c.pattern_id == configurations.c.pattern_id)
    return (
        select(configurations.c.configuration, *columns)
        .select_from(joined)
        .order_by(configurations.c.configuration, *order)
    )


def _configurations() -> _ViewQuery:
    statement = select(
        *configurations.c["configuration", "open_subshells", "n_electrons", "parity"],
        *patterns.c["n_states", "n_terms", "n_levels", "hund_term"],
        *patterns.c["kappa2_j", "kappa4_j", "kappa6_j"],
    )
    statement = statement.select_from(configurations.join(patterns))
    return _ViewQuery(statement.order_by(configurations.c.configuration))


def _signs() -> Subquery:
    """Build a table whose column `sign` holds 1 and -1."""
    plus = select(literal_column("1", Integer).label("sign"))
    minus = select(literal_column("-1", Integer).label("sign"))
    return union_all(plus, minus).alias()


def _projections() -> _ViewQuery:
    # Only one quadrant is stored. Each positive projection is also given with a minus sign.
    ml_signs = _signs()
    ms_signs = _signs()
    ml = projections.c.ml * ml_signs.c.sign
    two_ms = projections.c.two_ms * ms_signs.c.sign
    columns = [ml, _half(two_ms), projections.c.n_states]
    statement = _by_configuration(projections, columns, order=[two_ms, ml])
    # SQLite never reorders an outer join, which keeps the signs in the innermost loops.
    statement = statement.outerjoin(ml_signs, (projections.c.ml > 0) | (ml_signs.c.sign == 1))
    statement = statement.outerjoin(ms_signs, (projections.c.two_ms > 0) | (ms_signs.c.sign == 1))
    return _ViewQuery(statement)


def _terms() -> _ViewQuery:
    l = terms.c.l
    letter = case(
        (l < len(LETTERS), func.substr(LETTERS.upper(), l + 1, 1, type_=Text)),
        else_="[" + cast(l, Text) + "]",
    )
    multiplicity = terms.c.two_s + 1
    symbol = cast(multiplicity, Text) + letter
    columns = [symbol, l, _half(terms.c.two_s), multiplicity, terms.c.n_terms]
    return _ViewQuery(_by_configuration(terms, columns, order=[terms.c.two_s, l]))


def _levels() -> _ViewQuery:
    columns = [_half(levels.c.two_j), levels.c.n_levels]
    return _ViewQuery(_by_configuration(levels, columns, order=[levels.c.two_j]))


def _cumulants() -> _ViewQuery:
    columns = list(cumulants.c["order_l", "order_s", "value", "exact"])
    order = [cumulants.c.order_l + cumulants.c.order_s, cumulants.c.order_s]
    return _ViewQuery(_by_configuration(cumulants, columns, order))


def _ions() -> _ViewQuery:
    statement = select(
        *ions.c["ion", "atomic_number", "charge"],
        configurations.c.configuration,
        ions.c.ground_level,
    )
    statement = statement.select_from(ions.join(configurations))
    return _ViewQuery(statement.order_by(ions.c.atomic_number, ions.c.charge))


def _collections() -> _ViewQuery:
    keys = [members.c.collection, configurations.c.configuration]
    statement = select(*keys, members.c.added_by, members.c.added_at)
    return _ViewQuery(statement.select_from(members.join(configurations)).order_by(*keys))


def _arrays() -> _ViewQuery:
    side_a = configurations.alias("a")
    side_b = configurations.alias("b")
    joined = side_a.join(arrays, arrays.c.a_id == side_a.c.id)
    joined = joined.join(side_b, side_b.c.id == arrays.c.b_id)
    keys = [side_a.c.configuration, side_b.c.configuration, arrays.c.multipole]
    statement = select(*keys, *arrays.c["n_lines", "n_multiplets", "estimate"])
    return _ViewQuery(statement.select_from(joined).order_by(*keys), (side_a, side_b))


def _sources() -> _ViewQuery:
    statement = select(*sources.c["source", "ion", "n_levels", "added_by", "added_at"])
    return _ViewQuery(statement.order_by(sources.c.source, sources.c.ion), ())


def _observed() -> _ViewQuery:
    statement = select(
        *observed.c["source", "ion", "line"],
        configurations.c.configuration,
        *observed.c["parentage", "term"],
        _half(observed.c.two_j),
        *observed.c["energy", "energy_text", "unit"],
    )
    statement = statement.select_from(observed.outerjoin(configurations))
    return _ViewQuery(statement.order_by(*observed.primary_key))


def _energies() -> _ViewQuery:
    statement = select(
        *observed.c["source", "ion", "line"],
        configurations.c.configuration,
        *observed.c["standard_parentage", "standard_term"],
        _half(observed.c.two_j),
        *observed.c["parity", "energy_cm", "uncertainty_cm", "origin"],
        *observed.c["unknown_offset", "doubtful", "extra"],
    )
    statement = statement.select_from(observed.outerjoin(configurations))
    return _ViewQuery(statement.order_by(*observed.primary_key))


def _history() -> _ViewQuery:
    statement = select(
        *history.c["source", "ion", "version", "action", "n_levels"],
        *history.c["file", "sha256", "message", "changed_by", "changed_at"],
    )
    return _ViewQuery(statement.order_by(*history.primary_key), ())


def _coverage() -> _ViewQuery:
    # Two kinds of row are stacked and then grouped: one for each J that a listed configuration
    # has, and one for each level in a list. So a J that is on only one side still gets its row.
    zero = literal_column("0", Integer)
    one = literal_column("1", Integer)
    list_and_configuration = observed.c["source", "ion", "configuration_id"]
    listed = select(*list_and_configuration).distinct().subquery()
    existing = select(listed, levels.c.two_j, zero.label("n_found"), levels.c.n_levels).where(
        configurations.c.id == listed.c.configuration_id,
        levels.c.pattern_id == configurations.c.pattern_id,
    )
    found = select(*list_and_configuration, observed.c.two_j, one, zero).where(
        observed.c.two_j >= 0
    )
    stacked = union_all(existing, found).subquery()

    names = [stacked.c.source, stacked.c.ion, configurations.c.configuration]
    two_j = stacked.c.two_j
    statement = (
        select(*names, _half(two_j), func.sum(stacked.c.n_found), func.max(stacked.c.n_levels))
        .select_from(
            stacked.join(configurations, configurations.c.id == stacked.c.configuration_id)
        )
        .group_by(*names, two_j)
        .order_by(*names, two_j)
    )
    return _ViewQuery(statement)


_VIEWS: dict[str, Callable[[], _ViewQuery]] = {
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
    "energies": _energies,
    "history": _history,
}
