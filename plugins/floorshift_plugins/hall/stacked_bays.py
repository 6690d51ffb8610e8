"""The migration of checkpoints in which 1.1 stored its plans as stacked bays.

A row there is a permutation: departments and blanks in bays between walls, an end mark, and then a pair for
each bit of a turn. Each department stands on its bay's centre line, at the first place below the last that is
in one of its rooms. A bay that overflows is widened, which flattens its areas, or starts further right.
"""

import itertools
import math

import numpy as np

import floorshift
from floorshift import Genome
from floorshift.layout import Floats, HallProblem
from floorshift_plugins.hall.coordinates.encoding import FreeCoordinates

_BLANKS = 7
_WIDENINGS = 4
_ROUNDING = 1e-9


@floorshift.suits(HallProblem)
class StackedBays(FreeCoordinates):
    """`free-coordinates`, which also reads the plans that a checkpoint of 1.1 holds under this name."""

    def __init__(self, problem: HallProblem) -> None:
        super().__init__(problem)
        count = len(problem.departments)
        floor = problem.floor.inner[2:].prod()
        slack = floor - problem.areas.sum(axis=1).min()
        self._blanks = slack / 2 ** np.arange(1, _BLANKS + 1) if slack > 1e-6 * floor else np.zeros(0)
        self._end = count + len(self._blanks)
        self._most_bays = min(problem.floor.max_bays or count, count)
        self._first_pair = self._end + self._most_bays + 2 * bool(len(self._blanks))
        is_oblong = np.abs(np.diff(problem.footprints)[:, 0]) > 0
        self._bits = problem.may_turn * np.where(problem.has_points, 2, is_oblong)
        self._row = np.arange(self._first_pair + 2 * self._bits.sum())

    def fault(self, genome: Genome) -> str | None:
        """None for a legal genome of either form."""
        return None if self._is_stacked(genome) else super().fault(genome)

    def canonical(self, genome: Genome) -> Floats:
        """The genome in free coordinates."""
        if self._is_stacked(genome):
            genome = np.array([self._layout(t, row) for t, row in enumerate(genome.tolist())])
        return super().canonical(genome.reshape(self.shape))

    def _is_stacked(self, genome: Genome) -> bool:
        is_alike = genome.dtype.kind == "i" and genome.shape == (self.shape[0], len(self._row))
        return is_alike and bool((np.sort(genome) == self._row).all())

    def _layout(self, t: int, row: list[int]) -> Floats:
        """Each department's x, y, width, height and turn. `canonical` puts those that are fixed in place."""
        problem = self.problem
        bits = np.split((np.array(row[self._first_pair :: 2]) - self._first_pair) % 2, self._bits.cumsum())
        turns = np.array([own @ 2 ** np.arange(len(own)) for own in bits[:-1]])
        sides = np.where(turns[:, None] % 2, problem.footprints[:, ::-1], problem.footprints)
        areas = problem.areas[t]
        least = np.maximum(np.sqrt(areas / np.maximum(problem.max_aspect[t], 1)), problem.min_side[t])
        least = np.clip(least, areas / max(problem.floor.width, problem.floor.height), np.sqrt(areas))
        is_area = np.isnan(sides[:, 0])
        narrowest = np.where(is_area, least, sides[:, 0])
        widest = np.where(is_area, areas / np.where(least, least, 1), sides[:, 0])
        stands = problem.present[t] & np.isnan(problem.fixed_rectangles[:, 0])
        layout = np.column_stack([np.zeros((len(sides), 2)), np.nan_to_num(sides), turns])
        x, _, _, height = problem.floor.inner
        edge = -math.inf
        for bay in self._bays(row, stands):
            own = [item for item in bay if item < len(sides)]
            area = areas[own] @ is_area[own] + sum(self._blanks[i - len(sides)] for i in bay if i not in own)
            if not own:
                x += area / height
                continue
            width = np.clip(area / height, narrowest[own].max(), widest[own].max())
            start = max(x, edge + problem.clearances[own].max())
            self._fill(t, bay, layout, start, width, np.where(is_area, widest, 0), widest[own].max())
            rights = layout[own, 0] + layout[own, 2]
            x, edge = max(x, (rights + problem.clearances[own]).max()), max(edge, rights.max())
        return layout

    def _bays(self, row: list[int], stands: Genome) -> list[list[int]]:
        """What stands in each, blanks included. The last that may hold departments takes all that is left."""
        bays: list[list[int]] = [[]]
        for item in itertools.takewhile(self._end.__ne__, row):
            held = [any(one < len(stands) for one in bay) for bay in bays]
            if item > self._end and not (held[-1] and sum(held) == self._most_bays):
                bays.append([])
            elif item < self._end and (item >= len(stands) or stands[item]):
                bays[-1].append(item)
        return bays

    def _fill(
        self, t: int, bay: list[int], layout: Floats, x: float, least: float, flattest: Floats, most: float
    ) -> None:
        """Stack a bay at the first x and width at which all fit, if there are such."""
        while x < math.inf:
            width = least
            shifts = []
            for _ in range(_WIDENINGS):
                if not (misfits := self._stack(t, bay, layout, x, width, flattest)):
                    return
                shifts.append(misfits[0][1])
                width = min(width * max(growth for growth, _ in misfits), most)
            x += min(shifts)

    def _stack(
        self, t: int, bay: list[int], layout: Floats, x: float, width: float, flattest: Floats
    ) -> list[tuple[float, float]]:
        """For each that does not fit: a factor on the width, and a shift of x, that might each mend that."""
        problem = self.problem
        rounding = _ROUNDING * max(problem.floor.width, problem.floor.height)
        y, bottom, pliable = problem.floor.inner[1], -math.inf, 0.0
        misfits = []
        for item in bay:
            if item >= len(layout):
                depth = self._blanks[item - len(layout)] / width
                y, pliable = y + depth, pliable + depth
                continue
            spot = layout[item]
            if flattest[item]:
                spot[2] = min(width, flattest[item])
                spot[3] = problem.areas[t, item] / spot[2]
                pliable += spot[3] * (width < flattest[item])
            spot[0] = x + (width - spot[2]) / 2
            lefts, tops, widths, heights = problem.rooms(item, t).T
            places = np.maximum(tops, max(y, bottom + problem.clearances[item]))
            aside = np.maximum(lefts - spot[0], spot[0] + spot[2] - lefts - widths)
            below = places + spot[3] - tops - heights
            aside, below = aside * (aside > rounding), below * (below > rounding)
            room = np.lexsort([places, aside + below])[0]
            spot[1] = places[room]
            if aside[room] + below[room]:
                growth = pliable / (pliable - below[room]) if below[room] < pliable else 1.0
                misfits.append((growth, (lefts - spot[0])[lefts - spot[0] > rounding].min(initial=math.inf)))
            bottom = spot[1] + spot[3]
            y = bottom + problem.clearances[item]
        return misfits
