"""`ga` and `nsga2`, with their defaults, beside pymoo's GA and NSGA-II at 20,000 evaluations.

    python benchmarks/any_problem.py [--seeds N] [WORD ...]

pymoo has 100 members, no duplicates, and the operators that its manual gives for each kind of variable. Both
call the same cost. Fronts are judged by the hypervolume of the last population, since pymoo keeps no archive.
"""

import argparse
import functools
import itertools
import time
from collections.abc import Sequence

import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.core.problem import Problem
from pymoo.indicators.hv import HV
from pymoo.operators.crossover.ox import OrderCrossover
from pymoo.operators.crossover.pntx import TwoPointCrossover
from pymoo.operators.crossover.sbx import SBX
from pymoo.operators.mutation.bitflip import BitflipMutation
from pymoo.operators.mutation.inversion import InversionMutation
from pymoo.operators.mutation.pm import PM
from pymoo.operators.repair.rounding import RoundingRepair
from pymoo.operators.sampling import rnd
from pymoo.optimize import minimize
from pymoo.util.nds.non_dominated_sorting import NonDominatedSorting
from scipy.stats import mannwhitneyu

import floorshift
from floorshift.spaces import Binary, Integer, Permutation, Space
from harness import HELD_OUT, on_every_core, table
from space_problems import problems

EVALUATIONS = 20_000


def objectives(space: Space) -> int:
    return np.size(space.cost(space.random(np.random.default_rng(0))))


def usual_operators(space: Space) -> dict[str, object]:
    if isinstance(space, Permutation):
        chosen = rnd.PermutationRandomSampling(), OrderCrossover(), InversionMutation()
    elif isinstance(space, Binary):
        chosen = rnd.BinaryRandomSampling(), TwoPointCrossover(), BitflipMutation()
    elif isinstance(space, Integer):
        rounded = {"prob": 1.0, "eta": 3.0, "vtype": float, "repair": RoundingRepair()}
        chosen = rnd.IntegerRandomSampling(), SBX(**rounded), PM(**rounded)
    else:
        return {}
    return dict(zip(("sampling", "crossover", "mutation"), chosen, strict=True))


def with_pymoo(space: Space, seed: int) -> np.ndarray:
    """The objectives of the last population."""
    count, kind = objectives(space), space.random(np.random.default_rng(0)).dtype

    class Posed(Problem):
        def _evaluate(self, x, out, *_, **__):
            out["F"] = np.asarray(space.batch_cost(x.astype(kind, copy=False)), float)

    posed = Posed(n_var=space.size, n_obj=count, xl=space.low, xu=space.high)
    algorithm = (NSGA2 if count > 1 else GA)(pop_size=100, **usual_operators(space))
    return minimize(posed, algorithm, ("n_eval", EVALUATIONS), seed=seed).pop.get("F")


def with_floorshift(space: Space, seed: int) -> np.ndarray:
    """The objectives of the last population."""
    recipe = "nsga2" if objectives(space) > 1 else "ga"
    outcome = floorshift.search(space, recipe, evaluations=EVALUATIONS, seed=seed)
    return np.array([member.objectives for member in outcome.population])


def scores(runs: Sequence[np.ndarray]) -> list[float]:
    """Each run's least cost or, for several objectives, its hypervolume in the box of all the fronts."""
    if runs[0].shape[1] == 1:
        return [float(run.min()) for run in runs]
    fronts = [run[NonDominatedSorting().do(run, only_non_dominated_front=True)] for run in runs]
    best, worst = np.vstack(fronts).min(axis=0), np.vstack(fronts).max(axis=0)
    volume = HV(ref_point=np.full(len(best), 1.1))
    return [volume((front - best) / (worst - best)) for front in fronts]


def row(name: str, seeds: int) -> list[str]:
    """The two take turns, so that a slow spell of the machine falls on both."""
    space, runs, seconds = problems(HELD_OUT)[name], [], []
    for seed, solver in itertools.product(range(seeds), (with_pymoo, with_floorshift)):
        began = time.process_time()
        runs.append(solver(space, seed))
        seconds.append(time.process_time() - began)
    (theirs, ours), several = np.reshape(scores(runs), (seeds, 2)).T, objectives(space) > 1
    ahead = (ours.mean() > theirs.mean()) == several
    clear = mannwhitneyu(ours, theirs).pvalue < 0.05
    slow, quick = np.median(np.reshape(seconds, (seeds, 2)), axis=0)
    figures = (f"{side.mean():,.5g}".replace("-", "−") for side in (theirs, ours))
    verdict = ("better" if ahead else "worse") if clear else "level"
    return [type(space).__name__, name, *figures, verdict, f"{quick:.2f}", f"{quick / slow:.2f}"]


def main(arguments: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("words", nargs="*", metavar="WORD", help="only the problems with one of these")
    parser.add_argument("--seeds", type=int, default=5)
    options = parser.parse_args(arguments)
    chosen = {n: s for n, s in problems(HELD_OUT).items() if any(w in n for w in options.words or [""])}
    for several, title in enumerate(
        ["`ga`: the mean cost", "`nsga2`: the mean hypervolume, so more is better"]
    ):
        names = [name for name, space in chosen.items() if (objectives(space) > 1) == several]
        rows = on_every_core(functools.partial(row, seeds=options.seeds), names)
        headings = ["Space", "Problem", "pymoo", "Ours", "Ours is", "Seconds", "Time, ours / pymoo"]
        print(f"{title}:\n\n{table(headings, rows)}\n", flush=True)


if __name__ == "__main__":
    main()
