"""Layout problems: their data, their rules, and what a plan costs."""

from floorshift.layout.bays import BayProblem, Hall
from floorshift.layout.errors import InputError, RulesError
from floorshift.layout.generator import generate
from floorshift.layout.grid import Grid
from floorshift.layout.plant import Plan, Plant
from floorshift.layout.pricing import Move, Pricing
from floorshift.layout.problem import Problem
from floorshift.layout.rules import Budgets, Spacing

__all__ = [
    "BayProblem",
    "Budgets",
    "Grid",
    "Hall",
    "InputError",
    "Move",
    "Plan",
    "Plant",
    "Pricing",
    "Problem",
    "RulesError",
    "Spacing",
    "generate",
]
