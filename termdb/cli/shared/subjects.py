"""What a look-up is asked about: configurations, the ground configurations of ions, and files."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Annotated, NamedTuple

from typer import Argument, Option

from termdb.cli.shared.choosing import check_file_options
from termdb.cli.shared.terminal import note
from termdb.errors import InputError, first_few, raise_all
from termdb.formats.options import ReadOptions
from termdb.notation import Configuration, Reading, Spec, Superconfiguration, read
from termdb.notation.cores import abbreviate
from termdb.notation.size import abridge
from termdb.selection.reference import is_fac

Configs = Annotated[
    list[str] | None,
    Argument(metavar="CONFIG", help='Such as 3d2.4f3, or "[Ar] 3d6 4s2" in quotes.'),
]
Config = Annotated[
    str | None, Argument(metavar="CONFIG", help='Such as f3, or "3d6 4s2" in quotes.')
]
OneIon = Annotated[
    str | None, Option("--ion", metavar="ION", help='The ground configuration of "Fe II" or Fe+.')
]
Files = Annotated[
    list[str] | None,
    Option(
        "--file", metavar="FILE", help="A list or a level table; - is standard input. Repeatable."
    ),
]


class Subject(NamedTuple):
    """`text` is as typed, or else the canonical spelling."""

    text: str
    reading: Reading
    ion: str = ""

    @property
    def spec(self) -> Spec:
        return self.reading.spec


def _stored(name: str, ion: str = "") -> Subject:
    return Subject(name, Reading(Configuration.from_canonical(name)), ion)


@dataclass
class Subjects:
    """A file's configurations stay text until they are used: there may be millions."""

    given: list[Subject] = field(default_factory=list)
    names: dict[str, None] = field(default_factory=dict)

    def __iter__(self) -> Iterator[Subject]:
        yield from self.given
        yield from map(_stored, self.names)

    def noted(self) -> "Subjects":
        """After saying what of each text is not used."""
        for subject in self.given:
            for text in subject.reading.notes_using_parent:
                note(text)
        return self


def _not_a_model(name: str) -> InputError:
    return InputError(
        f"{name} is a model with conditions, which a look-up does not take: give it to "
        "`termdb model`, whose --members lists its configurations"
    )


def _read_one(text: str) -> Reading:
    if is_fac(text):
        raise _not_a_model(abridge(text))
    return read(text)


def read_subjects(
    texts: list[str] | None,
    ions: list[str] | None,
    files: list[str] | None,
    column: str | None,
    sheet: str | None,
    skip_invalid: bool,
) -> Subjects:
    check_file_options(files, column, sheet)
    if not (texts or ions or files):
        raise InputError("say what to look up: a CONFIG such as 3d6, an --ion or a --file")
    subjects, problems = Subjects(), []
    for text in texts or ():
        try:
            subjects.given.append(Subject(text, _read_one(text)))
        except InputError as error:
            problems.append(str(error))
    for name in ions or ():
        from termdb.db.ground_states import find_ions

        try:
            subjects.given += [_stored(ion.configuration, ion.name) for ion in find_ions(name)]
        except InputError as error:
            problems.append(str(error))
    for path in files or ():
        from termdb.selection.files import read_named

        named = read_named(path, ReadOptions(column, sheet))
        supers = [spec for spec in named.supers if isinstance(spec, Superconfiguration)]
        if named.families or len(supers) < len(named.supers):
            raise _not_a_model("standard input" if path == "-" else path)
        subjects.given += [Subject(str(spec), Reading(spec)) for spec in supers]
        subjects.names.update(dict.fromkeys(named.names))
        problems += named.problems
        for text in named.notes:
            note(text)
    report_problems(problems, skip_invalid and bool(subjects.given or subjects.names))
    return subjects


def _read_specs(texts: list[str]) -> list[Spec]:
    return [s.spec for s in read_subjects(texts, None, None, None, None, False).noted()]


def read_subject(text: str | None, ion: str | None) -> Spec:
    """For a command that takes just one."""
    if text is not None and ion is None:
        return _read_specs([text])[0]
    if text is not None or ion is None:
        raise InputError("give either a CONFIG, such as 3d6, or an --ion")
    from termdb.db.ground_states import find_ion

    return Configuration.from_canonical(find_ion(ion).configuration)


def read_sides(texts: list[str], ion_name: str | None) -> list[Spec]:
    """The two sides of an array. An ion's ground configuration is the first, and may be both."""
    if ion_name is None:
        if len(texts) < 2:
            raise InputError("give both sides of the array, A and B, or an --ion")
        return _read_specs(texts)
    if len(texts) > 1:
        raise InputError("with --ion, its ground configuration is one side: give only the other")
    from termdb.db.ground_states import find_ion
    from termdb.jobs.load.ions import with_core

    ion = find_ion(ion_name)
    ground = Configuration.from_canonical(ion.configuration)
    other = _read_specs(texts)[0] if texts else ground
    name = with_core(other, ion) if isinstance(other, Configuration) else None
    if name and name != str(other):
        note(f"{other} is taken with the closed core of {ion.name}, as {abbreviate(name)}")
        other = Configuration.from_canonical(name)
    return [ground, other]


def report_problems(problems: list[str], skip: bool) -> None:
    if not skip:
        raise_all(problems, "nothing is shown")
    for text in first_few([f"skipped {problem}" for problem in problems]):
        note(text)
