"""Working through long sequences in bounded memory."""

from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from typing import TypeVar

Item = TypeVar("Item")

# A function that a long job calls now and then, with the amount done and the total amount.
Progress = Callable[[int, int], None]


def no_progress(done: int, total: int) -> None:
    """Ignore a report of progress."""


def chunks(items: Iterable[Item], size: int) -> Iterator[list[Item]]:
    """Yield the items in lists of up to `size`. Python 3.11 lacks `itertools.batched`."""
    iterator = iter(items)
    while True:
        chunk = list(islice(iterator, size))
        if not chunk:
            return
        yield chunk


def leaves(root: Item, children: Callable[[Item], Iterator[Item] | None]) -> Iterator[Item]:
    """Yield the leaves of a tree, depth first. `children` returns None for a leaf.

    The walk keeps its own stack, so the tree may be deeper than Python's limit on recursion.
    """
    stack = [iter([root])]
    while stack:
        for item in stack[-1]:
            below = children(item)
            if below is None:
                yield item
            else:
                stack.append(below)
                break  # The item's siblings stay in their iterator until its children are done.
        else:
            stack.pop()
