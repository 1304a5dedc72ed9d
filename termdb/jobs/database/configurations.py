"""The methods of `Database` that store configurations and arrays, and remove what is stored."""

from collections.abc import Iterable
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from termdb.common.integers import Integer, whole_or_none
from termdb.common.iteration import Progress, no_progress
from termdb.common.limits import DEFAULT_ORDER, check_order
from termdb.common.wording import advice, flag, option
from termdb.db import schema
from termdb.db.backends import Transaction
from termdb.db.counts import collections, writer
from termdb.db.lists import changes, history
from termdb.db.maintenance import removal
from termdb.db.maintenance.removal import Removed
from termdb.db.reading.repository import Repository
from termdb.errors import InputError, warn
from termdb.formats.options import ColumnRoles, ReadOptions
from termdb.jobs.add.populate import Added, populate, rehearse
from termdb.jobs.add.size import Size
from termdb.jobs.add.workers import Workers, local_workers
from termdb.jobs.model.model import Model
from termdb.notation.momentum import Half
from termdb.notation.size import abridge
from termdb.notation.transitions import MULTIPOLES, read_multipoles
from termdb.selection.excitation import Excitation
from termdb.selection.plan import Plan, Where, plan_request
from termdb.selection.request import ConfigurationRequest, Files, Ions, Specs, read_request

if TYPE_CHECKING:
    from termdb.jobs.arrays.fill import ArraysAdded


