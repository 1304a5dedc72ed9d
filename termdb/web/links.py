"""The addresses to which pages link.

Every page lies in one folder, and every link is relative. So the pages work unchanged behind a
proxy that serves them under a path prefix.
"""

from urllib.parse import urlencode

from flask import request


def link(page: str, /, **parameters: object) -> str:
    """Return the address of a page. A parameter that is None is left out."""
    given = {name: value for name, value in parameters.items() if value is not None}
    if not given:
        return f"./{page}"
    return f"./{page}?{urlencode(given)}"


def link_here(**changes: object) -> str:
    """Return the address of the present page with some parameters changed, or removed by None."""
    parameters = {**request.args.to_dict(), **changes}
    return link(request.path.removeprefix("/"), **parameters)


def way_to_top() -> str:
    """Return the path from the present address to the pages' folder, even from a wrong address."""
    depth = request.path.count("/") - 1
    return "../" * depth or "./"
