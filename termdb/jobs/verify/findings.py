"""What the steps of one check share: the problems so far, and the rows that a repair must redo."""

from dataclasses import dataclass, field

from termdb.jobs.verify.results import Problem, Verification


@dataclass
class Findings:
    """The result of a check so far, with the keys of everything that it found damaged."""

    result: Verification = field(default_factory=Verification)
    bad_patterns: set[int] = field(default_factory=set)
    bad_configurations: set[int] = field(default_factory=set)
    bad_arrays: set[int] = field(default_factory=set)  # The ids of their configurations a.
    bad_ions: set[str] = field(default_factory=set)

    def report(self, configuration: str | None, table: str, problem: str) -> None:
        self.result.problems.append(Problem(configuration, table, problem))
