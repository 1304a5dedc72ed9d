"""Turn a configuration as a user writes it, with any parents and term, into a search for labels."""

from collections import defaultdict
from dataclasses import replace
from typing import NamedTuple

from termdb.common.wording import advice
from termdb.engine.labels.digits import digit_meanings
from termdb.engine.labels.explanations import describe_parts, explain_impossible_group, join_with_or
from termdb.engine.labels.momenta import count_term
from termdb.engine.labels.parents import read_parents
from termdb.engine.labels.ranges import any_ranges_cross, bracketed_ranges, parents_by_range
from termdb.engine.labels.schemes import DEFAULT_SCHEME, SCHEMES, scheme_named
from termdb.engine.labels.schemes.base import CouplingScheme
from termdb.engine.labels.search import LabelSearch
from termdb.errors import InputError, NotationError
from termdb.notation import Configuration, Term, read
from termdb.notation.labels.parser import read_label, split_term
from termdb.notation.labels.parts import (
    UNSPECIFIED,
    LabelSubshell,
    Parentage,
    QuantumNumbers,
    open_electrons,
)
from termdb.notation.labels.terms import read_term
from termdb.notation.momentum import Half, doubled
from termdb.notation.parser import refuse_alternatives
from termdb.notation.size import abridge


class LabelFilter(NamedTuple):
    """The user's options: a scheme, a term and 2J. Each may be left open."""

    scheme: CouplingScheme | None
    term: QuantumNumbers
    two_j: int | None


class LabelRequest(NamedTuple):
    """What is to be listed. `notes` reports each guess at what the user's text means."""

    configuration: Configuration
    scheme: CouplingScheme
    search: LabelSearch
    notes: list[str]


class _ParsedText(NamedTuple):
    configuration: Configuration
    parentage: Parentage
    final: QuantumNumbers


def read_filter(
    coupling: str | None, term: str | Term | None = None, j: Half | None = None
) -> LabelFilter:
    """Read the options of a listing, which may then be used for many configurations."""
    scheme = None if coupling is None else scheme_named(coupling)
    numbers = UNSPECIFIED
    if term is not None:
        has_ls_terms = (scheme or DEFAULT_SCHEME).term_type is Term
        numbers = read_term(str(term), brackets_may_hold_l=has_ls_terms)
        if numbers.term is None:
            raise NotationError(f"{term!r} is not a term such as 4F, 2[3/2] or (7/2,1/2)")
    two_j = None if j is None else doubled(j, "J")
    if two_j is not None and two_j < 0:
        raise InputError(f"J is {j}, and cannot be negative")
    return LabelFilter(scheme, numbers, two_j)


def read_request(text: str, wanted: LabelFilter) -> LabelRequest:
    """Read a configuration with its parents and term, and combine it with the user's options."""
    notes: list[str] = []
    needs_parent_j = wanted.scheme is not None and wanted.scheme.needs_parent_j
    configuration, parentage, final = _parse_text(text, needs_parent_j, notes)
    name = abridge(text.strip(), 100)

    final = _settle_last_digit(final, configuration, notes)
    final = _merge(final, _settle_last_digit(wanted.term, configuration, notes), name)
    final = _merge(final, QuantumNumbers(two_j=wanted.two_j), name)
    search = _with_final(_search_for_parentage(parentage, name, notes), final, name)

    scheme = _choose_scheme(search, wanted.scheme, name)
    if wanted.scheme is None and scheme is not DEFAULT_SCHEME:
        notes.append(f"{name} is listed in {scheme.title} coupling, the only one that fits")
    return LabelRequest(configuration, scheme, scheme.interpret(search), notes)


def _parse_text(text: str, needs_parent_j: bool, notes: list[str]) -> _ParsedText:
    refuse_alternatives(text)  # Those that end the text would be split off as its term.
    parentage_text, term_text = split_term(text)
    reading = read(parentage_text)
    configuration = reading.spec
    notes += reading.remarks
    # Only GRASP's signs make a subshell with no sign doubtful. NIST's `2p<1/2>.3d` does not.
    if "-" in parentage_text or "+" in parentage_text:
        notes += reading.notes_on_bare_subshells
    if not isinstance(configuration, Configuration):
        members = advice(
            command_line="`termdb show` lists its members",
            python="`list(termdb.parse(...))` gives its members",
        )
        raise NotationError(
            f"{configuration} is a superconfiguration: levels have names only within one "
            f"configuration, and {members}"
        )
    if not term_text and reading.label[:1].isdigit():
        term_text = reading.label
        parentage_text = parentage_text.rstrip(" .").removesuffix(term_text)

    # A configuration has spellings that a label has not, such as a remark at its end. If it has no
    # parents, nothing is lost by reading its canonical spelling instead.
    spellings = [parentage_text]
    if not reading.dropped_parents:
        spellings.append(str(reading.subconfiguration or configuration))
    for spelling in spellings:
        try:
            parentage, final = read_label(spelling, term_text)
        except NotationError:
            continue
        if open_electrons(parentage.subshells) == open_electrons(configuration.subshells):
            parentage = _settle_parent_digits(parentage, parentage_text, needs_parent_j, notes)
            return _ParsedText(configuration, parentage, final)
    raise NotationError(
        f"{abridge(text)} is not understood as a label: write it as 3d6.(5D).4s or "
        "2p5.(2P*<3/2>).3s, with any term after a space"
    )


