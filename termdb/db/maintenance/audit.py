"""Read the stored rows as they are, for `verify` and `copy`, and repair damaged ones.

Nothing here trusts a cell: it may have the wrong type, or point at a row that is gone.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from itertools import islice, repeat
from operator import itemgetter
from typing import Any, NamedTuple

from sqlalchemy import BigInteger, ColumnElement, Table, Text, cast, exists, func, literal, select

from termdb.common.iteration import chunks
from termdb.common.limits import DEFAULT_ORDER, MAX_ORDER
from termdb.common.table import Row
from termdb.db.backends import Transaction
from termdb.db.counts import writer
from termdb.db.maintenance.removal import delete_unused_patterns
from termdb.db.tables import models
from termdb.db.tables.exact import in_collection
from termdb.db.tables.models import configurations, patterns
from termdb.db.tables.types import Count
from termdb.notation.configuration import is_canonical
from termdb.notation.ion import Ion

_REBUILT_AT_ONCE = 500

# Each pair is a column that points at a row of another table, and the id column there.
_LINKS = [
    *((table.c.pattern_id, patterns.c.id) for table in models.PATTERN_TABLES),
    (models.partners.c.a_id, configurations.c.id),
    (models.arrays.c.a_id, configurations.c.id),
    (models.members.c.configuration_id, configurations.c.id),
    (models.ions.c.configuration_id, configurations.c.id),
]


class PatternWithRows(NamedTuple):
    """A pattern's own row, a configuration that has it, and its rows in each of PATTERN_TABLES."""

    row: Row
    example: str | None
    tables: list[list[Row]]


class OrphanRows(NamedTuple):
    """Rows of a table that point at an id which is gone, and a configuration that they name."""

    table: str
    lost_id: Any
    configuration: str | None


class IonElectrons(NamedTuple):
    """A stored ion, the electrons that its charge gives it, and its stored configuration."""

    ion: str
    n_electrons: Any
    configuration: str


class NameTotals(NamedTuple):
    """The number of configurations, and the length of the longest one's spelling."""

    n_configurations: int
    longest: int


def pattern_ids(tx: Transaction) -> list[int]:
    """Return the ids of all patterns, in order."""
    return tx.column(select(patterns.c.id).order_by(patterns.c.id))


def count_configurations(tx: Transaction) -> int:
    """Return the number of stored configurations."""
    return tx.connection.execute(select(func.count()).select_from(configurations)).scalar_one()


def has_arrays(tx: Transaction) -> bool:
    """Return whether any transition array is stored."""
    return bool(tx.column(select(models.arrays.c.a_id).limit(1)))


def patterns_with_rows(tx: Transaction, ids: Collection[int]) -> list[PatternWithRows]:
    """Return all that is stored for these patterns."""
    rows_by_table = [_grouped(tx, table, ids) for table in models.PATTERN_TABLES]
    first_configuration = (
        select(func.min(configurations.c.configuration))
        .where(configurations.c.pattern_id == patterns.c.id)
        .scalar_subquery()
    )
    statement = select(patterns, first_configuration).where(tx.among(patterns.c.id, ids))
    found = []
    for pattern_id, *cells, example in tx.fetch(statement):
        tables = [rows[pattern_id] for rows in rows_by_table]
        found.append(PatternWithRows((pattern_id, *cells), example, tables))
    return found


def _grouped(tx: Transaction, table: Table, ids: Collection[int]) -> dict[int, list[Row]]:
    """Map each of these ids in the first column to the rest of its rows, sorted by the key."""
    first, *rest = table.c
    wanted = tx.among(first, ids)
    sizes = tx.fetch(select(first, func.count()).where(wanted).group_by(first).order_by(first))
    # The driver's own tuples are read, since SQLAlchemy's rows would cost more than all the checks.
    with tx.connection.execute(select(*rest).where(wanted).order_by(*table.primary_key)) as result:
        rows = iter(_with_exact_counts(tx, rest, result.cursor.fetchall()))
    return defaultdict(list, {key: list(islice(rows, size)) for key, size in sizes})


def _with_exact_counts(tx: Transaction, columns: list[Any], rows: Sequence[Row]) -> Iterable[Row]:
    """Convert the counts in the driver's rows as SQLAlchemy would, unless all are ints already."""
    to_convert = []
    for position, column in enumerate(columns):
        if isinstance(column.type, Count):
            types = set(map(type, map(itemgetter(position), rows)))
            if types != {int}:
                to_convert.append(position)
    if not to_convert:
        return rows
    cells = [map(itemgetter(position), rows) for position in range(len(columns))]
    for position in to_convert:
        convert = columns[position].type.process_result_value
        cells[position] = map(convert, cells[position], repeat(tx.connection.dialect))
    return zip(*cells, strict=True)


def configurations_after(tx: Transaction, after: int | None, limit: int) -> list[Row]:
    """Return the next rows of configurations in order of their ids, from the start if no `after`.

    Each row has one more cell: its pattern's spelling, or None if the pattern is gone.
    """
    statement = select(configurations, patterns.c.pattern)
    statement = statement.select_from(configurations.outerjoin(patterns))
    if after is not None:
        statement = statement.where(configurations.c.id > after)
    return tx.fetch(statement.order_by(configurations.c.id).limit(limit))


def names(tx: Transaction, ids: Collection[Any]) -> dict[int, str]:
    """Return the configuration that has each id. An id from a damaged row may be anything."""
    possible = [value for value in ids if isinstance(value, int) and abs(value) < 2**31]
    statement = select(configurations.c.id, configurations.c.configuration)
    return dict(tx.fetch(statement.where(tx.among(configurations.c.id, possible))))


