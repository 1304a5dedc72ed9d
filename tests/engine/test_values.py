"""The engine's values in a DataFrame: they sort."""

import pandas as pd
import pytest

from termdb import Configuration, Subshell, Term

IN_ORDER = ["3d1", "9s1", "10s1", "3d2", "3d1 4s1", "3d1 4p1", "4s2", "3d3"]


def test_configurations_sort_by_electrons_and_then_from_the_inside():
    values = list(map(Configuration.parse, IN_ORDER))
    assert sorted(values[3:] + values[:3]) == values
    assert values[0] <= Configuration.parse("3d") < values[1] and values[4] >= values[3]
    with pytest.raises(TypeError):
        sorted([values[0], "3d1"])


def test_subshells_sort_by_n_l_and_occupation():
    values = [Subshell(*s) for s in [(None, 3, 1), (3, 1, 6), (3, 2, 1), (3, 2, 2), (10, 0, 1)]]
    assert sorted(values[2:] + values[1::-1]) == values


@pytest.mark.parametrize(
    ("kind", "texts"), [(Configuration, IN_ORDER), (Term, ["1S", "3S", "3P", "1D"])]
)
def test_pandas_groups_and_sorts_by_them(kind, texts):
    frame = pd.DataFrame({"key": [kind.parse(text) for text in texts[::-1] * 2], "one": 1})
    sums = frame.groupby("key").one.sum()
    assert [(str(key), n) for key, n in sums.items()] == [(text, 2) for text in texts]
    assert list(map(str, frame.sort_values("key").key[::2])) == texts
