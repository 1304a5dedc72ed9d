"""Commands that change what a database holds."""

import sys
from typing import Annotated

import typer
from typer import Argument, Option

from termdb.api import connect
from termdb.cli.options import ColumnOption, Db, Force, InCollection, SheetOption, SkipInvalid
from termdb.cli.terminal import counted, printable, progress_bar, say
from termdb.errors import InputError
from termdb.limits import DEFAULT_ORDER
from termdb.notation.excitation import Excitation

Specs = Annotated[
    list[str] | None,
    Argument(metavar="SPEC", help='Configurations, or superconfigurations such as "2*7 3*1".'),
]
Ions = Annotated[
    list[str] | None,
    Option("--ion", metavar="ION", help='"Fe II", Fe+, Fe16+, Fe, or all. Repeatable.'),
]
Jobs = Annotated[
    int | None,
    Option("--jobs", "-j", metavar="N", help="Local processes; 1 for none. Small jobs start none."),
]
_EXCITING = "Excitations"


def add(
    specs: Specs = None,
    file: Annotated[
        list[str] | None,
        Option(metavar="FILE", help="A list or a level table; - is standard input. Repeatable."),
    ] = None,
    column: ColumnOption = None,
    sheet: SheetOption = None,
    skip_invalid: SkipInvalid = False,
    ion: Ions = None,
    collection: Annotated[
        str | None, Option(metavar="NAME", help="Also put them in this named set.")
    ] = None,
    excite: Annotated[
        int | None,
        Option(
            metavar="K",
            help="Also all that moving up to K electrons reaches.",
            rich_help_panel=_EXCITING,
        ),
    ] = None,
    max_n: Annotated[
        int | None,
        Option(metavar="N", help="The highest n to move into.", rich_help_panel=_EXCITING),
    ] = None,
    max_l: Annotated[
        int | None,
        Option(metavar="L", help="The highest l to move into.", rich_help_panel=_EXCITING),
    ] = None,
    min_n: Annotated[
        int | None,
        Option(
            metavar="N",
            help="The lowest n to move into; else from the first subshell written.",
            rich_help_panel=_EXCITING,
        ),
    ] = None,
    sources: Annotated[
        list[str] | None,
        Option(
            "--from",
            metavar="SUBSHELLS",
            help="Such as 2s,2p; else the outer shell and any open subshell.",
            rich_help_panel=_EXCITING,
        ),
    ] = None,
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
    if not file and (column or sheet):
        raise InputError("--column and --sheet go with --file")
    excitation = None
    if excite is not None:
        if max_n is None:
            raise InputError("--excite needs --max-n, the highest shell to move electrons into")
        excitation = Excitation(excite, max_n, max_l, ",".join(sources) if sources else None, min_n)
    elif (max_n, max_l, min_n) != (None, None, None) or sources:
        raise InputError("--max-n, --max-l, --min-n and --from go with --excite")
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


def remove(
    specs: Specs = None,
    collection: Annotated[
        str | None, Option(metavar="NAME", help="This collection, or the SPECs' place in it.")
    ] = None,
    ion: Ions = None,
    yes: Annotated[bool, Option("--yes", "-y", help="Do not ask first.")] = False,
    force: Force = False,
    db: Db = None,
) -> None:
    """Delete configurations that nothing else holds."""
    named = ", ".join([*(specs or ()), *(ion or ())])
    if not named and collection is None:
        raise InputError("say what to remove: configurations, --ion or --collection")
    with connect(db) as database:
        if not yes:
            if not sys.stdin.isatty():
                raise InputError("there is no terminal to ask on: confirm the removal with --yes")
            parts = [named, "" if collection is None else f"the collection {collection!r}"]
            question = f"Remove {' of '.join(filter(None, parts))} from {database.store.name}?"
            if not typer.confirm(printable(question), err=True):
                say("removed nothing")
                return
        result = database.remove(specs or (), collection, ions=ion or (), force=force)
    facts = [f"removed {counted(result.configurations, 'configuration')}"]
    facts += [counted(result.ions, "ion")] * bool(ion)
    facts += [f"{result.members:,} left the collection"] * (collection is not None)
    facts += [f"kept {count:,} {reason}" for reason, count in result.kept.items()]
    facts += [f"{result.not_stored:,} not stored"] * bool(result.not_stored)
    say("; ".join(facts))


def arrays(
    collection: InCollection = None,
    multipole: Annotated[
        list[str] | None, Option(metavar="NAME", help="E1 (the default), M1 or E2. Repeatable.")
    ] = None,
    db: Db = None,
) -> None:
    """Fill termdb_arrays for the stored pairs that one electron's jump joins."""
    names = [name.strip() for text in multipole or ["E1"] for name in text.split(",")]
    with connect(db) as database, progress_bar("counting lines") as progress:
        result = database.arrays(collection, names, progress=progress)
    say(
        f"added {counted(result.added, 'array')}, {result.already_there:,} already there; "
        f"{result.seconds:.2f} s"
    )
