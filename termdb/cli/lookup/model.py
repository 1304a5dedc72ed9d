"""`termdb model`: the size of a calculation on one ion."""

import sys
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import chain, islice
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

from termdb import api
from termdb.cli.shared.choosing import CONDITIONS_PANEL, ChoiceOptions
from termdb.cli.shared.groups import OptionGroup
from termdb.cli.shared.options import DbOption, ForceOption, allow_only_one, completing
from termdb.cli.shared.output import Output
from termdb.cli.shared.tables import print_grid
from termdb.cli.shared.terminal import note, say, slow_progress
from termdb.cli.shared.text import format_momentum
from termdb.cli.shared.totals import write_totals
from termdb.common.columns import ARRAY_ROWS
from termdb.common.progress import without_progress
from termdb.errors import InputError
from termdb.formats.writers.atomic import replacing
from termdb.notation.transitions import MULTIPOLES

if TYPE_CHECKING:
    from termdb.jobs.model.model import Model

_RESULTS_PANEL = "Instead of the totals"
_MEMORY_UNITS = ("bytes", "kB", "MB", "GB", "TB", "PB", "EB")
_BYTES_PER_FLOAT = 8
_ROWS_BEFORE_PRINTING = 2_000
_NO_ARRAYS = "no one-electron transition joins any two of these configurations"


def _flag(name: str, text: str) -> Any:
    return Option(name, help=text, rich_help_panel=_RESULTS_PANEL)


def _j_limit(text: str) -> Any:
    return Option(metavar="J", help=text, rich_help_panel=CONDITIONS_PANEL)


@dataclass(frozen=True)
class ModelResultOptions(OptionGroup):
    """The options that choose what to show of a model."""

    blocks: Annotated[bool, _flag("--blocks", "The levels, or CSFs, by parity and J.")] = False
    terms: Annotated[bool, _flag("--terms", "The LS terms, by parity.")] = False
    lines: Annotated[
        bool, _flag("--lines", "All lines, and those of one-electron transitions.")
    ] = False
    top: Annotated[
        int | None,
        Option(
            metavar="N", help="The N arrays with the most lines.", rich_help_panel=_RESULTS_PANEL
        ),
    ] = None
    arrays: Annotated[
        bool, _flag("--arrays", "Every array that a one-electron transition joins.")
    ] = False
    jj: Annotated[bool, _flag("--jj", "With --arrays, the relativistic sub-arrays.")] = False
    min_lines: Annotated[
        int | None,
        Option(
            metavar="N",
            help="With --arrays, only those of at least N lines.",
            rich_help_panel=_RESULTS_PANEL,
        ),
    ] = None
    multipole: Annotated[
        list[str] | None,
        Option(
            metavar="NAME",
            help="The multipoles for --lines, --top or --arrays, such as E1,M1. The default is E1.",
            rich_help_panel=_RESULTS_PANEL,
            autocompletion=completing(MULTIPOLES),
        ),
    ] = None
    members: Annotated[bool, _flag("--members", "Each configuration's totals.")] = False
    input_for: Annotated[
        str | None,
        Option(
            metavar="CODE",
            help="The model as input for fac, grasp or autostructure.",
            rich_help_panel=_RESULTS_PANEL,
            autocompletion=completing(["fac", "grasp", "autostructure"]),
        ),
    ] = None

    def __post_init__(self) -> None:
        allow_only_one(
            {
                "--blocks": self.blocks,
                "--terms": self.terms,
                "--lines": self.lines,
                "--top": self.top is not None,
                "--arrays": self.arrays,
                "--members": self.members,
                "--input-for": self.input_for is not None,
            }
        )
        if self.multipole and not (self.lines or self.arrays) and self.top is None:
            raise InputError("--multipole goes with --lines, --top or --arrays")
        if (self.jj or self.min_lines is not None) and not self.arrays:
            raise InputError("--jj and --min-lines go with --arrays")


@dataclass(frozen=True)
class ModelOutput(Output):
    """`--format` and `--output`, where the file may also be a code's input with any ending."""

    def check_ending(self, path: Path) -> None:
        if self.context.params.get("input_for") is None:
            super().check_ending(path)


