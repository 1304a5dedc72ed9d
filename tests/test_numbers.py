"""Wherever Python's interface takes an integer, it takes NumPy's too, and a float that is whole."""

import inspect
import re
from math import comb
from pathlib import Path

import numpy as np
import pytest
from matplotlib.figure import Figure

import termdb
from termdb import Configuration, Excitation, Subconfiguration, Subshell, Term, plots

F3 = termdb.compute("f3")
MOMENTS = F3.moments(4)


def drawn(plot, *arguments):
    axes = plot("f3", *arguments, ax=Figure().subplots())
    return [(line.get_label(), line.get_xydata().tolist()) for line in axes.lines]


def keyed(n, mapping):
    return {(n(a), n(b)): value for (a, b), value in mapping.items()}


def comparison():
    header = "Configuration,Term,J,Level (cm-1)\n2p2,3P,0,0\n"
    Path("o_iii.csv").write_text(f"{header}2p2,3P,1,113\n2p2,3P,2,306\n")
    Path("o_3.csv").write_text(f"{header}2p2,3P,1,115\n2p2,3P,2,320\n")
    return termdb.compare("o_iii.csv", "o_3.csv")


def is_serving(port):
    termdb.connect().add("2p2")
    with termdb.serve(port=port, background=True) as server:
        return server.port > 0


CALLS = {
    "Comparison.outliers": lambda n: comparison().outliers(most=n(1)),
    "Excitation": lambda n: termdb.excite("2p2", Excitation(n(2), n(4), n(2), ["2p"], n(3))),
    "Label": lambda n: termdb.Label("2p2", "3P", n(2)),
    "Label.parse": lambda n: termdb.Label.parse("2p2", "3P", n(2)),
    "Series": lambda n: termdb.Series(F3, n(3)).coefficients,
    "Series.curve": lambda n: termdb.series("f2", 3).curve(np.arange(3.0), n(1)),
    "Series.moments": lambda n: termdb.series("f3", 3).moments(n(4)),
    "Series.p": lambda n: termdb.series("f2", 3).p(n(2), n(1)),
    "Shell": lambda n: termdb.Shell(n(100), n(2)).capacity,
    "Statistics.cumulant": lambda n: F3.cumulant(n(4), n(2)),
    "Statistics.cumulant_j": lambda n: F3.cumulant_j(n(20)),
    "Statistics.cumulants": lambda n: F3.cumulants(n(30)),
    "Statistics.moment": lambda n: F3.moment(n(40), n(2)),
    "Statistics.moments": lambda n: F3.moments(n(4)),
    "Statistics.p": lambda n: termdb.compute("i12").p(n(-30), n(1)),
    "Statistics.q": lambda n: termdb.compute("[30]4").q(n(100), n(1)),
    "Subconfiguration": lambda n: Subconfiguration(termdb.parse("2p3"), (n(1),)),
    "Subshell": lambda n: Subshell(n(100), n(40), n(100)),
    "Supershell": lambda n: termdb.Supershell([(n(3), n(2)), (n(4), n(0))], n(7)),
    "Term": lambda n: (Term(n(100), n(100)), Term(n(100), n(100)).n_states),
    "check_label": lambda n: termdb.check_label("2p2", "3P", n(100)),
    "cumulants_from_moments": lambda n: termdb.cumulants_from_moments(keyed(n, MOMENTS)),
    "formula": lambda n: termdb.formula(n(2), n(2)),
    "generating_function": lambda n: termdb.generating_function(n(3), n(3), 0.1, 0.2),
    "labels": lambda n: list(termdb.labels("2p2", j=n(2))),
    "lines": lambda n: termdb.lines("3d4", "3d3 4p", order=n(4)).estimate,
    "model": lambda n: termdb.model("4f4", min_j=n(2), max_j=n(100)).n_levels,
    "Model.arrays": lambda n: list(termdb.model("3*2").arrays(min_lines=n(10))),
    "Model.top": lambda n: termdb.model("3*2").top(n(2)).rows,
    "moments_from_cumulants": lambda n: termdb.moments_from_cumulants(keyed(n, F3.cumulants(4))),
    "operation_counts": lambda n: termdb.operation_counts(n(40), n(81)),
    "plot_errors": lambda n: drawn(plots.plot_errors, n(3)),
    "plot_series": lambda n: drawn(plots.plot_series, [n(1), n(2)]),
    "series": lambda n: termdb.series("f3", n(3)).coefficients,
    "serve": lambda n: is_serving(n(0)),
    "shell": lambda n: termdb.shell(n(3), 0.5, n(4)),
    "subshells": lambda n: termdb.subshells(n(2)).rows,
    "weyl_paldus": lambda n: termdb.weyl_paldus(n(40), n(80), n(0)),
}
DATABASE_CALLS = {
    "Database.add": lambda r, n: r.add("3d5", cumulant_order=n(8), jobs=n(1)).already_there,
    "Database.copy": lambda r, n: r.copy(f"{n.__name__}.sqlite", jobs=n(1)).added,
    "Database.find": lambda r, n: list(r.find(electrons=n(5), min_levels=n(30), limit=n(2))),
    "Database.find_rows": lambda r, n: list(r.find_rows(n(5), min_levels=n(30), limit=n(2))),
    "Database.model": lambda r, n: r.model("m", electrons=n(5), min_j=n(1), max_j=n(3)).n_levels,
    "Database.verify": lambda r, n: r.verify(sample=n(2)).configurations,
}
NUMBERS = (np.int8, np.uint8, np.int64, float, np.float32)
RESULTS = {"Levels", "Terms"}  # Only termdb makes these, although they document how.


