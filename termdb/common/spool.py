"""Rows kept in a temporary file, so that they can be read again after their source is closed."""

import pickle
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import Any, Self

from termdb.common.iteration import chunks


class Spool:
    """A temporary file of rows, which are written and read in lists of `at_once`.

    The file has no name, so no other program can write what is unpickled here.
    """

    def __init__(self, at_once: int) -> None:
        self._file = tempfile.TemporaryFile()  # noqa: SIM115
        self._at_once = at_once

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._file.close()

    def fill(self, rows: Iterable[Any]) -> None:
        """Write these rows to the file, in place of any that it held."""
        self._file.seek(0)
        self._file.truncate()
        for chunk in chunks(rows, self._at_once):
            pickle.dump(chunk, self._file)

    def __iter__(self) -> Iterator[list[Any]]:
        """Yield the rows from the start, in lists of up to `at_once`."""
        self._file.seek(0)
        with suppress(EOFError):
            while True:
                yield pickle.load(self._file)
