"""Problems of each space, with one objective and with several. Each cost takes a stack of genomes.

The functions of real numbers are the usual ones, with their optima moved off the centre. ZDT is by Zitzler,
Deb and Thiele (2000), and DTLZ by Deb, Thiele, Laumanns and Zitzler (2002). The rest is drawn from a seed.
"""

import numpy as np

from floorshift.spaces import Binary, Integer, Permutation, Real


def problems(seed):
    """Spaces by name."""
    rng = np.random.default_rng(seed)

    def real(size, reach, cost):
        shift = rng.uniform(-0.4, 0.4, size) * reach
        return Real(-reach, reach, lambda x: cost(x - shift), size=size, vectorised=True)

    def unit(size, cost):
        return Real(0, 1, cost, size=size, vectorised=True)

    def order(size, *costs):
        return Permutation(size, together(*(cost(size, rng) for cost in costs)), vectorised=True)

    def bits(size, cost, **more):
        return Binary(size, cost(size, rng, **more), vectorised=True)

    def whole(size, high, cost):
        return Integer(0, high, cost, size=size, vectorised=True)

    centre = rng.integers(0, 101, 30)
    return {
        "tour of 50": order(50, tour),
        "tour of 100": order(100, tour),
        "assignment of 25": order(25, assignment),
        "tardiness of 40 jobs": order(40, tardiness),
        "knapsack of 100": bits(100, knapsack),
        "cut of 100": bits(100, cut),
        "NK, 60 and 4": bits(60, nk),
        "traps, 20 of 4": bits(80, traps),
        "bowl of 30": whole(30, 100, lambda x: ((x - centre).cumsum(axis=1) ** 2).sum(axis=1)),
        "knapsack of 50, up to 9 each": whole(50, 9, knapsack(50, rng, most=9)),
        "colouring of 60": whole(60, 3, colouring(60, rng)),
        "sphere, 30": real(30, 5, lambda x: (x**2).sum(axis=1)),
        "Rastrigin, 20": real(20, 5.12, rastrigin),
        "Rosenbrock, 10": real(10, 2.048, rosenbrock),
        "Ackley, 30": real(30, 32.768, ackley),
        "Griewank, 10": real(10, 600, griewank),
        "two tours of 40": order(40, tour, tour),
        "assignment and tardiness of 25": order(25, assignment, tardiness),
        "knapsack of 100, two values": bits(100, knapsack, values=2),
        "two NKs, 40 and 4": Binary(40, together(nk(40, rng), nk(40, rng)), vectorised=True),
        "knapsack of 50, up to 9 each, two values": whole(50, 9, knapsack(50, rng, most=9, values=2)),
        "ZDT1 in hundredths": whole(30, 100, lambda x: zdt1(x / 100)),
        "ZDT1": unit(30, zdt1),
        "ZDT2": unit(30, zdt2),
        "ZDT3": unit(30, zdt3),
        "ZDT4": unit(10, zdt4),
        "DTLZ1": unit(7, dtlz1),
        "DTLZ2": unit(12, dtlz2),
    }


def together(*costs):
    return (lambda x: np.column_stack([cost(x) for cost in costs])) if costs[1:] else costs[0]


def distances(size, rng):
    points = rng.random((size, 2))
    return np.linalg.norm(points[:, None] - points, axis=2)


def tour(size, rng):
    table = distances(size, rng)
    return lambda x: table[x, np.roll(x, 1, axis=1)].sum(axis=1)


def assignment(size, rng):
    table, (one, other) = distances(size, rng), rng.integers(size, size=(2, 4 * size))
    flows = rng.integers(1, 10, 4 * size)
    return lambda x: table[x[:, one], x[:, other]] @ flows


def tardiness(size, rng):
    hours, weights = rng.integers(1, 100, size), rng.integers(1, 10, size)
    due = (rng.uniform(0.1, 0.7, size) * hours.sum()).round()
    return lambda x: (weights[x] * np.maximum(hours[x].cumsum(axis=1) - due[x], 0)).sum(axis=1)


def knapsack(size, rng, most=1, values=1):
    weights, worth = rng.integers(10, 100, size), rng.integers(10, 100, (size, values))
    capacity = most * weights.sum() // 2

    def cost(x):
        costs = 10 * np.maximum(x @ weights - capacity, 0)[:, None] - x @ worth
        return costs if values > 1 else costs[:, 0]

    return cost


def cut(size, rng):
    one, other = rng.integers(size, size=(2, 4 * size))
    weights = rng.random(4 * size)
    return lambda x: -((x[:, one] != x[:, other]) @ weights)


def nk(size, rng, k=4):
    places, table = np.zeros((size, size)), rng.random((size, 2 ** (k + 1)))
    for gene in range(size):
        others = rng.choice(np.delete(np.arange(size), gene), k, replace=False)
        places[[gene, *others], gene] = 2 ** np.arange(k + 1)
    return lambda x: table[np.arange(size), (x @ places).astype(int)].sum(axis=1)


def traps(size, rng):
    hidden, costs = rng.integers(2, size=size), np.array([1, 2, 3, 4, 0])
    return lambda x: costs[(x == hidden).reshape(len(x), -1, 4).sum(axis=2)].sum(axis=1)


def colouring(size, rng):
    one, other = np.nonzero(np.triu(rng.random((size, size)) < 0.2, 1))
    return lambda x: (x[:, one] == x[:, other]).sum(axis=1)


def rastrigin(x):
    return (x**2 + 10 - 10 * np.cos(2 * np.pi * x)).sum(axis=1)


def rosenbrock(x):
    return (100 * (x[:, 1:] - x[:, :-1] ** 2) ** 2 + (1 - x[:, :-1]) ** 2).sum(axis=1)


def ackley(x):
    spread, ripple = np.sqrt((x**2).mean(axis=1)), np.cos(2 * np.pi * x).mean(axis=1)
    return 20 + np.e - 20 * np.exp(-0.2 * spread) - np.exp(ripple)


def griewank(x):
    return 1 + (x**2).sum(axis=1) / 4000 - np.cos(x / np.sqrt(np.arange(1, x.shape[1] + 1))).prod(axis=1)


def zdt(x, shape, far=None):
    first, far = x[:, 0], 1 + 9 * x[:, 1:].mean(axis=1) if far is None else far
    return np.column_stack([first, far * shape(first / far, first)])


def zdt1(x, far=None):
    return zdt(x, lambda ratio, _: 1 - np.sqrt(ratio), far)


def zdt2(x):
    return zdt(x, lambda ratio, _: 1 - ratio**2)


def zdt3(x):
    return zdt(x, lambda ratio, first: 1 - np.sqrt(ratio) - ratio * np.sin(10 * np.pi * first))


def zdt4(x):
    rest = 10 * x[:, 1:] - 5
    return zdt1(x, 1 + (rest**2 + 10 - 10 * np.cos(4 * np.pi * rest)).sum(axis=1))


def dtlz1(x):
    a, b, rest = x[:, 0], x[:, 1], x[:, 2:] - 0.5
    far = 1 + 100 * (1 + rest**2 - np.cos(20 * np.pi * rest)).sum(axis=1, keepdims=True)
    return far / 2 * np.column_stack([a * b, a * (1 - b), 1 - a])


def dtlz2(x):
    a, b = x[:, :2].T * np.pi / 2
    far = 1 + ((x[:, 2:] - 0.5) ** 2).sum(axis=1, keepdims=True)
    return far * np.column_stack([np.cos(a) * np.cos(b), np.cos(a) * np.sin(b), np.sin(a)])
