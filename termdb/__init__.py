"""Exact counts of the states, terms, levels and lines of atomic configurations.

The public names live in `termdb.api`, which is imported on first use, so that the command line
and its worker processes load only what they need.
"""

import importlib
from typing import TYPE_CHECKING, Any

from termdb.version import __version__ as __version__

if TYPE_CHECKING:
    from termdb.api import *  # noqa: F403
else:

    def __getattr__(name: str) -> Any:
        if name in ("plots", "plugin"):
            return importlib.import_module(f"termdb.{name}")
        # `from termdb import api` asks for the attribute before it imports the submodule.
        if name != "api" and (name == "__all__" or not name.startswith("_")):
            api = importlib.import_module("termdb.api")
            if name == "__all__" or name in api.__all__:
                return globals().setdefault(name, getattr(api, name))
        raise AttributeError(f"module 'termdb' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted({*globals(), *__getattr__("__all__")})