def model(
    *,
    choice: ChoiceOptions,
    collection: Annotated[
        str | None, Option(metavar="NAME", help="Use the members of a stored collection.")
    ] = None,
    electrons: Annotated[
        int | None, Option(metavar="N", help="Use only the collection's members with N electrons.")
    ] = None,
    min_j: Annotated[str | None, _j_limit("Count only the levels from this J up.")] = None,
    max_j: Annotated[str | None, _j_limit("Count only the levels up to this J.")] = None,
    wanted: ModelResultOptions,
    plot: Annotated[
        Path | None, Option(metavar="FILE", help="Also draw the blocks, as .png, .svg or .pdf.")
    ] = None,
    force: ForceOption = False,
    output: ModelOutput,
    db: DbOption = None,
) -> None:
    """Count the levels, blocks and lines of a model of one ion, without listing it."""
    if collection is None and not choice.has_references:
        raise InputError("say what the model is: configurations, --ion, --file or --collection")
    if wanted.input_for is not None and output.format != "table":
        raise InputError("--input-for writes the code's own format, so leave out --format")
    # A collection does not say which ion it is of, and a code's input must.
    ion_of_collection = None
    if collection is not None and wanted.input_for and choice.ions and len(choice.ions) == 1:
        ion_of_collection = choice.ions[0]
        choice = replace(choice, ions=None)
    if collection is not None and choice.has_references:
        raise InputError("give a --collection, or configurations, --ion and --file, not both")
    if electrons is not None and collection is None:
        raise InputError("--electrons goes with --collection")
    references = choice.reference_arguments()
    rules = {**choice.rule_arguments(), "min_j": min_j, "max_j": max_j, "force": force}
    with slow_progress():
        if collection is None:
            result = api.model(**references, **rules)
        else:
            with api.connect(db) as database:
                result = database.model(collection, electrons=electrons, **rules)
        if plot:
            _draw_blocks(result, plot)
        if wanted.input_for is None:
            _write_result(result, wanted, output)
        else:
            _write_text(result.input_for(wanted.input_for, ion_of_collection), output.path)


def _write_text(text: str, path: Path | None) -> None:
    if path is None:
        sys.stdout.write(text)
        return
    with replacing(path) as temporary:
        temporary.write_text(text, encoding="ascii", newline="\n")
    say(f"wrote {path}")


def _write_result(result: "Model", wanted: ModelResultOptions, output: Output) -> None:
    multipoles = wanted.multipole or "E1"
    if wanted.members:
        with _streaming(output):
            write_totals(output, result.members())
    elif wanted.arrays:
        _write_arrays(result, wanted, output)
    elif wanted.top is not None:
        arrays = result.top(wanted.top, multipoles)
        output.write_table(arrays)
        if not arrays:
            note(_NO_ARRAYS)
    elif wanted.lines:
        output.write_table(result.lines(multipoles))
    elif wanted.blocks:
        output.write_table(result.blocks.table())
    elif wanted.terms:
        output.write_table(result.terms.table())
    elif output.for_people:
        _print_totals(result)
        _print_blocks(result)
    else:
        output.write_table(result.table())


def _write_arrays(result: "Model", wanted: ModelResultOptions, output: Output) -> None:
    min_lines = 1 if wanted.min_lines is None else wanted.min_lines
    arrays = result.arrays(wanted.multipole or "E1", jj=wanted.jj, min_lines=min_lines)
    # The first rows may be long in coming, and until then a bar can show the progress.
    first_rows = list(islice(arrays, _ROWS_BEFORE_PRINTING))
    with _streaming(output):
        output.write_rows(ARRAY_ROWS, chain(first_rows, arrays))
    if first_rows:
        return
    if min_lines > 1:
        note(f"no {'sub-array' if wanted.jj else 'array'} has {min_lines:,} lines or more")
    else:
        note(_NO_ARRAYS)


def _streaming(output: Output) -> AbstractContextManager[None]:
    """Return a context that shows no progress if the rows themselves appear on a terminal."""
    if output.path is None and sys.stdout.isatty():
        return without_progress()
    return nullcontext()


def _draw_blocks(result: "Model", path: Path) -> None:
    from termdb.plots import plot_blocks
    from termdb.plots.files import figure_file

    with figure_file(path) as figure:
        plot_blocks(result, figure.subplots())
    say(f"wrote {path}")


def _print_totals(result: "Model") -> None:
    totals = result.table().to_dicts()[0]
    width = max(len(f"{value:,}") for value in totals.values())
    matrix_size = _format_memory(_BYTES_PER_FLOAT * result.largest_block**2)
    remarks = {
        "largest_block": f"{matrix_size} as a dense matrix",
        "n_lines": "E1, all that parity and J allow",
    }
    for name, value in totals.items():
        print(f"{name:17}{value:>{width},}  {remarks.get(name, '')}".rstrip())


def _print_blocks(result: "Model") -> None:
    parities = sorted({parity for parity, _ in result.blocks})
    js = sorted({j for _, j in result.blocks})
    counts = []
    for parity in parities:
        counts.append([result.blocks.get((parity, j), 0) for j in js])
    width = len(format_momentum(js[-1]))
    j_labels = [format_momentum(j).rjust(width) for j in js]
    print_grid("J".rjust(width), j_labels, parities, counts)


def _format_memory(n_bytes: int) -> str:
    for power, unit in enumerate(_MEMORY_UNITS):
        if n_bytes < 999.5 * 1000**power:  # From 999.5 on, three digits would round up to 1000.
            return f"{n_bytes / 1000**power:.3g} {unit}"
    return f"{Decimal(n_bytes):.1e} bytes"
