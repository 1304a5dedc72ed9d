import os
import pty
import subprocess

import pytest

import termdb
from tests.helpers import TERMDB, finish, python, raw, start

HEAVY = ("sqlalchemy", "alembic", "pandas", "matplotlib", "sympy", "dask", "psycopg", "mendeleev")


@pytest.mark.parametrize(
    "arguments",
    [
        ["--help"],
        ["--version"],
        ["terms", "3d5"],
        ["show", "2*2"],
        ["lines", "2s", "2p"],
        ["cumulants", "f3"],
    ],
)
def test_look_ups_without_a_database_import_nothing_heavy(arguments):
    code = f"""if True:
        import sys, termdb, termdb.cli
        termdb.compute("3d5").n_terms
        print(termdb.cli.run(sys.argv[1:]), [name for name in {HEAVY} if name in sys.modules])"""
    assert python(code, *arguments).stdout.endswith("0 []\n")


@pytest.mark.parametrize(
    ("module", "extra", "arguments"),
    [
        ("psycopg", "postgres", ["list", "--db", "postgresql:///x?host=/nonexistent"]),
        ("mendeleev", "ions", ["add", "--ion", "Fe"]),
        ("matplotlib", "plot", ["plot", "terms", "f3", "-o", "x.png"]),
        ("sympy", "symbolic", ["formula", "--electrons", "2"]),
        ("pyarrow", "files", ["subshells", "-o", "x.parquet"]),
        ("distributed", "cluster", ["add", "2p1", "--scheduler", "inproc://none"]),
    ],
)
def test_a_missing_extra_is_named(module, extra, arguments, tmp_path):
    code = f"import sys; sys.modules[{module!r}] = None; from termdb.cli import main; main()"
    outcome = python(code, *arguments)
    assert outcome.returncode == 2 and f"termdb[{extra}]" in outcome.stderr
    assert os.listdir(tmp_path) == []


@pytest.mark.parametrize(
    ("command", "words"),
    [
        ("terms 3d11 2p1 3j1", "2 entries"),
        ("terms", "CONFIG"),
        ("terms 2p1 --format xml", "xml"),
        ("terms d2.f1 --seniority", "one open subshell"),
        ("levels 3*2 --jj", "superconfiguration"),
        ("levels g9.h11.i13.k15.l17 --jj", "100,000"),
        ("cumulants f3 --order 101", "101"),
        ("moments f3 --order 1", "order 1"),
        ("projections z41 --method bell", "too long"),
        ("lines 2p2 2p3", "2 electrons"),
        ("lines 2s 2p --multipole E1,X3", "X3"),
        ("lines 2s 2p --multipole E51", "rank 50"),
        ("lines 2s 2p --estimator magic", "magic"),
        ("lines 2s 2p --estimator bauche --order 2", "no order"),
        ("series f3 --order 51", "order 51"),
        ("series f3 --order 0", "order 0"),
        ("series s1.s1 --order 2", "variance is zero"),
        ("series f3 --order 2 --errors --areas", "only one"),
        ("formula --electrons 0", "0 electrons"),
        ("formula --electrons 90 --order 60", "too long"),
        ("shell 7/3 1/2 2", "JU is 7/3"),
        ("shell 1 -1/2 2", "JV is -1/2"),
        ("shell 1e999999999 0 2", "not a number"),
        ("shell 3/2 0 5", "0 to 4"),
        ("shell 999 999 100000", "10^150"),
        ("subshells --max-l 99", "99"),
        ("plot series f3 --ms 1 -o x.png", "M_S = 1"),
        ("plot terms f3 -o x.bmp", ".png"),
        ("show 8*20.9*20", "5,000,000"),
        ("add", "say what to add"),
        ("add 2p1 3d11 --ion Xx", "Xx"),
        ("add 8*20.9*20", "--force"),
        ("add 200*3 --dry-run", "500,000,000 rows"),
        ("add 2p1 --cumulant-order 102", "102"),
        ("add 2p1 --collection=", "empty"),
        ("add 2p1 --excite 1", "--max-n"),
        ("add 2p1 --max-n 3", "--excite"),
        ("add 2p1 --excite 1 --max-n 3 --from 2p6", "2p6"),
        ("add 2p1 --jobs 0", "jobs"),
        ("add --file nowhere.txt", "nowhere.txt"),
        ("list --parity up", "even or odd"),
        ("list --term 4J", "J"),
        ("export nothing -o x.csv", "no view"),
        ("export terms -o x.xls", ".parquet"),
        ("db grant someone", "--read or --write"),
    ],
)
def test_bad_input_exits_2_names_its_cause_and_writes_nothing(command, words, run, tmp_path):
    outcome = run(*command.split())
    assert (outcome.status, outcome.out) == (2, "") and words in outcome.err
    assert os.listdir(tmp_path) == []


