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
from surface import bare, pinned, public_names, surface

PAGE = Path(__file__).resolve().parent.parent / "docs" / "reference.md"
FUNCTIONS = ("read", "read_plan", "generate", "solve", "search", "tradeoff", "write")
EXCEPTIONS = (
    *("InputError", "RulesError", "RecipeError", "UnsuitableError", "CheckpointError", "PluginError"),
    *("PluginWarning", "Interrupted"),
)
SECTIONS = {
    "Problems": (
        [floorshift.Problem, floorshift.HallProblem],
        "`read` and `generate` make a `Problem` for a floor of locations, and a `HallProblem` for an open "
        "one. The keys of [their](formats.md#the-problem-file) [files](floors.md) are their arguments and "
        "their attributes. Below are those that become arrays, and the other attributes.",
    ),
    "Results": (
        [floorshift.Result, floorshift.Outcome, Trial],
        "`solve` returns a `Result` for a layout problem. `search` returns an `Outcome`, as does `solve` for "
        "any other. A study has a `Trial` for each run. These are as in "
        "[a result's file](formats.md#what-is-written-and-stored): {}.",
    ),
    "Tradeoff": ([floorshift.Tradeoff], "`tradeoff` returns one."),
    "Study": ([Study], "`study.compare` returns one, and {} are as it was given them, or their names."),
}
EXPLAINED_ELSEWHERE = {
    "Results": (
        *("handling_cost", "moving_cost", "placement_cost", "extra_cost", "scenarios", "regrets"),
        *("move_order", "closes", "opens", "figures"),
    ),
    "Study": ("problems", "algorithms", "seeds", "references", "within", "control"),
}
CLASSES = [kind for kinds, _ in SECTIONS.values() for kind in kinds]
WIDTH = 125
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

The functions of `floorshift`, what they raise, and the objects that they return. `help(...)` says more.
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
        call = f"`floorshift.{name}{_signature(floorshift, name)}`"
        yield f"## {name}\n\n{call}\\\n{_filled(inspect.getdoc(getattr(floorshift, name)))}"
        if name in more:
            yield more[name]()


def _read_options():
    keys = {*descriptions(floorshift.Problem), *descriptions(floorshift.HallProblem)} - {"floor"}
    keys |= public_names(floorshift.Hall)
    rows, of_keys, others = [], [], []
    for name, option in OPTIONS.items():
        flags = [f"{flag_for(name)} {option.metavar or ''}".strip()]
        if option.kind is bool and name not in SWITCHES:
            flags.append(flag_for(f"no_{name}"))
        if option.panel == "Reading":
            others.append(name)
        elif name in keys:
            of_keys += flags
        else:
            rows.append((f"`{name}`", _listed(flags), option.help))
    rest = (
        f"These set the key of the same name: {_listed(of_keys)}. "
        f"[File formats](formats.md#options) explains {_listed(others)}."
    )
    return f"{_table(('Option', 'Flag', 'What it is'), rows)}\n{_filled(rest)}"


def _generate_flags():
    command = typer.main.get_command(cli._application([])).commands["generate"]
    flags = [f"{one.opts[0]} {one.metavar}".strip() for one in command.params]
    return _filled(f"`floorshift generate` prints such a problem. Its flags are {_listed(flags)}.")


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
    for heading, (kinds, origin) in SECTIONS.items():
        summary = inspect.getdoc(kinds[0]) if len(kinds) == 1 else ""
        elsewhere = EXPLAINED_ELSEWHERE.get(heading, ())
        yield f"## {heading}\n\n{_filled(f'{summary} {origin.format(_listed(elsewhere))}')}"
        described = {kind: descriptions(kind) for kind in kinds}
        rows, methods = [], []
        for name in sorted({name for own in described.values() for name in own} - {*elsewhere}):
            owners = [kind for kind in kinds if name in described[kind]]
            texts = {described[kind][name]: kind for kind in reversed(owners)}
            whose = ", ".join(kind.__name__ for kind in owners) if owners != kinds else ""
            if _signature(owners[0], name):
                methods.append(f"`{name}{_signature(owners[0], name)}`{f' ({whose})' if whose else ''}")
            elif not _is_plain_key(owners[0], name, described[owners[0]][name]):
                first, *others = sorted(texts, key=lambda text: kinds.index(texts[text]))
                text = " ".join([first, *(f"*{texts[one].__name__}:* {one}" for one in others)])
                rows.append((f"`{name}`", text, *[whose] * (len(kinds) > 1)))
        yield _table(("Attribute", "What it is", *["Only in"] * (len(kinds) > 1)), rows)
        yield _filled(f"Methods: {', '.join(methods)}.")


def _is_plain_key(kind, name, text):
    """Whether it holds just what the problem file does, which another page explains."""
    return name in map(bare, pinned().get(f"floorshift.{kind.__name__}()", ())) and "×" not in text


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


def _filled(text):
    """One paragraph. No line breaks within code."""
    glued = re.sub(r"`[^`]+`", lambda code: re.sub(r"\s+", "\0", code[0]), text)
    lines = textwrap.fill(" ".join(glued.split()), WIDTH, break_on_hyphens=False, break_long_words=False)
    return lines.replace("\0", " ") + "\n"


def _listed(names):
    return ", ".join(f"`{name}`" for name in names)


def _cell(text):
    return re.sub(r"\s+", " ", text).strip().replace("|", r"\|")


if __name__ == "__main__":
    PAGE.write_text(page(), "utf-8")
    for kind in CLASSES:
        for name in (name for name, text in descriptions(kind).items() if not text):
            print(f"{kind.__name__}.{name} has no docstring.")
