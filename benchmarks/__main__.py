"""Measure each pair side by side, check that both sides agree, and print the ratios."""

import argparse
import compileall
import tempfile
from pathlib import Path

import termdb
from benchmarks import (
    bulk,
    comparing,
    engine,
    estimators,
    functions,
    labels,
    loading,
    models,
    reading,
    routines,
    storage,
    web,
)

GROUPS = {
    group.__name__: group
    for group in (
        engine.engine,
        engine.term_symbols,
        engine.startup,
        models.models,
        labels.labels,
        storage.sqlite,
        storage.postgresql,
        storage.scaling,
        functions.functions,
        bulk.many,
        bulk.export,
        bulk.verify,
        reading.reading,
        loading.loading,
        web.web,
        comparing.comparing,
        routines.routines,
        estimators.estimators,
    )
}


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("groups", nargs="*", help=f"any of {', '.join(GROUPS)}; else all")
    names = parser.parse_args().groups or list(GROUPS)
    if unknown := set(names) - GROUPS.keys():
        parser.error(f"there is no measurement {', '.join(unknown)}")
    # As pip does on installing: otherwise each run of a checkout might compile it again.
    compileall.compile_dir(Path(termdb.__file__).parent, quiet=1)
    missed = 0
    with tempfile.TemporaryDirectory() as folder:
        for name in names:
            for result in GROUPS[name](Path(folder)):
                print(result, flush=True)
                missed += not result.holds
    print(f"{missed} targets missed")
    return int(missed > 0)


if __name__ == "__main__":
    raise SystemExit(main())
