"""The answer to a layout problem."""

import contextlib
import copy
from collections.abc import Callable, Iterable
from functools import cached_property
from typing import Any, NamedTuple

import attrs

from floorshift.drawing.costs import difference
from floorshift.drawing.scene import Storyboard
from floorshift.engine.costs import ExtraCost, extra_for
from floorshift.engine.encoding import Genome
from floorshift.engine.outcome import RESULT_FORMAT, Course
from floorshift.grounds import Grounds, Rival
from floorshift.handling import Handling, handling_of
from floorshift.layout import InputError, Plan, Plant, Pricing
from floorshift.moving import Action, Step, steps_of
from floorshift.system.extras import require

_BOUND_SHARE = 1 / 15
"""Of the search's time. It leaves room, within a tenth, for a slower machine."""
_LEAST_SECONDS, _MOST_SECONDS, _AFTER_CTRL_C = 0.005, 2.5, 0.05
_STEP, _EVALUATION = 4e-9, 2e-5
"""The seconds that the quickest of each take."""


@attrs.frozen(eq=False)
class Extra:
    """A search's extra cost, for plans rather than genomes. `genome` is that of `plan`."""

    function: ExtraCost
    encode: Callable[[Plan], Genome]
    plan: Plan
    genome: Genome
    known: float | None = None
    """What it adds to `plan`, if the function is not to be asked again."""

    def of(self, plan: Plan) -> float:
        """What it adds. Raises `InputError` for a plan that has no genome."""
        if self.known is not None and plan == self.plan:
            return self.known
        try:
            genome = self.genome if plan == self.plan else self.encode(plan)
        except ValueError as error:
            raise InputError(f"The extra cost of this plan cannot be worked out: {error}") from None
        return extra_for(self.function, genome)


@attrs.frozen(eq=False)
class Pins:
    """Departments that a planner has fixed, and the problem without that, in which today is judged."""

    departments: tuple[str, ...]
    unpinned: Plant


class FrontPoint(NamedTuple):
    """A plan that no other has beaten in all of an encoding's objectives."""

    objectives: tuple[float, ...]
    plan: Plan


