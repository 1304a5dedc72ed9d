"""Notes, errors and progress, which all go to stderr."""

import logging
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from termdb.errors import hide_passwords
from termdb.iteration import Progress, no_progress

# Control characters, and those that reverse the direction of text.
_UNSAFE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]")


def printable(text: str) -> str:
    """Text that cannot move the cursor or change the terminal."""
    return _UNSAFE.sub(lambda match: ascii(match[0])[1:-1], text)


def say(text: str) -> None:
    sys.stdout.flush()
    print("\n".join(map(printable, hide_passwords(text).split("\n"))), file=sys.stderr)


def note(text: str) -> None:
    say(f"note: {text}")


def complain(text: str) -> None:
    print("\n".join(map(printable, f"error: {hide_passwords(text)}".split("\n"))), file=sys.stderr)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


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
