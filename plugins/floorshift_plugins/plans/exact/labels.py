"""Ways to reach the layouts of one period."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from floorshift import Genome
from floorshift.layout import Floats


class Labels(NamedTuple):
    """Columns, with an entry for each way. With carry-over or `max_moves`, a layout can have several."""

    layout: NDArray[np.integer]
    total: Floats
    spent: Floats
    made: NDArray[np.integer]
    """The moves so far, or 0 where they are not limited."""
    came_from: NDArray[np.integer]
    """An entry in the labels of the period before."""

    def take(self, index: Genome) -> "Labels":
        """These entries."""
        return Labels._make(column[index] for column in self)

    def undominated(self) -> "Labels":
        """Without labels for which another of the same layout has cost no more and used up no more."""
        layouts = self.layout.astype(np.int64)
        if not self.spent.any():
            return self._front(layouts, self.made)
        return self._front(layouts * (self.made.max() + 1) + self.made, self.spent)

    def cheapest_first(self) -> "Labels":
        """In order of total."""
        return self.take(np.argsort(self.total, kind="stable"))

    def _front(self, groups: Genome, used: Genome) -> "Labels":
        order = np.lexsort((used, self.total, groups))
        # Lower each group's ranks below all those before it, so that one running minimum serves them all.
        ranks = np.unique(used[order], return_inverse=True)[1] - groups[order] * len(order)
        return self.take(order[np.diff(np.minimum.accumulate(ranks), prepend=ranks[:1] + 1) < 0])
