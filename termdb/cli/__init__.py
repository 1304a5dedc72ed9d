"""The command line. Each command reads its arguments, calls one function and prints the result."""

import gc
import logging
import os
import re
import sys
import warnings
from typing import TYPE_CHECKING, Any

from termdb.cli.shared.terminal import note, print_error, say, show_log
from termdb.common.wording import command_line_wording
from termdb.errors import TermdbError, TermdbWarning

if TYPE_CHECKING:
    from typer import TyperException

_INTERRUPTED = 130
_BROKEN_PIPE = 141


def run(arguments: list[str]) -> int:
    """Run one command and return its exit status. A user's mistake never shows a traceback."""
    import typer

    try:
        return _run_command(arguments)
    except TermdbError as error:
        print_error(str(error))
        return error.exit_status
    except typer.TyperException as error:
        print_error(_describe_usage_error(error))
        return error.exit_code
    except (KeyboardInterrupt, typer.Abort):
        if sys.stderr.isatty():
            say("")  # This ends the line on which the terminal shows ^C.
        say("interrupted; nothing is left half written")
        return _INTERRUPTED
    except SystemExit as stop:  # Typer exits with 0 after a completion, and 1 after a closed pipe.
        return _BROKEN_PIPE if stop.code else 0
    except BrokenPipeError:
        return _BROKEN_PIPE
    except OSError as error:
        print_error(f"{error.filename or 'cannot write the output'}: {error.strerror or error}")
        return 1


def _run_command(arguments: list[str]) -> int:
    from termdb.cli.app import build

    if arguments in ([], ["db"]):
        arguments = [*arguments, "--help"]
    with warnings.catch_warnings(), show_log(), command_line_wording():
        warnings.simplefilter("always", TermdbWarning)
        warnings.showwarning = _show_warning
        app = build(arguments[0])
        status = app(arguments, prog_name="termdb", standalone_mode=False)
    if status == _INTERRUPTED:  # Typer has caught the interruption, and returns its status.
        raise KeyboardInterrupt
    sys.stdout.flush()
    return int(status or 0)


def _show_warning(message: Warning | str, *_: Any, **__: Any) -> None:
    note(str(message))


def _describe_usage_error(error: "TyperException") -> str:
    """Word a mistake in the arguments. Typer's own report would show the password of a URL."""
    message = re.sub(r"Value error, |, unable to parse .*", "", error.format_message())
    lines = [message]
    if "extra argument" in message:
        lines.append("Put a configuration or a query that has spaces in quotes.")
    context = getattr(error, "ctx", None)
    if context:
        lines.append(f"See `{context.command_path} --help`.")
    return "\n".join(lines)


def _replace_closed_streams() -> None:
    """Open a stream in place of each one that the shell has closed, where Python has None."""
    if sys.stdin is None:
        sys.stdin = _open_null(os.O_RDONLY, "r")
    if sys.stdout is None:
        # It is opened only for reading, so that writing results fails and they are not just lost.
        sys.stdout = _open_null(os.O_RDONLY, "w")
    if sys.stderr is None:
        sys.stderr = _open_null(os.O_WRONLY, "w")


def _open_null(flags: int, mode: str) -> Any:
    descriptor = os.open(os.devnull, flags)
    os.set_inheritable(descriptor, True)
    return os.fdopen(descriptor, mode)


def main() -> None:
    """Run the `termdb` program, and exit with its status."""
    _replace_closed_streams()
    # Bulk jobs make millions of small tuples, so collecting often would cost time. But SQLAlchemy
    # leaves each statement's parameters in a cycle, so the older generations must have their turn.
    gc.set_threshold(50_000, 2, 2)
    # termdb does no linear algebra, so OpenBLAS need not start a thread for each core.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    logging.getLogger("asyncio").setLevel(logging.CRITICAL)  # Noisy when Dask's scheduler dies.
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    status = run(sys.argv[1:])
    try:
        sys.stdout.flush()
    except OSError:  # This has been reported, and Python would report it again as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    gc.freeze()  # This skips the last collection, which would only delay the exit.
    sys.exit(status)
