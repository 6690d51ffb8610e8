"""The kernel's state, and the scales by which one setting suits every floor."""

import math
from collections.abc import Callable, Mapping

import numpy as np
from numpy.typing import NDArray

from floorshift.layout import Floats, Ints
from floorshift.layout.kernels import (
    COST,
    NOW,
    STEPS_TO_ADAPTING,
    PenaltyControl,
    Stream,
    new_ledger,
    new_state,
)
from floorshift_plugins.hall.coordinates import neighbourhood, steps, tuning
from floorshift_plugins.hall.coordinates.evaluation import Evaluator, Priced
from floorshift_plugins.hall.coordinates.penalties import new_penalties
from floorshift_plugins.hall.coordinates.routing import rerouting
from floorshift_plugins.hall.coordinates.site import AISLES, FIXED, PATHS, Site, link_owners, owners
from floorshift_plugins.hall.coordinates.spots import fields_of
from floorshift_plugins.hall.coordinates.strips import new_strips
from floorshift_plugins.hall.coordinates.trial import new_trial

HARD = 1e10
"""A multiplier of the penalties at which no step makes a broken rule worse."""

_TUNINGS = {PATHS: tuning.OVER_THE_FLOOR, AISLES: tuning.ALONG_AISLES}
_STRIDE_WORK = 80_000
"""What takes a millisecond or two. A unit of work is pricing one trip in one period."""
_WORK_PER_STEP = 10
_ROUTING_SLOWDOWN = 6
_ADAPTING_INTERVAL = 12
"""The steps between two adjustments of the penalties, for each department in each period."""

# Temperatures are in units of `cost_scale`, and lengths in sides of a typical department.
_HOTTEST = 4
"""Above this temperature, slides grow no longer and departments no softer."""
_SLIDE_PER_ROOT = 1.6
_SHORTEST_SLIDE = 0.02
_LONGEST_SLIDE = 2
"""Slides go up to the first times the root of the temperature, within the other two."""
_SOFTENING = 0.6
"""The overlap that a department may have goes by this power of the temperature."""
_WALL_REACH = 2
"""The cost of a wall weighs like that of a flow over so many sides."""
_TEMPERING = 0.15
_LEAST_HEAVINESS = 0.2
"""A department's own temperature goes by that power of its flows, so that the heavy do not set first."""

_FIRST_WEIGHT = 0.6
_MOST_WEIGHT = 6.0
"""The bounds on a department's penalty weight, as shares of its flows times its side."""
_MOST_WEIGHED_TEMPERATURE = 10
"""The second rises with the temperature, up to this."""
_FIRM_PAIR_INCREASE = 0.15
"""The least, once the penalties are multiplied."""
_TOKEN = 0.03
"""The penalty on a free move."""
_HOMING_TOKEN = 1e-9
_HOMING_STEPS = 40

_MENDING_MULTIPLIER = 8.0
_MENDING_REACH = 3.0
"""Departments so near to an overlap take part in mending it."""
_FEWEST_MENDING_STEPS = 100
_MOST_MENDING_STEPS = 1_000
_FEWEST_MENDING_LEVELS = 5


