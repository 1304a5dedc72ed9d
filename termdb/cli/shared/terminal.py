"""Notes, errors and progress, which all go to stderr."""

import logging
import re
import shutil
import sys
import textwrap
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TextIO

from termdb.common.iteration import Progress, no_progress
from termdb.errors import hide_passwords

# Control characters, and those that reverse the direction of text.
_UNSAFE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]")
_NARROWEST = 40


def printable(text: str) -> str:
    """Text that cannot move the cursor or change the terminal."""
    return _UNSAFE.sub(lambda match: ascii(match[0])[1:-1], text)


def is_unicode(stream: TextIO) -> bool:
    return (stream.encoding or "utf").lower().startswith("utf")


def _to_stderr(text: str) -> None:
    if not (text.isascii() or is_unicode(sys.stderr)):
        from termdb.notation.typeset import flatten_terms

        text = flatten_terms(text)
    lines = map(printable, hide_passwords(text).split("\n"))
    print("\n".join(map(_wrapped, lines) if sys.stderr.isatty() else lines), file=sys.stderr)


def _wrapped(line: str) -> str:
    """Between words, where the terminal would break inside one."""
    indent = " " * (len(line) - len(line.lstrip()) + 2)
    width = max(_NARROWEST, shutil.get_terminal_size().columns)
    return textwrap.fill(
        line, width, subsequent_indent=indent, break_long_words=False, break_on_hyphens=False
    )


def say(text: str) -> None:
    sys.stdout.flush()
    _to_stderr(text)


def note(text: str) -> None:
    say(f"note: {text}")


def complain(text: str) -> None:
    _to_stderr(f"error: {text}")


class _Notes(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        note(record.getMessage())


@contextmanager
def show_log() -> Iterator[None]:
    logger, handler = logging.getLogger("termdb"), _Notes()
    logger.addHandler(handler)
    try:
        yield
    finally:
        logger.removeHandler(handler)


@contextmanager
def progress_bar(description: str) -> Iterator[Progress]:
    """A bar that shows only on a terminal, and leaves nothing behind."""
    if not sys.stderr.isatty():
        yield no_progress
        return
    from rich import progress
    from rich.console import Console

    bar = progress.Progress(
        progress.TextColumn(description),
        progress.BarColumn(),
        progress.MofNCompleteColumn(),
        progress.TimeRemainingColumn(),
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=False,
        refresh_per_second=5,
    )
    task = bar.add_task(description, total=None)

    def report(done: int, total: int) -> None:
        bar.start()  # Not before: the job may first be reading from this terminal.
        bar.update(task, completed=done, total=total)

    try:
        yield report
    finally:
        if bar.live.is_started:
            bar.stop()
