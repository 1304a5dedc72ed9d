"""Commands about whole ions."""

from decimal import Decimal
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from termdb import api
from termdb.cli.lookup.show import emit_configurations
from termdb.cli.shared import choosing
from termdb.cli.shared.options import (
    ColumnOption,
    Db,
    Force,
    Format,
    FormatOption,
    SheetOption,
    SkipInvalid,
)
from termdb.cli.shared.render import emit_table, half, print_grid
from termdb.cli.shared.terminal import note, say
from termdb.errors import InputError

if TYPE_CHECKING:
    from termdb.jobs.model.model import Model

_SHOWING, _NARROWING = "Instead of the totals", "Conditions"
_UNITS = ("bytes", "kB", "MB", "GB", "TB", "PB", "EB")


def _showing(name: str, text: str, metavar: str | None = None) -> object:
    return Option(name, metavar=metavar, help=text, rich_help_panel=_SHOWING)


def _j_limit(text: str) -> object:
    return Option(metavar="J", help=text, rich_help_panel=_NARROWING)


def model(
    specs: choosing.Specs = None,
    file: choosing.Files = None,
    column: ColumnOption = None,
    sheet: SheetOption = None,
    skip_invalid: SkipInvalid = False,
    ion: choosing.Ions = None,
    collection: Annotated[
        str | None, Option(metavar="NAME", help="The members of a stored collection.")
    ] = None,
    electrons: Annotated[
        int | None, Option(metavar="N", help="Of the collection, those with N electrons.")
    ] = None,
    excite: choosing.Excite = None,
    max_n: choosing.MaxN = None,
    max_l: choosing.MaxL = None,
    active: choosing.Active = None,
    min_n: choosing.MinN = None,
    sources: choosing.Sources = None,
    where: choosing.Where = None,
    parity: choosing.Parity = None,
    min_j: Annotated[str | None, _j_limit("Only the levels and lines from this J up.")] = None,
    max_j: Annotated[str | None, _j_limit("Only the levels and lines up to this J.")] = None,
    blocks: Annotated[bool, _showing("--blocks", "The levels, or CSFs, by parity and J.")] = False,
    terms: Annotated[bool, _showing("--terms", "The LS terms, by parity.")] = False,
    lines: Annotated[bool, _showing("--lines", "All lines, and those of one-jump arrays.")] = False,
    top: Annotated[int | None, _showing("--top", "The N arrays with the most lines.", "N")] = None,
    multipole: Annotated[
        list[str] | None, _showing("--multipole", "For those two: E1, or such as E1,M1.", "NAME")
    ] = None,
    members: Annotated[bool, _showing("--members", "Each configuration's totals.")] = False,
    plot: Annotated[
        Path | None, Option(metavar="FILE", help="Also draw the blocks: .png, .svg or .pdf.")
    ] = None,
    force: Force = False,
    form: FormatOption = Format.table,
    db: Db = None,
) -> None:
    """Size a model of one ion: its levels, blocks and lines, without listing it."""
    if blocks + terms + lines + members + (top is not None) > 1:
        raise InputError("give only one of --blocks, --terms, --lines, --top and --members")
    if multipole and not lines and top is None:
        raise InputError("--multipole goes with --lines or --top")
    if collection is None and not (specs or file or ion):
        raise InputError("say what the model is: configurations, --ion, --file or --collection")
    if collection is not None and (specs or file or ion):
        raise InputError("give a --collection, or configurations, --ion and --file, not both")
    if electrons is not None and collection is None:
        raise InputError("--electrons goes with --collection")
    choosing.check_file_options(file, column, sheet)
    choosing.note_if_unquoted(specs)
    excitation = choosing.read_excitation(excite, max_n, max_l, active, min_n, sources)
    narrowing = {"min_j": min_j, "max_j": max_j, "force": force}
    if collection is None:
        found = api.model(
            specs or (), excitation, where or (), parity, ions=ion or (), files=file or (),
            column=column, sheet=sheet, skip_invalid=skip_invalid, **narrowing,  # type: ignore[arg-type]
        )  # fmt: skip
    else:
        with api.connect(db) as database:
            found = database.model(
                collection, excitation, where or (), parity, electrons=electrons,
                **narrowing,  # type: ignore[arg-type]
            )  # fmt: skip
    if plot:
        _draw(found, plot)
    if members:
        emit_configurations(form, found.members())
    elif top is not None:
        emit_table(form, arrays := found.top(top, multipole or "E1"))
        if not arrays:
            note("no one-electron jump joins any two of these configurations")
    elif lines:
        emit_table(form, found.lines(multipole or "E1"))
    elif blocks or terms:
        emit_table(form, (found.blocks if blocks else found.terms).table())
    elif form is Format.table:
        _print_summary(found)
    else:
        emit_table(form, found.table())


def _draw(found: "Model", path: Path) -> None:
    from termdb.plots import plot_blocks
    from termdb.plots.files import figure_file

    with figure_file(path) as figure:
        plot_blocks(found, figure.subplots())
    say(f"wrote {path}")


def _print_summary(found: "Model") -> None:
    table = found.table()
    width = max(len(f"{value:,}") for value in table[0])
    remarks = {
        "largest_block": f"{_memory(8 * found.largest_block**2)} as a dense matrix",
        "n_lines": "E1, all that parity and J allow",
    }
    for name, value in zip(table.names, table[0], strict=True):
        print(f"{name:17}{value:>{width},}  {remarks.get(name, '')}".rstrip())
    parities, js = (sorted(set(keys)) for keys in zip(*found.blocks, strict=True))
    counts = [[found.blocks.get((parity, j), 0) for j in js] for parity in parities]
    labels = [half(j).rjust(len(half(js[-1]))) for j in js]
    print_grid("J".rjust(len(labels[0])), labels, parities, counts)


def _memory(size: int) -> str:
    for power, unit in enumerate(_UNITS):
        if size < 999.5 * 1000**power:
            return f"{size / 1000**power:.3g} {unit}"
    return f"{Decimal(size):.1e} bytes"


def collections(form: FormatOption = Format.table, db: Db = None) -> None:
    """List the stored collections, each with its size as a model."""
    with api.connect(db) as database:
        emit_table(form, database.view("models"))
