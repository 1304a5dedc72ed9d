"""`termdb remove`: delete configurations, collections, ions or level lists."""

import sys
from typing import TYPE_CHECKING, Annotated

import typer
from typer import Option

from termdb.api import connect
from termdb.cli.shared.choosing import IonsOption, SpecsArgument
from termdb.cli.shared.lists import MessageOption
from termdb.cli.shared.options import DbOption, ForceOption
from termdb.cli.shared.summaries import list_counts
from termdb.cli.shared.terminal import printable, say
from termdb.common.wording import counted
from termdb.errors import InputError

if TYPE_CHECKING:
    from termdb.db.maintenance.removal import Removed


def remove(
    specs: SpecsArgument = None,
    collection: Annotated[
        str | None,
        Option(metavar="NAME", help="Remove this collection, or take the SPECs out of it."),
    ] = None,
    ion: IonsOption = None,
    source: Annotated[
        str | None,
        Option(metavar="NAME", help="Remove this source's level lists, or only --ion's."),
    ] = None,
    purge: Annotated[
        bool, Option("--purge", help="Also erase those lists' history and files, for good.")
    ] = False,
    message: MessageOption = None,
    yes: Annotated[bool, Option("--yes", "-y", help="Do not ask first.")] = False,
    force: ForceOption = False,
    db: DbOption = None,
) -> None:
    """Delete configurations that nothing else holds, or level lists."""
    names = [*(specs or ()), *(ion or ())]
    parts = []
    if names:
        parts.append(", ".join(names))
    if collection is not None:
        parts.append(f"the collection {collection!r}")
    if source is not None:
        parts.append(f"the level lists {source!r}")
    if not parts:
        raise InputError("say what to remove: configurations, --ion, --collection or --source")
    what = " of ".join(parts)
    if purge:
        what += ", with all their history,"
    with connect(db) as database:
        if not yes and not _confirmed(f"Remove {what} from {database.store.name}?"):
            say("removed nothing")
            return
        result = database.remove(
            specs or (),
            collection,
            ions=ion or (),
            source=source,
            purge=purge,
            message=message,
            force=force,
        )
    summary = _describe_removed(result)
    if not summary and collection is not None and not names:
        summary = f"removed the collection {collection!r}, which was empty"
    say(summary or "removed nothing")


def _describe_removed(result: "Removed") -> str:
    clauses = []
    if result.lists:
        clauses.append(
            f"removed {counted(result.lists, 'list')} of {counted(result.levels, 'level')}"
        )
    if result.versions:
        clauses.append(f"erased {counted(result.versions, 'version')} from the history")
    elif result.lists:
        clauses.append("the history is kept, and `termdb restore` brings a list back")
    removed = list_counts({"configuration": result.configurations, "ion": result.ions})
    if removed:
        clauses.append(f"removed {removed}")
    if result.members:
        clauses.append(f"{result.members:,} left the collection")
    for reason, count in result.kept.items():
        clauses.append(f"kept {count:,} {reason}")
    if result.ions_kept:
        clauses.append(f"kept {counted(result.ions_kept, 'ion')} with a level list")
    if result.not_stored:
        clauses.append(f"{result.not_stored:,} not stored")
    return "; ".join(clauses)


def _confirmed(question: str) -> bool:
    if not sys.stdin.isatty():
        raise InputError("there is no terminal to ask on: confirm the removal with --yes")
    return typer.confirm(printable(question), err=True)
