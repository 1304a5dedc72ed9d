"""Exact counts of the states, terms, levels and lines of atomic configurations.

The public names are listed in `termdb/api/__init__.pyi`. Each is imported on first use, so that the
command line and its worker processes load only what they need.
"""

import importlib
from typing import TYPE_CHECKING, Any

from termdb.version import __version__ as __version__

if TYPE_CHECKING:
    from termdb.api import *  # noqa: F403
else:

    def __getattr__(name: str) -> Any:
        if name in ("api", "plots", "plugin"):
            return importlib.import_module(f"termdb.{name}")
        api = importlib.import_module("termdb.api")
        if name != "__all__" and name not in api.__all__:
            raise AttributeError(f"module 'termdb' has no attribute {name!r}")
        value = getattr(api, name)
        globals()[name] = value
        return value

    def __dir__() -> list[str]:
        return sorted({*globals(), *__getattr__("__all__")})
