"""Layout problems: their data, their rules, and what a plan costs."""

from floorshift.layout.cells.grid import Grid
from floorshift.layout.cells.layout_string import LayoutString
from floorshift.layout.cells.problem import Problem
from floorshift.layout.cells.summed import summed
from floorshift.layout.errors import InputError, RulesError
from floorshift.layout.fields import Floats, Ints
from floorshift.layout.floor import Box, Floor, Place
from floorshift.layout.generator import generate
from floorshift.layout.hall.building import Hall
from floorshift.layout.hall.problem import HallProblem
from floorshift.layout.plan_encoding import PlanEncoding
from floorshift.layout.plant import Cell, Plan, Plant, Row
from floorshift.layout.pricing import Move, Pricing
from floorshift.layout.rules import Budgets, Spacing
from floorshift.layout.walk import Walk

__all__ = [
    "Box",
    "Budgets",
    "Cell",
    "Floats",
    "Floor",
    "Grid",
    "Hall",
    "HallProblem",
    "InputError",
    "Ints",
    "LayoutString",
    "Move",
    "Place",
    "Plan",
    "PlanEncoding",
    "Plant",
    "Pricing",
    "Problem",
    "Row",
    "RulesError",
    "Spacing",
    "Walk",
    "generate",
    "summed",
]
