"""Start and stop the web server. Flask and waitress are imported only when it starts."""

import logging
import socket
import threading
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, Self

from termdb.common.integers import Integer, whole
from termdb.common.wording import option
from termdb.errors import InputError, SchemaError, require, warn

if TYPE_CHECKING:
    from termdb.db.store import Target
    from termdb.jobs.database import Database

_HIGHEST_PORT = 65_535
_THREADS = 8
# A browser keeps up to six connections open, so waitress's own 100 would not do for twenty people.
_CONNECTIONS = 400


class WebServer:
    """A running web server, as `termdb.serve` returns it.

    Use it in a ``with`` block, or call `close` at the end.

    Attributes
    ----------
    url : str
        The address of the first page, such as ``"http://127.0.0.1:8765/"``.
    port : int
        The port on which the server listens.
    """

    def __init__(self, database: "Database", application: Any, listener: socket.socket) -> None:
        from waitress import create_server

        address, port = listener.getsockname()[:2]
        if ":" in address:
            address = f"[{address}]"
        self.port: int = port
        self.url: str = f"http://{address}:{port}/"
        self._database = database
        self._channels: dict[int, Any] = {}
        # Requests that wait for a thread are normal, and waitress would report each one.
        logging.getLogger("waitress.queue").setLevel(logging.ERROR)
        self._server = create_server(
            application,
            map=self._channels,
            sockets=[listener],
            threads=_THREADS,
            connection_limit=_CONNECTIONS,
            max_request_body_size=2**16,  # No page reads a body.
            ident="termdb",
        )
        self._thread = threading.Thread(target=self._server.run, name="termdb serve", daemon=True)
        self._thread.start()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"<termdb's pages at {self.url}>"

    def wait(self) -> None:
        """Wait until Ctrl-C is pressed, or until another thread closes the server."""
        try:
            # On Windows, Ctrl-C cannot interrupt a wait that has no time limit.
            while self._thread.is_alive():
                self._thread.join(0.5)
        except KeyboardInterrupt:
            return

    def close(self) -> None:
        """Stop the server, and close its connections to the database."""
        from waitress.wasyncore import close_all

        if self._channels:
            self._server.task_dispatcher.shutdown()
            # The sockets must be closed by the thread that watches them, which then ends.
            self._server.trigger.pull_trigger(lambda: close_all(self._channels))
            self._thread.join()
        self._database.close()


def serve(
    target: "Target" = None,
    host: str = "127.0.0.1",
    port: Integer = 8765,
    *,
    allow_host: str | Iterable[str] = (),
    background: bool = False,
) -> WebServer:
    """Show a database as web pages, until Ctrl-C is pressed. The pages only read.

    There are no accounts, so anyone who can reach the address can read everything. A database that
    is missing, or that needs an upgrade, gives a `TermdbWarning`. Configurations and lines can
    still be looked up then.

    Parameters
    ----------
    target : str, path, sqlalchemy.URL or sqlalchemy.Engine, optional
        The database, as for `connect`.
    host : str, default "127.0.0.1"
        The address to listen on. With the default, only this machine can reach the pages.
    port : int, default 8765
        The port to listen on. 0 chooses a free one.
    allow_host : str or iterable of str, optional
        Host names to answer to besides the local ones, such as the name that a proxy passes on.
    background : bool, default False
        Whether to return at once, and leave the server running until it is closed.

    Returns
    -------
    WebServer
        The server. It is still running only if `background` is true.

    Raises
    ------
    InputError
        If the server cannot listen on that address and port.
    DatabaseError
        If the database cannot be reached or read.
    MissingExtraError
        If the extra `web` is not installed.

    Examples
    --------
    >>> import termdb
    >>> from http.client import HTTPConnection
    >>> with termdb.connect("lab.sqlite") as database:
    ...     added = database.add("2p2")
    >>> with termdb.serve("lab.sqlite", port=0, background=True) as server:
    ...     browser = HTTPConnection("127.0.0.1", server.port)
    ...     browser.request("GET", "/configuration?q=2p2&format=csv")
    ...     print(browser.getresponse().read().decode(), end="")
    ...     browser.close()
    configuration,term,l,s,multiplicity,n_terms
    2p2,1S,0,0.0,1,1
    2p2,1D,2,0.0,1,1
    2p2,3P,1,1.0,3,1
    """
    for module in ("flask", "waitress", "matplotlib"):
        require(module, "web")
    from termdb.jobs.database import Database
    from termdb.web.app import make_application
    from termdb.web.guards import allowed_hosts

    database = Database(target)
    try:
        warn(_notes_on_schema(database))
        listener = _listen(host, whole(port, "the port"))
    except BaseException:
        database.close()
        raise
    hosts = allowed_hosts(listener.getsockname()[0], host, allow_host)
    if hosts is None:
        warn([f"there are no accounts: anyone who can reach {host} can read the whole database"])
    server = WebServer(database, make_application(database, hosts), listener)
    if not background:
        with server:
            server.wait()
    return server


def _notes_on_schema(database: "Database") -> list[str]:
    """Return the reason why the pages cannot show everything in this database, if there is one."""
    from termdb.web.context import require_lists

    try:
        database.store.read(lambda tx: require_lists(tx, database))
    except SchemaError as error:
        return [str(error)]
    return []


def _listen(host: str, port: int) -> socket.socket:
    if not 0 <= port <= _HIGHEST_PORT:
        raise InputError(f"the port is {port}, but must be from 0 to {_HIGHEST_PORT}")
    if not host.strip():
        raise InputError(f"{option('host')} is empty: give an address, such as 127.0.0.1")
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host.strip("[]"), port), family=family)
    except OSError as error:
        cause = str(error.strerror).partition(" (")[0].lower()
        raise InputError(
            f"cannot listen on port {port} of {host}: {cause}. Choose another with "
            f"{option('port')} or {option('host')}"
        ) from None
