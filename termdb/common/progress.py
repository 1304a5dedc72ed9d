"""Reports of progress from deep inside a calculation, which may or may not turn out to be slow.

Nothing is reported unless a caller listens, as the command line does on a terminal.
"""

from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

Item = TypeVar("Item")

# A function that receives what is being done, the amount done and the total amount.
ProgressListener = Callable[[str, int, int], None]

_listener: ContextVar[ProgressListener | None] = ContextVar("progress_listener", default=None)


@contextmanager
def listening(listener: ProgressListener | None) -> Iterator[None]:
    """Send the reports that are made inside this block to a function, or with None to nobody."""
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


@contextmanager
def without_progress() -> Iterator[None]:
    """End any task that is being shown, and report nothing inside this block."""
    report_progress("", 0, 0)
    with listening(None):
        yield


def report_progress(task: str, done: int, total: int) -> None:
    """Say how far a task such as "counting lines" has got. Its last report has done = total."""
    listener = _listener.get()
    if listener is not None:
        listener(task, done, total)


def with_progress(task: str, items: Collection[Item]) -> Iterator[Item]:
    """Yield the items, and report each as done when the next one is asked for."""
    for done, item in enumerate(items):
        report_progress(task, done, len(items))
        yield item
    report_progress(task, len(items), len(items))
