"""Working through long sequences in bounded memory."""

from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from typing import TypeVar

Item = TypeVar("Item")

# Told how much of a job is done, and how much there is in all.
Progress = Callable[[int, int], None]


def no_progress(done: int, total: int) -> None:
    """For callers who do not watch."""


def chunks(items: Iterable[Item], size: int) -> Iterator[list[Item]]:
    """Lists of up to `size` items: `itertools.batched`, which Python 3.11 lacks."""
    iterator = iter(items)
    while chunk := list(islice(iterator, size)):
        yield chunk


def leaves(root: Item, children: Callable[[Item], Iterator[Item] | None]) -> Iterator[Item]:
    """Depth first, in a tree of any depth. `children` gives None for a leaf."""
    stack = [iter([root])]
    while stack:
        for item in stack[-1]:
            if (below := children(item)) is None:
                yield item
            else:
                stack.append(below)
                break
        else:
            stack.pop()
