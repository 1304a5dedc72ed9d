"""The arguments that name files to read, and the options that say how to read them.

Declare a file to read with one of the types here, or with one of the callbacks. Its wildcards are
then expanded, and `--output` refuses to replace it.
"""

import os
from dataclasses import asdict, dataclass
from typing import Annotated, Any

from typer import Argument, Context, Option

from termdb.cli.shared.groups import OptionGroup
from termdb.errors import InputError
from termdb.formats.options import ReadOptions

_INPUTS_KEY = "termdb.inputs"
_PANEL = "Reading a file"


def input_paths(context: Context) -> list[str]:
    """Return the paths that the running command has been given to read."""
    paths: list[str] = context.meta.setdefault(_INPUTS_KEY, [])
    return paths


def remember_input(context: Context, path: str | None) -> str | None:
    """Record that the command reads this path. This is the callback of `--db`."""
    if path is not None:
        input_paths(context).append(path)
    return path


def expand_wildcards(name: str) -> list[str]:
    """Return the files that a name with `*` or `?` stands for, since Windows' shells do not.

    A file that really has this name is returned as it is.
    """
    pattern = os.path.expanduser(name)
    has_wildcard = "*" in name or "?" in name
    if not has_wildcard or os.path.lexists(pattern):
        return [name]
    import glob

    # Brackets are ordinary characters in the names of files, as in "[Fe II] lines".
    matches = sorted(glob.glob(pattern.replace("[", "[[]")))
    if not matches:
        raise InputError(f"no file matches {name}")
    return matches


def find_files(context: Context, names: list[str] | None) -> list[str] | None:
    """Expand and record the names of files. This is the callback of a parameter for several."""
    if not names or context.resilient_parsing:  # The parsing is resilient during Tab completion.
        return names
    paths = []
    for name in names:
        paths += expand_wildcards(name)
    input_paths(context).extend(paths)
    return paths


def find_one_file(context: Context, name: str | None) -> str | None:
    """Expand and record the name of a file. This is the callback of a parameter for just one."""
    if name is None or context.resilient_parsing:
        return name
    paths = expand_wildcards(name)
    if len(paths) > 1:
        raise InputError(
            f"{name} matches {len(paths):,} files, such as {paths[0]} and {paths[1]}. Name just one"
        )
    return remember_input(context, paths[0])


FileArgument = Annotated[
    str,
    Argument(
        metavar="FILE",
        help="Levels from NIST, FAC, CHIANTI or a spreadsheet. - is standard input.",
        callback=find_one_file,
    ),
]
FilesArgument = Annotated[
    list[str],
    Argument(metavar="FILE", help="Tables of levels. - is standard input.", callback=find_files),
]


def _reader_names() -> list[str]:
    from termdb.formats.choice import reader_names

    return reader_names()


def _option(metavar: str, text: str) -> Any:
    return Option(metavar=metavar, help=text, rich_help_panel=_PANEL)


@dataclass(frozen=True)
class FileOptions(OptionGroup):
    """The options of every command that reads a file. The fields are those of `ReadOptions`."""

    column: Annotated[
        str | None, _option("NAME", "The heading or number of the column of configurations.")
    ] = None
    columns: Annotated[
        str | None, _option("ROLES", 'What the columns hold, such as "j=j_val,term=LS,energy=3".')
    ] = None
    sheet: Annotated[str | None, _option("NAME", "The sheet of a workbook.")] = None
    reader: Annotated[
        str | None,
        Option(
            metavar="NAME",
            help="A reader, or its settings: table,header=3. By default the contents decide.",
            rich_help_panel=_PANEL,
            autocompletion=_reader_names,
        ),
    ] = None
    unit: Annotated[
        str | None, _option("NAME", "The unit of energy, such as cm-1, if the file states none.")
    ] = None

    def as_arguments(self) -> dict[str, Any]:
        """Return the options as keyword arguments for a Python function that reads a file."""
        return asdict(self)

    def as_read_options(self) -> ReadOptions:
        """Return the options as the one value that the readers take."""
        return ReadOptions(**self.as_arguments())

    def require_file(self, files: list[str] | None) -> None:
        """Refuse these options if there is no `--file` for them to describe."""
        if files:
            return
        for name, value in self.as_arguments().items():
            if value:
                raise InputError(f"--{name} says how to read a file, so it needs --file")
