"""The public names: each can be imported from `termdb`, and each is documented."""

import subprocess
import sys

import pytest

import termdb
from tools import public_api


@pytest.fixture(scope="module")
def public():
    return public_api.everything()


def test_type_checkers_and_python_see_the_same_names(public):
    listed = [name for name in public if name.path == f"termdb.{name.definition.name}"]
    assert sorted(name.definition.name for name in listed) == termdb.__all__
    for name in listed:
        found = getattr(termdb, name.definition.name)
        assert f"{found.__module__}.{found.__name__}" == name.definition.path
    assert set(termdb.__all__) <= set(dir(termdb))
    with pytest.raises(AttributeError, match="no attribute 'Modle'"):
        termdb.Modle  # noqa: B018


def test_only_a_name_that_needs_sqlalchemy_imports_it():
    program = """
import sys, termdb
print("numpy" in sys.modules)
termdb.compute("3d5").terms, termdb.Levels, termdb.Labels, termdb.Ion, termdb.connect
print("sqlalchemy" in sys.modules)
termdb.Database
print("sqlalchemy" in sys.modules)
"""
    printed = subprocess.check_output([sys.executable, "-c", program], text=True)
    assert printed.split() == ["False", "False", "True"]
