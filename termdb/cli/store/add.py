"""`termdb add`: store configurations with their counts."""

from typing import Annotated

from typer import Option

from termdb.api import connect
from termdb.cli.shared.choosing import ChoiceOptions
from termdb.cli.shared.options import DbOption, ForceOption, JobsOption
from termdb.cli.shared.terminal import progress_bar, say
from termdb.common.limits import DEFAULT_ORDER
from termdb.common.wording import counted
from termdb.errors import InputError


def add(
    *,
    choice: ChoiceOptions,
    collection: Annotated[
        str | None, Option(metavar="NAME", help="Also put them in this named set.")
    ] = None,
    cumulant_order: Annotated[
        int, Option(metavar="N", help="Store cumulants up to this total order.")
    ] = DEFAULT_ORDER,
    jobs: JobsOption = None,
    scheduler: Annotated[
        str | None, Option(metavar="ADDRESS", help="Compute on this Dask cluster.")
    ] = None,
    dry_run: Annotated[bool, Option("--dry-run", help="Only say how much would be added.")] = False,
    force: ForceOption = False,
    db: DbOption = None,
) -> None:
    """Store configurations, superconfigurations, ions, or those in a file."""
    if not choice.has_references:
        raise InputError("say what to add: a configuration such as 3d6.4s2, --ion or --file")
    references = choice.reference_arguments()
    rules = choice.rule_arguments()
    with connect(db) as database, progress_bar("adding") as progress:
        result = database.add(
            **references,
            **rules,
            collection=collection,
            cumulant_order=cumulant_order,
            jobs=jobs,
            scheduler=scheduler,
            dry_run=dry_run,
            force=force,
            progress=progress,
        )
    text = f"{counted(result.added, 'configuration')}, {result.already_there:,} already there"
    if choice.ions:
        text += (
            f"; {counted(result.ions_added, 'ion')}, {result.ions_already_there:,} already there"
        )
    if dry_run:
        print(f"would add {text}" + (f"; at most {result.rows:,} rows" if result.rows else ""))
    else:
        say(f"added {text}; {result.seconds:.2f} s")
