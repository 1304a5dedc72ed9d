"""`termdb remove`."""

import sys
from typing import Annotated

import typer
from typer import Option

from termdb.api import connect
from termdb.cli.shared.choosing import IonsOption, SpecsArgument
from termdb.cli.shared.options import DbOption, ForceOption
from termdb.cli.shared.terminal import printable, say
from termdb.common.wording import counted
from termdb.errors import InputError


def remove(
    specs: SpecsArgument = None,
    collection: Annotated[
        str | None, Option(metavar="NAME", help="This collection, or the SPECs' place in it.")
    ] = None,
    ion: IonsOption = None,
    source: Annotated[
        str | None, Option(metavar="NAME", help="This source's level lists, or that of --ion.")
    ] = None,
    yes: Annotated[bool, Option("--yes", "-y", help="Do not ask first.")] = False,
    force: ForceOption = False,
    db: DbOption = None,
) -> None:
    """Delete configurations that nothing else holds, or level lists."""
    parts = [", ".join([*(specs or ()), *(ion or ())])] if specs or ion else []
    parts += [f"the collection {collection!r}"] * (collection is not None)
    parts += [f"the level lists {source!r}"] * (source is not None)
    if not parts:
        raise InputError("say what to remove: configurations, --ion, --collection or --source")
    with connect(db) as database:
        if not yes and not _confirmed(f"Remove {' of '.join(parts)} from {database.store.name}?"):
            say("removed nothing")
            return
        result = database.remove(
            specs or (), collection, ions=ion or (), source=source, force=force
        )
    if source is not None:
        facts = [f"removed {counted(result.lists, 'list')} of {counted(result.levels, 'level')}"]
    else:
        facts = [f"removed {counted(result.configurations, 'configuration')}"]
        facts += [counted(result.ions, "ion")] * bool(ion)
    facts += [f"{result.members:,} left the collection"] * (collection is not None)
    facts += [f"kept {count:,} {reason}" for reason, count in result.kept.items()]
    facts += [f"kept {counted(result.ions_kept, 'ion')} with a level list"] * bool(result.ions_kept)
    facts += [f"{result.not_stored:,} not stored"] * bool(result.not_stored)
    say("; ".join(facts))


def _confirmed(question: str) -> bool:
    if not sys.stdin.isatty():
        raise InputError("there is no terminal to ask on: confirm the removal with --yes")
    return typer.confirm(printable(question), err=True)
