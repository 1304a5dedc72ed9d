"""One side of the benchmark of single configurations, as a process that has computed nothing yet.

It reads a JSON list of cases, and prints the seconds that they took, imports aside.
"""

import gc
import json
import sys
import time

from benchmarks.numpy_recurrence import projections_and_terms
from termdb import compute


def from_text(text: str) -> tuple[object, object]:
    c = compute(text)
    return c.projections.counts, c.term_grid


def main(side: str, cases: str) -> None:
    work = from_text if side == "termdb" else projections_and_terms
    given = json.loads(cases)
    gc.collect()  # Else the collection that the imports have made due falls on some runs.
    started = time.perf_counter()
    for case in given:
        work(case)
    print(time.perf_counter() - started)


if __name__ == "__main__":
    main(*sys.argv[1:])
