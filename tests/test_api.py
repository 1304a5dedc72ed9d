"""The public names: each can be imported from `termdb`, and each is documented."""

import ast
import subprocess
import sys
from collections import defaultdict

import griffe
import pytest

import termdb
from tests.helpers import ROOT
from tools import api_reference, public_api


@pytest.fixture(scope="module")
def public():
    return public_api.everything()


def classes_in(annotation, followed=()):
    """Yield the paths of termdb's classes in an annotation, also of those behind a type alias."""
    if not isinstance(annotation, griffe.Expr):
        return
    for part in annotation.iterate(flat=True):
        if isinstance(part, griffe.ExprName) and part.canonical_path.startswith("termdb."):
            found = public_api.definition_of(part.canonical_path)
            if found.is_class:
                yield found.path
            elif found.is_attribute and found.path not in followed:
                yield from classes_in(found.value, (*followed, found.path))


def result_annotations(definition):
    """Yield the type of what a function returns, or those of a class's attributes and items."""
    if definition.is_function:
        yield definition.returns
    elif definition.is_attribute:
        yield definition.annotation
    elif definition.is_class:
        for name in [*public_api.documented(definition, "attributes"), "__iter__", "__getitem__"]:
            if name in definition.all_members:
                yield from result_annotations(definition.all_members[name])


def test_every_class_that_is_returned_is_public(public):
    offered = {name.definition.path for name in public}
    returned = {}
    for name in public:
        for annotation in result_annotations(name.definition):
            returned |= dict.fromkeys(classes_in(annotation), name.path)
    assert public_api.definition_of("termdb.api.Database").path in returned
    assert {path: source for path, source in returned.items() if path not in offered} == {}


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


def test_every_public_name_has_a_docstring(public):
    assert [name.path for name in public if not public_api.docstring_text(name.definition)] == []


def test_the_documented_parameters_are_those_of_the_signature(public):
    wrong = {}
    for name in public:
        definition = name.definition
        described = public_api.documented(definition, "parameters")
        # A class has Parameters only if users build it. A record lists Attributes instead.
        if definition.is_function or (definition.is_class and described):
            actual = [parameter.name for parameter in public_api.parameters(definition)]
            if described != actual:
                wrong[name.path] = f"documents {described}, but takes {actual}"
    assert wrong == {}


def test_the_documented_attributes_exist(public):
    absent = []
    for name in public:
        for attribute in public_api.documented(name.definition, "attributes"):
            if attribute not in name.definition.all_members:
                absent.append(f"{name.path}.{attribute}")
    assert absent == []


def test_every_function_and_method_says_what_it_returns(public):
    silent = []
    for name in public:
        definition = name.definition
        if definition.is_function and not public_api.is_property(definition):
            kinds = {section.kind.value for section in public_api.sections(definition)}
            if str(definition.returns) != "None" and not kinds & {"returns", "yields"}:
                silent.append(name.path)
    assert silent == []


def test_every_public_function_has_an_example(public):
    lacking = []
    for name in public:
        definition = name.definition
        if definition.is_function and definition.parent.is_module:
            examples = public_api.docstring_text(definition).partition("Examples\n--------\n")[2]
            if ">>> " not in examples:
                lacking.append(name.path)
    assert lacking == []


def type_names(module):
    """Yield the names of a module's classes and type aliases, with no leading underscore."""
    for statement in module.body:
        if isinstance(statement, ast.ClassDef):
            yield statement.name.lstrip("_")
        elif isinstance(statement, ast.Assign | ast.AnnAssign):
            target = statement.targets[0] if isinstance(statement, ast.Assign) else statement.target
            name = getattr(target, "id", "").lstrip("_")
            # A type variable is local to the signatures that use it.
            is_variable = statement.value and ast.unparse(statement.value).startswith("TypeVar(")
            if name[:1].isupper() and not name.isupper() and not is_variable:
                yield name


def test_no_type_name_is_defined_twice():
    files = defaultdict(list)
    for path in sorted((ROOT / "termdb").rglob("*.py")):
        for name in type_names(ast.parse(path.read_text(encoding="utf-8"))):
            files[name].append(str(path.relative_to(ROOT)))
    assert files["Table"] == ["termdb/common/table.py"] and files["Progress"]
    assert {name: paths for name, paths in files.items() if len(paths) > 1} == {}


def test_the_reference_is_current():
    is_current = api_reference.PAGE.read_text(encoding="utf-8") == api_reference.render()
    assert is_current, "docs/api.md is out of date: run `make docs`"
