"""What every layout problem has, and the interface that a kind of floor fills in."""

import abc
import copy
import hashlib
import inspect
import json
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any, Protocol, Self

import numpy as np
from numpy.typing import ArrayLike

from floorshift.layout import fields, goods
from floorshift.layout.adjacency import Adjacency, adjacencies
from floorshift.layout.copies import Indices, add_up, checked_copies, kind_numbers, paired
from floorshift.layout.errors import InputError
from floorshift.layout.fields import Floats
from floorshift.layout.floor import Floor, Place, Stretch, Way
from floorshift.layout.keys import Keyed, Option, Rule, is_given, key
from floorshift.layout.pricing import Move, Pricing, figure
from floorshift.layout.rules import TOLERANCE, Budgets, Limit, Spacing, limit_on_count, spacings
from floorshift.layout.scenarios import (
    RISKS,
    Scenario,
    added_up,
    checked_flows,
    checked_scenarios,
    mean_flows,
)

PROBLEM_FORMAT = 1

Plan = list[list[Any]]
"""A plan as people and files hold it: one list per period, in the form that the kind of problem sets."""

SpacingRules = Sequence[Spacing | Mapping[str, Any]]


class Cell(Protocol):
    """One cell of a plan's table, which a planner may have edited."""

    @property
    def text(self) -> str:
        """The cell as it is shown."""

    @property
    def name(self) -> str:
        """Where it is, as in "B7"."""

    def number(self) -> float:
        """The number that must be here."""

    def one_of(self, names: tuple[str, ...], kind: str) -> str:
        """The name that must be here, whatever its case and spacing. `kind` is what to call such a name."""

    def error(self, message: str) -> InputError:
        """An error that says where this cell is."""


Row = Mapping[str, Cell]
"""One department's cells in one period, by heading: "period", "department" and each of `Plant.columns`."""


