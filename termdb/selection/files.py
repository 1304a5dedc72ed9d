"""The configurations that a file names."""

import os
from collections.abc import Iterable
from dataclasses import dataclass, field, replace

from termdb.errors import FileFormatError, InputError
from termdb.formats.choice import PLAIN_LIST, choose_reader, require_list
from termdb.formats.entries import Entry, FileRow, RowReport, Skipped
from termdb.formats.listing import read_rows
from termdb.formats.options import ReadOptions
from termdb.formats.readers.plain import list_lines
from termdb.formats.rows import entry_from
from termdb.formats.source import Source, load
from termdb.notation import Configuration, Superconfiguration
from termdb.notation.ordinary import ordinary_name
from termdb.selection import rcsfgenerate
from termdb.selection.family import Family
from termdb.selection.reference import Reference, is_fac, read_fac


@dataclass(frozen=True)
class Named:
    """Configurations are canonical spellings, since a file may have millions. They may repeat."""

    names: list[str] = field(default_factory=list)
    supers: list[Superconfiguration | Reference] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    families: list[Family] = field(default_factory=list)


def read_named(path: "str | os.PathLike[str]", options: ReadOptions) -> Named:
    return named_in(load(path, options))


def named_in(source: Source) -> Named:
    """Return the configurations that a decoded file names."""
    named = Named()
    source = replace(source, names=named.names)
    if source.overrides.leave_format_open and rcsfgenerate.recognises(source.lines):
        return Named(families=rcsfgenerate.read_families(source.name, source.lines))
    report = RowReport(source.name)
    specs: dict[Configuration | Superconfiguration, None] = {}
    for row in _rows(source, named):
        report.add(row)
        if isinstance(row, Entry):
            specs[row.spec] = None
    for spec in specs:
        if isinstance(spec, Configuration):
            named.names.append(str(spec))
        else:
            named.supers.append(spec)
    if not (named.names or named.supers or report.problems):
        raise FileFormatError("\n  ".join([f"{source.name} has no configurations", *report.notes]))
    return replace(named, notes=report.notes, problems=report.problems)


def _rows(source: Source, named: Named) -> Iterable[FileRow]:
    """FAC's conditions have semicolons and commas, which must not make a list seem a table."""
    fac = {i for i, line in enumerate(source.lines) if line and _has_conditions(line)}
    if fac and source.overrides.leave_format_open:
        others = ["" if i in fac else line for i, line in enumerate(source.lines)]
        if choose_reader(replace(source, lines=others)) is PLAIN_LIST:
            return _listed(source, named)
    choice = choose_reader(source)
    if choice is not PLAIN_LIST:
        return read_rows(source, choice)
    require_list(source)
    return _listed(source, named)


def _has_conditions(line: str) -> bool:
    return ("[" in line or ";" in line) and is_fac(line.partition("#")[0])


def _listed(source: Source, named: Named) -> Iterable[FileRow]:
    """A list's lines. Those that need no Entry go straight to `named`."""
    for number, text in list_lines(source):
        if name := ordinary_name(text):
            named.names.append(name)
        elif is_fac(text):
            try:
                named.supers.append(read_fac(text))
            except InputError as error:
                yield Skipped(number, str(error), invalid=True)
        else:
            yield entry_from(number, text)
