"""The course of a search on a crowded floor: first who stands near whom, and then how they can all fit.

Machines pass each other only while overlaps are cheap, and no one cooling is sure to find a good arrangement.
So there are several soft ones. The best few are then squeezed legal, each time with another result, and the
best of those is warmed and squeezed again and again.
"""

import itertools
from collections.abc import Iterator

import numpy as np

from floorshift.layout import Floats, HallProblem
from floorshift.layout.kernels import PenaltyControl, new_ledger, new_state, new_stream
from floorshift_plugins.hall.coordinates.site import FIELDS, Site
from floorshift_plugins.hall.packing.boxes import GAP, HALF, HIGH, LOW, boxes_of
from floorshift_plugins.hall.packing.walk import anneal, new_packing
from floorshift_plugins.hall.sketches import Sketch, Table

_MOLTEN = np.array([0.1, 0.3, 0.08, 0.03])
_SOFT = np.array([0.02, 1.1, 0.12, 0.08])
_WARM = np.array([0.04, 1.2, 0.14, 0.06])
_HARD = np.array([0.03, 15, 0.15, 0.05])
"""The temperature, and the walk's weight, growth and fading. A soft cooling goes from the first to the
second, and a squeeze from the third, or from up to `_MILDEST` of the way on, to the fourth."""
_MILDEST = 0.4
_HARDER = np.array([1, 1.5, 1.05, 1])
"""Until a layout is legal, each squeeze ends so much harder than the last, up to `_MOST_HARDENINGS` times."""
_MOST_HARDENINGS = 8

_SWEEPS = 50_000
_SOFT_SWEEPS, _SQUEEZE_SWEEPS = 2_500, 500
_LONGEST_SOFT, _LONGEST_SQUEEZE = 0.4, 0.1
"""If time is short, one takes at most so much of it."""
_SOFT_SHARE, _FRESH_SHARE = 0.45, 0.75
"""Soft coolings begin until so much is done, and squeezes start from their results until so much."""
_FINALISTS = 3
_ADAPTING_INTERVAL = 11
"""In steps for each machine."""
_STRIDE_WORK = 2_000_000


class PackingSketch(Sketch):
    """Footprints on a crowded floor."""

    def __init__(self, problem: HallProblem, site: Site, rng: np.random.Generator) -> None:
        boxes, who = boxes_of(problem, site)
        self._site = site
        self._rng = rng
        self._movers = who[: len(boxes.flows)]
        self._packing = new_packing(boxes)
        self._sweep = len(self._movers) ** 2
        self.steps = _SWEEPS * self._sweep
        self.stride = min(_STRIDE_WORK // (boxes.columns + 60), _SQUEEZE_SWEEPS * self._sweep // 10)
        nothing, control = np.zeros((0, 0)), PenaltyControl(interval=_ADAPTING_INTERVAL * len(self._movers))
        self._state = new_state(new_ledger(0, 0), nothing, nothing, np.zeros(0), new_stream(rng), control)
        self._taken = 0
        self._done = 0.0
        self._strew()
        self._course = self._settings()

    def advance(self, steps: int, done: float) -> None:
        self._done = done
        settings = self._packing.settings[0]
        temperature, settings.weight, settings.growth, settings.fading = next(self._course).tolist()
        anneal(self._state, steps, temperature, (self._packing,))
        self._taken += steps

    @property
    def best(self) -> Floats:
        """If none was legal, it is the last."""
        table = self._packing.best if self._has_legal else self._packing.boxes.table
        centres, halves = np.split(
            table[:GAP, : len(self._movers)].T.astype(float) * self._site.side, 2, axis=1
        )
        facts = self._site.facts[0, self._movers]
        is_turned = np.diff(halves)[:, 0] * (facts["most"] - facts["least"]) < 0
        layout = np.zeros((self._site.facts.shape[1], FIELDS))
        layout[self._movers] = np.column_stack([centres - halves, 2 * halves, is_turned])
        return layout

    @property
    def _has_legal(self) -> bool:
        return bool(np.isfinite(self._packing.settings[0].best_cost))

    def _settings(self) -> Iterator[Floats]:
        """Those of each stride in turn. Between two coolings it puts the walk where the next one starts."""
        packing, table = self._packing, self._packing.boxes.table
        softs: list[tuple[float, Table]] = []
        while not softs or self._done * (1 + 1 / len(softs)) < _SOFT_SHARE:
            self._strew()
            yield from self._cooling(_MOLTEN, _SOFT, _SOFT_SWEEPS, _LONGEST_SOFT)
            softs.append((packing.settings[0].cost + packing.settings[0].overlap, table.copy()))
        softs.sort(key=lambda soft: soft[0])
        for number in itertools.count():
            if self._has_legal and self._done > _FRESH_SHARE:
                table[:] = packing.best
            elif self._has_legal or not number:
                table[:] = softs[number % min(len(softs), _FINALISTS)][1]
            hard = _HARD * _HARDER ** (0 if self._has_legal else min(number, _MOST_HARDENINGS))
            warm = _WARM * (hard / _WARM) ** (_MILDEST * self._rng.random())
            yield from self._cooling(warm, hard, _SQUEEZE_SWEEPS, _LONGEST_SQUEEZE)

    def _cooling(self, first: Floats, last: Floats, sweeps: float, longest: float) -> Iterator[Floats]:
        np.minimum(self._packing.factors, 1, out=self._packing.factors)
        taken, began, done = self._taken, self._done, 0.0
        while done < 1:
            yield first * (last / first) ** done
            done = max((self._taken - taken) / (sweeps * self._sweep), (self._done - began) / longest)

    def _strew(self) -> None:
        table = self._packing.boxes.table[:, : len(self._movers)]
        low, high = table[LOW:HIGH] + table[HALF:GAP], table[HIGH : HIGH + 2] - table[HALF:GAP]
        table[:HALF] = low + self._rng.random(low.shape) * (high - low)
