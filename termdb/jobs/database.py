"""What `termdb.connect` returns: the repository, with the jobs that write."""

import os
import time
from collections.abc import Iterable
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from termdb.common.integers import Integer, whole_or_none
from termdb.common.iteration import Progress, no_progress
from termdb.common.limits import DEFAULT_ORDER, check_order
from termdb.db.counts import collections, writer
from termdb.db.maintenance import removal
from termdb.db.maintenance.removal import Removed
from termdb.db.reading.repository import Repository
from termdb.db.store import Store, Target
from termdb.errors import InputError, warn
from termdb.formats.options import ColumnRoles, ReadOptions
from termdb.jobs.add.populate import Added, populate, rehearse
from termdb.jobs.add.size import Size
from termdb.jobs.add.workers import Workers, local_workers
from termdb.jobs.model.model import Model
from termdb.notation.ion import Ion
from termdb.notation.momentum import Half
from termdb.notation.size import abridge
from termdb.notation.transitions import MULTIPOLES, read_multipoles
from termdb.selection.excitation import Excitation
from termdb.selection.plan import Where, plan_request
from termdb.selection.request import Files, Ions, Request, Specs, read_request

if TYPE_CHECKING:
    from termdb.formats.source import Origin
    from termdb.jobs.arrays.fill import ArraysAdded
    from termdb.jobs.copying import Copied
    from termdb.jobs.load.storing import Loaded
    from termdb.jobs.verify.results import Verification


