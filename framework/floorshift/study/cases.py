"""The problems on which parts are checked."""

from collections.abc import Iterator

import numpy as np

from floorshift.engine.encoding import Genome
from floorshift.layout import Grid, Plant, generate
from floorshift.spaces import Binary, Integer, Permutation, Real, Space


def generated_cases() -> Iterator[tuple[str, Plant]]:
    """Problems in words and in full, the smallest first, so that the first to fail is easy to follow.

    All are in whole numbers, since each further kind of problem costs seconds of compiling.
    """
    yield "2 departments, 1 period", generate(2, 1)
    yield "2 departments, 3 periods", generate(2, 3)
    yield "4 departments, 1 period", generate(4, 1)
    yield "3 departments on 6 locations, 2 periods", generate(3, 2, floor=Grid(2, 3))
    yield "4 departments, 3 periods, no move costs", generate(4, 3, move_share=0)
    yield "4 departments on 6 locations, 3 periods, with rules", _with_rules()
    yield "6 departments, 5 periods", generate(6, 5)
    yield "12 departments, 3 periods", generate(12, 3)
    yield "3 departments on 20 locations, 2 periods", generate(3, 2, floor=Grid(4, 5))
    yield "4 departments of unequal area, 3 periods", generate(4, 3, unequal=True)


def _with_rules() -> Plant:
    problem = generate(4, 3, floor=Grid(2, 3))
    first, second, third, fourth = problem.departments
    return problem.replace(
        current={first: "A1", second: "B1", third: "C1", fourth: "A2"},
        fixed={first: "A1"},
        allowed={second: ["B1", "C1", "B2"]},
        blocked=["C2"],
        apart=[{"departments": [third, fourth], "distance": 2}],
        budgets=[float(problem.move_costs[0].sum() // 2)] * 3,
    )


def further_cases() -> Iterator[tuple[str, Plant | Space]]:
    """Problems whose genomes are not rows of permutations, which a part for layouts may take for granted.

    Each space comes at its smallest and at an ordinary size.
    """
    yield "5 machines along aisles, 2 periods", generate(5, 2, aisles=True)
    for size in (2, 9):
        yield f"a permutation of {size}", Permutation(size, _weighted)
        yield f"{size} bits", Binary(size, _weighted)
        yield f"{size} integers", Integer([-3] * size, range(-2, size - 2), _weighted)
        yield f"{size} real numbers", Real([-1.5] * size, range(size), _weighted)
    yield "3 real numbers, two objectives", Real([0] * 3, [1] * 3, _opposed)


def _weighted(genome: Genome) -> float:
    return float(genome @ np.cos(np.arange(len(genome))))


def _opposed(genome: Genome) -> tuple[float, float]:
    return float(genome @ genome), float((genome - 1) @ (genome - 1))
