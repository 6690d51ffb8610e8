"""Other ways to solve the problem in Python: genetic algorithms in pymoo and DEAP, and SciPy's QAP solver.

Both genetic algorithms get Floorshift's compiled cost function, and operators that know the problem:
crossover at the joints of the periods, and a mutation that swaps two locations over a run of periods. Each
keeps the best of parents and children without duplicates, and starts again when it has stalled.
"""

import random
import time
from collections.abc import Callable

import numpy as np

import floorshift
from floorshift.layout import LayoutString
from harness import Trial, problem

POPULATION = 30
PATIENCE = 1500
"""The generations without a new best after which a genetic algorithm starts again."""


class Meter:
    """Prices plans, and notes when each new best came."""

    def __init__(self, name: str, seconds: float) -> None:
        self.encoding = LayoutString(problem(name))
        self.encoding.cost(self.encoding.random(np.random.default_rng(0)))
        self.history: list[tuple[float, float]] = []
        self._began, self._seconds, self._calls = time.perf_counter(), seconds, 0

    @property
    def elapsed(self) -> float:
        return time.perf_counter() - self._began

    @property
    def running(self) -> bool:
        return self.elapsed < self._seconds

    def cost(self, plan: np.ndarray) -> float:
        cost = self.encoding.cost(plan.reshape(self.encoding.shape))
        self._calls += 1
        if not self.history or cost < self.history[-1][1]:
            self.history.append((self.elapsed, cost))
        return cost

    def trial(self) -> Trial:
        return Trial(self.history[-1][1], self.elapsed, self._calls, tuple(self.history))

    def evolve(self, generation: Callable[[], float]) -> None:
        """Call `generation`, which returns the population's best cost, until it stalls or time is up."""
        best, stalled = np.inf, 0
        while self.running and stalled < PATIENCE:
            cost = generation()
            best, stalled = min(best, cost), 0 if cost < best else stalled + 1


def swap_over_a_run(plan: np.ndarray, draws: list[float]) -> None:
    periods, size = plan.shape
    start, last = sorted(int(draw * periods) for draw in draws[:2])
    a, b = (int(draw * size) for draw in draws[2:])
    plan[start : last + 1, a], plan[start : last + 1, b] = (
        plan[start : last + 1, b],
        plan[start : last + 1, a].copy(),
    )


def pymoo(name: str, seconds: float, seed: int) -> Trial:
    from pymoo.algorithms.soo.nonconvex.ga import GA
    from pymoo.core.crossover import Crossover
    from pymoo.core.mutation import Mutation
    from pymoo.core.problem import Problem
    from pymoo.core.termination import NoTermination

    meter, rng = Meter(name, seconds), np.random.default_rng(seed)
    periods, size = meter.encoding.shape

    class Layouts(Problem):
        def _evaluate(self, plans, out, *_, **__):
            out["F"] = np.array([meter.cost(plan) for plan in plans])

    class AtJoints(Crossover):
        def _do(self, _, parents, **__):
            heads = np.arange(periods * size) < size * rng.integers(1, periods + 1, (parents.shape[1], 1))
            return np.where(heads, parents, parents[::-1])

    class RunSwap(Mutation):
        def _do(self, _, plans, **__):
            plans = plans.copy()
            for plan, draws in zip(plans, rng.random((len(plans), 4)).tolist(), strict=True):
                swap_over_a_run(plan.reshape(periods, size), draws)
            return plans

    while meter.running:
        first = np.array([meter.encoding.random(rng).ravel() for _ in range(POPULATION)])
        algorithm = GA(POPULATION, sampling=first, crossover=AtJoints(2, 2, prob=0.5), mutation=RunSwap())
        algorithm.setup(Layouts(n_var=periods * size, vtype=int), termination=NoTermination(), seed=seed)

        def generation(algorithm: GA = algorithm) -> float:
            algorithm.next()
            return algorithm.opt[0].F[0]

        meter.evolve(generation)
    return meter.trial()


def deap(name: str, seconds: float, seed: int) -> Trial:
    from deap import algorithms, base, tools

    meter, rng = Meter(name, seconds), np.random.default_rng(seed)
    random.seed(seed)

    class Cost(base.Fitness):
        weights = (-1.0,)

    class Individual:
        def __init__(self, plan: np.ndarray) -> None:
            self.plan, self.fitness = plan, Cost()

    def mate(one: Individual, other: Individual) -> tuple[Individual, Individual]:
        cut = random.randrange(len(one.plan))
        one.plan[cut:], other.plan[cut:] = other.plan[cut:], one.plan[cut:].copy()
        return one, other

    def mutate(individual: Individual) -> tuple[Individual]:
        swap_over_a_run(individual.plan, [random.random() for _ in range(4)])
        return (individual,)

    def priced(individuals: list[Individual]) -> list[Individual]:
        for individual in individuals:
            individual.fitness.values = (meter.cost(individual.plan),)
        return individuals

    toolbox = base.Toolbox()
    toolbox.register("clone", lambda individual: Individual(individual.plan.copy()))
    toolbox.register("mate", mate)
    toolbox.register("mutate", mutate)
    while meter.running:
        population = priced([Individual(meter.encoding.random(rng)) for _ in range(POPULATION)])

        def generation(population: list[Individual] = population) -> float:
            parents = tools.selTournament(population, POPULATION, 2)
            everyone = population + priced(algorithms.varAnd(parents, toolbox, 0.5, 1.0))
            population[:] = tools.selBest(
                list({one.plan.tobytes(): one for one in everyone}.values()), POPULATION
            )
            return population[0].fitness.values[0]

        meter.evolve(generation)
    return meter.trial()


def scipy(name: str, seconds: float, seed: int) -> Trial:
    """FAQ from random starts in every period, then our DP over each one's best hundred, mirrored too."""
    from scipy.optimize import quadratic_assignment

    plant, rng = problem(name), np.random.default_rng(seed)
    recipe = {"extends": "dp-best", "initialisation": {"part": "given"}, "crossover": {"mirrors": True}}
    floorshift.solve(plant, "dp-random")
    meter, found = Meter(name, seconds), [{} for _ in plant.periods]
    for share in (0.01, 0.03, 0.1, 0.3, 0.98):
        while not found[0] or meter.elapsed < share * seconds:
            for flows, distances, layouts in zip(plant.flows, plant.distances, found, strict=True):
                answer = quadratic_assignment(flows, distances, options={"P0": "randomized", "rng": rng})
                layouts[tuple(np.argsort(answer.col_ind))] = answer.fun
        best = [sorted(layouts, key=layouts.get)[:100] for layouts in found]
        plans = [np.array(plan) for plan in zip(*best, strict=False)]
        result = floorshift.solve(plant, recipe, settings={"initialisation.plans": plans})
        meter.cost(plant.encode(result.plan))
    return meter.trial()
