"""The source tree's layout: each type name has one meaning, and every package is shipped."""

import ast
import re
import tomllib
from collections import defaultdict
from pathlib import Path

ROOT = Path(__file__).parents[1]
SOURCE = ROOT / "src"

# Among assignments, only a type alias is named in CamelCase. Constants and `T` are all capitals.
CAMEL_CASE = re.compile(r"_?[A-Z]\w*[a-z]\w*")


def type_names(source):
    """Return the names of the classes and type aliases at the top level of a module's source."""
    names = set()
    for statement in ast.parse(source).body:
        match statement:
            case ast.ClassDef(name=name):
                names.add(name)
            case ast.Assign(targets=[ast.Name(id=name)]) | ast.AnnAssign(target=ast.Name(id=name)):
                if CAMEL_CASE.fullmatch(name):
                    names.add(name)
    return names


def test_classes_and_aliases_count_as_type_names_and_constants_do_not():
    source = "class Trade: ...\nRow = tuple\n_Key: TypeAlias = str\nPAGE = 1\nT = TypeVar('T')"
    assert type_names(source) == {"Trade", "Row", "_Key"}


def test_no_type_name_is_defined_in_two_modules():
    modules_by_name = defaultdict(list)
    for module in sorted(SOURCE.rglob("*.py")):
        for name in type_names(module.read_text(encoding="utf-8")):
            modules_by_name[name].append(module.relative_to(SOURCE).as_posix())

    duplicates = {name: modules for name, modules in modules_by_name.items() if len(modules) > 1}
    assert modules_by_name["Ledger"] == ["ledger/ledger.py"]
    assert duplicates == {}


def test_pyproject_lists_exactly_the_packages_in_the_source_tree():
    """A package that is left out works in a checkout, and is missing from the wheel."""
    folders = {module.parent.relative_to(SOURCE) for module in SOURCE.rglob("*.py")}
    packages = {".".join(["exdate", *folder.parts]) for folder in folders}

    pyproject = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    assert set(pyproject["tool"]["setuptools"]["packages"]) == packages