def test_a_database_that_fails_exits_1_and_is_left_as_it_was(run, tmp_path):
    notes = tmp_path / "notes.txt"
    notes.write_text("not a database\n" * 100)
    for db, words in (
        (notes, "not a database"),
        (tmp_path, "is a folder"),
        (f"postgresql://lab@/x?host={tmp_path}", "cannot connect"),
    ):
        for command in (["add", "2p1"], ["terms", "2p1"], ["db", "upgrade"]):
            outcome = run(*command, "--db", db)
            assert outcome.status == 1 and words in outcome.err and outcome.err.count("\n") == 1
    assert "no folder" in run("add", "2p1", "--db", tmp_path / "no" / "t.sqlite").err
    assert notes.read_text() == "not a database\n" * 100 and os.listdir(tmp_path) == ["notes.txt"]


def test_the_database_is_the_option_then_the_variable_then_the_default(run, monkeypatch):
    run("add", "2p1")
    monkeypatch.setenv("TERMDB_URL", "sqlite:///variable.sqlite")
    run("add", "2p2")
    run("add", "2p3", "--db", "option.sqlite")
    stored = [
        raw(f"{name}.sqlite", "SELECT configuration FROM termdb_configurations")
        for name in ("termdb", "variable", "option")
    ]
    assert stored == [[("2p1",)], [("2p2",)], [("2p3",)]]


def test_a_dry_run_counts_what_is_new(db, run):
    run("add", "2p2", "--db", db)
    assert (
        "add 2 configurations; 1 configuration was already stored"
        in run("add", "2*2", "--dry-run", "--db", db).out
    )
    assert run("db", "status", "-f", "json", "--db", db).rows[0]["configurations"] == 1
    assert run("add", "8*20 9*20", "--dry-run", "--force", "--db", db).status == 0


def test_a_subconfiguration_has_its_own_levels_and_its_parents_terms(run):
    levels = run("levels", "2p+2 2p-1", "-f", "json")
    assert [tuple(row.values()) for row in levels.rows] == [
        ("2p-1 2p+2", j, 1) for j in (0.5, 1.5, 2.5)
    ]
    terms = run("terms", "2p+2 2p-1", "-f", "json")
    assert {row["configuration"] for row in terms.rows} == {"2p3"}
    assert levels.err == "" and "parent, 2p3" in terms.err


@pytest.mark.parametrize(
    ("command", "header"),
    [
        ("terms d3 --seniority", "configuration,term,l,s,multiplicity,n_terms,seniority"),
        ("levels 2p3 --jj", "configuration,j,n_levels,subconfiguration"),
        ("projections d3 --method bell", "configuration,ml,ms,n_states"),
        ("moments d3", "configuration,order_l,order_s,value,exact"),
        ("lines d3 d3", "configuration_a,configuration_b,multipole,n_lines,n_multiplets,estimate"),
        ("subshells", "l,n_electrons,n_states,n_terms,n_levels,kappa2_j,kappa4_j,kappa6_j"),
        ("series f3 --order 2", "ml,ms,n_states,estimate"),
        ("series f3 --order 2 --errors", "order,abs_error,rel_error"),
        ("series f3 --order 2 --areas", "ms,n_states,estimate"),
        ("series f3 --order 2 --weyl-paldus", "ms,n_states,estimate,weyl_paldus"),
        ("series f3 --order 2 --coefficients", "order_l,order_s,value"),
        ("series f3 --order 2 --terms", "term,l,s,multiplicity,n_terms,estimate"),
        ("series f3 --order 2 --moments", "order_l,order_s,value,exact"),
        ("formula --electrons 2 --latex", "order_l,order_s,formula"),
        ("shell 7/2 1/2 4", "ju,jv,n_multiplets"),
    ],
)
def test_each_command_has_its_columns_in_every_format(command, header, run):
    lines = run(*command.split(), "--format", "csv").out.splitlines()
    rows = run(*command.split(), "--format", "json", "--db", "absent.sqlite").rows
    assert lines[0] == ",".join(rows[0]) == header and len(lines) - 1 == len(rows)
    assert len(run(*command.split()).out.splitlines()) > 2


