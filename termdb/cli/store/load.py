"""`termdb load`: a lab's own level lists."""

from typing import Annotated

from typer import Option

from termdb.api import connect
from termdb.cli.shared.files import FileOptions, FilesArgument
from termdb.cli.shared.options import DbOption, SkipInvalidOption
from termdb.cli.shared.terminal import progress_bar, say
from termdb.common.wording import counted

_IONS_NAMED = 5


def load(
    *,
    files: FilesArgument,
    ion: Annotated[
        str | None,
        Option(
            "--ion", metavar="ION", help='Such as "Fe II". By default the file or its name says.'
        ),
    ] = None,
    source: Annotated[
        str | None,
        Option(metavar="NAME", help="What to call the list. The default is the file's name."),
    ] = None,
    replace: Annotated[
        bool, Option("--replace", help="Replace a stored list of the same source and ion.")
    ] = False,
    file_options: FileOptions,
    skip_invalid: SkipInvalidOption = False,
    db: DbOption = None,
) -> None:
    """Store the levels in files, with their ions and configurations."""
    with connect(db) as database, progress_bar("reading") as progress:
        result = database.load(
            files,
            ion,
            source,
            replace=replace,
            **file_options.as_arguments(),
            skip_invalid=skip_invalid,
            progress=progress,
        )
    written = [*result.added, *result.replaced]
    ions = list(dict.fromkeys(name for _, name in written))
    text = f"loaded {counted(len(written), 'list')}"
    if ions:
        named = ", ".join(ions) if len(ions) <= _IONS_NAMED else counted(len(ions), "ion")
        text += f" ({counted(result.levels, 'level')} of {named})"
    if replace:
        text += f", {len(result.replaced):,} in place of another"
    say(
        f"{text}, {len(result.already_there):,} already there; "
        f"added {counted(result.configurations_added, 'configuration')}; {result.seconds:.2f} s"
    )
