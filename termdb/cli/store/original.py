"""`termdb original`: the file that a level list was loaded from."""

from pathlib import Path
from typing import Annotated

from typer import Option

from termdb.api import connect
from termdb.cli.shared.options import DbOption
from termdb.cli.shared.terminal import say
from termdb.common.wording import counted


def original(
    *,
    source: Annotated[str, Option(metavar="NAME", help="Such as lab, or lab@2 for version 2.")],
    ion: Annotated[
        str | None,
        Option("--ion", metavar="ION", help="The ion, if the source's lists have several files."),
    ] = None,
    output: Annotated[Path, Option("--output", "-o", metavar="FILE", help="The file to write.")],
    db: DbOption = None,
) -> None:
    """Write the file that a level list was loaded from, byte for byte."""
    with connect(db) as database:
        content = database.original(source, ion, output)
    say(f"wrote {counted(len(content), 'byte')} to {output}")
