"""An export of `energies` to LaTeX is a table for a paper."""

import csv
import re
import subprocess
from pathlib import Path

import pytest

from tests.helpers import program

NEON = """Configuration,Term,J,Level (cm-1),Uncertainty
2s2.2p5,2P*,3/2,0,
2s2.2p4.(3P).3s,4P,5/2,219130.7609,0.0010
2s2.2p4.(3P).3p,4P*,5/2,246 192.4130?,
2s2.2p4.(3P).3d,4D,7/2,[279137.70],
2s2.2p4.(3P).3d,4D,5/2,(279218.6)+x,
2s2.2p4.(3P).3d,4D,3/2,279324.87(12),
"""
LONG_LABEL = (
    "1s2.2s.(2S).2p2.(3P).(4P).3s.(3P).3p2.(3P).(5D).3d2.(3F).(7H)."
    "4s.(6H).4p.(5I*).4d.(4K*).4f.(3L).5g"
)


@pytest.fixture
def table(run):
    """Load a file's text, and return the LaTeX of one of its views."""

    def export(text, ion="Ne II", source="lab", view="energies"):
        Path("in.csv").write_text(text, encoding="utf-8")
        loaded = run("load", "in.csv", "--ion", ion, f"--source={source}", "--replace")
        assert loaded.status == 0, loaded.err
        assert run("export", view, f"--source={source}", "-o", "out.tex").status == 0
        return Path("out.tex").read_text(encoding="utf-8")

    return export


def rows_of(latex):
    """Return the cells of each line of a tabular, without what only aligns them."""
    lines = [line for line in latex.splitlines() if line.endswith(r"\\")]
    bare = [re.sub(r"\\phantom\{.*?\}(?=\$)|\$|\\\\$", "", line) for line in lines]
    return [[cell.strip() for cell in line.split(" & ")] for line in bare]


def test_every_digit_and_mark_is_printed(table):
    latex = table(NEON)
    assert rows_of(latex) == [
        ["Configuration", "Term", "J", "Energy", "Uncertainty"],
        ["", "", "", "(cm^{-1})", "(cm^{-1})"],
        [r"\mathrm{2s^{2}\,2p^{5}}", r"\mathrm{{}^{2}P^{\circ}}", "3/2", "0", ""],
        [
            r"\mathrm{2s^{2}\,2p^{4}({}^{3}P)3s}",
            r"\mathrm{{}^{4}P}",
            "5/2",
            "219130.7609",
            "0.0010",
        ],
        [
            r"\mathrm{2s^{2}\,2p^{4}({}^{3}P)3p}",
            r"\mathrm{{}^{4}P^{\circ}}",
            "5/2",
            "246192.4130{?}",
            "",
        ],
        [r"\mathrm{2s^{2}\,2p^{4}({}^{3}P)3d}", r"\mathrm{{}^{4}D}", "7/2", "[279137.70]", ""],
        ["", "", "5/2", "(279218.6){+}x", ""],
        ["", "", "3/2", "279324.87", "0.12"],
    ]
    assert all(word in latex for word in ("derived", "calculated", "unknown offset", "doubtful"))


@pytest.mark.parametrize(
    ("heading", "energy", "uncertainty", "printed"),
    [
        ("E (eV)", "0.01403", "0.00002", ["113.16", "0.16"]),  # 1 eV is 8065.543937 cm⁻¹.
        ("E (eV)", "27.1687", "0.0010", ["219130.3", "8.1"]),
        ("E (Ry)", "2.0000", "0.0001", ["219470", "11"]),  # 1 Ry is 109737.31568 cm⁻¹.
        ("E (cm-1)", "2.1913076090E+05", "3 GHz", ["219130.76090", "0.10"]),
        ("E (cm-1)", "219130.76090000000012", "5.0", ["219130.76090000000012", "5.0"]),
        ("Energy", "12.500", "0.25", ["12.500", "0.25"]),
    ],
)
def test_a_change_of_unit_adds_no_spurious_digits(table, heading, energy, uncertainty, printed):
    latex = table(f"Configuration,J,{heading},Uncertainty\n2p5,1/2,{energy},{uncertainty}\n")
    assert rows_of(latex)[-1][-2:] == printed
    assert ("cm$^{-1}$" in latex) == (heading != "Energy")


def test_a_column_that_is_empty_or_constant_is_left_out(table):
    rows = "".join(f"2p2,{j},({j}00.5),0.1\n" for j in (1, 2, 0))
    latex = table("Configuration,J,Level (cm-1),Uncertainty\n" + rows, "O III")
    assert rows_of(latex)[0] == ["J", "Energy"] and rows_of(latex)[2] == ["1", "100.5"]
    assert r"All levels have the configuration $\mathrm{2p^{2}}$." in latex
    assert "All energies are calculated." in latex and "uncertainty of $0.1$" in latex


def test_latex_of_observed_does_not_round_energies(table):
    assert "$219130.7609$" in table(NEON, view="observed")


@pytest.mark.parametrize("size", [10, 11, 12])
def test_long_lists_with_long_labels_fit_an_articles_page(table, size):
    hostile = r"\input{x}$&%#_^~--WM中" * 9
    with open("long.csv", "w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file)
        writer.writerow(["Configuration", "Term", "J", "Level (cm-1)", "Uncertainty"])
        for number in range(300):
            label = LONG_LABEL if number % 3 else "2p2<1/2>.2p3<3/2>.3p2<1/2>.3p3<3/2>.3d<5/2>"
            term = hostile if number % 50 == 1 else f"{number % 4 + 2}K"
            energy = f"[{10**8 + number}.123456789]+x?"
            writer.writerow([label, term, "15/2", energy, f"0.{number:09}"])
    long_table = table(Path("long.csv").read_text(encoding="utf-8"), "Ni XIV", hostile)
    assert all(f"{10**8 + number}.123456789" in long_table for number in range(300))
    assert r"\input" not in long_table

    body = long_table + table(NEON)
    document = rf"\documentclass[{size}pt]{{article}}\begin{{document}}{body}\end{{document}}"
    Path("paper.tex").write_text(document, encoding="utf-8")
    command = [program("pdflatex"), "-halt-on-error", "-interaction=nonstopmode", "paper.tex"]
    done = subprocess.run(command, capture_output=True, text=True, errors="replace")
    log = Path("paper.log").read_text(errors="replace")
    assert done.returncode == 0, done.stdout
    assert "Overfull" not in log and "Missing character" not in log
