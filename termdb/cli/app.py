"""The list of commands, and the Typer application that is made from it.

Each panel of `--help` is a folder, and each command is a function in a file of the same name. To
add a command, write that file and put its name in `_PANELS`. The function's docstring is its help.
"""

from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module
from typing import Annotated, Any

import typer
from typer.core import TyperArgument, TyperCommand, TyperGroup

from termdb.cli.shared.groups import expand_groups
from termdb.version import __version__


@dataclass(frozen=True)
class _Panel:
    title: str
    folder: str
    commands: list[str]


_LOOK_UP = _Panel(
    "Look up (no database needed)",
    "lookup",
    [
        "show",
        "terms",
        "levels",
        "labels",
        "projections",
        "cumulants",
        "moments",
        "lines",
        "model",
        "routine",
        "subshells",
        "coverage",
        "compare",
        "diagram",
        "inspect",
    ],
)
_STORE = _Panel(
    "Store and query",
    "store",
    [
        "add",
        "load",
        "arrays",
        "remove",
        "restore",
        "list",
        "collections",
        "sources",
        "original",
        "sql",
        "export",
        "serve",
    ],
)
_STATISTICS = _Panel(
    "Statistics and plots", "statistics", ["series", "formula", "shell", "plot", "paper"]
)
_PANELS = [_LOOK_UP, _STORE, _STATISTICS]


class _WithoutPythonTypes:
    """Keeps Python's types out of the help, where `<bool>` suggests that a flag takes a value."""

    def format_help(self, ctx: Any, formatter: Any) -> None:
        for parameter in ctx.command.get_params(ctx):
            if isinstance(parameter, TyperArgument) or parameter.is_flag:
                vars(parameter)["display_type_rich"] = lambda ctx: None
        super().format_help(ctx, formatter)  # type: ignore[misc]


class _Command(_WithoutPythonTypes, TyperCommand):
    pass


class _CommandGroup(_WithoutPythonTypes, TyperGroup):
    pass


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"termdb {__version__}")
        raise typer.Exit


def _termdb(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Exact counts of the states, terms, levels and lines of atomic configurations.

    Try: termdb terms 3d2.4f3
    """


def _command_names() -> list[str]:
    names = []
    for panel in _PANELS:
        names += panel.commands
    return [*names, "db"]


def _help(
    command: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="COMMAND", help="Such as model, or db copy.", autocompletion=_command_names
        ),
    ] = None,
) -> None:
    """Describe termdb, or one of its commands."""
    build()([*(command or ()), "--help"], prog_name="termdb", standalone_mode=False)


def _new_application(with_completion: bool) -> typer.Typer:
    app = typer.Typer(
        cls=_CommandGroup,
        add_completion=with_completion,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    app.callback()(_termdb)
    return app


def _import_command(folder: str, name: str) -> Callable[..., None]:
    """Return a command's function. One whose name Python has taken ends in `_`, as `list_` does."""
    functions = vars(import_module(f"termdb.cli.{folder}.{name}"))
    function: Callable[..., None] = functions.get(f"{name}_") or functions[name]
    return function


def _add_command(app: typer.Typer, panel: _Panel, name: str) -> None:
    function = expand_groups(_import_command(panel.folder, name))
    # A negative number given to `shell` should get its own message, and not "no such option".
    settings = {"ignore_unknown_options": name == "shell"}
    register = app.command(
        name, cls=_Command, rich_help_panel=panel.title, context_settings=settings
    )
    register(function)


def _database_commands() -> typer.Typer:
    from termdb.cli.store import db

    group = typer.Typer(cls=_CommandGroup, help="Set up, check, copy and share a database.")
    for function in db.COMMANDS:
        group.command(cls=_Command)(expand_groups(function))
    return group


def build(first_argument: str = "") -> typer.Typer:
    """Return the application. If the argument names a command, load only that, to start faster."""
    for panel in _PANELS:
        if first_argument in panel.commands:
            app = _new_application(with_completion=False)
            _add_command(app, panel, first_argument)
            return app

    app = _new_application(with_completion=True)
    for panel in _PANELS:
        for name in panel.commands:
            _add_command(app, panel, name)
    app.add_typer(_database_commands(), name="db", rich_help_panel=_STORE.title)
    app.command("help", cls=_Command, rich_help_panel="Help")(_help)
    return app
