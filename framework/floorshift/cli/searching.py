"""The flags of every command that searches, and the conditions that they mean."""

import contextlib
from collections.abc import Callable, Iterable, Iterator
from typing import Annotated, Any, cast

from floorshift.cli.console import printing_as_notes
from floorshift.cli.flags import Answer, declared, flag, gathered
from floorshift.engine.islands.executors import cluster
from floorshift.engine.options import Conditions
from floorshift.engine.recipes.flattening import parse_setting
from floorshift.files import definitions

Algorithm = Annotated[
    str, flag("--algorithm", "NAME_OR_TOML", "A recipe: see floorshift parts. Default auto.", "Algorithm")
]
PLUGIN = flag("--plugin", "FILE_OR_MODULE", "Load more parts and recipes.", "Algorithm")


def searches(command: Callable[..., Answer]) -> Callable[..., Answer]:
    """Give a command the flags for searching. Those given reach it as `searching`, for `conditions_of`."""
    return gathered(command, "searching", list(declared("searching")))


@contextlib.contextmanager
def conditions_of(searching: dict[str, Any], problems: Iterable[object]) -> Iterator[Conditions]:
    """The keywords for `solve` or a study, while their cluster is borrowed and what plugins print is a note.

    `problems` are as they were typed, since a Python file among them may be a plugin too.
    """
    given: dict[str, Any] = searching | {"settings": dict(map(parse_setting, searching.get("settings", ())))}
    with contextlib.ExitStack() as stack:
        stack.enter_context(printing_as_notes())
        given["plugins"] = [*given.get("plugins", ()), *definitions.plugins(problems)]
        if "extra_cost" in given:
            given["extra_cost"] = definitions.function(given["extra_cost"])
        if "scheduler" in given:
            given["executor"], size = stack.enter_context(cluster(given.pop("scheduler")))
            given["workers"] = min(given.get("workers") or size, size)
        yield cast(Conditions, given)
