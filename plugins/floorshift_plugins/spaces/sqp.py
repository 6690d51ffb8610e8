"""Sequential quadratic programming, by SciPy's SLSQP (Kraft, 1988), on slopes from central differences.

Where the cost and the constraints are smooth it finds the bottom of a valley in far fewer evaluations than
any population does. Where they are not, it soon gives up.
"""

import contextlib
import importlib
import math
from collections.abc import Iterator

import attrs
import numpy as np

from floorshift import Encoding, Genome, Member, Run, parameter
from floorshift_plugins.spaces.numeric import Bounds, Floats, Numeric

_DIFFERENCE = 1e-6
"""As a share of a gene's range."""
_MARGIN = 1e-10
"""SLSQP ends a hair outside a constraint, so each is drawn in by this share of the ranges."""
_PRECISION = 1e-22
_MOST_ITERATIONS = 300
_GAIN = 1e-9
_PATIENCE = 8
"""A descent ends after so many steps that save less than `_GAIN` of the cost between them."""
_BOLD = 1e4
"""BFGS soon learns that a valley is steeper than it thought, and only slowly that it is flatter. So a first
descent takes steps so many times as long. Constraints lead that astray, as does a start near the end."""


class _GiveUpError(Exception):
    """The descent has stalled, its share of the run is spent, or a figure is missing or not finite."""


@attrs.frozen
class Sqp(Numeric):
    """The bottoms of the valleys in which the best genome so far, and some random ones, lie."""

    starts: int = parameter(1, "From how many genomes to descend.", least=1, tune=(1, 10))
    share: float = parameter(
        0.3, "The share of the run after which it stops.", least=0, most=1, tune=(0, 0.6)
    )

    def refusal(self, encoding: Encoding) -> str | None:
        importlib.import_module("scipy.optimize")  # Now, and not in the search's time.
        return super().refusal(encoding)

    def __call__(self, run: Run) -> Iterator[Genome]:
        for number in range(self.starts):
            if run.progress >= self.share:
                return
            here = (not number and run.best) or run.score([run.encoding.random(run.rng)])[0]
            for boldness in (1 if here.constraints else _BOLD, 1):
                here = _Descent(here, self.share, run).bottom(boldness)
            yield here.genome


class _Descent:
    """One run of SLSQP over the real genes, as shares of their ranges. It has no memory of any other."""

    def __init__(self, start: Member, share: float, run: Run) -> None:
        self._best = start
        self._constraints = len(start.constraints)
        self._share = share
        self._run = run
        self._bounds = bounds = Bounds.of(run.encoding, start.genome)
        self._start = bounds.shares(start.genome)
        self._free = np.flatnonzero((bounds.low < bounds.high) & ~bounds.whole)
        self._scales = np.ones(1)
        self._costs: list[float] = []
        """The objective at each point where the slopes were taken."""
        self._values: dict[bytes, Floats] = {}
        self._slopes: dict[bytes, Floats] = {}

    def bottom(self, boldness: float) -> Member:
        """The best member that it comes to."""
        from scipy.optimize import minimize

        point = self._start[self._free]
        constraints = {
            "type": "ineq",
            "fun": lambda x: -self._value(x)[1:] - _MARGIN,
            "jac": lambda x: -self._slope(x)[1:],
        }
        with contextlib.suppress(_GiveUpError):
            # Its first step is as long as the slope, so each figure is scaled to a slope of 1.
            steepness = np.hypot.reduce(self._slope(point), axis=1, initial=0)
            self._scales = np.where(steepness, steepness, 1)
            self._scales[0] /= boldness
            minimize(
                lambda x: self._value(x)[0],
                point,
                jac=lambda x: self._slope(x)[0].copy(),
                method="SLSQP",
                bounds=[(0, 1)] * len(point),
                constraints=[constraints] if self._constraints else [],
                options={"ftol": _PRECISION, "maxiter": _MOST_ITERATIONS},
            )
        return self._best

    def _value(self, point: Floats) -> Floats:
        """The objective and the constraints, which SciPy asks for apart."""
        if (key := point.tobytes()) not in self._values:
            self._values = {key: self._figures(point[None])[0]}
        return self._values[key] / self._scales

    def _slope(self, point: Floats) -> Floats:
        """A row for the objective and for each constraint."""
        if (key := point.tobytes()) not in self._slopes:
            self._costs.append(float(self._value(point)[0] * self._scales[0]))
            lately = self._costs[-_PATIENCE:]
            if len(lately) == _PATIENCE and math.isclose(min(lately), max(lately), rel_tol=_GAIN):
                raise _GiveUpError
            steps = _DIFFERENCE * np.eye(len(point))
            above, below = np.minimum(point + steps, 1), np.maximum(point - steps, 0)
            higher, lower = np.split(self._figures(np.vstack([above, below])), 2)
            self._slopes = {key: (higher - lower).T / (above - below).diagonal()}
        return self._slopes[key] / self._scales[:, None]

    def _figures(self, points: Floats) -> Floats:
        run = self._run
        if run.expired or run.progress >= self._share or not (points.size and np.isfinite(points).all()):
            raise _GiveUpError
        shares = np.tile(self._start, (len(points), 1))
        shares[:, self._free] = points
        members = run.score(self._bounds.at(shares), sort=False)
        self._best = min(self._best, *members, key=lambda member: member.cost)
        if any(len(member.constraints) != self._constraints for member in members):
            raise _GiveUpError
        figures = np.array([(member.objectives[0], *member.constraints) for member in members])
        if not np.isfinite(figures).all():
            raise _GiveUpError
        return figures
