"""The base tables. They are private: users read the views.

Counts are held once for each pattern, with half-integers doubled. The tables of computed values
have no foreign keys, since checking one for each row makes PostgreSQL's COPY several times slower;
`termdb.db.maintenance.removal` keeps them consistent, and `db verify` checks that they are.
"""

from datetime import datetime
from typing import Annotated, Any, cast

from sqlalchemy import Double, ForeignKey, Identity, MetaData, Table, Text
from sqlalchemy.orm import DeclarativeBase, Mapped, mapped_column

from termdb.db.tables.types import Count, Name, UtcTime

Key = Annotated[int, mapped_column(primary_key=True, autoincrement=False)]
Serial = Annotated[int, mapped_column(Identity(), primary_key=True)]
BigCount = Annotated[int, mapped_column(Count)]

# An id is never used twice, so one that a running job holds cannot come to mean another row.
_NEVER_REUSE_IDS = {"sqlite_autoincrement": True}


class Base(DeclarativeBase):
    metadata = MetaData(
        naming_convention={
            "pk": "%(table_name)s_pk",
            "ix": "%(table_name)s_%(column_0_name)s_ix",
            "fk": "%(table_name)s_%(column_0_name)s_fk",
        }
    )
    type_annotation_map = {str: Text, float: Double, datetime: UtcTime}  # noqa: RUF012
    __table_args__: Any = {"sqlite_with_rowid": False}  # noqa: RUF012


class StoredPattern(Base):
    __tablename__ = "termdb_base_patterns"
    __table_args__ = _NEVER_REUSE_IDS

    id: Mapped[Serial]
    pattern: Mapped[str] = mapped_column(Name, index=True, unique=True)
    n_states: Mapped[BigCount]
    n_terms: Mapped[BigCount]
    n_levels: Mapped[BigCount]
    hund_term: Mapped[str]
    kappa2_j: Mapped[float]
    kappa4_j: Mapped[float]
    kappa6_j: Mapped[float]
    cumulant_order: Mapped[int]


class StoredConfiguration(Base):
    """Hosts' foreign keys point at this table's `configuration`, so both names are fixed."""

    __tablename__ = "termdb_base_configurations"
    __table_args__ = _NEVER_REUSE_IDS

    id: Mapped[Serial]
    configuration: Mapped[str] = mapped_column(Name, index=True, unique=True)
    open_subshells: Mapped[str]
    n_electrons: Mapped[int]
    parity: Mapped[str]
    pattern_id: Mapped[int] = mapped_column(ForeignKey(StoredPattern.id), index=True)


class StoredProjection(Base):
    """The quadrant M_L, M_S ≥ 0 of P."""

    __tablename__ = "termdb_base_projections"

    pattern_id: Mapped[Key]
    two_ms: Mapped[Key]
    ml: Mapped[Key]
    n_states: Mapped[BigCount]


class StoredTerm(Base):
    __tablename__ = "termdb_base_terms"

    pattern_id: Mapped[Key]
    two_s: Mapped[Key]
    l: Mapped[Key]
    n_terms: Mapped[BigCount]


class StoredLevel(Base):
    __tablename__ = "termdb_base_levels"

    pattern_id: Mapped[Key]
    two_j: Mapped[Key]
    n_levels: Mapped[BigCount]


class StoredCumulant(Base):
    __tablename__ = "termdb_base_cumulants"

    pattern_id: Mapped[Key]
    order_l: Mapped[Key]
    order_s: Mapped[Key]
    value: Mapped[float | None]  # NULL past the range of floats.
    exact: Mapped[str]


class StoredIon(Base):
    __tablename__ = "termdb_base_ions"

    ion: Mapped[str] = mapped_column(Name, primary_key=True)
    atomic_number: Mapped[int]
    charge: Mapped[int]
    configuration_id: Mapped[int] = mapped_column(ForeignKey(StoredConfiguration.id), index=True)
    ground_level: Mapped[str | None]


class StoredMember(Base):
    __tablename__ = "termdb_base_members"

    collection: Mapped[str] = mapped_column(Name, primary_key=True)
    configuration_id: Mapped[Key] = mapped_column(ForeignKey(StoredConfiguration.id), index=True)
    added_by: Mapped[str]
    added_at: Mapped[datetime]


class StoredArray(Base):
    __tablename__ = "termdb_base_arrays"

    a_id: Mapped[Key]
    multipole: Mapped[str] = mapped_column(primary_key=True)
    b_id: Mapped[Key] = mapped_column(index=True)
    n_lines: Mapped[BigCount]
    n_multiplets: Mapped[BigCount]
    estimate: Mapped[float]


class StoredPartners(Base):
    """Which arrays of a configuration were stored, as ids between spaces.

    Arrays are computed on request, so only this can tell a lost row from one never asked for.
    """

    __tablename__ = "termdb_base_partners"

    a_id: Mapped[Key]
    multipole: Mapped[str] = mapped_column(primary_key=True)
    b_ids: Mapped[str]


class StoredSource(Base):
    """A level list. `file` is where it was loaded from, and `digest` shows any later change."""

    __tablename__ = "termdb_base_sources"

    source: Mapped[str] = mapped_column(Name, primary_key=True)
    ion: Mapped[str] = mapped_column(Name, primary_key=True)
    n_levels: Mapped[int]
    digest: Mapped[str]
    file: Mapped[str]
    added_by: Mapped[str]
    added_at: Mapped[datetime]


class StoredObserved(Base):
    """A level names its list in full, so that it is still known whose it is if the rest is lost."""

    __tablename__ = "termdb_base_observed"

    source: Mapped[str] = mapped_column(Name, primary_key=True)
    ion: Mapped[str] = mapped_column(Name, primary_key=True)
    number: Mapped[Key]
    line: Mapped[int]
    configuration_id: Mapped[int | None] = mapped_column(
        ForeignKey(StoredConfiguration.id), index=True
    )
    parentage: Mapped[str | None]
    term: Mapped[str | None]
    two_j: Mapped[int | None]
    energy: Mapped[float | None]
    energy_text: Mapped[str | None]
    unit: Mapped[str | None]


def _table(model: type[Base]) -> Table:
    return cast(Table, model.__table__)


# Bulk work uses the models' tables: instances would be a hundred times slower.
patterns = _table(StoredPattern)
configurations = _table(StoredConfiguration)
projections = _table(StoredProjection)
terms = _table(StoredTerm)
levels = _table(StoredLevel)
cumulants = _table(StoredCumulant)
ions = _table(StoredIon)
members = _table(StoredMember)
arrays = _table(StoredArray)
partners = _table(StoredPartners)
sources = _table(StoredSource)
observed = _table(StoredObserved)

PATTERN_TABLES = (projections, terms, levels, cumulants)
