"""Floorshift: metaheuristics assembled from plugins, and a solver for dynamic plant layout.

These names serve most programs and plugins. `floorshift.layout` adds what a part or an encoding for layout
problems builds on, `floorshift.layout.kernels` the compiled code, and `floorshift.study` the research bench.
"""

import importlib
from typing import TYPE_CHECKING

from floorshift.engine import (
    CheckpointError,
    Encoding,
    Genome,
    Interrupted,
    Member,
    Offer,
    Outcome,
    PluginError,
    PluginWarning,
    Population,
    Recipe,
    RecipeError,
    Record,
    Run,
    UnsuitableError,
    hookimpl,
    parameter,
    search,
    suits,
)
from floorshift.layout import BayProblem, Grid, Hall, InputError, Problem, RulesError, generate
from floorshift.result import Result
from floorshift.solving import solve

if TYPE_CHECKING:
    from floorshift.files.plans import read_plan
    from floorshift.files.reading import read
    from floorshift.files.writing import write

__all__ = [
    "BayProblem",
    "CheckpointError",
    "Encoding",
    "Genome",
    "Grid",
    "Hall",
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
    "UnsuitableError",
    "generate",
    "hookimpl",
    "parameter",
    "read",
    "read_plan",
    "search",
    "solve",
    "suits",
    "write",
]

_FILES = {"read": "reading", "read_plan": "plans", "write": "writing"}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        """The readers and writers load on first use, which a worker or a plugin never makes."""
        if name not in _FILES:
            raise AttributeError(f"module 'floorshift' has no attribute {name!r}")
        return getattr(importlib.import_module(f"floorshift.files.{_FILES[name]}"), name)
