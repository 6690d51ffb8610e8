"""Search the toy problem, and watch it happen."""

import types

import floorshift
from engine import toy

TOWNS = toy.towns()


def search(recipe="plain", *, problem=TOWNS, plugins=(), **options):
    if isinstance(recipe, dict) and "format" not in recipe and "portfolio" not in recipe:
        recipe = {"extends": "plain"} | recipe
    return floorshift.search(problem, recipe, plugins=[toy, *plugins], **options)


def plugin(name="mine", **hooks):
    """A plugin object, from functions named by their hooks without the prefix."""
    marked = {f"floorshift_{hook}": floorshift.hookimpl(function) for hook, function in hooks.items()}
    return types.SimpleNamespace(__name__=name, **marked)


def trace(outcome):
    """All of an outcome that does not depend on the clock."""
    counts = [(r.slot, r.part, r.calls, r.accepted, r.bests) for r in outcome.parts]
    return outcome.genome.tolist(), outcome.cost, outcome.generations, outcome.stopped, counts


def record(outcome, part):
    (found,) = (record for record in outcome.parts if record.part == part)
    return found