def test_the_series_says_which_order_is_best(run):
    errors = run("series", "f3", "--order", 12, "--errors", "-f", "json")
    best = min(errors.rows, key=lambda row: row["abs_error"])["order"]
    assert errors.err.startswith("warning") and f"smallest at order {best}" in errors.err
    assert run("series", "f3", "--order", best).err.startswith("note")


def test_a_wide_grid_fits_the_terminal_and_keeps_every_digit(run):
    shown = run("terms", "f7 g9 h11 i13").out
    assert max(map(len, shown.splitlines())) <= 80
    assert {str(q) for q in termdb.compute("f7 g9 h11 i13").terms.values()} <= set(shown.split())


def test_a_pipe_into_head_is_quiet():
    outcome = subprocess.run(
        [
            "bash",
            "-c",
            f"'{TERMDB}' projections f7.g9.h11.i13 -f csv | head -1; exit ${{PIPESTATUS[0]}}",
        ],
        capture_output=True,
        text=True,
    )
    assert (outcome.stdout, outcome.stderr) == ("configuration,ml,ms,n_states\n", "")
    assert outcome.returncode == 141


def test_a_terminal_without_unicode_gets_ascii():
    outcome = finish(start("terms", "2p3", env={**os.environ, "PYTHONIOENCODING": "ascii"}))
    assert "Hund's term 4S*" in outcome.stdout


def test_on_a_terminal_a_long_message_breaks_between_words():
    screen, terminal = pty.openpty()
    finish(start("model", "3p6", "3s2 3p5 3d", stderr=terminal))
    lines = os.read(screen, 65536).decode().splitlines()
    os.close(screen), os.close(terminal)
    assert len(lines) > 1 and max(map(len, lines)) <= 80
    assert " ".join(lines).split() == finish(start("model", "3p6", "3s2 3p5 3d")).stderr.split()


def test_progress_shows_on_a_terminal_only():
    screen, terminal = pty.openpty()
    assert (
        finish(start("add", "3*4", stderr=terminal, env={**os.environ, "TERM": "xterm"})).returncode
        == 0
    )
    assert b"adding" in os.read(screen, 65536)
    os.close(screen), os.close(terminal)
    piped = finish(start("add", "3*5"))
    assert piped.stdout == "" and piped.stderr.startswith("added") and piped.stderr.count("\n") == 1


@pytest.mark.parametrize("words", [[], ["model"], ["db", "copy"]])
def test_help_is_a_command_too(words, run):
    shown = run("help", *words)
    assert (shown.status, shown.out) == (0, run(*words, "--help").out) and "Usage" in shown.out


@pytest.mark.parametrize(
    ("typed", "offered"),
    [
        ("mo", "moments model"),
        ("db ve", "verify"),
        ("model --par", "--parity"),
        ("terms --format j", "json"),
        ("coverage --reader chi", "chianti"),
        ("export cum", "cumulants"),
        ("list --parity ''", "even odd"),
    ],
)
def test_bash_completes_commands_options_and_values(typed, offered):
    script = f"""
        eval "$('{TERMDB}' --show-completion)"
        COMP_WORDS=(termdb {typed}); COMP_CWORD=$((${{#COMP_WORDS[@]}} - 1))
        _termdb_completion '{TERMDB}'; echo "${{COMPREPLY[*]}}"
    """
    done = subprocess.run(["bash", "-c", script], capture_output=True, text=True)
    assert (done.stdout.strip(), done.stderr) == (offered, "")
