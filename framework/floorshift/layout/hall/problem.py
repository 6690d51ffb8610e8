"""The layout problem on an open floor: a rectangle for each department, in each period."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import partial
from typing import Any, Self

import attrs
import numpy as np

from floorshift.layout import fields
from floorshift.layout.errors import InputError
from floorshift.layout.fields import Floats, listing
from floorshift.layout.floor import Floor, Place, Stretch, Way
from floorshift.layout.hall import clashes, drawn, entries, formula, rectangles, traffic
from floorshift.layout.hall.access import access_faults, cut_off
from floorshift.layout.hall.data import Shop
from floorshift.layout.hall.faults import faults, not_in_bays
from floorshift.layout.hall.rectangles import PRECISION, SIDES, TYPED, Indices, Turns
from floorshift.layout.plant import Plan, Row
from floorshift.layout.pricing import Pricing
from floorshift.layout.verified import verified

_LOCATION_KEYS = ("blocked", "placement_costs", "move_cost_table", "locations", "coordinates", "distances")


class HallProblem(Shop):
    """Which rectangle should each department take in each period? The arguments are the file's keys."""

    optional_columns = ("turn",)
    _spacing_slack = PRECISION

    def __init__(self, **keys: Any) -> None:
        super().__init__(**keys)
        self.columns = (*SIDES, "turn") if self.sizes or self.fixed or self.points else SIDES
        self.columns += ("storey",) * bool(self.floor.storeys)
        self.notes = tuple(self._notes())
        clashes.check_fit(self)

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Self:
        """The problem that a problem file's keys describe."""
        given = fields.table("the problem", data)
        unusable = [key for key in ("fixed", "allowed") if _names_locations(given.get(key))]
        if unusable := unusable + [key for key in _LOCATION_KEYS if given.get(key) is not None]:
            raise InputError(
                f"{listing(unusable)} cannot apply as given: departments with areas or sizes stand on an "
                "open floor, which has rectangles and no locations. Leave that out, or leave out the areas."
            )
        return super().from_dict({key: value for key, value in data.items() if key not in _LOCATION_KEYS})

    def check_rules(self) -> None:
        """Raise `RulesError`, naming the clash, if it is plain without a search that no plan can exist."""
        clashes.check(self)

    @verified
    def price(self, plan: Sequence[Sequence[Any]]) -> Pricing:
        """Price a plan by the plain formula, and name each rule, area or shape that it breaks."""
        boxes, turns = entries.arrays(self, plan)
        lengths, sent, broken = np.empty(self.flows.shape), [], []
        for t, period in enumerate(self.periods):
            if not (t and np.array_equal(boxes[t], boxes[t - 1], True) and (turns[t] == turns[t - 1]).all()):
                trips = self.trips_made(boxes[t], turns[t])
            sent.append(self.paired_flows(t, trips))
            lengths[t] = formula.priced_lengths(self, boxes[t], turns[t], trips)
            found = (*faults(self, t, boxes[t], turns[t]), *access_faults(self, trips, sent[t]))
            broken += [f"{fault.rule}: in period {period} {fault.about(self)}" for fault in found]
            if words := not_in_bays(self, boxes[t]):
                broken.append(f"max_bays: in period {period} {words}")
        spacings = np.array([formula.spacings(self, one) for one in boxes]) if self.together else None
        from_above = self.floor.stack.local(boxes)
        gaps = np.array([rectangles.between_edges(one, one) for one in from_above]) if self.apart else None
        pricing = self.pricing(
            lengths, formula.moves(self, boxes, turns), broken, spacings, gaps=gaps, sent=sent
        )
        placement = tuple(formula.adjacency_cost(self, one) for one in boxes)
        return attrs.evolve(
            pricing, placement=placement, all_distances=partial(formula.all_lengths, self, boxes, turns)
        )

    def trips(self, rectangles: Floats, turns: Turns) -> Floats:
        """One layout's distances, from each `out` to each `in`: NaN for the absent, infinite with no way."""
        return formula.trips(self, rectangles, turns)

    def trips_made(self, rectangles: Floats, turns: Turns) -> Floats:
        """The same, but quicker on a large floor: a trip that no flow can take may be given as too short."""
        made = np.asarray(self.flows.any(axis=0))
        if self.copies:
            alike = np.equal.outer(self._kind_of, self._kind_of).astype(np.float32)
            made = alike @ made @ alike > 0
        return formula.trips(self, rectangles, turns, made)

    def driven(self, rectangles: Floats, turns: Turns, pairs: Indices) -> list[Floats]:
        """For each row of two departments, the straightest of the shortest ways from the one to the other.

        A way is rows of (x, y): the `out`, where the vehicle starts, turns and stops, and the `in`. There are
        no rows if there is no way.
        """
        return formula.ways(self, rectangles, turns, pairs)

    def rectangles(self, plan: Sequence[Sequence[Any]]) -> Floats:
        """A plan as periods × departments × (x, y, width, height), with NaN for the absent.

        Any storeys lie side by side, as they are drawn.
        """
        return entries.arrays(self, plan)[0]

    def turns(self, plan: Sequence[Sequence[Any]]) -> Turns:
        """Periods × departments: the quarters by which a plan turns each."""
        return entries.arrays(self, plan)[1]

    def plan_of(self, rectangles: Floats, turns: Turns | None = None) -> Plan:
        """The plan of such arrays. Without `turns`, each department is turned as its shape shows."""
        return entries.plan_of(self, rectangles, turns)

    @property
    def current_layout(self) -> list[Any] | None:
        """Today's layout as one period of a plan, if `current` places all that the first period has."""
        present = [d for d, there in zip(self.departments, self.present[0], strict=True) if there]
        today = self.fixed | dict(self.current)
        if not self.current or not today.keys() >= set(present):
            return None
        return [entries.entry(self, department, today[department]) for department in present]

    @property
    def drawn_floor(self) -> Floor:
        """The empty floor, to scale."""
        return drawn.floor(self)

    def places(self, layout: Sequence[Any]) -> dict[str, Place]:
        """Where each department of one layout is drawn."""
        return drawn.places(self, entries.placed(self, layout))

    @property
    def current_places(self) -> dict[str, Place]:
        """Where departments stand today, as far as that is given."""
        return drawn.places(self, self.current)

    def ways(self, layout: Sequence[Any], period: int) -> list[Way]:
        """Each of a period's flows as it is sent, with its way. With nothing in the way, there are none."""
        if self.travel.is_direct:
            return []
        boxes, turns = entries.layout_arrays(self, period, layout)
        trips = self.trips_made(boxes, turns)
        sent, lengths = self.paired_flows(period, trips), formula.priced_lengths(self, boxes, turns, trips)
        pairs = np.argwhere((sent > 0) & ~np.isnan(trips) & ~np.eye(len(boxes), dtype=bool))
        names = self.departments
        return [
            Way(names[i], names[j], float(sent[i, j]), float(lengths[i, j]), traffic.legs(self.floor, way))
            for (i, j), way in zip(pairs.tolist(), self.driven(boxes, turns, pairs), strict=True)
        ]

    def traffic(self, ways: Iterable[Way]) -> list[Stretch]:
        """Those ways, or parts of them, laid over each other: the load on each stretch of floor."""
        return list(traffic.stretches(self.floor, ways))

    def unreachable(self, layout: Sequence[Any], period: int) -> tuple[str, ...]:
        """The departments of a layout that are cut off from the rest."""
        if self.travel.is_direct:
            return ()
        trips = self.trips_made(*entries.layout_arrays(self, period, layout))
        return tuple(self.departments[i] for i in cut_off(self, trips))

    def rows(self, layout: Sequence[Any]) -> dict[str, tuple[str | float, ...]]:
        """Each department's rectangle, and its turn if any department can have one."""
        return {d: entries.row(self, d, at) for d, at in entries.placed(self, layout).items()}

    def from_rows(self, rows: Mapping[str, Row]) -> list[Any]:
        """The layout in which each department has the rectangle in its row."""
        return list(entries.from_rows(self, rows))

    def held(self, layout: Sequence[Any]) -> Plan:
        """The plan that keeps one layout, less any department while it is closed."""
        present = dict(zip(self.departments, self.present.T, strict=True))
        return [[e for e in layout if present[str(e["department"])][t]] for t in range(len(self.periods))]

    def today_held(self) -> Plan | None:
        """Today's layout in every period. None unless each department that ever opens has a place in it."""
        today = self.fixed | dict(self.current)
        wanted = [self.departments[i] for i in np.flatnonzero(self.present.any(axis=0))]
        if not self.current or not today.keys() >= set(wanted):
            return None
        return self.held([entries.entry(self, department, today[department]) for department in wanted])

    @property
    def must_move(self) -> bool:
        """Whether some department's area changes, which is a move whatever the layout."""
        before, after = self.areas[:-1], self.areas[1:]
        return bool(((before != after) & (before > 0) & (after > 0)).any())

    @property
    def scope(self) -> str:
        """With `max_bays`, other rectangles may cost less, or keep rules that no bays can."""
        most = self.floor.max_bays
        return f"among layouts in {'one bay' if most == 1 else f'at most {most} bays'}" if most else ""

    def tightest(self) -> str:
        """Which departments need the largest share of the floor that they may use, and what else may bind."""
        if self.floor.max_bays and self.current and self.move_rules:
            advice = "Bays can seldom keep a part of today's layout. Without max_bays, fewer need move."
            return f"{clashes.tightest(self)} {advice}".lstrip()
        return clashes.tightest(self)

    def _steadied(self, plan: Plan) -> Plan:
        return entries.steadied(self, plan)

    def _periods_add_up(self) -> bool:
        return bool((self.areas == self.areas[0]).all() and (self.present == self.present[0]).all())

    def _notes(self) -> Iterator[str]:
        def named(which: rectangles.Mask) -> str:
            return listing(self.departments[i] for i in np.flatnonzero(which.any(axis=0)))

        busy, given = self.flows.any(axis=1) | self.flows.any(axis=2), self._amounts["areas"]
        has_copy_present = self.present @ np.equal.outer(self._kind_of, self._kind_of)
        if idle := named(busy & ~has_copy_present):
            yield f"Skipped the flows of {idle} in periods with no area."
        if at_odds := named((given > 0) & (np.abs(given - self.areas) > TYPED * self.areas)):
            yield f"Skipped the area of {at_odds}, since an exact footprint is given too."
        yield from self.floor.doubts()


def _names_locations(value: object) -> bool:
    """Whether `fixed` or `allowed` is in the form for a floor of locations."""
    places = value.values() if isinstance(value, Mapping) else ()
    return any(isinstance(one, str) for at in places for one in (at if isinstance(at, list) else [at]))
