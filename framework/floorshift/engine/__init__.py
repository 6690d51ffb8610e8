"""The engine: hooks, recipes, the loop, islands and checkpoints. It knows nothing of layouts."""

from floorshift.engine.encoding import Encoding, Genome
from floorshift.engine.errors import (
    CheckpointError,
    Interrupted,
    PluginError,
    PluginWarning,
    RecipeError,
    UnsuitableError,
)
from floorshift.engine.hooks import Offer, hookimpl
from floorshift.engine.member import Member, Population
from floorshift.engine.outcome import Outcome
from floorshift.engine.plugins.parameters import parameter
from floorshift.engine.plugins.part import suits
from floorshift.engine.recipes.flattening import Recipe
from floorshift.engine.record import Record
from floorshift.engine.run import Run
from floorshift.engine.search import search

__all__ = [
    "CheckpointError",
    "Encoding",
    "Genome",
    "Interrupted",
    "Member",
    "Offer",
    "Outcome",
    "PluginError",
    "PluginWarning",
    "Population",
    "Recipe",
    "RecipeError",
    "Record",
    "Run",
    "UnsuitableError",
    "hookimpl",
    "parameter",
    "search",
    "suits",
]
