"""One transition array: its exact counts, an estimate, and notes on how to read them."""

from dataclasses import dataclass

from termdb.common.columns import VIEWS
from termdb.common.integers import Integer
from termdb.common.table import Table
from termdb.common.wording import counted
from termdb.engine.counts.results import Tabular
from termdb.engine.counts.statistics import Statistics
from termdb.engine.lines import estimates
from termdb.engine.lines.exact import Spectrum
from termdb.errors import InputError
from termdb.notation import Configuration, Spec, as_configuration
from termdb.notation.transitions import MULTIPOLES, Multipole, orient

# An estimate gets a note if its relative error is larger than this.
_POOR_ESTIMATE_ERROR = 0.01
# The note blames the size of an array with fewer lines than this, or an electron of such a high ℓ.
_SMALL_ARRAY_LINES = 1_000
_HIGH_L = 4


@dataclass(frozen=True)
class TransitionArray(Tabular):
    """The numbers of lines and multiplets between two configurations, as `termdb.lines` gives them.

    Between superconfigurations, the counts are summed over all the pairs of members that a
    one-electron transition joins.

    Attributes
    ----------
    configuration_a, configuration_b : Configuration or Superconfiguration
        The two sides. If a one-electron transition joins two configurations, the first is the one
        that has the moving electron in the subshell that sorts first. Otherwise they are in the
        order given.
    multipole : str
        The multipole, such as "E1".
    n_lines : int
        The exact number of lines.
    n_multiplets : int
        The exact number of LS multiplets.
    estimate : float or None
        The statistical estimate of the number of lines. It is None for superconfigurations.
    notes : tuple of str
        Warnings about the result, for example that the lines need configuration mixing.
    """

    configuration_a: Spec
    configuration_b: Spec
    multipole: str
    n_lines: int
    n_multiplets: int
    estimate: float | None
    notes: tuple[str, ...] = ()

    def table(self) -> Table:
        """Return the counts as a table.

        Returns
        -------
        Table
            One row, with the columns of the view `termdb_arrays`.
        """
        names = (str(self.configuration_a), str(self.configuration_b))
        counts = (self.n_lines, self.n_multiplets, self.estimate)
        return Table(VIEWS["arrays"], [(*names, self.multipole, *counts)])


def parity_allows(a: Statistics, b: Statistics, multipole: Multipole) -> bool:
    """Return whether the parities of the two sides allow lines of this multipole."""
    if a.parity is None or b.parity is None:
        return True  # A superconfiguration may have members of both parities.
    return (a.parity != b.parity) == multipole.changes_parity


def unequal_electrons(a: object, in_a: int, b: object, in_b: int) -> InputError:
    """Return the error for an array whose sides have different numbers of electrons."""
    return InputError(
        f"{a} has {counted(in_a, 'electron')} and {b} has {in_b:,}: a line joins configurations "
        "with equal numbers of electrons, so write the closed subshells in both or in neither"
    )


def transition_array(
    a: Statistics,
    b: Statistics,
    multipole: Multipole,
    estimator: str = "edgeworth",
    order: Integer | None = None,
) -> TransitionArray:
    """Count and estimate the lines between two sides. `termdb.lines` describes the arguments."""
    order = estimates.resolve_order(estimator, order)
    first, second = a.configuration, b.configuration
    if a.n_electrons != b.n_electrons:
        raise unequal_electrons(first, a.n_electrons, second, b.n_electrons)
    if not (isinstance(first, Configuration) and isinstance(second, Configuration)):
        return _superconfiguration_array(first, second, multipole)
    if not parity_allows(a, b, multipole):
        return _forbidden_array(first, second, multipole)

    rank = multipole.rank
    density = _choose_density(estimator, order)
    if first == second:
        n_lines, n_multiplets = _spectrum(a).count_within(rank)
        kappas = _summed_kappas([a], order, density)
        estimate = estimates.estimate_within(a.n_states, kappas, a.n_electrons % 2, rank, density)
    else:
        n_lines, n_multiplets = _spectrum(a).count(_spectrum(b), rank)
        kappas = _summed_kappas([a, b], order, density)
        estimate = estimates.estimate_between(a.n_states * b.n_states, kappas, rank, density)

    notes = []
    oriented = orient(first, second, multipole)
    if oriented:
        first, second = oriented
    elif n_lines:
        notes.append(
            f"no one-electron {multipole.name} transition joins {first} and {second}: these lines "
            "need configuration mixing"
        )
    if n_lines:
        error = estimate / n_lines - 1
        if abs(error) > _POOR_ESTIMATE_ERROR:
            quality = _describe_poor_estimate(a, b, n_lines)
            notes.append(f"the {multipole.name} estimate is {quality}; here it is {error:+.1%} off")
    return TransitionArray(
        first, second, multipole.name, n_lines, n_multiplets, estimate, tuple(notes)
    )


