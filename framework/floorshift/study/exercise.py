"""Call one part a few times as the engine would, and watch what it is given, draws on and returns."""

import contextlib
import copy
import json
import math
import os
import pickle
import random
import re
import traceback
from collections.abc import Iterator
from typing import Any
from unittest import mock

import attrs
import numpy as np

from floorshift.engine.encoding import Encoding, Member, Population
from floorshift.engine.errors import PluginError, UnsuitableError, blaming, failure
from floorshift.engine.islands.checkpoint import unstorable
from floorshift.engine.islands.typed_json import pack, unpack
from floorshift.engine.plugins.memory import same, state_of
from floorshift.engine.plugins.part import Entry
from floorshift.engine.recipes import calls
from floorshift.engine.recipes.algorithm import build_encoding
from floorshift.engine.recipes.calls import Caller
from floorshift.engine.run import Run
from floorshift.engine.stopping import Stop
from floorshift.layout import PlanEncoding
from floorshift.study.design import is_lazy

_CALLS = 6
_MEMBERS = 12
_WRITING = re.compile("read-?only|WRITEABLE|FrozenInstanceError|'tuple' object does not support item")
"""How Python, NumPy and numba refuse a write to what the engine has locked."""
_RETURNS: dict[str, Any] = {
    "initialisation": calls.seeds,
    "selection": calls.genomes,
    "crossover": calls.genomes,
    "mutation": lambda genome, run: run.pricer.returned(genome),
    "replacement": calls.members,
}
_EXEMPT_PACKAGES = ("numba", "tempfile", "importlib", "uuid")
"""Compiling and importing draw names for files, which is no fault of the part that set them off."""


class ContractError(Exception):
    """A part broke its contract. The arguments are the check, what happened, and perhaps its input."""


@attrs.frozen(eq=False)
class Exercise:
    """A part, a problem and a seed. It can be sent to a worker."""

    entry: Entry
    encoding: Entry
    problem: Any
    seed: int = 0
    resumed: bool = False
    """Whether the part is saved and made anew after each call, as at a checkpoint."""


def perform(exercise: Exercise) -> list[Any]:
    """All that the part returned, as lists. Raises `ContractError`, or `UnsuitableError` if it refuses."""
    problem = exercise.problem
    before = copy.deepcopy(state_of(problem) or problem)
    encoding = build_encoding(exercise.encoding, problem)
    run = Run(problem, encoding, np.random.default_rng(exercise.seed), Stop(generations=_CALLS))
    is_encoding = exercise.entry.part.slot == "encoding"
    trace = list(_samples(exercise.entry, run) if is_encoding else _calls(exercise, run))
    if not _is_unchanged(problem, before):
        raise ContractError("inputs", "It changed the problem, which all islands share. Change a copy.")
    return trace


def _calls(exercise: Exercise, run: Run) -> Iterator[Any]:
    slot = exercise.entry.part.slot
    part = Caller(exercise.entry)
    try:
        count = 0 if slot == "initialisation" else _MEMBERS + _CALLS
        drawn = run.score([run.encoding.random(run.rng) for _ in range(count)])
    except Exception as error:  # The fault is the encoding's, and its own inspection shows it.
        raise UnsuitableError(failure(error)) from error
    for run.generation in range(_CALLS if drawn else 1):
        arguments = _arguments(slot, drawn, run)
        given = _listed(arguments)
        try:
            returned = part.call(_RETURNS[slot], run, *arguments)
        except PluginError as error:
            raise ContractError("inputs" if _WRITING.search(str(error)) else "legal", error, given) from error
        if _listed(arguments) != given:
            what = "list of parents" if slot == "crossover" else "population"
            raise ContractError("inputs", f"It changed the {what} that it was given. Change a copy.", given)
        yield _listed(returned)
        if exercise.resumed:
            for _, complaint in unstorable(memory := part.memory(), "It"):
                raise ContractError("checkpoint", complaint)
            part = Caller(part.entry)
            part.recall(part.record, part.merit, unpack(json.loads(json.dumps(pack(memory)))))


