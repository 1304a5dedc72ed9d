"""The commands, in the order in which `--help` lists them."""

from collections.abc import Callable
from typing import Annotated, Any

import typer
from typer.core import TyperArgument, TyperCommand, TyperGroup

from termdb.cli.lookup import coverage, distributions, labels, lines, model, show
from termdb.cli.shared.output import with_output
from termdb.cli.statistics import theory
from termdb.cli.store import add, admin, load, query, remove
from termdb.version import __version__

_PANELS: dict[str, list[Callable[..., None]]] = {
    "Look up (no database needed)": [
        show.show,
        distributions.terms,
        distributions.levels,
        labels.labels,
        distributions.projections,
        distributions.cumulants,
        distributions.moments,
        lines.lines,
        model.model,
        theory.subshells,
        coverage.coverage,
    ],
    "Store and query": [
        add.add,
        load.load,
        add.arrays,
        remove.remove,
        query.list_,
        model.collections,
        query.sql,
        query.export,
    ],
    "Statistics and plots": [
        theory.series,
        theory.formula,
        theory.shell,
        theory.plot,
        theory.paper,
    ],
}
_ADMINISTRATION: list[Callable[..., None]] = [
    admin.init,
    admin.upgrade,
    admin.status,
    admin.verify,
    admin.copy,
    admin.grant,
]
_SETTINGS: dict[str, Any] = {"help_option_names": ["-h", "--help"]}


class _WithoutPythonTypes:
    """Typer's help marks a flag `<bool>`, as if it took a value, and an argument `<list[str]>`."""

    def format_help(self, ctx: Any, formatter: Any) -> None:
        for parameter in ctx.command.get_params(ctx):
            if isinstance(parameter, TyperArgument) or parameter.is_flag:
                vars(parameter)["display_type_rich"] = lambda ctx: None
        super().format_help(ctx, formatter)  # type: ignore[misc]


class _Command(_WithoutPythonTypes, TyperCommand):
    pass


class _Group(_WithoutPythonTypes, TyperGroup):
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


def _help(
    command: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="COMMAND",
            help="Such as model, or db copy.",
            autocompletion=lambda: [*_commands(), "db"],
        ),
    ] = None,
) -> None:
    """Describe termdb, or one of its commands."""
    build()([*(command or ()), "--help"], prog_name="termdb", standalone_mode=False)


def _commands() -> dict[str, tuple[Callable[..., None], str]]:
    """Each name, with its function and its panel."""
    return {f.__name__.rstrip("_"): (f, panel) for panel, fs in _PANELS.items() for f in fs}


def build(first_argument: str = "") -> typer.Typer:
    """The application; with just one command if that is the one to run, which starts faster."""
    commands = _commands()
    whole = first_argument not in commands
    app = typer.Typer(
        cls=_Group, add_completion=whole, pretty_exceptions_enable=False, context_settings=_SETTINGS
    )
    app.callback()(_termdb)
    for name in commands if whole else [first_argument]:
        function, panel = commands[name]
        if whole:
            from termdb.cli.completion import offer_values

            offer_values(function)
        # A negative number for `shell` should meet its own message, not "no such option".
        settings = {"ignore_unknown_options": True} if name == "shell" else None
        app.command(name, cls=_Command, rich_help_panel=panel, context_settings=settings)(
            with_output(function)
        )
    if whole:
        db = typer.Typer(cls=_Group, help="Set up, check, copy and share a database.")
        for function in _ADMINISTRATION:
            db.command(cls=_Command)(with_output(function))
        app.add_typer(db, name="db", rich_help_panel="Store and query")
        app.command("help", cls=_Command, rich_help_panel="Help")(_help)
    return app
