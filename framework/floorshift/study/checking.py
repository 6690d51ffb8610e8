"""Check parts against their contracts, on problems from the smallest up."""

import contextlib
import copy
import textwrap
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any

import attrs
import numpy as np

from floorshift.engine.encoding import Genome
from floorshift.engine.errors import PluginError, RecipeError, UnsuitableError, nearest
from floorshift.engine.plugins.part import BUILT_IN, Entry, Part
from floorshift.engine.plugins.registry import Registry
from floorshift.engine.recipes.algorithm import build_encoding
from floorshift.files import definitions
from floorshift.layout import Grid, HallProblem, Plant, generate
from floorshift.spaces import Binary, Integer, Permutation, Real, Space
from floorshift.study.design import by_title, problem_in
from floorshift.study.exercise import ContractError, Exercise, perform, stray_randomness
from floorshift.study.workers import LostTask, Workers

CHECKS = {
    "legal": "it runs, and what it returns is legal",
    "inputs": "its inputs are untouched",
    "chance": "it uses no global randomness",
    "repeats": "a seed repeats",
    "checkpoint": "its state can go in a checkpoint",
    "worker": "it can be sent to a worker",
    "tried": "there is a case to try it on",
}
_UNTRIED = (
    "It suits none of the cases, or returns nothing on any. Give it your own problem with --problem FILE "
    "or --problem FILE.py:NAME (in Python, problems=[...]), and any values with --set PART.NAME=VALUE."
)
_FOR_GRIDS = " If it is meant only for grids, mark it @floorshift.suits(floorshift.layout.LayoutString)."


@attrs.frozen
class Fault:
    """A check that a part failed, on the first case that showed it."""

    check: str
    """A key of `CHECKS`."""
    message: str
    case: str = ""
    given: str = ""
    """The arguments of the call that went wrong, if one did."""

    def __str__(self) -> str:
        facts = {"Case": self.case, "Given": textwrap.shorten(self.given, 400, placeholder=" ...")}
        lines = [self.message, *(f"{name}: {fact}" for name, fact in facts.items() if fact)]
        return "\n  ".join([f'It fails the check "{self.check}": that {CHECKS[self.check]}.', *lines])


@attrs.frozen
class Inspection:
    """One part's results. Checking stops at its first fault, from which others would follow."""

    slot: str
    part: str
    supplier: str
    passed: tuple[str, ...]
    """The cases on which it passed every check."""
    refused: tuple[str, ...]
    """The cases that it does not suit, or does not claim to."""
    fault: Fault | None

    def __str__(self) -> str:
        name = f'{self.slot} "{self.part}" (from {self.supplier})'
        if self.fault:
            return f"FAILED {name}\n{textwrap.indent(str(self.fault), '  ')}"
        refused = f", {len(self.refused)} that it does not suit skipped" if self.refused else ""
        return f"ok     {name}: {len(self.passed)} case{'s' * (len(self.passed) != 1)}{refused}"


def check(
    *plugins: object,
    problems: Iterable[object] = (),
    settings: Mapping[str, Any] | None = None,
    watch: Callable[[Inspection], None] | None = None,
) -> list[Inspection]:
    """Inspect each part of these plugins or, if none is named, every installed part.

    `problems`, of any kind and given as for `compare`, take the place of the generated ones. `settings` give
    parts values other than their defaults, as in `{"hold-layout.span": 2}`.
    `watch` is called as each part is done.
    """
    given = [source for _, source in by_title(problems)]
    registry = Registry([*plugins, *definitions.plugins(given)])
    named = registry.given[: len(plugins)]
    # Their parts may be installed as well, and then have the supplier of that.
    suppliers = {one.supplier for one in registry.sources if any(one.plugin is s.plugin for s in named)}
    offered = {(*offer[:2], who) for source in named for offer in source.offers() for who in suppliers}
    parts = [part for part in registry.parts if not named or (part.slot, part.name, part.supplier) in offered]
    if not parts:
        listed = " and ".join(source.supplier for source in named)
        raise PluginError(f"There are no parts to check in {listed}. Offer some from a hook.")
    values: dict[str, dict[str, Any]] = {part.name: {} for part in parts}
    for path, value in (settings or {}).items():
        name, _, parameter = path.rpartition(".")
        if name not in values:
            raise RecipeError(f'The setting "{path}" is no PART.NAME to check. {nearest(name, values)}')
        values[name][parameter] = value
    cases = {f"problem {n}, {problem!r:.80}": problem for n, problem in enumerate(map(problem_in, given), 1)}
    inspections = []
    with Workers(1) as workers:
        workers.start(1)
        further = {} if cases else dict(_further_cases())
        inspector = _Inspector(registry, cases or dict(generated_cases()), further, workers)
        for part in parts:
            inspections.append(inspector.inspect(part, values[part.name]))
            if watch:
                watch(inspections[-1])
    return inspections