class Database(Repository):
    """Each method does what the command of the same name does."""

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
        """Store configurations, creating the schema where there is none.

        Everything is read and checked before the database is touched.
        """
        order = check_order(cumulant_order, "cumulant order", lowest=DEFAULT_ORDER)
        if collection is not None:
            writer.check_collection_name(collection)
        if isinstance(specs, Model) and not (ions or files or excite or where or parity):
            plan = specs.plan.forced() if force else specs.plan
        else:
            options = ReadOptions(column, sheet, columns, reader, unit)
            request = read_request(specs, ions, files, options, skip_invalid)
            plan = plan_request(request, excite, where, parity, force, to_list=True)
            warn(plan.notes)
        ranged = isinstance(specs, Model) and specs.restricts_j
        if ranged or any(family.two_js for family in plan.families):
            warn(["the range of J is not stored: give it to `model --collection` again"])
        size = Size(plan, order)
        size.check()
        writer.check_name_length(*size.longest(), self.store.backend.longest_name)
        if plan.lost_ions:
            names = abridge(", ".join(ion.name for ion in plan.lost_ions))
            warn([f"{names}: not stored as an ion, since its ground configuration is left out"])
        if dry_run:
            return rehearse(self.store, size)
        with self._workers(jobs, scheduler) as workers:
            return populate(self.store, plan, plan.kept_ions, workers, collection, order, progress)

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
        """A collection as a model; of one that mixes ions, the members with so many electrons."""
        self.store.read(lambda tx: self.require_collection(tx, collection))
        wanted = whole_or_none(electrons, "the number of electrons")
        names = self.store.read(lambda tx: collections.members_of_one_ion(tx, collection, wanted))
        plan = plan_request(Request(dict.fromkeys(names)), excite, where, parity, force)
        warn(plan.notes)
        return Model(plan, min_j, max_j)

    def _workers(self, jobs: Integer | None, scheduler: Any) -> Workers:
        if scheduler is None:
            return local_workers(self.store, jobs)
        if jobs not in (1, None):
            raise InputError("give a number of local jobs or a scheduler, not both")
        from termdb.jobs.add.cluster import Cluster

        return Cluster(self.store, scheduler)

    def load(
        self,
        files: "Origin | Iterable[Origin]",
        ion: str | Ion | None = None,
        source: str | None = None,
        *,
        replace: bool = False,
        column: str | None = None,
        sheet: str | None = None,
        columns: ColumnRoles | None = None,
        reader: str | None = None,
        unit: str | None = None,
        skip_invalid: bool = False,
        progress: Progress = no_progress,
    ) -> "Loaded":
        """Store the levels in files, with their ions and configurations: all the lists, or none."""
        from termdb.jobs.load.storing import load, read_lists

        started = time.perf_counter()
        options = ReadOptions(column, sheet, columns, reader, unit)
        lists, notes = read_lists(files, ion, source, options, skip_invalid, progress)
        warn(notes)
        return load(self.store, lists, replace, started)

    def remove(
        self,
        specs: Specs = (),
        collection: str | None = None,
        *,
        ions: Ions = (),
        source: str | None = None,
        force: bool = False,
    ) -> Removed:
        """Delete configurations, a collection, or a collection's members, in one transaction.

        A configuration stays if another collection, an ion, a level list or a host's row holds it.
        With `source`, delete that source's level lists, or only those of `ions`.
        """
        request = read_request(specs, ions)
        names = [ion.name for ion in request.ions]
        if source is not None:
            if collection is not None or replace(request, ions=[]):
                raise InputError("a level list is removed whole: give its source and ion alone")
            writer.check_name(source, "source")
            self.store.require_schema()
            return self.store.write(
                lambda tx: removal.remove_lists(tx, source, names), exclusive=True
            )
        if collection is None and not request:
            raise InputError("say what to remove: configurations, ions, a collection or a source")
        plan = plan_request(replace(request, ions=[]), force=force, to_list=True)
        warn(plan.notes)
        self.store.read(lambda tx: self.require_collection(tx, collection))
        return self.store.write(
            lambda tx: removal.remove(tx, plan.names() if plan.count else None, collection, names),
            exclusive=True,
        )

    def arrays(
        self,
        collection: str | None = None,
        multipoles: str | Iterable[str] = "E1",
        *,
        progress: Progress = no_progress,
    ) -> "ArraysAdded":
        """Fill `termdb_arrays` for every stored pair that one electron's jump joins."""
        from termdb.jobs.arrays.fill import fill_arrays

        chosen = read_multipoles(multipoles)
        if others := [multipole.name for multipole in chosen if multipole.name not in MULTIPOLES]:
            raise InputError(
                f"{others[0]} arrays are not stored: choose from {', '.join(MULTIPOLES)}. "
                "`termdb lines` counts any multipole"
            )
        self.store.read(lambda tx: self.require_collection(tx, collection))
        return fill_arrays(self.store, chosen, collection, progress)

    def export(self, view: str, path: str | os.PathLike[str], collection: str | None = None) -> int:
        """Stream a view to .csv, .json, .parquet or .txt, and return the number of rows."""
        from termdb.formats.writers import writer_for_path
        from termdb.jobs.export import export

        writer_for_path(path)
        with Store(os.path.abspath(os.path.expanduser(path))) as target:
            if self.store.backend.is_same(target.backend):
                raise InputError(f"{path} is the database itself")
        with self.stream(view, collection) as stream:
            return export(stream, path)

    def verify(
        self,
        sample: Integer | None = None,
        repair: bool = False,
        *,
        progress: Progress = no_progress,
    ) -> "Verification":
        from termdb.jobs.load.checks import check_lists
        from termdb.jobs.verify.check import verify

        size = whole_or_none(sample, "the size of the sample")
        result = verify(self.store, size, repair, progress)
        check_lists(self.store, result)
        return result

    def copy(
        self,
        target: Target,
        collection: str | None = None,
        *,
        jobs: Integer | None = 1,
        progress: Progress = no_progress,
    ) -> "Copied":
        """Merge this database, or one collection, into another."""
        from termdb.jobs.copying import copy

        with Store(target) as store:
            return copy(self, store, collection, jobs, progress)

    def init(self) -> bool:
        """Create the schema, and say whether there was none."""
        return self.store.create_schema(asked_for=True)

    def upgrade(self) -> str | None:
        """Migrate to the current schema, and return the revision that was there."""
        return self.store.upgrade()

    def grant(self, role: str, write: bool = False) -> None:
        """Let an existing PostgreSQL role read, or also write. It replaces an earlier grant."""
        self.store.require_schema()
        warn(self.store.write(lambda tx: tx.grant(role, write)))
