"""`termdb compare`: the levels of two lists, side by side."""

from decimal import Decimal
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from termdb.cli.shared.files import FileOptions, find_files
from termdb.cli.shared.options import DbOption, SkipInvalidOption
from termdb.cli.shared.output import Output, protect_inputs
from termdb.cli.shared.tables import print_table
from termdb.cli.shared.terminal import note, printable, say
from termdb.common.table import Column, Kind, Row
from termdb.common.wording import counted
from termdb.db.lists.level import ListLevel, format_offset
from termdb.notation.cores import without_shared_core
from termdb.notation.typeset import abbreviate_parentage

if TYPE_CHECKING:
    from termdb.jobs.compare.comparison import Comparison, PairTotals
    from termdb.jobs.compare.pairs import LevelPair


def _headings(*names: str) -> tuple[Column, ...]:
    return tuple(Column(name, Kind.ANY) for name in names)


_CONFIGURATION_COLUMNS = _headings(
    "configuration", "label", "order", "energy", "only A", "only B", "mean", "r.m.s."
)
_PAIR_COLUMNS = (
    *_headings("line A", "line B", "label A", "label B"),
    Column("J", Kind.HALF),
    *_headings("energy A", "energy B", "B - A", "matched by"),
)


def compare(
    *,
    files: Annotated[
        list[str] | None,
        Argument(
            metavar="[A] [B]", help="Tables of levels. - is standard input.", callback=find_files
        ),
    ] = None,
    source: Annotated[
        list[str] | None,
        Option(metavar="NAME", help="A stored list, in place of a file. Stored lists come first."),
    ] = None,
    ion: Annotated[
        str | None,
        Option("--ion", metavar="ION", help="The ion. By default, every ion that both lists have."),
    ] = None,
    summary: Annotated[
        bool, Option("--summary", help="Give only the summary, as a row for each configuration.")
    ] = False,
    plot: Annotated[
        Path | None,
        Option(metavar="FILE", help="Also draw the differences, in a .png, .svg or .pdf file."),
    ] = None,
    file_options: FileOptions,
    options_for: Annotated[
        str | None,
        Option(
            metavar="a|b",
            help="The one list that these options describe. By default they describe both.",
            rich_help_panel="Reading a file",
        ),
    ] = None,
    skip_invalid: SkipInvalidOption = False,
    output: Output,
    db: DbOption = None,
) -> None:
    """Pair the levels of two lists of one ion, and show how their energies differ."""
    from termdb.jobs.compare.comparison import compare_sides
    from termdb.jobs.compare.sides import ListsWanted, read_two

    if plot is not None:
        _check_picture(plot, output)
    wanted = ListsWanted.of(source, files or [], ion, db, skip_invalid)
    result = compare_sides(*read_two(wanted, file_options.as_read_options(), options_for))
    if summary:
        output.write_table(result.summary())
    elif output.for_people:
        _print_for_people(result)
    else:
        output.write_table(result.table())
    for text in result.notes:
        note(text)
    if plot is not None:
        _draw(result, plot)


def _check_picture(path: Path, output: Output) -> None:
    """Refuse a picture that cannot be written, before any row is printed."""
    from termdb.formats.writers import check_ending
    from termdb.plots.files import PICTURE_ENDINGS

    check_ending(path, PICTURE_ENDINGS)
    protect_inputs(output.context, path, "--plot")


def _draw(result: "Comparison", path: Path) -> None:
    from termdb.plots.comparison import COMPARISON_SIZE, plot_comparison
    from termdb.plots.files import figure_file

    with figure_file(path, *COMPARISON_SIZE) as figure:
        plot_comparison(result, figure.subplots())
    say(f"wrote {path}")


def _print_for_people(result: "Comparison") -> None:
    print(printable(f"A is {result.name_a}, and B is {result.name_b}."))
    print("Energies are in cm-1, and a difference is B minus A.")
    for ion in result.pairs:
        _print_summary(result, ion)
    for ion, pairs in result.pairs.items():
        print(f"\n{ion}, all levels:")
        print_table(_PAIR_COLUMNS, map(_pair_cells, pairs))


def _print_summary(result: "Comparison", ion: str) -> None:
    from termdb.jobs.compare.comparison import by_configuration, totals_of

    totals = result.totals(ion)
    n_pairs = totals.n_label + totals.n_order + totals.n_energy
    print(
        f"\n{ion}: {counted(n_pairs, 'pair')} ({totals.n_label:,} by label, {totals.n_order:,} by "
        f"order, {totals.n_energy:,} guessed from energy); {counted(totals.n_only_a, 'level')} "
        f"only in A, {totals.n_only_b:,} only in B"
    )
    if not n_pairs:
        return
    groups = by_configuration(result.pairs[ion])
    shared = {name: own for name, own in groups.items() if any(pair.matched_by for pair in own)}
    short_names = without_shared_core([name for name in groups if name])
    rows = []
    for name, own in shared.items():
        rows.append(_totals_cells(short_names[name] if name else "none", totals_of(own)))
    others = [pair for pair in result.pairs[ion] if pair.configuration not in shared]
    if others:
        rows.append(_totals_cells(f"{len(groups) - len(shared):,} more", totals_of(others)))
    if len(rows) > 1:
        rows.append(_totals_cells("all", totals))
    print()
    print_table(_CONFIGURATION_COLUMNS, rows)

    outliers = result.outliers(ion)
    if outliers:
        print(f"\n{ion}, worst outliers:")
        print_table(_PAIR_COLUMNS, map(_pair_cells, outliers))


def _totals_cells(name: str, totals: "PairTotals") -> Row:
    *counts, mean, rms = totals
    return name, *counts, _number_cell(mean), _number_cell(rms)


def _number_cell(energy: float | None) -> Decimal | None:
    """Return an energy with a fixed number of decimals, as a number that is aligned right."""
    return None if energy is None else Decimal(f"{energy:z.3f}")


def _pair_cells(pair: "LevelPair") -> Row:
    a, b = pair.a, pair.b
    return (
        a.line if a else None,
        b.line if b else None,
        _label_cell(a),
        _label_cell(b),
        None if pair.two_j is None else pair.two_j / 2,
        _energy_cell(a),
        _energy_cell(b),
        _number_cell(pair.difference),
        "energy (guess)" if pair.matched_by == "energy" else pair.matched_by,
    )


def _label_cell(level: ListLevel | None) -> str | None:
    """Return a level's label, with its noble-gas core in brackets."""
    from termdb.jobs.compare.comparison import label_of

    label = label_of(level)
    if label and level and level.standard_parentage:
        return (
            abbreviate_parentage(level.standard_parentage) + label[len(level.standard_parentage) :]
        )
    return label


def _energy_cell(level: ListLevel | None) -> Decimal | str | None:
    if level is None or level.energy_cm is None:
        return None
    energy = _number_cell(level.energy_cm)
    if level.unknown_offset:
        return f"{energy}{format_offset(level.unknown_offset)}"
    return energy