def arrays_of(
    tx: Transaction, a_ids: Collection[int]
) -> tuple[dict[int, list[Row]], dict[int, list[Row]]]:
    """Return the rows of arrays, and those of lists of partners, by the id of configuration a."""
    return _grouped(tx, models.arrays, a_ids), _grouped(tx, models.partners, a_ids)


def _points_at_nothing(column: Any, target: Any) -> ColumnElement[bool]:
    return ~exists().where(target == column)


def orphans(tx: Transaction) -> list[OrphanRows]:
    """Find the rows that point at a pattern or a configuration which is not stored."""
    found = []
    for column, target in _LINKS:
        ids = select(column.label("id")).distinct().subquery()
        for lost_id in tx.column(select(ids.c.id).where(_points_at_nothing(ids.c.id, target))):
            name = None
            if column.table is models.arrays:  # The array's other side may still be known.
                side_b = select(configurations.c.configuration).where(
                    configurations.c.id == models.arrays.c.b_id, column == lost_id
                )
                name = tx.connection.scalar(side_b.limit(1))
            found.append(OrphanRows(column.table.name, lost_id, name))
    return found


def ions_with_electrons(tx: Transaction) -> list[IonElectrons]:
    """Return every stored ion with its configuration, and with Z minus its charge."""
    ions = models.ions
    n_electrons = ions.c.atomic_number - ions.c.charge
    statement = select(ions.c.ion, n_electrons, configurations.c.configuration)
    rows = tx.fetch(statement.select_from(ions.join(configurations)))
    return [IonElectrons(*row) for row in rows]


def rewrite_ion(tx: Transaction, ion: Ion) -> None:
    """Correct an ion's row in place, since level lists and hosts' rows may refer to it."""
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
        tx.connection.execute(column.table.delete().where(_points_at_nothing(column, target)))


def rebuild(tx: Transaction, damaged: Collection[int], configuration_ids: Collection[int]) -> None:
    """Delete orphans, and compute afresh these patterns and these configurations' columns."""
    # Giving up its spelling lets a sound pattern take the place of a damaged one.
    placeholder = literal("damaged ") + cast(patterns.c.id, Text)
    retire = patterns.update().where(tx.among(patterns.c.id, damaged)).values(pattern=placeholder)
    tx.connection.execute(retire)

    has_damaged_pattern = tx.among(configurations.c.pattern_id, damaged)
    is_damaged = tx.among(configurations.c.id, configuration_ids)
    affected = select(configurations.c.configuration, configurations.c.pattern_id).where(
        has_damaged_pattern | is_damaged
    )
    old_pattern_of: dict[str, Any] = dict(tx.fetch(affected))
    old_patterns = {value for value in old_pattern_of.values() if isinstance(value, int)}
    old_orders = _cumulant_orders(tx, old_patterns)
    _delete_orphans(tx)

    for some_names in chunks(filter(is_canonical, old_pattern_of), _REBUILT_AT_ONCE):
        rows = writer.batch_of(some_names).configurations
        ids = writer.ensure_patterns(tx, {key for _, _, _, _, key in rows})
        for name, open_subshells, n_electrons, parity, key in rows:
            update = configurations.update().where(configurations.c.configuration == name)
            update = update.values(
                open_subshells=open_subshells,
                n_electrons=n_electrons,
                parity=parity,
                pattern_id=ids[key],
            )
            tx.connection.execute(update)
            order = old_orders.get(old_pattern_of[name], 0)
            if order > DEFAULT_ORDER:
                writer.extend_cumulants(tx, {key: writer.cumulant_rows(key, order)}, order)
    delete_unused_patterns(tx, old_patterns.union(damaged))


def _cumulant_orders(tx: Transaction, ids: Collection[int]) -> Mapping[int, int]:
    """Return each pattern's highest order that has several rows. One stray row does not count."""
    cumulants = models.cumulants
    order = cast(cumulants.c.order_l, BigInteger) + cumulants.c.order_s
    statement = (
        select(cumulants.c.pattern_id, order)
        .where(tx.among(cumulants.c.pattern_id, ids), order <= MAX_ORDER)
        .group_by(cumulants.c.pattern_id, order)
        .having(func.count() > 1)
        .order_by(order)  # The highest comes last, so it is the one that stays in the dict.
    )
    return dict(tx.fetch(statement))


def delete_arrays(tx: Transaction, a_ids: Collection[int]) -> None:
    """Delete the arrays and the lists of partners that have these configurations as side a."""
    for table in (models.arrays, models.partners):
        tx.connection.execute(table.delete().where(tx.among(table.c.a_id, a_ids)))


def stream_names(tx: Transaction, collection: str | None, above_order: int = 0) -> Iterator[Row]:
    """Yield each configuration with the order of its cumulants, the first one stored first."""
    statement = (
        select(configurations.c.configuration, patterns.c.cumulant_order)
        .select_from(configurations.outerjoin(patterns))
        .where(in_collection(configurations, collection))
        .order_by(configurations.c.id)
    )
    if above_order:
        statement = statement.where(patterns.c.cumulant_order.between(above_order + 1, MAX_ORDER))
    return tx.stream(statement)


def measure_names(tx: Transaction, collection: str | None) -> NameTotals:
    """Count the configurations, and find the length of the longest spelling."""
    statement = select(func.count(), func.max(func.length(configurations.c.configuration)))
    count, longest = tx.fetch(statement.where(in_collection(configurations, collection)))[0]
    return NameTotals(count, longest or 0)
