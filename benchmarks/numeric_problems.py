"""Two suites of problems in numbers. Defaults are chosen on `tuning`, and `held_out` is run only to report.

No problem is in both. The functions are the usual ones, most of them after BBOB (Hansen et al., 2009), with
their optima moved off the centre. Those with constraints or several objectives come from pymoo. The mixed
designs are after Sandgren (1990), Golinski (1970) and Thanedar and Vanderplaats (1995), or are made up.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from pymoo.problems import get_problem
from scipy.stats import ortho_group

from space_problems import ackley, griewank, rastrigin, rosenbrock

FUNCTIONS, CONSTRAINED, MIXED, FRONTS = KINDS = ("functions", "constrained", "mixed", "fronts")


class Problem(NamedTuple):
    """`measure` takes a row for each point, and gives the objectives and the constraints, each as columns."""

    kind: str
    variables: list
    """For each, a pair of bounds, a range, or a list of numbers to choose from."""
    measure: Callable
    worst: float | None = None
    """The most of any objective on the true front, where runs stray too far from it to tell."""


def tuning():
    """Problems by name."""
    rng = np.random.default_rng(1)
    return {
        "rotated ellipsoid, 10": function(ellipsoid, 10, 5, rng),
        "rotated ellipsoid, 30": function(ellipsoid, 30, 5, rng),
        "Rosenbrock, 20": function(rosenbrock, 20, 2.048, rng, rotated=False),
        "rotated sharp ridge, 10": function(sharp_ridge, 10, 5, rng),
        "rotated step ellipsoid, 20": function(step_ellipsoid, 20, 5, rng),
        "Rastrigin, 20": function(rastrigin, 20, 5.12, rng, rotated=False),
        "rotated Rastrigin, 10": function(rastrigin, 10, 5.12, rng),
        "rotated Rastrigin, 30": function(rastrigin, 30, 5.12, rng),
        "rotated Ackley, 30": function(ackley, 30, 32.768, rng),
        "rotated Griewank, 10": function(griewank, 10, 600, rng),
        "Schwefel, 20": from_pymoo("schwefel", n_var=20),
        **{name: from_pymoo(name) for name in ("g1", "g5", "g6", "g7", "g9", "g16")},
        "pressure vessel": Problem(MIXED, [range(1, 100)] * 2 + [(10, 200)] * 2, pressure_vessel),
        "gear train": Problem(MIXED, [range(12, 61)] * 4, gear_train),
        "half-whole ellipsoid, 10": half_whole(ellipsoid, 10, rng),
        "choice of bowls, 4 and 6": bowls(4, 6, rng),
        **{name: from_pymoo(name) for name in ("zdt1", "zdt4", "bnh", "kursawe", "ctp2")},
        "dtlz1, 3": from_pymoo("dtlz1", 0.5, n_var=7, n_obj=3),
        "dtlz1, 5": from_pymoo("dtlz1", 0.5, n_var=9, n_obj=5),
        "dtlz2, 5": from_pymoo("dtlz2", n_var=14, n_obj=5),
        "dtlz7, 3": from_pymoo("dtlz7", n_var=22, n_obj=3),
        "wfg4, 4": from_pymoo("wfg4", n_var=16, n_obj=4),
        "wfg2, 3": from_pymoo("wfg2", n_var=14, n_obj=3),
    }


def held_out():
    """Problems by name."""
    rng = np.random.default_rng(2)
    return {
        "rotated discus, 20": function(discus, 20, 5, rng),
        "rotated cigar, 30": function(cigar, 30, 5, rng),
        "rotated powers, 20": function(different_powers, 20, 5, rng),
        "rotated sector, 10": function(attractive_sector, 10, 5, rng),
        "rotated Zakharov, 15": function(zakharov, 15, 5, rng),
        "rotated largest gene, 20": function(lambda x: abs(x).max(axis=1), 20, 100, rng),
        "rotated Schaffer, 10": function(schaffer, 10, 100, rng),
        "rotated Levy, 20": function(levy, 20, 10, rng),
        "rotated Weierstrass, 10": function(weierstrass, 10, 0.5, rng),
        "Salomon, 10": function(salomon, 10, 100, rng),
        "Styblinski and Tang, 30": function(styblinski_tang, 30, 5, rng, rotated=False),
        "Michalewicz, 10": Problem(FUNCTIONS, [(0, np.pi)] * 10, unconstrained(michalewicz)),
        **{name: from_pymoo(name) for name in ("g2", "g4", "g8", "g10", "g11", "g18", "g19")},
        "spring": Problem(CONSTRAINED, [(0.05, 2), (0.25, 1.3), (2, 15)], spring),
        "speed reducer": Problem(MIXED, SPEED_REDUCER, speed_reducer),
        "stepped beam": Problem(MIXED, STEPPED_BEAM, stepped_beam),
        "half-whole Ackley, 12": half_whole(ackley, 12, rng),
        "choice of materials, 8": materials(8, rng),
        **{name: from_pymoo(name) for name in ("zdt2", "zdt3", "zdt6", "osy", "tnk", "carside")},
        "dtlz3, 3": from_pymoo("dtlz3", 1, n_var=7, n_obj=3),
        "dtlz4, 4": from_pymoo("dtlz4", n_var=13, n_obj=4),
        "dtlz5, 3": from_pymoo("dtlz5", n_var=12, n_obj=3),
        "wfg6, 3": from_pymoo("wfg6", n_var=14, n_obj=3),
        "wfg7, 5": from_pymoo("wfg7", n_var=18, n_obj=5),
        "c2dtlz2, 5": from_pymoo("c2dtlz2", n_var=14, n_obj=5),
    }


def unconstrained(cost):
    return lambda x: (cost(x)[:, None], np.empty((len(x), 0)))


def function(cost, size, reach, rng, rotated=True):
    shift = rng.uniform(-0.4, 0.4, size) * reach
    turn = ortho_group.rvs(size, random_state=rng) if rotated else np.eye(size)
    return Problem(FUNCTIONS, [(-reach, reach)] * size, unconstrained(lambda x: cost((x - shift) @ turn)))


def half_whole(cost, size, rng):
    variables = [range(-10, 11), (-10, 10)] * (size // 2)
    return Problem(MIXED, variables, function(cost, size, 10, rng).measure)


def from_pymoo(name, worst=None, **sizes):
    """An equality holds to within 1e-4, as is usual."""
    problem = get_problem(name, **sizes)

    def measure(x):
        out = problem.do(x, ["F", "G", "H"])
        return out["F"], np.hstack([out["G"], out["H"] - 1e-4, -out["H"] - 1e-4])

    kind = FRONTS if problem.n_obj > 1 else CONSTRAINED if problem.has_constraints() else FUNCTIONS
    return Problem(kind, list(zip(problem.xl.tolist(), problem.xu.tolist(), strict=True)), measure, worst)


def ellipsoid(x):
    return x**2 @ np.logspace(0, 6, x.shape[1])


def sharp_ridge(x):
    return x[:, 0] ** 2 + 100 * np.linalg.norm(x[:, 1:], axis=1)


def step_ellipsoid(x):
    steps = np.where(abs(x) > 0.5, x.round(), x.round(1))
    return np.maximum(abs(x[:, 0]) / 1e4, steps**2 @ np.logspace(0, 2, x.shape[1]))


def discus(x):
    return 1e6 * x[:, 0] ** 2 + (x[:, 1:] ** 2).sum(axis=1)


def cigar(x):
    return x[:, 0] ** 2 + 1e6 * (x[:, 1:] ** 2).sum(axis=1)


def different_powers(x):
    return np.sqrt((abs(x) ** np.linspace(2, 6, x.shape[1])).sum(axis=1))


def attractive_sector(x):
    return ((np.where(x > 0, 100, 1) * x) ** 2).sum(axis=1) ** 0.9


def zakharov(x):
    weighted = x @ np.arange(1, x.shape[1] + 1) / 2
    return (x**2).sum(axis=1) + weighted**2 + weighted**4


def schaffer(x):
    radii = np.hypot(x[:, :-1], x[:, 1:])
    return (np.sqrt(radii) * (1 + np.sin(50 * radii**0.2) ** 2)).mean(axis=1) ** 2


def levy(x):
    w = 1 + x / 4
    middle = ((w[:, :-1] - 1) ** 2 * (1 + 10 * np.sin(np.pi * w[:, :-1] + 1) ** 2)).sum(axis=1)
    last = (w[:, -1] - 1) ** 2 * (1 + np.sin(2 * np.pi * w[:, -1]) ** 2)
    return np.sin(np.pi * w[:, 0]) ** 2 + middle + last


def weierstrass(x):
    powers = np.arange(12)
    return ((1 + np.cos(2 * np.pi * 3**powers * (x[..., None] + 0.5))) @ 0.5**powers).sum(axis=1)


def salomon(x):
    radius = np.linalg.norm(x, axis=1)
    return 1 - np.cos(2 * np.pi * radius) + radius / 10


def styblinski_tang(x):
    return (x**4 - 16 * x**2 + 5 * x).sum(axis=1) / 2


def michalewicz(x):
    return -(np.sin(x) * np.sin(np.arange(1, x.shape[1] + 1) * x**2 / np.pi) ** 20).sum(axis=1)


def design(cost, *constraints):
    return cost[:, None], np.column_stack(constraints)


def pressure_vessel(x):
    shell, head, radius, length = (x * [0.0625, 0.0625, 1, 1]).T
    cost = 0.6224 * shell * radius * length + 1.7781 * head * radius**2
    cost += shell**2 * (3.1661 * length + 19.84 * radius)
    volume = np.pi * radius**2 * (length + 4 / 3 * radius)
    return design(cost, 0.0193 * radius - shell, 0.00954 * radius - head, 1 - volume / 1_296_000)


@unconstrained
def gear_train(x):
    return (1 / 6.931 - x[:, 0] * x[:, 1] / (x[:, 2] * x[:, 3])) ** 2


def bowls(choices, size, rng):
    """Each choice has a price, and moves the bottom of a bowl."""
    prices = rng.random((choices, 5))
    moves = rng.uniform(-0.5, 0.5, (choices, 5, size))

    def cost(x):
        chosen = np.arange(choices), x[:, :choices].astype(int)
        return prices[chosen].sum(axis=1) + ((x[:, choices:] - moves[chosen].sum(axis=1)) ** 2).sum(axis=1)

    return Problem(MIXED, [[*range(5)]] * choices + [(-3, 3)] * size, unconstrained(cost))


def spring(x):
    wire, coil, turns = x.T
    stress = (4 * coil**2 - wire * coil) / (12566 * (coil * wire**3 - wire**4)) + 1 / (5108 * wire**2)
    return design(
        (turns + 2) * coil * wire**2,
        1 - coil**3 * turns / (71785 * wire**4),
        stress - 1,
        1 - 140.45 * wire / (coil**2 * turns),
        (wire + coil) / 1.5 - 1,
    )


SPEED_REDUCER = [(2.6, 3.6), (0.7, 0.8), range(17, 29), (7.3, 8.3), (7.3, 8.3), (2.9, 3.9), (5, 5.5)]


def speed_reducer(x):
    face, module, teeth, first, second, thin, thick = x.T
    weight = 0.7854 * face * module**2 * (3.3333 * teeth**2 + 14.9334 * teeth - 43.0934)
    weight += 7.4777 * (thin**3 + thick**3) - 1.508 * face * (thin**2 + thick**2)
    weight += 0.7854 * (first * thin**2 + second * thick**2)
    pitch = module * teeth
    return design(
        weight,
        27 / (face * module * pitch) - 1,
        397.5 / (face * pitch**2) - 1,
        1.93 * first**3 / (pitch * thin**4) - 1,
        1.93 * second**3 / (pitch * thick**4) - 1,
        np.sqrt((745 * first / pitch) ** 2 + 16.9e6) / (110 * thin**3) - 1,
        np.sqrt((745 * second / pitch) ** 2 + 157.5e6) / (85 * thick**3) - 1,
        5 * module / face - 1,
        face / (12 * module) - 1,
        (1.5 * thin + 1.9) / first - 1,
        (1.1 * thick + 1.9) / second - 1,
    )


STEPPED_BEAM = [
    *(range(1, 6), range(30, 66)),
    *([2.4, 2.6, 2.8, 3.1], [45, 50, 55, 60]) * 2,
    *((1, 5), (30, 65)) * 2,
]


def stepped_beam(x):
    widths, heights = x[:, ::2], x[:, 1::2]
    stress = 6 * 50_000 * 100 * np.arange(5, 0, -1) / (widths * heights**2)
    sag = 50_000 * 100**3 / (3 * 2e7) * (12 / (widths * heights**3)) @ [61, 37, 19, 7, 1]
    return design(
        100 * (widths * heights).sum(axis=1), stress / 14_000 - 1, heights / widths / 20 - 1, sag / 2.7 - 1
    )


def materials(bars, rng):
    """Bars in a chain, each of a material and a section: the least price within a stretch and a weight."""
    price, stiffness, density = rng.uniform(1, 4, (3, 6))
    lengths = rng.uniform(1, 3, bars)

    def measure(x):
        material, section = x[:, :bars].astype(int), x[:, bars:]
        stretch = 1 / (stiffness[material] * section) @ lengths / lengths.sum()
        weight = density[material] * section @ lengths / lengths.sum()
        return design(price[material] * section @ lengths, stretch - 0.4, weight - 2.5)

    return Problem(MIXED, [[*range(6)]] * bars + [(0.1, 5)] * bars, measure)
