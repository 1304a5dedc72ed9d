"""The manual's examples run, and nothing public is missing from it."""

import doctest
import os
import random
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest
import typer

import termdb.notation
from benchmarks.estimators import random_array
from benchmarks.routines import array_record
from termdb.cli.app import build
from termdb.common.columns import VIEWS
from tests import oracle
from tests.helpers import ROOT, is_server, program, raw

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
ESTIMATE = pytest.approx(1717.80, abs=0.01)  # tests/engine/test_lines.py derives it.


def page(name):
    return (ROOT / "docs" / name).read_text()


def blocks(text, *languages):
    found = re.findall(r"^```(\w+)\n(.*?)^```$", text, re.DOTALL | re.MULTILINE)
    return [(language, body) for language, body in found if language in languages]


def commands(body):
    """Yield each command of a console block, with the output that the page shows for it."""
    for part in re.split(r"^\$ ", body, flags=re.MULTILINE)[1:]:
        command, _, shown = part.partition("\n")
        yield command, shown


def shell(command, **variables):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    environment = {**os.environ, "PATH": path, "PYTHONIOENCODING": "utf-8", **variables}
    merged = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    return subprocess.run(command, shell=True, env=environment, encoding="utf-8", **merged).stdout


def steady(text):
    """Return output without what varies between runs: times, authors, and the last digits of floats."""
    text = re.sub(r"[\d.]+ s$", "s", text, flags=re.MULTILINE)
    text = re.sub(r"stored by .+ UTC", "stored by someone", text)
    return re.sub(r"(\.\d{8})\d+", r"\1", text)


# The examples of api.md are those of the docstrings, which test_docstring_examples.py runs.
WITH_EXAMPLES = [path for path in PAGES if "```" in path.read_text() and path.name != "api.md"]


@pytest.mark.parametrize("path", WITH_EXAMPLES, ids=lambda path: path.name)
def test_the_examples_print_what_the_page_shows(path, monkeypatch):
    monkeypatch.setenv("MPLBACKEND", "Agg")
    names = {"__name__": "manual"}
    for language, body in blocks(path.read_text(), "console", "pycon", "python"):
        if language == "console":
            for command, shown in commands(body):
                assert steady(shell(command)) == steady(shown), command
        elif language == "python":
            exec(compile(body, path.name, "exec"), names)
        else:
            example = doctest.DocTestParser().get_doctest(body, names, path.name, None, 0)
            assert doctest.DocTestRunner().run(example, clear_globs=False).failed == 0
            names = example.globs
    if path.name == "lines.md":
        assert names["estimate"] == ESTIMATE


def test_the_cookbook_runs_on_both_back_ends(db):
    cookbook = page("sql.md").partition("## Cookbook")[2]
    for command, _ in commands(blocks(cookbook, "console")[0][1]):
        shell(command, TERMDB_URL=db)
    results = [raw(db, query) for _, query in blocks(cookbook, "sql")]
    assert all(results) and len(results) > 5
    assert sum(q for _, q in results[0]) == sum(oracle.terms([(2, 6)]).values())
    assert "Ce I" in {row[0] for row in results[1]}
    assert sum(size for *_, size in results[2]) == 37
    differences, observed, notes, changes = results[-4:]
    # One electronvolt is 8065.544 cm⁻¹.
    assert [row[-1] for row in differences] == pytest.approx([0, 0.0547 * 8065.544 - 436.2], 1e-4)
    assert [row[5] for row in observed] == [0, 436.2]
    assert notes == [("lab", "Fe III", 3, "plate 4")]
    assert {(row[0], *row[-2:]) for row in changes} == {
        ("lab", "first plates", 3),
        ("run", None, 3),
    }


def test_the_examples_of_functions_on_a_hosts_table(db, repo):
    repo.init()
    raw(db, "CREATE TABLE our_runs (name text, configuration text)")
    raw(db, "INSERT INTO our_runs VALUES ('cobalt', '[Ar] 3d7 4s2')")
    assert repo.sql(blocks(page("sql.md"), "sql")[0][1]).rows == [("cobalt", 19, 1)]
    if is_server(db):
        raw(db, blocks(page("sql.md"), "pgsql")[0][1])
        assert raw(db, "SELECT n_levels FROM our_runs") == [(19,)]


def test_the_sql_recipe_for_lines(repo):
    repo.add(["3d4", "3d3 4p"])
    ((_, query),) = blocks(page("lines.md"), "sql")
    assert repo.sql(query).rows == [(ESTIMATE,)]


