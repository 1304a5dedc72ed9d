"""`termdb routine`: the source with which a Fortran or C code counts lines itself."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from termdb import api
from termdb.api.routines import SOURCE_FILES
from termdb.cli.shared.options import UnusedDbOption, completing
from termdb.cli.shared.terminal import say


def routine(
    *,
    language: Annotated[
        str,
        Argument(
            metavar="LANGUAGE",
            help="fortran, or c, which also serves C++.",
            autocompletion=completing(SOURCE_FILES),
        ),
    ],
    output: Annotated[
        Path | None,
        Option(
            "--output", "-o", metavar="FILE", help="Write a file, such as termdb.f90 or termdb.h."
        ),
    ] = None,
    db: UnusedDbOption = None,
) -> None:
    """Print a Fortran module or a C header that counts levels and lines exactly."""
    source = api.routine(language, output)
    if output is None:
        print(source, end="")
    else:
        say(f"wrote {output}")
