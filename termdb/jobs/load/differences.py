"""What replacing a stored list would change."""

import json
from collections import Counter
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from datetime import datetime

from termdb.common.wording import counted
from termdb.db.lists.level import ListLevel
from termdb.db.lists.records import FoundList
from termdb.jobs.load.old_lists import is_old


@dataclass(frozen=True)
class Replacement:
    """A stored level list, and how the list that takes its place differs from it.

    ``str()`` gives that as a sentence.

    Attributes
    ----------
    source, ion : str
        The names of the list.
    version : int or None
        The stored version. It is None if damage has taken the list's history.
    changed_by : str or None
        Who stored that version.
    changed_at : datetime or None
        When it was stored, in UTC.
    n_levels : int
        The number of levels that it has.
    n_added, n_removed : int
        The numbers of levels that only the new list has, and that only the stored list has.
    n_changed : int
        The number of levels that both lists have, with a difference in any cell.
    is_same_file : bool
        Whether both lists were read from the same file, byte for byte. They then differ because
        other options, or another release of termdb, read it.
    """

    source: str
    ion: str
    version: int | None
    changed_by: str | None
    changed_at: datetime | None
    n_levels: int
    n_added: int
    n_removed: int
    n_changed: int
    is_same_file: bool = False

    def __str__(self) -> str:
        text = f"{self.ion} from {self.source!r} has {counted(self.n_levels, 'level')}"
        if self.version and self.changed_at:
            time = f"{self.changed_at:%Y-%m-%d %H:%M} UTC"
            text += f" in version {self.version}, stored by {self.changed_by} on {time}"
        counts = {"added": self.n_added, "removed": self.n_removed, "changed": self.n_changed}
        changes = [f"{counted(count, 'level')} {verb}" for verb, count in counts.items() if count]
        subject = "In the new list"
        if self.is_same_file:
            subject = "The file is the same, but is read differently"
        return f"{text}. {subject}: {', '.join(changes) or 'the same levels'}"


def has_same_levels(first: Sequence[ListLevel], second: Sequence[ListLevel]) -> bool:
    """Return whether two lists have the same cells, whatever the order of their rows or columns."""
    return first == second or Counter(map(_all_cells, first)) == Counter(map(_all_cells, second))


def is_from_file(found: FoundList, sha256: str | None) -> bool:
    """Return whether a stored list is sound, and was read from the file with this SHA-256."""
    if sha256 is None or found.latest is None:
        return False
    return found.latest.sha256 == sha256 and not found.damage


def describe_replacement(
    found: FoundList, levels: Sequence[ListLevel], sha256: str | None
) -> Replacement:
    """Compare a stored list with the levels that would replace it. `sha256` is of their file."""
    cells = _first_cells if is_old(found) else _all_cells
    removed, added = _unpaired(found.levels, levels, cells)
    n_different = len(removed)
    # A level that has kept its label, or else its energy, is the same level with a change.
    removed, added = _unpaired(removed, added, _label)
    removed, added = _unpaired(removed, added, _energy)
    latest = found.latest
    return Replacement(
        *found.key,
        version=latest.version if latest else None,
        changed_by=latest.changed_by if latest else None,
        changed_at=latest.changed_at if latest else None,
        n_levels=len(found.levels),
        n_added=len(added),
        n_removed=len(removed),
        n_changed=n_different - len(removed),
        is_same_file=is_from_file(found, sha256),
    )


def _unpaired(
    old: Sequence[ListLevel], new: Sequence[ListLevel], key: Callable[[ListLevel], Hashable]
) -> tuple[list[ListLevel], list[ListLevel]]:
    """Pair the levels that have the same key, and return the rest of each list."""
    n_pairs = Counter(map(key, old)) & Counter(map(key, new))

    def rest(levels: Sequence[ListLevel]) -> list[ListLevel]:
        pairs_left = n_pairs.copy()
        left_over = []
        for level in levels:
            own_key = key(level)
            if own_key is not None and pairs_left[own_key] > 0:
                pairs_left[own_key] -= 1
            else:
                left_over.append(level)
        return left_over

    return rest(old), rest(new)


def _all_cells(level: ListLevel) -> Hashable:
    extra = level.extra
    try:
        extra = json.dumps(json.loads(extra), sort_keys=True)
    except (ValueError, TypeError):
        extra = repr(extra)  # The cell is damaged.
    return level._replace(line=0, extra=extra)


def _first_cells(level: ListLevel) -> Hashable:
    return level.parentage, level.term, level.two_j, level.energy_text, level.unit


def _label(level: ListLevel) -> Hashable:
    parentage = level.standard_parentage or level.parentage
    return level.configuration, parentage, level.standard_term, level.two_j


def _energy(level: ListLevel) -> Hashable:
    return level.energy_text
