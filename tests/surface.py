"""List all that is public. After changing it on purpose, run this file to bring surface.txt up to date."""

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
from floorshift.spaces.space import SpaceOptions
from floorshift.study.design import StudyOptions
from floorshift.study.evidence import Contrast, Evidence, Interval

PINNED = Path(__file__).with_name("surface.txt")
MODULES = [
    "floorshift",
    *(f"floorshift.{name}" for name in ("layout", "layout.kernels", "spaces", "study", "testing")),
]

HANDED_OUT = {
    *("Budgets", "Contrast", "Encoding", "Evidence", "Fault", "Inspection", "Interrupted", "Interval"),
    *("LayoutString", "Member", "Move", "Outcome", "Pricing", "Record", "Result", "RulesError", "Run"),
    *("Space", "Study", "Table", "Tradeoff", "Trial", "Tuning", "Walk"),
}
"""Programs receive these rather than make them, so their constructors are free to change."""
_OF_PLANS = {
    *("all_layouts", "alternate", "budget", "canonical", "ceiling", "cost", "decode", "encode"),
    *("excess_moves", "exhaustive", "fault", "images", "layout_costs", "layout_count", "move_bound"),
    *("move_costs", "move_counts", "opening_costs", "opening_counts", "penalty", "permutation_fault"),
    *("problem", "random", "trip_lengths", "walk"),
}
ONLY = {
    "floorshift.layout.kernels": {
        *("boundary_change", "draw", "inlined", "kernel", "new_stream", "period_change", "pick", "signed"),
        *("make_swap", "swap", "swap_change", "swap_in_table", "swap_table", "unsigned"),
    },
    "PlanEncoding": _OF_PLANS,
    "LayoutString": {*_OF_PLANS, "draft", "extras", "swaps", "tables"},
    "Walk": {"best", "cool", "gauge", "take"},
    "Hall": {"aisles", "height", "margin", "max_bays", "metric", "obstacles", "path_width", "width"},
    "Box": {"x", "y", "width", "height"},
    "Floor": {"width", "height", "capacity", "caption"},
    "Place": {"box"},
    "Budgets": {"amounts", "carry_over"},
}
"""Of these, no more is promised. The rest is for the framework and the built-in parts, and may change."""
INTERNAL = {
    *("Grid.checked", "Space.fingerprint", "Outcome.ceiling", "Result.extra"),
    *(
        *("Result.grounds", "Result.handling", "Result.savings", "Result.steps", "Result.today"),
        *("Plant.current_places", "Tradeoff.steps"),
        "Result.others",
        "Result.pins",
        "Tradeoff.caveat",
        "Tradeoff.standing",
        "Tradeoff.heading",
    ),
    *("Plant.as_one_period", "Plant.held", "Plant.must_move", "Plant.optional_columns", "Plant.paired_flows"),
    *(
        "Plant.best_alone",
        "Plant.with_best_alone",
        "Plant.move_limits",
        "Plant.scope",
        "Plant.tightest",
        "Plant.today_held",
        "Plant.traffic",
        "Plant.unreachable",
        "Plant.ways",
    ),
    *("Shop.driven", "Shop.gates", "Shop.given_points", "Shop.rectangles_of", "Shop.standing", "Shop.travel"),
    *("Shop.wall_limits", "Shop.turn_of", "Shop.turns_of", "Shop.zones"),
    *("Run.clock", "Run.drafters", "Run.drafts", "Run.front_so_far", "Run.hurried", "Run.improved_in"),
    *("Run.keep_pace", "Run.limit", "Run.lineage", "Run.news", "Run.price", "Run.pricer", "Run.recorded"),
    *("Space.constraint_values", "Space.objective_signs", "Space.search_options"),
    *("Run.seeding_took", "Run.stalled", "Run.looks", "Result.searched_otherwise"),
    *("Scores.scales", "Evidence.omnibus", "Evidence.problems", "Evidence.spread_over"),
}
"""What one module of the framework needs of another."""
KEYWORDS = {
    "solve": Options,
    "search": Options,
    "tradeoff": Options,
    "read": reading.OPTIONS,
    "compare": StudyOptions,
    "tune": StudyOptions,
    **dict.fromkeys(("Binary", "Integer", "Mixed", "Permutation", "Real"), SpaceOptions),
}
NOT_PROMISED = {"tradeoff": {"checkpoint"}, "check": {"watch"}}


def surface():
    """Each public thing with its members or arguments. `name!` is required, and `2:name` can be second."""
    return {owner: set(items) for owner, items in (*_python(), *_plugins(), *_commands())}


def pinned():
    lines = (line.partition(" | ") for line in PINNED.read_text("utf-8").splitlines())
    return {owner: set(items.split()) for owner, _, items in lines}


def bare(argument):
    """An argument's name, without its marks."""
    return re.sub(r"^\d+:|!", "", argument)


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
        names = [name for name in module.__all__ if name in ONLY.get(module.__name__, [name])]
        yield module.__name__, names
        for name in names:
            value, path = getattr(module, name), f"{module.__name__}.{name}"
            if getattr(value, "__module__", "").startswith("floorshift") and id(value) not in seen:
                seen.add(id(value))
                if not inspect.isclass(value):
                    yield (
                        f"{path}()",
                        {*_arguments(value, KEYWORDS.get(name))} - NOT_PROMISED.get(name, set()),
                    )
                else:
                    yield from _class(path, value)


def _class(path, kind):
    names = public_names(kind)
    yield path, names
    if _is_ours(kind.__init__, kind) and kind.__name__ not in HANDED_OUT:
        yield (
            f"{path}()",
            [
                one
                for one in _arguments(kind, KEYWORDS.get(kind.__name__))
                if "!" in one or not _is_internal(kind, bare(one))
            ],
        )
    for name in names:
        if inspect.isfunction(method := getattr(kind, name, None)) or inspect.ismethod(method):
            yield f"{path}.{name}()", _arguments(method)


def _is_ours(constructor, kind):
    owners = (owner for owner in kind.__mro__ if owner.__module__.startswith("floorshift"))
    return not getattr(kind, "_is_protocol", False) and any(
        vars(o).get("__init__") is constructor for o in owners
    )


def _is_internal(kind, name):
    if kind.__name__ in ONLY:
        return name not in ONLY[kind.__name__]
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
