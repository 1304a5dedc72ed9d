"""A caller's column of configurations, as canonical spellings. Each distinct text is read once."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from termdb.common.limits import MAX_CONFIGURATIONS
from termdb.engine.counts.statistics import Statistics
from termdb.errors import InputError, LimitError, first_few, raise_all
from termdb.notation import Configuration, Spec, Superconfiguration, read
from termdb.notation.ion import Ion
from termdb.notation.ordinary import ordinary_name
from termdb.notation.size import abridge

Entry = str | Spec | Ion | Statistics
Entries = Entry | Iterable[Entry]
Name = str | Superconfiguration  # Text is one configuration's canonical spelling.

_MISSING = ("None", "nan", "<NA>", "NaT", "--")  # As Python, NumPy and pandas print it.


@dataclass(frozen=True)
class Names:
    """`values` has None for an entry that cannot be read. `index` is that of a pandas Series."""

    values: list[Any]
    single: bool
    index: Any

    def place(self, position: int) -> str:
        if self.index is None or (label := str(self.index[position])) == str(position):
            return f"position {position}"
        return f"position {position} (index {abridge(label, 30)})"


class EntryReader:
    """Gathers what is to be said of the entries, by position, so as to say it all at once."""

    def __init__(self) -> None:
        self._problems: list[str] = []
        self._first_kind = InputError
        self._notes: dict[str, str] = {}
        self._names: dict[str, Name] = {}
        self._refused: dict[str, InputError] = {}

    def column(self, entries: Entries, argument: str = "") -> Names:
        values, single = _listed(entries)
        is_series = hasattr(entries, "iloc")
        names = Names([], single, entries.index if is_series else None)  # type: ignore[union-attr]
        known, add = self._names.get, names.values.append
        for position, entry in enumerate(values):
            name = known(entry) if type(entry) is str else None
            if name is None:
                try:
                    name, notes = self._read(entry)
                except InputError as error:
                    self.refuse(_where(names, position, argument), error)
                else:
                    for note in notes:
                        if note not in self._notes:
                            self._notes[note] = f"{_where(names, position, argument)}: {note}"
            add(name)
        return names

    def _read(self, entry: object) -> tuple[Name, tuple[str, ...]]:
        spec = entry.configuration if isinstance(entry, Ion | Statistics) else entry
        if isinstance(spec, str):
            return self._read_text(str(spec))
        if isinstance(spec, Spec):
            return _name(spec), ()
        if str(spec) in _MISSING:
            raise InputError(f"the entry is missing ({spec}): leave it out, as dropna() does")
        raise InputError(f"a configuration is text such as '3d6 4s2', not {abridge(repr(spec))}")

    def _read_text(self, text: str) -> tuple[Name, tuple[str, ...]]:
        if ordinary := ordinary_name(text):
            self._names[text] = ordinary
            return ordinary, ()
        if text in self._refused:
            raise self._refused[text].with_traceback(None)
        try:
            reading = read(text)
        except InputError as error:
            self._refused[text] = error
            raise
        name = self._names[text] = _name(reading.spec)
        return name, reading.notes_using_parent

    def refuse(self, where: str, error: InputError) -> None:
        if not self._problems:
            self._first_kind = type(error)
        self._problems.append(f"{where}: {error}")

    def check(self) -> None:
        """Raise one error for all that was refused."""
        if len(self._problems) == 1:
            raise self._first_kind(self._problems[0])
        raise_all(self._problems, "there are no rows")

    @property
    def notes(self) -> list[str]:
        return first_few(list(self._notes.values()))


def _where(names: Names, position: int, argument: str) -> str:
    if names.single:
        return argument or "the configuration"
    return names.place(position) + f" of {argument}" * bool(argument)


def _name(spec: Spec) -> Name:
    return spec if isinstance(spec, Superconfiguration) else str(spec)


def _listed(entries: Any) -> tuple[Iterable[object], bool]:
    """The entries, and whether one was given in place of a column."""
    if getattr(entries, "ndim", 1) > 1:
        shape = " × ".join(map(str, entries.shape))
        raise InputError(f"give one column of configurations, not a table of {shape}")
    if hasattr(entries, "tolist"):  # Python's own values, and much sooner than by iterating.
        entries = entries.tolist()
    if isinstance(entries, str | bytes | Configuration) or not isinstance(entries, Iterable):
        return [entries], True
    if isinstance(entries, Superconfiguration):
        return _members(entries, entries.count(), entries.names()), False
    if plan := getattr(entries, "plan", None):  # A model, which imports this package.
        return _members("the model", plan.count, plan.names()), False
    return entries, False


def _members(what: object, count: int, names: Iterator[str]) -> Iterator[str]:
    if count > MAX_CONFIGURATIONS:
        raise LimitError(
            f"{abridge(what)} has {count:,} configurations, past the limit of "
            f"{MAX_CONFIGURATIONS:,}: take them a part at a time"
        )
    return names
