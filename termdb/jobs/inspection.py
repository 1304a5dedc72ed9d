"""Show how a file is read, as far as it can be read."""

import heapq
import os
from contextlib import suppress
from dataclasses import dataclass, field, replace

from termdb.common.table import Column, Kind, Row, Table
from termdb.common.wording import counted, option
from termdb.errors import FileFormatError, InputError, LimitError, MissingExtraError, first_few
from termdb.formats.choice import PLAIN_LIST, ReaderChoice, choose_reader
from termdb.formats.entries import Entry, FileRow, LevelRecord, Listing
from termdb.formats.levels import distinct_levels
from termdb.formats.listing import collect_rows, read_rows
from termdb.formats.options import ReadOptions
from termdb.formats.overrides import option_with
from termdb.formats.source import Origin, Source, load, source_name
from termdb.formats.tables.detect import detect_layout, layout_without_roles
from termdb.formats.tables.layout import Guess, Layout
from termdb.formats.tables.parse import parse_rows
from termdb.formats.tables.splitting import CELLS
from termdb.jobs.load.ions import ion_in_name
from termdb.notation import Configuration
from termdb.notation.momentum import format_half
from termdb.selection.files import configurations_in_source

ROWS_SHOWN = 10
_JS_SHOWN = 6
_LONGEST_LINE_SHOWN = 200

_ROW_COLUMNS = (
    Column("line", Kind.INTEGER),
    Column("configuration", Kind.CONFIGURATION),
    Column("term", Kind.USER_TEXT),
    Column("j", Kind.TEXT),
    Column("energy", Kind.USER_TEXT),
    Column("uncertainty", Kind.USER_TEXT),
    Column("unit", Kind.USER_TEXT),
    Column("ion", Kind.USER_TEXT),
    Column("left_out", Kind.USER_TEXT),
)
_REPORT_COLUMNS = (
    Column("item", Kind.TEXT),
    Column("number", Kind.INTEGER),
    Column("name", Kind.USER_TEXT),
    Column("value", Kind.USER_TEXT),
    Column("unit", Kind.USER_TEXT),
    Column("reason", Kind.USER_TEXT),
    Column("override", Kind.USER_TEXT),
)


@dataclass
class Inspection:
    """How termdb reads a file. Whatever reading did not reach is None or empty.

    Attributes
    ----------
    name : str
        What messages call the file.
    reader : str or None
        The short name of the reader, as the option ``reader`` takes it.
    format : str or None
        What messages call the format, such as ``CHIANTI level file``.
    encoding : str or None
        The encoding of a text file.
    sheet : str or None
        The sheet of a workbook that holds the table.
    layout : Layout or None
        The separator, header and columns, if the file is a table.
    ions : list of str
        The ions as the file names them, or else the one in the file's name.
    guesses : list of Guess
        Each guess, with its reason and the way to override it.
    rows : Table
        The first ten rows as they are understood. The columns are ``line, configuration, term, j,
        energy, uncertainty, unit, ion, left_out``.
    n_used, n_left_out : int
        The numbers of rows that are usable, and that are not. A line list counts two for each line.
    first_lines : list of str
        The file's first lines as text, if no row could be used.
    notes : list of str
        The notes that reading the file gives.
    problems : list of str
        The errors that stop other commands from reading the file.
    """

    name: str
    reader: str | None = None
    format: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    layout: Layout | None = None
    ions: list[str] = field(default_factory=list)
    guesses: list[Guess] = field(default_factory=list)
    rows: Table = field(default_factory=lambda: Table(_ROW_COLUMNS, []))
    n_used: int = 0
    n_left_out: int = 0
    first_lines: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)

    @property
    def summary(self) -> dict[str, str]:
        """The facts about the whole file as text, such as its reader and its separator."""
        facts = {"reader": self.reader}
        if self.format != self.reader:
            facts["format"] = self.format
        facts["encoding"] = self.encoding
        facts["sheet"] = self.sheet
        if self.layout is not None:
            if self.layout.separator != CELLS:
                facts["separator"] = self.layout.separator
            facts["header line"] = str(self.layout.header_line or "none")
        if self.n_used or self.n_left_out:
            facts["ion"] = ", ".join(first_few(self.ions)) or "not stated"
            facts["rows"] = f"{self.n_used:,} used, {self.n_left_out:,} left out"
        return {name: text for name, text in facts.items() if text}

    def table(self) -> Table:
        """Return the whole inspection as rows, for a program to read.

        Returns
        -------
        Table
            The columns are ``item, number, name, value, unit, reason, override``. An item is
            ``file``, ``column``, ``guess``, ``row``, ``note`` or ``problem``. A column has its
            heading as the name and its role as the value. A row has its line as the number, its
            configuration as the name, and its term, J and energy as the value.
        """
        rows = [_item("file", name=name, value=text) for name, text in self.summary.items()]
        for column in self.layout.columns if self.layout else ():
            rows.append(_item("column", column.number, column.heading, column.role, column.unit))
        for guess in self.guesses:
            rows.append(
                _item("guess", None, guess.topic, guess.choice, "", guess.reason, guess.override)
            )
        for row in self.rows.to_dicts():
            names = ("term", "j", "energy", "uncertainty", "ion")
            value = "; ".join(f"{name}={row[name]}" for name in names if row[name])
            rows.append(
                _item("row", row["line"], row["configuration"], value, row["unit"], row["left_out"])
            )
        rows += [_item("note", value=text) for text in self.notes]
        rows += [_item("problem", value=text) for text in first_few(self.problems)]
        return Table(_REPORT_COLUMNS, rows)