@attrs.frozen(eq=False, kw_only=True)
class Result(Course):
    """A plan, what it costs, and how to find it again."""

    problem: Plant
    """The problem that was solved."""
    plan: Plan = attrs.field(repr=False)
    """A layout for each period: the department at each location, or on an open floor their rectangles."""
    front: tuple[FrontPoint, ...] = attrs.field(default=(), repr=False)
    """If the encoding has several objectives, each point's `objectives` and `plan`. Otherwise empty."""
    extra: Extra | None = attrs.field(default=None, repr=False)
    pins: Pins | None = attrs.field(default=None, repr=False)
    others: tuple["Result", ...] = attrs.field(default=(), repr=False)
    """Other plans that are known to meet the rules and the pins, with any number of moves."""
    searched_otherwise: bool = attrs.field(default=False, repr=False)
    """Whether the encoding minimised another cost than the problem's formula, which is the one given here."""
    pricing: Pricing = attrs.field(init=False, repr=False)
    """The costs by period, the moves, and any broken rules."""

    @pricing.default
    def _price(self) -> Pricing:
        pricing = self.problem.price(self.plan)
        return attrs.evolve(pricing, extra_cost=self.extra.of(self.plan)) if self.extra else pricing

    @property
    def cost(self) -> float:
        """Handling, moving, placement and any extra cost together."""
        return self.pricing.cost

    @property
    def handling_cost(self) -> float:
        """Flow times distance, over all periods."""
        return self.pricing.handling_cost

    @property
    def moving_cost(self) -> float:
        """The cost of all moves."""
        return self.pricing.moving_cost

    @property
    def placement_cost(self) -> float:
        """The cost of standing where the departments stand, over all periods."""
        return self.pricing.placement_cost

    @property
    def extra_cost(self) -> float:
        """What the search's `extra_cost` adds for this plan, or 0."""
        return self.pricing.extra_cost

    @cached_property
    def scenarios(self) -> dict[str, float]:
        """What the plan costs in each scenario. `cost` is their weighted mean."""
        problem = self.problem
        return {
            name: problem.in_scenario(name).price(self.plan).cost + self.extra_cost
            for name in problem.scenarios
        }

    @property
    def regrets(self) -> dict[str, float]:
        """With the `risk` of regret: by how much each of those is above the best found for that scenario."""
        return {name: max(self.scenarios[name] - best, 0) for name, best in self.problem.best_alone.items()}

    @property
    def objective(self) -> float:
        """What the search minimises: the cost or, by the problem's `risk`, the worst case or the regret."""
        if self.problem.risk == "mean":
            return self.cost
        return max(cost - self.problem.best_alone.get(name, 0) for name, cost in self.scenarios.items())

    @cached_property
    def steps(self) -> list[list[Step]]:
        """For each period, what is done as it begins."""
        return list(steps_of(self.problem, self.plan, self.pricing.moves))

    @property
    def move_order(self) -> list[list[str]]:
        """For each period, the departments in an order in which they can move. One to park comes twice."""
        return self._undergoing(Action.PARK, Action.MOVE, Action.UNPARK)

    @property
    def closes(self) -> list[list[str]]:
        """For each period, the departments that must be cleared away before its moves."""
        return self._undergoing(Action.CLEAR)

    @property
    def opens(self) -> list[list[str]]:
        """For each period, the departments that are set up after its moves."""
        return self._undergoing(Action.OPEN)

    @cached_property
    def handling(self) -> Handling:
        """The figures of this plan alone."""
        return handling_of(self.problem, self.plan, self.pricing)

    @property
    def figures(self) -> dict[str, Any]:
        """Loads, kilometres, hours, products and ratings for `plan` and `today`; `savings_by_product`."""
        today = self.today and self.today.handling
        planned, before = self.handling.products, today.products if today else {}
        names = planned | before if today else ()
        saved = {name: difference(before.get(name, 0), planned.get(name, 0)) for name in names}
        return {
            "plan": self.handling.as_dict(),
            "today": today and today.as_dict(),
            "savings_by_product": saved,
        }

    @cached_property
    def today(self) -> "Result | None":
        """The result of changing nothing, if today's layout can be kept. It is judged without any pins."""
        problem = self.pins.unpinned if self.pins else self.problem
        with contextlib.suppress(
            InputError
        ):  # The extra cost is a function of genomes, and it may have none.
            if (plan := problem.today_held()) is not None:
                return Result(problem=problem, plan=plan, extra=self.extra)
        return None

    def savings(self, other: "Result") -> dict[str, float]:
        """What the plan saves against another in each scenario."""
        return {name: difference(other.scenarios[name], cost) for name, cost in self.scenarios.items()}

    @cached_property
    def lower_bound(self) -> float | None:
        """A cost that no plan within the rules is below, or None. It is worked out when first asked for."""
        if self.optimal:
            return self.cost
        # An extra cost may be negative, by any amount.
        return None if self.extra else self.problem.lower_bound(_time_for_a_bound(self))

    @cached_property
    def grounds(self) -> Grounds:
        """What may be claimed for the plan."""
        most = self.problem.max_moves
        rivals = [
            Rival(one.objective, one.cost, moves_of(one))
            for one in self.others
            if difference(self.objective, one.objective) > 0
        ]
        within = [rival for rival in rivals if most is None or rival.moves <= most]
        return Grounds(
            cost=self.cost,
            seconds=self.seconds if was_searched(self) else None,
            stopped_early=self.stopped in ("interrupted", "failed"),
            proved=self.optimal,
            lower_bound=self.lower_bound if was_searched(self) and not self.pricing.broken else None,
            max_moves=most,
            pins=self.pins.departments if self.pins else (),
            scope=self.problem.scope,
            risk=self.problem.risk,
            rival=min(within or rivals, default=None),
        )

    def as_dict(self) -> dict[str, Any]:
        """The keys of the result file."""
        from importlib.metadata import version

        return {
            "format": RESULT_FORMAT,
            "cost": self.cost,
            "handling_cost": self.handling_cost,
            "moving_cost": self.moving_cost,
            "placement_cost": self.placement_cost,
            "extra_cost": self.extra_cost,
            **({"scenarios": self.scenarios} if self.scenarios else {}),
            **({"savings": self.savings(self.today)} if self.scenarios and self.today else {}),
            **({"regrets": self.regrets} if self.regrets else {}),
            "plan": self.plan,
            **self._on_the_floor(),
            **({"front": [point._asdict() for point in self.front]} if self.front else {}),
            **({"recorded": dict(self.recorded)} if self.recorded else {}),
            "optimal": self.optimal,
            "lower_bound": self.lower_bound,
            "grounds": self.grounds.as_dict(),
            "seed": self.seed,
            "generations": self.generations,
            "evaluations": self.evaluations,
            "seconds": self.seconds,
            "stopped": self.stopped,
            "recipe": dict(self.recipe),
            "parts": [attrs.asdict(record) for record in self.parts],
            "version": version("floorshift"),
        }

    def to_frame(self) -> Any:
        """The plan as a pandas DataFrame, with a row for each department in each period, as in its CSV."""
        require("pandas", "A DataFrame", InputError)
        import pandas

        headings, *rows = Storyboard(self.problem, self.plan, self.pricing).rows()
        cells = [[None if cell == "" else cell for cell in row] for row in rows]
        return pandas.DataFrame(cells, columns=headings)

    def _on_the_floor(self) -> dict[str, Any]:
        """The keys of the result file that need `places`, which a kind of floor may lack."""
        with contextlib.suppress(InputError):
            return {name: getattr(self, name) for name in ("move_order", "closes", "opens", "figures")}
        return {}

    def _undergoing(self, *actions: Action) -> list[list[str]]:
        return [[step.department for step in steps if step.action in actions] for steps in self.steps]

    def _repr_html_(self) -> str:
        """The floors, scaled down to the width of a notebook's cell. It starts no search, so it is quick."""
        from floorshift.drawing.pictures import poster, svg

        picture = svg.markup(poster.poster(Storyboard(self.problem, self.plan, self.pricing)))
        style = "<style>.floorshift-result > svg { max-width: 100%; height: auto }</style>"
        return f'{style}<div class="floorshift-result">{picture}</div>'

    def __repr__(self) -> str:
        return f"<Result for {self.problem!r}: cost {self.cost}{', optimal' if self.optimal else ''}>"


