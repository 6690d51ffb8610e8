"""A plan as the planner has it: their edits laid over the files, with their pins, and priced."""

import contextlib
import json
from collections.abc import Collection
from functools import cached_property

import attrs

from floorshift.drawing.scene import Storyboard
from floorshift.editor.work.edits import PIN, Edit, Step, changed, edits_of, laid
from floorshift.editor.work.placer import Placer
from floorshift.layout import InputError, Plan, Plant
from floorshift.result import Pins, Result

_OF_THE_WHOLE_FLOOR = ("access:", "max_bays:")
"""Moving others can mend these rules, whichever departments they name."""


class Draft(Storyboard):
    """A step, priced in the problem that has its pins as rules. That is `pinned`, if it is at hand."""

    def __init__(self, step: Step, placer: Placer, pinned: Plant | None = None) -> None:
        plan, step = laid(step, placer)
        if not pinned:
            pinned, step = _with_the_pins_that_hold(plan, step, placer)
        self.step, self.placer, self.today = step, placer, placer.keeping_today
        self.pins = tuple(name for name in step.pins if (PIN, name) not in step.aside)
        pins = Pins(self.pins, placer.problem) if self.pins else None
        self.result = Result(problem=pinned, plan=plan, pins=pins)
        """With no search behind it. The project knows of any."""
        self.pinned_at = places_of(self.pins, plan, placer)
        self.remarks = pinned.notes[len(placer.problem.notes) :]
        """What else the pins change in the problem."""
        self.origin: tuple[object, Draft] | None = None
        """The gesture that made it and where that began, if a repeat of the gesture needs to know."""
        super().__init__(pinned, plan, self.result.pricing, placer.problem)

    @classmethod
    def of(cls, label: str, plan: Plan, placer: Placer) -> "Draft":
        """Any plan, with no pins."""
        return cls(Step(label, edits_of(plan, placer)), placer)

    def then(self, label: str, plan: Plan) -> "Draft":
        """Another plan that keeps the same pins."""
        if plan == self.plan:
            return self
        step = changed(attrs.evolve(self.step, label=label), self.plan, plan, self.placer)
        return Draft(step, self.placer, self.problem)

    def pinning(self, department: str, plan: Plan) -> "Draft":
        """With one more pin, in a plan that keeps the department in one place."""
        pinned = _with_pins(plan, (*self.pins, department), self.placer)
        step = changed(self.without_pin(department, "Pinned"), self.plan, plan, self.placer)
        # It is to stand here from now on, so no earlier edit of it is to return.
        edits = [edit for edit in step.edits if edit.department != department]
        edits += (edit for edit in edits_of(plan, self.placer) if edit.department == department)
        aside = frozenset(key for key in step.aside if key[1] != department)
        step = attrs.evolve(step, edits=tuple(edits), aside=aside, pins=(*step.pins, department))
        return Draft(step, self.placer, pinned)

    def without_pin(self, department: str, doing: str) -> Step:
        """The step with one pin less."""
        pins = tuple(name for name in self.step.pins if name != department)
        return attrs.evolve(self.step, label=f"{doing} {department}", pins=pins)

    @property
    def aside(self) -> list[Edit]:
        """The edits that do not fit the files as they are now read."""
        return [edit for edit in self.step.edits if edit.key in self.step.aside]

    @property
    def unplaced(self) -> list[str]:
        """The departments that neither the files nor the planner have given a place."""
        edited = {edit.department for edit in self.step.edits if edit.key not in self.step.aside}
        unplaced = self.step.stand_ins.keys() - self.placer.today.keys() - edited - set(self.pins)
        return [name for name in self.problem.departments if name in unplaced]

    @cached_property
    def faults(self) -> dict[str, list[int]]:
        """Each broken rule, told once, and the periods in which it is broken. Some belong to none."""
        found: dict[str, list[int]] = {}
        phrases = [f": in period {period} " for period in self.problem.periods]
        for sentence in self.pricing.broken:
            # One period's name may begin with another's.
            fitting = [t for t, phrase in enumerate(phrases) if phrase in sentence]
            periods = sorted(fitting, key=lambda t: len(phrases[t]))[-1:]
            words = sentence.replace(phrases[periods[0]], ": ", 1) if periods else sentence
            found.setdefault(words, []).extend(periods)
        return found

    def at_fault(self, period: int) -> set[str]:
        """The departments that a broken rule names in this period."""
        broken = (words for words, periods in self.faults.items() if period in periods)
        # Those that one is cut off from are only examples, and are not at fault.
        return _named("\n".join(words.partition(" is cut off: ")[0] for words in broken), self.problem)


def places_of(departments: Collection[str], plan: Plan, placer: Placer) -> str:
    """Where a plan has some departments, as a text that is the same for all plans that have them there."""
    layouts = [*map(placer.positions, plan)] if departments else []
    places = {name: sorted({json.dumps(one[name]) for one in layouts if name in one}) for name in departments}
    return json.dumps(places, sort_keys=True)


def _with_the_pins_that_hold(plan: Plan, step: Step, placer: Placer) -> tuple[Plant, Step]:
    """A pin is set aside with its department's edits, and where the files no longer let it stand."""
    waiting = {department for _, department in step.aside}
    pins = [name for name in step.pins if name not in waiting]
    try:
        pinned = _with_pins(plan, pins, placer)
    except InputError:
        pinned, pins, untried = placer.problem, [], pins
        for name in untried:
            with contextlib.suppress(InputError):
                pinned = _with_pins(plan, [*pins, name], placer)
                pins.append(name)
    failed = {(PIN, name) for name in step.pins if name not in pins}
    return pinned, attrs.evolve(step, aside=step.aside | failed)


def _with_pins(plan: Plan, pins: Collection[str], placer: Placer) -> Plant:
    unpinned = placer.problem
    if not pins:
        return unpinned
    for name in pins:
        if name not in unpinned.departments:
            raise InputError(f'"{name}" is not in the files.')
    pinned = placer.pinned(plan, pins).with_best_alone(unpinned.best_alone)
    pinned.notes = (*unpinned.notes, *(note for note in pinned.notes if note not in unpinned.notes))
    # A fault among departments that are all held could never be mended, and a pin would hide some of them.
    held = {name for layout in plan for name, place in pinned.places(layout).items() if place.fixed}
    for sentence in (*unpinned.price(plan).broken, *pinned.price(plan).broken):
        named = _named(sentence, unpinned)
        if named <= held and not named.isdisjoint(pins) and not sentence.startswith(_OF_THE_WHOLE_FLOOR):
            raise InputError(f"Mend this before you pin it. {sentence}")
    return pinned


def _named(sentences: str, problem: Plant) -> set[str]:
    return {name for name in problem.departments if f'"{name}"' in sentences}