def test_the_look_up_table_has_the_layout_that_fortran_expects(run):
    run("subshells", "-o", "subshells.txt")
    header, *records = Path("subshells.txt").read_text().splitlines()
    assert header.startswith("#") and len(records) == 105
    for record, key in zip(
        records, [(l, n) for l in range(7) for n in range(4 * l + 3)], strict=True
    ):
        assert re.fullmatch(r"( +\d+){5}( +-?\d+\.\d+(e[-+]\d+)?){3}", record)
        assert tuple(map(int, record.split()[:3])) == (*key, oracle.n_states([key]))


@pytest.mark.parametrize(
    ("language", "compiler", "counts"),
    [("fortran", "gfortran", [34, 1718, 6]), ("c", "gcc", [1718])],
)
def test_the_examples_of_the_routines_build_as_the_page_says(run, language, compiler, counts):
    text = page("lines.md")
    run("routine", "fortran", "-o", "termdb.f90")
    run("routine", "c", "-o", "termdb.h")
    (arguments,) = re.findall(rf"`{compiler} (.*?)`", text)
    Path(re.search(r"example\.\w+", arguments)[0]).write_text(blocks(text, language)[0][1])
    printed = shell(f"{shlex.quote(program(compiler))} {arguments} && ./a.out")
    assert list(map(float, printed.split())) == counts


def test_the_numpy_version_of_the_routines_counts_as_termdb_does():
    names = {}
    exec(blocks(page("lines.md"), "python")[0][1], names)
    rng = random.Random(1)
    for _ in range(100):
        array = random_array(rng, max_l=6)
        _, *record = array_record(array)
        multipole = rng.choice(["E1", "M2", "E3"])
        found = names["count_lines"](record[0::3], record[1::3], record[2::3], int(multipole[1]))
        assert found == pytest.approx(termdb.count_lines(*array, multipole), rel=1e-12, abs=0)


def test_the_tables_of_spellings():
    tried = 0
    for section in re.split(r"^#+ ", page("notation.md"), flags=re.MULTILINE):
        shows_subconfigurations = section.startswith("Relativistic")
        for cell, shown in re.findall(r"^\| (`.*`) \| `([^`]*)` \|", section, re.MULTILINE):
            for written in re.findall("`([^`]*)`", cell):
                reading = termdb.notation.read(written)
                found = reading.subconfiguration if shows_subconfigurations else reading.spec
                assert str(found) == shown, written
                tried += 1
    assert tried > 30


def all_commands(group, prefix=""):
    for name, command in group.commands.items():
        if hasattr(command, "commands"):
            yield from all_commands(command, f"{name} ")
        else:
            yield prefix + name, command


def test_every_command_and_option_has_help_and_is_documented(run):
    intro, *parts = re.split(r"^### (.*)$", page("commands.md"), flags=re.MULTILINE)
    sections = dict(zip(parts[::2], parts[1::2], strict=True))
    found = dict(all_commands(typer.main.get_command(build())))
    assert found.keys() == sections.keys()
    for name, command in found.items():
        shown = run(*name.split(), "--help")
        assert command.help and shown.status == 0 and "<bool>" not in shown.out
        for parameter in command.params:
            assert parameter.help or parameter.hidden, (name, parameter.name)
            for option in [option for option in parameter.opts if option.startswith("--")]:
                assert re.search(rf"{option}(?![\w-])", intro + sections[name]), (name, option)


def test_every_view_is_documented():
    for view, columns in VIEWS.items():
        assert f"| `termdb_{view}` | `{', '.join(c.name for c in columns)}` |" in page("sql.md")


def test_the_files_that_the_architecture_page_names_exist():
    text = page("architecture.md")
    paths = re.findall(r"`((?:\w+/)+\w+(?:\.\w+)?)`", text)
    assert len(paths) > 30
    absent = [
        path
        for path in paths
        if not (ROOT / "termdb" / path).exists() and not (ROOT / path).exists()
    ]
    assert absent == []


def test_links_lead_somewhere():
    for path in PAGES:
        for target, anchor in re.findall(r"\]\(([^)#]+)(?:#([^)]+))?\)", path.read_text()):
            assert (path.parent / target).exists(), (path.name, target)
            if anchor:
                headings = re.findall(r"^#+ (.*)", (path.parent / target).read_text(), re.MULTILINE)
                assert anchor in [
                    re.sub(r"[^\w-]", "", h.lower().replace(" ", "-")) for h in headings
                ]
