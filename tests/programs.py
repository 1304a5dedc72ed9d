"""Finding the programs that the tests run. `make test` installs them with the same script."""

import subprocess
from functools import cache
from pathlib import Path

SCRIPT = Path(__file__).resolve().parent.parent / ".ci/programs"


@cache
def find_program(name):
    """Return a program's path, or None if it is missing."""
    found = subprocess.run(["bash", SCRIPT, "find", name], capture_output=True, text=True)
    return found.stdout.strip() or None
