"""Read everything that a user names before any work starts, so that one bad entry stops it all."""

import os
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from termdb.errors import InputError, first_few, raise_all
from termdb.formats.options import NO_OPTIONS, ReadOptions
from termdb.notation import Configuration, Spec, read_each
from termdb.notation.ion import Ion
from termdb.selection.family import Family
from termdb.selection.reference import Reference, is_fac, read_fac, references_of

if TYPE_CHECKING:
    from termdb.selection.files import FileConfigurations

# A caller may give one of each, or several.
Specs = str | Spec | Iterable[str | Spec]
Ions = str | Ion | Iterable[str | Ion]
Files = str | os.PathLike[str] | Iterable[str | os.PathLike[str]]


@dataclass
class ConfigurationRequest:
    """The configurations that a user has named, before any excitation or condition.

    Two of the attributes are dictionaries that serve as sets which keep their order.

    Attributes
    ----------
    names : dict
        Single configurations. They are canonical spellings, since there may be millions.
    references : dict
        Superconfigurations, with any of FAC's conditions.
    families : list of Family
        The references of a code's input, which comes with its own excitations.
    ions : list of Ion
        Ions, which stand for their ground configurations.
    notes : list of str
        What to tell the user about how the input was read.
    """

    names: dict[str, None] = field(default_factory=dict)
    references: dict[Reference, None] = field(default_factory=dict)
    families: list[Family] = field(default_factory=list)
    ions: list[Ion] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def __bool__(self) -> bool:
        return bool(self.names or self.references or self.families or self.ions)

    def include(self, spec: Spec | Reference) -> None:
        """Add a value that has already been read."""
        if isinstance(spec, Configuration):
            self.names[str(spec)] = None
        elif isinstance(spec, Reference):
            self.references[spec] = None
        else:
            self.references.update(dict.fromkeys(references_of(spec)))

    def include_text(self, text: str) -> None:
        """Read a configuration or a superconfiguration, and add it."""
        if is_fac(text):
            self.references.update(dict.fromkeys(read_fac(text)))
            return
        for reading in read_each(text):
            self.include(reading.spec)
            self.notes += reading.notes_using_parent

    def include_file(self, found: "FileConfigurations") -> None:
        """Add all that was found in one file."""
        self.names.update(dict.fromkeys(found.names))
        for spec in found.superconfigurations:
            self.include(spec)
        self.families += found.families
        self.notes += found.notes


def read_request(
    specs: Specs = (),
    ions: Ions = (),
    files: Files = (),
    options: ReadOptions = NO_OPTIONS,
    skip_invalid: bool = False,
    consequence: str = "nothing was changed",
) -> ConfigurationRequest:
    """Read the configurations, ions and files that a user names.

    All the bad entries are reported in one error, which also states the `consequence`. With
    `skip_invalid` they become notes instead, unless no good entry is left.
    """
    request = ConfigurationRequest()
    problems: list[str] = []
    for spec in _each_spec(specs):
        try:
            if isinstance(spec, Spec):
                request.include(spec)
            else:
                request.include_text(spec)
        except InputError as error:
            problems.append(str(error))

    if isinstance(ions, str | Ion):
        ions = [ions]
    for ion in ions:
        from termdb.db.ground_states import find_ions

        try:
            request.ions += find_ions(ion)
        except InputError as error:
            problems.append(str(error))
    request.ions = list(dict.fromkeys(request.ions))

    if isinstance(files, str | os.PathLike):
        files = [files]
    for path in files:
        from termdb.selection.files import read_file_configurations

        found = read_file_configurations(path, options)
        request.include_file(found)
        problems += found.problems

    if not skip_invalid or not request:
        raise_all(problems, consequence)
    request.notes += first_few([f"skipped {problem}" for problem in problems])
    return request


def _each_spec(specs: Specs) -> Iterable[Any]:
    """Wrap a single value in a list. That includes a wrong one, which the parser will refuse."""
    if isinstance(specs, str | Spec) or not isinstance(specs, Iterable):
        return [specs]
    return specs
