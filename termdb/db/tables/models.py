"""The base tables. They are private: users read the views.

Counts are held once for each pattern, with half-integers doubled. The tables of computed values
have no foreign keys, since checking one for each row makes PostgreSQL's COPY several times slower;
`termdb.db.maintenance.removal` keeps them consistent, and `db verify` checks that they are.
"""

from datetime import datetime
from typing import Annotated, Any, cast

from sqlalchemy import Double, ForeignKey, Identity, MetaData, Table, Text
from sqlalchemy.orm import DeclarativeBase, Mapped, mapped_column

from termdb.db.tables.types import SORTABLE_TEXT, Count, UtcTime

KeyPart = Annotated[int, mapped_column(primary_key=True, autoincrement=False)]
Serial = Annotated[int, mapped_column(Identity(), primary_key=True)]
BigCount = Annotated[int, mapped_column(Count)]

# An id is never used twice, so one that a running job holds cannot come to mean another row.
_NEVER_REUSE_IDS = {"sqlite_autoincrement": True}
# Without a rowid, SQLite would keep whole rows in the index, and read them in every search.
_LARGE_ROWS = {"sqlite_with_rowid": True}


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
    """The totals of a pattern: the open subshells without their n, which decide every count."""

    __tablename__ = "termdb_base_patterns"
    __table_args__ = _NEVER_REUSE_IDS

    id: Mapped[Serial]
    pattern: Mapped[str] = mapped_column(SORTABLE_TEXT, index=True, unique=True)
    n_states: Mapped[BigCount]
    n_terms: Mapped[BigCount]
    n_levels: Mapped[BigCount]
    hund_term: Mapped[str]
    kappa2_j: Mapped[float]
    kappa4_j: Mapped[float]
    kappa6_j: Mapped[float]
    cumulant_order: Mapped[int]


class StoredConfiguration(Base):
    """A configuration in its canonical spelling, with a link to its pattern.

    Hosts' foreign keys point at this table's `configuration`, so neither name may ever change.
    """

    __tablename__ = "termdb_base_configurations"
    __table_args__ = _NEVER_REUSE_IDS

    id: Mapped[Serial]
    configuration: Mapped[str] = mapped_column(SORTABLE_TEXT, index=True, unique=True)
    open_subshells: Mapped[str]
    n_electrons: Mapped[int]
    parity: Mapped[str]
    pattern_id: Mapped[int] = mapped_column(ForeignKey(StoredPattern.id), index=True)


class StoredProjection(Base):
    """The number of states P(M_L,M_S) of a pattern. Only the quadrant M_L, M_S ≥ 0 is stored."""

    __tablename__ = "termdb_base_projections"

    pattern_id: Mapped[KeyPart]
    two_ms: Mapped[KeyPart]
    ml: Mapped[KeyPart]
    n_states: Mapped[BigCount]


class StoredTerm(Base):
    """The number of terms Q(L,S) of a pattern."""

    __tablename__ = "termdb_base_terms"

    pattern_id: Mapped[KeyPart]
    two_s: Mapped[KeyPart]
    l: Mapped[KeyPart]
    n_terms: Mapped[BigCount]


class StoredLevel(Base):
    """The number of levels Q(J) of a pattern."""

    __tablename__ = "termdb_base_levels"

    pattern_id: Mapped[KeyPart]
    two_j: Mapped[KeyPart]
    n_levels: Mapped[BigCount]


class StoredCumulant(Base):
    """A cumulant of a pattern's P(M_L,M_S), as a float and as an exact fraction."""

    __tablename__ = "termdb_base_cumulants"

    pattern_id: Mapped[KeyPart]
    order_l: Mapped[KeyPart]
    order_s: Mapped[KeyPart]
    value: Mapped[float | None]  # This is NULL past the range of floats.
    exact: Mapped[str]


class StoredIon(Base):
    """An ion with its ground configuration."""

    __tablename__ = "termdb_base_ions"

    ion: Mapped[str] = mapped_column(SORTABLE_TEXT, primary_key=True)
    atomic_number: Mapped[int]
    charge: Mapped[int]
    configuration_id: Mapped[int] = mapped_column(ForeignKey(StoredConfiguration.id), index=True)
    ground_level: Mapped[str | None]


