"""What J1J2 and jj coupling share: terms such as `(7/2,1/2)`, whose two momenta add up to J."""

from collections.abc import Iterator
from dataclasses import replace

from termdb.engine.labels.groups import ElectronGroup, GroupParts, cut_in_two, cuts_from_right
from termdb.engine.labels.schemes.base import CouplingScheme
from termdb.engine.labels.search import LabelSearch
from termdb.notation.labels.parts import UNSPECIFIED, LabelSubshell, PairTerm, QuantumNumbers


class PairTermScheme(CouplingScheme):
    """A scheme whose term gives the J of each of the two groups that the last step joins."""

    term_type = PairTerm

    def whole_group(self, search: LabelSearch) -> ElectronGroup:
        if not search.final.term:
            return super().whole_group(search)
        return ElectronGroup(search.final, search.last_two_groups())

    def possible_groups(
        self,
        numbers: QuantumNumbers,
        parts: GroupParts,
        strict_parity: bool,
        total_l: int | None = None,
    ) -> Iterator[ElectronGroup]:
        # A 0 may stand for closed subshells, as in `2s2.(2p<1/2>.2p3<3/2>) (0,1)`.
        left, right = numbers.sides
        cuts_at_an_end = []
        if left.two_j == 0:
            cuts_at_an_end = [0]
        elif right.two_j == 0:
            cuts_at_an_end = [len(parts)]

        if len(parts) == 1 and isinstance(parts[0], LabelSubshell) and not cuts_at_an_end:
            two_electrons = _as_two_electrons(parts[0], numbers)
            if two_electrons:
                yield ElectronGroup(numbers, two_electrons, strict_parity)
                return
            if parts[0].active > 1:
                return  # The momenta belong to some of its electrons, and nothing says to which.

        cuts = cuts_from_right(parts)
        if not cuts or all(isinstance(part, LabelSubshell) for part in parts):
            cuts += cuts_at_an_end
        for cut in cuts or [0]:
            yield ElectronGroup(numbers, cut_in_two(numbers, parts, cut), strict_parity, total_l)

    def can_identify(self, written: LabelSearch) -> bool:
        # A label such as `2s.2p<3/2> (1/2,3/2)` is the same in both schemes.
        return written.final.term is None or isinstance(written.final.term, PairTerm)

    def narrow(self, search: LabelSearch, written: LabelSearch) -> LabelSearch | None:
        # The two momenta of the written term are among its parents already.
        return super().narrow(search, replace(written, final=UNSPECIFIED))


def is_written_in_jj(written: LabelSearch) -> bool:
    """Return whether a label with a pair of momenta, or with no term, is in jj and not in J1J2."""
    if written.n_open < 2:
        return True
    has_ls_parent = any(parent.term for parent in written.parents.values())
    if has_ls_parent:
        written = written.with_single_js_as_parents()
    return any(subshell.side for subshell in written.subshells)


def _as_two_electrons(subshell: LabelSubshell, numbers: QuantumNumbers) -> GroupParts:
    """Return the relativistic subshells in which two electrons or holes have a term's two j.

    This is how `6p2 (1/2,3/2)` and `5d8 (5/2,5/2)` are meant. The result is empty if the subshell
    has no such pair.
    """
    two_js = [side.two_j for side in numbers.sides]
    if subshell.side:
        has_two = 2 in (subshell.occupation, subshell.active)
        if has_two and two_js.count(subshell.two_j) == 2:
            return (subshell,)
        return ()
    in_lower = two_js.count(2 * subshell.l - 1)
    in_upper = two_js.count(2 * subshell.l + 1)
    if subshell.active != 2 or in_lower + in_upper != 2:
        return ()
    if subshell.occupation == 2:
        return subshell.split(in_lower)
    return subshell.split(2 * subshell.l - in_lower)  # The two are holes.