class Stepper:
    """A plan that takes steps. It keeps its penalty weights when it is put on another plan."""

    def __init__(self, evaluator: Evaluator, plan: Priced, stream: Stream) -> None:
        self.evaluator = evaluator
        site = evaluator.site_for(plan)
        facts, flows = site.facts, site.trips["flow"]
        periods, count = facts.shape
        wall_flows = np.tile(np.abs(site.links["cost"]), periods) / (_WALL_REACH * site.side)
        wall_owners = (np.arange(periods)[:, None] * count + link_owners(site)).ravel()
        flows, whose = np.append(flows, wall_flows), np.append(owners(site), wall_owners)
        heaviness = np.sqrt(np.bincount(whose, flows**2, facts.size)).reshape(facts.shape).sum(axis=0)
        typical = float(heaviness[heaviness > 0].mean() * site.side) if heaviness.any() else site.usual_move
        is_one_layout = periods == 1 and not facts["counted"].any() and not evaluator.is_routed
        self.tuning = _TUNINGS.get(site.metric, tuning.ONE_LAYOUT if is_one_layout else tuning.BLOCKS)
        self.cost_scale = self.tuning.cost_scale * typical
        """About what it costs to put a typical department one place wrong, in all periods."""
        self.movers = np.flatnonzero((facts["kind"] > FIXED).any(axis=0)).astype(np.int32)
        work = min(periods, 3 + periods / 3) * (_WORK_PER_STEP + len(flows) / facts.size)
        self.stride = int(_STRIDE_WORK / work / (_ROUTING_SLOWDOWN if evaluator.is_routed else 1)) + 1
        """As many steps as take a millisecond or two."""

        handling = float(np.abs(flows).sum() * site.side / max(np.count_nonzero(heaviness), 1))
        self._weight_scale = (handling or self.cost_scale) / periods
        self._token = _TOKEN * self.cost_scale / periods if site.token else 0.0
        homing = tuning.HOMING_SHARES if facts["counted"].any() else {}
        climbing = tuning.CLIMBING_SHARES if site.storeys.top else {}
        self._kinds = _listed({**self.tuning.shares, **homing, **climbing})
        # The kernel's cost is that of a soft plan, so the annealer is given no genome to keep as the best.
        nothing = np.zeros((0, 0))
        control = PenaltyControl(interval=_ADAPTING_INTERVAL * facts.size)
        self.state = new_state(new_ledger(0, 0), nothing, nothing, plan.totals, stream, control)
        self.position = neighbourhood.Position(
            spots=plan.spots,
            strips=new_strips(site),
            lengths=nothing,
            limits=evaluator.limits,
            trial=new_trial(count),
            penalties=new_penalties(site, _FIRST_WEIGHT * self._weight_scale),
            settings=np.zeros(1, neighbourhood.SETTINGS),
            route_prices=rerouting.new_prices(site),
            temperature_factors=np.maximum(heaviness * site.side / typical, _LEAST_HEAVINESS) ** _TEMPERING,
        )
        self._enter(site, plan)

    @property
    def cost(self) -> float:
        """The cost without penalties, kept up step by step."""
        return float(self.state.ledger[COST])

    @property
    def fields(self) -> Floats:
        """T × n × fields: a view of where it stands."""
        return fields_of(self.position.spots[1:])

    def here(self) -> Priced:
        """Where it stands, priced afresh."""
        return self.evaluator.priced(self.fields)

    def stand(self, plan: Priced) -> None:
        """Go on from this plan, with any copies paired as they are in it."""
        self._enter(self.evaluator.site_for(plan), plan)

    def go(
        self, count: int, temperature: float, softness: float = 1, multiplier: float = 1
    ) -> tuple[int, int]:
        """Take steps, at so many times the usual softness and penalties. Returns what `Walk.take` does."""
        scaled = min(temperature / self.cost_scale, _HOTTEST)
        slide = _SLIDE_PER_ROOT * math.sqrt(scaled) + _SHORTEST_SLIDE
        self._set(temperature, slide, softness * scaled**_SOFTENING, multiplier)
        return self.run(count, temperature)

    def wander(self, count: int, slide: float, takes_one: bool = False) -> None:
        """Take steps that break no more rules, whatever they cost: so many, or until one is taken."""
        self._set(self.cost_scale, slide, 0, HARD)
        self.position.settings["is_blind"] = True
        self.position.settings["takes_one"] = takes_one
        self.run(count, self.cost_scale)

    def mend(self, hot: float, cold: float, most: float, stop: Callable[[], bool]) -> None:
        """Double the weights of the departments that overlap, and anneal round them for at `most` steps."""
        penalties, spots = self.position.penalties, self.position.spots[1:]
        self._set(hot, 1, 0, _MENDING_MULTIPLIER)
        penalties.common["most"] *= HARD
        self.run(1, hot)  # That works out the loads.
        centres = self.fields[..., :2] + self.fields[..., 2:4] / 2
        is_near = np.zeros(spots.shape[1], bool)
        for t, i in np.argwhere(spots["load"] > 0):
            is_near |= np.hypot(*(centres[t] - centres[t, i]).T) < _MENDING_REACH * self.site.side
        penalties.weights[(spots["load"] > 0).any(axis=0)] *= 2
        self.state.ledger[STEPS_TO_ADAPTING] = 0
        movers = self.movers[is_near[self.movers]] if is_near.any() else self.movers
        count = int(
            np.clip(most, _FEWEST_MENDING_STEPS * len(movers), _MOST_MENDING_STEPS * len(movers) * len(spots))
        )
        levels = max(count // self.stride, _FEWEST_MENDING_LEVELS)
        for temperature in np.geomspace(hot, cold, levels):
            if not stop():
                self.run(count // levels, temperature, movers)

    def go_home(self) -> None:
        """Undo each move that gains nothing, if the place that it left is free."""
        if self.site.facts["counted"].any():
            self._set(0, 0, 0, HARD)
            self.position.penalties.common["per_move"] = _HOMING_TOKEN * self.cost_scale
            self.run(_HOMING_STEPS * self.site.facts.size, 0, kinds={steps.HOME: 1})

    def run(
        self,
        count: int,
        temperature: float,
        movers: Ints | None = None,
        kinds: Mapping[int, int] | None = None,
    ) -> tuple[int, int]:
        """Take steps with the settings as they are: by default with all departments, and of all kinds."""
        movers = self.movers if movers is None else movers
        arguments = self.site, self.position, self.router, movers, _listed(kinds) if kinds else self._kinds
        return neighbourhood.anneal(
            self.state, int(count) if len(movers) else 0, float(temperature), arguments
        )[:2]

    def _enter(self, site: Site, plan: Priced) -> None:
        spots, strips, lengths = plan.spots.copy(), new_strips(site), np.zeros((len(site.trips), 2))
        neighbourhood.enter(site, spots, strips, lengths)
        self.site = site
        self.position = self.position._replace(spots=spots, strips=strips, lengths=lengths)
        self.router = self.evaluator.router_for(site)
        if self.router:
            rerouting.route_all(site, self.router, spots[1:], self.position.route_prices, lengths)
        self.state.totals[NOW] = plan.totals
        self.state.ledger[:] = new_ledger(plan.cost, 0)

    def _set(self, temperature: float, slide: float, softness: float, multiplier: float) -> None:
        settings, common = self.position.settings[0], self.position.penalties.common[0]
        settings.longest_slide = min(slide, _LONGEST_SLIDE) * self.site.side
        grain = self.tuning.grain * self.site.path
        settings.grain = grain if settings.longest_slide > 2 * grain else 0
        settings.is_blind = settings.takes_one = False
        common.multiplier = multiplier
        common.softness = self.tuning.softness * softness
        common.per_move = self._token
        common.pair_increase = max(self.tuning.pair_increase, _FIRM_PAIR_INCREASE * (multiplier != 1))
        common.least = self.tuning.least_weight * self.cost_scale / len(self.site.facts)
        weighed_temperature = min(temperature, _MOST_WEIGHED_TEMPERATURE * self.cost_scale)
        common.most = _MOST_WEIGHT * (self._weight_scale + weighed_temperature)


def _listed(shares: Mapping[int, int]) -> NDArray[np.int8]:
    return np.repeat(list(shares), list(shares.values())).astype(np.int8)
