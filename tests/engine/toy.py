"""A plugin for a problem that is no layout: the shortest path through all towns, from their distances."""

import collections
import dataclasses
import itertools
import time

import attrs
import numpy as np

import floorshift


def towns(count=12, seed=0):
    return np.random.default_rng(seed).integers(1, 1000, (count, count))


def length(table, path):
    return sum(int(table[a, b]) for a, b in itertools.pairwise(path))


@floorshift.suits(np.ndarray)
class Path:
    def __init__(self, table):
        self.table = table

    def random(self, rng):
        return rng.permutation(len(self.table))

    def fault(self, genome):
        return None if sorted(genome.tolist()) == list(range(len(self.table))) else "a path that skips a town"

    def cost(self, genome):
        return self.table[genome[:-1], genome[1:]].sum()


class TimedPath(Path):
    """On this clock, pricing a path takes 1/64 s and nothing else takes any time."""

    now = 0.0
    budget = 2.0
    repeatable = True

    def cost(self, genome):
        self.now += 1 / 64
        return super().cost(genome)

    def clock(self):
        return self.now


def endless(run):
    """A seeding that goes on until it is stopped, and keeps no draft."""
    yield run.encoding.random(run.rng)
    while not run.expired:
        time.sleep(0.001)


def turned(genome, by, run):
    """A stretch reversed. Where it starts depends on `by`, so a part that forgets goes another way."""
    child = genome.copy()
    start = (by + run.rng.integers(len(child))) % (len(child) - 1)
    stretch = slice(start, start + run.rng.integers(2, 6))
    child[stretch] = genome[stretch][::-1]
    return child


@attrs.define
class Counting:
    calls: int = attrs.field(default=0, init=False)
    seen: set = attrs.Factory(set)

    def __call__(self, genome, run):
        self.calls += 1
        self.seen.add(int(run.rng.integers(10_000)))
        return turned(genome, self.calls + len(self.seen), run)


@dataclasses.dataclass
class Listing:
    firsts: list = dataclasses.field(default_factory=list)

    def __call__(self, genome, run):
        self.firsts.append(int(genome[0]))
        return turned(genome, sum(self.firsts), run)


class Tallying:
    def __init__(self, stride=1):
        self.stride = 3 * stride
        self._visits = np.zeros(1, int)
        self._lately = collections.deque(maxlen=3)
        self._ends = collections.defaultdict(int)

    def __call__(self, genome, run):
        self._visits += self.stride
        self._lately.append(genome[1])
        self._ends[genome[-1].item()] += 1
        return turned(genome, self._visits[0] + sum(self._lately) + self._ends[genome[0].item()], run)


@attrs.define
class Archiving:
    """A replacement that keeps members, and their keys, from one call to the next."""

    _last: list = attrs.field(factory=list, init=False)
    _keys: set = attrs.field(factory=set, init=False)

    def __call__(self, population, children, run):
        new = [child for child in children if child.key not in self._keys]
        self._keys.update(child.key for child in children)
        back, self._last = self._last, list(population[-1:])
        return [*sorted([*population, *new], key=lambda member: member.cost)[:7], *back]


@floorshift.hookimpl
def floorshift_encoding():
    return {"path": Path, "timed-path": TimedPath}


@floorshift.hookimpl
def floorshift_mutation():
    return {"counting": Counting, "listing": Listing, "tallying": Tallying}


@floorshift.hookimpl
def floorshift_replacement():
    return {"archiving": Archiving}


@floorshift.hookimpl
def floorshift_recipes():
    plain = {
        "encoding": "path",
        "initialisation": {"part": "random", "size": 8},
        "selection": {"part": "tournament", "parents": 2},
        "mutation": "swap",
        "replacement": "worst-if-unique",
        "stop": {"generations": 30},
    }
    stateful = {
        "extends": "plain",
        "crossover": {"part": "single-point", "rate": 0.5},
        "mutation": ["counting", "listing", "tallying"],
        "replacement": "archiving",
        "adaptive": True,
        "islands": 3,
        "exchanges": 4,
        "stop": {"generations": 60},
    }
    timed = {"extends": "plain", "encoding": "timed-path", "selection": "best", "stop": {"seconds": 4}}
    return {"plain": plain, "stateful": stateful, "timed": timed}
