"""`termdb load`: a lab's own level lists."""

from typing import TYPE_CHECKING, Annotated

from typer import Option

from termdb.api import connect
from termdb.cli.shared.files import FileOptions, FilesArgument
from termdb.cli.shared.lists import MessageOption, lists_are, name_lists, say_replacements
from termdb.cli.shared.options import DbOption, SkipInvalidOption, completing
from termdb.cli.shared.terminal import progress_bar, say
from termdb.common.wording import counted

if TYPE_CHECKING:
    from termdb.jobs.load.storing import Loaded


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
    origin: Annotated[
        str | None,
        Option(
            metavar="KIND",
            help="observed, derived or calculated, for energies whose file does not say.",
            autocompletion=completing(["observed", "derived", "calculated"]),
        ),
    ] = None,
    message: MessageOption = None,
    dry_run: Annotated[
        bool, Option("--dry-run", help="Say what would change, and store nothing.")
    ] = False,
    no_original: Annotated[
        bool, Option("--no-original", help="Store the levels, but not the files themselves.")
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
            origin=origin,
            message=message,
            dry_run=dry_run,
            keep_original=not no_original,
            **file_options.as_arguments(),
            skip_invalid=skip_invalid,
            progress=progress,
        )
    say_replacements(result.replacements)
    summary = _summary(result, dry_run)
    if dry_run and result.replaced and not replace:
        summary += ", which needs --replace"
    say(summary)


def _summary(result: "Loaded", dry_run: bool) -> str:
    """Say what was stored or would be, and leave out what did not happen."""
    loaded, attached, replaced = "loaded", "attached", "replaced"
    if dry_run:
        loaded, attached, replaced = "would load", "would attach", "would replace"
    written = [*result.added, *result.replaced]
    clauses = []
    if written:
        clauses.append(f"{loaded} {counted(result.levels, 'level')}: {name_lists(written)}")
    if result.already_there:
        clauses.append(lists_are(result.already_there, "already stored"))
    if result.attached:
        clauses.append(f"{attached} the rest of the file to {name_lists(result.attached)}")
    if result.replaced:
        clauses.append(f"{replaced} {counted(len(result.replaced), 'stored list')}")
    if result.configurations_added:
        clauses.append(f"added {counted(result.configurations_added, 'configuration')}")
    if written and not dry_run:
        clauses.append(f"{result.seconds:.2f} s")
    return "; ".join(clauses)
