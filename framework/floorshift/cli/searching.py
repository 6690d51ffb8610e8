"""The flags of every command that searches, and the conditions that they mean."""

import contextlib
from collections.abc import Callable, Iterable, Iterator
from typing import Annotated, Any, cast

from floorshift.cli.console import printing_as_notes
from floorshift.cli.flags import Answer, flag, gathered, settings_from, shared
from floorshift.engine.islands.executors import cluster
from floorshift.engine.options import Conditions
from floorshift.files import definitions

Algorithm = Annotated[
    str, flag("--algorithm", "NAME_OR_TOML", "A recipe: see floorshift parts. Default auto.", "Algorithm")
]
PLUGIN = flag("--plugin", "FILE_OR_MODULE", "Load more parts and recipes.", "Algorithm")

_FLAGS = (
    shared(
        "settings",
        list[str],
        flag("--set", "PATH=VALUE", "Change the recipe, as in selection.parents=4.", "Algorithm"),
    ),
    shared("plugins", list[str], PLUGIN),
    shared(
        "extra_cost",
        str,
        flag("--extra-cost", "FILE.py:NAME", "Add this function of a genome to its cost.", "Algorithm"),
    ),
    *(
        shared(name, kind, flag(f"--{name}", metavar, text, panel))
        for panel, name, kind, metavar, text in (
            ("Limits", "seconds", float, "S", "Search for so long."),
            ("Limits", "generations", int, "N", "Run so many generations: one seed, one result."),
            ("Limits", "evaluations", int, "N", "Call the cost at most so many times."),
            ("Limits", "target", float, "COST", "Stop at this cost or less."),
            ("Limits", "stagnation", int, "N", "Stop after so many generations with no new best."),
            ("Workers", "islands", int, "N", "Populations side by side."),
            ("Workers", "workers", int, "N", "How many run at once. Default one per core."),
            ("Workers", "scheduler", str, "ADDRESS", "Run on the Dask cluster that you trust there."),
        )
    ),
)


def searches(command: Callable[..., Answer]) -> Callable[..., Answer]:
    """Give a command the flags for searching. Those given reach it as `searching`, for `conditions_of`."""
    return gathered(command, "searching", _FLAGS)


@contextlib.contextmanager
def conditions_of(searching: dict[str, Any], problems: Iterable[object]) -> Iterator[Conditions]:
    """The keywords for `solve` or a study, while their cluster is borrowed and what plugins print is a note.

    `problems` are as they were typed, since a Python file among them may be a plugin too.
    """
    given: dict[str, Any] = searching | {"settings": settings_from(searching.get("settings"))}
    with contextlib.ExitStack() as stack:
        stack.enter_context(printing_as_notes())
        given["plugins"] = [*given.get("plugins", ()), *definitions.plugins(problems)]
        if "extra_cost" in given:
            given["extra_cost"] = definitions.function(given["extra_cost"])
        if "scheduler" in given:
            given["executor"], size = stack.enter_context(cluster(given.pop("scheduler")))
            given["workers"] = min(given.get("workers") or size, size)
        yield cast(Conditions, given)
