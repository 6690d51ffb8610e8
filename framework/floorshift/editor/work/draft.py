"""A plan as the planner has it: with its pins, and priced."""

from functools import cached_property, lru_cache

import attrs

from floorshift.drawing.scene import Storyboard
from floorshift.layout import Plan, Plant
from floorshift.result import Result


@attrs.frozen
class Step:
    """What is stored of a draft. A pinned department stands at one place throughout the plan."""

    label: str
    """What led to it, or a variant's name."""
    plan: Plan
    pins: tuple[str, ...] = ()


class Draft(Storyboard):
    """A step, priced in the problem that has its pins as rules. Raises `InputError` if it does not fit."""

    def __init__(self, step: Step, unpinned: Plant, pinned: Plant | None = None) -> None:
        self.step, self._unpinned = step, unpinned
        self.result = Result(problem=pinned or _with_pins(unpinned, step), plan=step.plan)
        super().__init__(self.result.problem, step.plan, self.result.pricing)

    def then(self, label: str, plan: Plan) -> "Draft":
        """Another plan with the same pins."""
        return Draft(Step(label, plan, self.step.pins), self._unpinned, self.problem)

    @property
    def today(self) -> Storyboard | None:
        """Keeping today's layout, if that can be priced."""
        return _today(self._unpinned)

    @property
    def remarks(self) -> tuple[str, ...]:
        """What else the pins change in the problem."""
        return self.problem.notes[len(self._unpinned.notes) :]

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

    def cut_off(self, period: int) -> tuple[str, ...]:
        """The departments that cannot be reached in this period."""
        return self.problem.unreachable(self.plan[period], period)

    def at_fault(self, period: int) -> set[str]:
        """The departments that a broken rule names in this period."""
        broken = (words for words, periods in self.faults.items() if period in periods)
        # Those that one is cut off from are only examples, and are not at fault.
        sentences = "\n".join(words.partition(" is cut off: ")[0] for words in broken)
        return {name for name in self.problem.departments if f'"{name}"' in sentences}


def _with_pins(unpinned: Plant, step: Step) -> Plant:
    if not step.pins:
        return unpinned
    unpinned.price(step.plan)
    problem = unpinned._pinned(step.plan, step.pins)
    problem.notes = (*unpinned.notes, *(note for note in problem.notes if note not in unpinned.notes))
    return problem


@lru_cache(1)
def _today(problem: Plant) -> Storyboard | None:
    plan = problem.today_held()
    return None if plan is None else Storyboard(problem, plan, problem.price(plan))
