"""`termdb db ...`: the commands that set up, check, copy and share a database."""

from collections.abc import Callable
from dataclasses import asdict
from typing import TYPE_CHECKING, Annotated

import typer
from typer import Argument, Option

from termdb.api import connect
from termdb.cli.shared.options import CollectionFilterOption, DbOption, JobsOption
from termdb.cli.shared.output import Output
from termdb.cli.shared.summaries import describe_stored
from termdb.cli.shared.terminal import printable, progress_bar, say
from termdb.common.table import Column, Kind
from termdb.common.wording import counted
from termdb.errors import InputError

if TYPE_CHECKING:
    from termdb.jobs.verify.results import Verification


def init(db: DbOption = None) -> None:
    """Create termdb's tables and views."""
    with connect(db) as database:
        if database.init():
            say(f"created {database.store.name}")
        else:
            say(f"{database.store.name} is ready")


def upgrade(db: DbOption = None) -> None:
    """Migrate to the current schema."""
    with connect(db) as database:
        before = database.upgrade()
        now = database.store.revision()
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
            text = f"{value:,}" if isinstance(value, int) else printable(value)
            print(f"{name:16}{text}")
    else:
        columns = [Column(name, Kind.ANY) for name in facts]
        output.write_rows(columns, [tuple(facts.values())])


def verify(
    *,
    sample: Annotated[
        int | None, Option(metavar="N", help="Recompute only N patterns, chosen at random.")
    ] = None,
    repair: Annotated[bool, Option("--repair", help="Rebuild whatever is wrong.")] = False,
    output: Output,
    db: DbOption = None,
) -> None:
    """Check every stored count, and recompute it by another route."""
    with connect(db) as database, progress_bar("verifying") as progress:
        result = database.verify(sample, repair, progress=progress)
    if result.table() or not output.for_people:
        output.write_table(result.table())
    say(f"checked {_describe_checked(result)}: {_describe_problems(result, repair)}")
    if result.problems:
        raise typer.Exit(1)


def _describe_checked(result: "Verification") -> str:
    parts = []
    if result.configurations:
        parts.append(counted(result.configurations, "configuration"))
    if result.recomputed:
        parts.append(f"{counted(result.patterns, 'pattern')} ({result.recomputed:,} recomputed)")
    elif result.patterns:
        parts.append(counted(result.patterns, "pattern"))
    if result.arrays:
        parts.append(counted(result.arrays, "array"))
    if result.lists:
        parts.append(counted(result.lists, "level list"))
    return ", ".join(parts) or "an empty database"


def _describe_problems(result: "Verification", repair: bool) -> str:
    problems = counted(len(result.problems), "problem") if result.problems else "no problems"
    if result.repaired:
        return f"{len(result.repaired):,} repaired, {problems} left"
    if result.problems and not repair:
        return f"{problems}, which --repair can try to correct"
    return problems


def copy(
    target: Annotated[
        str, Argument(metavar="TARGET", help="A path or URL. It may already hold data.")
    ],
    collection: CollectionFilterOption = None,
    source: Annotated[
        str | None, Option(metavar="NAME", help="Copy only this source's level lists.")
    ] = None,
    ion: Annotated[
        str | None, Option("--ion", metavar="ION", help="Copy only that source's list of this ion.")
    ] = None,
    jobs: JobsOption = None,
    db: DbOption = None,
) -> None:
    """Merge this database into another, or bring an earlier copy up to date."""
    with connect(db) as database, progress_bar("copying") as progress:
        result = database.copy(
            target, collection, source=source, ion=ion, jobs=jobs, progress=progress
        )
    new = {
        "configuration": result.added,
        "ion": result.ions_added,
        "array": result.arrays_added,
        "level list": result.lists_added,
    }
    summary = describe_stored("copied", new, already_stored={"configuration": result.already_there})
    if result.lists_updated:
        updated = f"brought {counted(result.lists_updated, 'level list')} up to date"
        has_more = any(new.values()) or result.already_there
        summary = f"{updated}; {summary}" if has_more else updated
    say(f"{summary}; {result.seconds:.2f} s")


def grant(
    role: Annotated[str, Argument(metavar="ROLE", help="An existing PostgreSQL role.")],
    read: Annotated[bool, Option("--read", help="Allow every look-up and query.")] = False,
    write: Annotated[
        bool, Option("--write", help="Also allow add, load, arrays, remove and restore.")
    ] = False,
    db: DbOption = None,
) -> None:
    """Let a PostgreSQL role read or write."""
    if not (read or write):
        raise InputError("say what to grant: --read or --write")
    with connect(db) as database:
        database.grant(role, write)
    rights = "read and write" if write else "read"
    say(f"{role!r} can now {rights}")


COMMANDS: list[Callable[..., None]] = [init, upgrade, status, verify, copy, grant]
