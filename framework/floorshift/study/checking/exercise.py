"""Call one part a few times as the engine would, watch what it is given, and note what it returns."""

import copy
import functools
import json
import math
import pickle
from collections.abc import Iterator
from typing import Any

import attrs
import numpy as np

from floorshift.engine.encoding import Encoding
from floorshift.engine.errors import PluginError, UnsuitableError
from floorshift.engine.hints import failure
from floorshift.engine.islands.typed_json import pack, unpack
from floorshift.engine.member import Member, Population
from floorshift.engine.plugins.memory import same, state_of
from floorshift.engine.plugins.part import Entry
from floorshift.engine.recipes import calls
from floorshift.engine.recipes.calls import Caller
from floorshift.engine.recipes.encodings import build_encoding
from floorshift.engine.run import Run
from floorshift.engine.stopping import Stop
from floorshift.layout import PlanEncoding

_CALLS = 6
_MEMBERS = 12
_WRITING = (
    "read-only",
    "readonly",
    "WRITEABLE",
    "FrozenInstanceError",
    "'tuple' object does not support item",
)
"""How Python, NumPy and numba refuse a write to what the engine has locked."""
_RETURNS: dict[str, Any] = {
    "initialisation": calls.seeds,
    "selection": calls.genomes,
    "crossover": calls.genomes,
    "mutation": calls.one_genome,
    "replacement": calls.members,
}


class ContractError(Exception):
    """A part broke its contract. The arguments are the check, what happened, and what the part was given."""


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
    try:
        encoding = build_encoding(exercise.encoding, problem)
    except PluginError as error:
        raise _contract_error(error) from error
    run = Run(problem, encoding, np.random.default_rng(exercise.seed), Stop(generations=_CALLS))
    trace = list(
        _samples(exercise.entry, run) if exercise.entry.part.slot == "encoding" else _calls(exercise, run)
    )
    if not _is_unchanged(problem, before):
        raise ContractError("inputs", "It changed the problem, which all islands share. Change a copy.", "")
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
            raise _contract_error(error, given) from error
        if _listed(arguments) != given:
            what = "list of parents" if slot == "crossover" else "population"
            raise ContractError("inputs", f"It changed the {what} that it was given. Change a copy.", given)
        yield _listed(returned)
        if exercise.resumed:
            part = _revived(part)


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


def _revived(part: Caller) -> Caller:
    try:
        memory = unpack(json.loads(json.dumps(pack(part.memory()))))
    except (TypeError, PluginError) as error:
        reason = f"It remembers a {error}." if isinstance(error, TypeError) else str(error)
        advice = "Keep state as numbers, text, arrays, and lists, sets or dicts of those."
        raise ContractError("checkpoint", f"{reason} {advice}", "") from error
    revived = Caller(part.entry)
    revived.recall(memory)
    return revived


def _samples(entry: Entry, run: Run) -> Iterator[Any]:
    """Random genomes of an encoding, with their costs."""
    for _ in range(_CALLS):
        try:
            (member,) = run.score([run.encoding.random(run.rng)])
            flaw = _flaw(run.encoding, member)
        except Exception as error:
            raise _contract_error(
                PluginError(f"{entry.part} failed on a genome of its own: {failure(error)}")
            ) from error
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


def _contract_error(error: PluginError, given: object = "") -> ContractError:
    return ContractError(
        "inputs" if any(words in str(error) for words in _WRITING) else "legal", str(error), given
    )


def _is_unchanged(problem: object, before: Any) -> bool:
    def alike(one: object, other: object) -> bool:
        # To `same`, NaN differs from itself.
        return same(one, other) or pickle.dumps(one) == pickle.dumps(other)

    if not (now := state_of(problem)):
        return alike(problem, before)
    lazy = {name for name in now if isinstance(getattr(type(problem), name, None), functools.cached_property)}
    # What a cached property holds may fill caches of its own, unless it is a plain array.
    watched = [name for name in before if name not in lazy or isinstance(before[name], np.ndarray)]
    return now.keys() - lazy == before.keys() - lazy and all(alike(now.get(n), before[n]) for n in watched)


def _listed(value: Any) -> Any:
    if isinstance(value, Member):
        return {"genome": value.genome.tolist(), "cost": value.cost}
    if isinstance(value, list | tuple):
        return [_listed(item) for item in value]
    return value.tolist() if isinstance(value, np.ndarray) else repr(value)
