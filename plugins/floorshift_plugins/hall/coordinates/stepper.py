"""The kernel's state, and the scales by which one setting suits every floor."""

import math
from collections.abc import Callable, Mapping

import numpy as np
from numpy.typing import NDArray

from floorshift.layout import Floats
from floorshift.layout.kernels import Stream
from floorshift_plugins.hall.coordinates import neighbourhood, steps, tuning
from floorshift_plugins.hall.coordinates.evaluation import Priced, Pricer
from floorshift_plugins.hall.coordinates.penalties import new_tolls
from floorshift_plugins.hall.coordinates.records import filled
from floorshift_plugins.hall.coordinates.routing import rerouting
from floorshift_plugins.hall.coordinates.site import AISLES, FIXED, PATHS, owners
from floorshift_plugins.hall.coordinates.spots import fields_of
from floorshift_plugins.hall.coordinates.strips import new_strips
from floorshift_plugins.hall.coordinates.trial import new_trial

HARD = 1e10
"""A severity at which no step makes a broken rule worse."""

_TUNINGS = {PATHS: tuning.OVER_THE_FLOOR, AISLES: tuning.ALONG_AISLES}
_SOFTENING = 0.6
"""The overlap that a department may have goes by this power of the temperature."""
_FIRST_PRESSURE, _MOST_PRESSURE = 0.6, 6.0
"""As shares of a typical department's flows times its side."""
_GROWTH, _FIRM_GROWTH = 0.1, 0.15
_STRIDE = 1.6
_TEMPERING = 0.15
"""A department's own temperature goes by this power of its pull, so that the heavy do not set first."""
_MENDING_SEVERITY, _MENDING_REACH, _MENDING_STEPS = 8.0, 3.0, 1_000
"""How harshly to mend, within how many sides of an overlap, and for how many steps a department."""
_TOKEN = 0.03
"""The toll on a free move, in energies."""
_ROUTING = 5
"""About how many times longer a step takes for being routed."""
_SPLIT, _WHOLE = 0.4, 0.12


