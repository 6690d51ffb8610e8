"""What the spaces share: a row of genes between bounds, and a function that prices it."""

import math
import reprlib
from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from typing import Any, ClassVar, TypedDict

import numpy as np
from numpy.typing import NDArray

from floorshift.engine.encoding import Genome
from floorshift.engine.errors import check_options
from floorshift.layout import InputError
from floorshift.system.fingerprints import fingerprint_of

Cost = Callable[[Any], Any]

_CONSTRAINED_CEILING = 1e150
"""A member that breaks a constraint is put above this, which leaves room for any violation."""


class SpaceOptions(TypedDict, total=False):
    """The keywords that every space takes."""

    vectorised: bool
    """Whether `cost` and `constraints` take a stack of rows, and give an array or a tuple of arrays."""
    identity: str | None
    """Text to stand for `cost` and `constraints` in checkpoints and studies."""
    constraints: Cost | None
    """A function of a genome that gives numbers, each at most 0 where its constraint holds."""
    maximise: bool | Sequence[bool]
    """Whether more is better: once for all objectives, or for each."""
    cache: bool | None
    evaluator: Executor | None
    """These two are as for `search`, and hold for any search that does not give its own."""


class Space:
    """A problem whose genome is one row. It is its own encoding, so a part finds it as `run.encoding`."""

    _kinds: ClassVar[str] = "iu"
    """NumPy's letters for the types of array that it takes."""
    # These are set on a space only if it uses them, so that fingerprints in stored checkpoints still hold.
    _constraints: Cost | None = None
    objective_signs: tuple[int, ...] = ()
    ceiling = math.inf

    def __init__(self, bounds: NDArray[Any], cost: Cost, options: SpaceOptions) -> None:
        check_options(options, SpaceOptions.__annotations__)
        constraints = options.get("constraints")
        for name, given in (("cost", cost), ("constraints", constraints)):
            if not (callable(given) or (given is None and name != "cost")):
                raise self._refusal(name, given, "a function of a genome")
        bounds.flags.writeable = False
        self.size: int = bounds.shape[1]
        self.low: NDArray[Any] = bounds[0]
        self.high: NDArray[Any] = bounds[1]
        """The least and the most that each gene can be."""
        self._function = cost
        self._vectorised = options.get("vectorised", False)
        self._identity = options.get("identity")
        self.search_options = {name: value for name in ("cache", "evaluator") if (value := options.get(name))}
        if constraints is not None:
            self._constraints = constraints
            self.ceiling = _CONSTRAINED_CEILING
        maximise = np.array(options.get("maximise", False), object).ravel().tolist()
        if not maximise or not all(isinstance(one, bool | np.bool_) for one in maximise):
            raise self._refusal("maximise", options["maximise"], "True or False, or one for each objective")
        if any(maximise):
            self.objective_signs = tuple(-1 if one else 1 for one in maximise)

    def __getstate__(self) -> dict[str, Any]:
        """An evaluator stays in the process that made it."""
        return vars(self) | {"search_options": self.search_options | {"evaluator": None}}

    def __repr__(self) -> str:
        name = getattr(self._function, "__name__", type(self._function).__name__)
        return f"<{type(self).__name__} of {self.size}, priced by {name}>"

    @property
    def whole(self) -> NDArray[np.bool_]:
        """Which genes are whole numbers."""
        return np.full(self.size, self.low.dtype.kind == "i")

    def random(self, rng: np.random.Generator) -> Genome:
        """A genome, each as likely as any other."""
        return rng.integers(self.low, self.high, endpoint=True)

    def fault(self, genome: Genome) -> str | None:
        """None for a legal genome. For any other array, words that complete "the part returned ..."."""
        if genome.shape != self.low.shape:
            return f"an array of shape {genome.shape}, where a genome is a row of {self.size}"
        if genome.dtype.kind not in self._kinds:
            genes = "real numbers" if "f" in self._kinds else "integers"
            return f"a genome of {genome.dtype} numbers, where a genome has {genes}"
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
            return self._function(self._argument(genome))
        cost = self._costs(np.asarray(genome)[None])[0].tolist()
        return tuple(cost) if isinstance(cost, list) else cost

    @property
    def batch_cost(self) -> Callable[[Genome], NDArray[np.float64]] | None:
        """The function that prices stacked genomes at once, if there is one."""
        return self._costs if self._vectorised and not self._overrides("cost") else None

    @property
    def constraint_values(self) -> Callable[[Genome], NDArray[np.float64]] | None:
        """The function that gives a row of constraints for each stacked genome, if there are any."""
        return self._constraints and self._constraint_values

    def fingerprint(self) -> str:
        """Text that changes with the bounds, with the cost's code, and with the data that it refers to."""
        functions = [self._function, *filter(None, [self._constraints])] if self._identity is None else [None]
        left_out = ("_function", "_constraints", "search_options")
        state = {name: value for name, value in vars(self).items() if name not in left_out}
        try:
            return fingerprint_of(type(self), state, *functions)
        except TypeError as error:
            raise InputError(
                f"{self!r}: nothing can tell whether the cost has changed, as it holds {error}. "
                'Give the space identity="some text", and change that text when you change the cost.'
            ) from None

    def _refusal(self, name: str, given: object, wanted: str) -> InputError:
        return InputError(f"{type(self).__name__}: {name} is {reprlib.repr(given)}. Give {wanted}.")

    def _argument(self, genomes: Genome) -> Any:
        """What the user's functions are given for a genome, or for a stack of them."""
        return genomes

    def _overrides(self, *methods: str) -> bool:
        """Whether a subclass has its own idea of these, which no short cut may pass by."""
        return any(getattr(type(self), name) is not getattr(Space, name) for name in methods)

    def _legal(self, genomes: Genome) -> bool:
        return bool(np.count_nonzero((genomes >= self.low) & (genomes <= self.high)) == genomes.size)

    def _flaw(self, genome: Genome) -> str:
        at = int(((genome >= self.low) & (genome <= self.high)).argmin())
        return f"a genome with {genome[at]} at index {at}, outside {self.low[at]} to {self.high[at]}"

    def _costs(self, genomes: Genome) -> NDArray[np.float64]:
        return _rows(self._function(self._argument(genomes)), genomes, "cost")

    def _constraint_values(self, genomes: Genome) -> NDArray[np.float64]:
        function: Any = self._constraints
        if self._vectorised:
            given = function(self._argument(genomes))
            # Unlike costs, constraints are as often listed as put in a tuple.
            columns = tuple(given) if isinstance(given, list) and np.ndim(given) == 2 else given
            values = _rows(columns, genomes, "constraints").reshape(len(genomes), -1)
        else:
            given = [function(self._argument(genome)) for genome in genomes]
            values = np.array([np.ravel(one) for one in given], float)
        if np.asarray(given).dtype.kind in "bOU":
            raise InputError(
                f"constraints gave {reprlib.repr(given)}. Return numbers, each at most 0 where its "
                "constraint holds: for x <= 5, return x - 5"
            )
        # Where a constraint cannot even be worked out, it does not hold.
        return np.where(np.isnan(values), math.inf, values)


def _rows(given: Any, genomes: Genome, name: str) -> NDArray[np.float64]:
    """What a vectorised function returned, with a number or a row for each genome."""
    try:
        rows = np.asarray(given, float)
    except (TypeError, ValueError):
        rows = np.asarray(np.nan)
    if isinstance(given, tuple):
        rows = rows.T
    if rows.ndim not in (1, 2) or len(rows) != len(genomes):
        found = f"an array of shape {given.shape}" if np.ndim(rows) and hasattr(given, "shape") else None
        raise InputError(
            f"the vectorised {name} was given genomes of shape {genomes.shape}, and returned "
            f"{found or reprlib.repr(given)}. Return an array with a {name.removesuffix('s')} for each row, "
            "or a tuple of such arrays for several"
        )
    return rows
