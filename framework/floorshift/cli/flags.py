"""The flags that several commands share."""

import contextlib
from collections.abc import Iterator
from concurrent.futures import Executor
from typing import Annotated, Any

import typer

from floorshift.engine.islands.cluster import cluster
from floorshift.engine.recipes.flattening import parse_setting


def flag(name: str, metavar: str | None, text: str, panel: str | None = None) -> Any:
    """An option whose help says what its default is, if that needs saying."""
    # With no metavar, Typer would show a switch as taking a <bool>.
    return typer.Option(name, metavar=metavar or " ", help=text, rich_help_panel=panel, show_default=False)


Algorithm = Annotated[
    str, flag("--algorithm", "NAME_OR_TOML", "A recipe: see floorshift parts. Default auto.", "Algorithm")
]
Settings = Annotated[
    list[str] | None, flag("--set", "PATH=VALUE", "Change the recipe, as in mutation.rate=0.2.", "Algorithm")
]
Plugins = Annotated[
    list[str] | None, flag("--plugin", "FILE_OR_MODULE", "Load more parts and recipes.", "Algorithm")
]
Seconds = Annotated[float | None, flag("--seconds", "S", "Search for so long.", "Limits")]
Generations = Annotated[
    int | None, flag("--generations", "N", "Run so many generations: one seed, one result.", "Limits")
]
Target = Annotated[float | None, flag("--target", "COST", "Stop at this cost or less.", "Limits")]
Stagnation = Annotated[
    int | None, flag("--stagnation", "N", "Stop after so many generations with no new best.", "Limits")
]
Islands = Annotated[int | None, flag("--islands", "N", "Populations side by side.", "Workers")]
Workers = Annotated[
    int | None, flag("--workers", "N", "How many run at once. Default one per core.", "Workers")
]
Scheduler = Annotated[
    str | None, flag("--scheduler", "ADDRESS", "Run on the Dask cluster that you trust there.", "Workers")
]


def settings_from(texts: list[str] | None) -> dict[str, Any]:
    """The settings that `--set` gave."""
    return dict(map(parse_setting, texts or ()))


@contextlib.contextmanager
def workforce(scheduler: str | None, workers: int | None) -> Iterator[tuple[Executor | None, int | None]]:
    """The executor that `--scheduler` names, if it does, and how many tasks to run at once."""
    if scheduler is None:
        yield None, workers
    else:
        with cluster(scheduler) as (executor, size):
            yield executor, min(workers or size, size)
