"""Run every recipe and every encoding on tiny problems, and print those that suited none."""

import contextlib
import math
import time
import types

import floorshift
from floorshift import Grid, RulesError, UnsuitableError, generate
from floorshift.engine.plugins.registry import Registry
from floorshift.layout import summed
from floorshift.spaces import Mixed, Permutation, Real
from floorshift.study.checking import generated_cases
from floorshift.system import clock

# On the processor's time, a busy machine reaches the same phases.
clock.time = types.SimpleNamespace(perf_counter=time.process_time)

CELLS, AREAS = generate(4, 2), generate(4, 2, unequal=True)
PROBLEMS = [
    CELLS,
    next(problem for words, problem in generated_cases() if "with rules" in words).replace(max_moves=3),
    generate(3, 2, floor=Grid(6, 6)),  # Few flows for its size, which have kernels of their own.
    AREAS,
    generate(2, 2, aisles=True),
    Permutation(5, lambda order: float(order[0])),
    Real([0, 0], [1, 1], lambda x: float(x.sum())),
    Mixed({"x": (0, 1), "n": range(3)}, lambda v: v["x"] + v["n"]),
]


def runs(problem, recipe, **options):
    options |= {"seconds": 0.25, "generations": 2, "workers": 1}
    with contextlib.suppress(UnsuitableError, RulesError):
        result = floorshift.solve(problem, recipe, **options)
        assert math.isclose(result.history[-1][1], result.cost), (recipe, options)
        return True
    return False


registry = Registry()
for recipe in registry.offered("recipe"):
    if not any(runs(problem, recipe.name) for problem in PROBLEMS):
        print(recipe.name)
for encoding in registry.offered("encoding"):
    settings = {"encoding": encoding.name}
    if not sum(any(runs(one, name, settings=settings) for name in ("hybrid", "ga")) for one in PROBLEMS):
        print(encoding.name)
assert runs(CELLS, "annealing", extra_cost=summed(CELLS, places=lambda period, one, location: one * location))
