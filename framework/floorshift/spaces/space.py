"""What the four spaces share: a row of genes between bounds, and a function that prices it."""

import reprlib
from collections.abc import Callable
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from floorshift.engine.encoding import Genome
from floorshift.layout import InputError
from floorshift.system.fingerprints import fingerprint_of

Cost = Callable[[Genome], Any]


class Space:
    """A problem whose genome is one row. It is its own encoding, so a part finds it as `run.encoding`."""

    _kinds: ClassVar[str] = "iu"
    """NumPy's letters for the types of array that it takes."""
    _genes: ClassVar[str] = "integers"

    def __init__(
        self, low: NDArray[Any], high: NDArray[Any], cost: Cost, vectorised: bool, identity: str | None
    ) -> None:
        if not callable(cost):
            raise InputError(
                f"{type(self).__name__}: cost is {reprlib.repr(cost)}. Give a function that takes a genome."
            )
        self.size = len(low)
        self.low = low
        self.high = high
        """The least and the most that each gene can be."""
        low.flags.writeable = high.flags.writeable = False
        self._function = cost
        self._vectorised = vectorised
        self._identity = identity

    def __repr__(self) -> str:
        name = getattr(self._function, "__name__", type(self._function).__name__)
        return f"<{type(self).__name__} of {self.size}, priced by {name}>"

    def random(self, rng: np.random.Generator) -> Genome:
        """A genome, each as likely as any other."""
        return rng.integers(self.low, self.high, endpoint=True)

    def fault(self, genome: Genome) -> str | None:
        """None for a legal genome. For any other array, words that complete "the part returned ..."."""
        if genome.shape != self.low.shape:
            return f"an array of shape {genome.shape}, where a genome is a row of {self.size}"
        if genome.dtype.kind not in self._kinds:
            return f"a genome of {genome.dtype} numbers, where a genome has {self._genes}"
        return None if self._legal(genome) else self._flaw(genome)

    def canonical(self, genome: Genome) -> Genome:
        """The genome in the space's own type of number."""
        return genome.astype(self.low.dtype, copy=False)

    def batch_legal(self, genomes: Genome) -> bool:
        """Whether all of these stacked genomes are plainly legal and canonical."""
        alike = genomes.shape[1:] == self.low.shape and genomes.dtype == self.low.dtype
        return alike and not self._overrides("fault", "canonical") and self._legal(genomes)

    def cost(self, genome: Genome) -> Any:
        """What a genome costs: a number, or a tuple of them."""
        if not self._vectorised:
            return self._function(genome)
        cost = self._costs(np.asarray(genome)[None])[0].tolist()
        return tuple(cost) if isinstance(cost, list) else cost

    @property
    def batch_cost(self) -> Callable[[Genome], NDArray[np.float64]] | None:
        """The function that prices stacked genomes at once, if there is one."""
        return self._costs if self._vectorised and not self._overrides("cost") else None

    def fingerprint(self) -> str:
        """Text that changes with the bounds, with the cost's code, and with the data that it refers to."""
        state = {name: value for name, value in vars(self).items() if name != "_function"}
        try:
            return fingerprint_of(type(self), state, self._function if self._identity is None else None)
        except TypeError as error:
            raise InputError(
                f"{self!r}: nothing can tell whether the cost has changed, as it holds {error}. "
                'Give the space identity="some text", and change that text when you change the cost.'
            ) from None

    def _overrides(self, *methods: str) -> bool:
        """Whether a subclass has its own idea of these, which no short cut may pass by."""
        return any(getattr(type(self), name) is not getattr(Space, name) for name in methods)

    def _legal(self, genomes: Genome) -> bool:
        return bool(np.count_nonzero((genomes >= self.low) & (genomes <= self.high)) == genomes.size)

    def _flaw(self, genome: Genome) -> str:
        at = int(((genome >= self.low) & (genome <= self.high)).argmin())
        return f"a genome with {genome[at]} at index {at}, outside {self.low[at]} to {self.high[at]}"

    def _costs(self, genomes: Genome) -> NDArray[np.float64]:
        given = self._function(genomes)
        try:
            costs = np.asarray(given, float)
        except (TypeError, ValueError):
            costs = np.asarray(np.nan)
        if isinstance(given, tuple):
            costs = costs.T
        if costs.ndim not in (1, 2) or len(costs) != len(genomes):
            found = f"an array of shape {given.shape}" if np.ndim(costs) and hasattr(given, "shape") else None
            raise InputError(
                f"the vectorised cost was given genomes of shape {genomes.shape}, and returned "
                f"{found or reprlib.repr(given)}. Return an array with a cost for each row, "
                "or a tuple of such arrays for several objectives"
            )
        return costs
