"""From a file's rows to its levels: each once, and each configuration under one spelling."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import replace
from decimal import Decimal
from functools import lru_cache
from itertools import islice
from typing import TypeVar

from termdb.formats.entries import LevelRecord, Listing, Skipped
from termdb.notation import Configuration, Spec, Subshell
from termdb.notation.subshell import capacity

_Level = TypeVar("_Level", bound=LevelRecord)

_AGAIN = "a level that stands in several rows counts once, by its label, J and any energy"
_PARENTS = re.compile(r"\([^()]*\)|<[^<>]*>| [A-Z]$")
_NEIGHBOURS = 20
_FEWEST_DIGITS = 4  # With fewer, two levels of one name may well round alike.
_NUMBER = re.compile(r"[0-9]{1,30}(?:\.[0-9]{0,30})?")


def distinct_levels(listing: Listing, note_strangers: bool = True) -> Listing:
    """The listing with only levels for entries. What was merged is said in its notes.

    `note_strangers` adds a note on rows whose number of electrons is not that of the others.
    """
    entries, skipped = [], list(listing.skipped)
    for e in listing.entries:
        if e.two_js and isinstance(e.spec, Configuration):
            entries.append(e)
        else:
            skipped.append(Skipped(e.line, "a superconfiguration" if e.two_js else "no J", level=e))
    ions: dict[str, Counter[Configuration]] = defaultdict(Counter)
    for level in [*entries, *(row.level for row in skipped)]:
        if level and isinstance(level.spec, Configuration):
            ions[level.ion.casefold()][level.spec] += 1
    fullest: dict[str, dict[Spec | None, Configuration]] = defaultdict(dict)
    notes: dict[str, dict[Spec | None, list[str]]] = defaultdict(dict)
    for ion, rows in ions.items():
        fullest[ion] = _fullest_spellings(rows)
        notes[ion] = _strangers(rows) if note_strangers else {}

    def respelled(row: _Level) -> _Level:
        spec = fullest[row.ion.casefold()].get(row.spec)
        said: list[str] = [*notes[row.ion.casefold()].get(row.spec, [])]
        if spec:
            short, full = next(iter(fullest[row.ion.casefold()].items()))
            said.append(
                "spellings that differ only by closed subshells count as one configuration, such "
                f"as {short} and {full}: if they are of two ions, add a column headed ion"
            )
        return replace(row, spec=spec or row.spec, notes=(*row.notes, *said)) if said else row

    skipped.sort(key=lambda row: row.line)
    partial = _once({i: respelled(row.level) for i, row in enumerate(skipped) if row.level})
    skipped = [
        replace(row, level=partial[i]) if row.level else row
        for i, row in enumerate(skipped)
        if i in partial or not row.level
    ]
    once = _once(dict(enumerate(map(respelled, entries))))
    return replace(listing, entries=list(once.values()), skipped=skipped)


def _with_cells_of(first: _Level, other: LevelRecord) -> _Level:
    return replace(
        first,
        parentage=other.parentage,
        energy=other.energy,
        unit=other.unit,
        decimal_comma=other.decimal_comma,
    )


def _once(rows: dict[int, _Level]) -> dict[int, _Level]:
    """A row with no energy is the same level as any other with its label and J."""
    kept: dict[int, _Level] = {}
    seen: dict[object, dict[str, int]] = defaultdict(dict)  # By label and energy, its place.
    for position, row in rows.items():
        if not (row.may_repeat and row.names_a_level):
            kept[position] = row
            continue
        parents = tuple(_PARENTS.findall(row.parentage))
        name = row.spec or row.parentage
        places = seen[row.ion.casefold(), name, parents, row.term_text, row.two_js]
        energy = _NUMBER.sub(lambda number: repr(float(number[0])), row.energy)
        if energy and "" in places:
            places[energy] = place = places.pop("")
            kept[place] = _with_cells_of(kept[place], row)
        place = places.get(energy, -1) if energy else next(iter(places.values()), -1)
        for i in islice(reversed(places.values()), _NEIGHBOURS * (place < 0)):
            if finer := _finer(kept[i], row):
                place, kept[i] = i, _with_cells_of(kept[i], finer)
                break
        if place < 0:
            places[energy] = position
            kept[position] = row
        else:
            kept[place] = _noted(kept[place], _AGAIN)
    return kept


@lru_cache(maxsize=1 << 10)
def _as_written(energy: str) -> tuple[Decimal, int] | None:
    """The number, with how many decimals it has."""
    text = "".join(energy.split()).replace(",", ".")
    return (Decimal(text), len(text.partition(".")[2])) if _NUMBER.fullmatch(text) else None


def _finer(first: LevelRecord, second: LevelRecord) -> LevelRecord | None:
    """If one energy is the other with fewer decimals, as 16973.37 is 16973.366, the longer."""
    a, b = _as_written(first.energy), _as_written(second.energy)
    if not (a and b) or a[1] == b[1]:
        return None
    rough, decimals = min(a, b, key=lambda number: number[1])
    close = 2 * abs(a[0] - b[0]) <= Decimal(10) ** -decimals
    if not close or len(rough.as_tuple().digits) < _FEWEST_DIGITS:
        return None
    return first if a[1] > b[1] else second


def _noted(row: _Level, note: str) -> _Level:
    if note not in row.notes:
        return replace(row, notes=(*row.notes, note))
    return row


def _fullest_spellings(specs: Iterable[Configuration]) -> dict[Spec | None, Configuration]:
    """For each spelling that is another with closed subshells left out, that other."""
    alike: dict[tuple[Subshell, ...], list[Configuration]] = defaultdict(list)
    for spec in specs:
        alike[spec.open_subshells].append(spec)
    found: dict[Spec | None, Configuration] = {}
    for group in alike.values():
        most = max(spec.n_electrons for spec in group)
        full = [(spec, set(spec.subshells)) for spec in group if spec.n_electrons == most]
        for spec in group:
            if spec.n_electrons < most:
                above = [other for other, subshells in full if subshells.issuperset(spec.subshells)]
                if len(above) == 1:
                    found[spec] = above[0]
    return found


def _strangers(rows: Counter[Configuration]) -> dict[Spec | None, list[str]]:
    """A note for each configuration that no closed core brings to the electrons of most rows."""
    electrons: Counter[int] = Counter()
    for spec, n_rows in rows.items():
        electrons[spec.n_electrons] += n_rows
    if len(electrons) == 1:
        return {}
    usual, n_usual = electrons.most_common(1)[0]
    inner = {s for spec in rows for s in spec.subshells if 0 < (s.n or 0) <= 7 and s.l <= 3}
    known = {(s.n or 0, s.l) for s in inner}
    closed = {(s.n or 0, s.l) for s in inner if not s.active}

    def totals(spec: Configuration) -> set[int]:
        """Each number of electrons that it has with some of the file's inner subshells closed."""
        own = {(s.n or 0, s.l) for s in spec.subshells}
        outermost = max(own, default=(0, 0))
        found = {spec.n_electrons}
        for _, l in {key for key in known if key < outermost or key in closed} - own:
            found |= {total + capacity(l) for total in found}
        return found

    votes: Counter[int] = Counter()
    for spec, n_rows in rows.items():
        if spec.n_electrons == usual:
            votes.update(dict.fromkeys(totals(spec), n_rows))
    likely = {total for total, n_rows in votes.items() if 2 * n_rows > n_usual}
    return {
        spec: [
            f"{spec.n_electrons} electrons are written, where most rows have {usual}: another ion, "
            "or a misprint"
        ]
        for spec in rows
        if spec.n_electrons != usual and likely.isdisjoint(totals(spec))
    }
