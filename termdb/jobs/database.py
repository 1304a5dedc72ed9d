"""What `termdb.connect` returns: the repository, with the jobs that write."""

import os
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from termdb.db import removal, writer
from termdb.db.removal import Removed
from termdb.db.repository import Repository
from termdb.db.store import Store, Target
from termdb.errors import InputError, warn
from termdb.iteration import Progress, no_progress
from termdb.jobs.add.populate import Added, populate, rehearse
from termdb.jobs.add.workers import Workers, local_workers
from termdb.jobs.plan import make_plan
from termdb.jobs.request import Files, Ions, Specs, read_request
from termdb.limits import DEFAULT_ORDER, check_order
from termdb.notation import Configuration
from termdb.notation.excitation import Excitation
from termdb.notation.jumps import read_multipole

if TYPE_CHECKING:
    from termdb.jobs.arrays.fill import ArraysAdded
    from termdb.jobs.copying import Copied
    from termdb.jobs.verify.check import Verification


class Database(Repository):
    """Each method does what the command of the same name does."""

    def add(
        self,
        specs: Specs = (),
        collection: str | None = None,
        *,
        ions: Ions = (),
        files: Files = (),
        column: str | None = None,
        sheet: str | None = None,
        skip_invalid: bool = False,
        excite: Excitation | None = None,
        cumulant_order: int = DEFAULT_ORDER,
        jobs: int | None = 1,
        scheduler: Any = None,
        dry_run: bool = False,
        force: bool = False,
        progress: Progress = no_progress,
    ) -> Added:
        """Store configurations, creating the schema where there is none.

        Everything is read and checked before the database is touched.
        """
        check_order(cumulant_order, "cumulant order", lowest=DEFAULT_ORDER)
        if collection is not None:
            writer.check_collection_name(collection)
        request = read_request(specs, ions, files, column, sheet, skip_invalid)
        grounds = dict.fromkeys(ion.configuration for ion in request.ions)
        plan = make_plan(
            [*request.specs, *map(Configuration.from_canonical, grounds)], excite, force
        )
        if not force:
            plan.check_rows(cumulant_order)
        writer.check_name_length(*plan.longest(), self.store.backend.longest_name)
        warn([*request.notes, *plan.notes])
        if dry_run:
            return rehearse(self.store, plan, request.ions, cumulant_order)
        with self._workers(jobs, scheduler) as workers:
            return populate(
                self.store, plan, request.ions, workers, collection, cumulant_order, progress
            )

    def _workers(self, jobs: int | None, scheduler: Any) -> Workers:
        if scheduler is None:
            return local_workers(self.store, jobs)
        if jobs not in (1, None):
            raise InputError("give a number of local jobs or a scheduler, not both")
        from termdb.jobs.add.cluster import Cluster

        return Cluster(self.store, scheduler)

    def remove(
        self,
        specs: Specs = (),
        collection: str | None = None,
        *,
        ions: Ions = (),
        force: bool = False,
    ) -> Removed:
        """Delete configurations, a collection, or a collection's members, in one transaction.

        A configuration stays if another collection, an ion or a host's row holds it.
        """
        request = read_request(specs, ions)
        if collection is None and not (request.specs or request.ions):
            raise InputError("say what to remove: configurations, ions or a collection")
        plan = make_plan(request.specs, force=force)
        warn(request.notes)
        self.store.read(lambda tx: self.require_collection(tx, collection))
        names = [ion.name for ion in request.ions]
        return self.store.write(
            lambda tx: removal.remove(
                tx, plan.names() if request.specs else None, collection, names
            ),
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

        names = [multipoles] if isinstance(multipoles, str) else multipoles
        chosen = list(dict.fromkeys(map(read_multipole, names)))
        self.store.read(lambda tx: self.require_collection(tx, collection))
        return fill_arrays(self.store, chosen, collection, progress)

    def export(self, view: str, path: str | os.PathLike[str], collection: str | None = None) -> int:
        """Stream a view to .csv, .json, .parquet or .txt, and return the number of rows."""
        from termdb.formats.writers import check_suffix, write_file

        check_suffix(path)
        with Store(os.path.abspath(os.path.expanduser(path))) as target:
            if self.store.backend.is_same(target.backend):
                raise InputError(f"{path} is the database itself")
        with self.stream(view, collection) as stream:
            return write_file(path, stream.columns, stream, stream.digits)

    def verify(
        self, sample: int | None = None, repair: bool = False, *, progress: Progress = no_progress
    ) -> "Verification":
        from termdb.jobs.verify.check import verify

        return verify(self.store, sample, repair, progress)

    def copy(
        self,
        target: Target,
        collection: str | None = None,
        *,
        jobs: int | None = 1,
        progress: Progress = no_progress,
    ) -> "Copied":
        """Merge this database, or one collection, into another."""
        from termdb.jobs.copying import copy

        with Store(target) as store:
            return copy(self, store, collection, jobs, progress)

    def init(self) -> bool:
        """Create the schema, and say whether there was none."""
        return self.store.create_schema()

    def upgrade(self) -> str | None:
        """Migrate to the current schema, and return the revision that was there."""
        return self.store.upgrade()

    def grant(self, role: str, write: bool = False) -> None:
        """Let an existing PostgreSQL role read, or also write. It replaces an earlier grant."""
        self.store.require_schema()
        self.store.write(lambda tx: tx.grant(role, write))
