"""`termdb db ...`: looking after a database."""

from collections.abc import Callable
from dataclasses import asdict
from typing import Annotated

import typer
from typer import Argument, Option

from termdb.api import connect
from termdb.cli.shared.options import CollectionFilterOption, DbOption, JobsOption
from termdb.cli.shared.output import Output
from termdb.cli.shared.terminal import printable, progress_bar, say
from termdb.common.table import Column, Kind
from termdb.common.wording import counted
from termdb.errors import InputError


def init(db: DbOption = None) -> None:
    """Create termdb's tables and views."""
    with connect(db) as database:
        created = database.init()
        say(f"created {database.store.name}" if created else f"{database.store.name} is ready")


def upgrade(db: DbOption = None) -> None:
    """Migrate to the current schema."""
    with connect(db) as database:
        before, now = database.upgrade(), database.store.revision()
        if before == now:
            say(f"{database.store.name} already has the current schema, {now}")
        else:
            say(f"upgraded {database.store.name} from schema {before or 'none'} to {now}")


def status(*, output: Output, db: DbOption = None) -> None:
    """Show the schema's version and how much is stored."""
    with connect(db) as database:
        facts = asdict(database.status())
    if output.for_people:
        for name, value in facts.items():
            print(f"{name:16}{f'{value:,}' if isinstance(value, int) else printable(value)}")
    else:
        output.write_rows([Column(name, Kind.ANY) for name in facts], [tuple(facts.values())])


def verify(
    *,
    sample: Annotated[
        int | None, Option(metavar="N", help="Recompute only N patterns, chosen at random.")
    ] = None,
    repair: Annotated[bool, Option("--repair", help="Mend what is wrong.")] = False,
    output: Output,
    db: DbOption = None,
) -> None:
    """Check every stored count, and recompute it by another route."""
    from termdb.jobs.load.checks import TABLE as LISTS

    with connect(db) as database, progress_bar("verifying") as progress:
        result = database.verify(sample, repair, progress=progress)
    if result.table() or not output.for_people:
        output.write_table(result.table())
    verdict = counted(len(result.problems), "problem")
    if result.repaired:
        verdict = f"{len(result.repaired):,} repaired, {verdict} left"
    elif not repair and any(problem.table != LISTS for problem in result.problems):
        verdict += ", which --repair can try to mend"
    lists = f", {counted(result.lists, 'level list')}" * bool(result.lists)
    say(
        f"checked {counted(result.configurations, 'configuration')}, "
        f"{counted(result.patterns, 'pattern')} ({result.recomputed:,} recomputed), "
        f"{counted(result.arrays, 'array')}{lists}: {verdict}"
    )
    if result.problems:
        raise typer.Exit(1)


def copy(
    target: Annotated[str, Argument(metavar="TARGET", help="A path or URL; it may have data.")],
    collection: CollectionFilterOption = None,
    jobs: JobsOption = None,
    db: DbOption = None,
) -> None:
    """Merge this database into another."""
    with connect(db) as database, progress_bar("copying") as progress:
        result = database.copy(target, collection, jobs=jobs, progress=progress)
    lists = f"{counted(result.lists_added, 'level list')}; " * bool(result.lists_added)
    say(
        f"copied {counted(result.added, 'configuration')}, {result.already_there:,} already there; "
        f"{counted(result.ions_added, 'ion')}; {counted(result.arrays_added, 'array')}; "
        f"{lists}{result.seconds:.2f} s"
    )


def grant(
    role: Annotated[str, Argument(metavar="ROLE", help="An existing PostgreSQL role.")],
    read: Annotated[bool, Option("--read", help="Every look-up and query; no change.")] = False,
    write: Annotated[bool, Option("--write", help="Also add, load, arrays and remove.")] = False,
    db: DbOption = None,
) -> None:
    """Let a PostgreSQL role read or write."""
    if not (read or write):
        raise InputError("say what to grant: --read or --write")
    with connect(db) as database:
        database.grant(role, write)
    say(f"{role!r} can now {'read and write' if write else 'read'}")


COMMANDS: list[Callable[..., None]] = [init, upgrade, status, verify, copy, grant]
