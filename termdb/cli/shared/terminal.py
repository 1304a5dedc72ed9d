"""Notes, errors and progress, which all go to stderr."""

import logging
import re
import shutil
import sys
import textwrap
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import TextIO

from termdb.common.iteration import Progress, no_progress
from termdb.common.progress import listening
from termdb.errors import hide_passwords

# Control characters, and those that reverse the direction of text.
_UNSAFE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]")
_MIN_WIDTH = 40
_SECONDS_BEFORE_BAR = 1


def printable(text: str) -> str:
    """Escape the characters that could move the cursor or change the terminal."""
    return _UNSAFE.sub(lambda match: ascii(match[0])[1:-1], text)


def is_unicode(stream: TextIO) -> bool:
    """Return whether the stream can encode every character."""
    return (stream.encoding or "utf").lower().startswith("utf")


def _to_stderr(text: str) -> None:
    if not (text.isascii() or is_unicode(sys.stderr)):
        from termdb.notation.typeset import flatten_terms

        text = flatten_terms(text)
    lines = [printable(line) for line in hide_passwords(text).split("\n")]
    if sys.stderr.isatty():
        lines = [_wrapped(line) for line in lines]
    print("\n".join(lines), file=sys.stderr)


def _wrapped(line: str) -> str:
    """Break a long line between words, since the terminal would break it inside one."""
    indent = " " * (len(line) - len(line.lstrip()) + 2)
    width = max(_MIN_WIDTH, shutil.get_terminal_size().columns)
    return textwrap.fill(
        line, width, subsequent_indent=indent, break_long_words=False, break_on_hyphens=False
    )


def say(text: str) -> None:
    """Print a message, after any rows that are still waiting to be printed."""
    sys.stdout.flush()
    _to_stderr(text)


def note(text: str) -> None:
    """Print a remark that does not stop the command."""
    say(f"note: {text}")


def print_error(text: str) -> None:
    """Print an error. Standard output is left alone, since it may be what has failed."""
    _to_stderr(f"error: {text}")


class _NoteHandler(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        note(record.getMessage())


@contextmanager
def show_log() -> Iterator[None]:
    """Print termdb's log messages as notes while the block runs."""
    logger = logging.getLogger("termdb")
    handler = _NoteHandler()
    logger.addHandler(handler)
    try:
        yield
    finally:
        logger.removeHandler(handler)


@contextmanager
def progress_bar(description: str, as_percentage: bool = False) -> Iterator[Progress]:
    """Yield a function that reports progress. On a terminal it draws a bar until the block ends."""
    if not sys.stderr.isatty():
        yield no_progress
        return
    from rich import progress
    from rich.console import Console

    bar = progress.Progress(
        progress.TextColumn(description),
        progress.BarColumn(),
        progress.TaskProgressColumn() if as_percentage else progress.MofNCompleteColumn(),
        progress.TimeRemainingColumn(),
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=False,
        refresh_per_second=5,
    )
    task = bar.add_task(description, total=None)

    def report(done: int, total: int) -> None:
        # The bar starts only now, because the job may first have read from this terminal.
        bar.start()
        bar.update(task, completed=done, total=total)

    try:
        yield report
    finally:
        if bar.live.is_started:
            bar.stop()


class _DelayedBar:
    """A bar for the task in hand, which stays hidden until `reveal` is called from a timer."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._open_bar = ExitStack()
        self._update_bar: Progress | None = None
        self._is_revealed = False
        self._task = ""
        self._done = self._total = 0

    def report(self, task: str, done: int, total: int) -> None:
        with self._lock:
            # A finished task's bar must be gone before its result is printed.
            if done >= total or task != self._task:
                self._open_bar.close()
                self._update_bar = None
            self._task, self._done, self._total = task, done, total
            self._draw()

    def reveal(self) -> None:
        with self._lock:
            self._is_revealed = True
            self._draw()

    def _draw(self) -> None:
        if not self._is_revealed or self._done >= self._total:
            return
        if self._update_bar is None:
            bar = progress_bar(self._task, as_percentage=True)
            self._update_bar = self._open_bar.enter_context(bar)
        self._update_bar(self._done, self._total)


@contextmanager
def slow_progress() -> Iterator[None]:
    """Draw a bar on a terminal for each task that reports progress, once the block proves slow."""
    if not sys.stderr.isatty():
        yield
        return
    bar = _DelayedBar()
    # One step of a task may take many seconds, so the bar cannot wait for the next report.
    timer = threading.Timer(_SECONDS_BEFORE_BAR, bar.reveal)
    timer.start()
    try:
        with listening(bar.report):
            yield
    finally:
        timer.cancel()
        bar.report("", 0, 0)
