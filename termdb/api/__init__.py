"""The names that `import termdb` offers, each imported when it is first used.

The list of names is `__init__.pyi`, beside this file. Type checkers read that list as it stands,
and this module reads it to learn where each name lives. So a look-up never pays for importing
SQLAlchemy, although `termdb.Database` needs it.
"""

import ast
import importlib
from pathlib import Path
from typing import Any


def _read_public_names() -> dict[str, str]:
    """Return the module that defines each public name."""
    stub = Path(__file__).with_suffix(".pyi").read_text(encoding="utf-8")
    modules = {}
    for statement in ast.parse(stub).body:
        if isinstance(statement, ast.ImportFrom):
            for imported in statement.names:
                modules[imported.name] = statement.module
    return modules


_MODULES = _read_public_names()
__all__ = sorted(_MODULES)


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    value = getattr(importlib.import_module(_MODULES[name]), name)
    globals()[name] = value
    return value


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
