"""Turn a caller's column of configurations into canonical spellings, reading each text once."""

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

# What a caller may give for one row, and for a whole column.
GivenEntry = str | Spec | Ion | Statistics
Entries = GivenEntry | Iterable[GivenEntry]
# An entry once it is read. One configuration stays text, its canonical spelling, for speed.
ParsedEntry = str | Superconfiguration

# How Python, NumPy and pandas print a missing value.
_MISSING = ("None", "nan", "<NA>", "NaT", "--")


@dataclass(frozen=True)
class ParsedColumn:
    """The entries of one argument, in the caller's order."""

    values: list[Any]  # A ParsedEntry each, or None for an entry that cannot be read.
    is_single: bool  # Whether the caller gave one configuration in place of a column.
    index: Any  # The index of the pandas Series that the caller gave, or None.

    def describe_position(self, position: int) -> str:
        """Name an entry in a message: by its position, and by its pandas index if that differs."""
        if self.index is not None:
            label = str(self.index[position])
            if label != str(position):
                return f"position {position} (index {abridge(label, 30)})"
        return f"position {position}"


class EntryReader:
    """Reads columns, and collects their errors and notes so that all can be reported together."""

    def __init__(self) -> None:
        self._problems: list[str] = []
        self._first_error_class = InputError
        self._notes: dict[str, str] = {}  # Each note, and the same with its first position.
        self._parsed: dict[str, ParsedEntry] = {}
        self._refused: dict[str, InputError] = {}

    def read_column(self, entries: Entries, argument: str = "") -> ParsedColumn:
        """Read every entry. `argument` names the column in messages, if there are two."""
        values, is_single = _as_iterable(entries)
        index = None
        if hasattr(entries, "iloc"):  # A list has an `index` too, but only pandas has `iloc`.
            index = entries.index  # type: ignore[union-attr]
        column = ParsedColumn([], is_single, index)
        # A long column mostly repeats its texts, so attribute look-ups would be the main cost.
        find_parsed, append = self._parsed.get, column.values.append
        for position, entry in enumerate(values):
            parsed = find_parsed(entry) if type(entry) is str else None
            if parsed is None:
                try:
                    parsed, notes = self._read_entry(entry)
                except InputError as error:
                    self.refuse(_describe_entry(column, position, argument), error)
                else:
                    for note in notes:
                        if note not in self._notes:
                            where = _describe_entry(column, position, argument)
                            self._notes[note] = f"{where}: {note}"
            append(parsed)
        return column

    def _read_entry(self, entry: object) -> tuple[ParsedEntry, tuple[str, ...]]:
        """Return what an entry means, with the notes on how it was read."""
        if isinstance(entry, Ion | Statistics):
            entry = entry.configuration
        if isinstance(entry, str):
            return self._read_text(str(entry))  # NumPy's text becomes Python's.
        if isinstance(entry, Spec):
            return _as_parsed_entry(entry), ()
        if str(entry) in _MISSING:
            raise InputError(f"the entry is missing ({entry}): leave it out, as dropna() does")
        raise InputError(f"a configuration is text such as '3d6 4s2', not {abridge(repr(entry))}")

    def _read_text(self, text: str) -> tuple[ParsedEntry, tuple[str, ...]]:
        canonical = ordinary_name(text)  # The usual spellings need not go through the parser.
        if canonical:
            self._parsed[text] = canonical
            return canonical, ()
        if text in self._refused:
            raise self._refused[text].with_traceback(None)
        try:
            reading = read(text)
        except InputError as error:
            self._refused[text] = error
            raise
        parsed = _as_parsed_entry(reading.spec)
        self._parsed[text] = parsed
        return parsed, reading.notes_using_parent

    def refuse(self, where: str, error: InputError) -> None:
        """Record an error, which `raise_problems` will report."""
        if not self._problems:
            self._first_error_class = type(error)
        self._problems.append(f"{where}: {error}")

    def raise_problems(self) -> None:
        """Raise one error that lists every refused entry, if there is any."""
        if len(self._problems) == 1:
            raise self._first_error_class(self._problems[0])
        raise_all(self._problems, "there are no rows")

    @property
    def notes(self) -> list[str]:
        """The distinct notes on how entries were read, each with its first position."""
        return first_few(list(self._notes.values()))


def _describe_entry(column: ParsedColumn, position: int, argument: str) -> str:
    """Name an entry in a message, such as `position 3 of b`."""
    if column.is_single:
        return argument or "the configuration"
    if argument:
        return f"{column.describe_position(position)} of {argument}"
    return column.describe_position(position)


def _as_parsed_entry(spec: Spec) -> ParsedEntry:
    if isinstance(spec, Superconfiguration):
        return spec
    return str(spec)


def _as_iterable(entries: Any) -> tuple[Iterable[object], bool]:
    """Return the entries, and whether the caller gave a single one in place of a column."""
    if getattr(entries, "ndim", 1) > 1:
        shape = " × ".join(map(str, entries.shape))
        raise InputError(f"give one column of configurations, not a table of {shape}")
    if hasattr(entries, "tolist"):  # This is much faster than iterating over an array or a Series.
        entries = entries.tolist()
    if isinstance(entries, str | bytes | Configuration) or not isinstance(entries, Iterable):
        return [entries], True
    if isinstance(entries, Superconfiguration):
        return _members_within_limit(entries, entries.count(), entries.names()), False
    # A model is known by its plan. Importing `Model` here would make a circle of imports.
    plan = getattr(entries, "plan", None)
    if plan:
        return _members_within_limit("the model", plan.count, plan.names()), False
    return entries, False


def _members_within_limit(whole_set: object, count: int, names: Iterator[str]) -> Iterator[str]:
    if count > MAX_CONFIGURATIONS:
        raise LimitError(
            f"{abridge(whole_set)} has {count:,} configurations, past the limit of "
            f"{MAX_CONFIGURATIONS:,}: take them a part at a time"
        )
    return names
