"""Add the property `statistics` to the elements and ions of the mendeleev package."""

from typing import Any

from termdb.db.ground_states import ground_state
from termdb.engine.counts.statistics import Statistics
from termdb.errors import require
from termdb.plugin.mixin import statistics_of


def _ground(symbol: str, charge: int) -> Statistics | None:
    ion = ground_state(symbol, charge)
    return statistics_of(ion.configuration) if ion else None


def install() -> None:
    """Give mendeleev's Element, Ion and IonizationEnergy the property `statistics`.

    It holds the `Statistics` of NIST's ground configuration, or None if NIST lists none, as for
    anions. No database is written.

    Raises
    ------
    MissingExtraError
        If mendeleev is not installed.

    Examples
    --------
    >>> import termdb.plugin
    >>> from mendeleev import element
    >>> termdb.plugin.mendeleev.install()
    >>> element("Fe").statistics.n_levels
    34
    """
    models: Any = require("mendeleev.models", "ions")
    ions: Any = require("mendeleev.ion", "ions")
    models.Element.statistics = property(lambda element: _ground(element.symbol, 0))
    ions.Ion.statistics = property(lambda ion: _ground(ion.symbol, ion.charge))
    models.IonizationEnergy.statistics = property(
        lambda row: statistics_of(row.ground_shells) if row.ground_shells else None
    )
