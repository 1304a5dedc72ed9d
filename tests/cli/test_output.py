"""Every command that prints rows writes the same rows to a file, or as a table that compiles."""

import csv
import io
import json
import os
import subprocess
from pathlib import Path

import pyarrow.parquet
import pytest
import typer

from termdb.cli.app import build
from tests.helpers import TERMDB, program, python
from tests.test_docs import all_commands

HOSTILE = r"\input{/etc/passwd} 50% & $x_1^2 #~ [é] -- 中"
COMMANDS = {
    "show": ["3d6 4s", "2*2"],
    "terms": ["2p3"],
    "levels": ["2p3", "--jj"],
    "labels": ["3d3 4p", "--coupling", "jj", "--j", "5"],
    "projections": ["p2"],
    "cumulants": ["f3"],
    "moments": ["f3"],
    "lines": ["3d4", "3d3 4p"],
    "model": ["3*2", "--terms"],
    "subshells": ["--max-l", "1"],
    "coverage": ["levels.csv", "--missing-labels"],
    "compare": ["levels.csv", "levels.csv", "--ion", "Ne I"],
    "inspect": ["levels.csv"],
    "list": [],
    "collections": [],
    "sources": ["--history"],
    "sql": ["SELECT * FROM termdb_collections JOIN termdb_terms USING (configuration)"],
    "series": ["f3", "--order", "2", "--terms"],
    "formula": ["--electrons", "2"],
    "shell": ["5/2", "0", "3"],
    "db status": [],
    "db verify": [],
}


@pytest.fixture
def stored(run):
    Path("levels.csv").write_text("Configuration,Term,J\n2p5.(2P*<3/2>).3s,2[3/2]*,2\n")
    assert run("add", "2p3", "--collection", HOSTILE).status == 0


def compiles(body):
    Path("all.tex").write_text(
        f"\\documentclass{{article}}\n\\begin{{document}}\n{body}\n\\end{{document}}\n"
    )
    command = [program("pdflatex"), "-halt-on-error", "-interaction=nonstopmode", "all.tex"]
    done = subprocess.run(command, capture_output=True, text=True, errors="replace")
    assert done.returncode == 0, done.stdout
    return "Missing character" not in Path("all.log").read_text(errors="replace")


def test_every_command_with_a_format_is_tried_here():
    found = all_commands(typer.main.get_command(build()))
    options = {name: {o for p in command.params for o in p.opts} for name, command in found}
    assert {name for name, its in options.items() if "--format" in its} == COMMANDS.keys()
    assert all("--output" in options[name] for name in COMMANDS)


@pytest.mark.parametrize("name", COMMANDS)
def test_a_file_gets_the_rows_that_stdout_would(name, stored, run):
    command = [*name.split(), *COMMANDS[name]]
    for suffix, form in (("csv", "csv"), ("json", "json"), ("tex", "latex"), ("txt", "txt")):
        written = run(*command, "--output", f"rows.{suffix}")
        assert (written.status, written.out) == (0, "")
        assert Path(f"rows.{suffix}").read_text() == run(*command, "--format", form).out
    header, *rows = csv.reader(io.StringIO(Path("rows.csv").read_text()))
    assert len(json.loads(Path("rows.json").read_text())) == len(rows)
    assert run(*command, "-o", "rows.parquet").status == 0
    table = pyarrow.parquet.read_table("rows.parquet")
    assert (table.column_names, table.num_rows) == (header, len(rows))
    assert len(Path("rows.txt").read_text().splitlines()) == len(rows) + 1


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["terms", "2p2", "-o", "rows.xls"], "end its name in"),
        (["terms", "2p2", "-o", "rows.csv", "-f", "json"], "does not fit"),
        (["terms", "2p2", "-f", "xls"], "no --format 'xls'"),
        (["terms", "2p2", "-f", "xls", "-o", "rows.csv"], "no --format 'xls'"),
        (["terms", "2p2", "-f", "parquet"], "needs --output"),
        (["terms", "2p9", "-o", "levels.csv"], "too many"),
        (["coverage", "levels.csv", "-o", "./levels.csv"], "being read"),
        (["terms", "--file", "levels.csv", "-o", "levels.csv"], "being read"),
    ],
)
def test_a_refused_output_loses_no_file(arguments, words, run):
    Path("levels.csv").write_text(text := "Configuration,J\n2p2,0\n")
    outcome = run(*arguments)
    assert outcome.status == 2 and words in outcome.err
    assert os.listdir() == ["levels.csv"] and Path("levels.csv").read_text() == text


