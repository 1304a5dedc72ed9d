"""`termdb load`: a lab's own level lists."""

from typing import Annotated

from typer import Option

from termdb.api import connect
from termdb.cli.shared.files import FileOptions, FilesArgument
from termdb.cli.shared.options import DbOption, SkipInvalidOption, join_words
from termdb.cli.shared.terminal import progress_bar, say
from termdb.common.wording import counted
from termdb.jobs.load.storing import Loaded

_LISTS_NAMED = 3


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
    say(_summary(result))


def _summary(result: Loaded) -> str:
    """Say what was stored, and leave out what did not happen."""
    written = [*result.added, *result.replaced]
    clauses = []
    if written:
        clauses.append(f"loaded {counted(result.levels, 'level')}: {_name_lists(written)}")
    if result.replaced:
        clauses.append(f"replaced {counted(len(result.replaced), 'stored list')}")
    if result.already_there:
        verb = "is" if len(result.already_there) == 1 else "are"
        clauses.append(f"{_name_lists(result.already_there)} {verb} already stored")
    if result.configurations_added:
        clauses.append(f"added {counted(result.configurations_added, 'configuration')}")
    if written:
        clauses.append(f"{result.seconds:.2f} s")
    return "; ".join(clauses)


def _name_lists(lists: list[tuple[str, str]]) -> str:
    if len(lists) > _LISTS_NAMED:
        return counted(len(lists), "list")
    return join_words([f"{ion} from {source}" for source, ion in lists], "and")
