"""Studies with costs chosen by the test."""

import os

import floorshift
from floorshift.study import Study, Trial

RECIPE = {"islands": 1, "stop": {"seconds": 2}}


def study_of(costs, names="ABCDE", **options):
    """`costs` is problems × algorithms × seeds, with None for a failure. Each run halves its cost at 1 s."""
    trials = []
    for number, chart in enumerate(costs, 1):
        for name, row in zip(names, chart, strict=False):
            for seed, cost in enumerate(row, 1):
                place = {"problem": f"p{number}", "algorithm": name, "seed": seed}
                if cost is None:
                    trials.append(Trial(**place, error="<boom>"))
                else:
                    trace = ((0.1, 10, 2 * cost), (1.0, 100, cost))
                    trials.append(
                        Trial(**place, cost=cost, seconds=2, recipe=RECIPE, evaluations=200, trace=trace)
                    )
    return Study(tuple(trials), **options)


class Listener:
    """A watcher, in a module that a worker can import."""

    def __init__(self):
        self.seeds = []

    @floorshift.hookimpl
    def floorshift_finished(self, outcome):
        if outcome.seed > 2:
            self.seeds.append(outcome.seed)

    @floorshift.hookimpl
    def floorshift_generation(self, run):
        run.record("process", os.getpid())
