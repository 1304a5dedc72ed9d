"""Every example in a docstring of the package runs, in an empty folder, and prints what it shows."""

import doctest
import importlib
from contextlib import chdir

import pytest

from tests.helpers import ROOT


def modules_with_examples():
    for path in sorted((ROOT / "termdb").rglob("*.py")):
        if ">>> " in path.read_text(encoding="utf-8"):
            parts = path.relative_to(ROOT).with_suffix("").parts
            yield ".".join(parts).removesuffix(".__init__")


@pytest.mark.parametrize("name", list(modules_with_examples()))
def test_the_examples_print_what_the_docstrings_show(name, tmp_path, monkeypatch):
    monkeypatch.setenv("MPLBACKEND", "Agg")
    module = importlib.import_module(name)
    docstrings = [found for found in doctest.DocTestFinder().find(module) if found.examples]
    runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS)
    for docstring in docstrings:
        if docstring.examples[0].source.startswith(("import ", "from ")):
            # Such an example must run as a user would paste it, without the module's own names.
            docstring.globs = {"__name__": "example"}
        folder = tmp_path / docstring.name
        folder.mkdir()
        with chdir(folder):
            runner.run(docstring)
    assert runner.failures == 0

    # doctest passes over some objects, such as a lazy attribute, without a word.
    with open(module.__file__, encoding="utf-8") as source:
        written = sum(line.lstrip().startswith(">>> ") for line in source)
    assert runner.tries == written
