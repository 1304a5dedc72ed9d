"""The coupling that written labels use, and the listed labels that each of them may be."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace

from termdb.engine.labels.check import Verdict
from termdb.engine.labels.fitting import COUPLINGS, as_whole, honoured, misfits
from termdb.engine.labels.groups import NO_MARK, Group, halves, orbitals_of
from termdb.engine.labels.jj import Split
from termdb.engine.labels.search import Search
from termdb.engine.labels.spans import Span, last_cut, marks_by_span
from termdb.notation import Subshell, Term
from termdb.notation.labels.parts import Bracket, Orbital, Pair


@dataclass(frozen=True)
class Scheme:
    """A coupling, with the open subshells in its order and the runs that couple out of turn."""

    coupling: str
    order: tuple[Orbital, ...]
    shape: frozenset[Span]
    orbitals: tuple[Orbital, ...] = field(compare=False)  # With the closed ones.

    @staticmethod
    def of(coupling: str, orbitals: Iterable[Orbital], shape: Iterable[Span] = ()) -> "Scheme":
        whole = _whole_subshells(orbitals)
        order = tuple(orbital for orbital in whole if orbital.couples)
        return Scheme(coupling, order, frozenset((a, b) for a, b in shape if 0 < a < b - 1), whole)

    @property
    def title(self) -> str:
        return COUPLINGS[self.coupling]

    @property
    def search(self) -> Search:
        return Search(self.orbitals, self.shape)


def _whole_subshells(orbitals: Iterable[Orbital]) -> tuple[Orbital, ...]:
    """Each subshell once, where it is first written."""
    held: dict[tuple[int | None, int, int], int] = {}
    previous = None
    for i, orbital in enumerate(orbitals):
        s = orbital.subshell
        paired = orbital.side == "+" and previous == (s.l, "-")  # All that tells, without n.
        key = s.n, s.l, 0 if s.n else i - paired
        held[key] = held.get(key, 0) + s.occupation
        previous = s.l, orbital.side
    return tuple(Orbital(Subshell(n, l, electrons)) for (n, l, _), electrons in held.items())


def _as_search(reading: Group) -> Search:
    marks = marks_by_span(reading.parts)
    orbitals = [orbital for orbital in orbitals_of(reading.parts) if orbital.couples]
    return Search(orbitals, frozenset(marks), marks, reading.mark._replace(two_j=None), reading.l)


def _coupling(written: Search) -> str:
    term = written.term.term
    if isinstance(term, Term):
        return "ls"
    if isinstance(term, Bracket):
        return "jk" if written.l is None else "lk"
    has_terms = any(mark.term for mark in written.marks.values())
    has_halves = any(o.side for o in (as_whole(written) if has_terms else written).orbitals)
    return "jj" if has_halves or written.size < 2 else "j1j2"


def scheme_of(verdict: Verdict, two_j: int) -> Scheme:
    """That of a label that can exist, in its likeliest reading."""
    written = _as_search(next(g for g in verdict.readings if two_j in g.levels))
    coupling, orbitals = _coupling(written), verdict.parentage.orbitals
    scheme = Scheme.of(coupling, orbitals)
    if coupling != "jj" and len(scheme.order) == written.size:
        scheme = Scheme.of(coupling, orbitals, written.shape)
    return Scheme.of("ls", orbitals) if any(misfits(scheme.search, coupling)) else scheme


def narrow(scheme: Scheme, verdict: Verdict, two_j: int) -> Search | None:
    """The search for the scheme's labels that agree with a written one. None if it has no such."""
    found = (_narrow(scheme, _as_search(g)) for g in verdict.readings if two_j in g.levels)
    search = next(filter(None, found), None)
    return search and replace(search, two_j=two_j)


def _narrow(scheme: Scheme, written: Search) -> Search | None:
    coupling, search = scheme.coupling, scheme.search
    both_pairs = {coupling, _coupling(written)} <= {"jj", "j1j2"}
    if coupling != _coupling(written) and not both_pairs:
        return None
    if coupling == "jj":
        chosen = [_split_as(orbital, written) for orbital in scheme.orbitals]
        search = Search([half for split in chosen for half in split])
    else:
        written = as_whole(written)
    same_order = search.coupled == written.coupled
    same_cut = last_cut(written.shape, 0, written.size) == search.sides[1][0]
    if coupling not in ("ls", "jj") and not (same_order and same_cut):
        return None
    search = replace(search, marks=written.marks if same_order else {}, l=written.l)
    marks = {span: honoured(search, coupling, span) for span in search.marks}
    # The two momenta of a Pair are among the marks already.
    term = NO_MARK if isinstance(written.term.term, Pair) else written.term
    term = term.merge(marks.get((0, search.size), NO_MARK)) or term if coupling == "ls" else term
    return replace(search, marks=marks, term=term)


def _split_as(orbital: Orbital, written: Search) -> Split:
    """A whole subshell in the halves that a label gives it, if it gives any."""
    subshell = orbital.subshell
    own = [o for o in written.orbitals if o.subshell.name == subshell.name]
    electrons = sum(o.subshell.occupation for o in own if o.side)
    if not orbital.couples or electrons != subshell.occupation:
        return (orbital,)
    lower = sum(o.subshell.occupation for o in own if o.side == "-")
    return tuple(half for half in halves(subshell, lower) if half.couples)
