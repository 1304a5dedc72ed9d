"""The command that shows how a file is read."""

import typer

from termdb.cli.shared.files import FileArgument, FileOptions
from termdb.cli.shared.output import Output
from termdb.cli.shared.tables import print_table
from termdb.cli.shared.terminal import note, print_error, printable
from termdb.cli.shared.text import print_wrapped
from termdb.common.table import Column, Kind, Table
from termdb.errors import InputError, first_few
from termdb.formats.tables.layout import Guess, Layout
from termdb.jobs.inspection import Inspection, inspect_file

_COLUMNS = (
    Column("column", Kind.INTEGER),
    Column("heading", Kind.USER_TEXT),
    Column("role", Kind.TEXT),
    Column("unit", Kind.USER_TEXT),
)


def inspect(*, file: FileArgument, file_options: FileOptions, output: Output) -> None:
    """Show how a file is read: its reader, its columns, each guess, and the first rows."""
    inspection = inspect_file(file, file_options.as_read_options())
    if output.for_people:
        _print_inspection(inspection)
        for text in inspection.notes:
            note(text)
    else:
        output.write_table(inspection.table())
    for text in first_few(inspection.problems):
        print_error(text)
    if inspection.problems:
        raise typer.Exit(InputError.exit_status)


def _print_inspection(inspection: Inspection) -> None:
    for name, text in inspection.summary.items():
        print(printable(f"{name}: {text}"))
    if inspection.layout is not None:
        _print_columns(inspection.layout)
    if inspection.guesses:
        _print_guesses(inspection.guesses)
    if inspection.rows:
        print("\nfirst rows:")
        _print_filled_columns(inspection.rows)
    if inspection.first_lines:
        print("\nfirst lines:")
        for number, line in enumerate(inspection.first_lines, 1):
            print(f"{number:4}  {printable(line)}".rstrip())


def _print_columns(layout: Layout) -> None:
    print()
    _print_filled_columns(Table(_COLUMNS, [tuple(column) for column in layout.columns]))


def _print_guesses(guesses: list[Guess]) -> None:
    print("\nguesses:")
    for guess in guesses:
        for text, indent in ((f"{guess.choice}, because {guess.reason}", 2), (guess.override, 4)):
            print_wrapped(printable(text), indent=" " * 4, first_indent=" " * indent)


def _print_filled_columns(table: Table) -> None:
    """Print a table without the columns that are empty in every row."""
    filled = [i for i in range(len(table.columns)) if any(row[i] for row in table)]
    rows = []
    for row in table:
        rows.append(tuple(row[i] for i in filled))
    print_table([table.columns[i] for i in filled], rows)
