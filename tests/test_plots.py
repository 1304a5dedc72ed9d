import pytest
from matplotlib.figure import Figure

from termdb import plots
from tests import oracle


@pytest.fixture
def ax():
    return Figure().subplots()


def labels(axis):
    axis.figure.draw_without_rendering()
    return [label.get_text() for label in axis.get_ticklabels()]


def test_the_map_of_terms_shows_the_papers_table_with_half_integer_ticks(ax):
    assert plots.plot_terms("d2 f3", ax) is ax
    assert ax.images[0].get_array().filled(0).tolist() == list(oracle.D2F3.values())
    assert (ax.get_xlabel(), ax.get_ylabel(), labels(ax.yaxis)) == (
        "$L$",
        "$S$",
        ["1/2", "3/2", "5/2"],
    )


def test_the_map_of_projections(ax):
    plots.plot_projections("f3", ax)
    assert ax.images[0].get_array().sum() == 364 and labels(ax.yaxis) == [
        "−3/2",
        "−1/2",
        "1/2",
        "3/2",
    ]


def test_levels_are_bars(ax):
    plots.plot_levels("d3", ax)
    assert {
        round(2 * bar.get_center()[0]): bar.get_height() for bar in ax.patches
    } == oracle.levels([(2, 3)])


def test_series_differ_by_dashes_and_errors_are_the_papers(ax):
    plots.plot_series("f3", (1, 2, 3), log=True, ax=ax)
    assert len({line.get_linestyle() for line in ax.lines}) == 4 and ax.get_yscale() == "log"
    assert ax.lines[-1].get_ydata().tolist() == [
        oracle.projections([(3, 3)])[ml, 1] for ml in range(9)
    ]
    errors = plots.plot_errors("f3", 2, Figure().subplots())
    assert errors.lines[0].get_ydata() == pytest.approx((0.70156, 0.26345), abs=1e-5)


@pytest.mark.parametrize(
    ("kind", "name", "start"),
    [
        ("projections", "p.png", b"\x89PNG"), ("terms", "t.svg", b"<?xml"), ("levels", "l.pdf", b"%PDF"),
        ("series", "s.PNG", b"\x89PNG"), ("errors", "e.pdf", b"%PDF"),
    ],
)  # fmt: skip
def test_the_command_writes_each_kind_and_format(kind, name, start, run, tmp_path):
    assert run("plot", kind, "f3", "-o", name).status == 0
    assert (tmp_path / name).read_bytes().startswith(start)


def test_one_command_redraws_the_paper(run, tmp_path):
    assert run("paper", "out").status == 0
    pictures = {path.stem for path in (tmp_path / "out").glob("*.png")}
    assert pictures == {"f3", "k8", "p3p1", "s1p3d5f7g9", "d2l1"}
    assert "1,0.5,147,149.69" in (tmp_path / "out/areas_f3.csv").read_text()
