"""A level list in memory: one that is to be stored, and one as the database holds it."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from operator import itemgetter
from typing import Any, NamedTuple

from termdb.db.lists import digests
from termdb.db.tables import models
from termdb.notation.ion import Ion

_LISTS_NAMED = 5


def _level_columns() -> Iterator[str]:
    for column in models.observed.columns:
        if column.name == "configuration_id":
            yield "configuration"  # An id means nothing in another database, so the name is used.
        elif not column.primary_key:
            yield column.name


# These come from the table's model, so that a new column is written, read, copied and checked
# without a change in this package.
LEVEL_COLUMNS = tuple(_level_columns())

# The cells of one level, by the names in LEVEL_COLUMNS.
LevelCells = Mapping[str, Any]


class ListKey(NamedTuple):
    """What a level list is known by."""

    source: str
    ion: str


class Authorship(NamedTuple):
    """Who first loaded a list, and when."""

    added_by: str
    added_at: datetime


def format_keys(keys: Sequence[ListKey]) -> str:
    """Name the first few lists, as in `Fe II from 'lab', Fe III from 'lab' and 4 more`."""
    text = ", ".join(f"{key.ion} from {key.source!r}" for key in keys[:_LISTS_NAMED])
    if len(keys) > _LISTS_NAMED:
        text += f" and {len(keys) - _LISTS_NAMED:,} more"
    return text


@dataclass(frozen=True)
class LevelList:
    """The levels of one ion from one source, ready to be stored.

    Attributes
    ----------
    file : str
        The file that it was read from. It is empty for standard input or a DataFrame.
    authorship : Authorship or None
        Who loaded it and when, if it is copied from another database.
    columns : tuple of str
        The columns that were filled in when it was read. An older list may lack the newer ones.
    """

    source: str
    ion: Ion
    file: str
    levels: Sequence[LevelCells]
    authorship: Authorship | None = None
    columns: tuple[str, ...] = LEVEL_COLUMNS

    @property
    def key(self) -> ListKey:
        return ListKey(self.source, self.ion.name)

    @cached_property
    def digest(self) -> str:
        return digests.make_digest(self.key, self.levels, self.columns)

    @cached_property
    def configurations(self) -> set[str]:
        return {level["configuration"] for level in self.levels if level["configuration"]}

    def cells(self) -> Iterator[object]:
        """Yield every value that storing the list would write."""
        yield from (self.source, self.file, *(self.authorship or ()))
        for level in self.levels:
            yield from level.values()

    def has_same_levels(self, other: "LevelList | FoundList") -> bool:
        """Return whether both lists have the same levels, on any lines and in any order.

        A column that was not filled in for both lists is not compared.
        """
        shared = [name for name in self.columns if name in other.columns and name != "line"]
        cells_of = itemgetter(*shared)
        return Counter(map(cells_of, self.levels)) == Counter(map(cells_of, other.levels))


class ListSummary(NamedTuple):
    """What the table of sources says about a list."""

    n_levels: int
    digest: str
    file: str


@dataclass(frozen=True)
class FoundList:
    """A list as it is found in the database, where damage may have taken any part of it.

    `summary` is None if its row is lost, and `authorship` is None if its time cannot be read.
    """

    key: ListKey
    summary: ListSummary | None
    levels: list[LevelCells]
    authorship: Authorship | None

    @property
    def columns(self) -> tuple[str, ...]:
        """Return the columns that were filled in when the list was loaded."""
        return self._columns_of_digest() or LEVEL_COLUMNS

    @property
    def damage(self) -> str | None:
        """Return what is wrong with the list, or None if it is as it was loaded."""
        if self.summary is None:
            return "its row of termdb_sources is lost"
        if self.summary.n_levels != len(self.levels):
            return f"its levels number {len(self.levels):,}, not {self.summary.n_levels}"
        if self.authorship is None:
            return "its added_at is not a time"
        if not self._columns_of_digest():
            return "its digest cannot be read"
        if not digests.is_digest_of(self.summary.digest, self.key, self.levels):
            return "a level has changed"
        return None

    def _columns_of_digest(self) -> tuple[str, ...] | None:
        if self.summary is None or not isinstance(self.summary.digest, str):
            return None
        columns = digests.columns_of(self.summary.digest)
        # Columns are only ever added, so a digest that lacks one of the first is damaged.
        if set(digests.COLUMNS_OF_VERSION_1) <= set(columns) <= set(LEVEL_COLUMNS):
            return columns
        return None