class Plant(Keyed, abc.ABC):
    """Departments, their flows in each period, the cost of moving them, and the rules between them.

    Arrays are read-only and have their full shape, however briefly they were given: `flows` is periods ×
    departments × departments, and both kinds of move cost are periods × departments.

    Each key is declared once, under `@key`: keys.py says how.

    A kind of floor is a subclass. It gives `price`; `drawn_floor` and `places` for the drawings; and
    `columns`, `rows` and `from_rows` for the tables. Any arguments of its own go in `as_dict`.
    """

    columns: tuple[str, ...] = ()
    """The headings under which a table says where a department stands."""
    optional_columns: tuple[str, ...] = ()
    """Those of them that a table may lack."""
    current: Mapping[str, Any] = {}
    """Where departments stand today, as far as that is given."""
    notes: tuple[str, ...] = ()
    """What the reader of the files read, skipped and assumed."""
    best_alone: Mapping[str, float] = {}
    """The least cost found for each scenario alone, from which regret is measured. `solve` finds them."""
    _spacing_slack = TOLERANCE
    _has_walls = False

    @key()
    def name(self, given: str = "") -> str:
        """What the problem is called, if anything."""
        return fields.name("name", given) if given else ""

    @key(one_period=lambda problem: added_up(problem.scenarios))
    def scenarios(self, given: Mapping[str, Any] | None = None) -> dict[str, Scenario]:
        """In place of `flows`, several forecasts by name, each with its `flows` and its `weight`."""
        return checked_scenarios(given)

    @key(
        written=lambda problem: None if problem.scenarios else problem.flows,
        one_period=lambda problem: problem.flows.sum(axis=0),
    )
    def flows(self, given: ArrayLike | None = None) -> Floats:
        """Periods × departments × departments: how much goes from the one to the other, in the mean."""
        if given is None and not self.scenarios:
            raise InputError('"the problem" lacks "flows". Add it, or "scenarios".')
        if given is not None and self.scenarios:
            raise InputError(
                'The problem has both "flows" and "scenarios". Make the flows one more scenario.'
            )
        return mean_flows(self.scenarios) if self.scenarios else checked_flows("flows", given)

    @key(
        written=lambda problem: None if problem.risk == "mean" else problem.risk,
        option=Option(str, "mean|worst|regret", "Reading", label="Minimise", hint="mean"),
    )
    def risk(self, given: str = "mean") -> str:
        """What to minimise over the scenarios: the mean cost, the worst, or the greatest regret."""
        risk = fields.member("risk", fields.name("risk", given).strip().lower(), RISKS, "kind of risk")
        if risk != "mean" and not self.scenarios:
            raise InputError(f'"risk" is "{risk}", but there is only one forecast. Give "scenarios".')
        return risk

    @key()
    def departments(self, given: Sequence[str] | None = None) -> tuple[str, ...]:
        """The departments' names."""
        return _labels("departments", given, self.flows.shape[1])

    @key(one_period=lambda problem: problem.periods[:1])
    def periods(self, given: Sequence[str] | None = None) -> tuple[str, ...]:
        """The periods' names."""
        return _labels("periods", given, len(self.flows))

    @key(
        written=lambda problem: _unless_zero(problem.move_costs),
        one_period=lambda problem: problem.move_costs[0],
        column="Move cost",
        option=Option(
            float,
            "COST",
            "Moves",
            "The cost of moving any department.",
            "move_cost",
            label="Cost of any move",
        ),
    )
    def move_costs(self, given: ArrayLike = 0) -> Floats:
        """Periods × departments: what a move at the start of that period costs."""
        return fields.per_department("move_costs", given, *self.flows.shape[:2])

    @key(
        written=lambda problem: _unless_zero(problem.move_costs_per_distance),
        one_period=lambda problem: problem.move_costs_per_distance[0],
        column="Move cost per distance",
        option=Option(
            float, "COST", "Moves", "The cost of a move for each unit of distance.", "move_cost_per_distance"
        ),
    )
    def move_costs_per_distance(self, given: ArrayLike = 0) -> Floats:
        """Periods × departments: what a move costs for each unit of distance."""
        return fields.per_department("move_costs_per_distance", given, *self.flows.shape[:2])

    @key(rule=Rule.SPACING)
    def apart(self, given: SpacingRules = ()) -> tuple[Spacing, ...]:
        """The pairs of departments that must stand at least some distance apart."""
        return spacings("apart", given, self.departments)

    @key(rule=Rule.SPACING)
    def together(self, given: SpacingRules = ()) -> tuple[Spacing, ...]:
        """The pairs of departments that must stand within some distance."""
        return spacings("together", given, self.departments)

    @key(
        one_period=lambda problem: [
            Adjacency(one.departments, one.cost * len(problem.periods)) for one in problem.adjacency
        ]
    )
    def adjacency(self, given: Sequence[Adjacency | Mapping[str, Any]] = ()) -> tuple[Adjacency, ...]:
        """Pairs of departments that pay a cost unless they share a wall or, if it is below 0, if they do."""
        found = adjacencies(given, self.departments)
        if found and not self._has_walls:
            raise InputError(
                f'A {type(self).__name__} does not know who shares a wall. Leave out "adjacency".'
            )
        return found

    @key(
        written=lambda problem: problem.budgets and problem.budgets.carry_over,
        option=Option(bool, None, "Moves"),
    )
    def carry_over(self, given: bool = False) -> bool:
        """Whether unspent budget carries forward."""
        if not isinstance(given, bool | np.bool_):
            raise InputError(f'"carry_over" is {given!r}. Give true or false.')
        return bool(given)

    @key(
        written=lambda problem: problem.budgets and problem.budgets.as_list(),
        one_period=lambda problem: problem.budgets.amounts[:1],
        limit=lambda problem: problem.budgets.limit(problem.periods, len(problem.departments)),
    )
    def budgets(self, given: Sequence[float | None] | None = None) -> Budgets | None:
        """The most that moves may cost in each period, as its `amounts`, or None if there is no limit."""
        return None if given is None else Budgets.checked(given, self.carry_over, len(self.periods))

    @key(
        limit=lambda problem: limit_on_count(problem.max_moves, problem.move_costs.shape),
        setting=r"max(imum)? (number of )?moves",
        option=Option(int, "N", "Moves", label="Most moves"),
    )
    def max_moves(self, given: int | None = None) -> int | None:
        """The most moves in the whole plan, those from today's layout included."""
        return None if given is None else fields.count("max_moves", given, positive=False)

    @key()
    def copies(self, given: Mapping[str, Sequence[str]] | None = None) -> dict[str, tuple[str, ...]]:
        """The departments of each kind that has interchangeable copies, by the kind's name."""
        return checked_copies(given, self.departments)

    @key()
    def unit_costs(self, given: ArrayLike | None = None) -> Floats | None:
        """In the shape of `flows`, what a load costs for each unit of distance. It says how many they are."""
        return None if given is None else goods.checked_unit_costs(given, *self.flows.shape[:2])

    @key()
    def products(self, given: Mapping[str, Any] | None = None) -> goods.Legs | None:
        """The part of the flows that each product makes."""
        return goods.checked_legs("products", given, self.departments, len(self.periods))

    @key()
    def ratings(self, given: Mapping[str, Any] | None = None) -> goods.Legs | None:
        """The part of the flows that stands for each closeness rating, and is no loads."""
        return goods.checked_legs("ratings", given, self.departments, len(self.periods), goods.RATINGS)

    @key()
    def unit(self, given: str | None = None) -> str | None:
        """The unit of distance, if it is known: mm, cm, m, km, in, ft or yd."""
        return None if given is None else fields.member("unit", given, goods.METRES, "unit of length")

    @key(option=Option(float, "DISTANCE", "Floor", label="Distance driven in a minute"))
    def speed(self, given: float | None = None) -> float | None:
        """How far a vehicle goes in a minute, in the floor's unit."""
        return None if given is None else fields.number("speed", given, positive=True)

    @key(option=Option(float, "MINUTES", "Floor", label="Minutes to handle a load"))
    def handling_time(self, given: float | None = None) -> float | None:
        """The minutes that it takes to pick up a load and set it down."""
        return None if given is None else fields.number("handling_time", given)

    @abc.abstractmethod
    def price(self, plan: Sequence[Sequence[Any]]) -> Pricing:
        """Price a plan by the plain formula, and name each rule that it breaks."""

    @property
    def drawn_floor(self) -> Floor:
        """The empty floor, as it is drawn."""
        raise self._lacking("drawn_floor", "drawn")

    def places(self, layout: Sequence[Any]) -> Mapping[str, Place]:
        """Where each department of one layout is drawn."""
        raise self._lacking("places", "drawn")

    def ways(self, layout: Sequence[Any], period: int) -> Sequence[Way]:
        """Each of a period's flows as it is sent, with its way. With none, flows are drawn direct."""
        return ()

    def traffic(self, ways: Iterable[Way]) -> Sequence[Stretch]:
        """Those ways, or parts of them, laid over each other: the load on each stretch of floor."""
        return ()

    def unreachable(self, layout: Sequence[Any], period: int) -> tuple[str, ...]:
        """The departments of a layout that are cut off from the rest."""
        return ()

    def rows(self, layout: Sequence[Any]) -> Mapping[str, tuple[str | float, ...]]:
        """What stands under `columns` for each department of one layout."""
        raise self._lacking("rows", "put in a table")

    def from_rows(self, rows: Mapping[str, Row]) -> list[Any]:
        """The layout that these rows describe, by department."""
        raise self._lacking("from_rows", "read from a table")

    def check_rules(self) -> None:
        """Raise `RulesError`, naming the clash, if it is plain without a search that no plan can exist."""

    def lower_bound(self, seconds: float) -> float | None:
        """A cost that no plan within the rules is below, or None if none can be had in about so many seconds.

        The same seconds give the same answer: the work is counted, not timed.
        """
        return None

    @property
    def current_layout(self) -> list[Any] | None:
        """Today's layout in the form of one period of a plan, if `current` places every department."""
        return None

    @property
    def current_places(self) -> Mapping[str, Place]:
        """Where departments stand today, as far as that is given."""
        return {} if (layout := self.current_layout) is None else self.places(layout)

    @property
    def rules(self) -> tuple[str, ...]:
        """The keys of the rules in force."""
        return (*self._in_force(Rule.PLACES), *self._in_force(Rule.SPACING), *self.move_rules)

    @property
    def move_rules(self) -> tuple[str, ...]:
        """Those of the rules that limit moves, and so tie the periods together. Standing still keeps them."""
        return self._in_force(Rule.MOVES)

    @property
    def move_limits(self) -> dict[str, Limit]:
        """Each of `move_rules`, in the one form that the formula and the searches know."""
        return {name: lower(self) for name in self.move_rules if (lower := self._keys[name].limit)}

    def _in_force(self, rule: Rule) -> tuple[str, ...]:
        names = (name for name, declared in self._keys.items() if declared.rule is rule)
        return tuple(name for name in names if is_given(getattr(self, name)))

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Self:
        """The problem that a problem file's keys describe."""
        version = fields.table("the problem", data).get("format", PROBLEM_FORMAT)
        if fields.count("format", version) > PROBLEM_FORMAT:
            raise InputError(
                f"This problem is in format {version}, which is newer than this Floorshift reads "
                f"({PROBLEM_FORMAT}). Upgrade Floorshift."
            )
        parameters = inspect.signature(cls).parameters
        required = [name for name, parameter in parameters.items() if parameter.default is parameter.empty]
        fields.table("the problem", data, ["format", *parameters], required)
        given = {name: value for name, value in data.items() if value is not None or name in required}
        given.pop("format", None)
        return cls(**given)

    def as_dict(self) -> dict[str, Any]:
        """The keys of this problem's file."""
        written = self._written().items()
        return {
            name: one.as_dict() if isinstance(one, goods.Legs) else fields.listed(one)
            for name, one in written
        }

    def replace(self, **changes: Any) -> Self:
        """A copy with these keys changed. None takes a key away, and new flows what the old were made of."""
        if changes.keys() & {"flows", "scenarios", "departments"}:
            changes = dict.fromkeys(goods.ABOUT_FLOWS) | changes
        if changes.get("scenarios"):
            changes = {"flows": None} | changes
        elif changes.get("flows") is not None:
            changes = {"scenarios": None, "risk": None} | changes
        return self.from_dict(self._contents() | changes)

    def in_scenario(self, name: str) -> Self:
        """The problem with the flows of one of its scenarios."""
        return self._with_flows(
            self.scenarios[fields.member("scenarios", name, self.scenarios, "scenario")].flows
        )

    def with_best_alone(self, costs: Mapping[str, float]) -> Self:
        """The problem with these as its `best_alone`."""
        known = copy.copy(self)
        known.best_alone = costs
        return known

    def fingerprint(self) -> str:
        """A digest that changes with anything that bears on a cost or a rule."""
        digest = hashlib.sha256()
        for piece in _json_pieces(self._identity()):
            digest.update(piece.encode())
        return digest.hexdigest()

    def _written(self) -> dict[str, Any]:
        """The declared keys as a file holds them, except that arrays and legs are not yet lists."""
        # A reader of the file wants the names before the numbers.
        written: dict[str, Any] = {"format": PROBLEM_FORMAT, "name": "", "departments": [], "periods": []}
        for name, declared in self._keys.items():
            if isinstance(value := declared.written(self), goods.Legs):
                written[name] = value
            elif is_given(value):
                is_array = isinstance(value, np.ndarray)
                written[name] = fields.unrepeated(value) if is_array else fields.listed(value)
        return written

    def _contents(self) -> dict[str, Any]:
        """What `as_dict` says. Unless a subclass adds to that, arrays stay so, and take no more memory."""
        return self._written() if type(self).as_dict is Plant.as_dict else self.as_dict()

    def _identity(self) -> dict[str, Any]:
        """What the fingerprint is a digest of."""
        contents = self._contents().items()
        return {name: value for name, value in contents if name not in goods.DESCRIPTIVE} | {"name": ""}

    def __repr__(self) -> str:
        size = f"{len(self.departments)} departments, {len(self.periods)} periods"
        return f"<{type(self).__name__} {self.name!r}: {size}>"

    def move(self, period: int, department: int, origin: str, destination: str, distance: float) -> Move:
        """A move over this distance, at what it costs. The period and the department count from 0."""
        at = period, department
        cost = self.move_costs[at] + self.move_costs_per_distance[at] * distance
        return Move(period, self.departments[department], origin, destination, float(distance), float(cost))

    def paired_flows(self, period: int, distances: Floats) -> Floats:
        """Departments × departments: a period's flows, sent between copies in the cheapest way.

        `distances` has the same shape, with NaN for a department that is absent and infinity for no way.
        """
        return paired(self.flows[period], self._kind_of, distances) if self.copies else self.flows[period]

    @cached_property
    def _kind_of(self) -> Indices:
        return kind_numbers(self.copies, self.departments)

    def _with_flows(self, flows: Floats) -> Self:
        """The problem with these flows and no scenarios. `replace` would check every number again."""
        changed = copy.copy(self)
        changed.flows = flows
        changed.scenarios = {}
        changed.risk = "mean"
        changed.best_alone = {}
        vars(changed).update(dict.fromkeys(goods.ABOUT_FLOWS))
        return changed

    def _with_plain_flows(self, flows: Floats) -> Self:
        """The same, with no copies either."""
        plain = self._with_flows(flows)
        plain.copies = {}
        plain._kind_of = np.arange(len(self.departments))
        return plain

    def pricing(
        self,
        distances: Floats,
        moves: Iterable[Move],
        broken: Iterable[str] = (),
        spacings: Floats | None = None,
        *,
        gaps: Floats | None = None,
        sent: Sequence[Floats] | Floats | None = None,
    ) -> Pricing:
        """What `price` returns for a plan with these moves, which breaks these of the floor's own rules.

        `distances` is periods × departments × departments, with NaN for a department that is absent. The
        rules of spacing and of moves are checked here: the former on `spacings` if those differ, and `apart`
        on `gaps` if those differ again. Copies are paired here, unless `sent` has each period's flows.
        """
        moves, moving = tuple(moves), [0.0] * len(self.periods)
        for move in moves:
            moving[move.period] += move.cost
        lengths = np.broadcast_to(distances, self.flows.shape)
        if sent is None:
            sent = [self.paired_flows(period, one) for period, one in enumerate(lengths)]
        handling = tuple(float(np.nansum(chart * one)) for chart, one in zip(sent, lengths, strict=True))
        together = distances if spacings is None else spacings
        apart = together if gaps is None else gaps
        broken = (
            *broken,
            *self._broken_spacing("apart", lambda i, j: apart[:, i, j]),
            *self._broken_spacing("together", lambda i, j: together[:, i, j]),
            *self._broken_limits(moves),
        )
        return Pricing(handling, tuple(moving), (0.0,) * len(moving), moves, broken, distances, sent=sent)

    def held(self, layout: Sequence[Any]) -> Plan:
        """The plan that keeps one layout."""
        return [list(layout) for _ in self.periods]

    def today_held(self) -> Plan | None:
        """Today's layout in every period, even if it breaks a rule. None if it leaves out a department."""
        if (layout := self.current_layout) is None:
            return None
        try:
            self.price(plan := self.held(layout))
        except InputError:  # It has no place for a department that opens later.
            return None
        return plan

    @property
    def must_move(self) -> bool:
        """Whether a department changes between periods in a way that is a move, whatever the layout."""
        return False

    @property
    def scope(self) -> str:
        """Words to follow "proved optimal" or "impossible", where a proof covers only some layouts."""
        return ""

    def tightest(self) -> str:
        """A sentence on what leaves least choice, for when a search finds no plan that meets the rules."""
        return ""

    def as_one_period(self) -> Self | None:
        """The problem with its periods added up, if a layout costs as much in that as held in this."""
        if not self._periods_add_up() or not add_up(self.flows, self._kind_of):
            return None
        changes = {
            name: declared.one_period(self)
            for name, declared in self._keys.items()
            if declared.one_period and is_given(declared.written(self))
        }
        try:
            return self.replace(**changes).with_best_alone(self.best_alone)
        except InputError:  # A sum is past the limit on numbers.
            return None

    def _periods_add_up(self) -> bool:
        """Whether the floor is the same in every period, as `as_one_period` needs."""
        return False

    def _steadied(self, plan: Plan) -> Plan:
        """The plan with each department that has not moved exactly where it was."""
        return plan

    def _lacking(self, member: str, done: str) -> InputError:
        kind = type(self).__name__
        return InputError(f"The plan of a {kind} cannot be {done}. Give the class `{member}`.")

    def layouts_of(self, plan: object) -> list[Sequence[Any]]:
        """A plan's layouts, once it is known to have one for each period."""
        layouts = fields.items("plan", plan)
        if len(layouts) != len(self.periods):
            raise InputError(
                f"The plan has {len(layouts)} periods and the problem has {len(self.periods)}. "
                "Give one layout for each period."
            )
        return [fields.items(f"plan[{index}]", layout) for index, layout in enumerate(layouts)]

    def _broken_spacing(self, key: str, between: Callable[[int, int], Floats]) -> Iterator[str]:
        """`between` gives each period's distance from one department to another, NaN if either is absent."""
        for rule in getattr(self, key):
            i, j = map(self.departments.index, rule.departments)
            if key == "apart":
                gaps, limit = np.minimum(between(i, j), between(j, i)), "at least"
                wrong = gaps < rule.distance * (1 - self._spacing_slack)
            else:
                gaps, limit = np.maximum(between(i, j), between(j, i)), "at most"
                wrong = gaps > rule.distance * (1 + self._spacing_slack)
            for period in np.flatnonzero(wrong):
                yield (
                    f"{key}: in period {self.periods[period]} {fields.listing(rule.departments)} are "
                    f"{figure(gaps[period])} apart, but must be {limit} {figure(rule.distance)}."
                )

    def _broken_limits(self, moves: Sequence[Move]) -> Iterator[str]:
        for name, limit in self.move_limits.items():
            yield from (
                f"{name}: {words}" for words in limit.complaints(limit.totals(moves, self.departments))
            )


def _json_pieces(contents: Mapping[str, Any]) -> Iterator[str]:
    """The JSON of a problem's file with its keys sorted. An array is listed a row or a period at a time."""
    for number, (name, value) in enumerate(sorted(contents.items())):
        yield f"{', ' if number else '{'}{json.dumps(name)}: "
        if isinstance(value, np.ndarray) and value.ndim > 1:
            kind = np.int64 if fields.is_whole(value) else np.float64
            for index, part in enumerate(value):
                yield f"{', ' if index else '['}{json.dumps(part.astype(kind).tolist())}"
            yield "]"
        else:
            yield json.dumps(value, sort_keys=True, default=fields.compact)
    yield "}"


def _unless_zero(costs: Floats) -> Floats | None:
    return costs if costs.any() else None


def _labels(key: str, value: Sequence[str] | None, count: int) -> tuple[str, ...]:
    labels = fields.names(key, range(1, count + 1) if value is None else value)
    if len(labels) != count:
        raise InputError(f'"{key}" has {len(labels)} names, but "flows" covers {count}. Make them agree.')
    return labels
