"""Stored rows as they are, for `verify` and `copy`, and the writes that mend them."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from itertools import islice, repeat
from operator import itemgetter
from typing import Any

from sqlalchemy import BigInteger, Table, Text, cast, exists, func, literal, select

from termdb.common.iteration import chunks
from termdb.common.limits import DEFAULT_ORDER, MAX_ORDER
from termdb.common.table import Row
from termdb.db.backends import Transaction
from termdb.db.counts import writer
from termdb.db.maintenance.removal import delete_unused_patterns
from termdb.db.tables import models
from termdb.db.tables.exact import in_collection
from termdb.db.tables.types import Count
from termdb.notation.configuration import is_canonical
from termdb.notation.ion import Ion

c, p = models.configurations, models.patterns

# Each column that points at a row of another table.
_LINKS = [
    *((table.c.pattern_id, p.c.id) for table in models.PATTERN_TABLES),
    (models.partners.c.a_id, c.c.id),
    (models.arrays.c.a_id, c.c.id),
    (models.members.c.configuration_id, c.c.id),
    (models.ions.c.configuration_id, c.c.id),
]


def pattern_ids(tx: Transaction) -> list[int]:
    return tx.column(select(p.c.id).order_by(p.c.id))


def count_configurations(tx: Transaction) -> int:
    return int(tx.column(select(func.count()).select_from(c))[0])


def has_arrays(tx: Transaction) -> bool:
    return bool(tx.column(select(models.arrays.c.a_id).limit(1)))


def patterns_with_rows(
    tx: Transaction, ids: Collection[int]
) -> list[tuple[Row, str | None, list[list[Row]]]]:
    """Each pattern's row, a configuration that has it, and its rows in each of PATTERN_TABLES."""
    tables = [_grouped(tx, table, ids) for table in models.PATTERN_TABLES]
    example = select(func.min(c.c.configuration)).where(c.c.pattern_id == p.c.id)
    rows = tx.fetch(select(p, example.scalar_subquery()).where(tx.among(p.c.id, ids)))
    return [(row[:-1], row[-1], [table[row[0]] for table in tables]) for row in rows]


def _grouped(tx: Transaction, table: Table, ids: Collection[int]) -> dict[int, list[Row]]:
    """The rows by their first column, and without it, in order of the key."""
    first, *rest = table.c
    wanted = tx.among(first, ids)
    sizes = tx.fetch(select(first, func.count()).where(wanted).group_by(first).order_by(first))
    # The driver's own tuples: SQLAlchemy's rows would cost more than all the checks on them.
    with tx.connection.execute(select(*rest).where(wanted).order_by(*table.primary_key)) as result:
        rows = iter(_with_exact_counts(tx, rest, result.cursor.fetchall()))
    return defaultdict(list, {key: list(islice(rows, size)) for key, size in sizes})


def _with_exact_counts(tx: Transaction, columns: list[Any], rows: Sequence[Row]) -> Iterable[Row]:
    inexact = [
        i
        for i, column in enumerate(columns)
        if isinstance(column.type, Count) and set(map(type, map(itemgetter(i), rows))) != {int}
    ]
    if not inexact:
        return rows
    cells = [map(itemgetter(i), rows) for i in range(len(columns))]
    for i in inexact:
        exact = columns[i].type.process_result_value
        cells[i] = map(exact, cells[i], repeat(tx.connection.dialect))
    return zip(*cells, strict=True)


def configurations_after(tx: Transaction, after: int | None, limit: int) -> list[Row]:
    """Whole rows in order of id, each followed by its pattern's spelling, or None."""
    statement = select(c, p.c.pattern).select_from(c.outerjoin(p)).order_by(c.c.id).limit(limit)
    return tx.fetch(statement if after is None else statement.where(c.c.id > after))


def names(tx: Transaction, ids: Collection[Any]) -> dict[int, str]:
    wanted = [i for i in ids if isinstance(i, int) and abs(i) < 2**31]
    return dict(tx.fetch(select(c.c.id, c.c.configuration).where(tx.among(c.c.id, wanted))))


def arrays_of(
    tx: Transaction, a_ids: Collection[int]
) -> tuple[dict[int, list[Row]], dict[int, list[Row]]]:
    """The rows of arrays, and of lists of partners, by the id of configuration a."""
    return _grouped(tx, models.arrays, a_ids), _grouped(tx, models.partners, a_ids)


def _dangling(column: Any, target: Any) -> Any:
    return ~exists().where(target == column)


