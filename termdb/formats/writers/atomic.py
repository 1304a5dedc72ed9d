"""Replace a file only when the new one is complete."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from termdb.errors import TermdbError


@contextmanager
def replacing(path: "str | os.PathLike[str]") -> Iterator[Path]:
    """Yield a temporary file beside the target, which replaces it if the block succeeds."""
    target = Path(os.path.realpath(Path(path).expanduser()))
    if os.path.exists(target) and not os.path.isfile(target):
        raise TermdbError(f"cannot write {path}: it is not an ordinary file")
    temporary = target.with_name(f".termdb-{os.urandom(6).hex()}.part")
    try:
        temporary.touch(exist_ok=False)
        try:
            yield temporary
            with temporary.open("r+b") as file:
                os.fsync(file.fileno())
            if target.exists():
                shutil.copymode(target, temporary)
            temporary.replace(target)
        finally:
            temporary.unlink(missing_ok=True)
    except OSError as error:
        cause = error.strerror or error
        if isinstance(error, FileNotFoundError):
            cause = f"there is no folder {target.parent}"
        raise TermdbError(f"cannot write {path}: {cause}") from None
