"""A program written for one release works in every later one."""

import ast
import importlib
import subprocess
import sys

import pytest

from public_data import ROOT
from surface import MODULES, pinned, surface


def missing(wanted, found):
    gone = {owner: items - found[owner] for owner, items in wanted.items() if owner in found}
    return {owner: items for owner, items in gone.items() if items} | dict.fromkeys(wanted.keys() - found)


def test_nothing_public_has_gone_or_changed():
    assert not missing(pinned(), surface()), "Programs depend on these. Put them back."


def test_nothing_has_become_public_by_accident():
    assert not missing(surface(), pinned()), "Make these private, or run tests/surface.py to promise them."


def test_importing_the_package_is_enough_to_reach_the_modules_that_the_manual_names():
    names = "floorshift.spaces.Real, floorshift.study.compare, floorshift.layout.summed"
    code = f"import floorshift; assert 'read' in dir(floorshift); {names}"
    subprocess.run([sys.executable, "-c", code], check=True)


@pytest.mark.parametrize("folder", ["plugins", "examples"])
def test_the_plugins_and_the_examples_import_only_public_names(folder):
    used = set()
    for path in (ROOT / folder).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            # The example plants are written by the code that writes the template.
            if isinstance(node, ast.ImportFrom) and path.name != "make_workbooks.py":
                used |= {(node.module, alias.name) for alias in node.names}
            elif isinstance(node, ast.Attribute) and ast.unparse(node.value) == "floorshift":
                used.add(("floorshift", node.attr))
    public = {(module, name) for module in MODULES for name in importlib.import_module(module).__all__}
    ours = {(module, name) for module, name in used if module.partition(".")[0] == "floorshift"}
    assert ours
    assert ours <= public
