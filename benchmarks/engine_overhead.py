"""What does the engine itself cost per generation, beside pymoo and DEAP?

Each runs its own stock loop on the same work: 100 genomes of 150 integers, the first members as parents, a
crossover that makes a new copy of each parent, a mutation that changes nothing, a cost that reads one gene,
and survival of the cheapest. Each keeps the best that it has seen. Floorshift also checks every child, and
times and counts every call, as it always does.
"""

# mypy: disable-error-code="import-untyped, misc"
import argparse
import copy
import operator
import time
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from deap import algorithms, base, tools
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.core.crossover import Crossover
from pymoo.core.mutation import Mutation
from pymoo.core.problem import Problem
from pymoo.core.selection import Selection
from pymoo.optimize import minimize

import floorshift
from floorshift import Genome, Population, Run
from floorshift.study import Table

MEMBERS, GENES = 100, 150


class Shape(NamedTuple):
    """The children in a generation, and whether they survive. They are copies, so ties decide that."""

    children: int
    kept: bool


SHAPES = {
    "2 children, refused": Shape(2, kept=False),
    "2 children, kept": Shape(2, kept=True),
    "100 children, kept": Shape(MEMBERS, kept=True),
}
POOL = np.random.default_rng(0).integers(1000, size=(MEMBERS, GENES))


class Integers:
    """An encoding that does as little as one can."""

    def __init__(self, problem: object) -> None:
        pass

    def random(self, rng: np.random.Generator) -> Genome:
        return rng.integers(1000, size=GENES)

    def fault(self, genome: Genome) -> str | None:
        return None

    def cost(self, genome: Genome) -> float:
        return float(genome[0])


def with_floorshift(shape: Shape, generations: int) -> None:
    def cheapest(population: Population, born: Population, run: Run) -> list[floorshift.Member]:
        return sorted(
            born + population if shape.kept else population + born, key=operator.attrgetter("cost")
        )[:MEMBERS]

    recipe = {
        "encoding": Integers,
        "initialisation": lambda run: list(POOL),
        "selection": lambda population, run: [member.genome for member in population[: shape.children]],
        "crossover": lambda parents, run: [parent.copy() for parent in parents],
        "mutation": lambda genome, run: genome,
        "replacement": cheapest,
    }
    floorshift.search(object(), recipe, generations=generations)


def with_pymoo(shape: Shape, generations: int) -> None:
    class FirstGene(Problem):
        def _evaluate(self, x: Any, out: dict[str, Any], *_: Any, **__: Any) -> None:
            out["F"] = x[:, 0].astype(float)

    class First(Selection):
        def _do(self, problem: Any, pop: Any, n_select: int, n_parents: int, *_: Any, **__: Any) -> Any:
            return np.arange(n_select * n_parents).reshape(n_select, n_parents)

    class Copy(Crossover):
        def _do(self, problem: Any, x: Any, *_: Any, **__: Any) -> Any:
            return x.copy()

    algorithm = GA(
        pop_size=MEMBERS,
        n_offsprings=shape.children,
        sampling=POOL,
        selection=First(),
        crossover=Copy(2, 2, prob=1.0),
        mutation=Mutation(),
        eliminate_duplicates=False,
    )
    minimize(FirstGene(n_var=GENES, n_obj=1, vtype=int), algorithm, ("n_gen", generations + 1), seed=0)


class Least(base.Fitness):
    weights = (-1.0,)


class Individual:
    """DEAP's default clone is a general deep copy. A careful user writes a quick one, as here."""

    def __init__(self, genes: Genome) -> None:
        self.genes, self.fitness = genes, Least()

    def __deepcopy__(self, _: object) -> "Individual":
        twin = Individual(self.genes.copy())
        twin.fitness.wvalues = self.fitness.wvalues
        return twin


def with_deap(shape: Shape, generations: int) -> None:
    """`eaSimple` has no steady state, so this is its loop, with survival added."""
    toolbox = base.Toolbox()
    toolbox.register("clone", copy.deepcopy)
    toolbox.register("select", lambda population, count: population[:count])
    toolbox.register("mate", lambda one, other: (one, other))  # Cloning has already made the copies.
    toolbox.register("mutate", lambda individual: (individual,))
    toolbox.register("evaluate", lambda individual: (float(individual.genes[0]),))
    population: list[Individual] = []
    born = [Individual(genes) for genes in POOL]
    best = tools.HallOfFame(1, similar=lambda one, other: np.array_equal(one.genes, other.genes))
    for _ in range(generations + 1):
        for individual, values in zip(born, toolbox.map(toolbox.evaluate, born), strict=True):
            individual.fitness.values = values
        best.update(born)
        population = tools.selBest(born + population if shape.kept else population + born, MEMBERS)
        born = algorithms.varAnd(toolbox.select(population, shape.children), toolbox, cxpb=1.0, mutpb=1.0)


ENGINES = {"Floorshift": with_floorshift, "pymoo": with_pymoo, "DEAP": with_deap}


def seconds(engine: Callable[[Shape, int], None], shape: Shape, generations: int) -> float:
    began = time.process_time()
    engine(shape, generations)
    return time.process_time() - began


def per_generation(shape: Shape, generations: int, repeats: int) -> dict[str, float]:
    """Microseconds: the best long run less the best short one, which cancels set-up."""
    times = [
        [[seconds(engine, shape, length) for length in (1, generations + 1)] for engine in ENGINES.values()]
        for _ in range(repeats)
    ]
    short, long = np.min(times, axis=0).T
    return dict(zip(ENGINES, (1e6 * (long - short) / generations).tolist(), strict=True))


def main(arguments: Sequence[str] | None = None) -> None:
    """Print each engine's cost, and ours as a share of the others'."""
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--quick", action="store_true", help="a second or two, to see that it runs")
    quick = parser.parse_args(arguments).quick
    rows = []
    for label, shape in SHAPES.items():
        generations = 2000 if shape.children < MEMBERS else 300
        costs = per_generation(shape, generations // 20 if quick else generations, 2 if quick else 7)
        ratios = [costs["Floorshift"] / costs[peer] for peer in ("pymoo", "DEAP")]
        figures = [*(f"{cost:,.0f} µs" for cost in costs.values()), *(f"{ratio:.2f}" for ratio in ratios)]
        rows.append([label, *figures])
    headings = ["Shape", *ENGINES, "Ours / pymoo", "Ours / DEAP"]
    print(Table("The engine's own cost per generation", headings, rows).markdown())


if __name__ == "__main__":
    main()
