"""`termdb paper`: the figures and tables of Pain and Poirier's paper."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from termdb.cli.shared.terminal import say


class PictureFormat(StrEnum):
    png = "png"
    svg = "svg"
    pdf = "pdf"


def paper(
    folder: Annotated[
        Path, Argument(metavar="FOLDER", help="Where to write. It is made if it does not exist.")
    ],
    picture: Annotated[PictureFormat, Option(help="The figures' format.")] = PictureFormat.png,
) -> None:
    """Redraw the figures and tables of Pain and Poirier's paper."""
    from termdb.plots.paper import redraw

    for path in redraw(folder, f".{picture}"):
        say(f"wrote {path}")
