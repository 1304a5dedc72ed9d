"""`termdb shell`: the multiplets of fermions that have any two angular momenta."""

from typing import Annotated

from typer import Argument

from termdb import api
from termdb.cli.shared.options import UnusedDbOption
from termdb.cli.shared.output import Output
from termdb.common.columns import named


def shell(
    *,
    ju: Annotated[str, Argument(metavar="JU", help="The first momentum, such as 7/2.")],
    jv: Annotated[str, Argument(metavar="JV", help="The second momentum: a spin, isospin or 0.")],
    n: Annotated[int, Argument(metavar="N", help="The number of fermions.")],
    output: Output,
    db: UnusedDbOption = None,
) -> None:
    """Count the multiplets of N fermions with two angular momenta."""
    rows = []
    for (total_ju, total_jv), count in api.shell(ju, jv, n).items():
        rows.append((float(total_ju), float(total_jv), count))
    output.write_rows(named("ju jv n_multiplets"), rows)
