"""Level lists in memory: their keys, their versions, and what the database holds of one."""

import hashlib
import json
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple

from termdb.db.lists import digests
from termdb.db.lists.level import ListLevel

_LISTS_NAMED = 5

# This is the message of a version whose levels had already changed when it entered the history.
DAMAGED_BEFORE_UPGRADE = "this list was already damaged when the database was upgraded"


class ListKey(NamedTuple):
    """What a level list is known by."""

    source: str
    ion: str


def format_keys(keys: Sequence[ListKey]) -> str:
    """Name the first few lists, as in `Fe II from 'lab', Fe III from 'lab' and 4 more`."""
    text = ", ".join(f"{key.ion} from {key.source!r}" for key in keys[:_LISTS_NAMED])
    if len(keys) > _LISTS_NAMED:
        text += f" and {len(keys) - _LISTS_NAMED:,} more"
    return text


class ListSummary(NamedTuple):
    """A current list's row in the table of sources. `added_at` is None if it cannot be read."""

    n_levels: int
    digest: str
    file: str
    added_by: str
    added_at: datetime | None


class ListVersion(NamedTuple):
    """A row of the history, without its snapshot. A removal has no digest, file or options.

    `sha256` is that of the original file, and `options` are those that read it, as JSON. `seal` is
    a digest of the other fields, which shows a change to any of them. `changed_at` is None if it
    cannot be read.
    """

    source: str
    ion: str
    version: int
    action: str
    n_levels: int = 0
    file: str | None = None
    sha256: str | None = None
    options: str | None = None
    digest: str | None = None
    message: str | None = None
    changed_by: str = ""
    changed_at: datetime | None = None
    seal: str = ""

    @property
    def key(self) -> ListKey:
        return ListKey(self.source, self.ion)

    @property
    def has_levels(self) -> bool:
        return self.action != "removed"

    @property
    def summary(self) -> ListSummary:
        """The row of the table of sources while this version is the current one."""
        return ListSummary(
            self.n_levels, self.digest or "", self.file or "", self.changed_by, self.changed_at
        )

    def sealed(self) -> "ListVersion":
        """Return the version with the seal that fits its fields. The formula can never change."""
        fields = [self.source, self.ion, self.version, self.action, self.n_levels, self.file]
        fields += [self.sha256, self.options, self.digest, self.message, self.changed_by]
        fields.append(int(self.changed_at.timestamp()) if self.changed_at else None)
        text = json.dumps(fields, default=repr)
        return self._replace(seal=hashlib.sha256(text.encode()).hexdigest())

    def levels_in(self, snapshot: bytes | None) -> list[ListLevel] | None:
        """Return the levels in this version's snapshot, or None if they are not as they were."""
        levels = digests.unpack(snapshot)
        if levels is None or not digests.is_digest_of(self.digest, self.key, levels):
            return None
        return levels


@dataclass(frozen=True)
class FoundList:
    """The current form of a list as it is found, where damage may have taken any part of it.

    `summary` is None if there is no such row. `latest` is the last version in the history. A schema
    from before the history has none, and has only the first columns of the levels.
    """

    key: ListKey
    summary: ListSummary | None
    levels: list[ListLevel]
    latest: ListVersion | None = None
    schema_has_history: bool = True

    @property
    def should_exist(self) -> bool:
        """Whether anything shows that there is a current list."""
        return bool(self.summary or self.levels or (self.latest and self.latest.has_levels))

    @property
    def columns(self) -> tuple[str, ...]:
        """The columns that were read from the file when the list was loaded."""
        columns = digests.columns_of(self.summary.digest) if self.summary else None
        return columns or ListLevel._fields

    @property
    def fits_its_digest(self) -> bool:
        """Whether the levels are those that the list's own row describes."""
        if self.summary is None:
            return False
        return digests.is_digest_of(self.summary.digest, self.key, self.levels)

    @property
    def is_only_copy(self) -> bool:
        """Whether the levels are sound, but are not the last version in the history."""
        if self.summary is None or not self.schema_has_history:
            return False
        is_recorded = self.latest is not None and self.latest.digest == self.summary.digest
        return not is_recorded and self.fits_its_digest

    @property
    def damage(self) -> str | None:
        """What is wrong with the list, or None if it is as it was loaded."""
        if not self.should_exist:
            return None
        if self.summary is None:
            return "its row of termdb_sources is lost"
        if self.summary.n_levels != len(self.levels):
            return f"its levels number {len(self.levels):,}, not {self.summary.n_levels}"
        if self.summary.added_at is None:
            return "its added_at is not a time"
        if digests.columns_of(self.summary.digest) is None:
            return "its digest cannot be read"
        if not self.fits_its_digest:
            return "a level has changed"
        if self.schema_has_history and (not self.latest or self.latest.summary != self.summary):
            return "it is not the last version in its history"
        return None
