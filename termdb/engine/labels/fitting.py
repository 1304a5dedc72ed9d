"""What of a written label each coupling can honour."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from termdb.engine.labels.groups import NO_MARK
from termdb.engine.labels.problems import either, spell_mark
from termdb.engine.labels.search import Search
from termdb.engine.labels.spans import Span
from termdb.errors import InputError
from termdb.notation import Term
from termdb.notation.labels.parts import Bracket, Mark, Orbital, Pair
from termdb.notation.momentum import format_half

COUPLINGS = {"ls": "LS", "jk": "jK", "lk": "LK", "j1j2": "J1J2", "jj": "jj"}
_TERMS: dict[str, type] = {"ls": Term, "jk": Bracket, "lk": Bracket, "j1j2": Pair, "jj": Pair}


def read_coupling(text: str) -> str:
    name = text.lower() if isinstance(text, str) else ""
    if name not in COUPLINGS:
        raise InputError(f"there is no coupling {text!r}: choose from {', '.join(COUPLINGS)}")
    return name


def as_whole(search: Search) -> Search:
    """With the j of a lone electron as a mark, as J1J2 reads `4f7.(8S*<7/2>).6p<1/2>`."""
    orbitals, marks, at = [], dict(search.marks), 0
    written = Counter(orbital.subshell.name for orbital in search.orbitals)
    for orbital in search.orbitals:
        subshell = orbital.subshell
        alone = written[subshell.name] == 1 or subshell.n is None
        whole = orbital.side and subshell.occupation == 1 and alone
        if whole and subshell.l:
            marks.setdefault((at, at + 1), Mark(two_j=orbital.two_j))
        orbitals.append(Orbital(subshell) if whole else orbital)
        at += orbital.couples
    return replace(search, orbitals=orbitals, marks=marks)


def honoured(search: Search, coupling: str, span: Span) -> Mark:
    """The part of a parent that has a meaning in the coupling."""
    mark = search.marks[span]
    if coupling == "jj":
        return mark._replace(term=None, number=None if mark.term else mark.number, odd=False)
    with_j = {"jk": search.sides[:1], "j1j2": search.sides}.get(coupling, ())
    kept = Mark(mark.term, mark.number, mark.odd) if isinstance(mark.term, Term) else NO_MARK
    return kept._replace(two_j=mark.two_j) if span in with_j else kept


def misfits(search: Search, coupling: str) -> Iterator[str]:
    """Each reason why the search makes no sense in the coupling."""
    if coupling != "jj":
        for orbital in search.orbitals:
            if orbital.side:
                yield f"{orbital} is a relativistic subshell"
    if coupling not in ("ls", "jj") and search.size < 2:
        amount = "only one open subshell" if search.size else "no open subshell"
        yield f"it joins a core and outer electrons, and there is {amount}"
    for span, mark in search.marks.items():
        kept = honoured(search, coupling, span)
        whose = " ".join(map(str, search.coupled[slice(*span)]))
        if kept.term != mark.term:
            yield f"{whose} has no term such as {spell_mark(mark)} there"
        elif mark.two_j is not None and kept.two_j is None:
            yield f"it gives {whose} no J of its own, but J = {format_half(mark.two_j)} is written"
    if search.l is not None and coupling != "lk":
        yield "the letter at the end is a total L"
    term = search.term.term
    of_ls = isinstance(term, Pair) and any(side.term for side in term)
    if term and (not isinstance(term, _TERMS[coupling]) or (of_ls and coupling == "jj")):
        yield f"it has no term such as {spell_mark(search.term)}"


def fit(search: Search, coupling: str | None, name: str) -> tuple[str, Search]:
    """The coupling, and the search as it runs it. An error says what is in the way."""
    forms = {each: search if each == "jj" else as_whole(search) for each in COUPLINGS}
    reasons = {each: next(misfits(forms[each], each), None) for each in COUPLINGS}
    fitting = [each for each, reason in reasons.items() if not reason]
    coupling = coupling or (fitting[0] if len(fitting) == 1 else "ls")
    if reasons[coupling]:
        advice = f". Choose the coupling {either(fitting)}" if fitting else ""
        raise InputError(
            f"{COUPLINGS[coupling]} coupling does not fit {name}: {reasons[coupling]}{advice}"
        )
    return coupling, forms[coupling]