@attrs.frozen
class _Inspector:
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
        except ContractError as error:
            check, message, *given = map(str, error.args)
            return Fault(check, message, case, *given)
        except PluginError as error:
            return Fault("legal", str(error), case)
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
            # Some of ours only stand for others.
            is_met = part.supplier == BUILT_IN and isinstance(encoding, tuple(met))
            if not (is_met or entry.refusal(encoding)):
                # The part to which the engine hands a starting plan has nothing to do without one.
                needs_plans = entry.part.name == "given" and entry.values.get("plans") == ()
                values = {"plans": [encoding.random(np.random.default_rng(0))]} if needs_plans else {}
                yield Exercise(attrs.evolve(entry, values={**entry.values, **values}), chosen, problem)
                served |= part.supplier == BUILT_IN and entry.part.supplier != BUILT_IN
            met.add(type(encoding))

    def _examine(self, exercise: Exercise) -> list[Any]:
        """What the part returns, once it has passed every check."""
        trace = perform(exercise)
        with stray_randomness() as strays:
            resumed = perform(attrs.evolve(exercise, resumed=True))
            for words, variation in _variations(exercise):
                try:
                    perform(variation)
                except UnsuitableError:
                    continue
                except ContractError as error:
                    check, message, *given = error.args
                    raise ContractError(check, f"{words}{message}", *given) from error
        if strays:
            raise ContractError("chance", f"It used {' and '.join(sorted(strays))}. Use run.rng alone.")
        if resumed != trace and perform(exercise) != trace:
            causes = "state in a class or a module, a generator of its own, or a use of the clock"
            raise ContractError("repeats", f"One seed gave two results. Look for {causes}.")
        if resumed != trace:
            advice = "Keep all its state in attributes of its own."
            raise ContractError("checkpoint", f"Saved and restored, it took another course. {advice}")
        advice = "Let it hold no file, lock or connection, and rely on nothing else in this process."
        ((_, answer),) = self.workers.each(perform, [exercise])
        if answer != trace:
            words = answer if isinstance(answer, LostTask) else "In a new process it gave another result."
            raise ContractError("worker", f"{words} {advice}")
        return trace


def _variations(exercise: Exercise) -> Iterator[tuple[str, Exercise]]:
    """Another seed, and each other value of each parameter that has only a few, with words for it."""
    entry = exercise.entry
    if entry.part.slot != "initialisation":  # One call of that draws a whole population.
        yield "", attrs.evolve(exercise, seed=1)
    for name, parameter in entry.part.parameters.items() if entry is not exercise.encoding else ():
        for value in (choice for choice in parameter.choices if choice != entry.values.get(name)):
            with contextlib.suppress(RecipeError):
                varied = Entry.checked(entry.part, {**entry.values, name: value})
                yield f"With {name} = {value!r}: ", attrs.evolve(exercise, entry=varied)


def generated_cases() -> Iterator[tuple[str, Plant]]:
    """Problems in words and in full, the smallest first. Whole numbers in all save seconds of compiling."""
    yield "2 departments, 1 period", generate(2, 1)
    yield "2 departments, 3 periods", generate(2, 3)
    yield "4 departments, 1 period", generate(4, 1)
    yield "3 departments on 6 locations, 2 periods", generate(3, 2, floor=Grid(2, 3))
    yield "4 departments, 3 periods, no move costs", generate(4, 3, move_share=0)
    yield "4 departments on 6 locations, 3 periods, with rules", _with_rules()
    yield "6 departments, 5 periods", generate(6, 5)
    dozen, threes = generate(12, 3), np.kron(np.eye(4), 1 - np.eye(3))  # Some parts need clusters.
    yield "12 departments, 3 periods", dozen.replace(flows=dozen.flows + 3 * dozen.flows.max() * threes)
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


def _in_two_rows() -> Plant:
    rows = [{"x": 0, "y": y, "width": 10, "height": 2} for y in (0, 2)]
    return HallProblem(
        flows=generate(4, 1).flows,
        floor={"width": 10, "height": 4},
        sizes=dict.fromkeys("1234", (4.5, 2)),
        allowed=dict.fromkeys("1234", rows),
    )


def _further_cases() -> Iterator[tuple[str, Plant | Space]]:
    """Problems whose genomes are not rows of permutations, as a part for layouts may take them to be."""
    yield "5 machines along aisles, 2 periods", generate(5, 2, aisles=True)
    yield "4 machines that fill two rows", _in_two_rows()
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
