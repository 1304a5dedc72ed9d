"""Every command that reads a file has the same options for it, and expands its wildcards."""

from pathlib import Path

import pytest
import typer

from termdb.cli.app import build
from tests.test_docs import all_commands

READING_OPTIONS = {"--column", "--columns", "--sheet", "--reader", "--unit"}


def write_levels(name, configuration):
    Path(name).write_text(f"Configuration,J\n{configuration},0\n")


def configurations(outcome):
    return [row["configuration"] for row in outcome.rows]


def test_every_command_that_reads_a_file_has_all_the_options_for_it():
    reading = set()
    for name, command in all_commands(typer.main.get_command(build())):
        options = set()
        for parameter in command.params:
            options.update(parameter.opts)
        if options & {"--file", "file", "files"}:
            reading.add(name)
            assert options >= READING_OPTIONS, name
    assert reading >= {"show", "terms", "labels", "add", "model", "coverage", "load"}


@pytest.mark.parametrize("command", ["terms", "add", "model"])
@pytest.mark.parametrize("option", sorted(READING_OPTIONS))
def test_an_option_for_a_file_is_refused_without_one(command, option, run):
    outcome = run(command, "2p2", option, "x")
    assert outcome.status == 2 and f"{option} says how to read a file" in outcome.err


def test_load_expands_a_wildcard_that_the_shell_has_left(run):
    write_levels("c_i.csv", "2s2 2p2")
    write_levels("o_iii.csv", "2s2 2p2")
    write_levels("n_ii.txt", "2s2 2p2")
    assert run("load", "*.csv").status == 0
    stored = run("sql", "SELECT source, ion FROM termdb_sources ORDER BY ion", "-f", "json")
    assert stored.rows == [
        {"source": "c_i.csv", "ion": "C I"},
        {"source": "o_iii.csv", "ion": "O III"},
    ]


def test_matching_files_are_read_in_the_order_of_their_names(run):
    for name, configuration in (("b.csv", "2p2"), ("a.csv", "3d2"), ("cc.csv", "4f2")):
        write_levels(name, configuration)
    assert configurations(run("show", "--file", "?.csv", "-f", "json")) == ["3d2", "2p2"]


def test_a_superconfiguration_is_never_taken_for_a_wildcard(run):
    write_levels("2x1", "3d2")
    assert sorted(configurations(run("show", "2*1", "-f", "json"))) == ["2p1", "2s1"]


def test_a_file_that_has_a_star_in_its_name_is_read_alone(run):
    write_levels("3P*.csv", "2p2")
    write_levels("3P0.csv", "3d2")
    assert configurations(run("show", "--file", "3P*.csv", "-f", "json")) == ["2p2"]


def test_brackets_in_a_name_are_not_wildcards(run):
    write_levels("[OIII] 1.csv", "2p2")
    write_levels("O 1.csv", "3d2")
    assert configurations(run("show", "--file", "[OIII] *.csv", "-f", "json")) == ["2p2"]


@pytest.mark.parametrize("command", ["load", "coverage", "add --file", "terms --file"])
def test_a_wildcard_that_matches_nothing_is_an_error(command, run):
    outcome = run(*command.split(), "*.csv")
    assert (outcome.status, outcome.err) == (2, "error: no file matches *.csv\n")


def test_a_command_for_one_file_takes_a_wildcard_only_if_it_matches_one(run):
    write_levels("a.csv", "2p2")
    assert set(configurations(run("coverage", "*.csv", "-f", "json"))) == {"2p2"}
    write_levels("b.csv", "3d2")
    outcome = run("coverage", "*.csv")
    assert outcome.status == 2 and "matches 2 files" in outcome.err


def test_output_does_not_replace_a_file_that_a_wildcard_matches(run):
    write_levels("a.csv", "2p2")
    outcome = run("terms", "-o", "a.csv", "--file", "*.csv")
    assert outcome.status == 2 and "being read" in outcome.err
    assert Path("a.csv").read_text() == "Configuration,J\n2p2,0\n"
