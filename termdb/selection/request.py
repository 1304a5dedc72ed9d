"""Read all that a user names, so that one bad entry stops the whole of it."""

import os
from collections.abc import Iterable
from dataclasses import dataclass, field

from termdb.errors import InputError, first_few, raise_all
from termdb.formats.options import NO_OPTIONS, ReadOptions
from termdb.notation import Configuration, Spec, Superconfiguration, read
from termdb.notation.ion import Ion
from termdb.selection.family import Family
from termdb.selection.reference import Reference, is_fac, read_fac

Specs = str | Spec | Iterable[str | Spec]
Ions = str | Ion | Iterable[str | Ion]
Files = str | os.PathLike[str] | Iterable[str | os.PathLike[str]]


@dataclass
class Request:
    """Configurations are canonical spellings, since there may be millions."""

    names: dict[str, None] = field(default_factory=dict)  # Sets that keep their order.
    references: dict[Reference, None] = field(default_factory=dict)
    families: list[Family] = field(default_factory=list)  # From a code's input, already excited.
    ions: list[Ion] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def __bool__(self) -> bool:
        return bool(self.names or self.references or self.families or self.ions)

    def include(self, spec: Spec | Reference) -> None:
        if isinstance(spec, Configuration):
            self.names[str(spec)] = None
        else:
            self.references[spec if isinstance(spec, Reference) else Reference.of(spec)] = None

    def read(self, text: str) -> None:
        if is_fac(text):
            self.include(read_fac(text))
        else:
            reading = read(text)
            self.include(reading.spec)
            self.notes += reading.notes_using_parent


def read_request(
    specs: Specs = (),
    ions: Ions = (),
    files: Files = (),
    options: ReadOptions = NO_OPTIONS,
    skip_invalid: bool = False,
    consequence: str = "nothing was changed",
) -> Request:
    request = Request()
    problems: list[str] = []
    single = isinstance(specs, str | Spec) or not isinstance(specs, Iterable)
    for spec in [specs] if single else specs:  # type: ignore[union-attr]
        try:
            if isinstance(spec, Configuration | Superconfiguration):
                request.include(spec)
            else:
                request.read(spec)  # type: ignore[arg-type]
        except InputError as error:
            problems.append(str(error))
    for ion in [ions] if isinstance(ions, str | Ion) else ions:
        from termdb.db.ground_states import find_ions

        try:
            request.ions += find_ions(ion)
        except InputError as error:
            problems.append(str(error))
    request.ions = list(dict.fromkeys(request.ions))
    for path in [files] if isinstance(files, str | os.PathLike) else files:
        from termdb.selection.files import read_named

        named = read_named(path, options)
        request.names.update(dict.fromkeys(named.names))
        for spec in named.supers:
            request.include(spec)
        request.families += named.families
        request.notes += named.notes
        problems += named.problems
    if not skip_invalid or not request:
        raise_all(problems, consequence)
    request.notes += first_few([f"skipped {problem}" for problem in problems])
    return request
