"""Which requests are answered, and what a browser may do with the answers."""

import ipaddress
import re
from collections.abc import Collection, Iterable

from flask import Response, request

from termdb.common.wording import advice
from termdb.errors import InputError
from termdb.notation.size import abridge

# No script runs, nothing comes from another site, and no other site can frame a page.
_POLICY = (
    "default-src 'none'; style-src 'self'; img-src 'self'; form-action 'self'; "
    "base-uri 'none'; frame-ancestors 'none'"
)
_HEADERS = {
    "Content-Security-Policy": _POLICY,
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "no-referrer",
    "Cross-Origin-Resource-Policy": "same-origin",
}
_PORT = re.compile(r":[0-9]*$")


def _host_name(text: str) -> str:
    """Return the name or address in a Host header, without its port or brackets."""
    return _PORT.sub("", text).strip("[]").removesuffix(".").lower()


def _is_local(name: str) -> bool:
    if name == "localhost" or name.endswith(".localhost"):
        return True
    try:
        return ipaddress.ip_address(name).is_loopback
    except ValueError:
        return False


def allowed_hosts(address: str, host: str, others: str | Iterable[str]) -> set[str] | None:
    """Return the names to answer to besides the local ones, or None if any name will do.

    The server listens on `address`, which the user gave as `host`.
    """
    if isinstance(others, str):
        others = [others]
    names = set(map(_host_name, others))
    if not names and not _is_local(address):
        return None
    return names | {host.strip("[]").lower()}


def check_request(hosts: Collection[str] | None) -> None:
    """Refuse a request for another host, or with parameters that no page can use.

    Any web site can make its own name point at 127.0.0.1. Without the check of the name, its
    scripts could then read these pages through the user's browser.
    """
    name = _host_name(request.headers.get("Host", "localhost"))
    if hosts is not None and name not in hosts and not _is_local(name):
        allow_host = advice(command_line="--allow-host", python="allow_host=")
        raise InputError(
            f"this server does not answer to the name {abridge(name)!r}: use localhost, or start "
            f"it with {allow_host}"
        )
    for parameter, texts in request.args.lists():
        if len(set(texts)) > 1:
            raise InputError(f"the address gives {abridge(parameter)!r} several values: keep one")
        if "\0" in texts[0]:
            raise InputError(f"{abridge(parameter)!r} has a NUL character: leave it out")


def add_headers(response: Response) -> Response:
    """Give a response the headers that restrict what a browser does with it."""
    response.headers.update(_HEADERS)
    return response
