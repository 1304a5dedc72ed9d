"""The page of a comparison: two stored lists, level by level."""

from itertools import chain

from flask import Response, render_template
from flask.typing import ResponseReturnValue

from termdb.db.backends import Transaction
from termdb.db.lists.records import ListVersion
from termdb.errors import InputError
from termdb.jobs.compare.comparison import (
    PAIR_COLUMNS,
    Comparison,
    by_configuration,
    compare_sides,
    totals_of,
)
from termdb.jobs.compare.sides import Side, lacks_unit, with_unit
from termdb.jobs.load.stored import read_version
from termdb.notation.cores import without_shared_core
from termdb.plots.comparison import COMPARISON_SIZE, plot_comparison
from termdb.web import limits
from termdb.web.context import parameter, read_database
from termdb.web.paging import Pager
from termdb.web.responses import picture, requested_writer, table_download
from termdb.web.stored_lists import (
    find_versions,
    requested_configuration,
    requested_unit,
)


def page() -> ResponseReturnValue:
    """Show a comparison, or send its rows. If the lists share several ions, offer those."""
    writer = requested_writer()
    if writer:
        comparison = compare_sides(*read_database(_read_sides))
        name = f"{comparison.name_a} and {comparison.name_b}"
        return table_download(writer, name, PAIR_COLUMNS, comparison.rows())

    versions_a, _ = read_database(_shared_versions)
    if len(versions_a) > 1:
        ions = Pager("page", 200).page_of([version.ion for version in versions_a])
        return render_template("shared_ions.html", ions=ions)

    sides = read_database(_read_sides)
    needs_unit = any(map(lacks_unit, sides))
    try:
        comparison = compare_sides(*sides)
    except InputError as error:
        if not needs_unit:
            raise
        return render_template("choose_unit.html", text=str(error)), 400
    return _render(comparison, needs_unit)


def differences_picture() -> Response:
    """Send the plot of the differences against energy."""
    versions, sides = read_database(lambda tx: (_shared_versions(tx), _read_sides(tx)))
    comparison = compare_sides(*sides)
    digests = [version.digest for version in chain.from_iterable(versions)]
    return picture(lambda axes: plot_comparison(comparison, axes), COMPARISON_SIZE, digests)


def _render(comparison: Comparison, needs_unit: bool) -> str:
    ion, pairs = next(iter(comparison.pairs.items()))
    groups = by_configuration(pairs)
    chosen = requested_configuration(groups, "this comparison")
    with_pairs = []
    for name, own in groups.items():
        if any(pair.matched_by for pair in own):
            with_pairs.append((name, own))
    return render_template(
        "comparison.html",
        comparison=comparison,
        ion=ion,
        lacks_unit=needs_unit,
        chosen=chosen,
        short_names=without_shared_core([name for name in groups if name]),
        picture_size=COMPARISON_SIZE,
        groups=Pager("configurations_page", 20).page_of(with_pairs),
        totals_of=totals_of,
        pairs=Pager("page", 100).page_of(groups[chosen] if chosen else pairs),
    )


def _shared_versions(tx: Transaction) -> list[list[ListVersion]]:
    """Describe the lists of A and those of B, for each ion that both have."""
    names = [parameter("a", "NIST"), parameter("b", "lab")]
    versions_a, versions_b = [find_versions(tx, name) for name in names]
    ions = {each.ion for each in versions_a} & {each.ion for each in versions_b}
    if not ions:
        raise InputError(f"{names[0]!r} and {names[1]!r} have no ion in common")
    return [
        [each for each in versions_a if each.ion in ions],
        [each for each in versions_b if each.ion in ions],
    ]


def _read_sides(tx: Transaction) -> list[Side]:
    versions_a, versions_b = _shared_versions(tx)
    for versions in (versions_a, versions_b):
        n_levels = sum(version.n_levels for version in versions)
        limits.check_size(
            repr(versions[0].source), n_levels, "levels", limits.MAX_LEVELS, "compare"
        )
    sides = []
    configurations: set[str | None] = set()
    for letter, versions in (("a", versions_a), ("b", versions_b)):
        side = Side(parameter(letter, "lab"), {})
        for version in versions:
            side.by_ion[version.ion] = read_version(tx, version)
            configurations.update(level.configuration for level in side.by_ion[version.ion])
        sides.append(with_unit(side, requested_unit()))
    limits.check_grids(configurations, "compare")
    return sides
