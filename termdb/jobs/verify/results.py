"""What a check of a database found."""

from dataclasses import dataclass, field

from termdb.common.columns import named
from termdb.common.table import Table
from termdb.engine.counts.results import Tabular


@dataclass(frozen=True)
class Problem:
    """One fault that `Database.verify` found.

    Attributes
    ----------
    configuration : str or None
        The configuration whose rows are wrong, or None if they belong to no configuration.
    table : str
        The name of the table that holds the wrong rows.
    problem : str
        What is wrong, in words.
    """

    configuration: str | None
    table: str
    problem: str


@dataclass
class Verification(Tabular):
    """What `Database.verify` checked, and the faults that it found.

    Attributes
    ----------
    patterns : int
        The number of patterns checked. Configurations with the same counts share one pattern.
    recomputed : int
        How many of those patterns were computed again by an independent method. The others were
        checked against the sum rules.
    configurations : int
        The number of configurations checked.
    arrays : int
        The number of transition arrays checked.
    problems : list of Problem
        The faults that the database has now. The list is empty for a sound database.
    repaired : list of Problem
        The faults that were found and then repaired.
    lists : int
        The number of level lists checked.
    """

    patterns: int = 0
    recomputed: int = 0
    configurations: int = 0
    arrays: int = 0
    problems: list[Problem] = field(default_factory=list)
    repaired: list[Problem] = field(default_factory=list)
    lists: int = 0

    def table(self) -> Table:
        """Return a row for each fault: first the repaired ones, and then those that remain.

        Returns
        -------
        Table
            The columns are `configuration`, `table` and `problem`.
        """
        faults = [*self.repaired, *self.problems]
        rows = [(fault.configuration, fault.table, fault.problem) for fault in faults]
        return Table(named("configuration table problem"), rows)
