"""A local worker process: patterns come in on stdin, and their rows go out on stdout.

Each worker has its own pipes, so the parent sees its death as an end of file. The standard
library's process pool shares one pipe among its workers, and can hang forever if one is killed.
"""

import os
import pickle
import subprocess
import sys
import threading
from contextlib import suppress
from queue import SimpleQueue

from termdb.engine.counts.block import PatternBlock, compute_block


class Child:
    """Starts one worker process, and lets the parent send work to it."""

    def __init__(self) -> None:
        path = os.pathsep.join(map(os.path.abspath, sys.path))
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", "termdb.jobs.add.child"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            # If the worker fails, the parent repeats the work and reports the error itself.
            stderr=subprocess.DEVNULL,
            env={**os.environ, "PYTHONPATH": path, "OPENBLAS_NUM_THREADS": "1"},
            start_new_session=True,  # Ctrl-C must reach only the parent.
        )

    def compute(self, keys: list[str]) -> PatternBlock | None:
        """Return the rows of these patterns, or None if the process has died."""
        assert self._process.stdin and self._process.stdout
        try:
            pickle.dump(keys, self._process.stdin)
            self._process.stdin.flush()
            block: PatternBlock = pickle.load(self._process.stdout)
        except (OSError, EOFError, ValueError, pickle.UnpicklingError):
            self.kill()
            return None
        return block

    def kill(self) -> None:
        self._process.kill()

    def close(self) -> None:
        """Kill the process, close its pipes, and wait until it has ended."""
        with suppress(OSError), self._process:
            self.kill()


def _serve() -> None:
    """Run in the worker: answer each request until the parent closes the pipe."""
    work: SimpleQueue[list[str]] = SimpleQueue()

    def listen() -> None:
        try:
            while True:
                work.put(pickle.load(sys.stdin.buffer))
        finally:  # The parent is gone, perhaps by kill -9: end now, even in mid-batch.
            os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    with open(sys.stdout.fileno(), "wb") as results:
        while True:
            block = compute_block(work.get())
            pickle.dump(block, results, pickle.HIGHEST_PROTOCOL)
            results.flush()


if __name__ == "__main__":
    _serve()