def _arguments(slot: str, drawn: Population, run: Run) -> tuple[Any, ...]:
    if slot == "initialisation":
        return ()
    shuffled = [drawn[index].genome for index in run.rng.permutation(len(drawn))]
    population = run.score(shuffled[:_MEMBERS])
    one, other, *new_members = shuffled[_MEMBERS:]
    # A population that has converged breeds twins, and children that it has already.
    parents = [one, one if run.generation % 3 == 2 else other]
    children = run.score([population[0].genome, one, *new_members[: run.generation]])
    by_slot = {"selection": (population,), "crossover": (parents,), "mutation": (one,)}
    return by_slot.get(slot, (population, children))


def _samples(entry: Entry, run: Run) -> Iterator[Any]:
    """Random genomes of an encoding, with their costs."""
    for _ in range(_CALLS):
        with blaming(f"{entry.part} failed on a genome of its own"):
            (member,) = run.score([run.encoding.random(run.rng)])
            flaw = _flaw(run.encoding, member)
        if flaw:
            raise ContractError("legal", flaw, _listed(member.genome))
        yield _listed(member)


def _flaw(encoding: Encoding, member: Member) -> str | None:
    if not encoding.fault(np.zeros((1, 1, 1, 1, 0), member.genome.dtype)):
        return "Its `fault` accepts an empty array of five dimensions. It must refuse all that is no genome."
    if isinstance(encoding, PlanEncoding):
        pricing = encoding.problem.price(encoding.decode(member.genome))
        if bool(pricing.broken) != (member.cost >= encoding.ceiling):
            return "Its cost must be above `ceiling` just when the plan breaks a rule."
        if not (pricing.broken or math.isclose(member.cost, pricing.cost, rel_tol=1e-6)):
            return f"It prices a plan at {member.cost}, and the plain formula at {pricing.cost}."
    return None


def _is_unchanged(problem: object, before: Any) -> bool:
    def alike(one: object, other: object) -> bool:
        # To `same`, NaN differs from itself.
        return same(one, other) or pickle.dumps(one) == pickle.dumps(other)

    if not (now := state_of(problem)):
        return alike(problem, before)
    lazy = {name for name in now if is_lazy(problem, name)}
    # What a cached property holds may fill caches of its own, unless it is a plain array.
    watched = [name for name in before if name not in lazy or isinstance(before[name], np.ndarray)]
    return now.keys() - lazy == before.keys() - lazy and all(alike(now.get(n), before[n]) for n in watched)


def _listed(value: Any) -> Any:
    if isinstance(value, Member):
        return {"genome": value.genome.tolist(), "cost": value.cost}
    if isinstance(value, list | tuple):
        return [_listed(item) for item in value]
    return value.tolist() if isinstance(value, np.ndarray) else repr(value)


@contextlib.contextmanager
def stray_randomness() -> Iterator[set[str]]:
    """A set that names, once the block is over, each other source of randomness that was used in it."""
    used: set[str] = set()

    def note(words: str) -> None:
        modules = (frame.f_globals.get("__name__", "") for frame, _ in traceback.walk_stack(None))
        if not any(module.partition(".")[0] in _EXEMPT_PACKAGES for module in modules):
            used.add(words)

    def entropy(size: int, original: Any = os.urandom) -> Any:
        note("a generator with no seed")
        return original(size)

    def seed(own: object, a: object = None, version: int = 2, original: Any = random.Random.seed) -> None:
        if a is None:
            note("a random.Random with no seed")
        original(own, a, version)

    legacy = np.random.mtrand._rand
    kept = random.getstate(), legacy.get_state()
    # A step aside from any state that a part could set, so that one which seeds a global generator is seen.
    random.random(), legacy.random()
    before = random.getstate(), repr(legacy.get_state())
    try:
        # NumPy seeds itself through `secrets`, which reads the system's entropy as `random._urandom`.
        with (
            mock.patch("random._urandom", entropy),
            mock.patch("os.urandom", entropy),
            mock.patch("random.Random.seed", seed),
        ):
            yield used
    finally:
        if random.getstate() != before[0]:
            used.add("Python's global random module")
        if repr(legacy.get_state()) != before[1]:
            used.add("the global generator of numpy.random")
        random.setstate(kept[0])
        legacy.set_state(kept[1])
