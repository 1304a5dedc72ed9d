"""`termdb lines`: the lines between two configurations or superconfigurations."""

from dataclasses import replace
from typing import Annotated

from typer import Argument, Option

from termdb import api
from termdb.cli.shared.entries import read_single_entries
from termdb.cli.shared.options import DbOption, completing
from termdb.cli.shared.output import Output
from termdb.cli.shared.stored import open_counts
from termdb.cli.shared.terminal import note, slow_progress
from termdb.common.columns import VIEWS
from termdb.engine.lines.estimates import DEFAULT_ORDERS
from termdb.engine.lines.one_array import arrays_by_multipole
from termdb.errors import InputError
from termdb.notation import Configuration, Reading, Subconfiguration
from termdb.notation.ion import Ion
from termdb.notation.transitions import MULTIPOLES, read_multipoles


def lines(
    *,
    a: Annotated[
        str | None, Argument(metavar="A", help="A configuration or superconfiguration.")
    ] = None,
    b: Annotated[
        str | None, Argument(metavar="B", help="The other side, or A again for lines within A.")
    ] = None,
    ion: Annotated[
        str | None,
        Option(
            "--ion",
            metavar="ION",
            help="Use its ground configuration as one side, or as both if there is no A.",
        ),
    ] = None,
    multipole: Annotated[
        list[str] | None,
        Option(
            metavar="NAME",
            help="Such as E1, or M1,E2,E3. The default is each of E1, M1 and E2 that occurs.",
            autocompletion=completing(MULTIPOLES),
        ),
    ] = None,
    jj: Annotated[
        bool,
        Option("--jj", help="Give the relativistic sub-arrays. A and B may be sub-configurations."),
    ] = False,
    estimator: Annotated[
        str,
        Option(
            metavar="NAME",
            help="edgeworth, gram-charlier or bauche.",
            autocompletion=completing(DEFAULT_ORDERS),
        ),
    ] = "edgeworth",
    order: Annotated[
        int | None, Option(help="The estimate's order T. The default is 3, or 2 for gram-charlier.")
    ] = None,
    output: Output,
    db: DbOption = None,
) -> None:
    """Count the lines and multiplets of a transition array, and estimate them."""
    sides = _read_sides([text for text in (a, b) if text is not None], ion)
    if jj:
        if order is not None or estimator != "edgeworth":
            raise InputError("--jj gives no estimate, so leave out --estimator and --order")
        _write_sub_arrays(sides, multipole, output)
        return
    _note_unused_parts(sides)
    with open_counts(db) as counts:
        first, second = [counts.lookup(side.spec) for side in sides]
    chosen = read_multipoles(multipole or [])
    with slow_progress():
        arrays = arrays_by_multipole(first, second, chosen, estimator, order)
    output.write_rows(VIEWS["arrays"], [array.table()[0] for array in arrays])
    for array in arrays:
        for text in array.notes:
            note(text)


def _read_sides(texts: list[str], ion_name: str | None) -> list[Reading]:
    """Return the two sides of the array. An ion's ground configuration is the first."""
    if ion_name is None:
        if len(texts) < 2:
            raise InputError("give both sides of the array, A and B, or an --ion")
        return read_single_entries(texts)
    if len(texts) > 1:
        raise InputError("with --ion, its ground configuration is one side: give only the other")
    from termdb.db.ground_states import find_ion

    ion = find_ion(ion_name)
    ground = Reading(Configuration.from_canonical(ion.configuration))
    if not texts:
        return [ground, ground]
    (other,) = read_single_entries(texts)
    return [ground, _with_closed_core(other, ion)]


def _with_closed_core(side: Reading, ion: Ion) -> Reading:
    from termdb.jobs.model.cores import note_on_core, spec_with_core

    whole = spec_with_core(side.spec, ion)
    if whole == side.spec:
        return side
    note(note_on_core(side.spec, whole, ion))
    if side.subconfiguration is None or not isinstance(whole, Configuration):
        return replace(side, spec=whole)
    lower_of = dict(zip(side.spec.subshells, side.subconfiguration.lower, strict=True))
    lower = [lower_of.get(subshell, 2 * subshell.l) for subshell in whole.subshells]
    return replace(side, spec=whole, subconfiguration=Subconfiguration(whole, lower))


def _write_sub_arrays(sides: list[Reading], multipoles: list[str] | None, output: Output) -> None:
    for side in sides:
        for text in side.notes_using_subconfiguration:
            note(text)
    a, b = [side.subconfiguration or side.spec for side in sides]
    with slow_progress():
        sub_arrays = api.lines_jj(a, b, multipoles)
    output.write_table(sub_arrays)


def _note_unused_parts(sides: list[Reading]) -> None:
    for side in sides:
        for text in side.notes_using_parent:
            note(text)
    if any(side.subconfiguration for side in sides):
        note("--jj counts the lines between the sub-configurations themselves")
