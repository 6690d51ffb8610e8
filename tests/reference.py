"""docs/reference.md, made from the docstrings. Run this file to bring it up to date."""

import ast
import inspect
import itertools
import re
import textwrap
from pathlib import Path

import floorshift
from floorshift.study import Study, Trial
from surface import public_names

PAGE = Path(__file__).resolve().parent.parent / "docs" / "reference.md"
CLASSES = {
    floorshift.Problem: "`floorshift.read` and `floorshift.generate` make one, for a floor of locations.",
    floorshift.HallProblem: "They make one for an open floor. Only what differs from `Problem` is listed.",
    floorshift.Result: "`floorshift.solve` returns one for a layout problem.",
    floorshift.Tradeoff: "`floorshift.tradeoff` returns one. Each of its points is a result.",
    floorshift.Outcome: "`floorshift.search` returns one, as does `floorshift.solve` for any other problem.",
    Study: "`floorshift.study.compare` returns one.",
    Trial: "A study has one for each run.",
}
OPENING = """\
# Reference

The attributes and methods of the objects that a program is handed. `help(...)` says the same.

<!-- This page is made by tests/reference.py. Change the docstrings, and run that. -->
"""


def page():
    sections = [OPENING]
    for kind, origin in CLASSES.items():
        sections.append(f"## {kind.__name__}\n\n{origin} {inspect.cleandoc(kind.__doc__)}\n")
        described = descriptions(kind)
        if kind is floorshift.HallProblem:
            described = dict(described.items() - descriptions(floorshift.Problem).items())
        for heading in ("Attribute", "Method"):
            rows = [
                f"| `{name}{_signature(kind, name)}` | {_cell(text)} |\n"
                for name, text in sorted(described.items())
                if bool(_signature(kind, name)) == (heading == "Method")
            ]
            sections += ["".join([f"| {heading} | What it is |\n|---|---|\n", *rows])] * bool(rows)
    return "\n".join(sections)


def descriptions(kind):
    """The docstring of each public name, from the nearest class that gives one, or else ""."""
    found = dict.fromkeys(public_names(kind), "")
    for owner in reversed(kind.__mro__[:-1]):
        if owner.__module__.startswith("floorshift"):
            (definition,) = ast.parse(textwrap.dedent(inspect.getsource(owner))).body
            found |= {name: text for name, text in _docstrings(definition) if text and name in found}
    return found


def _docstrings(definition):
    """Those of methods and properties, and the strings that follow assignments, in `__init__` too."""
    methods = [node for node in definition.body if isinstance(node, ast.FunctionDef)]
    yield from ((method.name, ast.get_docstring(method)) for method in methods)
    for body in (definition.body, *(method.body for method in methods if method.name == "__init__")):
        for statement, following in itertools.pairwise(body):
            match statement, following:
                case ast.Assign(targets=[target]) | ast.AnnAssign(target=target), ast.Expr(
                    ast.Constant(str(text))
                ):
                    for one in getattr(target, "elts", [target]):
                        yield ast.unparse(one).removeprefix("self."), text


def _signature(kind, name):
    if not inspect.isroutine(method := getattr(kind, name, None)) or not callable(method):
        return ""
    arguments = [one for one in inspect.signature(method).parameters.values() if one.name != "self"]
    return str(inspect.Signature([one.replace(annotation=one.empty) for one in arguments]))


def _cell(text):
    return re.sub(r"\s+", " ", text).strip().replace("|", r"\|")


if __name__ == "__main__":
    PAGE.write_text(page(), "utf-8")
    for kind in CLASSES:
        for name in (name for name, text in descriptions(kind).items() if not text):
            print(f"{kind.__name__}.{name} has no docstring.")
