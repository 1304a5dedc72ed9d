"""Read all the files of one `load` into level lists, before anything is stored."""

import os
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from termdb.common.iteration import Progress
from termdb.common.wording import option
from termdb.db.counts.writer import check_name
from termdb.db.ground_states import find_ion
from termdb.db.lists import digests, history
from termdb.db.lists.level import ListLevel
from termdb.db.lists.records import ListKey, format_keys
from termdb.errors import FileFormatError, InputError, raise_all
from termdb.formats.export_files import Export
from termdb.formats.source import Origin, Source, load
from termdb.jobs.load.differences import has_same_levels
from termdb.jobs.load.exports import export_to_load, exported_lists
from termdb.jobs.load.originals import LoadOptions, check_size, original_of
from termdb.jobs.load.reading import levels_of_source, path_of
from termdb.notation.ion import Ion


@dataclass(frozen=True)
class LevelList:
    """The levels of one ion from one source, ready to be stored.

    `file` is None for standard input or a DataFrame, and `sha256` is None if no original is kept.
    If the file is an export, `exported_fields` are those fields of a level that it gives.
    """

    source: str
    ion: Ion
    levels: list[ListLevel]
    file: str | None
    sha256: str | None
    options: str
    has_one_reading: bool  # No option or choice of sheet has decided which cells were read.
    exported_fields: tuple[str, ...] = ()

    @property
    def key(self) -> ListKey:
        return ListKey(self.source, self.ion.name)

    @cached_property
    def packed(self) -> digests.PackedLevels:
        return digests.pack(self.key, self.levels)

    def cells(self) -> Iterator[object]:
        """Yield every value that storing the list would write."""
        yield from (self.source, self.file)
        for level in self.levels:
            yield from level


@dataclass
class ListCollector:
    """The level lists of the files that one command has read so far, and their originals.

    `ion` and `source` are those that the user gave. `problems` has a message for each invalid row.
    """

    ion: Ion | None
    source: str | None
    options: LoadOptions
    keep_originals: bool = True
    lists: list[LevelList] = field(default_factory=list)
    originals: dict[str, bytes] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    n_levels: int = 0

    def read_all(self, files: Origin | Iterable[Origin], progress: Progress) -> None:
        """Read the files, and refuse them all if one cannot be read."""
        paths = _as_list(files)
        if not paths:
            raise InputError("say which files to load")
        if self.keep_originals:
            for path in filter(None, map(path_of, paths)):
                expanded = os.path.expanduser(path)
                if os.path.isfile(expanded):  # A pipe is measured after it has been read.
                    check_size(path, os.path.getsize(expanded))
        errors = []
        for done, path in enumerate(paths, 1):
            try:
                self._read(path)
            except FileFormatError as error:
                if len(paths) == 1:
                    raise
                errors.append(str(error))
            progress(done, len(paths))
        if not self.options.skip_invalid:
            errors += self.problems
        raise_all(errors, "nothing was changed")
        self.notes += [f"skipped {problem}" for problem in self.problems]
        self.lists = _without_duplicates(self.lists)

    def _read(self, file: Origin) -> None:
        path = path_of(file)
        decoded = load(file, self.options.reading)
        export = export_to_load(decoded)
        if not path and self.source is None and export is None:
            raise InputError(
                f"a list that is not read from a file needs a name: give {option('source')}"
            )
        sha256 = None
        if self.keep_originals:
            original = original_of(decoded)
            check_size(decoded.name, len(original))
            sha256 = history.sha256_of(original)
            self.originals[sha256] = original
        if export:
            self._read_export(decoded, export, _absolute(path), sha256)
            return

        file_name = os.path.basename(path)
        found = levels_of_source(decoded, file_name, self.ion, self.options.origin, self.n_levels)
        source = file_name if self.source is None else self.source
        check_name(source, "source")
        self.problems += found.problems
        self.notes += found.notes
        options = self.options.as_json(decoded)
        has_one_reading = len(decoded.sheets) <= 1 and decoded.overrides.leave_format_open
        for ion, levels in found.by_ion.items():
            self.lists.append(
                LevelList(source, ion, levels, _absolute(path), sha256, options, has_one_reading)
            )
            self.n_levels += len(levels)

    def _read_export(
        self, decoded: Source, export: Export, file: str | None, sha256: str | None
    ) -> None:
        if self.source is not None:
            check_name(self.source, "source")
        found = exported_lists(
            decoded,
            export,
            name=self.source,
            ion=self.ion,
            origin=self.options.origin,
            n_before=self.n_levels,
        )
        self.problems += found.problems
        self.notes += found.notes
        options = self.options.as_json(decoded)
        for key, levels in found.by_key.items():
            level_list = LevelList(
                key.source,
                find_ion(key.ion),
                levels,
                file,
                sha256,
                options,
                has_one_reading=False,
                exported_fields=found.fields,
            )
            self.lists.append(level_list)
            self.n_levels += len(levels)


def _as_list(files: Origin | Iterable[Origin]) -> list[Any]:
    is_table = hasattr(files, "columns")
    if isinstance(files, str | os.PathLike) or is_table or not isinstance(files, Iterable):
        return [files]
    return list(files)


def _absolute(path: str) -> str | None:
    """Return the path as it is stored, with an escape for each byte in it that is not text."""
    if not path:
        return None
    absolute = os.path.abspath(os.path.expanduser(path))
    return absolute.encode(errors="backslashreplace").decode()


def _without_duplicates(lists: Iterable[LevelList]) -> list[LevelList]:
    """Return each list once. Refuse two different lists of the same source and ion."""
    by_key: dict[ListKey, LevelList] = {}
    for level_list in lists:
        first = by_key.setdefault(level_list.key, level_list)
        if not has_same_levels(first.levels, level_list.levels):
            files = " and ".join(one.file or "a list with no file" for one in (first, level_list))
            raise InputError(
                f"{files} would both be {format_keys([first.key])}: load each with a "
                f"{option('source')} of its own"
            )
    return list(by_key.values())
