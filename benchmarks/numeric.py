"""`auto`, with no settings, beside the best of pymoo's GA, DE, NSGA-II and NSGA-III, and of pycma.

    python benchmarks/numeric.py [--seeds N] [--tuning] [WORD ...]

Every run has 20,000 evaluations of one vectorised cost, and its time includes them. pymoo has its defaults
and 100 members, or for NSGA-III the most directions up to that. pycma restarts with twice the population, and
meets constraints with its augmented Lagrangian. Both round whole numbers, and the places of choices.

With one objective a run scores the best feasible point that it ever priced. With several it scores the
hypervolume of its last population, since pymoo keeps no archive.
"""

import argparse
import functools
import math
import os
import sys
import time
import warnings
from collections.abc import Sequence

import cma
import moocore
import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.algorithms.moo.nsga3 import NSGA3
from pymoo.algorithms.soo.nonconvex.de import DE
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.core.problem import Problem as PymooProblem
from pymoo.optimize import minimize
from pymoo.util.ref_dirs import get_reference_directions
from scipy.stats import mannwhitneyu

import floorshift
from floorshift import spaces
from harness import on_every_core, table
from numeric_problems import FRONTS, MIXED, Problem, held_out, tuning

EVALUATIONS = 20_000
MEMBERS = 100
SAME_COST = {"rel_tol": 1e-6, "abs_tol": 1e-8}
SAME_VOLUME = {"rel_tol": 1e-3}


