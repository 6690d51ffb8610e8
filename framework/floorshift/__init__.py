"""Floorshift: metaheuristics assembled from plugins, and a solver for dynamic plant layout.

These names serve most programs and plugins. `floorshift.layout` adds what a part or an encoding for layout
problems builds on, `floorshift.layout.kernels` the compiled code, and `floorshift.study` the research bench.
"""

import importlib
from typing import TYPE_CHECKING

from floorshift.curve import Tradeoff
from floorshift.engine.encoding import Encoding, Genome, Member, Population
from floorshift.engine.errors import (
    CheckpointError,
    Interrupted,
    PluginError,
    PluginWarning,
    RecipeError,
    UnsuitableError,
)
from floorshift.engine.hooks import Offer, hookimpl
from floorshift.engine.outcome import Outcome, Record
from floorshift.engine.plugins.part import parameter, suits
from floorshift.engine.recipe import Recipe
from floorshift.engine.run import Run
from floorshift.layout import Grid, Hall, HallProblem, InputError, Problem, RulesError, generate
from floorshift.result import Result
from floorshift.solving import search, solve
from floorshift.solving.tradeoffs import tradeoff

if TYPE_CHECKING:
    from floorshift.files.plans import read_plan
    from floorshift.files.reading import read
    from floorshift.files.writing import plot_front, write

__all__ = [
    "CheckpointError",
    "Encoding",
    "Genome",
    "Grid",
    "Hall",
    "HallProblem",
    "InputError",
    "Interrupted",
    "Member",
    "Offer",
    "Outcome",
    "PluginError",
    "PluginWarning",
    "Population",
    "Problem",
    "Recipe",
    "RecipeError",
    "Record",
    "Result",
    "RulesError",
    "Run",
    "Tradeoff",
    "UnsuitableError",
    "generate",
    "hookimpl",
    "parameter",
    "plot_front",
    "read",
    "read_plan",
    "search",
    "solve",
    "suits",
    "tradeoff",
    "write",
]

_FILES = {"plot_front": "writing", "read": "reading", "read_plan": "plans", "write": "writing"}
_PACKAGES = ("spaces", "study", "testing")

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        """The readers, the writers and the bench load on first use, which most workers never make."""
        if name in _PACKAGES:
            return importlib.import_module(f"floorshift.{name}")
        if name not in _FILES:
            raise AttributeError(f"module 'floorshift' has no attribute {name!r}")
        return getattr(importlib.import_module(f"floorshift.files.{_FILES[name]}"), name)

    def __dir__() -> list[str]:
        """So that a notebook completes the names that are yet to load."""
        return sorted({*globals(), *_FILES, *_PACKAGES})
