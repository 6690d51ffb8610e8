"""Put one part through every check, case by case."""

import contextlib
import copy
from collections.abc import Iterator, Mapping
from typing import Any

import attrs
import numpy as np

from floorshift.engine.errors import PluginError, RecipeError, UnsuitableError
from floorshift.engine.hints import failure
from floorshift.engine.islands.serialisation import modules_of
from floorshift.engine.plugins.part import BUILT_IN, Entry, Part
from floorshift.engine.plugins.registry import Registry
from floorshift.engine.recipes.encodings import build_encoding
from floorshift.layout import Plant
from floorshift.study.checking.exercise import ContractError, Exercise, perform
from floorshift.study.checking.inspection import Fault, Inspection
from floorshift.study.checking.randomness import stray_randomness
from floorshift.study.running.workers import Workers, why_lost

_UNTRIED = (
    "It suits none of the cases, or returns nothing on any. Give it your own problem with --problem FILE "
    "or --problem FILE.py:NAME (in Python, problems=[...]), and any values with --set PART.NAME=VALUE."
)
_FOR_GRIDS = " If it is meant only for grids, mark it @floorshift.suits(floorshift.layout.LayoutString)."


@attrs.frozen
class Inspector:
    """The cases and the worker on which parts are checked."""

    registry: Registry
    cases: Mapping[str, Any]
    """Every part that does not refuse these must pass on them."""
    further: Mapping[str, Any]
    """A plugin's part is tried on these too, but must pass only if it seems meant for them."""
    workers: Workers

    def inspect(self, part: Part, values: Mapping[str, Any]) -> Inspection:
        """Check a part with these values, and its defaults for the rest."""
        try:
            entry = self.registry.entry(part.slot, {**values, **part.reference})
        except (RecipeError, PluginError) as error:
            advice = f" Here, give values with --set {part.name}.NAME=VALUE." * isinstance(error, RecipeError)
            return Inspection(part.slot, part.name, part.supplier, (), (), Fault("legal", f"{error}{advice}"))
        marked = hasattr(part.factory, "suits") or part.supplier == BUILT_IN
        passed: list[str] = []
        refused: list[str] = []
        fault = None
        productive = False
        for case, problem in {**self.cases, **self.further}.items():
            traces = self._traces(entry, case, problem)
            if isinstance(traces, Fault):
                meant = marked and not (passed and isinstance(problem, Plant))
                if meant or part.supplier == BUILT_IN or case not in self.further:
                    advice = self._advice(entry, problem, marked, passed) if traces.check == "legal" else ""
                    fault = attrs.evolve(traces, message=traces.message + advice)
                    break
                traces = []
            productive |= any(map(any, traces))
            (passed if traces else refused).append(case)
        if not (fault or productive):
            fault = Fault("tried", _UNTRIED)
        return Inspection(part.slot, part.name, part.supplier, tuple(passed), tuple(refused), fault)

    def _traces(self, entry: Entry, case: str, problem: object) -> list[list[Any]] | Fault:
        """What the part returns under each encoding that it suits, or its first fault."""
        traces = []
        try:
            # A faulty part may spoil its problem, and the next part is not to be blamed for that.
            for exercise in self._exercises(entry, copy.deepcopy(problem)):
                with contextlib.suppress(UnsuitableError):
                    traces.append(self._examine(exercise))
        except (ContractError, PluginError) as error:
            check, message, given = error.args if isinstance(error, ContractError) else ("legal", error, "")
            return Fault(check, str(message), case, str(given))
        return traces

    def _advice(self, entry: Entry, problem: object, marked: bool, passed: list[str]) -> str:
        """How to say that a part is not meant for the problem on which it failed, if it works on others."""
        if passed:
            return _FOR_GRIDS * (isinstance(problem, Plant) and "location" not in problem.columns)
        works: dict[str, bool] = {}
        for case, space in () if marked else self.further.items():
            if isinstance(space, Plant):
                continue
            traces = self._traces(entry, case, space)
            kind = type(space).__name__
            works[kind] = works.get(kind, True) and bool(traces) and not isinstance(traces, Fault)
        kinds = ", ".join(f"floorshift.spaces.{kind}" for kind in works if works[kind])
        return f" If it is not meant for layouts, mark it @floorshift.suits({kinds})." * bool(kinds)

    def _exercises(self, entry: Entry, problem: object) -> Iterator[Exercise]:
        """One for each encoding that the part suits. Of ours, a plugin's part meets only the usual one."""
        if entry.part.slot == "encoding":
            yield from [Exercise(entry, entry, problem)] * entry.part.fits(problem)
            return
        fitting = [part for part in self.registry.parts if part.slot == "encoding" and part.fits(problem)]
        met: set[type] = set()
        served = False
        marked = [part for part in fitting if hasattr(part.factory, "suits")]
        for part in sorted(marked or fitting, key=lambda part: part.name):
            if served and part.supplier == BUILT_IN:
                continue
            try:
                encoding = build_encoding(chosen := Entry.checked(part, {}), problem)
            except (RecipeError, PluginError):  # That is for the encoding's own inspection to report.
                continue
            # One of ours only chooses among the others.
            if not (part.supplier == BUILT_IN and type(encoding) in met) and not entry.refusal(encoding):
                yield Exercise(_supplied(entry, encoding), chosen, problem)
                served |= part.supplier == BUILT_IN and entry.part.supplier != BUILT_IN
            met.add(type(encoding))

    def _examine(self, exercise: Exercise) -> list[Any]:
        """What the part returns, once it has passed every check."""
        trace = perform(exercise)
        with stray_randomness() as strays:
            resumed = perform(attrs.evolve(exercise, resumed=True))
            for variation in _variations(exercise):
                with contextlib.suppress(UnsuitableError):
                    _perform_varied(variation, exercise)
        if strays:
            raise ContractError("chance", f"It used {' and '.join(sorted(strays))}. Use run.rng alone.", "")
        if resumed != trace and perform(exercise) != trace:
            causes = "state in a class or a module, a generator of its own, or a use of the clock"
            raise ContractError("repeats", f"One seed gave two results. Look for {causes}.", "")
        if resumed != trace:
            advice = "Keep all its state in attributes of its own."
            raise ContractError("checkpoint", f"Saved and restored, it took another course. {advice}", "")
        self._send(exercise, trace)
        return trace

    def _send(self, exercise: Exercise, trace: list[Any]) -> None:
        advice = "Let it hold no file, lock or connection, and rely on nothing else in this process."
        try:
            modules_of(exercise)
        except Exception as error:
            raise ContractError("worker", f"It cannot be pickled: {failure(error)}. {advice}", "") from error
        ((_, answer),) = self.workers.each(perform, [exercise])
        if isinstance(answer, BaseException):
            raise ContractError("worker", f"{why_lost(answer)} {advice}", "")
        if answer != trace:
            raise ContractError("worker", f"In a new process the same seed gave another result. {advice}", "")