class Meter:
    """A problem as the solvers meet it. It counts the points priced, and keeps the least feasible cost."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        variables = problem.variables
        self.tables = {at: np.array(one) for at, one in enumerate(variables) if not isinstance(one, tuple)}
        bounds = [one if isinstance(one, tuple) else (-0.499, len(one) - 0.501) for one in variables]
        self.low, self.high = np.array(bounds, float).T
        objectives, constraints = problem.measure(self.decoded(self.high[None]))
        self.objectives = objectives.shape[1]
        self.constraints = constraints.shape[1]
        self.count = 0
        self.best = math.inf

    def decoded(self, genes: np.ndarray) -> np.ndarray:
        """The values for which a peer's genes stand."""
        points = np.array(genes, float)
        for at, values in self.tables.items():
            points[:, at] = values[np.rint(points[:, at]).astype(int)]
        return points

    def __call__(self, points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        with np.errstate(all="ignore"):
            measured = self.problem.measure(points)
        objectives, constraints = (np.where(np.isnan(part), 1e30, part) for part in measured)
        allowed = (constraints <= 0).all(axis=1)[: max(EVALUATIONS - self.count, 0)]
        self.best = objectives[: len(allowed), 0].min(initial=self.best, where=allowed)
        self.count += len(points)
        return objectives, constraints


def with_auto(meter: Meter, seed: int) -> np.ndarray:
    latest = {}

    def cost(genomes):
        points = np.column_stack([*genomes.values()]) if isinstance(genomes, dict) else genomes
        objectives, latest["constraints"] = meter(points)
        return objectives

    # The constraints of a stack are asked for straight after its cost.
    options = {
        "vectorised": True,
        "constraints": (lambda _: latest["constraints"]) if meter.constraints else None,
    }
    if meter.problem.kind == MIXED:
        variables = {f"x{at}": one for at, one in enumerate(meter.problem.variables)}
        space = spaces.Mixed(variables, cost, **options)
    else:
        space = spaces.Real(meter.low, meter.high, cost, **options)
    try:
        population = floorshift.solve(space, seed=seed).population
    except floorshift.RulesError:
        population = ()
    assert meter.count <= EVALUATIONS
    feasible = [member.objectives for member in population if not member.violation]
    return np.reshape(feasible, (-1, meter.objectives))


def with_pymoo(algorithm: type, meter: Meter, seed: int) -> np.ndarray:
    class Posed(PymooProblem):
        def _evaluate(self, x, out, *_, **__):
            out["F"], out["G"] = meter(meter.decoded(x))

    sizes = {"n_var": len(meter.low), "n_obj": meter.objectives, "n_ieq_constr": meter.constraints}
    settings = {"pop_size": MEMBERS}
    if algorithm is NSGA3:
        count = meter.objectives
        parts = max(p for p in range(1, MEMBERS) if math.comb(p + count - 1, p) <= MEMBERS)
        settings["ref_dirs"] = get_reference_directions("das-dennis", count, n_partitions=parts)
    posed = Posed(**sizes, xl=meter.low, xu=meter.high)
    last = minimize(posed, algorithm(**settings), ("n_eval", EVALUATIONS), seed=seed).pop
    return last.get("F")[last.get("CV")[:, 0] <= 0]


def with_pycma(meter: Meter, seed: int) -> None:
    rng = np.random.default_rng(seed)
    size = len(meter.low)
    options = {"bounds": [meter.low, meter.high], "CMA_stds": meter.high - meter.low, "verbose": -9}
    options |= {"integer_variables": [*meter.tables], "popsize": 4 + int(3 * math.log(size))}
    while meter.count < EVALUATIONS:
        start = rng.uniform(meter.low, meter.high)
        strategy = cma.CMAEvolutionStrategy(start, 0.25, options | {"seed": int(rng.integers(1, 2**31))})
        lagrangian = cma.constraints_handler.AugmentedLagrangian(size)
        lagrangian.logging = 0
        while meter.count < EVALUATIONS and not strategy.stop():
            genes = strategy.ask()
            objectives, constraints = meter(meter.decoded(np.clip(genes, meter.low, meter.high)))
            costs = objectives[:, 0]
            if meter.constraints:
                lagrangian.set_coefficients(costs, constraints)
                strategy.tell(
                    genes, [f + sum(lagrangian(g)) for f, g in zip(costs, constraints, strict=True)]
                )
                mean = np.clip(strategy.result.xfavorite, meter.low, meter.high)
                cost, limits = meter(meter.decoded(mean[None]))
                lagrangian.update(cost[0, 0], limits[0])
            else:
                strategy.tell(genes, costs.tolist())
        options["popsize"] *= 2


SOLVERS = {
    "auto": with_auto,
    "pycma": with_pycma,
    **{kind.__name__: functools.partial(with_pymoo, kind) for kind in (GA, DE, NSGA2, NSGA3)},
}


def peers_for(problem: Problem) -> tuple[str, ...]:
    return ("NSGA2", "NSGA3") if problem.kind == FRONTS else ("GA", "DE", "pycma")


def run(problem: Problem, solver: str, seed: int) -> tuple[object, float]:
    """The least cost or the last population's objectives, and the seconds."""
    meter = Meter(problem)
    began = time.process_time()
    with warnings.catch_warnings(action="ignore"):
        last = SOLVERS[solver](meter, seed)
    return last if problem.kind == FRONTS else meter.best, time.process_time() - began


def shortfalls(fronts: Sequence[np.ndarray], worst: float | None) -> list[float]:
    """Minus each hypervolume, in the box of the points that no run has beaten, stretched by a tenth."""
    unbeaten = moocore.filter_dominated(np.vstack(fronts))
    best = unbeaten.min(axis=0)
    # A stray point that is barely the best in one objective can be very far out in another.
    box = 1.1 * ((worst or np.quantile(unbeaten, 0.99, axis=0)) - best)
    return [-moocore.hypervolume((front - best) / box, ref=1) if len(front) else 0.0 for front in fronts]


def judged(name: str, problem: Problem, runs: dict[str, list]) -> list:
    """The best peer has the best median, and of equals it is the quickest."""
    found = [answer for own in runs.values() for answer, _ in own]
    several = problem.kind == FRONTS
    same = functools.partial(math.isclose, **SAME_VOLUME if several else SAME_COST)
    scores = dict(
        zip(
            runs,
            np.reshape(shortfalls(found, problem.worst) if several else found, (len(runs), -1)),
            strict=True,
        )
    )
    medians = {solver: np.median(own) for solver, own in scores.items()}
    seconds = {solver: np.median([took for _, took in own]) for solver, own in runs.items()}
    least = min(medians[peer] for peer in peers_for(problem))
    peer = min((peer for peer in peers_for(problem) if same(medians[peer], least)), key=seconds.get)
    # With under four seeds no test can reach 5%, and a clean sweep has to do.
    level = max(0.05, 2.001 / math.comb(2 * len(scores[peer]), len(scores[peer])))
    clear = (
        not same(medians["auto"], medians[peer]) and mannwhitneyu(scores["auto"], scores[peer]).pvalue < level
    )
    verdict = ("ahead" if medians["auto"] < medians[peer] else "behind") if clear else "level"
    figures = (
        f"{-medians[one] if several else medians[one]:,.6g}".replace("-", "−") for one in (peer, "auto")
    )
    return [name, peer, *figures, verdict, round(seconds["auto"] / seconds[peer], 2)]


def row(name: str, suite, seeds: int) -> list:
    """The solvers take turns, so that a slow spell of the machine falls on all."""
    problem = suite()[name]
    runs = {solver: [] for solver in ("auto", *peers_for(problem))}
    for seed in range(1, seeds + 1):
        for solver, own in runs.items():
            own.append(run(problem, solver, seed))
    cells = judged(name, problem, runs)
    print(*cells, sep=" | ", file=sys.stderr, flush=True)
    return cells


def main(arguments: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("words", nargs="*", metavar="WORD", help="only these problems, or kinds of problem")
    parser.add_argument("--seeds", type=int, default=7)
    parser.add_argument("--tuning", action="store_true", help="the suite on which defaults are chosen")
    options = parser.parse_args(arguments)
    os.environ.update(OPENBLAS_NUM_THREADS="1", OMP_NUM_THREADS="1")  # For the workers.
    suite = tuning if options.tuning else held_out
    words = options.words or [""]
    names = [name for name, one in suite().items() if any(word in f"{name} {one.kind}" for word in words)]
    rows = on_every_core(functools.partial(row, suite=suite, seeds=options.seeds), names)
    print(table(["Problem", "Best peer", "Its median", "Ours", "Ours is", "Time, ours / its"], rows))
    kept_up = [ratio for *_, verdict, ratio in rows if verdict != "behind"]
    quick = sum(ratio <= 0.5 for ratio in kept_up)
    print(f"\nLevel or ahead on {len(kept_up)} of {len(rows)}, and in at most half the time on {quick}.")


if __name__ == "__main__":
    main()
