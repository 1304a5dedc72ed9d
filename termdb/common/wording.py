"""Words for messages, so that each one advises in the terms of the interface that was used.

A message about a limit says `--force` on the command line, and `force=True` in Python. Call these
functions when the message is made, not when a module is imported.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_on_command_line: ContextVar[bool] = ContextVar("on_command_line", default=False)
_on_web_page: ContextVar[bool] = ContextVar("on_web_page", default=False)


@contextmanager
def command_line_wording() -> Iterator[None]:
    """Make the messages inside this block name command-line options, not Python arguments."""
    token = _on_command_line.set(True)
    try:
        yield
    finally:
        _on_command_line.reset(token)


@contextmanager
def web_wording() -> Iterator[None]:
    """Make the messages inside this block advise commands, and name options as an address does."""
    token = _on_web_page.set(True)
    try:
        with command_line_wording():
            yield
    finally:
        _on_web_page.reset(token)


def advice(*, command_line: str, python: str, web_page: str | None = None) -> str:
    """Return the text that fits the interface in use. A web page's default is the command's."""
    if web_page is not None and _on_web_page.get():
        return web_page
    if _on_command_line.get():
        return command_line
    return python


def option(name: str) -> str:
    """Name an option that takes a value: `--min-n` on the command line, `min_n=` in Python."""
    if _on_web_page.get():
        return f"{name}="
    return advice(command_line=_dashed(name), python=f"{name}=")


def flag(name: str) -> str:
    """Name an option that is on or off: `--force` on the command line, `force=True` in Python."""
    return advice(command_line=_dashed(name), python=f"{name}=True")


def counted(count: int, noun: str) -> str:
    """Write a number with its noun, such as `1 row` or `1,200 rows`."""
    if count == 1:
        return f"1 {noun}"
    return f"{count:,} {noun}s"


def _dashed(name: str) -> str:
    return "--" + name.replace("_", "-")
