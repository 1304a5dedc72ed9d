"""Reports of progress from deep inside a calculation, which may or may not turn out to be slow.

Nothing is reported unless a caller listens, as the command line does on a terminal.
"""

from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

Item = TypeVar("Item")

# A function that receives what is being done, the amount done and the total amount.
ProgressListener = Callable[[str, int, int], None]

_MOST_REPORTS = 1_000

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
    return with_progress_to(len(items), task, items)


def with_progress_to(total: int, task: str, items: Iterable[Item]) -> Iterator[Item]:
    """Yield items that are made one at a time, and report how many of the total are done."""
    if _listener.get() is None:
        return iter(items)
    return _reporting(total, task, items)


def _reporting(total: int, task: str, items: Iterable[Item]) -> Iterator[Item]:
    between_reports = 1 + total // _MOST_REPORTS
    for done, item in enumerate(items):
        if done % between_reports == 0:
            report_progress(task, done, total)
        yield item
    report_progress(task, total, total)