class StoredMember(Base):
    """A configuration's membership of a collection. A collection exists only as its members."""

    __tablename__ = "termdb_base_members"

    collection: Mapped[str] = mapped_column(SORTABLE_TEXT, primary_key=True)
    configuration_id: Mapped[KeyPart] = mapped_column(
        ForeignKey(StoredConfiguration.id), index=True
    )
    added_by: Mapped[str]
    added_at: Mapped[datetime]


class StoredArray(Base):
    """The counts of the transition array between the configurations a and b."""

    __tablename__ = "termdb_base_arrays"

    a_id: Mapped[KeyPart]
    multipole: Mapped[str] = mapped_column(primary_key=True)
    b_id: Mapped[KeyPart] = mapped_column(index=True)
    n_lines: Mapped[BigCount]
    n_multiplets: Mapped[BigCount]
    estimate: Mapped[float]


class StoredPartners(Base):
    """The configurations b with which a has a stored array, as ids separated by spaces.

    Arrays are computed on request, so only this can tell a lost row from one never asked for.
    """

    __tablename__ = "termdb_base_partners"

    a_id: Mapped[KeyPart]
    multipole: Mapped[str] = mapped_column(primary_key=True)
    b_ids: Mapped[str]


class StoredSource(Base):
    """A current level list, as the last version in its history describes it."""

    __tablename__ = "termdb_base_sources"

    source: Mapped[str] = mapped_column(SORTABLE_TEXT, primary_key=True)
    ion: Mapped[str] = mapped_column(SORTABLE_TEXT, primary_key=True)
    n_levels: Mapped[int]
    digest: Mapped[str]
    file: Mapped[str]
    added_by: Mapped[str]
    added_at: Mapped[datetime]


class StoredObserved(Base):
    """A level of a current list. `ListLevel` explains the columns.

    It names its source and ion in full, so that its list is known even if the list's row is lost.
    """

    __tablename__ = "termdb_base_observed"

    source: Mapped[str] = mapped_column(SORTABLE_TEXT, primary_key=True)
    ion: Mapped[str] = mapped_column(SORTABLE_TEXT, primary_key=True)
    number: Mapped[KeyPart]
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
    uncertainty_text: Mapped[str | None]
    standard_parentage: Mapped[str | None]
    standard_term: Mapped[str | None]
    parity: Mapped[str | None]
    energy_cm: Mapped[float | None]
    uncertainty_cm: Mapped[float | None]
    origin: Mapped[str | None]
    unknown_offset: Mapped[str | None]
    doubtful: Mapped[int | None]
    extra: Mapped[str | None]


class StoredOriginal(Base):
    """A file that level lists were read from, byte for byte."""

    __tablename__ = "termdb_base_originals"
    __table_args__ = _LARGE_ROWS

    sha256: Mapped[str] = mapped_column(SORTABLE_TEXT, primary_key=True)
    content: Mapped[bytes]


class StoredVersion(Base):
    """A version of a level list. `ListVersion` explains the columns.

    `snapshot` holds the levels, with each configuration by name. So the history keeps no
    configuration from being removed, and its size does not slow the views of the current lists.
    """

    __tablename__ = "termdb_base_history"
    __table_args__ = _LARGE_ROWS

    source: Mapped[str] = mapped_column(SORTABLE_TEXT, primary_key=True)
    ion: Mapped[str] = mapped_column(SORTABLE_TEXT, primary_key=True)
    version: Mapped[KeyPart]
    action: Mapped[str]
    n_levels: Mapped[int]
    file: Mapped[str | None]
    sha256: Mapped[str | None] = mapped_column(SORTABLE_TEXT)
    options: Mapped[str | None]
    digest: Mapped[str | None]
    message: Mapped[str | None]
    changed_by: Mapped[str]
    changed_at: Mapped[datetime]
    seal: Mapped[str]
    snapshot: Mapped[bytes | None]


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
originals = _table(StoredOriginal)
history = _table(StoredVersion)

PATTERN_TABLES = (projections, terms, levels, cumulants)