def _item(
    item: str,
    number: int | None = None,
    name: str | None = None,
    value: str | None = None,
    unit: str | None = None,
    reason: str | None = None,
    override: str | None = None,
) -> Row:
    texts = [text or None for text in (name, value, unit, reason, override)]
    return (item, number, *texts)


def inspect_file(path: Origin, options: ReadOptions) -> Inspection:
    """Read a file step by step, and keep what each step finds, even if a later one fails."""
    inspection = Inspection(source_name(path))
    try:
        source = load(path, options)
    except (FileFormatError, LimitError) as error:
        inspection.problems.append(str(error))
        return inspection
    _describe_encoding(inspection, source)
    listing = Listing(source.name, "", [], [])
    try:
        _read(inspection, source, listing)
    except (FileFormatError, LimitError) as error:
        inspection.problems.append(str(error))
    _describe_rows(inspection, listing)
    _describe_merging(inspection, listing)
    _describe_ions(inspection, listing, path)
    if inspection.layout and listing.entries and not any(e.two_js for e in listing.entries):
        inspection.notes.append(
            f"{source.name}: no row has a J, which coverage needs: if a column holds it, give "
            f"{option_with('columns', 'j=COLUMN')}"
        )
    if not listing.entries:
        inspection.first_lines = _first_lines(source)
    if inspection.problems and _names_configurations(source):
        inspection.notes.append(
            f"{source.name}: add and model can read it, since they need only its configurations"
        )
    return inspection


def _read(inspection: Inspection, source: Source, listing: Listing) -> None:
    choice = choose_reader(source)
    if choice.grid is None:
        rows = read_rows(source, choice)
        _describe_reader(inspection, source, choice)
    else:
        _describe_reader(inspection, source, choice)
        inspection.sheet = choice.grid.splitter.sheet or None
        inspection.layout = layout_without_roles(source, choice.grid)
        try:
            inspection.layout = detect_layout(source, choice.grid)
        finally:
            inspection.guesses += inspection.layout.guesses
        rows = parse_rows(source, inspection.layout)
    collect_rows(source, rows, listing)


def _describe_encoding(inspection: Inspection, source: Source) -> None:
    inspection.encoding = source.encoding or None
    # Text that decodes as UTF-8 or UTF-16 is hardly ever anything else.
    if source.encoding in ("cp1252", "latin-1") and "encoding" not in source.overrides.settings:
        choice = f"the text is read as {source.encoding}"
        override = f"for another, give {option_with('reader', 'encoding=NAME')}"
        inspection.guesses.append(Guess("encoding", choice, "it is not UTF-8", override))


def _describe_reader(inspection: Inspection, source: Source, choice: ReaderChoice) -> None:
    inspection.reader = choice.short_name
    inspection.format = choice.name
    if source.overrides.reader is not None or (choice.grid and not source.astropy_format):
        return  # The guesses for a table are in its layout.
    if choice is PLAIN_LIST:
        reason = "no format and no table was found in it"
    else:
        reason = "its first lines have the marks of that format"
    override = f"for another, give {option_with('reader', 'NAME')}"
    inspection.guesses.append(
        Guess("reader", f"the reader is {choice.short_name}", reason, override)
    )


