"""Functions that choose the configurations of a calculation, and give its size."""

from typing import TYPE_CHECKING

from termdb.errors import warn
from termdb.formats.options import ColumnRoles, ReadOptions
from termdb.notation import Spec, as_spec
from termdb.notation.momentum import Half
from termdb.selection.excitation import Excitation

if TYPE_CHECKING:
    from termdb.jobs.model.model import Model
    from termdb.selection.plan import Where
    from termdb.selection.request import Files, Ions, Specs


def excite(configuration: str | Spec, excitation: Excitation) -> list[str]:
    """List the configurations that an excitation reaches.

    Parameters
    ----------
    configuration : str, Configuration or Superconfiguration
        What to excite. Write its core, as in ``"[Ne] 3s"``. Otherwise the subshells before its
        first one are taken as closed, with a warning.
    excitation : Excitation
        How many electrons may move, and between which subshells.

    Returns
    -------
    list of str
        The canonical spelling of each configuration, once. It includes those that were excited.

    Raises
    ------
    InputError
        If the configuration cannot be read or has no principal numbers, or if a subshell in the
        excitation's `sources` is empty.
    LimitError
        If there are more than 5,000,000 configurations. `termdb.model` can still count them.

    Examples
    --------
    >>> import termdb
    >>> termdb.excite("1s2 2s", termdb.Excitation(1, max_n=3, max_l=1))
    ['1s2 2s1', '1s2 2p1', '1s2 3s1', '1s2 3p1']
    """
    from termdb.selection.plan import make_plan

    plan = make_plan([as_spec(configuration)], excitation)
    warn(plan.notes)
    return list(plan.names())


def model(
    specs: "Specs" = (),
    excite: Excitation | None = None,
    where: "Where" = (),
    parity: str | None = None,
    *,
    ions: "Ions" = (),
    files: "Files" = (),
    column: str | None = None,
    sheet: str | None = None,
    columns: ColumnRoles | None = None,
    reader: str | None = None,
    unit: str | None = None,
    skip_invalid: bool = False,
    min_j: Half | None = None,
    max_j: Half | None = None,
    force: bool = False,
) -> "Model":
    """Work out the size of a calculation on one ion, without a database.

    The totals are exact, and are found without listing the configurations. A configuration counts
    once, however many of the inputs reach it.

    Parameters
    ----------
    specs : str, Configuration, Superconfiguration or an iterable of them, optional
        The configurations of the model. Text may have alternatives, as in ``"4f4 (6s,6p)"``, or
        FAC's conditions, as in ``"3*10;3s>0"``.
    excite : Excitation, optional
        An excitation, which adds all that it reaches from the configurations given.
    where : str or iterable of str, optional
        Conditions that every member must meet after the excitation, such as ``"4f>=10"``.
    parity : {"even", "odd", "same"}, optional
        The parity to keep. With ``"same"``, the excitations of each configuration keep its parity.
        By default both parities are kept.
    ions : str, Ion or an iterable of them, optional
        The ion, such as ``"Fe IX"``, whose ground configuration is added. The other configurations
        may then leave out its closed core.
    files : path or iterable of paths, optional
        Files whose configurations are added. The input of GRASP's rcsfgenerate is a whole model,
        so it must be given alone.
    column : str, optional
        The heading or number of the column that holds a file's configurations.
    sheet : str, optional
        The sheet to read from a workbook.
    columns : str or mapping, optional
        The roles of a file's columns, by heading or by number, such as ``"configuration=2"``.
    reader : str, optional
        The name of the reader for the files. By default each file's format is detected.
    unit : str, optional
        The unit of the energies in a file that states none. It changes no count.
    skip_invalid : bool, optional
        Whether to leave out an entry that cannot be read, with a warning, instead of raising.
    min_j, max_j : number or str, optional
        The lowest and the highest J of the levels and lines to count, such as 2, 2.5 or ``"5/2"``.
    force : bool, optional
        Whether to lift the limits on merging excitations and on listing the members.

    Returns
    -------
    Model
        The model, which works out each total on first use.

    Raises
    ------
    InputError
        If an input cannot be read, if no configuration is left, or if the configurations have
        different numbers of electrons.
    LimitError
        If merging the excitations of the configurations would take too long.

    Examples
    --------
    >>> import termdb
    >>> neodymium = termdb.model(["4f3", "4f2 5d", "4f2 6s", "4f2 6p"])
    >>> neodymium.n_levels, neodymium.n_lines, neodymium.blocks["even", 3.5]
    (241, 5784, 23)
    >>> termdb.model(ions="Fe IX", excite=termdb.Excitation(2, max_n=4)).n_levels
    3747
    """
    from termdb.jobs.model.model import Model
    from termdb.selection.plan import plan_request
    from termdb.selection.request import read_request

    options = ReadOptions(column, sheet, columns, reader, unit)
    request = read_request(specs, ions, files, options, skip_invalid, "nothing is shown")
    if len(request.ions) == 1 and (request.names or request.references):
        from termdb.jobs.model.cores import request_with_cores

        request = request_with_cores(request, request.ions[0])
    plan = plan_request(request, excite, where, parity, force)
    found = Model(plan, min_j, max_j)
    warn(found.notes)
    return found
