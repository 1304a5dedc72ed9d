"""`--output FILE`, which every command with `--format` gets from here."""

import functools
import inspect
import os
from collections.abc import Callable
from contextvars import ContextVar
from pathlib import Path
from typing import Annotated, Any

from typer import Option

from termdb.cli.shared.options import Format
from termdb.errors import InputError

# Where `render.emit` sends the rows of the command that is running, if not to stdout.
destination: ContextVar[Path | None] = ContextVar("destination", default=None)

_Output = Annotated[
    Path | None,
    Option("--output", "-o", metavar="FILE", help="Write .csv, .json, .parquet, .txt or .tex."),
]
_FORMATS = {".csv": Format.csv, ".json": Format.json, ".tex": Format.latex}
_INPUTS = ("file", "files", "db")


def with_output(command: Callable[..., None]) -> Callable[..., None]:
    """The command with `--output`, if it prints rows and has no such option of its own."""
    signature = inspect.signature(command)
    if "form" not in signature.parameters or "output" in signature.parameters:
        return command

    @functools.wraps(command)
    def run(output: Path | None = None, **arguments: Any) -> None:
        if output is not None:
            arguments["form"] = _format_for(output, arguments["form"])
            _spare_inputs(output, [arguments.get(name) for name in _INPUTS])
        token = destination.set(output)
        try:
            command(**arguments)
        finally:
            destination.reset(token)

    parameters = list(signature.parameters.values())
    after = list(signature.parameters).index("form") + 1
    option = parameters[after - 1].replace(name="output", default=None, annotation=_Output)
    parameters.insert(after, option)
    vars(run)["__signature__"] = signature.replace(parameters=parameters)
    run.__annotations__ = {**command.__annotations__, "output": _Output}
    return run


def _format_for(output: Path, form: Format) -> Format:
    """A format that is not for people, so that the command emits all its columns."""
    from termdb.formats.writers import check_suffix

    suffix = check_suffix(output)
    if form not in (Format.table, _FORMATS.get(suffix)):
        raise InputError(f"--format {form} does not fit {output}: its name decides the format")
    return _FORMATS.get(suffix, Format.csv)


def _spare_inputs(output: Path, inputs: list[Any]) -> None:
    target = os.path.expanduser(output)
    for value in filter(None, inputs):
        for path in map(os.path.expanduser, value if isinstance(value, list) else [value]):
            if os.path.exists(path) and os.path.exists(target) and os.path.samefile(path, target):
                raise InputError(f"--output would replace {path}, which is being read")
