"""Random problems, and their costs and optima in plain Python from the problem file's keys alone."""

import itertools
import math

import numpy as np
from hypothesis import strategies as st

import floorshift

FLOORS = ("grid", "measured", "one-way", "changing")
COSTS = ("fractions", "huge", "free moves", "per distance", "move table", "placement", "diagonal", "spare")
RULES = ("current", "fixed", "allowed", "blocked", "apart", "together", "max_moves", "budgets", "carry_over")

seeds = st.integers(0, 10**6)


def features(*among):
    """Any few of these features, on any kind of floor."""
    return st.tuples(st.sampled_from(FLOORS), st.sets(st.sampled_from(among))).map(lambda p: {p[0], *p[1]})


def problem_keys(seed, has, size=4, periods=3):
    """The keys of a random problem with these features, on `size` locations."""
    rng = np.random.default_rng(seed)
    n = max(size - ("spare" in has) - ("blocked" in has), 1)

    def numbers(most, *shape):
        values = rng.integers(0, most, shape) * (10**7 if "huge" in has and most > 10 else 1)
        return values + rng.random(shape).round(2) if "fractions" in has else values

    def hollow(array):
        return array * (1 - np.eye(array.shape[-1], dtype=int))

    names, places = [f"d{i}" for i in range(n)], [f"p{i}" for i in range(size)]
    flows = numbers(30, periods, n, n)
    if "sparse" in has:
        flows *= rng.random((n, n)) < 1 / n
    keys = {"departments": names, "flows": flows if "diagonal" in has else hollow(flows)}
    if not set(has) & set(FLOORS[1:]):
        rows = max(r for r in range(1, math.isqrt(size) + 1) if size % r == 0)
        keys["floor"] = {"rows": rows, "columns": size // rows}
        places = [f"{chr(65 + c)}{r + 1}" for r in range(rows) for c in range(size // rows)]
    else:
        distances = 1 + numbers(6, *([periods] if "changing" in has else []), size, size)
        if "measured" in has:
            distances = np.minimum(distances, distances.swapaxes(-1, -2))
        keys |= {"locations": places, "distances": distances if "diagonal" in has else hollow(distances)}
    if "free moves" not in has:
        keys["move_costs"] = numbers(25, periods, n)
    if "per distance" in has:
        keys["move_costs_per_distance"] = numbers(8, periods, n)
    if "move table" in has:
        keys["move_cost_table"] = hollow(numbers(20, periods, n, size, size))
    if "placement" in has:
        keys["placement_costs"] = numbers(60, periods, n, size) - 10

    def some(words, count):
        return [str(word) for word in rng.permutation(words)[:count]]

    if "current" in has:
        keys["current"] = dict(zip(some(names, n - (rng.random() < 0.2)), some(places, n), strict=False))
    if "fixed" in has:
        keys["fixed"] = {some(names, 1)[0]: some(places, 1)[0]}
    if "allowed" in has:
        keys["allowed"] = {name: some(places, max(size // 2, size - 2)) for name in some(names, 2)}
    if "blocked" in has:
        keys["blocked"] = some(places, size - n and 1)
    for rule, distance in (("apart", 2), ("together", 1 if "floor" in keys else 4)):
        if rule in has and n > 1:
            keys[rule] = [{"departments": some(names, 2), "distance": distance}]
    if "budgets" in has or "carry_over" in has:
        keys |= {"budgets": numbers(45, periods), "carry_over": "carry_over" in has}
    if "max_moves" in has:
        keys["max_moves"] = int(rng.integers(0, size + 2))
    return {key: value.tolist() if isinstance(value, np.ndarray) else value for key, value in keys.items()}


def make(seed, has, size=4, periods=3):
    """A random problem and its oracle."""
    keys = problem_keys(seed, has, size, periods)
    return floorshift.Problem.from_dict(keys), Oracle(keys)


class Oracle:
    """Equation (1) and the rules, one term at a time. A layout here is each department's location number."""

    def __init__(self, keys):
        self.keys, self.names, self.periods = keys, keys["departments"], range(len(keys["flows"]))
        if "floor" in keys:
            cells = list(itertools.product(range(keys["floor"]["rows"]), range(keys["floor"]["columns"])))
            self.places = [f"{chr(65 + column)}{row + 1}" for row, column in cells]
            distances = [[abs(r - s) + abs(c - d) for s, d in cells] for r, c in cells]
        else:
            self.places, distances = keys["locations"], keys["distances"]
        self.distances = distances if np.ndim(distances) == 3 else [distances] * len(self.periods)
        today = keys.get("current", {})
        self.today = tuple(self.places.index(today[name]) if name in today else None for name in self.names)

    def own(self, t, at):
        flows, pairs = self.keys["flows"][t], itertools.product(range(len(at)), repeat=2)
        standing = self.keys.get("placement_costs")
        total = sum(flows[i][j] * self.distances[t][at[i]][at[j]] for i, j in pairs)
        return total + (sum(standing[t][i][place] for i, place in enumerate(at)) if standing else 0)

    def moving(self, t, before, after):
        total = 0
        for i, (origin, destination) in enumerate(zip(before, after, strict=True)):
            if origin is not None and origin != destination:
                if "move_costs" in self.keys:
                    total += self.keys["move_costs"][t][i]
                if "move_costs_per_distance" in self.keys:
                    total += (
                        self.keys["move_costs_per_distance"][t][i] * self.distances[t][origin][destination]
                    )
                if "move_cost_table" in self.keys:
                    total += self.keys["move_cost_table"][t][i][origin][destination]
        return total

    def count(self, layouts):
        pairs = itertools.pairwise([self.today, *layouts])
        return sum(a is not None and a != b for before, at in pairs for a, b in zip(before, at, strict=True))

    def fits(self, t, at):
        where = dict(zip(self.names, at, strict=True))
        for name, number in where.items():
            place = self.places[number]
            if self.keys.get("fixed", {}).get(name, place) != place or place in self.keys.get("blocked", []):
                return False
            if place not in self.keys.get("allowed", {}).get(name, [place]):
                return False
        for rule, sign in (("apart", -1), ("together", 1)):
            for spacing in self.keys.get(rule, []):
                for a, b in itertools.permutations(spacing["departments"]):
                    if sign * (self.distances[t][where[a]][where[b]] - spacing["distance"]) > 1e-9:
                        return False
        return True

    def left_over(self, t, saved, spent):
        """What a period leaves of its budget for the next, or None if it overspends."""
        if "budgets" not in self.keys:
            return 0
        left = saved + self.keys["budgets"][t] - spent
        return None if left < -1e-12 * (spent + 1) else max(left, 0) * self.keys["carry_over"]

    def layouts(self, genome):
        return [
            tuple(list(row).index(i) for i in range(len(self.names))) for row in np.asarray(genome).tolist()
        ]

    def named(self, plan):
        return [tuple(layout.index(name) for name in self.names) for layout in plan]

    def cost(self, layouts):
        before = [self.today, *layouts]
        return sum(self.own(t, at) + self.moving(t, before[t], at) for t, at in enumerate(layouts))

    def legal(self, layouts):
        saved, before = 0, self.today
        for t, at in enumerate(layouts):
            saved, before = self.left_over(t, saved, self.moving(t, before, at)), at
            if saved is None or not self.fits(t, at):
                return False
        return self.count(layouts) <= self.keys.get("max_moves", math.inf)

    def optimum(self):
        """The least cost of any plan that keeps the rules. None if there is none."""
        return min(self.optima().values(), default=None)

    def optima(self):
        """The least cost for each number of moves that a legal plan can make, by trying each plan in turn."""
        layouts = list(itertools.permutations(range(len(self.places)), len(self.names)))
        paths = [(0, 0, self.today, 0)]
        for t in self.periods:
            options = [(at, self.own(t, at)) for at in layouts if self.fits(t, at)]
            moves = {(b, at): self.moving(t, b, at) for b in {path[2] for path in paths} for at, _ in options}
            counts = {(b, at): sum(x not in (None, y) for x, y in zip(b, at, strict=True)) for b, at in moves}
            paths = [
                (cost + own + moves[before, at], left, at, made + counts[before, at])
                for cost, saved, before, made in paths
                for at, own in options
                if (left := self.left_over(t, saved, moves[before, at])) is not None
            ]
        best = {}
        for cost, _, _, made in paths:
            if made <= self.keys.get("max_moves", math.inf):
                best[made] = min(cost, best.get(made, math.inf))
        return best
