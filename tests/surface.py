"""List all that is public. After adding to it on purpose, run this file to bring surface.txt up to date."""

import importlib
import inspect
import re
from pathlib import Path

import typer.main

from floorshift import cli
from floorshift.engine import hooks
from floorshift.engine.options import Options
from floorshift.engine.plugins.registry import Registry
from floorshift.engine.recipes.catalogue import catalogue
from floorshift.files.reading import options as reading
from floorshift.study.design.options import StudyOptions
from floorshift.study.judging.evidence import Contrast, Evidence
from floorshift.study.judging.statistics import Interval

PINNED = Path(__file__).with_name("surface.txt")
MODULES = [
    "floorshift",
    *(f"floorshift.{name}" for name in ("layout", "layout.kernels", "spaces", "study", "testing")),
]

HANDED_OUT = {
    *("Budgets", "Contrast", "Draft", "Encoding", "Evidence", "Fault", "Inspection", "Interrupted"),
    *("Interval", "Member", "Move", "Network", "Outcome", "Pricing", "Record", "Result", "Run", "Space"),
    *("Study", "Tradeoff", "Trial", "Tuning"),
}
"""Programs receive these rather than make them, so their constructors are free to change."""
OPAQUE = {"Extras", "Tables"}
"""Programs only pass these on."""
INTERNAL = {
    *(
        "Budgets.as_list",
        "Budgets.breach",
        "Budgets.checked",
        "Budgets.overruns",
        "Draft.gains",
        "Grid.checked",
        "Hall.checked",
    ),
    *("Hall.aisle_names", "Hall.aisle_through", "Hall.aisle_title", "Hall.doubts"),
    *("Hall.keep_out", "Hall.strips", "Shop.gates", "Shop.zones", "Space.fingerprint"),
    *("Plant.optional_columns", "Plant.traffic", "Floor.cells_caption", "Floor.features"),
    *("Place.clearance", "Place.is_gate", "Place.points", "Place.turn"),
    *("Floor.having", "Floor.in_blocks", "Floor.path_width", "Box.within", "Box.overlaps", "Box.towards"),
    *("Shop.rectangles_of", "Shop.standing", "Shop.turn_of", "Shop.turns_of"),
    *("Hall.as_dict", "Hall.straight", "Network.options", "Network.ramps"),
    *(f"Plant.{name}" for name in ("as_one_period", "held", "must_move", "scope", "tightest", "today_held")),
    *(
        f"Run.{name}"
        for name in ("front_so_far", "hurried", "drafts", "drafters", "keep_pace", "pricer", "seeding_took")
    ),
    *("PlanEncoding.layout_width", "PlanEncoding.move_bound_bytes"),
    *("Outcome.ceiling", "Result.extra"),
    *("Evidence.problems", "Evidence.spread_over", "Evidence.omnibus", "Run.improved_in", "Trial.from_dict"),
    *(f"Floor.{name}" for name in ("across", "columns", "rows", "snapped")),
    *("Box.inset", "Box.right", "Box.bottom", "Box.centre"),
}
"""What one module of the framework needs of another."""
KEYWORDS = {
    "solve": Options,
    "search": Options,
    "tradeoff": Options,
    "read": reading.OPTIONS,
    "compare": StudyOptions,
    "tune": StudyOptions,
}
REFUSED = {"tradeoff": {"checkpoint"}}


def surface():
    """Each public thing with its members or arguments. `name!` is required, and `2:name` can be second."""
    return {owner: set(items) for owner, items in (*_python(), *_plugins(), *_commands())}


def pinned():
    lines = (line.partition(" | ") for line in PINNED.read_text("utf-8").splitlines())
    return {owner: set(items.split()) for owner, _, items in lines}


def public_names(kind):
    """A class's attributes and methods, with those that only its instances have."""
    names = set()
    for owner in kind.__mro__:
        if owner.__module__.startswith("floorshift"):
            assigned = re.findall(
                r"self\.(\w+)(?=(?:, self\.\w+)*(?:: [^=\n]+)? = )", inspect.getsource(owner)
            )
            names |= {*vars(owner), *inspect.get_annotations(owner), *assigned}
    return {name for name in names if name[0] != "_" and not _is_internal(kind, name)}


def _python():
    seen = set()
    # These are reached through `Study.evidence` rather than imported.
    for kind in (Evidence, Contrast, Interval):
        yield from _class(kind.__name__, kind)
    for module in map(importlib.import_module, MODULES):
        yield module.__name__, module.__all__
        for name in module.__all__:
            value, path = getattr(module, name), f"{module.__name__}.{name}"
            if getattr(value, "__module__", "").startswith("floorshift") and id(value) not in seen:
                seen.add(id(value))
                if not inspect.isclass(value):
                    yield f"{path}()", {*_arguments(value, KEYWORDS.get(name))} - REFUSED.get(name, set())
                elif name not in OPAQUE:
                    yield from _class(path, value)


def _class(path, kind):
    names = public_names(kind)
    yield path, names
    if _is_ours(kind.__init__, kind) and kind.__name__ not in HANDED_OUT:
        arguments = _arguments(kind)
        yield f"{path}()", [one for one in arguments if not _is_internal(kind, re.sub(r"^\d+:|!", "", one))]
    for name in names:
        if inspect.isfunction(method := getattr(kind, name, None)) or inspect.ismethod(method):
            yield f"{path}.{name}()", _arguments(method)


def _is_ours(constructor, kind):
    owners = (owner for owner in kind.__mro__ if owner.__module__.startswith("floorshift"))
    return not getattr(kind, "_is_protocol", False) and any(
        vars(o).get("__init__") is constructor for o in owners
    )


def _is_internal(kind, name):
    return any(f"{owner.__name__}.{name}" in INTERNAL for owner in kind.__mro__)


def _arguments(function, keywords=None):
    arguments = [
        argument for argument in inspect.signature(function).parameters.values() if argument.name != "self"
    ]
    for place, argument in enumerate(arguments, 1):
        required = "!" * (argument.default is argument.empty)
        if argument.kind is argument.VAR_KEYWORD:
            yield from inspect.get_annotations(keywords) if inspect.isclass(keywords) else keywords or ["**"]
        elif argument.kind is argument.VAR_POSITIONAL:
            yield "*"
        else:
            yield f"{place}:" * (argument.kind is not argument.KEYWORD_ONLY) + argument.name + required


def _plugins():
    for name, hook in vars(hooks).items():
        if name.startswith("floorshift_"):
            yield f"hook {name}", inspect.signature(hook).parameters
    for kind, entries in catalogue(Registry()).items():
        for entry in entries:
            if entry["supplier"] == "floorshift":
                yield (
                    f"{kind} {entry['name']}",
                    [parameter["name"] for parameter in entry.get("parameters", ())],
                )


def _commands():
    for name, command in typer.main.get_command(cli._application([])).commands.items():
        flags = [(flag, given) for given in command.params for flag in (*given.opts, *given.secondary_opts)]
        yield f"command {name}", [flag + "!" * given.required for flag, given in flags if flag[0] == "-"]


if __name__ == "__main__":
    lines = (
        f"{owner} | {' '.join(sorted(items))}".removesuffix(" | ")
        for owner, items in sorted(surface().items())
    )
    PINNED.write_text("\n".join(lines) + "\n", "utf-8")