def test_the_ending_of_the_look_up_table_overrules_its_format(run):
    assert run("subshells", "-f", "csv", "-o", "table.txt").status == 0
    assert Path("table.txt").read_text().startswith("#")


NEW_FORMAT = """
import sys
from termdb.formats import writers

class TsvWriter(writers.Writer):
    name = "tsv"
    endings = (".tsv", ".tab")

    def write(self, sink, columns, rows):
        count = 0
        for row in rows:
            sink.write("\\t".join(map(str, row)) + "\\n")
            count += 1
        return count

writers.WRITERS.append(TsvWriter())
from termdb.cli import run
for command in sys.argv[1:]:
    assert run(command.split()) == 0
"""


def test_a_writer_in_the_registry_needs_nothing_else(run):
    run("add", "2p1")
    commands = ["levels 2p1 -f tsv", "levels 2p1 -o a.tab", "export levels -o b.tsv", "export -h"]
    done = python(NEW_FORMAT, *commands)
    expected = "2p1\t0.5\t1\n2p1\t1.5\t1\n"
    assert done.stdout.startswith(expected) and ".tab" in done.stdout, done.stderr
    assert Path("a.tab").read_text() == Path("b.tsv").read_text() == expected


def redirected_under_cp1252(*arguments):
    environment = {**os.environ, "PYTHONIOENCODING": "cp1252"}
    return subprocess.run([TERMDB, *arguments], capture_output=True, env=environment).stdout


@pytest.mark.parametrize(
    ("form", "expected"),
    [("csv", "⁵S° ø"), ("latex", r"$^5$S$^{\circ}$ ø"), ("json", json.dumps("⁵S° ø"))],
    ids=["csv", "latex", "json"],
)
def test_redirected_rows_are_utf8_whatever_the_console_is(form, expected, run):
    run("db", "init")
    written = redirected_under_cp1252("sql", "SELECT '⁵S° ø' AS text", "--format", form)
    assert expected in written.decode("utf-8")


def test_redirected_problems_keep_their_superscripts_whatever_the_console_is():
    Path("levels.csv").write_text("Configuration,Term,J\n2p2,5S,2\n")
    written = redirected_under_cp1252("coverage", "levels.csv", "--labels", "--format", "csv")
    assert "⁵S" in written.decode("utf-8")


def test_latex_typesets_configurations_terms_and_halves(run):
    row = run("labels", "2p5 3s", "--coupling", "jk", "--j", "2", "-f", "latex").out.splitlines()[4]
    assert row.split(" & ") == [
        r"$\mathrm{2p^{5}\,3s}$",
        r"$\mathrm{2p^{5}({}^{2}P^{\circ}_{3/2})3s}$",
        r"$\mathrm{{}^{2}[3/2]^{\circ}}$",
        "$2$",
        r"$1.5000$ \\",
    ]
    assert r"$\mathrm{{}^{4}S^{\circ}}$ & $0$ & $3/2$" in run("terms", "2p3", "-f", "latex").out


def test_latex_escapes_a_users_text(stored, run):
    shown = run("collections", "-f", "latex").out
    assert r"\textbackslash{}input\{/etc/passwd\} 50\% \& \$x\_1" in shown
    assert r"\input" not in shown


def test_every_commands_latex_compiles(stored, run):
    Path("odd.csv").write_text("Configuration,Term,J,Level\n2p2,3P*,0,1_0%\n2p2,\\bye&,1,$\n")
    assert run("load", "odd.csv", "--ion", "C I", "--source", HOSTILE).status == 0
    assert run("export", "observed", "-o", "observed.tex").status == 0
    commands = [[*name.split(), *arguments] for name, arguments in COMMANDS.items()]
    commands += [["labels", "3d3 4f", "--coupling", c, "--j", "8"] for c in ("ls", "lk", "j1j2")]
    commands += [["labels", "5g+4", "--coupling", "jj"], ["terms", "30[25] 31[27]"]]
    commands += [["coverage", "odd.csv", "--labels"], ["show", "[Xe] 4f7 5d 6s2", "f7 g9 h11 i13"]]
    tables = [run(*command, "-f", "latex").out for command in commands]
    assert all(table.startswith(r"\begin{tabular}") for table in tables)
    assert compiles("\n\n".join([*tables, Path("observed.tex").read_text()]))