class Stepper:
    """A plan that takes steps. It keeps its tolls when it is put on another plan."""

    def __init__(self, pricer: Pricer, plan: Priced, stream: Stream) -> None:
        self.pricer, site = pricer, pricer.site_for(plan)
        (periods, count), facts, flows = site.facts.shape, site.facts, site.trips["flow"]
        pulls = np.sqrt(np.bincount(owners(site), flows**2, facts.size)).reshape(facts.shape).sum(axis=0)
        self.tuning = _TUNINGS.get(site.metric, tuning.BLOCKS)
        typical = float(pulls[pulls > 0].mean() * site.side) if pulls.any() else site.usual_move
        self.energy = self.tuning.energy * typical
        """About what it costs to put a typical department one place wrong, in all periods."""
        self.movers = np.flatnonzero((facts["kind"] > FIXED).any(axis=0)).astype(np.int32)
        work = (
            min(periods, 3 + periods / 3) * (10 + len(flows) / facts.size) * (1 + _ROUTING * pricer.is_routed)
        )
        self.stride = int(80_000 / work) + 1
        """As many steps as take a millisecond or two."""

        self._stream, self._trial = stream, new_trial(count)
        self.route_prices = rerouting.new_prices(site)
        self._heft = (
            float(np.abs(flows).sum() * site.side / max(np.count_nonzero(pulls), 1) or self.energy) / periods
        )
        self._tolls = new_tolls(site, _FIRST_PRESSURE * self._heft)
        self._dials = filled(neighbourhood.DIALS, 1, split=_SPLIT, whole=_WHOLE)
        self._warmths = np.maximum(pulls * site.side / typical, 0.2) ** _TEMPERING
        self._kinds = _listed(
            {**self.tuning.shares, **(tuning.HOMELY_SHARES if facts["counted"].any() else {})}
        )
        self._token = _TOKEN * self.energy / periods * bool(site.token)
        self.stand(plan)

    @property
    def cost(self) -> float:
        """The cost without tolls, kept up step by step."""
        return float(self._dials[0].cost)

    @property
    def fields(self) -> Floats:
        """T × n × fields: a view of where it stands."""
        return fields_of(self.state.spots[1:])

    def here(self) -> Priced:
        """Where it stands, priced afresh."""
        return self.pricer.priced(self.fields)

    def stand(self, plan: Priced) -> None:
        """Go on from this plan, with any copies paired as they are in it."""
        self.site = self.pricer.site_for(plan)
        spots, strips, lengths = plan.spots.copy(), new_strips(self.site), np.zeros((len(self.site.trips), 2))
        neighbourhood.enter(self.site, spots, strips, lengths)
        self.router = self.pricer.router_for(self.site)
        if self.router:
            rerouting.route_all(self.site, self.router, spots[1:], self.route_prices, lengths)
        spending = np.array([plan.spending] * 2)
        self.state = neighbourhood.State(
            spots,
            strips,
            lengths,
            spending,
            self._trial,
            self._tolls,
            self._dials,
            self.route_prices,
            self._warmths,
            self._stream,
        )
        self._dials[0].cost, self._dials[0].due = plan.cost, 0

    def go(self, count: int, temperature: float, softness: float = 1, severity: float = 1) -> tuple[int, int]:
        """Take steps, at so many times the usual softness and tolls. Returns the rises taken and refused."""
        warmth = min(temperature / self.energy, 4)
        self._set(temperature, _STRIDE * math.sqrt(warmth) + 0.02, softness * warmth**_SOFTENING, severity)
        return self._run(self._kinds, count)

    def wander(self, count: int, stride: float, once: bool = False) -> None:
        """Take steps that break no more rules, whatever they cost: so many, or until one is taken."""
        self._set(self.energy, stride, 0, HARD)
        self._dials[0].blind, self._dials[0].once = True, once
        self._run(self._kinds, count)

    def mend(self, hot: float, cold: float, most: float, stop: Callable[[], bool]) -> None:
        """Raise the pressure of the departments that overlap, and anneal round them for at `most` steps."""
        self._set(hot, 1, 0, _MENDING_SEVERITY)
        self._tolls.terms[0].most *= HARD
        self._run(self._kinds, 1)  # That works out the loads.
        spots = self.state.spots[1:]
        centres = self.fields[..., :2] + self.fields[..., 2:4] / 2
        near = np.zeros(spots.shape[1], bool)
        for t, i in np.argwhere(spots["load"] > 0):
            near |= np.hypot(*(centres[t] - centres[t, i]).T) < _MENDING_REACH * self.site.side
        self._tolls.bearers["pressure"][(spots["load"] > 0).any(axis=0)] *= 2
        self._dials[0].due = 0
        movers = self.movers[near[self.movers]] if near.any() else self.movers
        count = int(min(_MENDING_STEPS * len(movers) * len(spots), max(most, 100 * len(movers))))
        strides = max(count // self.stride, 5) if count else 0
        for temperature in np.geomspace(hot, cold, strides):
            if stop():
                return
            self._dials[0].temperature = temperature
            neighbourhood.anneal(self.site, self.state, self.router, movers, self._kinds, count // strides)

    def go_home(self) -> None:
        """Undo each move that gains nothing, if the place that it left is free."""
        if self.site.facts["counted"].any():
            self._set(0, 0, 0, HARD)
            self._tolls.terms[0].per_move = 1e-9 * self.energy
            self._run(_listed({steps.HOME: 1}), 40 * self.site.facts.size)

    def _set(self, temperature: float, stride: float, softness: float, severity: float) -> None:
        dials, terms = self._dials[0], self._tolls.terms[0]
        dials.temperature, dials.stride, dials.severity = (
            temperature,
            min(stride, 2) * self.site.side,
            severity,
        )
        grain = self.tuning.grain * self.site.path
        dials.grain = grain * (dials.stride > 2 * grain)
        dials.blind = dials.once = False
        terms.softness, terms.per_move = self.tuning.softness * softness, self._token
        terms.growth = _GROWTH if severity == 1 else _FIRM_GROWTH
        terms.least = self.tuning.least_pressure * self.energy / len(self.site.facts)
        terms.most = _MOST_PRESSURE * (self._heft + min(temperature, 10 * self.energy))

    def _run(self, kinds: NDArray[np.int8], count: int) -> tuple[int, int]:
        return neighbourhood.anneal(
            self.site, self.state, self.router, self.movers, kinds, int(count) * bool(len(self.movers))
        )


def _listed(shares: Mapping[int, int]) -> NDArray[np.int8]:
    return np.repeat(list(shares), list(shares.values())).astype(np.int8)
