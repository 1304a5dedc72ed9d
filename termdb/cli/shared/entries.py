"""What a look-up is asked about: configurations, the ground configurations of ions, and files."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import chain
from typing import Annotated

from typer import Argument, Option

from termdb.cli.shared.files import FileOptions, find_files
from termdb.cli.shared.groups import OptionGroup
from termdb.cli.shared.options import SkipInvalidOption
from termdb.cli.shared.stored import open_counts
from termdb.cli.shared.terminal import note
from termdb.engine.counts.statistics import Statistics
from termdb.errors import InputError, first_few, raise_all
from termdb.formats.options import ReadOptions
from termdb.notation import Configuration, Reading, Spec, Superconfiguration, read, read_each
from termdb.notation.parser import name_alternatives, spell_each
from termdb.notation.size import abridge
from termdb.selection.reference import is_fac


@dataclass(slots=True)
class LookupEntry:
    """One configuration or superconfiguration to look up."""

    text: str  # As it was typed, or one of its alternatives, or else the canonical spelling.
    reading: Reading
    ion: str = ""

    @property
    def spec(self) -> Spec:
        return self.reading.spec


def _canonical_entry(name: str, ion: str = "") -> LookupEntry:
    return LookupEntry(name, Reading(Configuration.from_canonical(name)), ion)


def _model_refused(name: str) -> InputError:
    return InputError(
        f"{name} is a model with conditions, which a look-up does not take: give it to "
        "`termdb model`, whose --members lists its configurations"
    )


@dataclass
class LookupEntries:
    """All the entries of a look-up, with a message for each one that could not be read."""

    parsed: list[LookupEntry] = field(default_factory=list)
    # A file's configurations stay text until they are used, since there may be millions.
    names_in_files: dict[str, None] = field(default_factory=dict)
    problems: list[str] = field(default_factory=list)
    # These are for a command that reads each entry's text itself, and so ignores its reading.
    notes_on_alternatives: list[str] = field(default_factory=list)

    def __iter__(self) -> Iterator[LookupEntry]:
        yield from self.parsed
        yield from map(_canonical_entry, self.names_in_files)

    def add_text(self, text: str, allows_alternatives: bool = True) -> None:
        try:
            if is_fac(text):
                raise _model_refused(abridge(text))
            readings = read_each(text) if allows_alternatives else [read(text)]
        except InputError as error:
            self.problems.append(str(error))
            return
        if len(readings) == 1:
            self.parsed.append(LookupEntry(text, readings[0]))
            return
        self.notes_on_alternatives.append(name_alternatives(text, readings))
        for spelling, reading in zip(spell_each(text), readings, strict=True):
            has_terms = reading.dropped_parents or reading.label
            name = spelling if has_terms else str(reading.subconfiguration or reading.spec)
            self.parsed.append(LookupEntry(name, reading))

    def add_ions(self, name: str) -> None:
        from termdb.db.ground_states import find_ions

        try:
            for ion in find_ions(name):
                self.parsed.append(_canonical_entry(ion.configuration, ion.name))
        except InputError as error:
            self.problems.append(str(error))

    def add_file(self, path: str, options: ReadOptions) -> None:
        from termdb.selection.files import read_file_configurations

        found = read_file_configurations(path, options)
        specs = found.superconfigurations
        plain_specs = [spec for spec in specs if isinstance(spec, Superconfiguration)]
        if found.families or len(plain_specs) < len(specs):
            raise _model_refused("standard input" if path == "-" else path)
        self.parsed += [LookupEntry(str(spec), Reading(spec)) for spec in plain_specs]
        self.names_in_files.update(dict.fromkeys(found.names))
        self.problems += found.problems
        for text in found.notes:
            note(text)

    def note_unused_parts(self) -> None:
        """Tell the user of any part of an entry that is ignored, such as a split by j."""
        notes = chain.from_iterable(entry.reading.notes_using_parent for entry in self.parsed)
        for text in dict.fromkeys(notes):
            note(text)


def report_problems(problems: list[str], skip: bool) -> None:
    """Raise one error for all the problems, or with `skip` print a note for each."""
    if not skip:
        raise_all(problems, "nothing is shown")
    for text in first_few([f"skipped {problem}" for problem in problems]):
        note(text)


def read_single_entries(texts: list[str]) -> list[Reading]:
    """Read arguments, each of which must be one configuration or superconfiguration."""
    entries = LookupEntries()
    for text in texts:
        entries.add_text(text, allows_alternatives=False)
    report_problems(entries.problems, skip=False)
    return [entry.reading for entry in entries]


@dataclass(frozen=True, kw_only=True)
class LookupOptions(OptionGroup):
    """The arguments and options of a look-up that takes any number of configurations."""

    configs: Annotated[
        list[str] | None,
        Argument(metavar="CONFIG", help='Such as 3d2.4f3, or "[Ar] 3d6 4s2" in quotes.'),
    ] = None
    ions: Annotated[
        list[str] | None,
        Option(
            "--ion",
            metavar="ION",
            help='The ground configuration of "Fe II", Fe+, Fe16+, Fe or all. Repeatable.',
        ),
    ] = None
    files: Annotated[
        list[str] | None,
        Option(
            "--file",
            metavar="FILE",
            help="A list of configurations or a table of levels. - is standard input. Repeatable.",
            callback=find_files,
        ),
    ] = None
    file_options: FileOptions
    skip_invalid: SkipInvalidOption = False

    def read(self) -> LookupEntries:
        """Read every entry. One that is invalid stops the command, unless it is to be skipped."""
        self.file_options.require_file(self.files)
        if not (self.configs or self.ions or self.files):
            raise InputError("say what to look up: a CONFIG such as 3d6, an --ion or a --file")
        entries = LookupEntries()
        for text in self.configs or ():
            entries.add_text(text)
        for name in self.ions or ():
            entries.add_ions(name)
        for path in self.files or ():
            entries.add_file(path, self.file_options.as_read_options())
        any_valid = bool(entries.parsed or entries.names_in_files)
        report_problems(entries.problems, skip=self.skip_invalid and any_valid)
        return entries

    def read_configurations(self) -> LookupEntries:
        """Read every entry, for a command that uses only the configuration that each one names."""
        entries = self.read()
        entries.note_unused_parts()
        return entries


@dataclass(frozen=True)
class SingleLookupOptions(OptionGroup):
    """The argument and the option of a command that takes just one configuration."""

    config: Annotated[
        str | None, Argument(metavar="CONFIG", help='Such as f3, or "3d6 4s2" in quotes.')
    ] = None
    ion: Annotated[
        str | None,
        Option("--ion", metavar="ION", help='The ground configuration of "Fe II" or Fe+.'),
    ] = None

    def look_up(self, db: str | None) -> Statistics:
        """Return the configuration's counts, from the database if it is there."""
        spec = self._read()
        with open_counts(db) as counts:
            return counts.lookup(spec)

    def _read(self) -> Spec:
        if self.config is not None and self.ion is None:
            (reading,) = read_single_entries([self.config])
            for text in reading.notes_using_parent:
                note(text)
            return reading.spec
        if self.ion is not None and self.config is None:
            from termdb.db.ground_states import find_ion

            return Configuration.from_canonical(find_ion(self.ion).configuration)
        raise InputError("give either a CONFIG, such as 3d6, or an --ion")
