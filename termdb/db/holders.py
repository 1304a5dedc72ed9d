"""The tables, termdb's or a host's, whose foreign keys point at one of termdb's tables."""

from typing import NamedTuple

from sqlalchemy import ColumnElement, Table, column, exists, select, table

from termdb.db.backends import Transaction


class Holder(NamedTuple):
    """A table with a foreign key to one of termdb's, and the condition that it uses a row there."""

    name: str
    uses_row: ColumnElement[bool]


def holders_of(tx: Transaction, own_table: Table) -> list[Holder]:
    """Return every table that has a foreign key to this one."""
    holders = []
    for key in tx.references(own_table):
        # Only the key's columns are selected, since the role may have no right to read another.
        referring = table(key.table, *map(column, key.columns), schema=key.schema)
        matches = [
            referring.c[name] == own_table.c[referred.lower()]
            for name, referred in zip(key.columns, key.referred_columns, strict=True)
        ]
        holders.append(Holder(key.table, exists(select(referring).where(*matches))))
    return holders
