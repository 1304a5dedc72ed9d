"""Commands that change what a database holds."""

from typing import Annotated

from typer import Option

from termdb.api import connect
from termdb.cli.shared import choosing
from termdb.cli.shared.choosing import Ions, Specs
from termdb.cli.shared.options import (
    ColumnOption,
    Db,
    Force,
    InCollection,
    SheetOption,
    SkipInvalid,
)
from termdb.cli.shared.terminal import progress_bar, say
from termdb.common.limits import DEFAULT_ORDER
from termdb.common.wording import counted
from termdb.errors import InputError

Jobs = Annotated[
    int | None,
    Option("--jobs", "-j", metavar="N", help="Local processes; 1 for none. Small jobs start none."),
]


def add(
    specs: Specs = None,
    file: choosing.Files = None,
    column: ColumnOption = None,
    sheet: SheetOption = None,
    skip_invalid: SkipInvalid = False,
    ion: Ions = None,
    collection: Annotated[
        str | None, Option(metavar="NAME", help="Also put them in this named set.")
    ] = None,
    excite: choosing.Excite = None,
    max_n: choosing.MaxN = None,
    max_l: choosing.MaxL = None,
    active: choosing.Active = None,
    min_n: choosing.MinN = None,
    sources: choosing.Sources = None,
    where: choosing.Where = None,
    parity: choosing.Parity = None,
    cumulant_order: Annotated[
        int, Option(metavar="N", help="Store cumulants up to this total order.")
    ] = DEFAULT_ORDER,
    jobs: Jobs = None,
    scheduler: Annotated[
        str | None, Option(metavar="ADDRESS", help="Compute on this Dask cluster.")
    ] = None,
    dry_run: Annotated[bool, Option("--dry-run", help="Only say how much would be added.")] = False,
    force: Force = False,
    db: Db = None,
) -> None:
    """Store configurations, superconfigurations, ions, or those in a file."""
    if not (specs or file or ion):
        raise InputError("say what to add: a configuration such as 3d6.4s2, --ion or --file")
    choosing.check_file_options(file, column, sheet)
    choosing.note_if_unquoted(specs)
    excitation = choosing.read_excitation(excite, max_n, max_l, active, min_n, sources)
    with connect(db) as database, progress_bar("adding") as progress:
        result = database.add(
            specs or (),
            collection,
            ions=ion or (),
            files=file or (),
            column=column,
            sheet=sheet,
            skip_invalid=skip_invalid,
            excite=excitation,
            where=where or (),
            parity=parity,
            cumulant_order=cumulant_order,
            jobs=jobs,
            scheduler=scheduler,
            dry_run=dry_run,
            force=force,
            progress=progress,
        )
    text = f"{counted(result.added, 'configuration')}, {result.already_there:,} already there"
    if ion:
        text += (
            f"; {counted(result.ions_added, 'ion')}, {result.ions_already_there:,} already there"
        )
    if dry_run:
        print(f"would add {text}" + (f"; at most {result.rows:,} rows" if result.rows else ""))
    else:
        say(f"added {text}; {result.seconds:.2f} s")


def arrays(
    collection: InCollection = None,
    multipole: Annotated[
        list[str] | None, Option(metavar="NAME", help="E1 (the default), M1, E2, or a list: E1,E2.")
    ] = None,
    db: Db = None,
) -> None:
    """Fill termdb_arrays for the stored pairs that one electron's jump joins."""
    with connect(db) as database, progress_bar("counting lines") as progress:
        result = database.arrays(collection, multipole or "E1", progress=progress)
    say(
        f"added {counted(result.added, 'array')}, {result.already_there:,} already there; "
        f"{result.seconds:.2f} s"
    )
