"""What termdb offers, one fact a line. At a release: `python -m tests.promises.surface --freeze`."""

import contextlib
import dataclasses
import importlib
import inspect
import io
import sys
import tempfile
from pathlib import Path

import typer

import termdb
from termdb import cli
from termdb.cli.app import build
from termdb.formats.listing import read_file
from tests.helpers import raw

RELEASED = Path(__file__).with_name("released.txt")

# The import paths that the manual shows, with their names where those are not all of `__all__`.
MODULES = {
    "termdb": None,
    "termdb.plots": None,
    "termdb.plugin": None,
    "termdb.plugin.mendeleev": ["install"],
    "termdb.formats.listing": ["Entry", "Skipped", "entry_from", "read_file"],
}
LEVELS = "Configuration,Term,J,Energy\n2p2,3P,0,0\n2p2,3P,2,43.4\n"
# One command for each set of columns.
PRINTING = """
show 2p2; terms 2p2; terms 2p2 --seniority; levels 2p2; levels 2p2 --jj; projections 2p2;
cumulants 2p2; moments 2p2; lines 2s 2p; subshells; coverage levels.csv; coverage levels.csv --missing;
list; db status; series f3 --order 2; series f3 --order 2 --errors; series f3 --order 2 --areas;
series f3 --order 2 --weyl-paldus; series f3 --order 2 --coefficients; series f3 --order 2 --terms;
series f3 --order 2 --moments; formula --electrons 1 --order 2; shell 5/2 0 3;
labels 2p2; coverage levels.csv --missing-labels; coverage levels.csv --labels; collections;
model 2p2; model 2p2 --blocks; model 2p2 --terms; model 2p2 --members; model 2p2 --top 1
"""


def signature(name, function):
    try:
        parameters = inspect.signature(function).parameters.values()
    except ValueError:  # An exception's, which is Python's own.
        return
    for place, parameter in enumerate(p for p in parameters if p.name != "self"):
        where = "by name" if parameter.kind is parameter.KEYWORD_ONLY else f"at {place}"
        yield f"{name} takes {parameter.name}"
        if where != "by name":
            yield f"{name} takes {parameter.name} {where}"
        default = parameter.default
        if default is not parameter.empty:
            yield f"{name} has {parameter.name} = {getattr(default, '__name__', None) or repr(default)}"
        elif parameter.kind not in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD):
            yield f"{name} requires {parameter.name}"


def members(name, thing):
    """Of a class or of a value: its attributes, the signatures of its methods, and its protocols."""
    kind = thing if inspect.isclass(thing) else type(thing)
    ours = [base for base in kind.__mro__ if base.__module__.startswith("termdb")]
    own = {key for base in ours for key in vars(base)} | set(getattr(thing, "__dict__", ()))
    if dataclasses.is_dataclass(kind):
        own |= {field.name for field in dataclasses.fields(kind)}
    protocols = {"__iter__", "__len__", "__getitem__", "__contains__", "__enter__", "_repr_html_"}
    for key in own:
        if key in protocols or not key.startswith("_"):
            yield f"{name}.{key}"
            found = inspect.getattr_static(kind, key, None)
            if key not in protocols and (callable(found) or isinstance(found, classmethod)):
                yield from signature(f"{name}.{key}", getattr(kind, key))


def python_names():
    for path, names in MODULES.items():
        module = importlib.import_module(path)
        for key in names or module.__all__:
            name, thing = f"{path}.{key}", getattr(module, key)
            yield name
            if callable(thing):
                yield from signature(name, thing)
            if inspect.isclass(thing):
                yield from members(name, thing)
                if issubclass(thing, BaseException):
                    yield from (f"{name} is a {base.__name__}" for base in thing.__mro__[1:-2])


def results():
    """Values whose classes have no public name."""
    c = termdb.compute("2p2")
    with termdb.connect() as repo:
        values = {
            "compute().terms": c.terms,
            "compute().levels": c.levels,
            "compute().projections": c.projections,
            "ion()": termdb.ion("Fe II"),
            "coverage()": (found := termdb.coverage("levels.csv")),
            "coverage().configurations[0]": found.configurations[0],
            "coverage().labels": found.labels,
            "coverage().missing_labels()": found.missing_labels(),
            "labels()": termdb.labels("2p2"),
            "model()": (model := termdb.model("2p2")),
            "model().blocks": model.blocks,
            "model().terms": model.terms,
            "read_file()": read_file("levels.csv"),
            "connect()": repo,
            "connect().load()": repo.load("levels.csv", "C I"),
            "connect().add()": repo.add(["2p2", "2s1", "2p1"], "some"),
            "connect().arrays()": repo.arrays(),
            "connect().status()": repo.status(),
            "connect().verify()": repo.verify(),
            "connect().copy()": repo.copy("copy.sqlite"),
            "connect().remove()": repo.remove("3d1"),
        }
    for name, value in values.items():
        yield from members(name, value)


def commands(group, prefix="$ termdb"):
    yield prefix
    for place, parameter in enumerate(p for p in group.params if not p.opts[0].startswith("-")):
        yield f"{prefix} takes {'arguments' if parameter.nargs < 0 else 'an argument'} at {place}"
        if parameter.required:
            yield f"{prefix} requires an argument at {place}"
    for parameter in group.params:
        for option in [option for option in parameter.opts if option.startswith("-")]:
            yield f"{prefix} takes {option}" + ("" if parameter.is_flag else " VALUE")
            if parameter.multiple:
                yield f"{prefix} repeats {option}"
            if parameter.required:
                yield f"{prefix} requires {option}"
            elif parameter.default not in (None, False):
                yield f"{prefix} has {option} = {parameter.default}"
    for name, command in getattr(group, "commands", {}).items():
        yield from commands(command, f"{prefix} {name}")


def columns():
    for command in filter(None, map(str.strip, PRINTING.split(";"))):
        with contextlib.redirect_stdout(io.StringIO()) as out:
            assert cli.run([*command.split(), "--format", "csv"]) == 0, command
        yield f"$ termdb {command} prints {out.getvalue().splitlines()[0]}"
    for (view,) in raw("termdb.sqlite", "SELECT name FROM sqlite_master WHERE type = 'view'"):
        names = [row[1] for row in raw("termdb.sqlite", f"PRAGMA table_info({view})")]
        yield f"view {view} has {','.join(names)}"
        table = getattr(termdb.plugin.views, view.removeprefix("termdb_"))
        yield f"termdb.plugin.views has {table.name} with {','.join(table.c.keys())}"


def surface():
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        Path("levels.csv").write_text(LEVELS)
        group = typer.main.get_command(build())
        return {*python_names(), *results(), *commands(group), *columns()}


if __name__ == "__main__":
    text = "".join(f"{fact}\n" for fact in sorted(surface()))
    RELEASED.write_text(text) if "--freeze" in sys.argv else print(text, end="")