class ConfigurationMethods(Repository):
    """The part of `Database` that stores and removes configurations."""

    def add(
        self,
        specs: Specs | Model = (),
        collection: str | None = None,
        *,
        ions: Ions = (),
        files: Files = (),
        column: str | None = None,
        sheet: str | None = None,
        columns: ColumnRoles | None = None,
        reader: str | None = None,
        unit: str | None = None,
        skip_invalid: bool = False,
        excite: Excitation | None = None,
        where: Where = (),
        parity: str | None = None,
        cumulant_order: Integer = DEFAULT_ORDER,
        jobs: Integer | None = 1,
        scheduler: Any = None,
        dry_run: bool = False,
        force: bool = False,
        progress: Progress = no_progress,
    ) -> Added:
        """Store configurations with all their counts.

        The database and its tables are created if need be. Everything is read and checked before
        anything is written. Adding what is already stored changes nothing.

        Parameters
        ----------
        specs : str, Configuration, Superconfiguration, an iterable of these, or Model
            The configurations to store.
        collection : str, optional
            The name of a collection that the configurations join.
        ions : str, Ion or an iterable of these, optional
            Ions to store with their ground configurations. ``"all"`` means NIST's whole table.
        files : path or iterable of paths, optional
            Files whose configurations are stored.
        column : str, optional
            The heading or number of the files' column of configurations.
        sheet : str, optional
            The sheet to read from a workbook.
        columns : str or mapping, optional
            The roles of the files' columns, such as ``"j=j_val,term=LS,energy=3"``.
        reader : str, optional
            The name of the reader to use. By default it is chosen by each file's content.
        unit : str, optional
            The unit of the energies, for a file that states none.
        skip_invalid : bool, default False
            Whether to skip a row that cannot be read, with a warning, and not refuse its file.
        excite : Excitation, optional
            The excitations to apply to the configurations, as made by `termdb.excite`.
        where : str or iterable of str, optional
            Conditions on occupations that every configuration must meet, such as ``"3d>=1"``.
        parity : {"even", "odd"}, optional
            The only parity to keep.
        cumulant_order : int, default 8
            The highest order of the cumulants to store. It is at least 8.
        jobs : int or None, default 1
            The number of processes that compute. With None, termdb chooses it.
        scheduler : str or dask.distributed.Client, optional
            A Dask cluster, or its scheduler's address, on which to compute instead.
        dry_run : bool, default False
            Whether only to count what would be added.
        force : bool, default False
            Whether to go past the limit on the number of configurations.
        progress : callable, optional
            A function that is called from time to time with the work done and the total.

        Returns
        -------
        Added
            How many configurations and ions were new, and how many were already there.

        Raises
        ------
        InputError
            If an input cannot be read or is past a limit, or if the database's encoding cannot
            hold the collection's name.
        DatabaseError
            If the database cannot be reached or written.

        Examples
        --------
        >>> import termdb
        >>> with termdb.connect("atoms.sqlite") as database:
        ...     database.add(["2p2", "2p3"], collection="light").added
        2
        """
        order = check_order(cumulant_order, "cumulant order", lowest=DEFAULT_ORDER)
        if collection is not None:
            writer.check_collection_name(collection)

        changes_the_set = ions or files or excite or where or parity
        if isinstance(specs, Model) and not changes_the_set:
            plan = specs.plan.forced() if force else specs.plan
        else:
            options = ReadOptions(column, sheet, columns, reader, unit)
            request = read_request(specs, ions, files, options, skip_invalid)
            plan = plan_request(request, excite, where, parity, force, to_list=True)
            warn(plan.notes)
        warn(_notes_on_range_of_j(specs, plan))

        size = Size(plan, order)
        size.check()
        writer.check_name_length(*size.longest(), self.store.backend.longest_name)
        if plan.lost_ions:
            names = abridge(", ".join(ion.name for ion in plan.lost_ions))
            warn([f"{names}: not stored as an ion, since its ground configuration is left out"])
        self.store.require_storable([collection, *(ion.ground_level for ion in plan.kept_ions)])

        if dry_run:
            return rehearse(self.store, size)
        with self._workers(jobs, scheduler) as workers:
            return populate(self.store, plan, plan.kept_ions, workers, collection, order, progress)

    def _workers(self, jobs: Integer | None, scheduler: Any) -> Workers:
        if scheduler is None:
            return local_workers(self.store, jobs)
        if jobs not in (1, None):
            raise InputError("give a number of local jobs or a scheduler, not both")
        from termdb.jobs.add.cluster import Cluster

        return Cluster(self.store, scheduler)

    def model(
        self,
        collection: str,
        excite: Excitation | None = None,
        where: Where = (),
        parity: str | None = None,
        *,
        electrons: Integer | None = None,
        min_j: Half | None = None,
        max_j: Half | None = None,
        force: bool = False,
    ) -> Model:
        """Return a stored collection as a model.

        Parameters
        ----------
        collection : str
            The name of the collection.
        excite : Excitation, optional
            The excitations to apply to the configurations, as made by `termdb.excite`.
        where : str or iterable of str, optional
            Conditions on occupations that every configuration must meet, such as ``"3d>=1"``.
        parity : {"even", "odd"}, optional
            The only parity to keep.
        electrons : int, optional
            The number of electrons of the members to use, if the collection mixes ions.
        min_j, max_j : int, float, Fraction or str, optional
            The lowest and the highest J of the levels to count.
        force : bool, default False
            Whether to go past the limit on the number of configurations.

        Returns
        -------
        Model
            The model, which no longer needs the database.

        Raises
        ------
        NotStoredError
            If there is no such collection.
        InputError
            If the collection mixes ions and `electrons` does not choose one of them.

        Examples
        --------
        >>> import termdb
        >>> with termdb.connect("atoms.sqlite") as database:
        ...     added = database.add(["2s2 2p2", "2p4"], collection="carbon")
        ...     database.model("carbon").n_levels
        10
        """
        self.store.read(lambda tx: self.require_collection(tx, collection))
        wanted = whole_or_none(electrons, "the number of electrons")
        names = self.store.read(lambda tx: collections.members_of_one_ion(tx, collection, wanted))
        plan = plan_request(
            ConfigurationRequest(dict.fromkeys(names)), excite, where, parity, force
        )
        warn(plan.notes)
        return Model(plan, min_j, max_j)

    def arrays(
        self,
        collection: str | None = None,
        multipoles: str | Iterable[str] = "E1",
        *,
        progress: Progress = no_progress,
    ) -> "ArraysAdded":
        """Count and store the array of every stored pair that a one-electron transition joins.

        The rows appear in the view ``termdb_arrays``.

        Parameters
        ----------
        collection : str, optional
            A collection to which both sides of an array must belong.
        multipoles : str or iterable of str, default "E1"
            The multipoles whose arrays are stored.
        progress : callable, optional
            A function that is called from time to time with the work done and the total.

        Returns
        -------
        ArraysAdded
            How many arrays were new, and how many were already there.

        Raises
        ------
        InputError
            If a multipole is not one of those that can be stored.
        NotStoredError
            If there is no such collection.

        Examples
        --------
        >>> import termdb
        >>> with termdb.connect("sodium.sqlite") as database:
        ...     added = database.add(["3s1", "3p1", "3d1"])
        ...     database.arrays().added
        2
        """
        from termdb.jobs.arrays.fill import fill_arrays

        chosen = read_multipoles(multipoles)
        for multipole in chosen:
            if multipole.name not in MULTIPOLES:
                lines = advice(command_line="`termdb lines`", python="`termdb.lines()`")
                raise InputError(
                    f"{multipole.name} arrays are not stored: choose from "
                    f"{', '.join(MULTIPOLES)}. {lines} counts any multipole"
                )
        self.store.read(lambda tx: self.require_collection(tx, collection))
        return fill_arrays(self.store, chosen, collection, progress)

    def remove(
        self,
        specs: Specs = (),
        collection: str | None = None,
        *,
        ions: Ions = (),
        source: str | None = None,
        purge: bool = False,
        message: str | None = None,
        force: bool = False,
    ) -> Removed:
        """Delete configurations, ions, a collection or level lists, in one transaction.

        A configuration stays if another collection, an ion, a level list or a host's row uses it.

        Parameters
        ----------
        specs : str, Configuration, Superconfiguration or an iterable of these, optional
            The configurations to delete.
        collection : str, optional
            A collection. Alone, it is deleted with its members. With `specs` or `ions`, only those
            members are deleted.
        ions : str, Ion or an iterable of these, optional
            Ions to delete with their ground configurations. With `source`, the ions whose lists
            are removed.
        source : str, optional
            A source whose level lists are taken out of the views. Their history and their
            configurations stay.
        purge : bool, default False
            Whether to erase the history and the original files of those lists too.
        message : str, optional
            Why those lists are removed, for their history.
        force : bool, default False
            Whether to go past the limit on the number of configurations.

        Returns
        -------
        Removed
            What was deleted, and what was kept for which reason.

        Raises
        ------
        InputError
            If nothing is named, or if `source` is given with `specs` or `collection`.
        NotStoredError
            If there is no such collection or level list.
        DatabaseError
            If a role that does not own termdb's tables asks for a purge.

        Examples
        --------
        >>> import termdb
        >>> with termdb.connect("atoms.sqlite") as database:
        ...     added = database.add("3d5")
        ...     database.remove("3d5").configurations
        1
        """
        request = read_request(specs, ions)
        ion_names = [ion.name for ion in request.ions]
        without_ions = replace(request, ions=[])
        if source is not None:
            if collection is not None or without_ions:
                raise InputError("a level list is removed whole: give its source and ion alone")
            text = changes.check_message(message)
            self.store.read(lambda tx: schema.require(tx, self.store.name, history.REVISION))
            self.store.require_storable([text])
            return self.store.write(
                lambda tx: removal.remove_lists(tx, source, request.ions, purge, text),
                exclusive=True,
            )
        if purge or message is not None:
            given = flag("purge") if purge else option("message")
            raise InputError(f"{given} is only for level lists: give {option('source')}")

        if collection is None and not request:
            raise InputError("say what to remove: configurations, ions, a collection or a source")
        plan = plan_request(without_ions, force=force, to_list=True)
        warn(plan.notes)
        self.store.read(lambda tx: self.require_collection(tx, collection))

        def delete(tx: Transaction) -> Removed:
            # The names are listed afresh each time, since the transaction may be repeated.
            names = plan.names() if plan.count else None
            return removal.remove(tx, names, collection, ion_names)

        return self.store.write(delete, exclusive=True)


def _notes_on_range_of_j(specs: Specs | Model, plan: Plan) -> list[str]:
    """Return a note if the request restricts J, since a collection cannot remember that."""
    model_restricts_j = isinstance(specs, Model) and specs.restricts_j
    if model_restricts_j or any(family.two_js for family in plan.families):
        model = advice(command_line="`model --collection`", python="`model()`")
        return [f"the range of J is not stored: give it to {model} again"]
    return []
