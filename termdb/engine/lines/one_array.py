"""One transition array: its exact counts, an estimate, and what a user should know of them."""

from dataclasses import dataclass

from termdb.common.columns import VIEWS
from termdb.common.integers import Integer
from termdb.common.table import Table
from termdb.engine.counts.results import Tabular
from termdb.engine.counts.statistics import Statistics
from termdb.engine.lines import estimates
from termdb.engine.lines.exact import Spectrum
from termdb.errors import InputError
from termdb.notation import Configuration, Spec, as_configuration
from termdb.notation.transitions import Multipole, orient

_SMALL_ARRAY = 1_000
_POOR = 0.01


@dataclass(frozen=True)
class TransitionArray(Tabular):
    """A row of `termdb_arrays`, with notes on how to read it.

    Between superconfigurations it is the sum of their one-jump arrays, and has no estimate.
    """

    configuration_a: Spec
    configuration_b: Spec
    multipole: str
    n_lines: int
    n_multiplets: int
    estimate: float | None
    notes: tuple[str, ...] = ()

    def table(self) -> Table:
        pair = (str(self.configuration_a), str(self.configuration_b))
        counts = (self.n_lines, self.n_multiplets, self.estimate)
        return Table(VIEWS["arrays"], [(*pair, self.multipole, *counts)])


def parity_allows(a: Statistics, b: Statistics, multipole: Multipole) -> bool:
    """A superconfiguration has members of both parities."""
    return None in (a.parity, b.parity) or (a.parity != b.parity) == multipole.changes_parity


def unequal_electrons(a: object, in_a: int, b: object, in_b: int) -> InputError:
    return InputError(
        f"{a} has {in_a} electron{'s' * (in_a != 1)} and {b} has {in_b}: a line joins "
        "configurations with equal numbers, so write closed subshells in both or in neither"
    )


def transition_array(
    a: Statistics,
    b: Statistics,
    multipole: Multipole,
    estimator: str = "edgeworth",
    order: Integer | None = None,
) -> TransitionArray:
    order = estimates.resolve_order(estimator, order)
    first, second = a.configuration, b.configuration
    if a.n_electrons != b.n_electrons:
        raise unequal_electrons(first, a.n_electrons, second, b.n_electrons)
    if not (isinstance(first, Configuration) and isinstance(second, Configuration)):
        return _summed(first, second, multipole)
    name, rank = multipole.name, multipole.rank
    if not parity_allows(a, b, multipole):
        need = "opposite parities" if multipole.changes_parity else "equal parities"
        note = f"{name} needs {need}, but {first} is {a.parity} and {second} is {b.parity}"
        return TransitionArray(first, second, name, 0, 0, 0.0, (f"{note}: there are no lines",))

    density: estimates.Density | None = None
    if (estimator, order) == ("edgeworth", 3):
        density = estimates.edgeworth
    elif estimator != "bauche":
        density = estimates.expansion(estimator, order)
    if first == second:
        n_lines, n_multiplets = _spectrum(a).count_within(rank)
        kappas = _kappas([a], order, density)
        estimate = estimates.estimate_within(a.n_states, kappas, a.n_electrons % 2, rank, density)
    else:
        n_lines, n_multiplets = _spectrum(a).count(_spectrum(b), rank)
        kappas = _kappas([a, b], order, density)
        estimate = estimates.estimate_between(a.n_states * b.n_states, kappas, rank, density)

    notes = []
    pair = orient(first, second, multipole)
    if n_lines and not pair:
        notes.append(
            f"no one-electron {name} jump joins {first} and {second}: these lines need "
            "configuration mixing"
        )
    if n_lines and abs(error := estimate / n_lines - 1) > _POOR:
        notes.append(
            f"the {name} estimate is {_weakness(a, b, n_lines)}; here it is {error:+.1%} off"
        )
    return TransitionArray(
        *(pair or (first, second)), name, n_lines, n_multiplets, estimate, tuple(notes)
    )


def _summed(first: Spec, second: Spec, multipole: Multipole) -> TransitionArray:
    from termdb.engine.lines.superarrays import count_between

    counts = count_between(first, second, multipole)
    none = f"no one-electron {multipole.name} jump gives a line between {first} and {second}"
    return TransitionArray(first, second, multipole.name, *counts, None, (none,) * (not counts[0]))


def _spectrum(side: Statistics) -> Spectrum:
    return Spectrum(side.term_grid, side.level_grid, side.n_electrons % 2, side.n_levels)


def _kappas(sides: list[Statistics], count: int, density: estimates.Density | None) -> list[object]:
    """The summed κ2, κ4, … of M_J: floats for the closed formula, fractions for the series."""
    for side in sides:
        side.cumulants(2 * count)
    number = float if density is estimates.edgeworth else lambda value: value
    return [sum(number(side.cumulant_j(2 * r)) for side in sides) for r in range(1, count + 1)]


def _weakness(a: Statistics, b: Statistics, n_lines: int) -> str:
    variance = a.cumulant_j(2) + b.cumulant_j(2)
    lone = [
        l
        for side in (a, b)
        for l, electrons in as_configuration(side.configuration).pattern
        if electrons == 1
    ]
    # One electron's variance is ℓ(ℓ+1)/3. It may stand on both sides, as a spectator.
    if (l := max(lone, default=0)) >= 4 and lone.count(l) * l * (l + 1) / 3 > variance / 2:
        return f"poor where one electron of high ℓ (here {l}) dominates the variance"
    return f"poor for arrays of under {_SMALL_ARRAY:,} lines" if n_lines < _SMALL_ARRAY else "poor"
