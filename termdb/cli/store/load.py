"""`termdb load`: a lab's own level lists."""

from typing import Annotated

from typer import Argument, Option

from termdb.api import connect
from termdb.cli.shared.options import ColumnOption, Db, SheetOption, SkipInvalid
from termdb.cli.shared.terminal import progress_bar, say
from termdb.common.wording import counted

_IONS_NAMED = 5


def load(
    files: Annotated[
        list[str], Argument(metavar="FILE", help="Tables of levels; - is standard input.")
    ],
    ion: Annotated[
        str | None,
        Option("--ion", metavar="ION", help='Such as "Fe II"; else from the file or its name.'),
    ] = None,
    source: Annotated[
        str | None, Option(metavar="NAME", help="What to call the list; else the file's name.")
    ] = None,
    replace: Annotated[
        bool, Option("--replace", help="Take the place of other levels of that source and ion.")
    ] = False,
    column: ColumnOption = None,
    sheet: SheetOption = None,
    skip_invalid: SkipInvalid = False,
    db: Db = None,
) -> None:
    """Store the levels in files, with their ions and configurations."""
    with connect(db) as database, progress_bar("reading") as progress:
        result = database.load(
            files,
            ion,
            source,
            replace=replace,
            column=column,
            sheet=sheet,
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
