"""`--format` and `--output`, which every command that prints rows has."""

import os
import sys
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import chain, islice
from pathlib import Path
from typing import Annotated

from typer import Context, Option

from termdb.cli.shared.files import input_paths
from termdb.cli.shared.groups import OptionGroup
from termdb.cli.shared.options import completing, join_words
from termdb.cli.shared.tables import print_table
from termdb.cli.shared.terminal import printable, say
from termdb.common.table import Column, Row, Table
from termdb.common.wording import counted
from termdb.errors import InputError
from termdb.formats import writers

_FOR_PEOPLE = "table"
_PRINTABLE_FORMATS = [_FOR_PEOPLE] + [each.name for each in writers.WRITERS if not each.binary]
FILE_ENDINGS = join_words(writers.all_endings(), "or")


class _Terminal:
    """Standard output on a terminal, where a control character in a cell must have no effect."""

    def write(self, text: str) -> object:
        return sys.stdout.write("\n".join(map(printable, text.split("\n"))))


@dataclass(frozen=True)
class Output(OptionGroup):
    """Where a command's rows go, and in which format.

    A command gives its rows to `write_rows` or `write_table`. If it has a better layout for
    people, it prints that instead when `for_people` is true.
    """

    context: Context
    format: Annotated[
        str,
        Option(
            "--format",
            "-f",
            metavar="NAME",
            help=f"{join_words(_PRINTABLE_FORMATS, 'or')}. The table is for people to read.",
            autocompletion=completing(_PRINTABLE_FORMATS),
        ),
    ] = _FOR_PEOPLE
    path: Annotated[
        Path | None,
        Option("--output", "-o", metavar="FILE", help=f"Write a {FILE_ENDINGS} file instead."),
    ] = None

    def __post_init__(self) -> None:
        self._check_format()
        if self.path is not None:
            self.check_ending(self.path)
            protect_inputs(self.context, self.path)
        elif not self.for_people and not sys.stdout.isatty():
            _use_utf8()

    @property
    def for_people(self) -> bool:
        """Whether the result is to be laid out for reading, and not as rows for a program."""
        return self.format == _FOR_PEOPLE and self.path is None

    @property
    def chosen_format(self) -> str:
        """The name of the format in use, which a file's ending decides if there is a file."""
        if self.path is None:
            return self.format
        return writers.writer_for_path(self.path).name

    def write_rows(self, columns: Sequence[Column], rows: Iterable[Row]) -> None:
        """Print the rows, or write them to the file that `--output` names."""
        # Compute the first row before the heading is printed, so that an error prints nothing.
        remaining = iter(rows)
        first = list(islice(remaining, 1))
        rows = chain(first, remaining)
        if self.path is not None:
            report_written(writers.write_rows(self.path, columns, rows), self.path)
        elif self.for_people:
            print_table(columns, rows)
        else:
            stream = _Terminal() if sys.stdout.isatty() else sys.stdout
            writers.writer_named(self.format).write(stream, columns, rows)

    def write_table(self, table: Table) -> None:
        """Print the table, or write it to the file that `--output` names."""
        self.write_rows(table.columns, table)

    def check_ending(self, path: Path) -> None:
        """Refuse a file whose ending is unknown, or disagrees with `--format`."""
        writer = writers.writer_for_path(path)
        if self.format not in (_FOR_PEOPLE, writer.name):
            raise InputError(
                f"--format {self.format} does not fit {path}, whose ending means {writer.name}. "
                "Leave out --format, or change the ending"
            )

    def _check_format(self) -> None:
        if self.format in _PRINTABLE_FORMATS:
            return
        if self.format not in [writer.name for writer in writers.WRITERS]:
            choices = join_words(_PRINTABLE_FORMATS, "or")
            raise InputError(f"there is no --format {self.format!r}: choose {choices}")
        if self.path is None:
            raise InputError(f"{self.format} is not text, so it needs --output FILE")


def _use_utf8() -> None:
    """Give a pipe or a redirected file the encoding of `--output`, whatever the console's is."""
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace")


def protect_inputs(context: Context, output: Path, option: str = "--output") -> None:
    """Refuse to write to a file that the command has been given to read."""
    target = os.path.expanduser(output)
    if not os.path.exists(target):
        return
    for path in map(os.path.expanduser, input_paths(context)):
        if os.path.exists(path) and os.path.samefile(path, target):
            raise InputError(f"{option} would replace {path}, which is being read")


def report_written(n_rows: int, path: Path) -> None:
    """Tell the user that a file of rows is complete."""
    say(f"wrote {counted(n_rows, 'row')} to {path}")
