"""Ways to reach the layouts of one period."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from floorshift import Genome
from floorshift.layout import Floats


class Labels(NamedTuple):
    """Columns, with an entry for each way. Where budgets carry over, a layout can have several."""

    layout: NDArray[np.integer]
    total: Floats
    spent: Floats
    came_from: NDArray[np.integer]
    """An entry in the labels of the period before."""

    def take(self, index: Genome) -> "Labels":
        """These entries."""
        return Labels._make(column[index] for column in self)

    def undominated(self) -> "Labels":
        """Without each label for which another of the same layout has cost no more and spent no more."""
        labels = self.take(np.lexsort((self.spent, self.total, self.layout)))
        # Lower each layout's ranks below all those before it, so that one running minimum serves them all.
        ranks = np.unique(labels.spent, return_inverse=True)[1] - labels.layout.astype(np.int64) * len(
            labels.spent
        )
        return labels.take(np.flatnonzero(np.diff(np.minimum.accumulate(ranks), prepend=ranks[:1] + 1) < 0))

    def cheapest_first(self) -> "Labels":
        """In order of total."""
        return self.take(np.argsort(self.total, kind="stable"))
