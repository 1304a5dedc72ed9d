"""Read all that a user asks to add or remove, so that one bad entry stops the whole of it."""

import os
from collections.abc import Iterable
from dataclasses import dataclass, field

from termdb.db.ground_states import find_ions
from termdb.errors import FileFormatError, InputError, raise_all
from termdb.notation import Configuration, Spec, Superconfiguration, read
from termdb.notation.ion import Ion

Specs = str | Spec | Iterable[str | Spec]
Ions = str | Ion | Iterable[str | Ion]
Files = str | os.PathLike[str] | Iterable[str | os.PathLike[str]]


@dataclass
class Request:
    specs: list[Spec] = field(default_factory=list)
    ions: list[Ion] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def read_request(
    specs: Specs = (),
    ions: Ions = (),
    files: Files = (),
    column: str | None = None,
    sheet: str | None = None,
    skip_invalid: bool = False,
) -> Request:
    request = Request()
    problems: list[str] = []
    for spec in [specs] if isinstance(specs, str | Spec) else specs:
        if isinstance(spec, Configuration | Superconfiguration):
            request.specs.append(spec)
            continue
        try:
            reading = read(spec)
        except InputError as error:
            problems.append(str(error))
        else:
            request.specs.append(reading.spec)
            request.notes += reading.notes_using_parent
    for ion in [ions] if isinstance(ions, str | Ion) else ions:
        try:
            request.ions += find_ions(ion)
        except InputError as error:
            problems.append(str(error))
    request.ions = list(dict.fromkeys(request.ions))
    for path in [files] if isinstance(files, str | os.PathLike) else files:
        from termdb.formats.listing import read_file

        listing = read_file(path, column, sheet)
        if not listing.entries and not listing.problems:
            raise FileFormatError(
                "\n  ".join([f"{listing.name} has no configurations", *listing.notes])
            )
        request.specs += [entry.spec for entry in listing.entries]
        request.notes += listing.notes
        problems += listing.problems
    if not skip_invalid or not (request.specs or request.ions):
        raise_all(problems, "nothing was changed")
    request.notes += [f"skipped {problem}" for problem in problems]
    return request
