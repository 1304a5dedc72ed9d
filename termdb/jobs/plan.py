"""Which configurations a job is about: counted and checked before any is computed."""

import random
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from termdb.engine.counts.block import pattern_row_bound, row_bound
from termdb.engine.counts.moments import even_orders
from termdb.errors import InputError, LimitError
from termdb.limits import DEFAULT_ORDER, MAX_CONFIGURATIONS, MAX_ROWS
from termdb.notation import Configuration, Pattern, Spec, Superconfiguration
from termdb.notation.configuration import describe
from termdb.notation.excitation import Excitation
from termdb.notation.momentum import letter
from termdb.notation.size import abridge, subshell_l_max
from termdb.notation.subshell import capacity
from termdb.notation.superconfiguration import Shell

_FORCE = "--force lifts this limit"


@dataclass
class Plan:
    """Configurations by name, and superconfigurations that are expanded only as they are needed."""

    listed: dict[str, None] = field(default_factory=dict)  # A set that keeps its order.
    supers: list[Superconfiguration] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    @cached_property
    def count(self) -> int:
        """The number of configurations; an upper bound if superconfigurations overlap others."""
        return len(self.listed) + sum(spec.count() for spec in self.supers)

    def names(self) -> Iterator[str]:
        """Each canonical spelling once."""
        yield from self.listed
        # Superconfigurations can share members only if they agree on the electrons in each shell.
        alike = defaultdict(list)
        for spec in self.supers:
            totals: Counter[int | None] = Counter({s.n: s.occupation for s in spec.shells})
            for subshell in spec.subshells:
                totals[subshell.n] += subshell.occupation
            alike[frozenset(totals.items())].append(spec)
        for group in alike.values():
            seen: set[str] = set()
            for spec in group:
                for name in spec.names():
                    if name not in self.listed and name not in seen:
                        if spec is not group[-1]:
                            seen.add(name)
                        yield name

    def longest(self) -> tuple[object, int]:
        """What has the longest spelling, and a bound on its length."""
        lengths: list[tuple[object, int]] = [(s, s.longest_spelling) for s in self.supers]
        name = max(self.listed, key=len, default="")
        return max([*lengths, (name, len(name))], key=lambda pair: pair[1])

    def check_count(self) -> None:
        _check_count(self.count, "that is")

    def check_rows(self, order: int) -> None:
        extra = _extra_cumulants(order)
        loose = sum(s.count() * (row_bound(*s.extent) + extra + 1) for s in self.supers)
        if loose + self._listed_rows(extra) > MAX_ROWS and (rows := self.rows(order)) > MAX_ROWS:
            raise LimitError(
                f"{self.count:,} configurations with up to {rows:,} rows is past the limit of "
                f"{MAX_ROWS:,} rows a job: {_FORCE}"
            )

    def rows(self, order: int = DEFAULT_ORDER) -> int:
        """At most how many rows the job writes to an empty database."""
        extra = _extra_cumulants(order)
        rows = self._listed_rows(extra) + self.count - len(self.listed)
        if self.supers:
            codes = _distinct(np.concatenate([_pattern_codes(spec) for spec in self.supers]))
            l_max, two_s_max = (codes >> _SPIN_BITS) % (1 << _L_BITS), codes % (1 << _SPIN_BITS)
            rows += int(np.sum(row_bound(l_max, two_s_max))) + extra * len(codes)  # type: ignore[arg-type]
        return rows

    @cached_property
    def listed_patterns(self) -> dict[Pattern, str]:
        """Each pattern among the listed configurations, with one that has it."""
        return {describe(name)[-1]: name for name in self.listed}

    def _listed_rows(self, extra: int) -> int:
        return len(self.listed) + sum(pattern_row_bound(p) + extra for p in self.listed_patterns)


