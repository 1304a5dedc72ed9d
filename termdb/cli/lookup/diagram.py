"""`termdb diagram`: a picture of one list's levels."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Context, Option

from termdb.cli.shared.files import FileOptions, find_one_file
from termdb.cli.shared.options import DbOption, SkipInvalidOption
from termdb.cli.shared.output import protect_inputs
from termdb.cli.shared.terminal import note, say


def diagram(
    *,
    context: Context,
    file: Annotated[
        str | None,
        Argument(
            metavar="[FILE]", help="A table of levels. - is standard input.", callback=find_one_file
        ),
    ] = None,
    source: Annotated[
        str | None, Option(metavar="NAME", help="Draw this stored list, in place of a file.")
    ] = None,
    output: Annotated[
        Path, Option("--output", "-o", metavar="FILE", help="The .png, .svg or .pdf file to write.")
    ],
    ion: Annotated[
        str | None,
        Option("--ion", metavar="ION", help="The ion, if the list names none or holds several."),
    ] = None,
    max_energy: Annotated[
        float | None, Option(metavar="E", help="The highest energy to draw, in cm-1.")
    ] = None,
    file_options: FileOptions,
    skip_invalid: SkipInvalidOption = False,
    db: DbOption = None,
) -> None:
    """Draw a list's levels by configuration, with the number that each still lacks."""
    from termdb import pictures

    protect_inputs(context, output)
    result = pictures.diagram(
        file,
        output,
        ion,
        source=source,
        db=db,
        max_energy=max_energy,
        **file_options.as_arguments(),
        skip_invalid=skip_invalid,
    )
    for text in result.notes:
        note(text)
    say(f"wrote {output}")