def _describe_rows(inspection: Inspection, listing: Listing) -> None:
    candidates: list[FileRow] = [*listing.entries[:ROWS_SHOWN], *listing.skipped[:ROWS_SHOWN]]
    first_rows = heapq.nsmallest(ROWS_SHOWN, candidates, key=lambda row: row.line)
    inspection.rows = Table(_ROW_COLUMNS, [_as_understood(row) for row in first_rows])
    inspection.n_used = len(listing.entries)
    inspection.n_left_out = len(listing.skipped)
    inspection.notes += listing.notes
    inspection.problems += listing.problems


def _describe_merging(inspection: Inspection, listing: Listing) -> None:
    """Show what coverage and load merge: rows that are one level, and spellings."""
    levels = [e for e in listing.entries if e.two_js and isinstance(e.spec, Configuration)]
    merged = distinct_levels(Listing(listing.name, listing.format, levels, []))
    n_repeats = len(levels) - len(merged.entries)
    if n_repeats:
        choice = f"{counted(n_repeats, 'repeat')} of a level in another row: each level counts once"
        override = f"to count every row, give {option_with('reader', 'repeats=kept')}"
        inspection.guesses.append(
            Guess("repeats", choice, "the label, J and any energy agree", override, noted=True)
        )
    kept = {level.spec for level in merged.entries}
    shorter = [level.spec for level in levels if level.spec not in kept]
    if shorter:
        choice = f"a spelling such as {shorter[0]} counts as a longer one in the file"
        override = "if they are of two ions, add a column headed ion"
        inspection.guesses.append(
            Guess("spellings", choice, "they differ only by closed subshells", override, noted=True)
        )
    # The notes on the rows as they were read are there already, but with other lines.
    known = {note for level in levels for note in level.notes}
    with_new_notes = [
        replace(level, notes=tuple(note for note in level.notes if note not in known))
        for level in merged.entries
        if level.notes
    ]
    inspection.notes += replace(merged, entries=with_new_notes).notes


def _as_understood(row: FileRow) -> Row:
    level: LevelRecord
    if isinstance(row, Entry):
        level = row
        left_out = ""
    else:
        level = row.level or LevelRecord(row.line, None)
        left_out = row.reason
    texts = (
        str(level.spec or ""),
        level.term_text,
        _format_js(level),
        level.energy,
        level.uncertainty,
        level.unit if level.energy else "",
        level.ion,
        left_out,
    )
    return (row.line, *(text or None for text in texts))


def _format_js(level: LevelRecord) -> str:
    """Write the J of each level in a row, as in `0,1,2`, or `2×3` for three levels of J = 2."""
    texts = []
    for two_j, count in level.counts.items():
        texts.append(format_half(two_j) if count == 1 else f"{format_half(two_j)}×{count}")
    if len(texts) > _JS_SHOWN:
        texts[_JS_SHOWN:] = ["…"]
    return ",".join(texts)


def _describe_ions(inspection: Inspection, listing: Listing, path: Origin) -> None:
    inspection.ions = list(dict.fromkeys(entry.ion for entry in listing.entries if entry.ion))
    if inspection.ions or not listing.entries or not isinstance(path, str | os.PathLike):
        return
    with suppress(MissingExtraError):  # The list of ions is an optional dependency.
        ion = ion_in_name(os.path.basename(path))
        if ion is not None:
            inspection.ions = [ion.name]
            override = f"for another, load it with {option('ion')}"
            guess = Guess("ion", f"the ion is {ion.name}", "the file's name says so", override)
            inspection.guesses.append(guess)


def _first_lines(source: Source) -> list[str]:
    """Return the first lines of a text file, or the first rows of a workbook's first sheet."""
    lines = source.lines[:ROWS_SHOWN]
    if source.sheets:
        sheet = next(iter(source.sheets.values()))
        lines = [" | ".join(row) for row in sheet[:ROWS_SHOWN]]
    return [line[:_LONGEST_LINE_SHOWN] for line in lines]


def _names_configurations(source: Source) -> bool:
    """Return whether the file reads when J does not matter, as the input of FAC or GRASP does."""
    try:
        return not configurations_in_source(source).problems
    except InputError:
        return False