def arrays_by_multipole(
    a: Statistics,
    b: Statistics,
    multipoles: list[Multipole],
    estimator: str = "edgeworth",
    order: Integer | None = None,
) -> list[TransitionArray]:
    """Return an array for each multipole. With none given, use those of E1, M1, E2 that occur."""
    chosen = multipoles or [each for each in MULTIPOLES.values() if parity_allows(a, b, each)]
    arrays = [transition_array(a, b, each, estimator, order) for each in chosen]
    mixed_parity = a.parity is None or b.parity is None
    if mixed_parity and not multipoles:
        # Parity rules out no multipole here, so leave out those that turn out to have no lines.
        with_lines = [array for array in arrays if array.n_lines]
        return with_lines or arrays[:1]
    return arrays


def _forbidden_array(
    first: Configuration, second: Configuration, multipole: Multipole
) -> TransitionArray:
    """Return the empty array between two configurations whose parities forbid the multipole."""
    needed = "opposite parities" if multipole.changes_parity else "equal parities"
    note = (
        f"{multipole.name} needs {needed}, but {first} is {first.parity} and {second} is "
        f"{second.parity}: there are no lines"
    )
    return TransitionArray(
        first, second, multipole.name, n_lines=0, n_multiplets=0, estimate=0.0, notes=(note,)
    )


def _superconfiguration_array(first: Spec, second: Spec, multipole: Multipole) -> TransitionArray:
    from termdb.engine.lines.superarrays import count_between

    counts = count_between(first, second, multipole)
    notes = []
    if not counts.lines:
        notes.append(
            f"no one-electron {multipole.name} transition gives a line between {first} and {second}"
        )
    return TransitionArray(
        first, second, multipole.name, counts.lines, counts.multiplets, None, tuple(notes)
    )


def _choose_density(estimator: str, order: int) -> estimates.Density | None:
    """Return the estimator's density, or None for Bauche's formula, which needs none."""
    if estimator == "bauche":
        return None
    if estimator == "edgeworth" and order == 3:
        return estimates.edgeworth
    return estimates.series_density(estimator, order)


def _spectrum(side: Statistics) -> Spectrum:
    return Spectrum(side.term_grid, side.level_grid, side.n_electrons % 2, side.n_levels)


def _summed_kappas(
    sides: list[Statistics], order: int, density: estimates.Density | None
) -> list[object]:
    """Return κ2, κ4, …, κ_2T of M_J, each summed over the sides.

    They are floats for the default density, which must give the same estimate as a database. For
    any other they are exact fractions.
    """
    for side in sides:
        side.cumulants(2 * order)  # One call computes and caches all the lower orders too.
    sums: list[object] = []
    for kappa_order in range(2, 2 * order + 1, 2):
        kappas = [side.cumulant_j(kappa_order) for side in sides]
        if density is estimates.edgeworth:
            sums.append(sum(map(float, kappas)))
        else:
            sums.append(sum(kappas))
    return sums


def _describe_poor_estimate(a: Statistics, b: Statistics, n_lines: int) -> str:
    """Return the word "poor" for a note, with the likely reason if one is known."""
    single_electron_ls = []
    for side in (a, b):
        pattern = as_configuration(side.configuration).pattern
        single_electron_ls += [l for l, electrons in pattern if electrons == 1]
    l = max(single_electron_ls, default=0)
    # One electron adds ℓ(ℓ+1)/3 to the variance. A spectator is on both sides, and adds it twice.
    its_variance = single_electron_ls.count(l) * l * (l + 1) / 3
    total_variance = a.cumulant_j(2) + b.cumulant_j(2)
    if l >= _HIGH_L and its_variance > total_variance / 2:
        return f"poor where one electron of high ℓ (here {l}) dominates the variance"
    if n_lines < _SMALL_ARRAY_LINES:
        return f"poor for arrays of under {_SMALL_ARRAY_LINES:,} lines"
    return "poor"