@attrs.frozen(eq=False, kw_only=True)
class Baseline(Result):
    """A plan that another is measured against."""

    spread: float
    """How far apart two searches for it ended. A saving of about that size may be only their bad luck."""


def moves_of(result: Result) -> int:
    """How many moves its plan makes."""
    return len(result.pricing.moves)


def was_searched(result: Result) -> bool:
    """Whether it comes from a search, and is not just a plan that was priced."""
    return bool(result.stopped or result.seconds or result.optimal)


def knowing(result: Result, others: Iterable[Result]) -> Result:
    """The result with these as its `others`. It is not priced again, as `attrs.evolve` would have it."""
    informed = copy.copy(result)
    object.__setattr__(informed, "others", tuple(others))
    return informed


def limited(problem: Plant, max_moves: int | None) -> Plant:
    """The problem with this limit. `replace` would check every number again, and drop the notes."""
    if max_moves == problem.max_moves:
        return problem
    problem = copy.copy(problem)
    problem.max_moves = max_moves
    return problem


def _time_for_a_bound(result: Result) -> float:
    """A run that the clock did not end must give the same again, so its time is reckoned from its work."""
    searched = result.seconds
    if result.stopped not in ("seconds", "interrupted"):
        work = sum(part.steps for part in result.parts) * _STEP + result.evaluations * _EVALUATION
        searched = work / result.recipe.get("islands", 1)
    most = _AFTER_CTRL_C if result.stopped == "interrupted" else _MOST_SECONDS
    return min(max(searched * _BOUND_SHARE, _LEAST_SECONDS), most)


def instead(result: Result, plan: Plan) -> Result | None:
    """The result with another plan. None if it cannot be priced, as when it leaves out a department."""
    try:
        return attrs.evolve(result, plan=plan, optimal=False)
    except InputError:
        return None