def _settle_parent_digits(
    parentage: Parentage, text: str, needs_parent_j: bool, notes: list[str]
) -> Parentage:
    """Return the first meaning of the parents' digits in which the parents exist."""
    for meaning in digit_meanings(parentage, text, needs_parent_j, allow_seniority=False):
        if not read_parents(meaning, UNSPECIFIED).impossible_parent:
            if meaning != parentage:
                notes.append(f"{text} is read as {meaning}: the digit is taken for J")
            return meaning
    return parentage


def _settle_last_digit(
    final: QuantumNumbers, configuration: Configuration, notes: list[str]
) -> QuantumNumbers:
    """Read the 2 of `3P2` as a term index if one subshell has that many ³P, and otherwise as J."""
    term = final.ls_term
    digit = final.term_index
    if not term or not digit:
        return final
    has_one_subshell = len(configuration.pattern) < 2
    can_be_index = has_one_subshell and count_term(configuration.pattern, term) >= max(2, digit)
    can_be_j = final.two_j is None and 2 * digit in term.two_js
    if can_be_j and not can_be_index:
        notes.append(f"{final} is read as {term} with J = {digit}")
        return final.with_index_as_j()
    if not has_one_subshell:
        raise InputError(
            f"{final} ends with a term index, which only the term of one subshell has: write the "
            "parents instead"
        )
    return final


def _merge(first: QuantumNumbers, second: QuantumNumbers, name: str) -> QuantumNumbers:
    merged = first.merge(second)
    if merged is None:
        raise InputError(f"{name} cannot be both {first} and {second}")
    return merged


def _search_for_parentage(parentage: Parentage, name: str, notes: list[str]) -> LabelSearch:
    """Return the search for a parentage in its likeliest reading."""
    occupied = [subshell for subshell in parentage.subshells if subshell.occupation]
    subshells = occupied or parentage.subshells
    _refuse_repeated_subshells(subshells, name)

    found = read_parents(parentage, UNSPECIFIED)
    if found.impossible_parent:
        reason = explain_impossible_group(found.impossible_parent)
        raise InputError(f"{name} cannot exist: {reason}")
    brackets = bracketed_ranges(parentage)
    readings = [
        parts for parts in found.readings if not any_ranges_cross(brackets, parents_by_range(parts))
    ]
    if not readings:
        raise NotationError(f"the parents in {name} cut across its brackets")

    parents = parents_by_range(readings[0])
    if any(parents_by_range(other) != parents for other in readings[1:]):
        notes.append(
            f"{name} is read as {describe_parts(readings[0], with_brackets=True)}: for another "
            "reading, put the subshells that couple first in brackets"
        )
    coupled_first = frozenset(brackets | parents.keys())
    return LabelSearch(subshells, coupled_first, parents, total_l=parentage.total_l)


def _refuse_repeated_subshells(subshells: list[LabelSubshell], name: str) -> None:
    sides_by_name = defaultdict(list)
    for subshell in subshells:
        if subshell.n:
            sides_by_name[subshell.name].append(subshell.side)
    for subshell_name, sides in sides_by_name.items():
        if len(sides) > 1 and sorted(sides) != ["+", "-"]:
            raise InputError(
                f"{name} has {subshell_name} in {len(sides)} places: equivalent electrons couple "
                "together, so write them as one subshell"
            )


def _with_final(search: LabelSearch, final: QuantumNumbers, name: str) -> LabelSearch:
    """Add the wanted term and J to a search. A parent of all the electrons is part of the term."""
    parents = dict(search.parents)
    final = _merge(parents.pop(search.whole_range, UNSPECIFIED), final, name)
    if final.term is None and final.without_j() != UNSPECIFIED:
        # The seniority of a single relativistic subshell is no term, so it stays a parent.
        parents[search.whole_range] = final
        return replace(search, parents=parents, two_j=final.two_j)
    return replace(search, parents=parents, final=final.without_j(), two_j=final.two_j)


def _choose_scheme(search: LabelSearch, wanted: CouplingScheme | None, name: str) -> CouplingScheme:
    """Return the wanted scheme. If none is wanted, return the default or the only one that fits."""
    objections = {
        scheme: next(scheme.objections(scheme.interpret(search)), None) for scheme in SCHEMES
    }
    fitting = [scheme for scheme, objection in objections.items() if objection is None]
    if wanted is None and len(fitting) == 1:
        return fitting[0]
    chosen = wanted or DEFAULT_SCHEME
    if chosen in fitting:
        return chosen
    message = f"{chosen.title} coupling does not fit {name}: {objections[chosen]}"
    if fitting:
        message += f". Choose the coupling {join_with_or([scheme.name for scheme in fitting])}"
    raise InputError(message)
