"""Single options that several commands share, and helpers for declaring and checking others."""

from collections.abc import Callable, Iterable
from typing import Annotated

from typer import Option

from termdb.cli.shared.files import remember_input
from termdb.errors import InputError

DbOption = Annotated[
    str | None,
    Option(
        "--db",
        metavar="PATH|URL",
        help="The database. The default is TERMDB_URL, or else termdb.sqlite.",
        callback=remember_input,
    ),
]
# A command that needs no database accepts --db, so that a script can give it to every command.
UnusedDbOption = Annotated[str | None, Option("--db", hidden=True, callback=remember_input)]
CollectionFilterOption = Annotated[
    str | None,
    Option("--collection", metavar="NAME", help="Use only the members of this collection."),
]
SkipInvalidOption = Annotated[
    bool, Option("--skip-invalid", help="Use the entries that can be read, and list the rest.")
]
ForceOption = Annotated[bool, Option("--force", help="Lift the limits on the size of a job.")]
JobsOption = Annotated[
    int | None,
    Option("--jobs", "-j", metavar="N", help="Use up to N worker processes. 1 starts none."),
]


def completing(values: Iterable[str]) -> Callable[[], list[str]]:
    """Return an option's `autocompletion`, with which the Tab key offers these values."""
    choices = list(values)
    return lambda: choices


def join_words(words: Iterable[str], conjunction: str) -> str:
    """Write a list as in a sentence, such as `a, b or c`."""
    *others, last = words
    if not others:
        return last
    return f"{', '.join(others)} {conjunction} {last}"


def allow_only_one(options: dict[str, bool]) -> None:
    """Refuse options that exclude each other. The dictionary says whether each one was given."""
    if sum(options.values()) > 1:
        raise InputError(f"give only one of {join_words(options, 'and')}")
