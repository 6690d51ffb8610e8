"""docs/reference.md, made from the docstrings. Run this file to bring it up to date."""

import ast
import inspect
import itertools
import re
import textwrap
from pathlib import Path

import typer.main

import floorshift
from floorshift import cli, layout, study
from floorshift.engine.options import Conditions, Options
from floorshift.files.reading.options import OPTIONS, SWITCHES, flag_for
from floorshift.study import Study, Trial
from floorshift.study.evidence import Contrast, Evidence, Interval
from surface import bare, public_names, surface

PAGE = Path(__file__).resolve().parent.parent / "docs" / "reference.md"
FUNCTIONS = ("read", "read_plan", "generate", "solve", "search", "tradeoff", "write")
EXCEPTIONS = (
    *("InputError", "RulesError", "RecipeError", "UnsuitableError", "CheckpointError", "PluginError"),
    *("PluginWarning", "Interrupted"),
)
CLASSES = {
    floorshift.Problem: "`floorshift.read` and `floorshift.generate` make one, for a floor of locations.",
    floorshift.HallProblem: "This is for an open floor. Only what differs from `Problem` is listed.",
    floorshift.Result: "`floorshift.solve` returns one for a layout problem.",
    floorshift.Tradeoff: "`floorshift.tradeoff` returns one. Each of its points is a result.",
    floorshift.Outcome: "`floorshift.search` returns one, as does `floorshift.solve` for any other problem.",
    Study: "`floorshift.study.compare` returns one.",
    Trial: "A study has one for each run.",
}
SMALL_CLASSES = {
    floorshift: (floorshift.Grid, floorshift.Hall, floorshift.Member, floorshift.Record, floorshift.Recipe),
    layout: (
        *(layout.Pricing, layout.Move, layout.Spacing, layout.Budgets),
        *(layout.Floor, layout.Place, layout.Box, layout.Cell),
    ),
    study: (study.Table, study.Tuning, study.Inspection, study.Fault),
    None: (Evidence, Contrast, Interval),
}
OPENING = """\
# Reference

The functions of `floorshift`, what they raise, and the objects that they return. `help(...)` says the same.

<!-- This page is made by tests/reference.py. Change the docstrings, and run that. -->
"""
CLOSING = """\
The last three are reached from `study.evidence`. For annotations, `floorshift` has `Run`, `Encoding`,
`Genome`, `Population` and `Offer` (what a hook returns), `floorshift.spaces` has `Space`, and
`floorshift.layout` has `Plan`, `Row` (a `Cell` by heading), `Floats` and `Ints`.
"""


def page():
    return "\n".join([OPENING, *_functions(), *_exceptions(), *_classes(), *_small_classes(), CLOSING])


def _functions():
    more = {"read": _read_options, "generate": _generate_flags, "search": _search_options}
    for name in FUNCTIONS:
        yield f"## {name}\n\n`floorshift.{name}{_signature(floorshift, name)}`\n"
        yield f"{inspect.getdoc(getattr(floorshift, name))}\n"
        if name in more:
            yield more[name]()


def _read_options():
    rows, others = [], []
    for name, option in OPTIONS.items():
        if option.panel == "Reading":
            others.append(name)
            continue
        flags = [f"{flag_for(name)} {option.metavar or ''}".strip()]
        if option.kind is bool and name not in SWITCHES:
            flags.append(flag_for(f"no_{name}"))
        rows.append((f"`{name}`", _listed(flags), option.help))
    table = _table(("Option", "Flag", "What it is"), rows)
    return f"{table}\n[File formats](formats.md#options) explains the rest: {_listed(others)}.\n"


def _generate_flags():
    command = typer.main.get_command(cli._application([])).commands["generate"]
    flags = [f"{one.opts[0]} {one.metavar}".strip() for one in command.params]
    return f"`floorshift generate` prints such a problem. Its flags are {_listed(flags)}.\n"


def _search_options():
    described = dict(itertools.chain(*(_docstrings(_definition(kind)) for kind in (Conditions, Options))))
    return _table(
        ("Option", "What it is"), [(f"`{name}`", described[name]) for name in Options.__annotations__]
    )


def _exceptions():
    kinds = [getattr(floorshift, name) for name in EXCEPTIONS]
    rows = [(f"`{kind.__name__}`", f"`{kind.__base__.__name__}`", kind.__doc__) for kind in kinds]
    yield "## Exceptions\n"
    yield _table(("In `floorshift`", "A kind of", "When"), rows)


def _small_classes():
    promised, rows = surface(), []
    for module, kinds in SMALL_CLASSES.items():
        for kind in kinds:
            path = f"{module.__name__}.{kind.__name__}" if module else kind.__name__
            arguments = sorted(one for one in promised.get(f"{path}()", ()) if one[0].isdigit())
            # One that follows a private argument can be given only by its name.
            names = [bare(one) + "=" * (one[0] != str(place)) for place, one in enumerate(arguments, 1)]
            call = f"({', '.join(names)})" if names else ""
            members = [f"{name}{_signature(kind, name)}" for name in sorted(public_names(kind))]
            summary = inspect.getdoc(kind).partition("\n\n")[0]
            rows.append((f"`{path.removeprefix('floorshift.')}{call}`", summary, _listed(members)))
    yield "## Smaller objects\n"
    yield _table(("Class", "What it is", "It has"), rows)


def _classes():
    for kind, origin in CLASSES.items():
        yield f"## `{kind.__name__}`\n\n{inspect.cleandoc(kind.__doc__)} {origin}\n"
        described = descriptions(kind)
        if kind is floorshift.HallProblem:
            described = dict(described.items() - descriptions(floorshift.Problem).items())
        for heading in ("Attribute", "Method"):
            rows = [
                (f"`{name}{_signature(kind, name)}`", text)
                for name, text in sorted(described.items())
                if bool(_signature(kind, name)) == (heading == "Method")
            ]
            if rows:
                yield _table((heading, "What it is"), rows)


def descriptions(kind):
    """The docstring of each public name, from the nearest class that gives one, or else ""."""
    found = dict.fromkeys(public_names(kind), "")
    for owner in reversed(kind.__mro__[:-1]):
        if owner.__module__.startswith("floorshift"):
            definition = _definition(owner)
            found |= {name: text for name, text in _docstrings(definition) if text and name in found}
    return found


def _definition(kind):
    return ast.parse(textwrap.dedent(inspect.getsource(kind))).body[0]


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
                    yield ast.unparse(target).removeprefix("self."), text


def _signature(kind, name):
    if not inspect.isroutine(method := getattr(kind, name, None)) or not callable(method):
        return ""
    arguments = [one for one in inspect.signature(method).parameters.values() if one.name != "self"]
    return str(inspect.Signature([one.replace(annotation=one.empty) for one in arguments]))


def _table(headings, rows):
    lines = [f"| {' | '.join(map(_cell, row))} |\n" for row in (headings, *rows)]
    return "".join([lines[0], "|---" * len(headings) + "|\n", *lines[1:]])


def _listed(names):
    return ", ".join(f"`{name}`" for name in names)


def _cell(text):
    return re.sub(r"\s+", " ", text).strip().replace("|", r"\|")


if __name__ == "__main__":
    PAGE.write_text(page(), "utf-8")
    for kind in CLASSES:
        for name in (name for name, text in descriptions(kind).items() if not text):
            print(f"{kind.__name__}.{name} has no docstring.")
