"""`termdb serve`: the database as web pages."""

from typing import Annotated

from typer import Option

from termdb import api
from termdb.cli.shared.options import DbOption
from termdb.cli.shared.terminal import say


def serve(
    *,
    host: Annotated[
        str,
        Option(metavar="ADDRESS", help="Listen here. Only this machine can reach the default."),
    ] = "127.0.0.1",
    port: Annotated[
        int, Option(metavar="N", help="Listen on this port. 0 chooses a free one.")
    ] = 8765,
    allow_host: Annotated[
        list[str] | None,
        Option(metavar="NAME", help="Also answer to this host name, which a proxy passes on."),
    ] = None,
    db: DbOption = None,
) -> None:
    """Show the database in a browser. The pages only read."""
    with api.serve(db, host, port, allow_host=allow_host or (), background=True) as server:
        say(f"serving at {server.url} until Ctrl-C is pressed")
        server.wait()
