"""Find the pairs of configurations that one electron's jump joins, by look-up."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from termdb.notation import Configuration, Subshell
from termdb.notation.subshell import from_canonical
from termdb.notation.transitions import Multipole, take_one_electron


class PartnerIndex:
    """Configurations with equal numbers of electrons, by id.

    One with principal numbers is keyed by an integer with a field of bits for each subshell's
    occupation, so a jump is one addition, and finding the partner one look-up.
    """

    def __init__(self, names: Mapping[int, str], multipoles: Sequence[Multipole]) -> None:
        self._names, self._multipoles = names, multipoles
        words = {w for name in names.values() if name[0].isdigit() for w in name.split()}
        subshells = {word: from_canonical(word) for word in words}
        units, shift = {}, 0
        for n, l in sorted({(s.n or 0, s.l) for s in subshells.values()}):
            units[n, l] = 1 << shift
            shift += (4 * l + 3).bit_length()  # Room for one too many, which then finds nothing.
        self._values = {w: units[s.n or 0, s.l] * s.occupation for w, s in subshells.items()}
        steps = {
            (start, multipole): [
                unit - units[start]
                for end, unit in units.items()
                if end > start and multipole.drives(start[1], end[1])
            ]
            for start in units
            for multipole in multipoles
        }
        self._steps = {
            multipole.name: {
                word: steps[(s.n or 0, s.l), multipole] if s.occupation else []
                for word, s in subshells.items()
            }
            for multipole in multipoles
        }
        self._ids: dict[int, int] = {}
        # Without principal numbers a subshell has no fixed place, so those go by what stays behind.
        self._by_core: dict[tuple[Subshell, ...], list[tuple[Subshell, int]]] = defaultdict(list)
        for number, name in names.items():
            if name[0].isdigit():
                self._ids[self._key(name.split())] = number
            else:
                for core, subshell in take_one_electron(Configuration.from_canonical(name)):
                    self._by_core[core].append((subshell, number))

    def _key(self, words: list[str]) -> int:
        return sum(map(self._values.__getitem__, words))

    def partners(self, a: int) -> Iterator[tuple[Multipole, list[int]]]:
        """The configurations that a's electron reaches by jumping up, and a itself if it can."""
        name = self._names[a]
        words = name.split()
        for multipole in self._multipoles:
            if name[0].isdigit():
                key, steps, ids = self._key(words), self._steps[multipole.name], self._ids
                found = [
                    ids[b] for word in words for step in steps[word] if (b := key + step) in ids
                ]
            else:
                found = sorted({
                    b
                    for core, start in take_one_electron(Configuration.from_canonical(name))
                    for end, b in self._by_core[core]
                    if start.sort_key < end.sort_key and multipole.drives(start.l, end.l)
                })  # fmt: skip
            if not multipole.changes_parity and multipole.acts_within(map(from_canonical, words)):
                found.append(a)
            yield multipole, found
