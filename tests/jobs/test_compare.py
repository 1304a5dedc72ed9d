"""`compare` and `diagram` as a user calls them: their inputs, summaries, notes and pictures."""

import csv
import io
import math
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from xml.etree import ElementTree

import pandas
import pytest
from matplotlib.figure import Figure

import termdb
from termdb import plots

HEADING = "Configuration,Term,J,Energy (cm-1)\n"
OBSERVED = HEADING + (
    "2s2.2p2,3P,0,0\n2s2.2p2,3P,1,113\n2s2.2p2,3P,2,306\n2s2.2p2,1D,2,20273\n2s.2p3,5S*,2,60325\n"
)
CALCULATED = HEADING + "2p2,3P,0,0\n2p2,3P,1,116\n2p2,3P,2,310\n2p2,1D,2,20973\n2p2,1S,0,44000\n"
TWO_IONS = "ion,Configuration,J,Energy (cm-1)\nC II,2p,1/2,0\nC II,2p,3/2,63\nN III,2p,3/2,174\n"


@pytest.fixture(autouse=True)
def files(private_surroundings):
    Path("o_iii.csv").write_text(OBSERVED)
    Path("theory.csv").write_text(CALCULATED)


def write(name, text):
    Path(name).write_text(text)
    return name


def test_the_rows_have_both_labels_and_b_minus_a(run):
    result = run("compare", "o_iii.csv", "theory.csv", "--format", "csv")
    assert result.out.splitlines() == [
        "ion,configuration,j,line_a,line_b,label_a,label_b,energy_a,energy_b,difference,matched_by",
        "O III,1s2 2s2 2p2,0.0,2,2,2s2.2p2 3P,2p2 3P,0.0,0.0,0.0,label",
        "O III,1s2 2s2 2p2,1.0,3,3,2s2.2p2 3P,2p2 3P,113.0,116.0,3.0,label",
        "O III,1s2 2s2 2p2,2.0,4,4,2s2.2p2 3P,2p2 3P,306.0,310.0,4.0,label",
        "O III,1s2 2s2 2p2,2.0,5,5,2s2.2p2 1D,2p2 1D,20273.0,20973.0,700.0,label",
        "O III,1s2 2s2 2p2,0.0,,6,,2p2 1S,,44000.0,,",
        "O III,1s2 2s1 2p3,2.0,6,,2s.2p3 5S*,,60325.0,,,",
    ]
    assert "theory.csv names no ion, so it is taken to hold O III" in result.err


def test_the_summary_has_a_row_for_each_configuration(run):
    result = run("compare", "theory.csv", "o_iii.csv", "--summary", "--format", "csv")
    ground, excited = csv.DictReader(io.StringIO(result.out))
    counts = ["n_label", "n_order", "n_energy", "n_only_a", "n_only_b"]
    assert [ground[name] for name in counts] == ["4", "0", "0", "1", "0"]
    assert [excited[name] for name in counts] == ["0", "0", "0", "0", "1"]
    assert float(ground["mean_difference"]) == -707 / 4
    assert float(ground["rms_difference"]) == pytest.approx(math.sqrt((9 + 16 + 700**2) / 4))
    assert (ground["outlier_difference"], ground["outlier_line_a"]) == ("-700.0", "5")
    assert excited["mean_difference"] == ""


def test_people_get_the_summary_first_and_a_guess_is_marked(run):
    write("bare.csv", "Configuration,J,Energy (cm-1)\n2p2,2,20000\n2p2,1,100\n")
    text = run("compare", "o_iii.csv", "bare.csv").out
    assert "2 pairs (0 by label, 1 by order, 1 guessed from energy); 3 levels only in A" in text
    assert text.index("r.m.s.") < text.index("worst outliers") < text.index("all levels")
    assert "-273.000  energy (guess)" in text


def test_stored_lists_come_first_and_may_be_earlier_versions(run, db):
    run("load", "o_iii.csv", "--source", "lab", "--db", db)
    mixed = termdb.compare("theory.csv", source="lab", db=db)
    assert (mixed.name_a, mixed.name_b) == ("lab", "theory.csv")
    assert mixed.table().rows == termdb.compare("o_iii.csv", "theory.csv").table().rows

    run("load", "theory.csv", "--ion", "O III", "--source", "lab", "--replace", "--db", db)
    with termdb.connect(db) as database:
        versions = termdb.compare(source=["lab@1", "lab"], db=database)
        assert len(termdb.diagram(source="lab@1", db=database).columns) == 2
    assert versions.table().rows == mixed.table().rows
    absent = run("compare", "--source", "lab", "--source", "nist", "--db", db)
    assert absent.status and "nist" in absent.err


