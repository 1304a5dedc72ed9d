"""Every error and warning that termdb raises on purpose."""

import importlib
import re
import warnings
from collections.abc import Iterable, Sequence
from types import ModuleType

_URL_PASSWORD = re.compile(r"((?:://|postgres[\w+]*:/?)[^\s:/@]*:)(?!/)[^\n]*@", re.IGNORECASE)
_KEYWORD_PASSWORD = re.compile(r"(password\s*=\s*)('[^']*'|[^\s&]+)", re.IGNORECASE)


def hide_passwords(text: str) -> str:
    """Mask passwords in URLs and libpq keywords, wherever in a message they were typed."""
    return _KEYWORD_PASSWORD.sub(r"\1***", _URL_PASSWORD.sub(r"\1***@", text))


class TermdbError(Exception):
    """The base of all termdb's errors. `exit_status` is what the command line returns for it."""

    exit_status = 1

    def __init__(self, message: str) -> None:
        super().__init__(hide_passwords(message))


class InputError(TermdbError, ValueError):
    """The request is wrong, and nothing was changed."""

    exit_status = 2


class NotationError(InputError):
    """Text that does not spell exactly one configuration, term or ion."""


class LimitError(InputError):
    """A request past one of the documented limits."""


class FileFormatError(InputError):
    """A file that cannot be read as a list of configurations or levels."""


class NotStoredError(InputError, LookupError):
    """The database does not hold the configuration or collection that was asked for."""


class MissingExtraError(TermdbError, ImportError):
    """An optional dependency is not installed."""

    exit_status = 2


class DatabaseError(TermdbError):
    """The database could not be reached, read or written."""


class SchemaError(DatabaseError):
    """The database's schema is older or newer than this version's."""


class NoSchemaError(SchemaError):
    """There is no termdb database at that place."""


class TermdbWarning(UserWarning):
    """Input was accepted, but not all of it was used as written."""


def warn(notes: Iterable[str]) -> None:
    """Warn on behalf of the caller's caller. The command line prints these as notes."""
    for note in notes:
        warnings.warn(note, TermdbWarning, stacklevel=3)


def first_few(lines: Sequence[str], most: int = 20) -> list[str]:
    """A list short enough to read, with a count of the rest."""
    rest = len(lines) - most
    return [*lines[:most], f"and {rest:,} more"] if rest > 0 else list(lines)


def raise_all(problems: Sequence[str], consequence: str) -> None:
    """Report bad inputs together, so that one round of edits mends many."""
    if len(problems) == 1:
        raise InputError(problems[0])
    if problems:
        listing = "".join(f"\n  {problem}" for problem in first_few(problems))
        raise InputError(f"{len(problems):,} entries cannot be read, so {consequence}:{listing}")


def require(module: str, extra: str) -> ModuleType:
    """Import an optional dependency, or say which extra brings it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise missing_extra(module, extra) from error


def missing_extra(module: str, extra: str) -> MissingExtraError:
    return MissingExtraError(
        f"this needs {module.partition('.')[0]}, which comes with the extra termdb[{extra}]: "
        f'run pip install ".[{extra}]" in the termdb source folder'
    )
