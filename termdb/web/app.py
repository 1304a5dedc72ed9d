"""The Flask application: the list of addresses, and the page that an error gives."""

import json
from collections.abc import Callable, Collection
from functools import partial
from typing import Any

from flask import Flask, render_template, request
from flask.typing import ResponseReturnValue
from jinja2 import StrictUndefined
from werkzeug.exceptions import HTTPException

from termdb.common.wording import web_wording
from termdb.errors import InputError, TermdbError
from termdb.jobs.database import Database
from termdb.version import __version__
from termdb.web import energies, guards, links, typeset
from termdb.web.pages import collection, comparison, configuration, home, ion, level_list, lines

ADDRESSES: dict[str, Callable[[], ResponseReturnValue]] = {
    "/": home.page,
    "/configuration": configuration.page,
    "/projections.png": configuration.projections_picture,
    "/lines": lines.page,
    "/ion": ion.page,
    "/list": level_list.page,
    "/diagram.png": level_list.diagram_picture,
    "/original": level_list.original,
    "/compare": comparison.page,
    "/differences.png": comparison.differences_picture,
    "/collection": collection.page,
}

_HTTP_MESSAGES = {
    404: "there is no such page",
    405: "these pages only read, so they take only GET and HEAD",
    500: "termdb could not make this page. The server's log has the cause",
}


class _Application(Flask):
    jinja_options = {  # noqa: RUF012
        "autoescape": True,
        "undefined": StrictUndefined,
        "trim_blocks": True,
        "lstrip_blocks": True,
    }

    def wsgi_app(self, environ: Any, start_response: Any) -> Any:
        with web_wording():
            return super().wsgi_app(environ, start_response)


def make_application(database: Database, hosts: Collection[str] | None = ()) -> Flask:
    """Return the pages of a database, for local host names and `hosts`. None allows any name."""
    app = _Application(__package__)
    app.extensions["termdb"] = database
    app.url_map.merge_slashes = False  # Its redirect would lose a proxy's path prefix.
    for address, function in ADDRESSES.items():
        app.add_url_rule(address, address, function)
    app.before_request(partial(guards.check_request, hosts))
    app.after_request(guards.add_headers)
    app.register_error_handler(TermdbError, _termdb_error_page)
    app.register_error_handler(HTTPException, _http_error_page)
    app.jinja_env.filters.update(typeset.FILTERS | energies.FILTERS, from_json=json.loads)
    app.jinja_env.globals.update(
        link=links.link, link_here=links.link_here, way_to_top=links.way_to_top, version=__version__
    )
    return app


def _termdb_error_page(error: TermdbError) -> ResponseReturnValue:
    if isinstance(error, InputError):
        return _error_page("This cannot be shown", str(error)), 400
    return _error_page("This is not available", str(error)), 503


def _http_error_page(error: HTTPException) -> ResponseReturnValue:
    status = error.code or 500
    text = _HTTP_MESSAGES.get(status, error.description or "")
    return _error_page(error.name, text), status, error.get_headers()


def _error_page(title: str, text: str) -> str:
    return render_template("error.html", title=title, text=text, page=request.path)
