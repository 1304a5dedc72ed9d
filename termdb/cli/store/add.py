"""`termdb add`: store configurations with their counts."""

from typing import Annotated

from typer import Option

from termdb.api import connect
from termdb.cli.shared.choosing import ChoiceOptions
from termdb.cli.shared.options import DbOption, ForceOption, JobsOption
from termdb.cli.shared.summaries import describe_stored
from termdb.cli.shared.terminal import progress_bar, say
from termdb.common.limits import DEFAULT_ORDER
from termdb.errors import InputError


def add(
    *,
    choice: ChoiceOptions,
    collection: Annotated[
        str | None, Option(metavar="NAME", help="Also put them in this collection.")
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
    summary = describe_stored(
        "would add" if dry_run else "added",
        new={"configuration": result.added, "ion": result.ions_added},
        already_stored={"configuration": result.already_there, "ion": result.ions_already_there},
    )
    if not dry_run:
        say(f"{summary}; {result.seconds:.2f} s")
    elif result.rows:
        print(f"{summary}; at most {result.rows:,} rows")
    else:
        print(summary)
