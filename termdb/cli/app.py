"""The commands, in the order in which `--help` lists them."""

from collections.abc import Callable
from typing import Annotated, Any

import typer

from termdb.cli import admin, coverage, lookups, reading, storing, theory
from termdb.version import __version__

_PANELS: dict[str, list[Callable[..., None]]] = {
    "Look up (no database needed)": [
        lookups.show,
        lookups.terms,
        lookups.levels,
        lookups.projections,
        lookups.cumulants,
        lookups.moments,
        lookups.lines,
        theory.subshells,
        coverage.coverage,
    ],
    "Store and query": [
        storing.add,
        storing.arrays,
        storing.remove,
        reading.list_,
        reading.sql,
        reading.export,
    ],
    "Statistics and plots": [
        theory.series,
        theory.formula,
        theory.shell,
        theory.plot,
        theory.paper,
    ],
}
_SETTINGS: dict[str, Any] = {"help_option_names": ["-h", "--help"]}

app = typer.Typer(add_completion=False, pretty_exceptions_enable=False, context_settings=_SETTINGS)


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"termdb {__version__}")
        raise typer.Exit


@app.callback()
def termdb(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Exact counts of the states, terms, levels and lines of atomic configurations.

    Try: termdb terms 3d2.4f3
    """


for _panel, _commands in _PANELS.items():
    for _command in _commands:
        # A negative number for `shell` should meet its own message, not "no such option".
        _extra = {"ignore_unknown_options": True} if _command is theory.shell else None
        _name = _command.__name__.rstrip("_")
        app.command(_name, rich_help_panel=_panel, context_settings=_extra)(_command)

_db = typer.Typer(help="Set up, check, copy and share a database.")
for _command in (admin.init, admin.upgrade, admin.status, admin.verify, admin.copy, admin.grant):
    _db.command()(_command)
app.add_typer(_db, name="db", rich_help_panel="Store and query")
