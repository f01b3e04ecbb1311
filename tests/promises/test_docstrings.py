"""Everything public is documented well enough for an editor's hover."""

import dataclasses
import inspect
import re
import typing

import exdate
import pytest
from exdate import events, results

PUBLIC = {
    f"{module.__name__}.{name}": getattr(module, name)
    for module in (exdate, events, results)
    for name in module.__all__
}
CLASSES = {path: value for path, value in PUBLIC.items() if inspect.isclass(value)}


def public_functions():
    """Yield the path and the function of each public function, method and property."""
    for path, value in PUBLIC.items():
        if inspect.isfunction(value):
            yield path, value
    for path, cls in CLASSES.items():
        for name, member in vars(cls).items():
            if isinstance(member, property):
                member = member.fget
            elif isinstance(member, classmethod | staticmethod):
                member = member.__func__
            if inspect.isfunction(member) and not name.startswith("_"):
                yield f"{path}.{name}", member


FUNCTIONS = dict(public_functions())


def own_docstring(cls):
    """Return a class's docstring, unless it is the signature that `dataclass` puts there."""
    docstring = vars(cls).get("__doc__") or ""
    return "" if docstring.startswith(f"{cls.__name__}(") else docstring


def is_named_in(docstring, name):
    """Tell whether a docstring has the name in backquotes, or before the colon of a list item."""
    return bool(re.search(rf"`{name}`|^ +(\w+, )*{name}(, \w+)*:", docstring, re.MULTILINE))


def test_every_public_class_has_a_docstring_of_its_own():
    assert [path for path, cls in CLASSES.items() if not own_docstring(cls)] == []


def test_every_public_function_method_and_property_has_a_docstring():
    assert [path for path, function in FUNCTIONS.items() if not function.__doc__] == []


def test_a_dataclass_documents_each_public_field_that_it_adds():
    undocumented = [
        f"{path}.{field.name}"
        for path, cls in CLASSES.items()
        if dataclasses.is_dataclass(cls)
        for field in dataclasses.fields(cls)
        if field.name in inspect.get_annotations(cls)
        and not field.name.startswith("_")
        and not is_named_in(own_docstring(cls), field.name)
    ]
    assert undocumented == []


def test_a_method_of_the_ledger_documents_each_of_its_arguments():
    undocumented = [
        f"{path}({name})"
        for path, function in FUNCTIONS.items()
        if path.startswith("exdate.Ledger.")
        for name in inspect.signature(function).parameters
        if name not in ("self", "cls") and not is_named_in(function.__doc__, name)
    ]
    assert undocumented == []


@pytest.mark.parametrize("annotated", [CLASSES, FUNCTIONS], ids=["classes", "functions"])
def test_every_public_annotation_can_be_resolved_at_run_time(annotated):
    unresolved = {}
    for path, value in annotated.items():
        try:
            typing.get_type_hints(value)
        except NameError as error:
            unresolved[path] = str(error)
    assert unresolved == {}
