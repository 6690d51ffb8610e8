"""What is public is what the manual shows, and it changes only on purpose."""

import ast
import importlib
import re
import subprocess
import sys

import pytest

from floorshift.engine.recipe import SLOTS
from public_data import ROOT
from surface import MODULES, bare, pinned, surface


def shown():
    """Each word that the manual sets as code."""
    pages = [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]
    text = "\n".join(page.read_text("utf-8") for page in pages if page.stem != "benchmarks")
    code = " ".join(re.findall(r"```.*?```|`[^`]+`", text, re.DOTALL))
    code = code.replace("floorshift_<slot>", " ".join(f"floorshift_{slot}" for slot in SLOTS))
    return {*re.findall(r"[\w-]+", code), *re.findall(r"\w+", code)}


def test_the_list_of_what_is_public_is_up_to_date():
    assert surface() == pinned(), (
        "If that is meant, run tests/surface.py, and put any break in the changelog."
    )


def test_each_promised_name_is_in_some_page():
    words, unshown = shown(), []
    for owner, items in pinned().items():
        # An argument that has a place is promised by that, and not by its name.
        names = [bare(item) for item in items if item[0] != "*" and not item[0].isdigit()]
        own = re.split(r"[ .]", owner.removesuffix("()"))[-1]
        unshown += [f"{owner}: {name}" for name in (own, *names) if name not in words]
    assert unshown == [], "Document these, or withdraw them in tests/surface.py."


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
