"""A first population of plans that the user already has. `--start` adds this part to a recipe."""

from collections.abc import Sequence
from typing import Any

import attrs
import numpy as np

import floorshift
from floorshift import Genome, Run, parameter

GIVEN = "plans were given"
"""Set in `run.shared`, so that a slow initialisation leaves time to improve them."""


@attrs.frozen
class GivenPlans:
    """The plans given."""

    plans: Sequence[Any] = parameter((), "Plans as a result file holds them, or genomes.")

    def __call__(self, run: Run) -> list[Genome]:
        run.shared[GIVEN] = len(self.plans) > 0
        try:
            genomes = [plan if isinstance(plan, np.ndarray) else run.encode(plan) for plan in self.plans]
            # Scored here, all at once, so that a short time limit cannot drop any of them.
            return [member.genome for member in run.score(genomes)]
        except ValueError as error:
            lone = "it was given genes, not solutions. Give `search` a list of solutions, even of one."
            reason = lone if all(map(np.isscalar, self.plans)) else str(error)
            raise floorshift.UnsuitableError(reason) from None
