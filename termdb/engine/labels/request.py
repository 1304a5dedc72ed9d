"""From a configuration as a user writes it, with any parents and term, to a search."""

from collections import Counter
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from termdb.engine.labels.digits import meanings
from termdb.engine.labels.fitting import COUPLINGS, fit, read_coupling
from termdb.engine.labels.groups import NO_MARK, state_of
from termdb.engine.labels.momenta import terms_of
from termdb.engine.labels.problems import explain, spell_parts
from termdb.engine.labels.readings import read_parents
from termdb.engine.labels.search import Search
from termdb.engine.labels.spans import bracketed, marks_by_span, overlap
from termdb.errors import InputError, NotationError
from termdb.notation import Configuration, Term, read
from termdb.notation.labels.parser import (
    read_label,
    read_term,
    split_term,
)
from termdb.notation.labels.parts import Mark, Orbital, Parentage, open_electrons
from termdb.notation.momentum import Half, doubled
from termdb.notation.size import abridge


class Wishes(NamedTuple):
    """The coupling, and the term and 2J if only those are wanted.

    No coupling means LS, unless what is written fits just one other.
    """

    coupling: str | None
    term: Mark
    two_j: int | None


class Request(NamedTuple):
    configuration: Configuration
    coupling: str
    search: Search
    notes: list[str]


def _read_text(text: str, needs_j: bool) -> tuple[Configuration, Parentage, Mark, list[str]]:
    parents, term = split_term(text)
    reading = read(parents)
    spec, notes = reading.spec, list(reading.remarks)
    if "-" in parents or "+" in parents:  # NIST's 2p<1/2>.3d leaves no doubt about 3d.
        notes += reading.notes_on_bare_subshells
    if not isinstance(spec, Configuration):
        raise NotationError(
            f"{spec} is a superconfiguration: levels have names only within one configuration, "
            "and `termdb show` lists its members"
        )
    if not term and reading.label[:1].isdigit():
        parents, term = parents.rstrip(" .").removesuffix(reading.label), reading.label
    # A configuration may have spellings that a label has not, such as a remark at its end.
    canonical = str(reading.subconfiguration or spec)
    for spelling in [parents] if reading.dropped_parents else [parents, canonical]:
        with suppress(NotationError):
            parentage, mark = read_label(spelling, term)
            held = open_electrons(orbital.subshell for orbital in parentage.orbitals)
            if held == open_electrons(spec.subshells):
                break
    else:
        raise NotationError(
            f"{abridge(text)} is not understood as a label: write it as 3d6.(5D).4s or "
            "2p5.(2P*<3/2>).3s, with any term after a space"
        )
    possible = (
        each
        for each in meanings(parentage, parents, needs_j, seniority=False)
        if not read_parents(each, NO_MARK).failure
    )
    if (meant := next(possible, parentage)) != parentage:
        notes.append(f"{parents} is read as {meant}: the digit is taken for J")
    return spec, meant, mark, notes


def _settle_digit(mark: Mark, configuration: Configuration, notes: list[str]) -> Mark:
    """The digit of `3P2` numbers a repeat where one subshell has so many, and else gives J."""
    if not (mark.number and isinstance(mark.term, Term)):
        return mark
    lone = len(configuration.pattern) < 2
    repeats = terms_of(configuration.pattern).get(state_of(mark.term), 0) if lone else 0
    if repeats < max(2, mark.number) and mark.two_j is None and 2 * mark.number in mark.term.two_js:
        notes.append(f"{mark} is read as {mark.term} with J = {mark.number}")
        return mark._replace(number=None, two_j=2 * mark.number)
    if not lone:
        raise InputError(
            f"{mark} numbers a repeat, which only the term of one subshell has: write the "
            "parents instead"
        )
    return mark


def _agree(first: Mark, second: Mark, name: str) -> Mark:
    if merged := first.merge(second):
        return merged
    raise InputError(f"{name} cannot be both {first} and {second}")


def _check_once(orbitals: list[Orbital], name: str) -> None:
    numbered = [orbital for orbital in orbitals if orbital.subshell.n]
    for subshell, count in Counter(orbital.subshell.name for orbital in numbered).items():
        sides = sorted(o.side for o in numbered if o.subshell.name == subshell)
        if count > 1 and sides != ["+", "-"]:
            raise InputError(
                f"{name} has {subshell} in {count} places: equivalent electrons couple together, "
                "so write them as one subshell"
            )


def read_wishes(
    coupling: str | None, term: str | Term | None = None, j: Half | None = None
) -> Wishes:
    coupling, mark = None if coupling is None else read_coupling(coupling), NO_MARK
    if term is not None:
        mark = read_term(str(term), coupling in (None, "ls"))
        if mark.term is None:
            raise NotationError(f"{term!r} is not a term such as 4F, 2[3/2] or (7/2,1/2)")
    two_j = None if j is None else doubled(j, "J")
    if two_j and two_j < 0:
        raise InputError(f"J is {j}, and cannot be negative")
    return Wishes(coupling, mark, two_j)


def read_request(text: str, wishes: Wishes) -> Request:
    """Subshells couple in the order written."""
    configuration, parentage, mark, notes = _read_text(text, wishes.coupling in ("jk", "j1j2"))
    name = abridge(text.strip(), 100)
    mark = _settle_digit(mark, configuration, notes)
    for asked in (_settle_digit(wishes.term, configuration, notes), Mark(two_j=wishes.two_j)):
        mark = _agree(mark, asked, name)
    orbitals = [o for o in parentage.orbitals if o.subshell.occupation] or parentage.orbitals
    _check_once(orbitals, name)

    readings = read_parents(parentage, NO_MARK)
    if readings.failure:
        raise InputError(f"{name} cannot exist: {explain(readings.failure)}")
    brackets = bracketed(parentage)
    found = [parts for parts in readings.found if not overlap(brackets, marks_by_span(parts))]
    if not found:
        raise NotationError(f"the parents in {name} cut across its brackets")
    marks = marks_by_span(found[0])
    if any(marks_by_span(parts) != marks for parts in found):
        notes.append(
            f"{name} is read as {spell_parts(found[0], grouped=True)}: for another reading, "
            "put the subshells that couple first in brackets"
        )
    search = Search(orbitals, frozenset(brackets | marks.keys()), marks, l=parentage.l)
    mark = _agree(marks.pop((0, search.size), NO_MARK), mark, name)
    search = replace(search, term=mark._replace(two_j=None), two_j=mark.two_j)
    if mark.term is None and search.term != NO_MARK:  # The seniority of a lone half.
        search = replace(search, marks={**marks, (0, search.size): mark}, term=NO_MARK)
    coupling, search = fit(search, wishes.coupling, name)
    if coupling != (wishes.coupling or "ls"):
        notes.append(f"{name} is listed in {COUPLINGS[coupling]} coupling, the only one that fits")
    return Request(configuration, coupling, search, notes)
