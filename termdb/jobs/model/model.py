"""A model: the configurations of one ion that go into a calculation."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING

from termdb.common.columns import MODEL, VIEWS, named
from termdb.common.integers import Integer, whole
from termdb.common.progress import with_progress, with_progress_to
from termdb.common.table import Row, Table
from termdb.common.wording import counted, option
from termdb.engine.counts.results import Tabular
from termdb.engine.models.blocks import count_lines
from termdb.engine.models.totals import (
    BlockCounts,
    TermCounts,
    count_blocks,
    count_terms,
    sum_patterns,
)
from termdb.errors import InputError, LimitError, warn
from termdb.jobs.many.configurations import configuration_rows
from termdb.jobs.model.counts import Blocks, ModelTerms
from termdb.jobs.model.ranges import JRanges, format_j_range, read_j_range
from termdb.notation import Configuration, Pattern, Term, as_configuration
from termdb.notation.configuration import describe
from termdb.notation.cores import abbreviate
from termdb.notation.ion import Ion
from termdb.notation.momentum import Half
from termdb.notation.size import abridge
from termdb.notation.transitions import (
    MULTIPOLES,
    ArrayRow,
    Multipole,
    read_multipole,
    read_multipoles,
)
from termdb.selection.plan import Plan

if TYPE_CHECKING:
    from termdb.jobs.model.arrays import ModelArrays


class Model(Tabular):
    """The configurations of one ion that go into a calculation, with their totals.

    `termdb.model` makes one. Each total is worked out on first use, without listing the members,
    and raises `LimitError` if that would take too long. Iterating gives the members one at a time,
    and ``in`` tests whether a configuration is a member.

    A range of J restricts the levels and the lines, but not the configurations, states or terms.
    If no level lies in the range, asking for levels or lines raises `InputError`.

    Attributes
    ----------
    n_electrons : int
        The number of electrons in each member.
    n_configurations : int
        The number of members.
    notes : list of str
        The notes on how the request was understood.

    Examples
    --------
    >>> import termdb
    >>> carbon = termdb.model(["2s2 2p2", "2s 2p3"])
    >>> carbon.n_even, carbon.n_odd, "2s.2p3" in carbon
    (5, 10, True)
    """

    def __init__(self, plan: Plan, min_j: Half | None = None, max_j: Half | None = None) -> None:
        self.plan = plan
        self.n_electrons = _common_number_of_electrons(plan)
        self.n_configurations = plan.count
        self._ranges = JRanges(plan, read_j_range(min_j, max_j))
        self.notes = list(plan.notes)
        if len(plan.ions) > 1:
            self.notes.append(
                f"{abridge(', '.join(ion.name for ion in plan.ions))} are different ions, but a "
                "model is one ion: this model has the ground configurations of all of them"
            )
        elif plan.ions and plan.ions[0].atomic_number - plan.ions[0].charge != self.n_electrons:
            self.notes.append(
                f"the model has {counted(self.n_electrons, 'electron')}, which is not the number "
                f"in {plan.ions[0].name}"
            )
        if self._ranges.overlap:
            self.notes.append(
                "lists with different ranges of J share configurations: these are the levels of "
                "their union, and GRASP may write fewer CSFs"
            )

    def __iter__(self) -> Iterator[Configuration]:
        return map(Configuration.from_canonical, self.plan.names())

    def __contains__(self, configuration: str | Configuration) -> bool:
        name = str(as_configuration(configuration))
        return name in self.plan.named or name in self.plan.diagram

    def __repr__(self) -> str:
        return f"<Model of {self.n_electrons} electrons: {self.n_configurations} configurations>"

    @property
    def restricts_j(self) -> bool:
        """Whether a range of J applies, from `min_j`, `max_j` or GRASP's input."""
        return self._ranges.restricted

    @cached_property
    def _counts_outside_diagram(self) -> tuple[BlockCounts, TermCounts]:
        """The levels and the terms of the members that are only known by name."""
        listed = self.plan.listed
        descriptions = map(describe, with_progress("reading the members", listed))
        members: Counter[tuple[Pattern, str]] = Counter(
            (pattern, parity) for _, _, parity, pattern in descriptions
        )
        return sum_patterns(members)

    @cached_property
    def _block_counts(self) -> BlockCounts:
        listed_blocks, _ = self._counts_outside_diagram
        blocks = self._ranges.count_blocks(listed_blocks)
        if not blocks:
            ranges = sorted({format_j_range(two_js) for two_js in self._ranges.parts if two_js})
            wanted = " or ".join(ranges) or "a J in both ranges"
            message = f"no level has {wanted}"
            # Only a range of a single J can lack the kind of J that the electrons have.
            single_two_js = [two_js[0] for two_js in self._ranges.parts if len(two_js) == 1]
            if any((two_j + self.n_electrons) % 2 for two_j in single_two_js):
                kind_of_j = "a half-integer" if self.n_electrons % 2 else "an integer"
                message += f"; with {counted(self.n_electrons, 'electron')} J is {kind_of_j}"
            raise InputError(message)
        return blocks

    @cached_property
    def blocks(self) -> Blocks:
        """The number of levels of each parity and J, as in ``blocks["even", 3.5]``."""
        counts = {}
        for (parity, two_j), n_levels in sorted(self._block_counts.items()):
            counts[parity, Fraction(two_j, 2)] = n_levels
        return Blocks(counts)

    @cached_property
    def terms(self) -> ModelTerms:
        """The number of LS terms of each parity and symbol, as in ``terms["even", "3P"]``."""
        diagram_terms = count_terms(self.plan.diagram)
        _, listed_terms = self._counts_outside_diagram
        counts = {}
        for (parity, two_s, l), n_terms in sorted((diagram_terms + listed_terms).items()):
            counts[parity, Term(l, two_s)] = n_terms
        return ModelTerms(counts)

    @property
    def n_states(self) -> int:
        """The number of states in all the members, whatever the range of J."""
        return sum(term.n_states * count for (_, term), count in self.terms.items())

    @property
    def n_terms(self) -> int:
        """The number of LS terms in all the members, whatever the range of J."""
        return sum(self.terms.values())

    @property
    def n_levels(self) -> int:
        """The number of levels within the range of J, which is also the number of CSFs."""
        return self._block_counts.total()

    @property
    def n_even(self) -> int:
        """The number of even levels within the range of J."""
        return sum(count for (parity, _), count in self._block_counts.items() if parity == "even")

    @property
    def n_odd(self) -> int:
        """The number of odd levels within the range of J."""
        return self.n_levels - self.n_even

    @property
    def largest_block(self) -> int:
        """The largest number of levels that have the same parity and J."""
        return max(self._block_counts.values())

    @property
    def n_lines(self) -> int:
        """The number of E1 lines that parity and J allow between the levels."""
        return self.count_lines()

    def count_lines(self, multipole: str = "E1") -> int:
        """Count every pair of levels that parity and J allow, as with configuration interaction.

        Parameters
        ----------
        multipole : str, optional
            One multipole, such as ``"E1"`` or ``"M2"``.

        Returns
        -------
        int
            The number of lines.

        Raises
        ------
        InputError
            If the text is not one multipole.

        Examples
        --------
        >>> import termdb
        >>> termdb.model(["2s", "2p"]).count_lines("M1")
        1
        """
        return count_lines(self._block_counts, read_multipole(multipole))

    def lines(self, multipoles: str | Iterable[str] = "E1") -> Table:
        """Count the lines of each multipole, with and without configuration interaction.

        Parameters
        ----------
        multipoles : str or iterable of str, optional
            The multipoles, such as ``"E1,M1"`` or ``["E1", "M1"]``.

        Returns
        -------
        Table
            A row for each multipole. ``n_lines`` counts every pair of levels that parity and J
            allow. ``n_array_lines`` counts only those in arrays that a one-electron transition
            joins. It is None for multipoles other than E1, M1 and E2. It is also None, with a
            warning, if the members are too many to list.

        Raises
        ------
        InputError
            If a text is not a multipole.

        Examples
        --------
        >>> import termdb
        >>> termdb.model(["2s2", "2p 3s", "2s 2p"]).lines("E1").rows
        [('E1', 4, 2)]
        """
        chosen = read_multipoles(multipoles)
        with_arrays = [multipole for multipole in chosen if multipole.name in MULTIPOLES]
        array_lines = {}
        try:
            if with_arrays:
                array_lines = self._arrays(with_arrays).total_lines()
        except LimitError as error:
            warn([f"n_array_lines is left empty: {error}"])
        names = [multipole.name for multipole in chosen]
        rows = [(name, self.count_lines(name), array_lines.get(name)) for name in names]
        return Table(named("multipole n_lines n_array_lines"), rows)

    def top(self, count: Integer, multipoles: str | Iterable[str] = "E1") -> Table:
        """Find the transition arrays that have the most lines.

        Parameters
        ----------
        count : int
            How many arrays to give.
        multipoles : str or iterable of str, optional
            The multipoles whose arrays are ranked together, such as ``"E1,M1"``.

        Returns
        -------
        Table
            The arrays, largest first, with the columns of the view ``termdb_arrays``.

        Raises
        ------
        InputError
            If `count` is below 1, or a text is not a multipole.
        LimitError
            If the members are too many to list, unless the model was made with ``force=True``.

        Examples
        --------
        >>> import termdb
        >>> termdb.model(["2s", "2p", "3d"]).top(1).rows[0][:4]
        ('2p1', '3d1', 'E1', 3)
        """
        count = whole(count, "the number of arrays")
        if count < 1:
            raise InputError(f"the number of arrays is {count}: ask for at least one")
        return Table(VIEWS["arrays"], self._arrays(read_multipoles(multipoles)).largest(count))

    def arrays(
        self, multipoles: str | Iterable[str] = "E1", *, jj: bool = False, min_lines: Integer = 1
    ) -> Iterator[ArrayRow]:
        """List every array that a one-electron transition joins, one at a time.

        The memory that this needs does not grow with the number of arrays. Only the levels within
        the model's range of J count.

        Parameters
        ----------
        multipoles : str or iterable of str, optional
            The multipoles, such as ``"E1,M1"`` or ``["E1", "M1"]``.
        jj : bool, optional
            Whether to list the relativistic sub-arrays instead. Those of an array together have
            fewer lines than the array, since its other lines need sub-configurations to mix.
        min_lines : int, optional
            The fewest lines that an array, or with `jj` a sub-array, must have to be listed.

        Returns
        -------
        iterator of ArrayRow
            A named tuple for each array. ``pandas.DataFrame`` makes a table of them.

        Raises
        ------
        InputError
            If `min_lines` is below 1, or a text is not a multipole.
        LimitError
            If the members or their sub-configurations are too many to list, unless the model was
            made with ``force=True``.

        Examples
        --------
        >>> import termdb
        >>> model = termdb.model(["2p5", "2p4 3d"])
        >>> [tuple(array) for array in model.arrays()]
        [('2p5', '2p4 3d1', 'E1', '2p', '3d', 34)]
        >>> sum(array.n_lines for array in model.arrays(jj=True))
        22
        """
        min_lines = whole(min_lines, "the fewest lines of an array")
        if min_lines < 1:
            raise InputError(
                f"the fewest lines of an array is {min_lines}: give {option('min_lines')} a value "
                "of at least 1"
            )
        chosen = read_multipoles(multipoles)
        if not jj:
            return self._arrays(chosen).rows(min_lines)
        from termdb.jobs.model.array_limits import check_sub_array_search

        check_sub_array_search(self.plan)
        return self._arrays(chosen).jj_rows(min_lines)

    def input_for(self, code: str, ion: str | Ion | None = None) -> str:
        """Write the model as the input of an atomic structure code.

        The code then finds the model's levels, within its range of J.

        Parameters
        ----------
        code : {"fac", "grasp", "autostructure"}
            The code. The input is for FAC's ``sfac``, for GRASP's ``rcsfgenerate``, or for
            AUTOSTRUCTURE.
        ion : str or Ion, optional
            The ion, which FAC and AUTOSTRUCTURE need. The default is the one that the model was
            made with.

        Returns
        -------
        str
            The text of the input file.

        Raises
        ------
        InputError
            If the code cannot take the model, if it needs an ion and has none, or if the ion has
            another number of electrons.
        LimitError
            If there are more than 5,000,000 members, unless the model was made with ``force=True``.

        Examples
        --------
        >>> import termdb
        >>> termdb.model("[Ne] 3p").input_for("grasp").split()
        ['*', '2', '3p(1,i)', '2s,3p', '1,3', '0', 'n']
        """
        from termdb.jobs.model.inputs.codes import find_code
        from termdb.jobs.model.inputs.members import ModelForCode

        chosen = find_code(code)
        if not self.plan.force:
            self.plan.check_count()
        listed_blocks, _ = self._counts_outside_diagram
        every_j = count_blocks(self.plan.diagram) + listed_blocks
        model = ModelForCode(
            chosen.title, self._ranges, self._block_counts, every_j, self._only_ion(ion)
        )
        model.check(self.n_electrons)
        return chosen.write_input(model)

    def _only_ion(self, given: str | Ion | None) -> Ion | None:
        from termdb.db.ground_states import find_ions

        ions = self.plan.ions if given is None else find_ions(given)
        if len(ions) > 1:
            raise InputError(f"a code's input is for one ion, but {len(ions):,} are given")
        return ions[0] if ions else None

    def members(self) -> Iterator[Row]:
        """List the members with their own totals, one at a time.

        Each member is given with all its levels. A warning says so if the model has a range of J.

        Returns
        -------
        iterator of tuple
            The row that each member would have in the view ``termdb_configurations``.

        Raises
        ------
        LimitError
            If there are more than 5,000,000 members, unless the model was made with ``force=True``.

        Examples
        --------
        >>> import termdb
        >>> [row[0] for row in termdb.model("2*1").members()]
        ['2s1', '2p1']
        """
        if not self.plan.force:
            self.plan.check_count()
        if self.restricts_j:
            warn(["each member is shown with all its levels, whatever the range of J"])
        names = with_progress_to(self.plan.count, "listing the members", self.plan.names())
        return configuration_rows(names)

    def _arrays(self, multipoles: list[Multipole]) -> "ModelArrays":
        from termdb.jobs.model.array_limits import check_array_search
        from termdb.jobs.model.arrays import ModelArrays

        check_array_search(self.plan)
        if self.restricts_j:
            _ = self._block_counts  # This refuses a range of J that has no level.
        return ModelArrays(self._ranges, self.n_electrons, multipoles)

    def table(self) -> Table:
        """Give the totals as a table.

        Returns
        -------
        Table
            One row, with the columns ``n_electrons``, ``n_configurations``, ``n_states``,
            ``n_terms``, ``n_levels``, ``n_even``, ``n_odd``, ``largest_block`` and ``n_lines``.

        Examples
        --------
        >>> import termdb
        >>> termdb.model(["2s", "2p"]).table().rows
        [(1, 2, 8, 2, 3, 1, 2, 1, 2)]
        """
        totals = tuple(getattr(self, column.name) for column in MODEL)
        return Table(MODEL, [totals])


