"""What termdb offers in Python, read from its source with griffe.

The API reference is written from this, and tests/test_api.py holds it to the project's rules.
"""

import re
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import griffe

ROOT = Path(__file__).resolve().parent.parent

# The public modules other than `termdb` itself. Each lists its names in `__all__`.
_MODULE_TITLES = {
    "termdb.plots": "Plots",
    "termdb.plugin": "Your own SQLAlchemy models",
    "termdb.formats.listing": "Readers of files",
}
_SUBJECT_LINE = re.compile(r"# Subject: (.+)")
_IMPORT_LINE = re.compile(r"^from (\S+) import \(?\s*(\w+)", re.MULTILINE)
# griffe knows the standard library's kinds of property, but not these.
_PROPERTY_DECORATORS = {"lazy", "declared_attr"}
# A docstring with this line belongs to a member that only termdb itself should use.
_INTERNAL_MARK = ":meta private:"


@dataclass(frozen=True)
class PublicName:
    """A name as a user writes it, such as `termdb.compute`, with the definition behind it."""

    path: str
    definition: griffe.Object


@dataclass(frozen=True)
class Subject:
    """The names that share one section of the reference."""

    title: str
    names: list[PublicName]


@cache
def _package() -> griffe.Object | griffe.Alias:
    return griffe.load("termdb", search_paths=[ROOT], allow_inspection=False)


def definition_of(path: str) -> griffe.Object:
    """Return what a dotted path in termdb refers to, following imports to the definition."""
    return _resolved(_package()[path.removeprefix("termdb.")])


def _resolved(found: griffe.Object | griffe.Alias) -> griffe.Object:
    if isinstance(found, griffe.Alias):
        return found.final_target
    return found


def subjects() -> list[Subject]:
    """Return every public name, in the order of the reference."""
    found = []
    stub = (ROOT / "termdb/api/__init__.pyi").read_text(encoding="utf-8")
    _, *pieces = _SUBJECT_LINE.split(stub)
    for title, imports in zip(pieces[::2], pieces[1::2], strict=True):
        names = []
        for module, name in _IMPORT_LINE.findall(imports):
            names.append(PublicName(f"termdb.{name}", definition_of(f"{module}.{name}")))
        found.append(Subject(title, names))

    for module, title in _MODULE_TITLES.items():
        paths = [f"{module}.{name}" for name in definition_of(module).exports or ()]
        found.append(Subject(title, [PublicName(path, definition_of(path)) for path in paths]))
    return found


def members(owner: PublicName) -> list[PublicName]:
    """Return the public methods and properties of a class, or the functions of a module."""
    definition = owner.definition
    if definition.is_module:
        own = [member for member in definition.members.values() if not member.is_alias]
        functions = [member for member in own if member.is_function and not member.is_private]
        return [PublicName(f"{owner.path}.{found.name}", _resolved(found)) for found in functions]

    found = []
    for name, member in definition.all_members.items():
        target = _resolved(member)
        if name.startswith("_") or _INTERNAL_MARK in docstring_text(target):
            continue
        if target.is_function or is_property(target):
            found.append(PublicName(f"{owner.path}.{name}", target))
    return found


def everything() -> list[PublicName]:
    """Return every public name, each followed by its members."""
    found = []
    for subject in subjects():
        for name in subject.names:
            found += [name, *members(name)]
    return found


def is_property(definition: griffe.Object) -> bool:
    """Return whether a member is read as an attribute, although it is written as a method."""
    if isinstance(definition, griffe.Function):
        return any(str(found.value) in _PROPERTY_DECORATORS for found in definition.decorators)
    return "property" in definition.labels


def parameters(definition: griffe.Function | griffe.Class) -> list[griffe.Parameter]:
    """Return the parameters that a caller gives to a function, a method or a class."""
    return [found for found in definition.parameters if found.name not in ("self", "cls")]


def docstring_text(definition: griffe.Object) -> str:
    """Return the docstring as it is written, or an empty string if there is none."""
    if definition.docstring is None:
        return ""
    return definition.docstring.value


def sections(definition: griffe.Object) -> list[griffe.DocstringSection]:
    """Return the parts of a NumPy-style docstring."""
    # With no parent, griffe reports only what is written, and fills in nothing from the signature.
    return griffe.parse_numpy(griffe.Docstring(docstring_text(definition)), warnings=False)


def documented(definition: griffe.Object, kind: str) -> list[str]:
    """Return the names that a docstring lists under `parameters` or under `attributes`."""
    names = []
    for section in sections(definition):
        if section.kind.value == kind:
            for item in section.value:
                names += [name.strip().lstrip("\\*") for name in item.name.split(",")]
    return names