def test_files_alone_make_no_database(run):
    assert run("compare", "o_iii.csv", "theory.csv").status == 0
    assert not Path("termdb.sqlite").exists()


def test_every_ion_that_both_lists_have_is_compared():
    write("a.csv", TWO_IONS + "O IV,2p,1/2,0\n")
    write("b.csv", TWO_IONS.replace("174", "175"))
    comparison = termdb.compare("a.csv", "b.csv")
    assert [(row[0], row[9]) for row in comparison.table()] == [
        ("C II", 0),
        ("C II", 0),
        ("N III", 1),
    ]
    assert comparison.notes == ["not compared, since only a.csv has levels of it: O IV"]
    assert list(termdb.compare("a.csv", "b.csv", ion="N III").pairs) == ["N III"]
    legend = plots.plot_comparison(comparison, Figure().subplots()).get_legend()
    assert [text.get_text() for text in legend.get_texts()][:2] == ["C II", "N III"]


def test_a_data_frame_is_a_list():
    frame = pandas.read_csv("theory.csv")
    assert termdb.compare("o_iii.csv", frame).totals().n_label == 4


def test_an_unknown_unit_is_an_error_that_names_the_option(run, db):
    write("bare.csv", "Configuration,Term,J,Energy\n2p2,1D,2,2.5\n")
    result = run("compare", "o_iii.csv", "bare.csv")
    assert result.status == 2 and "bare.csv does not say the unit" in result.err
    assert "--unit" in result.err and not result.out
    with pytest.raises(termdb.InputError, match="give unit="):
        termdb.diagram("bare.csv", ion="O III")

    run("load", "bare.csv", "--ion", "O III", "--db", db)
    for comparison in (
        termdb.compare("bare.csv", "o_iii.csv", "O III", "eV"),
        termdb.compare("o_iii.csv", unit="eV", source="bare.csv", db=db),
    ):
        assert comparison.totals().mean_difference == pytest.approx(20273 - 2.5 * 8065.543937)
        assert comparison.notes == []


def test_a_unit_that_no_list_needs_is_reported():
    notes = termdb.compare("o_iii.csv", "o_iii.csv", unit="eV").notes
    assert notes == ["o_iii.csv: unit= gives eV, but the list states cm-1, which is kept"]


def test_file_options_can_describe_one_list_alone(run):
    write("odd.csv", "Configuration,spin,height\n2p2,1,120\n")
    options = ["--columns", "j=spin,energy=height", "--unit", "cm-1", "--format", "csv"]
    assert run("compare", "o_iii.csv", "odd.csv", *options).status == 2
    result = run("compare", "o_iii.csv", "odd.csv", *options, "--options-for", "b")
    assert "113.0,120.0,7.0,order" in result.out


def test_an_invalid_row_stops_the_comparison_unless_it_is_skipped(run):
    write("bad.csv", CALCULATED + "2p7,1S,0,5\n")
    assert run("compare", "o_iii.csv", "bad.csv").status == 2
    result = run("compare", "o_iii.csv", "bad.csv", "--skip-invalid")
    assert result.status == 0 and "skipped bad.csv: line 7" in result.err


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ("2p2,3P,0,500\n2p2,1D,2,29000\n", "the zeros of energy differ"),
        ("2p2,3P,0,-113\n2p2,3P,1,0\n", "the zeros of energy differ"),
        ("2p2,3P,1,1113\n2p2,3P,2,1307\n2p2,1D,2,21275\n", "the zeros of energy may differ"),
        ("2p2,3P,0,0\n2p2,3P,1,1113\n2p2,3P,2,1306\n2p2,1D,2,21273\n", None),
        ("2p2,3P,1,116\n2p2,3P,2,310\n2p2,1D,2,20973\n", None),
    ],
)
def test_zeros_of_energy_that_differ_are_noted(rows, expected):
    notes = termdb.compare("o_iii.csv", write("b.csv", HEADING + rows), "O III").notes
    assert [note.split(": ")[1] for note in notes] == ([expected] if expected else [])


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("compare o_iii.csv", "needs two lists, not 1"),
        ("compare o_iii.csv theory.csv --source lab", "needs two lists, not 3"),
        ("compare - -", "standard input"),
        ("compare theory.csv theory.csv", "give --ion"),
        ("compare theory.csv ions.csv", "give --ion"),
        ("compare o_iii.csv ions.csv", "no ion in common: o_iii.csv holds O III"),
        ("compare o_iii.csv theory.csv --plot out.gif", ".png"),
        ("compare o_iii.csv theory.csv --options-for c", "takes a or b"),
        ("compare o_iii.csv theory.csv --unit K", "more than one unit"),
        ("compare o_iii.csv theory.csv -o theory.csv", "would replace theory.csv"),
        ("compare --source a --source b --sheet 2", "does not apply to a stored list"),
        ("compare o_iii.csv huge.csv", "line 2: 1.7e308 is over 1e+15 cm-1"),
        ("diagram -o out.png", "either a file or --source"),
        ("diagram ions.csv -o out.png", "give --ion"),
        ("diagram o_iii.csv -o out.png --max-energy -1", "raise --max-energy"),
    ],
)
def test_bad_input_gets_a_clear_error(run, arguments, words):
    write("ions.csv", TWO_IONS)
    write("huge.csv", HEADING + "2p2,3P,0,1.7e308\n")
    result = run(*arguments.split())
    assert (result.status, result.out) == (2, "") and words in result.err
    assert not list(Path().glob("out.*"))