def _common_number_of_electrons(plan: Plan) -> int:
    """Return the number of electrons that all the members have, or refuse them if they differ."""
    example_with: dict[int, object] = {}
    for name in plan.named:
        _, n_electrons, _, _ = describe(name)
        example_with.setdefault(n_electrons, name)
    for family in plan.families:
        example_with.setdefault(family.reference.n_electrons, family.reference)
    if not example_with:
        raise InputError("say what the model is: give configurations, an ion or a file")
    first, *others = example_with
    if others:
        raise InputError(_why_not_one_ion(plan.ions, example_with))
    return first


def _why_not_one_ion(ions: Sequence[Ion], example_with: dict[int, object]) -> str:
    """Explain why members have different numbers of electrons, given a member with each number."""
    if len(ions) > 1:
        return (
            f"a model is one ion, but {len(ions):,} are given "
            f"({abridge(', '.join(ion.name for ion in ions))}): make a model of each"
        )
    if ions:
        in_ion = ions[0].atomic_number - ions[0].charge
        other = next(example for count, example in example_with.items() if count != in_ion)
        return (
            f"{abridge(other)} cannot be a configuration of {ions[0].name}, which has "
            f"{counted(in_ion, 'electron')}: no closed core makes up the difference. The ground "
            f"configuration is {abbreviate(ions[0].configuration)}"
        )
    first, second, *_ = example_with
    return (
        f"{abridge(example_with[first])} has {counted(first, 'electron')} and "
        f"{abridge(example_with[second])} has {second:,}, but a model is one ion. The usual "
        "cause is a closed core that is written in only one of them"
    )
