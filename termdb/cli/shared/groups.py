"""Groups of options, which are declared once and which a command takes as one parameter.

A group is a dataclass whose fields are written as Typer's parameters are::

    @dataclass(frozen=True)
    class PageOptions(OptionGroup):
        width: Annotated[int, Option(help="The width of a page.")] = 80

    def report(*, page: PageOptions) -> None:
        print(page.width)

The command `report` now has `--width`. A field may itself be a group. A group that must check its
options against each other does so in `__post_init__`.
"""

import inspect
from collections.abc import Callable
from typing import Any


class OptionGroup:
    """The base class of every group of options."""


def expand_groups(command: Callable[..., None]) -> Callable[..., None]:
    """Return the command as Typer needs it, with a parameter for each option of its groups."""

    def run(**values: Any) -> None:
        _call(command, values)

    parameters = _flat_parameters(command)
    run.__name__ = command.__name__
    run.__doc__ = command.__doc__
    run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return run


def _is_group(annotation: Any) -> bool:
    return isinstance(annotation, type) and issubclass(annotation, OptionGroup)


def _flat_parameters(function: Callable[..., Any]) -> list[inspect.Parameter]:
    """List the parameters of a command or a group, with each group replaced by its fields."""
    parameters = []
    for parameter in inspect.signature(function, eval_str=True).parameters.values():
        if _is_group(parameter.annotation):
            parameters += _flat_parameters(parameter.annotation)
        else:
            parameters.append(parameter.replace(kind=parameter.KEYWORD_ONLY))
    return parameters


def _call(function: Callable[..., Any], values: dict[str, Any]) -> Any:
    """Call a command, or make a group, from the values that Typer has read."""
    arguments = {}
    for name, parameter in inspect.signature(function, eval_str=True).parameters.items():
        if _is_group(parameter.annotation):
            arguments[name] = _call(parameter.annotation, values)
        else:
            arguments[name] = values[name]
    return function(**arguments)