def make_plan(
    specs: Iterable[Spec], excitation: Excitation | None = None, force: bool = False
) -> Plan:
    if not isinstance(excitation, Excitation | None):
        raise InputError(f"an excitation is Excitation(moves, max_n), not {excitation!r}")
    plan = Plan()
    for spec in dict.fromkeys(specs):
        if isinstance(spec, Superconfiguration):
            plan.supers.append(spec)
        else:
            plan.listed[str(spec)] = None
    if not force:
        plan.check_count()
    return _excite(plan, excitation, force) if excitation else plan


def _excite(bases: Plan, excitation: Excitation, force: bool) -> Plan:
    plan = Plan()
    total = 0
    donors: set[tuple[int, int]] = set()
    for base in map(Configuration.from_canonical, bases.names()):
        total += excitation.count(base)
        if not force:
            _check_count(total, f"with the excitations of {abridge(base)} that is up to")
        donors.update(excitation.donors(base))
        n, l = excitation.floor(base)
        if (n, l) != (1, 0) and excitation.min_n is None and not plan.notes:
            plan.notes.append(
                f"{base}: subshells before {n}{letter(l)} are taken as closed, and later ones "
                "that are not written as empty. To be exact, write the core, such as [Ar], or "
                "give --min-n"
            )
    if unused := sorted(excitation.named - donors):
        names = ", ".join(f"{n}{letter(l)}" for n, l in unused)
        raise InputError(f"no electron can leave {names}: it is empty in every configuration given")
    for base in map(Configuration.from_canonical, bases.names()):
        plan.listed.update(dict.fromkeys(excitation.names(base)))
    if len(plan.listed) == bases.count:
        plan.notes.append("the excitation reaches nothing new within these bounds")
    for name in plan.listed_patterns.values():
        Configuration.from_canonical(name)  # Holds it to the limits.
    return plan


def _check_count(count: int, what: str) -> None:
    if count > MAX_CONFIGURATIONS:
        raise LimitError(
            f"{what} {count:,} configurations, past the limit of {MAX_CONFIGURATIONS:,} a job: "
            f"{_FORCE}"
        )


def _extra_cumulants(order: int) -> int:
    return len(even_orders(order)) - len(even_orders(DEFAULT_ORDER))


# To count distinct patterns without listing them, each open subshell gets a number, and a pattern
# the sum of its subshells'. The low bits add up to 2 S_max, the next to L_max; the rest are random,
# and tell patterns of one extent apart.
_SPIN_BITS, _L_BITS, _RANDOM_BITS = 10, 20, 34
Codes = NDArray[np.uint64]


def _code(l: int, occupation: int) -> int:
    active = min(occupation, capacity(l) - occupation)
    tag = random.Random(l * 10_000 + active).getrandbits(_RANDOM_BITS) if active else 0
    return (tag << _L_BITS | subshell_l_max(l, active)) << _SPIN_BITS | active


def _distinct(codes: Codes) -> Codes:
    codes = np.sort(codes)
    return codes.compress(np.concatenate([[True], codes[1:] != codes[:-1]]))


def _shell_codes(shell: Shell) -> Codes:
    by_electrons: dict[int, list[Codes]] = {0: [np.zeros(1, dtype=np.uint64)]}
    complete: list[Codes] = by_electrons.pop(0) if not shell.active else []
    for l in range(shell.n):
        room_above = shell.capacity - 2 * (l + 1) ** 2
        following: dict[int, list[Codes]] = defaultdict(list)
        for placed, pieces in by_electrons.items():
            codes, left = np.concatenate(pieces), shell.active - placed
            for k in range(max(0, left - room_above), min(left, capacity(l)) + 1):
                (complete if k == left else following[placed + k]).append(
                    codes + np.uint64(_code(l, k))
                )
        by_electrons = following
    return _distinct(np.concatenate(complete))


def _pattern_codes(spec: Superconfiguration) -> Codes:
    fixed = sum(_code(*part) for part in spec.fixed_pattern) % 2**64
    codes: Codes = np.array([fixed], dtype=np.uint64)
    for shell in spec.shells:
        codes = _distinct(np.add.outer(codes, _shell_codes(shell)).ravel())
    return codes
