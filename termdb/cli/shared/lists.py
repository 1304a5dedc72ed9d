"""What the commands that change level lists have in common."""

from collections.abc import Sequence
from typing import Annotated

from typer import Option

from termdb.cli.shared.options import join_words
from termdb.cli.shared.terminal import say
from termdb.common.wording import counted
from termdb.errors import first_few

_LISTS_NAMED = 3

MessageOption = Annotated[
    str | None, Option("--message", "-m", metavar="TEXT", help="Say why, in the list's history.")
]


def name_lists(lists: Sequence[tuple[str, str]]) -> str:
    """Name a few lists, each given as its source and its ion, or else count them."""
    if len(lists) > _LISTS_NAMED:
        return counted(len(lists), "list")
    return join_words([f"{ion} from {source}" for source, ion in lists], "and")


def lists_are(lists: Sequence[tuple[str, str]], state: str) -> str:
    """Write a clause such as `Fe II from lab is already stored`."""
    verb = "is" if len(lists) == 1 else "are"
    return f"{name_lists(lists)} {verb} {state}"


def say_replacements(replacements: Sequence[object]) -> None:
    """Say whose lists are replaced, and what changes in them."""
    for line in first_few(list(map(str, replacements))):
        say(line)
