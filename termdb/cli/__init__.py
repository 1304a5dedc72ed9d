"""The command line: parse arguments, call one function, render rows."""

import gc
import logging
import os
import re
import sys
import warnings
from typing import Any

from termdb.cli.shared.terminal import complain, note, say, show_log
from termdb.common.wording import command_line_wording
from termdb.errors import TermdbError, TermdbWarning

_INTERRUPTED = 130
_BROKEN_PIPE = 141


def run(arguments: list[str]) -> int:
    """Run one command and return its exit status. No mistake of a user's shows a traceback."""
    import typer

    from termdb.cli.app import build

    def show_warning(message: Warning | str, *_: Any, **__: Any) -> None:
        note(str(message))

    try:
        with warnings.catch_warnings(), show_log(), command_line_wording():
            warnings.simplefilter("always", TermdbWarning)
            warnings.showwarning = show_warning
            if arguments in ([], ["db"]):
                arguments = [*arguments, "--help"]
            status = build(arguments[0])(arguments, prog_name="termdb", standalone_mode=False)
        if status == _INTERRUPTED:
            raise KeyboardInterrupt
        sys.stdout.flush()
        return int(status or 0)
    except TermdbError as error:
        complain(str(error))
        return error.exit_status
    except typer.TyperException as error:
        # Typer's own report would repeat a misplaced URL, password and all.
        context = getattr(error, "ctx", None)
        hint = f"\nSee `{context.command_path} --help`." if context else ""
        message = re.sub(r"Value error, |, unable to parse .*", "", error.format_message())
        if "extra argument" in message:
            hint = f"\nPut a configuration or a query that has spaces in quotes.{hint}"
        complain(message + hint)
        return error.exit_code
    except (KeyboardInterrupt, typer.Abort):
        say("\n" * sys.stderr.isatty() + "interrupted; nothing is left half written")
        return _INTERRUPTED
    except SystemExit as stop:  # Typer ends a completion with 0, and a closed pipe with 1.
        return _BROKEN_PIPE if stop.code else 0
    except BrokenPipeError:
        return _BROKEN_PIPE
    except OSError as error:
        complain(f"{error.filename or 'cannot write the output'}: {error.strerror or error}")
        return 1


def _stand_in_for_closed_streams() -> None:
    """Python has None for a stream that the shell closed. Writing results there must fail."""
    for name, flags, mode in (
        ("stdin", os.O_RDONLY, "r"),
        ("stdout", os.O_RDONLY, "w"),
        ("stderr", os.O_WRONLY, "w"),
    ):
        if getattr(sys, name) is None:
            descriptor = os.open(os.devnull, flags)
            os.set_inheritable(descriptor, True)
            setattr(sys, name, os.fdopen(descriptor, mode))


def main() -> None:
    _stand_in_for_closed_streams()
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
    except OSError:  # Already reported; Python would complain again as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    gc.freeze()
    sys.exit(status)
