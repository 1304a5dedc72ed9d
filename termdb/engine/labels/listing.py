"""The labels of a configuration's levels in one coupling scheme, made as they are asked for."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from itertools import islice

from termdb.common.columns import LABELS
from termdb.common.limits import MAX_LABELS
from termdb.common.table import Row, Table
from termdb.common.wording import flag
from termdb.engine.counts.results import Tabular
from termdb.engine.labels.explanations import describe_parts, describe_term, only_these
from termdb.engine.labels.request import LabelFilter, LabelRequest, read_request
from termdb.engine.labels.search import Multiplet
from termdb.errors import LimitError
from termdb.notation import Configuration
from termdb.notation.labels.label import Label
from termdb.notation.momentum import format_half

_ROWS_IN_NOTEBOOK = 100


class Labels(Tabular):
    """The labels of a configuration's levels, as `labels` returns them.

    Iterating gives each `Label` in turn. Labels are made only when they are asked for, so the first
    comes at once however many there are.

    Attributes
    ----------
    configuration : Configuration
        The configuration, without its parents.
    coupling : str
        The name of the coupling scheme, such as ``"jk"``.

    Examples
    --------
    >>> import termdb
    >>> found = termdb.labels("2p2", term="3P")
    >>> found.count(), found.coupling
    (3, 'ls')
    >>> [label.pretty() for label in found]
    ['2p² ³P₀', '2p² ³P₁', '2p² ³P₂']
    """

    def __init__(self, request: LabelRequest) -> None:
        self.configuration = request.configuration
        self.coupling = request.scheme.name
        self.scheme = request.scheme
        self.search = request.search
        self.remarks = tuple(request.notes)

    @property
    def notes(self) -> tuple[str, ...]:
        """A sentence for each guess at what was written, and the reason if there is no label."""
        if self.count():
            return self.remarks
        return (*self.remarks, self._explain_why_empty())

    def count(self) -> int:
        """Count the labels without listing them.

        Returns
        -------
        int
            The exact number of labels. Unlike ``len()``, this also works beyond 2**63.
        """
        if self.search.two_j is None:
            return sum(self._levels_at_any_j.values())
        return self._levels_at_any_j.get(self.search.two_j, 0)

    def multiplets(self) -> Iterator[Multiplet]:
        """Yield each term with its levels.

        :meta private:
        """
        if not self.count():
            return iter(())
        return self.scheme.multiplets(self.search)

    def rows(self) -> Iterator[Row]:
        """Give the rows of `table` one at a time, with no limit on their number.

        Returns
        -------
        iterator of tuple
            The configuration, parentage, term, J and Landé factor of each level.
        """
        return label_rows(self.configuration, self.multiplets())

    def table(self, force: bool = False) -> Table:
        """List all the labels in a table.

        Parameters
        ----------
        force : bool, optional
            Whether to make the table even if it has more than ten million rows.

        Returns
        -------
        Table
            The columns are ``configuration, parentage, term, j, lande_g``.

        Raises
        ------
        LimitError
            If there are more than ten million labels, and `force` is False.
        """
        if not force:
            check_label_limit(self.count(), f"{self.configuration} has", "iterate over them")
        return Table(LABELS, list(self.rows()))

    def __iter__(self) -> Iterator[Label]:
        for multiplet in self.multiplets():
            for two_j, g in multiplet.levels.items():
                lande_g = Fraction(int(g.numerator), int(g.denominator)) if two_j else None
                yield Label(multiplet.parentage, multiplet.term, two_j, lande_g)

    def __len__(self) -> int:
        return self.count()

    def __bool__(self) -> bool:
        return self.count() > 0

    def __repr__(self) -> str:
        return f"<{self.count():,} labels of {self.configuration} in {self.scheme.title}>"

    def _repr_html_(self) -> str:
        first_rows = Table(LABELS, list(islice(self.rows(), _ROWS_IN_NOTEBOOK)))
        html = first_rows._repr_html_()
        if self.count() > len(first_rows):
            html += f"<p>and {self.count() - len(first_rows):,} more rows</p>"
        return html

    @cached_property
    def _levels_at_any_j(self) -> dict[int, int]:
        return dict(self.scheme.count_levels(self.search))

    def _explain_why_empty(self) -> str:
        search = self.search
        without_term = replace(search, final=search.final._replace(term=None))
        electrons = describe_parts(self.scheme.whole_group(without_term).parts)
        term = describe_term(search.final) if search.final.term else ""
        if self._levels_at_any_j:
            assert search.two_j is not None
            subject = f"{electrons} {term}".rstrip()
            j = format_half(search.two_j)
            return f"{subject} has no J = {j}{only_these(self._levels_at_any_j)}"
        if not term:
            return f"{electrons} has no L = {search.total_l} in {self.scheme.title} coupling"
        reason = self.scheme.explain_impossible_search(search)
        return reason or f"{electrons} has no {term} in {self.scheme.title} coupling"


def find_labels(text: str, wanted: LabelFilter) -> Labels:
    """Return the labels of a configuration, which may be written with parents and a term."""
    return Labels(read_request(text, wanted))


def label_rows(configuration: Configuration, multiplets: Iterable[Multiplet]) -> Iterator[Row]:
    """Yield a row with the columns `LABELS` for each level of the multiplets."""
    name = str(configuration)
    for parentage, term, levels in multiplets:
        for two_j, g in levels.items():
            lande_g = float(g) if two_j else None
            yield name, parentage, term, two_j / 2, lande_g


def check_label_limit(count: int, subject: str, alternative: str = "") -> None:
    """Raise LimitError for too many labels. The message begins with `subject`: "3d6 has"."""
    if count <= MAX_LABELS:
        return
    remedy = f"lift the limit with {flag('force')}"
    if alternative:
        remedy = f"{alternative}, or {remedy}"
    raise LimitError(f"{subject} {count:,} labels, past the limit of {MAX_LABELS:,}: {remedy}")
