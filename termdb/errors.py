"""Every error and warning that termdb raises on purpose."""

import importlib
import re
import warnings
from collections.abc import Iterable, Sequence
from types import ModuleType

_URL_PASSWORD = re.compile(r"((?:://|postgres[\w+]*:/?)[^\s:/@]*:)(?!/)[^\n]*@", re.IGNORECASE)
_KEYWORD_PASSWORD = re.compile(r"(password\s*=\s*)('[^']*'|[^\s&]+)", re.IGNORECASE)


def hide_passwords(text: str) -> str:
    """Replace each password in a text by `***`, whether it is in a URL or after `password=`."""
    text = _URL_PASSWORD.sub(r"\1***@", text)
    return _KEYWORD_PASSWORD.sub(r"\1***", text)


class TermdbError(Exception):
    """The base class of all termdb's errors.

    Parameters
    ----------
    message : str
        What went wrong. Any database password in it is replaced by `***`.

    Attributes
    ----------
    exit_status : int
        The status with which a command exits on this error: 2 if the request was wrong or an
        optional package is missing, and 1 for any other failure.
    """

    exit_status = 1

    def __init__(self, message: str) -> None:
        super().__init__(hide_passwords(message))


class InputError(TermdbError, ValueError):
    """The request is wrong, and nothing was changed.

    Catch this class to handle every kind of bad input at once.

    Examples
    --------
    >>> import termdb
    >>> try:
    ...     termdb.compute("3d11")
    ... except termdb.InputError as error:
    ...     print(type(error).__name__)
    NotationError
    """

    exit_status = 2


class NotationError(InputError):
    """A text cannot be read as exactly one configuration, term, label or ion."""


class LimitError(InputError):
    """The request is larger than one of termdb's limits allows.

    The message names the limit, and says whether `force=True` lifts it. docs/limits.md lists them.
    """


class FileFormatError(InputError):
    """A file cannot be read as a list of configurations or levels."""


class NotStoredError(InputError, LookupError):
    """The database does not hold the configuration or collection that was asked for."""


class MissingOrderError(InputError, KeyError):
    """Moments or cumulants cannot be converted, because a lower order is not among them."""

    # KeyError would print the message in quotes.
    __str__ = Exception.__str__


class MissingExtraError(TermdbError, ImportError):
    """An optional package is not installed. The message names the extra that installs it."""

    exit_status = 2


class DatabaseError(TermdbError):
    """The database could not be reached, read or written."""


class SchemaError(DatabaseError):
    """The database's schema is older or newer than this version of termdb can use.

    `Database.upgrade` migrates an older one.
    """


class NoSchemaError(SchemaError):
    """The path or URL does not hold a termdb database."""


class TermdbWarning(UserWarning):
    """The input was accepted, but termdb left out part of it or had to guess what it means.

    The command line prints the same text as a note.
    """


def warn(notes: Iterable[str]) -> None:
    """Issue each note as a `TermdbWarning`. The command line prints these as notes.

    Call this straight from a public function, so that the warning points at the user's own line.
    """
    for note in notes:
        warnings.warn(note, TermdbWarning, stacklevel=3)


def first_few(lines: Sequence[str], most: int = 20) -> list[str]:
    """Return the first `most` lines, followed by one that counts the rest if there are more."""
    if len(lines) <= most:
        return list(lines)
    return [*lines[:most], f"and {len(lines) - most:,} more"]


def raise_all(problems: Sequence[str], consequence: str) -> None:
    """Raise one error that lists all the problems, so that the user can correct them in one go.

    `consequence` completes the sentence "3 entries cannot be read, so ...". If there are no
    problems, nothing is raised.
    """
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
    """Return the error that tells the user how to install a missing module."""
    package = module.partition(".")[0]
    return MissingExtraError(
        f"this needs {package}, which comes with the extra termdb[{extra}]: "
        f'run pip install ".[{extra}]" in the termdb source folder'
    )
