"""The file that a list was read from, with the options that read it, and reading it again."""

import csv
import io
import json
import os
import shlex
import tempfile
from collections.abc import Mapping
from dataclasses import asdict, dataclass, fields
from pathlib import Path

from termdb.common.limits import MAX_FILE_BYTES, MAX_ORIGINAL_BYTES
from termdb.common.wording import advice
from termdb.db.ground_states import find_ion
from termdb.db.lists.level import ListLevel
from termdb.db.lists.records import ListVersion
from termdb.errors import LimitError, TermdbError
from termdb.formats.options import ReadOptions
from termdb.formats.overrides import option_with
from termdb.formats.source import Source, load
from termdb.jobs.load.exports import export_to_load, exported_lists
from termdb.jobs.load.reading import levels_of_source


@dataclass(frozen=True)
class LoadOptions:
    """All that a user says about the files of one `load`. It is stored with each version."""

    reading: ReadOptions
    origin: str | None = None
    skip_invalid: bool = False

    def as_json(self, source: Source) -> str:
        """Write the options that were given, and whether the file is a table from Python."""
        given = asdict(self.reading) | {"origin": self.origin}
        roles = self.reading.columns
        if isinstance(roles, Mapping):
            given["columns"] = {str(role): str(name) for role, name in roles.items()}
        stored = {name: value for name, value in given.items() if value is not None}
        if self.skip_invalid:
            stored["skip_invalid"] = True
        if not source.original:
            stored["from_python"] = True
        return json.dumps(stored, default=str)


def format_options(stored: str | None) -> str:
    """Write a version's stored options as a user gives them, such as `--unit cm-1`."""
    given = json.loads(stored or "{}")
    texts = []
    for name in [*(field.name for field in fields(ReadOptions)), "origin"]:
        value = given.get(name)
        if isinstance(value, dict):
            value = ",".join(f"{role}={column}" for role, column in value.items())
        if value is not None:
            quoted = advice(command_line=shlex.quote(str(value)), python=str(value))
            texts.append(option_with(name, quoted))
    return " and ".join(texts) or "no options for reading"


def original_of(source: Source) -> bytes:
    """Return what is stored as a file's original. For a DataFrame, that is its cells as CSV."""
    if source.original:
        return bytes(source.original)
    text = io.StringIO()
    csv.writer(text).writerows(source.sheets[""])
    return text.getvalue().encode(errors="backslashreplace")


def check_size(name: str, n_bytes: int) -> None:
    """Refuse a file that is too large to be stored. One too large to be read has its own error."""
    if MAX_ORIGINAL_BYTES < n_bytes <= MAX_FILE_BYTES:
        without = advice(command_line="--no-original", python="keep_original=False")
        raise LimitError(
            f"{name} is past the limit of {MAX_ORIGINAL_BYTES // 10**6:,} MB for a stored "
            f"original: split it, or give {without} to store only its levels"
        )


def decode_original(version: ListVersion, original: bytes) -> Source:
    """Decode a version's original with the options that it was loaded with."""
    stored = json.loads(version.options or "{}")
    options = ReadOptions(**{field.name: stored.get(field.name) for field in fields(ReadOptions)})
    name = os.path.basename(version.file or "") or "original"
    if stored.get("from_python"):
        cells = list(csv.reader(io.StringIO(original.decode(), newline="")))
        return Source(name, sheets={"": cells}, options=options)
    return _decode(name, original, options)


def read_again(version: ListVersion, original: bytes) -> list[ListLevel] | None:
    """Read a version's levels from its original as they were read first, or return None."""
    try:
        source = decode_original(version, original)
        origin = json.loads(version.options or "{}").get("origin")
        ion = find_ion(version.ion)
        export = export_to_load(source)
        if export:
            found = exported_lists(source, export, name=version.source, ion=ion, origin=origin)
            return found.by_key[version.key]
        return levels_of_source(source, source.name, ion, origin).by_ion[ion]
    except (TermdbError, ValueError, csv.Error):
        return None


def _decode(name: str, original: bytes, options: ReadOptions) -> Source:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "original")
        path.write_bytes(original)
        source = load(path, options)
    source.name = name
    return source