def test_the_plot_has_a_point_for_each_difference():
    ax = plots.plot_comparison(termdb.compare("o_iii.csv", "theory.csv"), Figure().subplots())
    [points] = [line for line in ax.lines if line.get_marker() == "o"]
    assert points.get_xydata().tolist() == [[0, 0], [113, 3], [306, 4], [20273, 700]]
    assert ax.texts[0].get_text() == "¹D₂"


def test_the_diagram_keeps_the_parities_apart_and_counts_what_is_missing():
    write("o_iii.csv", OBSERVED + "2p4,3P,2,283760\n2p4,3P,1,\n")
    diagram = termdb.diagram("o_iii.csv")
    assert diagram.notes == ["o_iii.csv: 1 level with no energy not drawn"]
    ax = plots.plot_diagram(diagram, Figure().subplots())
    assert [label.get_text() for label in ax.get_xticklabels()] == ["2s² 2p²", "2p⁴", "2s 2p³"]
    # p2 and p4 have 5 levels each, and s p3 has 10.
    assert [label.get_text() for label in ax.child_axes[0].get_xticklabels()] == ["1", "3", "9"]
    heights = [[line[0][1] for line in column.get_segments()] for column in ax.collections]
    assert heights == [[0, 113, 306, 20273], [283760], [60325]]


def test_a_column_is_named_without_a_shared_core_that_lies_outside_its_open_subshell():
    write("ce_ii.csv", HEADING + "4f2 6s,4H,7/2,3854\n4f3,4I*,9/2,38195\n")
    ax = plots.plot_diagram(termdb.diagram("ce_ii.csv"), Figure().subplots())
    assert [label.get_text() for label in ax.get_xticklabels()] == ["4f² 6s", "4f³"]


def test_a_name_stays_text_in_both_pictures(run):
    name = write("o_iii $\\frac{$ <b>\x1b.csv", OBSERVED)
    assert run("compare", name, "theory.csv", "--plot", "a.svg").status == 0
    assert run("diagram", name, "--output", "b.svg").status == 0
    for picture in ("a.svg", "b.svg"):
        ElementTree.parse(picture)
        assert "$\\frac{$ &lt;b&gt; .csv" in Path(picture).read_text(encoding="utf-8")


def test_pictures_drawn_in_threads_are_those_drawn_alone():
    comparison = termdb.compare("o_iii.csv", "theory.csv")
    diagram = termdb.diagram("o_iii.csv")

    def draw(_):
        figure = Figure(figsize=(6, 4), dpi=40)
        left, right = figure.subplots(1, 2)
        plots.plot_comparison(comparison, left)
        plots.plot_diagram(diagram, right)
        picture = io.BytesIO()
        figure.savefig(picture, format="png")
        return picture.getvalue()

    with ThreadPoolExecutor(3) as pool:
        assert set(pool.map(draw, range(3))) == {draw(None)}


def test_notes_speak_of_no_database_and_name_each_line_once(run):
    rows = "2p2,3P,0-2,5+x\n2p2,1D,,20000\n2s2.2p5,2P,1/2,9\n"
    notes = run("compare", "o_iii.csv", write("other.csv", HEADING + rows)).err
    notes += run("compare", "o_iii.csv", write("bare.csv", "Configuration,J\n2p2,1\n")).err
    assert "no J" in notes and "without one" in notes and "no energies" in notes
    assert "stored" not in notes and "termdb_" not in notes
    assert "lines 2, 3, 4 of A; line 2 of B" in notes


def test_an_unknown_offset_is_printed_with_its_own_sign(run):
    Path("o_iii.csv").write_text("Configuration,Term,J,Level (cm-1)\n2p2,3P,1,5+x\n2p2,3P,2,9-y\n")
    printed = run("compare", "o_iii.csv", "o_iii.csv").out
    assert "5.000+x" in printed and "9.000-y" in printed
