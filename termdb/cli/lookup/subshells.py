"""`termdb subshells`: the look-up table from which other codes estimate line counts."""

from pathlib import Path
from typing import Annotated

from typer import Option

from termdb import api
from termdb.cli.shared.options import UnusedDbOption
from termdb.cli.shared.output import Output


class _OutputByEnding(Output):
    """This command lets the file's ending overrule `--format`, and scripts may rely on that."""

    def check_ending(self, path: Path) -> None:
        pass


def subshells(
    *,
    max_l: Annotated[int, Option(help="The highest l.")] = 6,
    output: _OutputByEnding,
    db: UnusedDbOption = None,
) -> None:
    """Print the look-up table from which a code can estimate any array."""
    output.write_table(api.subshells(max_l))
