"""Floorshift: metaheuristics assembled from plugins, and a solver for dynamic plant layout."""

from floorshift.layout import Grid, InputError, Problem, RulesError, generate
from floorshift.result import Result

__all__ = ["Grid", "InputError", "Problem", "Result", "RulesError", "generate"]
