"""Call one part by itself."""

import numpy as np

import floorshift
from floorshift.engine.plugins.part import Entry
from floorshift.engine.plugins.registry import Registry
from floorshift.layout import LayoutString
from floorshift.spaces import Space


def part(slot, name, **values):
    """An installed part, ready to call."""
    return Entry.checked(Registry().part(slot, name), values).build()


def run_on(problem, seed=0):
    """A run with no limits, on a space or on the layout string."""
    encoding = problem if isinstance(problem, Space) else LayoutString(problem)
    return floorshift.Run(problem, encoding, np.random.default_rng(seed))


def population_of(run, size):
    """So many random members."""
    return run.score(run.encoding.random(run.rng) for _ in range(size))
