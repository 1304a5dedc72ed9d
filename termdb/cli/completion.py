"""The values that a shell's completion offers. Typer itself completes commands and options."""

from collections.abc import Callable
from typing import get_type_hints

from typer.models import ParameterInfo

from termdb.common.columns import VIEWS
from termdb.engine.lines.estimates import DEFAULT_ORDERS
from termdb.engine.paper.routes import ROUTES
from termdb.notation.configuration import PARITIES
from termdb.notation.transitions import MULTIPOLES

# By the parameter's name, or by that of its command and its own.
_VALUES: dict[str | tuple[str, str], list[str]] = {
    "estimator": [*DEFAULT_ORDERS],
    "method": ["fast", *ROUTES],
    "multipole": [*MULTIPOLES],
    "parity": [*PARITIES, "same"],
    ("list_", "parity"): [*PARITIES],
    "view": [*VIEWS, "subshells"],
}


def offer_values(command: Callable[..., None]) -> None:
    for name, hint in get_type_hints(command, include_extras=True).items():
        values = _VALUES.get((command.__name__, name)) or _VALUES.get(name)
        for info in getattr(hint, "__metadata__", ()):
            if values and isinstance(info, ParameterInfo):
                info.autocompletion = _constant(values)


def _constant(values: list[str]) -> Callable[[], list[str]]:
    return lambda: values
