"""`termdb restore`: bring back an earlier version of a level list."""

from typing import Annotated

from typer import Option

from termdb.api import connect
from termdb.cli.shared.lists import MessageOption, lists_are, name_lists, say_replacements
from termdb.cli.shared.options import DbOption
from termdb.cli.shared.terminal import say
from termdb.common.wording import counted


def restore(
    *,
    source: Annotated[
        str,
        Option(metavar="NAME", help="Such as lab@2. With no number, the last version with levels."),
    ],
    ion: Annotated[
        str | None, Option("--ion", metavar="ION", help="Restore only this ion's list.")
    ] = None,
    message: MessageOption = None,
    db: DbOption = None,
) -> None:
    """Make an earlier version of a level list the current one."""
    with connect(db) as database:
        result = database.restore(source, ion, message=message)
    say_replacements(result.replacements)
    clauses = []
    if result.restored:
        clauses.append(f"restored {counted(result.levels, 'level')}: {name_lists(result.restored)}")
    if result.already_there:
        clauses.append(lists_are(result.already_there, "already the same as that version"))
    say("; ".join(clauses))
