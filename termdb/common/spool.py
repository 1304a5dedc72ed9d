"""Rows kept in a temporary file, to be read again without whatever gave them."""

import pickle
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import Any, Self

from termdb.common.iteration import chunks


class Spool:
    """The file has no name, so no other program can write what is unpickled here."""

    def __init__(self, at_once: int) -> None:
        self._file = tempfile.TemporaryFile()  # noqa: SIM115
        self._at_once = at_once

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._file.close()

    def fill(self, rows: Iterable[Any]) -> None:
        """Replace what it holds."""
        self._file.seek(0)
        self._file.truncate()
        for chunk in chunks(rows, self._at_once):
            pickle.dump(chunk, self._file)

    def __iter__(self) -> Iterator[list[Any]]:
        """The rows, `at_once` at a time."""
        self._file.seek(0)
        with suppress(EOFError):
            while True:
                yield pickle.load(self._file)
