"""Read the configurations that a file names."""

import os
import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace

from termdb.errors import FileFormatError, InputError, first_few
from termdb.formats.choice import PLAIN_LIST, choose_reader, require_list
from termdb.formats.entries import Entry, FileRow, RowReport, Skipped
from termdb.formats.listing import read_rows
from termdb.formats.options import ReadOptions
from termdb.formats.readers.plain import list_lines
from termdb.formats.rows import entry_from
from termdb.formats.source import Source, load
from termdb.notation import Configuration, Spec, Superconfiguration, read_each
from termdb.notation.ordinary import ordinary_name
from termdb.selection import rcsfgenerate
from termdb.selection.family import Family
from termdb.selection.reference import Reference, is_fac, read_fac

_COMMA_IN_BRACKET = re.compile(
    r"[({]"
    r"(?:[^(){},]|\([^()]*\)|\{[^{}]*\})*"  # text, with any inner brackets or braces
    r","
)


@dataclass(frozen=True)
class FileConfigurations:
    """The configurations that one file names.

    Attributes
    ----------
    names : list of str
        Single configurations, which may repeat. They are canonical spellings, since a file may have
        millions.
    superconfigurations : list of Superconfiguration or Reference
        Superconfigurations. One that has FAC's conditions or choices of ℓ is a `Reference`.
    notes : list of str
        What to tell the user about how the file was read.
    problems : list of str
        A message for each line that could not be read.
    families : list of Family
        The references and their excitations, if the file is input for GRASP's rcsfgenerate.
    """

    names: list[str] = field(default_factory=list)
    superconfigurations: list[Superconfiguration | Reference] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    families: list[Family] = field(default_factory=list)


def read_file_configurations(
    path: "str | os.PathLike[str]", options: ReadOptions
) -> FileConfigurations:
    """Read the configurations of a list, a table, a database's file or a code's input."""
    return configurations_in_source(load(path, options))


def configurations_in_source(source: Source) -> FileConfigurations:
    """Return the configurations that a decoded file names."""
    found = FileConfigurations()
    # Readers put simple configurations straight into `source.names`, which is much faster than
    # making a row of each.
    source = replace(source, names=found.names)
    if source.overrides.leave_format_open and rcsfgenerate.recognises(source.lines):
        return FileConfigurations(families=rcsfgenerate.read_families(source.name, source.lines))

    report = RowReport(source.name)
    specs: dict[Spec, None] = {}  # A set that keeps its order.
    for row in _rows(source, found):
        report.add(row)
        if isinstance(row, Entry):
            specs[row.spec] = None
    for spec in specs:
        if isinstance(spec, Configuration):
            found.names.append(str(spec))
        else:
            found.superconfigurations.append(spec)
    if not (found.names or found.superconfigurations or report.problems):
        raise FileFormatError("\n  ".join([f"{source.name} has no configurations", *report.notes]))
    return replace(found, notes=report.notes + first_few(found.notes), problems=report.problems)


def _rows(source: Source, found: FileConfigurations) -> Iterable[FileRow]:
    if source.overrides.leave_format_open and _is_list_like_a_table(source):
        return _rows_of_list(source, found)
    choice = choose_reader(source)
    if choice is not PLAIN_LIST:
        return read_rows(source, choice)
    require_list(source)
    return _rows_of_list(source, found)


def _is_list_like_a_table(source: Source) -> bool:
    """Return whether the file is a plain list, apart from lines that would make it seem a table.

    Those have the semicolons and commas of FAC's notation, or the commas of alternatives.
    """
    lines = source.lines
    odd_lines = {index for index, line in enumerate(lines) if line and _seems_to_have_cells(line)}
    if not odd_lines:
        return False
    other_lines = ["" if index in odd_lines else line for index, line in enumerate(lines)]
    return choose_reader(replace(source, lines=other_lines)) is PLAIN_LIST


def _seems_to_have_cells(line: str) -> bool:
    # The characters are much quicker to look for than the notation itself.
    if ("[" in line or ";" in line) and is_fac(line.partition("#")[0]):
        return True
    return "," in line and _has_alternatives(line.partition("#")[0])


def _has_alternatives(text: str) -> bool:
    if not _COMMA_IN_BRACKET.search(text):
        return False
    try:
        return len(read_each(text)) > 1
    except InputError:
        return False


def _rows_of_list(source: Source, found: FileConfigurations) -> Iterable[FileRow]:
    """Yield the rows of a plain list. A line that needs no row is added straight to `found`."""
    for line_number, text in list_lines(source):
        name = ordinary_name(text)
        if name:
            found.names.append(name)
        elif is_fac(text):
            try:
                found.superconfigurations.extend(read_fac(text))
            except InputError as error:
                yield Skipped(line_number, str(error), invalid=True)
        elif _has_alternatives(text):
            for reading in read_each(text):
                found.notes.extend(reading.notes_using_parent)
                yield Entry(line_number, reading.spec)
        else:
            yield entry_from(line_number, text)
