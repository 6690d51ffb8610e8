"""A researcher's additions to P33: a summed term, scenarios, and a front against a term."""

import functools
from statistics import fmean, median

import numpy as np

import floorshift
from floorshift.layout import Problem, summed
from harness import SEEDS, on_every_core, problem, table, trial, warm

FEW = SEEDS[:4]
SCENARIOS = 5
FORECASTS = {
    "each flow from 0 to 2 times": lambda rng, shape: rng.uniform(0, 2, shape),
    "each pair from 0.5 to 1.5 times": lambda rng, shape: rng.uniform(0.5, 1.5, shape[1:]),
    "each department busier or quieter": lambda rng, shape: np.outer(*rng.lognormal(0, 0.4, (2, shape[1]))),
}


def main() -> str:
    return "\n\n".join([_speeds(), _regrets(), _front()])


def _danger(plant: Problem, share: float) -> np.ndarray:
    """A weight for a share of the pairs."""
    rng = np.random.default_rng(1)
    return rng.integers(1, 200, plant.flows.shape[1:]) * (rng.random(plant.flows.shape[1:]) < share)


def _speeds() -> str:
    plant = problem("P33")
    danger = _danger(plant, 0.1)
    walls = [
        {"departments": [plant.departments[i], plant.departments[j]], "cost": int(danger[i, j])}
        for i, j in np.argwhere(np.triu(danger, 1))
    ]
    cases = {
        "a `summed` term that is always 0": (plant, summed(plant, pairs=lambda *_: 0, places=lambda *_: 0)),
        "a cost by place": (plant, summed(plant, places=lambda _, i, at: danger[i, at])),
        "a weight over the distance": (plant, summed(plant, pairs=lambda _, i, j, far: danger[i, j] / far)),
        "`adjacency`": (plant.replace(adjacency=walls), None),
    }

    def rate(plant: Problem, term: object, seed: int) -> float:
        run = trial(plant, "hybrid", seed, seconds=0.5, extra_cost=term)
        return run.steps / run.seconds

    rows = []
    for label, case in cases.items():
        rate(*case, 0)
        rows.append([label, f"{median(rate(*case, seed) / rate(plant, None, seed) for seed in FEW):.2f}"])
    return table(["P33 with", "Steps per second, over the same without"], rows)


def _regrets() -> str:
    rows = []
    for number, (label, factors) in enumerate(FORECASTS.items()):
        plain, rng = problem("P33"), np.random.default_rng(100 + number)
        flows = (np.rint(plain.flows * factors(rng, plain.flows.shape)) for _ in range(SCENARIOS))
        plant = plain.replace(scenarios={str(k): {"flows": one} for k, one in enumerate(flows)})
        warm(plant.replace(risk="regret"), "auto")
        alone = on_every_core(_least_cost, map(plant.in_scenario, plant.scenarios))
        known = plant.replace(risk="regret").with_best_alone(dict(zip(plant.scenarios, alone, strict=True)))
        for_mean, for_regret = (
            fmean(on_every_core(functools.partial(_regret, plant.replace(risk=risk), known), FEW))
            for risk in ("mean", "regret")
        )
        rows.append([label, f"{for_mean:,.0f}", f"{for_regret:,.0f}", f"{1 - for_regret / for_mean:.1%}"])
    return table(
        ["Five scenarios, 1 s", "Regret of the plan for the mean", "With `risk` regret", "Less by"], rows
    )


def _least_cost(plant: Problem) -> float:
    return trial(plant, "auto", 0, seconds=2).cost


def _regret(plant: Problem, known: Problem, seed: int) -> float:
    return floorshift.Result(problem=known, plan=trial(plant, "auto", seed, seconds=1).plan).objective


def _front() -> str:
    plant = problem("P33")
    danger = _danger(plant, 0.1)
    term = summed(plant, pairs=lambda _, i, j, far: danger[i, j] / far)
    front = floorshift.tradeoff(plant, against=term, seconds=5, islands=1).points
    points = np.array([(point.cost, point.extra_cost) for point in front])
    slopes = -np.diff(points[:, 0]) / np.diff(points[:, 1])
    weights = np.geomspace(slopes.min() / 2, slopes.max() * 2, 20)
    rivals = np.array(on_every_core(functools.partial(_weighted, plant, term), weights))
    beaten = ((rivals[:, None] <= points).all(axis=2) & (rivals[:, None] < points).any(axis=2)).any(axis=0)
    return (
        f"In 5 s, the front against a weight over the distance has {len(points)} points. "
        f"{len(weights)} weighted runs of 1 s each dominate {beaten.sum()} of them."
    )


def _weighted(plant: Problem, term: object, weight: float) -> tuple[float, float]:
    run = trial(plant, "auto", 1, seconds=1, extra_cost=term.times(weight))
    return plant.price(run.plan).cost, term(plant.encode(run.plan))
