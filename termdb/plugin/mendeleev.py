"""`.statistics` on the elements and ions of the mendeleev package."""

from typing import Any

from termdb.db.ground_states import ground_state
from termdb.engine.counts.statistics import Statistics
from termdb.errors import require
from termdb.plugin.mixin import statistics_of


def _ground(symbol: str, charge: int) -> Statistics | None:
    ion = ground_state(symbol, charge)
    return statistics_of(ion.configuration) if ion else None


def install() -> None:
    """Give Element, Ion and IonizationEnergy the statistics of NIST's ground configuration.

    It is None where NIST lists none, as for anions. No database is written.
    """
    models: Any = require("mendeleev.models", "ions")
    ions: Any = require("mendeleev.ion", "ions")
    models.Element.statistics = property(lambda element: _ground(element.symbol, 0))
    ions.Ion.statistics = property(lambda ion: _ground(ion.symbol, ion.charge))
    models.IonizationEnergy.statistics = property(
        lambda row: statistics_of(row.ground_shells) if row.ground_shells else None
    )