def orphans(tx: Transaction) -> list[tuple[str, Any, str | None]]:
    """(table, id, a configuration that the rows name) wherever rows point at nothing."""
    found: list[tuple[str, Any, str | None]] = []
    for column, target in _LINKS:
        ids = select(column.label("id")).distinct().subquery()
        for lost in tx.column(select(ids.c.id).where(_dangling(ids.c.id, target))):
            name = None
            if column.table is models.arrays:
                partner = select(c.c.configuration).where(c.c.id == models.arrays.c.b_id)
                name = next(iter(tx.column(partner.where(column == lost).limit(1))), None)
            found.append((column.table.name, lost, name))
    return found


def ions_with_electrons(tx: Transaction) -> list[Row]:
    """(ion, Z − charge, configuration)."""
    i = models.ions
    columns = i.c.ion, i.c.atomic_number - i.c.charge, c.c.configuration
    return tx.fetch(select(*columns).select_from(i.join(c)))


def rewrite_ion(tx: Transaction, ion: Ion) -> None:
    """In place, since level lists and hosts' rows may refer to it."""
    writer.write_ions(tx, [ion])
    row = {
        "atomic_number": ion.atomic_number,
        "charge": ion.charge,
        "configuration_id": writer.configuration_ids(tx, {ion.configuration})[ion.configuration],
        "ground_level": ion.ground_level,
    }
    tx.connection.execute(models.ions.update().where(models.ions.c.ion == ion.name).values(row))


def _delete_orphans(tx: Transaction) -> None:
    for column, target in _LINKS:
        tx.connection.execute(column.table.delete().where(_dangling(column, target)))


def rebuild(tx: Transaction, damaged: Collection[int], configuration_ids: Collection[int]) -> None:
    """Delete orphans, and compute afresh these patterns and these configurations' columns."""
    # Giving up its spelling lets a sound pattern take the place of a damaged one.
    retired = literal("damaged ") + cast(p.c.id, Text)
    tx.connection.execute(p.update().where(tx.among(p.c.id, damaged)).values(pattern=retired))
    affected = tx.among(c.c.pattern_id, damaged) | tx.among(c.c.id, configuration_ids)
    old: dict[str, Any] = dict(tx.fetch(select(c.c.configuration, c.c.pattern_id).where(affected)))
    former = {i for i in old.values() if isinstance(i, int)}
    orders = _cumulant_orders(tx, former)
    _delete_orphans(tx)
    for some in chunks(filter(is_canonical, old), 500):
        rows = writer.batch_of(some).configurations
        ids = writer.ensure_patterns(tx, {row[-1] for row in rows})
        for name, opened, electrons, parity, key in rows:
            values = {"open_subshells": opened, "n_electrons": electrons, "parity": parity}
            update = c.update().where(c.c.configuration == name)
            tx.connection.execute(update.values(**values, pattern_id=ids[key]))
            if (order := orders.get(old[name], 0)) > DEFAULT_ORDER:
                writer.extend_cumulants(tx, {key: writer.cumulant_rows(key, order)}, order)
    delete_unused_patterns(tx, former.union(damaged))


def _cumulant_orders(tx: Transaction, ids: Collection[int]) -> Mapping[int, int]:
    """The highest order of which a pattern has several rows: one stray row does not count."""
    k = models.cumulants
    total = cast(k.c.order_l, BigInteger) + k.c.order_s
    statement = select(k.c.pattern_id, total).where(
        tx.among(k.c.pattern_id, ids), total <= MAX_ORDER
    )
    grouped = statement.group_by(k.c.pattern_id, total).having(func.count() > 1).order_by(total)
    return dict(tx.fetch(grouped))


def delete_arrays(tx: Transaction, a_ids: Collection[int]) -> None:
    for table in (models.arrays, models.partners):
        tx.connection.execute(table.delete().where(tx.among(table.c.a_id, a_ids)))


def stream_names(tx: Transaction, collection: str | None, above_order: int = 0) -> Iterator[Row]:
    """(configuration, cumulant order), in the order in which they were stored."""
    statement = (
        select(c.c.configuration, p.c.cumulant_order).select_from(c.outerjoin(p)).order_by(c.c.id)
    )
    if above_order:
        statement = statement.where(p.c.cumulant_order.between(above_order + 1, MAX_ORDER))
    statement = statement.where(in_collection(c, collection))
    return tx.stream(statement)


def measure_names(tx: Transaction, collection: str | None) -> tuple[int, int]:
    """How many configurations there are, and the length of the longest spelling."""
    statement = select(func.count(), func.max(func.length(c.c.configuration)))
    statement = statement.where(in_collection(c, collection))
    count, longest = tx.fetch(statement)[0]
    return count, longest or 0