def _supplied(entry: Entry, encoding: Any) -> Entry:
    """The part to which the engine hands a starting plan has nothing to do without one."""
    if (entry.part.slot, entry.part.name) != ("initialisation", "given") or entry.values.get("plans"):
        return entry
    return attrs.evolve(entry, values={**entry.values, "plans": [encoding.random(np.random.default_rng(0))]})


def _variations(exercise: Exercise) -> Iterator[Exercise]:
    """Another seed, and each other value of each parameter that has only a few."""
    entry = exercise.entry
    if entry.part.slot != "initialisation":  # One call of that draws a whole population.
        yield attrs.evolve(exercise, seed=1)
    for name, parameter in entry.part.parameters.items() if entry is not exercise.encoding else ():
        for value in (choice for choice in parameter.choices if choice != entry.values.get(name)):
            with contextlib.suppress(RecipeError):
                yield attrs.evolve(exercise, entry=Entry.checked(entry.part, {**entry.values, name: value}))


def _perform_varied(variation: Exercise, original: Exercise) -> None:
    try:
        perform(variation)
    except ContractError as error:
        check, message, given = error.args
        values = variation.entry.values.items()
        changed = [f"With {k} = {v!r}: " for k, v in values if v is not original.entry.values.get(k)]
        raise ContractError(check, "".join([*changed, message]), given) from error