def converting(number):
    """Each value that the type can hold."""

    def convert(value):
        return value if value < 0 and number is np.uint8 else number(value)

    convert.__name__ = number.__name__
    return convert


@pytest.mark.parametrize("name", CALLS)
def test_numpys_integers_and_whole_floats_count_as_integers(name):
    expected = repr(CALLS[name](int))
    for number in NUMBERS:
        assert repr(CALLS[name](converting(number))) == expected, number
    if not name.startswith("Series."):  # The series is continuous.
        with pytest.raises(termdb.InputError):
            CALLS[name](lambda value: value + 0.25)


def test_the_database_takes_them_too(repo):
    repo.add("3*5", "m")
    for name, call in DATABASE_CALLS.items():
        expected = call(repo, int)
        assert expected, name
        for number in NUMBERS:
            assert repr(call(repo, converting(number))) == repr(expected), (name, number)


def test_a_small_numpy_integer_does_not_overflow():
    subshell = Subshell(None, np.int8(40), np.int8(81))
    assert Configuration((subshell,)).n_states == comb(162, 81)


def test_numpys_integers_among_moments_do_not_overflow():
    kappa = termdb.cumulants_from_moments({(2, 0): np.int64(2**40), (4, 0): np.int64(1)})
    assert kappa[4, 0] == 1 - 3 * 2**80


def public_callables():
    """Yield each public function and class, and each public method, with its name."""
    for module in (termdb, plots):
        for name in module.__all__:
            value = getattr(module, name)
            if name.endswith(("Error", "Warning")):
                continue
            # A class that users build documents its parameters. Only termdb makes the others.
            if not inspect.isclass(value) or "Parameters\n" in value.__doc__:
                yield name, value
            if inspect.isclass(value):
                for method_name, method in inspect.getmembers(value, inspect.isfunction):
                    is_internal = ":meta private:" in (method.__doc__ or "")
                    if not method_name.startswith("_") and not is_internal:
                        yield f"{name}.{method_name}", method


def takes_number(function):
    for name, parameter in inspect.signature(function).parameters.items():
        # `progress` is called with numbers, and `columns` is read as an option's text is.
        is_numeric = re.search(r"\bint\b|Integer|Half|Supports", str(parameter.annotation))
        if is_numeric and name not in ("progress", "columns"):
            return True
    return False


def test_every_function_that_takes_a_number_is_tried():
    found = {name for name, function in public_callables() if takes_number(function)}
    assert {"Excitation", "Subshell", "Term", "shell", "Database.add"} <= found
    assert sorted(found - RESULTS - {*CALLS, *DATABASE_CALLS}) == []
